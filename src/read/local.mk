command_sources += src/read/cells.c src/read/cells.h src/read/header.c src/read/header.h \
	src/read/inputs.c src/read/inputs.h src/read/lines.c src/read/lines.h src/read/names.c \
	src/read/names.h src/read/points.c src/read/quantity.c src/read/quantity.h src/read/ranges.c \
	src/read/table.c src/read/table.h src/read/unit.c src/read/unit.h \
	src/read/synapse_file.c src/read/synapse_file.h src/read/xml.c src/read/xml.h \
	src/read/channel_file.c src/read/channel_file.h
