/* The answer as JSON, for the command and the Python package. */
#include "bounds/search.h"

#include "base/decimal.h"
#include "base/error.h"

#include <jansson.h>

/* Jansson frees a value that it cannot add, so a report only needs to remember that it failed. */
struct report {
    const dexpeak_bounds *bounds;
    json_t *root;
    bool failed;
};

static const char *const holdings[] = {"undecided", "always", "never", "sometimes"};

static json_t *put(struct report *r, json_t *object, const char *key, json_t *value)
{
    bool failed = json_object_set_new_nocheck(object, key, value) != 0;
    r->failed |= failed;
    return failed ? NULL : value;
}

static json_t *number(double x)
{
    return isfinite(x) ? json_real(x) : json_null();
}

static double shortened(double bound, int way, int digits)
{
    if (digits > 15 || bound == 0 || !isfinite(bound))
        return printable_bound(bound, way);

    int power = (int)floor(log10(fabs(bound))) + 1 - digits;
    fmpq_t x, unit;
    fmpq_init(x);
    fmpq_init(unit);
    dexpeak_rational_from_double(x, bound);
    fmpq_set_si(unit, 10, 1);
    fmpq_pow_si(unit, unit, power);
    fmpq_div(x, x, unit);
    (way == UP ? fmpz_cdiv_q : fmpz_fdiv_q)(fmpq_numref(unit), fmpq_numref(x), fmpq_denref(x));

    char text[64];
    int length = snprintf(text, sizeof text, "%.0fe%d", fmpz_get_d(fmpq_numref(unit)), power);
    fmpq_clear(x);
    fmpq_clear(unit);
    return dexpeak_number_read(&bound, text, text + length) ? bound : printable_bound(bound, way);
}

/* Digits beyond a tenth of the tolerance say nothing about an outer end, so it is rounded there. */
static int digits_for(const dexpeak_bounds *b)
{
    return dexpeak_space_dimension(b->space) ? (int)fmin(17, 2 - floor(log10(b->tolerance) + 1e-9))
                                             : 17;
}

static void put_witness(struct report *r, json_t *object, const char *key, int goal)
{
    double x[DEXPEAK_PARAMETER_COUNT];
    dexpeak_witness_values(x, r->bounds, goal);
    json_t *set = put(r, object, key, isnan(x[0]) ? json_null() : json_object());
    for (dexpeak_parameter p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        if (!isnan(x[p]))
            put(r, set, dexpeak_parameter_name(p), number(x[p]));
}

/* The rows as given, and as the other rows narrow them. */
static void put_ranges(struct report *r)
{
    json_t *ranges = put(r, r->root, "ranges", json_object());
    for (dexpeak_parameter p = 0; p < DEXPEAK_PARAMETER_COUNT; p++) {
        dexpeak_interval given, feasible = dexpeak_space_range(r->bounds->space, p);
        if (!dexpeak_ranges_get(&given, &r->bounds->space->table, p))
            continue;
        json_t *row = put(r, ranges, dexpeak_parameter_name(p), json_object());
        put(r, row, "min", number(given.lo));
        put(r, row, "max", number(given.hi));
        put(r, row, "feasible_min", number(feasible.lo));
        put(r, row, "feasible_max", number(feasible.hi));
    }
}

static void put_result(struct report *r, int quantity)
{
    const dexpeak_bounds *b = r->bounds;
    json_t *result = put(r, r->root, dexpeak_quantity_column(quantity).name, json_object());
    for (int is_max = 0; is_max < 2; is_max++) {
        int goal = dexpeak_goal_of(quantity) + is_max;
        dexpeak_interval x;
        bool settled = dexpeak_goal_extreme(&x, b, goal);
        json_t *extreme = put(r, result, is_max ? "max" : "min", json_object());
        put(r, extreme, "lo", number(shortened(x.lo, DOWN, is_max ? 17 : digits_for(b))));
        put(r, extreme, "hi", number(shortened(x.hi, UP, is_max ? digits_for(b) : 17)));
        put_witness(r, extreme, "at", goal);
        put(r, extreme, "settled", json_boolean(settled));
    }
    if (quantity != T_CROSS)
        return;

    dexpeak_holding crosses = dexpeak_holding_of(dexpeak_goal_occurrence(&b->goals[MIN_T_CROSS]),
                                                 dexpeak_goal_occurrence(&b->goals[NO_CROSSING]));
    put(r, result, "crosses", json_string(holdings[crosses]));
    put_witness(r, result, "without", NO_CROSSING);
}

static void put_kinds(struct report *r)
{
    static const char *const words[] = {"undecided", "occurs", "impossible"};
    json_t *kinds = put(r, r->root, "peak_kinds", json_object());
    json_t *examples = put(r, r->root, "examples", json_object());
    for (dexpeak_kind kind = DEXPEAK_NONE; kind <= DEXPEAK_EDGE; kind++) {
        const char *name = dexpeak_kind_name(kind);
        put(r, kinds, name, json_string(words[dexpeak_kind_occurrence(r->bounds, kind)]));
        put_witness(r, examples, name, EXTREME_COUNT + (int)kind);
    }
}

static void put_condition(struct report *r)
{
    json_t *where = put(r, r->root, "where", json_object());
    put(r, where, "condition", json_string(r->bounds->verdict->text));
    put(r, where, "holds", json_string(holdings[dexpeak_condition_holding(r->bounds)]));
    put_witness(r, where, "meets", MEETS);
    put_witness(r, where, "fails", FAILS);
}

static void put_all(struct report *r)
{
    static const int results[] = {PEAK,    TROUGH,  T_PEAK,   T_TROUGH,  T_CROSS,
                                  THETA_E, THETA_I, PSP_PEAK, PSP_TROUGH};
    const dexpeak_bounds *b = r->bounds;
    put(r, r->root, "version", json_string(dexpeak_version()));
    put_ranges(r);
    put(r, r->root, "tol", number(b->tolerance));
    put(r, r->root, "complete", json_boolean(dexpeak_open_questions(b) == 0));
    for (size_t k = 0; k < sizeof results / sizeof *results; k++)
        if (dexpeak_speaks_of(b, results[k]))
            put_result(r, results[k]);
    if (dexpeak_speaks_of(b, PEAK_KIND))
        put_kinds(r);
    if (b->verdict)
        put_condition(r);
}

dexpeak_status dexpeak_bounds_report(char **out, dexpeak_bounds *b, dexpeak_error *error)
{
    struct report r = {b, json_object(), false};
    dexpeak_ball_enter();
    pthread_mutex_lock(&b->lock);
    put_all(&r);
    pthread_mutex_unlock(&b->lock);

    size_t size = r.failed ? 0 : json_dumpb(r.root, NULL, 0, 0);
    *out = size ? calloc(size + 1, 1) : NULL;
    if (*out)
        json_dumpb(r.root, *out, size, 0);
    json_decref(r.root);
    return *out ? DEXPEAK_OK : FAIL_NO_MEMORY(error);
}
