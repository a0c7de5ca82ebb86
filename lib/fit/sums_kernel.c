/* Fills columns with waveforms, by a recurrence in place of exponentials, and multiplies them. */
#include "fit/kernels.h"
#include "numeric/vector.h"

enum { STRIDE_VECTORS = STRIDE / LANES, GROUP_VECTORS = GROUP / LANES };

struct waves {
    vector s, even, odd, bend;
};

/* wave_sum, in each lane. */
INLINE struct waves advance(struct waves p, struct wave q, double c)
{
    vector s = p.s + q.s, both = p.odd * q.odd;
    return (struct waves){s, p.even * q.even + c * both, p.odd * q.even + p.even * q.odd,
                          p.bend * q.even + p.even * q.bend + 0.5 * s * both};
}

INLINE void add_blend(double *to, const struct blend *blend, struct waves waves)
{
    vector of_odd = (blend->odd + blend->s_odd * waves.s) * waves.odd;
    store(to, load(to) + (of_odd + (blend->bend * waves.bend + blend->even * waves.even)));
}

static void add_waves(const struct target *targets, size_t count, const struct component *component,
                      double s, size_t n)
{
    double c = component->c;
    struct wave wave = dexpeak_wave_at(component, s), step = dexpeak_wave_at(component, 1);
    double times[STRIDE], even[STRIDE], odd[STRIDE], bend[STRIDE];
    for (size_t k = 0; k < STRIDE; k++) {
        times[k] = wave.s;
        even[k] = wave.even;
        odd[k] = wave.odd;
        bend[k] = wave.bend;
        wave = wave_sum(wave, step, c);
    }

    for (size_t span = 1; span < STRIDE; span *= 2)
        step = wave_sum(step, step, c);

    for (size_t lane = 0; lane < STRIDE; lane += LANES) {
        struct waves waves = {load(times + lane), load(even + lane), load(odd + lane),
                              load(bend + lane)};
        for (size_t i = 0; i < n; i += STRIDE) {
            for (size_t k = 0; k < count; k++)
                add_blend(targets[k].column + i + lane, &targets[k].blend, waves);
            waves = advance(waves, step, c);
        }
    }
}

static void recur(double *out, const double *x, const struct recursion *recursion, size_t blocks)
{
    ptrdiff_t direction = recursion->direction;
    for (ptrdiff_t block = 0; block < (ptrdiff_t)blocks; block++) {
        ptrdiff_t first = block * direction * STRIDE;
        double result[STRIDE];
        for (size_t lane = 0; lane < STRIDE; lane += LANES) {
            vector sums[4] = {0};
#pragma GCC unroll 8
            for (size_t k = 0; k < STRIDE; k++)
                sums[k % 4] += x[first + (ptrdiff_t)k] * load(recursion->rows[k] + lane);

            const double *earlier = out + first + recursion->history;
            for (size_t k = 0; k < recursion->order; k += 4) {
#pragma GCC unroll 4
                for (size_t j = 0; j < 4; j++)
                    sums[j] += earlier[direction * (ptrdiff_t)(k + j)] *
                               load(recursion->rows[STRIDE + k + j] + lane);
            }

            vector sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
            store(result + lane, choose(below(absolute(sum), splat(LEAST_OUTPUT)), splat(0), sum));
        }
        memcpy(out + first, result, sizeof result);
    }
}

static double dot(const double *x, const double *y, size_t n)
{
    vector sums[GROUP_VECTORS] = {0};
    for (size_t i = 0; i < n; i += GROUP) {
#pragma GCC unroll 16
        for (size_t k = 0; k < GROUP_VECTORS; k++)
            sums[k] += load(x + i + k * LANES) * load(y + i + k * LANES);
    }

    double parts[STRIDE];
#pragma GCC unroll 4
    for (size_t k = 0; k < STRIDE_VECTORS; k++) {
        const vector *sum = sums + k;
        store(parts + k * LANES,
              (sum[0] + sum[STRIDE_VECTORS]) + (sum[2 * STRIDE_VECTORS] + sum[3 * STRIDE_VECTORS]));
    }
    return ((parts[0] + parts[4]) + (parts[2] + parts[6])) +
           ((parts[1] + parts[5]) + (parts[3] + parts[7]));
}

static void scale(double *x, double factor, size_t n)
{
    for (size_t i = 0; i < n; i += LANES)
        store(x + i, load(x + i) * factor);
}

static void multiply(double *x, const double *y, size_t n)
{
    for (size_t i = 0; i < n; i += LANES)
        store(x + i, load(x + i) * load(y + i));
}

static void subtract(double *x, double factor, const double *y, size_t n)
{
    for (size_t i = 0; i < n; i += LANES)
        store(x + i, load(x + i) - factor * load(y + i));
}

const struct fit_kernels VARIANT(dexpeak_fit_kernels) = {add_waves, recur,    scale,
                                                         dot,       multiply, subtract};
