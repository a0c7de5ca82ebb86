/* Builds each formula of a waveform, and those of the net conductance of two. */
#include "formula/symbolic.h"
#include "waveform/form.h"

static const char *const latex_names[WAVEFORM_FORMULA_COUNT] = {
    "g(t)", "A", "G(s)", "\\langle g \\rangle", "K(s)", "S(\\omega)", "V(t)", "", "P"};

static void set_value(struct answer *answer, expr x)
{
    answer->value.added.count = 1;
    answer->value.added.pieces[0].value = x;
}

/* Leaves out a piece that the numbers rule out, and any after one that they make certain. */
static void add_case(struct symbolic *s, struct cases *cases, expr value, expr time, expr end)
{
    struct tree *tree = s->tree;
    expr verdict = end == NO_EXPR ? ONE : BINARY(OP_LESS, time, end);
    if (verdict != ZERO && (cases->count == 0 || cases->pieces[cases->count - 1].test_count))
        cases->pieces[cases->count++] = (struct piece){
            .value = value, .test_count = verdict != ONE, .tests = {{time, BELOW, end}}};
}

/* Factor times the course from the onset on, and with is_whole, 0 before. */
static void write_course(struct cases *out, struct symbolic *s, const struct course *course,
                         expr factor, expr onset, bool is_whole)
{
    struct tree *tree = s->tree;
    expr time = dexpeak_own_quantity(s, "t");
    if (is_whole || BINARY(OP_LESS, time, onset) == ONE)
        add_case(s, out, ZERO, time, onset);

    for (int k = 0; k < course->count; k++) {
        response scaled = NO_TERMS;
        dexpeak_add_response(s, &scaled, factor, course->pieces[k], NO_EXPR);
        expr value = dexpeak_response_at(s, scaled, SUB(time, ADD(onset, course->start[k])));
        add_case(s, out, value, time,
                 k + 1 < course->count ? ADD(onset, course->start[k + 1]) : NO_EXPR);
    }
}

static bool is_for_reading(const struct symbolic *s)
{
    return s->language == DEXPEAK_AS_TEXT || s->language == DEXPEAK_AS_LATEX;
}

static void answer_in_time(struct answer *out, struct symbolic *s, const struct course *course)
{
    out->variable = dexpeak_own_quantity(s, "t");
    write_course(&out->value.added, s, course, ONE, ZERO, !is_for_reading(s));
    if (is_for_reading(s) && s->tree->nodes[out->variable].varies)
        out->value.domain =
            (struct piece){.test_count = 1, .tests = {{out->variable, AT_LEAST, ZERO}}};
}

/* A shape stays as it was written, unless that has no value. */
static void prefer_closed_form(struct answer *out, struct symbolic *s, const struct system *system)
{
    struct tree *tree = s->tree;
    expr *value = &out->value.added.pieces[out->value.added.count - 1].value;
    if (system->closed_form == NO_EXPR || s->is_c || *value == ZERO)
        return;
    expr time = dexpeak_expr_symbol(tree, "t");
    expr written = dexpeak_expr_substitute(tree, dexpeak_with_given(s, system->closed_form), &time,
                                           &out->variable, 1);
    if (dexpeak_factor(&s->algebra, written) != no_value(tree))
        *value = written;
}

static dexpeak_status positive_quantity(expr *out, struct symbolic *s, const char *name,
                                        bool may_be_zero)
{
    struct tree *tree = s->tree;
    *out = dexpeak_own_quantity(s, name);
    if (BINARY(may_be_zero ? OP_LESS : OP_AT_MOST, *out, ZERO) != ONE)
        return DEXPEAK_OK;
    return FAIL(s->error, DEXPEAK_INVALID, "%s is %.15g, but must be %s", name,
                dexpeak_typical_value(s, *out), may_be_zero ? "positive or 0" : "positive");
}

static dexpeak_status answer_psp(struct answer *out, struct symbolic *s,
                                 const struct course *course)
{
    expr tau_m, c_m;
    if (positive_quantity(&tau_m, s, "tau_m", false) || positive_quantity(&c_m, s, "c_m", false))
        return DEXPEAK_INVALID;
    struct course potential = dexpeak_potential(s, course, tau_m, c_m);
    answer_in_time(out, s, &potential);
    return DEXPEAK_OK;
}

static expr scaled(struct symbolic *s, expr factor, expr x)
{
    struct tree *tree = s->tree;
    return s->is_c ? MUL(factor, x) : dexpeak_shorten(&s->algebra, MUL(factor, x));
}

/* Campbell's theorem. */
static dexpeak_status answer_poisson(struct answer *out, struct symbolic *s,
                                     const struct course *course, enum waveform_formula formula)
{
    struct tree *tree = s->tree;
    expr rate;
    if (positive_quantity(&rate, s, "rate", true))
        return DEXPEAK_INVALID;

    if (formula == WAVEFORM_MEAN) {
        set_value(out, scaled(s, rate, dexpeak_laplace(s, course, ZERO)));
    } else if (formula == WAVEFORM_SPECTRUM) {
        out->variable = dexpeak_own_quantity(s, "omega");
        set_value(out, scaled(s, rate, dexpeak_spectrum(s, course, out->variable)));
    } else if (course->count > 1) {
        return FAIL(s->error, DEXPEAK_INVALID,
                    "there is no formula for the autocovariance of a waveform with a pulse in it; "
                    "there is one for its spectrum");
    } else {
        response sum = NO_TERMS;
        dexpeak_add_response(s, &sum, rate, dexpeak_autocovariance(s, *course->pieces), NO_EXPR);
        out->variable = dexpeak_own_quantity(s, "s");
        set_value(out, dexpeak_response_at(s, sum, APPLY(OP_ABS, out->variable)));
    }
    return DEXPEAK_OK;
}

/* A shape's partial fractions may give a shorter formula than its stable form does. */
static dexpeak_status answer_shorter(struct answer *out, struct symbolic *s, struct course course,
                                     enum waveform_formula formula, bool tries_both)
{
    struct cases *cases = &out->value.added;
    expr shortest = NO_EXPR;
    for (int k = 0; k <= tries_both; k++) {
        cases->count = 0;
        course.pieces[0] = k ? dexpeak_partial_fractions(s, course.pieces[0]) : course.pieces[0];
        dexpeak_status status = formula == WAVEFORM_PSP ? answer_psp(out, s, &course)
                                                        : answer_poisson(out, s, &course, formula);
        if (status)
            return status;
        expr *value = &cases->pieces[cases->count - 1].value;
        if (k && s->tree->nodes[shortest].size <= s->tree->nodes[*value].size)
            *value = shortest;
        shortest = *value;
    }
    return DEXPEAK_OK;
}

static dexpeak_status answer_laplace(struct answer *out, struct symbolic *s,
                                     const struct course *course)
{
    struct tree *tree = s->tree;
    out->variable = dexpeak_own_quantity(s, "s");
    FOR_TERMS(term, course->pieces[course->count - 1])
    for (int k = 0; k < term.count; k++)
        if (BINARY(OP_AT_MOST, ADD(out->variable, term.rates[k]), ZERO) == ONE)
            return FAIL(s->error, DEXPEAK_INVALID,
                        "s is %.15g, but the transform exists only above minus the slowest rate",
                        dexpeak_typical_value(s, out->variable));
    set_value(out, dexpeak_laplace(s, course, out->variable));
    return DEXPEAK_OK;
}

static dexpeak_status take_states(struct answer *out, struct symbolic *s, struct system *system)
{
    struct course course;
    dexpeak_status status = DEXPEAK_OK;
    if (system->closed_form != NO_EXPR)
        status = dexpeak_realise(system, s);
    else if (system->is_triangular && out->kind == EQUATIONS)
        status = dexpeak_course_of(&course, s, system);

    out->state_count = system->state_count;
    for (int i = 0; i < system->state_count && !status; i++)
        out->states[i] = dexpeak_expr_symbol(s->tree, system->states[i]);
    return status;
}

static expr linear_form(struct symbolic *s, const struct answer *answer, const expr *row,
                        expr constant)
{
    expr coefficients[MAX_STATES + 1] = {dexpeak_with_given(s, constant)},
                                   parts[MAX_STATES + 1] = {ONE};
    for (int j = 0; j < answer->state_count; j++) {
        coefficients[j + 1] = dexpeak_with_given(s, row[j]);
        parts[j + 1] = answer->states[j];
    }
    return dexpeak_combine(&s->algebra, coefficients, parts, answer->state_count + 1);
}

static bool keeps_state(const struct linear_stretch *stretch, int count)
{
    bool keeps = true;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            keeps &= stretch->jump[i] == ZERO && stretch->carry[i][j] == (i == j ? ONE : ZERO);
    return keeps;
}

static dexpeak_status answer_ode(struct answer *out, struct symbolic *s,
                                 const struct system *system)
{
    struct tree *tree = s->tree;
    out->variable = dexpeak_expr_symbol(tree, "t");
    for (int k = system->stretch_count - 1; k >= 0; k--) {
        const struct linear_stretch *stretch = &system->stretches[k];
        if (k > 0 && !keeps_state(stretch, out->state_count))
            return FAIL(s->error, DEXPEAK_INVALID,
                        "the states jump again after the event, so these are not plain equations");

        expr test = stretch->end == NO_EXPR
                        ? ONE
                        : BINARY(OP_LESS, out->variable, dexpeak_with_given(s, stretch->end));
        out->output = CHOOSE(test, linear_form(s, out, stretch->c, stretch->d), out->output);
        for (int i = 0; i < out->state_count; i++) {
            expr slope = linear_form(s, out, stretch->a[i], stretch->b[i]);
            out->slopes[i] = CHOOSE(test, slope, out->slopes[i]);
            out->jumps[i] = dexpeak_shorten(&s->algebra, dexpeak_with_given(s, stretch->jump[i]));
        }
    }
    return DEXPEAK_OK;
}

static dexpeak_status numeric_propagator(struct answer *out, struct symbolic *s,
                                         const struct system *system)
{
    double matrix[MAX_STATES * MAX_STATES];
    if (s->tree->nodes[out->variable].varies)
        return FAIL(s->error, DEXPEAK_INVALID,
                    "the states feed back on each other, so the propagator comes only as numbers, "
                    "and needs dt");
    dexpeak_status status =
        dexpeak_waveform_propagator(matrix, system->waveform, system->values,
                                    dexpeak_typical_value(s, out->variable), s->error);

    s->is_inexact = true;
    for (int k = 0, n = out->state_count; k < n * n && !status; k++) {
        if (!isfinite(matrix[k]))
            return FAIL(s->error, DEXPEAK_INVALID, "the propagator overflows");
        out->entries[k / n][k % n] = dexpeak_expr_decimal(s->tree, matrix[k]);
    }
    return status;
}

static dexpeak_status answer_propagator(struct answer *out, struct symbolic *s,
                                        const struct system *system)
{
    if (positive_quantity(&out->variable, s, "dt", true))
        return DEXPEAK_INVALID;
    if (system->stretch_count > 1)
        dexpeak_text_add(&s->d.notes, "The propagator is that of the time after the pulse.\n");
    if (!system->is_triangular)
        return numeric_propagator(out, s, system);

    for (int j = 0; j < out->state_count; j++) {
        expr initial[MAX_STATES] = {ZERO};
        response column[MAX_STATES];
        initial[j] = ONE;
        dexpeak_free_responses(column, s, system, &system->stretches[system->stretch_count - 1],
                               initial);
        struct course own = {.count = 1, .pieces = {dexpeak_settle_response(s, column[j])}};
        if (dexpeak_check_rates(s, &own, true))
            return DEXPEAK_INVALID;
        for (int i = j; i < out->state_count; i++)
            out->entries[i][j] =
                dexpeak_response_at(s, dexpeak_settle_response(s, column[i]), out->variable);
    }
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_waveform_answer(struct answer *out, struct symbolic *s,
                                       struct system *system, enum waveform_formula formula)
{
    *out = (struct answer){.name = dexpeak_waveform_formula_name(formula),
                           .latex = latex_names[formula],
                           .variable = NO_EXPR};
    dexpeak_status status;
    if (formula == WAVEFORM_ODE || formula == WAVEFORM_PROPAGATOR) {
        out->kind = formula == WAVEFORM_ODE ? EQUATIONS : MATRIX;
        if ((status = take_states(out, s, system)))
            return status;
        return out->kind == MATRIX ? answer_propagator(out, s, system) : answer_ode(out, s, system);
    }

    struct course course;
    if ((status = dexpeak_course_of(&course, s, system)))
        return status;
    if (course.count == 1 && course.pieces[0] == NO_TERMS)
        dexpeak_text_add(&s->d.notes,
                         "At these values the waveform, as it is written, is always 0.\n");

    switch (formula) {
    case WAVEFORM_G:
        answer_in_time(out, s, &course);
        prefer_closed_form(out, s, system);
        return DEXPEAK_OK;
    case WAVEFORM_AREA:
        set_value(out, dexpeak_laplace(s, &course, ZERO));
        return DEXPEAK_OK;
    case WAVEFORM_LAPLACE:
        return answer_laplace(out, s, &course);
    case WAVEFORM_PSP:
    case WAVEFORM_AUTOCOVARIANCE:
        return answer_shorter(out, s, course, formula, system->closed_form != NO_EXPR && !s->is_c);
    default:
        return answer_poisson(out, s, &course, formula);
    }
}

/* The course with its own height, which has no closed form: a number if every parameter is given,
 * and otherwise one more symbol. */
static dexpeak_status course_and_height(struct course *course, expr *height, struct symbolic *s,
                                        const struct system *system, int side)
{
    *height = ONE;
    if (!system->is_triangular)
        return dexpeak_numeric_course(course, s, system, true);
    dexpeak_status status = dexpeak_course_of(course, s, system);
    if (status || !system->waveform)
        return status;

    if (!system->is_all_given) {
        *height = dexpeak_fresh_symbol(s, side ? "height_i" : "height_e");
        dexpeak_text_add(&s->d.notes,
                         "height_%c is the peak of the waveform as it is written. It has no "
                         "formula, and is a number once all its parameters are given.\n",
                         side ? 'i' : 'e');
        return DEXPEAK_OK;
    }

    struct form form;
    if ((status = dexpeak_waveform_form(&form, system->waveform, system->values, s->error)))
        return status;
    if (form.vanishes)
        return dexpeak_numeric_course(course, s, system, true);
    *height = dexpeak_expr_decimal(s->tree, dexpeak_form_peak(&form).height);
    s->is_inexact = true;
    s->algebra.coefficients = AS_DECIMALS;
    return DEXPEAK_OK;
}

static dexpeak_status write_conductance(struct cases *out, struct symbolic *s,
                                        const struct system *system, int side, int derivatives)
{
    struct tree *tree = s->tree;
    struct course course;
    expr height, peak;
    dexpeak_status status = course_and_height(&course, &height, s, system, side);
    bool is_ratio =
        side && !isnan(dexpeak_given_value(s, "P")) && isnan(dexpeak_given_value(s, "g_i"));
    status = status ? status : positive_quantity(&peak, s, side && !is_ratio ? "g_i" : "g_e", true);
    if (status)
        return status;

    for (int k = 0; k < derivatives * course.count; k++)
        course.pieces[k % course.count] =
            dexpeak_derive_response(s, course.pieces[k % course.count]);
    peak = is_ratio ? MUL(dexpeak_own_quantity(s, "P"), peak) : peak;
    write_course(out, s, &course, DIV(peak, height),
                 dexpeak_own_quantity(s, side ? "delta_i" : "delta_e"), true);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_net_answer(struct answer *out, struct symbolic *s,
                                  const struct system both[2], enum formula formula)
{
    static const char *const latex[] = {"E(t)", "I(t)", "C(t)", "C'(t)", "C''(t)"};
    *out = (struct answer){.name = dexpeak_formula_name(formula),
                           .latex = latex[formula - FORMULA_E],
                           .variable = dexpeak_own_quantity(s, "t")};
    int first = formula == FORMULA_I,
        derivatives = formula > FORMULA_C ? (int)(formula - FORMULA_C) : 0;
    dexpeak_status status =
        write_conductance(&out->value.added, s, &both[first], first, derivatives);
    if (status || formula < FORMULA_C)
        return status;
    return write_conductance(&out->value.subtracted, s, &both[1], 1, derivatives);
}
