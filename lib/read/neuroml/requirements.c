/* What a name in an expression means: a member of the component or of one around it, or else
 * something that the cell supplies. */
#include "read/neuroml/lems.h"

static xmlNode *child_with_temperature(struct translation *t, xmlNode *parent)
{
    xmlNode *node = xmlFirstElementChild(parent);
    while (node && !dexpeak_xml_attribute(node, "experimentalTemp") && dexpeak_lems_step(t))
        node = xmlNextElementSibling(node);
    return t->is_refused ? NULL : node;
}

/* The nearest component that says at what temperature the channel was measured; else the cell. */
static struct component *temperature_holder(struct translation *t, struct component *scope)
{
    if (dexpeak_xml_attribute(scope->node, "experimentalTemp"))
        return scope;

    for (; scope->node; scope = scope->parent) {
        xmlNode *node = child_with_temperature(t, scope->node);
        if (node)
            return dexpeak_lems_component(t, scope, node);
    }
    return scope;
}

static bool assume_temperature(struct translation *t, struct binding *b, const xmlNode *node)
{
    const char *typed = dexpeak_xml_attribute(node, "experimentalTemp");
    struct member member = {PARAMETER, "experimentalTemp", NULL, "K", NULL};
    dexpeak_text_add(&b->body, "(");
    if (!dexpeak_lems_quantity(t, b, node, typed, member))
        return false;
    dexpeak_text_add(&b->body, " - zero_celsius)/kelvin");

    const dexpeak_source *source = node->doc->_private;
    b->traits.assumption = dexpeak_equations_keep(
        t->equations, "%s:%zu: celsius is not given, so this is at its experimentalTemp, %s",
        source->name, line_of(node), typed);
    return true;
}

static bool add_temperature(struct translation *t, struct text *out, struct component *scope)
{
    if (t->reads_events) {
        dexpeak_text_add(out, "((celsius + 273.15)*kelvin)");
        return true;
    }

    struct component *holder = temperature_holder(t, scope);
    struct binding *b = holder ? dexpeak_lems_bind(t, holder, "assumed celsius", NULL) : NULL;
    if (!b)
        return false;

    if (!b->is_started) {
        b->is_started = true;
        b->place = holder->node ? holder->node : scope->node;
        b->traits.stand_in = GIVEN_CELSIUS;
        if (holder->node && !assume_temperature(t, b, holder->node))
            return false;
        if (!holder->node) {
            dexpeak_text_add(&b->body, "6.3");
            b->traits.assumption = "celsius is not given, so it is 6.3, as in NEURON";
        }
        b->unit = "1";
    }
    dexpeak_text_add(out, "((%s + 273.15)*kelvin)", b->name);
    return true;
}

/* A name that the caller can give a value. */
static bool add_from_cell(struct translation *t, struct text *out, const xmlNode *at,
                          const char *name, struct member declared)
{
    static const struct supplied {
        const char *name, *unit, *value, *assumption;
    } usual[] = {
        {"caConc", "mM", "5e-5*mM", "caConc is not given, so it is 5e-5 mM, as at rest in NEURON"},
        {"caConcExt", "mM", "2*mM", "caConcExt is not given, so it is 2 mM, as in NEURON"},
        {"vShift", "mV", "0*mV", "vShift is not given, so it is 0"},
        {"t", "ms", "", NULL}};
    struct supplied supplied = {declared.name, dexpeak_lems_unit_of(declared.detail), "", NULL};
    for (size_t k = 0; k < sizeof usual / sizeof *usual; k++)
        if (strcmp(name, usual[k].name) == 0)
            supplied = usual[k];
    if (!supplied.name)
        return dexpeak_lems_leave_out(t, at, "it uses %.60s, which its type does not define", name);

    struct binding *b = dexpeak_lems_bind(t, &t->cell, supplied.name, NULL);
    if (!b)
        return false;
    if (!b->is_started) {
        b->is_started = true;
        b->place = at;
        b->unit = supplied.unit;
        b->traits.assumption = supplied.assumption;
        dexpeak_text_add(&b->body, "%s", supplied.value);
    }
    dexpeak_text_add(out, "%s", b->name);
    return true;
}

bool dexpeak_lems_name(struct translation *t, struct text *out, struct component *scope,
                       const xmlNode *at, const char *name)
{
    struct member declared = {0};
    for (struct component *owner = scope; owner->node; owner = owner->parent) {
        struct member member = dexpeak_lems_member(t, owner->type, name, owner != scope);
        if (member.kind == REQUIREMENT)
            declared = member;
        if (member.kind == REQUIREMENT || member.kind == NO_MEMBER)
            continue;

        const struct binding *found = dexpeak_lems_translate(t, owner, member);
        /* In an event a state is as last assigned, and a derived variable is as it was before. */
        if (found && found->assigned && is_element(at, "StateAssignment"))
            found = found->assigned;
        if (found)
            dexpeak_text_add(out, "%s", found->name);
        return found != NULL;
    }

    if (t->reads_events && strcmp(name, "t") == 0)
        return dexpeak_lems_leave_out(t, at, "it uses the time t, which is not followed");
    if (strcmp(name, "temperature") == 0)
        return add_temperature(t, out, scope);
    if (strcmp(name, "v") != 0)
        return add_from_cell(t, out, at, name, declared);
    dexpeak_text_add(out, "v");
    return true;
}
