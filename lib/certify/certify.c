/* A proof for parameters that are doubles, and the check of a claim against it. */
#include "base/error.h"
#include "certify/proof.h"

#include <dexpeak/certify.h>
#include <float.h>
#include <math.h>

enum { DEFAULT_MAX_BITS = 8192, DOUBLE_BITS = 58 };

static dexpeak_interval enclosure(const arb_t x, bool exists)
{
    return exists ? (dexpeak_interval){dexpeak_ball_lower(x), dexpeak_ball_upper(x)}
                  : (dexpeak_interval){NAN, NAN};
}

/* The furthest that the ball is from the claim. */
static double distance(const arb_t x, double claim)
{
    arb_t gap;
    arb_init(gap);
    arb_set_d(gap, claim);
    arb_sub(gap, gap, x, 64);
    double most = dexpeak_ball_size(gap);
    arb_clear(gap);
    return most;
}

static double distance_outside(dexpeak_interval proved, double claim)
{
    return fmax(0, fmax(proved.lo - claim, claim - proved.hi));
}

/* An error as a fraction of its scale, rounded up. */
static double fraction(double error, double scale)
{
    return error > 0 ? nextafter(error / scale, INFINITY) : 0;
}

/* A time may be off by 1e-10 of the largest time constant, plus 4 ulp of itself. */
static bool is_timely(double error, double claim, double tau)
{
    if (error <= 1e-10 * tau)
        return true;

    double ulp = fmax(ldexp(DBL_EPSILON, ilogb(fmax(fabs(claim), DBL_MIN))), DBL_TRUE_MIN);
    return error <= 1e-10 * tau + 4 * ulp;
}

static void check_time(dexpeak_certificate *out, const arb_t t, dexpeak_interval proved,
                       double claim, double tau)
{
    if (isnan(proved.lo) && isnan(claim))
        return;

    /* A time that only one side has is infinitely wrong. A wide ball covers tied candidates, so the
     * claim need only be inside it. */
    double error;
    if (isnan(proved.lo) || isnan(claim))
        error = INFINITY;
    else if (arb_rel_accuracy_bits(t) < DOUBLE_BITS)
        error = distance_outside(proved, claim);
    else
        error = distance(t, claim);

    out->time_error = fmax(out->time_error, fraction(error, tau));
    if (!is_timely(error, claim, tau))
        out->verdict = DEXPEAK_WRONG_TIME;
}

/* Where candidates are tied, any one of them will do, but not a time between two. */
static void check_tie(dexpeak_certificate *out, const struct proved_extremum *proved,
                      const dexpeak_extremum *claim, double tau)
{
    double error = INFINITY;
    for (const struct kept_candidate *one = proved->kept; one < proved->kept + proved->count; one++)
        if (one->kind == claim->kind)
            error = fmin(error, distance_outside(one->t, claim->t));
    out->time_error = fmax(out->time_error, fraction(error, tau));
    if (!is_timely(error, claim->t, tau))
        out->verdict = DEXPEAK_WRONG_TIME;
}

static void check_claim(dexpeak_certificate *out, const struct proof *proof,
                        const dexpeak_pair *pair, const dexpeak_net *claim)
{
    const dexpeak_extremum *claimed[2] = {&claim->peak, &claim->trough};
    double size = fmax(pair->e.g, pair->i.g);
    double tau =
        fmax(fmax(pair->e.tau_rise, pair->e.tau_decay), fmax(pair->i.tau_rise, pair->i.tau_decay));

    out->value_error = out->time_error = 0;
    for (int side = 0; side < 2; side++) {
        double error = distance(proof->extremum[side].value, claimed[side]->value);
        out->value_error = fmax(out->value_error, fraction(error, size));
        if (!dexpeak_kind_name(claimed[side]->kind) ||
            !(proof->extremum[side].kinds >> claimed[side]->kind & 1))
            out->verdict = DEXPEAK_WRONG_KIND;
        else if (proof->extremum[side].count > 1)
            check_tie(out, &proof->extremum[side], claimed[side], tau);
    }

    check_time(out, proof->extremum[0].t, out->t_peak, claim->peak.t, tau);
    check_time(out, proof->extremum[1].t, out->t_trough, claim->trough.t, tau);
    check_time(out, proof->t_cross, out->t_cross, claim->t_cross, tau);

    /* A value may be off by 1e-13 of the larger conductance. */
    if (out->value_error > 1e-13)
        out->verdict = DEXPEAK_WRONG_VALUE;
}

dexpeak_status dexpeak_certify(dexpeak_certificate *out, const dexpeak_pair *pair,
                               const dexpeak_interval *window, const dexpeak_net *claim,
                               unsigned max_bits, dexpeak_error *error)
{
    const dexpeak_interval unknown = {NAN, NAN};
    *out = (dexpeak_certificate){unknown, unknown, unknown, unknown,
                                 unknown, NAN,     NAN,     DEXPEAK_OUT_OF_BITS};
    if (dexpeak_net_check(pair, window, error))
        return DEXPEAK_INVALID;

    struct exact_set set;
    struct proof proof;
    dexpeak_proof_init(&proof);
    dexpeak_exact_init(&set);
    dexpeak_exact_from_doubles(&set, pair, window);

    slong budget = max_bits == 0 ? DEFAULT_MAX_BITS : FLINT_MAX(max_bits, 16);
    if (dexpeak_prove(&proof, &set, claim, DOUBLE_BITS, budget)) {
        const struct proved_extremum *peak = &proof.extremum[0], *trough = &proof.extremum[1];
        out->peak = enclosure(peak->value, true);
        out->t_peak = enclosure(peak->t, peak->kinds != 1U << DEXPEAK_NONE);
        out->trough = enclosure(trough->value, true);
        out->t_trough = enclosure(trough->t, trough->kinds != 1U << DEXPEAK_NONE);
        out->t_cross = enclosure(proof.t_cross, proof.crosses);
        out->verdict = DEXPEAK_PROVED;
        if (claim)
            check_claim(out, &proof, pair, claim);
    }
    dexpeak_proof_clear(&proof);
    dexpeak_exact_clear(&set);

    if (out->verdict == DEXPEAK_PROVED)
        return DEXPEAK_OK;
    return FAIL(error, DEXPEAK_UNDECIDED, "not certified: %s",
                dexpeak_verdict_reason(out->verdict));
}

dexpeak_status dexpeak_certify_batch(dexpeak_certificate *out, const dexpeak_pair_columns *sets,
                                     const dexpeak_net_columns *claims, size_t n,
                                     const dexpeak_interval *window, unsigned max_bits,
                                     dexpeak_error *error)
{
    dexpeak_status status = DEXPEAK_OK;
    for (size_t row = 0; row < n; row++) {
        dexpeak_pair pair = dexpeak_pair_row(sets, row);
        dexpeak_net claim = claims ? dexpeak_net_row(claims, row) : (dexpeak_net){0};
        dexpeak_error_at_row(&status,
                             dexpeak_certify(&out[row], &pair, window, claims ? &claim : NULL,
                                             max_bits, status ? NULL : error),
                             row, error);
    }
    return status;
}
