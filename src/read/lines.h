/* The one place that reads text: any usual encoding and line ending in, lines of UTF-8 out. */
#ifndef READ_LINES_H
#define READ_LINES_H

#include "base/buffer.h"

#include <iconv.h>
#include <stdio.h>

enum { MAX_LINE = 1 << 16 };
enum outcome { GOT, ENDED, BAD_ROW, BROKEN }; /* after BAD_ROW, reading can go on */

struct lines {
    FILE *file;
    const char *name;
    size_t number; /* of the line last returned */
    struct buffer raw, text, recoded;
    size_t next; /* where the unread part of text starts */
    iconv_t from_wide, from_legacy;
    bool begun, ended, wide, legacy, after_return;
};

/* "-" is standard input. */
bool lines_open(struct lines *lines, const char *path, dexpeak_error *error);
/* Takes over the stream. */
void lines_attach(struct lines *lines, FILE *file, const char *name);
/* The name stays, and closing twice does no harm. */
void lines_close(struct lines *lines);

/* The next line, without its ending. The caller may change it; it lasts until the next call. */
enum outcome lines_next(char **line, struct lines *lines, dexpeak_error *error);

/* Appends the rest of the file, refusing more than limit bytes. */
bool lines_read_all(struct buffer *out, struct lines *lines, size_t limit, dexpeak_error *error);

/* The first character that is not white space, without using it up; 0 if there is none. */
bool lines_peek(char *first, struct lines *lines, dexpeak_error *error);

#endif
