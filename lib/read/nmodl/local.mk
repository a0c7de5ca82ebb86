library_sources += lib/read/nmodl/call.c lib/read/nmodl/curves.c lib/read/nmodl/declaration.c \
	lib/read/nmodl/evaluate.c lib/read/nmodl/execute.c lib/read/nmodl/expression.c \
	lib/read/nmodl/gates.c lib/read/nmodl/import.c lib/read/nmodl/mechanism.c \
	lib/read/nmodl/model.h lib/read/nmodl/nmodl.h lib/read/nmodl/notes.c lib/read/nmodl/parse.c \
	lib/read/nmodl/parser.h lib/read/nmodl/run.c lib/read/nmodl/run.h lib/read/nmodl/start.c \
	lib/read/nmodl/statement.c lib/read/nmodl/syntax.h lib/read/nmodl/verbatim.c \
	lib/read/nmodl/lex.c
library_sources += lib/read/nmodl/repair.c
library_sources += lib/read/nmodl/synapse/conductance.c lib/read/nmodl/synapse/conductance.h \
	lib/read/nmodl/synapse/decide.c lib/read/nmodl/synapse/draft.c \
	lib/read/nmodl/synapse/drive.c lib/read/nmodl/synapse/follow.c \
	lib/read/nmodl/synapse/probe.c lib/read/nmodl/synapse/remarks.c \
	lib/read/nmodl/synapse/step.c lib/read/nmodl/synapse/synapse.h \
	lib/read/nmodl/synapse/train.c lib/read/nmodl/synapse/waveforms.c
