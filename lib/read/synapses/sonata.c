/* The one synapse of a SONATA file. */
#include "base/spelling.h"
#include "read/synapses/list.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>

/* Removes the key, so that those left over can be named. */
static bool take_number(double *out, json_t *object, const char *key, bool required,
                        struct refusal *why)
{
    json_t *value = json_object_get(object, key);
    if (!json_is_number(value) && (required || value)) {
        char *found = value ? json_dumps(value, JSON_ENCODE_ANY) : NULL;
        dexpeak_set_refusal(why, DEXPEAK_INVALID, 0, "%s is %.60s, where a number was expected",
                            key, found ? found : "missing");
        free(found);
        return false;
    }
    *out = value ? json_number_value(value) : NAN;
    json_object_del(object, key);
    return true;
}

/* A SONATA exp2syn is NEURON's Exp2Syn, which does not simulate every pair of time constants. */
static void warn_of_neuron(const dexpeak_source *source, double tau1, double tau2)
{
    double used = 0.9999 * tau2;
    if (tau1 <= used)
        return;

    dexpeak_source_note(
        source,
        "%s: tau1 = %.9g is %s tau2 = %.9g, so NEURON's Exp2Syn silently sets tau1 = 0.9999 tau2 "
        "and peaks at %.6g ms; dexpeak takes both as written, and peaks at %.6g ms",
        source->name, tau1, tau1 > tau2 ? "above" : "too close to", tau2,
        tau2 > 0 ? dexpeak_peak_time(used, tau2) : 0, dexpeak_peak_time(tau1, tau2));
}

/* The file's name, without its folder and suffix. */
static void name_after(char *id, size_t size, const char *path)
{
    const char *slash = strrchr(path, '/');
    snprintf(id, size, "%s", slash ? slash + 1 : path);
    if (dexpeak_has_suffix(id, ".json"))
        *strrchr(id, '.') = '\0';
    for (char *byte = id; !dexpeak_is_utf8(id); byte++)
        if (*byte & 0x80)
            *byte = '?';
}

static bool read_exp2syn(struct listed_synapse *x, json_t *object, struct refusal *why)
{
    x->type = "exp2syn";
    return take_number(&x->tau_rise, object, "tau1", true, why) &&
           take_number(&x->tau_decay, object, "tau2", true, why) &&
           take_number(&x->e_rev, object, "erev", false, why);
}

/* NEST's tsodyks2_synapse, whose defaults these are. The time course belongs to the target cell. */
static bool read_tsodyks(struct listed_synapse *x, json_t *object, const dexpeak_source *source,
                         struct refusal *why)
{
    for (const char *const *key = (const char *[]){"tau_psc", "y", "n", "a", NULL}; *key; key++)
        if (json_object_get(object, *key))
            return REFUSE(why, 0, "this has %s, so it is not a tsodyks2_synapse, which is read",
                          *key);

    double U, u, resources, tau_rec, tau_fac;
    *x = (struct listed_synapse){x->id, "tsodyks2_synapse", NAN, NAN, NAN, NAN, .line = 0};
    if (!take_number(&U, object, "U", true, why) || !take_number(&u, object, "u", false, why) ||
        !take_number(&resources, object, "x", false, why) ||
        !take_number(&tau_rec, object, "tau_rec", false, why) ||
        !take_number(&tau_fac, object, "tau_fac", false, why) ||
        !take_number(&x->g, object, "weight", false, why))
        return false;

    if (x->g < 0)
        dexpeak_source_note(source, "%s: the weight is negative, and its size is taken",
                            source->name);
    x->g = fabs(x->g);
    dexpeak_plasticity p = {U, isnan(tau_rec) ? 800 : tau_rec, isnan(tau_fac) ? 0 : tau_fac};
    if (!dexpeak_set_plasticity(x, p, why))
        return false;

    if (!isnan(x->g))
        dexpeak_source_note(source,
                            "%s: the first pulse peaks at weight times U, %.6g, which is taken in "
                            "nS; for a cell of NEST that takes currents it is in pA",
                            source->name, x->g);
    if ((!isnan(u) && u != U) || (!isnan(resources) && resources != 1))
        dexpeak_source_note(source,
                            "%s: a train starts from rest, at u = U and x = 1, and not at "
                            "the file's u and x",
                            source->name);
    return true;
}

/* The stp2syn of the Brain Modeling Toolkit. */
static bool read_stp2syn(struct listed_synapse *x, json_t *object, const dexpeak_source *source,
                         struct refusal *why)
{
    x->type = "stp2syn";
    x->unequal_pulses = "its recovery speeds up with each pulse";
    dexpeak_source_note(source, "%s: this is its first pulse, which peaks at the weight times p0",
                        source->name);
    return take_number(&x->tau_decay, object, "tau_1", true, why) &&
           take_number(&x->e_rev, object, "erev", false, why);
}

static bool read_kind(struct listed_synapse *x, json_t *object, const dexpeak_source *source,
                      struct refusal *why)
{
    const char *kind = json_string_value(json_object_get(object, "level_of_detail"));
    if (kind && dexpeak_same_word(kind, "model_2"))
        return read_stp2syn(x, object, source, why);
    if (kind && !dexpeak_same_word(kind, "exp2syn"))
        return REFUSE(why, 0, "level_of_detail is '%.60s', but only exp2syn and model_2 are read",
                      kind);
    if (!kind && json_object_get(object, "U") && !json_object_get(object, "tau1"))
        return read_tsodyks(x, object, source, why);
    return read_exp2syn(x, object, why);
}

static bool read_object(dexpeak_synapse_list *list, json_t *object, const dexpeak_source *source,
                        struct refusal *why)
{
    char id[256];
    name_after(id, sizeof id, source->name);
    if (source->id && strcmp(source->id, id) != 0)
        return REFUSE(why, 0, "this holds one synapse, so it has no #%.60s", source->id);

    struct listed_synapse x = {.id = id, .g = NAN};
    if (!read_kind(&x, object, source, why) || !dexpeak_list_synapse(list, x, why))
        return false;

    if (strcmp(x.type, "exp2syn") == 0)
        warn_of_neuron(source, x.tau_rise, x.tau_decay);
    json_object_del(object, "level_of_detail");
    for (void *left = json_object_iter(object); left; left = json_object_iter_next(object, left))
        dexpeak_source_note(source, "%s: %s is left out", source->name, json_object_iter_key(left));
    return true;
}

bool dexpeak_read_sonata_synapse(dexpeak_synapse_list *list, dexpeak_source *source,
                                 struct refusal *why)
{
    struct text text = {0};
    bool done = dexpeak_source_read_all(&text, source, MAX_MODEL_FILE, why);
    if (done) {
        json_error_t problem;
        json_t *object = json_loadb(text.bytes, text.size, JSON_REJECT_DUPLICATES, &problem);
        done = object ? read_object(list, object, source, why)
                      : REFUSE(why, problem.line > 0 ? (size_t)problem.line : 0,
                               "this is not valid JSON: %s", problem.text);
        json_decref(object);
    }
    free(text.bytes);
    return done;
}
