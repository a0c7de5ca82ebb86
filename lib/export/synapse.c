/* One synapse as each simulator wants it. doc/synapses.md names the source behind each claim. */
#include "base/builder.h"
#include "base/error.h"

#include <dexpeak/export.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In mV: between chloride and potassium (-55 and below) and the cation channels (about 0). */
#define INHIBITORY_BELOW (-40.0)

struct synapse {
    double rise, decay; /* rise <= decay */
    double g, e_rev;    /* e_rev is NaN if it is not known */
    bool swapped;       /* the rise was given as the longer one */
};

struct digits {
    char text[DEXPEAK_NUMBER_SIZE];
};

/* With a decimal point, whatever the caller's locale. */
static struct digits rounded(double x, int count)
{
    struct digits digits;
    snprintf(digits.text, sizeof digits.text, "%.*g", count, x);

    char *comma = strchr(digits.text, ',');
    if (comma)
        *comma = '.';
    return digits;
}

/* Adds the pattern with its @ replaced by x. */
static void put(struct text *text, const char *pattern, double x)
{
    struct digits digits = rounded(x, 15);
    dexpeak_text_fill(text, pattern, digits.text);
}

static void for_neuron(struct text *code, struct text *warning, struct synapse x)
{
    if (x.rise == 0) {
        put(code, "ExpSyn: tau = @", x.decay);
    } else {
        put(code, "Exp2Syn: tau1 = @", x.rise);
        put(code, "; tau2 = @", x.decay);
    }
    if (!isnan(x.e_rev))
        put(code, "; e = @", x.e_rev);
    put(code, "; weight = @", x.g / 1000);
    dexpeak_text_add(code, " (ms, %suS)", isnan(x.e_rev) ? "" : "mV, ");

    double used = fmin(fmax(x.rise, 1e-9 * x.decay), 0.9999 * x.decay);
    double t_peak = dexpeak_peak_time(x.rise, x.decay);
    if (x.rise == 0)
        dexpeak_text_add(warning, "Exp2Syn would silently raise tau1 = 0 to 1e-9 tau2");
    else if (used != x.rise)
        dexpeak_text_add(
            warning, "Exp2Syn silently changes tau1 to %s, which moves the peak from %s to %s ms",
            rounded(used, 9).text, rounded(t_peak, 9).text,
            rounded(dexpeak_peak_time(used, x.decay), 9).text);
    else if (x.swapped)
        dexpeak_text_add(warning,
                         "keep this order: given tau1 > tau2, Exp2Syn silently sets tau1 = 0.9999 "
                         "tau2 and peaks at %s ms, not %s",
                         rounded(dexpeak_peak_time(0.9999 * x.rise, x.rise), 4).text,
                         rounded(t_peak, 4).text);
}

/* A NEST neuron has two conductances, and the sign of a weight says which one it drives. */
static void for_nest(struct text *code, struct text *warning, struct synapse x)
{
    bool inhibitory = x.e_rev < INHIBITORY_BELOW;
    const char *port = inhibitory ? "in" : "ex";

    if (x.rise == 0 || x.rise == x.decay)
        dexpeak_text_add(code, "iaf_cond_%s: tau_syn_%s = %s", x.rise == 0 ? "exp" : "alpha", port,
                         rounded(x.decay, 15).text);
    else
        dexpeak_text_add(code, "iaf_cond_beta: tau_rise_%s = %s; tau_decay_%s = %s", port,
                         rounded(x.rise, 15).text, port, rounded(x.decay, 15).text);
    if (!isnan(x.e_rev))
        put(code, inhibitory ? "; E_in = @" : "; E_ex = @", x.e_rev);
    put(code, "; weight = @", inhibitory ? 0 - x.g : x.g);
    dexpeak_text_add(code, " (ms, %snS)", isnan(x.e_rev) ? "" : "mV, ");

    if (x.rise < x.decay && x.decay - x.rise < 1e-9 * x.decay)
        dexpeak_text_add(
            warning, "its normalisation cancels for time constants this close; use iaf_cond_alpha");
}

static void for_neuroml(struct text *code, struct text *warning, struct synapse x)
{
    const char *element = "expTwoSynapse";
    if (x.rise == 0)
        element = "expOneSynapse";
    else if (x.rise == x.decay)
        element = "alphaSynapse";

    dexpeak_text_add(code, "<%s id=\"syn\"", element);
    put(code, " gbase=\"@nS\"", x.g);
    put(code, " erev=\"@mV\"", isnan(x.e_rev) ? 0 : x.e_rev);
    if (x.rise > 0)
        put(code, x.rise == x.decay ? " tau=\"@ms\"" : " tauRise=\"@ms\"", x.rise);
    if (x.rise < x.decay)
        put(code, " tauDecay=\"@ms\"", x.decay);
    dexpeak_text_add(code, "/>");

    if (x.rise == 0 || x.rise == x.decay)
        dexpeak_text_add(warning, "expTwoSynapse would divide by zero");
    else if (x.decay - x.rise < 1e-9 * x.decay)
        dexpeak_text_add(
            warning, "its waveformFactor cancels for time constants this close; use alphaSynapse");
}

static void for_moose(struct text *code, struct text *warning, struct synapse x)
{
    put(code, "SynChan: tau1 = @", x.decay / 1e3);
    put(code, "; tau2 = @", x.rise / 1e3);
    if (!isnan(x.e_rev))
        put(code, "; Ek = @", x.e_rev / 1e3);
    put(code, "; Gbar = @", x.g / 1e9);
    dexpeak_text_add(code, " (s, %sS; tau1 is the decay)", isnan(x.e_rev) ? "" : "V, ");

    if (x.rise < x.decay && x.decay - x.rise < 1e-6 * (x.decay + x.rise))
        dexpeak_text_add(warning, "it silently normalises time constants this close as equal");
}

/* Two linear stages in a row hold for equal time constants too. */
static void for_brian(struct text *code, struct text *warning, struct synapse x)
{
    if (x.rise == 0) {
        put(code, "dg/dt = -g/(@*ms) : siemens", x.decay);
    } else {
        put(code, "dg/dt = (x - g)/(@*ms) : siemens", x.rise);
        put(code, "; dx/dt = -x/(@*ms) : siemens", x.decay);
    }
    if (!isnan(x.e_rev))
        put(code, "; I_syn = g*(@*mV - v) : amp", x.e_rev);
    put(code, x.rise == 0 ? "; on_pre: g += @*nS" : "; on_pre: x += @*nS",
        x.g * exp(dexpeak_peak_time(x.rise, x.decay) / x.decay));

    if (x.decay - x.rise < 1e-6 * x.decay)
        dexpeak_text_add(
            warning, "method='exact' divides by the difference of the time constants; use 'rk4'");
}

static const struct {
    const char *name;
    void (*write)(struct text *code, struct text *warning, struct synapse x);
} simulators[] = {{"NEURON", for_neuron},
                  {"NEST", for_nest},
                  {"NeuroML", for_neuroml},
                  {"MOOSE", for_moose},
                  {"Brian 2", for_brian}};

enum { SIMULATOR_COUNT = sizeof simulators / sizeof *simulators };

const char *dexpeak_simulator_name(size_t index)
{
    return index < SIMULATOR_COUNT ? simulators[index].name : NULL;
}

dexpeak_status dexpeak_synapse_export(char **code, char **warning, const char *simulator,
                                      const dexpeak_synapse *synapse, double e_rev,
                                      dexpeak_error *error)
{
    *code = NULL;
    *warning = NULL;

    size_t index = 0;
    while (index < SIMULATOR_COUNT && strcmp(simulator, simulators[index].name) != 0)
        index++;
    if (index == SIMULATOR_COUNT)
        return FAIL(error, DEXPEAK_INVALID,
                    "the simulator is '%.60s', but must be NEURON, NEST, NeuroML, MOOSE or Brian 2",
                    simulator);
    if (dexpeak_synapse_check(synapse, error))
        return DEXPEAK_INVALID;
    if (isinf(e_rev))
        return FAIL(error, DEXPEAK_INVALID, "e_rev is %g, but must be a finite number", e_rev);

    struct synapse sorted = {.rise = fmin(synapse->tau_rise, synapse->tau_decay),
                             .decay = fmax(synapse->tau_rise, synapse->tau_decay),
                             .g = synapse->g,
                             .e_rev = e_rev,
                             .swapped = synapse->tau_rise > synapse->tau_decay};
    struct text settings = {0}, caution = {0};
    simulators[index].write(&settings, &caution, sorted);

    if (settings.failed || caution.failed) {
        free(settings.bytes);
        free(caution.bytes);
        return FAIL_NO_MEMORY(error);
    }
    *code = settings.bytes;
    *warning = caution.bytes;
    return DEXPEAK_OK;
}
