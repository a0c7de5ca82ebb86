/* Sorts a cell's sweeps by their holding potential, each with the rig that recorded it. */
#include "fit/fitter.h"
#include "fit/options.h"
#include "study/study.h"

#include <stdlib.h>

enum { MAX_SAMPLES = 200000, LEAST_SAMPLES = 20, RESTING_SAMPLES = 10 };

#define BEFORE_PULSE 5.0     /* ms of baseline */
#define LONGEST_PULSE 100.0  /* ms that are fitted */
#define LEAST_DRIVE 1.0      /* mV */
#define GREATEST_CURRENT 1e9 /* pA */

/* A membrane of 20 kOhm cm2 and 1 uF/cm2, in ms. For any neuron that is nearer than no leak. */
#define USUAL_TAU_M 20.0

/* The pulse is measured in the mean of the chosen sweeps. */
static bool measure_rig(struct rig *rig, const struct window *window, double to_pA,
                        struct refusal *why)
{
    const double *span = setting_of(window->study, window->record, SET_TEST_PULSE)->x;
    double v_step = number_of(window->study, window->record, SET_V_STEP, 0);
    double start = window->source.start, dt = window->source.dt;
    if (v_step == 0)
        return REFUSE(why, 0, "%s needs the size of its step, as in v_step=-5",
                      WORDED(window->study, "test_pulse", NULL));

    size_t first, n;
    dexpeak_interval fitted = {span[0] - BEFORE_PULSE, fmin(span[1] - dt, span[0] + LONGEST_PULSE)};
    dexpeak_fit_window(&first, &n, fitted, start, dt, window->lengths[window->chosen[0]]);
    double *mean = calloc(2 * n + 1, sizeof *mean);
    bool done = mean || REFUSE_NO_MEMORY(why);
    for (size_t k = 0; k < window->count && done; k++) {
        done = dexpeak_window_read(mean + n, window, k, first, n, why);
        for (size_t i = 0; i < n; i++)
            mean[i] += to_pA * mean[n + i] / (double)window->count;
    }

    struct test_pulse pulse = {mean, n, dt, span[0] - start - (double)first * dt, v_step};
    done = done && succeeds(dexpeak_rig_measure(rig, &pulse, &why->error), why);
    free(mean);
    return done;
}

/* A value that is given overrides the test pulse's. */
static bool settle_rig(struct rig *rig, struct part *part, const struct window *window,
                       double to_pA, struct refusal *why)
{
    const dexpeak_study *study = window->study;
    const struct record *record = window->record;
    bool is_measured = setting_of(study, record, SET_TEST_PULSE)->text;
    bool is_leak_known = true;
    *rig = (struct rig){.filter = number_of(study, record, SET_FILTER, 0)};
    if (is_measured && !measure_rig(rig, window, to_pA, why))
        return false;
    if (!is_measured && study->typed[SET_V_STEP].text && !study->is_on[HAS_CELLS])
        return REFUSE(why, 0, "v_step needs the times of %s", WORDED(study, "test_pulse", NULL));

    rig->r_s = number_of(study, record, SET_R_S, rig->r_s);
    rig->c_m = number_of(study, record, SET_C_M, rig->c_m);
    rig->g_leak = number_of(study, record, SET_G_LEAK, rig->g_leak);
    if (rig->r_s > 0 && rig->c_m == 0)
        return REFUSE(why, 0, "r_s needs c_m, the capacitance behind it, or %s",
                      WORDED(study, "test_pulse", NULL));
    if (rig->r_s > 0 && !is_measured && !setting_of(study, record, SET_G_LEAK)->text) {
        dexpeak_part_note(part,
                          "the leak is taken to be c_m over %g ms; give g_leak if it is known",
                          USUAL_TAU_M);
        rig->g_leak = rig->c_m / USUAL_TAU_M;
        is_leak_known = false;
    }
    if (rig->r_s == 0 && (rig->c_m > 0 || rig->g_leak > 0))
        dexpeak_part_note(part, "without r_s the clamp is perfect, so c_m and g_leak play no part");

    /* The row has the mean over the cell's files. */
    const double values[] = {rig->r_s, rig->c_m, is_leak_known ? rig->g_leak : 0};
    double share = 1 / (double)(1 + record - part->records.items), *kept = part->detail + ITS_R_S;
    for (size_t k = 0; k < 3; k++)
        if (values[k] > 0)
            kept[k] = isnan(kept[k]) ? values[k] : kept[k] + share * (values[k] - kept[k]);
    return true;
}

static bool is_alike(const struct holding *a, const struct holding *b)
{
    return a->v_hold == b->v_hold && a->dt == b->dt && a->problem.n == b->problem.n &&
           fabs(a->start - b->start) < 1e-6 * a->dt && a->rig.r_s == b->rig.r_s &&
           a->rig.c_m == b->rig.c_m && a->rig.g_leak == b->rig.g_leak &&
           a->rig.filter == b->rig.filter;
}

static struct holding *holding_like(struct clamp *clamp, const struct holding *pattern)
{
    for (size_t k = 0; k < clamp->holdings.count; k++)
        if (is_alike(&clamp->holdings.items[k], pattern))
            return &clamp->holdings.items[k];
    if (!ARRAY_PUSH(clamp->holdings, *pattern))
        return NULL;

    struct holding *holding = &clamp->holdings.items[clamp->holdings.count - 1];
    bool done = dexpeak_problem_init(&holding->problem, pattern->problem.n, 1);
    holding->problem.dt = pattern->dt;
    holding->problem.background = pattern->problem.background;
    return done ? holding : NULL;
}

/* A sample is used only if every sweep of the holding has it. */
static bool add_sweep(struct clamp *clamp, const struct holding *pattern, const double *samples,
                      double to_pA)
{
    size_t padded = pattern->problem.padded;
    struct holding *holding = holding_like(clamp, pattern);
    double *sweeps =
        holding ? realloc(holding->sweeps, (holding->count + 1) * padded * sizeof *sweeps) : NULL;
    if (!sweeps)
        return false;

    holding->sweeps = sweeps;
    sweeps += holding->count++ * padded;
    for (size_t i = 0; i < padded; i++) {
        bool is_used = pattern->problem.weight[i] > 0 && !isnan(samples[i]);
        holding->problem.weight[i] *= is_used;
        sweeps[i] = is_used ? to_pA * samples[i] : 0;
    }
    return true;
}

static bool add_sweeps(struct part *part, const struct window *window, struct holding *pattern,
                       double to_pA, struct refusal *why)
{
    double *samples = pattern->problem.y;
    for (size_t k = 0; k < window->count; k++) {
        if (!dexpeak_window_read(samples, window, k, window->first, window->n, why))
            return false;

        size_t missing = 0;
        for (size_t i = 0; i < window->n; i++) {
            missing += isnan(samples[i]) != 0;
            if (pattern->problem.weight[i] > 0 && fabs(to_pA * samples[i]) > GREATEST_CURRENT)
                return REFUSE(why, 0, "sweep %zu has a sample of %g pA", window->chosen[k],
                              to_pA * samples[i]);
        }

        pattern->v_hold = window->v_hold[k];
        if (2 * missing > window->n)
            dexpeak_part_note(part, "sweep %zu lacks most of the window, so it is left out",
                              window->chosen[k]);
        else if (!add_sweep(&part->clamp, pattern, samples, to_pA))
            return REFUSE_NO_MEMORY(why);
    }
    return true;
}

static bool take_reversals(struct part *part, const struct window *window, struct refusal *why)
{
    const dexpeak_study *study = window->study;
    bool is_pair = study->subject == PAIR;
    if (!is_pair && (study->typed[SET_E_EXC].text || study->typed[SET_E_INH].text))
        return REFUSE(why, 0, "e_exc and e_inh are for %s; one synapse has e_rev",
                      WORDED(study, "pair", NULL));
    if (is_pair && study->typed[SET_E_REV].text)
        return REFUSE(why, 0, "e_rev is for one synapse; a pair has e_exc and e_inh");

    bool is_complete = !isnan(window->v_hold[0]);
    part->clamp.sides = 1 + (size_t)is_pair;
    for (size_t side = 0; side < part->clamp.sides; side++) {
        size_t place = side + is_pair;
        double *kept = &part->detail[ITS_E_REV + place];
        if (!dexpeak_part_agree(kept, number_of(study, window->record, SET_E_REV + place, NAN),
                                dexpeak_setting_terms[SET_E_REV + place].name, why))
            return false;
        part->clamp.e_rev[side] = *kept;
        is_complete &= !isnan(*kept);
    }
    return is_complete || REFUSE(why, 0, "%s",
                                 is_pair ? "a pair needs v_hold, e_exc and e_inh"
                                         : "this fit needs v_hold and e_rev");
}

/* Times count from the first stimulus, and the next one ends the window. */
static void take_stimuli(struct holding *pattern, struct part *part,
                         const dexpeak_fit_options *options)
{
    pattern->start = options->start - (options->stimulus_count ? options->stimuli[0] : 0);
    if (options->stimulus_count < 2)
        return;

    size_t first, count;
    dexpeak_fit_window(&first, &count, (dexpeak_interval){options->stimuli[1], INFINITY},
                       options->start, options->dt, pattern->problem.n);
    memset(pattern->problem.weight + first, 0, count * sizeof(double));
    dexpeak_part_note(part, "only the answer to the first stimulus is fitted");
}

bool dexpeak_add_holdings(struct part *part, const struct window *window, struct refusal *why)
{
    const dexpeak_study *study = window->study;
    const dexpeak_fit_options *options = dexpeak_fitter_options(window->fitter);
    double to_pA = dexpeak_fit_unit_factor(options, "pA");
    if (isnan(to_pA))
        return REFUSE(why, 0, "the samples are in %.20s, but this fit needs a current",
                      options->unit);
    if (!*options->unit)
        dexpeak_part_note(part, "the samples have no unit, so they are taken for pA");
    if (window->n > MAX_SAMPLES)
        return REFUSE_LIMIT(why, 0,
                            "the window has %zu samples, above the limit of %d; give t=LO..HI",
                            window->n, MAX_SAMPLES);
    for (size_t k = SET_DECAYS; k <= SET_NEIGHBOURS; k++)
        if (k != SET_ARTEFACTS && setting_of(study, window->record, k)->text)
            return REFUSE(why, 0, "%s does not apply to a pair, or to a fit through the rig",
                          WORDED(study, dexpeak_setting_terms[k].name, NULL));

    bool is_evoked = options->stimulus_count > 0;
    if (part->clamp.holdings.count > 0 && is_evoked != part->is_evoked)
        return REFUSE(why, 0, "only some of this cell's files have stimuli to count time from");
    part->is_evoked = is_evoked;

    struct holding pattern = {.dt = options->dt};
    if (!take_reversals(part, window, why) || !settle_rig(&pattern.rig, part, window, to_pA, why))
        return false;
    bool done = dexpeak_fitter_pose(&pattern.problem, window->fitter) || REFUSE_NO_MEMORY(why);
    if (done)
        take_stimuli(&pattern, part, options);
    done = done && add_sweeps(part, window, &pattern, to_pA, why);
    dexpeak_problem_free(&pattern.problem);
    return done;
}

/* The holding current drops a voltage across the series resistance. */
static void settle_rest(struct holding *holding)
{
    double sum = 0, count = 0;
    for (size_t i = 0; i < holding->problem.n && count < RESTING_SAMPLES; i++) {
        sum += holding->problem.y[i];
        count += holding->problem.weight[i];
    }
    holding->v_rest = holding->v_hold - 1e-3 * holding->rig.r_s * (holding->level + sum / count);
}

static bool check_drives(const struct clamp *clamp, struct refusal *why)
{
    if (clamp->sides == 2 && fabs(clamp->e_rev[0] - clamp->e_rev[1]) < LEAST_DRIVE)
        return REFUSE(why, 0, "e_exc and e_inh are alike, so nothing tells E from I");

    for (size_t side = 0; side < clamp->sides; side++) {
        double drive = 0;
        for (size_t k = 0; k < clamp->holdings.count; k++)
            drive = fmax(drive, fabs(clamp->holdings.items[k].v_hold - clamp->e_rev[side]));
        if (drive < LEAST_DRIVE)
            return REFUSE(why, 0, "every sweep is held at %s, so that conductance makes no current",
                          dexpeak_setting_terms[SET_E_REV + clamp->sides - 1 + side].name);
    }
    return true;
}

bool dexpeak_fit_holdings(struct part *part, const dexpeak_study *study, struct refusal *why)
{
    struct clamp *clamp = &part->clamp;
    clamp->seed = study->seed;
    clamp->intervals = !study->is_on[SKIPS_INTERVALS];
    part->detail[ITS_SWEEPS] = 0;
    for (size_t k = 0; k < clamp->holdings.count; k++) {
        struct holding *holding = &clamp->holdings.items[k];
        dexpeak_holding_average(holding, NULL);
        if (holding->problem.used < LEAST_SAMPLES)
            return REFUSE(why, 0, "the sweeps at %.6g mV have %zu samples to fit, but need %d",
                          holding->v_hold, holding->problem.used, LEAST_SAMPLES);
        settle_rest(holding);
        part->detail[ITS_SWEEPS] += (double)holding->count;
    }

    if (clamp->holdings.count == 0)
        return REFUSE(why, 0, "no sweep has enough of the window");
    if (!check_drives(clamp, why))
        return false;
    if (!dexpeak_clamp_fit(&part->findings, clamp))
        return REFUSE_NO_MEMORY(why);

    if (clamp->intervals && !part->findings.is_resampled && part->detail[ITS_SWEEPS] > 1)
        dexpeak_part_note(part, "the intervals allow for noise alone; with 3 sweeps or more at "
                                "each potential, they also allow for how the sweeps differ");
    for (size_t k = 0; k < clamp->holdings.count; k++) {
        free(clamp->holdings.items[k].sweeps);
        clamp->holdings.items[k].sweeps = NULL;
    }
    return true;
}
