/* Follows a point process through an event at two weights, and reports an event or a weight that is
 * ignored or overwritten, and a response that needs no event. */
#include "audit/mechanism/synapse.h"

#include <stdarg.h>

void dexpeak_report_synapse(struct inspector *in, const char *name, struct place at,
                            dexpeak_finding finding, const char *format, ...)
{
    char words[1000];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);

    struct text message = {0};
    dexpeak_text_add(&message, "%s", words);
    struct subject subject = {.name = name, .location = location_at(in, at)};
    struct finding *added = dexpeak_audit_add(&in->auditor, &subject, finding, &message);
    if (added) {
        added->shown.severity = finding.severity;
        added->is_left = false;
    }
}

static const dexpeak_finding warning = {
    .kind = DEXPEAK_WEIGHT_IGNORED, .v = NAN, .found = NAN, .expected = NAN};

static void mark_carriers(bool is_needed[MAX_DRAFT_STATES], struct synapse *s)
{
    for (const struct stretch *p = s->stretches; p < s->stretches + s->stretch_count; p++)
        dexpeak_synapse_mark_needed(is_needed, s, dexpeak_synapse_current(s, p->cells));
}

/* A course in t that an event restarts, but that initialisation starts too. */
static void check_idle(struct inspector *in, struct synapse *s)
{
    const struct tree *tree = s->run.tree;
    for (const struct mod_variable *v = s->run.mechanism->variables; v; v = v->next) {
        const struct cell *idle = &s->idle.cells[v->cell];
        expr evoked = s->stretches->cells[v->cell].value;
        if (!is_current(v) || !idle->by || NODE(idle->value).opaque ||
            !HOLDS(idle->value, s->time) || dexpeak_synapse_has_state(s, idle->value))
            continue;

        double share =
            dexpeak_synapse_probe(s, idle->value, 1) / dexpeak_synapse_probe(s, evoked, 1);
        if (fabs(share - 1) < 0.5)
            dexpeak_report_synapse(
                in, v->name, idle->by->at, fault_of(DEXPEAK_WEIGHT_IGNORED, true, NAN, NAN),
                "%s flows with no event: after INITIAL it runs as if one had come "
                "at t = 0",
                v->name);
    }
}

static bool has_effect(struct synapse *s, const bool *is_needed)
{
    expr resting = dexpeak_synapse_current(s, s->rest.cells);
    for (const struct stretch *p = s->stretches; p < s->stretches + s->stretch_count; p++) {
        if (dexpeak_synapse_current(s, p->cells) != resting)
            return true;
        for (int k = 0; k < s->state_count; k++)
            if (is_needed[k] && (p->slope[k] != s->rest.slope[k] ||
                                 p->entry[k] != (p == s->stretches ? s->resting : s->states)[k]))
                return true;
    }
    return false;
}

static void report_no_effect(struct inspector *in, struct synapse *s, const bool *is_needed)
{
    const struct mod_variable *drifts = NULL;
    for (int k = 0; k < s->state_count && !drifts; k++)
        if (is_needed[k] &&
            dexpeak_synapse_probe(s, dexpeak_synapse_at_rest(s, s->rest.slope[k]), 0) != 0)
            drifts = s->run.owners[s->state_cells[k]];

    /* Else it may count events up to a threshold, or be there for self-events alone. */
    if (!drifts && memcmp(s->stretches->entry, s->resting, sizeof s->resting) == 0)
        return;
    dexpeak_report_synapse(in, "NET_RECEIVE", s->run.mechanism->net_receive->at, warning,
                           "an event changes nothing that the current depends on%s%s%s",
                           drifts ? ", while " : "", drifts ? drifts->name : "",
                           drifts ? " changes with no event" : "");
}

static bool is_opaque(struct synapse *s, const bool *is_needed)
{
    const struct tree *tree = s->run.tree;
    expr current = dexpeak_synapse_current(s, s->stretches->cells);
    bool found = NODE(current).opaque;
    for (int k = 0; k < s->state_count; k++)
        found |= is_needed[k] && NODE(s->stretches->slope[k]).opaque;
    return found;
}

/* Whether the variable is the weight's doing, and scales all of the current. */
static bool holds_weight(struct synapse *s, struct synapse *doubled, const struct mod_variable *v)
{
    struct tree *tree = s->run.tree;
    expr once = s->at_event[v->cell].value, twice = doubled->at_event[v->cell].value;
    expr current = dexpeak_synapse_current(s, s->stretches->cells);
    const struct mod_statement *by = s->at_event[v->cell].by;
    return v->storage != LOCAL && by && v->follows_events && once != twice &&
           dexpeak_synapse_state(s, v->cell) < 0 && dexpeak_synapse_has_state(s, current) &&
           !HOLDS(current, s->time) && by->kind == ASSIGN && dexpeak_synapse_is_fixed(s, once) &&
           (!s->has_pulses || s->pulses->after.cells[v->cell].value == once) &&
           dexpeak_synapse_same(s, ADD(current, current),
                                dexpeak_synapse_current(doubled, doubled->stretches->cells));
}

static bool mentions(const struct mod_expression *x, const struct mod_variable *v, int depth)
{
    for (; x && depth < MAX_MOD_NESTING; x = x->next)
        if (x->variable == v || mentions(x->left, v, depth + 1) || mentions(x->right, v, depth + 1))
            return true;
    return false;
}

static void check_weight(struct inspector *in, struct synapse *s, struct synapse *doubled)
{
    const struct mechanism *mechanism = s->run.mechanism;
    bool is_ignored = true;
    for (const struct mod_variable *v = mechanism->variables; v; v = v->next)
        is_ignored &= !is_current(v) || dexpeak_synapse_responses_agree(s, doubled, v->cell);
    if (is_ignored) {
        dexpeak_report_synapse(in, s->weight->name, mechanism->net_receive->at, warning,
                               "the response is the same whatever the NetCon's %s is",
                               s->weight->name);
        return;
    }

    for (const struct mod_variable *v = mechanism->variables; v; v = v->next) {
        const struct mod_statement *by = s->at_event[v->cell].by;
        if (!holds_weight(s, doubled, v) || mentions(by->value, v, 0))
            continue;
        dexpeak_report_synapse(
            in, v->name, by->at, warning,
            "each event overwrites %s with its own weight, which then also scales "
            "what earlier events of other weights have left",
            v->name);
        return;
    }
}

/* What a second event does to the states that the first has moved, at a weight of 2. */
static void check_carry(struct inspector *in, struct synapse *s, const bool *is_needed)
{
    struct tree *tree = s->run.tree;
    for (int k = 0; s->has_pulses && k < s->state_count; k++) {
        const struct cell *cell = &s->at_event[s->state_cells[k]];
        const char *name = s->run.owners[s->state_cells[k]]->name;
        if (!is_needed[k] || !cell->by || s->stretches->entry[k] == s->resting[k] ||
            HOLDS(s->pulses->after.entry[k], s->states[k]) ||
            NODE(s->pulses->after.entry[k]).opaque)
            continue;
        dexpeak_report_synapse(in, name, cell->by->at, warning,
                               "an event overwrites %s, so responses do not add up", name);
        return;
    }
}

static void check_events(struct inspector *in, struct synapse *s, struct synapse_request request)
{
    const struct mechanism *mechanism = s->run.mechanism;
    bool is_needed[MAX_DRAFT_STATES] = {0};
    mark_carriers(is_needed, s);
    if (!has_effect(s, is_needed)) {
        if (!s->watch && !is_opaque(s, is_needed))
            report_no_effect(in, s, is_needed);
        return;
    }

    struct synapse *doubled;
    struct refusal ignored;
    request.weight = 2;
    dexpeak_synapse_follow_train(s);
    if (dexpeak_synapse_follow(&doubled, s->run.tree, mechanism, request, &ignored) && s->weight)
        check_weight(in, s, doubled);
    check_carry(in, s, is_needed);
    dexpeak_synapse_free(doubled);
}

void dexpeak_mod_check_synapse(struct inspector *in)
{
    const struct mechanism *mechanism = in->run->mechanism;
    const struct run_settings *settings = &in->run->settings;
    struct synapse_request request = {settings->given, settings->given_count, 1};
    struct synapse *s = NULL;
    struct refusal why = {0};
    struct tree tree;
    dexpeak_tree_init(&tree);
    tree.tidy = true;

    bool is_followed =
        mechanism->is_point_process && dexpeak_synapse_follow(&s, &tree, mechanism, request, &why);
    if (is_followed) {
        dexpeak_mod_check_kinetics(in, s);
        if (s->trigger != BY_CLOCK)
            check_idle(in, s);
        if (s->trigger == BY_EVENT && mechanism->has_current)
            check_events(in, s, request);
    }

    in->auditor.audit->lacks_memory |=
        why.status == DEXPEAK_NO_MEMORY || tree.status == DEXPEAK_NO_MEMORY;
    if (mechanism->net_receive)
        dexpeak_audit_omit(in->auditor.audit, "NET_RECEIVE",
                           is_followed && !tree.status ? "beyond the first events from rest"
                                                       : "not followed");
    dexpeak_synapse_free(s);
    dexpeak_tree_clear(&tree);
}
