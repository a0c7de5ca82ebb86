pkginclude_HEADERS += lib/include/dexpeak/numeric.h
library_sources += lib/numeric/coefficients.h lib/numeric/dispatch.c lib/numeric/dispatch.h \
	lib/numeric/exp_scheme.h \
	lib/numeric/exprel.c lib/numeric/exprel.h lib/numeric/lambert.c lib/numeric/lambert.h \
	lib/numeric/root.c lib/numeric/root.h lib/numeric/vector.h lib/numeric/vector_exp.h \
	lib/numeric/vector_exprel.h lib/numeric/vector_log.h
kernel_sources += lib/numeric/exprel_kernel.c
unit_sources += tests/numeric/exprel.c tests/numeric/lambert.c tests/numeric/root.c
EXTRA_DIST += tests/numeric/coefficients.py

library_sources += lib/numeric/elementary.c lib/numeric/elementary.h \
	lib/numeric/elementary_tables.h lib/numeric/extended.c lib/numeric/extended.h \
	lib/numeric/kronrod.c lib/numeric/kronrod.h lib/numeric/twofold.h
unit_sources += tests/numeric/elementary.c tests/numeric/kronrod.c
EXTRA_DIST += tests/numeric/elementary_tables.py
library_sources += lib/numeric/steps.c lib/numeric/threefry.h
unit_sources += tests/numeric/threefry.c
library_sources += lib/numeric/differences.c lib/numeric/differences.h
kernel_sources += lib/numeric/differences_kernel.c
unit_sources += tests/numeric/differences.c
library_sources += lib/numeric/inverse.c lib/numeric/inverse.h
unit_sources += tests/numeric/inverse.c
