pkginclude_HEADERS += lib/include/dexpeak/membrane.h
library_sources += lib/membrane/balance.c lib/membrane/balance.h
library_sources += lib/membrane/current.c lib/membrane/fit.c \
	lib/membrane/psp.c lib/membrane/psp.h lib/membrane/quadrature.c
kernel_sources += lib/membrane/taylor_kernel.c
unit_sources += tests/membrane/balance.c tests/membrane/current.c tests/membrane/psp.c

library_sources += lib/membrane/block.c lib/membrane/radau.c lib/membrane/radau.h \
	lib/membrane/segment.h lib/membrane/vector_radau.h lib/membrane/trajectory.c lib/membrane/trajectory.h
kernel_sources += lib/membrane/segment_kernel.c
unit_sources += tests/membrane/segment.c tests/membrane/strong.h

EXTRA_PROGRAMS += tests/bench/psp_paths
tests_bench_psp_paths_SOURCES = tests/bench/psp_paths.c tests/support/families.c
tests_bench_psp_paths_CPPFLAGS = $(test_cppflags)
tests_bench_psp_paths_LDADD = lib/libcore.la
bench-psp: tests/bench/psp_paths

pkginclude_HEADERS += lib/include/dexpeak/cell.h
library_sources += lib/membrane/cell.c lib/membrane/defaults.c lib/membrane/increments.h \
	lib/membrane/pulses.c lib/membrane/proof/certify.c lib/membrane/proof/prove.c \
	lib/membrane/proof/prove.h lib/membrane/proof/row.c lib/membrane/proof/row.h \
	lib/membrane/proof/circuit.c lib/membrane/proof/circuit.h lib/membrane/proof/extrema.c \
	lib/membrane/proof/extrema.h lib/membrane/proof/step.c lib/membrane/proof/step.h
unit_sources += tests/membrane/cell.c tests/membrane/cells.h tests/membrane/proof/certify.c \
	tests/membrane/proof/extrema.c tests/membrane/proof/row.c tests/membrane/proof/step.c
