/* Rewrites quotients that are 0/0 at one point with exprel, by cancelling their common factor. */
#include "rates/repair.h"

#include "rates/factors.h"

#include <math.h>

enum { MAX_SUMMANDS = 16 };

struct state {
    struct repair done;
    expr variable;
    struct algebra algebra;
};

/* Multiplied out, a higher power could cancel in doubles where the user's own form did not. */
static bool is_linear_in_each(const fmpq_mpoly_t polynomial, const struct algebra *algebra)
{
    for (int k = 0; k < algebra->atom_count; k++)
        if (fmpq_mpoly_degree_si(polynomial, k, algebra->ring) > 1)
            return false;
    return true;
}

/* If n and u share a factor G that varies, n/u is *n_rest / *u_rest, with G cancelled. */
static bool cancel(expr *n_rest, expr *u_rest, struct algebra *algebra, expr n, expr u)
{
    struct tree *tree = algebra->tree;
    fmpq_mpoly_t top, bottom, common;
    algebra->atom_count = 0;
    fmpq_mpoly_init(top, algebra->ring);
    fmpq_mpoly_init(bottom, algebra->ring);
    fmpq_mpoly_init(common, algebra->ring);
    bool shared = dexpeak_expand(top, algebra, n) && dexpeak_expand(bottom, algebra, u) &&
                  !fmpq_mpoly_is_zero(top, algebra->ring) &&
                  !fmpq_mpoly_is_zero(bottom, algebra->ring) &&
                  fmpq_mpoly_gcd(common, top, bottom, algebra->ring);
    expr factor = shared ? dexpeak_collapse(algebra, common) : ONE;
    shared = NODE(factor).varies;
    if (shared) {
        fmpq_mpoly_divides(top, top, common, algebra->ring);
        fmpq_mpoly_divides(bottom, bottom, common, algebra->ring);
        shared = is_linear_in_each(top, algebra) && is_linear_in_each(bottom, algebra);
        *n_rest = dexpeak_collapse(algebra, top);
        *u_rest = dexpeak_collapse(algebra, bottom);
    }

    fmpq_mpoly_clear(top, algebra->ring);
    fmpq_mpoly_clear(bottom, algebra->ring);
    fmpq_mpoly_clear(common, algebra->ring);
    return shared;
}

static void record(struct state *state, expr u)
{
    fmpq_t root;
    fmpq_init(root);
    double at =
        dexpeak_linear_root(root, &state->algebra, u, state->variable) ? fmpq_get_d(root) : NAN;
    state->done.at = !state->done.used_exprel || state->done.at == at ? at : NAN;
    state->done.used_exprel = true;
    fmpq_clear(root);
}

/* Cancels one power of u's factor against a factor of p that is across the line from `side`. */
static bool cancel_once(struct product *p, struct product *u, int index, int side,
                        struct algebra *algebra)
{
    expr n_rest, u_rest;
    for (int k = 0; k < p->count && u->factors[index].power > 0; k++) {
        if (p->factors[k].power * side >= 0 ||
            !cancel(&n_rest, &u_rest, algebra, p->factors[k].base, u->factors[index].base))
            continue;
        struct product next_p = *p, next_u = *u;
        next_p.factors[k].power += side;
        next_u.factors[index].power--;
        if (!dexpeak_product_times(&next_p, algebra->tree, n_rest, -side) ||
            !dexpeak_product_times(&next_u, algebra->tree, u_rest, 1))
            return false;
        *p = next_p;
        *u = next_u;
        return true;
    }
    return false;
}

/* The form divided by u. Between two exponentials a tiny scale could meet an exprel that has
 * overflowed, so there it is (top + scale) tanh(u/2)/u, in terms that stay in range. */
static expr without_zero(struct tree *tree, struct expm1_form form)
{
    if (!dexpeak_has_growth(tree, form.scale))
        return MUL(form.scale, APPLY(OP_EXPREL, form.u));
    expr falling = NEG(APPLY(OP_ABS, form.u));
    return DIV(MUL(ADD(form.top, form.scale), APPLY(OP_EXPREL, falling)), ADD(ONE, EXP(falling)));
}

/* scale (e^u - 1) = scale u exprel(u), and u's factors cancel against those across the line. */
static bool remove_singularity(struct product *p, struct state *state, int index)
{
    struct tree *tree = state->algebra.tree;
    struct expm1_form form;
    struct product next = *p, u = {.coefficient = ONE};
    state->algebra.atom_count = 0;
    if (p->factors[index].power == 0 ||
        !dexpeak_is_expm1_multiple(&form, &state->algebra, p->factors[index].base) ||
        !dexpeak_product_times(&u, tree, form.u, 1))
        return false;

    int side = p->factors[index].power > 0 ? 1 : -1;
    next.factors[index].power -= side;
    bool any = false;
    for (int k = 0; k < u.count; k++) {
        int cancelled = 0;
        while (cancel_once(&next, &u, k, side, &state->algebra))
            cancelled++;
        /* A zero of higher order than the other side's is not removable. */
        if (cancelled > 0 && u.factors[k].power > 0)
            return false;
        any |= cancelled > 0;
    }

    if (!any || !dexpeak_product_times(&next, tree, dexpeak_product_join(&u, tree), side) ||
        !dexpeak_product_times(&next, tree, without_zero(tree, form), side))
        return false;

    *p = next;
    record(state, form.u);
    return true;
}

static expr coefficient_of(struct tree *tree, expr term, expr x)
{
    expr a = NODE(term).arg[0], b = NODE(term).arg[1];
    if (NODE(term).op != OP_MUL)
        return term == x ? ONE : NO_EXPR;
    if (a == x && !NODE(b).varies)
        return b;
    return b == x && !NODE(a).varies ? a : NO_EXPR;
}

/* e^u/(a e^u + b) = 1/(a + b e^-u), which overflows to its limit rather than to inf/inf. */
static bool rewrite_sigmoid(struct product *p, struct tree *tree, int index)
{
    expr rising = p->factors[index].base;
    for (int k = 0; k < 2 * p->count && p->factors[index].power > 0 && NODE(rising).op == OP_EXP &&
                    NODE(rising).varies;
         k++) {
        struct factor below = p->factors[k / 2];
        if (below.power >= 0 || NODE(below.base).op != OP_ADD)
            continue;
        expr a = coefficient_of(tree, NODE(below.base).arg[k % 2], rising),
             b = NODE(below.base).arg[1 - k % 2];
        struct product next = *p;
        next.factors[index].power--;
        next.factors[k / 2].power++;
        if (a != NO_EXPR && !NODE(b).varies && b != ZERO &&
            dexpeak_product_times(&next, tree, ADD(a, MUL(b, EXP(NEG(NODE(rising).arg[0])))), -1)) {
            *p = next;
            return true;
        }
    }
    return false;
}

static expr repair_product(struct tree *tree, expr x, struct state *state)
{
    struct product p = {.coefficient = ONE};
    bool changed = false, side[2] = {false, false};
    if (!dexpeak_product_times(&p, tree, x, 1))
        return x;
    for (int k = 0; k < p.count; k++)
        side[p.factors[k].power < 0] |= NODE(p.factors[k].base).varies;
    for (int k = 0; k < p.count && side[0] && side[1]; k++)
        while (remove_singularity(&p, state, k) || rewrite_sigmoid(&p, tree, k))
            changed = true;
    return changed ? dexpeak_product_join(&p, tree) : x;
}

static bool list_summands(expr *terms, int *count, struct tree *tree, expr x, bool negated,
                          int depth)
{
    enum op op = NODE(x).op;
    expr a = NODE(x).arg[0], b = NODE(x).arg[1];
    if (*count == MAX_SUMMANDS || depth == MAX_SUMMANDS)
        return false;
    if (op == OP_ADD || op == OP_SUB)
        return list_summands(terms, count, tree, a, negated, depth + 1) &&
               list_summands(terms, count, tree, b, negated != (op == OP_SUB), depth + 1);
    terms[(*count)++] = negated ? NEG(x) : x;
    return true;
}

/* The term without one division by denominator, or NO_EXPR if it has none. */
static expr numerator_over(struct tree *tree, expr term, expr denominator)
{
    struct product p = {.coefficient = ONE};
    for (int k = dexpeak_product_times(&p, tree, term, 1) ? p.count - 1 : -1; k >= 0; k--)
        if (p.factors[k].base == denominator && p.factors[k].power < 0) {
            p.factors[k].power++;
            return dexpeak_product_join(&p, tree);
        }
    return NO_EXPR;
}

/* a v/D + b/D has a pole in each term, and none in their sum. */
static expr repair_sum(struct tree *tree, expr x, struct state *state)
{
    expr terms[MAX_SUMMANDS];
    struct expm1_form form;
    int count = 0;
    struct product last = {.coefficient = ONE};
    if (!list_summands(terms, &count, tree, x, false, 0) ||
        !dexpeak_product_times(&last, tree, terms[count - 1], 1))
        return x;

    for (const struct factor *f = last.factors; f < last.factors + last.count; f++) {
        state->algebra.atom_count = 0;
        if (f->power >= 0 || !dexpeak_is_expm1_multiple(&form, &state->algebra, f->base))
            continue;
        expr numerator = ZERO, others = ZERO;
        for (int k = 0; k < count; k++) {
            expr top = numerator_over(tree, terms[k], f->base);
            if (top == NO_EXPR)
                others = ADD(others, terms[k]);
            else
                numerator = ADD(numerator, top);
        }
        expr joined = DIV(numerator, f->base), repaired = repair_product(tree, joined, state);
        if (repaired != joined)
            return ADD(others, repaired);
    }
    return x;
}

static expr repair_node(struct tree *tree, expr original, expr x, void *state)
{
    enum op op = NODE(x).op;
    expr repaired = x;
    if (dexpeak_has_growth(tree, x) && !NODE(x).finished && op >= OP_ADD && op <= OP_DIV)
        repaired = (op <= OP_SUB ? repair_sum : repair_product)(tree, x, state);
    if (repaired == original)
        NODE(original).finished = true;
    return repaired;
}

struct repair dexpeak_repair(struct tree *tree, expr root, expr variable)
{
    struct state state = {.done.at = NAN, .variable = variable};
    dexpeak_algebra_init(&state.algebra, tree);
    state.done.x = dexpeak_tree_map(tree, root, repair_node, &state, true);
    NODE(state.done.x).finished = true;
    dexpeak_algebra_clear(&state.algebra);
    return state.done;
}
