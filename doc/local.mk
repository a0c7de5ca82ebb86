install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(docdir)'
	$(INSTALL_DATA) $(srcdir)/doc/*.md '$(DESTDIR)$(docdir)'

uninstall-local:
	for page in $(srcdir)/doc/*.md; do rm -f "$(DESTDIR)$(docdir)/$${page##*/}"; done

EXTRA_DIST += doc
