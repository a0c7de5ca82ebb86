/* doc/synapses.md names the source file behind each claim. */
#include "kernel/simulators.h"

#include "base/buffer.h"

#include <dexpeak/dexpeak.h>
#include <math.h>

struct synapse {
    double rise, decay, g, e_rev; /* rise <= decay */
    bool swapped;
};

typedef void writer(struct buffer *code, struct buffer *warning, struct synapse x);

static void for_neuron(struct buffer *code, struct buffer *warning, struct synapse x)
{
    if (x.rise == 0) {
        buffer_printf(code, "ExpSyn: tau = %.15g; weight = %.15g (ms, uS)", x.decay, x.g / 1000);
        buffer_add_text(warning, "Exp2Syn would silently raise tau1 = 0 to 1e-9 tau2");
        return;
    }
    buffer_printf(code, "Exp2Syn: tau1 = %.15g; tau2 = %.15g; weight = %.15g (ms, uS)", x.rise,
                  x.decay, x.g / 1000);
    double used = fmin(fmax(x.rise, 1e-9 * x.decay), 0.9999 * x.decay);
    if (used != x.rise)
        buffer_printf(
            warning,
            "Exp2Syn silently changes tau1 to %.9g, which moves the peak from %.9g to %.9g ms",
            used, dexpeak_peak_time(x.rise, x.decay), dexpeak_peak_time(used, x.decay));
    else if (x.swapped)
        buffer_printf(
            warning,
            "keep this order: given tau1 > tau2, Exp2Syn silently sets tau1 = 0.9999 tau2 "
            "and peaks at %.4g ms, not %.4g",
            dexpeak_peak_time(0.9999 * x.rise, x.rise), dexpeak_peak_time(x.rise, x.decay));
}

static void for_nest(struct buffer *code, struct buffer *warning, struct synapse x)
{
    if (x.rise == 0 || x.rise == x.decay)
        buffer_printf(code, "iaf_cond_%s: tau_syn_ex = %.15g", x.rise == 0 ? "exp" : "alpha",
                      x.decay);
    else
        buffer_printf(code, "iaf_cond_beta: tau_rise_ex = %.15g; tau_decay_ex = %.15g", x.rise,
                      x.decay);
    buffer_printf(code, "; weight = %.15g (ms, nS)", x.g);
    if (x.rise < x.decay && x.decay - x.rise < 1e-9 * x.decay)
        buffer_add_text(
            warning, "its normalisation cancels for time constants this close; use iaf_cond_alpha");
}

static void for_neuroml(struct buffer *code, struct buffer *warning, struct synapse x)
{
    const char *element = x.rise == 0         ? "expOneSynapse"
                          : x.rise == x.decay ? "alphaSynapse"
                                              : "expTwoSynapse";
    buffer_printf(code, "<%s id=\"syn\" gbase=\"%.15gnS\" erev=\"%.15gmV\"", element, x.g, x.e_rev);
    if (x.rise > 0)
        buffer_printf(code, " %s=\"%.15gms\"", x.rise == x.decay ? "tau" : "tauRise", x.rise);
    if (x.rise < x.decay)
        buffer_printf(code, " tauDecay=\"%.15gms\"", x.decay);
    buffer_add_text(code, "/>");
    if (x.rise == 0 || x.rise == x.decay)
        buffer_add_text(warning, "expTwoSynapse would divide by zero");
    else if (x.decay - x.rise < 1e-9 * x.decay)
        buffer_add_text(
            warning, "its waveformFactor cancels for time constants this close; use alphaSynapse");
}

static void for_moose(struct buffer *code, struct buffer *warning, struct synapse x)
{
    buffer_printf(code,
                  "SynChan: tau1 = %.15g; tau2 = %.15g; Gbar = %.15g (s, S; tau1 is the decay)",
                  x.decay / 1e3, x.rise / 1e3, x.g / 1e9);
    if (x.rise < x.decay && x.decay - x.rise < 1e-6 * (x.decay + x.rise))
        buffer_add_text(warning, "it silently normalises time constants this close as equal");
}

/* Two linear stages in a row hold for equal time constants too. */
static void for_brian(struct buffer *code, struct buffer *warning, struct synapse x)
{
    if (x.rise == 0) {
        buffer_printf(code, "dg/dt = -g/(%.15g*ms) : siemens; on_pre: g += %.15g*nS", x.decay, x.g);
        return;
    }
    buffer_printf(code,
                  "dg/dt = (x - g)/(%.15g*ms) : siemens; dx/dt = -x/(%.15g*ms) : siemens; on_pre: "
                  "x += %.15g*nS",
                  x.rise, x.decay, x.g * exp(dexpeak_peak_time(x.rise, x.decay) / x.decay));
    if (x.decay - x.rise < 1e-6 * x.decay)
        buffer_add_text(
            warning, "method='exact' divides by the difference of the time constants; use 'rk4'");
}

json_t *simulator_settings(double tau_rise, double tau_decay, double g, double e_rev)
{
    static const struct {
        const char *name;
        writer *write;
    } simulators[] = {{"NEURON", for_neuron},
                      {"NEST", for_nest},
                      {"NeuroML", for_neuroml},
                      {"MOOSE", for_moose},
                      {"Brian 2", for_brian}};
    struct synapse x = {fmin(tau_rise, tau_decay), fmax(tau_rise, tau_decay), isnan(g) ? 1 : g,
                        isnan(e_rev) ? 0 : e_rev, tau_rise > tau_decay};
    json_t *all = allocated(json_object());
    for (size_t k = 0; k < LENGTH(simulators); k++) {
        struct buffer code = {0}, warning = {0};
        simulators[k].write(&code, &warning, x);
        json_object_set_new(all, simulators[k].name,
                            json_pack("{s:s,s:s?}", "code", buffer_text(&code), "warning",
                                      warning.size ? buffer_text(&warning) : NULL));
        buffer_free(&code), buffer_free(&warning);
    }
    return all;
}

void print_simulator_settings(double tau_rise, double tau_decay, double g, double e_rev)
{
    json_t *simulators = simulator_settings(tau_rise, tau_decay, g, e_rev), *one;
    printf("\nIn simulators, for a peak of %.15g nS\n", isnan(g) ? 1 : g);
    const char *name;
    json_object_foreach(simulators, name, one)
    {
        printf("  %-8s %s\n", name, json_string_value(json_object_get(one, "code")));
        if (json_is_string(json_object_get(one, "warning")))
            printf("  %-8s warning: %s\n", "", json_string_value(json_object_get(one, "warning")));
    }
    json_decref(simulators);
}
