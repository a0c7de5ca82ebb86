command_sources += src/write/column.c src/write/column.h src/write/delimited.c \
	src/write/formats.h src/write/json.c src/write/json.h src/write/npy.c src/write/output.c \
	src/write/output.h src/write/readable.c src/write/rows.c src/write/rows.h
