#include "read/inputs.h"

#include "base/number.h"
#include "write/output.h"

#include <inttypes.h>
#include <stdlib.h>

void open_input(struct lines *lines, const char *path)
{
    dexpeak_error error;
    if (!lines_open(lines, path, &error))
        fail_with(path, &error);
    outputs_protect(path);
}

void inputs_read_table(struct inputs *inputs, struct lines *lines)
{
    dexpeak_error error;
    struct table *table = allocate(1, sizeof *table);
    inputs->file = lines->name;
    if (!table_open(table, lines, &inputs->vocabulary, &error) ||
        (!table->is_points && !table_read_ranges(inputs->given, table, &error)))
        fail_with(inputs->file, &error);
    if (table->is_points) {
        inputs->points = table;
    } else {
        table_close(table);
        free(table);
    }
}

void inputs_assign(struct inputs *inputs, const struct arguments *arguments)
{
    uint64_t assigned = 0;
    for (size_t k = 0; k < arguments->assignment_count; k++) {
        struct setting setting = arguments->assignments[k];
        struct heading heading = read_heading(setting.name);
        /* The paper's letters are taken here only: in a table they could be any column. */
        if (strcmp(setting.name, "m") == 0 || strcmp(setting.name, "k") == 0)
            snprintf(heading.name, sizeof heading.name, "delay_%s", setting.name);
        int index = find_term(&inputs->vocabulary, &heading);
        if (index == NO_TERM || *heading.unit)
            fail("'%s' is not a parameter%s", setting.name,
                 nearest_term(&inputs->vocabulary, heading.name).text);
        const struct term *term = &inputs->vocabulary.terms[index];
        if (assigned >> index & 1)
            fail("%s is repeated on the command line", term->name);
        assigned |= UINT64_C(1) << index;
        struct given *given = &inputs->given[index];
        given_clear(given);
        given->set = true;
        dexpeak_error error;
        if (!read_range(&given->range, given->exact, setting.value,
                        &(struct reading){term->name, term->unit, 0, DECIMAL_POINT}, &error))
            fail_with(NULL, &error);
    }
}

void inputs_read(struct inputs *inputs, const struct arguments *arguments)
{
    const char *path = flag_text(arguments, "--params");
    if (path) {
        struct lines lines;
        open_input(&lines, path);
        inputs_read_table(inputs, &lines);
    }
    inputs_assign(inputs, arguments);
}

void inputs_free(struct inputs *inputs)
{
    for (size_t k = 0; k < MAX_TERMS; k++)
        given_clear(&inputs->given[k]);
    if (inputs->points)
        table_close(inputs->points);
    free(inputs->points);
}

uint64_t inputs_given(const struct inputs *inputs)
{
    uint64_t given = 0;
    for (size_t k = 0; k < MAX_TERMS; k++)
        given |= (uint64_t)inputs->given[k].set << k;
    return given;
}

void inputs_set(struct inputs *inputs, int term, double value)
{
    given_clear(&inputs->given[term]);
    inputs->given[term] = (struct given){.set = true, .range = {value, value}};
    for (int end = 0; end < 2; end++)
        inputs->given[term].exact[end] = copy_text(spell(value).text);
}

double inputs_value(const struct inputs *inputs, int term, double otherwise)
{
    const struct given *given = &inputs->given[term];
    if (!given->set)
        return otherwise;
    if (given->range.lo == given->range.hi)
        return given->range.lo;
    dexpeak_error error;
    describe(&error, 0, "%s is the range %s..%s, where a single value was expected%s",
             inputs->vocabulary.terms[term].name, spell(given->range.lo).text,
             spell(given->range.hi).text, inputs->points ? " beside a points table" : "");
    inputs_fail(inputs, term, &error);
}

void inputs_fail(const struct inputs *inputs, int term, dexpeak_error *error)
{
    error->line = inputs->given[term].line;
    fail_with(inputs->given[term].file, error);
}

void inputs_bad_row(const struct inputs *inputs, const struct arguments *arguments,
                    enum outcome outcome, const dexpeak_error *error)
{
    if (outcome == BROKEN || !flag_text(arguments, "--skip-bad"))
        fail_with(inputs->file, error);
    report_error(inputs->file, error);
}

bool note_bad_rows(uint64_t count)
{
    if (count > 0)
        note("%" PRIu64 " bad row%s skipped", count, count == 1 ? " was" : "s were");
    return count > 0;
}

void inputs_fail_empty(const struct inputs *inputs)
{
    fail("%s:%zu: found a header, but no rows below it", inputs->file, inputs->points->header_line);
}
