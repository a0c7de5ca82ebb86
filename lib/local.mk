include lib/base/local.mk
include lib/numeric/local.mk
include lib/model/local.mk
include lib/synapse/local.mk
include lib/train/local.mk
include lib/sweep/local.mk
include lib/certify/local.mk
include lib/area/local.mk
include lib/expr/local.mk
include lib/waveform/local.mk
include lib/formula/local.mk
include lib/rates/local.mk
include lib/lut/local.mk
include lib/membrane/local.mk
include lib/shaped/local.mk
include lib/fit/local.mk
include lib/bounds/local.mk
include lib/export/local.mk
include lib/read/local.mk
include lib/audit/local.mk
include lib/figure/local.mk
include lib/job/local.mk
include lib/study/local.mk
include lib/python/local.mk

pkginclude_HEADERS += lib/include/dexpeak/dexpeak.h
pkgconfig_DATA = lib/dexpeak.pc

library_cppflags = $(AM_CPPFLAGS) -I$(srcdir)/lib $(GSL_CFLAGS) $(JANSSON_CFLAGS) $(XML_CFLAGS)
library_cflags = $(AM_CFLAGS) -fvisibility=hidden

# Compiled once, as position-independent code, for the libraries, the command and the tests.
noinst_LTLIBRARIES += lib/libcore.la
lib_libcore_la_SOURCES = $(library_sources)
lib_libcore_la_CPPFLAGS = $(library_cppflags)
lib_libcore_la_CFLAGS = $(library_cflags)
lib_libcore_la_LIBTOOLFLAGS = --tag=disable-static
lib_libcore_la_LIBADD = lib/libportable.la $(GSL_LIBS) $(ARB_LIBS) $(JANSSON_LIBS) $(XML_LIBS)

lib_LTLIBRARIES = lib/libdexpeak.la
lib_libdexpeak_la_SOURCES =
lib_libdexpeak_la_LIBADD = lib/libcore.la
lib_libdexpeak_la_LDFLAGS = -version-info $(LIBRARY_VERSION) -no-undefined

# Vector kernels are written once and compiled for each instruction set.
kernel_cflags = $(library_cflags) -ftree-vectorize $(SCHEDULING)

noinst_LTLIBRARIES += lib/libportable.la
lib_libportable_la_SOURCES = $(kernel_sources)
lib_libportable_la_CPPFLAGS = $(library_cppflags)
lib_libportable_la_CFLAGS = $(kernel_cflags)
lib_libportable_la_LIBTOOLFLAGS = --tag=disable-static

if X86_KERNELS
noinst_LTLIBRARIES += lib/libavx2.la lib/libavx512.la
lib_libcore_la_LIBADD += lib/libavx2.la lib/libavx512.la

lib_libavx2_la_SOURCES = $(kernel_sources)
lib_libavx2_la_CPPFLAGS = $(library_cppflags) -DVARIANT_AVX2
lib_libavx2_la_CFLAGS = $(kernel_cflags) -mavx2 -mfma
lib_libavx2_la_LIBTOOLFLAGS = --tag=disable-static

lib_libavx512_la_SOURCES = $(kernel_sources)
lib_libavx512_la_CPPFLAGS = $(library_cppflags) -DVARIANT_AVX512
lib_libavx512_la_CFLAGS = $(kernel_cflags) -mavx512f -mavx512dq -mavx512vl -mfma
lib_libavx512_la_LIBTOOLFLAGS = --tag=disable-static
endif
