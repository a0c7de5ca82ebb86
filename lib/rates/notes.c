/* Says what was set aside or repaired, where there are poles, and what may be scaled twice. */
#include "rates/notes.h"

#include "expr/print.h"
#include "rates/repair.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { MAX_POLES = 8 };

void dexpeak_rates_add_note(dexpeak_rates *rates, struct text *text)
{
    bool is_new = rates->note_count < MAX_NOTES && text->bytes;
    for (size_t k = 0; is_new && k < rates->note_count; k++)
        is_new = strcmp(rates->notes[k], text->bytes) != 0;

    if (!is_new)
        free(text->bytes);
    else if (!dexpeak_text_finish(&rates->notes[rates->note_count], text, NULL))
        rates->note_count++;
}

void dexpeak_note_guess(dexpeak_rates *rates, const struct compiler *c)
{
    struct text text = {0};
    bool is_pure = dexpeak_dimension_is_none(c->variable.dimension);
    dexpeak_text_add(&text, "%s is taken to be the voltage%s", c->variable_name,
                     is_pure ? ", as a number of mV" : "");
    dexpeak_rates_add_note(rates, &text);
}

static void add_to_list(struct text *list, const char *opening, const char *name)
{
    dexpeak_text_add(list, "%s%s", list->size ? ", " : opening, name);
}

void dexpeak_offer_name(struct text *list, const char *name)
{
    enum { ROOM = 200 };
    if (list->size > ROOM)
        return;

    add_to_list(list, "; the curves are ", name);
    if (list->size > ROOM)
        dexpeak_text_add(list, ", ...");
}

static void note_differentials(dexpeak_rates *rates, const struct compiler *c)
{
    struct text list = {0};
    for (size_t k = 0; k < c->equations->count; k++) {
        const struct statement *s = &c->equations->statements[k];
        if (s->kind == DIFFERENTIAL && !s->traits.hidden) {
            add_to_list(&list, "set aside, as differential equations: ", s->at->text);
            dexpeak_text_add(&list, "/dt");
        }
    }
    dexpeak_rates_add_note(rates, &list);
}

static void note_set_aside(dexpeak_rates *rates, const struct compiler *c)
{
    struct text for_states = {0}, for_names = {0}, unread = {0};
    for (const struct entry *entry = c->entries; entry < c->entries + c->count; entry++) {
        if (!is_shown_by_default(c, entry) || c->equations->expects_states)
            continue;
        if (entry->value.state)
            add_to_list(&for_states,
                        "set aside, as they need state variables: ", entry->statement->name);
        else if (entry->value.missing)
            add_to_list(&for_names, "set aside: ", entry->statement->name);
    }

    if (for_names.size) {
        dexpeak_text_add(&for_names, ", for want of ");
        dexpeak_list_missing(&for_names, c);
        dexpeak_text_add(&for_names, "; give each as NAME=VALUE");
    }
    if (c->first_unread.message[0])
        dexpeak_text_add(&unread, "no rates are drawn from the equation on line %zu: %s",
                         c->first_unread.line, c->first_unread.message);

    dexpeak_rates_add_note(rates, &for_states);
    dexpeak_rates_add_note(rates, &for_names);
    dexpeak_rates_add_note(rates, &unread);
}

static void note_factors(dexpeak_rates *rates, struct entry **chosen)
{
    for (; *chosen; chosen++) {
        const struct statement *s = (*chosen)->statement;
        struct text text = {0};
        if ((*chosen)->is_factor)
            dexpeak_text_add(&text,
                             "%s is the first pure function of %s that multiplies a state in the "
                             "equation on line %d",
                             s->name, rates->variable.name, s->at->line);
        dexpeak_rates_add_note(rates, &text);
    }
}

static void note_truncated_power(dexpeak_rates *rates, const struct token *sign)
{
    struct text text = {0};
    dexpeak_text_add(&text,
                     "line %d: a whole number to a negative power is a fraction here, but 0 in "
                     "Brian 2.5.1; both agree on 1e-3 and on 10.0**-3",
                     sign->line);
    dexpeak_rates_add_note(rates, &text);
}

static void add_place(struct text *text, const dexpeak_rates *rates, double at)
{
    const struct curve *v = &rates->variable;
    dexpeak_text_add(text, "%s = %.15g%s%s", v->name, at, *v->unit ? " " : "", v->unit);
}

static void note_repair(dexpeak_rates *rates, const struct entry *entry)
{
    struct text text = {0};
    const char *label = entry->statement->traits.label;
    dexpeak_text_add(&text, "%s is 0/0", label ? label : entry->statement->name);
    if (!isnan(entry->repaired_at)) {
        dexpeak_text_add(&text, " at ");
        add_place(&text, rates, entry->repaired_at);
    }

    bool shown =
        rates->tree.nodes[entry->value.x].size <= LONGEST_SHOWN && !entry->formal_count && !label;
    dexpeak_text_add(&text, ", which is removable; rewritten %s", shown ? "as " : "with exprel");
    if (shown)
        dexpeak_print(
            &(struct printer){
                .out = &text, .tree = &rates->tree, .digits = 15, .variable = rates->variable.name},
            entry->value.x);
    dexpeak_rates_add_note(rates, &text);
}

/* Reopens the chosen entries, and all that they rest on. */
static void mark_needed(const struct compiler *c, struct entry **chosen)
{
    struct entry *pending = NULL;
    for (size_t k = 0; chosen[k]; k++) {
        chosen[k]->progress = OPEN;
        chosen[k]->caller = pending;
        pending = chosen[k];
    }

    while (pending) {
        const struct entry *entry = pending;
        pending = entry->caller;
        for (const struct token *token = entry->statement->body; token && token < entry->cursor;
             token++) {
            struct entry *used = dexpeak_entry_used(c, entry, token);
            if (used && used->progress == DONE) {
                used->progress = OPEN;
                used->caller = pending;
                pending = used;
            }
        }
    }
}

/* A temperature, or a factor for one, by its unit or by a name that models commonly give it. */
static bool is_about_temperature(const struct entry *entry)
{
    static const char *const names[] = {"celsius", "temperature", "temp", "q10", "qt", "tadj"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        if (strcasecmp(entry->statement->name, names[k]) == 0)
            return true;
    return entry->value.dimension.power[TEMPERATURE] == 1;
}

static void note_assumption(dexpeak_rates *rates, const struct compiler *c,
                            const struct entry *entry)
{
    const struct traits *traits = &entry->statement->traits;
    bool is_moot = traits->stand_in == GIVEN_Q10 && isnan(c->equations->celsius);
    if (!traits->assumption || entry->replaced || is_moot)
        return;

    struct text text = {0};
    dexpeak_text_add(&text, "%s", traits->assumption);
    dexpeak_rates_add_note(rates, &text);
}

/* Only what the chosen definitions rest on is worth a note. */
static void note_needed(dexpeak_rates *rates, const struct compiler *c, struct entry **chosen)
{
    bool may_scale_twice = !isnan(c->equations->q10) && c->equations->q10 != 1;
    mark_needed(c, chosen);
    for (const struct entry *entry = c->entries; entry < c->entries + c->count; entry++) {
        if (entry->progress != OPEN)
            continue;
        note_assumption(rates, c, entry);
        if (entry->repaired)
            note_repair(rates, entry);
        if (may_scale_twice && is_about_temperature(entry)) {
            struct text text = {0};
            dexpeak_text_add(&text,
                             "the equations already use %s, and Q10 is applied on top of that, so "
                             "rates and time constants may be scaled twice",
                             entry->statement->name);
            dexpeak_rates_add_note(rates, &text);
            may_scale_twice = false;
        }
    }
}

static void note_pole(dexpeak_rates *rates, const char *name, struct pole pole)
{
    struct text text = {0};
    dexpeak_text_add(&text, pole.grows ? "%s has a true pole at " : "%s is 0/0 at ", name);
    add_place(&text, rates, pole.at);
    if (pole.grows && !isnan(pole.numerator_zero) && pole.numerator_zero != pole.at) {
        dexpeak_text_add(&text, ": its numerator vanishes at ");
        add_place(&text, rates, pole.numerator_zero);
        dexpeak_text_add(&text, " instead, which is often a typo");
    }
    dexpeak_text_add(&text, "; it is not repaired");
    dexpeak_rates_add_note(rates, &text);
}

void dexpeak_note_poles(dexpeak_rates *rates, expr variable)
{
    /* A place is reported once, unless a later curve has a true pole where it was only 0/0. */
    struct pole seen[MAX_POLES], found[MAX_POLES];
    int seen_count = 0;
    for (size_t k = 0;
         k < rates->count && seen_count < MAX_POLES && rates->tree.work < MAX_WORK / 2; k++) {
        int count =
            rates->tree.nodes[rates->roots[k]].has_exp
                ? dexpeak_find_poles(found, MAX_POLES, &rates->tree, rates->roots[k], variable)
                : 0;
        for (int j = 0; j < count && seen_count < MAX_POLES; j++) {
            bool known = false;
            for (int earlier = 0; earlier < seen_count; earlier++)
                known |= seen[earlier].at == found[j].at && seen[earlier].grows >= found[j].grows;
            if (!known)
                note_pole(rates, rates->curves[k].name, seen[seen_count++] = found[j]);
        }
    }
}

void dexpeak_write_notes(dexpeak_rates *rates, const struct compiler *c, struct entry **chosen,
                         bool chose_all)
{
    if (!c->equations->expects_states)
        note_differentials(rates, c);
    if (chose_all)
        note_set_aside(rates, c);
    if (c->truncated_power)
        note_truncated_power(rates, c->truncated_power);
    note_factors(rates, chosen);
    note_needed(rates, c, chosen);
    if (c->equations->repair)
        dexpeak_note_poles(rates, c->variable.x);
}
