/* The units that dexpeak knows, and how they are spelled. */
#include "model/unit.h"

#include "base/length.h"
#include "base/spelling.h"

#include <string.h>

static const struct base {
    const char *own;
    int own_power;
    const char *spellings[8];
} bases[] = {{"ms", -3, {"s", "sec", "secs", "second", "seconds"}},
             {"mV", -3, {"V", "volt", "volts", "Volt", "Volts"}},
             {"nS", -9, {"S", "siemens", "mho"}},
             {"K", 0, {"K", "kelvin"}},
             {"pF", -12, {"F", "farad"}},
             {"mM", -3, {"M", "molar"}},
             {"pA", -12, {"A", "amp", "amps", "Amp", "Amps", "ampere", "amperes"}}};

static const struct {
    const char *text;
    int power;
} prefixes[] = {{"", 0},        {"m", -3},     {"u", -6},    {"\u00b5", -6},
                {"\u03bc", -6}, {"n", -9},     {"p", -12},   {"f", -15},
                {"milli", -3},  {"micro", -6}, {"nano", -9}, {"pico", -12}};

static bool is_exactly_one_of(const char *text, const char *const *list)
{
    while (*list && strcmp(text, *list) != 0)
        list++;
    return *list != NULL;
}

static bool is_spelled(const char *unit, const char *prefix, const struct base *base, bool any_case)
{
    size_t length = strlen(prefix);
    if (any_case)
        return dexpeak_has_prefix(unit, prefix) &&
               dexpeak_is_listed(unit + length, base->spellings);
    return strncmp(unit, prefix, length) == 0 && is_exactly_one_of(unit + length, base->spellings);
}

static bool base_power(int *power, const char *unit, const struct base *base, bool any_case)
{
    for (size_t k = 0; k < LENGTH(prefixes); k++)
        if (is_spelled(unit, prefixes[k].text, base, any_case)) {
            *power = prefixes[k].power - base->own_power;
            return true;
        }
    return false;
}

/* What follows the mark of a reciprocal, or NULL. */
static const char *under_the_line(const char *unit)
{
    static const char *const marks[] = {"1/", "/", "per_", "per "};
    for (size_t k = 0; k < LENGTH(marks); k++)
        if (strncmp(unit, marks[k], strlen(marks[k])) == 0)
            return unit + strlen(marks[k]);
    return NULL;
}

static bool reciprocal_power(int *power, const char *unit, const char *own, bool any_case)
{
    if (strcmp(own, "1/ms") == 0 && strcmp(unit, "Hz") == 0)
        unit = "1/s";
    if (strcmp(own, "1/ms") == 0 && strcmp(unit, "kHz") == 0)
        unit = "1/ms";

    bool known = under_the_line(unit) &&
                 dexpeak_unit_power(power, under_the_line(unit), under_the_line(own), any_case);
    *power = -*power;
    return known;
}

static bool frequency_power(int *power, const char *unit, bool any_case)
{
    static const char *const hertz[] = {"Hz", "hertz", "spikes/s", NULL};
    if (dexpeak_is_listed(unit, hertz))
        return true;

    bool known = reciprocal_power(power, unit, "1/ms", any_case);
    *power += 3;
    return known;
}

/* Nobody means milliohms, so the prefix may have either case. */
static bool resistance_power(int *power, const char *unit)
{
    static const char *const ohms[] = {"Ohm", "Ohms", "\u03a9", "\u2126", NULL};
    static const struct {
        const char *text;
        int power;
    } multiples[] = {{"", -6},   {"k", -3},   {"kilo", -3}, {"M", 0},
                     {"meg", 0}, {"mega", 0}, {"G", 3},     {"giga", 3}};

    for (size_t k = 0; k < LENGTH(multiples); k++)
        if (dexpeak_has_prefix(unit, multiples[k].text) &&
            dexpeak_is_listed(unit + strlen(multiples[k].text), ohms)) {
            *power = multiples[k].power;
            return true;
        }
    return false;
}

bool dexpeak_unit_power(int *power, const char *unit, const char *own, bool any_case)
{
    static const char *const pure[] = {"1",        "-", "none", "ratio", "dimensionless",
                                       "unitless", NULL};
    static const char *const celsius[] = {"degC", "\u00b0C", "C", "celsius", NULL};
    /* In another case these would be units of another quantity, but nobody means them so. */
    static const char *const unmistakable[] = {"ms",      "s",       "nS", "uS",
                                               "\u00b5S", "\u03bcS", "pS", NULL};
    any_case &= !is_exactly_one_of(unit, unmistakable);

    *power = 0;
    if (!*own)
        return dexpeak_is_listed(unit, pure);
    if (strcmp(own, "degC") == 0)
        return dexpeak_is_listed(unit, celsius);
    if (strcmp(own, "Hz") == 0)
        return frequency_power(power, unit, any_case);
    if (strcmp(own, "MOhm") == 0)
        return resistance_power(power, unit);
    if (under_the_line(own))
        return reciprocal_power(power, unit, own, any_case);
    for (size_t k = 0; k < LENGTH(bases); k++)
        if (strcmp(own, bases[k].own) == 0)
            return base_power(power, unit, &bases[k], any_case);
    return false;
}

bool dexpeak_is_unit(const char *text)
{
    int power;
    for (size_t k = 0; k < LENGTH(bases); k++)
        if (base_power(&power, text, &bases[k], false))
            return true;
    return resistance_power(&power, text);
}
