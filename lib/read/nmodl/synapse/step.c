/* What a synapse does in a time step and at an event: its states' laws, and its self-events. */
#include "read/nmodl/synapse/synapse.h"

/* A value may pass from SOLVE to BREAKPOINT and on, one step at a time. */
enum { SETTLING_STEPS = 4 };

const char dexpeak_random_draw[] = "a random number, from @()";

int dexpeak_synapse_state(const struct synapse *s, int cell)
{
    for (int k = 0; k < s->state_count; k++)
        if (s->state_cells[k] == cell)
            return k;
    return -1;
}

/* Whether the present statement is reached. It must not depend on what changes. */
static bool is_reached(struct run *run, const char *what)
{
    expr reached = dexpeak_synapse_assume(run, run->path);
    if (reached != ZERO && reached != ONE)
        dexpeak_run_fail(
            run, run->statement->at, DEXPEAK_INVALID,
            "%s depends on a test of the states, or of what cannot be followed, so this "
            "is no waveform",
            what);
    return reached == ONE;
}

static void enqueue(struct synapse *s, expr time, expr flag)
{
    if (s->queued == MAX_SELF_EVENTS)
        dexpeak_run_fail(&s->run, s->run.statement->at, DEXPEAK_TOO_LARGE,
                         "more self-events are pending than the limit of %d", MAX_SELF_EVENTS);
    else
        s->queue[s->queued++] = (struct self_event){time, flag, s->run.statement};
}

static void send(struct synapse *s, expr delay, expr flag)
{
    struct tree *tree = s->run.tree;
    const struct routine *routine = s->run.routine;
    if (s->is_initialising && routine->kind == NET_RECEIVE && NODE(delay).opaque &&
        s->run.mechanism->has_verbatim)
        s->sent_by_c = s->run.statement;
    else if (is_reached(&s->run, "this self-event"))
        enqueue(s, dexpeak_synapse_is_fixed(s, delay) ? ADD(s->now, delay) : NO_EXPR, flag);
}

static bool draws_in_c(const struct mechanism *mechanism, const struct routine *routine)
{
    static const char *const generators[] = {"nrn_random_pick", "nrnran123_", "mcell_ran4",
                                             "scop_random", "drand48"};
    for (const struct mod_statement *p = routine->body; p && routine->result; p = p->next)
        for (size_t k = 0; p->kind == VERBATIM && k < sizeof generators / sizeof *generators; k++) {
            const char *text = mechanism->files[p->at.file].text;
            const char *found = strstr(text + p->at.start, generators[k]);
            if (found && found < text + p->at.end)
                return true;
        }
    return false;
}

static bool call(struct run *run, const struct mod_expression *call, const expr *arguments,
                 expr *result)
{
    static const char draws[] = " scop_random exprand normrand poisrand unirand random_uniform "
                                "random_negexp random_normal random_dpick ";
    struct synapse *s = (struct synapse *)run;
    const struct routine *routine = call->routine;
    const struct mod_expression *first = call->left;
    *result = ZERO;
    if (routine ? draws_in_c(run->mechanism, routine) : dexpeak_mod_is_among(call->text, draws)) {
        *result = dexpeak_run_obstacle(run, call->at, dexpeak_random_draw, call->text);
    } else if (routine && routine->has_compartments) {
        dexpeak_run_fail(run, routine->at, DEXPEAK_INVALID,
                         "%s has a COMPARTMENT, which is not followed", routine->name);
    } else if (!routine && strcmp(call->text, "net_send") == 0) {
        send(s, arguments[0], arguments[1]);
    } else if (!routine && strcmp(call->text, "net_move") == 0) {
        if (is_reached(run, "net_move"))
            dexpeak_run_fail(run, call->at, DEXPEAK_INVALID, "net_move is not followed");
    } else if (!routine && strcmp(call->text, "state_discontinuity") == 0) {
        int cell = first && first->kind == REFERENCE ? dexpeak_run_cell(run, first) : -1;
        if (cell >= 0)
            dexpeak_run_write(run, cell, arguments[1]);
        else
            dexpeak_run_fail(run, call->at, DEXPEAK_INVALID, "this names no state");
    } else {
        return false;
    }
    return true;
}

static void add_flow(struct run *run, int cell, expr flow)
{
    struct tree *tree = run->tree;
    run->slopes[cell] = run->slopes[cell] == NO_EXPR ? flow : ADD(run->slopes[cell], flow);
    run->cells[cell].by = run->statement;
}

static void react(struct run *run, const struct mod_statement *reaction)
{
    struct tree *tree = run->tree;
    int from = reaction->target ? dexpeak_run_cell(run, reaction->target) : -1;
    int to = reaction->third ? dexpeak_run_cell(run, reaction->third) : -1;
    if (from < 0 || (reaction->kind == REACTION && to < 0)) {
        dexpeak_run_fail(run, reaction->at, DEXPEAK_INVALID,
                         "this reaction joins several molecules, so it is not linear");
        return;
    }

    expr flow = dexpeak_run_expression(run, reaction->value);
    flow = reaction->kind == INFLUX ? NEG(flow) : MUL(flow, run->cells[from].value);
    if (reaction->kind == REACTION) {
        flow = SUB(flow, MUL(dexpeak_run_expression(run, reaction->second), run->cells[to].value));
        if (run->owners[to]->storage == STATE)
            add_flow(run, to, flow);
    }
    if (run->owners[from]->storage == STATE)
        add_flow(run, from, NEG(flow));
}

/* NEURON puts it in place of one equation, so the equations hold only while they keep the sum. */
static void conserve(struct synapse *s, const struct mod_statement *statement)
{
    struct run *run = &s->run;
    struct tree *tree = run->tree;
    expr before = ZERO, after = ZERO, total = dexpeak_run_expression(run, statement->value);
    if (s->stretch_count == 0)
        return;

    const struct stretch *present = &s->stretches[s->stretch_count - 1];
    for (const struct mod_expression *name = statement->target; name; name = name->next) {
        int k = dexpeak_synapse_state(s, dexpeak_run_cell(run, name));
        before = k < 0 ? before : ADD(before, s->states[k]);
        after = k < 0 ? after : ADD(after, present->entry[k]);
    }

    bool is_kept = s->stretch_count > 1 ? dexpeak_synapse_same(s, before, after)
                                        : is_close(dexpeak_synapse_probe(s, after, 0),
                                                   dexpeak_synapse_probe(s, total, 0));
    if (!is_kept || !statement->target)
        s->conserve = statement;
}

/* "x = x - dt" counts the time. */
static bool is_clock(const struct mod_statement *statement)
{
    const struct mod_expression *value = statement->value;
    return value->kind == OPERATION && (value->op == OP_ADD || value->op == OP_SUB) &&
           value->left->kind == REFERENCE && value->right->kind == REFERENCE &&
           value->left->variable == statement->target->variable && !value->left->variable->length &&
           value->left->variable->storage == ASSIGNED &&
           strcmp(value->right->variable->name, "dt") == 0;
}

static void spoil_arguments(struct run *run, const struct mod_statement *statement)
{
    expr unknown = dexpeak_run_obstacle(run, statement->at, "what FOR_NETCONS changes", "");
    for (const struct mod_variable *v = run->routine->locals; v; v = v->next_in_routine)
        if (v != run->mechanism->flag)
            dexpeak_run_write(run, v->cell, unknown);
    dexpeak_run_block(run, statement->body);
}

static void differentiate(struct run *run, const struct mod_statement *law)
{
    int cell = dexpeak_run_cell(run, law->target);
    if (cell < 0) {
        dexpeak_run_fail(run, law->at, DEXPEAK_INVALID, "the index of this state is not fixed");
        return;
    }
    run->slopes[cell] = dexpeak_run_expression(run, law->value);
    run->cells[cell].by = law;
}

static bool reads_only_inputs(const struct mod_expression *x, int depth)
{
    if (!x || x->kind == CALL || depth == MAX_MOD_NESTING)
        return !x;
    const struct mod_variable *v = x->variable;
    if (v && (v->storage == STATE || v->storage == POINTER || strcmp(v->name, "t") == 0 ||
              (v->is_assigned && strcmp(v->name, "v") != 0)))
        return false;
    return reads_only_inputs(x->left, depth + 1) && reads_only_inputs(x->right, depth + 1);
}

/* A condition on the held voltage and the parameters never comes true. */
static void watch(struct synapse *s, const struct mod_statement *statement)
{
    const struct mod_expression *flag = statement->second;
    s->watch = statement;
    for (const struct mod_expression *test = statement->value; test; test = test->next) {
        expr x = dexpeak_run_test(&s->run, test);
        if (!reads_only_inputs(test, 0) || !dexpeak_synapse_is_fixed(s, x))
            enqueue(s, NO_EXPR, dexpeak_run_expression(&s->run, flag));
        flag = flag->next;
    }
}

static bool execute(struct run *run, const struct mod_statement *statement)
{
    struct synapse *s = (struct synapse *)run;
    struct tree *tree = run->tree;
    switch (statement->kind) {
    case ASSIGN: {
        int cell = statement->target->variable->cell;
        if (!is_clock(statement) || s->is_initialising)
            return false;
        dexpeak_run_write(run, cell,
                          BINARY(statement->value->op, run->cells[cell].value, s->elapsed));
        return true;
    }
    case DIFFERENTIATE:
        if (is_reached(run, "this equation"))
            differentiate(run, statement);
        return true;
    case REACTION:
    case INFLUX:
    case OUTFLUX:
        if (is_reached(run, "this reaction"))
            react(run, statement);
        return true;
    case CONSERVE:
        conserve(s, statement);
        return true;
    case WATCH:
        watch(s, statement);
        return true;
    case FOR_NETCONS:
        spoil_arguments(run, statement);
        return true;
    case SOLVE:
        /* The states are shown to be at rest as they are, or else refused. */
        return statement->is_steady;
    default:
        return false;
    }
}

const struct follower dexpeak_synapse_follower = {dexpeak_synapse_settle_value,
                                                  dexpeak_synapse_assume, call, execute};

static void set_time(struct synapse *s, expr since_event)
{
    struct tree *tree = s->run.tree;
    const struct mod_variable *t = dexpeak_mod_variable(s->run.mechanism, "t");
    if (t)
        s->run.cells[t->cell] = (struct cell){.value = ADD(s->origin, since_event), .is_set = ONE};
}

void dexpeak_synapse_deliver(struct synapse *s, const struct mod_statement *block, expr flag)
{
    struct run *run = &s->run;
    const struct mechanism *mechanism = run->mechanism;
    set_time(s, s->now);
    run->routine = mechanism->net_receive;
    run->cells[mechanism->flag->cell] = (struct cell){.value = flag, .is_set = ONE};
    dexpeak_run_block(run, block);
    run->cells[mechanism->cell_count].value = ONE;
    run->routine = NULL;
}

/* A procedure that steps a state gives its slope as dt goes to 0. NO_EXPR if it is no such step. */
static expr slope_of_step(struct synapse *s, expr after, expr state)
{
    struct tree *tree = s->run.tree;
    if (!HOLDS(after, s->dt) || !dexpeak_synapse_same(s, REPLACED(after, s->dt, ZERO), state))
        return NO_EXPR;
    return REPLACED(dexpeak_expr_derive(tree, after, s->dt), s->dt, ZERO);
}

static void take_step(struct synapse *s, expr elapsed)
{
    struct run *run = &s->run;
    dexpeak_tree_spend(run->tree, run->mechanism->cell_count);
    for (int cell = 0; cell < run->mechanism->cell_count; cell++)
        run->slopes[cell] = NO_EXPR;
    for (int k = 0; k < s->state_count; k++)
        run->cells[s->state_cells[k]] = (struct cell){.value = s->states[k], .is_set = ONE};

    s->elapsed = elapsed;
    set_time(s, s->time);
    dexpeak_run_step(run);
}

void dexpeak_synapse_find_states(struct synapse *s)
{
    struct run *run = &s->run;
    for (int cell = 0; cell < run->mechanism->cell_count; cell++) {
        const struct mod_variable *variable = run->owners[cell];
        if (variable->storage == STATE && s->state_count == MAX_DRAFT_STATES)
            dexpeak_run_fail(run, variable->at, DEXPEAK_TOO_LARGE,
                             "there are more states than the limit of %d", MAX_DRAFT_STATES);
        if (variable->storage != STATE || run->failed)
            continue;

        const char *name =
            variable->length ? variable->elements[cell - variable->cell] : variable->name;
        s->states[s->state_count] = dexpeak_expr_symbol(run->tree, name);
        s->state_cells[s->state_count++] = cell;
    }

    struct cell *kept = dexpeak_run_save(run);
    if (!kept)
        return;
    take_step(s, ZERO);

    int count = 0;
    for (int k = 0; k < s->state_count; k++) {
        int cell = s->state_cells[k];
        if (run->slopes[cell] == NO_EXPR &&
            slope_of_step(s, run->cells[cell].value, s->states[k]) == NO_EXPR)
            continue;
        s->laws[count] = run->cells[cell].by;
        s->states[count] = s->states[k];
        s->state_cells[count++] = cell;
    }
    s->state_count = count;
    free(run->cells);
    run->cells = kept;
}

static expr slope_of(struct synapse *s, int k)
{
    struct run *run = &s->run;
    int cell = s->state_cells[k];
    const struct cell *after = &run->cells[cell];
    const char *name = run->owners[cell]->name;
    if (s->disturbed_by[k])
        return dexpeak_run_obstacle(run, s->disturbed_by[k]->at,
                                    "@, which a self-event changes at a time of its own", name);
    if (after->value == s->states[k])
        return run->slopes[cell] == NO_EXPR ? ZERO : run->slopes[cell];

    expr slope =
        run->slopes[cell] == NO_EXPR ? slope_of_step(s, after->value, s->states[k]) : NO_EXPR;
    return slope != NO_EXPR
               ? slope
               : dexpeak_run_obstacle(run, (after->by ? after->by : s->laws[k])->at,
                                      "@, which is assigned as well as solved for", name);
}

void dexpeak_synapse_freeze(struct synapse *s, expr time)
{
    struct tree *tree = s->run.tree;
    for (struct cell *c = s->run.cells; c < s->run.cells + s->run.mechanism->cell_count; c++)
        if (NODE(c->value).varies && HOLDS(c->value, s->time))
            c->value = REPLACED(c->value, s->time, time);
}

/* A state's symbol stands for its present value, so a copy that is not renewed is lost. */
static void forget_copies(struct synapse *s)
{
    struct run *run = &s->run;
    for (int cell = 0; cell < run->mechanism->cell_count; cell++) {
        struct cell *c = &run->cells[cell];
        if (c->by && dexpeak_synapse_state(s, cell) < 0 && dexpeak_synapse_has_state(s, c->value))
            c->value = dexpeak_run_obstacle(
                run, c->by->at, "@, which keeps a state's earlier value", run->owners[cell]->name);
    }
}

/* A clamp that each step applies again grows as an expression, but keeps its value. */
static bool has_settled(struct synapse *s, expr now, expr before)
{
    const struct tree *tree = s->run.tree;
    return now == before || NODE(now).opaque ||
           (NODE(now).op == OP_CHOOSE && dexpeak_synapse_is_fixed(s, now) &&
            dexpeak_synapse_same(s, now, before) &&
            is_close(dexpeak_synapse_probe(s, now, 0), dexpeak_synapse_probe(s, before, 0)));
}

static void keep_cells(struct stretch *out, struct synapse *s, const struct cell *before)
{
    struct run *run = &s->run;
    for (int cell = 0; cell < run->mechanism->cell_count; cell++) {
        struct cell *now = &run->cells[cell];
        const struct mod_variable *variable = run->owners[cell];
        if (run->slopes[cell] != NO_EXPR && dexpeak_synapse_state(s, cell) < 0)
            dexpeak_run_fail(run, variable->at, DEXPEAK_INVALID,
                             "%s has an equation, but is not a state at all times", variable->name);
        if (now->by && !has_settled(s, now->value, before[cell].value))
            now->value = dexpeak_run_obstacle(
                run, now->by->at, "the value that @ had in the step before", variable->name);
    }

    for (int k = 0; k < s->state_count; k++) {
        out->slope[k] = slope_of(s, k);
        run->cells[s->state_cells[k]] = (struct cell){s->states[k], ONE, s->laws[k], NULL};
    }

    free(out->cells);
    out->cells = dexpeak_run_save(run);
    for (int cell = 0; out->cells && cell < run->mechanism->cell_count; cell++)
        if (run->owners[cell]->storage == LOCAL)
            out->cells[cell] = run->written[cell];
}

/* The first step may move a state too, as where it finds that a threshold has been passed. */
static void add_jumps(struct synapse *s, struct stretch *out)
{
    struct tree *tree = s->run.tree;
    expr before[MAX_DRAFT_STATES];
    memcpy(before, out->entry, sizeof before);
    for (int k = 0; k < s->state_count; k++) {
        expr after = REPLACED(s->run.cells[s->state_cells[k]].value, s->dt, ZERO);
        out->entry[k] = dexpeak_expr_substitute(tree, after, s->states, before, s->state_count);
    }
}

void dexpeak_synapse_settle(struct synapse *s, struct stretch *out)
{
    struct tree *tree = s->run.tree;
    expr since = SUB(s->time, s->now);
    int queued = s->queued;
    for (int k = 0; k < s->state_count; k++)
        out->entry[k] = s->run.cells[s->state_cells[k]].value;

    /* What the first step latches, as in "onset = t", keeps the value of that moment. */
    take_step(s, ADD(s->elapsed, since));
    dexpeak_synapse_freeze(s, s->now);
    add_jumps(s, out);
    forget_copies(s);
    s->is_triggered = false;
    s->next_change = NO_EXPR;

    struct cell *before = NULL;
    for (int round = 0; round < SETTLING_STEPS; round++) {
        if (round == SETTLING_STEPS - 1)
            before = dexpeak_run_save(&s->run);
        take_step(s, round == 0 ? since : ZERO);
    }

    if (s->queued > queued)
        dexpeak_run_fail(&s->run, s->queue[queued].statement->at, DEXPEAK_INVALID,
                         "a self-event that a time step sends is not followed");
    if (before)
        keep_cells(out, s, before);
    free(before);
}
