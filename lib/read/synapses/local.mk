pkginclude_HEADERS += lib/include/dexpeak/synapse_list.h
library_sources += lib/read/synapses/list.c lib/read/synapses/list.h lib/read/synapses/events.c \
	lib/read/synapses/neuroml.c lib/read/synapses/sonata.c lib/read/synapses/table.c
library_sources += lib/read/synapses/currents.c lib/read/synapses/currents.h \
	lib/read/synapses/plasticity.c lib/read/synapses/plasticity.h lib/read/synapses/waveform.c
