/* Cuts the range into pieces on which a curve is one smooth expression: first where a branch can
 * change, and then where a denominator or the argument of a root or logarithm is zero. */
#include "audit/analysis.h"
#include "rates/repair.h"

enum { MAX_SPLIT_DEPTH = 100 };

/* In mV. It lets a guard at an end of the range be seen whole. */
#define MARGIN 1.0

struct splitter {
    struct pieces *pieces;
    struct auditor *auditor;
    expr conditions; /* of the switches that have been passed */
};

static bool is_switch(const struct node *node)
{
    bool has_corner = node->op == OP_ABS || node->op == OP_MIN || node->op == OP_MAX;
    return node->op == OP_CHOOSE || (node->varies && (has_corner || has_jumps(node->op)));
}

/* A switch that is certain to be evaluated, and that no other switch decides; or NO_EXPR. */
static expr first_switch(struct auditor *auditor, expr x)
{
    const struct tree *tree = auditor->tree;
    struct listing all;
    expr *first = dexpeak_listing_init(&all, tree, &x, 1, false)
                      ? calloc((size_t)all.count, sizeof *first)
                      : NULL;
    auditor->audit->lacks_memory |= !first;
    audit_spend(auditor, all.count + tree->count / 256);

    expr found = NO_EXPR;
    for (int place = 0; first && place < all.count; place++) {
        const struct node *node = &NODE(all.nodes[place]);
        int count = node->op == OP_CHOOSE ? 1 : MAX_ARGUMENTS;
        found = NO_EXPR;
        for (int k = 0; k < count && node->arg[k] != NO_EXPR && found == NO_EXPR; k++)
            found = first[dexpeak_listing_place(&all, node->arg[k])];
        if (found == NO_EXPR && is_switch(node))
            found = all.nodes[place];
        first[place] = found;
    }

    free(first);
    dexpeak_listing_clear(&all);
    return found;
}

/* What a switch goes by: the sign of this, or for rounding its whole part. */
static expr deciding_part(struct tree *tree, expr x)
{
    expr a = NODE(x).arg[0], b = NODE(x).arg[1];
    return NODE(x).op == OP_CHOOSE || b == NO_EXPR ? a : SUB(a, b);
}

static expr resolved(struct tree *tree, expr x, double deciding)
{
    struct node node = NODE(x);
    if (node.op == OP_CHOOSE)
        return node.arg[deciding != 0 ? 1 : 2];
    if (node.op == OP_ABS)
        return deciding < 0 ? NEG(node.arg[0]) : node.arg[0];
    if (node.op == OP_MIN || node.op == OP_MAX)
        return node.arg[(deciding < 0) == (node.op == OP_MIN) ? 0 : 1];

    expr number = dexpeak_expr_decimal(tree, fmax(-1e300, fmin(deciding, 1e300)));
    return BINARY(node.op, number, node.arg[1] == NO_EXPR ? NO_EXPR : ZERO);
}

/* Off the middle, where a 0/0 in a round range is likely to be. */
static double value_inside(struct auditor *auditor, expr x, const fmpq *lo, const fmpq *hi)
{
    fmpq_t inside, share;
    fmpq_init(inside);
    fmpq_init(share);
    fmpq_set_si(share, 4999, 10007);
    fmpq_sub(inside, hi, lo);
    fmpq_mul(inside, inside, share);
    fmpq_add(inside, inside, lo);

    struct probe probe;
    bool ready =
        dexpeak_probe_init(&probe, auditor, x) && audit_spend(auditor, 4L * probe.series.all.count);
    double value = ready ? dexpeak_series_value(&probe.series, x, inside) : NAN;
    dexpeak_probe_clear(&probe);
    fmpq_clear(inside);
    fmpq_clear(share);
    return value;
}

static const fmpq *edge(const struct cuts *cuts, int k)
{
    if (k == 0)
        return cuts->lo;
    return k > cuts->count ? cuts->hi : &cuts->at[k - 1];
}

/* The part of a node that it needs to be away from zero; or NO_EXPR. */
static expr critical_part(struct tree *tree, expr x)
{
    enum op op = NODE(x).op;
    expr a = NODE(x).arg[0], b = NODE(x).arg[1];
    long whole;
    if (op == OP_POW)
        return dexpeak_expr_is_small_integer(&whole, tree, b, 1000) && whole >= 0 ? NO_EXPR : a;
    if (op == OP_LOG1P)
        return ADD(ONE, a);
    if (op == OP_TAN)
        return APPLY(OP_COS, a);
    if (op == OP_ASIN || op == OP_ACOS)
        return SUB(ONE, MUL(a, a));
    if (op == OP_DIV)
        return b;
    return op == OP_SQRT || op == OP_LOG || op == OP_LOG10 ? a : NO_EXPR;
}

static bool is_nearly_zero(struct auditor *auditor, expr part, const fmpq_t at)
{
    double v = dexpeak_nearest_double(at), reach = 32 * resolution(auditor);
    struct probe probe;
    arb_t all;
    arb_init(all);
    if (dexpeak_probe_init(&probe, auditor, part))
        dexpeak_probe_enclose(all, &probe, (struct line){0},
                              (dexpeak_interval){v - reach, v + reach});

    /* A ball that is not finite comes from a part within this one, which has its own turn. */
    bool may_vanish = arb_is_finite(all) && arb_contains_zero(all);
    dexpeak_probe_clear(&probe);
    arb_clear(all);
    return may_vanish && dexpeak_value_at(auditor, part, at) != 0;
}

bool dexpeak_misses_zero(struct auditor *auditor, expr x, const fmpq_t at)
{
    struct tree *tree = auditor->tree;
    struct listing all;
    auditor->audit->lacks_memory |= !dexpeak_listing_init(&all, tree, &x, 1, false);

    bool misses = false;
    for (int place = 0; place < all.count && !misses; place++) {
        expr part = NODE(all.nodes[place]).varies ? critical_part(tree, all.nodes[place]) : NO_EXPR;
        misses = part != NO_EXPR && NODE(part).varies && !dexpeak_sign_by_form(auditor, part) &&
                 is_nearly_zero(auditor, part, at);
    }
    dexpeak_listing_clear(&all);
    return misses;
}

static void add_piece(struct splitter *s, expr x, const fmpq *lo, const fmpq *hi, bool is_seam)
{
    struct auditor *auditor = s->auditor;
    if (s->pieces->count == MAX_PIECES) {
        s->pieces->is_incomplete = true;
        return;
    }

    struct piece *piece = &s->pieces->list[s->pieces->count++];
    *piece = (struct piece){.typed = x,
                            .repaired = dexpeak_repair(auditor->tree, x, auditor->symbol).x,
                            .conditions = s->conditions,
                            .starts_at_seam = is_seam};
    double value = value_inside(auditor, piece->repaired, lo, hi);
    piece->is_faulty = isnan(value);
    piece->repaired = dexpeak_cancelled(auditor, piece->repaired, value);
    fmpq_init(&piece->lo);
    fmpq_init(&piece->hi);
    fmpq_set(&piece->lo, lo);
    fmpq_set(&piece->hi, hi);
}

static void split_smooth(struct splitter *s, expr x, const fmpq *lo, const fmpq *hi)
{
    struct tree *tree = s->auditor->tree;
    struct cuts cuts = {.lo = lo, .hi = hi};
    struct listing all;
    expr roots[] = {x, s->conditions};
    s->auditor->audit->lacks_memory |= !dexpeak_listing_init(&all, tree, roots, 2, false);
    for (int place = 0; place < all.count && !cuts.is_incomplete; place++) {
        expr part = NODE(all.nodes[place]).varies ? critical_part(tree, all.nodes[place]) : NO_EXPR;
        if (part != NO_EXPR && NODE(part).varies)
            dexpeak_add_zeros(&cuts, s->auditor, part);
    }

    for (int k = 0; k <= cuts.count; k++)
        add_piece(s, x, edge(&cuts, k), edge(&cuts, k + 1), k == 0);
    s->pieces->is_incomplete |= cuts.is_incomplete;
    dexpeak_listing_clear(&all);
    dexpeak_cuts_clear(&cuts);
}

/* Rounding is cut at the two whole numbers around one of its values, and then looked at again. */
static void cut_at_switch(struct cuts *cuts, struct auditor *auditor, enum op op, expr deciding)
{
    struct tree *tree = auditor->tree;
    if (!is_rounding(op)) {
        dexpeak_add_zeros(cuts, auditor, deciding);
        return;
    }

    double level = floor(value_inside(auditor, deciding, cuts->lo, cuts->hi));
    cuts->is_incomplete |= fabs(level) > 1e15;
    for (int k = 0; k < 2 && isfinite(level); k++)
        dexpeak_add_zeros(cuts, auditor, SUB(deciding, dexpeak_expr_decimal(tree, level + k)));
}

static void split(struct splitter *s, expr x, const fmpq *lo, const fmpq *hi, int depth)
{
    struct auditor *auditor = s->auditor;
    struct tree *tree = auditor->tree;
    s->pieces->is_incomplete |= depth == MAX_SPLIT_DEPTH || !audit_spend(auditor, 0);
    if (s->pieces->is_incomplete)
        return;

    expr next = first_switch(auditor, x);
    if (next == NO_EXPR) {
        split_smooth(s, x, lo, hi);
        return;
    }

    struct cuts cuts = {.lo = lo, .hi = hi};
    expr deciding = deciding_part(tree, next);
    cut_at_switch(&cuts, auditor, NODE(next).op, deciding);
    s->pieces->is_incomplete |= cuts.is_incomplete;

    /* A comparison joins the two, since it is a number whatever numbers they are. */
    expr earlier = s->conditions;
    s->conditions = BINARY(OP_LESS, earlier, deciding);
    for (int k = 0; k <= cuts.count; k++) {
        const fmpq *from = edge(&cuts, k), *to = edge(&cuts, k + 1);
        double value = value_inside(auditor, deciding, from, to);
        if (isnan(value)) {
            add_piece(s, x, from, to, true);
            continue;
        }

        bool is_settled = !is_rounding(NODE(next).op) || cuts.count == 0;
        expr branch = is_settled ? resolved(tree, next, value) : next;
        split(s, dexpeak_expr_substitute(tree, x, &next, &branch, 1), from, to, depth + 1);
    }
    s->conditions = earlier;
    dexpeak_cuts_clear(&cuts);
}

void dexpeak_pieces_init(struct pieces *pieces, struct auditor *auditor, expr x)
{
    struct tree *tree = auditor->tree;
    *pieces = (struct pieces){.list = calloc(MAX_PIECES, sizeof *pieces->list)};
    auditor->audit->lacks_memory |= !pieces->list;

    double margin = strcmp(auditor->unit, "mV") == 0 ? MARGIN : 0;
    expr lo = dexpeak_expr_decimal(tree, auditor->range.lo - margin);
    expr hi = dexpeak_expr_decimal(tree, auditor->range.hi + margin);

    /* The nodes move as the tree grows, but the digits that they point to do not. */
    fmpq ends[2] = {NODE(lo).value, NODE(hi).value};

    /* The audit's own budget takes over from the tree's. */
    audit_spend(auditor, tree->work / 8);
    tree->work = 0;
    if (pieces->list)
        split(&(struct splitter){pieces, auditor, ZERO}, x, &ends[0], &ends[1], 0);
    pieces->is_incomplete |= !audit_spend(auditor, 0) || pieces->count == 0;
}

void dexpeak_pieces_clear(struct pieces *pieces)
{
    for (int k = 0; k < pieces->count; k++) {
        fmpq_clear(&pieces->list[k].lo);
        fmpq_clear(&pieces->list[k].hi);
    }
    free(pieces->list);
}

dexpeak_interval dexpeak_piece_within(const struct piece *piece, dexpeak_interval range)
{
    return (dexpeak_interval){fmax(dexpeak_nearest_double(&piece->lo), range.lo),
                              fmin(dexpeak_nearest_double(&piece->hi), range.hi)};
}

dexpeak_interval dexpeak_piece_interior(const struct piece *piece, const struct auditor *auditor)
{
    double margin = 16 * resolution(auditor);
    return (dexpeak_interval){fmax(dexpeak_nearest_double(&piece->lo) + margin, auditor->range.lo),
                              fmin(dexpeak_nearest_double(&piece->hi) - margin, auditor->range.hi)};
}
