/* NeuroML's XML through libxml2, with no network and no entities. */
#ifndef READ_NEUROML_XML_H
#define READ_NEUROML_XML_H

#include "read/base/source.h"

#include <libxml/tree.h>
#include <stdlib.h>

/* Reads the rest of the source, whose root must be <neuroml> or <Lems>. NULL on failure; else for
 * xmlFreeDoc. Notes on the document go to the source, which must outlast it. */
xmlDoc *dexpeak_xml_read(dexpeak_source *source, struct refusal *why);

#define EACH_CHILD(node, parent)                                               \
    for (xmlNode * (node) = xmlFirstElementChild((xmlNode *)(parent)); (node); \
         (node) = xmlNextElementSibling(node))

static inline const char *element_name(const xmlNode *node)
{
    return (const char *)node->name;
}

static inline bool is_element(const xmlNode *node, const char *name)
{
    return strcmp(element_name(node), name) == 0;
}

/* Notes, annotations and properties say nothing about the model. */
static inline bool is_commentary(const xmlNode *node)
{
    return is_element(node, "notes") || is_element(node, "annotation") ||
           is_element(node, "property");
}

static inline size_t line_of(const xmlNode *node)
{
    long line = xmlGetLineNo(node);
    return line > 0 ? (size_t)line : 0;
}

/* NULL if absent. It lasts as long as the document. */
const char *dexpeak_xml_attribute(const xmlNode *node, const char *name);

/* An attribute's value in the given unit. digits, unless NULL, receives it in decimal, to be freed.
 */
bool dexpeak_xml_value(double *out, char **digits, const xmlNode *node, const char *name,
                       const char *unit, struct refusal *why);

/* Names an element that is left out, and the reason. */
void dexpeak_xml_note_unsupported(const xmlNode *node, const char *reason);

#endif
