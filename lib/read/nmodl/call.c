/* Follows calls: of C's mathematical functions, and of the mechanism's own, with their tables. */
#include "read/nmodl/run.h"

static const struct {
    const char *name;
    enum op op;
    int argument_count;
} built_in[] = {
    {"exp", OP_EXP, 1},   {"log", OP_LOG, 1},        {"log10", OP_LOG10, 1}, {"sqrt", OP_SQRT, 1},
    {"fabs", OP_ABS, 1},  {"pow", OP_POW, 2},        {"sin", OP_SIN, 1},     {"cos", OP_COS, 1},
    {"tan", OP_TAN, 1},   {"sinh", OP_SINH, 1},      {"cosh", OP_COSH, 1},   {"tanh", OP_TANH, 1},
    {"asin", OP_ASIN, 1}, {"acos", OP_ACOS, 1},      {"atan", OP_ATAN, 1},   {"floor", OP_FLOOR, 1},
    {"ceil", OP_CEIL, 1}, {"expm1", OP_EXPM1, 1},    {"log1p", OP_LOG1P, 1}, {"fmin", OP_MIN, 2},
    {"fmax", OP_MAX, 2},  {"exprelr", OP_EXPRELR, 1}};

/* What Arbor adds to NMODL; NO_EXPR for any other name. Its abs is left out, since in NEURON 8 that
 * is C's, of an integer. */
static expr call_arbors(struct tree *tree, const char *name, const expr *a, int count)
{
    if (count == 2 && dexpeak_mod_is_among(name, " min max "))
        return BINARY(strcmp(name, "min") == 0 ? OP_MIN : OP_MAX, a[0], a[1]);
    if (count != 1 || !dexpeak_mod_is_among(name, " step step_left step_right signum "))
        return NO_EXPR;

    expr above = BINARY(OP_LESS, ZERO, a[0]), at_least = BINARY(OP_AT_MOST, ZERO, a[0]);
    if (strcmp(name, "step") == 0)
        return DIV(ADD(above, at_least), ADD(ONE, ONE));
    if (strcmp(name, "signum") == 0)
        return SUB(ADD(above, at_least), ONE);
    return strcmp(name, "step_left") == 0 ? above : at_least;
}

static expr call_outside(struct run *run, const struct mod_expression *call, const expr *a,
                         int count)
{
    struct tree *tree = run->tree;
    for (size_t k = 0; k < sizeof built_in / sizeof *built_in; k++)
        if (built_in[k].argument_count == count && strcmp(call->text, built_in[k].name) == 0)
            return BINARY(built_in[k].op, a[0], count == 2 ? a[1] : NO_EXPR);

    /* C, or a file that is missing, may give these names another meaning. */
    bool is_all_seen = !run->mechanism->has_verbatim && !run->mechanism->missing_include;
    expr in_arbor = is_all_seen ? call_arbors(tree, call->text, a, count) : NO_EXPR;
    if (in_arbor != NO_EXPR)
        return in_arbor;

    if (count == 2 && strcmp(call->text, "fmod") == 0)
        return SUB(a[0], MUL(a[1], APPLY(OP_TRUNC, DIV(a[0], a[1]))));
    if (dexpeak_mod_is_among(call->text, " printf at_time net_send net_event net_move "
                                         "state_discontinuity set_seed "))
        return ZERO;
    return dexpeak_run_obstacle(run, call->at, "@(), which the file does not define", call->text);
}

static void unset(struct run *run, const struct mod_variable *local)
{
    dexpeak_tree_spend(run->tree, cell_count(local));
    for (int k = 0; k < cell_count(local); k++)
        run->cells[local->cell + k] = (struct cell){.value = ZERO, .is_set = ZERO};
}

/* What an inner table has set is passed over with the outer one. */
static void leave_table(struct run *run, const struct routine *outer)
{
    for (int cell = 0; outer && cell < run->mechanism->cell_count; cell++)
        if (run->cells[cell].table == run->table)
            run->cells[cell].table = outer;
    dexpeak_tree_spend(run->tree, outer ? run->mechanism->cell_count : 0);
    run->table = outer;
}

/* No routine is entered twice at once, so its locals have cells of their own. */
static expr enter(struct run *run, const struct routine *routine, const expr *arguments)
{
    const struct routine *caller = run->routine, *outer_table = run->table;
    run->routine = routine;
    run->calls[routine->index].is_open = run->calls[routine->index].was_entered = true;
    if (routine->table)
        run->table = routine;

    const struct mod_variable *local = routine->locals;
    for (int k = 0; arguments && k < routine->argument_count; k++) {
        dexpeak_run_write(run, local->cell, arguments[k]);
        local = local->next_in_routine;
    }
    dexpeak_run_block(run, routine->body);

    run->cells[run->mechanism->cell_count].value = ONE;
    if (routine->table)
        leave_table(run, outer_table);
    run->calls[routine->index].is_open = false;
    run->routine = caller;
    for (local = routine->locals; local; local = local->next_in_routine)
        unset(run, local);
    return routine->result ? run->cells[routine->result->cell].value : ZERO;
}

/* Runs a routine on a copy of the cells, which it returns to be freed. A table
 * knows only its argument, so for one, whatever else varies is made unknown. */
static struct cell *run_aside(struct run *run, const struct routine *routine, const expr *arguments,
                              bool as_table)
{
    struct cell *kept = dexpeak_run_save(run);
    if (!kept)
        return NULL;

    for (int cell = 0; as_table && cell < run->mechanism->cell_count; cell++)
        if (run->tree->nodes[kept[cell].value].varies)
            run->cells[cell] = (struct cell){dexpeak_run_unknown(run, cell), ONE, NULL, NULL};

    int phase = (int)run->phase;
    expr path = run->path;
    run->phase = ASIDE;
    run->path = ONE;
    enter(run, routine, arguments);
    run->phase = phase;
    run->path = path;

    struct cell *after = run->cells;
    run->cells = kept;
    return after;
}

expr dexpeak_run_function_alone(struct run *run, const struct routine *routine)
{
    struct cell *after = run_aside(run, routine, &run->symbol, false);
    struct cell result = after ? after[routine->result->cell] : (struct cell){.is_set = ZERO};
    free(after);
    if (result.is_set == ZERO)
        return dexpeak_run_obstacle(run, routine->at, "@ before it is set", routine->name);
    return result.value;
}

/* What a table's routine leaves behind is there for the next table. */
static void build_table(struct run *run, const struct routine *routine)
{
    struct calls *calls = &run->calls[routine->index];
    run->reads = calls->is_read = calloc((size_t)run->mechanism->cell_count + 1, sizeof(bool));
    if (!run->reads)
        run->tree->status = DEXPEAK_NO_MEMORY;
    calls->first = run_aside(run, routine, &run->symbol, true);
    run->reads = NULL;

    for (int cell = 0; calls->first && cell < run->mechanism->cell_count; cell++)
        if (calls->first[cell].table && !run->tree->nodes[calls->first[cell].value].varies)
            run->cells[cell] = calls->first[cell];
}

void dexpeak_run_build_tables(struct run *run)
{
    struct cell *kept = dexpeak_run_save(run);
    if (!kept)
        return;

    /* A mechanism works on copies of its ions' values, and has yet to fetch them. */
    for (const struct mod_variable *v = run->mechanism->variables; v; v = v->next)
        if (v->ion && v != run->settings.variable)
            run->cells[v->cell].value = ZERO;
    for (const struct routine *routine = run->mechanism->routines; routine; routine = routine->next)
        if (routine->table && routine->argument_count == 1)
            build_table(run, routine);

    free(run->cells);
    run->cells = kept;
}

/* A name in DEPEND stands for all that it is computed from. One that only the table's own routine
 * computes stands for nothing, since that runs only once the table is being rebuilt. */
static void cover(struct run *run, struct calls *calls, const struct mod_table *table)
{
    if (!calls->is_covered)
        calls->is_covered = calloc((size_t)run->mechanism->cell_count, sizeof(bool));
    if (!calls->is_covered) {
        run->tree->status = DEXPEAK_NO_MEMORY;
        return;
    }

    for (const struct mod_expression *name = table->depend; name; name = name->next) {
        const struct cell *cell = &run->cells[name->variable->cell];
        calls->is_covered[name->variable->cell] = true;
        if (!cell->table)
            dexpeak_run_unknowns(calls->is_covered, run, cell->value);
    }
}

static void probe_table(struct run *run, const struct routine *routine, expr argument)
{
    struct calls *calls = &run->calls[routine->index];
    calls->has_other_argument |= calls->after && calls->argument != argument;
    free(calls->before);
    free(calls->after);
    calls->before = dexpeak_run_save(run);
    calls->after = run_aside(run, routine, &run->symbol, true);

    calls->argument = argument;
    calls->is_conditional = run->path != ONE;
    calls->from = dexpeak_run_expression(run, routine->table->from);
    calls->to = dexpeak_run_expression(run, routine->table->to);
    cover(run, calls, routine->table);
}

static void count_call(struct run *run, const struct routine *routine, const expr *arguments,
                       expr result)
{
    struct calls *calls = &run->calls[routine->index];
    calls->was_called = true;
    for (int k = 0; arguments && k < routine->argument_count; k++)
        calls->got_variable |= arguments[k] == run->symbol;

    if (run->path == ONE && calls->different < 2 &&
        (!calls->different || calls->result != result)) {
        calls->different++;
        calls->result = result;
    }
}

/* Tables are built in the order of the file, and one that is yet to be built holds zeros. */
static expr look_up_unbuilt(struct run *run, const struct routine *routine)
{
    for (int k = 0; k < run->mechanism->routine_count; k++)
        if (run->calls[k].is_read == run->reads)
            run->calls[k].unbuilt = routine;
    for (const struct mod_expression *name = routine->table->names; name; name = name->next)
        for (int k = 0; k < cell_count(name->variable); k++)
            dexpeak_run_write(run, name->variable->cell + k, ZERO);
    return ZERO;
}

expr dexpeak_run_routine(struct run *run, const struct routine *routine, const expr *arguments)
{
    if (run->reads && routine->table && !run->calls[routine->index].first)
        return look_up_unbuilt(run, routine);

    bool is_aside = run->phase == ASIDE;
    if (routine->table && routine->argument_count == 1 && run->settings.probes_tables && !is_aside)
        probe_table(run, routine, arguments[0]);

    expr result = enter(run, routine, arguments);
    if (routine->result) {
        /* Some files write FUNCTION for what is a procedure. */
        if (!routine->result->is_assigned && run->cells[routine->result->cell].is_set == ZERO)
            result =
                dexpeak_run_obstacle(run, routine->at, "@(), which gives no result", routine->name);
        else
            result = dexpeak_run_read(run, routine->result->cell, routine->at);
        unset(run, routine->result);
    }

    if (!is_aside)
        count_call(run, routine, arguments, result);
    return result;
}

/* A procedure that calls itself may assign anything that the mechanism assigns. */
static expr refuse_recursion(struct run *run, const struct mod_expression *call)
{
    expr unknown = dexpeak_run_obstacle(run, call->at, "@(), which calls itself", call->text);
    dexpeak_tree_spend(run->tree, run->mechanism->cell_count);
    for (int cell = 0; cell < run->mechanism->cell_count && !call->routine->result; cell++)
        if (run->owners[cell]->is_assigned && run->owners[cell]->storage != LOCAL)
            dexpeak_run_write(run, cell, unknown);
    return unknown;
}

void dexpeak_run_unseen_call(struct run *run, const struct routine *routine, expr unknown)
{
    if (run->calls[routine->index].is_open || routine->argument_count > MAX_MOD_ARGUMENTS)
        return;

    expr arguments[MAX_MOD_ARGUMENTS];
    for (int k = 0; k < MAX_MOD_ARGUMENTS; k++)
        arguments[k] = unknown;

    struct cell *after = run_aside(run, routine, arguments, false);
    for (int cell = 0; after && cell < run->mechanism->cell_count; cell++)
        if (after[cell].value != run->cells[cell].value && run->owners[cell]->storage != LOCAL)
            dexpeak_run_write(run, cell, unknown);
    free(after);
}

expr dexpeak_run_call(struct run *run, const struct mod_expression *call)
{
    const struct routine *routine = call->routine;
    expr arguments[MAX_MOD_ARGUMENTS] = {ZERO};
    int count = 0;
    for (const struct mod_expression *argument = call->left; argument; argument = argument->next)
        arguments[count++] = dexpeak_run_expression(run, argument);

    expr result;
    if (run->follower && run->follower->call(run, call, arguments, &result))
        return result;
    if (!routine)
        return call_outside(run, call, arguments, count);
    if (routine->kind == FUNCTION_TABLE)
        return dexpeak_run_obstacle(run, routine->at, "the FUNCTION_TABLE @, which hoc fills",
                                    routine->name);
    if (count != routine->argument_count) {
        dexpeak_run_fail(run, call->at, DEXPEAK_INVALID, "%s takes %d argument%s, but has %d",
                         routine->name, routine->argument_count,
                         routine->argument_count == 1 ? "" : "s", count);
        return ZERO;
    }

    if (run->calls[routine->index].is_open)
        return refuse_recursion(run, call);
    return dexpeak_run_routine(run, routine, arguments);
}
