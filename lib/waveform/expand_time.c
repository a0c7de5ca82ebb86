/* Expands an expression in t as a sum of terms c t^k exp(-rate t). */
#include "waveform/expand.h"

#include "base/error.h"

enum { MAX_POWER = 1000 };

struct expansion {
    struct tree *tree;
    bool is_too_long;
};

static expr in_standard_form(struct tree *tree, expr rate)
{
    struct rate_parts parts;
    if (!dexpeak_rate_parts(&parts, tree, rate))
        return rate;
    expr sum = ZERO;
    for (int k = 0; k < parts.count; k++)
        sum = ADD(sum, MUL(parts.weight[k], parts.part[k]));
    return sum;
}

static void add_term(struct time_sum *sum, struct expansion *e, struct time_term term)
{
    struct tree *tree = e->tree;
    int k = 0;
    while (k < sum->count && (sum->terms[k].rate != term.rate || sum->terms[k].power != term.power))
        k++;
    if (k == MAX_TIME_TERMS || abs(term.power) > MAX_POWER) {
        e->is_too_long = true;
        return;
    }

    if (k < sum->count)
        term.coefficient = ADD(sum->terms[k].coefficient, term.coefficient);
    else
        sum->count++;
    sum->terms[k] = term;
    if (term.coefficient == ZERO)
        memmove(sum->terms + k, sum->terms + k + 1, (size_t)(--sum->count - k) * sizeof term);
}

/* Adds the product of a sum and a term. */
static void add_product(struct time_sum *out, struct expansion *e, const struct time_sum *a,
                        struct time_term b)
{
    struct tree *tree = e->tree;
    for (const struct time_term *term = a->terms; term < a->terms + a->count; term++)
        add_term(out, e,
                 (struct time_term){MUL(term->coefficient, b.coefficient),
                                    in_standard_form(tree, ADD(term->rate, b.rate)),
                                    term->power + b.power});
}

static struct time_sum product(struct expansion *e, const struct time_sum *a,
                               const struct time_sum *b)
{
    struct time_sum out = {0};
    for (int k = 0; k < b->count && !e->is_too_long; k++)
        add_product(&out, e, a, b->terms[k]);
    return out;
}

static struct time_term constant(expr x)
{
    return (struct time_term){x, ZERO, 0};
}

static bool is_constant(const struct time_sum *a)
{
    return a->count == 0 || (a->count == 1 && a->terms->rate == ZERO && a->terms->power == 0);
}

/* Adds factor * exp(scale * a). False unless a is linear in t. */
static bool add_exponential(struct time_sum *out, struct expansion *e, expr factor, expr scale,
                            const struct time_sum *a)
{
    struct tree *tree = e->tree;
    struct time_term result = constant(factor);
    for (const struct time_term *term = a->terms; term < a->terms + a->count; term++) {
        if (term->rate != ZERO || term->power < 0 || term->power > 1)
            return false;
        if (term->power == 0)
            result.coefficient = MUL(factor, EXP(MUL(scale, term->coefficient)));
        else
            result.rate = in_standard_form(tree, NEG(MUL(scale, term->coefficient)));
    }
    add_term(out, e, result);
    return true;
}

static bool add_quotient(struct time_sum *out, struct expansion *e, const struct time_sum *a,
                         const struct time_sum *b)
{
    struct tree *tree = e->tree;
    if (b->count == 1)
        add_product(out, e, a,
                    (struct time_term){DIV(ONE, b->terms->coefficient), NEG(b->terms->rate),
                                       -b->terms->power});
    return b->count == 1;
}

static bool set_power(struct time_sum *out, struct expansion *e, const struct time_sum *base,
                      const struct time_sum *exponent)
{
    struct tree *tree = e->tree;
    struct time_term first = base->count ? base->terms[0] : constant(ZERO);
    if (!is_constant(exponent))
        return is_constant(base) &&
               add_exponential(out, e, ONE, APPLY(OP_LOG, first.coefficient), exponent);

    long times = 0;
    expr n = exponent->count ? exponent->terms->coefficient : ZERO;
    bool is_whole = dexpeak_expr_is_small_integer(&times, tree, n, 1000000);
    if (base->count <= 1 && (is_whole || first.power == 0)) {
        expr coefficient = first.coefficient == ONE ? ONE : POW(first.coefficient, n);
        add_term(out, e,
                 (struct time_term){coefficient, in_standard_form(tree, MUL(n, first.rate)),
                                    first.power * (int)times});
        return true;
    }

    add_term(out, e, constant(ONE));
    for (long k = 0; is_whole && k < times && !e->is_too_long && !tree->status; k++)
        *out = product(e, out, base);
    return is_whole && times >= 0;
}

/* Both branches' terms, each with a coefficient that is 0 where the other is taken. */
static void set_choice(struct time_sum *out, struct expansion *e, expr test,
                       const struct time_sum branches[2])
{
    struct tree *tree = e->tree;
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < branches[side].count; k++) {
            struct time_term term = branches[side].terms[k];
            term.coefficient =
                CHOOSE(test, side ? ZERO : term.coefficient, side ? term.coefficient : ZERO);
            add_term(out, e, term);
        }
}

/* out is empty on the way in. False if the result is no such sum. */
static bool expand_node(struct time_sum *out, struct expansion *e, expr x,
                        const struct time_sum arg[MAX_ARGUMENTS])
{
    struct tree *tree = e->tree;
    enum op op = NODE(x).op;
    expr minus_one = NEG(ONE), half = DIV(ONE, dexpeak_expr_integer(tree, 2));
    struct time_sum other = {1, {constant(op == OP_SQRT ? half : minus_one)}};
    switch (op) {
    case OP_NEG:
        add_product(out, e, arg, constant(minus_one));
        return true;
    case OP_ADD:
    case OP_SUB:
        *out = arg[0];
        add_product(out, e, arg + 1, constant(op == OP_ADD ? ONE : minus_one));
        return true;
    case OP_MUL:
        *out = product(e, arg, arg + 1);
        return true;
    case OP_DIV:
        return add_quotient(out, e, arg, arg + 1);
    case OP_POW:
    case OP_SQRT:
        return set_power(out, e, arg, op == OP_POW ? arg + 1 : &other);
    case OP_EXP:
        return add_exponential(out, e, ONE, ONE, arg);
    case OP_EXPM1:
        *out = other;
        return add_exponential(out, e, ONE, ONE, arg);
    case OP_EXPREL:
        return add_exponential(&other, e, ONE, ONE, arg) && add_quotient(out, e, &other, arg);
    case OP_SINH:
    case OP_COSH:
        return add_exponential(out, e, half, ONE, arg) &&
               add_exponential(out, e, op == OP_COSH ? half : NEG(half), minus_one, arg);
    case OP_CHOOSE:
        set_choice(out, e, NODE(x).arg[0], arg + 1);
        return is_constant(arg);
    default:
        return false;
    }
}

static dexpeak_status refuse(const struct tree *tree, expr x, dexpeak_error *error)
{
    if (NODE(x).op == OP_SIN || NODE(x).op == OP_COS)
        return FAIL(error, DEXPEAK_INVALID,
                    "%s oscillates, so it has complex rates; a waveform's must be real",
                    dexpeak_quote(tree, x).text);
    return FAIL(error, DEXPEAK_INVALID,
                "%s is not a waveform, which is made of t and exp(-t/tau) by sums, products and "
                "whole powers",
                dexpeak_quote(tree, x).text);
}

static bool has_pole(const struct time_sum *sum)
{
    for (int k = 0; k < sum->count; k++)
        if (sum->terms[k].power < 0)
            return true;
    return false;
}

static void set_constant(struct time_sum *out, expr x)
{
    out->count = x != ZERO && x != NO_EXPR;
    out->terms[0] = constant(x);
}

/* sums[place] stays NULL for a node that does not hold the time. Returns the node at fault. */
static expr expand_all(struct time_sum **sums, struct expansion *e, const struct listing *all,
                       expr time)
{
    struct tree *tree = e->tree;
    expr first_pole = NO_EXPR;
    for (int place = 0; place < all->count && !e->is_too_long && !tree->status; place++) {
        expr x = all->nodes[place];
        struct time_sum arg[MAX_ARGUMENTS];
        bool has_time = x == time;
        for (int k = 0; k < MAX_ARGUMENTS; k++) {
            expr a = NODE(x).arg[k];
            const struct time_sum *known =
                a == NO_EXPR ? NULL : sums[dexpeak_listing_place(all, a)];
            set_constant(&arg[k], a);
            if (known)
                arg[k] = *known;
            has_time |= known != NULL;
        }
        if (!has_time || !dexpeak_tree_spend(tree, 1000))
            continue;

        struct time_sum *sum = sums[place] = calloc(1, sizeof *sum);
        if (!sum)
            tree->status = DEXPEAK_NO_MEMORY;
        else if (x == time)
            add_term(sum, e, (struct time_term){ONE, ZERO, 1});
        else if (!expand_node(sum, e, x, arg))
            return x;
        else if (first_pole == NO_EXPR && has_pole(sum))
            first_pole = x;
    }
    return sums[all->count - 1] && has_pole(sums[all->count - 1]) ? first_pole : NO_EXPR;
}

dexpeak_status dexpeak_expand_in_time(struct time_sum *out, struct tree *tree, expr x, expr time,
                                      dexpeak_error *error)
{
    struct expansion e = {.tree = tree};
    struct listing all;
    bool listed = dexpeak_listing_init(&all, tree, &x, 1, false);
    struct time_sum **sums =
        listed ? (struct time_sum **)calloc((size_t)all.count + 1, sizeof(void *)) : NULL;
    if (!sums)
        tree->status = DEXPEAK_NO_MEMORY;

    expr fault = sums ? expand_all(sums, &e, &all, time) : NO_EXPR;
    set_constant(out, x);
    if (sums && sums[all.count - 1])
        *out = *sums[all.count - 1];
    for (int place = 0; sums && place < all.count; place++)
        free(sums[place]);
    free((void *)sums);
    dexpeak_listing_clear(&all);

    if (tree->status)
        return dexpeak_tree_check(tree, error);
    if (e.is_too_long)
        return dexpeak_refuse_order(error);
    return fault == NO_EXPR ? DEXPEAK_OK : refuse(tree, fault, error);
}
