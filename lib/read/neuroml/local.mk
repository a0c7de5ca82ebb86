library_sources += lib/read/neuroml/channels.c lib/read/neuroml/channels.h \
	lib/read/neuroml/components.c lib/read/neuroml/documents.c lib/read/neuroml/expression.c \
	lib/read/neuroml/lems.h lib/read/neuroml/requirements.c lib/read/neuroml/statements.c \
	lib/read/neuroml/types.c lib/read/neuroml/units.c lib/read/neuroml/xml.c lib/read/neuroml/xml.h
library_sources += lib/read/neuroml/core_synapses.c lib/read/neuroml/dynamics.c \
	lib/read/neuroml/synapses.c lib/read/neuroml/synapses.h
