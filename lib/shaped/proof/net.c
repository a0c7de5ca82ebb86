/* Proves the extrema, the crossing and the areas of C at rising precision, and checks the claims.
 */
#include "shaped/proof/walk.h"

#include <float.h>

#define VALUE_TOLERANCE 1e-13
#define TIME_TOLERANCE 1e-10
#define AREA_TOLERANCE 1e-10

enum { FIRST_BITS = 128, DEFAULT_MAX_BITS = 2048, WANTED_BITS = 56 };

static const dexpeak_extremum no_claim = {NAN, 0, DEXPEAK_NONE};

/* The height is the peak or the trough of the side alone, whichever is proved the greater. */
static void scale_side(struct ball_course *course, int side)
{
    dexpeak_train alone = {
        {{side == 0, 1, 1, 0}, {side == 1, 1, 1, 0}}, 1, NAN, {1, 0, 0}, {1, 0, 0}};
    struct ball_walk walk;
    dexpeak_ball_walk_init(&walk, course, &alone, (dexpeak_interval){-INFINITY, INFINITY}, false);
    walk.ignores_crossing = true;
    for (int k = 0; k < 2; k++)
        dexpeak_contest_init(&walk.contests[k], no_claim, 0);
    dexpeak_ball_walk_span(&walk);

    struct record *up = &walk.contests[side].all, *down = &walk.contests[!side].all;
    bool is_inverted = dexpeak_ball_course_compare(course, up->value, down->value) < 0;
    if (is_inverted)
        arb_neg(up->value, down->value);
    course->sides[side].t_peak = interval_of(is_inverted ? down->t : up->t);
    course->is_undecided |= arb_contains_zero(up->value);

    struct ball_form *form = &course->sides[side].form;
    for (struct ball_piece *p = form->pieces; p < form->pieces + form->count; p++)
        _arb_vec_scalar_div(p->coefficient, p->coefficient, p->count, up->value, course->bits);
    for (int k = 0; k < 2; k++)
        dexpeak_contest_clear(&walk.contests[k]);
    dexpeak_ball_walk_clear(&walk);
}

void dexpeak_ball_course_scale(struct ball_course *course)
{
    const dexpeak_train *train = course->train;
    for (int side = 0; side < 2; side++)
        if (!course->is_undecided)
            scale_side(course, side);
    course->train = train;
}

struct request {
    const struct shaped_train *shaped;
    dexpeak_interval window;
    dexpeak_net claim;
    const double *areas;
    const struct shaped_pulse *pulses; /* in place of those two */
    size_t count;
    bool with_areas, checks_thetas;
};

static void fail(dexpeak_certificate *out, dexpeak_verdict verdict)
{
    out->verdict = out->verdict ? out->verdict : verdict;
}

/* A time may be off by its tolerance and a few ulp. Where ties widen it, the nearest counts. */
static void check_time(dexpeak_certificate *out, dexpeak_interval t, double claim, double longest)
{
    double error = isnan(t.lo) && isnan(claim) ? 0 : isnan(t.lo) ? INFINITY : nearest_to(t, claim);
    out->time_error = fmax(out->time_error, error / longest);
    if (error > TIME_TOLERANCE * longest + (isnan(claim) ? 0 : 5 * DBL_EPSILON * fabs(claim)))
        fail(out, DEXPEAK_WRONG_TIME);
}

/* A side's own peak keeps its kind at an onset or an edge that is only rounding away from it. */
static bool is_its_kind(const struct contest *contest, const struct ball_course *course, int side)
{
    unsigned kinds = contest->all.exists ? contest->all.kinds : 1U << DEXPEAK_NONE;
    dexpeak_interval own = course->sides[side].t_peak;
    double since = contest->claim.t - synapse_of(course->train, side)->delta;
    if (kinds & (1U << DEXPEAK_ONSET | 1U << DEXPEAK_EDGE) && own.lo > 0 &&
        nearest_to(own, since) <= 16 * DBL_EPSILON * fmax(own.hi, fabs(contest->claim.t)))
        kinds |= 1U << DEXPEAK_UNOPPOSED;
    return kinds & 1U << contest->claim.kind;
}

/* False if the enclosure is too wide, or may or may not reach the normal doubles. */
static bool close_extremum(dexpeak_certificate *out, struct ball_walk *walk, int side,
                           double longest)
{
    struct contest *contest = &walk->contests[side];
    const struct record *record = &contest->all;
    dexpeak_contest_close(contest, VALUE_TOLERANCE * walk->size, walk->c.bits);

    dexpeak_interval value = interval_of(record->value), t = {NAN, NAN};
    if (record->exists)
        t = interval_of(record->t);
    *(side ? &out->trough : &out->peak) =
        side ? (dexpeak_interval){0 - value.hi, 0 - value.lo} : value;
    *(side ? &out->t_trough : &out->t_peak) = t;

    double error = farthest_from(value, contest->claim.value) / fmax(walk->size, DBL_MIN);
    out->value_error = fmax(out->value_error, error);
    if (!(error <= VALUE_TOLERANCE))
        fail(out, DEXPEAK_WRONG_VALUE);
    check_time(out, t, contest->claim.t, longest);
    if (!is_its_kind(contest, walk->course, side))
        fail(out, DEXPEAK_WRONG_KIND);
    return !record->exists ||
           (value.lo >= DBL_MIN && arb_rel_accuracy_bits(record->value) >= WANTED_BITS);
}

/* Of peaks that tie, all or none must have a crossing. */
static bool close_net(dexpeak_certificate *out, struct ball_walk *walk, double t_cross,
                      double longest)
{
    *out = (dexpeak_certificate){.t_cross = {NAN, NAN}};
    bool is_tight = close_extremum(out, walk, 0, longest);
    is_tight &= close_extremum(out, walk, 1, longest);

    const struct record *peak = &walk->contests[0].all;
    if (peak->crosses)
        out->t_cross = interval_of(peak->t_cross);
    check_time(out, out->t_cross, t_cross, longest);
    return is_tight && !(peak->crosses && peak->is_waiting);
}

static bool close_areas(struct area_certificate *out, struct ball_walk *walk, const double *claim,
                        double longest)
{
    arb_t net;
    arb_init(net);
    arb_add(net, walk->areas[0], walk->areas[1], walk->c.bits);
    out->of[0] = interval_of(net);
    out->of[1] = interval_of(walk->areas[0]);
    out->of[2] = interval_of(walk->areas[1]);
    arb_clear(net);
    out->of[1].lo = fmax(out->of[1].lo, 0);
    out->of[2].hi = fmin(out->of[2].hi, 0);

    /* C may be below the normal doubles throughout. */
    double allowed =
        AREA_TOLERANCE * (out->of[1].lo - out->of[2].hi) + 1e6 * DBL_MIN * fmax(longest, 1);
    bool is_tight = true;
    out->verdict = DEXPEAK_PROVED;
    for (int k = 0; k < 3; k++) {
        is_tight &= out->of[k].hi - out->of[k].lo <= 1e-3 * allowed;
        if (!(farthest_from(out->of[k], claim[k]) <= allowed))
            out->verdict = DEXPEAK_WRONG_VALUE;
    }
    return is_tight;
}

static dexpeak_net claim_for(const struct request *request, size_t index)
{
    if (!request->pulses)
        return request->claim;
    const dexpeak_pulse *p = &request->pulses[index].net;
    return (dexpeak_net){.peak = {p->t_peak, p->peak, p->peak_kind},
                         .trough = {p->t_trough, p->trough, p->trough_kind},
                         .t_cross = p->t_cross};
}

static void check_theta(dexpeak_certificate *out, const struct ball_course *course, int side,
                        double claim, double longest)
{
    double delta = synapse_of(course->train, side)->delta;
    dexpeak_interval t = course->sides[side].t_peak;
    check_time(out, (dexpeak_interval){delta + t.lo, delta + t.hi}, claim, longest);
}

/* Returns whether the span has a row. One that is not settled is left as it was. */
static bool prove_span(struct shaped_certificate *out, struct ball_walk *walk,
                       const struct request *request, size_t index)
{
    double longest = dexpeak_shaped_longest(request->shaped);
    dexpeak_net claim = claim_for(request, index);
    dexpeak_contest_init(&walk->contests[0], claim.peak, TIME_TOLERANCE * longest);
    dexpeak_contest_init(&walk->contests[1], claim.trough, TIME_TOLERANCE * longest);

    bool has_row = dexpeak_ball_walk_span(walk) || !request->pulses;
    struct shaped_certificate found = *out;
    const double *areas = request->pulses ? request->pulses[index].areas : request->areas;
    if (has_row && !walk->course->is_undecided &&
        close_net(&found.row.net, walk, claim.t_cross, longest) &&
        (!request->with_areas || close_areas(&found.areas, walk, areas, longest))) {
        const struct record *peak = &walk->contests[0].all;
        if (request->pulses && peak->exists)
            found.row.t_open = interval_of(peak->t_open);
        for (int side = 0; side < 2 && request->checks_thetas; side++)
            check_theta(&found.row.net, walk->course, side, side ? claim.theta_i : claim.theta_e,
                        longest);
        *out = found;
    }

    dexpeak_contest_clear(&walk->contests[0]);
    dexpeak_contest_clear(&walk->contests[1]);
    return has_row;
}

/* Returns whether every row is settled. */
static bool attempt(struct shaped_certificate *out, const struct request *request, slong bits)
{
    struct ball_course course;
    struct ball_walk walk;
    dexpeak_ball_course_init(&course, request->shaped, bits);
    dexpeak_ball_course_scale(&course);
    dexpeak_ball_walk_init(&walk, &course, &request->shaped->train, request->window,
                           request->pulses != NULL);
    walk.with_areas = request->with_areas;
    for (size_t done = 0; done < request->count && !walk.finished && !course.is_undecided;)
        done += prove_span(&out[done], &walk, request, done);
    dexpeak_ball_walk_clear(&walk);
    dexpeak_ball_course_clear(&course);

    for (size_t k = 0; k < request->count; k++)
        if (out[k].row.net.verdict == DEXPEAK_OUT_OF_BITS)
            return false;
    return true;
}

static void prove(struct shaped_certificate *out, const struct request *request, unsigned max_bits)
{
    const dexpeak_interval unknown = {NAN, NAN};
    for (size_t k = 0; k < request->count; k++)
        out[k] = (struct shaped_certificate){
            {{unknown, unknown, unknown, unknown, unknown, NAN, NAN, DEXPEAK_OUT_OF_BITS},
             unknown,
             unknown,
             unknown,
             unknown,
             unknown},
            {{unknown, unknown, unknown}, DEXPEAK_OUT_OF_BITS}};

    dexpeak_ball_enter();
    slong most = max_bits == 0 ? DEFAULT_MAX_BITS : FLINT_MAX(max_bits, 16);
    for (slong bits = FLINT_MIN(FIRST_BITS, most); !attempt(out, request, bits) && bits < most;)
        bits = FLINT_MIN(4 * bits, most);
}

void dexpeak_shaped_certify(struct shaped_certificate *out, const struct shaped_train *shaped,
                            dexpeak_interval window, const dexpeak_net *claim, const double *areas,
                            unsigned max_bits)
{
    prove(out, &(struct request){shaped, window, *claim, areas, NULL, 1, areas != NULL, true},
          max_bits);
}

/* The first pulse's peak from rest, or NaN if it has none in the window. */
static struct checked prove_first_peak(dexpeak_verdict *verdict, const struct request *request,
                                       unsigned max_bits)
{
    struct shaped_train rested = *request->shaped;
    struct request own = {&rested, request->window, .count = 1};
    if (isinf(rested.train.pulses)) {
        rested.train.pulses = 2;
        own.window = (dexpeak_interval){-INFINITY, INFINITY};
    }

    struct shaped_pulses *reader;
    struct shaped_pulse first = {0};
    struct shaped_certificate proof;
    size_t count = 0;
    *verdict = DEXPEAK_OUT_OF_BITS;
    if (!dexpeak_shaped_pulses_new(&reader, &rested, NULL, own.window, false, NULL))
        dexpeak_shaped_pulses_read(&count, &first, reader, 1, NULL);
    dexpeak_shaped_pulses_free(reader);
    if (count == 1) {
        own.pulses = &first;
        prove(&proof, &own, max_bits);
        *verdict = proof.row.net.verdict;
    }
    if (count == 0 || first.net.pulse != 1 || first.net.peak == 0)
        return (struct checked){{NAN, NAN}, NAN};
    return (struct checked){proof.row.net.peak, first.net.peak};
}

/* Encloses each pulse's own E and I. */
static void prove_amplitudes(struct shaped_certificate *out, const struct request *request)
{
    const dexpeak_train *train = &request->shaped->train;
    arb_t g;
    arb_init(g);
    for (int side = 0; side < 2; side++) {
        struct exact_release release;
        dexpeak_exact_release_init(&release, (struct schedule){train, NULL, request->shaped->f},
                                   side, FIRST_BITS);
        for (size_t k = 0, pulse = 1; k < request->count; k++) {
            const dexpeak_pulse *claim = &request->pulses[k].net;
            for (; isfinite(claim->pulse) && (double)pulse < claim->pulse; pulse++)
                dexpeak_exact_release_next(&release, FIRST_BITS);
            dexpeak_exact_release_amplitude(g, &release, FIRST_BITS);

            dexpeak_interval own = interval_of(g);
            *(side ? &out[k].row.amplitude_i : &out[k].row.amplitude_e) = own;
            if (!(farthest_from(own, side ? claim->amplitude_i : claim->amplitude_e) <=
                  VALUE_TOLERANCE * fmax(own.hi, synapse_of(train, side)->g)))
                fail(&out[k].row.net, DEXPEAK_WRONG_VALUE);
        }
        dexpeak_exact_release_clear(&release);
    }
    arb_clear(g);
}

void dexpeak_shaped_certify_pulses(struct shaped_certificate *out,
                                   const struct shaped_train *shaped, dexpeak_interval window,
                                   const struct shaped_pulse *claims, size_t n, bool with_areas,
                                   unsigned max_bits)
{
    if (n == 0 || !claims)
        return;
    struct request request = {shaped, window, .pulses = claims, .count = n,
                              .with_areas = with_areas};
    dexpeak_verdict of_first;
    struct checked first = prove_first_peak(&of_first, &request, max_bits);
    prove(out, &request, max_bits);
    prove_amplitudes(out, &request);

    for (size_t k = 0; k < n; k++) {
        struct pulse_certificate *row = &out[k].row;
        const dexpeak_pulse *claim = &claims[k].net;
        if (row->net.verdict == DEXPEAK_OUT_OF_BITS)
            continue;
        fail(&row->net, of_first);
        check_time(&row->net, row->t_open, claim->t_open, dexpeak_shaped_longest(shaped));
        row->window =
            dexpeak_check_derived(&row->net.verdict, DEXPEAK_WRONG_TIME, DIFFERENCE,
                                  (struct checked){row->net.t_cross, claim->t_cross},
                                  (struct checked){row->t_open, claim->t_open}, claim->window)
                .proved;
        row->peak_ratio = dexpeak_check_derived(&row->net.verdict, DEXPEAK_WRONG_VALUE, QUOTIENT,
                                                (struct checked){row->net.peak, claim->peak}, first,
                                                claim->peak_ratio)
                              .proved;
    }
}
