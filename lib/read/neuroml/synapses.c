/* Finds the synapses of a NeuroML or LEMS file and of those that it includes. */
#include "read/neuroml/synapses.h"

enum { MAX_READ_SYNAPSES = 4096, MAX_PAIR_DEPTH = 8 };

struct reader {
    struct translation t;
    struct harvest harvest;
    size_t file_count; /* the documents, but for the core types */
    size_t found;
    struct ARRAY_OF(const void *) read; /* the elements */
    struct text ids;
};

static xmlNode *root_of(const struct reader *r, size_t document)
{
    return xmlDocGetRootElement(r->t.documents[document]);
}

static bool is_synapse_type(struct translation *t, const char *type)
{
    return dexpeak_lems_is_a(t, type, "baseSynapse") ||
           (dexpeak_lems_on_event(t, type) && dexpeak_lems_member(t, type, "i", true).kind);
}

static void refuse(struct reader *r, const xmlNode *node, const char *id, const char *before,
                   const char *name)
{
    struct refusal why;
    const char *file = dexpeak_lems_included_name(&r->t, node);
    (void)REFUSE(&why, file ? 0 : line_of(node), "%s%.200s%s%s %.80s", file ? "in " : "",
                 file ? file : "", file ? ": " : "", before, name);
    dexpeak_harvest_refusal(&r->harvest, id, &why);
}

static xmlNode *element_with_id(struct reader *r, const char *id)
{
    for (size_t k = 0; id && k < r->file_count; k++)
        EACH_CHILD (node, root_of(r, k)) {
            const char *own = dexpeak_xml_attribute(node, "id");
            if (!dexpeak_lems_step(&r->t) || (own && strcmp(own, id) == 0))
                return r->t.is_refused ? NULL : node;
        }
    return NULL;
}

/* False if it was read before, as a part of a doubleSynapse may have been. */
static bool is_new(struct reader *r, const xmlNode *node)
{
    for (size_t k = 0; k < r->read.count; k++)
        if (r->read.items[k] == node)
            return false;
    const void *item = node;
    return ARRAY_PUSH(r->read, item);
}

static void read_synapse(struct reader *r, xmlNode *node, const char *id, int depth)
{
    const char *type = dexpeak_lems_type_of(node);
    if (r->found++ == MAX_READ_SYNAPSES)
        refuse(r, node, id, "there are too many synapses, so choose one, as in FILE#ID, from", id);
    if (r->found > MAX_READ_SYNAPSES || !is_new(r, node))
        return;

    if (!dexpeak_lems_is_known(&r->t, type)) {
        refuse(r, node, id, "neither this file nor those it includes define the type", type);
    } else if (strcmp(type, "doubleSynapse") != 0) {
        dexpeak_harvest_lems(&r->harvest, &r->t, node, id);
    } else {
        for (int k = 0; k < 2; k++) {
            const char *name = dexpeak_xml_attribute(node, k ? "synapse2" : "synapse1");
            xmlNode *part = depth < MAX_PAIR_DEPTH ? element_with_id(r, name) : NULL;
            if (part && part != node)
                read_synapse(r, part, name, depth + 1);
            else
                refuse(r, node, id, "neither this file nor those it includes have its part",
                       name ? name : "");
        }
    }
}

static bool is_wanted(struct reader *r, const char *id)
{
    if (r->ids.size < 300)
        dexpeak_text_add(&r->ids, "%s#%s", r->ids.size ? ", " : "", id);
    return dexpeak_harvest_wants(&r->harvest, r->harvest.source->id, id);
}

static void read_elements(struct reader *r, size_t document)
{
    EACH_CHILD (node, root_of(r, document)) {
        const char *id = dexpeak_xml_attribute(node, "id"), *type = dexpeak_lems_type_of(node);
        bool is_synapse = dexpeak_lems_is_known(&r->t, type) ? is_synapse_type(&r->t, type)
                                                             : strstr(type, "Synapse") != NULL;
        if (is_synapse && is_wanted(r, id ? id : type))
            read_synapse(r, node, id ? id : type, 0);
    }
}

/* A type with no element is read as one whose parameters are still to be given. */
static void read_types(struct reader *r)
{
    r->t.lacks_values = true;
    EACH_CHILD (type, root_of(r, 0)) {
        const char *name = dexpeak_xml_attribute(type, "name");
        if (!is_element(type, "ComponentType") || !name || !dexpeak_lems_on_event(&r->t, name) ||
            !is_synapse_type(&r->t, name) || !is_wanted(r, name))
            continue;

        xmlNode *node = xmlNewDocNode(type->doc, NULL, (const xmlChar *)"Component", NULL);
        if (node && xmlNewProp(node, (const xmlChar *)"type", (const xmlChar *)name)) {
            node->line = type->line;
            dexpeak_harvest_lems(&r->harvest, &r->t, node, name);
        }
        xmlFreeNode(node);
    }
}

static bool add_core_types(struct reader *r, struct text *core)
{
    for (const char *const *piece = dexpeak_core_synapses; *piece; piece++)
        dexpeak_text_add(core, "%s", *piece);
    r->file_count = r->t.document_count;
    if (core->failed)
        return REFUSE_NO_MEMORY(r->t.why);
    return dexpeak_lems_add_document(&r->t, core, "NeuroML's core types");
}

bool dexpeak_read_neuroml_waveforms(dexpeak_waveform_list **list, dexpeak_source *source,
                                    struct refusal *why)
{
    struct refusal latest = {0};
    struct text core = {0};
    struct reader r = {.t = {.why = &latest, .reads_events = true},
                       .harvest = {list, source, .why = why}};
    bool done = dexpeak_lems_open(&r.t, source) && dexpeak_lems_follow_includes(&r.t) &&
                add_core_types(&r, &core);
    if (done) {
        read_elements(&r, 0);
        bool has_own = r.found > 0;
        for (size_t k = 1; k < r.file_count && !has_own; k++)
            read_elements(&r, k);
        if (r.found == 0)
            read_types(&r);
        done = dexpeak_harvest_finish(&r.harvest, r.ids.bytes) && !r.t.is_refused;
        if (r.t.is_refused && latest.status)
            *why = latest;
    } else {
        *why = latest;
    }

    dexpeak_lems_close(&r.t);
    free(core.bytes);
    free((void *)r.read.items);
    free(r.ids.bytes);
    return done;
}
