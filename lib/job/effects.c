/* Each parameter's effect on a result with the others held, from differences on a few samples. */
#include "job/block.h"

#include "sweep/space.h"

#include <stdlib.h>

/* A step, as a part of the parameter's size. */
#define STEP 1e-4
/* The least step of an onset in ms, or of a potential in mV. */
#define LEAST_STEP 1e-6

enum { ROWS = SAMPLE_CHUNK, LEAST_SAMPLES = 100, MOST_SAMPLES = 1000 };

/* The samples, and the same with one term moved. */
struct study {
    dexpeak_job *job;
    dexpeak_block *samples, *moved;
    double noise; /* the solver's own relative error, within which a difference is no change */
};

/* The sum over the sets that have a result, and their number. */
struct mean {
    double sum;
    size_t count;
};

static const double *results_of(const dexpeak_block *block)
{
    return block->columns[block->job->result];
}

static dexpeak_status solve(dexpeak_block *block)
{
    dexpeak_status status = dexpeak_derive_membrane(block);
    return status ? status : dexpeak_compute_column(block, block->job->result);
}

static double change(const struct study *study, double from, double to)
{
    return fabs(to - from) > study->noise * fabs(from) ? fabs(to - from) : 0;
}

/* A ratio moves the part that it stands in for, and no further. */
static void follow(dexpeak_block *block, int p)
{
    const dexpeak_space *space = block->job->space;
    for (int j = 0; j < space->stand_in_count; j++)
        if ((int)space->stand_ins[j].ratio == p)
            dexpeak_follow_rule(block, space->stand_ins[j]);
    dexpeak_follow_laws(block, BIT(p) & ~BIT(DEXPEAK_G_E));

    int result = block->job->term_of[block->job->result];
    if (result != p)
        dexpeak_follow_parts(block, result);
}

/* The results with one term at these values. */
static dexpeak_status solve_at(double *y, const struct study *study, int term, const double *values)
{
    const dexpeak_job *job = study->job;
    dexpeak_block *moved = study->moved;
    size_t n = moved->count = study->samples->count;
    for (int other = 0; other < job->term_count; other++)
        if (moved->x[other])
            memcpy(moved->x[other], other == term ? values : study->samples->x[other],
                   n * sizeof *y);
    if (term < job->free_begin)
        follow(moved, term);

    dexpeak_status status = solve(moved);
    if (!status)
        memcpy(y, results_of(moved), n * sizeof *y);
    return status;
}

/* To either side of x, but for a step that would leave what the term may be. */
static void step_aside(double at[2], const dexpeak_job *job, int term, double x, double width)
{
    bool is_free = term >= job->free_begin;
    bool any_sign = is_free ? !dexpeak_term_logarithmic(job, term)
                            : dexpeak_parameters[term].domain == ANY_SIGN;
    double step = any_sign ? fmax(STEP * width, is_free ? 0 : LEAST_STEP) : STEP * x;
    at[0] = x - step;
    at[1] = x + step;

    dexpeak_interval range = dexpeak_term_range(job, term);
    if (is_free ? at[1] > range.hi : dexpeak_parameters[term].domain == FRACTION && at[1] > 1)
        at[1] = at[0];
    else if (is_free && at[0] < range.lo)
        at[0] = at[1];
}

/* Adds |slope| times the width of the range, for each set. The slope is the lesser of those to the
 * two sides, so that a step across a jump is not taken for a steep one. */
static dexpeak_status add_slopes(struct mean *mean, const struct study *study, int term)
{
    dexpeak_interval range = dexpeak_term_range(study->job, term);
    bool logarithmic = dexpeak_term_logarithmic(study->job, term);
    double width = logarithmic ? log(range.hi) - log(range.lo) : range.hi - range.lo;
    const double *x = study->samples->x[term], *middle = results_of(study->samples);
    size_t n = study->samples->count;

    double at[2][ROWS] = {{0}}, y[2][ROWS];
    for (size_t k = 0; k < n; k++) {
        double sides[2];
        step_aside(sides, study->job, term, x[k], width);
        at[0][k] = sides[0];
        at[1][k] = sides[1];
    }
    for (int side = 0; side < 2; side++) {
        dexpeak_status status = solve_at(y[side], study, term, at[side]);
        if (status)
            return status;
    }

    for (size_t k = 0; k < n; k++) {
        double step = (fabs(at[1][k] - x[k]) + fabs(x[k] - at[0][k])) / 2;
        double least = fmin(change(study, middle[k], y[0][k]), change(study, middle[k], y[1][k]));
        if (least > 0)
            mean->sum += least * (width / (logarithmic ? step / x[k] : step));
        mean->count += !isnan(middle[k]);
    }
    return DEXPEAK_OK;
}

/* Adds the change from one end of the range to the other, for each set. */
static dexpeak_status add_swings(struct mean *mean, const struct study *study, int term)
{
    dexpeak_interval range = dexpeak_term_range(study->job, term);
    double at[ROWS], y[2][ROWS];
    for (int side = 0; side < 2; side++) {
        for (size_t k = 0; k < ROWS; k++)
            at[k] = side ? range.hi : range.lo;
        dexpeak_status status = solve_at(y[side], study, term, at);
        if (status)
            return status;
    }
    for (size_t k = 0; k < study->samples->count; k++) {
        mean->sum += change(study, y[0][k], y[1][k]);
        mean->count += !isnan(y[0][k] + y[1][k]);
    }
    return DEXPEAK_OK;
}

static bool has_effect(const dexpeak_job *job, int term)
{
    dexpeak_interval range = dexpeak_term_range(job, term);
    if (term < job->free_begin && ((term == DEXPEAK_INTERVAL && rate_stands_in(job->space)) ||
                                   !dexpeak_is_coordinate(job->space, term)))
        return false;
    return job->state[term].is_held && range.lo < range.hi;
}

typedef dexpeak_status measure(struct mean *mean, const struct study *study, int term);

/* The measure's mean over the first n samples. */
static dexpeak_status average(double *effect, measure *add, const struct study *study, int term,
                              size_t n)
{
    dexpeak_block *samples = study->samples;
    struct mean mean = {0};
    dexpeak_status status = DEXPEAK_OK;
    for (size_t first = 0; first < n && !status; first += ROWS) {
        size_t count = n - first < ROWS ? n - first : ROWS;
        if (samples->count == 0 || samples->sets[0] != first) {
            status = dexpeak_draw_samples(samples, first, count);
            status = status ? status : solve(samples);
            study->moved->error = samples->error;
        }
        status = status ? status : add(&mean, study, term);
    }
    *effect = mean.count ? mean.sum / (double)mean.count : 0;
    return status;
}

/* The peak can jump as one onset passes the other, and be flat on both sides. Pulses are whole, so
 * they have no slope either. */
static dexpeak_status find_effect(double *effect, const struct study *study, int term, size_t n)
{
    uint64_t jumping = study->job->known & (BIT(DEXPEAK_DELTA_E) | BIT(DEXPEAK_DELTA_I) |
                                            DELAY_LAW | BIT(DEXPEAK_PULSES));
    *effect = 0;
    dexpeak_status status =
        term == DEXPEAK_PULSES ? DEXPEAK_OK : average(effect, add_slopes, study, term, n);
    if (status || *effect > 0 || term >= study->job->free_begin || !(jumping & BIT(term)))
        return status;
    return average(effect, add_swings, study, term, n);
}

static bool has_effects(const dexpeak_job *job)
{
    return job->space && job->result != NO_COLUMN && job->layout.has_nominal && !job->solving;
}

dexpeak_status dexpeak_job_effects(double *effects, dexpeak_job *job, size_t n,
                                   dexpeak_error *error)
{
    for (int term = 0; term < job->term_count; term++)
        effects[term] = NAN;
    if (!has_effects(job) || n == 0)
        return FAIL(error, DEXPEAK_INVALID,
                    "effects need a result over ranges, and at least one sample");

    /* The net peak is the first stage, and by far the most accurate. */
    bool of_net = (size_t)job->result < job->results_begin + dexpeak_stage_width(job->stages[0]);
    struct study study = {job, .noise = of_net ? 1e-12 : 1e-9};
    dexpeak_status status = dexpeak_scratch_block(&study.samples, job, ROWS);
    status = status ? status : dexpeak_scratch_block(&study.moved, job, ROWS);
    if (status)
        dexpeak_error_set(error, "out of memory");

    for (int term = 0; term < job->term_count && !status; term++) {
        status = has_effect(job, term) ? find_effect(&effects[term], &study, term, n) : DEXPEAK_OK;
        if (status)
            dexpeak_error_set(error, "%s", study.moved->error.message);
    }
    dexpeak_block_free(study.samples);
    dexpeak_block_free(study.moved);
    return status;
}

/* Each sample costs a few solutions for every parameter that varies, so trains get the fewest. They
 * depend on neither threads, processes nor shard. */
void dexpeak_find_effects(dexpeak_job *job)
{
    bool varies = false;
    for (int term = 0; term < job->term_count; term++)
        varies |= job->state[term].is_varied;
    if (job->effects || !has_effects(job) || !varies || job->events)
        return;

    double wanted = job->layout.has_trains ? 0 : (double)job->inner_count;
    size_t n = (size_t)fmin(fmax(wanted, LEAST_SAMPLES), MOST_SAMPLES);
    dexpeak_error error;
    job->effects = dexpeak_job_allocate(job, (size_t)job->term_count, sizeof *job->effects);
    if (job->effects && dexpeak_job_effects(job->effects, job, n, &error))
        NOTE(job, "no-effects", NOWHERE, "the parameters' effects are left out: %s", error.message);
    else if (job->effects)
        job->effect_samples = n;
}

dexpeak_status dexpeak_space_effects(double *effects, size_t effect_count,
                                     const dexpeak_space *space, dexpeak_result result,
                                     uint64_t seed, size_t n, dexpeak_error *error)
{
    if ((unsigned)result > DEXPEAK_RESULT_PSP_PEAK)
        return FAIL(error, DEXPEAK_INVALID, "there is no result number %d", (int)result);
    dexpeak_job *job = dexpeak_job_new(result == DEXPEAK_RESULT_PEAK ? "net" : "psp");
    if (!job)
        return FAIL_NO_MEMORY(error);

    dexpeak_job_option(job, "keep_unused", NULL);
    dexpeak_interval row;
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        if (dexpeak_ranges_get(&row, &space->table, p))
            dexpeak_job_set_range(job, dexpeak_parameter_name(p), row.lo, row.hi);

    double all[DEXPEAK_PARAMETER_COUNT + 1];
    dexpeak_status status = dexpeak_job_settle(job, error);
    job->options.whole[OPTION_SEED] = seed;
    status = status ? status : dexpeak_job_effects(all, job, n, error);
    for (size_t p = 0; p < effect_count; p++)
        effects[p] = !status && p < DEXPEAK_PARAMETER_COUNT ? all[p] : NAN;
    dexpeak_job_free(job);
    return status;
}
