command_sources += src/plot/figure.c src/plot/figure.h src/plot/sweep.c src/plot/sweep.h \
	src/plot/waveform.c src/plot/waveform.h
