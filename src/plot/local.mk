command_sources += src/plot/plot.c src/plot/plot.h
