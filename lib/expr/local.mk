library_sources += lib/expr/branches.c lib/expr/branches.h lib/expr/span.c lib/expr/span.h \
	lib/expr/constant.c lib/expr/constant.h lib/expr/derive.c lib/expr/exact.c \
	lib/expr/exact.h lib/expr/operations.c lib/expr/print.c lib/expr/print.h \
	lib/expr/program.c lib/expr/program.h lib/expr/series.c lib/expr/series.h \
	lib/expr/simplify.c lib/expr/tree.c lib/expr/tree.h lib/expr/walk.c
library_sources += lib/expr/asymptotic.c lib/expr/asymptotic.h lib/expr/floating.c \
	lib/expr/floating.h lib/expr/limit.c lib/expr/limit.h
kernel_sources += lib/expr/program_kernel.c
unit_sources += tests/expr/enclosures.c tests/expr/choice.c tests/expr/series.c
unit_sources += tests/expr/program.c tests/expr/floating.c tests/expr/limit.c
library_sources += lib/expr/doubles.h
