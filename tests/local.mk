test_cppflags = $(command_cppflags) -I$(srcdir)/lib -I$(srcdir)/tests \
	-DSOURCE_DIR='"$(abs_srcdir)"'

check_PROGRAMS = tests/unit
tests_unit_SOURCES = $(unit_sources) tests/support/cases.c tests/support/cases.h \
	tests/support/batch.h tests/support/random.h
tests_unit_CPPFLAGS = $(test_cppflags) $(CRITERION_CFLAGS)
tests_unit_LDFLAGS = $(OPENMP_CFLAGS)
tests_unit_LDADD = $(command_libs) $(CRITERION_LIBS)

test_environment = DEXPEAK='$(abs_builddir)/dexpeak' DEXPEAK_BUILD='$(abs_builddir)' CC='$(CC)' \
	CFLAGS='$(CFLAGS)' PYTHONPATH='$(abs_srcdir)/lib/python' \
	DEXPEAK_LIBRARY='$(abs_builddir)/lib/.libs/libdexpeak$(SHARED_SUFFIX)' \
	PYTHONDONTWRITEBYTECODE=1
pytest = $(test_environment) $(PYTHON) -m pytest -q -p no:cacheprovider --disable-warnings

# Python tests are found in every folder, apart from those that have a target of their own.
check-local: $(check_PROGRAMS) all
	tests/unit
	$(pytest) $(srcdir)/tests --ignore=$(srcdir)/tests/install --ignore=$(srcdir)/tests/simulators \
		--ignore=$(srcdir)/tests/cross

# These build the distribution and a clone afresh, install them with make and with pip,
# and use what was installed.
check-install: dist
	$(pytest) $(srcdir)/tests/install

# These need Brian 2 and NEURON.
check-simulators: all
	$(pytest) $(srcdir)/tests/simulators

# Each room adds its own bench-NAME target to $(benchmarks). They run one at a time.
bench: all
	@for target in $(benchmarks); do $(MAKE) -s $$target || exit; done

.PHONY: check-install tidy check-simulators bench $(benchmarks)

EXTRA_DIST += tests/lems.py
EXTRA_DIST += tests/conftest.py tests/released.py tests/cli tests/data tests/simulators tests/python \
	tests/install tests/cross tests/bench/clock.h $(srcdir)/tests/*/test_*.py

JOBS = 1
tidy_flags = -std=c11 $(DEFS) -I. $(test_cppflags) $(MPI_CFLAGS) -DEXAMPLES_DIR='""' -fopenmp \
	-Xclang -analyzer-config -Xclang max-nodes=40000
tidy:
	cd $(srcdir) && git ls-files '*.c' | sed 's|^|$(abs_srcdir)/|' | (cd $(abs_builddir) && \
		xargs -P $(JOBS) -I {} clang-tidy --quiet {} -- $(tidy_flags)) 2>&1 | \
		{ ! grep -v 'warnings\? generated'; }

include tests/bench/local.mk
include tests/fuzz/local.mk
