/* Status codes, error messages, numbers as text, and versions. */
#ifndef DEXPEAK_BASE_H
#define DEXPEAK_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The version of these headers. dexpeak_version() gives that of the library in use. */
#define DEXPEAK_VERSION "0.2.0"

#ifdef __GNUC__
#define DEXPEAK_API __attribute__((visibility("default")))
#else
#define DEXPEAK_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    DEXPEAK_OK = 0,
    DEXPEAK_INVALID = 1,    /* an argument is outside the function's domain */
    DEXPEAK_INFEASIBLE = 2, /* the arguments are valid, but nothing satisfies them all */
    DEXPEAK_UNDECIDED = 3,  /* a proof or a search used up its budget */
    DEXPEAK_TOO_LARGE = 4,  /* a stated limit was passed */
    DEXPEAK_NO_MEMORY = 5,
    DEXPEAK_UNREADABLE = 6, /* the system cannot open or read a file */
    DEXPEAK_BAD_ROW = 7     /* a row of a table was refused, but those below it can be read */
} dexpeak_status;

/* Why a call failed. It is the last argument, may be NULL, and is written only on failure. */
typedef struct {
    size_t line;   /* line of a text or row of a batch, from 1; 0 if none applies */
    size_t column; /* place in that line, from 1; 0 if none applies */
    char message[512];
} dexpeak_error;

/* The closed interval from lo to hi. */
typedef struct {
    double lo, hi;
} dexpeak_interval;

/* Frees text that the library has returned. */
DEXPEAK_API void dexpeak_free(void *text);

enum { DEXPEAK_NUMBER_SIZE = 32 };

/* Writes the shortest decimal that reads back as x, terminated, and returns its length. Sizes from
 * 1e-4 to below 1e15 have no exponent; others look like 2.5e-07, inf or nan. The locale is
 * ignored, and all of text may be overwritten. */
DEXPEAK_API size_t dexpeak_number_write(char text[DEXPEAK_NUMBER_SIZE], double x);

/* Reads the decimal number, inf or nan at the start of the text before end, correctly rounded,
 * whatever the locale. It takes no leading space or plus sign. Returns where the number ends; or
 * NULL, leaving x alone, if there is none, or it overflows, or it underflows to zero. */
DEXPEAK_API const char *dexpeak_number_read(double *x, const char *text, const char *end);

/* For "did you mean": the candidate, if it is near what was typed and nearer than best; else best,
 * which may be NULL. */
DEXPEAK_API const char *dexpeak_nearer_name(const char *typed, const char *best,
                                            const char *candidate);

/* These return static strings. */
DEXPEAK_API const char *dexpeak_status_text(dexpeak_status status);
DEXPEAK_API const char *dexpeak_version(void);
DEXPEAK_API const char *dexpeak_gsl_version(void);
DEXPEAK_API const char *dexpeak_arb_version(void);

#ifdef __cplusplus
}
#endif
#endif
