/* The cell behind a series resistance, and the amplifier's filter. */
#include "study/rig.h"

#include "fit/problem.h"

/* In ms. The error of the steps is of second order in it. */
#define LONGEST_STEP 0.0501
enum { MOST_STEPS = 8 };

/* Added to what decays, so that it never becomes subnormal, which is slow. */
#define FLOOR 1e-100

/* The delay of the Bessel filter, times its angular frequency at 3 dB. */
#define BESSEL_DELAY 2.11391767490422
#define TWO_PI 6.283185307179586

size_t dexpeak_rig_steps(const struct rig *rig, double dt)
{
    if (rig->r_s == 0 && rig->filter == 0)
        return 1;
    return (size_t)clamp(ceil(dt / LONGEST_STEP), 1, MOST_STEPS);
}

/* With y the change in the recorded current, the potential is r_s y below its rest, and
 *     r_s c_m y' = current - (1 + r_s (g_leak + g)) y,
 * which the trapezoidal rule follows stably for any step. */
static void charge_membrane(double *current, const double *g, const struct rig *rig, size_t n,
                            double h)
{
    double r = 1e-3 * rig->r_s, inertia = 2 * r * rig->c_m / h;
    double y = 0, last_current = 0, last_load = 0;
    for (size_t i = 0; i < n; i++) {
        double load = 1 + r * (rig->g_leak + g[i]), share = 1 / (inertia + load);
        y = y * ((inertia - last_load) * share) + (last_current + current[i] + FLOOR) * share;
        last_current = current[i];
        last_load = load;
        current[i] = y;
    }
}

void dexpeak_rig_record(double *current, const double *g, const struct rig *rig, size_t n, double h)
{
    if (rig->r_s > 0)
        charge_membrane(current, g, rig, n, h);
    if (rig->filter > 0)
        dexpeak_bessel_filter(current, n, h, rig->filter);
}

/* C's own complex arithmetic may round differently from one system to another. */
struct phasor {
    double re, im;
};

static struct phasor times(struct phasor a, struct phasor b)
{
    return (struct phasor){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static struct phasor plus(struct phasor a, double x)
{
    return (struct phasor){a.re + x, a.im};
}

static struct phasor scaled(struct phasor a, double x)
{
    return (struct phasor){a.re * x, a.im * x};
}

static struct phasor inverse(struct phasor a)
{
    return scaled((struct phasor){a.re, -a.im}, 1 / (a.re * a.re + a.im * a.im));
}

/* e^z - 1, by a short series and doubling. */
static struct phasor exp_minus_one(struct phasor z)
{
    enum { DOUBLINGS = 20 };
    z = scaled(z, 1.0 / (1 << DOUBLINGS));
    struct phasor y = times(z, plus(times(scaled(z, 0.5), plus(scaled(z, 1.0 / 3), 1)), 1));
    for (int k = 0; k < DOUBLINGS; k++)
        y = times(y, plus(y, 2));
    return y;
}

/* One of two conjugate poles: the state is decay state + earlier x[i-1] + later x[i], which is
 * exact for an input that is straight between samples. */
struct mode {
    struct phasor decay, earlier, later, state;
};

/* The filter is 105/(s^4 + 10 s^3 + 45 s^2 + 105 s + 105), with s in units of 1/delay. */
static struct mode mode_of(struct phasor pole, double h_in_delays)
{
    struct phasor slope = plus(times(pole, plus(times(pole, plus(scaled(pole, 4), 30)), 90)), 105);
    struct phasor gain = scaled(inverse(times(slope, pole)), 2 * 105);
    struct phasor z = scaled(pole, h_in_delays), change = exp_minus_one(z);
    struct phasor whole = times(gain, change);
    struct phasor later = times(gain, plus(times(change, inverse(z)), -1));
    return (struct mode){
        plus(change, 1), {whole.re - later.re, whole.im - later.im}, later, {0, 0}};
}

static inline double advance(struct mode *mode, double earlier, double later)
{
    struct phasor kept = times(mode->decay, mode->state);
    mode->state.re = kept.re + (mode->earlier.re * earlier + mode->later.re * later);
    mode->state.im = kept.im + (mode->earlier.im * earlier + mode->later.im * later);
    return mode->state.re;
}

void dexpeak_bessel_filter(double *x, size_t n, double h, double hertz)
{
    double step = fmin(h * TWO_PI * 1e-3 * hertz / BESSEL_DELAY, 1e3), earlier = 0;
    struct mode a = mode_of((struct phasor){-2.8962106028203722, 0.8672341289345038}, step);
    struct mode b = mode_of((struct phasor){-2.1037893971796278, 2.6574180418567526}, step);
    for (size_t i = 0; i < n; i++) {
        double later = x[i] + FLOOR;
        x[i] = advance(&a, earlier, later) + advance(&b, earlier, later);
        earlier = later;
    }
}
