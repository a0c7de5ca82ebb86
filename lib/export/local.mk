pkginclude_HEADERS += lib/include/dexpeak/export.h
library_sources += lib/export/synapse.c
library_sources += lib/export/brian.c lib/export/c.c lib/export/export.c lib/export/export.h \
	lib/export/nmodl.c
EXTRA_DIST += tests/random_equations.py
library_sources += lib/export/waveform.c
