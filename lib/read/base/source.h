/* The one place that reads input: any usual encoding and line ending in, lines of UTF-8 out. */
#ifndef READ_BASE_SOURCE_H
#define READ_BASE_SOURCE_H

#include "base/builder.h"
#include "read/base/refuse.h"
#include "read/base/wording.h"

#include <dexpeak/read.h>
#include <iconv.h>
#include <stdio.h>

enum { MAX_LINE = 1 << 16, MAX_RECORDING_LINE = 1 << 20, MAX_MODEL_FILE = 64 << 20 };
enum outcome { GOT, ENDED, BAD_ROW, BROKEN }; /* after BAD_ROW, reading can go on */

struct dexpeak_source {
    char *name;
    const char *id; /* what followed the #, or NULL */
    dexpeak_format format;
    dexpeak_note_handler *on_note;
    void *context;
    dexpeak_wording *wording; /* may be NULL */
    double deviations;        /* that a range reaches from its mean; 0 if that was not said */

    FILE *file; /* NULL for bytes in memory */
    const char *memory;
    size_t memory_size, memory_used;

    struct text raw;     /* bytes that are not decoded yet */
    struct text text;    /* decoded, unless it turns out to be Windows-1252 */
    struct text recoded; /* such a line, in UTF-8 */
    size_t next;         /* where the unread part of text starts */
    size_t line;         /* the number of the line last returned */
    iconv_t from_wide, from_legacy;
    bool ended, is_wide, is_legacy, after_return;
    bool ends_within_line; /* the last line was returned, and has no line end */
};

/* For printf's arguments: an option, or the one that renames a heading, as the reader's user gives
 * it. */
#define OPTION_OF(source, option, value) dexpeak_word((source)->wording, option, value).text
#define RENAME_IN(source, theirs, ours) dexpeak_word_rename((source)->wording, theirs, ours).text

void dexpeak_source_note(const dexpeak_source *source, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Drops what was read from source->text, and adds the next stretch of the input. */
bool dexpeak_source_refill(dexpeak_source *source, struct refusal *why);

/* Makes the next count bytes readable at source->text.bytes + source->next. ENDED if there are
 * fewer. */
enum outcome dexpeak_source_need(dexpeak_source *source, size_t count, struct refusal *why);

/* The next line, without its ending, refused if it is longer than limit bytes. The caller may
 * change it; it lasts until the next call. */
enum outcome dexpeak_source_next_line(char **line, dexpeak_source *source, size_t limit,
                                      struct refusal *why);

/* Appends the remaining lines, however long, refusing more than limit bytes in all. */
bool dexpeak_source_read_all(struct text *out, dexpeak_source *source, size_t limit,
                             struct refusal *why);

/* Appends what iconv makes of the input. An incomplete character at its end is left over. */
bool dexpeak_convert(struct text *out, iconv_t decoder, char **in, size_t *left);
bool dexpeak_open_decoder(iconv_t *decoder, const char *encoding, struct refusal *why);

#endif
