/* Newton's form rounded from Arb, at whatever precision its cancellation takes.
 *
 * Where it is 0 or has no value, the parameters are moved by 2^-120 of themselves, and then in
 * another direction by 2^-240. If both give one shape, that is its limit. */
#include "base/error.h"
#include "waveform/enclose.h"

enum { FIRST_BITS = 128, MOST_BITS = 2048, SETTLED_BITS = 70, NUDGE_BITS = 120, BEYOND_BITS = 60 };

/* A term whose rate has become infinite is over at once, and its factor 1/(s + rate) in the later
 * ones is 1/rate. */
static void drop_instant_terms(struct ball_piece *p, slong bits)
{
    while (p->count > 0 && arf_cmp_2exp_si(arb_midref(p->rate), BEYOND_BITS) > 0) {
        p->count--;
        for (int k = 0; k < p->count; k++)
            arb_div(p->coefficient + k, p->coefficient + k + 1, p->rate, bits);
        for (int k = 0; k < p->count; k++)
            arb_swap(p->rate + k, p->rate + k + 1);
    }
    for (int k = 0; k < p->count; k++)
        if (arf_cmpabs_2exp_si(arb_midref(p->rate + k), -BEYOND_BITS) < 0)
            arb_zero(p->rate + k);
}

static double log_size(const arb_t x)
{
    fmpz_t exponent;
    fmpz_init(exponent);
    arf_abs_bound_lt_2exp_fmpz(exponent, arb_midref(x));
    double size = arb_contains_zero(x) ? -INFINITY : fmpz_get_d(exponent);
    fmpz_clear(exponent);
    return size;
}

static double log_radius(const arb_t x)
{
    return mag_is_zero(arb_radref(x)) ? -INFINITY : fmpz_get_d(MAG_EXPREF(arb_radref(x)));
}

/* A form in doubles, with the binary logarithms of its terms' greatest values, roughly. */
struct rounded {
    struct form form;
    double sizes[MAX_STRETCHES][MAX_FORM_RATES], size, error;
    bool has_loose_rate;
};

static void weigh_piece(struct rounded *out, int index, const struct ball_piece *p)
{
    double length = out->form.pieces[index].end - out->form.pieces[index].start;
    double slowest = length < INFINITY ? -ilogb(length) : -BEYOND_BITS, weight = 0;
    for (int k = 0; k < p->count; k++) {
        out->sizes[index][k] = log_size(p->coefficient + k) + weight;
        out->size = fmax(out->size, out->sizes[index][k]);
        out->error = fmax(out->error, log_radius(p->coefficient + k) + weight);
        double rate = fmax(log_size(p->rate + k), slowest);
        out->has_loose_rate |= log_radius(p->rate + k) > rate - SETTLED_BITS / 1.25;
        weight -= rate;
    }
}

/* For a limit, the coefficients are divided by 2^size, which is then about 1. */
static bool round_form(struct rounded *out, struct ball_form *balls, bool is_limit, slong bits)
{
    const struct ball_piece *kept[MAX_STRETCHES] = {0};
    struct form *form = &out->form;
    *out = (struct rounded){.size = -INFINITY, .error = -INFINITY};
    for (struct ball_piece *p = balls->pieces; p < balls->pieces + balls->count; p++) {
        struct form_piece *piece = &form->pieces[form->count];
        piece->start = form->count ? piece[-1].end : 0;
        piece->end = dexpeak_ball_middle(p->end);
        if (!(piece->end - piece->start > (is_limit ? ldexp(1, -BEYOND_BITS) : 0)))
            continue;
        if (is_limit)
            drop_instant_terms(p, bits);
        kept[form->count] = p;
        weigh_piece(out, form->count++, p);
    }
    if (out->has_loose_rate || !(out->error < out->size - SETTLED_BITS))
        return false;

    arb_t scaled;
    arb_init(scaled);
    for (int index = 0; index < MAX_STRETCHES && kept[index]; index++) {
        struct form_piece *piece = &form->pieces[index];
        piece->count = kept[index]->count;
        for (int k = 0; k < piece->count; k++) {
            arb_srcptr rate = kept[index]->rate + k;
            arb_mul_2exp_si(scaled, kept[index]->coefficient + k,
                            is_limit ? -(slong)fmax(fmin(out->size, 1e6), -1e6) : 0);
            bool is_zero =
                out->sizes[index][k] <= (is_limit ? out->size - SETTLED_BITS : -INFINITY);
            piece->rate[k] = arb_contains_zero(rate) ? 0 : dexpeak_ball_middle(rate);
            piece->coefficient[k] = is_zero ? 0 : dexpeak_ball_middle(scaled);
        }
        dexpeak_piece_trim(piece);
    }
    arb_clear(scaled);
    return true;
}

static dexpeak_status settle(struct rounded *out, const dexpeak_waveform *waveform,
                             const fmpq *values, bool is_limit, dexpeak_error *error)
{
    struct ball_form balls;
    dexpeak_ball_form_init(&balls);
    dexpeak_status status = DEXPEAK_UNDECIDED;
    slong more = is_limit ? 4 : 1;
    for (slong bits = FIRST_BITS * more; bits <= MOST_BITS * more && status == DEXPEAK_UNDECIDED;
         bits *= 4) {
        status = dexpeak_enclose_form(&balls, waveform, values, bits, error);
        if (!status && !round_form(out, &balls, is_limit, bits))
            status = FAIL(error, DEXPEAK_UNDECIDED, "%s is 0 at all times, at these parameters",
                          waveform->id);
    }
    dexpeak_ball_form_clear(&balls);
    return status;
}

/* The steps follow no pattern, so that no difference of parameters stays 0. */
static dexpeak_status settle_beside(struct rounded *out, const dexpeak_waveform *waveform,
                                    const double *values, int trial)
{
    fmpq *exact = dexpeak_exact_values(waveform, values), *step = exact + waveform->parameter_count;
    for (int k = 0; k < waveform->parameter_count; k++) {
        slong seed = k + 101L * trial;
        fmpq_set_si(step, 1009 + seed * seed * seed * 7919 % 1009, 1024);
        fmpq_div_2exp(step, step, NUDGE_BITS * (ulong)trial);
        if (values[k] != 0)
            fmpq_mul(step, step, exact + k);
        fmpq_add(exact + k, exact + k, step);
    }
    dexpeak_status status = settle(out, waveform, exact, true, NULL);
    _fmpq_vec_clear(exact, waveform->parameter_count + 1);
    return status;
}

static bool is_close(double a, double b)
{
    return a == b || fabs(a - b) <= 0x1p-46 * fabs(a);
}

/* The ratio of b to a if they have one shape, and otherwise NaN. */
static double ratio_of(const struct form *a, const struct form *b)
{
    double ratio = NAN;
    bool agrees = a->count == b->count;
    for (int index = 0; index < a->count && agrees; index++) {
        const struct form_piece *p = &a->pieces[index], *q = &b->pieces[index];
        agrees = p->count == q->count && is_close(p->end, q->end);
        for (int k = 0; k < p->count && agrees; k++) {
            if (isnan(ratio) && p->coefficient[k] != 0)
                ratio = q->coefficient[k] / p->coefficient[k];
            agrees = is_close(p->rate[k], q->rate[k]) &&
                     is_close(q->coefficient[k], isnan(ratio) ? 0 : ratio * p->coefficient[k]);
        }
    }
    return agrees ? ratio : NAN;
}

static bool take_limit(struct form *out, const dexpeak_waveform *waveform, const double *values)
{
    struct rounded near, nearer;
    if (settle_beside(&near, waveform, values, 1) || settle_beside(&nearer, waveform, values, 2))
        return false;

    double ratio = ratio_of(&near.form, &nearer.form), change = nearer.size - near.size;
    *out = nearer.form;
    out->vanishes = change < -NUDGE_BITS / 4.0;
    if (out->vanishes)
        return !isnan(ratio);
    if (fabs(nearer.size) > 1000 || change > 1000)
        return false;
    dexpeak_form_scale(out, ldexp(1, (int)nearer.size));
    return is_close(ldexp(ratio, (int)change), 1);
}

static dexpeak_status check_range(const struct form *form, const char *id, dexpeak_error *error)
{
    bool is_finite = true, is_zero = true;
    for (const struct form_piece *p = form->pieces; p < form->pieces + form->count; p++)
        for (int k = 0; k < p->count; k++) {
            is_finite &= isfinite(p->rate[k]) && isfinite(p->coefficient[k]);
            is_zero = false;
        }
    if (!is_finite || is_zero)
        return FAIL(error, DEXPEAK_INVALID, "%s is outside the range of doubles", id);

    const struct form_piece *last = &form->pieces[form->count - 1];
    double slowest = last->count ? last->rate[last->count - 1] : 1;
    if (slowest < 0)
        return FAIL(error, DEXPEAK_INVALID,
                    "%s grows without bound: it has a term in exp(%.6g*t), so it is no waveform",
                    id, -slowest);
    if (slowest == 0)
        return FAIL(error, DEXPEAK_INVALID,
                    "%s does not return to 0: it has a term that no exp(-t/tau) multiplies", id);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_careful_form(struct form *out, const dexpeak_waveform *waveform,
                                    const double *values, dexpeak_error *error)
{
    struct rounded rounded;
    dexpeak_error why = {0};
    fmpq *exact = dexpeak_exact_values(waveform, values);
    dexpeak_status status = settle(&rounded, waveform, exact, false, &why);
    _fmpq_vec_clear(exact, waveform->parameter_count + 1);

    if (!status)
        *out = rounded.form;
    else if (status != DEXPEAK_UNDECIDED || !take_limit(out, waveform, values))
        return FAIL(error, status == DEXPEAK_UNDECIDED ? DEXPEAK_INVALID : status, "%s",
                    why.message);
    return check_range(out, waveform->id, error);
}
