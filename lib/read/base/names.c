/* Finds the term that a heading or a typed name stands for. */
#include "read/base/names.h"

#include "base/error.h"
#include "base/length.h"
#include "base/spelling.h"
#include "model/unit.h"

#include <stdio.h>
#include <string.h>

struct substitution {
    const char *from, *to;
};

static const struct substitution markup[] = {
    {"\\overline", ""},  {"\\bar", ""},     {"\\mathrm", ""},  {"\\text", ""},
    {"\\rm", ""},        {"\u03c4", "tau"}, {"\u03a4", "tau"}, {"\u03b4", "delta"},
    {"\u0394", "delta"}, {"\u03c1", "rho"}, {"\u03a1", "rho"}, {"\u03b2", "beta"},
    {"\u0392", "beta"},  {"\u1e21", "g"},   {"\u1e20", "g"},   {"\u0304", ""},
    {"\u0305", ""},      {"\u2091", "e"},   {"\u1d62", "i"},   {"\u1d63", "r"},
    {"\u00a0", "_"},     {" ", "_"},        {"-", "_"},        {".", "_"},
    {"<sub>", "_"},      {"</sub>", ""},    {"\n", "_"}};

/* The notebook's code names. These need their underscore: a column "id" is not i_d. */
static const struct substitution aliases[] = {
    {"e_r", "tau_er"}, {"e_d", "tau_ed"}, {"i_r", "tau_ir"}, {"i_d", "tau_id"},
    {"b", "beta"},     {"gbar_e", "g_e"}, {"gbar_i", "g_i"}};

static void append(char *name, const char *text, size_t length)
{
    size_t used = strlen(name);
    for (size_t k = 0; k < length && used + 1 < NAME_SIZE; k++)
        if (text[k] != '_' || (used > 0 && name[used - 1] != '_'))
            name[used++] = lower_case(text[k]);
    name[used] = '\0';
}

static const char *take_unit_after_comma(struct heading *heading, const char *text, const char *end)
{
    const char *comma = strrchr(text, ',');
    const char *unit = comma ? comma + 1 + strspn(comma + 1, " \n") : "";
    if (comma == text || !dexpeak_is_unit(unit))
        return end;
    snprintf(heading->unit, sizeof heading->unit, "%s", unit);
    return comma;
}

/* Moves a last "(ms)", "[ms]" or ", ms" to the unit, and returns where the name ends. */
static const char *take_unit(struct heading *heading, const char *text)
{
    const char *end = text + strlen(text), *close = end;
    while (close > text && strchr("$*` ", close[-1]))
        close--;
    if (close == text || !strchr(")]", close[-1]))
        return take_unit_after_comma(heading, text, end);

    const char *open = strrchr(text, close[-1] == ')' ? '(' : '[');
    if (!open || open == text)
        return end;
    char inside[NAME_SIZE];
    snprintf(inside, sizeof inside, "%.*s", (int)(close - open - 2), open + 1);
    snprintf(heading->unit, sizeof heading->unit, "%s", dexpeak_trim(inside));
    return open;
}

static const struct substitution *markup_at(const char *text)
{
    for (size_t k = 0; k < LENGTH(markup); k++)
        if (strncmp(text, markup[k].from, strlen(markup[k].from)) == 0)
            return &markup[k];
    return NULL;
}

struct heading dexpeak_read_heading(const char *text)
{
    struct heading heading = {"", ""};
    for (const char *end = take_unit(&heading, text); text < end;) {
        const struct substitution *found = markup_at(text);
        if (found)
            append(heading.name, found->to, strlen(found->to));
        else if (!strchr("$\\{}`*'", *text))
            append(heading.name, text, 1);
        text += found ? strlen(found->from) : 1;
    }

    if (dexpeak_has_suffix(heading.name, "_"))
        heading.name[strlen(heading.name) - 1] = '\0';
    return heading;
}

bool dexpeak_same_letters(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += *a == '_';
        b += *b == '_';
        if (lower_case(*a) != lower_case(*b) || !*a)
            return !*a && !*b;
    }
}

static int find_name(const struct vocabulary *vocabulary, const char *name)
{
    for (size_t k = 0; k < LENGTH(aliases); k++)
        if (strcmp(name, aliases[k].from) == 0)
            name = aliases[k].to;
    for (size_t k = 0; k < vocabulary->count; k++)
        if (dexpeak_same_letters(name, vocabulary->terms[k].name))
            return (int)k;
    return NO_TERM;
}

/* "Rise time" is not here: papers use it for the time from 10 to 90 %, or from 20 to 80 %. */
static const struct {
    const char *terms[3]; /* of a lone synapse, of E and of I */
    const char *words[10];
} quantities[] = {
    {{"tau_rise", "tau_er", "tau_ir"}, {"rise", "tau_rise", "rise_tau", "rise_time_constant"}},
    {{"tau_decay", "tau_ed", "tau_id"}, {"decay", "tau_decay", "decay_tau", "decay_time_constant"}},
    {{"g", "g_e", "g_i"},
     {"g", "gmax", "gbar", "gbase", "gpeak", "gsyn", "conductance", "peak_conductance"}}};

static const char *const sides[3][6] = {{NULL},
                                        {"e", "ex", "exc", "excitatory", "excitation"},
                                        {"i", "in", "inh", "inhibitory", "inhibition"}};

/* Takes a first or last word that names E or I off the name, and returns its place in sides. */
static int take_side(char name[NAME_SIZE])
{
    char *first = strchr(name, '_'), *last = strrchr(name, '_');
    for (int side = 1; side < 3 && first; side++) {
        if (dexpeak_is_listed(last + 1, sides[side])) {
            *last = '\0';
            return side;
        }
        *first = '\0';
        if (dexpeak_is_listed(name, sides[side])) {
            memmove(name, first + 1, strlen(first + 1) + 1);
            return side;
        }
        *first = '_';
    }
    return 0;
}

static int find_words(const struct vocabulary *vocabulary, const char *name)
{
    char quantity[NAME_SIZE];
    snprintf(quantity, sizeof quantity, "%s", name);
    int side = take_side(quantity);

    for (size_t k = 0; k < LENGTH(quantities); k++)
        for (const char *const *word = quantities[k].words; *word; word++)
            if (dexpeak_same_letters(quantity, *word))
                return find_name(vocabulary, quantities[k].terms[side]);
    return NO_TERM;
}

static int find_with_unit(const struct vocabulary *vocabulary, struct heading *heading,
                          int (*find)(const struct vocabulary *, const char *))
{
    int term = find(vocabulary, heading->name);
    struct heading cut = *heading;
    char *joint = strrchr(cut.name, strchr(cut.name, '/') ? '/' : '_');
    if (term != NO_TERM || !joint || *heading->unit)
        return term;

    *joint = '\0';
    snprintf(cut.unit, sizeof cut.unit, "%s", joint + 1 + (joint[1] == '_'));
    term = find(vocabulary, cut.name);
    int power;
    if (term == NO_TERM || !*vocabulary->terms[term].unit ||
        !dexpeak_unit_power(&power, cut.unit, vocabulary->terms[term].unit, true))
        return NO_TERM;
    *heading = cut;
    return term;
}

int dexpeak_find_term(const struct vocabulary *vocabulary, struct heading *heading)
{
    return find_with_unit(vocabulary, heading, find_name);
}

int dexpeak_find_term_in_words(const struct vocabulary *vocabulary, struct heading *heading)
{
    return find_with_unit(vocabulary, heading, find_words);
}

dexpeak_status dexpeak_term_find(size_t *index, const char *typed, const dexpeak_term *terms,
                                 size_t count, dexpeak_error *error)
{
    struct vocabulary vocabulary = {terms, count};
    struct heading heading = dexpeak_read_heading(typed);
    /* The paper's letters are taken here only: in a table they could be any column. */
    if (strcmp(typed, "m") == 0 || strcmp(typed, "k") == 0)
        snprintf(heading.name, sizeof heading.name, "delay_%s", typed);

    int term = dexpeak_find_term(&vocabulary, &heading);
    if (term != NO_TERM && !*heading.unit) {
        *index = (size_t)term;
        return DEXPEAK_OK;
    }

    /* By spelling alone, e_rev would be taken for the resting potential. */
    struct heading reversal = dexpeak_read_heading("e_exc");
    bool is_of_events = strcmp(heading.name, "e_rev") == 0 || strcmp(heading.name, "mg") == 0;
    if (is_of_events && dexpeak_find_term(&vocabulary, &reversal) != NO_TERM)
        return FAIL(error, DEXPEAK_INVALID,
                    "'%.60s' is not a parameter, but a column of events; a pair has the "
                    "reversal potentials e_exc and e_inh, and no magnesium block",
                    typed);

    const char *nearest = dexpeak_nearest_term(&vocabulary, heading.name);
    if (nearest)
        return FAIL(error, DEXPEAK_INVALID, "'%.60s' is not a parameter; did you mean %s?", typed,
                    nearest);
    return FAIL(error, DEXPEAK_INVALID, "'%.60s' is not a parameter; the names are %s", typed,
                dexpeak_list_terms(&vocabulary).text);
}
