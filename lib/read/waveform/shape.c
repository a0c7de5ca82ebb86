/* Reads a waveform from an expression in t. It is the language of equations, but with ^ for a power
 * too, and with no dimensions to check: a bare number is in ms. */
#include "rates/compile.h"
#include "waveform/draft.h"

/* "g(t) = " or "g = " may come first. */
static const struct token *after_heading(const struct token *token)
{
    if (token->kind == NAME && is_sign(token + 1, "="))
        return token + 2;
    bool is_function = token->kind == NAME && is_sign(token + 1, "(") && is_sign(token + 2, "t") &&
                       is_sign(token + 3, ")") && is_sign(token + 4, "=");
    return is_function ? token + 5 : token;
}

static expr parse(struct compiler *c, const struct token *first)
{
    struct statement statement = {.name = "g", .traits.infers_unit = true};
    struct entry scope = {.statement = &statement};
    struct entry *no_entries[1] = {NULL};
    c->by_name = no_entries;
    c->scope = &scope;
    c->at = first;
    expr x = dexpeak_parse_expression(c).x;
    if (c->at->kind == NAME || c->at->kind == NUMBER || is_sign(c->at, "("))
        dexpeak_refuse(c, c->at, "found '%s', where an operator was expected; a product needs *",
                       c->at->text);
    else if (c->at->kind != END)
        dexpeak_refuse(c, c->at, "found '%s', where an operator or the end was expected",
                       c->at->text);
    c->by_name = NULL;
    c->scope = NULL;
    return x;
}

static dexpeak_status build(dexpeak_waveform **out, const dexpeak_equations *equations,
                            const struct token *first, dexpeak_error *error)
{
    struct tree tree;
    dexpeak_tree_init(&tree);
    struct waveform_draft draft;
    dexpeak_draft_init(&draft, &tree, "g");
    draft.time = dexpeak_expr_symbol(&tree, "t");

    struct compiler c = {
        .tree = &tree, .equations = equations, .variable_name = "", .is_shape = true};
    expr g = parse(&c, first);
    expr renamed = dexpeak_symbol_for(&tree, "v"), v = dexpeak_expr_symbol(&tree, "v");
    draft.stretches->g = dexpeak_expr_substitute(&tree, g, &renamed, &v, 1);
    if (c.status && error)
        *error = c.error;
    dexpeak_status status = c.status ? c.status : dexpeak_waveform_build(out, &draft, error);
    dexpeak_tree_clear(&tree);
    return status;
}

dexpeak_status dexpeak_waveform_from_shape(dexpeak_waveform **out, const char *shape,
                                           dexpeak_error *error)
{
    *out = NULL;
    dexpeak_equations *equations = dexpeak_equations_empty();
    if (!equations)
        return FAIL_NO_MEMORY(error);

    const struct token *first;
    struct origin origin = {.line = 1, .column = 1, .has_carets = true};
    dexpeak_status status = dexpeak_lex(&first, &equations->tokens, shape, origin, error);
    if (!status)
        status = build(out, equations, after_heading(first), error);
    dexpeak_equations_free(equations);
    return status;
}
