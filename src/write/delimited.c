/* CSV and TSV. */
#include "base/number.h"
#include "base/text.h"
#include "write/formats.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

/* A spreadsheet would run such a cell as a formula. */
static bool looks_like_formula(const char *text)
{
    const char *start = text + strspn(text, " \t\r\n"), *end = text + strlen(text);
    if (!*start || !strchr("=+-@", *start))
        return false;
    double number;
    return number_read(&number, start + (*start == '+'), end) != end || !isfinite(number);
}

/* As in RFC 4180: between quotes, with each quote doubled. */
static void add_quoted(struct buffer *out, const char *text)
{
    buffer_add_byte(out, '"');
    for (; *text; text++) {
        if (*text == '"')
            buffer_add_byte(out, '"');
        buffer_add_byte(out, *text);
    }
    buffer_add_byte(out, '"');
}

static void add_text(struct buffer *out, const struct row_writer *writer, const char *text)
{
    struct buffer safe = {0};
    bool formula = !writer->verbatim && looks_like_formula(text);
    static atomic_flag noted = ATOMIC_FLAG_INIT;
    if (formula && !atomic_flag_test_and_set(&noted))
        note(
            "%.60s is written as '%.60s, so that no spreadsheet runs it as a formula; likewise any "
            "others. --verbatim turns that off",
            text, text);
    if (formula || writer->on_terminal) {
        size_t size = 4 * strlen(text) + 8;
        buffer_add_text(&safe, formula ? "'" : "");
        if (writer->on_terminal)
            make_printable(buffer_room(&safe, size), size, text);
        else
            buffer_add(&safe, text, strlen(text) + 1);
        text = safe.bytes;
    }
    /* Semicolons are quoted too: some spreadsheets split on them, which could bare a formula. */
    if (strpbrk(text, ",;\t\"\r\n"))
        add_quoted(out, text);
    else
        buffer_add_text(out, text);
    free(safe.bytes);
}

static char after(const struct row_writer *writer, size_t column)
{
    if (column + 1 == writer->shape.column_count)
        return '\n';
    return writer->format == FORMAT_TSV ? '\t' : ',';
}

void delimited_header(struct buffer *out, const struct row_writer *writer)
{
    for (size_t k = 0; k < writer->shape.column_count; k++) {
        add_text(out, writer, writer->shape.columns[k].name);
        buffer_add_byte(out, after(writer, k));
    }
}

void delimited_rows(struct buffer *out, const struct row_writer *writer, const struct frame *frame)
{
    for (size_t row = 0; row < frame->row_count; row++)
        for (size_t k = 0; k < frame->column_count; k++) {
            if (frame->columns[k].type == DEXPEAK_STRINGS) {
                add_text(out, writer, text_at(frame, k, row));
            } else if (!is_numeric(&frame->columns[k])) {
                buffer_add_text(out, text_at(frame, k, row));
            } else if (!isnan(number_at(frame, k, row))) {
                size_t length =
                    number_write(buffer_room(out, NUMBER_SIZE), number_at(frame, k, row));
                out->size += length;
            }
            buffer_add_byte(out, after(writer, k));
        }
}
