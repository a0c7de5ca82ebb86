/* The order in which NEURON runs a mechanism's blocks, and what a run keeps. */
#include "read/nmodl/run.h"

#include <stdarg.h>

/* The second step reads what the first has set, and the third shows what is still changing. */
enum { ROUNDS = 3 };

void dexpeak_run_fail(struct run *run, struct place at, dexpeak_status status, const char *format,
                      ...)
{
    if (run->failed)
        return;

    char message[sizeof run->why->error.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    dexpeak_mod_refuse(run->why, run->mechanism, at, status, message);
    run->failed = true;
}

bool dexpeak_run_is_sound(struct run *run)
{
    dexpeak_error error;
    if (!run->failed && dexpeak_tree_check(run->tree, &error))
        dexpeak_run_fail(run, run->statement ? run->statement->at : (struct place){0},
                         run->tree->status, "%s", error.message);
    return !run->failed;
}

static void lack_memory(struct run *run)
{
    dexpeak_run_fail(run, (struct place){0}, DEXPEAK_NO_MEMORY, "out of memory");
}

bool dexpeak_run_descend(struct run *run, struct place at)
{
    if (++run->depth > MAX_MOD_DEPTH)
        dexpeak_run_fail(run, at, DEXPEAK_TOO_LARGE,
                         "calls, blocks and operations go deeper than the limit of %d levels",
                         MAX_MOD_DEPTH);
    dexpeak_tree_spend(run->tree, 4);
    return dexpeak_run_is_sound(run);
}

void dexpeak_run_account(struct run *run, bool was_pushed, size_t size)
{
    dexpeak_tree_spend(run->tree, (long)size);
    if (!was_pushed)
        lack_memory(run);
}

struct cell *dexpeak_run_save(struct run *run)
{
    size_t count = (size_t)run->mechanism->cell_count + 1;
    dexpeak_tree_spend(run->tree, (long)count);
    struct cell *copy = dexpeak_run_is_sound(run) ? malloc(count * sizeof *copy) : NULL;
    if (copy)
        return memcpy(copy, run->cells, count * sizeof *copy);

    lack_memory(run);
    return NULL;
}

expr dexpeak_run_unknown(struct run *run, int tag)
{
    return dexpeak_expr_intern(run->tree, OP_CALL, (expr[]){NO_EXPR, NO_EXPR, NO_EXPR}, tag);
}

expr dexpeak_run_obstacle(struct run *run, struct place at, const char *what, const char *name)
{
    const struct obstacle *known = run->obstacles.items;
    size_t count = run->obstacles.count, k = 0;
    while (k < count &&
           (known[k].at.start != at.start || known[k].at.file != at.file || known[k].what != what))
        k++;

    dexpeak_tree_spend(run->tree, (long)k);
    if (k == count)
        RUN_RECORD(run, run->obstacles, (struct obstacle){what, name, at});
    return run->failed ? ZERO : dexpeak_run_unknown(run, run->mechanism->cell_count + (int)k);
}

const struct obstacle *dexpeak_run_unknowns(bool *held, struct run *run, expr x)
{
    struct tree *tree = run->tree;
    struct listing all;
    const struct obstacle *first = NULL;
    if (!NODE(x).opaque || !dexpeak_tree_spend(tree, tree->count / 64))
        return NULL;
    if (!dexpeak_listing_init(&all, tree, &x, 1, false))
        lack_memory(run);

    dexpeak_tree_spend(tree, all.count);
    for (int place = 0; place < all.count; place++) {
        const struct node *node = &NODE(all.nodes[place]);
        int beyond = node->tag - run->mechanism->cell_count;
        if (node->op == OP_CALL && beyond < 0)
            held[node->tag] = true;
        else if (node->op == OP_CALL && !first)
            first = run->obstacles.items + beyond;
    }

    dexpeak_listing_clear(&all);
    return first;
}

/* NEURON fetches the voltage and the ions' values afresh for each phase. */
static void fetch_inputs(struct run *run)
{
    for (const struct mod_variable *v = run->mechanism->variables; v; v = v->next)
        if (v == run->mechanism->voltage || (v->ion && !v->is_written))
            run->cells[v->cell] = (struct cell){.value = run->starts[v->cell], .is_set = ONE};
}

/* Only a state that the step has computed afresh is known in the next one. */
static void forget_history(struct run *run)
{
    for (int cell = 0; cell < run->mechanism->cell_count; cell++) {
        const struct mod_variable *v = run->owners[cell];
        bool is_fresh = run->round > 1 && run->slopes[cell] == NO_EXPR &&
                        !run->tree->nodes[run->cells[cell].value].opaque;
        if (!run->is_pinned[cell] && (v->follows_events || (v->storage == STATE && !is_fresh)))
            run->cells[cell] = (struct cell){dexpeak_run_unknown(run, cell), ONE, NULL, NULL};
    }
}

void dexpeak_run_all(struct run *run, enum routine_kind kind)
{
    for (const struct routine *routine = run->mechanism->routines; routine; routine = routine->next)
        if (routine->kind == kind)
            dexpeak_run_routine(run, routine, NULL);
}

/* The SOLVE statements of BREAKPOINT run apart from the rest, whatever surrounds them. */
static void run_solves(struct run *run, const struct mod_statement *statement)
{
    for (; statement && dexpeak_run_is_sound(run); statement = statement->next) {
        run->statement = statement;
        if (statement->kind == SOLVE)
            dexpeak_run_call(run, statement->value);
        run_solves(run, statement->body);
        run_solves(run, statement->otherwise);
    }
}

void dexpeak_run_step(struct run *run)
{
    bool is_aside = run->phase == ASIDE;
    run->phase = is_aside ? ASIDE : FINDING_CURRENTS;
    fetch_inputs(run);
    dexpeak_run_all(run, BEFORE_BREAKPOINT);
    dexpeak_run_all(run, BREAKPOINT);

    run->phase = is_aside ? ASIDE : SOLVING;
    fetch_inputs(run);
    for (const struct routine *routine = run->mechanism->routines; routine; routine = routine->next)
        if (routine->kind == BREAKPOINT)
            run_solves(run, routine->body);
    dexpeak_run_all(run, AFTER_SOLVE);
}

static void take_step(struct run *run)
{
    forget_history(run);
    run->transitions.count = 0;
    for (int k = 0; k < run->mechanism->routine_count; k++)
        if (run->round > 1)
            run->calls[k].different = 0;
    dexpeak_run_step(run);
}

static void set_aside_changing(struct run *run, const struct cell *before)
{
    for (int cell = 0; before && cell < run->mechanism->cell_count; cell++) {
        struct cell *now = &run->cells[cell];
        if (now->by && now->value != before[cell].value && !run->tree->nodes[now->value].opaque)
            now->value =
                dexpeak_run_obstacle(run, now->by->at, "the value that @ had in the step before",
                                     run->owners[cell]->name);
    }
}

static bool allocate(struct run *run)
{
    size_t count = (size_t)run->mechanism->cell_count + 1;
    run->cells = calloc(count, sizeof *run->cells);
    run->owners = calloc(count, sizeof(struct mod_variable *));
    run->starts = calloc(count, sizeof *run->starts);
    run->slopes = calloc(count, sizeof *run->slopes);
    run->is_pinned = calloc(count, sizeof *run->is_pinned);
    run->is_gate = calloc(count, sizeof *run->is_gate);
    run->calls = calloc((size_t)run->mechanism->routine_count + 1, sizeof *run->calls);
    if (!run->cells || !run->owners || !run->starts || !run->slopes || !run->is_pinned ||
        !run->is_gate || !run->calls)
        return false;

    for (const struct mod_variable *v = run->mechanism->variables; v; v = v->next)
        for (int k = 0; k < cell_count(v); k++) {
            run->owners[v->cell + k] = v;
            run->slopes[v->cell + k] = NO_EXPR;
        }
    run->cells[count - 1].value = ONE;
    return true;
}

bool dexpeak_run_begin(struct run *run, struct tree *tree, const struct mechanism *mechanism,
                       struct run_settings settings, struct refusal *why)
{
    *run = (struct run){
        .mechanism = mechanism, .tree = tree, .settings = settings, .path = ONE, .why = why};
    if (tree->status || !allocate(run))
        return REFUSE_NO_MEMORY(why);

    run->symbol = dexpeak_expr_symbol(tree, "v");
    dexpeak_run_set_starts(run);
    return true;
}

bool dexpeak_run(struct run *run, struct tree *tree, const struct mechanism *mechanism,
                 struct run_settings settings, struct refusal *why)
{
    if (!dexpeak_run_begin(run, tree, mechanism, settings, why))
        return false;

    if (settings.builds_tables_first)
        dexpeak_run_build_tables(run);
    for (enum routine_kind kind = BEFORE_INITIAL; kind <= AFTER_INITIAL; kind++)
        dexpeak_run_all(run, kind);
    run->initial = dexpeak_run_save(run);

    struct cell *before = NULL;
    for (run->round = 1; run->round <= ROUNDS; run->round++) {
        if (run->round == ROUNDS)
            before = dexpeak_run_save(run);
        take_step(run);
    }

    set_aside_changing(run, before);
    free(before);
    run->phase = ASIDE;
    return dexpeak_run_is_sound(run);
}

void dexpeak_run_clear(struct run *run)
{
    for (int k = 0; run->calls && k < run->mechanism->routine_count; k++) {
        free(run->calls[k].before);
        free(run->calls[k].after);
        free(run->calls[k].is_covered);
        free(run->calls[k].first);
        free(run->calls[k].is_read);
    }

    free(run->cells);
    free(run->owners);
    free(run->starts);
    free(run->slopes);
    free(run->is_pinned);
    free(run->is_gate);
    free(run->initial);
    free(run->written);
    free(run->calls);
    free(run->unlisted_reads.items);
    free(run->obstacles.items);
    free(run->sites.items);
    free(run->early_reads.items);
    free(run->repairs.items);
    free(run->transitions.items);
}
