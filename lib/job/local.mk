pkginclude_HEADERS += lib/include/dexpeak/job.h
library_sources += lib/job/advice.c lib/job/advice.h lib/job/job.c lib/job/job.h \
	lib/job/options.c lib/job/options.h lib/job/given.c lib/job/tables.c
library_sources += lib/job/settle.c lib/job/conflict.c lib/job/defaults.c lib/job/synapses.c \
	lib/job/trains.c lib/job/kernel.c lib/job/weight.c
library_sources += lib/job/block.c lib/job/block.h lib/job/columns.c lib/job/points.c lib/job/sets.c
library_sources += lib/job/stages.c lib/job/areas.c lib/job/proofs.h lib/job/proofs.c lib/job/pulses.c lib/job/trace.c
library_sources += lib/job/tally.c lib/job/report.c lib/job/effects.c lib/job/figure.c
library_sources += lib/job/waveforms.c lib/job/waveforms.h lib/job/kernel_waveform.c
library_sources += lib/job/solve.c lib/job/solve.h lib/job/unknown.c lib/job/find_g_e.c
library_sources += lib/job/where.c lib/job/follow.c
library_sources += lib/job/phases.c
library_sources += lib/job/run.c
library_sources += lib/job/shapes.c lib/job/shapes.h lib/job/shaped_stages.c lib/job/traits.c
library_sources += lib/job/export.c lib/job/formula.c
