/* Tests rows against a condition. It runs as a program whose calls fetch the columns. */
#include "rates/condition.h"

#include <math.h>
#include <string.h>

enum { ROWS_AT_ONCE = 8 * PROGRAM_BLOCK };

/* The call after those of the inputs turns a comparison's NaN into false. */
static expr as_calls(struct tree *tree, expr original, expr rebuilt, void *context)
{
    const dexpeak_condition *condition = context;
    for (int k = 0; k < condition->input_count; k++)
        if (original == condition->inputs[k].symbol)
            return dexpeak_expr_intern(tree, OP_CALL, (expr[]){NO_EXPR, NO_EXPR, NO_EXPR}, k);

    enum op op = NODE(original).op;
    if (op != OP_LESS && op != OP_AT_MOST && op != OP_EQUAL)
        return rebuilt;
    return dexpeak_expr_intern(tree, OP_CALL, (expr[]){rebuilt, NO_EXPR, NO_EXPR},
                               condition->input_count);
}

bool dexpeak_condition_compile(dexpeak_condition *condition)
{
    struct tree *tree = &condition->tree;
    expr root = dexpeak_tree_map(tree, condition->root, as_calls, condition, false);
    return !tree->status && dexpeak_program_init(&condition->program, tree, &root, 1, NULL);
}

/* A program makes each of its calls once a block, so each cursor moves through the rows in step. */
struct cursor {
    const struct condition_input *input;
    const void *values;
    size_t row;
};

static double from_string(const char *cell, const char *wanted)
{
    cell = cell ? cell : "";
    if (wanted)
        return strcmp(cell, wanted) == 0;
    double x = NAN;
    const char *end = cell + strlen(cell);
    return dexpeak_number_read(&x, cell + (*cell == '+'), end) == end ? x : NAN;
}

static void fetch(double *out, const double *const arguments[], size_t n, void *data)
{
    (void)arguments;
    struct cursor *cursor = data;
    dexpeak_column_type type = cursor->input->type;
    if (type == DEXPEAK_NUMBERS || type == DEXPEAK_BOUNDS) {
        memcpy(out, (const double *)cursor->values + cursor->row, n * sizeof *out);
    } else if (type == DEXPEAK_STRINGS) {
        const char *const *cells = (const char *const *)cursor->values + cursor->row;
        for (size_t k = 0; k < n; k++)
            out[k] = from_string(cells[k], cursor->input->text);
    } else {
        const uint8_t *bytes = (const uint8_t *)cursor->values + cursor->row;
        for (size_t k = 0; k < n; k++)
            out[k] = bytes[k];
    }
    cursor->row += n;
}

static void false_if_missing(double *out, const double *const arguments[], size_t n, void *data)
{
    (void)data;
    const double *truth = arguments[0];
    for (size_t k = 0; k < n; k++)
        out[k] = truth[k] > 0 ? truth[k] : 0;
}

bool dexpeak_condition_test(uint8_t *met, const dexpeak_condition *condition, void *const columns[],
                            size_t n)
{
    struct cursor cursors[MAX_CONDITION_INPUTS];
    struct callback callbacks[MAX_CONDITION_INPUTS + 1];
    for (int k = 0; k < condition->input_count; k++) {
        const struct condition_input *input = &condition->inputs[k];
        cursors[k] = (struct cursor){input, columns[input->column], 0};
        callbacks[k] = (struct callback){fetch, &cursors[k]};
    }
    callbacks[condition->input_count] = (struct callback){false_if_missing, NULL};
    struct program program = condition->program;
    program.callbacks = callbacks;

    static const double no_variable[ROWS_AT_ONCE];
    program_kernel *run = VARIANT_OF(dexpeak_program_kernel, dexpeak_variant_chosen());
    for (size_t done = 0; done < n; done += ROWS_AT_ONCE) {
        double truth[ROWS_AT_ONCE];
        size_t count = n - done < ROWS_AT_ONCE ? n - done : ROWS_AT_ONCE, first_odd;
        if (!run((double *[]){truth}, &first_odd, &program, no_variable, count, 0, 0))
            return false;
        for (size_t k = 0; k < count; k++)
            met[done + k] = truth[k] > 0;
    }
    return true;
}
