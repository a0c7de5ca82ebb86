include src/base/local.mk
include src/write/local.mk
include src/job/local.mk
include src/plot/local.mk
include src/commands/local.mk

# lib/ is not on the include path: the command sees only the public headers.
command_cppflags = $(AM_CPPFLAGS) -I$(srcdir)/src $(JANSSON_CFLAGS) $(XML_CFLAGS) $(GSL_CFLAGS)
command_libs = src/libcommand.a lib/libcore.la $(JANSSON_LIBS) $(XML_LIBS)

src_libcommand_a_AR = $(AR) cr
noinst_LIBRARIES = src/libcommand.a
src_libcommand_a_SOURCES = $(command_sources)
src_libcommand_a_CPPFLAGS = $(command_cppflags)
src_libcommand_a_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)

bin_PROGRAMS = dexpeak
dexpeak_SOURCES = src/main.c src/job/cluster_single.c
dexpeak_CPPFLAGS = $(command_cppflags) -DEXAMPLES_DIR='"$(pkgdatadir)"'
dexpeak_LDFLAGS = $(OPENMP_CFLAGS)
dexpeak_LDADD = $(command_libs)

# Only this program links MPI.
if MPI
bin_PROGRAMS += dexpeak-mpi
dexpeak_mpi_SOURCES = src/main.c src/job/cluster_mpi.c
dexpeak_mpi_CPPFLAGS = $(dexpeak_CPPFLAGS) $(MPI_CFLAGS)
dexpeak_mpi_LDFLAGS = $(OPENMP_CFLAGS)
dexpeak_mpi_LDADD = $(command_libs) $(MPI_LIBS)
endif

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = src/completion/dexpeak
