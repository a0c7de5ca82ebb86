/* Encloses a curve's range: its largest value less its smallest. */
#include "audit/analysis.h"

enum { SAMPLES = 256 };

/* The search for extremes stops when neither can move by this share of the range. */
#define RANGE_TIGHTNESS 1e-3

/* The largest value of sign x in Arb among the samples. Doubles only say which to try, since
 * rounding beside a guard can make them anything. */
static double confirmed_extreme(struct probe *probe, const double *v, double *y, int count,
                                int sign)
{
    for (;;) {
        int best = -1;
        for (int k = 0; k < count; k++)
            if (isfinite(y[k]) && (best < 0 || sign * y[k] > sign * y[best]))
                best = k;
        if (best < 0)
            return NAN;

        double guess = y[best];
        y[best] = dexpeak_probe_at(probe, v[best]);
        if (fabs(y[best] - guess) <= 1e-9 * fabs(guess))
            return y[best];
    }
}

static void include_samples(dexpeak_interval *values, struct probe *probe, dexpeak_interval over)
{
    struct auditor *auditor = probe->auditor;
    double v[SAMPLES + 1] = {0}, y[SAMPLES + 1];
    int steps = (int)round(SAMPLES * (over.hi - over.lo) / (auditor->range.hi - auditor->range.lo));
    if (steps <= 0)
        return;

    for (int k = 0; k <= steps; k++)
        v[k] = fmin(over.lo + (over.hi - over.lo) * k / steps, over.hi);
    dexpeak_sample(y, auditor, probe->x, v, (size_t)steps + 1);
    for (int k = 0; k <= steps; k++)
        if (isnan(y[k]))
            y[k] = dexpeak_probe_at(probe, v[k]);
    values->lo = fmin(values->lo, confirmed_extreme(probe, v, y, steps + 1, -1));
    values->hi = fmax(values->hi, confirmed_extreme(probe, v, y, steps + 1, 1));
}

/* Rounding is not to count as a fault of a curve that is flat. */
static double width_of(dexpeak_interval values)
{
    return values.hi >= values.lo ? fmax(values.hi - values.lo, 1e-9 * fabs(values.hi)) : 0;
}

static void include_extremes(dexpeak_interval *values, struct probe *probe, dexpeak_interval over)
{
    for (int sign = -1; sign <= 1 && values->lo <= values->hi; sign += 2) {
        double *extreme = sign < 0 ? &values->lo : &values->hi;
        struct excess excess = {.level = RANGE_TIGHTNESS * width_of(*values), .is_brief = true};
        dexpeak_find_excess(&excess, probe, (struct line){.intercept = *extreme}, sign, over);
        if (excess.size > 0 && isfinite(excess.value))
            *extreme = excess.value;
    }
}

static void over_pieces(dexpeak_interval *values, const struct pieces *pieces,
                        struct auditor *auditor,
                        void (*include)(dexpeak_interval *, struct probe *, dexpeak_interval))
{
    for (const struct piece *piece = pieces->list; piece < pieces->list + pieces->count; piece++) {
        dexpeak_interval over = dexpeak_piece_interior(piece, auditor);
        if (piece->is_faulty || !(over.lo < over.hi))
            continue;

        struct probe probe;
        if (dexpeak_probe_init(&probe, auditor, piece->repaired))
            include(values, &probe, over);
        dexpeak_probe_clear(&probe);
    }
}

double dexpeak_pieces_spread(const struct pieces *pieces, struct auditor *auditor)
{
    dexpeak_interval values = {INFINITY, -INFINITY};
    over_pieces(&values, pieces, auditor, include_samples);
    return width_of(values);
}

double dexpeak_pieces_tight_spread(const struct pieces *pieces, struct auditor *auditor)
{
    dexpeak_interval values = {INFINITY, -INFINITY};
    over_pieces(&values, pieces, auditor, include_samples);
    over_pieces(&values, pieces, auditor, include_extremes);
    return width_of(values);
}
