/* Cuts a source into lines of valid UTF-8. */
#include "base/spelling.h"
#include "read/base/source.h"

#include <string.h>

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

static bool recode(char **line, dexpeak_source *source, struct refusal *why)
{
    if (!source->is_legacy) {
        source->is_legacy = dexpeak_open_decoder(&source->from_legacy, "WINDOWS-1252", why);
        if (!source->is_legacy)
            return false;
        dexpeak_source_note(source, "%s:%zu is not UTF-8, so it is read as Windows-1252",
                            source->name, source->line);
    }

    size_t left = strlen(*line);
    source->recoded.size = 0;
    bool valid = dexpeak_convert(&source->recoded, source->from_legacy, line, &left);
    if (source->recoded.failed)
        return REFUSE_NO_MEMORY(why);
    *line = source->recoded.bytes;
    return valid ||
           REFUSE(why, source->line, "this is neither UTF-8 nor Windows-1252; save it as UTF-8");
}

/* strcspn(text, "\r\n"), in a third of the time on lines of usual length. */
static size_t line_length(const char *text, size_t size)
{
    enum { SHORT_LINE = 1024 };
    const char *feed = memchr(text, '\n', size < SHORT_LINE ? size : SHORT_LINE);
    if (!feed)
        return strcspn(text, "\r\n");
    const char *back = memchr(text, '\r', (size_t)(feed - text));
    return strnlen(text, (size_t)((back ? back : feed) - text));
}

/* Reads on until the next line's end is in sight, or the input or the limit is reached. */
static bool find_line_end(size_t *length, dexpeak_source *source, size_t limit, struct refusal *why)
{
    const struct text *text = &source->text;
    for (*length = 0;;) {
        if (source->after_return && source->next < text->size) {
            source->next += text->bytes[source->next] == '\n';
            source->after_return = false;
        }

        size_t searched = source->next + *length;
        *length += line_length(text->bytes + searched, text->size - searched);
        if (source->next + *length < text->size || source->ended || *length > limit)
            return true;
        if (!dexpeak_source_refill(source, why))
            return false;
    }
}

static bool take_line(char **line, dexpeak_source *source, size_t length, size_t limit,
                      struct refusal *why)
{
    bool last = source->next + length == source->text.size;
    source->line++;
    if (length > limit)
        return REFUSE_LIMIT(why, source->line, "the line is longer than the limit of %zu bytes",
                            limit);
    if (!last && (*line)[length] == '\0')
        return REFUSE(why, source->line, "found a zero byte, so this is not a text file");

    source->ends_within_line = last;
    source->after_return = (*line)[length] == '\r';
    (*line)[length] = '\0';
    source->next += length + !last;
    return is_ascii(*line, length) || dexpeak_is_utf8(*line) || recode(line, source, why);
}

enum outcome dexpeak_source_next_line(char **line, dexpeak_source *source, size_t limit,
                                      struct refusal *why)
{
    size_t length;
    if (!find_line_end(&length, source, limit, why))
        return BROKEN;

    /* Old DOS files end in a Ctrl-Z. */
    *line = source->text.bytes + source->next;
    bool last = source->next + length == source->text.size;
    if (last && (length == 0 || (length == 1 && **line == '\x1a')))
        return ENDED;
    return take_line(line, source, length, limit, why) ? GOT : BROKEN;
}

bool dexpeak_source_read_all(struct text *out, dexpeak_source *source, size_t limit,
                             struct refusal *why)
{
    dexpeak_text_append(out, "", 0);
    for (;;) {
        char *line;
        enum outcome outcome = dexpeak_source_next_line(&line, source, limit, why);
        if (outcome != GOT)
            return outcome == ENDED && (!out->failed || REFUSE_NO_MEMORY(why));

        dexpeak_text_append(out, line, strlen(line));
        dexpeak_text_append(out, "\n", 1);
        if (out->size > limit)
            return REFUSE_LIMIT(why, 0, "the file is larger than the limit of %zu bytes", limit);
    }
}
