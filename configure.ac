AC_PREREQ([2.69])
AC_INIT([dexpeak], [0.2.0])
AC_CONFIG_AUX_DIR([.autotools])
AC_CONFIG_MACRO_DIRS([.autotools])
AC_CONFIG_SRCDIR([lib/include/dexpeak/dexpeak.h])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])
AM_MAINTAINER_MODE([enable])

# libtool's current:revision:age. Interfaces are only ever added, so age always equals current.
AC_SUBST([LIBRARY_VERSION], [1:0:1])

AC_PROG_CC
AC_SYS_LARGEFILE
# A compiler may keep its binary tools off the PATH, as conda's does, on a system that has no others.
m4_foreach_w([tool], [ar nm ranlib],
  [AS_IF([test -z "$m4_toupper(tool)" && ! command -v tool >/dev/null],
    [m4_toupper(tool)=`$CC -print-prog-name=tool`])
])
AM_PROG_AR
LT_INIT
module=no
eval "SHARED_SUFFIX=$shrext_cmds"
AC_SUBST([SHARED_SUFFIX])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

AC_ARG_ENABLE([werror], AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors]))
WARNINGS="-Wall -Wextra -Wshadow -Wformat=2 -Wvla"
# GCC misjudges the size of FLINT's one-element array types once they are inlined.
saved_CFLAGS=$CFLAGS
CFLAGS="$CFLAGS -Werror -Wstringop-overread -Wstringop-overflow"
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int declared;]])],
  [WARNINGS="$WARNINGS -Wno-stringop-overread -Wno-stringop-overflow"])
CFLAGS=$saved_CFLAGS
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

# Error bounds count every rounding, so each operation must round to double, as IEEE 754 says.
AC_MSG_CHECKING([whether arithmetic rounds to double])
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[#include <float.h>
  #if FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD < 0 || defined __FAST_MATH__
  #error
  #endif
  int declared;]])],
  [AC_MSG_RESULT([yes])],
  [AC_MSG_RESULT([no])
   AC_MSG_ERROR([take -ffast-math and -Ofast out of CFLAGS; on 32-bit x86 add -msse2 -mfpmath=sse])])

# The library.
AC_SEARCH_LIBS([fma], [m])
AC_SEARCH_LIBS([pthread_key_create], [pthread])
PKG_CHECK_MODULES([GSL], [gsl >= 2.2])
PKG_CHECK_MODULES([JANSSON], [jansson >= 2.11])
PKG_CHECK_MODULES([XML], [libxml-2.0])

# GNU libiconv's header renames the functions, and may hide the C library's header, as under conda.
# So the probe includes it, with the search paths that the library is compiled with.
AC_MSG_CHECKING([for the library that holds iconv])
saved_CPPFLAGS=$CPPFLAGS saved_LIBS=$LIBS
CPPFLAGS="$GSL_CFLAGS $JANSSON_CFLAGS $XML_CFLAGS $CPPFLAGS"
has_iconv=no
for iconv_libs in '' -liconv; do
  LIBS="$GSL_LIBS $JANSSON_LIBS $XML_LIBS $iconv_libs $saved_LIBS"
  AC_LINK_IFELSE(
    [AC_LANG_PROGRAM([[#include <iconv.h>]], [[return iconv_close(iconv_open("", ""));]])],
    [has_iconv=yes; break])
done
AS_IF([test "$has_iconv" = no], [AC_MSG_RESULT([none]); AC_MSG_ERROR([iconv is missing])])
AC_MSG_RESULT([${iconv_libs:-the C library}])
CPPFLAGS=$saved_CPPFLAGS LIBS="$iconv_libs $saved_LIBS"

# Arb is part of FLINT from version 3; before that it is a library of its own.
AC_CHECK_HEADER([flint/arb.h],
  [AC_DEFINE([HAVE_FLINT_ARB_H], [1], [Arb is part of FLINT.])
   AC_CHECK_LIB([flint], [arb_exp], [ARB_LIBS="-lflint"])],
  [AC_CHECK_HEADER([arb.h],
    [AC_CHECK_LIB([flint-arb], [arb_exp], [ARB_LIBS="-lflint-arb -lflint"],
      [AC_CHECK_LIB([arb], [arb_exp], [ARB_LIBS="-larb -lflint"], [], [-lflint])], [-lflint])])])
AS_IF([test -z "$ARB_LIBS"], [AC_MSG_ERROR([FLINT 3, or Arb 2 with FLINT 2, is missing])])
AC_SUBST([ARB_LIBS], ["$ARB_LIBS -lmpfr -lgmp"])

AC_MSG_CHECKING([whether to build the AVX2 and AVX-512 kernels])
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <immintrin.h>
  __attribute__((target("avx512dq"))) __m512d f(__m512d x) { return _mm512_and_pd(x, x); }]],
  [[return __builtin_cpu_supports("avx512dq") + (int)_mm_cvtsi128_si64(_mm_setzero_si128());]])],
  [x86_kernels=yes
   AC_DEFINE([HAVE_X86_KERNELS], [1], [The AVX2 and AVX-512 kernels are built.])],
  [x86_kernels=no])
AC_MSG_RESULT([$x86_kernels])
AM_CONDITIONAL([X86_KERNELS], [test "$x86_kernels" = yes])

# The kernels are long chains of dependent operations, which GCC interleaves only when asked.
AC_MSG_CHECKING([for flags that schedule instructions])
saved_CFLAGS=$CFLAGS
SCHEDULING="-fschedule-insns -fsched-pressure"
CFLAGS="$CFLAGS -Werror $SCHEDULING"
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int declared;]])], [], [SCHEDULING=])
CFLAGS=$saved_CFLAGS
AC_MSG_RESULT([${SCHEDULING:-none}])
AC_SUBST([SCHEDULING])

# The command.
AC_OPENMP
AS_IF([test -z "$OPENMP_CFLAGS"], [OPENMP_CFLAGS=-Wno-unknown-pragmas])

AC_ARG_WITH([mpi], AS_HELP_STRING([--without-mpi], [do not build dexpeak-mpi]))
have_mpi=no
AS_IF([test "$with_mpi" != no],
  [for module in mpi-c ompi-c mpich; do
     PKG_CHECK_EXISTS([$module], [PKG_CHECK_MODULES([MPI], [$module], [have_mpi=yes]); break])
   done])
AS_IF([test "$with_mpi$have_mpi" = yesno], [AC_MSG_ERROR([pkg-config finds no MPI])])
AM_CONDITIONAL([MPI], [test "$have_mpi" = yes])

# The Python package and the tests. A machine often has several Pythons: take one that has NumPy.
AS_IF([test -z "$PYTHON"],
  [for candidate in /usr/bin/python3 python3; do
     AS_IF([$candidate -c 'import numpy' 2>/dev/null], [PYTHON=$candidate; break])
   done])
AM_PATH_PYTHON([3.9], [], [:])
AM_CONDITIONAL([HAVE_PYTHON], [test "$PYTHON" != :])
PKG_CHECK_MODULES([CRITERION], [criterion], [], [AC_MSG_WARN([make check needs Criterion])])

AC_CONFIG_FILES([Makefile lib/dexpeak.pc])
AC_OUTPUT
