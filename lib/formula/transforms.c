/* What follows from a waveform by integrating: its transforms, and the potential that it makes. */
#include "formula/symbolic.h"

expr dexpeak_stretch_length(struct symbolic *s, const struct course *course, int k)
{
    struct tree *tree = s->tree;
    return dexpeak_shorten(&s->algebra, SUB(course->start[k + 1], course->start[k]));
}

/* c_m dV/dt = g - c_m V/tau_m, from rest. */
struct course dexpeak_potential(struct symbolic *s, const struct course *current, expr tau_m,
                                expr c_m)
{
    struct tree *tree = s->tree;
    struct course potential = *current;
    expr leak = DIV(ONE, tau_m), before = ZERO;
    for (int k = 0; k < current->count; k++) {
        response sum = NO_TERMS;
        dexpeak_add_convolution(s, &sum, (struct convolution){before, 1, .rates = {leak}});
        dexpeak_add_response(s, &sum, DIV(ONE, c_m), current->pieces[k], leak);
        potential.pieces[k] = dexpeak_settle_response(s, sum);
        if (k + 1 < current->count)
            before =
                dexpeak_response_at(s, potential.pieces[k], dexpeak_stretch_length(s, current, k));
    }
    return potential;
}

static expr transform_to_infinity(struct symbolic *s, response g, expr variable)
{
    struct tree *tree = s->tree;
    expr sum = ZERO;
    FOR_TERMS(term, g)
    {
        expr quotient = term.coefficient;
        for (int k = 0; k < term.count; k++)
            quotient = DIV(quotient, dexpeak_factor(&s->algebra, ADD(variable, term.rates[k])));
        sum = ADD(sum, quotient);
    }
    return dexpeak_shorten(&s->algebra, sum);
}

/* exp(-s t) adds s to each rate, and integrating adds the rate 0. */
static expr transform_to(struct symbolic *s, response g, expr variable, expr length)
{
    struct tree *tree = s->tree;
    response integral = NO_TERMS;
    FOR_TERMS(term, g)
    {
        struct convolution damped = term;
        for (int k = 0; k < term.count; k++)
            damped.rates[k] = ADD(variable, term.rates[k]);
        damped.rates[damped.count++] = ZERO;
        dexpeak_add_convolution(s, &integral, damped);
    }
    return dexpeak_response_at(s, dexpeak_settle_response(s, integral), length);
}

expr dexpeak_laplace(struct symbolic *s, const struct course *course, expr variable)
{
    struct tree *tree = s->tree;
    expr parts[MAX_STRETCHES], delays[MAX_STRETCHES];
    for (int k = 0; k < course->count; k++) {
        parts[k] = k + 1 < course->count ? transform_to(s, course->pieces[k], variable,
                                                        dexpeak_stretch_length(s, course, k))
                                         : transform_to_infinity(s, course->pieces[k], variable);
        delays[k] = EXP(dexpeak_shorten(&s->algebra, NEG(MUL(variable, course->start[k]))));
    }

    /* The partial fractions of a shape are often shorter than its stable form. */
    if (course->count == 1 && !s->is_c) {
        expr plain =
            transform_to_infinity(s, dexpeak_partial_fractions(s, *course->pieces), variable);
        return NODE(plain).size < NODE(*parts).size ? plain : *parts;
    }
    if (course->count == 1)
        return *parts;
    expr sum = dexpeak_combine(&s->algebra, parts, delays, course->count);
    return s->is_c ? sum : dexpeak_shorten(&s->algebra, sum);
}

struct phasor {
    expr re, im;
};

static expr times(struct tree *tree, expr a, expr b)
{
    return a == ZERO || b == ZERO ? ZERO : MUL(a, b);
}

static struct phasor multiplied(struct tree *tree, struct phasor a, struct phasor b)
{
    return (struct phasor){SUB(times(tree, a.re, b.re), times(tree, a.im, b.im)),
                           ADD(times(tree, a.re, b.im), times(tree, a.im, b.re))};
}

static struct phasor added(struct tree *tree, struct phasor a, struct phasor b)
{
    return (struct phasor){ADD(a.re, b.re), ADD(a.im, b.im)};
}

static expr squared(struct tree *tree, expr x)
{
    return x == ZERO ? ZERO : POW(x, dexpeak_expr_integer(tree, 2));
}

static expr norm(struct symbolic *s, expr rate, expr omega)
{
    struct tree *tree = s->tree;
    expr sum = ADD(squared(tree, rate), squared(tree, omega));
    return s->is_c || s->tree->nodes[rate].size > 3 ? sum : dexpeak_factor(&s->algebra, sum);
}

/* The Laplace transform at i omega. */
static struct phasor transform_at(struct symbolic *s, response g, expr omega)
{
    struct tree *tree = s->tree;
    struct phasor sum = {ZERO, ZERO};
    FOR_TERMS(term, g)
    {
        struct phasor z = {term.coefficient, ZERO};
        expr below = ONE;
        for (int k = 0; k < term.count; k++) {
            z = multiplied(tree, z, (struct phasor){term.rates[k], NEG(omega)});
            below = MUL(below, norm(s, term.rates[k], omega));
        }
        sum = added(tree, sum, (struct phasor){DIV(z.re, below), DIV(z.im, below)});
    }
    return sum;
}

static expr size_squared(struct symbolic *s, struct phasor z)
{
    struct tree *tree = s->tree;
    if (s->is_c)
        return ADD(squared(tree, z.re), squared(tree, z.im));
    return ADD(squared(tree, dexpeak_shorten(&s->algebra, z.re)),
               squared(tree, dexpeak_shorten(&s->algebra, z.im)));
}

/* Takes one of this rate out of every term, if all have it. */
static bool take_shared_rate(struct symbolic *s, response *g, expr rate)
{
    response rest = NO_TERMS;
    FOR_TERMS(term, *g)
    {
        struct convolution shorter = term;
        int k = 0;
        while (k < term.count && term.rates[k] != rate)
            k++;
        if (k == term.count)
            return false;
        shorter.rates[k] = shorter.rates[--shorter.count];
        dexpeak_add_convolution(s, &rest, shorter);
    }
    *g = rest;
    return true;
}

static expr spectrum_of_one_stretch(struct symbolic *s, response g, expr omega)
{
    struct tree *tree = s->tree;
    const struct convolution first = s->terms.items[g];
    expr below = ONE;
    for (int k = 0; k < first.count; k++)
        if (take_shared_rate(s, &g, first.rates[k]))
            below = MUL(below, norm(s, first.rates[k], omega));
    expr spectrum = DIV(size_squared(s, transform_at(s, g, omega)), below);
    return s->is_c ? spectrum : dexpeak_shorten(&s->algebra, spectrum);
}

/* With the rate 0 in it, a convolution is a constant less terms that decay. Returns the constant.
 */
static expr take_constant(struct symbolic *s, response *g)
{
    struct tree *tree = s->tree;
    response rest = NO_TERMS;
    expr constant = ZERO;
    FOR_TERMS(term, *g)
    {
        struct convolution part = {.coefficient = term.coefficient};
        for (int k = 0; k < term.count; k++)
            if (term.rates[k] != ZERO)
                part.rates[part.count++] = term.rates[k];
        if (part.count != term.count - 1) {
            dexpeak_add_convolution(s, &rest, term);
            continue;
        }
        for (part.coefficient = NEG(part.coefficient); part.count > 0; part.count--) {
            part.coefficient = DIV(part.coefficient, part.rates[part.count - 1]);
            dexpeak_add_convolution(s, &rest, part);
        }
        constant = SUB(constant, part.coefficient);
    }
    *g = rest;
    return constant;
}

/* How g would go on after this long: a convolution splits at each of its rates. */
static response continued(struct symbolic *s, response g, expr length)
{
    response rest = NO_TERMS;
    FOR_TERMS(term, g)
    for (int j = 0; j < term.count; j++) {
        response head = NO_TERMS;
        struct convolution part = term;
        part.count = j + 1;
        dexpeak_add_convolution(s, &head, part);
        part.coefficient = dexpeak_response_at(s, head, length);
        part.count = term.count - j;
        memcpy(part.rates, term.rates + j, (size_t)part.count * sizeof(expr));
        dexpeak_add_convolution(s, &rest, part);
    }
    return rest;
}

static struct phasor delayed(struct symbolic *s, struct phasor z, expr omega, expr time)
{
    struct tree *tree = s->tree;
    expr phase = dexpeak_shorten(&s->algebra, MUL(omega, time));
    if (phase == ZERO)
        return z;
    return multiplied(tree, z, (struct phasor){APPLY(OP_COS, phase), NEG(APPLY(OP_SIN, phase))});
}

/* A stretch that ends is its response for ever, less how that would go on, plus a square pulse. */
static struct phasor transform_of_stretch(struct symbolic *s, const struct course *course, int k,
                                          expr omega)
{
    struct tree *tree = s->tree;
    response g = course->pieces[k];
    if (k + 1 == course->count)
        return transform_at(s, g, omega);

    expr constant = take_constant(s, &g), length = dexpeak_stretch_length(s, course, k);
    expr half = DIV(length, dexpeak_expr_integer(tree, 2));
    expr sine = APPLY(OP_SIN, dexpeak_shorten(&s->algebra, MUL(omega, half)));
    expr pulse = DIV(MUL(dexpeak_expr_integer(tree, 2), sine), omega);
    pulse = s->is_c ? CHOOSE(BINARY(OP_EQUAL, omega, ZERO), length, pulse) : pulse;

    struct phasor after = transform_at(s, continued(s, g, length), omega);
    after = delayed(s, (struct phasor){NEG(after.re), NEG(after.im)}, omega, length);
    return added(tree, added(tree, transform_at(s, g, omega), after),
                 delayed(s, (struct phasor){times(tree, constant, pulse), ZERO}, omega, half));
}

expr dexpeak_spectrum(struct symbolic *s, const struct course *course, expr omega)
{
    struct tree *tree = s->tree;
    if (omega == ZERO)
        return dexpeak_shorten(&s->algebra, squared(tree, dexpeak_laplace(s, course, ZERO)));
    if (course->count == 1)
        return spectrum_of_one_stretch(s, *course->pieces, omega);

    struct phasor sum = {ZERO, ZERO};
    for (int k = 0; k < course->count; k++)
        sum = added(tree, sum,
                    delayed(s, transform_of_stretch(s, course, k, omega), omega, course->start[k]));
    return size_squared(s, sum);
}

/* out[j] is the integral over all time of a times the convolution of the first j + 1 rates of b.
 * Integrating the derivative of that product gives a recurrence with no subtraction. */
static void overlaps(expr *out, struct symbolic *s, const struct convolution *a,
                     const struct convolution *b)
{
    struct tree *tree = s->tree;
    for (int j = 0; j < MAX_RATES; j++)
        out[j] = j ? ZERO : ONE;
    for (int i = 0; i < a->count; i++)
        for (int j = 0; j < b->count; j++) {
            expr both = ADD(a->rates[i], b->rates[j]);
            out[j] = DIV(ADD(out[j], j ? out[j - 1] : ZERO),
                         s->is_c ? both : dexpeak_factor(&s->algebra, both));
        }
}

/* The later factor, g(t + lag), splits at each of its rates into a part in t and one in the lag. */
response dexpeak_autocovariance(struct symbolic *s, response g)
{
    struct tree *tree = s->tree;
    response sum = NO_TERMS;
    FOR_TERMS(later, s->is_c ? g : dexpeak_partial_fractions(s, g))
    {
        expr weights[MAX_RATES] = {ZERO}, overlap[MAX_RATES];
        FOR_TERMS(earlier, g)
        {
            overlaps(overlap, s, &earlier, &later);
            for (int j = 0; j < later.count; j++)
                weights[j] = ADD(weights[j], MUL(earlier.coefficient, overlap[j]));
        }
        for (int j = 0; j < later.count; j++) {
            struct convolution part = {MUL(later.coefficient, weights[j]),
                                       .count = later.count - j};
            memcpy(part.rates, later.rates + j, (size_t)part.count * sizeof(expr));
            dexpeak_add_convolution(s, &sum, part);
        }
    }
    return sum;
}
