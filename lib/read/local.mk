include lib/read/base/local.mk
include lib/read/table/local.mk
include lib/read/brian/local.mk
include lib/read/neuroml/local.mk
include lib/read/nmodl/local.mk
include lib/read/synapses/local.mk
include lib/read/recording/local.mk
include lib/read/waveform/local.mk

pkginclude_HEADERS += lib/include/dexpeak/channel.h
library_sources += lib/read/channel.c lib/read/channel.h
