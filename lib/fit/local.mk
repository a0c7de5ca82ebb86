pkginclude_HEADERS += lib/include/dexpeak/fit.h lib/include/dexpeak/fitter.h

# From a trace to rows.
library_sources += lib/fit/fit.c lib/fit/judge.c lib/fit/judge.h lib/fit/options.c \
	lib/fit/options.h lib/fit/query.c lib/fit/result.c lib/fit/result.h \
	lib/fit/early_onset.c lib/fit/sweeps.c

# A whole recording, and what real traces have besides the event.
library_sources += lib/fit/artefact.c lib/fit/artefact.h lib/fit/background.c lib/fit/baseline.c \
	lib/fit/cause.c lib/fit/cause.h lib/fit/extend.c lib/fit/fitter.c lib/fit/fitter.h \
	lib/fit/prepare.c lib/fit/resample.c lib/fit/resample.h lib/fit/review.c

# The least squares.
library_sources += lib/fit/chart.c lib/fit/descend.c lib/fit/evaluate.c lib/fit/kernels.h \
	lib/fit/minima.c lib/fit/problem.c lib/fit/problem.h lib/fit/search.c lib/fit/shape.c \
	lib/fit/shape.h lib/fit/step.c
kernel_sources += lib/fit/scan_kernel.c lib/fit/sums_kernel.c

# The noise, and what follows from it.
library_sources += lib/fit/autoregression.c lib/fit/drift.c lib/fit/noise.c lib/fit/noise.h \
	lib/fit/orthonormalise.c lib/fit/profile.c lib/fit/profile.h lib/fit/rotation.h \
	lib/fit/unevenness.c

unit_sources += tests/fit/autoregression.c tests/fit/evaluate.c tests/fit/fit.c
EXTRA_DIST += tests/simulated.py
