pkginclude_HEADERS += lib/include/dexpeak/formula.h
library_sources += lib/formula/closed_form.c lib/formula/collect.c lib/formula/derivation.c \
	lib/formula/derivation.h lib/formula/formula.c lib/formula/inputs.c lib/formula/latex.c \
	lib/formula/limits.c lib/formula/notes.c lib/formula/parts.c lib/formula/peak.c \
	lib/formula/piecewise.c lib/formula/piecewise.h lib/formula/query.c lib/formula/query.h \
	lib/formula/solved.c lib/formula/write.c
library_sources += lib/formula/algebra.c lib/formula/algebra.h lib/formula/answers.c \
	lib/formula/layout.c lib/formula/layout_c.c lib/formula/polynomial.c lib/formula/product.c \
	lib/formula/response.c lib/formula/symbolic.h lib/formula/symbols.c lib/formula/system.c \
	lib/formula/transforms.c lib/formula/waveform_formula.c
