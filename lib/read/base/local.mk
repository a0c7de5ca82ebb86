pkginclude_HEADERS += lib/include/dexpeak/read.h
library_sources += lib/read/base/lines.c lib/read/base/names.c lib/read/base/names.h \
	lib/read/base/near_names.c lib/read/base/npy.h lib/read/base/npy_cells.c \
	lib/read/base/npy_header.c lib/read/base/quantity.c lib/read/base/quantity.h \
	lib/read/base/refuse.c lib/read/base/refuse.h lib/read/base/source.c lib/read/base/source.h
library_sources += lib/read/base/beside.c lib/read/base/beside.h
library_sources += lib/read/base/list.c lib/read/base/spread.c lib/read/base/spread.h
library_sources += lib/read/base/wording.c lib/read/base/wording.h
