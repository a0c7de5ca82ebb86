pkginclude_HEADERS += lib/include/dexpeak/audit.h
library_sources += lib/audit/describe.c lib/audit/extent.c lib/audit/overflow.c lib/audit/range.c
library_sources += lib/audit/analysis.h lib/audit/audit.h lib/audit/blame.c lib/audit/curve.c \
	lib/audit/findings.c lib/audit/pieces.c lib/audit/probe.c lib/audit/rates.c \
	lib/audit/seams.c lib/audit/sign.c lib/audit/table.c lib/audit/zeros.c
library_sources += lib/audit/folder.c lib/audit/quantity.c lib/audit/remainder.c \
	lib/audit/report.c lib/audit/source.c lib/audit/polynomial.c lib/audit/polynomial.h
library_sources += lib/audit/mechanism/diff.c lib/audit/mechanism/inspect.c \
	lib/audit/mechanism/inspect.h lib/audit/mechanism/mend.c lib/audit/mechanism/stale.c \
	lib/audit/mechanism/early.c lib/audit/mechanism/lookup.c lib/audit/mechanism/quantities.c \
	lib/audit/mechanism/unlisted.c
unit_sources += tests/audit/audit.c tests/audit/curves.c
library_sources += lib/audit/mechanism/currents.c lib/audit/mechanism/events.c \
	lib/audit/mechanism/kinetics.c lib/audit/mechanism/synapse.h
