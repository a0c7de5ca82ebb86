pkginclude_HEADERS += lib/include/dexpeak/rates.h
library_sources += lib/rates/call.c lib/rates/checks.c lib/rates/choose.c lib/rates/choose.h \
	lib/rates/compile.c lib/rates/compile.h lib/rates/differential.c lib/rates/dimension.c \
	lib/rates/dimension.h lib/rates/equations.c lib/rates/equations.h lib/rates/evaluate.c \
	lib/rates/factors.c lib/rates/factors.h lib/rates/lex.c lib/rates/names.c lib/rates/notes.c \
	lib/rates/notes.h lib/rates/parse.c lib/rates/poles.c lib/rates/rates.c lib/rates/rates.h \
	lib/rates/repair.c lib/rates/repair.h lib/rates/role.h lib/rates/settings.c \
	lib/rates/importer.c lib/rates/importer.h lib/rates/role.c lib/rates/variable.c lib/rates/variable.h \
	lib/rates/condition.c lib/rates/condition.h lib/rates/condition_rows.c
unit_sources += tests/rates/condition.c tests/rates/rates.c tests/support/rates.h
