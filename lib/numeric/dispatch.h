/* A kernel is compiled once per variant, under the name VARIANT(name), and chosen at run time. */
#ifndef NUMERIC_DISPATCH_H
#define NUMERIC_DISPATCH_H

#include "config.h"

/* A processor that runs one variant runs those before it. */
enum variant { PORTABLE, AVX2, AVX512, VARIANT_COUNT };

enum variant dexpeak_variant_best(void);
enum variant dexpeak_variant_chosen(void);
const char *dexpeak_variant_name(enum variant variant);

#if defined VARIANT_AVX512
#define VARIANT(name) name##_avx512
#elif defined VARIANT_AVX2
#define VARIANT(name) name##_avx2
#else
#define VARIANT(name) name##_portable
#endif

#define DECLARE_VARIANTS(type, name) extern type name##_portable, name##_avx2, name##_avx512

#ifdef HAVE_X86_KERNELS
#define VARIANT_OF(name, variant) \
    ((variant) == AVX512 ? name##_avx512 : (variant) == AVX2 ? name##_avx2 : name##_portable)
#else
#define VARIANT_OF(name, variant) ((void)(variant), name##_portable)
#endif

#endif
