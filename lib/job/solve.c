/* Solves a block's sets for one parameter. Each set has a search of its own, and the trials that
 * they ask for go through the stages together. */
#include "job/solve.h"
#include "job/shapes.h"

#include <inttypes.h>
#include <stdlib.h>

/* A result this near its target, relatively, meets it. That is about the solvers' rounding. */
#define MET 1e-14

struct solver {
    dexpeak_block *trials;
    size_t *active; /* the rows that still search; trial k is of row active[k] */
    struct inverse searches[];
};

void dexpeak_solver_free(struct solver *solver)
{
    if (!solver)
        return;
    dexpeak_block_free(solver->trials);
    free(solver->active);
    free(solver);
}

static dexpeak_status make_solver(dexpeak_block *block)
{
    size_t n = block->capacity;
    struct solver *solver = block->solver = malloc(sizeof *solver + n * sizeof *solver->searches);
    if (solver) {
        solver->active = malloc(n * sizeof *solver->active);
        dexpeak_scratch_block(&solver->trials, block->job->solving->trials, n);
    }
    if (solver && solver->active && solver->trials)
        return DEXPEAK_OK;
    dexpeak_solver_free(solver);
    block->solver = NULL;
    return FAIL_NO_MEMORY(&block->error);
}

/* Works out again all that follows the term. */
static dexpeak_status follow(dexpeak_block *block, const struct solving *s)
{
    for (int k = 0; k < s->rule_count; k++)
        dexpeak_follow_rule(block, s->rules[k]);
    dexpeak_follow_laws(block, s->moved);
    for (int ratio = DEXPEAK_P; ratio <= DEXPEAK_BETA; ratio++)
        if (!(block->job->known & BIT(ratio)))
            dexpeak_follow_parts(block, ratio);
    return dexpeak_derive_membrane(block);
}

static double target_of(const dexpeak_block *block, size_t row)
{
    const struct solving *s = block->job->solving;
    return s->is_for_psp ? block->x[WANTED_PSP][row] : s->target;
}

static double reach_of(const dexpeak_block *block, size_t row)
{
    return block->x[DEXPEAK_E_EXC][row] - block->x[DEXPEAK_E_LEAK][row];
}

/* Without inhibition the charge alone sets this least g_e; inhibition can only raise it. A train's
 * E is at most `summation` times a single pulse's, in its peak and in its charge within a membrane
 * time constant or so. Facilitation can raise a pulse by 1/U. */
static double least_g_e(const dexpeak_block *block, size_t row)
{
    dexpeak_train train;
    dexpeak_membrane m = dexpeak_cell_in(&train, block, row).membrane;
    double area = M_E * fmax(train.pair.e.tau_rise, train.pair.e.tau_decay), summation = 1;
    struct shaped_train shaped;
    if (block->job->waveforms[0] && !dexpeak_shaped_in(&shaped, block, row, NULL))
        area = fmax(dexpeak_shaped_charge(&shaped.sides[0]),
                    dexpeak_shaped_duration(&shaped.sides[0]));
    if (train.pulses > 1)
        summation = fmin(train.pulses, 2 + (area + m.c_m / m.g_leak) / train.interval) / train.e.U;
    return target_of(block, row) / reach_of(block, row) * fmax(m.g_leak, m.c_m / area) / summation;
}

static dexpeak_status begin(dexpeak_block *block, size_t row)
{
    const struct solving *s = block->job->solving;
    double target = target_of(block, row);
    if (s->is_for_psp && !dexpeak_is_positive("psp", target, &block->error))
        return DEXPEAK_INVALID;
    if (s->is_for_psp && target >= reach_of(block, row))
        return FAIL(&block->error, DEXPEAK_INFEASIBLE,
                    "a PSP of %.15g mV is impossible: e_exc is %.15g mV above rest, and excitation "
                    "cannot take V past its reversal potential",
                    target, reach_of(block, row));

    struct inverse *search = &block->solver->searches[row];
    *search = (struct inverse){s->scan, s->scan_count, s->is_for_psp ? least_g_e(block, row) : 1,
                               MET * fabs(target), .least_only = s->is_for_psp};
    dexpeak_inverse_begin(search);
    block->solver->active[row] = row;
    return DEXPEAK_OK;
}

/* One trial for each of the n rows that still search. Their other terms are in place unless some
 * rows have finished. */
static dexpeak_status try_all(dexpeak_block *block, size_t n)
{
    const dexpeak_job *job = block->job;
    const struct solver *solver = block->solver;
    dexpeak_block *trials = solver->trials;
    for (int term = 0; term < job->term_count && trials->count != n; term++)
        for (size_t k = 0; trials->x[term] && block->x[term] && k < n; k++)
            trials->x[term][k] = block->x[term][solver->active[k]];
    trials->count = n;
    for (size_t k = 0; k < n; k++)
        trials->x[job->solving->term][k] = solver->searches[solver->active[k]].x;

    trials->error.line = 0;
    dexpeak_status status = follow(trials, job->solving);
    status = status ? status : dexpeak_compute_column(trials, trials->job->result);
    if (status) {
        block->error = trials->error;
        block->error.line = trials->error.line ? solver->active[trials->error.line - 1] + 1 : 0;
    }
    return status;
}

static dexpeak_status search_all(dexpeak_block *block)
{
    struct solver *solver = block->solver;
    dexpeak_status status = DEXPEAK_OK;
    for (size_t row = 0; row < block->count && !status; row++)
        dexpeak_error_at_row(&status, begin(block, row), row, &block->error);

    solver->trials->count = 0;
    for (size_t n = block->count; n > 0 && !status;) {
        status = try_all(block, n);
        const double *results = solver->trials->columns[solver->trials->job->result];
        size_t left = 0;
        for (size_t k = 0; k < n && !status; k++) {
            size_t row = solver->active[k];
            struct inverse *search = &solver->searches[row];
            double f = results[k] - target_of(block, row);

            /* If I alone is too much, no g_e is of any use. */
            bool is_hopeless = search->least_only && search->scanned == 0 && f > search->tolerance;
            if (dexpeak_inverse_step(search, f) && !is_hopeless)
                solver->active[left++] = row;
        }
        n = left;
    }
    return status;
}

/* For printf's arguments. */
struct reach {
    char text[256];
};

/* What the target's column can be, from the lowest and highest of it less the target. */
static struct reach reach_text(const dexpeak_job *job, double lowest, double highest)
{
    const struct solving *s = job->solving;
    const dexpeak_column *column = &s->trials->columns[s->trials->result];
    struct reach out;
    int used =
        snprintf(out.text, sizeof out.text, "over %.60s=%s..%s, %.60s ", name_of(job, s->term),
                 dexpeak_spell(s->range.lo).text, dexpeak_spell(s->range.hi).text, column->name);
    char *rest = out.text + used;
    size_t room = sizeof out.text - (size_t)used;
    const char *space = column->unit && *column->unit ? " " : "",
               *unit = *space ? column->unit : "";
    if (lowest > highest)
        snprintf(rest, room, "never has a value");
    else if (highest - lowest <= 1e-12 * fabs(s->target + highest))
        snprintf(rest, room, "is always %.15g%s%s", s->target + highest, space, unit);
    else
        snprintf(rest, room, "was seen from %.6g to %.6g%s%s", s->target + lowest,
                 s->target + highest, space, unit);
    return out;
}

static dexpeak_status refuse_unsolved(dexpeak_block *block, size_t row)
{
    const struct inverse *search = &block->solver->searches[row];
    double target = target_of(block, row);
    if (!block->job->solving->is_for_psp)
        return FAIL(&block->error, DEXPEAK_INFEASIBLE, "the target is not met: %s",
                    reach_text(block->job, search->lowest, search->highest).text);
    if (search->lowest > 0)
        return FAIL(&block->error, DEXPEAK_INFEASIBLE,
                    "a PSP of %.15g mV is impossible: I alone already gives %.6g mV", target,
                    target + search->lowest);
    return FAIL(
        &block->error, DEXPEAK_INFEASIBLE,
        "a PSP of %.15g mV is out of reach: up to g_e = %.3g nS, the highest found is %.6g mV",
        target, search->scale * search->scan[search->scan_count - 1], target + search->highest);
}

static void tally_search(struct tally *tally, const struct inverse *search)
{
    tally->count.solutions[search->solutions]++;
    if (search->solutions == NO_SOLUTION)
        dexpeak_widen(&tally->spans[SPAN_OF_MISSES],
                      (dexpeak_interval){search->lowest, search->highest});
    if (search->solutions == ONLY_A_JUMP)
        dexpeak_widen(&tally->spans[SPAN_OF_JUMPS], (dexpeak_interval){search->jump, search->jump});
}

dexpeak_status dexpeak_solve_sets(dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    const struct solving *s = job->solving;
    dexpeak_status status = block->solver ? DEXPEAK_OK : make_solver(block);
    status = status ? status : search_all(block);

    /* A trace or pulses have no row to leave empty. */
    bool needs_solution =
        s->is_for_psp || job->layout.per_pulse || job->layout.mode == DEXPEAK_TIMES;
    for (size_t row = 0; row < block->count && !status; row++) {
        const struct inverse *search = &block->solver->searches[row];
        if (search->found)
            block->x[s->term][row] = search->first;
        else if (needs_solution)
            dexpeak_error_at_row(&status, refuse_unsolved(block, row), row, &block->error);
        if (block->tally)
            tally_search(block->tally, search);
    }
    return status ? status : follow(block, s);
}

static dexpeak_status put_solutions(void *const out[], dexpeak_block *block)
{
    for (size_t row = 0; row < block->count; row++) {
        ((uint8_t *)out[0])[row] = (uint8_t)block->solver->searches[row].solutions;
        ((double *)out[1])[row] = block->solver->searches[row].last;
    }
    return DEXPEAK_OK;
}

const struct stage dexpeak_solve_stage = {"solve", .compute = put_solutions,
                                          .of_shapes = put_solutions};

/* Whether this column of a set without a solution has no value. */
static bool needs_solution(const dexpeak_job *job, size_t column)
{
    int term = job->term_of[column];
    if (term == NO_PARAMETER)
        return strcmp(job->columns[column].name, "solutions") != 0;
    bool is_derived = term < job->free_begin && !(job->known & BIT(term));
    bool of_membrane = job->solving->moved & (MEMBRANE_PARAMETERS | STAND_IN_MEMBRANE);
    return term == job->solving->term ||
           (term < job->free_begin && job->solving->moved & BIT(term)) ||
           (is_derived && (term >= DEXPEAK_C_M ? of_membrane : term >= DEXPEAK_P));
}

void dexpeak_empty_unsolved(dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    size_t first = 0;
    while (first < block->count && block->solver->searches[first].found)
        first++;

    for (size_t k = 0; k < job->text_begin && first < block->count; k++) {
        bool is_number = dexpeak_cell_size(&job->columns[k]) == sizeof(double),
             is_empty = needs_solution(job, k);
        for (size_t row = first; row < block->count && is_empty; row++) {
            if (block->solver->searches[row].found)
                continue;
            if (is_number)
                ((double *)block->columns[k])[row] = NAN;
            else
                ((uint8_t *)block->columns[k])[row] = 0;
        }
    }
}

/* For printf's arguments: " in 3 of 10 sets", or nothing if there is one set. */
static struct reach in_sets(uint64_t count, uint64_t sets)
{
    struct reach out = {""};
    if (sets > 1)
        snprintf(out.text, sizeof out.text, " in %" PRIu64 " of %" PRIu64 " sets", count, sets);
    return out;
}

bool dexpeak_note_solutions(const dexpeak_job *job)
{
    const struct solving *s = job->solving;
    const uint64_t *counts = job->tally->count.solutions, sets = job->tally->count.sets;
    if (!s || s->is_for_psp || sets == 0)
        return false;

    const char *name = name_of(job, s->term), *column = s->trials->layout.result;
    struct place place = dexpeak_about(job, s->term);
    struct decimal_text target = dexpeak_spell(s->target);
    dexpeak_interval misses = job->tally->spans[SPAN_OF_MISSES],
                     jumps = job->tally->spans[SPAN_OF_JUMPS];
    if (counts[NO_SOLUTION])
        NOTE(job, "no-solution", place, "no %s gives %s = %s%s: %s", name, column, target.text,
             in_sets(counts[NO_SOLUTION], sets).text, reach_text(job, misses.lo, misses.hi).text);
    if (counts[ONLY_A_JUMP])
        NOTE(job, "no-solution", place,
             "no %s gives %s = %s%s: it jumps over that value, %s %s = %.6g", name, column,
             target.text, in_sets(counts[ONLY_A_JUMP], sets).text,
             jumps.lo < jumps.hi ? "from" : "at", name, fabs(jumps.lo) < 1e-15 ? 0 : jumps.lo);
    for (enum solutions kind = SEVERAL_SOLUTIONS; kind <= WHOLE_INTERVAL; kind++)
        if (counts[kind])
            NOTE(job, "many-solutions", place,
                 "%s of %s give%s %s = %s%s; %s is the least, and last_solution the greatest",
                 kind == WHOLE_INTERVAL ? "a whole interval" : "several values", name,
                 kind == WHOLE_INTERVAL ? "s" : "", column, target.text,
                 in_sets(counts[kind], sets).text, name);
    return counts[NO_SOLUTION] + counts[ONLY_A_JUMP] == sets;
}
