/* Finds the nodes that cause a fault, so that it can be given a line and be mended. */
#include "audit/analysis.h"
#include "expr/constant.h"

/* A choice whose value changes by more than this share is a cause in its own right. */
#define NOTABLE 0.01

/* Each node of an expression at one place. */
struct snapshot {
    struct listing all;
    double *values;
    bool *is_reached; /* it is not in a branch that is passed over */
};

static int place_of(const struct snapshot *s, const struct node *node, int k)
{
    return dexpeak_listing_place(&s->all, node->arg[k]);
}

static bool fill_values(struct snapshot *s, struct auditor *auditor, expr *images, const fmpq_t at)
{
    struct tree *tree = auditor->tree;
    for (int place = 0; place < s->all.count; place++) {
        struct node node = NODE(s->all.nodes[place]);
        expr arg[MAX_ARGUMENTS];
        for (int k = 0; k < MAX_ARGUMENTS; k++)
            arg[k] = node.arg[k] == NO_EXPR ? NO_EXPR : images[place_of(s, &node, k)];

        images[place] = s->all.nodes[place];
        if (node.op == OP_SYMBOL)
            images[place] = dexpeak_expr_rational(tree, at);
        else if (node.varies)
            images[place] = dexpeak_expr_make(tree, node.op, arg[0], arg[1], arg[2]);
    }

    struct series constants;
    double *rounded = dexpeak_series_init(&constants, tree, images, (size_t)s->all.count, 1)
                          ? calloc((size_t)constants.all.count, sizeof *rounded)
                          : NULL;
    if (rounded)
        dexpeak_round_constants(rounded, &constants);
    for (int place = 0; rounded && place < s->all.count; place++)
        s->values[place] = rounded[dexpeak_listing_place(&constants.all, images[place])];

    bool done = rounded != NULL;
    free(rounded);
    dexpeak_series_clear(&constants);
    return done;
}

static void mark_reached(struct snapshot *s, const struct tree *tree)
{
    s->is_reached[s->all.count - 1] = true;
    for (int place = s->all.count - 1; place >= 0; place--) {
        const struct node *node = &NODE(s->all.nodes[place]);
        double test = node->op == OP_CHOOSE ? s->values[place_of(s, node, 0)] : NAN;
        for (int k = 0; k < MAX_ARGUMENTS && node->arg[k] != NO_EXPR && s->is_reached[place]; k++)
            if (node->op != OP_CHOOSE || k == 0 || (!isnan(test) && (test != 0) == (k == 1)))
                s->is_reached[place_of(s, node, k)] = true;
    }
}

/* Clear it whether or not this succeeds. */
static bool snapshot_init(struct snapshot *s, struct auditor *auditor, expr x, const fmpq_t at)
{
    bool ready = dexpeak_listing_init(&s->all, auditor->tree, &x, 1, false);
    size_t count = (size_t)s->all.count + 1;
    expr *images = calloc(count, sizeof *images);
    s->values = calloc(count, sizeof *s->values);
    s->is_reached = calloc(count, sizeof *s->is_reached);
    ready = ready && images && s->values && s->is_reached &&
            audit_spend(auditor, 30L * s->all.count) && fill_values(s, auditor, images, at);
    if (ready)
        mark_reached(s, auditor->tree);

    free(images);
    return ready;
}

static void snapshot_clear(struct snapshot *s)
{
    dexpeak_listing_clear(&s->all);
    free(s->values);
    free(s->is_reached);
}

static void add_culprit(struct finding *out, expr x)
{
    if (out->culprit_count < MAX_CULPRITS && x != NO_EXPR)
        out->culprits[out->culprit_count++] = x;
}

void dexpeak_blame_undefined(struct finding *out, struct auditor *auditor, expr x, const fmpq_t at)
{
    const struct tree *tree = auditor->tree;
    struct snapshot s;
    bool ready = snapshot_init(&s, auditor, x, at);
    expr nearest = NO_EXPR;
    double least = INFINITY;

    for (int place = 0; ready && place < s.all.count; place++) {
        const struct node *node = &NODE(s.all.nodes[place]);
        bool has_arguments = s.is_reached[place] && node->op != OP_CHOOSE;
        for (int k = 0; k < MAX_ARGUMENTS && node->arg[k] != NO_EXPR; k++)
            has_arguments &= !isnan(s.values[place_of(&s, node, k)]);
        if (has_arguments && isnan(s.values[place]))
            add_culprit(out, s.all.nodes[place]);

        bool divides = has_arguments && node->op == OP_DIV && NODE(node->arg[1]).varies;
        if (divides && fabs(s.values[place_of(&s, node, 1)]) < least) {
            least = fabs(s.values[place_of(&s, node, 1)]);
            nearest = s.all.nodes[place];
        }
    }

    if (out->culprit_count == 0)
        add_culprit(out, nearest);
    snapshot_clear(&s);
}

void dexpeak_blame_choice(struct finding *out, struct auditor *auditor, expr x, const fmpq_t first,
                          const fmpq_t second)
{
    const struct tree *tree = auditor->tree;
    struct snapshot a, b;
    bool ready = snapshot_init(&a, auditor, x, first);
    ready &= snapshot_init(&b, auditor, x, second);

    /* Without any choice, as in Brian's int(v > 0), a step is the cause. */
    expr worst = NO_EXPR;
    double largest = -1;
    for (int place = 0; ready && place < a.all.count; place++) {
        const struct node *node = &NODE(a.all.nodes[place]);
        double from = a.values[place], to = b.values[place];
        if (!a.is_reached[place] || !b.is_reached[place] || from == to)
            continue;
        if (has_jumps(node->op) && worst == NO_EXPR)
            worst = a.all.nodes[place];
        if (node->op != OP_CHOOSE ||
            a.values[place_of(&a, node, 0)] == b.values[place_of(&a, node, 0)])
            continue;

        double change = fabs(from - to) / fmax(fabs(from), fabs(to));
        if (change > NOTABLE)
            add_culprit(out, a.all.nodes[place]);
        if (change > largest) {
            largest = change;
            worst = a.all.nodes[place];
        }
    }

    if (out->culprit_count == 0)
        add_culprit(out, worst);
    snapshot_clear(&a);
    snapshot_clear(&b);
}
