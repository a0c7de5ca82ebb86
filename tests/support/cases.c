#include "support/cases.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static int read_cells(const char **cells, char *line, struct cases *cases)
{
    do {
        if (!fgets(line, CASES_MAX_LINE, cases->file))
            return 0;
        cases->line++;
    } while (line[0] == '#');
    line[strcspn(line, "\r\n")] = '\0';
    int count = 0;
    while (line && count < CASES_MAX_COLUMNS) {
        cells[count++] = line;
        line = strchr(line, ',');
        if (line)
            *line++ = '\0';
    }
    return count;
}

void cases_open(struct cases *cases, const char *name)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/tests/data/%s", SOURCE_DIR, name);
    *cases = (struct cases){.file = fopen(path, "r")};
    cr_assert_not_null(cases->file, "cannot open %s", path);
    cases->column_count = read_cells(cases->names, cases->header, cases);
}

bool cases_next(struct cases *cases)
{
    int count = read_cells(cases->cells, cases->row, cases);
    if (count == 0)
        fclose(cases->file);
    else
        cr_assert_eq(count, cases->column_count, "line %d", cases->line);
    return count > 0;
}

const char *cases_text(const struct cases *cases, const char *column)
{
    for (int k = 0; k < cases->column_count; k++)
        if (strcmp(cases->names[k], column) == 0)
            return cases->cells[k];
    cr_assert_fail("no column %s", column);
    return "";
}

double cases_number(const struct cases *cases, const char *column)
{
    const char *text = cases_text(cases, column);
    return *text ? strtod(text, NULL) : NAN;
}

dexpeak_pair cases_pair(const struct cases *cases)
{
    return (dexpeak_pair){{cases_number(cases, "g_e"), cases_number(cases, "tau_er"),
                           cases_number(cases, "tau_ed"), cases_number(cases, "delta_e")},
                          {cases_number(cases, "g_i"), cases_number(cases, "tau_ir"),
                           cases_number(cases, "tau_id"), cases_number(cases, "delta_i")}};
}
