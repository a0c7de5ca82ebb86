/* Range tables (a row per parameter) and points tables (a column per parameter).
 * doc/tables.md says what is accepted. */
#ifndef READ_TABLE_H
#define READ_TABLE_H

#include "read/cells.h"
#include "read/lines.h"
#include "read/names.h"
#include "read/quantity.h"

enum role { UNNAMED, OTHER, PARAMETER, NAME, MIN, MAX, RANGE, UNIT, ROLE_COUNT };

struct table_column {
    enum role role;
    int term;  /* of a PARAMETER */
    int power; /* of its unit */
    char *title;
    struct heading heading;
};

/* Lines read ahead to find the header and the decimal mark. */
enum { LOOK_AHEAD = 200 };

struct table {
    struct lines lines;
    const struct vocabulary *vocabulary;
    char *ahead[LOOK_AHEAD];
    size_t ahead_count, ahead_next;

    bool is_points;
    char delimiter;
    enum decimal decimal;
    size_t header_line, column_count, text_count;
    struct table_column *columns;

    struct cells cells;          /* the current row */
    double numbers[MAX_COLUMNS]; /* of a plain row's parameters, as typed */
    bool is_plain;
    size_t line;
    struct buffer record;
    bool noted_comment;
};

/* Takes over the lines and reads the header. Close the table whether or not this succeeds. */
bool table_open(struct table *table, struct lines *lines, const struct vocabulary *vocabulary,
                dexpeak_error *error);
void table_close(struct table *table);

/* Reads the next row that holds anything into table->cells, one cell for each column. */
enum outcome table_next(struct table *table, dexpeak_error *error);

/* Whether that cell of the current row is like "3,8" under the heading "range". */
bool may_be_pair(const struct table *table, size_t column);

struct given {
    bool set;
    dexpeak_interval range;
    char *exact[2];   /* the decimal digits of each end; NULL if infinite */
    const char *file; /* NULL for the command line */
    size_t line;
};

void given_clear(struct given *given);

/* given has an entry per term. */
bool table_read_ranges(struct given *given, struct table *table, dexpeak_error *error);

/* The terms that a points table has columns for, a bit each. */
uint64_t table_terms(const struct table *table);
/* Refuses a column that looks like a misspelling of one of these terms. */
bool table_check_spelling(const struct table *table, uint64_t terms, dexpeak_error *error);
/* Reads the current row's parameters into values[term][row]. Terms in ignored are left alone. */
bool table_read_point(double *const values[], size_t row, struct table *table, uint64_t ignored,
                      dexpeak_error *error);

#endif
