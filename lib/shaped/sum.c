/* Values, integrals and zeros of a sum of pieces. */
#include "shaped/sum.h"

#include "numeric/differences.h"
#include "numeric/elementary.h"
#include "numeric/root.h"

#include <float.h>

/* out[k] = e^(slowest u) phi_k(u). */
static void basis(double *out, const double *rates, int count, double slowest, double u)
{
    double nodes[MAX_FORM_RATES] = {0}, power = 1;
    for (int k = 0; k < count; k++)
        nodes[k] = (slowest - rates[k]) * u;
    if (count == 1)
        out[0] = dexpeak_exp(nodes[0]);
    else
        dexpeak_exp_differences(out, nodes, (size_t)count);
    for (int k = 1; k < count; k++) {
        power *= u;
        out[k] *= power;
    }
}

void dexpeak_shift_make(struct shift *out, const struct form_piece *piece, double h)
{
    out->h = h;
    for (int j = 0; j < piece->count; j++)
        basis(&out->entry[j][j], piece->rate + j, piece->count - j, 0, h);
}

void dexpeak_shift_apply(struct form_piece *piece, const struct shift *shift)
{
    for (int j = 0; j < piece->count; j++) {
        double total = 0;
        for (int k = j; k < piece->count; k++)
            total += shift->entry[j][k] * piece->coefficient[k];
        piece->coefficient[j] = total;
    }
}

void dexpeak_piece_move(struct form_piece *piece, double h)
{
    if (h == 0)
        return;
    struct shift shift;
    dexpeak_shift_make(&shift, piece, h);
    dexpeak_shift_apply(piece, &shift);
}

/* Keeps the part after the last, without the zeros at its end, if anything is left of it. */
static void keep_part(struct piece_sum *sum)
{
    struct form_piece *part = &sum->parts[sum->count];
    while (part->count > 0 && part->coefficient[part->count - 1] == 0)
        part->count--;
    sum->count += part->count > 0;
}

void dexpeak_sum_add(struct piece_sum *sum, const struct form_piece *piece, double factor)
{
    struct form_piece *part = &sum->parts[sum->count];
    *part = *piece;
    for (int k = 0; k < part->count; k++)
        part->coefficient[k] *= factor;
    keep_part(sum);
}

/* scale (D + rate) of the sum, by phi_k' = phi_(k-1) - rate[k] phi_k. A part that starts with this
 * rate loses it. */
static void apply(struct piece_sum *out, const struct piece_sum *sum, double rate, double scale)
{
    out->count = 0;
    for (const struct form_piece *from = sum->parts; from < sum->parts + sum->count; from++) {
        struct form_piece *to = &out->parts[out->count];
        int lost = from->rate[0] == rate;
        to->start = 0;
        to->end = INFINITY;
        to->count = from->count - lost;
        for (int k = 0; k < to->count; k++) {
            double next = k + 1 < from->count ? from->coefficient[k + 1] : 0;
            double own = lost ? 0 : (rate - from->rate[k]) * from->coefficient[k];
            to->rate[k] = from->rate[k + lost];
            to->coefficient[k] = scale * (own + next);
        }
        keep_part(out);
    }
}

void dexpeak_sum_derive(struct piece_sum *out, const struct piece_sum *sum)
{
    apply(out, sum, 0, 1);
}

static double slowest_rate(const struct piece_sum *sum)
{
    double slowest = INFINITY;
    for (int j = 0; j < sum->count; j++)
        slowest = fmin(slowest, sum->parts[j].rate[sum->parts[j].count - 1]);
    return slowest;
}

static double fastest_rate(const struct piece_sum *sum)
{
    double fastest = -INFINITY;
    for (int j = 0; j < sum->count; j++)
        fastest = fmax(fastest, sum->parts[j].rate[0]);
    return fastest;
}

/* With the slowest decay divided out, so that the sign outlasts the range of a double. */
static struct sized undamped_at(const struct piece_sum *sum, double slowest, double u)
{
    struct sized total = {0, 0};
    for (const struct form_piece *part = sum->parts; part < sum->parts + sum->count; part++) {
        double phi[MAX_FORM_RATES] = {1};
        int count = u > 0 ? part->count : 1;
        if (u > 0)
            basis(phi, part->rate, count, slowest, u);
        for (int k = 0; k < count; k++) {
            total.value += part->coefficient[k] * phi[k];
            total.size += fabs(part->coefficient[k] * phi[k]);
        }
    }
    return total;
}

struct sized dexpeak_sum_at(const struct piece_sum *sum, double u)
{
    if (sum->count == 0)
        return (struct sized){0, 0};
    double slowest = slowest_rate(sum), root = dexpeak_exp(-slowest * u / 2);
    struct sized at = undamped_at(sum, slowest, u);
    return (struct sized){at.value * root * root, at.size * root * root};
}

/* phi_k is an exponential convolved with k others, each of which has the integral 1/rate. */
static double peak_bound(const struct form_piece *part, double slowest)
{
    double total = 0, reach = 1;
    for (int k = 0; k < part->count; k++) {
        total += fabs(part->coefficient[k]) * reach;
        reach /= part->rate[k] - slowest;
    }
    return total;
}

double dexpeak_sum_bound(const struct piece_sum *sum, double u)
{
    double total = slowest_rate(sum) > 0 ? 0 : INFINITY;
    for (int j = 0; j < sum->count && isfinite(total); j++) {
        struct form_piece part = sum->parts[j];
        dexpeak_piece_move(&part, u);
        total += peak_bound(&part, 0);
    }
    return total;
}

double dexpeak_sum_horizon(const struct piece_sum *sum)
{
    double rate = slowest_rate(sum) * (15.0 / 16), size = 1;
    if (!(rate > 0))
        return INFINITY;
    for (int j = 0; j < sum->count; j++)
        size += peak_bound(&sum->parts[j], rate);
    return (dexpeak_log(size) + 709) / rate;
}

struct undamped {
    const struct piece_sum *sum;
    double slowest;
};

static double undamped_value(double u, void *data)
{
    const struct undamped *f = data;
    return undamped_at(f->sum, f->slowest, u).value;
}

static double zero_between(struct undamped *f, double lo, double hi, double at_lo, double at_hi)
{
    double scale = 1 / fabs(fastest_rate(f->sum));
    double zero = dexpeak_root(undamped_value, f, lo, hi, at_lo, at_hi, scale);
    return isnan(zero) ? lo : fmin(fmax(zero, lo), hi);
}

double dexpeak_sum_zero(const struct piece_sum *sum, double lo, double hi)
{
    struct undamped f = {sum, slowest_rate(sum)};
    return zero_between(&f, lo, hi, undamped_value(lo, &f), undamped_value(hi, &f));
}

/* Every phi_k is positive, so coefficients of one sign leave no zero. 2 if they have both. */
static int common_sign(const struct piece_sum *sum)
{
    bool positive = false, negative = false;
    for (const struct form_piece *part = sum->parts; part < sum->parts + sum->count; part++)
        for (int k = 0; k < part->count; k++) {
            positive |= part->coefficient[k] > 0;
            negative |= part->coefficient[k] < 0;
        }
    return positive && negative ? 2 : positive - negative;
}

/* Rolle's theorem: e^(rate u) f is monotonic between the zeros of (D + rate) f, which is shorter.
 */
void dexpeak_sum_sign_changes(struct sign_changes *out, const struct piece_sum *sum, double lo,
                              double hi)
{
    out->count = 0;
    out->first_sign = common_sign(sum);
    if (out->first_sign != 2)
        return;

    struct piece_sum shorter;
    double fastest = fastest_rate(sum);
    apply(&shorter, sum, fastest, fastest > 0 ? 1 / fastest : 1);
    dexpeak_sum_sign_changes(out, &shorter, lo, hi);

    /* Each zero takes the place of a bound that has been read already. */
    struct undamped f = {sum, slowest_rate(sum)};
    int bounds = out->count;
    double from = lo, passed = lo, at_from = undamped_value(lo, &f);
    out->count = 0;
    out->first_sign = (at_from > 0) - (at_from < 0);
    for (int k = 0; k <= bounds; k++) {
        double to = k < bounds ? out->at[k] : hi;
        struct sized at = undamped_at(sum, f.slowest, to);

        /* Beside a far faster rate, a zero may lie within rounding of its bound. The sign before it
         * then has to be read at a distance. */
        bool is_lost = k < bounds && fabs(at.value) <= 1e-13 * at.size;
        to = is_lost ? (passed + to) / 2 : to;
        passed = k < bounds ? out->at[k] : hi;
        double at_to = is_lost ? undamped_value(to, &f) : at.value;
        if (at_to == 0)
            continue;
        if (at_from == 0)
            out->first_sign = at_to > 0 ? 1 : -1;
        else if ((at_from < 0) != (at_to < 0))
            out->at[out->count++] = zero_between(&f, from, to, at_from, at_to);
        from = to;
        at_from = at_to;
    }
}

double dexpeak_sum_integral(const struct piece_sum *sum, double lo, double hi)
{
    double total = 0;
    for (int j = 0; j < sum->count; j++) {
        struct form_piece part = sum->parts[j];
        dexpeak_piece_move(&part, lo);
        total += dexpeak_piece_integral(&part, hi - lo);
    }
    return total;
}
