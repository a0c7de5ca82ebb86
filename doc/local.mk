# The man page takes its commands and options from --help.
man1_MANS = doc/dexpeak.1
CLEANFILES += doc/dexpeak.1

doc/dexpeak.1: doc/dexpeak.1.in doc/help.awk dexpeak$(EXEEXT)
	$(AM_V_GEN)$(MKDIR_P) doc && { \
	    sed '/^@HELP@$$/,$$d; s/@VERSION@/$(VERSION)/' $(srcdir)/doc/dexpeak.1.in && \
	    for command in '' $$(./dexpeak --help | sed -n '/^Commands/,/^$$/s/^  \([a-z]*\) .*/\1/p'); do \
	        ./dexpeak $$command --help-all | $(AWK) -v command=$$command -f $(srcdir)/doc/help.awk; \
	    done && \
	    sed '1,/^@HELP@$$/d; s|@DATA@|$(pkgdatadir)|; s|@DOC@|$(docdir)|' $(srcdir)/doc/dexpeak.1.in; \
	} >$@.part && mv $@.part $@

dist_doc_DATA = doc/algorithms.md doc/architecture.md doc/audit.md doc/audit-proofs.md \
	doc/bounds.md \
	doc/brian.md doc/c-api.md doc/clusters.md doc/command.md doc/exploring.md doc/figures.md \
	doc/fit.md doc/formulas.md doc/install.md doc/model.md doc/neuroml.md doc/nmodl.md \
	doc/performance.md doc/proofs.md doc/psp.md doc/python.md doc/rates.md doc/recordings.md \
	doc/synapses.md doc/tables.md doc/trains.md doc/tutorial.md doc/wave.svg \
	doc/jobs.md doc/questions.md doc/waveform-proofs.md doc/waveforms.md doc/synapse-files.md
EXTRA_DIST += doc/dexpeak.1.in doc/help.awk
