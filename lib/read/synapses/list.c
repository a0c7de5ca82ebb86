/* A list of synapses, from a file of whichever format. */
#include "read/synapses/list.h"

#include "base/error.h"

#include <math.h>
#include <stdlib.h>

const struct listed_synapse *dexpeak_listed_synapse(const dexpeak_synapse_list *list, size_t index)
{
    return index < list->synapses.count ? &list->synapses.items[index] : NULL;
}

bool dexpeak_set_plasticity(struct listed_synapse *synapse, dexpeak_plasticity plasticity,
                            struct refusal *why)
{
    if (!(plasticity.U > 0 && plasticity.U <= 1))
        return REFUSE(why, synapse->line,
                      "the release probability is %.15g, but must be above 0 and at most 1",
                      plasticity.U);
    if (!(plasticity.tau_rec >= 0 && plasticity.tau_fac >= 0))
        return REFUSE(why, synapse->line, "a time constant of plasticity must not be negative");

    synapse->g *= plasticity.U;
    synapse->U = plasticity.U;
    synapse->tau_rec = plasticity.tau_rec;
    synapse->tau_fac = plasticity.tau_fac;
    return true;
}

bool dexpeak_list_synapse(dexpeak_synapse_list *list, struct listed_synapse synapse,
                          struct refusal *why)
{
    dexpeak_synapse shape = {isnan(synapse.g) ? 1 : synapse.g, synapse.tau_rise, synapse.tau_decay,
                             0};
    dexpeak_error error;
    if (synapse.U != 0 && isnan(shape.tau_rise) && isnan(shape.tau_decay))
        shape.tau_rise = shape.tau_decay = 1;
    if (dexpeak_synapse_check(&shape, &error))
        return REFUSE(why, synapse.line, "%s", error.message);
    if (isinf(synapse.e_rev))
        return REFUSE(why, synapse.line, "e_rev is %g, but must be a finite number", synapse.e_rev);
    if (list->synapses.count == MAX_SYNAPSES)
        return REFUSE_LIMIT(why, synapse.line, "there are more synapses than the limit of %d",
                            MAX_SYNAPSES);

    char *id = strdup(synapse.id);
    synapse.id = id;
    if (id && ARRAY_PUSH(list->synapses, synapse))
        return true;
    free(id);
    return REFUSE_NO_MEMORY(why);
}

static bool read_format(dexpeak_synapse_list *list, dexpeak_source *source, struct refusal *why)
{
    if (source->format == DEXPEAK_FORMAT_XML)
        return dexpeak_read_neuroml_synapses(list, source, why);
    if (source->format == DEXPEAK_FORMAT_JSON)
        return dexpeak_read_sonata_synapse(list, source, why);
    return dexpeak_read_table_synapses(list, source, why);
}

dexpeak_status dexpeak_synapse_list_read(dexpeak_synapse_list **out, dexpeak_source *source,
                                         dexpeak_error *error)
{
    dexpeak_status status = dexpeak_read_synapses(out, source, false, error);
    for (size_t k = 0; !status && dexpeak_listed_synapse(*out, k); k++)
        if (!*(*out)->synapses.items[k].type && isnan((*out)->synapses.items[k].tau_decay)) {
            dexpeak_synapse_list_free(*out);
            *out = NULL;
            status =
                FAIL(error, DEXPEAK_INVALID, "this has plasticity, but no tau_rise and tau_decay");
        }
    return status;
}

dexpeak_status dexpeak_read_synapses(dexpeak_synapse_list **out, dexpeak_source *source,
                                     bool takes_slow, dexpeak_error *error)
{
    struct refusal why;
    *out = calloc(1, sizeof **out);
    if (*out)
        (*out)->takes_slow = takes_slow;
    bool done = *out ? read_format(*out, source, &why) : REFUSE_NO_MEMORY(&why);
    if (!done) {
        dexpeak_synapse_list_free(*out);
        *out = NULL;
    }
    return dexpeak_hand_over(done, &why, error);
}

void dexpeak_synapse_list_free(dexpeak_synapse_list *list)
{
    if (!list)
        return;
    for (size_t k = 0; dexpeak_listed_synapse(list, k); k++)
        free((char *)dexpeak_listed_synapse(list, k)->id);
    free(list->synapses.items);
    free(list);
}

const char *dexpeak_synapse_list_id(const dexpeak_synapse_list *list, size_t index)
{
    return dexpeak_listed_synapse(list, index) ? dexpeak_listed_synapse(list, index)->id : NULL;
}

const char *dexpeak_synapse_list_type(const dexpeak_synapse_list *list, size_t index)
{
    return dexpeak_listed_synapse(list, index) ? dexpeak_listed_synapse(list, index)->type : NULL;
}

bool dexpeak_synapse_list_get(dexpeak_synapse *out, double *e_rev, const dexpeak_synapse_list *list,
                              size_t index)
{
    const struct listed_synapse *synapse = dexpeak_listed_synapse(list, index);
    if (!synapse)
        return false;
    *out = (dexpeak_synapse){synapse->g, synapse->tau_rise, synapse->tau_decay, 0};
    *e_rev = synapse->e_rev;
    return true;
}
