/* Reads a study's settings from text. */
#include "study/settings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const dexpeak_term dexpeak_setting_terms[SETTINGS] = {
    {"t", "ms", "the window, LO..HI, with both ends (default the whole sweep)"},
    {"dt", "ms", "from one sample to the next, for a .npy array"},
    {"v_hold", "mV", "holding potential; for a pair, a list gives one for each sweep"},
    {"e_rev", "mV", "the synapse's reversal potential; with v_hold it gives the conductance g"},
    {"e_exc", "mV", "the reversal potential of E, for a pair"},
    {"e_inh", "mV", "that of I"},
    {"r_s", "MOhm", "series resistance that was not compensated, to fit through"},
    {"c_m", "pF", "the cell's capacitance behind it"},
    {"g_leak", "nS", "the cell's leak behind it (default c_m over 20 ms)"},
    {"filter", "Hz", "where the amplifier's 4-pole Bessel filter is 3 dB down"},
    {"v_step", "mV", "the size of the test pulse"},
    {"test_pulse", "ms", NULL},
    {"channel", "", NULL},
    {"sweeps", "", NULL},
    {"stimuli", "ms", NULL},
    {"blank", "ms", NULL},
    {"omit", "ms", NULL},
    {"decays", "", NULL},
    {"artefacts", "", NULL},
    {"baseline", "", NULL},
    {"latency", "", NULL},
    {"neighbours", "", NULL},
    {"cell", "", NULL},
    {"file", "", NULL}};

enum domain { FINITE, POSITIVE, NOT_NEGATIVE, WHOLE, ANY };

static const struct form {
    size_t width; /* 1 for a number, 2 for a span, and 0 for a word */
    bool is_list;
    enum domain domain;
} forms[SETTINGS] = {[SET_T] = {2, false, ANY},
                     [SET_DT] = {1, false, POSITIVE},
                     [SET_V_HOLD] = {1, true, FINITE},
                     [SET_E_REV] = {1, false, FINITE},
                     [SET_E_EXC] = {1, false, FINITE},
                     [SET_E_INH] = {1, false, FINITE},
                     [SET_R_S] = {1, false, NOT_NEGATIVE},
                     [SET_C_M] = {1, false, POSITIVE},
                     [SET_G_LEAK] = {1, false, NOT_NEGATIVE},
                     [SET_FILTER] = {1, false, POSITIVE},
                     [SET_V_STEP] = {1, false, FINITE},
                     [SET_TEST_PULSE] = {2, false, FINITE},
                     [SET_CHANNEL] = {1, false, WHOLE},
                     [SET_SWEEPS] = {2, true, WHOLE},
                     [SET_STIMULI] = {1, true, FINITE},
                     [SET_BLANK] = {1, false, NOT_NEGATIVE},
                     [SET_OMIT] = {2, true, ANY},
                     [SET_DECAYS] = {1, false, WHOLE}};

static bool check_domain(double x, enum domain domain, const char *name, struct refusal *why)
{
    static const char *const words[] = {"finite", "positive and finite", "finite and not negative",
                                        "a whole number from 0", "a number"};
    const bool holds[] = {isfinite(x), x > 0 && isfinite(x), x >= 0 && isfinite(x),
                          x >= 0 && x < 1e9 && x == floor(x), !isnan(x)};
    return holds[domain] || REFUSE(why, 0, "%s is %.15g, but must be %s", name, x, words[domain]);
}

static bool read_item(struct setting *out, const char *text, const struct form *form,
                      const struct reading *as, struct refusal *why)
{
    dexpeak_interval span;
    if (form->width == 1 ? !dexpeak_read_number(&span.lo, text, as, why)
                         : !dexpeak_read_range(&span, NULL, text, as, why))
        return false;
    if (form->width == 2 && !dexpeak_check_order(span, as->name, "", why))
        return false;

    out->x[out->count++] = span.lo;
    if (form->width == 2)
        out->x[out->count++] = span.hi;
    return check_domain(span.lo, form->domain, as->name, why) &&
           check_domain(out->x[out->count - 1], form->domain, as->name, why);
}

static bool read_list(struct setting *out, const struct form *form, const struct reading *as,
                      struct refusal *why)
{
    char *items = strdup(out->text);
    bool done = items || REFUSE_NO_MEMORY(why);
    for (char *item = items, *comma; done && item; item = comma && comma[1] ? comma + 1 : NULL) {
        comma = strchr(item, ',');
        if (comma)
            *comma = '\0';
        done = read_item(out, item, form, as, why);
    }
    free(items);
    return done;
}

bool dexpeak_setting_read(struct setting *out, enum setting_name name, const char *text, int power,
                          bool has_decimal_commas, struct refusal *why)
{
    const struct form *form = &forms[name];
    *out = (struct setting){strdup(text), calloc(2 * strlen(text) + 2, sizeof(double)), 0};
    if (!out->text || !out->x)
        return REFUSE_NO_MEMORY(why);
    if (form->width == 0 || (name == SET_STIMULI && strcmp(text, "auto") == 0))
        return true;

    const dexpeak_term *term = &dexpeak_setting_terms[name];
    struct reading as = {term->name, term->unit, power,
                         has_decimal_commas ? dexpeak_decimal_evidence(text) : DECIMAL_POINT};
    if (!form->is_list)
        return read_item(out, text, form, &as, why);
    if (has_decimal_commas && form->domain != WHOLE && read_item(out, text, form, &as, why))
        return true;

    out->count = 0;
    as.decimal = DECIMAL_POINT;
    return read_list(out, form, &as, why);
}

void dexpeak_settings_free(struct setting *settings)
{
    for (size_t k = 0; k < SETTINGS; k++) {
        free(settings[k].text);
        free(settings[k].x);
    }
}
