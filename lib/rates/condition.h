/* A condition on the columns of a row, such as `t_cross < 2 and peak_kind == onset`.
 *
 * It is the expression language, with chained comparisons, min and max. A bare number is in the
 * unit of the column. Every comparison with a missing value is false, even !=, so `not t_cross < 2`
 * holds without a crossing and `t_cross >= 2` does not; `missing(t_cross)` asks for one. A column
 * of labels or strings is compared with == or != to a word or to quoted text. */
#ifndef RATES_CONDITION_H
#define RATES_CONDITION_H

#include "expr/program.h"

#include <dexpeak/columns.h>

enum { MAX_CONDITION_INPUTS = 64 };

/* A symbol of the tree, and where its values come from. A label is its number. */
struct condition_input {
    expr symbol;
    char *name; /* the symbol's */
    size_t column;
    dexpeak_column_type type;
    const char *text; /* of strings: the input is whether they equal this; or NULL for numbers */
};

/* It does not change once it is made, so any number of threads may use it. */
typedef struct dexpeak_condition {
    struct tree tree;
    expr root; /* 0 or 1; and, or and not are min, max and 1 - x; missing(x) is 1 - (x == x) */
    struct condition_input inputs[MAX_CONDITION_INPUTS];
    int input_count;
    struct program program;
} dexpeak_condition;

/* Of two columns with one name, the first counts. Nothing of the arguments is kept. An error's
 * column is the place in the text. */
dexpeak_status dexpeak_condition_new(dexpeak_condition **out, const char *text,
                                     const dexpeak_column *columns, size_t count,
                                     dexpeak_error *error);
void dexpeak_condition_free(dexpeak_condition *condition);

/* Whether the text holds this name outside quotes. It need not be a valid condition. */
bool dexpeak_condition_mentions(const char *text, const char *name);
bool dexpeak_condition_uses(const dexpeak_condition *condition, size_t column);

/* Sets met[k] to 1 or 0 for each of n rows. The arrays are in the order of the columns, and those
 * that it does not use may be NULL. False without memory. */
bool dexpeak_condition_test(uint8_t *met, const dexpeak_condition *condition, void *const columns[],
                            size_t n);

/* For dexpeak_condition_new: makes the program from the tree. False without memory. */
bool dexpeak_condition_compile(dexpeak_condition *condition);

#endif
