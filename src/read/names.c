#include "read/names.h"

#include "base/help.h"
#include "read/unit.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *from, *to;
} spellings[] = {{"\\overline", ""},  {"\\bar", ""},     {"\\mathrm", ""},  {"\\text", ""},
                 {"\\rm", ""},        {"\u03c4", "tau"}, {"\u03a4", "tau"}, {"\u03b4", "delta"},
                 {"\u0394", "delta"}, {"\u03c1", "rho"}, {"\u03a1", "rho"}, {"\u03b2", "beta"},
                 {"\u0392", "beta"},  {"\u1e21", "g"},   {"\u1e20", "g"},   {"\u0304", ""},
                 {"\u0305", ""},      {"\u2091", "e"},   {"\u1d62", "i"},   {"\u1d63", "r"},
                 {"\u00a0", "_"},     {" ", "_"},        {"-", "_"},        {".", "_"},
                 {"<sub>", "_"},      {"</sub>", ""}},
  /* The notebook's code names. These need their underscore: a column "id" is not i_d. */
    aliases[] = {{"e_r", "tau_er"}, {"e_d", "tau_ed"}, {"i_r", "tau_ir"}, {"i_d", "tau_id"},
                 {"b", "beta"},     {"gbar_e", "g_e"}, {"gbar_i", "g_i"}};

static void append(char *name, const char *text, size_t length)
{
    size_t used = strlen(name);
    for (size_t k = 0; k < length && used + 1 < NAME_SIZE; k++)
        if (text[k] != '_' || (used > 0 && name[used - 1] != '_'))
            name[used++] = (char)tolower((unsigned char)text[k]);
    name[used] = '\0';
}

/* Moves a last "(ms)" or "[ms]" to the unit, and returns where the name ends. */
static const char *take_unit(struct heading *heading, const char *text)
{
    const char *end = text + strlen(text), *close = end;
    while (close > text && strchr("$*` ", close[-1]))
        close--;
    if (close == text || !strchr(")]", close[-1]))
        return end;
    const char *open = strrchr(text, close[-1] == ')' ? '(' : '[');
    if (!open || open == text)
        return end;
    char inside[NAME_SIZE];
    snprintf(inside, sizeof inside, "%.*s", (int)(close - open - 2), open + 1);
    snprintf(heading->unit, sizeof heading->unit, "%s", trim(inside));
    return open;
}

struct heading read_heading(const char *text)
{
    struct heading heading = {"", ""};
    for (const char *end = take_unit(&heading, text); text < end;) {
        size_t k = 0;
        while (k < LENGTH(spellings) &&
               strncmp(text, spellings[k].from, strlen(spellings[k].from)) != 0)
            k++;
        if (k < LENGTH(spellings)) {
            append(heading.name, spellings[k].to, strlen(spellings[k].to));
            text += strlen(spellings[k].from);
        } else {
            append(heading.name, text, !strchr("$\\{}`*'", *text));
            text++;
        }
    }
    if (has_suffix(heading.name, "_"))
        heading.name[strlen(heading.name) - 1] = '\0';
    return heading;
}

static bool same_letters(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += *a == '_', b += *b == '_';
        if (tolower((unsigned char)*a) != tolower((unsigned char)*b) || !*a)
            return !*a && !*b;
    }
}

static int find_name(const struct vocabulary *vocabulary, const char *name)
{
    for (size_t k = 0; k < LENGTH(aliases); k++)
        if (strcmp(name, aliases[k].from) == 0)
            name = aliases[k].to;
    for (size_t k = 0; k < vocabulary->count; k++)
        if (same_letters(name, vocabulary->terms[k].name))
            return (int)k;
    return NO_TERM;
}

int find_term(const struct vocabulary *vocabulary, struct heading *heading)
{
    int term = find_name(vocabulary, heading->name), power;
    struct heading cut = *heading;
    char *joint = strrchr(cut.name, '/') ? strrchr(cut.name, '/') : strrchr(cut.name, '_');
    if (term != NO_TERM || !joint || *heading->unit)
        return term;
    *joint = '\0';
    snprintf(cut.unit, sizeof cut.unit, "%s", joint + 1 + (joint[1] == '_'));
    term = find_name(vocabulary, cut.name);
    if (term == NO_TERM || !*vocabulary->terms[term].unit ||
        !unit_power(&power, cut.unit, vocabulary->terms[term].unit, true))
        return NO_TERM;
    *heading = cut;
    return term;
}

/* Other people's names for a parameter. They are only ever suggested, never assumed. */
static bool is_synonym(const char *name, const struct term *term)
{
    static const struct {
        const char *term, *names[8];
    } synonyms[] = {{"c_m", {"tau_m", "c_mem", "capacitance"}},
                    {"g_leak", {"g_l", "r_m", "r_in", "leak"}},
                    {"e_leak", {"e_l", "v_rest", "e_rest", "v_leak", "v_l", "rest"}},
                    {"e_exc", {"e_e", "e_ex", "e_rev_e", "v_e", "e_ampa"}},
                    {"e_inh", {"e_i", "e_in", "e_rev_i", "v_i", "e_gaba", "e_cl"}},
                    {"tau_decay", {"tau_syn", "tau_s"}}};
    for (size_t k = 0; k < LENGTH(synonyms); k++)
        for (const char *const *other = synonyms[k].names; *other; other++)
            if (strcmp(synonyms[k].term, term->name) == 0 && same_letters(name, *other))
                return true;
    return false;
}

struct suggestion nearest_term(const struct vocabulary *vocabulary, const char *name)
{
    struct suggestion nearest = {.typed = name, .text = "; --help lists the names"};
    for (const struct term *term = vocabulary->terms; term < vocabulary->terms + vocabulary->count;
         term++) {
        nearest.typed = is_synonym(name, term) ? term->name : name;
        suggest(&nearest, term->name);
    }
    return nearest;
}

/* 'e' or 'i' if the name speaks of an onset, which is inhibition's unless it says otherwise. */
static char onset_side(const char *name)
{
    static const char *const words[] = {"delta", "delay", "onset", "latency"};
    bool onset =
        strncmp(name, "d_e", 3) == 0 || strncmp(name, "d_i", 3) == 0 || strncmp(name, "t0", 2) == 0;
    for (size_t k = 0; k < LENGTH(words); k++)
        onset |= strstr(name, words[k]) != NULL;
    bool excitatory = has_suffix(name, "_e") || strncmp(name, "e_", 2) == 0 ||
                      strstr(name, "exc") || strstr(name, "ampa");
    return (char)(!onset ? '\0' : excitatory && !strstr(name, "inh") ? 'e' : 'i');
}

bool resembles(const char *name, const struct term *term)
{
    if (strncmp(term->name, "delta_", 6) == 0 && onset_side(name))
        return term->name[6] == onset_side(name);
    if (is_synonym(name, term))
        return true;
    return edit_distance(name, term->name) <= (strlen(term->name) > 5 ? 2U : 1U) &&
           strlen(name) > 2;
}

void print_term_help(const char *title, const struct term *terms, size_t count)
{
    printf("\n%s:\n", title);
    for (size_t k = 0; k < count; k++)
        print_help_entry(terms[k].name, terms[k].meaning, terms[k].unit);
}
