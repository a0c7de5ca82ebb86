/* The waveforms of a script: each Synapses object's equations and on_pre, joined to its target's.
 */
#include "expr/print.h"
#include "read/brian/calls.h"
#include "read/brian/script.h"
#include "read/synapses/currents.h"

#include <stdlib.h>

enum { MAX_CALLS = 256 };

struct pathway {
    struct survey *s;
    const struct synapses_call *call;
    struct model strings;
    dexpeak_equations *equations;
    struct event_code code;
    struct synaptic_model model;
};

/* Of a target that a function is given, there is no telling, unless the script has only one cell.
 */
static void assume_target(struct pathway *p)
{
    const struct model *only = NULL;
    for (const struct model *m = p->s->models; m < p->s->models + p->s->model_count; m++) {
        if (holds_all(&p->strings.strings, &m->strings) ||
            (only && holds_all(&only->strings, &m->strings)))
            continue;
        if (only && !holds_all(&m->strings, &only->strings))
            return;
        only = m;
    }
    for (size_t k = 0; only && k < MAX_STRINGS / 64; k++)
        p->strings.strings.bits[k] |= only->strings.bits[k];
}

static bool add_strings(struct pathway *p)
{
    struct survey *s = p->s;
    struct string_set target = {{0}}, *all = &p->strings.strings;
    if (!dexpeak_strings_of(all, s, p->call, p->call->model) ||
        !dexpeak_strings_of(&target, s, p->call, p->call->target))
        return false;
    if (is_empty_set(&target))
        assume_target(p);

    s->why->status = DEXPEAK_OK;
    for (size_t k = 0; k < s->string_count && !s->why->status; k++) {
        all->bits[k / 64] |= target.bits[k / 64];
        if (has_string(all, k))
            s->why->status =
                dexpeak_equations_add(p->equations, s->strings[k].text, s->strings[k].origin,
                                      (struct traits){0}, &s->why->error);
    }
    return !s->why->status;
}

/* The target's own statement for a name such as g_post, or NULL. */
static struct statement *in_target(const dexpeak_equations *equations, const char *name)
{
    char stem[MAX_TOKEN + 1];
    size_t length = strlen(name);
    if (length <= 5 || strcmp(name + length - 5, "_post") != 0)
        return NULL;
    snprintf(stem, sizeof stem, "%.*s", (int)length - 5, name);
    return dexpeak_statement_named(equations, stem);
}

/* A summed variable of the target is what this one synapse gives it. */
static bool define_as_sum(struct pathway *p, struct statement *total, const char *part)
{
    const char *body = dexpeak_equations_keep(p->equations, "%s :", part);
    const struct token *tokens;
    if (!body || dexpeak_lex(&tokens, &p->equations->tokens, body, (struct origin){0}, NULL))
        return REFUSE_NO_MEMORY(p->s->why);
    total->kind = DEFINITION;
    total->body = tokens;
    return true;
}

static bool add_alias(struct pathway *p, const struct token *token, const char *own)
{
    const char *text = dexpeak_equations_keep(p->equations, "%s = %s :", token->text, own);
    if (!text)
        return REFUSE_NO_MEMORY(p->s->why);
    p->s->why->status = dexpeak_equations_add(
        p->equations, text, (struct origin){.line = token->line},
        (struct traits){.hidden = true, .infers_unit = true}, &p->s->why->error);
    return !p->s->why->status;
}

static bool join_names(struct pathway *p)
{
    const dexpeak_equations *equations = p->equations;
    for (size_t k = 0, count = equations->count; k < count; k++) {
        const struct statement s = equations->statements[k];
        struct statement *own = in_target(equations, s.name);
        if (own && own->kind == DECLARATION && s.kind == DEFINITION &&
            !define_as_sum(p, own, s.name))
            return false;

        for (const struct token *token = s.body; token && !is_sign(token, ":"); token++) {
            own = token->kind == NAME ? in_target(equations, token->text) : NULL;
            if (own && !dexpeak_statement_named(equations, token->text) &&
                !add_alias(p, token, own->name))
                return false;
        }
    }
    return true;
}

/* Not the event's own statements, whose names are ours. */
static bool is_waveform(const struct pathway *p, const struct entry *entry)
{
    return !entry->statement->traits.hidden && !entry->statement->formals &&
           dexpeak_responds_to_event(&p->model, entry->value.x);
}

/* False if the slope of the potential is not there, or is beyond us. */
static bool find_slope(struct synaptic_current *current, struct pathway *p)
{
    struct compiler *c = &p->model.compiler;
    for (struct entry *entry = c->entries; entry < c->entries + p->equations->count; entry++) {
        const struct statement *s = entry->statement;
        if (s->kind != DIFFERENTIAL || !dexpeak_is_voltage_name(s->name))
            continue;
        c->scope = entry;
        c->tree->tidy = false;
        expr slope = dexpeak_parse_body(c).x;
        c->tree->tidy = true;
        *current = (struct synaptic_current){current->id, current->line, slope, entry, false, true};
        return !c->status && dexpeak_responds_to_event(&p->model, slope);
    }
    return false;
}

/* Without an equation for the potential, the last current that responds, or else whatever does. */
static bool harvest_pathway(struct harvest *harvest, struct pathway *p)
{
    struct synaptic_current current = {p->call->id, p->call->at->line, .voltage = NULL};
    for (int k = 0; k < p->code.count; k++)
        if (dexpeak_is_voltage_name(p->code.statements[k].target))
            return REFUSE(p->s->why, (size_t)p->code.statements[k].line,
                          "on_pre changes the potential itself, so there is no waveform");
    if (find_slope(&current, p)) {
        dexpeak_harvest_current(harvest, &p->model, &current);
        return true;
    }

    const struct compiler *c = &p->model.compiler;
    const struct entry *chosen = NULL, *last = NULL;
    struct dimension ampere = {.power[CURRENT] = 1};
    for (const struct entry *entry = c->entries; entry < c->entries + p->equations->count; entry++)
        if (is_waveform(p, entry)) {
            last = last && dexpeak_expr_uses(c->tree, last->value.x, OP_COUNT, entry->value.x)
                       ? last
                       : entry;
            chosen = dexpeak_dimension_fits(entry->value.dimension, ampere) ? entry : chosen;
        }

    if (chosen) {
        current = (struct synaptic_current){current.id,      current.line, chosen->value.x,
                                            current.voltage, true,         false};
        dexpeak_harvest_current(harvest, &p->model, &current);
        return true;
    }
    return REFUSE(p->s->why, (size_t)current.line, "on_pre drives no current of its target%s%s",
                  last ? "; name a variable, as in FILE#" : "", last ? last->statement->name : "");
}

/* A parameter that the event changes has no one value, even if the script starts it at a formula.
 */
static void reopen_targets(struct pathway *p)
{
    for (int k = 0; k < p->code.count; k++) {
        struct statement *s = dexpeak_statement_named(p->equations, p->code.statements[k].target);
        if (s && s->kind == DEFINITION && s->traits.optional && s->unit)
            *s = (struct statement){DECLARATION, s->name, s->at, .unit = s->unit};
    }
}

static bool read_pathway(struct harvest *harvest, struct pathway *p, const char *variable)
{
    struct refusal *why = p->s->why;
    if (!add_strings(p) || !dexpeak_add_on_pre(&p->code, p->equations, p->s, p->call) ||
        !join_names(p) || !dexpeak_add_script_constants(p->equations, p->s, &p->strings))
        return false;
    if (p->code.count == 0)
        return REFUSE(why, (size_t)p->call->at->line, "its on_pre is empty");

    reopen_targets(p);
    bool done = dexpeak_synaptic_model_init(&p->model, p->equations, &p->code, NULL, why);
    const struct entry *entry =
        done && variable ? dexpeak_entry_named(&p->model.compiler, variable) : NULL;
    if (entry && is_waveform(p, entry)) {
        char id[sizeof p->call->id + MAX_TOKEN + 2];
        snprintf(id, sizeof id, "%s.%s", p->call->id, entry->statement->name);
        dexpeak_harvest_entry(harvest, &p->model, entry, id);
    } else if (done && !variable) {
        done = harvest_pathway(harvest, p);
    }
    dexpeak_synaptic_model_clear(&p->model);
    return done;
}

/* Forgets the constants of the last pathway, and sets aside what other Synapses are assigned. */
static void start_lookups(struct survey *s, const struct synapses_call *own)
{
    struct assignment *end = s->assignments + s->assignment_count;
    for (struct assignment *a = s->assignments; a < end; a++) {
        a->is_visited = a->is_foreign = false;
        a->statement = NULL;
    }

    struct synapses_call other = {0};
    for (int k = 0; k < MAX_CALLS && dexpeak_next_synapses(&other, s); k++)
        for (struct assignment *a = s->assignments; a < end && other.name; a++)
            a->is_foreign |= a->kind == ATTRIBUTE && same_tokens(a->name - 2, other.name) &&
                             !(own->name && same_tokens(own->name, other.name));
}

static void read_call(struct harvest *harvest, struct survey *s, const struct synapses_call *call,
                      const char *variable)
{
    start_lookups(s, call);
    struct pathway *p = calloc(1, sizeof *p);
    if (p) {
        p->s = s;
        p->call = call;
        p->strings = (struct model){.at = call->at, .block = call->block};
        p->equations = dexpeak_equations_empty();
    }
    *s->why = (struct refusal){0};
    if (!(p && p->equations ? read_pathway(harvest, p, variable) : REFUSE_NO_MEMORY(s->why)))
        dexpeak_harvest_refusal(harvest, call->id, s->why);
    dexpeak_equations_free(p ? p->equations : NULL);
    free(p);
}

/* Two calls that are given one name go by their lines. */
static size_t list_calls(struct synapses_call *calls, const struct survey *s)
{
    size_t count = 0;
    for (struct synapses_call call = {0}; count < MAX_CALLS && dexpeak_next_synapses(&call, s);) {
        if (!call.on_pre.first)
            continue;
        calls[count] = call;
        for (size_t k = 0; k < count; k++)
            if (strcmp(calls[k].id, call.id) == 0)
                snprintf(calls[count].id, sizeof call.id, "%d", call.at->line);
        count++;
    }
    return count;
}

/* An #ID is a Synapses object, or one of its conductances, or else a variable: NAME or ID.NAME. */
static bool read_calls(struct harvest *harvest, struct survey *s, const struct synapses_call *calls,
                       size_t count)
{
    const char *wanted = harvest->source->id;
    struct text ids = {0};
    for (const struct synapses_call *call = calls; call < calls + count; call++) {
        dexpeak_text_add(&ids, "%s#%s", ids.size ? ", " : "", call->id);
        if (dexpeak_harvest_wants(harvest, wanted, call->id))
            read_call(harvest, s, call, NULL);
    }

    const char *dot = wanted ? strchr(wanted, '.') : NULL;
    if (wanted && !*harvest->list && (dot || !harvest->left_out.size))
        for (const struct synapses_call *call = calls; call < calls + count; call++)
            if (!dot || dexpeak_harvest_wants(harvest, wanted, call->id))
                read_call(harvest, s, call, dot ? dot + 1 : wanted);

    bool done = dexpeak_harvest_finish(harvest, ids.bytes);
    free(ids.bytes);
    return done;
}

bool dexpeak_read_script_waveforms(dexpeak_waveform_list **list, const dexpeak_source *source,
                                   const char *text, struct refusal *why)
{
    struct survey *s = calloc(1, sizeof *s);
    struct synapses_call *calls = calloc(MAX_CALLS, sizeof *calls);
    bool done = s && calls;
    if (done) {
        struct refusal latest;
        s->why = why;
        done = dexpeak_survey_script(s, source, text);
        size_t count = done ? list_calls(calls, s) : 0;
        s->why = &latest;
        if (done && count == 0)
            done = REFUSE(why, 0, "this is a Python script, but it has no Synapses with an on_pre");
        else if (count == MAX_CALLS)
            done = REFUSE_LIMIT(why, 0, "this has %d Synapses, which is past the limit", MAX_CALLS);
        done = done &&
               read_calls(&(struct harvest){list, source, why, .wanted = NULL}, s, calls, count);
        dexpeak_survey_clear(s);
    } else {
        (void)REFUSE_NO_MEMORY(why);
    }
    free(calls);
    free(s);
    return done;
}
