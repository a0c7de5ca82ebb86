/* Finds every root of D', by bracketing each level's roots with those of the level above.
 * overlap.h defines D and the levels. */
#include "numeric/elementary.h"
#include "numeric/root.h"
#include "synapse/overlap.h"

#include <dexpeak/numeric.h>
#include <float.h>
#include <math.h>

struct search {
    const struct overlap *overlap;
    int level;
};

static double level_at(double u, void *data)
{
    const struct search *search = data;
    bool certain;
    return dexpeak_overlap_level(&certain, search->overlap, search->level, u);
}

/* How far a root at u may be off: at most a fifth of the promised tolerance. */
static double reach_at(const struct overlap *overlap, double u)
{
    double wanted = fmax(fmin(2e-11 * overlap->longest, 1e-9 * u), 1e-30 * overlap->shortest);
    return fmax(wanted, 8 * DBL_EPSILON * u);
}

/* Whether the sign changes, beyond rounding, within reach of u. */
static bool is_bracketed(const struct overlap *overlap, int level, double u, double lo, double hi,
                         double f_lo)
{
    for (int side = -1; side <= 1; side += 2) {
        double probe = u + side * reach_at(overlap, u);
        if (probe <= lo || probe >= hi)
            continue;

        bool certain;
        bool like_lo = (dexpeak_overlap_level(&certain, overlap, level, probe) < 0) == (f_lo < 0);
        if (!certain || like_lo != (side < 0))
            return false;
    }
    return u >= lo && u <= hi;
}

/* For an alpha function against a single exponential, D' = 0 is z e^(-kappa z) = height, where z is
 * the time past the alpha function's peak in units of its tau. So -kappa z = W(-kappa height). */
static double lambert_turn(const struct overlap *overlap, double lo, double hi)
{
    int side = overlap->synapse[0].tau_rise == 0;
    const dexpeak_synapse *alpha = &overlap->synapse[side], *single = &overlap->synapse[!side];
    double tau = alpha->tau_decay, other = single->tau_decay;
    if (alpha->tau_rise != tau || single->tau_rise != 0)
        return NAN;

    double kappa = (other - tau) / other, start = alpha->delta - overlap->synapse[1].delta;
    double height = single->g / alpha->g * (tau / other) *
                    dexpeak_exp((single->delta - alpha->delta - tau) / other);

    double z = kappa == 0 ? height : -dexpeak_lambert_w0(-kappa * height) / kappa;
    double u = start + tau * (1 + z);
    if (u >= lo && u <= hi)
        return u;
    return start + tau * (1 - dexpeak_lambert_wm1(-kappa * height) / kappa);
}

double dexpeak_overlap_root(struct overlap *overlap, int level, double lo, double hi, double f_lo,
                            double f_hi)
{
    if (level == 1 && !overlap->precise) {
        double exact = lambert_turn(overlap, lo, hi);
        if (!isnan(exact) && is_bracketed(overlap, level, exact, lo, hi, f_lo))
            return exact;
    }

    struct search search = {overlap, level};
    double u = dexpeak_root(level_at, &search, lo, hi, f_lo, f_hi, overlap->shortest);
    if (!overlap->precise && !is_bracketed(overlap, level, u, lo, hi, f_lo))
        overlap->doubtful = true;
    return u;
}

int dexpeak_overlap_turns(double roots[MAX_ROOTS], struct overlap *overlap, double lo, double hi)
{
    int count = 0;
    for (int level = overlap->level_count - 1; level >= 1 && !overlap->doubtful; level--) {
        /* The roots of the level above cut this one into pieces with at most a root each.
         * A root of this level follows a cut by the time constant that was removed, which can be
         * less than the cut's own error. So the sign is taken on both sides of each. */
        double cuts[2 * MAX_ROOTS];
        int cut_count = 2 * count;
        for (int k = 0; k < cut_count; k++)
            cuts[k] = roots[k / 2] + (k % 2 ? 1 : -1) * reach_at(overlap, roots[k / 2]);

        double left = lo;
        double f_left = dexpeak_overlap_decide(overlap, level, lo);
        count = 0;
        for (int k = 0; k <= cut_count && count < MAX_ROOTS; k++) {
            double right = k < cut_count ? fmin(cuts[k], hi) : hi;
            if (right <= left)
                continue;

            double f_right = dexpeak_overlap_decide(overlap, level, right);
            if (overlap->doubtful)
                return 0;
            if (f_right == 0)
                continue;

            if (f_left != 0 && (f_left < 0) != (f_right < 0))
                roots[count++] = dexpeak_overlap_root(overlap, level, left, right, f_left, f_right);
            left = right;
            f_left = f_right;
        }
    }
    return overlap->doubtful ? 0 : count;
}
