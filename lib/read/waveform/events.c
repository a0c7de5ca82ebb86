/* Finds what an event does in a text of equations: lines such as "x += w", alone or after on_pre.
 */
#include "read/waveform/equations.h"

#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789"
#define BLANKS " \t\r"

/* In Brian, x_post is the x of the target cell, whose equations these are. */
static const char *target_named(dexpeak_equations *equations, const char *name, size_t length)
{
    const char *whole = dexpeak_equations_keep(equations, "%.*s", (int)length, name);
    if (!whole || dexpeak_statement_named(equations, whole) || length <= 5 ||
        strcmp(whole + length - 5, "_post") != 0)
        return whole;
    return dexpeak_equations_keep(equations, "%.*s", (int)length - 5, name);
}

static bool add_statement(struct event_code *code, dexpeak_equations *equations, const char *text,
                          size_t size, int line, struct refusal *why)
{
    static const enum op ops[] = {OP_ADD, OP_SUB, OP_MUL, OP_DIV};
    static const char signs[] = "+-*/";
    size_t length = strspn(text, NAME_LETTERS);
    const char *sign = text + length + strspn(text + length, BLANKS);
    const char *joint = *sign ? strchr(signs, *sign) : NULL, *equals = sign + (joint != NULL);
    if (length == 0 || *equals != '=')
        return REFUSE(why, (size_t)line,
                      "found '%.*s', where what an event does was expected, as "
                      "in x += 1",
                      (int)(size < 60 ? size : 60), text);
    if (code->count == MAX_EVENT_STATEMENTS || size > 900)
        return REFUSE_LIMIT(why, (size_t)line,
                            "an event may have %d statements, of 900 characters each",
                            MAX_EVENT_STATEMENTS);

    struct event_statement s = {.target = target_named(equations, text, length),
                                .definition =
                                    dexpeak_equations_keep(equations, "on_pre__%d", code->count),
                                .op = joint ? ops[joint - signs] : OP_COUNT,
                                .line = line};
    const char *definition = dexpeak_equations_keep(equations, "on_pre__%d = %.*s :", code->count,
                                                    (int)(text + size - equals - 1), equals + 1);
    if (!s.target || !s.definition || !definition)
        return REFUSE_NO_MEMORY(why);

    code->statements[code->count++] = s;
    why->error = (dexpeak_error){0};
    why->status =
        dexpeak_equations_add(equations, definition, (struct origin){.line = line},
                              (struct traits){.hidden = true, .infers_unit = true}, &why->error);
    return why->status == DEXPEAK_OK;
}

bool dexpeak_add_event_line(struct event_code *code, dexpeak_equations *equations, const char *text,
                            int line, struct refusal *why)
{
    for (;;) {
        text += strspn(text, BLANKS ";'\",");
        size_t size = strcspn(text, ";'\"#\n");
        if (size == 0)
            return true;
        if (!add_statement(code, equations, text, size, line, why))
            return false;
        text += size;
    }
}

/* Where the statements start if the line opens with "on_pre:" or "on_pre =", else NULL. */
static const char *after_heading(const char *line)
{
    if (strncmp(line, "on_pre", 6) != 0)
        return NULL;
    line += 6 + strspn(line + 6, BLANKS);
    return *line == ':' || *line == '=' ? line + 1 : NULL;
}

static bool is_increment(const char *line)
{
    size_t length = strspn(line, NAME_LETTERS);
    const char *sign = line + length + strspn(line + length, BLANKS);
    return length > 0 && *sign && strchr("+-*/", *sign) && sign[1] == '=';
}

/* The statements on this line, or NULL if it is one of the equations. After on_pre, the event goes
 * on up to a line that has a unit. */
static const char *event_on(const char *line, bool *is_in_event)
{
    line += strspn(line, BLANKS);
    const char *rest = after_heading(line);
    *is_in_event = rest || (*is_in_event && line[strcspn(line, ":#\n")] != ':');
    if (rest)
        return rest;
    return *is_in_event || is_increment(line) ? line : NULL;
}

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

bool dexpeak_read_all_but_event(dexpeak_equations *equations, const char *text, struct refusal *why)
{
    char *rest = strdup(text);
    if (!rest)
        return REFUSE_NO_MEMORY(why);
    bool is_in_event = false;
    for (const char *line = text; *line; line = next_line(line))
        if (event_on(line, &is_in_event))
            memset(rest + (line - text), ' ', strcspn(line, "\n"));

    why->error = (dexpeak_error){0};
    why->status = dexpeak_equations_add(equations, rest, (struct origin){.line = 1, .column = 1},
                                        (struct traits){0}, &why->error);
    free(rest);
    return why->status == DEXPEAK_OK;
}

bool dexpeak_read_synaptic_equations(dexpeak_equations *equations, struct event_code *code,
                                     const char *text, struct refusal *why)
{
    bool done = dexpeak_read_all_but_event(equations, text, why), is_in_event = false;
    int number = 1;
    for (const char *line = text; *line && done; line = next_line(line), number++) {
        const char *statements = event_on(line, &is_in_event);
        done = !statements || dexpeak_add_event_line(code, equations, statements, number, why);
    }
    return done;
}

bool dexpeak_has_event_heading(const char *text)
{
    for (const char *line = text; *line; line = next_line(line))
        if (strncmp(line, "import ", 7) == 0 || strncmp(line, "from ", 5) == 0)
            return false;
    for (const char *line = text; *line; line = next_line(line))
        if (after_heading(line))
            return true;
    return false;
}
