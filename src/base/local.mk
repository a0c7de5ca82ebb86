command_sources += src/base/arguments.c src/base/arguments.h src/base/buffer.c src/base/buffer.h \
	src/base/help.c src/base/help.h src/base/message.c src/base/message.h \
	src/base/number.h src/base/progress.c src/base/progress.h src/base/text.c src/base/text.h \
	src/base/steps.h src/base/threads.h
command_sources += src/base/examples.c src/base/examples.h
command_sources += src/base/input.c src/base/input.h
