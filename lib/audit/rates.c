/* Audits curves that were compiled from definitions: Brian's equations, or a NeuroML channel. */
#include "rates/rates.h"

#include "audit/audit.h"
#include "expr/print.h"

struct model {
    const dexpeak_rates *rates;
    const char *file;
};

static struct location location_of(const struct model *model, size_t k)
{
    const struct curve *curve = &model->rates->curves[k];
    return (struct location){curve->file ? curve->file : model->file, curve->line};
}

/* A node was written in the smallest definition that holds it. */
static void locate(struct location *location, expr node, const void *context)
{
    const struct model *model = context;
    const struct tree *tree = &model->rates->tree;
    expr smallest = NO_EXPR;
    for (size_t k = 0; k < model->rates->count; k++) {
        expr root = model->rates->roots[k];
        bool is_smaller = smallest == NO_EXPR || NODE(root).size < NODE(smallest).size;
        if (root >= node && is_smaller && dexpeak_expr_uses(tree, root, OP_COUNT, node)) {
            smallest = root;
            *location = location_of(model, k);
        }
    }
}

/* A name counts only where the unit bears it out. */
static enum role role_of(const struct curve *curve)
{
    static const double powers[] = {[ROLE_RATE] = -1, [ROLE_TIME_CONSTANT] = 1};
    if (curve->role != ROLE_OTHER)
        return curve->role;

    enum role role = dexpeak_role_by_name(curve->name);
    struct dimension expected = {.power[TIME] = powers[role]};
    return dexpeak_dimension_fits(curve->dimension, expected) ? role : ROLE_OTHER;
}

/* The curves of rates have no unknowns but these. */
static bool name_opaque(struct text *out, expr leaf, const void *context)
{
    const struct model *model = context;
    bool is_call = model->rates->tree.nodes[leaf].op == OP_CALL;
    dexpeak_text_add(out, is_call ? "a callback" : "a random number");
    return !is_call;
}

void dexpeak_audit_rates(dexpeak_audit *audit, dexpeak_rates *rates, dexpeak_interval range,
                         const char *file)
{
    struct tree *tree = &rates->tree;
    struct model model = {rates, file};
    struct auditor auditor = {.audit = audit,
                              .tree = tree,
                              .symbol = dexpeak_expr_symbol(tree, "v"),
                              .range = range,
                              .variable = rates->variable.name,
                              .unit = rates->variable.unit,
                              .locate = locate,
                              .name_unknown = name_opaque,
                              .context = &model};

    for (size_t k = 0; k < rates->count; k++) {
        struct subject subject = {rates->curves[k].name, location_of(&model, k), rates->roots[k],
                                  role_of(&rates->curves[k])};
        dexpeak_audit_quantity(&auditor, &subject, false);
    }
}
