/* Builds each named formula, with the pieces that its onsets call for. */
#include "formula/piecewise.h"

#include "base/error.h"
#include "expr/constant.h"

/* What x can be: its value, a parameter's range in the table, or anything. */
static dexpeak_interval range_of(struct derivation *d, expr x)
{
    struct tree *tree = &d->tree;
    const struct query *q = d->query;
    if (!NODE(x).varies) {
        double value = dexpeak_round_constant(tree, x);
        return (dexpeak_interval){value, value};
    }

    for (int p = 0; q->for_table && p < (int)PAIR_PARAMETERS; p++)
        if (x == d->general[p])
            return q->range[p];
    return (dexpeak_interval){-INFINITY, INFINITY};
}

enum verdict dexpeak_decide(struct derivation *d, struct comparison test)
{
    bool is_reversed = test.relation == AT_LEAST || test.relation == ABOVE;
    bool is_strict = test.relation == BELOW || test.relation == ABOVE;
    if (test.left == test.right)
        return is_strict ? NEVER : ALWAYS;

    dexpeak_interval low = range_of(d, is_reversed ? test.right : test.left);
    dexpeak_interval high = range_of(d, is_reversed ? test.left : test.right);
    if (test.relation == EQUAL_TO) {
        bool varies = d->tree.nodes[test.left].varies || d->tree.nodes[test.right].varies;
        return varies && low.lo <= high.hi && high.lo <= low.hi ? OPEN : NEVER;
    }
    if (is_strict ? low.hi < high.lo : low.hi <= high.lo)
        return ALWAYS;

    /* A constant that has no value fails its test. */
    return (is_strict ? low.lo < high.hi : low.lo <= high.hi) ? OPEN : NEVER;
}

bool dexpeak_require(struct derivation *d, struct piece *piece, struct comparison test)
{
    enum verdict verdict = dexpeak_decide(d, test);
    if (verdict == OPEN)
        piece->tests[piece->test_count++] = test;
    return verdict != NEVER;
}

void dexpeak_add_piece(struct cases *cases, const struct piece *piece)
{
    if (cases->count == 0 || cases->pieces[cases->count - 1].test_count > 0)
        cases->pieces[cases->count++] = *piece;
}

int dexpeak_places_of(expr *places[MAX_PLACES], struct piecewise *formula)
{
    int count = 0;
    struct cases *both[] = {&formula->added, &formula->subtracted};
    for (int side = 0; side < 2; side++)
        for (struct piece *p = both[side]->pieces; p < both[side]->pieces + both[side]->count;
             p++) {
            places[count++] = &p->value;
            for (int k = 0; k < p->test_count; k++) {
                places[count++] = &p->tests[k].left;
                places[count++] = &p->tests[k].right;
            }
        }

    for (int k = 0; k < formula->domain.test_count; k++)
        places[count++] = &formula->domain.tests[k].right;
    return count;
}

/* A formula in t is E's summand less I's, and each summand is 0 before its onset. */
struct summands {
    expr value[2], onset[2], time;
    bool is_gated[2]; /* whether that is still to be said */
    bool collects;
};

static struct summands summands_of(struct derivation *d, enum formula k)
{
    struct tree *tree = &d->tree;
    const struct query *q = d->query;
    bool is_shape = k == ALPHA || k == ALPHA_PRIME;
    int order = k >= FORMULA_C ? (int)k - FORMULA_C : k == ALPHA_PRIME;
    struct summands s = {.time = d->input[DEXPEAK_T],
                         .collects = !d->stable && (k >= FORMULA_C || q->diff != NO_DIFF)};
    if (!isnan(q->value[DEXPEAK_T]))
        s.time = dexpeak_expr_decimal(tree, q->value[DEXPEAK_T]);

    for (int side = EXCITATION; side <= INHIBITION; side++) {
        const struct conductance *x = &d->varied[side];
        bool has_summand = k >= FORMULA_C || side == (k == FORMULA_I);
        s.onset[side] = d->plain[side].delta;
        enum verdict started =
            dexpeak_decide(d, (struct comparison){s.time, AT_LEAST, s.onset[side]});

        s.value[side] = ZERO;
        if (has_summand && started != NEVER) {
            expr summand = dexpeak_at_time(d, is_shape ? x->alpha : x->value, order, s.time);
            s.value[side] = dexpeak_variation(d, summand);
        }
        s.is_gated[side] = !d->stable && started == OPEN && s.value[side] != ZERO;
    }

    /* I by itself is written as the first summand. */
    if (k == FORMULA_I)
        return (struct summands){
            {s.value[1], ZERO}, {s.onset[1], ZERO}, s.time, {s.is_gated[1], false}, s.collects};
    return s;
}

static void add_value(struct cases *cases, struct derivation *d, const struct summands *s,
                      expr value, expr until)
{
    struct piece piece = {.value = s->collects ? dexpeak_collect(&d->tree, value) : value};
    if (until != NO_EXPR)
        piece.tests[piece.test_count++] = (struct comparison){s->time, BELOW, until};
    dexpeak_add_piece(cases, &piece);
}

static void build_in_time(struct piecewise *out, struct derivation *d, enum formula k,
                          bool on_domain)
{
    struct tree *tree = &d->tree;
    struct summands s = summands_of(d, k);
    expr whole = SUB(s.value[EXCITATION], s.value[INHIBITION]);

    /* A summand that needs no gate counts as the earlier one. */
    int later = s.is_gated[INHIBITION] ? INHIBITION : EXCITATION;
    bool has_order = !s.is_gated[EXCITATION] || !s.is_gated[INHIBITION];
    if (!has_order) {
        enum verdict e_first =
            dexpeak_decide(d, (struct comparison){s.onset[0], AT_MOST, s.onset[1]});
        has_order = e_first != OPEN;
        later = e_first == NEVER ? EXCITATION : INHIBITION;
    }

    if (on_domain) {
        add_value(&out->added, d, &s, whole, NO_EXPR);
        for (int side = EXCITATION; side <= INHIBITION; side++)
            if (s.is_gated[side] && (side == later || !has_order))
                dexpeak_require(d, &out->domain,
                                (struct comparison){s.time, AT_LEAST, s.onset[side]});
    } else if (has_order) {
        int earlier = !later;
        expr alone = earlier == EXCITATION ? s.value[earlier] : NEG(s.value[earlier]);
        if (s.is_gated[earlier])
            add_value(&out->added, d, &s, ZERO, s.onset[earlier]);
        if (s.is_gated[later] && !(s.is_gated[earlier] && s.onset[earlier] == s.onset[later]))
            add_value(&out->added, d, &s, alone, s.onset[later]);
        add_value(&out->added, d, &s, whole, NO_EXPR);
    } else {
        for (int side = EXCITATION; side <= INHIBITION; side++) {
            struct cases *cases = side == EXCITATION ? &out->added : &out->subtracted;
            add_value(cases, d, &s, ZERO, s.onset[side]);
            add_value(cases, d, &s, s.value[side], NO_EXPR);
        }
    }
}

/* With E at 0 but moving, C has no peak for the solver to place, though the pieces have slopes. */
static bool is_solved(const struct derivation *d)
{
    bool starts_to_peak = d->input[DEXPEAK_G_E] == ZERO && d->slope[DEXPEAK_G_E] != ZERO;
    return d->query->complete && !starts_to_peak;
}

/* A formula that has no pieces, or NO_EXPR. */
static expr single_formula(struct derivation *d, enum formula k)
{
    bool is_plain = d->query->diff == NO_DIFF;
    const struct part *part;
    switch (k) {
    case THETA_E:
    case THETA_I:
        return d->varied[k - THETA_E].theta;
    case ALPHA_STAR:
    case ALPHA_STAR_I:
        part = dexpeak_part_of(d, d->plain[k - ALPHA_STAR].star);
        return part && is_plain ? part->value : d->varied[k - ALPHA_STAR].star;
    case T_APPROX:
        return dexpeak_shortcut(d, d->varied);
    default:
        return dexpeak_onset_ratio(d, d->varied);
    }
}

static void note_idle_ratio(struct derivation *d)
{
    const struct conductance *e = &d->plain[EXCITATION], *i = &d->plain[INHIBITION];
    if (dexpeak_decide(d, (struct comparison){e->delta, AT_MOST, i->delta}) == NEVER ||
        dexpeak_decide(d, (struct comparison){i->delta, AT_MOST, e->theta}) == NEVER)
        dexpeak_text_add(&d->notes, DEXPEAK_FORMULA_CAUTION
                         "I does not start while E rises here, so P_onset decides nothing.\n");
}

static dexpeak_status build_time_of_peak(expr *out, struct derivation *d, dexpeak_error *error)
{
    if (!d->query->complete)
        return FAIL(
            error, DEXPEAK_INVALID,
            "the formula for t_peak depends on the kind of peak, so it needs every parameter");

    *out = dexpeak_solved_time(d);
    if (*out != NO_EXPR)
        return DEXPEAK_OK;

    const char *how;
    dexpeak_solved_form(&how, d);
    return FAIL(error, DEXPEAK_INFEASIBLE, "there is no formula for t_peak here: %s", how);
}

dexpeak_status dexpeak_build_general(struct piecewise *out, struct derivation *d, enum formula k,
                                     bool on_domain, dexpeak_error *error)
{
    out->added.count = out->subtracted.count = out->domain.test_count = 0;
    if (k <= ALPHA_PRIME || (k >= FORMULA_E && k <= C_PRIME_PRIME)) {
        build_in_time(out, d, k, on_domain);
        return DEXPEAK_OK;
    }
    if (k == PEAK && !is_solved(d)) {
        dexpeak_peak_cases(&out->added, d);
        return DEXPEAK_OK;
    }

    dexpeak_add_piece(&out->added, &(struct piece){0});
    expr *value = &out->added.pieces[0].value;
    if (k == T_PEAK)
        return build_time_of_peak(value, d, error);
    if (k == PEAK) {
        *value = dexpeak_solved_peak(d);
        return DEXPEAK_OK;
    }

    if (k == P_ONSET && d->query->formula == P_ONSET && !d->limit_depth)
        note_idle_ratio(d);
    *value = single_formula(d, k);
    if (*value == NO_EXPR)
        return FAIL(error, DEXPEAK_INFEASIBLE,
                    "there is no formula for t_approx here: it needs two double exponentials with "
                    "tau_er different from tau_ir");

    *value = dexpeak_variation(d, *value);
    if (d->query->diff != NO_DIFF || (k == P_ONSET && !d->stable))
        *value = dexpeak_collect(&d->tree, *value);
    return DEXPEAK_OK;
}
