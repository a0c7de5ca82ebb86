/* A job's sets: one, samples, a grid or lists. The space gives the model's own parameters. A free
 * term constrains no other, so it is drawn or stepped through here. */
#include "job/block.h"

#include "numeric/elementary.h"
#include "numeric/threefry.h"
#include "sweep/space.h"

#include <inttypes.h>
#include <stdlib.h>

#define LONG_GRID UINT64_C(10000000000)

dexpeak_interval dexpeak_term_range(const dexpeak_job *job, int term)
{
    if (term < job->free_begin && job->space)
        return dexpeak_space_range(job->space, term);
    return given_of(job, term)->from ? given_of(job, term)->range : (dexpeak_interval){NAN, NAN};
}

bool dexpeak_term_logarithmic(const dexpeak_job *job, int term)
{
    if (term < job->free_begin && job->space)
        return dexpeak_space_logarithmic(job->space, term);
    return job->state[term].logarithmic && given_of(job, term)->range.lo > 0;
}

static uint64_t samples_of(const dexpeak_job *job)
{
    return job->options.whole[OPTION_SAMPLES];
}

/* How many values a free term takes in turn. One that is sampled counts as 1. */
static uint64_t steps_of(const dexpeak_job *job, int term)
{
    const struct given *given = given_of(job, term);
    if (given->list)
        return given->list_count;
    return is_range(given) && has_option(job, OPTION_GRID) ? job->options.whole[OPTION_GRID] : 1;
}

static dexpeak_coverage coverage_of(const dexpeak_job *job)
{
    if (job->layout.mode == DEXPEAK_SAMPLES)
        return DEXPEAK_AT_SAMPLES;
    if (!has_option(job, OPTION_GRID))
        return DEXPEAK_AT_NOMINAL;
    return has_option(job, OPTION_EVEN) ? DEXPEAK_ON_EVEN_GRID : DEXPEAK_ON_GRID;
}

static dexpeak_status make_plan(dexpeak_job *job)
{
    dexpeak_list lists[DEXPEAK_PARAMETER_COUNT];
    size_t list_count = 0;
    for (int p = 0; p < job->free_begin; p++)
        if (given_of(job, p)->list)
            lists[list_count++] =
                (dexpeak_list){p, given_of(job, p)->list, given_of(job, p)->list_count};

    dexpeak_error error;
    uint64_t n =
        job->layout.mode == DEXPEAK_SAMPLES ? samples_of(job) : job->options.whole[OPTION_GRID];
    dexpeak_status status =
        dexpeak_plan_new(&job->plan, job->ranges, lists, list_count, coverage_of(job), n,
                         job->options.whole[OPTION_SEED], &error);
    if (status)
        return JOB_FAIL_AS(job, status, "bad-value", NOWHERE, "%s", error.message);
    job->inner_count = dexpeak_plan_size(job->plan);
    return DEXPEAK_OK;
}

static bool has_ranges(const dexpeak_job *job, int begin, int end)
{
    for (int term = begin; term < end; term++)
        if (is_range(given_of(job, term)) && (term != DEXPEAK_T || term >= job->free_begin))
            return true;
    return false;
}

static void mark_varied(dexpeak_job *job)
{
    uint64_t axes = job->plan ? dexpeak_plan_varied(job->plan) : 0;
    for (size_t axis = 0; job->space && !job->plan && axis < dexpeak_space_dimension(job->space);
         axis++)
        axes |= BIT(dexpeak_space_axis(job->space, axis));

    bool spans_ranges = coverage_of(job) != DEXPEAK_AT_NOMINAL;
    for (int term = 0; term < job->term_count && job->layout.mode != DEXPEAK_ONE_SET; term++) {
        const struct given *given = given_of(job, term);
        job->state[term].is_varied = term < job->free_begin
                                         ? axes & BIT(term)
                                         : given->list || (is_range(given) && spans_ranges);
    }
}

static void choose_mode(dexpeak_job *job)
{
    dexpeak_layout *layout = &job->layout;
    layout->dimension = job->space ? dexpeak_space_dimension(job->space) : 0;
    for (int term = 0; term < job->term_count; term++) {
        layout->has_lists |= given_of(job, term)->list != NULL;
        layout->dimension += term >= job->free_begin && is_range(given_of(job, term));
    }

    if (has_option(job, OPTION_SAMPLES))
        layout->mode = DEXPEAK_SAMPLES;
    else if (has_option(job, OPTION_GRID) || layout->has_lists)
        layout->mode = DEXPEAK_GRID;
    else
        layout->mode =
            layout->dimension || has_option(job, OPTION_RANGES) ? DEXPEAK_SAMPLES : DEXPEAK_ONE_SET;

    job->at_nominal = layout->mode == DEXPEAK_SAMPLES && !has_option(job, OPTION_SAMPLES) &&
                      (has_option(job, OPTION_NOMINAL) || !job->task->takes_sets ||
                       has_option(job, OPTION_STEP) || has_option(job, OPTION_TIMES));
    if (job->at_nominal)
        layout->mode = DEXPEAK_ONE_SET;
    if (job->at_nominal && layout->dimension && has_option(job, OPTION_PER_PULSE))
        NOTE(job, "nominal", NOWHERE,
             "these are the pulses of the nominal point; %s gives a sweep's",
             GIVEN_AS(job, OPTION_SAMPLES, "N"));
    if (coverage_of(job) == DEXPEAK_AT_NOMINAL && layout->has_lists &&
        has_ranges(job, 0, job->term_count))
        NOTE(job, "nominal", NOWHERE,
             "beside a list, the ranges are held at their middles where the rows allow; %s steps "
             "through them, and %s draws from them",
             GIVEN_AS(job, OPTION_GRID, "N"), GIVEN_AS(job, OPTION_SAMPLES, "N"));
}

static dexpeak_status choose_drawn(dexpeak_job *job)
{
    dexpeak_layout *layout = &job->layout;
    dexpeak_status status = dexpeak_forbid(job, OPTION_SKIP_BAD, "applies to a points table only");
    if (status)
        return status;

    choose_mode(job);
    job->inner_count = layout->mode == DEXPEAK_SAMPLES ? samples_of(job) : 1;
    bool is_planned = layout->mode == DEXPEAK_GRID || layout->has_lists;
    if (is_planned && job->options.whole[OPTION_FIRST] > 0)
        return dexpeak_forbid(job, OPTION_FIRST,
                              "counts the samples of ranges, so it goes with no list and no grid");
    status = is_planned && job->space ? make_plan(job) : DEXPEAK_OK;
    if (status)
        return status;

    layout->set_count = job->inner_count;
    for (int term = job->free_begin; term < job->term_count; term++)
        if (__builtin_mul_overflow(layout->set_count, steps_of(job, term), &layout->set_count) ||
            layout->set_count > MAX_SETS)
            return JOB_FAIL_AS(job, DEXPEAK_TOO_LARGE, "bad-value", NOWHERE,
                               "that is more than the limit of 1e15 sets");
    if (layout->mode == DEXPEAK_GRID && layout->set_count > LONG_GRID)
        NOTE(job, "long", NOWHERE,
             "this grid has %.3g points, so it will take long; %s needs far fewer",
             (double)layout->set_count, NAMED(job, OPTION_SAMPLES));

    layout->has_nominal = !layout->has_lists && !has_option(job, OPTION_PER_PULSE);
    mark_varied(job);
    return DEXPEAK_OK;
}

static dexpeak_status choose_given(dexpeak_job *job)
{
    dexpeak_status status = DEXPEAK_OK;
    for (int term = 0; term < job->term_count && !status; term++) {
        const struct term_state *state = &job->state[term];
        if (term != DEXPEAK_T || term >= job->free_begin)
            status = dexpeak_require_single(job, term);
        job->state[term].is_varied = state->given.array || (state->is_column && !state->given.from);
    }

    const char *why = "needs ranges, but this is a points table";
    status = status ? status : dexpeak_forbid(job, OPTION_SAMPLES, why);
    status = status ? status : dexpeak_forbid(job, OPTION_GRID, why);
    job->layout.mode = DEXPEAK_POINTS;
    job->layout.set_count = job->array_count != SIZE_MAX ? job->array_count
                            : job->points                ? UINT64_MAX
                                                         : 1;
    return status;
}

static uint64_t shard_start(uint64_t count, uint64_t shard, uint64_t shard_count)
{
    return count / shard_count * shard + count % shard_count * shard / shard_count;
}

void dexpeak_take_shard(dexpeak_job *job, uint64_t count)
{
    job->first = shard_start(count, job->shard - 1, job->shard_count);
    job->layout.set_count = shard_start(count, job->shard, job->shard_count) - job->first;
}

static dexpeak_status choose_shard(dexpeak_job *job)
{
    const char *text = job->options.text[OPTION_SHARD];
    if (!text)
        return DEXPEAK_OK;

    char *end;
    job->shard = strtoull(text, &end, 10);
    job->shard_count = *end == '/' ? strtoull(end + 1, &end, 10) : 0;
    if (*end || job->shard < 1 || job->shard > job->shard_count || job->shard_count > UINT32_MAX)
        return JOB_FAIL(job, "usage", NOWHERE, "%s is '%s', but must be K/N with K from 1 to N",
                        NAMED(job, OPTION_SHARD), text);
    if (reads_file(job))
        return dexpeak_find_shard_of_file(job);
    dexpeak_take_shard(job, job->layout.set_count);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_choose_sets(dexpeak_job *job)
{
    dexpeak_interval window = job->layout.window;
    if (window.lo == window.hi && job->task->takes_sets)
        NOTE(job, "odd", dexpeak_about(job, DEXPEAK_T),
             "the window t is the single instant %s ms; a stretch of time is written t=0..50",
             dexpeak_spell(window.lo).text);

    job_step *choose = dexpeak_has_given_sets(job) ? choose_given : choose_drawn;
    return dexpeak_run_steps(job, (job_step *const[]){choose, choose_shard, NULL});
}

/* As the space's samples do, each depends only on the seed, its number and the term. psp= is never
 * drawn, and must not move the samples of the terms after it. */
static void sample_term(double *out, const dexpeak_job *job, int term, uint64_t first, size_t n)
{
    uint64_t stream = (uint64_t)(term - job->free_begin - job->task->has_membrane);
    struct words2 key = {{job->options.whole[OPTION_SEED], 1}};
    dexpeak_interval r = given_of(job, term)->range;
    bool logarithmic = dexpeak_term_logarithmic(job, term);
    double lo = logarithmic ? dexpeak_log(r.lo) : r.lo, hi = logarithmic ? dexpeak_log(r.hi) : r.hi;
    struct words2 words = {0};
    for (uint64_t sample = first; sample < first + n; sample++) {
        if (sample == first || sample % 2 == 0)
            words = threefry2x64((struct words2){{sample / 2, stream}}, key);
        double part = ((double)(int64_t)(words.word[sample % 2] >> 12) + 0.5) * 0x1p-52;
        out[sample - first] = lo + part * (hi - lo);
    }
    for (size_t k = 0; k < n; k++) {
        double x = logarithmic ? dexpeak_exp(out[k]) : out[k];
        out[k] = x < r.lo ? r.lo : x > r.hi ? r.hi : x;
    }
}

static double middle_of(const dexpeak_job *job, int term)
{
    dexpeak_interval r = given_of(job, term)->range;
    if (!given_of(job, term)->from)
        return NAN;
    return r.lo == r.hi || dexpeak_term_logarithmic(job, term) ? dexpeak_middle(r)
                                                               : r.lo / 2 + r.hi / 2;
}

static double value_at_step(const dexpeak_job *job, int term, uint64_t step)
{
    const struct given *given = given_of(job, term);
    if (given->list)
        return given->list[step];
    if (!is_range(given) || !has_option(job, OPTION_GRID))
        return middle_of(job, term);
    bool logarithmic = !has_option(job, OPTION_EVEN) && dexpeak_term_logarithmic(job, term);
    return dexpeak_grid_value(given->range, logarithmic, step, steps_of(job, term));
}

/* The n sets from the block's row `at` on. With samples, the first of them has this number. */
static void fill_free_terms(dexpeak_block *block, size_t at, size_t n, uint64_t combination,
                            const uint64_t *sample)
{
    const dexpeak_job *job = block->job;
    for (int term = job->term_count; term-- > job->free_begin;) {
        double value = value_at_step(job, term, combination % steps_of(job, term));
        bool is_sampled = sample && is_range(given_of(job, term));
        if (block->x[term] && is_sampled)
            sample_term(block->x[term] + at, job, term, *sample, n);
        for (size_t k = 0; block->x[term] && !is_sampled && k < n; k++)
            block->x[term][at + k] = value;
        combination /= steps_of(job, term);
    }
}

static void number_sets(dexpeak_block *block, size_t at, size_t n, uint64_t first)
{
    for (size_t k = 0; k < n; k++)
        block->sets[at + k] = first + k;
}

dexpeak_status dexpeak_draw_samples(dexpeak_block *block, uint64_t first, size_t n)
{
    const dexpeak_job *job = block->job;
    block->count = n;
    number_sets(block, 0, n, first);
    fill_free_terms(block, 0, n, 0, &first);
    if (!job->space)
        return DEXPEAK_OK;
    return dexpeak_space_sample(block->x, DEXPEAK_PARAMETER_COUNT, job->space,
                                job->options.whole[OPTION_SEED], first, n, &block->error);
}

dexpeak_status dexpeak_draw_nominal(dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    block->count = 1;
    block->sets[0] = 0;
    for (int term = job->free_begin; term < job->term_count; term++)
        if (block->x[term])
            block->x[term][0] = middle_of(job, term);
    if (!job->space)
        return job->task->complete(block->x, 1, job, &block->error);

    double values[DEXPEAK_PARAMETER_COUNT];
    uint64_t broken = dexpeak_space_nominal(values, DEXPEAK_PARAMETER_COUNT, job->space);
    if (broken)
        return FAIL(&block->error, DEXPEAK_INVALID,
                    "the nominal point cannot obey the row %s within the range of a double",
                    name_of(job, __builtin_ctzll(broken)));
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        if (block->x[p])
            block->x[p][0] = values[p];
    return DEXPEAK_OK;
}

/* Appends those of n sets of one combination of the free terms that obey every row. */
static dexpeak_status append_planned(dexpeak_block *block, uint64_t first, size_t n)
{
    const dexpeak_job *job = block->job;
    uint64_t place = first % job->inner_count;
    size_t at = block->count, kept = n;
    if (job->plan) {
        double *rest[DEXPEAK_PARAMETER_COUNT];
        for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
            rest[p] = block->x[p] ? block->x[p] + at : NULL;
        dexpeak_status status = dexpeak_plan_sets(&kept, rest, DEXPEAK_PARAMETER_COUNT, job->plan,
                                                  place, n, &block->error);
        if (status)
            return status;
    }

    uint64_t sample = place % samples_of(job);
    fill_free_terms(block, at, kept, first / job->inner_count,
                    job->layout.mode == DEXPEAK_SAMPLES ? &sample : NULL);
    number_sets(block, at, kept, first);
    block->count += kept;
    return DEXPEAK_OK;
}

static dexpeak_status draw_planned(dexpeak_block *block, uint64_t first, size_t n)
{
    const dexpeak_job *job = block->job;
    uint64_t period = job->layout.mode == DEXPEAK_SAMPLES ? samples_of(job) : job->inner_count;
    dexpeak_status status = DEXPEAK_OK;
    for (block->count = 0; n > 0 && !status;) {
        size_t part = period - first % period < n ? (size_t)(period - first % period) : n;
        status = append_planned(block, first, part);
        first += part;
        n -= part;
    }
    return status;
}

dexpeak_status dexpeak_draw_sets(dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    uint64_t first = job->first + block->first;
    if (block->count == 0)
        return DEXPEAK_OK;
    if (job->at_nominal)
        return dexpeak_draw_nominal(block);

    dexpeak_status status =
        job->layout.mode == DEXPEAK_GRID || job->layout.has_lists
            ? draw_planned(block, first, block->count)
            : dexpeak_draw_samples(block, first + job->options.whole[OPTION_FIRST], block->count);
    return status || job->space ? status
                                : job->task->complete(block->x, block->count, job, &block->error);
}
