/* What the parts of the table reader share. Each format turns its input into a header and rows of
 * cells; what the headings and the cells mean is the same for all. */
#ifndef READ_TABLE_TABLE_H
#define READ_TABLE_TABLE_H

#include "base/array.h"
#include "read/base/names.h"
#include "read/base/npy.h"
#include "read/base/quantity.h"
#include "read/base/source.h"
#include "read/table/cells.h"

#include <dexpeak/table.h>

/* A TERM column holds a term's values. The roles after it are those of a range table. */
enum role { UNNAMED, OTHER, TERM, NAME, MIN, MAX, RANGE, MEAN, SD, UNIT, ROLE_COUNT };

struct table_column {
    enum role role;
    int term;            /* of a TERM */
    int power;           /* of its unit */
    bool in_words;       /* a TERM by a heading such as "Decay"; it passes through as well */
    bool has_unit_below; /* in a row of units */
    char *title;
    struct heading heading;
};

struct rename {
    char *theirs;
    const char *ours;
    bool used;
};

struct table_range {
    bool set;
    dexpeak_interval range;
    char *digits[2];
    size_t line;
};

/* Delimited text: the lines that were read ahead to find the header and the decimal mark. */
enum { LOOK_AHEAD = 200 };
struct delimited {
    char *ahead[LOOK_AHEAD];
    size_t ahead_count, ahead_next;
    char delimiter;
    struct text record; /* a row that goes on over several lines */
    bool noted_comment;
};

struct json_rows {
    struct json_t *first, *row; /* the first row names the columns */
    size_t line;                /* where the source stands */
    bool in_object;             /* the rows are a member of one */
    bool ended;
};

struct dexpeak_table {
    dexpeak_source *source;
    struct vocabulary vocabulary;
    dexpeak_term parameters[DEXPEAK_MAX_TERMS]; /* the vocabulary, unless the caller has one */
    struct rename *renames;
    size_t rename_count;

    /* Reads the next row that holds anything into cells, one for each column. */
    enum outcome (*next_row)(dexpeak_table *table, struct refusal *why);
    struct delimited delimited;
    struct json_rows json;
    struct npy_array npy;

    bool is_points;
    bool of_recording; /* a time, and then sweeps, whose headings may be numbers */
    enum decimal decimal;
    size_t header_line, column_count;
    struct table_column *columns;
    bool holds_fits;       /* it is what `fit` writes, where a row may have no event */
    bool holds_witnesses;  /* it is what `bounds` writes, where a row may have no set */
    uint64_t may_be_empty; /* terms, a bit each */
    bool used_deviations;
    bool has_read_row, noted_average;

    struct cells cells;          /* the current row */
    double numbers[MAX_COLUMNS]; /* if it is plain, the numbers in its TERM cells */
    bool is_plain;
    size_t line;

    struct table_range ranges[DEXPEAK_MAX_TERMS];
    struct text texts;             /* the text cells of the last read */
    struct ARRAY_OF(size_t) lines; /* and the lines of its rows */
};

static inline size_t longest_line(const dexpeak_table *table)
{
    return table->of_recording ? MAX_RECORDING_LINE : MAX_LINE;
}

static inline bool holds_values(const struct table_column *column)
{
    return column->role == TERM || (column->role >= MIN && column->role <= SD);
}

static inline bool passes_through(const struct table_column *column)
{
    return column->role == OTHER || column->in_words;
}

/* As dexpeak_table_open, but the source's #ID is left to the caller. */
bool dexpeak_open_table(dexpeak_table **out, dexpeak_source *source, struct vocabulary vocabulary,
                        const char *const *renames, const char *header, struct refusal *why);

/* The same for a recording, whose only terms are the two names of the time. */
bool dexpeak_open_time_table(dexpeak_table **out, dexpeak_source *source,
                             const char *const *renames, const char *header, struct refusal *why);

/* The formats. Each reads the header, and sets next_row. header is the caller's, or NULL. */
bool dexpeak_delimited_open(dexpeak_table *table, const char *header, struct refusal *why);
bool dexpeak_json_open(dexpeak_table *table, struct refusal *why);
void dexpeak_json_close(dexpeak_table *table);
bool dexpeak_npy_table_open(dexpeak_table *table, const char *header, struct refusal *why);

/* For delimited text: the next row, and the cells of a line read ahead, if it holds a row. */
enum outcome dexpeak_delimited_next(dexpeak_table *table, struct refusal *why);
bool dexpeak_split_ahead(dexpeak_table *table, size_t index);

/* header.c: finds the header among the lines read ahead, and from it the delimiter. */
bool dexpeak_find_header(dexpeak_table *table, const char *header, struct refusal *why);

/* unit_row.c: if a row of units follows the header, gives them to the columns and skips it. */
void dexpeak_read_unit_row(dexpeak_table *table);

/* spreads.c: MEAN or SD if that is what the heading says, and else OTHER. */
enum role dexpeak_spread_role(const struct heading *heading);
/* Gives those roles to a range table's columns, if they are to be used. */
bool dexpeak_settle_spreads(dexpeak_table *table, struct refusal *why);

/* columns.c */
bool dexpeak_take_renames(dexpeak_table *table, const char *const *renames, struct refusal *why);
/* Why a text could not be split, or true if it was. */
bool dexpeak_check_split(enum split split, size_t line, struct refusal *why);
/* What a heading, or the name in a row, stands for. The title is left NULL. */
struct table_column dexpeak_classify(const dexpeak_table *table, const char *title);
/* Records that a rename has met this title, and refuses one that leaves its unit in doubt. */
bool dexpeak_use_rename(const char **ours, dexpeak_table *table, const char *title,
                        struct refusal *why);
/* Whether a cell holds numbers and their units only. "10-90% rise" is a heading. */
bool dexpeak_is_data(const char *cell);
/* How many of the current cells are headings that make a table of that kind; 0 if it is neither. */
size_t dexpeak_score_header(bool *is_points, const dexpeak_table *table);
/* Makes the columns of the current cells. */
bool dexpeak_take_header(dexpeak_table *table, struct refusal *why);
/* Says which headings would be understood, and returns false. */
bool dexpeak_refuse_header(const dexpeak_table *table, const char *found, size_t line,
                           struct refusal *why);

/* ranges.c */
struct range_cell {
    const char *text, *heading_unit; /* text is NULL if there is no such cell */
};
struct range_cells {
    struct range_cell min, max, range, mean, sd;
    const char *unit, *name_unit; /* in a cell of its own, and beside the name; or NULL */
    bool has_descriptions;        /* the current row's other cells may state a unit */
};
bool dexpeak_take_range(dexpeak_table *table, int term, const struct range_cells *cells,
                        struct refusal *why);
bool dexpeak_read_range_rows(dexpeak_table *table, struct refusal *why);
/* Whether that cell of the current row is like "3,8" under the heading "range". */
bool dexpeak_may_be_pair(const dexpeak_table *table, size_t column);

/* transposed.c: if delimited text has a column per term, but is a range table, reads it as one. */
bool dexpeak_read_if_transposed(dexpeak_table *table, struct refusal *why);

/* points.c: reads the next set into columns[term][row], or the only one as ranges. */
enum outcome dexpeak_read_set(double *const columns[], size_t row, dexpeak_table *table,
                              struct refusal *why);
bool dexpeak_take_only_row(dexpeak_table *table, struct refusal *why);

/* summary_rows.c: whether the current row is a spreadsheet's total or the like, which it notes. */
bool dexpeak_skips_summary(dexpeak_table *table);

/* spelling.c: refuses a heading or a row's name that is probably a misspelling of one of these
 * terms, a bit each. */
bool dexpeak_check_name(const dexpeak_table *table, const char *title, uint64_t terms, size_t line,
                        struct refusal *why);
bool dexpeak_check_headings(const dexpeak_table *table, uint64_t terms, struct refusal *why);

#endif
