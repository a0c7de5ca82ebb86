/* Audits what equations define beyond their curves: currents, derivatives, and all else that needs
 * a state or a value. */
#include "audit/audit.h"
#include "expr/print.h"
#include "rates/choose.h"
#include "rates/rates.h"
#include "rates/variable.h"

struct model {
    struct compiler compiler;
    const char *file;
};

static struct location location_of(const struct model *model, const struct entry *entry)
{
    const struct token *at = entry->statement->at;
    return (struct location){at->file ? at->file : model->file, at->line};
}

static bool is_written(const struct compiler *c, const struct entry *entry)
{
    return is_shown_by_default(c, entry) || entry->is_fallback;
}

/* A node was written in the smallest definition that holds it. */
static void locate(struct location *location, expr node, const void *context)
{
    const struct model *model = context;
    const struct compiler *c = &model->compiler;
    const struct tree *tree = c->tree;
    expr smallest = NO_EXPR;
    for (const struct entry *entry = c->entries; entry < c->entries + c->count; entry++) {
        expr root = entry->value.x;
        bool is_smaller = smallest == NO_EXPR || NODE(root).size < NODE(smallest).size;
        if (is_written(c, entry) && root >= node && is_smaller &&
            dexpeak_expr_uses(tree, root, OP_COUNT, node)) {
            smallest = root;
            *location = location_of(model, entry);
        }
    }
}

static bool name_unknown(struct text *out, expr leaf, const void *context)
{
    const struct tree *tree = ((const struct model *)context)->compiler.tree;
    if (NODE(leaf).op == OP_SYMBOL)
        dexpeak_text_add(out, "%s", dexpeak_name_of_symbol(tree, leaf));
    else
        dexpeak_text_add(out, NODE(leaf).op == OP_CALL ? "a callback" : "a random number");
    return NODE(leaf).op != OP_CALL;
}

static bool is_curve(const dexpeak_rates *rates, const char *name)
{
    for (size_t k = 0; rates && k < rates->count; k++)
        if (strcmp(rates->curves[k].name, name) == 0)
            return true;
    return false;
}

/* The derivative's own entry, or NULL if its equation could not be compiled. */
static const struct entry *derivative_of(const struct compiler *c, const struct statement *state)
{
    for (const struct entry *entry = c->entries; entry < c->entries + c->count; entry++)
        if (entry->is_fallback && entry->statement->at == state->at)
            return entry;
    return NULL;
}

/* These return false if they set anything aside for want of a value. */
static bool check_entry(struct auditor *auditor, const struct entry *entry, const char *name)
{
    struct subject subject = {name, location_of(auditor->context, entry), entry->value.x,
                              entry->statement->traits.role};
    return dexpeak_audit_quantity(auditor, &subject, true) || !entry->value.missing;
}

static bool check_derivative(struct auditor *auditor, const struct compiler *c,
                             const struct statement *state, const dexpeak_rates *rates)
{
    char name[MAX_TOKEN + 8];
    const struct entry *entry = derivative_of(c, state);
    snprintf(name, sizeof name, "d%s/dt", state->name);
    if (!entry)
        dexpeak_audit_omit(auditor->audit, name, "it could not be compiled");
    return !entry || is_curve(rates, entry->statement->name) || check_entry(auditor, entry, name);
}

static bool check_all(struct auditor *auditor, const struct compiler *c, const dexpeak_rates *rates)
{
    bool is_whole = true;
    for (const struct entry *entry = c->entries; entry < c->entries + c->count; entry++)
        if (is_shown_by_default(c, entry) && !is_curve(rates, entry->statement->name))
            is_whole &= check_entry(auditor, entry, entry->statement->name);

    for (size_t k = 0; k < c->equations->count; k++) {
        const struct statement *s = &c->equations->statements[k];
        if (s->kind == DIFFERENTIAL && !s->traits.hidden)
            is_whole &= check_derivative(auditor, c, s, rates);
    }
    return is_whole;
}

bool dexpeak_audit_remainder(dexpeak_audit *audit, const dexpeak_equations *equations,
                             const dexpeak_rates *rates, dexpeak_interval range, const char *file)
{
    struct tree tree;
    struct variable variable = dexpeak_find_variable(equations);
    struct model model = {.compiler = {.tree = &tree,
                                       .equations = equations,
                                       .variable_name = variable.name,
                                       .variable.dimension = variable.dimension},
                          .file = file};
    struct compiler *c = &model.compiler;
    dexpeak_tree_init(&tree);

    bool is_whole = dexpeak_compile(c) == DEXPEAK_OK;
    if (is_whole) {
        char unit[UNIT_TEXT_SIZE];
        struct dimension dimension = c->variable.dimension;
        dexpeak_dimension_text(unit, dimension.any ? (struct dimension){0} : dimension, false);
        struct auditor auditor = {.audit = audit,
                                  .tree = &tree,
                                  .symbol = c->variable.x,
                                  .range = range,
                                  .variable = variable.name,
                                  .unit = unit,
                                  .locate = locate,
                                  .name_unknown = name_unknown,
                                  .context = &model};
        is_whole = check_all(&auditor, c, rates);
    } else {
        dexpeak_audit_omit(audit, "all that needs a state", "it could not be compiled");
    }

    dexpeak_compiler_clear(c);
    dexpeak_tree_clear(&tree);
    return !is_whole;
}
