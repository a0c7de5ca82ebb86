/* Newton's form in balls. The recurrence is that of form.c. It is exact by Cayley and Hamilton's
 * theorem: the product of M + rate[k] over all the eigenvalues is 0, so the sum ends. */
#include "base/error.h"
#include "waveform/enclose.h"

static void for_each_ball(struct ball_form *form, void (*action)(arb_struct *))
{
    for (struct ball_piece *p = form->pieces; p < form->pieces + MAX_STRETCHES; p++) {
        action(p->start);
        action(p->end);
        for (int k = 0; k < MAX_FORM_RATES; k++) {
            action(p->rate + k);
            action(p->coefficient + k);
        }
    }
}

void dexpeak_ball_form_init(struct ball_form *form)
{
    dexpeak_ball_enter();
    form->count = 0;
    for_each_ball(form, arb_init);
}

void dexpeak_ball_form_clear(struct ball_form *form)
{
    for_each_ball(form, arb_clear);
}

bool dexpeak_enclose_entries(struct series *out, const dexpeak_waveform *waveform,
                             const struct listing *nodes, const fmpq *values, slong bits)
{
    if (!dexpeak_series_init(out, &waveform->tree, nodes->nodes, (size_t)nodes->count, 1))
        return false;
    for (int k = 0; k < waveform->parameter_count; k++) {
        int place = dexpeak_listing_place(&out->all, waveform->symbols[k]);
        if (place >= 0)
            dexpeak_ball_from_rational(out->terms + place, values + k, bits);
    }
    dexpeak_series_evaluate(out, NULL, 1, bits);
    return true;
}

fmpq *dexpeak_exact_values(const dexpeak_waveform *waveform, const double *values)
{
    dexpeak_ball_enter();
    fmpq *exact = _fmpq_vec_init(waveform->parameter_count + 1);
    for (int k = 0; k < waveform->parameter_count; k++)
        dexpeak_rational_from_double(exact + k, values[k]);
    return exact;
}

/* out += matrix x. The column -1 multiplies 1. */
static void add_product(arb_ptr out, const struct sparse *matrix, arb_srcptr x, arb_srcptr entries,
                        slong bits)
{
    for (const struct sparse_entry *e = matrix->entries; e < matrix->entries + matrix->count; e++) {
        if (e->column < 0)
            arb_add(out + e->row, out + e->row, entries + e->place, bits);
        else
            arb_addmul(out + e->row, entries + e->place, x + e->column, bits);
    }
}

/* out = (M + rate) v, where the rate is exactly that of the state `own`, if that is not -1. */
static void advance(arb_ptr out, arb_srcptr v, const arb_t rate, int own,
                    const struct stretch_recipe *s, arb_srcptr entries, slong bits)
{
    for (int i = 0; i < s->size; i++) {
        arb_add(out + i, entries + s->diagonal[i], rate, bits);
        if (own >= 0 && s->diagonal[i] == s->diagonal[own])
            arb_zero(out + i);
        arb_mul(out + i, out + i, v + i, bits);
    }
    add_product(out, &s->couplings, v, entries, bits);
}

/* Takes y from the end of the stretch before to the end of this one. */
static dexpeak_status fill_piece(struct ball_piece *piece, arb_ptr y,
                                 const struct stretch_recipe *s, arb_srcptr entries,
                                 const arb_t length, slong bits, dexpeak_error *error)
{
    int own[MAX_FORM_RATES];
    dexpeak_status status = dexpeak_enclose_rates(piece->rate, own, s, entries, bits, error);
    if (status)
        return status;

    slong n = s->size;
    arb_ptr v = _arb_vec_init(3 * n + 1), next = v + n, phi = next + n;
    add_product(v, &s->entry, y, entries, bits);
    _arb_vec_zero(y, MAX_FORM_RATES);
    if (s->end >= 0)
        dexpeak_ball_basis(phi, piece->rate, s->size, length, bits);

    piece->count = 0;
    for (int k = 0; k < n; k++) {
        arb_ptr c = piece->coefficient + k;
        arb_zero(c);
        for (int i = 0; i < n; i++)
            arb_addmul(c, entries + s->c[i], v + i, bits);
        if (!arb_is_finite(c))
            status = DEXPEAK_UNDECIDED;
        piece->count = arb_is_zero(c) ? piece->count : k + 1;
        if (s->end >= 0)
            _arb_vec_scalar_addmul(y, v, n, phi + k, bits);
        advance(next, v, piece->rate + k, own[k], s, entries, bits);
        _arb_vec_set(v, next, n);
    }

    _arb_vec_clear(v, 3 * n + 1);
    return status ? FAIL(error, status, "the waveform has no value at these parameters") : status;
}

static dexpeak_status fill_form(struct ball_form *out, const dexpeak_waveform *waveform,
                                arb_srcptr entries, slong bits, dexpeak_error *error)
{
    arb_ptr y = _arb_vec_init(MAX_FORM_RATES + 2), start = y + MAX_FORM_RATES, length = start + 1;
    dexpeak_status status = DEXPEAK_OK;
    out->count = 0;
    for (int k = 0; k < waveform->stretch_count && !status; k++) {
        const struct stretch_recipe *s = &waveform->recipe->stretches[k];
        struct ball_piece *piece = &out->pieces[out->count];
        arb_set(piece->start, start);
        arb_pos_inf(piece->end);
        if (s->end >= 0)
            arb_set(piece->end, entries + s->end);
        arb_sub(length, piece->end, start, bits);
        if (k > 0 && s->end == s[-1].end)
            arb_zero(length);

        if (s->end >= 0 && arb_is_negative(length))
            status =
                FAIL(error, DEXPEAK_INVALID,
                     "a stretch of %s would end at %.6g ms, before it starts at %.6g ms",
                     waveform->id, dexpeak_ball_middle(piece->end), dexpeak_ball_middle(start));
        else if (s->end >= 0 && !(arb_is_finite(length) && arb_is_nonnegative(length)))
            status = FAIL(error, DEXPEAK_UNDECIDED, "the length of a stretch of %s is not known",
                          waveform->id);
        else
            status = fill_piece(piece, y, s, entries, length, bits, error);
        arb_set(start, piece->end);
        out->count += !arb_is_zero(length);
    }
    _arb_vec_clear(y, MAX_FORM_RATES + 2);
    return status;
}

dexpeak_status dexpeak_enclose_form(struct ball_form *out, const dexpeak_waveform *waveform,
                                    const fmpq *values, slong bits, dexpeak_error *error)
{
    struct series entries;
    dexpeak_status status =
        dexpeak_enclose_entries(&entries, waveform, &waveform->recipe->all, values, bits)
            ? fill_form(out, waveform, entries.terms, bits, error)
            : FAIL_NO_MEMORY(error);
    dexpeak_series_clear(&entries);
    return status;
}
