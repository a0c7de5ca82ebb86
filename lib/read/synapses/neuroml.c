/* Synapses from NeuroML 2. */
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

static bool read_element(dexpeak_synapse_list *list, xmlNode *node, const char *id,
                         struct refusal *why)
{
    const struct form *form = form_of(node);
    if (!form) {
        dexpeak_xml_note_unsupported(
            node,
            "only expTwoSynapse, alphaSynapse, expOneSynapse and blockingPlasticSynapse are read");
        return true;
    }

    struct listed_synapse x = {
        .id = id, .type = form->element, .e_rev = NAN, .line = line_of(node)};
    bool has_reversal = dexpeak_xml_attribute(node, "erev");
    if ((form->rise && !dexpeak_xml_value(&x.tau_rise, NULL, node, form->rise, "ms", why)) ||
        !dexpeak_xml_value(&x.tau_decay, NULL, node, form->decay, "ms", why) ||
        !dexpeak_xml_value(&x.g, NULL, node, "gbase", "nS", why) ||
        (has_reversal && !dexpeak_xml_value(&x.e_rev, NULL, node, "erev", "mV", why)) ||
        !dexpeak_list_synapse(list, x, why))
        return false;

    for (xmlNode *child = xmlFirstElementChild(node); child; child = xmlNextElementSibling(child))
        if (!is_commentary(child))
            dexpeak_xml_note_unsupported(child,
                                         "the conductance is taken without block or plasticity");
    return true;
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
