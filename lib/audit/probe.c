/* Values, limits and enclosures of one expression, and the search for its extremes. */
#include "audit/analysis.h"
#include "expr/constant.h"
#include "expr/limit.h"
#include "expr/program.h"
#include "rates/repair.h"

enum { MAX_SEARCH_STEPS = 20000, BRIEF_SEARCH_STEPS = 400 };

/* The search stops once nothing can be this much larger than what it has found. */
#define TIGHTNESS 1.001

bool dexpeak_probe_init(struct probe *probe, struct auditor *auditor, expr x)
{
    probe->auditor = auditor;
    probe->x = x;
    bool ready = dexpeak_series_init(&probe->series, auditor->tree, &x, 1, AUDIT_TERMS);
    auditor->audit->lacks_memory |= !ready;
    audit_spend(auditor, auditor->tree->count / 256);
    return ready;
}

void dexpeak_probe_clear(struct probe *probe)
{
    dexpeak_series_clear(&probe->series);
}

static double probe_exactly(struct probe *probe, const fmpq_t v)
{
    double value = dexpeak_series_value(&probe->series, probe->x, v);
    audit_spend(probe->auditor, (isnan(value) ? 20L : 2L) * probe->series.all.count);
    return value;
}

double dexpeak_probe_at(struct probe *probe, double v)
{
    fmpq_t exact;
    fmpq_init(exact);
    dexpeak_rational_from_double(exact, v);
    double value = probe_exactly(probe, exact);
    fmpq_clear(exact);
    return value;
}

double dexpeak_value_at(struct auditor *auditor, expr x, const fmpq_t v)
{
    struct tree *tree = auditor->tree;
    expr number = dexpeak_expr_rational(tree, v);
    long before = tree->work;
    expr constant = dexpeak_expr_substitute(tree, x, &auditor->symbol, &number, 1);
    return audit_spend(auditor, 4 * (tree->work - before)) ? dexpeak_round_constant(tree, constant)
                                                           : NAN;
}

void dexpeak_sample(double *y, struct auditor *auditor, expr x, const double *v, size_t n)
{
    struct program program;
    size_t first_odd;
    bool done = dexpeak_program_init(&program, auditor->tree, &x, 1, NULL) &&
                VARIANT_OF(dexpeak_program_kernel, dexpeak_variant_chosen())(&y, &first_odd,
                                                                             &program, v, n, 0, 0);
    for (size_t k = 0; k < n && !done; k++)
        y[k] = NAN;

    auditor->audit->lacks_memory |= !done;
    audit_spend(auditor, 10L * (program.step_count + program.constant_count));
    dexpeak_program_clear(&program);
}

/* At 2^-closeness of the range's size to one side. */
static double value_near(struct probe *probe, const fmpq_t at, int side, int closeness)
{
    fmpq_t near;
    fmpq_init(near);
    dexpeak_rational_from_double(near, side * resolution(probe->auditor));
    fmpq_mul_2exp(near, near, 44);
    fmpq_div_2exp(near, near, (ulong)closeness);
    fmpq_add(near, near, at);
    double value = probe_exactly(probe, near);
    fmpq_clear(near);
    return value;
}

/* A cut that has a value may still be next to a pole, closer than can be resolved. */
static double limit_beside_value(double value, double near, double far)
{
    bool is_level = fabs(near - far) <= 0.01 * fabs(far);
    if (isinf(near) || fabs(near) > 8 * fabs(far) || (!is_level && fabs(value) > 8 * fabs(far)))
        return copysign(INFINITY, near);

    /* So it is where a tiny number was added to a denominator, which turns 0/0 into 0. */
    return is_level && !(fabs(value - near) <= 0.01 * fabs(near)) ? near : value;
}

double dexpeak_measure_limit(struct auditor *auditor, expr x, const fmpq_t at, int side)
{
    struct probe probe;
    double limit = NAN;
    if (dexpeak_probe_init(&probe, auditor, x))
        limit =
            limit_beside_value(dexpeak_value_at(auditor, x, at), value_near(&probe, at, side, 36),
                               value_near(&probe, at, side, 26));
    dexpeak_probe_clear(&probe);
    return limit;
}

static double limit_by_expansion(struct auditor *auditor, expr x, const fmpq_t at, int side)
{
    struct probe probe;
    arb_t ball;
    arb_init(ball);
    arb_indeterminate(ball);
    if (dexpeak_probe_init(&probe, auditor, x) &&
        audit_spend(auditor, 100L * probe.series.all.count))
        auditor->audit->lacks_memory |= !dexpeak_enclose_limit(ball, &probe.series, at, side);
    dexpeak_probe_clear(&probe);

    double limit = dexpeak_settled_value(ball);
    if (arf_is_inf(arb_midref(ball)))
        limit = arf_sgn(arb_midref(ball)) > 0 ? INFINITY : -INFINITY;
    else if (isinf(limit))
        limit = NAN;
    arb_clear(ball);
    return limit;
}

double dexpeak_limit(struct auditor *auditor, expr x, const fmpq_t at, int side)
{
    /* Without branches, x is continuous wherever it has a value. */
    double limit = dexpeak_value_at(auditor, x, at);
    if (isnan(limit))
        limit = limit_by_expansion(auditor, x, at, side);

    /* Algebra also cancels what is irrational, as in exp(v) - exp(2). */
    if (isnan(limit))
        limit = limit_by_expansion(auditor, dexpeak_repair(auditor->tree, x, auditor->symbol).x, at,
                                   side);
    return limit;
}

/* By Taylor's theorem, f(mid + t) is in c0(mid) + ... + c3(mid) t^3 + c4(all) t^4. It is in c0(all)
 * too. */
void dexpeak_probe_enclose(arb_t out, struct probe *probe, struct line line, dexpeak_interval over)
{
    arb_ptr c = _arb_vec_init(AUDIT_TERMS + 4);
    arb_ptr v = c + AUDIT_TERMS, t = v + 1, straight = t + 1;
    arb_srcptr terms = dexpeak_series_of(&probe->series, probe->x);
    double mid = over.lo / 2 + over.hi / 2;
    arb_set_d(v, mid);
    mag_set_d(arb_radref(t), nextafter(fmax(over.hi - mid, mid - over.lo), INFINITY));

    /* The line, about mid. */
    arb_set_d(straight + 1, line.slope);
    arb_set_d(out, line.start);
    arb_sub(out, v, out, AUDIT_BITS);
    arb_set_d(straight, line.intercept);
    arb_addmul(straight, out, straight + 1, AUDIT_BITS);

    dexpeak_series_evaluate(&probe->series, v, AUDIT_TERMS - 1, AUDIT_BITS);
    _arb_vec_set(c, terms, AUDIT_TERMS - 1);
    _arb_vec_sub(c, c, straight, 2, AUDIT_BITS);
    arb_add(v, v, t, AUDIT_BITS);
    dexpeak_series_evaluate(&probe->series, v, AUDIT_TERMS, AUDIT_BITS);
    arb_set(c + AUDIT_TERMS - 1, terms + AUDIT_TERMS - 1);
    _arb_poly_evaluate_horner(out, c, AUDIT_TERMS, t, AUDIT_BITS);

    arb_addmul(straight, straight + 1, t, AUDIT_BITS);
    arb_sub(v, terms, straight, AUDIT_BITS);
    if (!arb_is_finite(out) || !arb_is_finite(terms + 1))
        arb_set(out, v);
    else if (arb_is_finite(v) && arb_intersection(t, out, v, AUDIT_BITS))
        arb_set(out, t);

    audit_spend(probe->auditor, 4L * AUDIT_TERMS * probe->series.all.count);
    _arb_vec_clear(c, AUDIT_TERMS + 4);
}

struct search {
    struct excess *excess;
    struct probe *probe;
    struct line line;
    int sign, steps_left;
    dexpeak_interval whole;
};

static void try_place(struct search *s, double v)
{
    double value = dexpeak_probe_at(s->probe, v);
    double reference = s->line.intercept + s->line.slope * (v - s->line.start);
    double size = s->sign * (value - reference);
    note_excess(s->excess, size, v, value, reference);
}

static void search_over(struct search *s, dexpeak_interval over)
{
    struct auditor *auditor = s->probe->auditor;
    if (--s->steps_left < 0 || !audit_spend(auditor, 0)) {
        s->excess->is_undecided = true;
        return;
    }

    arb_t all;
    arb_init(all);
    dexpeak_probe_enclose(all, s->probe, s->line, over);
    double most = s->sign > 0 ? dexpeak_ball_upper(all) : -dexpeak_ball_lower(all);
    bool is_cleared =
        arb_is_finite(all) && most <= fmax(s->excess->level, TIGHTNESS * s->excess->size);
    arb_clear(all);
    if (is_cleared)
        return;

    double mid = over.lo / 2 + over.hi / 2;
    try_place(s, mid);
    if (over.hi - over.lo < resolution(auditor)) {
        /* An end may be a cut, where no ball is finite. */
        s->excess->is_undecided |=
            fmin(mid - s->whole.lo, s->whole.hi - mid) > 16 * resolution(auditor);
        return;
    }
    search_over(s, (dexpeak_interval){over.lo, mid});
    search_over(s, (dexpeak_interval){mid, over.hi});
}

void dexpeak_find_excess(struct excess *excess, struct probe *probe, struct line line, int sign,
                         dexpeak_interval over)
{
    int steps = excess->is_brief ? BRIEF_SEARCH_STEPS : MAX_SEARCH_STEPS;
    struct search s = {excess, probe, line, sign, steps, over};
    try_place(&s, over.lo);
    try_place(&s, over.hi);
    search_over(&s, over);
}
