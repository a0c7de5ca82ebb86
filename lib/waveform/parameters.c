/* Lists a waveform's parameters, and tells which are time constants and rates. */
#include "base/error.h"
#include "expr/print.h"
#include "waveform/recipe.h"
#include "waveform/system.h"

static const dexpeak_waveform_parameter *described(const struct waveform_draft *draft,
                                                   const char *name)
{
    for (size_t k = 0; k < draft->parameter_count; k++)
        if (strcmp(draft->parameters[k].name, name) == 0)
            return &draft->parameters[k];
    return NULL;
}

static dexpeak_status add_parameter(const struct linear_system *system, expr symbol,
                                    dexpeak_error *error)
{
    dexpeak_waveform *waveform = system->waveform;
    const char *name = waveform->tree.nodes[symbol].name;
    if (dexpeak_waveform_find(waveform, name) >= 0)
        return DEXPEAK_OK;

    bool changes = symbol == system->time;
    for (int k = 0; k < system->draft->state_count; k++)
        changes |= symbol == system->symbols[k];
    if (changes)
        return FAIL(error, DEXPEAK_INVALID,
                    "a duration or a constant of %s depends on %s, which changes with time",
                    waveform->id, name);
    if (waveform->parameter_count == MAX_WAVEFORM_PARAMETERS)
        return FAIL(error, DEXPEAK_TOO_LARGE, "%s has more parameters than the limit of %d",
                    waveform->id, MAX_WAVEFORM_PARAMETERS);

    const dexpeak_waveform_parameter *known = described(system->draft, name);
    waveform->symbols[waveform->parameter_count] = symbol;
    waveform->parameters[waveform->parameter_count++] = (dexpeak_waveform_parameter){
        .name = name,
        .unit = dexpeak_waveform_keep(waveform, known && known->unit ? known->unit : ""),
        .value = known ? known->value : NAN,
        .is_scale = known && known->is_scale};
    return DEXPEAK_OK;
}

static dexpeak_status list_parameters(const struct linear_system *system, const struct listing *all,
                                      dexpeak_error *error)
{
    struct tree *tree = &system->waveform->tree;
    const struct waveform_draft *draft = system->draft;
    dexpeak_status status = DEXPEAK_OK;
    for (size_t k = 0; k < draft->kept_count && !status; k++) {
        const char *name = dexpeak_waveform_keep(system->waveform, draft->parameters[k].name);
        expr symbol = dexpeak_expr_symbol(tree, name);
        status =
            tree->status ? dexpeak_tree_check(tree, error) : add_parameter(system, symbol, error);
    }

    for (size_t k = 0; k <= draft->parameter_count; k++)
        for (const expr *x = all->nodes; x < all->nodes + all->count && !status; x++)
            if (NODE(*x).op == OP_SYMBOL && (k == draft->parameter_count ||
                                             strcmp(NODE(*x).name, draft->parameters[k].name) == 0))
                status = add_parameter(system, *x, error);
    return status;
}

/* Whether x is the symbol, or a product or a quotient with it as a factor. */
static bool has_factor(const struct tree *tree, expr x, expr symbol)
{
    bool is_product = (NODE(x).op == OP_MUL || NODE(x).op == OP_DIV) && NODE(x).size < 100;
    return x == symbol || (is_product && (has_factor(tree, NODE(x).arg[0], symbol) ||
                                          has_factor(tree, NODE(x).arg[1], symbol)));
}

/* A parameter that the draft says nothing of takes its unit from a rate that is 1/it, or it. */
static void learn_from_rate(const struct linear_system *system, expr rate)
{
    dexpeak_waveform *waveform = system->waveform;
    struct tree *tree = &waveform->tree;
    struct rate_parts parts;
    if (!dexpeak_rate_parts(&parts, tree, rate))
        return;

    for (int k = 0; k < waveform->parameter_count; k++) {
        dexpeak_waveform_parameter *p = &waveform->parameters[k];
        expr symbol = waveform->symbols[k];
        if (strcmp(p->unit, "ms") == 0 || strcmp(p->unit, "1/ms") == 0)
            p->is_scale |= dexpeak_expr_uses(tree, rate, OP_COUNT, symbol);
        for (int j = 0; j < parts.count && !p->unit[0]; j++) {
            p->is_scale |= has_factor(tree, parts.part[j], symbol);
            if (!described(system->draft, p->name) && parts.part[j] == symbol)
                p->unit = "1/ms";
            else if (!described(system->draft, p->name) && parts.part[j] == DIV(ONE, symbol))
                p->unit = "ms";
        }
    }
}

dexpeak_status dexpeak_system_parameters(const struct linear_system *system, dexpeak_error *error)
{
    const dexpeak_waveform *waveform = system->waveform;
    struct listing all;
    dexpeak_status status = dexpeak_waveform_listing(&all, waveform, true)
                                ? list_parameters(system, &all, error)
                                : FAIL_NO_MEMORY(error);
    dexpeak_listing_clear(&all);

    for (int s = 0; s < waveform->stretch_count && !status; s++)
        for (int k = 0; k < waveform->state_count; k++)
            learn_from_rate(system, waveform->stretches[s].a[k][k]);
    return status;
}
