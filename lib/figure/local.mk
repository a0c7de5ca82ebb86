pkginclude_HEADERS += lib/include/dexpeak/figure.h

# What every figure is made of, and its writers.
library_sources += lib/figure/figure.c lib/figure/figure.h lib/figure/gnuplot.c lib/figure/json.c \
	lib/figure/label.c lib/figure/label.h lib/figure/layout.c lib/figure/layout.h \
	lib/figure/range.c lib/figure/ticks.c

# Parameter sets.
library_sources += lib/figure/map.c lib/figure/pattern.c lib/figure/sets.c lib/figure/sets.h \
	lib/figure/sweep.c lib/figure/trace.c lib/figure/trace.h lib/figure/traces.c lib/figure/wave.c
library_sources += lib/figure/frame.c lib/figure/histogram.c lib/figure/pulses.c \
	lib/figure/times.c

# The other subjects.
library_sources += lib/figure/current.c
library_sources += lib/figure/errors.c
library_sources += lib/figure/fit.c
library_sources += lib/figure/gamma.c
library_sources += lib/figure/kernel.c
library_sources += lib/figure/gate.c lib/figure/gate.h lib/figure/rates.c

unit_sources += tests/figure/ticks.c
library_sources += lib/figure/waveforms.c
library_sources += lib/figure/phase.c lib/figure/phase.h
