/* Translates a synapse's current, its start and its event, and takes the waveforms from them. */
#include "expr/print.h"
#include "read/neuroml/synapses.h"
#include "read/synapses/plasticity.h"

#include <math.h>

struct synapse {
    struct translation *t;
    struct component *root;
    struct event_code start, event;
    int assignment_count;
};

static bool has_value(const xmlNode *node, const char *attribute, const char *value)
{
    const char *found = dexpeak_xml_attribute(node, attribute);
    return found && strcmp(found, value) == 0;
}

static const xmlNode *child_element(const xmlNode *parent, const char *name)
{
    if (parent)
        EACH_CHILD (node, parent)
            if (is_element(node, name))
                return node;
    return NULL;
}

const xmlNode *dexpeak_lems_on_event(struct translation *t, const char *type)
{
    const xmlNode *dynamics = dexpeak_lems_dynamics(t, type);
    if (dynamics)
        EACH_CHILD (node, dynamics)
            if (is_element(node, "OnEvent") && has_value(node, "port", "in"))
                return node;
    return child_element(dynamics, "OnEvent");
}

/* A part has the event only if the whole passes it on. */
static const xmlNode *event_of(const struct synapse *s, const struct component *component)
{
    if (component != s->root && !child_element(event_of(s, component->parent), "EventOut"))
        return NULL;
    return dexpeak_lems_on_event(s->t, component->type);
}

/* NULL unless the node assigns a state that is in use. */
static struct binding *assigned_state(const struct component *owner, const xmlNode *node)
{
    if (is_element(node, "StateAssignment"))
        for (struct binding *b = owner->bindings; b; b = b->sibling)
            if (b->is_state && has_value(node, "variable", b->member))
                return b;
    return NULL;
}

/* Translates what the assignments need, and keeps nothing of them. */
static bool discover(struct translation *t, struct component *owner, const xmlNode *handler)
{
    struct text unused = {0};
    bool done = true;
    if (handler)
        EACH_CHILD (node, handler)
            if (done && assigned_state(owner, node))
                done = dexpeak_lems_expression(t, &unused, owner, node,
                                               dexpeak_xml_attribute(node, "value"));
    free(unused.bytes);
    return done;
}

static const xmlNode *start_of(const struct synapse *s, const struct component *component)
{
    return child_element(dexpeak_lems_dynamics(s->t, component->type), "OnStart");
}

/* An assignment may bring in states that have assignments of their own. */
static bool discover_all(const struct synapse *s)
{
    struct translation *t = s->t;
    for (size_t known = 0; known < t->binding_count;) {
        known = t->binding_count;
        for (struct component *owner = t->components; owner; owner = owner->next)
            if (!discover(t, owner, start_of(s, owner)) || !discover(t, owner, event_of(s, owner)))
                return false;
    }
    return true;
}

static bool record(struct synapse *s, struct event_code *code, struct component *owner,
                   const xmlNode *node, struct binding *state)
{
    struct translation *t = s->t;
    if (code->count == MAX_EVENT_STATEMENTS)
        return dexpeak_lems_refuse(t, node, DEXPEAK_TOO_LARGE,
                                   "there are more assignments than the limit of %d",
                                   MAX_EVENT_STATEMENTS);

    const char *key = dexpeak_equations_keep(t->equations, "assigned %d", s->assignment_count++);
    struct binding *b = key ? dexpeak_lems_bind(t, owner, key, NULL) : NULL;
    if (!b)
        return LEMS_NO_MEMORY(t);
    b->is_started = true;
    b->traits.is_anonymous = true;
    b->place = node;
    b->unit = state->unit;
    if (!dexpeak_lems_expression(t, &b->body, owner, node, dexpeak_xml_attribute(node, "value")))
        return false;

    if (code == &s->event)
        state->assigned = b;
    code->statements[code->count++] =
        (struct event_statement){state->name, b->name, OP_COUNT, (int)line_of(node)};
    return true;
}

static bool record_all(struct synapse *s, struct event_code *code, struct component *owner,
                       const xmlNode *handler)
{
    if (handler)
        EACH_CHILD (node, handler) {
            struct binding *state = assigned_state(owner, node);
            if (state && !record(s, code, owner, node, state))
                return false;
        }
    return true;
}

/* Whether nothing but time and events changes the states in use. */
static bool check_dynamics(struct translation *t, const struct component *owner)
{
    const xmlNode *dynamics = dexpeak_lems_dynamics(t, owner->type);
    if (!dynamics)
        return true;
    EACH_CHILD (node, dynamics) {
        if (is_element(node, "Regime") || is_element(node, "KineticScheme"))
            return LEMS_REFUSE(t, node, "a <%s> is not followed", element_name(node));
        if (is_element(node, "OnCondition"))
            EACH_CHILD (inner, node)
                if (assigned_state(owner, inner))
                    return LEMS_REFUSE(t, inner,
                                       "%.60s is set on a condition, which is not followed",
                                       assigned_state(owner, inner)->member);
    }
    return true;
}

/* A part's members go by their own names, unless another part is of the same type. */
static bool name_parts(const struct synapse *s)
{
    struct translation *t = s->t;
    s->root->name[0] = '\0';
    EACH_CHILD (node, s->root->node) {
        if (is_commentary(node))
            continue;
        struct component *part = dexpeak_lems_component(t, s->root, node);
        if (!part)
            return false;
        if (!dexpeak_lems_is_known(t, part->type))
            return LEMS_REFUSE(t, node,
                               "neither this file nor those it includes define the type %.80s",
                               part->type);

        bool is_alone = true;
        EACH_CHILD (other, s->root->node)
            is_alone &= dexpeak_lems_step(t) &&
                        (other == node || strcmp(dexpeak_lems_type_of(other), part->type) != 0);
        if (is_alone)
            part->name[0] = '\0';
    }
    return !t->is_refused;
}

/* Returns the current. */
static const struct binding *translate(struct synapse *s, xmlNode *node)
{
    struct translation *t = s->t;
    s->root = dexpeak_lems_component(t, &t->cell, node);
    if (!s->root || !name_parts(s))
        return NULL;

    struct member member = dexpeak_lems_member(t, s->root->type, "i", true);
    if (!event_of(s, s->root) || !member.kind) {
        (void)LEMS_REFUSE(t, node, "its type, %.80s, %s, so it has no waveform", s->root->type,
                          event_of(s, s->root) ? "computes no current i" : "takes no events");
        return NULL;
    }

    const struct binding *current = dexpeak_lems_translate(t, s->root, member);
    bool done = current && discover_all(s);
    for (struct component *owner = t->components; owner && done; owner = owner->next)
        done = check_dynamics(t, owner) && record_all(s, &s->start, owner, start_of(s, owner));

    /* The list has the parts before the whole, and the event reaches them after it. */
    done = done && record_all(s, &s->event, s->root, event_of(s, s->root));
    for (struct component *owner = t->components; done && owner != s->root; owner = owner->next)
        done = record_all(s, &s->event, owner, event_of(s, owner));
    if (done && s->event.count == 0)
        done = LEMS_REFUSE(t, node, "an event changes no state that its current depends on");
    return done && dexpeak_lems_add_synapse(t) ? current : NULL;
}

/* The states start at 0, or as they are assigned. They must stay there until an event. */
static bool start(struct synaptic_model *model, const struct event_code *code, struct refusal *why)
{
    struct tree *tree = &model->tree;
    const struct waveform_draft *draft = &model->draft;
    for (int k = 0; k < draft->state_count; k++)
        model->rest[k] = ZERO;

    for (const struct event_statement *s = code->statements; s < code->statements + code->count;
         s++) {
        const struct entry *entry = dexpeak_entry_named(&model->compiler, s->definition);
        expr value = dexpeak_expr_substitute(tree, entry->value.x, draft->states, model->rest,
                                             draft->state_count);
        for (int k = 0; k < draft->state_count; k++)
            if (strcmp(model->entries[k]->statement->name, s->target) == 0)
                model->rest[k] = value;
    }

    for (int k = 0; k < draft->state_count; k++) {
        expr slope = dexpeak_expr_substitute(tree, draft->stretches->slope[k], draft->states,
                                             model->rest, draft->state_count);
        if (!(fabs(dexpeak_generic_value(tree, slope, 0)) < 1e-15))
            return REFUSE(
                why, (size_t)draft->lines[k],
                "%s does not start at rest, so the response depends on when an event comes",
                model->entries[k]->statement->name);
    }
    return true;
}

static bool respond(struct harvest *harvest, struct synapse *s, const struct binding *current,
                    const char *id)
{
    struct synaptic_model *model = malloc(sizeof *model);
    if (!model)
        return REFUSE_NO_MEMORY(s->t->why);

    bool done = dexpeak_synaptic_model_init(model, s->t->equations, &s->event, NULL, s->t->why) &&
                start(model, &s->start, s->t->why);
    if (done) {
        struct value i = dexpeak_entry_named(&model->compiler, current->name)->value;
        struct dimension ampere = {.power[CURRENT] = 1};
        struct synaptic_current found = {id, (int)line_of(s->root->node), i.x,
                                         .is_in_pA = dexpeak_dimension_fits(i.dimension, ampere)};
        dexpeak_harvest_current(harvest, model, &found);
    }
    dexpeak_synaptic_model_clear(model);
    free(model);
    return done;
}

void dexpeak_harvest_lems(struct harvest *harvest, struct translation *t, xmlNode *node,
                          const char *id)
{
    struct synapse s = {.t = t, .event.is_simultaneous = true};
    *t->why = (struct refusal){0};
    t->lacked = (dexpeak_error){0};
    t->equations = dexpeak_equations_empty();

    const struct binding *current = t->equations ? translate(&s, node) : NULL;
    if (!t->equations)
        (void)REFUSE_NO_MEMORY(t->why);
    else if (!current && !t->why->status)
        *t->why = (struct refusal){DEXPEAK_INVALID, t->lacked};
    if (!current || !respond(harvest, &s, current, id))
        dexpeak_harvest_refusal(harvest, id, t->why);

    dexpeak_lems_forget(t);
    dexpeak_equations_free(t->equations);
    t->equations = NULL;
    t->is_refused = t->steps > MAX_LEMS_STEPS;
}
