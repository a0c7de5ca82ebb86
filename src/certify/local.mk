command_sources += src/certify/certify.h src/certify/check.c src/certify/digits.c \
	src/certify/stage.c
