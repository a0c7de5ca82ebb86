/* The double exponentials of NeuroML 2. read/neuroml/ makes a waveform of any synapse. */
#include "base/length.h"
#include "base/spelling.h"
#include "read/neuroml/xml.h"
#include "read/synapses/list.h"

#include <math.h>

static const struct form {
    const char *element, *rise, *decay;
} forms[] = {{"expTwoSynapse", "tauRise", "tauDecay"},
             {"blockingPlasticSynapse", "tauRise", "tauDecay"},
             {"alphaSynapse", "tau", "tau"},
             {"expOneSynapse", NULL, "tauDecay"}};

static const struct form *form_of(const xmlNode *node)
{
    for (size_t k = 0; k < LENGTH(forms); k++)
        if (is_element(node, forms[k].element))
            return &forms[k];
    return NULL;
}

enum mechanism { COMMENTARY, BLOCK, DEPRESSION, FACILITATION, OWN_MECHANISM };

static enum mechanism mechanism_of(const xmlNode *node)
{
    static const char *const types[] = {[BLOCK] = "voltageConcDepBlockMechanism",
                                        [DEPRESSION] = "tsodyksMarkramDepMechanism",
                                        [FACILITATION] = "tsodyksMarkramDepFacMechanism"};
    const char *type = dexpeak_xml_attribute(node, "type");
    if (is_commentary(node))
        return COMMENTARY;

    enum mechanism found = BLOCK;
    while (found < OWN_MECHANISM && strcmp(type ? type : element_name(node), types[found]) != 0)
        found++;
    return found;
}

static bool read_plasticity(struct listed_synapse *x, const xmlNode *node, struct refusal *why)
{
    dexpeak_plasticity p = {0};
    if (x->U != 0)
        x->unequal_pulses = "it has two mechanisms of plasticity";
    if (!dexpeak_xml_value(&p.U, NULL, node, "initReleaseProb", "", why) ||
        !dexpeak_xml_value(&p.tau_rec, NULL, node, "tauRec", "ms", why) ||
        (mechanism_of(node) == FACILITATION &&
         !dexpeak_xml_value(&p.tau_fac, NULL, node, "tauFac", "ms", why)) ||
        !dexpeak_set_plasticity(x, p, why))
        return false;

    const dexpeak_source *source = node->doc->_private;
    dexpeak_source_note(source,
                        "%s:%zu: %.60s has plasticity, so its first pulse peaks at gbase times "
                        "initReleaseProb, %.6g nS",
                        source->name, line_of(node), x->id, x->g);
    return true;
}

static bool read_mechanisms(struct listed_synapse *x, const xmlNode *node, struct refusal *why)
{
    EACH_CHILD (child, node) {
        enum mechanism mechanism = mechanism_of(child);
        if (mechanism == BLOCK)
            dexpeak_xml_note_unsupported(child, "the conductance is taken without block; psp "
                                                "applies it, as does kernel with v=VALUE");
        else if (mechanism == OWN_MECHANISM)
            dexpeak_xml_note_unsupported(
                child, "the conductance is taken without block or plasticity; weight=1 applies it");
        else if (mechanism != COMMENTARY && !read_plasticity(x, child, why))
            return false;
        if (mechanism == OWN_MECHANISM)
            x->unequal_pulses = "it has a mechanism of its own";
    }
    return true;
}

static bool read_element(dexpeak_synapse_list *list, xmlNode *node, const char *id,
                         struct refusal *why)
{
    const struct form *form = form_of(node);
    if (!form) {
        dexpeak_xml_note_unsupported(node,
                                     "it is no double exponential; if it is a synapse, FILE#ID "
                                     "reads it by itself, and weight=1 reads them all");
        return true;
    }

    struct listed_synapse x = {
        .id = id, .type = form->element, .e_rev = NAN, .line = line_of(node)};
    bool has_reversal = dexpeak_xml_attribute(node, "erev");
    return (!form->rise || dexpeak_xml_value(&x.tau_rise, NULL, node, form->rise, "ms", why)) &&
           dexpeak_xml_value(&x.tau_decay, NULL, node, form->decay, "ms", why) &&
           dexpeak_xml_value(&x.g, NULL, node, "gbase", "nS", why) &&
           (!has_reversal || dexpeak_xml_value(&x.e_rev, NULL, node, "erev", "mV", why)) &&
           read_mechanisms(&x, node, why) && dexpeak_list_synapse(list, x, why);
}

static bool read_elements(dexpeak_synapse_list *list, xmlNode *root, const char *wanted,
                          struct refusal *why)
{
    const char *nearest = NULL;
    for (xmlNode *node = xmlFirstElementChild(root); node; node = xmlNextElementSibling(node)) {
        const char *id = dexpeak_xml_attribute(node, "id");
        if (!id)
            id = "";
        if (wanted && strcmp(id, wanted) != 0)
            nearest = dexpeak_nearer_name(wanted, nearest, id);
        else if (!is_commentary(node) && !read_element(list, node, id, why))
            return false;
    }
    return list->synapses.count > 0 ||
           REFUSE(why, 0, "this has no synapse%s%.60s that dexpeak reads%s", wanted ? " " : "",
                  wanted ? wanted : "", dexpeak_did_you_mean(nearest, "").text);
}

bool dexpeak_read_neuroml_synapses(dexpeak_synapse_list *list, dexpeak_source *source,
                                   struct refusal *why)
{
    xmlDoc *document = dexpeak_xml_read(source, why);
    if (!document)
        return false;
    bool done = read_elements(list, xmlDocGetRootElement(document), source->id, why);
    xmlFreeDoc(document);
    return done;
}

static void add_to_outline(struct neuroml_outline *outline, const xmlNode *node)
{
    outline->has_any = true;
    EACH_CHILD (child, node) {
        outline->has_block |= mechanism_of(child) == BLOCK;
        outline->has_own_mechanism |= mechanism_of(child) == OWN_MECHANISM;
    }
}

/* A copy of the text is parsed. What is wrong with it is for a reader to say. */
struct neuroml_outline dexpeak_outline_neuroml(dexpeak_source *source)
{
    struct neuroml_outline outline = {0};
    struct refusal why;
    dexpeak_source *copy;
    if (dexpeak_source_need(source, MAX_MODEL_FILE + 1, &why) != ENDED ||
        dexpeak_source_from_memory(&copy, source->text.bytes + source->next,
                                   source->text.size - source->next, "copy", NULL, NULL, NULL))
        return outline;

    xmlDoc *document = dexpeak_xml_read(copy, &why);
    outline.is_valid = document != NULL;
    if (document)
        EACH_CHILD (node, xmlDocGetRootElement(document)) {
            const char *id = dexpeak_xml_attribute(node, "id");
            if (form_of(node) && (!source->id || strcmp(source->id, id ? id : "") == 0))
                add_to_outline(&outline, node);
        }
    xmlFreeDoc(document);
    dexpeak_source_free(copy);
    return outline;
}
