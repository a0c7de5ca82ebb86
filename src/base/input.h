/* The files and values that a command is given, and the command's words for the library's options.
 */
#ifndef BASE_INPUT_H
#define BASE_INPUT_H

#include "base/arguments.h"

#include <dexpeak/read.h>

extern const struct flag column_flags[]; /* --column and --columns */

/* An option as a flag, such as --without g_i. */
dexpeak_wording word_as_flag;

/* Opens a file, PATH#ID or "-", and shows its notes. */
dexpeak_source *open_source(const char *location);

/* --column and --columns, for a command with one table, as the library's readers take them. */
struct headings {
    const char *const *renames;
    const char *header;
};
struct headings headings_of(const struct arguments *arguments);
void headings_free(struct headings *headings);
/* The length of the first rename in the value of a --column. */
size_t rename_length(const char *text);

/* For a command that is no job: the range of each term, or NaN if it was not assigned. */
void read_assignments(dexpeak_interval *out, const dexpeak_term *terms, size_t count,
                      const struct arguments *arguments);
/* Its value, or NaN. A range ends the run. */
double single_value(dexpeak_interval range, const dexpeak_term *term);

void print_term_help(const char *title, const dexpeak_term *terms, size_t count);

#endif
