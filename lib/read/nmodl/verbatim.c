/* C inside a mechanism is never run. It is only scanned for returns, and for what it may assign. */
#include "read/nmodl/run.h"

#include <ctype.h>

struct scan {
    const char *at, *end;
    char before; /* the last sign or letter that was passed */
    int depth;   /* of braces */
};

static bool is_name_part(char letter)
{
    return letter == '_' || (letter > 0 && isalnum(letter));
}

static const char *past(const struct scan *s, const char *from, const char *closing)
{
    size_t length = strlen(closing);
    for (; from + length <= s->end; from++)
        if (strncmp(from, closing, length) == 0)
            return from + length;
    return s->end;
}

static void pass_spaces(struct scan *s)
{
    while (s->at < s->end) {
        if (strncmp(s->at, "/*", 2) == 0)
            s->at = past(s, s->at + 2, "*/");
        else if (strncmp(s->at, "//", 2) == 0)
            s->at = past(s, s->at, "\n");
        else if (strchr(" \t\r\n", *s->at))
            s->at++;
        else
            return;
    }
}

/* Passes a name, or else a sign or a string, for which the name is left empty. */
static void pass_word(char name[MAX_MOD_NAME + 1], struct scan *s)
{
    const char *start = s->at;
    while (s->at < s->end && is_name_part(*s->at))
        s->at++;

    long length = s->at - start;
    snprintf(name, MAX_MOD_NAME + 1, "%.*s", (int)(length < MAX_MOD_NAME ? length : MAX_MOD_NAME),
             start);
    if (length == 0 && start < s->end)
        s->at = *start == '"' ? past(s, start + 1, "\"") : start + 1;

    s->depth += (*start == '{') - (*start == '}');
    s->before = *start;
    pass_spaces(s);
}

/* Whether the name that was just passed is followed by a sign that changes it. */
static bool is_changed(struct scan s)
{
    if (*s.at == '[') {
        s.at = past(&s, s.at, "]");
        pass_spaces(&s);
    }

    if (s.at + 2 > s.end)
        return false;
    if (strchr("+-*/", *s.at))
        return s.at[1] == '=' || s.at[1] == *s.at;
    return *s.at == '=' && s.at[1] != '=';
}

/* "cai = _ion_cai" fetches what NEURON has fetched already. */
static bool is_refetch(struct scan s, const char *name)
{
    char next[MAX_MOD_NAME + 1];
    pass_word(next, &s);
    pass_word(next, &s);
    return strncmp(next, "_ion_", 5) == 0 && strcmp(next + 5, name) == 0 && *s.at == ';';
}

/* In C, a local has _l before its name. */
static const struct mod_variable *variable_of(const struct run *run, const char *name)
{
    if (strncmp(name, "_l", 2) != 0)
        return dexpeak_mod_variable(run->mechanism, name);
    if (strcmp(name + 2, run->routine->name) == 0)
        return run->routine->result;

    const struct mod_variable *local = run->routine->locals;
    while (local && strcmp(local->name, name + 2) != 0)
        local = local->next_in_routine;
    return local;
}

static void spoil_variable(struct run *run, const struct mod_variable *variable, expr unknown)
{
    dexpeak_tree_spend(run->tree, cell_count(variable));
    for (int k = 0; k < cell_count(variable); k++)
        dexpeak_run_write(run, variable->cell + k, unknown);
}

static expr unknown_of(struct run *run, const struct mod_statement *statement)
{
    return dexpeak_run_obstacle(run, statement->at, "C in a VERBATIM block", "");
}

void dexpeak_run_verbatim(struct run *run, const struct mod_statement *statement)
{
    const char *text = run->mechanism->files[statement->at.file].text;
    struct scan s = {text + statement->at.start + strlen("VERBATIM"),
                     text + statement->at.end - strlen("ENDVERBATIM"), ';', 0};
    pass_spaces(&s);

    expr is_live = ONE;
    while (s.at < s.end && is_live != ZERO && dexpeak_run_is_sound(run)) {
        char name[MAX_MOD_NAME + 1], before = s.before;
        const char *start = s.at;
        pass_word(name, &s);
        dexpeak_tree_spend(run->tree, 4 + s.at - start + run->mechanism->routine_count +
                                          (*s.at == '[' ? s.end - s.at : 0));

        const struct mod_variable *variable = variable_of(run, name);
        if (strcmp(name, "return") == 0) {
            bool is_certain = s.depth == 0 && (before == ';' || before == '}');
            is_live = is_certain ? ZERO : unknown_of(run, statement);
            if (run->routine->result)
                spoil_variable(run, run->routine->result, unknown_of(run, statement));
        } else if (*s.at == '(' && dexpeak_mod_routine(run->mechanism, name)) {
            dexpeak_run_unseen_call(run, dexpeak_mod_routine(run->mechanism, name),
                                    unknown_of(run, statement));
        } else if (variable && (before == '&' || is_changed(s)) && !is_refetch(s, name)) {
            spoil_variable(run, variable, unknown_of(run, statement));
        }
    }

    run->cells[run->mechanism->cell_count].value = is_live;
}
