pkginclude_HEADERS += lib/include/dexpeak/shape.h
library_sources += lib/waveform/ball_form.h lib/waveform/draft.h lib/waveform/form.h \
	lib/waveform/waveform.h
