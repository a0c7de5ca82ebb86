command_cppflags = $(AM_CPPFLAGS) -I$(srcdir)/src $(JANSSON_CFLAGS) $(XML_CFLAGS) $(GSL_CFLAGS)
command_libs = lib/libcore.la
