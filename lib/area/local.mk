library_sources += lib/area/area.h lib/area/batch.c lib/area/batch.h lib/area/exact.c \
	lib/area/exact.h lib/area/spans.c lib/area/sum.c lib/area/sum.h
kernel_sources += lib/area/batch_kernel.c
unit_sources += tests/area/area.c

EXTRA_PROGRAMS += tests/bench/areas
tests_bench_areas_SOURCES = tests/bench/areas.c tests/support/families.c
tests_bench_areas_CPPFLAGS = $(test_cppflags)
tests_bench_areas_LDADD = lib/libcore.la
benchmarks += bench-areas
bench-areas: tests/bench/areas
	tests/bench/areas
