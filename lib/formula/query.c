/* The public calls: they check what is given, solve or search as it allows, and ask for the text.
 */
#include "formula/query.h"

#include "base/error.h"
#include "bounds/kinds.h"
#include "sweep/space.h"

#include <stdlib.h>
#include <string.h>

struct dexpeak_formula_request {
    struct query query;
    dexpeak_bounds *search; /* for the peak over a range table; else NULL */
};

static dexpeak_status find_formula(enum formula *out, const char *name, dexpeak_error *error)
{
    *out = WHOLE_DERIVATION;
    for (enum formula k = ALPHA; name && k < FORMULA_COUNT; k++)
        if (strcmp(name, dexpeak_formula_name(k)) == 0)
            *out = k == C_STAR ? PEAK : k;

    if (name && *out == WHOLE_DERIVATION)
        return FAIL(error, DEXPEAK_INVALID, "there is no formula '%.60s'", name);
    return DEXPEAK_OK;
}

static dexpeak_status find_diff(struct query *q, const char *name, dexpeak_error *error)
{
    q->diff = NO_DIFF;
    if (!name)
        return DEXPEAK_OK;

    /* As on the command line, m and k are short for the law's. */
    if (strcmp(name, "m") == 0 || strcmp(name, "k") == 0)
        name = dexpeak_parameter_name(*name == 'm' ? DEXPEAK_DELAY_M : DEXPEAK_DELAY_K);

    for (int p = 0; p < INPUT_COUNT; p++)
        if (strcmp(name, dexpeak_parameter_name(p)) == 0)
            q->diff = p;
    if (q->diff == NO_DIFF) {
        char names[256];
        dexpeak_parameter_list(names, sizeof names, BIT(INPUT_COUNT) - 1);
        return FAIL(error, DEXPEAK_INVALID,
                    "there is no derivative in '%.60s'; the formulas depend on %s", name, names);
    }

    if (q->formula == WHOLE_DERIVATION)
        return FAIL(error, DEXPEAK_INVALID,
                    "a derivative is that of one formula; name it, such as peak or C");
    return DEXPEAK_OK;
}

static dexpeak_status check_values(const struct query *q, dexpeak_error *error)
{
    for (int p = 0; p < INPUT_COUNT; p++)
        if (!isnan(q->value[p]) && dexpeak_parameter_check(p, q->value[p], error))
            return DEXPEAK_INVALID;

    for (int rise = DEXPEAK_TAU_ER; rise <= DEXPEAK_TAU_IR; rise += DEXPEAK_G_I)
        if (q->value[rise] == 0 && q->value[rise + 1] == 0)
            return FAIL(error, DEXPEAK_INVALID, "%s and %s are both zero; one must be positive",
                        dexpeak_parameter_name(rise), dexpeak_parameter_name(rise + 1));
    return DEXPEAK_OK;
}

static dexpeak_status solve(struct query *q, dexpeak_error *error)
{
    const double *x = q->value;
    q->complete = true;
    q->pair = (dexpeak_pair){{x[0], x[1], x[2], x[3]}, {x[4], x[5], x[6], x[7]}};
    return dexpeak_net_solve(&q->net, &q->pair, &q->window, error);
}

/* With the six needed values given, in any way, the rest follow and the onsets default to 0. */
static dexpeak_status take_values(struct query *q, dexpeak_error *error)
{
    double *columns[INPUT_COUNT];
    uint64_t given = 0;
    for (int p = 0; p < INPUT_COUNT; p++) {
        columns[p] = &q->value[p];
        given |= isnan(q->value[p]) || p == DEXPEAK_T ? 0 : BIT(p);
    }

    dexpeak_status status = check_values(q, error);
    if (status)
        return status;
    bool lacks_law = q->rows & DELAY_LAW && (given & DELAY_LAW) != DELAY_LAW;
    if (lacks_law || dexpeak_parameters_complete(columns, INPUT_COUNT, given, 0, NULL))
        return dexpeak_check_ratios(q->value, given, error);

    status = dexpeak_parameters_complete(columns, INPUT_COUNT, given, 1, error);
    if (status && error)
        error->line = 0;
    return status ? status : solve(q, error);
}

dexpeak_status dexpeak_formula(char **out, const char *name, dexpeak_language language,
                               const double *values, size_t value_count, bool ratios,
                               const dexpeak_interval *window, dexpeak_error *error)
{
    struct query q = {.diff = NO_DIFF, .ratios = ratios, .window = {-INFINITY, INFINITY}};
    *out = NULL;
    if (value_count > DEXPEAK_PULSES &&
        dexpeak_refuse_trains(values[DEXPEAK_PULSES], "formulas", error))
        return DEXPEAK_INVALID;
    if (window)
        q.window = *window;
    for (size_t p = 0; p < INPUT_COUNT; p++) {
        q.value[p] = p < value_count && p <= DEXPEAK_T ? values[p] : NAN;
        q.rows |= isnan(q.value[p]) ? 0 : BIT(p);
    }

    dexpeak_status status = find_formula(&q.formula, name, error);
    status = status ? status : take_values(&q, error);
    return status ? status : dexpeak_write_query(out, NULL, &q, language, error);
}

static dexpeak_status take_rows(struct query *q, const dexpeak_ranges *ranges, dexpeak_error *error)
{
    if (ranges->given & BIT(DEXPEAK_PULSES) &&
        dexpeak_refuse_trains(ranges->row[DEXPEAK_PULSES].hi, "formulas", error))
        return DEXPEAK_INVALID;

    for (int p = 0; p < INPUT_COUNT; p++) {
        dexpeak_interval row;
        q->value[p] = NAN;
        if (!dexpeak_ranges_get(&row, ranges, p))
            continue;

        q->rows |= BIT(p);
        if (row.lo == row.hi)
            q->value[p] = row.lo;
        else if (p == DEXPEAK_T)
            q->window = row;
        else
            q->ranged |= BIT(p);
    }

    /* A derivative in one of the law's parameters brings the law in. */
    if (q->diff != NO_DIFF && BIT(q->diff) & DELAY_LAW) {
        if (!(q->rows & DELAY_LAW) && (q->ranged || q->rows & BIT(DEXPEAK_DELTA_I)))
            return FAIL(error, DEXPEAK_INVALID,
                        "there is no delay law here, so nothing depends on %s",
                        dexpeak_parameter_name(q->diff));
        q->rows |= BIT(q->diff);
    }
    if (q->rows & DELAY_LAW && q->rows & BIT(DEXPEAK_DELTA_I))
        return FAIL(error, DEXPEAK_INVALID,
                    "delta_i and the delay law are both given; the law computes delta_i");

    /* The law gives a delay, which counts from the onset of E unless that is given too. */
    if (q->rows & DELAY_LAW && !(q->rows & BIT(DEXPEAK_DELTA_E)))
        q->value[DEXPEAK_DELTA_E] = 0;
    return DEXPEAK_OK;
}

static dexpeak_status take_nominal_point(struct query *q, const dexpeak_space *space,
                                         dexpeak_error *error)
{
    double nominal[INPUT_COUNT];
    uint64_t broken = dexpeak_space_nominal(nominal, INPUT_COUNT, space);
    if (broken)
        return FAIL(error, DEXPEAK_INFEASIBLE,
                    "the nominal point cannot obey the row %s within the range of a double",
                    dexpeak_parameter_name(__builtin_ctzll(broken)));

    for (int p = 0; p < INPUT_COUNT; p++)
        if (p != DEXPEAK_T && (p < (int)PAIR_PARAMETERS || q->rows & BIT(p)))
            q->value[p] = nominal[p];
    return solve(q, error);
}

/* The ranges stay symbols. What they allow decides some tests, so it must not be too narrow: a
 * parameter's own row is exact, and what follows from other rows is widened past its rounding. */
static void take_table(struct query *q, const dexpeak_ranges *ranges, const dexpeak_space *space)
{
    q->for_table = true;
    for (int p = 0; p < (int)PAIR_PARAMETERS; p++) {
        if (dexpeak_ranges_get(&q->range[p], ranges, p))
            continue;

        dexpeak_interval range = dexpeak_space_range(space, p);
        double size = fmax(fabs(range.lo), fabs(range.hi));
        if (p == DEXPEAK_DELTA_I && q->rows & DELAY_LAW) {
            dexpeak_interval least = dexpeak_space_range(space, DEXPEAK_DELTA_MIN);
            size += fmax(fabs(least.lo), fabs(least.hi));
        }
        q->range[p] = (dexpeak_interval){range.lo - 1e-12 * size, range.hi + 1e-12 * size};
    }

    dexpeak_ranges_get(&q->range[DEXPEAK_RHO_E], ranges, DEXPEAK_RHO_E);
    dexpeak_ranges_get(&q->range[DEXPEAK_RHO_I], ranges, DEXPEAK_RHO_I);

    if (!(q->rows & BIT(DEXPEAK_DELTA_E)))
        q->value[DEXPEAK_DELTA_E] = 0;
    if (!(q->rows & (BIT(DEXPEAK_DELTA_I) | DELAY_LAW)))
        q->value[DEXPEAK_DELTA_I] = 0;
}

static dexpeak_status take_ranges(dexpeak_formula_request *request, const dexpeak_ranges *ranges,
                                  dexpeak_error *error)
{
    struct query *q = &request->query;

    /* A single t is a time to substitute, and no window. */
    dexpeak_ranges table = *ranges;
    if (!isnan(q->value[DEXPEAK_T]))
        table.given &= ~BIT(DEXPEAK_T);

    dexpeak_space *space;
    dexpeak_status status = dexpeak_space_new(&space, &table, error);
    if (!status && q->formula == PEAK && dexpeak_space_dimension(space) > 0) {
        take_table(q, &table, space);
        status = dexpeak_bounds_of_kinds(&request->search, &table, error);
    } else if (!status) {
        status = take_nominal_point(q, space, error);
    }
    dexpeak_space_free(space);
    return status;
}

dexpeak_status dexpeak_formula_new(dexpeak_formula_request **out, const char *name,
                                   const char *diff, const dexpeak_ranges *ranges, bool ratios,
                                   dexpeak_error *error)
{
    dexpeak_formula_request *request = calloc(1, sizeof *request);
    *out = NULL;
    if (!request)
        return FAIL_NO_MEMORY(error);

    struct query *q = &request->query;
    *q = (struct query){.ratios = ratios, .window = {-INFINITY, INFINITY}};
    dexpeak_status status = find_formula(&q->formula, name, error);
    status = status ? status : find_diff(q, diff, error);
    status = status ? status : take_rows(q, ranges, error);
    if (!status)
        status = q->ranged ? take_ranges(request, ranges, error) : take_values(q, error);

    if (status)
        dexpeak_formula_free(request);
    else
        *out = request;
    return status;
}

void dexpeak_formula_free(dexpeak_formula_request *request)
{
    if (request)
        dexpeak_bounds_free(request->search);
    free(request);
}

bool dexpeak_formula_work(dexpeak_formula_request *request, double seconds)
{
    return request->search && dexpeak_bounds_work(request->search, seconds);
}

/* A bit for each kind of peak on which the search has this verdict. */
static unsigned kinds_that_are(dexpeak_occurrence verdict, const dexpeak_formula_request *request)
{
    unsigned kinds = 0;
    dexpeak_pair example;
    for (int kind = DEXPEAK_NONE; request->search && kind <= DEXPEAK_EDGE; kind++)
        if (dexpeak_bounds_kind(&example, request->search, kind) == verdict)
            kinds |= KIND(kind);
    return kinds;
}

bool dexpeak_formula_settled(const dexpeak_formula_request *request)
{
    return !kinds_that_are(DEXPEAK_KIND_UNDECIDED, request);
}

dexpeak_status dexpeak_formula_write(char **out, char **notes,
                                     const dexpeak_formula_request *request,
                                     dexpeak_language language, dexpeak_error *error)
{
    struct query q = request->query;
    q.undecided = kinds_that_are(DEXPEAK_KIND_UNDECIDED, request);
    q.impossible = kinds_that_are(DEXPEAK_KIND_IMPOSSIBLE, request);

    *out = NULL;
    if (notes)
        *notes = NULL;
    return dexpeak_write_query(out, notes, &q, language, error);
}
