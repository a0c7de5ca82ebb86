pkginclude_HEADERS += lib/include/dexpeak/formula.h
library_sources += lib/formula/closed_form.c lib/formula/collect.c lib/formula/derivation.c \
	lib/formula/derivation.h lib/formula/formula.c lib/formula/inputs.c lib/formula/latex.c \
	lib/formula/limits.c lib/formula/notes.c \
	lib/formula/parts.c lib/formula/peak.c lib/formula/question.c lib/formula/question.h \
	lib/formula/solved.c lib/formula/statement.c lib/formula/statement.h lib/formula/write.c
