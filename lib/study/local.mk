pkginclude_HEADERS += lib/include/dexpeak/study.h

# From options and files to rows and figures.
library_sources += lib/study/cells_figure.c lib/study/figure.c lib/study/figure.h lib/study/part.c \
	lib/study/pool.c lib/study/rows.c lib/study/settings.c lib/study/settings.h \
	lib/study/study.c lib/study/study.h lib/study/tables.c lib/study/window.c lib/study/holdings.c

# The models.
library_sources += lib/study/clamp.c lib/study/clamp.h lib/study/clamp_intervals.c \
	lib/study/plasticity.c lib/study/plasticity.h lib/study/rig.c lib/study/rig.h \
	lib/study/starts.c lib/study/test_pulse.c

# The least squares.
library_sources += lib/study/descent.c lib/study/region.c lib/study/squares.h
