pkginclude_HEADERS += lib/include/dexpeak/base.h
library_sources += lib/base/ball.c lib/base/ball.h lib/base/error.c lib/base/error.h \
	lib/base/builder.c lib/base/builder.h lib/base/version.c
