/* Opens a command's files, reads its values, and words the library's options as flags. */
#include "base/input.h"

#include "base/buffer.h"
#include "base/examples.h"
#include "base/help.h"
#include "base/number.h"

#include <math.h>
#include <stdlib.h>

const struct flag column_flags[] = {
    {"--column", "THEIRS=OURS", "rename a column of the table; repeatable"},
    {"--columns", "A,B,...", "name the columns of a table that has no header"},
    {0}};

void word_as_flag(char *text, size_t size, const char *option, const char *value)
{
    if (strcmp(option, "task") == 0) {
        snprintf(text, size, "dexpeak %s", value);
        return;
    }

    const char *quote = value && strpbrk(value, " ()<>'\"*;&|$") ? "'" : "";
    snprintf(text, size, "--%s%s%s%s%s", option, value ? " " : "", quote, value ? value : "",
             quote);
    for (char *letter = text; *letter && *letter != ' '; letter++)
        *letter = (char)(*letter == '_' ? '-' : *letter);
}

static void show_note(const char *text, void *context)
{
    (void)context;
    note("%s", text);
}

dexpeak_source *open_source(const char *location)
{
    dexpeak_source *source;
    dexpeak_error error;
    dexpeak_status status = dexpeak_source_open(&source, location, show_note, NULL, &error);
    if (status == DEXPEAK_UNREADABLE && example_named(location))
        fail("%s: %s; the example of that name is %s", location, error.message,
             example_named(location));
    if (status)
        fail_with(location, &error);
    dexpeak_source_wording(source, word_as_flag);
    return source;
}

/* A comma ends a rename only after its "=", since their heading may hold one. */
size_t rename_length(const char *text)
{
    size_t length = strcspn(text, "=");
    return length + strcspn(text + length, ",");
}

struct headings headings_of(const struct arguments *arguments)
{
    struct buffer list = {0};
    for (size_t k = 0; k < arguments->flag_count; k++) {
        const char *text = arguments->flags[k].value;
        while (*text && strcmp(arguments->flags[k].name, "--column") == 0) {
            size_t length = rename_length(text);
            char *rename = allocated(strndup(text, length));
            buffer_add(&list, (const void *)&rename, sizeof rename);
            text += length + (text[length] == ',');
        }
    }
    buffer_add(&list, (const void *)&(char *){NULL}, sizeof(char *));
    return (struct headings){(const char *const *)list.bytes, flag_text(arguments, "--columns")};
}

void headings_free(struct headings *headings)
{
    for (const char *const *rename = headings->renames; *rename; rename++)
        free((char *)*rename);
    free((void *)headings->renames);
}

void read_assignments(dexpeak_interval *out, const dexpeak_term *terms, size_t count,
                      const struct arguments *arguments)
{
    for (size_t k = 0; k < count; k++)
        out[k] = (dexpeak_interval){NAN, NAN};

    for (size_t k = 0; k < arguments->assignment_count; k++) {
        struct setting setting = arguments->assignments[k];
        size_t index;
        dexpeak_error error;
        if (dexpeak_term_find(&index, setting.name, terms, count, &error))
            fail_with(NULL, &error);
        if (!isnan(out[index].lo))
            fail("%s is repeated on the command line", terms[index].name);
        if (dexpeak_term_read_range(&out[index], NULL, &terms[index], setting.value, &error))
            fail_with(NULL, &error);
    }
}

double single_value(dexpeak_interval range, const dexpeak_term *term)
{
    if (range.lo < range.hi)
        fail("%s is the range %s..%s, where a single value was expected", term->name,
             spell(range.lo).text, spell(range.hi).text);
    return range.lo;
}

void print_term_help(const char *title, const dexpeak_term *terms, size_t count)
{
    printf("\n%s:\n", title);
    for (size_t k = 0; k < count; k++)
        print_help_entry(terms[k].name, terms[k].meaning, terms[k].unit);
}
