#include "read/xml.h"

#include "read/quantity.h"

#include <libxml/parser.h>
#include <math.h>
#include <stdarg.h>

static void ignore_error(void *context, const char *format, ...)
{
    (void)context, (void)format;
}

xmlDoc *read_neuroml(struct lines *lines)
{
    struct buffer text = {0};
    dexpeak_error error;
    if (!lines_read_all(&text, lines, MAX_MODEL_FILE, &error))
        fail_with(lines->name, &error);
    lines_close(lines);
    if (text.bytes[strspn(text.bytes, " \t\n")] == '{')
        fail("%s is JSON, where NeuroML was expected; dexpeak kernel reads SONATA synapses",
             lines->name);
    /* Entities can only be declared there, and NeuroML has no use for one. */
    if (strstr(text.bytes, "<!DOCTYPE"))
        fail("%s has a DOCTYPE, which could declare entities; remove it", lines->name);
    xmlSetGenericErrorFunc(NULL, ignore_error);
    xmlDoc *document = xmlReadMemory(text.bytes, (int)text.size, NULL, "UTF-8",
                                     XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING |
                                         XML_PARSE_IGNORE_ENC | XML_PARSE_BIG_LINES);
    buffer_free(&text);
    if (!document) {
        const xmlError *problem = xmlGetLastError();
        const char *message = problem && problem->message ? problem->message : "";
        fail("%s:%d: this is not well-formed XML: %.*s", lines->name, problem ? problem->line : 1,
             (int)strcspn(message, "\n"), message);
    }
    document->_private = (void *)lines->name;
    const xmlNode *root = xmlDocGetRootElement(document);
    if (!is_element(root, "neuroml"))
        fail_at(root, "found <%s>, where the <neuroml> of NeuroML 2 was expected",
                element_name(root));
    return document;
}

const char *element_name(const xmlNode *node)
{
    return (const char *)node->name;
}

bool is_element(const xmlNode *node, const char *name)
{
    return strcmp(element_name(node), name) == 0;
}

bool is_commentary(const xmlNode *node)
{
    return is_element(node, "notes") || is_element(node, "annotation") ||
           is_element(node, "property");
}

const char *attribute(const xmlNode *node, const char *name)
{
    const xmlAttr *found = xmlHasProp(node, (const xmlChar *)name);
    return !found                                        ? NULL
           : found->children && found->children->content ? (const char *)found->children->content
                                                         : "";
}

double attribute_value(char **exact, const xmlNode *node, const char *name, const char *unit)
{
    const char *text = attribute(node, name);
    if (!text)
        fail_at(node, "<%s> has no %s", element_name(node), name);
    dexpeak_error error;
    dexpeak_interval value;
    char *digits[2] = {0};
    if (!read_range(&value, digits, text, &(struct reading){name, unit, 0, DECIMAL_POINT}, &error))
        fail_at(node, "%s", error.message);
    /* Files in SI and in physiological units are both common, so a bare number is a guess. */
    if (value.lo != value.hi || !isfinite(value.lo) ||
        (*unit && value.lo != 0 && strspn(text, "0123456789.+-eE ") == strlen(text)))
        fail_at(node, "%s is '%.60s', where a number%s was expected", name, text,
                *unit ? " with its unit" : "");
    if (exact)
        *exact = digits[0];
    else
        free(digits[0]);
    free(digits[1]);
    return value.lo;
}

void fail_at(const xmlNode *node, const char *format, ...)
{
    dexpeak_error error = {.line = (size_t)xmlGetLineNo(node)};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.message, sizeof error.message, format, arguments);
    va_end(arguments);
    fail_with(node->doc->_private, &error);
}

void note_unsupported(const xmlNode *node, const char *why)
{
    const char *id = NULL;
    for (const char *const *key = (const char *[]){"id", "name", "type", "href", NULL}; *key && !id;
         key++)
        id = attribute(node, *key);
    note("%s:%ld: <%s%s%s> is left out: %s", (const char *)node->doc->_private, xmlGetLineNo(node),
         element_name(node), id ? " " : "", id ? id : "", why);
}
