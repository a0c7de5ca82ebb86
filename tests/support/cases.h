/* Reference cases: the plain CSV files of tests/data. */
#ifndef TESTS_CASES_H
#define TESTS_CASES_H

#include <dexpeak/dexpeak.h>
#include <stdbool.h>
#include <stdio.h>

enum { CASES_MAX_COLUMNS = 32, CASES_MAX_LINE = 1024 };

struct cases {
    FILE *file;
    int line, column_count;
    char header[CASES_MAX_LINE], row[CASES_MAX_LINE];
    const char *names[CASES_MAX_COLUMNS], *cells[CASES_MAX_COLUMNS];
};

void cases_open(struct cases *cases, const char *name);
/* Steps to the next row, skipping # comments; at the end closes the file and returns false. */
bool cases_next(struct cases *cases);
const char *cases_text(const struct cases *cases, const char *column);
/* NaN for an empty cell. */
double cases_number(const struct cases *cases, const char *column);
dexpeak_pair cases_pair(const struct cases *cases);

#endif
