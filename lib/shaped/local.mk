library_sources += lib/shaped/areas.c lib/shaped/batch.c lib/shaped/batch.h lib/shaped/compartment.c \
	lib/shaped/compartment.h lib/shaped/course.c lib/shaped/course.h lib/shaped/prepare.c \
	lib/shaped/proof/course.c lib/shaped/proof/course.h lib/shaped/proof/net.c \
	lib/shaped/proof/potential.c lib/shaped/proof/psp_row.c lib/shaped/proof/record.c lib/shaped/proof/sum.c \
	lib/shaped/proof/sum.h lib/shaped/proof/walk.c lib/shaped/proof/walk.h \
	lib/shaped/proof/zeros.c lib/shaped/psp.c lib/shaped/pulses.c lib/shaped/shaped.h \
	lib/shaped/sum.c lib/shaped/sum.h lib/shaped/vector_terms.h lib/shaped/walk.c \
	lib/shaped/wave.c
kernel_sources += lib/shaped/batch_kernel.c
unit_sources += tests/shaped/shapes.h tests/shaped/solve.c tests/shaped/potential.c tests/shaped/proof.c

EXTRA_PROGRAMS += tests/bench/shapes
tests_bench_shapes_SOURCES = tests/bench/shapes.c
tests_bench_shapes_CPPFLAGS = $(test_cppflags)
tests_bench_shapes_LDADD = lib/libcore.la
benchmarks += bench-shapes
bench-shapes: tests/bench/shapes
	tests/bench/shapes
