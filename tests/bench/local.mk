bench_python = $(test_environment) $(PYTHON) -W ignore
EXTRA_DIST += tests/bench/measure.py tests/bench/sweep.py tests/bench/rates.py \
	tests/bench/brian_network.py tests/bench/psp_speed.py tests/bench/files_speed.py \
	tests/bench/python_speed.py tests/bench/bounds_speed.py
EXTRA_PROGRAMS += tests/bench/gsl_baseline tests/bench/solver tests/bench/rates

tests_bench_gsl_baseline_SOURCES = tests/bench/gsl_baseline.c
tests_bench_gsl_baseline_CFLAGS = $(GSL_CFLAGS)
tests_bench_gsl_baseline_LDADD = $(GSL_LIBS)

tests_bench_solver_SOURCES = tests/bench/solver.c tests/support/families.c
tests_bench_solver_CPPFLAGS = $(test_cppflags)
tests_bench_solver_LDADD = lib/libcore.la

EXTRA_PROGRAMS += tests/bench/cliffs
tests_bench_cliffs_SOURCES = tests/bench/cliffs.c tests/support/families.c
tests_bench_cliffs_CPPFLAGS = $(test_cppflags)
tests_bench_cliffs_LDADD = lib/libcore.la
benchmarks += bench-cliffs
bench-cliffs: tests/bench/cliffs
	tests/bench/cliffs

EXTRA_PROGRAMS += tests/bench/typed
tests_bench_typed_SOURCES = tests/bench/typed.c tests/support/families.c
tests_bench_typed_CPPFLAGS = $(test_cppflags)
tests_bench_typed_LDADD = lib/libcore.la
benchmarks += bench-typed
bench-typed: tests/bench/typed
	tests/bench/typed

tests_bench_rates_SOURCES = tests/bench/rates.c
tests_bench_rates_CPPFLAGS = $(test_cppflags)
tests_bench_rates_LDADD = lib/libcore.la

benchmarks += bench-sweep bench-rates bench-brian bench-psp bench-files bench-python bench-bounds
bench-psp bench-files bench-python bench-bounds: bench-%: all
	$(bench_python) $(srcdir)/tests/bench/$*_speed.py
bench-rates: all tests/bench/rates
	$(bench_python) $(srcdir)/tests/bench/rates.py
bench-brian: all
	$(bench_python) $(srcdir)/tests/bench/brian_network.py
bench-sweep: all tests/bench/gsl_baseline tests/bench/solver
	$(bench_python) $(srcdir)/tests/bench/sweep.py

EXTRA_PROGRAMS += tests/bench/reader
tests_bench_reader_SOURCES = tests/bench/reader.c
tests_bench_reader_CPPFLAGS = $(test_cppflags)
tests_bench_reader_LDADD = lib/libcore.la
bench-files: tests/bench/reader

EXTRA_DIST += tests/bench/trains_speed.py
benchmarks += bench-trains
bench-trains: all
	$(bench_python) $(srcdir)/tests/bench/trains_speed.py

EXTRA_DIST += tests/bench/fit_speed.py tests/bench/fit_study.py
benchmarks += bench-fit
bench-fit: all
	$(bench_python) $(srcdir)/tests/bench/fit_speed.py
	$(bench_python) $(srcdir)/tests/bench/fit_study.py

EXTRA_DIST += tests/bench/questions_speed.py tests/bench/peers_speed.py
benchmarks += bench-questions bench-peers
bench-questions bench-peers: bench-%: all
	$(bench_python) $(srcdir)/tests/bench/$*_speed.py

EXTRA_DIST += tests/bench/formula_speed.py
benchmarks += bench-formula
bench-formula: all
	$(bench_python) $(srcdir)/tests/bench/formula_speed.py

EXTRA_DIST += tests/bench/cells_speed.py tests/bench/cells_study.py tests/simulated_cells.py
benchmarks += bench-cells
bench-cells: all
	$(bench_python) $(srcdir)/tests/bench/cells_speed.py
	$(bench_python) $(srcdir)/tests/bench/cells_study.py
