pkginclude_HEADERS += lib/include/dexpeak/shape.h
library_sources += lib/waveform/ball_basis.c lib/waveform/ball_form.c \
	lib/waveform/ball_form.h lib/waveform/ball_onset.c lib/waveform/ball_rates.c \
	lib/waveform/build.c lib/waveform/careful.c lib/waveform/draft.h lib/waveform/enclose.h \
	lib/waveform/expand.h lib/waveform/expand_states.c lib/waveform/expand_time.c \
	lib/waveform/form.c lib/waveform/form.h lib/waveform/measure.c lib/waveform/parameters.c \
	lib/waveform/piece.c lib/waveform/propagator.c lib/waveform/rate_parts.c \
	lib/waveform/recipe.c lib/waveform/recipe.h lib/waveform/system.c lib/waveform/system.h \
	lib/waveform/waveform.c lib/waveform/waveform.h
unit_sources += tests/support/waveforms.h tests/waveform/equations.c tests/waveform/measure.c \
	tests/waveform/propagator.c tests/waveform/stretches.c
