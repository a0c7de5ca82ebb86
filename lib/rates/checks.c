/* Checks dimensions and types, and says how to mend the usual slips. */
#include "rates/compile.h"

#include <stdarg.h>
#include <stdio.h>

struct value dexpeak_refuse(struct compiler *c, const struct token *at, const char *format, ...)
{
    if (!c->status) {
        c->error = (dexpeak_error){0};
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(c->error.message, sizeof c->error.message, format, arguments);
        va_end(arguments);
        dexpeak_error_place(&c->error, at);
    }
    c->status = c->status ? c->status : DEXPEAK_INVALID;
    return (struct value){.x = ZERO};
}

struct value dexpeak_combined(expr x, struct dimension dimension, enum type type, struct value a,
                              struct value b)
{
    return (struct value){x, type, dimension, a.missing ? a.missing : b.missing,
                          a.state ? a.state : b.state};
}

struct phrase {
    char text[UNIT_TEXT_SIZE + 2 * MAX_TOKEN];
};

static struct phrase described(struct dimension dimension)
{
    char unit[UNIT_TEXT_SIZE];
    struct phrase out;
    dexpeak_dimension_text(unit, dimension, false);
    snprintf(out.text, sizeof out.text, "%s%s", *unit ? "in " : "dimensionless", unit);
    return out;
}

/* Textbooks print formulas for numbers of mV, that give numbers of ms or of 1/ms. */
static struct phrase advice(const struct compiler *c, struct dimension found,
                            struct dimension wanted, bool is_result)
{
    struct phrase out = {""};
    struct dimension excess = dexpeak_dimension_times(found, wanted, -1);
    struct dimension rest = excess;
    rest.power[VOLTAGE] = rest.power[TIME] = 0;
    if (c->mode != IN_BODY || !dexpeak_dimension_is_none(rest))
        return out;

    if (excess.power[VOLTAGE] != 0 && c->variable.dimension.power[VOLTAGE] == 1)
        snprintf(out.text, sizeof out.text, "; where %s stands for a number of mV, write %s/mV",
                 c->variable_name, c->variable_name);
    else if (is_result && dexpeak_dimension_is_none(found) && wanted.power[TIME] == -1)
        snprintf(out.text, sizeof out.text, "; if it is a number per ms, write (...)/ms");
    else if (is_result && dexpeak_dimension_is_none(found) && wanted.power[TIME] == 1)
        snprintf(out.text, sizeof out.text, "; if it is a number of ms, write (...)*ms");
    return out;
}

static bool is_in_si(const struct compiler *c)
{
    return c->mode == IN_BODY && c->scope->statement->traits.in_si;
}

/* The quantity of the other dimension that is the same number in SI units. */
static struct value recast(struct compiler *c, struct value v, struct dimension dimension)
{
    struct tree *tree = c->tree;
    double decades = dexpeak_dimension_decades(dimension) - dexpeak_dimension_decades(v.dimension);
    if (!isfinite(decades))
        return dexpeak_refuse(c, c->at, "a dimension is raised to too high a power");

    expr factor = POW(dexpeak_expr_integer(tree, 10), dexpeak_expr_decimal(tree, fabs(decades)));
    v.x = decades < 0 ? DIV(v.x, factor) : MUL(v.x, factor);
    v.dimension = dimension;
    return v;
}

/* In a condition a column is a number in its own unit, so only a unit that was typed can clash. */
static bool agree(const struct compiler *c, struct value a, struct value b)
{
    const struct tree *tree = c->tree;
    if (dexpeak_dimension_fits(a.dimension, b.dimension))
        return true;
    return c->mode == IN_CONDITION &&
           (NODE(a.x).varies || dexpeak_dimension_is_none(a.dimension)) &&
           (NODE(b.x).varies || dexpeak_dimension_is_none(b.dimension));
}

struct value dexpeak_expect(struct compiler *c, const struct token *at, const char *what,
                            struct value found, struct value declared)
{
    static const char *const types[] = {"boolean", "an integer", "a float"};
    bool fits = agree(c, found, declared);
    if (!fits && !is_in_si(c))
        return dexpeak_refuse(c, at, "%s is %s, but must be %s%s", what,
                              described(found.dimension).text, described(declared.dimension).text,
                              advice(c, found.dimension, declared.dimension, true).text);

    if (found.type > declared.type && !found.missing)
        return dexpeak_refuse(c, at, "%s is %s, but must be %s", what, types[found.type],
                              types[declared.type]);
    return fits ? found : recast(c, found, declared.dimension);
}

struct dimension dexpeak_common(struct compiler *c, const struct token *sign, struct value a,
                                struct value *b)
{
    if (dexpeak_dimension_fits(a.dimension, b->dimension))
        return a.dimension.any ? b->dimension : a.dimension;
    if (agree(c, a, *b))
        return dexpeak_dimension_is_none(a.dimension) ? b->dimension : a.dimension;

    if (is_in_si(c))
        *b = recast(c, *b, a.dimension);
    else
        dexpeak_refuse(c, sign, "the left side of '%s' is %s, but the right side is %s%s",
                       sign->text, described(a.dimension).text, described(b->dimension).text,
                       advice(c, a.dimension, b->dimension, false).text);
    return a.dimension;
}

struct value dexpeak_expect_pure_base(struct compiler *c, const struct token *sign,
                                      struct value base)
{
    if (dexpeak_dimension_is_none(base.dimension))
        return base;
    if (c->mode == IN_CONDITION)
        return (struct value){.x = base.x, .type = base.type};
    if (is_in_si(c))
        return recast(c, base, (struct dimension){0});
    return dexpeak_refuse(c, sign, "a quantity %s can only be raised to a fixed power",
                          described(base.dimension).text);
}
