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

dist_doc_DATA = doc/README.md doc/algorithms.md doc/architecture.md doc/audit-proofs.md \
	doc/audit.md doc/bounds.md doc/brian.md doc/c-api.md doc/cells.md doc/clusters.md \
	doc/command.md doc/exploring.md doc/figures.md doc/fit.md doc/formulas.md doc/glossary.md \
	doc/install.md doc/jobs.md doc/model.md doc/net-peak.ipynb doc/neuroml.md doc/nmodl.md \
	doc/performance.md doc/proofs.md doc/psp.md doc/python.md doc/questions.md doc/rates.md \
	doc/recordings.md doc/reference-c.md doc/reference-python.md doc/synapse-files.md \
	doc/synapses.md doc/tables.md doc/trains.md doc/tutorial.md doc/wave.svg \
	doc/waveform-proofs.md doc/waveforms.md
EXTRA_DIST += doc/dexpeak.1.in doc/help.awk doc/reference.py

# The reference pages are kept in the source tree, and a test says when they are out of date.
.PHONY: reference
reference: all
	$(test_environment) $(PYTHON) $(srcdir)/doc/reference.py
