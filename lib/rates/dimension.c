/* Dimensions, and the names of Brian 2's units and constants. */
#include "rates/dimension.h"

#include <dexpeak/base.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *ours;
    int decades;
} bases[BASE_COUNT] = {{"mV", 3}, {"pA", 12}, {"ms", 3}, {"um", 6}, {"mM", 0}, {"kelvin", 0}};

static const struct unit {
    const char *name, *letter;
    struct dimension dimension;
    int decades; /* against SI */
} units[] = {{"volt", "V", {.power = {1}}, 0},
             {"amp", "A", {.power = {0, 1}}, 0},
             {"ampere", NULL, {.power = {0, 1}}, 0},
             {"second", "s", {.power = {0, 0, 1}}, 0},
             {"hertz", "Hz", {.power = {0, 0, -1}}, 0},
             {"siemens", "S", {.power = {-1, 1}}, 0},
             {"ohm", NULL, {.power = {1, -1}}, 0},
             {"farad", "F", {.power = {-1, 1, 1}}, 0},
             {"coulomb", NULL, {.power = {0, 1, 1}}, 0},
             {"joule", NULL, {.power = {1, 1, 1}}, 0},
             {"watt", NULL, {.power = {1, 1}}, 0},
             {"meter", "m", {.power = {0, 0, 0, 1}}, 0},
             {"metre", NULL, {.power = {0, 0, 0, 1}}, 0},
             {"liter", NULL, {.power = {0, 0, 0, 3}}, -3},
             {"litre", NULL, {.power = {0, 0, 0, 3}}, -3},
             {"molar", "M", {.power = {0, 0, 0, 0, 1}}, 3},
             {"mole", NULL, {.power = {0, 0, 0, 3, 1}}, 0},
             {"mol", NULL, {.power = {0, 0, 0, 3, 1}}, 0},
             {"kelvin", "K", {.power = {0, 0, 0, 0, 0, 1}}, 0},
             {"gram", NULL, {.power = {1, 1, 3, -2}}, -3},
             {"gramme", NULL, {.power = {1, 1, 3, -2}}, -3},
             {"kilogram", NULL, {.power = {1, 1, 3, -2}}, 0},
             {"newton", NULL, {.power = {1, 1, 1, -1}}, 0},
             {"pascal", NULL, {.power = {1, 1, 1, -3}}, 0},
             {"radian", NULL, {.power = {0}}, 0}};

struct dimension dexpeak_dimension_times(struct dimension a, struct dimension b, double power)
{
    for (int k = 0; k < BASE_COUNT; k++)
        a.power[k] += b.power[k] * power;
    a.any |= b.any;
    return a;
}

bool dexpeak_dimension_is_none(struct dimension a)
{
    bool none = true;
    for (int k = 0; k < BASE_COUNT; k++)
        none &= fabs(a.power[k]) < 1e-9;
    return none || a.any;
}

bool dexpeak_dimension_fits(struct dimension a, struct dimension b)
{
    return dexpeak_dimension_is_none(dexpeak_dimension_times(a, b, -1));
}

double dexpeak_dimension_decades(struct dimension a)
{
    double decades = 0;
    for (int k = 0; k < BASE_COUNT; k++)
        decades += bases[k].decades * a.power[k];
    return decades;
}

static void add_factor(char *out, const char *joint, const char *name, const char *raise,
                       double power)
{
    char digits[DEXPEAK_NUMBER_SIZE];
    dexpeak_number_write(digits, power);
    size_t used = strlen(out);
    snprintf(out + used, UNIT_TEXT_SIZE - used, "%s%s%s%s", joint, name, power == 1 ? "" : raise,
             power == 1 ? "" : digits);
}

void dexpeak_dimension_text(char out[UNIT_TEXT_SIZE], struct dimension a, bool as_code)
{
    const char *raise = as_code ? "**" : "^";
    out[0] = '\0';
    /* Conductances and capacitances read better in their own units. */
    if (a.power[VOLTAGE] == -1 && a.power[CURRENT] == 1) {
        bool capacitance = a.power[TIME] == 1;
        add_factor(out, "", capacitance ? "pF" : "nS", raise, 1);
        a.power[VOLTAGE] = a.power[CURRENT] = 0;
        a.power[TIME] -= capacitance;
    }

    for (int k = 0; k < BASE_COUNT; k++)
        if (a.power[k] > 1e-9)
            add_factor(out, *out ? "*" : "", bases[k].ours, raise, a.power[k]);

    for (int k = 0; k < BASE_COUNT; k++)
        if (a.power[k] < -1e-9)
            add_factor(out, *out ? "/" : "1/", bases[k].ours, raise, -a.power[k]);
    if (as_code && !*out)
        add_factor(out, "", "1", raise, 1);
}

/* What follows the unit's name: nothing, or the 2 or 3 of cm2 and um3. */
static int power_after(const char *text, const char *name)
{
    size_t length = name ? strlen(name) : 0;
    if (!name || strncmp(text, name, length) != 0)
        return 0;
    if (!text[length])
        return 1;
    return (text[length] == '2' || text[length] == '3') && !text[length + 1] ? text[length] - '0'
                                                                             : 0;
}

bool dexpeak_unit_named(struct dimension *dimension, int *decades, const char *name, bool letters)
{
    static const char prefixes[] = "fpnumckMG";
    static const int prefix_decades[] = {-15, -12, -9, -6, -3, -2, 3, 6, 9};
    const char *prefix = *name ? strchr(prefixes, *name) : NULL;
    for (int skip = 0; skip <= (prefix != NULL); skip++)
        for (const struct unit *unit = units; unit < units + sizeof units / sizeof *units; unit++) {
            int power = power_after(name + skip, unit->name),
                by_letter = power_after(name + skip, unit->letter);
            /* Only the usual short forms count: gK, kA, Gm and m2 are likelier to be variables. */
            bool is_length = unit->dimension.power[LENGTH] == 1;
            bool usual = unit->dimension.power[TIME] == -1 || (!skip && letters) ||
                         (skip && strchr(is_length ? "numc" : "pnum", *name) &&
                          unit->dimension.power[TEMPERATURE] == 0);
            if (!power && usual && (by_letter == 1 || is_length))
                power = by_letter;
            if (!power)
                continue;
            *dimension = dexpeak_dimension_times((struct dimension){0}, unit->dimension, power);
            *decades = power * ((skip ? prefix_decades[prefix - prefixes] : 0) + unit->decades) +
                       (int)dexpeak_dimension_decades(*dimension);
            return true;
        }
    return false;
}

const char *dexpeak_constant_named(struct dimension *dimension, const char *name)
{
    /* CODATA 2014, as in Brian 2, so that a pasted model gives the same numbers. */
    static const struct {
        const char *name, *digits;
        struct dimension dimension;
    } constants[] = {{"faraday_constant", "96485.33289", {.power = {0, 1, 1, -3, -1}}},
                     {"gas_constant", "8.3144598", {.power = {1, 1, 1, -3, -1, -1}}},
                     {"boltzmann_constant", "1.38064852e-23", {.power = {1, 1, 1, 0, 0, -1}}},
                     {"avogadro_constant", "6.022140857e23", {.power = {0, 0, 0, -3, -1}}},
                     {"elementary_charge", "1.6021766208e-19", {.power = {0, 1, 1}}},
                     {"electron_mass", "9.10938356e-31", {.power = {1, 1, 3, -2}}},
                     {"electric_constant", "8.854187817e-12", {.power = {-1, 1, 1, -1}}},
                     {"magnetic_constant", "1.2566370614359173e-6", {.power = {1, -1, 1, -1}}},
                     {"molar_mass_constant", "0.001", {.power = {1, 1, 3, -5, -1}}},
                     {"zero_celsius", "273.15", {.power = {0, 0, 0, 0, 0, 1}}}};

    for (size_t k = 0; k < sizeof constants / sizeof *constants; k++)
        if (strcmp(name, constants[k].name) == 0) {
            *dimension = constants[k].dimension;
            return constants[k].digits;
        }
    return NULL;
}
