/* Walks the channels of a NeuroML file, and names their curves. */
#include "read/neuroml/channels.h"

#include "read/neuroml/lems.h"

#include <ctype.h>

enum { MAX_ID = 60, MAX_NAMED_OTHERS = 10 };

static const struct output {
    const char *member, *before, *after, *unit;
    enum role role;
    enum rank rank;
} gate_outputs[] = {{"alpha", "alpha_", "", "1/ms", ROLE_RATE, CURVE},
                    {"beta", "beta_", "", "1/ms", ROLE_RATE, CURVE},
                    {"inf", "", "_inf", "1", ROLE_STEADY_STATE, CURVE},
                    {"tau", "tau_", "", "ms", ROLE_TIME_CONSTANT, CURVE},
                    {"rateScale", "q10_", "", "1", ROLE_OTHER, FACTOR}};

enum { GATE_OUTPUTS = sizeof gate_outputs / sizeof *gate_outputs };

static bool is_computed(struct member member)
{
    return member.kind == DERIVED || member.kind == SELECTED || member.kind == CONDITIONAL;
}

/* Gives the member its curve's name. This comes before any translation, since one may need another.
 */
static struct member name_output(struct translation *t, struct component *owner,
                                 const struct output *output, const char *stem)
{
    struct member member = dexpeak_lems_member(t, owner->type, output->member, true);
    char name[4 * LEMS_NAME_SIZE];
    snprintf(name, sizeof name, "%s%s%s", output->before, stem, output->after);
    struct binding *b = is_computed(member) ? dexpeak_lems_bind(t, owner, member.name, name) : NULL;
    if (!b)
        return (struct member){0};

    if (t->prefix_length > 0 && strlen(stem) > t->prefix_length) {
        snprintf(name, sizeof name, "%s%s%s", output->before, stem + t->prefix_length,
                 output->after);
        dexpeak_lems_make_identifier(name);
        b->plain_name = dexpeak_equations_keep(t->equations, "%s", name);
    }
    b->rank = output->rank;
    b->unit = output->unit;
    b->traits.role = output->role;
    return member;
}

static void translate_output(struct translation *t, struct component *owner, struct member member)
{
    struct binding *b = member.kind ? dexpeak_lems_bind(t, owner, member.name, NULL) : NULL;
    if (!b)
        return;
    t->label = dexpeak_equations_keep(t->equations, "%s", b->name);
    dexpeak_lems_translate(t, owner, member);

    /* A core gate's tau is a time course over a factor, so its formula is the former's. */
    for (const struct binding *part = owner->bindings; part; part = part->sibling)
        if (!member.node && b->traits.role == ROLE_TIME_CONSTANT && part->place &&
            strcmp(part->member, "tauUnscaled") == 0)
            b->place = part->place;
}

/* The compiler draws the rates out of a TimeDerivative. Returns whether there is one. */
static bool add_states(struct translation *t, struct component *owner)
{
    xmlNode *dynamics = (xmlNode *)dexpeak_lems_dynamics(t, owner->type);
    bool has_states = false;
    EACH_CHILD (node, dynamics) {
        const char *variable = dexpeak_xml_attribute(node, "variable");
        if (!is_element(node, "TimeDerivative") || !variable)
            continue;

        struct member state = dexpeak_lems_member(t, owner->type, variable, false);
        bool is_gate = strcmp(variable, "q") == 0 && owner->parent->node;
        struct binding *b = state.kind == STATE ? dexpeak_lems_bind(t, owner, state.name,
                                                                    is_gate ? owner->name : NULL)
                                                : NULL;
        if (b) {
            b->rank = CURVE;
            translate_output(t, owner, state);
            has_states = true;
        }
    }
    return has_states;
}

static void add_transition(struct translation *t, struct component *gate, xmlNode *node)
{
    static const struct output directions[] = {{"rf", "rate_", "", "1/ms", ROLE_RATE, CURVE},
                                               {"rr", "rate_", "", "1/ms", ROLE_RATE, CURVE}};
    const char *ends[] = {dexpeak_xml_attribute(node, "from"), dexpeak_xml_attribute(node, "to")};
    if (!ends[0] || !ends[1])
        dexpeak_lems_refuse(t, node, DEXPEAK_INVALID, "a transition needs both from and to");
    struct component *transition = dexpeak_lems_component(t, gate, node);

    struct member members[2] = {{0}};
    for (int k = 0; transition && k < 2; k++) {
        char stem[2 * LEMS_NAME_SIZE];
        snprintf(stem, sizeof stem, "%s_%.60s_%.60s", gate->name, ends[k], ends[1 - k]);
        members[k] = name_output(t, transition, &directions[k], stem);
    }
    for (int k = 0; transition && k < 2; k++)
        translate_output(t, transition, members[k]);
}

static bool check_id(struct translation *t, const xmlNode *node)
{
    const char *id = dexpeak_xml_attribute(node, "id");
    return (id && *id && strlen(id) <= MAX_ID && !isdigit((unsigned char)*id)) ||
           LEMS_REFUSE(t, node,
                       "<%.60s> needs an id of up to %d characters that starts with a letter",
                       element_name(node), MAX_ID);
}

static bool is_a(struct translation *t, const xmlNode *node, const char *base)
{
    return !is_commentary(node) && dexpeak_lems_is_a(t, dexpeak_lems_type_of(node), base);
}

static void note_unused_children(struct translation *t, const struct component *gate)
{
    EACH_CHILD (node, gate->node)
        if (!node->_private && !is_commentary(node) && !is_a(t, node, "KSState") && !t->is_refused)
            dexpeak_xml_note_unsupported(node, "no curve of its gate uses it");
}

static void add_gate(struct translation *t, struct component *parent, xmlNode *node)
{
    struct component *gate = check_id(t, node) ? dexpeak_lems_component(t, parent, node) : NULL;
    if (!gate)
        return;

    struct member members[GATE_OUTPUTS];
    bool has_curves = false;
    for (size_t k = 0; k < GATE_OUTPUTS; k++) {
        members[k] = name_output(t, gate, &gate_outputs[k], gate->name);
        has_curves |= members[k].kind && gate_outputs[k].role > ROLE_OTHER &&
                      gate_outputs[k].role != ROLE_RATE;
    }

    EACH_CHILD (child, node) {
        bool is_part = !parent->parent->node && is_a(t, child, "subGate");
        bool is_transition = is_a(t, child, "KSTransition");
        if (is_part)
            add_gate(t, gate, child);
        if (is_transition)
            add_transition(t, gate, child);
        has_curves |= is_part || is_transition;
    }
    for (size_t k = 0; k < GATE_OUTPUTS; k++)
        translate_output(t, gate, members[k]);

    if (has_curves || add_states(t, gate))
        note_unused_children(t, gate);
    else
        dexpeak_lems_leave_out(t, node, "its type is %.80s, which gives it no inf, tau or rates",
                               gate->type);
}

static void add_channel(struct translation *t, xmlNode *node, bool one_of_many)
{
    static const struct output scale = {"conductanceScale", "", "", "1", ROLE_OTHER, FACTOR};
    struct component *channel =
        !one_of_many || check_id(t, node) ? dexpeak_lems_component(t, &t->cell, node) : NULL;
    if (!channel)
        return;
    if (!one_of_many)
        channel->name[0] = '\0';
    t->prefix_length = one_of_many ? strlen(channel->name) + 1 : 0;

    bool is_scaled = false;
    EACH_CHILD (child, node) {
        if (is_commentary(child))
            continue;
        if (is_a(t, child, "baseConductanceScaling"))
            is_scaled = true;
        else if (is_a(t, child, "baseGate"))
            add_gate(t, channel, child);
        else
            dexpeak_lems_leave_out(
                t, child,
                "its type is %.80s, and neither this file nor those it includes make that a gate",
                dexpeak_lems_type_of(child));
    }

    char stem[2 * LEMS_NAME_SIZE];
    snprintf(stem, sizeof stem, "%s%sconductanceScale", channel->name, one_of_many ? "_" : "");
    if (is_scaled)
        translate_output(t, channel, name_output(t, channel, &scale, stem));
    add_states(t, channel);
}

static bool is_plain_hh(const xmlNode *node)
{
    const char *type = dexpeak_lems_type_of(node);
    return strcmp(type, "ionChannelHH") == 0 || strcmp(type, "ionChannel") == 0;
}

static bool is_definition(const xmlNode *node)
{
    static const char *const names[] = {"ComponentType", "include", "Include", "Unit", "Dimension"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        if (is_element(node, names[k]))
            return true;
    return is_commentary(node);
}

/* Cells and networks are passed over without opening what the file includes. */
static bool is_channel(struct translation *t, const xmlNode *node)
{
    const char *type = dexpeak_lems_type_of(node);
    bool may_be = strncmp(element_name(node), "ionChannel", 10) == 0 ||
                  strncmp(type, "ionChannel", 10) == 0 || t->has_included ||
                  dexpeak_lems_own_type(t, type);
    return may_be && !is_definition(node) && is_a(t, node, "baseIonChannel") &&
           !is_a(t, node, "ionChannelPassive");
}

static bool is_wanted(const xmlNode *node, const char *id)
{
    const char *own = dexpeak_xml_attribute(node, "id");
    return !id || (own && strcmp(own, id) == 0);
}

struct census {
    size_t documents, channels, plain_hh;
};

static struct census count_channels(struct translation *t, size_t documents, const char *id)
{
    struct census census = {.documents = documents};
    for (size_t k = 0; k < documents; k++)
        EACH_CHILD (node, xmlDocGetRootElement(t->documents[k]))
            if (is_wanted(node, id) && is_channel(t, node)) {
                census.channels++;
                census.plain_hh += is_plain_hh(node);
            }
    return census;
}

static void note_other(struct translation *t, const xmlNode *node, int *count)
{
    const char *type = dexpeak_lems_type_of(node);
    if (strncmp(element_name(node), "ionChannel", 10) != 0) {
        if (++*count <= MAX_NAMED_OTHERS)
            dexpeak_xml_note_unsupported(node, "only ion channels are read");
    } else if (is_a(t, node, "ionChannelPassive")) {
        dexpeak_lems_leave_out(t, node, "it is passive, so it has no gates");
        t->passive_count++;
    } else {
        dexpeak_lems_leave_out(
            t, node,
            "its type is %.80s, and neither this file nor those it includes make that a channel",
            type);
    }
}

static void add_part(struct translation *t, xmlNode *channel)
{
    const char *id = dexpeak_xml_attribute(channel, "id");
    bool has_gates = dexpeak_lems_dynamics(t, dexpeak_lems_type_of(channel)) != NULL;
    EACH_CHILD (child, channel)
        has_gates |= !is_commentary(child);
    if (id && has_gates && !dexpeak_equations_add_part(t->equations, id))
        dexpeak_lems_refuse(t, NULL, DEXPEAK_NO_MEMORY, "out of memory");
}

/* A file without channels of its own, such as a cell, has those that it includes. */
static void add_channels(struct translation *t, const char *id)
{
    struct census census = count_channels(t, 1, id);
    if (census.channels == 0 && dexpeak_lems_follow_includes(t))
        census = count_channels(t, t->document_count, id);

    int others = 0;
    for (size_t k = 0; k < census.documents; k++)
        EACH_CHILD (node, xmlDocGetRootElement(t->documents[k])) {
            if (t->is_refused || !is_wanted(node, id) || is_definition(node))
                continue;
            if (is_channel(t, node)) {
                add_channel(t, node, (is_plain_hh(node) ? census.plain_hh : census.channels) > 1);
                add_part(t, node);
            } else if (k == 0) {
                note_other(t, node, &others);
            }
        }
}

bool dexpeak_read_neuroml_channels(dexpeak_equations *equations, dexpeak_source *source,
                                   struct refusal *why)
{
    struct translation t = {.equations = equations, .why = why};
    equations->knows_celsius = true;
    equations->scales_gates = true;

    bool done = dexpeak_lems_open(&t, source);
    if (done)
        add_channels(&t, source->id);
    done = done && !t.is_refused && dexpeak_lems_add_statements(&t, source->id);

    dexpeak_lems_close(&t);
    return done;
}
