/* Covers the values of a symbol at which the general formula fails: a time constant of 0, two equal
 * ones, and a conductance of 0. Each such limit is derived as if it had been given, and its pieces
 * come before the general ones, behind a test for it. */
#include "formula/piecewise.h"

/* The limits of one level exclude each other. Those of different levels combine. */
enum level { NO_EXCITATION, NO_INHIBITION, SHAPE_OF_E, SHAPE_OF_I, ONE_DECAY, LEVEL_COUNT };
enum { MAX_LIMITS = 3 };

/* Where its tests hold, the inputs from first on have these values. */
struct limit {
    int first, count;
    expr value[2];
    struct piece condition;
};

struct limits {
    int count;
    struct limit limit[MAX_LIMITS];
};

/* The outcome of an earlier level's test, on the way to this one. */
struct assumption {
    const struct limits *limits;
    const struct limit *chosen; /* NULL if none of them holds */
};

struct splitter {
    struct derivation *d;
    enum formula formula;
    struct assumption assumed[LEVEL_COUNT];
};

/* There is no derivative in a quantity that is 0, so such a limit needs it to stay there. */
static void list_zero(struct limits *out, struct derivation *d, int p)
{
    struct limit limit = {.first = p, .count = 1, .value = {ZERO}};
    if (!dexpeak_require(d, &limit.condition, (struct comparison){d->input[p], EQUAL_TO, ZERO}) ||
        limit.condition.test_count == 0)
        return;

    if (d->slope[p] != ZERO && p != DEXPEAK_G_E && p != DEXPEAK_G_I)
        d->findings.singular |= BIT(p);
    if (dexpeak_require(d, &limit.condition, (struct comparison){d->slope[p], EQUAL_TO, ZERO}))
        out->limit[out->count++] = limit;
}

static void list_equal(struct limits *out, struct derivation *d, struct limit limit, expr a, expr b)
{
    if (dexpeak_require(d, &limit.condition, (struct comparison){a, EQUAL_TO, b}) && a != b)
        out->limit[out->count++] = limit;
}

static bool ratio_may_be(const struct query *q, int ratio, double value)
{
    if (!isnan(q->value[ratio]))
        return q->value[ratio] == value;
    return !(q->ranged & BIT(ratio)) ||
           (q->range[ratio].lo <= value && value <= q->range[ratio].hi);
}

static void list_shapes(struct limits *out, struct derivation *d, enum formula k, int side)
{
    struct tree *tree = &d->tree;
    int rise = side == EXCITATION ? DEXPEAK_TAU_ER : DEXPEAK_TAU_IR;
    int ratio = side == EXCITATION ? DEXPEAK_RHO_E : DEXPEAK_RHO_I;
    if (is_limit_shape(&d->plain[side]))
        return;

    /* In a fixed order, so that shared kinetics give both sides the same tests. */
    expr a = d->input[rise], b = d->input[rise + 1];
    if (NODE(a).varies == NODE(b).varies ? b < a : NODE(b).varies) {
        a = b;
        b = d->input[rise];
    }

    if (!(d->linked & BIT(ratio)))
        list_zero(out, d, rise);
    if (ratio_may_be(d->query, ratio, 0))
        list_zero(out, d, rise + 1);

    /* The shape is symmetric, so one case serves for either being 0. */
    if (out->count == 2 && d->slope[rise] == ZERO && d->slope[rise + 1] == ZERO) {
        struct comparison either = {d->is_c ? BINARY(OP_MIN, a, b) : MUL(a, b), EQUAL_TO, ZERO};
        out->limit[0] = (struct limit){rise, 2, {ZERO, ADD(a, b)}, {.tests = {either}}};
        out->count = out->limit[0].condition.test_count = 1;
    }

    bool holds_if_equal = d->stable && k == PEAK && dexpeak_pairing(d->plain) != SHARED_KINETICS;
    if (!holds_if_equal && ratio_may_be(d->query, ratio, 1))
        list_equal(out, d, (struct limit){.first = rise, .count = 2, .value = {b, b}}, a, b);
}

/* The closed forms with a single exponential divide by the difference of the two decay rates. C
 * reaches that division only with an alpha function as E, but SymPy evaluates every test. */
static void list_one_decay(struct limits *out, struct derivation *d)
{
    enum pairing pairing = dexpeak_pairing(d->plain);
    if (pairing == NO_CLOSED_FORM || pairing == SHARED_KINETICS ||
        (d->is_c && pairing != ALPHA_AND_EXPONENTIAL))
        return;

    int side = pairing == EXPONENTIAL_AND_ALPHA ? EXCITATION : INHIBITION;
    int rise = side == EXCITATION ? DEXPEAK_TAU_ER : DEXPEAK_TAU_IR;
    expr own = decay_of(&d->plain[side]), other = decay_of(&d->plain[!side]);
    struct limit limit = {.first = rise + (d->input[rise] == ZERO), .count = 1, .value = {other}};
    list_equal(out, d, limit, own, other);
}

static bool depends_on(const struct derivation *d, enum formula k, int side)
{
    if (k == PEAK)
        return d->varied[EXCITATION].g != ZERO && d->varied[side].g != ZERO;
    if (k == THETA_I || k == ALPHA_STAR_I || k == FORMULA_I)
        return side == INHIBITION;
    return k >= FORMULA_C || side == EXCITATION;
}

static struct limits limits_at(struct derivation *d, enum formula k, enum level level)
{
    struct limits limits = {0};
    int side = level == NO_EXCITATION || level == SHAPE_OF_E ? EXCITATION : INHIBITION;
    bool may_be_stationary = !(d->query->impossible & KIND(DEXPEAK_STATIONARY));
    if (!depends_on(d, k, side))
        return limits;

    if (level == SHAPE_OF_E || level == SHAPE_OF_I)
        list_shapes(&limits, d, k, side);
    else if (k == PEAK && level == NO_INHIBITION)
        list_zero(&limits, d, DEXPEAK_G_I);
    else if (k == PEAK && level == NO_EXCITATION && may_be_stationary)
        list_zero(&limits, d, DEXPEAK_G_E);
    else if (k == PEAK && level == ONE_DECAY && may_be_stationary)
        list_one_decay(&limits, d);
    return limits;
}

static bool have_same_tests(const struct piece *a, const struct piece *b)
{
    return a->test_count == b->test_count &&
           memcmp(a->tests, b->tests, (size_t)a->test_count * sizeof *a->tests) == 0;
}

static bool are_same(const struct cases *a, const struct cases *b)
{
    for (int k = 0; k < a->count && k < b->count; k++)
        if (a->pieces[k].value != b->pieces[k].value ||
            !have_same_tests(&a->pieces[k], &b->pieces[k]))
            return false;
    return a->count == b->count;
}

/* Whether an earlier level has made the same test. */
static enum verdict recall(const struct splitter *s, enum level level, const struct limit *limit)
{
    for (const struct assumption *a = s->assumed; a < s->assumed + level; a++)
        for (const struct limit *l = a->limits->limit; l < a->limits->limit + a->limits->count; l++)
            if (have_same_tests(&l->condition, &limit->condition))
                return l == a->chosen ? ALWAYS : NEVER;
    return OPEN;
}

static void append(struct derivation *d, struct cases *out, const struct cases *cases,
                   const struct piece *condition)
{
    if (out->count + cases->count > MAX_PIECES) {
        dexpeak_tree_spend(&d->tree, MAX_WORK);
        return;
    }

    int added = condition->test_count;
    for (int k = 0; k < cases->count; k++) {
        const struct piece *own = &cases->pieces[k];
        struct piece *piece = &out->pieces[out->count++];
        *piece = *own;
        memcpy(piece->tests, condition->tests, (size_t)added * sizeof *own->tests);
        memcpy(piece->tests + added, own->tests, (size_t)own->test_count * sizeof *own->tests);
        piece->test_count += added;
        piece->limit_ends = own->limit_ends << added | (1U << added) >> 1;
    }
}

static void split(struct piecewise *out, struct splitter *s, enum level level);

static void build_at_limit(struct piecewise *out, struct splitter *s, enum level level,
                           const struct limit *limit)
{
    struct derivation *d = s->d;
    expr input[INPUT_COUNT], slope[INPUT_COUNT];
    struct conductance plain[2] = {d->plain[0], d->plain[1]};
    struct conductance varied[2] = {d->varied[0], d->varied[1]};
    memcpy(input, d->input, sizeof input);
    memcpy(slope, d->slope, sizeof slope);

    for (int k = 0; k < limit->count; k++) {
        d->input[limit->first + k] = limit->value[k];
        if (limit->value[k] == ZERO)
            d->slope[limit->first + k] = ZERO;
    }
    dexpeak_share_slopes(d);
    d->limit_depth++;
    dexpeak_derive_conductances(d);
    s->assumed[level].chosen = limit;
    split(out, s, level + 1);

    memcpy(d->input, input, sizeof input);
    memcpy(d->slope, slope, sizeof slope);
    memcpy(d->plain, plain, sizeof plain);
    memcpy(d->varied, varied, sizeof varied);
    d->limit_depth--;
}

/* The general case is derived first, so that the named parts are its own. */
static void join_limits(struct piecewise *out, struct splitter *s, enum level level,
                        const struct limits *limits)
{
    struct piecewise *general = malloc(2 * sizeof *general);
    out->added.count = out->subtracted.count = 0;
    if (!general) {
        s->d->tree.status = DEXPEAK_NO_MEMORY;
        return;
    }

    struct piecewise *special = general + 1;
    split(general, s, level + 1);
    for (const struct limit *limit = limits->limit; limit < limits->limit + limits->count; limit++)
        if (recall(s, level, limit) == OPEN) {
            build_at_limit(special, s, level, limit);
            if (general->subtracted.count > 0)
                dexpeak_add_piece(&special->subtracted, &(struct piece){.value = ZERO});
            if (!are_same(&special->added, &general->added))
                append(s->d, &out->added, &special->added, &limit->condition);
            if (!are_same(&special->subtracted, &general->subtracted))
                append(s->d, &out->subtracted, &special->subtracted, &limit->condition);
        }

    append(s->d, &out->added, &general->added, &(struct piece){0});
    append(s->d, &out->subtracted, &general->subtracted, &(struct piece){0});
    free(general);
}

static void split(struct piecewise *out, struct splitter *s, enum level level)
{
    if (level == LEVEL_COUNT) {
        dexpeak_build_general(out, s->d, s->formula, false, NULL);
        return;
    }

    struct limits limits = limits_at(s->d, s->formula, level);
    s->assumed[level] = (struct assumption){&limits, NULL};
    const struct limit *certain = NULL;
    for (int k = 0; k < limits.count; k++)
        if (recall(s, level, &limits.limit[k]) == ALWAYS)
            certain = &limits.limit[k];

    if (certain)
        build_at_limit(out, s, level, certain);
    else if (limits.count > 0)
        join_limits(out, s, level, &limits);
    else
        split(out, s, level + 1);
    s->assumed[level].limits = NULL;
}

/* C holds at every valid value, and the peak of a table at each of its sets. The stable forms of
 * the conductances need no help with that, and the shortcut has no limits. */
static bool needs_limits(const struct derivation *d, enum formula k)
{
    bool is_shape = k <= ALPHA_PRIME || k == ALPHA_STAR || k == ALPHA_STAR_I;
    if (d->query->complete || k == T_PEAK || k == T_APPROX)
        return false;
    return d->query->for_table || (d->is_c && (!d->stable || is_shape || k == PEAK));
}

dexpeak_status dexpeak_build_formula(struct piecewise *out, struct derivation *d, enum formula k,
                                     bool on_domain, dexpeak_error *error)
{
    dexpeak_status status = DEXPEAK_OK;
    d->findings = (struct findings){0};
    if (needs_limits(d, k)) {
        out->domain.test_count = 0;
        split(out, &(struct splitter){.d = d, .formula = k}, NO_EXCITATION);
    } else {
        status = dexpeak_build_general(out, d, k, on_domain, error);
    }

    if (k == PEAK)
        dexpeak_note_peak(d);
    return status ? status : dexpeak_tree_check(&d->tree, error);
}
