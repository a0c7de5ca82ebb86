bench_python = $(test_environment) $(PYTHON)
EXTRA_DIST += tests/bench/measure.py tests/bench/sweep.py
EXTRA_PROGRAMS += tests/bench/gsl_baseline tests/bench/solver

tests_bench_gsl_baseline_SOURCES = tests/bench/gsl_baseline.c
tests_bench_gsl_baseline_CFLAGS = $(GSL_CFLAGS)
tests_bench_gsl_baseline_LDADD = $(GSL_LIBS)

tests_bench_solver_SOURCES = tests/bench/solver.c tests/support/families.c
tests_bench_solver_CPPFLAGS = $(test_cppflags)
tests_bench_solver_LDADD = lib/libcore.la

benchmarks += bench-sweep
bench-sweep: all tests/bench/gsl_baseline tests/bench/solver
	$(bench_python) $(srcdir)/tests/bench/sweep.py
