/* Translates the members of components, each once, when something first needs it. */
#include "rates/compile.h"
#include "read/neuroml/lems.h"

#include <ctype.h>

void dexpeak_lems_make_identifier(char *name)
{
    for (; *name; name++)
        if (!isalnum((unsigned char)*name) || (*name & 0x80))
            *name = '_';
}

struct component *dexpeak_lems_component(struct translation *t, struct component *parent,
                                         xmlNode *node)
{
    if (node->_private || t->is_refused)
        return t->is_refused ? NULL : node->_private;

    struct component *component = malloc(sizeof *component);
    if (!component) {
        dexpeak_lems_refuse(t, NULL, DEXPEAK_NO_MEMORY, "out of memory");
        return NULL;
    }
    *component = (struct component){
        .node = node, .parent = parent, .next = t->components, .type = dexpeak_lems_type_of(node)};
    t->components = component;
    node->_private = component;

    const char *id = dexpeak_xml_attribute(node, "id");
    snprintf(component->name, sizeof component->name, "%.122s%s%.60s", parent->name,
             *parent->name ? "_" : "", id && *id ? id : element_name(node));
    dexpeak_lems_make_identifier(component->name);
    return component;
}

static bool is_taken(struct translation *t, const char *name)
{
    bool taken = dexpeak_is_built_in(name) || dexpeak_is_built_in_function(name) ||
                 dexpeak_is_voltage_name(name) || strcmp(name, "celsius") == 0 ||
                 strcmp(name, "where") == 0 || (t->reads_events && strcmp(name, "t") == 0);
    for (const struct binding *b = t->first; b && !taken && dexpeak_lems_step(t); b = b->next)
        taken = strcmp(b->name, name) == 0;
    return taken;
}

static void choose_name(struct translation *t, char out[LEMS_NAME_SIZE], const char *wanted)
{
    char stem[LEMS_NAME_SIZE - 16];
    snprintf(stem, sizeof stem, "%s%.170s", isdigit((unsigned char)*wanted) ? "_" : "", wanted);
    dexpeak_lems_make_identifier(stem);

    snprintf(out, LEMS_NAME_SIZE, "%s", stem);
    for (int copy = 2; is_taken(t, out) && dexpeak_lems_step(t); copy++)
        snprintf(out, LEMS_NAME_SIZE, "%s_%d", stem, copy);
}

struct binding *dexpeak_lems_bind(struct translation *t, struct component *owner,
                                  const char *member, const char *name)
{
    for (struct binding *b = owner->bindings; b && dexpeak_lems_step(t); b = b->sibling)
        if (strcmp(b->member, member) == 0)
            return b;

    if (++t->binding_count > MAX_STATEMENTS / 2)
        dexpeak_lems_refuse(t, NULL, DEXPEAK_TOO_LARGE,
                            "its channels have more variables than the limit of %d; pick one with "
                            "FILE#ID",
                            MAX_STATEMENTS / 2);
    struct binding *b = t->is_refused ? NULL : calloc(1, sizeof *b);
    if (!b) {
        dexpeak_lems_refuse(t, NULL, DEXPEAK_NO_MEMORY, "out of memory");
        return NULL;
    }

    char own[2 * LEMS_NAME_SIZE];
    snprintf(own, sizeof own, "%s%s%.60s", owner->name, *owner->name ? "_" : "", member);
    choose_name(t, b->name, name ? name : own);
    b->member = member;
    b->sibling = owner->bindings;
    owner->bindings = b;
    *(t->last ? &t->last->next : &t->first) = b;
    t->last = b;
    return b;
}

/* Appends a child's variable, and makes its formula the place of the one that selects it. */
static bool add_selected(struct translation *t, struct binding *out, struct component *owner,
                         xmlNode *node, const char *name)
{
    struct component *child = dexpeak_lems_component(t, owner, node);
    if (!child)
        return false;
    if (!dexpeak_lems_is_known(t, child->type))
        return dexpeak_lems_leave_out(
            t, node, "its type is %.80s, which neither this file nor those it includes define",
            child->type);

    struct member member = dexpeak_lems_member(t, child->type, name, true);
    if (!member.kind || member.kind >= CHILDREN)
        return dexpeak_lems_leave_out(t, node, "its type, %.80s, computes no %.60s", child->type,
                                      name);

    const struct binding *found = dexpeak_lems_translate(t, child, member);
    if (found) {
        dexpeak_text_add(&out->body, "%s", found->name);
        out->place = found->place;
    }
    return found != NULL;
}

static bool select_one(struct translation *t, struct binding *out, struct component *owner,
                       const char *child, const char *name)
{
    xmlNode *node = xmlFirstElementChild(owner->node);
    for (; node && dexpeak_lems_step(t); node = xmlNextElementSibling(node)) {
        const char *id = dexpeak_xml_attribute(node, "id");
        if (is_element(node, child) || (id && strcmp(id, child) == 0))
            return add_selected(t, out, owner, node, name);
    }

    if (strcmp(owner->type, "gateHHrates") == 0)
        return LEMS_REFUSE(t, owner->node, "gate %s has no %s", owner->name, child);
    return dexpeak_lems_leave_out(t, owner->node, "it has no <%s>", child);
}

/* The caller's Q10 goes to gates that have none of their own. */
static void stand_in_for_q10(struct translation *t, struct binding *out,
                             const struct component *gate)
{
    const dexpeak_source *source = gate->node->doc->_private;
    out->unit = "1";
    out->traits.stand_in = GIVEN_Q10;
    out->traits.assumption = dexpeak_equations_keep(
        t->equations, "%s:%zu: gate %s has no q10Settings, so its factor is 1 at every temperature",
        source->name, line_of(gate->node), gate->name);
}

static bool select_all(struct translation *t, struct binding *out, struct component *owner,
                       const char *children, const char *name, const char *reduce)
{
    struct member declared = dexpeak_lems_member(t, owner->type, children, false);
    bool adds = reduce && strcmp(reduce, "add") == 0;
    bool multiplies = reduce && strcmp(reduce, "multiply") == 0;
    if (declared.kind != CHILDREN || !declared.text || !(adds || multiplies))
        return dexpeak_lems_leave_out(t, out->place,
                                      "it is no sum or product of declared Children");

    int count = 0;
    dexpeak_text_add(&out->body, adds ? "0" : "1");
    xmlNode *node = xmlFirstElementChild(owner->node);
    for (; node && dexpeak_lems_step(t); node = xmlNextElementSibling(node)) {
        bool is_one = is_element(node, children) ||
                      (!is_commentary(node) &&
                       dexpeak_lems_is_a(t, dexpeak_lems_type_of(node), declared.text));
        if (!is_one)
            continue;
        dexpeak_text_add(&out->body, adds ? " + " : "*");
        if (!add_selected(t, out, owner, node, name))
            return false;
        count++;
    }

    if (strcmp(children, "q10Settings") == 0 && count == 0)
        stand_in_for_q10(t, out, owner);
    t->equations->has_own_q10 |= strcmp(children, "q10Settings") == 0 && count > 0;
    return true;
}

static bool translate_selection(struct translation *t, struct binding *out, struct component *owner,
                                struct member member)
{
    char child[LEMS_NAME_SIZE];
    size_t length = strcspn(member.text, "[/");
    const char *rest = member.text + length;
    snprintf(child, sizeof child, "%.*s", (int)length, member.text);

    bool is_many = strncmp(rest, "[*]/", 4) == 0;
    const char *name = rest + (is_many ? 4 : *rest == '/');
    if (!*name || strpbrk(name, "[/"))
        return dexpeak_lems_leave_out(t, out->place, "its path, %.80s, is not CHILD/NAME",
                                      member.text);
    if (is_many)
        return select_all(t, out, owner, child, name, member.detail);
    return select_one(t, out, owner, child, name);
}

/* The first case that holds counts, and else the one without a condition. */
static bool translate_cases(struct translation *t, struct binding *out, struct component *owner,
                            const xmlNode *variable)
{
    const xmlNode *otherwise = NULL;
    int open = 0;
    xmlNode *node = xmlFirstElementChild((xmlNode *)variable);
    for (; node; node = xmlNextElementSibling(node)) {
        const char *condition = dexpeak_xml_attribute(node, "condition");
        if (!is_element(node, "Case"))
            continue;
        if (!condition || !*condition) {
            otherwise = node;
            continue;
        }

        dexpeak_text_add(&out->body, "where(");
        if (!dexpeak_lems_expression(t, &out->body, owner, node, condition))
            return false;
        dexpeak_text_add(&out->body, ", ");
        if (!dexpeak_lems_expression(t, &out->body, owner, node,
                                     dexpeak_xml_attribute(node, "value")))
            return false;
        dexpeak_text_add(&out->body, ", ");
        open++;
    }

    if (!otherwise)
        dexpeak_text_add(&out->body, "0/0");
    else if (!dexpeak_lems_expression(t, &out->body, owner, otherwise,
                                      dexpeak_xml_attribute(otherwise, "value")))
        return false;

    for (; open > 0; open--)
        dexpeak_text_add(&out->body, ")");
    return true;
}

static bool translate_state(struct translation *t, struct binding *out, struct component *owner,
                            struct member member)
{
    out->is_state = true;
    out->unit = dexpeak_lems_unit_of(member.detail);
    xmlNode *node = xmlFirstElementChild(out->place->parent);
    for (; node && dexpeak_lems_step(t); node = xmlNextElementSibling(node)) {
        const char *variable = dexpeak_xml_attribute(node, "variable");
        if (is_element(node, "TimeDerivative") && variable && strcmp(variable, member.name) == 0) {
            out->place = node;
            return dexpeak_lems_expression(t, &out->body, owner, node,
                                           dexpeak_xml_attribute(node, "value"));
        }
    }
    if (!t->reads_events)
        return dexpeak_lems_leave_out(t, member.node, "it is a state without a TimeDerivative");
    dexpeak_text_add(&out->body, "0");
    return true;
}

static bool translate_body(struct translation *t, struct binding *out, struct component *owner,
                           struct member member)
{
    switch (member.kind) {
    case DERIVED:
        return dexpeak_lems_expression(t, &out->body, owner, out->place, member.text);
    case SELECTED:
        return translate_selection(t, out, owner, member);
    case CONDITIONAL:
        return translate_cases(t, out, owner, member.node);
    case CONSTANT:
        return dexpeak_lems_quantity(t, out, out->place, member.text, member);
    case PARAMETER:
        out->place = owner->node;
        out->unit = dexpeak_lems_unit_of(member.detail);
        if (t->lacks_values)
            return true;
        return dexpeak_lems_quantity(t, out, owner->node,
                                     dexpeak_xml_attribute(owner->node, member.name), member);
    case STATE:
        return translate_state(t, out, owner, member);
    default:
        return dexpeak_lems_leave_out(t, out->place, "%.60s is not a number", member.name);
    }
}

struct binding *dexpeak_lems_translate(struct translation *t, struct component *owner,
                                       struct member member)
{
    /* One that is started has its name, which is all that a user needs. The compiler finds cycles.
     */
    struct binding *b = dexpeak_lems_bind(t, owner, member.name, NULL);
    if (!b || b->is_started)
        return b && !b->has_failed ? b : NULL;

    b->is_started = true;
    b->place = member.node ? member.node : owner->node;
    b->traits.label = t->label;

    int depth = t->depth;
    if (++t->depth > MAX_CHAIN)
        dexpeak_lems_refuse(t, b->place, DEXPEAK_TOO_LARGE,
                            "variables wait for each other deeper than the limit of %d", MAX_CHAIN);
    b->has_failed = t->is_refused || !translate_body(t, b, owner, member);
    t->depth = depth;
    return b->has_failed ? NULL : b;
}
