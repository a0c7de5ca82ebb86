pkginclude_HEADERS += lib/include/dexpeak/certify.h lib/include/dexpeak/check.h
library_sources += lib/certify/candidates.c lib/certify/certify.c lib/certify/check_points.c \
	lib/certify/check_points.h lib/certify/confirm.c lib/certify/digits.c \
	lib/certify/exact_shape.c lib/certify/exact_shape.h lib/certify/expsum.c \
	lib/certify/expsum.h lib/certify/expsum_bounds.c lib/certify/isolate.c \
	lib/certify/measure.c lib/certify/proof.c lib/certify/proof.h lib/certify/prove_exprel.c \
	lib/certify/prove_exprel.h lib/certify/row.c lib/certify/row.h lib/certify/trains.c
unit_sources += tests/certify/certify.c tests/certify/check.c tests/certify/digits.c \
	tests/certify/expsum.c tests/certify/isolate.c tests/certify/proof.c tests/certify/row.c
library_sources += lib/certify/check_differences.c lib/certify/check_differences.h
