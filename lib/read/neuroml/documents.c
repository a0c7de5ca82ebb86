/* The documents of a translation, the types that they define, and how it fails. */
#include "read/neuroml/lems.h"

#include <stdarg.h>

const char *dexpeak_lems_included_name(const struct translation *t, const xmlNode *node)
{
    const dexpeak_source *source = node->doc->_private;
    return node->doc == t->documents[0] ? NULL : source->name;
}

static void place_error(dexpeak_error *error, const struct translation *t, const xmlNode *at,
                        const char *message)
{
    const char *file = at ? dexpeak_lems_included_name(t, at) : NULL;
    if (file) {
        dexpeak_error_set(error, "in %s:%zu: %s", file, line_of(at), message);
    } else {
        dexpeak_error_set(error, "%s", message);
        error->line = at ? line_of(at) : 0;
    }
}

bool dexpeak_lems_refuse(struct translation *t, const xmlNode *at, dexpeak_status status,
                         const char *format, ...)
{
    char message[sizeof t->why->error.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    if (!t->is_refused) {
        place_error(&t->why->error, t, at, message);
        t->why->status = status;
    }
    t->is_refused = true;
    return false;
}

bool dexpeak_lems_leave_out(struct translation *t, const xmlNode *at, const char *format, ...)
{
    char reason[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);

    if (t->is_refused)
        return false;
    t->left_out_count++;
    if (!t->lacked.message[0])
        place_error(&t->lacked, t, at, reason);
    if (!t->reads_events || !t->equations)
        dexpeak_xml_note_unsupported(at, reason);
    return false;
}

bool dexpeak_lems_step(struct translation *t)
{
    if (++t->steps > MAX_LEMS_STEPS && !t->is_refused)
        dexpeak_lems_refuse(t, NULL, DEXPEAK_TOO_LARGE,
                            "looking up its names takes more than the limit of %d steps",
                            MAX_LEMS_STEPS);
    return !t->is_refused;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(dexpeak_xml_attribute(*(xmlNode *const *)a, "name"),
                  dexpeak_xml_attribute(*(xmlNode *const *)b, "name"));
}

static bool is_type(const xmlNode *node)
{
    return is_element(node, "ComponentType") && dexpeak_xml_attribute(node, "name");
}

static bool add_types(struct translation *t, xmlDoc *document)
{
    xmlNode *root = xmlDocGetRootElement(document);
    size_t most = t->type_count + xmlChildElementCount(root) + 1;
    xmlNode **more = realloc(t->types, most * sizeof(xmlNode *));
    if (!more)
        return LEMS_NO_MEMORY(t);

    t->types = more;
    for (xmlNode *node = xmlFirstElementChild(root); node; node = xmlNextElementSibling(node))
        if (is_type(node))
            t->types[t->type_count++] = node;
    return true;
}

/* Where the name is among the types, or would be. */
static size_t place_of_type(const struct translation *t, const char *name)
{
    size_t lo = 0, hi = t->type_count;
    while (lo < hi) {
        size_t middle = lo + (hi - lo) / 2;
        if (strcmp(dexpeak_xml_attribute(t->types[middle], "name"), name) < 0)
            lo = middle + 1;
        else
            hi = middle;
    }
    return lo;
}

/* Of two files that define one name, the source's own counts, and else the first included. */
static bool comes_first(const struct translation *t, const xmlNode *a, const xmlNode *b)
{
    if (a->doc == b->doc)
        return line_of(a) < line_of(b);

    size_t k = 0;
    while (t->documents[k] != a->doc && t->documents[k] != b->doc)
        k++;
    return t->documents[k] == a->doc;
}

const xmlNode *dexpeak_lems_own_type(struct translation *t, const char *name)
{
    const xmlNode *found = NULL;
    for (size_t k = place_of_type(t, name); k < t->type_count && dexpeak_lems_step(t); k++) {
        if (strcmp(dexpeak_xml_attribute(t->types[k], "name"), name) != 0)
            break;
        if (!found || comes_first(t, t->types[k], found))
            found = t->types[k];
    }
    return found;
}

/* What these define for channels is built in. */
static bool is_core_file(const char *path)
{
    static const char *const names[] = {"Cells.xml",
                                        "Channels.xml",
                                        "Inputs.xml",
                                        "Networks.xml",
                                        "NeuroML2CoreTypes.xml",
                                        "NeuroMLCoreCompTypes.xml",
                                        "NeuroMLCoreDimensions.xml",
                                        "PyNN.xml",
                                        "Simulation.xml",
                                        "Synapses.xml"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        if (strcmp(path, names[k]) == 0)
            return true;
    return strstr(path, "NeuroML2CoreTypes/") != NULL;
}

static bool include(struct translation *t, const xmlNode *node)
{
    const char *path = dexpeak_xml_attribute(node, "href");
    path = path ? path : dexpeak_xml_attribute(node, "file");
    if (!path || is_core_file(path))
        return true;

    dexpeak_source *source;
    struct refusal why;
    enum outcome outcome =
        dexpeak_open_beside(&source, &t->included, node->doc->_private, path, &why);
    if (outcome == ENDED)
        return true;
    if (outcome == BROKEN)
        return dexpeak_lems_refuse(t, node, why.status, "%s", why.error.message);

    xmlDoc *document = outcome == GOT ? dexpeak_xml_read(source, &why) : NULL;
    if (document) {
        t->documents[t->document_count++] = document;
        return add_types(t, document);
    }

    dexpeak_source_free(source);
    if (why.error.line)
        dexpeak_lems_leave_out(t, node, "on its line %zu, %s", why.error.line, why.error.message);
    else
        dexpeak_lems_leave_out(t, node, "%s", why.error.message);
    return true;
}

bool dexpeak_lems_follow_includes(struct translation *t)
{
    if (t->has_included)
        return !t->is_refused;
    t->has_included = true;

    /* The list grows as it is walked, so nesting takes no stack. */
    for (size_t k = 0; k < t->document_count && !t->is_refused; k++) {
        xmlNode *node = xmlFirstElementChild(xmlDocGetRootElement(t->documents[k]));
        for (; node && !t->is_refused; node = xmlNextElementSibling(node))
            if (is_element(node, "include") || is_element(node, "Include"))
                include(t, node);
    }

    qsort(t->types, t->type_count, sizeof(xmlNode *), by_name);
    return !t->is_refused;
}

bool dexpeak_lems_open(struct translation *t, dexpeak_source *source)
{
    t->documents[0] = dexpeak_xml_read(source, t->why);
    if (!t->documents[0])
        return false;

    t->document_count = 1;
    if (!add_types(t, t->documents[0]))
        return false;
    qsort(t->types, t->type_count, sizeof(xmlNode *), by_name);
    return true;
}

bool dexpeak_lems_add_document(struct translation *t, const struct text *text, const char *name)
{
    dexpeak_source *source;
    t->why->status = dexpeak_source_from_memory(&source, text->bytes, text->size, name, NULL, NULL,
                                                &t->why->error);
    xmlDoc *document = t->why->status ? NULL : dexpeak_xml_read(source, t->why);
    if (!document) {
        dexpeak_source_free(source);
        return false;
    }

    t->documents[t->document_count++] = document;
    if (!add_types(t, document))
        return false;
    qsort(t->types, t->type_count, sizeof(xmlNode *), by_name);
    return true;
}

void dexpeak_lems_forget(struct translation *t)
{
    for (struct binding *binding = t->first, *next; binding; binding = next) {
        next = binding->next;
        free(binding->body.bytes);
        free(binding);
    }
    for (struct component *component = t->components, *next; component; component = next) {
        next = component->next;
        component->node->_private = NULL;
        free(component);
    }
    t->first = t->last = t->cell.bindings = NULL;
    t->components = NULL;
    t->binding_count = 0;
    t->operands = t->depth = 0;
}

void dexpeak_lems_close(struct translation *t)
{
    dexpeak_lems_forget(t);
    for (size_t k = 0; k < t->document_count; k++) {
        if (k > 0)
            dexpeak_source_free(t->documents[k]->_private);
        xmlFreeDoc(t->documents[k]);
    }
    free(t->types);
}
