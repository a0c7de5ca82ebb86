/* Encloses each branch of an expression on its own side of a jump.
 *
 * Taken one at a time, int(v < 0) and int(v >= 0) are each 0..1 near 0, and their sum 0..2. So the
 * interval is divided into cases in which every jump is decided, and the cases are joined:
 * - A jump whose argument is a line in v, with rational coefficients, lies at an exact point. The
 *   cases are that point and the open intervals on either side.
 * - For any other, the cases are that its argument is below, at or above the level of the jump.
 *   Every jump between the same two expressions follows the same assumption. */
#include "expr/branches.h"

#include "expr/exact.h"

#include <stdlib.h>

/* Each division makes three cases. */
enum { MAX_DIVISIONS = 4 };

/* A line is fixed by its values at v = 0 and v = 1. */
struct branch_node {
    struct span value;
    bool is_line;
    bool is_unknown; /* it may have no value, which matters unless a choice passes it over */
    fmpq_t at_0, at_1;
};

/* That first - second - level has this sign, for the nodes at these places. */
struct assumption {
    int first, second;
    slong level;
    int sign;
    const struct assumption *earlier;
};

/* An open interval or a single point, less the points where an assumption fails. */
struct region {
    const fmpq *lo, *hi;
    const struct assumption *assumed;
    int divisions;
};

enum outcome { ENCLOSED, UNKNOWN, NEEDS_CUT, NEEDS_ASSUMPTION };

/* What an undecided jump asks for. */
struct request {
    fmpq_t cut;
    struct assumption assumption;
};

static const struct node *node_at(const struct branches *b, int place)
{
    return &b->series->tree->nodes[b->series->all.nodes[place]];
}

/* The place of an argument. One past the last node is a 0, for an argument that is absent. */
static int argument(const struct branches *b, int place, int k)
{
    return node_at(b, place)->arg[k] == NO_EXPR ? b->series->all.count : b->series->arg[place][k];
}

static bool is_flat(const struct branch_node *line)
{
    return fmpq_equal(line->at_0, line->at_1);
}

static bool combine_lines(struct branch_node *out, enum op op, const struct branch_node *x,
                          const struct branch_node *y)
{
    bool stays_straight = op == OP_NEG || op == OP_ADD || op == OP_SUB ||
                          (op == OP_MUL && (is_flat(x) || is_flat(y))) ||
                          (op == OP_DIV && is_flat(y));
    return x->is_line && y->is_line && stays_straight &&
           dexpeak_exact_apply(out->at_0, op, x->at_0, y->at_0) &&
           dexpeak_exact_apply(out->at_1, op, x->at_1, y->at_1);
}

static void node_init(struct branch_node *node)
{
    dexpeak_span_init(&node->value);
    fmpq_init(node->at_0);
    fmpq_init(node->at_1);
    node->is_line = true;
    node->is_unknown = false;
}

static void node_clear(struct branch_node *node)
{
    dexpeak_span_clear(&node->value);
    fmpq_clear(node->at_0);
    fmpq_clear(node->at_1);
}

bool dexpeak_branches_init(struct branches *b, const struct series *series)
{
    int count = series->all.count;
    *b = (struct branches){.series = series, .nodes = calloc((size_t)count + 1, sizeof *b->nodes)};
    if (!b->nodes)
        return false;

    for (int place = 0; place <= count; place++)
        node_init(&b->nodes[place]);

    for (int place = 0; place < count; place++) {
        const struct node *node = node_at(b, place);
        struct branch_node *out = &b->nodes[place];
        if (node->op == OP_NUMBER) {
            fmpq_set(out->at_0, &node->value);
            fmpq_set(out->at_1, &node->value);
        } else if (node->op == OP_SYMBOL) {
            fmpq_one(out->at_1);
        } else {
            out->is_line = combine_lines(out, node->op, &b->nodes[argument(b, place, 0)],
                                         &b->nodes[argument(b, place, 1)]);
        }
    }
    return true;
}

void dexpeak_branches_clear(struct branches *b)
{
    for (int place = 0; b->nodes && place <= b->series->all.count; place++)
        node_clear(&b->nodes[place]);
    free(b->nodes);
}

static void line_at(fmpq *out, const struct branch_node *line, const fmpq *v)
{
    fmpq_sub(out, line->at_1, line->at_0);
    fmpq_mul(out, out, v);
    fmpq_add(out, out, line->at_0);
}

static void enclose_line(struct branch_node *line, const struct region *region)
{
    line_at(line->value.lo, line, region->lo);
    line_at(line->value.hi, line, region->hi);
    if (fmpq_cmp(line->value.lo, line->value.hi) > 0)
        fmpq_swap(line->value.lo, line->value.hi);
}

/* Whether the region assumes a sign for this question, which then receives it. */
static bool find_assumed(struct assumption *question, const struct region *region)
{
    for (const struct assumption *a = region->assumed; a; a = a->earlier) {
        bool same = a->first == question->first && a->second == question->second;
        bool swapped = a->first == question->second && a->second == question->first;
        if ((same && a->level == question->level) || (swapped && a->level == -question->level)) {
            question->sign = same ? a->sign : -a->sign;
            return true;
        }
    }
    return false;
}

/* How many levels of a jump lie in d: 0, 1, or 2 for more, or for one too large to name. Rounding
 * jumps at each whole number, and the others at 0. */
static int count_levels(slong *level, enum op op, const struct span *d)
{
    *level = 0;
    if (!is_rounding(op))
        return fmpq_sgn(d->lo) <= 0 && fmpq_sgn(d->hi) >= 0;

    fmpz_t first, last;
    fmpz_init(first);
    fmpz_init(last);
    fmpz_cdiv_q(first, fmpq_numref(d->lo), fmpq_denref(d->lo));
    fmpz_fdiv_q(last, fmpq_numref(d->hi), fmpq_denref(d->hi));

    int count = fmpz_cmp(first, last) > 0 ? 0 : 2;
    if (fmpz_equal(first, last) && fmpz_bits(first) < 30) {
        count = 1;
        *level = fmpz_get_si(first);
    }

    fmpz_clear(first);
    fmpz_clear(last);
    return count;
}

/* Finds a number that lies on the same side of every jump as d does throughout the region. */
static enum outcome representative(fmpq *out, struct request *request, enum op op,
                                   const struct branch_node *d, const struct region *region)
{
    struct assumption *question = &request->assumption;
    int levels = count_levels(&question->level, op, &d->value);
    if (levels == 0 || fmpq_equal(d->value.lo, d->value.hi)) {
        fmpq_set(out, d->value.lo);
        return ENCLOSED;
    }
    if (levels > 1)
        return UNKNOWN;

    if (d->is_line) {
        /* The line meets the level at (level - d(0))/(d(1) - d(0)). */
        fmpq_set_si(request->cut, question->level, 1);
        fmpq_sub(request->cut, request->cut, d->at_0);
        fmpq_sub(out, d->at_1, d->at_0);
        fmpq_div(request->cut, request->cut, out);
        if (fmpq_cmp(region->lo, request->cut) < 0 && fmpq_cmp(request->cut, region->hi) < 0)
            return NEEDS_CUT;

        /* That is an end, which an open interval leaves out; so the middle has the side. */
        fmpq_add(out, d->value.lo, d->value.hi);
        fmpq_div_2exp(out, out, 1);
        return ENCLOSED;
    }

    if (!find_assumed(question, region))
        return NEEDS_ASSUMPTION;
    fmpq_set_si(out, 2 * question->level + question->sign, 2);
    return ENCLOSED;
}

/* Every jump is a function of d, its first argument less its second. */
static enum outcome decide_jump(struct branches *b, int place, struct request *request,
                                const struct region *region)
{
    int first = argument(b, place, 0), second = argument(b, place, 1);
    request->assumption = (struct assumption){first, second, .earlier = region->assumed};
    const struct branch_node *x = &b->nodes[first], *y = &b->nodes[second];

    struct branch_node d;
    node_init(&d);
    d.is_line = combine_lines(&d, OP_SUB, x, y);
    if (d.is_line)
        enclose_line(&d, region);
    bool known = d.is_line || dexpeak_span_apply(&d.value, OP_SUB, &x->value, &y->value);

    enum op op = node_at(b, place)->op;
    struct span *out = &b->nodes[place].value;
    enum outcome outcome = known ? representative(out->hi, request, op, &d, region) : UNKNOWN;
    node_clear(&d);
    if (outcome != ENCLOSED)
        return outcome;

    const fmpq *zero = b->nodes[b->series->all.count].at_0;
    if (!dexpeak_exact_apply(out->lo, op, out->hi, zero))
        return UNKNOWN;
    fmpq_set(out->hi, out->lo);
    return ENCLOSED;
}

static bool enclose_pi(struct span *out)
{
    arb_t pi;
    arb_init(pi);
    arb_const_pi(pi, SPAN_BITS);
    bool known = dexpeak_span_from_ball(out, pi);
    arb_clear(pi);
    return known;
}

/* A test is made of jumps, which the region has decided. Any other is left unknown. */
static enum outcome enclose_choice(struct branches *b, int place)
{
    const struct branch_node *test = &b->nodes[argument(b, place, 0)];
    if (test->is_unknown || !fmpq_equal(test->value.lo, test->value.hi))
        return UNKNOWN;

    int side = fmpq_is_zero(test->value.lo) ? 2 : 1;
    const struct branch_node *taken = &b->nodes[argument(b, place, side)];
    dexpeak_span_set(&b->nodes[place].value, taken->value.lo, taken->value.hi);
    return taken->is_unknown ? UNKNOWN : ENCLOSED;
}

static enum outcome enclose_node(struct branches *b, int place, struct request *request,
                                 const struct region *region)
{
    enum op op = node_at(b, place)->op;
    struct branch_node *out = &b->nodes[place];
    b->work++;
    if (op == OP_CHOOSE)
        return enclose_choice(b, place);
    if (b->nodes[argument(b, place, 0)].is_unknown || b->nodes[argument(b, place, 1)].is_unknown)
        return UNKNOWN;
    if (has_jumps(op))
        return decide_jump(b, place, request, region);

    bool known = true;
    if (out->is_line)
        enclose_line(out, region);
    else if (op == OP_PI)
        known = enclose_pi(&out->value);
    else
        known = dexpeak_span_apply(&out->value, op, &b->nodes[argument(b, place, 0)].value,
                                   &b->nodes[argument(b, place, 1)].value);
    return known ? ENCLOSED : UNKNOWN;
}

/* The union of the cases so far. */
struct hull {
    struct span values;
    bool started;
};

static void join(struct hull *hull, const struct span *x)
{
    if (!hull->started)
        dexpeak_span_set(&hull->values, x->lo, x->lo);
    hull->started = true;
    dexpeak_span_include(&hull->values, x->lo);
    dexpeak_span_include(&hull->values, x->hi);
}

/* The case on this side, -1, 0 or 1, of the jump that made the request. */
static struct region case_of(struct region region, enum outcome outcome, struct request *request,
                             int side)
{
    region.divisions++;
    if (outcome == NEEDS_CUT) {
        region.lo = side < 0 ? region.lo : request->cut;
        region.hi = side > 0 ? region.hi : request->cut;
    } else {
        request->assumption.sign = side;
        region.assumed = &request->assumption;
    }
    return region;
}

static bool enclose_region(struct hull *hull, struct branches *b, struct region region)
{
    struct request request;
    fmpq_init(request.cut);
    int count = b->series->all.count;
    enum outcome outcome = ENCLOSED;
    for (int place = 0; place < count && (outcome == ENCLOSED || outcome == UNKNOWN); place++) {
        outcome = enclose_node(b, place, &request, &region);
        b->nodes[place].is_unknown = outcome == UNKNOWN;
    }

    bool known = outcome == ENCLOSED;
    if (known) {
        join(hull, &b->nodes[count - 1].value);
    } else if (outcome != UNKNOWN && region.divisions < MAX_DIVISIONS) {
        known = true;
        for (int side = -1; side <= 1 && known; side++)
            known = enclose_region(hull, b, case_of(region, outcome, &request, side));
    }

    fmpq_clear(request.cut);
    return known;
}

void dexpeak_branches_enclose(arb_t out, struct branches *b, const struct span *interval)
{
    const fmpq *lo = interval->lo, *hi = interval->hi;
    struct hull hull = {.started = false};
    dexpeak_span_init(&hull.values);

    if (enclose_region(&hull, b, (struct region){.lo = lo, .hi = hi}) &&
        enclose_region(&hull, b, (struct region){.lo = lo, .hi = lo}) &&
        enclose_region(&hull, b, (struct region){.lo = hi, .hi = hi}))
        dexpeak_span_to_ball(out, &hull.values);
    else
        arb_indeterminate(out);

    dexpeak_span_clear(&hull.values);
}
