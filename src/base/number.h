/* Exact conversion between doubles and text. The C++ library has the fast algorithms (Ryu and
 * Eisel-Lemire), so this one file is C++. */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include <fenv.h>
#include <stddef.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { NUMBER_SIZE = 32 };

/* The shortest text that reads back as x, terminated. Returns its length. */
size_t number_write(char text[NUMBER_SIZE], double x);

/* Reads a plain decimal number from the start of text. Returns where it ends, or NULL if there is
 * none or it is out of range. */
const char *number_read(double *x, const char *text, const char *end);

#ifdef __cplusplus
}
#else
/* For printf's arguments. */
struct spelled {
    char text[NUMBER_SIZE];
};

static inline struct spelled spell(double x)
{
    struct spelled out;
    number_write(out.text, x);
    return out;
}

/* A bound in a few digits, rounded up (direction 1) or down (-1) so that it still is one. */
static inline struct spelled spell_outward(double x, int digits, int direction)
{
    struct spelled out;
    int rounding = fegetround();
    fesetround(direction > 0 ? FE_UPWARD : FE_DOWNWARD);
    snprintf(out.text, sizeof out.text, "%.*g", digits, x);
    fesetround(rounding);
    return out;
}
#endif
#endif
