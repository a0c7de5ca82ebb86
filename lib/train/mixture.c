/* The components of a sum of events, and the weights of its levels. */
#include "train/mixture.h"

#include "numeric/elementary.h"

#include <math.h>
#include <string.h>

void dexpeak_mixture_start(struct mixture *mixture)
{
    mixture->count = 0;
    mixture->longest = 0;
    mixture->kernel = VARIANT_OF(dexpeak_decays_kernel, dexpeak_variant_chosen());
}

int dexpeak_mixture_add(struct mixture *mixture, double tau_rise, double tau_decay, bool shared)
{
    for (int j = 0; shared && j < mixture->count; j++)
        if (mixture->components[j].tau_rise == tau_rise &&
            mixture->components[j].tau_decay == tau_decay)
            return j;

    struct component own = {tau_rise, tau_decay, .decay_rate = 1 / tau_decay};
    double gap = 0;
    if (tau_rise > 0) {
        own.peak_time = dexpeak_peak_time(tau_rise, tau_decay);
        own.rise_rate = 1 / tau_rise;
        own.gain = own.rise_rate * dexpeak_exp(own.peak_time * own.decay_rate);

        /* An alpha function gets a difference of rates too small to show in a double. */
        double spread = tau_rise < tau_decay ? (tau_decay - tau_rise) * own.decay_rate : 0x1p-70;
        gap = spread * own.rise_rate;
        own.peak_factor = own.gain / gap;
    }

    int place = mixture->count++;
    mixture->components[place] = own;
    if (tau_decay > mixture->longest)
        mixture->longest = tau_decay;

    memset(mixture->rates + 2 * place, 0, WIDEST_VECTOR * sizeof(double));
    mixture->rates[2 * place] = own.decay_rate;
    mixture->rates[2 * place + 1] = gap;
    return place;
}

static int insert_sorted(double *list, int count, double value)
{
    int place = count;
    for (; place > 0 && list[place - 1] > value; place--)
        list[place] = list[place - 1];
    list[place] = value;
    return count + 1;
}

/* Applies 1 + tau d/du to a component's weights. tau is at most every time constant that is left,
 * so no factor is above 1. Once the rise is gone, what remains is a single exponential. */
static struct term remove_tau(struct term weights, const struct component *of, double tau,
                              bool rise_gone)
{
    double of_decay = (of->tau_decay - tau) * of->decay_rate;
    if (rise_gone)
        return (struct term){weights.y * of_decay, weights.auxiliary * of_decay};

    double of_rise = (of->tau_rise - tau) * of->rise_rate;
    return (struct term){weights.y * of_decay,
                         weights.y * (of->gain * tau) + weights.auxiliary * of_rise};
}

void dexpeak_mixture_weigh(struct mixture *mixture)
{
    int count = mixture->count;
    double taus[MAX_RATES];
    int tau_count = 0;

    for (int j = 0; j < count; j++) {
        const struct component *own = &mixture->components[j];
        if (own->tau_rise > 0)
            tau_count = insert_sorted(taus, tau_count, own->tau_rise);
        tau_count = insert_sorted(taus, tau_count, own->tau_decay);

        mixture->weights[j] = (struct term){1, 0};
        mixture->weights[count + j] =
            (struct term){-own->decay_rate * mixture->longest, own->gain * mixture->longest};
    }

    mixture->top_level = tau_count;
    double removed = 0;
    for (int level = 2; level <= tau_count; level++) {
        struct term *row = mixture->weights + level * count;
        for (int j = 0; j < count; j++) {
            const struct component *own = &mixture->components[j];
            row[j] = remove_tau(row[j - count], own, taus[level - 2], own->tau_rise <= removed);
        }
        removed = taus[level - 2];
    }
}
