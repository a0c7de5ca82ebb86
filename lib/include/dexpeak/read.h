/* Reading what users have: files or bytes in memory, and numbers and names as people type them. */
#ifndef DEXPEAK_READ_H
#define DEXPEAK_READ_H

#include <dexpeak/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Hears what a reader assumed or left out. The text is in UTF-8 and lasts for the call. */
typedef void dexpeak_note_handler(const char *note, void *context);

/* An input that is read once, from start to end, by one thread at a time. Text may be in UTF-8,
 * UTF-16, UTF-32 or Windows-1252, with any line ending. A reader's error gives the line, and leaves
 * it to the caller to name the source. */
typedef struct dexpeak_source dexpeak_source;

/* The location is a path, "-" for standard input, or PATH#ID for one part of a file. on_note may be
 * NULL. DEXPEAK_UNREADABLE if the system cannot open or read the file. */
DEXPEAK_API dexpeak_status dexpeak_source_open(dexpeak_source **out, const char *location,
                                               dexpeak_note_handler *on_note, void *context,
                                               dexpeak_error *error);

/* The bytes must outlast the source. The name, which may end in #ID, is for notes. */
DEXPEAK_API dexpeak_status dexpeak_source_from_memory(dexpeak_source **out, const void *bytes,
                                                      size_t size, const char *name,
                                                      dexpeak_note_handler *on_note, void *context,
                                                      dexpeak_error *error);
DEXPEAK_API void dexpeak_source_free(dexpeak_source *source);

/* Lets a range table in this source give a mean and a standard deviation, in two columns or as
 * "1.2 ± 0.3". The range then reaches this many standard deviations to each side of the mean. */
DEXPEAK_API void dexpeak_source_deviations(dexpeak_source *source, double deviations);

/* Writes an option as a front's users would give it, for a message that names one. The option is
 * named as dexpeak_job_option takes it, and the value is NULL where the name stands alone. The
 * option "task" asks for the name of the command or function that does the task in the value. */
typedef void dexpeak_wording(char *text, size_t size, const char *option, const char *value);
DEXPEAK_API void dexpeak_source_wording(dexpeak_source *source, dexpeak_wording *wording);

/* The path without its #ID, or "standard input". */
DEXPEAK_API const char *dexpeak_source_name(const dexpeak_source *source);

/* The list only ever grows at its end. */
typedef enum {
    DEXPEAK_FORMAT_TEXT,       /* a delimited table, or equations */
    DEXPEAK_FORMAT_XML,        /* NeuroML */
    DEXPEAK_FORMAT_JSON,       /* SONATA */
    DEXPEAK_FORMAT_JSON_TABLE, /* rows, or the report of a sweep */
    DEXPEAK_FORMAT_NPY
} dexpeak_format;

/* What the first bytes show. The file's name plays no part. */
DEXPEAK_API dexpeak_format dexpeak_source_format(const dexpeak_source *source);

/* Something that can be given by name, in the unit that it is wanted in: "" for a pure number, or
 * one of ms, mV, nS, pF, pA, degC and K, with or without "1/". The meaning may be NULL. */
typedef struct {
    const char *name, *unit, *meaning;
} dexpeak_term;

enum { DEXPEAK_MAX_TERMS = 64 };

/* Finds a term by any of its spellings: in any letter case, in LaTeX or in Greek. If there is none,
 * the error suggests the nearest. */
DEXPEAK_API dexpeak_status dexpeak_term_find(size_t *index, const char *typed,
                                             const dexpeak_term *terms, size_t count,
                                             dexpeak_error *error);

/* A number such as "0.0015 s", in the term's unit. The unit is applied to the decimal digits, so
 * that is exactly the double 1.5. */
DEXPEAK_API dexpeak_status dexpeak_term_read_number(double *out, const dexpeak_term *term,
                                                    const char *text, dexpeak_error *error);

/* The same for one number or a range, such as "1.5..5" or "3 to 8 ms". Unless digits is NULL, it
 * receives each end in decimal, unrounded, for dexpeak_free; an infinite end gets NULL. */
DEXPEAK_API dexpeak_status dexpeak_term_read_range(dexpeak_interval *out, char *digits[2],
                                                   const dexpeak_term *term, const char *text,
                                                   dexpeak_error *error);

/* The same, but it also takes "1.2 ± 0.3", as with dexpeak_source_deviations. */
DEXPEAK_API dexpeak_status dexpeak_term_read_spread(dexpeak_interval *out, char *digits[2],
                                                    const dexpeak_term *term, const char *text,
                                                    double deviations, dexpeak_error *error);

/* A list of distinct values, such as "1,2,4 ms", for dexpeak_free. It may end in a comma, and must
 * if it could be one number, as "1,5" could. Text that is no list gives NULL and 0, and succeeds.
 */
DEXPEAK_API dexpeak_status dexpeak_term_read_list(double **values, size_t *count,
                                                  const dexpeak_term *term, const char *text,
                                                  dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
