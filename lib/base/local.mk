pkginclude_HEADERS += lib/include/dexpeak/base.h
library_sources += lib/base/ball.c lib/base/ball.h lib/base/error.c lib/base/error.h \
	lib/base/builder.c lib/base/builder.h lib/base/version.c
library_sources += lib/base/decimal.h lib/base/decimal_read.c lib/base/decimal_write.c \
	lib/base/powers_of_ten.c
unit_sources += tests/base/decimal.c
EXTRA_DIST += tests/base/powers_of_ten.py
library_sources += lib/base/length.h
library_sources += lib/base/spelling.c lib/base/spelling.h
library_sources += lib/base/array.c lib/base/array.h
unit_sources += tests/base/array.c
