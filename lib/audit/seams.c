/* Checks the places where a curve's pieces meet, for 0/0, poles, jumps and guards that are wrong.
 */
#include "audit/analysis.h"

/* A branch that is taken over no more than this many mV is a guard; if it hides a 0/0, a wider one
 * is too. */
#define GUARD_WIDTH 0.5
#define WIDE_GUARD_WIDTH 5.0
/* A guard may be off by this share, as one that nudges the voltage always is by a little. */
#define GUARD_TOLERANCE 0.01

struct inspection {
    struct seams *out;
    struct auditor *auditor;
    const struct subject *subject;
    expr x;
    struct pieces *pieces;
    double spread, tight_spread; /* NaN until they are needed */
    bool is_undecided, has_measured;
};

static double spread_of(struct inspection *s)
{
    if (isnan(s->spread))
        s->spread = dexpeak_pieces_spread(s->pieces, s->auditor);
    return s->spread;
}

static bool is_in_range(const struct inspection *s, double v)
{
    return v >= s->auditor->range.lo && v <= s->auditor->range.hi;
}

/* The place where piece k starts, or the last one ends. */
static const fmpq *cut_at(const struct inspection *s, int k)
{
    return k < s->pieces->count ? &s->pieces->list[k].lo : &s->pieces->list[k - 1].hi;
}

/* NaN if there is no such piece. */
static double limit_in(struct inspection *s, int k, const fmpq *at, int side)
{
    if (k < 0 || k >= s->pieces->count)
        return NAN;

    expr x = s->pieces->list[k].typed;
    double limit = dexpeak_limit(s->auditor, x, at, side);
    if (!isfinite(limit) || !dexpeak_misses_zero(s->auditor, x, at))
        return limit;

    double measured = dexpeak_measure_limit(s->auditor, x, at, side);
    if (isnan(measured) || measured == limit)
        return limit;
    s->has_measured = true;
    return measured;
}

static void mark_fault(struct inspection *s, int first, int last)
{
    if (s->out->fault_count < MAX_PIECES)
        s->out->faults[s->out->fault_count++] = (dexpeak_interval){
            dexpeak_nearest_double(cut_at(s, first)), dexpeak_nearest_double(cut_at(s, last))};
}

/* Each run of pieces without a value is reported once. */
static void check_stretches(struct inspection *s)
{
    bool is_reported = false;
    for (int k = 0; k < s->pieces->count; k++) {
        dexpeak_interval over = dexpeak_piece_within(&s->pieces->list[k], s->auditor->range);
        bool is_faulty = s->pieces->list[k].is_faulty && over.lo < over.hi;
        if (is_faulty && !is_reported) {
            fmpq_t middle;
            fmpq_init(middle);
            dexpeak_finding f = {.kind = DEXPEAK_SINGULARITY, .found = NAN, .expected = NAN};
            f.v = over.lo / 2 + over.hi / 2;
            dexpeak_rational_from_double(middle, f.v);
            dexpeak_report_undefined(s->auditor, s->subject, f, middle, true);
            fmpq_clear(middle);
        }

        is_reported = is_faulty;
        s->out->has_pole |= is_faulty;
    }
}

/* Whether piece k has a part within the range. */
static bool is_audited(const struct inspection *s, int k)
{
    if (k < 0 || k >= s->pieces->count)
        return false;
    return dexpeak_nearest_double(cut_at(s, k)) < s->auditor->range.hi &&
           dexpeak_nearest_double(cut_at(s, k + 1)) > s->auditor->range.lo;
}

static bool borders_stretch(const struct inspection *s, int k)
{
    return (is_audited(s, k - 1) && s->pieces->list[k - 1].is_faulty) ||
           (is_audited(s, k) && s->pieces->list[k].is_faulty);
}

/* A lower bound on the range is enough to clear a step, and a tight one is sought to report it. */
static bool is_jump(struct inspection *s, double left, double right)
{
    double step = fabs(left - right), tolerance = s->auditor->audit->tolerance;
    if (!(step > 0) || step <= tolerance * spread_of(s))
        return false;
    if (isnan(s->tight_spread))
        s->tight_spread =
            s->out->has_pole ? s->spread : dexpeak_pieces_tight_spread(s->pieces, s->auditor);
    return step > tolerance * s->tight_spread;
}

static bool is_off(struct inspection *s, double value, double limit)
{
    double miss = fabs(value - limit);
    return miss > GUARD_TOLERANCE * fabs(limit) && (limit != 0 || miss > 1e-4 * spread_of(s));
}

/* Limits are taken at the cut, so they say nothing of a zero that is only close to it. */
static void check_exactness(struct inspection *s, int k)
{
    for (int side = k - 1; side <= k && s->subject; side++)
        if (is_audited(s, side))
            s->is_undecided |=
                dexpeak_misses_zero(s->auditor, s->pieces->list[side].repaired, cut_at(s, k));
}

/* What the curve does at a cut. At an end of the range, both limits are the one from within. */
struct neighbourhood {
    double v, left, value, right;
    bool is_seam; /* with a limit on each side, which check_clusters compares */
};

static void check_defined_cut(struct inspection *s, int k, struct neighbourhood n)
{
    s->is_undecided |= isnan(n.left) || isnan(n.right);
    if (n.is_seam || !is_off(s, n.value, n.left) || !is_off(s, n.value, n.right)) {
        check_exactness(s, k);
        return;
    }

    dexpeak_finding f = {
        .kind = DEXPEAK_WRONG_LIMIT, .v = n.v, .found = n.value, .expected = n.left};
    mark_fault(s, k, k);
    dexpeak_report_undefined(s->auditor, s->subject, f, cut_at(s, k), false);
}

static void check_undefined_cut(struct inspection *s, int k, struct neighbourhood n)
{
    dexpeak_finding f = {
        .kind = DEXPEAK_SINGULARITY, .v = n.v, .expected = isnan(n.left) ? n.right : n.left};
    dexpeak_sample(&f.found, s->auditor, s->x, &f.v, 1);

    /* Doubles get 1/(1 + 1/0) right, by way of infinity. */
    bool is_right = fabs(f.found - n.left) <= 1e-9 * fabs(n.left) ||
                    fabs(f.found - n.right) <= 1e-9 * fabs(n.right);
    if (isfinite(f.found) && (isnan(n.left) || isnan(n.right)))
        s->is_undecided = true;
    else if (!is_right)
        dexpeak_report_undefined(s->auditor, s->subject, f, cut_at(s, k), false);
    else
        check_exactness(s, k);

    /* It takes no branch to make a jump: 1/(1 + exp(1/v)) has one. */
    if (!n.is_seam && is_jump(s, n.left, n.right)) {
        f = (dexpeak_finding){.kind = DEXPEAK_JUMP, .v = n.v, .found = n.left, .expected = n.right};
        mark_fault(s, k, k);
        dexpeak_report_undefined(s->auditor, s->subject, f, cut_at(s, k), false);
    }
}

static void check_cut(struct inspection *s, int k)
{
    const fmpq *at = cut_at(s, k);
    struct neighbourhood n = {.v = dexpeak_nearest_double(at)};
    bool has_left = is_audited(s, k - 1), has_right = is_audited(s, k);
    if (!is_in_range(s, n.v) || borders_stretch(s, k) || (!has_left && !has_right))
        return;

    n.left = has_left ? limit_in(s, k - 1, at, -1) : limit_in(s, k, at, 1);
    n.right = has_left && has_right ? limit_in(s, k, at, 1) : n.left;
    n.value = dexpeak_value_at(s->auditor, s->x, at);
    n.is_seam = k > 0 && k < s->pieces->count && s->pieces->list[k].starts_at_seam &&
                (has_left || isfinite(limit_in(s, k - 1, at, -1))) &&
                (has_right || isfinite(limit_in(s, k, at, 1)));

    /* A value that is merely too large for a double, there and on both sides, is not a pole. */
    if ((isinf(n.left) || isinf(n.right)) && !(isinf(n.value) && n.left == n.right)) {
        dexpeak_finding f = {.kind = DEXPEAK_POLE, .v = n.v, .expected = NAN};
        f.found = isinf(n.right) ? n.right : n.left;
        s->out->has_pole = true;
        dexpeak_report_undefined(s->auditor, s->subject, f, at, false);
    } else if (isnan(n.value)) {
        check_undefined_cut(s, k, n);
    } else {
        check_defined_cut(s, k, n);
    }
}

static bool has_gap(struct inspection *s, int k, const fmpq *at)
{
    expr x = s->pieces->list[k].typed;
    return isnan(dexpeak_value_at(s->auditor, x, at)) || dexpeak_misses_zero(s->auditor, x, at);
}

static bool is_continuous(struct inspection *s, int k)
{
    double left = limit_in(s, k - 1, cut_at(s, k), -1), right = limit_in(s, k, cut_at(s, k), 1);
    return fabs(left - right) <= 1e-6 * fmax(fabs(left), spread_of(s));
}

/* A clamp takes over where it meets the curve, and has no missing value to stand in for. */
static bool is_clamp(struct inspection *s, int first, int last, const fmpq *centre)
{
    return first < last && !has_gap(s, first - 1, centre) && !has_gap(s, last, centre) &&
           (is_continuous(s, first) || is_continuous(s, last));
}

/* Seams first to last are close together, and the curve outside them is followed to their centre.
 * Returns false if it jumps there, so that they are no guard. */
static bool check_guard(struct inspection *s, int first, int last, const fmpq *centre)
{
    double left = limit_in(s, first - 1, centre, -1), right = limit_in(s, last, centre, 1);
    dexpeak_finding f = {.v = dexpeak_nearest_double(centre), .found = left, .expected = right};
    bool is_single = first == last;
    if (!is_in_range(s, f.v))
        return is_single;
    if (isnan(left) || isnan(right)) {
        /* One formula on both sides has a gap here, and the guard cannot be compared with it. */
        s->is_undecided |=
            !is_single && s->pieces->list[first - 1].typed == s->pieces->list[last].typed;
        return is_single;
    }

    if (isinf(left) || isinf(right)) {
        bool hides_pole =
            !is_single && s->pieces->list[first - 1].typed == s->pieces->list[last].typed;
        f.kind = DEXPEAK_POLE;
        f.expected = NAN;
        s->out->has_pole |= hides_pole;
        if (hides_pole)
            dexpeak_report_choice(s->auditor, s->subject, f, cut_at(s, first), centre);
        return hides_pole;
    }

    f.kind = DEXPEAK_JUMP;
    if (!is_jump(s, left, right)) {
        f.kind = DEXPEAK_WRONG_LIMIT;
        f.found = dexpeak_value_at(s->auditor, s->x, centre);
        if (!is_off(s, f.found, left) || !is_off(s, f.found, right))
            return true;
        if (is_clamp(s, first, last, centre))
            return false;
    } else if (!is_single) {
        return false;
    }

    for (int k = first; k < last; k++)
        s->pieces->list[k].is_faulty = true;
    mark_fault(s, first, last);
    dexpeak_report_choice(s->auditor, s->subject, f, cut_at(s, first), centre);
    return true;
}

/* A test of |x| has a seam at its centre, and one of two sides has that half way. */
static void set_centre(fmpq_t centre, const struct inspection *s, const int *seams, int count)
{
    fmpq_add(centre, cut_at(s, seams[(count - 1) / 2]), cut_at(s, seams[count / 2]));
    fmpq_div_2exp(centre, centre, 1);
}

static void check_cluster(struct inspection *s, const int *seams, int count)
{
    fmpq_t centre;
    fmpq_init(centre);
    set_centre(centre, s, seams, count);

    /* A guard that is right at its centre may yet jump at its edges. */
    int faults = s->out->fault_count;
    bool is_guard = check_guard(s, seams[0], seams[count - 1], centre);
    bool is_reported = is_guard && (s->out->has_pole || s->out->fault_count > faults);
    if (!is_reported && count > 1)
        for (int k = 0; k < count; k++)
            check_guard(s, seams[k], seams[k], cut_at(s, seams[k]));
    fmpq_clear(centre);
}

/* How many of the seams lie within this distance of the first. */
static int count_within(const struct inspection *s, const int *seams, int count, double width)
{
    double start = dexpeak_nearest_double(cut_at(s, seams[0]));
    int within = 1;
    while (within < count && dexpeak_nearest_double(cut_at(s, seams[within])) - start <= width)
        within++;
    return within;
}

/* Whether one formula holds on both sides of the seams, and has no value at their centre. */
static bool hide_a_gap(struct inspection *s, const int *seams, int count)
{
    expr outside = s->pieces->list[seams[0] - 1].typed;
    if (outside != s->pieces->list[seams[count - 1]].typed)
        return false;

    fmpq_t centre;
    fmpq_init(centre);
    set_centre(centre, s, seams, count);
    bool is_undefined = isnan(dexpeak_value_at(s->auditor, outside, centre));
    fmpq_clear(centre);
    return is_undefined;
}

static void check_clusters(struct inspection *s)
{
    const struct auditor *auditor = s->auditor;
    double unit =
        strcmp(auditor->unit, "mV") == 0 ? 1 : 2e-4 * (auditor->range.hi - auditor->range.lo);

    int seams[MAX_PIECES], count = 0;
    for (int k = 1; k < s->pieces->count; k++)
        if (s->pieces->list[k].starts_at_seam)
            seams[count++] = k;

    for (int k = 0; k < count;) {
        int narrow = count_within(s, seams + k, count - k, GUARD_WIDTH * unit);
        int wide = count_within(s, seams + k, count - k, WIDE_GUARD_WIDTH * unit);

        int faults = s->out->fault_count;
        if (wide > narrow && hide_a_gap(s, seams + k, wide))
            check_cluster(s, seams + k, wide);
        bool is_settled = s->out->fault_count > faults;
        if (!is_settled)
            check_cluster(s, seams + k, narrow);
        k += is_settled ? wide : narrow;
    }
}

void dexpeak_check_seams(struct seams *out, struct auditor *auditor, const struct subject *subject,
                         expr x, struct pieces *pieces)
{
    struct inspection s = {out, auditor, subject, x, pieces, NAN, NAN, false, false};
    out->has_pole = false;
    out->fault_count = 0;
    check_stretches(&s);
    for (int k = 0; k <= pieces->count; k++)
        check_cut(&s, k);
    check_clusters(&s);

    /* What was measured stands only as a finding. */
    s.is_undecided |= s.has_measured && out->fault_count == 0;

    /* A pole settles that the curve is at fault. */
    if (s.is_undecided && subject && !out->has_pole)
        dexpeak_audit_undecided(auditor, subject);
}
