/* A waveform's linear system, in symbols, and its solution. */
#include "formula/symbolic.h"
#include "waveform/expand.h"
#include "waveform/form.h"

struct copier {
    struct symbolic *s;
    const dexpeak_waveform *waveform;
    expr from[MAX_WAVEFORM_PARAMETERS], to[MAX_WAVEFORM_PARAMETERS];
    int renamed;
};

static expr copied(const struct copier *c, expr x)
{
    if (x == NO_EXPR || x == ZERO || x == ONE)
        return x;
    x = dexpeak_expr_copy(c->s->tree, &c->waveform->tree, x);
    return c->renamed ? dexpeak_expr_substitute(c->s->tree, x, c->from, c->to, c->renamed) : x;
}

static void copy_stretch(struct linear_stretch *out, const struct copier *c,
                         const struct linear_stretch *stretch)
{
    out->end = copied(c, stretch->end);
    out->d = copied(c, stretch->d);
    for (int i = 0; i < c->waveform->state_count; i++) {
        out->jump[i] = copied(c, stretch->jump[i]);
        out->b[i] = copied(c, stretch->b[i]);
        out->c[i] = copied(c, stretch->c[i]);
        for (int j = 0; j < c->waveform->state_count; j++) {
            out->a[i][j] = copied(c, stretch->a[i][j]);
            out->carry[i][j] = copied(c, stretch->carry[i][j]);
        }
    }
}

/* Beside another conductance, a name that either could have gets its side before it. */
static bool is_ambiguous(const char *name, const dexpeak_waveform *other)
{
    bool is_taken = other && dexpeak_waveform_find(other, name) >= 0;
    for (int p = 0; p <= DEXPEAK_P; p++)
        is_taken |= strcmp(name, dexpeak_parameter_name(p)) == 0;
    return is_taken;
}

void dexpeak_load_waveform(struct system *out, struct symbolic *s, const dexpeak_waveform *waveform,
                           const char *side, const dexpeak_waveform *other)
{
    *out = (struct system){.waveform = waveform,
                           .is_all_given = true,
                           .is_triangular = waveform->is_triangular,
                           .state_count = waveform->state_count,
                           .stretch_count = waveform->stretch_count};
    struct copier c = {.s = s, .waveform = waveform};
    for (int k = 0; k < waveform->parameter_count; k++) {
        const dexpeak_waveform_parameter *parameter = &waveform->parameters[k];
        char qualified[256];
        snprintf(qualified, sizeof qualified, "%s.%s", side ? side : "exc", parameter->name);
        double given = dexpeak_given_value(s, qualified);
        expr symbol = dexpeak_expr_symbol(s->tree, parameter->name);
        if (side && is_ambiguous(parameter->name, other)) {
            c.from[c.renamed] = symbol;
            symbol = c.to[c.renamed++] = dexpeak_named(s, "%s_%s", side, parameter->name);
        }
        if (isnan(given) && !(side && is_ambiguous(parameter->name, NULL)))
            given = dexpeak_given_value(s, parameter->name);

        out->values[k] = isnan(given) ? parameter->value : given;
        out->is_all_given &= !isnan(given);
        dexpeak_declare_symbol(s, symbol, given, out->values[k]);
    }

    out->closed_form = copied(&c, waveform->closed_form);
    memcpy((void *)out->states, (const void *)waveform->states, sizeof out->states);
    for (int k = 0; k < waveform->stretch_count; k++)
        copy_stretch(&out->stretches[k], &c, &waveform->stretches[k]);
}

/* exp(t_peak/decay), by which the first stage must exceed the peak of the second. */
static expr peak_factor(struct symbolic *s, expr rise, expr decay)
{
    struct tree *tree = s->tree;
    if (rise == decay)
        return EXP(ONE);
    expr ratio = DIV(decay, rise);
    if (!s->is_c)
        return POW(ratio, DIV(rise, SUB(decay, rise)));
    return CHOOSE(BINARY(OP_EQUAL, ratio, ONE), EXP(ONE), POW(ratio, DIV(ONE, SUB(ratio, ONE))));
}

dexpeak_status dexpeak_load_double_exponential(struct system *out, struct symbolic *s,
                                               const char *const names[3])
{
    struct tree *tree = s->tree;
    expr inputs[3] = {ONE};
    for (int k = !names[0]; k < 3; k++) {
        double given = dexpeak_given_value(s, names[k]);
        if (given < 0)
            return FAIL(s->error, DEXPEAK_INVALID, "%s is %.15g, but must not be negative",
                        names[k], given);
        expr symbol = dexpeak_expr_symbol(tree, names[k]);
        dexpeak_declare_symbol(s, symbol, given, isnan(given) ? k + 1 : given);
        inputs[k] = dexpeak_with_given(s, symbol);
    }

    expr peak = inputs[0], rise = inputs[1 + (inputs[2] == ZERO)];
    expr decay = inputs[2 - (inputs[2] == ZERO)];
    if (decay == ZERO)
        return FAIL(s->error, DEXPEAK_INVALID, "%s and %s are both zero; one must be positive",
                    names[1], names[2]);

    int last = rise != ZERO;
    *out = (struct system){.is_triangular = true,
                           .closed_form = NO_EXPR,
                           .state_count = last + 1,
                           .stretch_count = 1,
                           .states = {last ? "x" : "g", "g"}};
    struct linear_stretch *stretch = out->stretches;
    stretch->end = NO_EXPR;
    stretch->c[last] = ONE;
    stretch->jump[0] = last ? MUL(peak, peak_factor(s, rise, decay)) : peak;
    stretch->a[0][0] = NEG(DIV(ONE, decay));
    stretch->a[1][0] = last ? DIV(ONE, rise) : ZERO;
    stretch->a[1][1] = NEG(stretch->a[1][0]);
    return DEXPEAK_OK;
}

static void solve_stretch(response *out, struct symbolic *s, int count,
                          const struct linear_stretch *stretch, const expr *initial,
                          const expr *input)
{
    struct tree *tree = s->tree;
    for (int i = 0; i < count; i++) {
        expr rate = dexpeak_shorten(&s->algebra, NEG(stretch->a[i][i]));
        out[i] = NO_TERMS;
        for (int j = 0; j < i; j++)
            dexpeak_add_response(s, &out[i], stretch->a[i][j], out[j], rate);
        dexpeak_add_convolution(s, &out[i], (struct convolution){initial[i], 1, .rates = {rate}});
        dexpeak_add_convolution(s, &out[i],
                                (struct convolution){input[i], 2, .rates = {ZERO, rate}});
    }
}

void dexpeak_free_responses(response *out, struct symbolic *s, const struct system *system,
                            const struct linear_stretch *stretch, const expr *initial)
{
    solve_stretch(out, s, system->state_count, stretch, initial, (expr[MAX_STATES]){ZERO});
}

/* Moves the state from the end of the last stretch to the end of this one, and returns g on it. */
static response cross_stretch(expr *state, struct symbolic *s, const struct system *system, int k,
                              expr start)
{
    struct tree *tree = s->tree;
    const struct linear_stretch *stretch = &system->stretches[k];
    expr initial[MAX_STATES];
    for (int i = 0; i < system->state_count; i++) {
        initial[i] = stretch->jump[i];
        for (int j = 0; j < system->state_count && k > 0; j++)
            if (stretch->carry[i][j] != ZERO && state[j] != ZERO)
                initial[i] = ADD(initial[i], MUL(stretch->carry[i][j], state[j]));
    }

    response states[MAX_STATES], g = NO_TERMS;
    solve_stretch(states, s, system->state_count, stretch, initial, stretch->b);
    dexpeak_add_convolution(s, &g, (struct convolution){stretch->d, 1, .rates = {ZERO}});
    for (int i = 0; i < system->state_count; i++) {
        dexpeak_add_response(s, &g, stretch->c[i], states[i], NO_EXPR);
        if (stretch->end != NO_EXPR) {
            expr length =
                dexpeak_shorten(&s->algebra, SUB(dexpeak_with_given(s, stretch->end), start));
            state[i] = dexpeak_response_at(s, dexpeak_settle_response(s, states[i]), length);
        }
    }
    return g;
}

dexpeak_status dexpeak_check_rates(struct symbolic *s, const struct course *course, bool may_stay)
{
    struct tree *tree = s->tree;
    FOR_TERMS(term, course->pieces[course->count - 1])
    for (int k = 0; k < term.count; k++) {
        struct product rate;
        dexpeak_factors_of(&rate, &s->algebra, term.rates[k]);
        bool is_signed = !rate.divides_by_zero;
        for (int j = 0; j < rate.count; j++)
            is_signed &= NODE(rate.factors[j].base).op != OP_SUB;
        if (rate.divides_by_zero)
            return FAIL(s->error, DEXPEAK_INVALID,
                        "a time constant is 0 at these values; leave its term out instead");
        if (is_signed && fmpq_sgn(&NODE(rate.constant).value) < !may_stay)
            return FAIL(
                s->error, DEXPEAK_INVALID, "the waveform %s: it has the term exp(%s)",
                rate.constant == ZERO ? "does not decay" : "grows",
                dexpeak_quote(
                    tree, dexpeak_shorten(&s->algebra,
                                          NEG(MUL(term.rates[k], dexpeak_expr_symbol(tree, "t")))))
                    .text);
    }
    return DEXPEAK_OK;
}

/* The values go in last, so that equal ones give the limit of a quotient. */
dexpeak_status dexpeak_course_of(struct course *out, struct symbolic *s,
                                 const struct system *system)
{
    if (!system->is_triangular)
        return dexpeak_numeric_course(out, s, system, false);

    struct tree *tree = s->tree;
    expr state[MAX_STATES] = {ZERO};
    *out = (struct course){.count = system->stretch_count};
    for (int k = 0; k < out->count; k++) {
        out->start[k] = k ? dexpeak_with_given(s, system->stretches[k - 1].end) : ZERO;
        if (k && BINARY(OP_LESS, out->start[k], out->start[k - 1]) == ONE)
            return FAIL(s->error, DEXPEAK_INVALID,
                        "at these values a stretch ends before it starts");
        response g = cross_stretch(state, s, system, k, out->start[k]);
        out->pieces[k] =
            dexpeak_settle_response(s, out->count == 1 ? dexpeak_stable_form(s, g) : g);
    }
    return dexpeak_check_rates(s, out, false);
}

dexpeak_status dexpeak_numeric_course(struct course *out, struct symbolic *s,
                                      const struct system *system, bool has_unit_peak)
{
    struct form form;
    dexpeak_status status =
        dexpeak_waveform_form(&form, system->waveform, system->values, s->error);
    if (status)
        return status;
    if (has_unit_peak)
        dexpeak_form_scale(&form, 1 / dexpeak_form_peak(&form).height);

    s->is_inexact = true;
    s->algebra.coefficients = AS_DECIMALS;
    *out = (struct course){.count = form.count};
    for (int k = 0; k < form.count; k++) {
        const struct form_piece *piece = &form.pieces[k];
        struct convolution term = {0};
        out->start[k] = dexpeak_expr_decimal(s->tree, piece->start);
        for (int j = 0; j < piece->count && (has_unit_peak || !form.vanishes); j++) {
            term.rates[term.count++] = dexpeak_expr_decimal(s->tree, piece->rate[j]);
            term.coefficient = dexpeak_expr_decimal(s->tree, piece->coefficient[j]);
            dexpeak_add_convolution(s, &out->pieces[k], term);
        }
    }
    return DEXPEAK_OK;
}

/* A state for each beginning that a term's rates have. It feeds the state of the beginning that is
 * one shorter, and the shortest make up g. */
struct stages {
    int count;
    struct stage {
        expr rate, jump;
        int feeds; /* or -1 */
    } items[MAX_STATES];
};

static bool add_stages(struct stages *stages, const struct convolution *term)
{
    int place = -1;
    for (int k = 0; k < term->count; k++) {
        int found = 0;
        while (found < stages->count &&
               (stages->items[found].feeds != place || stages->items[found].rate != term->rates[k]))
            found++;
        if (found == MAX_STATES)
            return false;
        if (found == stages->count)
            stages->items[stages->count++] = (struct stage){term->rates[k], ZERO, place};
        place = found;
    }
    stages->items[place].jump = term->coefficient;
    return true;
}

dexpeak_status dexpeak_realise(struct system *system, struct symbolic *s)
{
    struct tree *tree = s->tree;
    struct course course;
    dexpeak_status status = dexpeak_course_of(&course, s, system);
    if (status)
        return status;

    /* Given values can make two branches one. */
    struct stages stages = {0};
    FOR_TERMS(term, dexpeak_stable_form(s, course.pieces[0]))
    if (!add_stages(&stages, &term))
        tree->status = DEXPEAK_TOO_LARGE;
    if (stages.count == 0 && !tree->status)
        return FAIL(s->error, DEXPEAK_INVALID, "at these values the waveform is always 0");

    /* Backwards, each state comes after those that feed it. */
    struct linear_stretch *stretch = system->stretches;
    *stretch = (struct linear_stretch){.end = NO_EXPR};
    system->state_count = stages.count;
    for (int i = 0, last = stages.count - 1; i <= last; i++) {
        const struct stage *stage = &stages.items[last - i];
        char name[16];
        snprintf(name, sizeof name, "x%d", i + 1);
        expr symbol = dexpeak_fresh_symbol(s, name);
        system->states[i] = NODE(symbol).name;
        stretch->a[i][i] = NEG(stage->rate);
        stretch->jump[i] = stage->jump;
        *(stage->feeds < 0 ? &stretch->c[i] : &stretch->a[last - stage->feeds][i]) = ONE;
    }
    return dexpeak_tree_check(tree, s->error);
}
