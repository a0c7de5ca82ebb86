pkginclude_HEADERS += lib/include/dexpeak/net.h lib/include/dexpeak/synapse.h \
	lib/include/dexpeak/waveform.h
library_sources += lib/synapse/approximate.c lib/synapse/gradient.c lib/synapse/measure.c \
	lib/synapse/batch.c lib/synapse/batch.h lib/synapse/cascade.c \
	lib/synapse/conductance.c lib/synapse/conductance.h lib/synapse/net.c lib/synapse/overlap.c \
	lib/synapse/overlap.h lib/synapse/overlap_precise.c lib/synapse/solve.c \
	lib/synapse/vector_level.h lib/synapse/vector_roots.h lib/synapse/vector_setup.h \
	lib/synapse/vector_polish.h lib/synapse/vector_problem.h lib/synapse/vector_search.h \
	lib/synapse/vector_cuts.h lib/synapse/vector_queue.h \
	lib/synapse/vector_ties.h lib/synapse/vector_walk.h
kernel_sources += lib/synapse/batch_kernel.c
unit_sources += tests/synapse/batch.c tests/synapse/gradient.c tests/synapse/measure.c \
	tests/synapse/conductance.c tests/synapse/solve.c tests/synapse/ties.c tests/support/families.c \
	tests/support/families.h
pkginclude_HEADERS += lib/include/dexpeak/wave.h
library_sources += lib/synapse/wave.c lib/synapse/wave.h
