/* Cuts a recording's heading into words and numbers, and finds its unit among them. */
#include "read/table/trace_heading.h"

#include "base/length.h"
#include "base/spelling.h"
#include "model/unit.h"

#include <stdio.h>
#include <string.h>

enum { MAX_TOKENS = 32 };

struct token {
    char text[NAME_SIZE];
    bool is_number, is_signed;
    bool is_attached;  /* nothing parts it from the token before */
    bool is_bracketed; /* alone */
    bool is_set_off;   /* by brackets, a comma or a slash */
    bool is_numerator; /* as the pA of pA/pF */
};

struct tokens {
    size_t count;
    struct token token[MAX_TOKENS];
};

static const struct quantity {
    const char *unit, *words[16];
} quantities[] = {
    {"pA", {"i", "im", "imon", "imem", "isyn", "current", "curr", "epsc", "ipsc", "psc"}},
    {"mV", {"v", "vm", "vmon", "vmem", "voltage", "potential", "epsp", "ipsp", "psp"}},
    {"nS", {"g", "gsyn", "conductance"}}};

/* A number after one of these is a serial number. */
static const char *const counted[] = {
    "sweep", "trace",  "episode", "trial", "cell",  "channel", "ch",  "chan",   "in",   "record",
    "rec",   "series", "event",   "wave",  "run",   "repeat",  "rep", "column", "col",  "segment",
    "s",     "signal", "data",    "adc",   "frame", "neuron",  "y",   "tr",     "mini", NULL};

/* And after one of these it is a setting of the experiment. */
static const char *const conditions[] = {"at",    "stim",  "stimulus", "hold", "holding",   "vh",
                                         "vhold", "step",  "inj",      "iinj", "cmd",       "vcmd",
                                         "m",     "minus", "neg",      "plus", "intensity", NULL};

/* Letters past ASCII count, for the micro sign, but no space, minus or wide bracket does. */
static bool is_in_word(const char *text)
{
    static const char *const marks[] = {"\u00a0", "\u202f", "\u2212", "\uff08", "\uff09"};
    for (size_t k = 0; k < LENGTH(marks); k++)
        if (dexpeak_has_prefix(text, marks[k]))
            return false;
    return is_letter(*text) || (*text & 0x80);
}

static size_t word_length(const char *text)
{
    size_t length = 0;
    while (is_in_word(text + length))
        length++;
    return length;
}

static size_t number_length(const char *text)
{
    size_t length = strspn(text, "0123456789");
    if (length > 0 && text[length] == '.' && is_digit(text[length + 1]))
        length += 1 + strspn(text + length + 1, "0123456789");
    return length;
}

/* The gap runs from the end of the token before to the start of this one. */
static struct token token_at(const char *gap, const char *start, size_t length, bool is_first)
{
    struct token token = {.is_number = is_digit(*start), .is_attached = gap == start && !is_first};
    snprintf(token.text, sizeof token.text, "%.*s", (int)length, start);

    const char *before = start, *after = start + length + strspn(start + length, " ");
    while (before > gap && before[-1] == ' ')
        before--;
    char mark = (char)(before > gap ? before[-1] : ' ');
    token.is_bracketed = strchr("([{<", mark) && *after && strchr(")]}>", *after);
    token.is_set_off = token.is_bracketed || strchr(",/", mark);
    token.is_numerator = *after == '/' && !is_first;

    /* A hyphen that joins two tokens is no sign. */
    token.is_signed = (strchr("+-", mark) && before == start && (is_first || start - gap > 1)) ||
                      (start - gap >= 3 && dexpeak_has_prefix(start - 3, "\u2212"));
    return token;
}

static void tokenise(struct tokens *out, const char *title)
{
    out->count = 0;
    for (const char *gap = title, *next = title; *next && out->count < MAX_TOKENS;) {
        size_t length = is_digit(*next) ? number_length(next) : word_length(next);
        if (length == 0) {
            do
                next++;
            while ((*next & 0xc0) == 0x80);
            continue;
        }
        out->token[out->count] = token_at(gap, next, length, out->count == 0);
        out->count++;
        gap = next += length;
    }
}

bool dexpeak_read_time_heading(struct heading *out, const char *title)
{
    static const char *const names[] = {"time", "times", "timestamp", "timestamps", "zeit", NULL};
    struct tokens tokens;
    tokenise(&tokens, title);
    if (tokens.count == 0)
        return false;

    struct heading heading = {"time", ""};
    bool is_named = false, has_letter = false;
    for (size_t k = 0; k < tokens.count; k++) {
        const struct token *token = &tokens.token[k];
        bool ends_number = k > 0 && token[-1].is_number && !token->is_set_off && !is_named;
        int power;
        if (dexpeak_is_listed(token->text, names))
            is_named = true;
        else if (k == 0 && dexpeak_same_word(token->text, "t"))
            has_letter = true;
        else if (k > 0 && !*heading.unit && !ends_number && !token->is_attached &&
                 dexpeak_unit_power(&power, token->text, "ms", true))
            memcpy(heading.unit, token->text, NAME_SIZE);
        else if (token->is_number ? token->is_signed : !dexpeak_is_listed(token->text, counted))
            return false;
    }

    /* Without a unit, t1 and t2 may be trials. */
    if (!is_named && !(has_letter && *heading.unit))
        return false;
    *out = heading;
    return true;
}

/* These are unmistakable in any letter case, except that Na is sodium. */
static const char *usual_spelling(const char *text)
{
    static const char *const units[] = {"pA", "nA", "uA", "mV", "uV"};
    for (size_t k = 0; k < LENGTH(units) && strcmp(text, "Na") != 0; k++)
        if (dexpeak_same_word(text, units[k]))
            return units[k];
    return text;
}

static const struct quantity *measured_in(const char *unit)
{
    int power;
    for (size_t k = 0; k < LENGTH(quantities); k++)
        if (dexpeak_unit_power(&power, usual_spelling(unit), quantities[k].unit, false))
            return &quantities[k];
    return NULL;
}

static const struct quantity *named_by(const char *word)
{
    for (size_t k = 0; k < LENGTH(quantities); k++)
        if (dexpeak_is_listed(word, quantities[k].words))
            return &quantities[k];
    return NULL;
}

/* Whether the unit at k belongs to a number beside it. */
static bool is_of_condition(const struct tokens *tokens, size_t k)
{
    const struct token *unit = &tokens->token[k];
    if (k == 0)
        return false;
    if (!unit[-1].is_number)
        return k + 1 < tokens->count && unit[1].is_number && !unit->is_bracketed &&
               dexpeak_is_listed(unit[-1].text, conditions);

    const char *word = k > 1 ? unit[-2].text : "";
    if (unit[-1].is_signed && measured_in(unit->text) != measured_in("mV") && unit->is_set_off)
        return false;
    if (unit[-1].is_signed || (dexpeak_is_listed(word, conditions) && !unit->is_set_off))
        return true;
    if (unit->is_set_off)
        return false;
    if (named_by(word))
        return named_by(word) != measured_in(unit->text);
    return !dexpeak_is_listed(word, counted) && (!unit[-1].is_attached || unit->is_attached);
}

static bool may_be_label(const struct token *token)
{
    return !token->is_set_off && (!token->text[1] || dexpeak_same_word(token->text, "amp"));
}

/* How surely the token is the samples' unit; 0 if it is not. */
static int certainty(const struct tokens *tokens, size_t k)
{
    const struct token *token = &tokens->token[k];
    if (token->is_numerator || is_of_condition(tokens, k))
        return 0;
    /* A heading all in one case may spell sodium so, or a missing value. */
    if (dexpeak_same_word(token->text, "nA") && strcmp(token->text, "nA") != 0 &&
        !token->is_set_off)
        return 0;
    if (!measured_in(token->text))
        return token->is_bracketed && dexpeak_is_unit(token->text) ? 2 : 0;
    if (may_be_label(token))
        return k > 0;
    return token->is_bracketed ? 4 : 3;
}

static bool is_placeholder(const struct tokens *tokens)
{
    static const char *const words[] = {"column", "col", "unnamed", "var", NULL};
    return tokens->count == 2 && dexpeak_is_listed(tokens->token[0].text, words) &&
           tokens->token[1].is_number;
}

struct trace_heading dexpeak_read_trace_heading(const char *title)
{
    struct tokens tokens;
    tokenise(&tokens, title);
    struct trace_heading heading = {.is_placeholder = is_placeholder(&tokens)};

    size_t best = 0;
    for (size_t k = 1; k < tokens.count; k++)
        if (certainty(&tokens, k) > certainty(&tokens, best))
            best = k;
    if (tokens.count == 0 || certainty(&tokens, best) == 0)
        return heading;

    snprintf(heading.unit, sizeof heading.unit, "%s", usual_spelling(tokens.token[best].text));
    heading.may_be_label = may_be_label(&tokens.token[best]);
    for (size_t k = 0; k < best; k++)
        heading.names_quantity |= named_by(tokens.token[k].text) == measured_in(heading.unit);
    return heading;
}
