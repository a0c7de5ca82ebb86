/* Values, derivatives, integrals, zeros and the peak of a waveform in Newton's form. */
#include "numeric/differences.h"
#include "numeric/elementary.h"
#include "numeric/root.h"
#include "waveform/form.h"

#include <dexpeak/numeric.h>
#include <float.h>

void dexpeak_piece_basis(double *out, const double *rates, int count, double u)
{
    double z[MAX_FORM_RATES] = {0}, power = 1;
    if (count <= 0)
        return;
    for (int k = 0; k < count; k++)
        z[k] = fmax(-rates[k] * u, -DBL_MAX);
    dexpeak_exp_differences(out, z, (size_t)count);
    for (int k = 1; k < count; k++) {
        power *= u;
        out[k] = out[k] == 0 ? 0 : out[k] * power;
    }
}

static double sum_at(const double *rates, const double *coefficients, int count, double u)
{
    double phi[MAX_FORM_RATES], sum = 0;
    dexpeak_piece_basis(phi, rates, count, u);
    for (int k = 0; k < count; k++)
        sum += coefficients[k] * phi[k];
    return sum;
}

double dexpeak_piece_at(const struct form_piece *piece, double u)
{
    return u == INFINITY ? 0 : sum_at(piece->rate, piece->coefficient, piece->count, u);
}

double dexpeak_form_at(const struct form *form, double t)
{
    if (!(t >= 0))
        return t < 0 ? 0 : NAN;
    const struct form_piece *piece = form->pieces;
    while (piece + 1 < form->pieces + form->count && t >= piece->end)
        piece++;
    return dexpeak_piece_at(piece, t - piece->start);
}

/* phi_k' = phi_(k-1) - rate[k] phi_k. */
void dexpeak_piece_derive(struct form_piece *out, const struct form_piece *piece)
{
    if (out != piece)
        *out = *piece;
    for (int k = 0; k < out->count; k++) {
        double next = k + 1 < out->count ? out->coefficient[k + 1] : 0;
        double c = fma(-out->rate[k], out->coefficient[k], next);
        out->coefficient[k] = fabs(c) <= 2 * DBL_EPSILON * fabs(next) ? 0 : c;
    }
    dexpeak_piece_trim(out);
}

/* To integrate is to convolve with one more exponential, of rate 0. */
double dexpeak_piece_integral(const struct form_piece *piece, double u)
{
    double z[MAX_FORM_RATES + 1] = {0}, factor = 1, sum = 0;
    for (int k = 0; k < piece->count; k++) {
        z[k + 1] = -piece->rate[k] * u;
        factor = u == INFINITY ? factor / piece->rate[k] : factor * u;
        double difference = u == INFINITY ? 1 : dexpeak_exp_difference(z, (size_t)k + 2);
        sum += piece->coefficient[k] * factor * difference;
    }
    return sum;
}

bool dexpeak_piece_amplitudes(double out[MAX_FORM_RATES], const struct form_piece *piece)
{
    const double *rate = piece->rate, *c = piece->coefficient;
    double slowest = piece->end < INFINITY ? 1 / (piece->end - piece->start) : 0;
    double size = 0, uncancelled = 0, scale = 1;
    for (int i = 0; i < piece->count; i++) {
        /* Partial fractions, over a common denominator. */
        double sum = c[i], terms = fabs(c[i]), denominator = 1;
        for (int k = i + 1; k < piece->count; k++) {
            sum = sum * (rate[k] - rate[i]) + c[k];
            terms = terms * (rate[i] - rate[k]) + fabs(c[k]);
        }
        for (int j = 0; j < piece->count; j++)
            denominator *= j == i ? 1 : rate[j] - rate[i];

        double reciprocal = 1 / denominator;
        out[i] = sum * reciprocal;
        uncancelled += terms * fabs(reciprocal);
        size = fabs(c[i]) > size ? fabs(c[i]) : size;
        double step = rate[i] > slowest ? rate[i] : slowest;
        size *= i + 1 < piece->count ? step : 1;
        scale *= i + 1 < piece->count ? step : 1;
    }
    return uncancelled * scale <= 256 * size;
}

/* The terms of a piece from one of them on, times exp(slowest rate * u) so that none underflows. */
struct remainder {
    const double *rates, *coefficients;
    int count;
    double scale; /* a time that is short beside its zeros */
};

static double remainder_at(double u, void *data)
{
    const struct remainder *f = data;
    return sum_at(f->rates, f->coefficients, f->count, u);
}

/* Its zeros, given those of the next shorter remainder, between which it has at most one. */
static int zeros_between(double *out, struct remainder *f, const double *turns, int turn_count,
                         double length)
{
    int found = 0;
    double lo = 0, at_lo = f->coefficients[0];
    for (int k = 0; k <= turn_count; k++) {
        double hi = k < turn_count ? turns[k] : length;
        double at_hi = hi == INFINITY ? f->coefficients[f->count - 1] : remainder_at(hi, f);
        bool changes = (at_lo < 0 && at_hi > 0) || (at_lo > 0 && at_hi < 0);
        if (changes && hi == INFINITY) {
            hi = fmax(lo, f->scale);
            do {
                hi *= 4;
                at_hi = remainder_at(hi, f);
            } while (hi < 1e300 && at_hi != 0 && (at_hi < 0) == (at_lo < 0));
        }

        double zero = changes ? dexpeak_root(remainder_at, f, lo, hi, at_lo, at_hi, f->scale) : NAN;
        if (at_hi == 0 && k < turn_count)
            zero = hi;
        if (zero > 0 && zero < length)
            out[found++] = zero;
        lo = hi;
        at_lo = at_hi;
    }
    return found;
}

int dexpeak_piece_zeros(double out[MAX_FORM_RATES], const struct form_piece *piece)
{
    double rates[MAX_FORM_RATES], turns[MAX_FORM_RATES], length = piece->end - piece->start;
    int n = piece->count, found = 0;
    for (int k = 0; k < n; k++)
        rates[k] = piece->rate[k] - piece->rate[n - 1];

    for (int first = n - 2; first >= 0; first--) {
        struct remainder f = {rates + first, piece->coefficient + first, n - first,
                              fmin(1 / fabs(piece->rate[first]), length)};
        memcpy(turns, out, (size_t)found * sizeof *out);
        found = zeros_between(out, &f, turns, found, length);
    }
    return found;
}

int dexpeak_piece_turns(struct form_peak out[MAX_FORM_RATES + 2], const struct form_piece *piece)
{
    struct form_piece slope;
    double turns[MAX_FORM_RATES];
    dexpeak_piece_derive(&slope, piece);
    int count = dexpeak_piece_zeros(turns, &slope);

    out[0] = (struct form_peak){0, piece->count ? piece->coefficient[0] : 0};
    for (int k = 0; k <= count; k++) {
        double u = k < count ? turns[k] : piece->end - piece->start;
        out[k + 1] = (struct form_peak){u, dexpeak_piece_at(piece, u)};
    }
    return count + 2;
}

struct form_peak dexpeak_form_peak(const struct form *form)
{
    struct form_peak best = {0, 0}, turns[MAX_FORM_RATES + 2];
    for (const struct form_piece *p = form->pieces; p < form->pieces + form->count; p++) {
        int count = dexpeak_piece_turns(turns, p);
        for (int k = 0; k < count; k++)
            if (fabs(turns[k].height) > fabs(best.height))
                best = (struct form_peak){k + 1 < count ? p->start + turns[k].t : p->end,
                                          turns[k].height};
    }
    return best;
}

void dexpeak_form_scale(struct form *form, double factor)
{
    for (struct form_piece *p = form->pieces; p < form->pieces + form->count; p++)
        for (int k = 0; k < p->count; k++)
            p->coefficient[k] *= factor;
}
