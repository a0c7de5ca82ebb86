/* Statements, in the order that they need each other. */
#include "rates/compile.h"

#include "rates/repair.h"

#include <math.h>
#include <stdlib.h>

static int by_name(const void *a, const void *b)
{
    return strcmp((*(struct entry *const *)a)->statement->name,
                  (*(struct entry *const *)b)->statement->name);
}

struct entry *dexpeak_entry_named(const struct compiler *c, const char *name)
{
    const struct entry *key = &(struct entry){.statement = &(struct statement){.name = name}};
    struct entry **found =
        bsearch(&key, c->by_name, c->equations->count, sizeof(struct entry *), by_name);
    return found ? *found : NULL;
}

struct entry *dexpeak_entry_used(const struct compiler *c, const struct entry *user,
                                 const struct token *token)
{
    for (int k = 0; k < user->formal_count; k++)
        if (strcmp(token->text, user->formal_names[k]) == 0)
            return NULL;
    return token->kind == NAME ? dexpeak_entry_named(c, token->text) : NULL;
}

/* A unit or a type. Brian's flags, such as (constant), may follow it; they do not matter here. */
static struct value parse_unit(struct compiler *c, const struct token *at)
{
    c->at = at;
    c->mode = IN_UNIT;
    if (is_sign(at, "boolean") || is_sign(at, "integer"))
        return (struct value){.type = *c->at++->text == 'b' ? BOOLEAN : INTEGER};
    return (struct value){.dimension = dexpeak_parse_expression(c).dimension, .type = FLOAT};
}

static void parse_formals(struct compiler *c, struct entry *entry)
{
    static const char *const symbols[MAX_FORMALS] = {"#1", "#2", "#3", "#4",
                                                     "#5", "#6", "#7", "#8"};
    int most = entry->statement->kind == CALLBACK ? MAX_ARGUMENTS : MAX_FORMALS;
    for (const struct token *at = entry->statement->formals; !c->status; at = c->at + 1) {
        int k = entry->formal_count;
        bool repeated = false;
        for (int earlier = 0; earlier < k; earlier++)
            repeated |= is_sign(at, entry->formal_names[earlier]);
        if (at->kind != NAME || !is_sign(at + 1, ":") || k == most || repeated) {
            dexpeak_refuse(c, at,
                           "%s needs 1 to %d different arguments, each written 'name : unit'",
                           entry->statement->name, most);
            return;
        }
        entry->formal_names[k] = at->text;
        entry->formals[k] = parse_unit(c, at + 2);
        entry->formals[k].x = dexpeak_expr_symbol(c->tree, symbols[entry->formal_count++]);
        if (is_sign(c->at, ")"))
            return;
        if (!is_sign(c->at, ","))
            dexpeak_refuse(c, c->at, "found '%s', where ',' or ')' was expected", c->at->text);
    }
}

static struct value parse_heading(struct compiler *c, struct entry *entry)
{
    const struct statement *s = entry->statement;
    if (s->formals)
        parse_formals(c, entry);
    if (!s->unit)
        return (struct value){.dimension.any = true, .type = FLOAT};
    struct value declared = parse_unit(c, s->unit);
    if (c->at->kind > NEWLINE && !is_sign(c->at, "("))
        dexpeak_refuse(c, c->at, "found '%s' after the unit of %s", c->at->text, s->name);
    return declared;
}

static struct value parse_given(struct compiler *c, const struct statement *s,
                                struct value declared)
{
    c->at = s->value;
    c->mode = IN_VALUE;
    struct value v = dexpeak_parse_expression(c);
    if (c->at->kind != END)
        dexpeak_refuse(c, c->at, "found '%s', where the end was expected", c->at->text);
    v.dimension.any = dexpeak_dimension_is_none(v.dimension);
    dexpeak_expect(c, s->value, "it", v, declared);
    if (c->status) {
        dexpeak_error cause = c->error;
        dexpeak_error_set(&c->error, "the value given for %s: %s", s->name, cause.message);
    }
    return s->unit ? (struct value){v.x, declared.type, declared.dimension, NULL, NULL} : v;
}

void dexpeak_settle(struct compiler *c, struct entry *entry, struct value v)
{
    if (c->repair && !c->status) {
        struct repair done = dexpeak_repair(c->tree, v.x, c->variable.x);
        v.x = done.x;
        entry->repaired = done.used_exprel;
        entry->repaired_at = done.at;
    }
    entry->value = v;
}

static void leave_open(struct compiler *c, struct entry *entry)
{
    const struct statement *s = entry->statement;
    entry->value.x = dexpeak_symbol_for(c->tree, s->name);
    if (s->kind == DIFFERENTIAL)
        entry->value.state = s->at;
    else
        entry->value.missing = s->at;
}

static void define(struct compiler *c, struct entry *entry)
{
    const struct statement *s = entry->statement;
    struct value declared = entry->value;
    struct value v = dexpeak_parse_body(c);
    if (s->unit) {
        v = dexpeak_expect(c, s->unit, s->name, v, declared);
        v = dexpeak_combined(v.x, declared.dimension, declared.type, v, v);
    }

    if (c->status == DEXPEAK_INVALID && s->traits.optional) {
        c->status = DEXPEAK_OK;
        leave_open(c, entry);
    } else if (c->keeps_constants && !s->formals && !s->traits.is_anonymous &&
               !c->tree->nodes[v.x].varies) {
        entry->is_kept = true;
        entry->constant = v.x;
        entry->value = v;
        entry->value.x = dexpeak_symbol_for(c->tree, s->name);
    } else {
        dexpeak_settle(c, entry, v);
    }
}

/* The value that a setting gives the statement, or NO_EXPR. */
static expr from_settings(const struct compiler *c, const struct statement *s)
{
    struct tree *tree = c->tree;
    const dexpeak_equations *equations = c->equations;
    if (s->traits.stand_in == GIVEN_CELSIUS && strcmp(c->variable_name, "celsius") == 0)
        return c->variable.x;
    if (s->traits.stand_in == GIVEN_CELSIUS && !isnan(equations->celsius))
        return dexpeak_expr_decimal(tree, equations->celsius);
    if (s->traits.stand_in == GIVEN_Q10 && !isnan(equations->q10))
        return dexpeak_q10_factor(tree, equations, 1);
    return NO_EXPR;
}

expr dexpeak_q10_factor(struct tree *tree, const dexpeak_equations *equations, double power)
{
    expr warming = SUB(dexpeak_expr_decimal(tree, equations->celsius),
                       dexpeak_expr_decimal(tree, equations->t_ref));
    expr exponent =
        MUL(warming, DIV(dexpeak_expr_decimal(tree, power), dexpeak_expr_integer(tree, 10)));
    return POW(dexpeak_expr_decimal(tree, equations->q10), exponent);
}

static bool is_variable(const struct compiler *c, const struct entry *entry)
{
    return !entry->statement->formals && strcmp(entry->statement->name, c->variable_name) == 0;
}

static bool needs_body(const struct compiler *c, const struct entry *entry)
{
    const struct statement *s = entry->statement;
    return (s->kind == DEFINITION || s->kind == FUNCTION) && !s->value && !is_variable(c, entry);
}

/* entry->value holds the declared dimension and type on the way in. */
static void finish_entry(struct compiler *c, struct entry *entry)
{
    const struct statement *s = entry->statement;
    struct tree *tree = c->tree;
    struct value *v = &entry->value;
    expr setting = from_settings(c, s);
    c->scope = entry;
    entry->replaced = is_variable(c, entry) || s->value || setting != NO_EXPR;

    if (is_variable(c, entry)) {
        *v = c->variable;
    } else if (s->value) {
        *v = parse_given(c, s, *v);
        if (c->repair && c->held_voltage == NO_EXPR && IS_NUMBER(v->x) &&
            dexpeak_is_voltage_name(s->name)) {
            c->held_voltage = v->x;
            v->x = held_voltage_symbol(tree);
        }
    } else if (setting != NO_EXPR) {
        v->x = setting;
    } else if (needs_body(c, entry)) {
        define(c, entry);
    } else if (s->kind == CALLBACK) {
        expr arg[MAX_ARGUMENTS];
        for (int k = 0; k < MAX_ARGUMENTS; k++)
            arg[k] = k < entry->formal_count ? entry->formals[k].x : NO_EXPR;
        v->x = dexpeak_expr_intern(c->tree, OP_CALL, arg, (int)(entry - c->entries));
    } else {
        leave_open(c, entry);
    }
    entry->progress = DONE;
}

static void refuse_cycle(struct compiler *c, const struct entry *user, const struct entry *used)
{
    char path[300] = "";
    for (const struct entry *link = user; link != used && strlen(path) < sizeof path - 1;
         link = link->caller)
        snprintf(path + strlen(path), sizeof path - strlen(path), ", which is needed by %s",
                 link->statement->name);
    dexpeak_refuse(c, user->cursor, "these definitions form a cycle: %s%s, which is needed by %s",
                   used->statement->name, path, used->statement->name);
}

/* A depth-first search without recursion, since a chain of definitions may be long. */
static void compile_from(struct compiler *c, struct entry *entry)
{
    while (entry && !c->status && !c->tree->status) {
        if (entry->progress == UNSEEN) {
            entry->progress = OPEN;
            entry->cursor = entry->statement->body;
        }
        if (!needs_body(c, entry) || is_sign(entry->cursor, ":")) {
            finish_entry(c, entry);
            entry = entry->caller;
            continue;
        }
        struct entry *used = dexpeak_entry_used(c, entry, entry->cursor);
        if (!used || used->progress == DONE)
            entry->cursor++;
        else if (used->progress == OPEN)
            refuse_cycle(c, entry, used);
        else {
            used->caller = entry;
            entry = used;
        }
    }
}

static bool allocate_entries(struct compiler *c)
{
    size_t count = c->equations->count, drawn = 0;
    for (size_t k = 0; k < count; k++)
        drawn += c->equations->statements[k].kind == DIFFERENTIAL ? DRAWN_PER_EQUATION : 1;

    c->count = count;
    c->entries = calloc(count + drawn + 1, sizeof *c->entries);
    c->by_name = calloc(count + 1, sizeof(struct entry *));
    c->drawn = calloc(drawn + 1, sizeof *c->drawn);
    return c->entries && c->by_name && c->drawn;
}

dexpeak_status dexpeak_compile(struct compiler *c)
{
    size_t count = c->equations->count;
    if (!allocate_entries(c) || c->tree->status)
        return FAIL_NO_MEMORY(&c->error);

    c->variable.x = dexpeak_expr_symbol(c->tree, "v");
    c->variable.type = FLOAT;
    c->held_voltage = NO_EXPR;
    for (size_t k = 0; k < count && !c->status; k++) {
        struct entry *entry = &c->entries[k];
        c->by_name[k] = entry;
        entry->statement = &c->equations->statements[k];
        entry->value = parse_heading(c, entry);
        if (is_variable(c, entry) && entry->statement->unit)
            c->variable.dimension = entry->value.dimension;
    }

    if (!c->status)
        qsort(c->by_name, count, sizeof(struct entry *), by_name);
    for (size_t k = 0; k < count && !c->status; k++)
        if (c->entries[k].progress == UNSEEN)
            compile_from(c, &c->entries[k]);

    for (size_t k = 0; k < count && !c->status && !c->tree->status; k++) {
        if (c->entries[k].statement->kind == DIFFERENTIAL)
            dexpeak_draw_from_differential(c, &c->entries[k]);
        else
            dexpeak_draw_factor(c, &c->entries[k]);
    }

    for (size_t k = 0; k < c->count && c->held_voltage != NO_EXPR && !c->status; k++)
        c->entries[k].value.x = with_held_voltage(c->tree, c->entries[k].value.x, c->held_voltage);
    return c->tree->status ? dexpeak_tree_check(c->tree, &c->error) : c->status;
}

void dexpeak_compiler_clear(struct compiler *c)
{
    for (size_t k = 0; k + c->equations->count < c->count; k++)
        free((char *)c->drawn[k].name);
    free(c->drawn);
    free(c->entries);
    free(c->by_name);
}
