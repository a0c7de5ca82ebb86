/* Adds what was translated to the equations: the curves, then their factors, then the rest. */
#include "rates/compile.h"
#include "read/neuroml/lems.h"

static bool add_statement(struct translation *t, const struct binding *b)
{
    struct text text = {0};
    dexpeak_text_add(&text, b->is_state ? "d%s/dt" : "%s", b->name);
    if (b->body.size > 0)
        dexpeak_text_add(&text, " = %s", b->body.bytes);
    dexpeak_text_add(&text, " : %s", b->unit ? b->unit : "");

    const char *file = dexpeak_lems_included_name(t, b->place);
    struct origin origin = {.line = line_of(b->place) ? (int)line_of(b->place) : 1};
    origin.file = file ? dexpeak_equations_keep(t->equations, "%s", file) : NULL;

    struct traits traits = b->traits;
    traits.hidden = b->rank == HIDDEN;
    traits.label = traits.hidden ? traits.label : NULL;
    traits.infers_unit = !b->unit;
    traits.in_si = true;
    traits.is_gate = b->is_state && !t->reads_events;

    if (text.failed || b->body.failed || (file && !origin.file))
        dexpeak_set_refusal(t->why, DEXPEAK_NO_MEMORY, 0, "out of memory");
    else
        t->why->status =
            dexpeak_equations_add(t->equations, text.bytes, origin, traits, &t->why->error);
    free(text.bytes);
    return t->why->status == DEXPEAK_OK;
}

/* Among several channels, a curve's plain name will do if only one of them has it. */
static void add_plain_name(struct translation *t, const struct binding *b)
{
    if (dexpeak_statement_named(t->equations, b->plain_name) || dexpeak_is_built_in(b->plain_name))
        return;
    for (const struct binding *other = t->first; other; other = other->next)
        if (other != b && other->plain_name && strcmp(other->plain_name, b->plain_name) == 0)
            return;

    struct binding alias = {.place = b->place, .traits.role = b->traits.role};
    snprintf(alias.name, sizeof alias.name, "%s", b->plain_name);
    dexpeak_text_add(&alias.body, "%s", b->name);
    add_statement(t, &alias);
    free(alias.body.bytes);
}

static bool refuse_empty(const struct translation *t, const char *id)
{
    const char *cause = t->lacked.message;
    bool is_passive = t->passive_count > 0 && t->passive_count == t->left_out_count;
    return REFUSE_AS(t->why, is_passive ? HAS_NO_CURVES : DEXPEAK_INVALID, t->lacked.line,
                     "there is no channel%s%.60s with rates that dexpeak reads%s%.380s",
                     id ? " " : "", id ? id : "", *cause ? ": " : "", cause);
}

/* A factor means nothing in a gate whose curves are all left out. */
static void hide_idle_factors(const struct translation *t)
{
    for (const struct component *owner = t->components; owner; owner = owner->next) {
        bool has_failed = false;
        for (const struct binding *b = owner->bindings; b; b = b->sibling)
            has_failed |= b->has_failed && b->traits.role == ROLE_TIME_CONSTANT;
        for (struct binding *b = owner->bindings; b && has_failed; b = b->sibling)
            b->rank = b->rank == FACTOR ? HIDDEN : b->rank;
    }
}

bool dexpeak_lems_add_statements(struct translation *t, const char *id)
{
    bool has_curves = false;
    for (const struct binding *b = t->first; b; b = b->next)
        has_curves |= b->rank == CURVE && b->is_started && !b->has_failed;
    if (!has_curves)
        return refuse_empty(t, id);
    hide_idle_factors(t);

    struct origin top = {.line = 1};
    t->why->status = dexpeak_equations_add(t->equations, "v : volt\ncelsius : 1", top,
                                           (struct traits){0}, &t->why->error);
    static const enum rank ranks[] = {CURVE, FACTOR, HIDDEN};
    for (size_t k = 0; k < sizeof ranks / sizeof *ranks; k++)
        for (const struct binding *b = t->first; b && !t->why->status; b = b->next)
            if (b->rank == ranks[k] && b->is_started && !b->has_failed)
                add_statement(t, b);

    for (const struct binding *b = t->first; b && !t->why->status; b = b->next)
        if (b->plain_name && b->is_started && !b->has_failed)
            add_plain_name(t, b);
    return t->why->status == DEXPEAK_OK;
}

bool dexpeak_lems_add_synapse(struct translation *t)
{
    struct origin top = {.line = 1};
    struct traits warmth = {.assumption = "celsius is 6.3 unless it is given, as in NEURON"};
    t->why->status =
        dexpeak_equations_add(t->equations, "v : volt", top, (struct traits){0}, &t->why->error);
    if (!t->why->status)
        t->why->status =
            dexpeak_equations_add(t->equations, "celsius = 6.3 : 1", top, warmth, &t->why->error);

    for (const struct binding *b = t->first; b && !t->why->status; b = b->next)
        add_statement(t, b);
    return t->why->status == DEXPEAK_OK;
}
