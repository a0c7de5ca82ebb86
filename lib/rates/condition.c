/* Reads a condition: its names are columns, labels and quoted text. */
#include "rates/condition.h"

#include "base/builder.h"
#include "base/spelling.h"
#include "rates/compile.h"

#include <stdlib.h>

struct reader {
    struct compiler compiler; /* first, so that the parser's pointer leads back here */
    dexpeak_condition *condition;
    const char *text;
    const struct token *tokens;
    const dexpeak_column *columns;
    size_t count;
};

struct spelling {
    char text[MAX_TOKEN + 1];
    bool is_quoted;
};

static bool is_quote(char c)
{
    return c == '\'' || c == '"';
}

/* The length of the name, such as exc.tau, or of the quoted text that starts here; or 0. */
static size_t word_length(const char *text)
{
    if (is_quote(*text)) {
        const char *end = strchr(text + 1, *text);
        return end ? (size_t)(end - text) + 1 : 0;
    }
    size_t n = 0;
    while (is_letter(text[n]) || text[n] == '_' ||
           (n > 0 && (is_digit(text[n]) || (text[n] == '.' && is_letter(text[n + 1])))))
        n++;
    return n;
}

/* How far it is to the next word, number or sign. */
static size_t step_length(const char *text)
{
    size_t length = word_length(text);
    length = length ? length : dexpeak_numeral_length(text, '_');
    return length ? length : 1;
}

bool dexpeak_condition_mentions(const char *text, const char *name)
{
    for (; *text; text += step_length(text))
        if (word_length(text) == strlen(name) && strncmp(text, name, strlen(name)) == 0)
            return true;
    return false;
}

static const char *advice_on(const char *text)
{
    switch (*text) {
    case '&':
        return "write 'and' for '&'";
    case '|':
        return "write 'or' for '|'";
    case '!':
    case '~':
        return text[1] == '=' ? NULL : "write 'not' to negate a condition";
    case '\'':
    case '"':
        return word_length(text) ? NULL : "this quote is never closed";
    case '#':
        return "found '#', which is not part of a condition";
    default:
        return NULL;
    }
}

/* Makes quoted text and dotted names into plain names of the same length, for the lexer. */
static dexpeak_status mask(char *text, dexpeak_error *error)
{
    for (char *at = text; *at;) {
        size_t length = step_length(at);
        if (advice_on(at)) {
            struct token place = {.line = 1, .column = (int)(at - text) + 1};
            return FAIL_AT(error, &place, "%s", advice_on(at));
        }
        if (is_quote(*at) || (word_length(at) && memchr(at, '.', length)))
            memset(at, '_', length);
        else if (*at == '\n' || *at == SOFT_NEWLINE)
            *at = ' ';
        at += length;
    }
    return DEXPEAK_OK;
}

/* A name as it was typed, without its quotes. */
static struct spelling spelled(const struct reader *r, const struct token *token)
{
    struct spelling out = {.text = ""};
    if (token->kind != NAME)
        return out;
    const char *typed = r->text + token->column - 1;
    size_t length = strlen(token->text);
    out.is_quoted = is_quote(*typed) && word_length(typed) == length;
    memcpy(out.text, typed + out.is_quoted, length - (out.is_quoted ? 2 : 0));
    return out;
}

static const dexpeak_column *column_at(const struct reader *r, const struct token *token)
{
    struct spelling name = spelled(r, token);
    for (size_t k = 0; k < r->count && *name.text && !name.is_quoted; k++)
        if (strcmp(r->columns[k].name, name.text) == 0)
            return &r->columns[k];
    return NULL;
}

static bool is_equality(const struct token *token)
{
    return is_sign(token, "==") || is_sign(token, "!=");
}

/* The name on the other side of an == or != that stands beside this one, or NULL. */
static const struct token *counterpart(const struct reader *r, const struct token *token)
{
    if (is_equality(token + 1) && token[2].kind == NAME)
        return token + 2;
    bool follows = token - r->tokens >= 2 && is_equality(token - 1) && token[-2].kind == NAME;
    return follows ? token - 2 : NULL;
}

static struct dimension dimension_of(const char *unit)
{
    struct dimension all = {0};
    for (double sign = 1; unit && *unit; sign = *unit == '/' ? -1 : 1, unit += *unit != '\0') {
        char name[32];
        size_t length = strcspn(unit, "*/ ");
        snprintf(name, sizeof name, "%.*s", (int)length, unit);
        unit += length;

        struct dimension factor = {0};
        int decades = 0;
        bool known = strcmp(name, "1") == 0 || dexpeak_unit_named(&factor, &decades, name, true);
        /* A typed unit is converted to ours, so it cannot be held against a column in another. */
        if (!known || decades != 0)
            return (struct dimension){0};
        all = dexpeak_dimension_times(all, factor, sign);
    }
    return all;
}

static struct value input(struct reader *r, const struct token *token, const dexpeak_column *column,
                          const char *text)
{
    dexpeak_condition *condition = r->condition;
    struct text name = {0};
    dexpeak_text_add(&name, "%s%s%s", column->name, text ? "=" : "", text ? text : "");
    int k = 0;
    while (!name.failed && k < condition->input_count &&
           strcmp(condition->inputs[k].name, name.bytes) != 0)
        k++;

    if (name.failed || k < condition->input_count || k == MAX_CONDITION_INPUTS) {
        free(name.bytes);
        condition->tree.status = name.failed ? DEXPEAK_NO_MEMORY : condition->tree.status;
        if (name.failed || k == MAX_CONDITION_INPUTS)
            return dexpeak_refuse(&r->compiler, token, "a condition can use %d columns at most",
                                  MAX_CONDITION_INPUTS);
    } else {
        condition->inputs[condition->input_count++] =
            (struct condition_input){dexpeak_expr_symbol(&condition->tree, name.bytes), name.bytes,
                                     (size_t)(column - r->columns), column->type,
                                     text ? name.bytes + strlen(column->name) + 1 : NULL};
    }
    return (struct value){.x = condition->inputs[k].symbol,
                          .type = column->type == DEXPEAK_BOOLEANS ? BOOLEAN : FLOAT,
                          .dimension = dimension_of(column->unit)};
}

static struct value refuse_label(struct reader *r, const struct token *token,
                                 const dexpeak_column *column)
{
    char list[300] = "";
    for (int k = 0; column->label(k); k++)
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s'%s'", k ? ", " : "",
                 column->label(k));
    return dexpeak_refuse(&r->compiler, token, "%s is compared with == or != to one of %s",
                          column->name, list);
}

static struct value label(struct reader *r, const struct token *token, const dexpeak_column *column)
{
    struct spelling name = spelled(r, token);
    for (int k = 0; column->label(k); k++)
        if (strcmp(column->label(k), name.text) == 0)
            return (struct value){.x = dexpeak_expr_integer(r->compiler.tree, k), .type = FLOAT};
    return refuse_label(r, token, column);
}

static struct value refuse_name(struct reader *r, const struct token *token)
{
    struct spelling name = spelled(r, token);
    if (name.is_quoted)
        return dexpeak_refuse(&r->compiler, token,
                              "'%s' is text, so it can only be compared with == or != to a column "
                              "of labels or text",
                              name.text);

    const char *nearest = NULL;
    char list[380] = "";
    for (size_t k = 0; k < r->count; k++) {
        nearest = dexpeak_nearer_name(name.text, nearest, r->columns[k].name);
        if (strlen(list) + strlen(r->columns[k].name) + 8 < sizeof list)
            snprintf(list + strlen(list), sizeof list - strlen(list), " %s", r->columns[k].name);
        else if (!strstr(list, "..."))
            snprintf(list + strlen(list), sizeof list - strlen(list), " ...");
    }
    return dexpeak_refuse(&r->compiler, token, "there is no column %s%s The columns are%s",
                          name.text, dexpeak_did_you_mean(nearest, ".").text, list);
}

static struct value column_value(struct reader *r, const struct token *token,
                                 const dexpeak_column *column)
{
    const struct token *other = counterpart(r, token);
    const dexpeak_column *compared = other ? column_at(r, other) : NULL;
    if (column->type == DEXPEAK_LABELS &&
        (!other || (compared && compared->label != column->label)))
        return refuse_label(r, token, column);
    if (column->type == DEXPEAK_STRINGS && compared && compared->type == DEXPEAK_STRINGS)
        return dexpeak_refuse(&r->compiler, token, "two columns of text cannot be compared");
    if (column->type == DEXPEAK_STRINGS && other && !compared)
        return input(r, token, column, spelled(r, other).text);
    return input(r, token, column, NULL);
}

/* A single letter is a unit only after a number, as in 2 s; elsewhere it is a slip for a column. */
static bool is_built_in(const struct reader *r, const struct token *token)
{
    struct dimension dimension;
    int decades;
    return dexpeak_is_built_in(token->text) ||
           (token > r->tokens && (token[-1].kind == NUMBER || is_sign(token - 1, "*")) &&
            dexpeak_unit_named(&dimension, &decades, token->text, true));
}

static bool column_named(struct value *out, struct compiler *c, const struct token *token)
{
    struct reader *r = (struct reader *)c;
    const struct token *other = counterpart(r, token);
    const dexpeak_column *column = column_at(r, token);
    const dexpeak_column *compared = other ? column_at(r, other) : NULL;
    if (column)
        *out = column_value(r, token, column);
    else if (compared && compared->type == DEXPEAK_LABELS)
        *out = label(r, token, compared);
    else if (compared && compared->type == DEXPEAK_STRINGS)
        *out = (struct value){.x = ONE, .type = FLOAT};
    else if (is_sign(token, "true") || is_sign(token, "false"))
        *out = (struct value){.x = *token->text == 't' ? ONE : ZERO, .type = BOOLEAN};
    else if (is_built_in(r, token))
        return false;
    else
        *out = refuse_name(r, token);
    return true;
}

static dexpeak_status parse(struct reader *r, dexpeak_error *error)
{
    struct compiler *c = &r->compiler;
    for (const struct token *token = r->tokens; token->kind != END; token++)
        if (is_sign(token, "="))
            return FAIL_AT(error, token, "found '='; compare with ==, <= or >=");

    c->at = r->tokens;
    struct value v = dexpeak_parse_expression(c);
    if (c->at->kind != END)
        dexpeak_refuse(c, c->at, "found '%s', where an operator, 'and' or 'or' was expected",
                       c->at->kind == NAME ? spelled(r, c->at).text : c->at->text);
    if (v.type != BOOLEAN)
        dexpeak_refuse(c, r->tokens,
                       "this is a number, but a condition is true or false, as 'peak > 0.5' is");
    if (c->tree->status)
        return dexpeak_tree_check(c->tree, error);
    if (c->status && error)
        *error = c->error;
    r->condition->root = v.x;
    return c->status;
}

static dexpeak_status read_condition(struct reader *r, dexpeak_error *error)
{
    struct text masked = {0};
    if (!dexpeak_text_append(&masked, r->text, strlen(r->text)))
        return FAIL_NO_MEMORY(error);

    struct tokens *owner = NULL;
    dexpeak_status status = mask(masked.bytes, error);
    if (!status)
        status = dexpeak_lex(&r->tokens, &owner, masked.bytes,
                             (struct origin){.line = 1, .column = 1}, error);
    if (!status)
        status = parse(r, error);
    if (status && error)
        error->line = 0;

    if (owner) {
        free(owner->list);
        free(owner->text);
    }
    free(owner);
    free(masked.bytes);
    return status;
}

dexpeak_status dexpeak_condition_new(dexpeak_condition **out, const char *text,
                                     const dexpeak_column *columns, size_t count,
                                     dexpeak_error *error)
{
    *out = NULL;
    dexpeak_condition *condition = calloc(1, sizeof *condition);
    if (!condition)
        return FAIL_NO_MEMORY(error);
    dexpeak_tree_init(&condition->tree);

    struct reader r = {
        .compiler = {.tree = &condition->tree, .mode = IN_CONDITION, .column_named = column_named},
        .condition = condition,
        .text = text,
        .columns = columns,
        .count = count};
    dexpeak_status status =
        condition->tree.status ? FAIL_NO_MEMORY(error) : read_condition(&r, error);
    if (!status && !dexpeak_condition_compile(condition))
        status = FAIL_NO_MEMORY(error);

    if (status)
        dexpeak_condition_free(condition);
    else
        *out = condition;
    return status;
}

void dexpeak_condition_free(dexpeak_condition *condition)
{
    if (!condition)
        return;
    dexpeak_program_clear(&condition->program);
    dexpeak_tree_clear(&condition->tree);
    for (int k = 0; k < condition->input_count; k++)
        free(condition->inputs[k].name);
    free(condition);
}

bool dexpeak_condition_uses(const dexpeak_condition *condition, size_t column)
{
    for (int k = 0; k < condition->input_count; k++)
        if (condition->inputs[k].column == column)
            return true;
    return false;
}
