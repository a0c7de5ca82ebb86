/* Follows statements: assignments, both branches of an if, and loops, which are unrolled. */
#include "read/nmodl/run.h"

enum { MAX_PEELED = 16, BLURRED_ROUNDS = 3 };

static expr *is_live(const struct run *run)
{
    return &run->cells[run->mechanism->cell_count].value;
}

/* x where the test is known to hold, or to fail. Without this, an if that has no else would wrap
 * its variable in one more choice at each time step, and so seem never to settle. */
static expr peeled(struct tree *tree, expr x, expr test, bool holds, int depth)
{
    if (NODE(x).op != OP_CHOOSE || depth == MAX_PEELED || !dexpeak_tree_spend(tree, 4))
        return x;

    expr own = NODE(x).arg[0], then = NODE(x).arg[1], otherwise = NODE(x).arg[2];
    if (own == test)
        return peeled(tree, holds ? then : otherwise, test, holds, depth + 1);

    then = peeled(tree, then, test, holds, depth + 1);
    otherwise = peeled(tree, otherwise, test, holds, depth + 1);
    return CHOOSE(own, then, otherwise);
}

static expr joined(struct tree *tree, expr test, expr then, expr otherwise)
{
    if (then == otherwise)
        return then;

    then = peeled(tree, then, test, true, 0);
    otherwise = peeled(tree, otherwise, test, false, 0);
    return CHOOSE(test, then, otherwise);
}

/* The run's cells are those where the test fails. */
static void join_cells(struct run *run, expr test, const struct cell *then,
                       const struct mod_statement *statement)
{
    for (int k = 0; k <= run->mechanism->cell_count; k++) {
        struct cell *cell = &run->cells[k];
        bool differs = then[k].value != cell->value;
        cell->value = joined(run->tree, test, then[k].value, cell->value);
        cell->is_set = joined(run->tree, test, then[k].is_set, cell->is_set);
        if (!cell->table)
            cell->table = then[k].table;
        if (!cell->by)
            cell->by = then[k].by;

        if (differs && run->settings.is_wary)
            RUN_RECORD(run, run->sites, (struct site){cell->value, statement, NULL, run->table});
    }
}

static void branch(struct run *run, const struct mod_statement *statement, expr test,
                   const struct mod_statement *then, const struct mod_statement *otherwise)
{
    struct tree *tree = run->tree;
    if (test == ONE || test == ZERO) {
        dexpeak_run_block(run, test == ONE ? then : otherwise);
        return;
    }

    struct cell *other = dexpeak_run_save(run);
    if (!other)
        return;

    expr outer = run->path;
    run->path = CHOOSE(outer, test, ZERO);
    dexpeak_run_block(run, then);

    struct cell *after_then = run->cells;
    run->cells = other;
    run->path = CHOOSE(outer, SUB(ONE, test), ZERO);
    dexpeak_run_block(run, otherwise);

    run->path = outer;
    join_cells(run, test, after_then, statement);
    free(after_then);
}

/* Makes all that the loop assigns unknown. */
static void blur(struct run *run, const struct mod_statement *loop, const char *what)
{
    expr unknown = dexpeak_run_obstacle(run, loop->at, what, "");
    if (loop->kind == FROM)
        dexpeak_run_write(run, loop->target->variable->cell, unknown);
    for (int round = 0; round < BLURRED_ROUNDS; round++)
        branch(run, loop, unknown, loop->body, NULL);
}

static bool may_go_round(struct run *run, const struct mod_statement *loop, long rounds)
{
    if (rounds == MAX_MOD_ROUNDS)
        dexpeak_run_fail(run, loop->at, DEXPEAK_TOO_LARGE,
                         "this loop goes round more often than the limit of %d times",
                         MAX_MOD_ROUNDS);
    return dexpeak_run_is_sound(run) && *is_live(run) != ZERO;
}

static expr loop_test(struct run *run, expr test)
{
    return run->follower ? run->follower->decide(run, test) : test;
}

static void run_while(struct run *run, const struct mod_statement *loop)
{
    for (long rounds = 0;; rounds++) {
        expr test = loop_test(run, dexpeak_run_test(run, loop->value));
        if (test != ONE && test != ZERO)
            blur(run, loop, "a loop whose length is not fixed");
        if (test != ONE || !may_go_round(run, loop, rounds))
            return;
        dexpeak_run_block(run, loop->body);
    }
}

/* As C's for, with a whole index and an end that is computed each time round. */
static void run_from(struct run *run, const struct mod_statement *loop)
{
    struct tree *tree = run->tree;
    int index = loop->target->variable->cell;
    dexpeak_run_write(run, index, APPLY(OP_TRUNC, dexpeak_run_expression(run, loop->value)));

    for (long rounds = 0;; rounds++) {
        expr last = dexpeak_run_expression(run, loop->second);
        if (rounds == 0 && !loop->third &&
            BINARY(OP_AT_MOST, dexpeak_expr_integer(tree, MAX_MOD_ROUNDS),
                   SUB(last, run->cells[index].value)) == ONE) {
            blur(run, loop, "a loop that is too long to follow");
            return;
        }

        expr test = loop_test(run, BINARY(OP_AT_MOST, run->cells[index].value, last));
        if (test != ONE && test != ZERO)
            blur(run, loop, "a loop whose length is not fixed");
        if (test != ONE || !may_go_round(run, loop, rounds))
            return;

        dexpeak_run_block(run, loop->body);
        expr stride = loop->third ? dexpeak_run_expression(run, loop->third) : ONE;
        dexpeak_run_write(run, index, APPLY(OP_TRUNC, ADD(run->cells[index].value, stride)));
    }
}

static expr unless_conditional(struct run *run, const struct mod_statement *law, expr value)
{
    return run->path == ONE ? value
                            : dexpeak_run_obstacle(run, law->at, "an equation under an if", "");
}

static void assign(struct run *run, const struct mod_statement *statement)
{
    const struct mod_variable *variable = statement->target->variable;
    expr value = dexpeak_run_repaired(run, statement, statement->value);
    int cell = dexpeak_run_cell(run, statement->target);

    if (statement->kind == DIFFERENTIATE && cell >= 0) {
        run->slopes[cell] = unless_conditional(run, statement, value);
        run->cells[cell].by = statement;
    } else if (statement->kind == ASSIGN && cell >= 0) {
        dexpeak_run_write(run, cell, value);
    } else if (statement->kind == ASSIGN) {
        expr unknown = dexpeak_run_expression(run, statement->target);
        dexpeak_tree_spend(run->tree, variable->length);
        for (int k = 0; k < cell_count(variable); k++)
            dexpeak_run_write(run, variable->cell + k, unknown);
    }
}

static void react(struct run *run, const struct mod_statement *statement)
{
    struct transition transition = {.statement = statement};
    transition.rates[0] = dexpeak_run_repaired(run, statement, statement->value);
    transition.rates[1] = dexpeak_run_repaired(run, statement, statement->second);
    for (int k = 0; k < 2; k++)
        transition.rates[k] = unless_conditional(run, statement, transition.rates[k]);
    if (run->phase == SOLVING)
        RUN_RECORD(run, run->transitions, transition);
}

/* A procedure that the file lacks may be what sets the variables that nothing else does. */
static void evaluate(struct run *run, const struct mod_expression *expression)
{
    expr result = dexpeak_run_expression(run, expression);
    if (expression->kind != CALL || expression->routine || run->tree->nodes[result].op != OP_CALL)
        return;

    dexpeak_tree_spend(run->tree, run->mechanism->cell_count);
    for (int cell = 0; cell < run->mechanism->cell_count; cell++)
        if (run->owners[cell]->storage == ASSIGNED && run->cells[cell].is_set == ZERO)
            dexpeak_run_write(run, cell, result);
}

/* A solver replaces whatever the states were given, which was only its first guess. */
static void solve(struct run *run, const struct mod_expression *block)
{
    bool has_solver = block->routine && block->routine->kind == EQUATIONS;
    dexpeak_tree_spend(run->tree, run->mechanism->cell_count);
    for (int cell = 0; has_solver && cell < run->mechanism->cell_count; cell++)
        if (run->owners[cell]->storage == STATE)
            dexpeak_run_write(run, cell, dexpeak_run_unknown(run, cell));
    dexpeak_run_call(run, block);
}

/* "if (done == 0) { done = 1 ... }" relies on purpose on NEURON's starting it at 0. */
static void accept_flag(struct run *run, const struct mod_expression *test)
{
    if (test->kind == NOT)
        test = test->left;
    if (test->kind == OPERATION && test->op == OP_EQUAL && test->right->kind == LITERAL)
        test = test->left;
    if (test->kind == REFERENCE && !test->left && test->variable->storage == ASSIGNED)
        run->cells[test->variable->cell].is_set = ONE;
}

static void execute(struct run *run, const struct mod_statement *statement)
{
    switch (statement->kind) {
    case ASSIGN:
    case DIFFERENTIATE:
        assign(run, statement);
        break;
    case SOLVE:
        if (run->routine->kind != BREAKPOINT)
            solve(run, statement->value);
        break;
    case EVALUATE:
    case INFLUX:
    case OUTFLUX:
        evaluate(run, statement->value);
        break;
    case BLOCK:
        dexpeak_run_block(run, statement->body);
        break;
    case IF:
        accept_flag(run, statement->value);
        branch(run, statement, dexpeak_run_test(run, statement->value), statement->body,
               statement->otherwise);
        break;
    case WHILE:
        run_while(run, statement);
        break;
    case FROM:
        run_from(run, statement);
        break;
    case REACTION:
        react(run, statement);
        break;
    case VERBATIM:
        dexpeak_run_verbatim(run, statement);
        break;
    case CONSERVE:
    case WATCH:
    case FOR_NETCONS:
        break;
    }
}

/* After a return that may or may not have happened, the rest is as if inside an if. */
static void run_unless_returned(struct run *run, const struct mod_statement *rest)
{
    struct tree *tree = run->tree;
    expr was_live = *is_live(run);
    *is_live(run) = ONE;
    branch(run, rest, was_live, rest, NULL);
    *is_live(run) = CHOOSE(was_live, *is_live(run), ZERO);
}

void dexpeak_run_block(struct run *run, const struct mod_statement *first)
{
    const struct mod_statement *outer = run->statement;
    if (!first)
        return;

    dexpeak_run_descend(run, first->at);
    for (const struct mod_statement *statement = first; statement && dexpeak_run_is_sound(run);
         statement = statement->next) {
        if (*is_live(run) != ONE) {
            run_unless_returned(run, statement);
            break;
        }
        if (++run->statement_count > MAX_MOD_STATEMENTS)
            dexpeak_run_fail(run, statement->at, DEXPEAK_TOO_LARGE,
                             "with its loops and calls written out, the mechanism passes the limit "
                             "of %d statements",
                             MAX_MOD_STATEMENTS);
        run->statement = statement;
        if (!run->follower || !run->follower->execute(run, statement))
            execute(run, statement);
    }

    run->depth--;
    run->statement = outer;
}
