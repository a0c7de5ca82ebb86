/* Sums of convolutions of exponentials: adding them, and the forms in which they are written. */
#include "formula/symbolic.h"

enum { MAX_TERMS = 600, THOROUGH_TERMS = 50000 };

bool dexpeak_same_rate(struct symbolic *s, expr a, expr b)
{
    return a == b || dexpeak_factor(&s->algebra, a) == dexpeak_factor(&s->algebra, b);
}

void dexpeak_add_convolution(struct symbolic *s, response *sum, struct convolution term)
{
    struct tree *tree = s->tree;
    if (term.coefficient == ZERO || tree->status)
        return;

    response last = NO_TERMS;
    int length = 0;
    for (response k = *sum; k != NO_TERMS; last = k, k = s->terms.items[k].next, length++) {
        struct convolution *like = &s->terms.items[k];
        if (like->count == term.count &&
            memcmp(like->rates, term.rates, (size_t)term.count * sizeof(expr)) == 0) {
            like->coefficient = ADD(like->coefficient, term.coefficient);
            return;
        }
    }

    term.next = NO_TERMS;
    if (length == MAX_TERMS)
        tree->status = DEXPEAK_TOO_LARGE;
    else if (!ARRAY_PUSH(s->terms, term))
        tree->status = DEXPEAK_NO_MEMORY;
    else
        *(last == NO_TERMS ? sum : &s->terms.items[last].next) = (int)s->terms.count - 1;
}

void dexpeak_add_response(struct symbolic *s, response *sum, expr factor, response addend,
                          expr rate)
{
    struct tree *tree = s->tree;
    FOR_TERMS(term, factor == ZERO ? NO_TERMS : addend)
    {
        struct convolution added = term;
        added.coefficient = MUL(factor, term.coefficient);
        if (rate != NO_EXPR)
            added.rates[added.count++] = rate;
        dexpeak_add_convolution(s, sum, added);
    }
}

/* The distinct rates of a sum, each as one node, and how often each is repeated at most. */
struct poles {
    int count;
    expr rates[2 * MAX_RATES];
    int orders[2 * MAX_RATES];
};

static int pole_of(struct symbolic *s, struct poles *poles, expr rate)
{
    for (int k = 0; k < poles->count; k++)
        if (rate == poles->rates[k])
            return k;
    for (int k = 0; k < poles->count; k++)
        if (dexpeak_same_rate(s, rate, poles->rates[k]))
            return k;
    if (poles->count == 2 * MAX_RATES) {
        s->tree->status = DEXPEAK_TOO_LARGE;
        return 0;
    }
    poles->rates[poles->count] = rate;
    poles->orders[poles->count] = 0;
    return poles->count++;
}

static response shortened(struct symbolic *s, response sum)
{
    response out = NO_TERMS;
    FOR_TERMS(term, sum)
    {
        struct convolution shorter = term;
        shorter.coefficient = dexpeak_shorten(&s->algebra, term.coefficient);
        dexpeak_add_convolution(s, &out, shorter);
    }
    return out;
}

response dexpeak_settle_response(struct symbolic *s, response sum)
{
    response out = NO_TERMS;
    struct poles poles = {0};
    FOR_TERMS(term, sum)
    {
        struct convolution settled = term;
        settled.coefficient = dexpeak_with_given(s, term.coefficient);
        for (int k = 0; k < term.count; k++) {
            expr rate = dexpeak_shorten(&s->algebra, dexpeak_with_given(s, term.rates[k]));
            settled.rates[k] = poles.rates[pole_of(s, &poles, rate)];
        }
        dexpeak_add_convolution(s, &out, settled);
    }
    return shortened(s, out);
}

/* Adds (D + rate) of the term, where D + r takes the last rate, r, away. */
static void add_derivative(struct symbolic *s, response *sum, struct convolution term, expr rate)
{
    struct tree *tree = s->tree;
    struct convolution shorter = term;
    if (--shorter.count > 0)
        dexpeak_add_convolution(s, sum, shorter);
    if (rate != term.rates[term.count - 1]) {
        term.coefficient = MUL(term.coefficient, SUB(rate, term.rates[term.count - 1]));
        dexpeak_add_convolution(s, sum, term);
    }
}

response dexpeak_derive_response(struct symbolic *s, response sum)
{
    response out = NO_TERMS;
    FOR_TERMS(term, sum)
    add_derivative(s, &out, term, ZERO);
    return shortened(s, out);
}

/* Near the pole, the rest of the transform is a series in the distance from it. */
static void add_principal_part(struct symbolic *s, response *sum, const struct convolution *term,
                               expr pole)
{
    struct tree *tree = s->tree;
    struct convolution part = {0};
    for (int k = 0; k < term->count; k++)
        if (term->rates[k] == pole)
            part.rates[part.count++] = pole;

    expr series[MAX_RATES] = {term->coefficient};
    for (int k = 0; k < term->count; k++)
        for (int j = 0; j < part.count && term->rates[k] != pole; j++)
            series[j] = DIV(SUB(series[j], j ? series[j - 1] : ZERO), SUB(term->rates[k], pole));

    for (int j = 0; part.count > 0; j++, part.count--) {
        part.coefficient = dexpeak_factor(&s->algebra, series[j]) == ZERO ? ZERO : series[j];
        dexpeak_add_convolution(s, sum, part);
    }
}

response dexpeak_partial_fractions(struct symbolic *s, response sum)
{
    response out = NO_TERMS;
    struct poles poles = {0};
    FOR_TERMS(term, sum)
    {
        bool is_met[2 * MAX_RATES] = {0};
        for (int k = 0; k < term.count; k++) {
            int pole = pole_of(s, &poles, term.rates[k]);
            term.rates[k] = poles.rates[pole];
            is_met[pole] = true;
        }
        for (int pole = 0; pole < poles.count; pole++)
            if (is_met[pole])
                add_principal_part(s, &out, &term, poles.rates[pole]);
    }
    return shortened(s, out);
}

static bool is_singular(struct symbolic *s, expr coefficient)
{
    struct product p;
    dexpeak_factors_of(&p, &s->algebra, coefficient);
    return dexpeak_has_difference_below(&s->algebra, &p);
}

/* The sign that the coefficients of the terms that end with this rate, or of all for NO_EXPR,
 * typically share; 0 if they differ, or if one is singular. */
static int shared_sign(struct symbolic *s, response sum, expr rate)
{
    bool has_sign[2] = {false, false};
    FOR_TERMS(term, sum)
    {
        if (rate != NO_EXPR && term.rates[term.count - 1] != rate)
            continue;
        double value =
            is_singular(s, term.coefficient) ? NAN : dexpeak_typical_value(s, term.coefficient);
        has_sign[0] |= !(value < 0);
        has_sign[1] |= !(value > 0);
    }
    return has_sign[0] - has_sign[1];
}

struct ranked_pole {
    expr rate;
    int order, sign;
    double speed;
};

/* The fastest first. Where that is not known, the rise of a positive waveform is negative. */
static int rank_poles(struct ranked_pole *out, struct symbolic *s, response fractions)
{
    struct poles poles = {0};
    FOR_TERMS(term, fractions)
    {
        int *order = &poles.orders[pole_of(s, &poles, term.rates[0])];
        *order = term.count > *order ? term.count : *order;
    }

    for (int k = 0; k < poles.count; k++) {
        expr rate = poles.rates[k];
        struct ranked_pole pole = {rate, poles.orders[k], shared_sign(s, fractions, rate),
                                   dexpeak_typical_value(s, rate)};
        int place = k;
        for (;
             place > 0 && (out[place - 1].speed < pole.speed ||
                           (out[place - 1].speed == pole.speed && out[place - 1].sign > pole.sign));
             place--)
            out[place] = out[place - 1];
        out[place] = pole;
    }
    return poles.count;
}

/* Newton's step: g is g(0) exp(-r t), plus exp(-r t) convolved with (D + r) g, which has one rate
 * fewer. The stem has the rates taken so far. */
static response take_rate(struct symbolic *s, response *out, struct convolution *stem,
                          response rest, expr rate)
{
    struct tree *tree = s->tree;
    response next = NO_TERMS;
    stem->rates[stem->count++] = rate;
    stem->coefficient = ZERO;
    FOR_TERMS(term, rest)
    {
        stem->coefficient = ADD(stem->coefficient, term.count == 1 ? term.coefficient : ZERO);
        add_derivative(s, &next, term, rate);
    }
    dexpeak_add_convolution(s, out, *stem);
    return next;
}

/* Rates are taken until those that are left have terms of one sign, which can only add up. */
response dexpeak_stable_form(struct symbolic *s, response sum)
{
    sum = shortened(s, sum);
    if (shared_sign(s, sum, NO_EXPR) != 0)
        return sum;

    response rest = dexpeak_partial_fractions(s, sum), out = NO_TERMS;
    struct ranked_pole poles[2 * MAX_RATES];
    int count = rank_poles(poles, s, rest), taken = count;
    while (taken > 0 && poles[taken - 1].sign != 0 &&
           poles[taken - 1].sign == poles[count - 1].sign)
        taken--;

    struct convolution stem = {0};
    for (int k = 0; k < taken; k++)
        for (int repeat = 0; repeat < poles[k].order; repeat++)
            rest = take_rate(s, &out, &stem, rest, poles[k].rate);
    FOR_TERMS(term, rest)
    {
        struct convolution branch = stem;
        branch.coefficient = term.coefficient;
        for (int k = 0; k < term.count; k++)
            branch.rates[branch.count++] = term.rates[k];
        dexpeak_add_convolution(s, &out, branch);
    }

    /* A singularity goes only if its sum is expanded in full. */
    long ordinary = s->algebra.max_terms;
    s->algebra.max_terms = THOROUGH_TERMS;
    out = shortened(s, out);
    s->algebra.max_terms = ordinary;
    return out;
}

static expr decay(struct symbolic *s, expr rate, expr time)
{
    struct tree *tree = s->tree;
    return EXP(dexpeak_combine(&s->algebra, (expr[]){NEG(rate)}, &time, 1));
}

static expr call_for(struct symbolic *s, struct convolution term, expr time)
{
    term.coefficient = ONE;
    for (size_t k = 0; k < s->calls.count; k++) {
        const struct call *call = &s->calls.items[k];
        if (call->time == time && call->term.count == term.count &&
            memcmp(call->term.rates, term.rates, (size_t)term.count * sizeof(expr)) == 0)
            return call->symbol;
    }

    char name[32];
    snprintf(name, sizeof name, "phi%zu", s->calls.count + 1);
    struct call call = {dexpeak_fresh_symbol(s, name), time, term};
    if (!ARRAY_PUSH(s->calls, call))
        s->tree->status = DEXPEAK_NO_MEMORY;
    return call.symbol;
}

/* Two rates need only expm1, and equal ones not even that. */
static expr convolution_in_c(struct symbolic *s, struct convolution term, expr time)
{
    struct tree *tree = s->tree;
    bool is_repeat = true;
    expr power = ONE, factorial = ONE;
    for (int k = 1; k < term.count; k++) {
        is_repeat &= term.rates[k] == term.rates[0];
        power = POW(time, dexpeak_expr_integer(tree, k));
        factorial = MUL(factorial, dexpeak_expr_integer(tree, k));
    }
    if (is_repeat)
        return DIV(MUL(power, decay(s, term.rates[0], time)), factorial);
    if (term.count > 2)
        return call_for(s, term, time);

    expr gap = APPLY(OP_ABS, SUB(term.rates[0], term.rates[1]));
    expr slower = BINARY(OP_MIN, term.rates[0], term.rates[1]);
    return MUL(EXP(NEG(MUL(slower, time))), BINARY(OP_SATURATE, time, gap));
}

/* The coefficients stay as they are, since they may share parts that would be long written out. */
static expr value_in_c(struct symbolic *s, response sum, expr time)
{
    struct tree *tree = s->tree;
    expr value = ZERO;
    FOR_TERMS(term, sum)
    value = ADD(value, MUL(term.coefficient, convolution_in_c(s, term, time)));
    return value;
}

/* What multiplies the exponential of this rate, in rising powers of the time. */
static expr polynomial_of(struct symbolic *s, response fractions, expr rate, expr time)
{
    struct tree *tree = s->tree;
    expr sum = ZERO, power = ONE;
    for (int order = 1; order <= MAX_RATES; order++) {
        FOR_TERMS(term, fractions)
        if (term.count == order && term.rates[0] == rate)
            sum = ADD(sum, MUL(term.coefficient, power));
        power = DIV(MUL(power, time), dexpeak_expr_integer(tree, order));
    }
    return sum;
}

expr dexpeak_response_at(struct symbolic *s, response sum, expr time)
{
    if (s->is_c)
        return value_in_c(s, sum, time);

    response fractions = dexpeak_partial_fractions(s, sum);
    struct poles poles = {0};
    FOR_TERMS(term, fractions)
    pole_of(s, &poles, term.rates[0]);

    expr coefficients[2 * MAX_RATES], parts[2 * MAX_RATES];
    for (int k = 0; k < poles.count; k++) {
        coefficients[k] = polynomial_of(s, fractions, poles.rates[k], time);
        parts[k] = decay(s, poles.rates[k], time);
    }
    return dexpeak_combine(&s->algebra, coefficients, parts, poles.count);
}
