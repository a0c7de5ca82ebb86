library_sources += lib/read/waveform/conductances.c lib/read/waveform/equations.h \
	lib/read/waveform/events.c lib/read/waveform/list.c lib/read/waveform/model.c \
	lib/read/waveform/response.c lib/read/waveform/shape.c lib/read/waveform/list.h
