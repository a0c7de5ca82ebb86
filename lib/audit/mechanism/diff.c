/* Writes edits as a unified diff, keeping the file's own bytes and line endings. */
#include "audit/mechanism/inspect.h"

enum { CONTEXT = 3 };

/* Whole lines of the old text, and the edits within them. */
struct stretch {
    int start, end;
    const struct edit *first, *last; /* last is one past */
};

static int line_start(const char *text, int offset)
{
    while (offset > 0 && text[offset - 1] != '\n')
        offset--;
    return offset;
}

static int line_end(const char *text, int offset)
{
    offset += (int)strcspn(text + offset, "\n");
    return offset + (text[offset] == '\n');
}

static int lines_between(const char *text, int start, int end)
{
    int count = 0;
    for (; start < end; start = line_end(text, start))
        count++;
    return count;
}

/* Returns how many there were. */
static int add_lines(struct text *out, char mark, const char *text, int start, int end)
{
    int count = 0;
    for (; start < end; count++) {
        int next = line_end(text, start);
        dexpeak_text_append(out, &mark, 1);
        dexpeak_text_append(out, text + start, (size_t)(next - start));
        if (text[next - 1] != '\n')
            dexpeak_text_add(out, "\n\\ No newline at end of file\n");
        start = next;
    }
    return count;
}

static struct stretch stretch_from(const char *text, const struct edit *first,
                                   const struct edit *end)
{
    struct stretch s = {line_start(text, first->start), line_end(text, first->end), first,
                        first + 1};
    for (; s.last < end && line_start(text, s.last->start) < s.end; s.last++)
        s.end = line_end(text, s.last->end);
    return s;
}

/* Returns how many lines longer it makes the text. */
static int add_change(struct text *out, const char *text, struct stretch s)
{
    struct text changed = {0};
    bool has_returns = strstr(text, "\r\n") != NULL;
    int done = s.start;
    for (const struct edit *edit = s.first; edit < s.last; edit++) {
        dexpeak_text_append(&changed, text + done, (size_t)(edit->start - done));
        for (const char *letter = edit->text.bytes; *letter; letter++) {
            if (*letter == '\n' && has_returns &&
                (letter == edit->text.bytes || letter[-1] != '\r'))
                dexpeak_text_append(&changed, "\r", 1);
            dexpeak_text_append(&changed, letter, 1);
        }
        done = edit->end;
    }
    dexpeak_text_append(&changed, text + done, (size_t)(s.end - done));
    out->failed |= changed.failed;
    if (changed.failed) {
        free(changed.bytes);
        return 0;
    }

    /* Lines that are put before one leave that one as it is. */
    int kept = (int)changed.size - (s.end - s.start), growth;
    if (kept > 0 && changed.bytes[kept - 1] == '\n' &&
        memcmp(changed.bytes + kept, text + s.start, (size_t)(s.end - s.start)) == 0) {
        growth = add_lines(out, '+', changed.bytes, 0, kept);
        add_lines(out, ' ', text, s.start, s.end);
    } else {
        growth = -add_lines(out, '-', text, s.start, s.end);
        growth += add_lines(out, '+', changed.bytes, 0, (int)changed.size);
    }

    free(changed.bytes);
    return growth;
}

/* Returns the first edit that it leaves for the next hunk. */
static const struct edit *add_hunk(struct text *out, int *growth, const char *text,
                                   const struct edit *edit, const struct edit *end)
{
    struct text body = {0};
    int start = line_start(text, edit->start), earlier_growth = *growth;
    for (int k = 0; k < CONTEXT && start > 0; k++)
        start = line_start(text, start - 1);

    int done = start;
    while (edit < end && lines_between(text, done, line_start(text, edit->start)) <= 2 * CONTEXT) {
        struct stretch s = stretch_from(text, edit, end);
        add_lines(&body, ' ', text, done, s.start);
        *growth += add_change(&body, text, s);
        done = s.end;
        edit = s.last;
    }

    int last = done;
    for (int k = 0; k < CONTEXT; k++)
        last = line_end(text, last);
    add_lines(&body, ' ', text, done, last);

    int line = 1 + lines_between(text, 0, start), count = lines_between(text, start, last);
    dexpeak_text_add(out, "@@ -%d,%d +%d,%d @@\n", line, count, line + earlier_growth,
                     count + *growth - earlier_growth);
    dexpeak_text_append(out, body.bytes, body.size);
    out->failed |= body.failed;
    free(body.bytes);
    return edit;
}

static int by_start(const void *first, const void *second)
{
    const struct edit *a = first, *b = second;
    return a->start != b->start ? a->start - b->start : a->end - b->end;
}

static bool needs_escape(unsigned char letter)
{
    return letter < ' ' || letter == 127 || letter == '"' || letter == '\\';
}

/* A tab shows patch where a name with spaces ends. Any odder name is quoted as in C. */
static void add_heading(struct text *out, const char *mark, const char *path)
{
    bool is_odd = *path == ' ' || (*path && path[strlen(path) - 1] == ' ');
    for (const char *letter = path; *letter; letter++)
        is_odd |= needs_escape((unsigned char)*letter);
    if (!is_odd) {
        dexpeak_text_add(out, "%s %s%s\n", mark, path, strchr(path, ' ') ? "\t" : "");
        return;
    }

    dexpeak_text_add(out, "%s \"", mark);
    for (; *path; path++)
        if (needs_escape((unsigned char)*path))
            dexpeak_text_add(out, "\\%03o", (unsigned)*path);
        else
            dexpeak_text_append(out, path, 1);
    dexpeak_text_add(out, "\"\n");
}

void dexpeak_write_diff(struct text *out, const char *path, const char *text, struct edit *edits,
                        size_t count)
{
    add_heading(out, "---", path);
    add_heading(out, "+++", path);
    qsort(edits, count, sizeof *edits, by_start);

    int growth = 0;
    for (const struct edit *edit = edits; edit < edits + count;)
        edit = add_hunk(out, &growth, text, edit, edits + count);
}
