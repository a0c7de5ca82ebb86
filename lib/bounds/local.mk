pkginclude_HEADERS += lib/include/dexpeak/bounds.h
library_sources += lib/bounds/box.c lib/bounds/box.h lib/bounds/branch.c lib/bounds/directed.h \
	lib/bounds/enclose.c lib/bounds/kinds.h lib/bounds/law.c lib/bounds/law.h \
	lib/bounds/linear.c lib/bounds/linear.h lib/bounds/narrow.c lib/bounds/search.c \
	lib/bounds/search.h lib/bounds/shape.c lib/bounds/shape.h lib/bounds/tangent.c \
	lib/bounds/tangent.h lib/bounds/witness.c lib/bounds/answer.c lib/bounds/ask.c \
	lib/bounds/crossing.c lib/bounds/floor.c lib/bounds/inquiry.c lib/bounds/inquiry.h \
	lib/bounds/outlook.c lib/bounds/potential.c lib/bounds/quantity.c lib/bounds/quantity.h \
	lib/bounds/report.c lib/bounds/verdict.c lib/bounds/verdict.h
unit_sources += tests/bounds/bounds.c tests/bounds/box.c tests/bounds/branch.c \
	tests/bounds/directed.c tests/bounds/enclose.c tests/bounds/goals.c tests/bounds/law.c \
	tests/bounds/linear.c tests/bounds/narrow.c tests/bounds/places.c tests/bounds/search.c \
	tests/bounds/shape.c tests/bounds/tables.h tests/bounds/tangent.c tests/bounds/truth.h \
	tests/bounds/views.h tests/bounds/witness.c tests/bounds/ask.c tests/bounds/boxes.h \
	tests/bounds/crossing.c tests/bounds/outlook.c tests/bounds/potential.c tests/bounds/verdict.c
