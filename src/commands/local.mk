command_sources += src/commands/commands.h
command_sources += src/commands/audit.c
command_sources += src/commands/bounds.c
command_sources += src/commands/check.c
command_sources += src/commands/fit/fit.c src/commands/fit/fit.h src/commands/fit/request.c \
	src/commands/fit/rows.c src/commands/fit/study.c src/commands/fit/text.c
command_sources += src/commands/formula.c
command_sources += src/commands/kernel/kernel.c src/commands/kernel/simulators.c \
	src/commands/kernel/simulators.h
command_sources += src/commands/net.c
command_sources += src/commands/psp/gamma.c src/commands/psp/gamma.h src/commands/psp/psp.c
command_sources += src/commands/rates/curves.c src/commands/rates/curves.h \
	src/commands/rates/lut.c \
	src/commands/rates/rates.c
command_sources += src/commands/wave.c
command_sources += src/commands/weight.c
