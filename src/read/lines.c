#include "read/lines.h"

#include "base/text.h"

#include <errno.h>

enum { CHUNK = 1 << 16, SHORT_LINE = 1024 };

bool lines_open(struct lines *lines, const char *path, dexpeak_error *error)
{
    bool standard = strcmp(path, "-") == 0;
    lines_attach(lines, standard ? stdin : fopen(path, "rb"), standard ? "standard input" : path);
    return lines->file || REFUSE(error, 0, "cannot open it: %s", strerror(errno));
}

void lines_attach(struct lines *lines, FILE *file, const char *name)
{
    *lines = (struct lines){.file = file, .name = name};
}

void lines_close(struct lines *lines)
{
    if (lines->file && lines->file != stdin)
        fclose(lines->file);
    if (lines->wide)
        iconv_close(lines->from_wide);
    if (lines->legacy)
        iconv_close(lines->from_legacy);
    buffer_free(&lines->raw), buffer_free(&lines->text), buffer_free(&lines->recoded);
    lines_attach(lines, NULL, lines->name);
}

static bool starts_with(const struct buffer *raw, const char *magic, size_t size)
{
    return raw->size >= size && memcmp(raw->bytes, magic, size) == 0;
}

static bool open_decoder(iconv_t *decoder, const char *encoding, dexpeak_error *error)
{
    *decoder = iconv_open("UTF-8", encoding);
    return (intptr_t)*decoder != -1 || REFUSE(error, 0, "this system cannot decode %s", encoding);
}

static bool recognise(struct lines *lines, dexpeak_error *error)
{
    const struct buffer *raw = &lines->raw;
    lines->begun = true;
    if (starts_with(raw, "PK\3\4", 4) || starts_with(raw, "\xd0\xcf\x11\xe0", 4))
        return REFUSE(error, 0,
                      "this is a spreadsheet (.xlsx, .xls or .ods) or an archive; save it as CSV");
    if (starts_with(raw, "\x1f\x8b", 2))
        return REFUSE(error, 0, "this is compressed; unpack it, or pipe it in with zcat and -");
    const char *encoding = NULL;
    if (starts_with(raw, "\xff\xfe\0\0", 4) || starts_with(raw, "\0\0\xfe\xff", 4))
        encoding = raw->bytes[0] ? "UTF-32LE" : "UTF-32BE";
    else if (starts_with(raw, "\xff\xfe", 2) || starts_with(raw, "\xfe\xff", 2))
        encoding = raw->bytes[0] == '\xff' ? "UTF-16LE" : "UTF-16BE";
    else if (raw->size >= 4 && !raw->bytes[0] != !raw->bytes[1])
        encoding = raw->bytes[0] ? "UTF-16LE" : "UTF-16BE";
    lines->wide = encoding && open_decoder(&lines->from_wide, encoding, error);
    return lines->wide || !encoding;
}

/* Converts what it can; an incomplete character at the end is left over. */
static bool convert(struct buffer *out, iconv_t decoder, char **in, size_t *left)
{
    size_t room = 3 * *left + 4;
    char *start = buffer_room(out, room), *end = start;
    bool valid = iconv(decoder, in, left, &end, &room) != (size_t)-1 || errno == EINVAL;
    out->size += (size_t)(end - start);
    return valid;
}

static bool refill(struct lines *lines, dexpeak_error *error)
{
    struct buffer *raw = &lines->raw, *text = &lines->text;
    text->size -= lines->next;
    if (text->size > 0)
        memmove(text->bytes, text->bytes + lines->next, text->size);
    lines->next = 0;
    size_t count = fread(buffer_room(raw, CHUNK), 1, CHUNK, lines->file);
    raw->size += count;
    lines->ended = count < CHUNK;
    if (ferror(lines->file))
        return REFUSE(error, 0, "cannot read it: %s", strerror(errno));
    bool first = !lines->begun;
    if (first && !recognise(lines, error))
        return false;
    char *rest = raw->bytes;
    if (!lines->wide) {
        buffer_add(text, rest, raw->size);
        raw->size = 0;
    } else if (!convert(text, lines->from_wide, &rest, &raw->size) || (lines->ended && raw->size)) {
        return REFUSE(error, 0, "this is not text: it starts as UTF-16, but does not go on so");
    }
    memmove(raw->bytes, rest, raw->size);
    if (first && starts_with(text, "\ufeff", 3))
        lines->next = 3;
    buffer_text(text);
    return true;
}

static bool is_ascii(const char *text, size_t length)
{
    uint64_t all = 0, word;
    size_t k = 0;
    for (; k + sizeof word <= length; k += sizeof word) {
        memcpy(&word, text + k, sizeof word);
        all |= word;
    }
    for (; k < length; k++)
        all |= (unsigned char)text[k];
    return !(all & UINT64_C(0x8080808080808080));
}

static bool recode(char **line, struct lines *lines, dexpeak_error *error)
{
    if (!lines->legacy) {
        if (!(lines->legacy = open_decoder(&lines->from_legacy, "WINDOWS-1252", error)))
            return false;
        note("%s:%zu is not UTF-8, so it is read as Windows-1252", lines->name, lines->number);
    }
    size_t left = strlen(*line);
    lines->recoded.size = 0;
    if (!convert(&lines->recoded, lines->from_legacy, line, &left))
        return REFUSE(error, lines->number,
                      "this is neither UTF-8 nor Windows-1252; save it as UTF-8");
    *line = buffer_text(&lines->recoded);
    return true;
}

/* strcspn(text, "\r\n"), in a third of the time on lines of usual length. */
static size_t line_length(const char *text, size_t size)
{
    const char *feed = memchr(text, '\n', size < SHORT_LINE ? size : SHORT_LINE);
    if (!feed)
        return strcspn(text, "\r\n");
    const char *back = memchr(text, '\r', (size_t)(feed - text));
    return strnlen(text, (size_t)((back ? back : feed) - text));
}

enum outcome lines_next(char **line, struct lines *lines, dexpeak_error *error)
{
    size_t length = 0;
    for (;;) {
        if (lines->begun) {
            if (lines->after_return && lines->next < lines->text.size) {
                lines->next += lines->text.bytes[lines->next] == '\n';
                lines->after_return = false;
            }
            length = line_length(lines->text.bytes + lines->next, lines->text.size - lines->next);
            if (lines->next + length < lines->text.size || lines->ended || length > MAX_LINE)
                break;
        }
        if (!refill(lines, error))
            return BROKEN;
    }
    *line = lines->text.bytes + lines->next;
    bool last = lines->next + length == lines->text.size;
    /* Old DOS files end in a Ctrl-Z. */
    if (last && (length == 0 || (length == 1 && **line == '\x1a')))
        return ENDED;
    lines->number++;
    if (length > MAX_LINE)
        return describe(error, lines->number, "the line is longer than the limit of %d bytes",
                        MAX_LINE),
               BROKEN;
    if (!last && (*line)[length] == '\0')
        return describe(error, lines->number, "found a zero byte, so this is not a text file"),
               BROKEN;
    lines->after_return = (*line)[length] == '\r';
    (*line)[length] = '\0';
    lines->next += length + !last;
    return is_ascii(*line, length) || is_utf8(*line) || recode(line, lines, error) ? GOT : BROKEN;
}

bool lines_read_all(struct buffer *out, struct lines *lines, size_t limit, dexpeak_error *error)
{
    char *line;
    enum outcome outcome;
    while ((outcome = lines_next(&line, lines, error)) == GOT) {
        buffer_printf(out, "%s\n", line);
        if (out->size > limit)
            return REFUSE(error, 0, "the file is larger than the limit of %zu bytes", limit);
    }
    buffer_text(out);
    return outcome == ENDED;
}

bool lines_peek(char *first, struct lines *lines, dexpeak_error *error)
{
    if (!lines->begun && !refill(lines, error))
        return false;
    const char *text = lines->text.bytes + lines->next;
    *first = text[strspn(text, " \t\r\n")];
    return true;
}
