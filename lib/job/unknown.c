/* Settles what is solved for: which parameter, where it is sought, what follows it, and the target.
 */
#include "job/solve.h"

#include "numeric/elementary.h"
#include "sweep/space.h"

enum { RANGE_SCAN = 25, OPEN_SCAN = 129 };

/* For psp=, g_e rises from a lower bound by so many octaves, until the PSP is high enough. */
enum { OCTAVES = 30, STEPS_PER_OCTAVE = 4 };

static bool is_positive_scale(const dexpeak_job *job, int term)
{
    return term < job->free_begin ? dexpeak_parameters[term].logarithmic
                                  : job->state[term].logarithmic;
}

/* Without a range, it is sought over all that a synapse or a cell is likely to have. */
static dexpeak_interval open_range(const dexpeak_job *job, int term)
{
    if (term < job->free_begin && dexpeak_parameters[term].domain == FRACTION)
        return (dexpeak_interval){1e-4, 1};
    if (term == DEXPEAK_DELTA_I || term == DEXPEAK_DELTA_MIN || term == DEXPEAK_DELAY_M)
        return (dexpeak_interval){0, 1000};
    return is_positive_scale(job, term) ? (dexpeak_interval){1e-4, 1e4}
                                        : (dexpeak_interval){-1000, 1000};
}

static double scan_point(const dexpeak_job *job, size_t k)
{
    const struct solving *s = job->solving;
    if (s->is_for_psp)
        return k == 0 ? 0 : dexpeak_pow(2, (double)(k - 1) / STEPS_PER_OCTAVE);

    /* An open range that holds zero is even in the logarithm to either side of that. */
    size_t zero = s->range.lo < 0 ? s->scan_count / 2 : 0, steps = k < zero ? zero - k : k - zero;
    if (s->is_open && s->range.lo <= 0 && steps > 0)
        return (k < zero ? -1 : 1) * dexpeak_grid_value((dexpeak_interval){0.01, s->range.hi}, true,
                                                        steps - 1, s->scan_count - 1 - zero);
    return dexpeak_grid_value(s->range, is_positive_scale(job, s->term) && s->range.lo > 0, k,
                              s->scan_count);
}

static dexpeak_status open_term(dexpeak_job *job, int term, bool is_for_psp)
{
    struct solving *s = job->solving = dexpeak_job_allocate(job, 1, sizeof *s);
    const struct given *given = given_of(job, term);
    if (!s)
        return DEXPEAK_NO_MEMORY;

    bool is_open =
        is_for_psp || !is_range(given) || (term < job->free_begin && job->dropped & BIT(term));
    *s = (struct solving){term, is_for_psp, is_open ? open_range(job, term) : given->range,
                          .is_open = is_open};
    dexpeak_error error;
    if (term < job->free_begin &&
        dexpeak_ranges_set(&(dexpeak_ranges){0}, term, s->range.lo, s->range.hi, &error))
        return JOB_FAIL(job, "bad-value", dexpeak_place_of(job, term), "%s", error.message);

    s->scan_count = is_for_psp ? 2 + OCTAVES * STEPS_PER_OCTAVE : is_open ? OPEN_SCAN : RANGE_SCAN;
    double *scan = dexpeak_job_allocate(job, s->scan_count, sizeof *scan);
    if (!scan)
        return DEXPEAK_NO_MEMORY;
    for (size_t k = 0; k < s->scan_count; k++)
        scan[k] = scan_point(job, k);
    s->scan = scan;

    dexpeak_pass_through(job, term);
    job->dropped &= term < job->free_begin ? ~BIT(term) : UINT64_MAX;
    double held = is_for_psp ? 1 : scan[s->scan_count / 2 + 1];
    return dexpeak_set_given(job, term, TYPED, (dexpeak_interval){held, held});
}

static dexpeak_status open_for_psp(dexpeak_job *job)
{
    /* The rows that psp= writes have both. */
    if (job->state[WANTED_PSP].is_column && job->state[DEXPEAK_G_E].is_column) {
        dexpeak_pass_through(job, WANTED_PSP);
        if (!has_term(job, WANTED_PSP))
            NOTE(job, "unused", dexpeak_about(job, WANTED_PSP),
                 "%s has g_e, so its column psp only passes through", job->layout.input);
    }
    if (!has_term(job, WANTED_PSP))
        return DEXPEAK_OK;

    if (has_option(job, OPTION_EVENTS))
        return JOB_FAIL(job, "conflict", dexpeak_about(job, WANTED_PSP),
                        "psp= finds g_e, but %s gives each synapse its own g",
                        NAMED(job, OPTION_EVENTS));
    if (given_of(job, DEXPEAK_G_E)->from == TYPED || job->state[DEXPEAK_G_E].is_column)
        return JOB_FAIL(job, "usage", dexpeak_about(job, DEXPEAK_G_E),
                        "psp= finds g_e, so g_e cannot be given too");
    dexpeak_status status =
        dexpeak_forbid(job, OPTION_SOLVE, "does not go with psp=, which solves for g_e");
    if (!status && is_range(given_of(job, WANTED_PSP)))
        return dexpeak_require_single(job, WANTED_PSP);
    return status ? status : open_term(job, DEXPEAK_G_E, true);
}

dexpeak_status dexpeak_open_unknown(dexpeak_job *job)
{
    dexpeak_status status = job->task->has_membrane ? open_for_psp(job) : DEXPEAK_OK;
    if (status || !has_option(job, OPTION_SOLVE))
        return status;

    int term;
    status = dexpeak_find_typed(&term, job, job->options.text[OPTION_SOLVE]);
    if (status)
        return status;
    const struct given *given = given_of(job, term);
    const char *name = name_of(job, term);
    bool of_membrane =
        term < job->free_begin && BIT(term) & (MEMBRANE_PARAMETERS | STAND_IN_MEMBRANE);
    if (of_membrane && !job->task->has_membrane)
        return JOB_FAIL(job, "usage", dexpeak_about(job, term), "%s is not used here; %s uses it",
                        name, TASK(job, "psp"));
    if (term == DEXPEAK_T || term == DEXPEAK_PULSES ||
        (job->task->has_membrane && term == WANTED_PSP))
        return JOB_FAIL(job, "usage", dexpeak_about(job, term), "%s cannot be solved for; %s", name,
                        term == DEXPEAK_PULSES ? "it is a whole number, so list its values"
                                               : "it is no parameter of a set");
    if (given->list || given->array)
        return JOB_FAIL(job, "usage", dexpeak_about(job, term),
                        "%s is solved for, so it takes a range to look in, and no values", name);

    status = open_term(job, term, false);
    if (!status && job->solving->is_open)
        NOTE(job, "default", dexpeak_about(job, term),
             "%s has no range, so it is sought in %g..%g%s%s", name, job->solving->range.lo,
             job->solving->range.hi, *job->terms[term].unit ? " " : "", job->terms[term].unit);
    return status;
}

/* False if it was typed, and so is meant. */
static bool gives_way(dexpeak_job *job, int term)
{
    if (!has_term(job, term) || given_of(job, term)->from == TYPED)
        return false;
    if (!job->solving->is_for_psp)
        NOTE(job, "replaced", dexpeak_about(job, term),
             "%s is left out, since it would tie down %s", name_of(job, term),
             name_of(job, job->solving->term));
    dexpeak_clear_given(given_of(job, term));
    dexpeak_pass_through(job, term);
    return true;
}

/* Finds what follows the term. Returns a ratio that constrains any of that, or NO_PARAMETER. */
static int find_followers(dexpeak_job *job)
{
    struct solving *s = job->solving;
    struct stand_in rules[RATIO_COUNT];
    int count;
    uint64_t known = dexpeak_known_parameters(job), constraints = known;
    dexpeak_stand_ins(rules, &count, known, NULL);

    s->moved = BIT(s->term);
    s->rule_count = 0;
    for (int k = 0; k < count; k++) {
        constraints &= ~BIT(rules[k].ratio);
        if (s->moved & (BIT(rules[k].ratio) | BIT(rules[k].known))) {
            s->moved |= BIT(rules[k].missing);
            s->rules[s->rule_count++] = rules[k];
        }
    }

    for (int ratio = DEXPEAK_P; ratio <= DEXPEAK_BETA; ratio++) {
        const struct parameter *p = &dexpeak_parameters[ratio];
        if (constraints & BIT(ratio) &&
            s->moved & (BIT(ratio) | BIT(p->numerator) | BIT(p->denominator)))
            return ratio;
    }
    return NO_PARAMETER;
}

/* A ratio that is solved for moves one of its parts, and g_e takes g_i along by P. Any other ratio
 * only constrains, and goes. */
static bool frees_ratio(dexpeak_job *job, int ratio)
{
    int term = job->solving->term, top = (int)dexpeak_parameters[ratio].numerator;
    if ((term == ratio || term == DEXPEAK_G_E) && gives_way(job, top))
        return true;
    return gives_way(job, term == ratio ? (int)dexpeak_parameters[ratio].denominator : ratio);
}

dexpeak_status dexpeak_untie_unknown(dexpeak_job *job)
{
    struct solving *s = job->solving;
    if (!s || s->term >= job->free_begin)
        return DEXPEAK_OK;

    for (int ratio; (ratio = find_followers(job)) != NO_PARAMETER;)
        if (!frees_ratio(job, ratio))
            return JOB_FAIL(job, "usage", dexpeak_about(job, ratio),
                            "%s%s is solved for, but %s = %s ties it down; %s cannot be given too",
                            s->is_for_psp ? "psp= finds g_e: " : "", name_of(job, s->term),
                            name_of(job, ratio), dexpeak_parameters[ratio].meaning,
                            name_of(job, s->term == ratio || s->term == DEXPEAK_G_E
                                             ? (int)dexpeak_parameters[ratio].numerator
                                             : ratio));

    for (int p = DEXPEAK_DELTA_MIN; p <= DEXPEAK_DELAY_K && s->term == DEXPEAK_DELTA_I; p++)
        gives_way(job, p);
    if (has_term(job, DEXPEAK_DELTA_MIN) && s->moved & (DELAY_LAW | BIT(DEXPEAK_G_E))) {
        s->moved |= BIT(DEXPEAK_DELTA_I);
        gives_way(job, DEXPEAK_DELTA_I);
    }
    s->moved |= s->term == DEXPEAK_RATE ? BIT(DEXPEAK_INTERVAL) : 0;
    return DEXPEAK_OK;
}

/* Trials are rows of whole sets, with no proof, whatever the job's own rows are. */
static dexpeak_status make_trials(dexpeak_job *job, const char *column)
{
    static const enum option left_out[] = {OPTION_PER_PULSE, OPTION_STEP,   OPTION_TIMES,
                                           OPTION_CERTIFY,   OPTION_WITH,   OPTION_WHERE,
                                           OPTION_SOLVE,     OPTION_TARGET, OPTION_COUNT};
    dexpeak_job *trials = job->solving->trials = dexpeak_variant_of(job, left_out);
    if (!trials)
        return DEXPEAK_NO_MEMORY;

    trials->solving = NULL;
    trials->options.text[OPTION_RESULT] = column;
    trials->result_option = OPTION_TARGET;
    return dexpeak_settle_variant(
        trials, job, (job_step *const[]){dexpeak_choose_stages, dexpeak_lay_out, NULL});
}

dexpeak_status dexpeak_settle_target(dexpeak_job *job)
{
    struct solving *s = job->solving;
    if (!s || s->is_for_psp)
        return s ? make_trials(job, "psp_peak") : DEXPEAK_OK;

    const char *text = job->options.text[OPTION_TARGET], *equals = strchr(text, '=');
    if (!equals)
        return JOB_FAIL(job, "usage", NOWHERE, "%s is '%s', where COLUMN=VALUE was expected",
                        NAMED(job, OPTION_TARGET), text);
    const char *left = dexpeak_job_keep(job, "%.*s", (int)(equals - text), text);
    char name[ITEM_SIZE] = "";
    dexpeak_next_item(name, &left);
    const char *column = dexpeak_job_keep(job, "%s", name);
    dexpeak_status status = column ? make_trials(job, column) : DEXPEAK_NO_MEMORY;
    if (status)
        return status;

    const dexpeak_column *about = &s->trials->columns[s->trials->result];
    dexpeak_error error;
    if (dexpeak_term_read_number(&s->target,
                                 &(dexpeak_term){column, about->unit ? about->unit : "", NULL},
                                 equals + 1, &error))
        return JOB_FAIL(job, "bad-value", NOWHERE, "%s", error.message);
    if (!isfinite(s->target))
        return JOB_FAIL(job, "bad-value", NOWHERE, "the target of %s must be a finite number",
                        column);
    return DEXPEAK_OK;
}
