/* A listed double exponential as a waveform. */
#include "read/synapses/list.h"
#include "waveform/draft.h"

#include <math.h>

/* With a peak of 1. */
static expr shape_of(struct tree *tree, const struct listed_synapse *x, expr t)
{
    expr rise = dexpeak_expr_symbol(tree, "tau_rise");
    expr decay = dexpeak_expr_symbol(tree, "tau_decay");
    if (x->tau_rise == 0)
        return EXP(NEG(DIV(t, decay)));
    if (x->tau_rise == x->tau_decay)
        return MUL(DIV(t, decay), EXP(SUB(ONE, DIV(t, decay))));

    expr difference = SUB(EXP(NEG(DIV(t, decay))), EXP(NEG(DIV(t, rise))));
    expr t_peak = DIV(MUL(MUL(rise, decay), APPLY(OP_LOG, DIV(decay, rise))), SUB(decay, rise));
    return DIV(difference, dexpeak_expr_substitute(tree, difference, &t, &t_peak, 1));
}

static dexpeak_status build(dexpeak_waveform **out, struct tree *tree,
                            const struct listed_synapse *x, dexpeak_error *error)
{
    const dexpeak_waveform_parameter parameters[] = {{"tau_rise", "ms", x->tau_rise, true},
                                                     {"tau_decay", "ms", x->tau_decay, true}};
    struct waveform_draft draft;
    dexpeak_draft_init(&draft, tree, x->id);
    draft.time = dexpeak_expr_symbol(tree, "t");
    draft.parameters = parameters;
    draft.parameter_count = 2;
    draft.unequal_pulses = x->unequal_pulses;
    draft.stretches->g = shape_of(tree, x, draft.time);

    if (!isnan(x->g)) {
        draft.stretches->g = MUL(dexpeak_expr_decimal(tree, x->g), draft.stretches->g);
        draft.traits[TRAIT_TO_NS] = ONE;
    }
    if (!isnan(x->e_rev))
        draft.traits[TRAIT_E_REV] = dexpeak_expr_decimal(tree, x->e_rev);
    if (x->U != 0) {
        draft.traits[TRAIT_U] = dexpeak_expr_decimal(tree, x->U);
        draft.traits[TRAIT_TAU_REC] = dexpeak_expr_decimal(tree, x->tau_rec);
        draft.traits[TRAIT_TAU_FAC] = dexpeak_expr_decimal(tree, x->tau_fac);
    }
    return dexpeak_waveform_build(out, &draft, error);
}

bool dexpeak_read_listed_waveform(dexpeak_waveform_list **list, dexpeak_source *source,
                                  struct refusal *why)
{
    dexpeak_synapse_list *synapses;
    *why = (struct refusal){0};
    why->status = dexpeak_synapse_list_read(&synapses, source, &why->error);
    if (why->status)
        return false;

    struct tree tree;
    dexpeak_waveform *waveform;
    dexpeak_tree_init(&tree);
    why->status = build(&waveform, &tree, dexpeak_listed_synapse(synapses, 0), &why->error);
    if (!why->status)
        why->status = dexpeak_waveform_list_add(list, waveform, &why->error);
    dexpeak_tree_clear(&tree);
    dexpeak_synapse_list_free(synapses);
    return !why->status;
}
