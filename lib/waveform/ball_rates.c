/* Encloses the rates of a stretch: a state's own, or the eigenvalues of states in a cycle. */
#include "base/error.h"
#include "waveform/enclose.h"

/* The characteristic polynomial of -M on these states. */
static void characteristic(acb_poly_t out, const struct stretch_recipe *s,
                           const int *place_in_block, int size, arb_srcptr entries, slong bits)
{
    arb_mat_t block;
    arb_poly_t real;
    arb_mat_init(block, size, size);
    arb_poly_init(real);
    for (int i = 0; i < s->size; i++)
        if (place_in_block[i] >= 0)
            arb_neg(arb_mat_entry(block, place_in_block[i], place_in_block[i]),
                    entries + s->diagonal[i]);
    for (int k = 0; k < s->couplings.count; k++) {
        const struct sparse_entry *e = &s->couplings.entries[k];
        if (place_in_block[e->row] >= 0 && place_in_block[e->column] >= 0)
            arb_neg(arb_mat_entry(block, place_in_block[e->row], place_in_block[e->column]),
                    entries + e->place);
    }

    arb_mat_charpoly(real, block, bits);
    acb_poly_set_arb_poly(out, real);
    arb_mat_clear(block);
    arb_poly_clear(real);
}

static dexpeak_status real_roots(arb_ptr out, const acb_poly_t polynomial, int size, slong bits,
                                 dexpeak_error *error)
{
    acb_ptr roots = _acb_vec_init(size);
    bool is_isolated = acb_poly_find_roots(roots, polynomial, NULL, 200, bits) == size &&
                       acb_poly_validate_real_roots(roots, polynomial, bits);
    dexpeak_status status =
        is_isolated ? DEXPEAK_OK
                    : FAIL(error, DEXPEAK_UNDECIDED,
                           "two rates of states that drive each other cannot be told apart");
    for (int k = 0; k < size && !status; k++) {
        arb_set(out + k, acb_realref(roots + k));
        if (!arb_contains_zero(acb_imagref(roots + k)))
            status = FAIL(error, DEXPEAK_INVALID,
                          "the system oscillates: it has the complex rates %.6g +- %.6g i per ms, "
                          "and a waveform's must be real",
                          dexpeak_ball_middle(out + k),
                          fabs(dexpeak_ball_middle(acb_imagref(roots + k))));
    }
    _acb_vec_clear(roots, size);
    return status;
}

static bool is_finite(const struct stretch_recipe *s, arb_srcptr entries)
{
    bool finite = true;
    for (int i = 0; i < s->size; i++)
        finite &= arb_is_finite(entries + s->diagonal[i]) != 0;
    for (int k = 0; k < s->couplings.count; k++)
        finite &= arb_is_finite(entries + s->couplings.entries[k].place) != 0;
    return finite;
}

static void sort(arb_ptr rates, int *own, int count)
{
    for (int k = 1; k < count; k++)
        for (int j = k; j > 0 && arf_cmp(arb_midref(rates + j - 1), arb_midref(rates + j)) < 0;
             j--) {
            int state = own[j];
            own[j] = own[j - 1];
            own[j - 1] = state;
            arb_swap(rates + j - 1, rates + j);
        }
}

dexpeak_status dexpeak_enclose_rates(arb_ptr out, int *own, const struct stretch_recipe *s,
                                     arb_srcptr entries, slong bits, dexpeak_error *error)
{
    if (!is_finite(s, entries))
        return FAIL(error, DEXPEAK_UNDECIDED, "a rate has no value at these parameters");

    dexpeak_status status = DEXPEAK_OK;
    int count = 0;
    for (int first = 0; first < s->size && !status; first++) {
        int place_in_block[MAX_FORM_RATES], size = 0;
        for (int i = 0; i < s->size; i++)
            place_in_block[i] = s->block[i] == first ? size++ : -1;
        for (int k = 0; k < size; k++)
            own[count + k] = size == 1 ? first : -1;

        if (size == 1) {
            arb_neg(out + count, entries + s->diagonal[first]);
        } else if (size > 1) {
            acb_poly_t polynomial;
            acb_poly_init(polynomial);
            characteristic(polynomial, s, place_in_block, size, entries, bits);
            status = real_roots(out + count, polynomial, size, bits, error);
            acb_poly_clear(polynomial);
        }
        count += size;
    }
    sort(out, own, count);
    return status;
}
