pkginclude_HEADERS += lib/include/dexpeak/table.h
library_sources += lib/read/table/cells.c lib/read/table/cells.h lib/read/table/columns.c \
	lib/read/table/delimited.c lib/read/table/header.c lib/read/table/json.c \
	lib/read/table/npy.c lib/read/table/points.c lib/read/table/range_cells.c \
	lib/read/table/ranges.c lib/read/table/spelling.c lib/read/table/summary_rows.c \
	lib/read/table/look_ahead.c lib/read/table/table.c lib/read/table/table.h \
	lib/read/table/transposed.c
library_sources += lib/read/table/spreads.c lib/read/table/trace_heading.c \
	lib/read/table/trace_heading.h lib/read/table/unit_row.c
