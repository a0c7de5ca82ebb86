/* The symbols of a waveform's formulas, and the values that are given for them. */
#include "expr/constant.h"
#include "formula/symbolic.h"

#include <stdarg.h>

enum { ORDINARY_TERMS = 120 };

static double typical_value(void *s, expr x)
{
    return dexpeak_typical_value(s, x);
}

void dexpeak_symbolic_init(struct symbolic *s, dexpeak_language language,
                           const dexpeak_assignment *given, size_t count, dexpeak_error *error)
{
    *s = (struct symbolic){.tree = &s->d.tree,
                           .language = language,
                           .is_c = language == DEXPEAK_AS_C,
                           .error = error,
                           .given = given,
                           .given_count = count};
    dexpeak_tree_init(s->tree);
    s->algebra =
        (struct algebra){.tree = s->tree,
                         .coefficients = language == DEXPEAK_AS_SYMPY ? AS_FRACTIONS : AS_SHORTEST,
                         .avoids_cancelling = s->is_c,
                         .max_terms = ORDINARY_TERMS,
                         .typical_value = typical_value,
                         .context = s};
    if (!ARRAY_PUSH(s->terms, (struct convolution){0}))
        s->tree->status = DEXPEAK_NO_MEMORY;
}

void dexpeak_symbolic_clear(struct symbolic *s)
{
    dexpeak_tree_clear(s->tree);
    for (size_t k = 0; k < s->names.count; k++)
        free(s->names.items[k]);
    free((void *)s->names.items);
    free(s->calls.items);
    free(s->terms.items);
    free(s->algebra.known.items);
    free(s->d.notes.bytes);
}

expr dexpeak_named(struct symbolic *s, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);

    char *name = malloc(size);
    if (!name || !ARRAY_PUSH(s->names, name)) {
        free(name);
        s->tree->status = DEXPEAK_NO_MEMORY;
        return ZERO;
    }
    va_start(arguments, format);
    vsnprintf(name, size, format, arguments);
    va_end(arguments);
    return dexpeak_expr_symbol(s->tree, name);
}

static int place_of(const struct symbolic *s, expr symbol)
{
    for (int k = 0; k < s->symbol_count; k++)
        if (s->symbols[k] == symbol)
            return k;
    return -1;
}

expr dexpeak_fresh_symbol(struct symbolic *s, const char *name)
{
    expr symbol = dexpeak_named(s, "%s", name);
    while (!s->tree->status && place_of(s, symbol) >= 0)
        symbol = dexpeak_named(s, "%s_", s->tree->nodes[symbol].name);
    return symbol;
}

double dexpeak_given_value(const struct symbolic *s, const char *name)
{
    for (size_t k = 0; k < s->given_count; k++)
        if (strcmp(name, s->given[k].name) == 0)
            return s->given[k].value;
    return NAN;
}

/* A symbol with no value is typically 1/2, so that a share w and the rest, 1 - w, are positive. */
void dexpeak_declare_symbol(struct symbolic *s, expr symbol, double given, double typical)
{
    if (place_of(s, symbol) >= 0 || s->symbol_count == MAX_SYMBOLS)
        return;
    int k = s->symbol_count++;
    s->symbols[k] = symbol;
    s->written[k] = isnan(given) ? symbol : dexpeak_expr_decimal(s->tree, given);
    s->typical[k] = dexpeak_expr_decimal(s->tree, isfinite(typical) ? typical : 0.5);
}

expr dexpeak_own_quantity(struct symbolic *s, const char *name)
{
    struct tree *tree = s->tree;
    expr symbol = dexpeak_fresh_symbol(s, name);
    if (tree->status)
        return ONE;

    const char *own = NODE(symbol).name;
    double given = dexpeak_given_value(s, own);
    if (strcmp(own, name) != 0)
        dexpeak_text_add(&s->d.notes,
                         DEXPEAK_FORMULA_CAUTION
                         "The waveform has a parameter %s, so this formula's is %s.\n",
                         name, own);
    return isnan(given) ? symbol : dexpeak_expr_decimal(tree, given);
}

expr dexpeak_with_given(struct symbolic *s, expr x)
{
    return s->given_count && x != NO_EXPR
               ? dexpeak_expr_substitute(s->tree, x, s->symbols, s->written, s->symbol_count)
               : x;
}

double dexpeak_typical_value(struct symbolic *s, expr x)
{
    expr constant = dexpeak_expr_substitute(s->tree, x, s->symbols, s->typical, s->symbol_count);
    return s->tree->status ? NAN : dexpeak_round_constant(s->tree, constant);
}
