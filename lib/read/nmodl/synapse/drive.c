/* Reads a conductance's scale, reversal potential and voltage block from the current.
 *
 * For each state x that the variable g is linear in, the current has a term x (P + Q v), where P
 * and Q may hold v inside functions. The reversal potential is -P/Q, Q is the conductance in uS
 * that a unit of x gives, and the block is the factor of Q that holds v. All states must agree. */
#include "numeric/elementary.h"
#include "rates/factors.h"
#include "read/nmodl/synapse/conductance.h"

enum { MAX_VISITS = 20000 };

struct splitter {
    struct tree *tree;
    expr symbol;
    int visits;
    bool failed;
};

/* The coefficient of the symbol, where it stands outside every function and denominator. */
static expr coefficient(struct splitter *p, expr x)
{
    struct tree *tree = p->tree;
    struct node node = NODE(x);
    p->failed |= ++p->visits > MAX_VISITS;
    if (x == p->symbol || !node.varies || p->failed)
        return x == p->symbol ? ONE : ZERO;

    expr a = node.arg[0], b = node.arg[1];
    switch (node.op) {
    case OP_NEG:
        return NEG(coefficient(p, a));
    case OP_ADD:
    case OP_SUB:
        return BINARY(node.op, coefficient(p, a), coefficient(p, b));
    case OP_MUL: {
        expr left = coefficient(p, a), right = coefficient(p, b);
        p->failed |= left != ZERO && right != ZERO;
        return ADD(MUL(left, b), MUL(a, right));
    }
    case OP_DIV:
        return DIV(coefficient(p, a), b);
    case OP_CHOOSE:
        return CHOOSE(a, coefficient(p, b), coefficient(p, node.arg[2]));
    default:
        return ZERO;
    }
}

/* NO_EXPR if x is not of the first degree in the symbol. */
static expr coefficient_of(struct tree *tree, expr x, expr symbol)
{
    struct splitter splitter = {.tree = tree, .symbol = symbol};
    expr found = NODE(x).size < MAX_VISITS ? coefficient(&splitter, x) : NO_EXPR;
    return splitter.failed ? NO_EXPR : found;
}

static bool depends_on_voltage(struct synapse *s, expr x)
{
    double first = dexpeak_synapse_probe_at(s, x, 1, s->run.symbol, -83);
    return !is_close(first, dexpeak_synapse_probe_at(s, x, 1, s->run.symbol, -21)) ||
           !is_close(first, dexpeak_synapse_probe_at(s, x, 1, s->run.symbol, 47));
}

/* The number of six digits that x comes to whatever the inputs are; or NO_EXPR. */
static expr round_number(struct synapse *s, expr x)
{
    double value = dexpeak_synapse_probe(s, x, 1);
    if (!is_close(value, dexpeak_synapse_probe(s, x, 2)) || depends_on_voltage(s, x))
        return NO_EXPR;

    double unit = value == 0 ? 1 : dexpeak_pow(10, floor(dexpeak_log10(fabs(value))) - 5);
    double digits = nearbyint(value / unit);
    if (!is_close(value, digits * unit))
        return NO_EXPR;
    return dexpeak_expr_decimal(s->run.tree,
                                unit < 1 ? digits / nearbyint(1 / unit) : digits * unit);
}

/* An equal expression that is shorter: a number, a multiple of one of the file's variables, or x
 * with its factors cancelled. */
static expr shortened(struct synapse *s, expr x)
{
    struct tree *tree = s->run.tree;
    expr number = round_number(s, x);
    if (number != NO_EXPR)
        return number;

    for (int cell = 0; cell < s->run.mechanism->cell_count; cell++) {
        expr own = s->stretches->cells[cell].value;
        if (!NODE(own).varies || NODE(own).size >= NODE(x).size ||
            !dexpeak_synapse_is_fixed(s, own))
            continue;
        expr ratio = round_number(s, DIV(x, own));
        if (ratio != NO_EXPR)
            return MUL(ratio, own);
    }

    struct product product = {.coefficient = ONE};
    return dexpeak_product_times(&product, tree, x, 1) ? dexpeak_product_join(&product, tree) : x;
}

static bool is_block_of(struct synapse *s, expr block, expr whole)
{
    struct tree *tree = s->run.tree;
    return NODE(block).varies && HOLDS(block, s->run.symbol) &&
           dexpeak_synapse_is_fixed(s, block) && !depends_on_voltage(s, DIV(whole, block));
}

/* The file's own variable or function for it, or failing that the shortest part that will do. */
static expr block_in(struct synapse *s, const struct stretch *stretch, expr whole)
{
    struct tree *tree = s->run.tree;
    expr best = NO_EXPR;
    for (int cell = 0; cell < s->run.mechanism->cell_count; cell++) {
        expr x = stretch->cells[cell].value;
        if ((best == NO_EXPR || NODE(x).size < NODE(best).size) && is_block_of(s, x, whole))
            best = x;
    }

    struct listing all = {0};
    if (best == NO_EXPR && !dexpeak_listing_init(&all, tree, &whole, 1, false))
        tree->status = DEXPEAK_NO_MEMORY;
    for (int k = 0; k < 2 * all.count && best == NO_EXPR; k++) {
        expr x = k % 2 ? DIV(ONE, all.nodes[k / 2]) : all.nodes[k / 2];
        best = is_block_of(s, x, whole) ? x : NO_EXPR;
    }
    dexpeak_listing_clear(&all);
    return best;
}

struct drive {
    expr to_ns, e_rev, slope; /* the last is Q */
};

/* From the terms that one part gives to g and to the current. False if the current has none. */
static bool drive_of(struct drive *out, struct synapse *s, expr in_g, expr in_current)
{
    struct tree *tree = s->run.tree;
    expr v = s->run.symbol;
    if (in_current == NO_EXPR || !dexpeak_synapse_is_fixed(s, in_current))
        return false;

    out->slope = coefficient_of(tree, in_current, v);
    if (out->slope == NO_EXPR || dexpeak_synapse_same(s, out->slope, ZERO))
        return false;
    out->to_ns = DIV(MUL(dexpeak_expr_integer(tree, 1000), out->slope), in_g);
    out->e_rev = NEG(DIV(REPLACED(in_current, v, ZERO), REPLACED(out->slope, v, ZERO)));
    return dexpeak_synapse_same(s, in_current, MUL(out->slope, SUB(v, out->e_rev)));
}

/* The parts of g are its states, and its exponentials in the time. */
static bool is_part(const struct synapse *s, expr x)
{
    const struct tree *tree = s->run.tree;
    return (NODE(x).op == OP_SYMBOL && dexpeak_synapse_has_state(s, x)) ||
           (NODE(x).op == OP_EXP && HOLDS(x, s->time));
}

static expr term_of(struct synapse *s, const struct stretch *stretch, expr x, expr part)
{
    struct tree *tree = s->run.tree;
    expr term = coefficient_of(tree, x, part);
    return term == NO_EXPR
               ? NO_EXPR
               : REPLACED(dexpeak_synapse_at_rest(s, term), s->time, ADD(stretch->start, ONE));
}

static expr as_at_rest(struct tree *tree, expr original, expr x, void *context)
{
    struct synapse *s = context;
    bool is_test = NODE(original).op == OP_LESS || NODE(original).op == OP_AT_MOST;
    if (!is_test || !dexpeak_synapse_has_state(s, x))
        return x;
    return dexpeak_synapse_probe(s, dexpeak_synapse_at_rest(s, x), 0) != 0 ? ONE : ZERO;
}

/* Returns how many parts agree, or -1 if some do not. */
static int find_drive(struct drive *out, struct conductance *c, const struct stretch *stretch)
{
    struct synapse *s = c->synapse;
    struct tree *tree = s->run.tree;
    expr g = dexpeak_tree_map(tree, stretch->cells[c->cell].value, as_at_rest, s, false);
    expr current =
        dexpeak_tree_map(tree, dexpeak_synapse_current(s, stretch->cells), as_at_rest, s, false);
    struct listing all;
    if (!dexpeak_listing_init(&all, tree, &g, 1, false))
        tree->status = DEXPEAK_NO_MEMORY;

    int count = 0;
    for (const expr *part = all.nodes; part < all.nodes + all.count && count >= 0; part++) {
        expr in_g = is_part(s, *part) ? term_of(s, stretch, g, *part) : ZERO;
        struct drive own;
        if (in_g == ZERO)
            continue;

        bool agrees = in_g != NO_EXPR &&
                      drive_of(&own, s, in_g, term_of(s, stretch, current, *part)) &&
                      (count == 0 || (dexpeak_synapse_same(s, own.to_ns, out->to_ns) &&
                                      dexpeak_synapse_same(s, own.e_rev, out->e_rev) &&
                                      !depends_on_voltage(s, DIV(own.slope, out->slope))));
        if (agrees && count == 0)
            *out = own;
        count = agrees ? count + 1 : -1;
    }
    dexpeak_listing_clear(&all);
    return count;
}

/* A sum of conductances that differ in their drive still has a unit. */
static expr declared_scale(struct tree *tree, const char *unit)
{
    static const struct {
        const char *units;
        double in_ns;
    } known[] = {{" pS pmho picosiemens ", 1e-3},
                 {" nS nmho nanosiemens ", 1},
                 {" uS umho micromho microsiemens ", 1e3}};
    for (size_t k = 0; k < sizeof known / sizeof *known; k++)
        if (dexpeak_mod_is_among(unit, known[k].units))
            return dexpeak_expr_decimal(tree, known[k].in_ns);
    return NO_EXPR;
}

void dexpeak_conductance_find_drive(struct conductance *c)
{
    struct synapse *s = c->synapse;
    expr *traits = c->draft.traits;
    const struct stretch *stretch = s->stretches;
    struct drive drive = {0};
    int count = 0;
    while ((count = find_drive(&drive, c, stretch)) == 0 && stretch->end != NO_EXPR)
        stretch++;

    if (count > 0 && depends_on_voltage(s, drive.slope)) {
        traits[TRAIT_BLOCK] = block_in(s, stretch, drive.slope);
        count = traits[TRAIT_BLOCK] == NO_EXPR ? -1 : count;
    }
    if (count <= 0) {
        traits[TRAIT_TO_NS] = declared_scale(s->run.tree, s->run.owners[c->cell]->unit);
        c->draft.has_mixed_drive = count < 0 && s->run.mechanism->has_current;
        return;
    }
    traits[TRAIT_TO_NS] = shortened(s, drive.to_ns);
    traits[TRAIT_E_REV] = shortened(s, drive.e_rev);
}
