/* What each parameter is written as, and how it moves with the one that is differentiated in. */
#include "base/error.h"
#include "formula/derivation.h"

/* A parameter follows from a ratio and that ratio's other part. A ratio links at most once. */
struct links {
    struct stand_in link[RATIO_COUNT];
    int count;
    uint64_t ratios, followers;
};

/* In this order a ratio's denominator is settled before the ratio is used. */
static const dexpeak_parameter ratio_order[RATIO_COUNT] = {DEXPEAK_P, DEXPEAK_RHO_E, DEXPEAK_BETA,
                                                           DEXPEAK_RHO_I};

static void add_link(struct links *links, dexpeak_parameter ratio, bool to_numerator)
{
    dexpeak_parameter top = dexpeak_parameters[ratio].numerator;
    dexpeak_parameter bottom = dexpeak_parameters[ratio].denominator;
    struct stand_in link = {to_numerator ? top : bottom, ratio, to_numerator ? bottom : top};

    links->link[links->count++] = link;
    links->ratios |= BIT(ratio);
    links->followers |= BIT(link.missing);
}

/* What is given travels along the given ratios first; then what is still open becomes a product. */
static struct links stand_in_links(const struct query *q)
{
    struct links links = {0};
    uint64_t known = q->for_table && q->ratios ? q->rows & ~q->ranged : q->rows;
    for (int step = 0; step < RATIO_COUNT * RATIO_COUNT; step++) {
        dexpeak_parameter ratio = ratio_order[step % RATIO_COUNT];
        bool has_top = (known | links.followers) & BIT(dexpeak_parameters[ratio].numerator);
        bool has_bottom = (known | links.followers) & BIT(dexpeak_parameters[ratio].denominator);
        if (known & BIT(ratio) && has_top != has_bottom && (has_bottom || q->value[ratio] != 0))
            add_link(&links, ratio, has_bottom);
    }

    for (int k = 0; k < RATIO_COUNT; k++) {
        dexpeak_parameter ratio = ratio_order[k];
        bool wanted = q->rows & BIT(ratio) || q->ratios || q->diff == (int)ratio;
        if (wanted && !((known | links.followers) & BIT(dexpeak_parameters[ratio].numerator)))
            add_link(&links, ratio, true);
    }
    return links;
}

/* A ratio whose parts are both given still moves its numerator, if it is held at one value or is
 * itself what moves. A range for it only constrains. */
static void link_held_ratios(struct derivation *d, struct links *links)
{
    const struct query *q = d->query;
    struct tree *tree = &d->tree;
    for (int k = 0; k < RATIO_COUNT; k++) {
        dexpeak_parameter ratio = ratio_order[k], top = dexpeak_parameters[ratio].numerator;
        bool is_held = q->rows & BIT(ratio) && (q->ratios || !(q->ranged & BIT(ratio)));
        bool is_free = !(links->followers & BIT(top));
        if (links->ratios & BIT(ratio) || !(q->diff == (int)ratio || (is_held && is_free)))
            continue;

        add_link(links, ratio, true);
        if (!IS_NUMBER(d->input[ratio]) && q->diff != (int)ratio)
            d->input[ratio] = DIV(d->input[top], d->input[dexpeak_parameters[ratio].denominator]);
    }
}

static void follow_slopes(struct derivation *d, const struct links *links)
{
    struct tree *tree = &d->tree;
    const expr *x = d->input;
    expr *slope = d->slope;

    /* A follower keeps the first slope that it gets, so the parameter itself is never overruled. */
    for (int step = 0; step < links->count * links->count; step++) {
        struct stand_in s = links->link[step % links->count];
        if (slope[s.missing] != ZERO)
            continue;
        if (dexpeak_parameters[s.ratio].numerator == s.missing)
            slope[s.missing] =
                ADD(MUL(slope[s.ratio], x[s.known]), MUL(x[s.ratio], slope[s.known]));
        else
            slope[s.missing] =
                DIV(SUB(slope[s.known], MUL(x[s.missing], slope[s.ratio])), x[s.ratio]);
    }
}

expr dexpeak_varied_input(struct derivation *d, int p)
{
    struct tree *tree = &d->tree;
    return ADD(d->input[p], MUL(d->slope[p], d->step));
}

expr dexpeak_variation(struct derivation *d, expr x)
{
    if (d->query->diff == NO_DIFF)
        return x;
    expr slope = dexpeak_expr_derive(&d->tree, x, d->step);
    return dexpeak_expr_substitute(&d->tree, slope, &d->step, &(expr){ZERO}, 1);
}

static void apply_delay_law(struct derivation *d)
{
    struct tree *tree = &d->tree;
    expr least = dexpeak_varied_input(d, DEXPEAK_DELTA_MIN);
    expr m = dexpeak_varied_input(d, DEXPEAK_DELAY_M);
    expr k = dexpeak_varied_input(d, DEXPEAK_DELAY_K);
    expr g = dexpeak_varied_input(d, DEXPEAK_G_E);
    expr law = ADD(least, MUL(m, EXP(NEG(MUL(k, g)))));

    expr value = dexpeak_expr_substitute(tree, law, &d->step, &(expr){ZERO}, 1);
    d->input[DEXPEAK_DELTA_I] = dexpeak_name_part(d, "delta_i", value);
    if (d->query->diff != NO_DIFF && d->query->diff != DEXPEAK_DELTA_I)
        d->slope[DEXPEAK_DELTA_I] = dexpeak_variation(d, law);
}

static void note_what_moves(struct derivation *d)
{
    uint64_t moving = 0;
    for (int p = 0; p < (int)PAIR_PARAMETERS; p++)
        if (d->slope[p] != ZERO && p != d->query->diff)
            moving |= BIT(p);
    if (!moving)
        return;

    char names[128];
    dexpeak_parameter_list(names, sizeof names, moving);
    dexpeak_text_add(&d->notes, "In this derivative %s move%s with %s.\n", names,
                     moving & (moving - 1) ? "" : "s", dexpeak_parameter_name(d->query->diff));
}

/* The peak time starts like -tau log(tau). */
static dexpeak_status check_slopes(const struct derivation *d, int rise, dexpeak_error *error)
{
    for (int p = rise; p <= rise + 1; p++)
        if (d->input[p] == ZERO && d->slope[p] != ZERO)
            return FAIL(
                error, DEXPEAK_INFEASIBLE,
                "there is no derivative at %s = 0, where the shape's slope in it is infinite",
                dexpeak_parameter_name(p));
    return DEXPEAK_OK;
}

/* The shape is symmetric in its time constants. So where they are equal, moving one is to first
 * order the same as moving both half as far, which keeps the alpha function. */
void dexpeak_share_slopes(struct derivation *d)
{
    struct tree *tree = &d->tree;
    for (int rise = DEXPEAK_TAU_ER; rise <= DEXPEAK_TAU_IR; rise += DEXPEAK_G_I)
        if (d->input[rise] == d->input[rise + 1] && d->slope[rise] != d->slope[rise + 1]) {
            expr mean = DIV(ADD(d->slope[rise], d->slope[rise + 1]), ADD(ONE, ONE));
            d->slope[rise] = d->slope[rise + 1] = mean;
        }
}

dexpeak_status dexpeak_choose_inputs(struct derivation *d, dexpeak_error *error)
{
    const struct query *q = d->query;
    struct tree *tree = &d->tree;
    expr *x = d->input;
    d->step = dexpeak_expr_symbol(tree, "step");
    for (int p = 0; p < INPUT_COUNT; p++) {
        x[p] = isnan(q->value[p]) || p == DEXPEAK_T
                   ? dexpeak_expr_symbol(tree, dexpeak_parameter_name(p))
                   : dexpeak_expr_decimal(tree, q->value[p]);
        d->slope[p] = p == q->diff ? ONE : ZERO;
    }

    /* A whole set already has all its numbers, as the solver sees them. */
    struct links links = stand_in_links(q);
    for (int k = 0; k < links.count && !q->complete; k++) {
        struct stand_in s = links.link[k];
        bool multiplies = dexpeak_parameters[s.ratio].numerator == s.missing;
        x[s.missing] = multiplies ? MUL(x[s.ratio], x[s.known]) : DIV(x[s.known], x[s.ratio]);
        d->linked |= BIT(s.ratio);
    }

    link_held_ratios(d, &links);
    follow_slopes(d, &links);
    if (q->rows & DELAY_LAW)
        apply_delay_law(d);
    note_what_moves(d);
    dexpeak_share_slopes(d);
    memcpy(d->general, x, sizeof d->general);

    dexpeak_status status = check_slopes(d, DEXPEAK_TAU_ER, error);
    return status ? status : check_slopes(d, DEXPEAK_TAU_IR, error);
}
