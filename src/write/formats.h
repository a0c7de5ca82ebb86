/* What each format gives rows.c. */
#ifndef WRITE_FORMATS_H
#define WRITE_FORMATS_H

#include "write/rows.h"

void readable_header(struct buffer *out, const struct row_writer *writer);
void readable_rows(struct buffer *out, const struct row_writer *writer, const struct frame *frame);
size_t readable_width(const struct frame *frame, size_t column, bool with_unit);

void delimited_header(struct buffer *out, const struct row_writer *writer);
void delimited_rows(struct buffer *out, const struct row_writer *writer, const struct frame *frame);

/* Each row starts with a comma, which the table's first row drops. */
void json_rows(struct buffer *out, const struct frame *frame);

void npy_start(struct row_writer *writer);
void npy_rows(struct buffer *out, const struct frame *frame);
void npy_finish(struct row_writer *writer);

#endif
