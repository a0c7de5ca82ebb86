/* A whole model of any waveform for NEURON, Brian 2 or NeuroML, with a peak of 1 for a weight of 1.
 */
#include "base/builder.h"
#include "base/error.h"
#include "waveform/form.h"

#include <dexpeak/export.h>

#define PUT(...) dexpeak_text_add(out, __VA_ARGS__)

/* States that an event adds to. Either each decays alone and g is their sum, or each relaxes
 * towards the next and g is the first. Such a chain has no difference of time constants in it. */
struct model {
    int count;
    bool is_chain;
    double tau[MAX_FORM_RATES], jump[MAX_FORM_RATES];
    double g, e_rev, t_peak;
};

struct digits {
    char text[DEXPEAK_NUMBER_SIZE];
};

/* NeuroML's quantities take no plus sign in an exponent. */
static struct digits exact(double x)
{
    struct digits digits;
    dexpeak_number_write(digits.text, x);
    char *plus = strchr(digits.text, '+');
    if (plus)
        memmove(plus, plus + 1, strlen(plus));
    return digits;
}

/* What was typed as 49 is not to come back from 1/(1/49) as 49.00000000000001. */
static double time_constant(double rate)
{
    double tau = 1 / rate, shortest = tau;
    const double beside[] = {nextafter(tau, 0), nextafter(tau, INFINITY)};
    for (int k = 0; k < 2; k++)
        if (strlen(exact(beside[k]).text) + 2 < strlen(exact(shortest).text))
            shortest = beside[k];
    return shortest;
}

static void choose_states(struct model *model, const struct form_piece *piece)
{
    model->count = piece->count;
    model->is_chain = !dexpeak_piece_amplitudes(model->jump, piece);
    double scale = 1;
    for (int k = 0; k < piece->count; k++) {
        model->tau[k] = time_constant(piece->rate[k]);
        model->jump[k] = model->is_chain ? piece->coefficient[k] * scale : model->jump[k];
        scale *= model->tau[k];
    }
}

static bool is_fed(const struct model *model, int k)
{
    return model->is_chain && k + 1 < model->count;
}

/* The pattern has an @ for the state's number. */
static void for_each_state(struct text *out, const struct model *model, const char *pattern,
                           const char *joint)
{
    for (int k = 0; k < model->count; k++) {
        PUT("%s", k ? joint : "");
        dexpeak_text_fill(out, pattern, exact(k + 1).text);
    }
}

static void write_g(struct text *out, const struct model *model)
{
    if (model->is_chain)
        PUT("x1");
    else
        for_each_state(out, model, "x@", " + ");
}

static void write_drive(struct text *out, const struct model *model, int k)
{
    if (is_fed(model, k))
        PUT("(x%d - x%d)", k + 2, k + 1);
    else
        PUT("-x%d", k + 1);
}

static void write_nmodl(struct text *out, const struct model *model)
{
    PUT(": An event makes a conductance whose peak, after %s ms, is the NetCon's weight.\n"
        ": A weight of %s uS gives %s nS.\n",
        exact(model->t_peak).text, exact(model->g / 1000).text, exact(model->g).text);
    PUT(model->is_chain ? ": Some time constants are close, so the states form a chain. Use CVode, "
                          "or a step well\n"
                          ": below the shortest: a fixed step is of first order here.\n"
                        : ": Any step is exact.\n");
    PUT("\nNEURON {\n    POINT_PROCESS WaveformSyn\n    RANGE e, g, i\n    NONSPECIFIC_CURRENT i\n"
        "    THREADSAFE\n}\n\n"
        "UNITS {\n    (nA) = (nanoamp)\n    (mV) = (millivolt)\n    (uS) = (microsiemens)\n}\n\n"
        "PARAMETER {\n    e = %s (mV)\n}\n\n"
        ": The sizes in NET_RECEIVE belong to these time constants.\nCONSTANT {\n",
        exact(model->e_rev).text);
    for (int k = 0; k < model->count; k++)
        PUT("    tau%d = %s (ms)\n", k + 1, exact(model->tau[k]).text);

    PUT("}\n\nASSIGNED {\n    v (mV)\n    g (uS)\n    i (nA)\n}\n\nSTATE {\n");
    for_each_state(out, model, "    x@ (uS) <1e-6>\n", "");
    PUT("}\n\nINITIAL {\n");
    for_each_state(out, model, "    x@ = 0\n", "");
    PUT("}\n\nBREAKPOINT {\n    SOLVE states METHOD %s\n    g = ",
        model->is_chain ? "derivimplicit" : "cnexp");
    write_g(out, model);
    PUT("\n    i = g*(v - e)\n}\n\nDERIVATIVE states {\n");
    for (int k = 0; k < model->count; k++) {
        PUT("    x%d' = ", k + 1);
        write_drive(out, model, k);
        PUT("/tau%d\n", k + 1);
    }

    PUT("}\n\nNET_RECEIVE(weight (uS)) {\n");
    for (int k = 0; k < model->count; k++)
        if (model->jump[k] != 0)
            PUT("    x%d = x%d %c weight*(%s)\n", k + 1, k + 1, model->jump[k] < 0 ? '-' : '+',
                exact(fabs(model->jump[k])).text);
    PUT("}\n");
}

static void write_brian(struct text *out, const struct model *model)
{
    PUT("\"\"\"An event makes a conductance g whose peak, after %s ms, is the synapse's w.\n\n"
        "Add `equations` to the cell's, and I_syn to its currents. Then make\n"
        "Synapses(source, cells, 'w : siemens', on_pre=on_pre), and set w = weight.\n%s\"\"\"\n"
        "from brian2 import nS\n\nequations = \"\"\"\n",
        exact(model->t_peak).text,
        model->is_chain ? "Some time constants are close, so use method='rk4': 'exact' divides by "
                          "their difference.\n"
                        : "");
    for (int k = 0; k < model->count; k++) {
        PUT("dx%d/dt = ", k + 1);
        write_drive(out, model, k);
        PUT("/(%s*ms) : siemens\n", exact(model->tau[k]).text);
    }
    PUT("g = ");
    write_g(out, model);
    PUT(" : siemens\nI_syn = g*(%s*mV - v) : amp\n\"\"\"\non_pre = \"\"\"\n",
        exact(model->e_rev).text);
    for (int k = 0; k < model->count; k++)
        if (model->jump[k] != 0)
            PUT("x%d_post += %s*w\n", k + 1, exact(model->jump[k]).text);
    PUT("\"\"\"\nweight = %s*nS\n", exact(model->g).text);
}

static void write_neuroml(struct text *out, const struct model *model)
{
    PUT("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<neuroml xmlns=\"http://www.neuroml.org/schema/neuroml2\" id=\"waveform\">\n"
        "  <waveformSynapse id=\"syn\" gbase=\"%snS\" erev=\"%smV\"/>\n"
        "  <ComponentType name=\"waveformSynapse\" extends=\"baseConductanceBasedSynapse\"\n"
        "                 description=\"The peak, %s ms after an event, is gbase * weight.\">\n"
        "    <Property name=\"weight\" dimension=\"none\" defaultValue=\"1\"/>\n",
        exact(model->g).text, exact(model->e_rev).text, exact(model->t_peak).text);
    for (int k = 0; k < model->count; k++)
        PUT("    <Constant name=\"tau%d\" dimension=\"time\" value=\"%sms\"/>\n", k + 1,
            exact(model->tau[k]).text);

    PUT("    <Dynamics>\n");
    for_each_state(out, model, "      <StateVariable name=\"x@\" dimension=\"none\"/>\n", "");
    PUT("      <DerivedVariable name=\"g\" dimension=\"conductance\" exposure=\"g\" value=\"gbase "
        "* (");
    write_g(out, model);
    PUT(")\"/>\n      <DerivedVariable name=\"i\" dimension=\"current\" exposure=\"i\" "
        "value=\"g * (erev - v)\"/>\n");
    for (int k = 0; k < model->count; k++) {
        PUT("      <TimeDerivative variable=\"x%d\" value=\"", k + 1);
        write_drive(out, model, k);
        PUT(" / tau%d\"/>\n", k + 1);
    }

    PUT("      <OnStart>\n");
    for_each_state(out, model, "        <StateAssignment variable=\"x@\" value=\"0\"/>\n", "");
    PUT("      </OnStart>\n      <OnEvent port=\"in\">\n");
    for (int k = 0; k < model->count; k++)
        if (model->jump[k] != 0)
            PUT("        <StateAssignment variable=\"x%d\" value=\"x%d %c weight * %s\"/>\n", k + 1,
                k + 1, model->jump[k] < 0 ? '-' : '+', exact(fabs(model->jump[k])).text);
    PUT("      </OnEvent>\n    </Dynamics>\n  </ComponentType>\n</neuroml>\n");
}

static const struct {
    const char *simulator, *language;
    void (*write)(struct text *out, const struct model *model);
} writers[] = {{"NEURON", "nmodl", write_nmodl},
               {"Brian 2", "brian2", write_brian},
               {"NeuroML", "neuroml", write_neuroml}};

dexpeak_status dexpeak_waveform_export(char **code, const char *simulator,
                                       const dexpeak_waveform *waveform, const double *values,
                                       double g, double e_rev, dexpeak_error *error)
{
    *code = NULL;
    size_t k = 0, count = sizeof writers / sizeof *writers;
    while (k < count && strcmp(simulator, writers[k].simulator) != 0 &&
           strcmp(simulator, writers[k].language) != 0)
        k++;
    if (k == count)
        return FAIL(error, DEXPEAK_INVALID,
                    "the language is '%.60s', but must be nmodl, brian2 or neuroml", simulator);
    if (isinf(g) || isinf(e_rev))
        return FAIL(error, DEXPEAK_INVALID, "g and e_rev must be finite");

    struct form form;
    dexpeak_status status = dexpeak_waveform_form(&form, waveform, values, error);
    if (status)
        return status;
    if (form.count > 1)
        return FAIL(error, DEXPEAK_INVALID,
                    "%s has a pulse or a delay in it, and only a waveform that follows from a jump "
                    "of its states is written for simulators",
                    waveform->id);

    struct form_peak peak = dexpeak_form_peak(&form);
    dexpeak_form_scale(&form, 1 / peak.height);
    struct model model = {
        .g = isnan(g) ? 1 : g, .e_rev = isnan(e_rev) ? 0 : e_rev, .t_peak = peak.t};
    choose_states(&model, form.pieces);

    struct text text = {0};
    writers[k].write(&text, &model);
    return dexpeak_text_finish(code, &text, error);
}
