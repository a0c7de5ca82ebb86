/* Takes a synapse from initialisation to rest, and through an event, stretch by stretch. */
#include "expr/constant.h"
#include "read/nmodl/synapse/synapse.h"

static void set_cell(struct synapse *s, int cell, expr value)
{
    s->run.cells[cell] = (struct cell){.value = value, .is_set = ONE};
    s->run.starts[cell] = value;
}

static void add_input(struct synapse *s, const struct mod_variable *v, double value, bool is_unset)
{
    const struct given_value *given = s->request.given;
    struct input input = {dexpeak_expr_symbol(s->run.tree, v->name), v, value, is_unset};
    for (size_t k = 0; k < s->request.given_count; k++)
        if (given[k].variable == v)
            input = (struct input){input.symbol, v, given[k].value, false};

    RUN_RECORD(&s->run, s->inputs, input);
    set_cell(s, v->cell, input.symbol);
}

/* NEURON starts a state x at the parameter x0, if there is one. */
static expr start_of_state(const struct synapse *s, const struct mod_variable *state)
{
    char name[MAX_MOD_NAME + 2];
    snprintf(name, sizeof name, "%s0", state->name);
    const struct mod_variable *start = dexpeak_mod_variable(s->run.mechanism, name);
    if (start && start->storage == PARAMETER)
        return s->run.cells[start->cell].value;
    return ZERO;
}

static void set_variables(struct synapse *s)
{
    struct run *run = &s->run;
    const struct mechanism *mechanism = run->mechanism;
    for (const struct mod_variable *v = mechanism->variables; v; v = v->next) {
        if (v->storage == LOCAL || v->length)
            continue;
        if (v == mechanism->voltage)
            add_input(s, v, HELD_VOLTAGE, false);
        else if (strcmp(v->name, "dt") == 0)
            set_cell(s, v->cell, s->dt);
        else if (strcmp(v->name, "t") == 0 || is_current(v))
            set_cell(s, v->cell, ZERO);
        else if (v->storage == POINTER)
            add_input(s, v, NAN, false);
        else if (dexpeak_mod_is_input(v))
            add_input(s, v, dexpeak_round_constant(run->tree, run->starts[v->cell]),
                      !v->digits && !dexpeak_neuron_default(v));
        run->is_pinned[v->cell] = v->storage == POINTER;
    }

    for (int cell = 0; cell < mechanism->cell_count; cell++)
        if (run->owners[cell]->storage == STATE)
            set_cell(s, cell, start_of_state(s, run->owners[cell]));
}

/* The weight is the argument of that name, or else the first. The others start at 0, and one that
 * the file never assigns is a further weight, which is a parameter. */
static void set_arguments(struct synapse *s)
{
    const struct routine *block = s->run.mechanism->net_receive;
    const struct mod_variable *v = block->locals;
    s->weight = block->argument_count > 0 ? v : NULL;
    for (int k = 0; k < block->argument_count; k++, v = v->next_in_routine)
        if (strcmp(v->name, "weight") == 0 && !v->is_assigned)
            s->weight = v;

    v = block->locals;
    for (int k = 0; k < block->argument_count; k++, v = v->next_in_routine)
        if (v == s->weight)
            set_cell(s, v->cell, dexpeak_expr_integer(s->run.tree, s->request.weight));
        else if (v->is_assigned || dexpeak_mod_variable(s->run.mechanism, v->name))
            set_cell(s, v->cell, ZERO);
        else
            add_input(s, v, 0, true);
}

static void run_initial(struct synapse *s)
{
    for (enum routine_kind kind = BEFORE_INITIAL; kind <= AFTER_INITIAL; kind++)
        dexpeak_run_all(&s->run, kind);
}

static void restore(struct synapse *s, struct cell *kept)
{
    if (kept) {
        free(s->run.cells);
        s->run.cells = kept;
    }
}

static struct self_event dequeue(struct synapse *s, int k)
{
    struct self_event event = s->queue[k];
    memmove(s->queue + k, s->queue + k + 1, (size_t)(--s->queued - k) * sizeof *s->queue);
    return event;
}

static void deliver_self_event(struct synapse *s, struct self_event event)
{
    const struct routine *block = s->run.mechanism->net_receive;
    if (block)
        dexpeak_synapse_deliver(s, block->body, event.flag);
}

/* In the order in which they were sent. */
static void deliver_due(struct synapse *s)
{
    for (int k = 0, count = 0; k < s->queued && !s->run.failed; k++) {
        if (s->queue[k].time == NO_EXPR || !dexpeak_synapse_same(s, s->queue[k].time, s->now))
            continue;
        if (++count > MAX_SELF_EVENTS)
            dexpeak_run_fail(&s->run, s->queue[k].statement->at, DEXPEAK_INVALID,
                             "self-events follow each other without end");
        deliver_self_event(s, dequeue(s, k));
        k = -1;
    }
}

/* A self-event that has nothing to do with our event may come at any time, so whatever it would
 * change is unknown from here on. */
static void set_aside(struct synapse *s, struct self_event event)
{
    struct run *run = &s->run;
    struct cell *kept = dexpeak_run_save(run);
    if (!kept)
        return;

    for (int k = 0; k < s->state_count; k++)
        run->cells[s->state_cells[k]].value = s->states[k];
    deliver_self_event(s, event);

    for (int cell = 0; cell < run->mechanism->cell_count; cell++) {
        const struct mod_variable *v = run->owners[cell];
        int k = dexpeak_synapse_state(s, cell);
        if (k >= 0 && run->cells[cell].value != s->states[k]) {
            s->disturbed_by[k] = event.statement;
        } else if (k < 0 && v->is_assigned && run->cells[cell].value != kept[cell].value) {
            kept[cell].value =
                dexpeak_run_obstacle(run, event.statement->at,
                                     "@, which a self-event changes at a time of its own", v->name);
            run->is_pinned[cell] = v->storage != LOCAL;
        }
    }
    restore(s, kept);
}

static void set_aside_queue(struct synapse *s)
{
    expr seen[MAX_SELF_EVENTS];
    for (int count = 0; s->queued > 0 && !s->run.failed;) {
        struct self_event event = dequeue(s, 0);
        int k = 0;
        while (k < count && seen[k] != event.flag)
            k++;
        if (k == MAX_SELF_EVENTS)
            dexpeak_run_fail(&s->run, event.statement->at, DEXPEAK_INVALID,
                             "self-events follow each other without end");
        else if (k == count) {
            seen[count++] = event.flag;
            set_aside(s, event);
        }
    }
}

static void initialise(struct synapse *s)
{
    struct run *run = &s->run;
    const struct routine *block = run->mechanism->net_receive;
    s->is_initialising = true;
    set_variables(s);
    if (block)
        set_arguments(s);
    run_initial(s);
    s->initial = dexpeak_run_save(run);

    int queued = s->queued;
    struct cell *kept = dexpeak_run_save(run);
    run_initial(s);
    s->reinitialised = dexpeak_run_save(run);
    s->queued = queued;
    restore(s, kept);

    if (block)
        dexpeak_synapse_deliver(s, block->initial, ZERO);
    deliver_due(s);
    s->is_initialising = false;

    expr assumed = s->assumed;
    dexpeak_synapse_find_states(s);
    s->assumed = assumed;
    set_aside_queue(s);
    for (int k = 0; k < s->state_count; k++)
        s->resting[k] = run->cells[s->state_cells[k]].value;
}

static void come_to_rest(struct synapse *s)
{
    struct run *run = &s->run;
    expr assumed = s->assumed;
    struct cell *kept = dexpeak_run_save(run);
    dexpeak_synapse_settle(s, &s->idle);
    restore(s, kept);
    s->assumed = assumed;

    s->origin = s->elapsed = s->long_ago;
    dexpeak_synapse_settle(s, &s->rest);
    dexpeak_synapse_freeze(s, ZERO);
    memcpy(s->resting, s->rest.entry, sizeof s->resting);
    for (int cell = 0; cell < run->mechanism->cell_count; cell++)
        if (run->tree->nodes[run->cells[cell].value].varies)
            run->cells[cell].value = dexpeak_synapse_at_rest(s, run->cells[cell].value);
}

/* The first self-event or change of a test; NO_EXPR if there is none. */
static expr next_end(struct synapse *s)
{
    expr end = s->next_change;
    for (const struct self_event *e = s->queue; e < s->queue + s->queued; e++) {
        if (e->time == NO_EXPR)
            dexpeak_run_fail(&s->run, e->statement->at, DEXPEAK_INVALID,
                             "this self-event comes at a time that depends on the states or on "
                             "chance, so this is no waveform");
        else if (end == NO_EXPR || dexpeak_synapse_is_earlier(s, e->time, end))
            end = e->time;
    }
    return end;
}

static void follow_stretches(struct synapse *s)
{
    struct run *run = &s->run;
    while (dexpeak_run_is_sound(run)) {
        struct stretch *stretch = &s->stretches[s->stretch_count++];
        deliver_due(s);
        s->elapsed = ZERO;
        dexpeak_synapse_settle(s, stretch);
        stretch->start = s->now;
        stretch->end = next_end(s);
        if (stretch->end == NO_EXPR)
            return;

        if (s->stretch_count == MAX_FOLLOWED_STRETCHES)
            dexpeak_run_fail(run, s->queued ? s->queue->statement->at : (struct place){0},
                             DEXPEAK_TOO_LARGE,
                             "the response has more stretches than the limit of %d", MAX_STRETCHES);
        s->now = stretch->end;
        dexpeak_synapse_freeze(s, s->now);
    }
}

static enum trigger trigger_of(const struct mechanism *mechanism)
{
    if (mechanism->net_receive)
        return BY_EVENT;
    for (const struct mod_variable *v = mechanism->variables; v; v = v->next)
        if (v->storage == POINTER)
            return BY_POINTER;
    return BY_CLOCK;
}

static bool follow_trial(struct synapse *s, struct tree *tree, const struct mechanism *mechanism,
                         struct refusal *why)
{
    struct run *run = &s->run;
    if (!dexpeak_run_begin(run, tree, mechanism,
                           (struct run_settings){.variable = mechanism->voltage}, why))
        return false;
    run->written = dexpeak_run_save(run);
    run->follower = &dexpeak_synapse_follower;
    run->phase = ASIDE;

    s->trigger = trigger_of(mechanism);
    s->time = dexpeak_expr_symbol(tree, "t");
    s->dt = dexpeak_expr_symbol(tree, "dt");
    s->long_ago = dexpeak_expr_symbol(tree, "(the time of the event)");
    s->gap = dexpeak_expr_symbol(tree, "(the interval)");
    s->assumed = ONE;
    s->next_change = NO_EXPR;
    if (dexpeak_run_is_sound(run))
        initialise(s);
    if (dexpeak_run_is_sound(run) && s->trigger != BY_CLOCK)
        come_to_rest(s);
    if (!dexpeak_run_is_sound(run))
        return false;

    s->is_triggered = true;
    if (s->trigger == BY_EVENT)
        dexpeak_synapse_deliver(s, mechanism->net_receive->body, ZERO);
    s->at_event = dexpeak_run_save(run);
    for (int cell = 0; s->at_event && cell < mechanism->cell_count; cell++)
        s->at_event[cell].by = run->written[cell].by;
    follow_stretches(s);
    return dexpeak_run_is_sound(run);
}

void dexpeak_synapse_free(struct synapse *s)
{
    if (!s)
        return;
    for (int k = 0; k < MAX_FOLLOWED_STRETCHES; k++)
        free(s->stretches[k].cells);
    for (int k = 0; k < LATER_PULSES; k++)
        free(s->pulses[k].after.cells);
    free(s->any_pulse.after.cells);
    free(s->idle.cells);
    free(s->rest.cells);
    free(s->initial);
    free(s->reinitialised);
    free(s->at_event);
    free(s->inputs.items);
    dexpeak_run_clear(&s->run);
    free(s);
}

/* Whether the event moves the current, or any state if there is no current. */
static bool releases(struct synapse *s)
{
    bool is_needed[MAX_DRAFT_STATES] = {0};
    if (s->trigger == BY_CLOCK || s->stretch_count > 1)
        return true;

    expr current = dexpeak_synapse_current(s, s->stretches->cells);
    dexpeak_synapse_mark_needed(is_needed, s, current);
    for (int k = 0; k < s->state_count; k++)
        if ((is_needed[k] || current == ZERO) &&
            (s->stretches->entry[k] != s->resting[k] || s->stretches->slope[k] != s->rest.slope[k]))
            return true;
    return current != dexpeak_synapse_current(s, s->rest.cells);
}

static bool currents_agree(struct synapse *a, struct synapse *b)
{
    for (const struct mod_variable *v = a->run.mechanism->variables; v; v = v->next)
        if (is_current(v) && !dexpeak_synapse_responses_agree(a, b, v->cell))
            return false;
    return true;
}

/* Each outcome of the random tests is tried. All that release must give the same response. */
bool dexpeak_synapse_follow(struct synapse **out, struct tree *tree,
                            const struct mechanism *mechanism, struct synapse_request request,
                            struct refusal *why)
{
    *out = NULL;
    bool has_released = false, done = true;
    for (unsigned outcomes = 0, trials = 1; done && outcomes < trials; outcomes++) {
        struct synapse *s = calloc(1, sizeof *s);
        if (!s)
            return REFUSE_NO_MEMORY(why);
        s->request = request;
        s->outcomes = outcomes;
        done = follow_trial(s, tree, mechanism, why);
        if (trials < 1U << s->random_count)
            trials = 1U << s->random_count;

        bool is_release = done && releases(s);
        if (is_release && has_released && !currents_agree(*out, s))
            done = REFUSE(why, (size_t)outer_line(mechanism, s->random_tests[0]->at),
                          "chance decides the size or the shape of the response, and not only "
                          "whether there is one");

        bool is_kept = !*out || (is_release && !has_released);
        dexpeak_synapse_free(is_kept ? *out : s);
        *out = is_kept ? s : *out;
        has_released |= is_release;
    }
    return done;
}

/* Where a state has got to after the interval, if it relaxes by itself; else its symbol. */
static expr relaxed(struct synapse *s, const struct pulse *last, int k, expr interval)
{
    struct tree *tree = s->run.tree;
    expr law[2];
    expr start = dexpeak_expr_substitute(tree, last->after.entry[k], s->states, last->before,
                                         s->state_count);
    if (dexpeak_expand_in_states(law, tree, last->after.slope[k], s->states + k, 1) != NO_EXPR ||
        law[0] == ZERO || !dexpeak_synapse_is_fixed(s, ADD(law[0], law[1])) ||
        dexpeak_synapse_has_state(s, start))
        return s->states[k];

    expr steady = NEG(DIV(law[1], law[0]));
    return ADD(steady, MUL(SUB(start, steady), EXP(MUL(law[0], interval))));
}

static void follow_pulse(struct pulse *out, struct synapse *s, const struct pulse *last,
                         expr interval)
{
    struct tree *tree = s->run.tree;
    for (int k = 0; k < s->state_count; k++)
        out->before[k] = last ? relaxed(s, last, k, interval) : s->states[k];

    s->origin = ADD(s->origin, interval);
    dexpeak_synapse_freeze(s, interval);
    dexpeak_synapse_deliver(s, s->run.mechanism->net_receive->body, ZERO);
    dexpeak_synapse_settle(s, &out->after);
}

/* Whatever events have changed, or could, becomes unknown. */
static void forget_events(struct synapse *s)
{
    struct run *run = &s->run;
    for (int cell = 0; cell < run->mechanism->cell_count; cell++) {
        const struct mod_variable *v = run->owners[cell];
        struct cell *c = &run->cells[cell];
        if (v->is_assigned && dexpeak_synapse_state(s, cell) < 0 &&
            (v->follows_events || c->value != s->rest.cells[cell].value))
            *c = (struct cell){.value = dexpeak_run_unknown(run, cell), .is_set = ONE};
    }
}

void dexpeak_synapse_follow_train(struct synapse *s)
{
    struct run *run = &s->run;
    struct tree *tree = run->tree;
    if (s->trigger != BY_EVENT || s->stretch_count > 1 || s->random_count > 0)
        return;

    /* A failure here only means that trains are refused. */
    struct refusal ignored, *why = run->why;
    expr assumed = s->assumed;
    struct pulse first = {.after = s->stretches[0]};
    run->why = &ignored;
    for (int k = 0; k < LATER_PULSES; k++)
        follow_pulse(&s->pulses[k], s, k ? &s->pulses[k - 1] : &first,
                     MUL(dexpeak_expr_decimal(tree, pulse_interval(k)), s->gap));
    for (int round = 0; round < 2; round++) {
        forget_events(s);
        follow_pulse(&s->any_pulse, s, NULL, s->gap);
    }

    s->has_pulses = dexpeak_run_is_sound(run) && s->queued == 0 && s->next_change == NO_EXPR &&
                    s->random_count == 0 && s->assumed == assumed;
    s->assumed = assumed;
    run->why = why;
    run->failed = false;
}
