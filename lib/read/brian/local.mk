library_sources += lib/read/brian/constants.c lib/read/brian/script.c lib/read/brian/script.h \
	lib/read/brian/strings.c lib/read/brian/survey.c lib/read/brian/survey.h lib/read/brian/lex.c
library_sources += lib/read/brian/calls.c lib/read/brian/calls.h lib/read/brian/synapses.c
