pkginclude_HEADERS += lib/include/dexpeak/events.h lib/include/dexpeak/train.h
library_sources += lib/train/course.c lib/train/course.h lib/train/drift.c lib/train/drift.h \
	lib/train/events.c lib/train/events.h lib/train/increments.h \
	lib/train/mixture.c lib/train/mixture.h \
	lib/train/plasticity.c lib/train/plasticity.h lib/train/pulses.c lib/train/relax.h lib/train/segment.c \
	lib/train/segment.h lib/train/solve.c lib/train/train.c lib/train/train.h lib/train/walk.c \
	lib/train/walk.h lib/train/wave.c
library_sources += lib/train/batch.c lib/train/batch.h lib/train/vector_mixture.h \
	lib/train/vector_train.h
kernel_sources += lib/train/batch_kernel.c lib/train/decays_kernel.c

library_sources += lib/train/exact/extrema.c lib/train/exact/extrema.h \
	lib/train/exact/onsets.c lib/train/exact/onsets.h lib/train/exact/prove.c lib/train/exact/prove.h \
	lib/train/exact/plasticity.c lib/train/exact/plasticity.h \
	lib/train/exact/terms.c lib/train/exact/terms.h lib/train/exact/turns.c \
	lib/train/exact/turns.h

unit_sources += tests/train/certify.c tests/train/events.c tests/train/random_trains.h \
	tests/train/reference.h tests/train/sweep.c tests/train/train.c
unit_sources += tests/train/exact/closed_form.h tests/train/exact/extrema.c \
	tests/train/exact/prove.c tests/train/exact/turns.c
