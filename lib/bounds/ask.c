/* Makes a search from a table and its questions, which decide the goals that it pursues. */
#include "bounds/kinds.h"

#include "base/error.h"
#include "base/spelling.h"
#include "bounds/search.h"

#define BOTH_ENDS(goal) (BIT(goal) | BIT((goal) + 1))
#define EXTREME_GOALS (BIT(EXTREME_COUNT) - 1)
#define KIND_GOALS (BIT(MIN_T_CROSS) - BIT(EXTREME_COUNT))
#define CROSSING_GOALS (BOTH_ENDS(MIN_T_CROSS) | BIT(NO_CROSSING))

int dexpeak_goal_of(int quantity)
{
    switch (quantity) {
    case PEAK:
        return DEXPEAK_MIN_PEAK;
    case TROUGH:
        return DEXPEAK_MIN_TROUGH;
    case T_PEAK:
        return DEXPEAK_MIN_T_PEAK;
    case T_CROSS:
        return MIN_T_CROSS;
    default:
        return MIN_RESULT;
    }
}

bool dexpeak_bounds_need_membrane(const char *result, const char *where)
{
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        const char *name = dexpeak_quantity_column(q).name;
        if (OF_MEMBRANE & BIT(q) && ((result && strcmp(result, name) == 0) ||
                                     (where && dexpeak_condition_mentions(where, name))))
            return true;
    }
    return false;
}

static dexpeak_status ask_result(dexpeak_bounds *b, const char *name, dexpeak_error *error)
{
    char names[200] = "";
    const char *nearest = NULL;
    for (int q = THETA_E; q < QUANTITY_COUNT; q++) {
        const char *own = dexpeak_quantity_column(q).name;
        if (q == TROUGH_KIND)
            continue;
        b->result = strcmp(name, own) == 0 ? q : b->result;
        nearest = dexpeak_nearer_name(name, nearest, own);
        snprintf(names + strlen(names), sizeof names - strlen(names), " %s", own);
    }
    if (b->result == NO_QUANTITY)
        return FAIL(error, DEXPEAK_INVALID, "there are no bounds on '%s'%s There are on%s", name,
                    dexpeak_did_you_mean(nearest, ".").text, names);

    /* The least peak decides the kind none. */
    if (b->result == PEAK_KIND)
        b->required = KIND_GOALS | BIT(DEXPEAK_MIN_PEAK);
    else
        b->required = b->result == T_CROSS ? CROSSING_GOALS : BOTH_ENDS(dexpeak_goal_of(b->result));
    return DEXPEAK_OK;
}

/* The searches for extremes close in faster than ranges do, and may settle a condition alone. */
static dexpeak_status ask_where(dexpeak_bounds *b, const char *text, dexpeak_error *error)
{
    dexpeak_error cause;
    dexpeak_status status = dexpeak_verdict_new(&b->verdict, text, &cause);
    if (status)
        return FAIL(error, status, "in the condition: %s", cause.message);

    b->required |= BIT(MEETS) | BIT(FAILS);
    for (int q = THETA_E; q < QUANTITY_COUNT; q++)
        if (b->verdict->uses & BIT(q) && dexpeak_goal_of(q) < GOAL_COUNT)
            b->helpers |= BOTH_ENDS(dexpeak_goal_of(q));
    return DEXPEAK_OK;
}

/* A search without goals. */
static dexpeak_status prepare(dexpeak_bounds **out, const dexpeak_ranges *ranges, double tolerance,
                              dexpeak_error *error)
{
    *out = NULL;
    if (!(tolerance > 0 && tolerance < 1))
        return FAIL(error, DEXPEAK_INVALID, "the tolerance is %.15g, but must be between 0 and 1",
                    tolerance);

    if (ranges->given & BIT(DEXPEAK_PULSES) &&
        dexpeak_refuse_trains(ranges->row[DEXPEAK_PULSES].hi, "bounds", error))
        return DEXPEAK_INVALID;

    dexpeak_bounds *b = calloc(1, sizeof *b);
    if (!b || pthread_mutex_init(&b->lock, NULL) != 0) {
        free(b);
        return FAIL_NO_MEMORY(error);
    }
    *out = b;
    b->tolerance = tolerance;
    b->result = NO_QUANTITY;

    dexpeak_ball_enter();
    dexpeak_status status = dexpeak_space_new(&b->space, ranges, error);
    if (!status)
        dexpeak_table_init(&b->table, ranges);
    return status;
}

/* Starts a search that has come this far, or else frees it. */
static dexpeak_status start(dexpeak_bounds **out, dexpeak_status status, dexpeak_error *error)
{
    if (!status && !dexpeak_start_search(*out))
        status = FAIL_NO_MEMORY(error);
    if (status) {
        dexpeak_bounds_free(*out);
        *out = NULL;
    }
    return status;
}

dexpeak_status dexpeak_bounds_new(dexpeak_bounds **out, const dexpeak_ranges *ranges,
                                  double tolerance, dexpeak_error *error)
{
    dexpeak_status status = prepare(out, ranges, tolerance, error);
    if (!status)
        (*out)->required = EXTREME_GOALS | KIND_GOALS;
    return start(out, status, error);
}

/* The sign of the least peak is enough. */
dexpeak_status dexpeak_bounds_of_kinds(dexpeak_bounds **out, const dexpeak_ranges *ranges,
                                       dexpeak_error *error)
{
    return dexpeak_bounds_ask(out, ranges, 0.99, "peak_kind", NULL, error);
}

dexpeak_status dexpeak_bounds_ask(dexpeak_bounds **out, const dexpeak_ranges *ranges,
                                  double tolerance, const char *result, const char *where,
                                  dexpeak_error *error)
{
    dexpeak_status status = prepare(out, ranges, tolerance, error);
    dexpeak_bounds *b = *out;
    if (!status && result)
        status = ask_result(b, result, error);
    if (!status && where)
        status = ask_where(b, where, error);
    if (!status && dexpeak_bounds_need_membrane(result, where))
        status = dexpeak_table_add_membrane(&b->table, ranges, error);

    if (!status && !result && !where) {
        b->required = EXTREME_GOALS | KIND_GOALS;
        b->extra = CROSSING_GOALS;
    }
    return start(out, status, error);
}

void dexpeak_bounds_free(dexpeak_bounds *b)
{
    if (!b)
        return;
    for (int goal = 0; goal < ALL_GOALS; goal++)
        free(b->goals[goal].heap);
    dexpeak_verdict_free(b->verdict);
    dexpeak_space_free(b->space);
    pthread_mutex_destroy(&b->lock);
    free(b);
}
