/* Inverses: the value of one parameter at which a result meets a target. psp= is one of them. */
#ifndef JOB_SOLVE_H
#define JOB_SOLVE_H

#include "job/block.h"
#include "numeric/inverse.h"

struct solving {
    int term;
    bool is_for_psp; /* the target is the term psp=, and a set that cannot meet it is an error */
    dexpeak_interval range;
    bool is_open; /* no range was given */
    const double *scan;
    size_t scan_count;

    /* The stand-ins that follow the term, and a bit for each parameter that does. */
    struct stand_in rules[RATIO_COUNT];
    int rule_count;
    uint64_t moved;

    dexpeak_job *trials; /* the same job, with the target as its result and no further stage */
    double target;
};

static inline bool is_unknown(const dexpeak_job *job, int term)
{
    return job->solving && job->solving->term == term;
}

static inline bool finds_g_e(const dexpeak_job *job)
{
    return job->solving && job->solving->is_for_psp;
}

/* unknown.c: the steps of settling. The term holds a value of its range until it is found. */
job_step dexpeak_open_unknown, dexpeak_untie_unknown, dexpeak_settle_target;

/* solve.c: finds the term for each of the block's sets; and once their stages have run, empties the
 * rows of those that have no solution. */
dexpeak_status dexpeak_solve_sets(dexpeak_block *block);
void dexpeak_empty_unsolved(dexpeak_block *block);
void dexpeak_solver_free(struct solver *solver);
extern const struct stage dexpeak_solve_stage;

/* The closing notes. Returns whether no set had a solution. */
bool dexpeak_note_solutions(const dexpeak_job *job);

#endif
