/* Shows, in rationals, which coefficients at a waveform's onset are exactly 0. The first k vanish
 * just when g and its derivatives below the k-th do, and those are the c . M^j y. */
#include "expr/exact.h"
#include "waveform/enclose.h"

struct rationals {
    fmpq *value;
    bool *is_known;
};

static void evaluate(struct rationals *out, const dexpeak_waveform *waveform, const fmpq *values)
{
    const struct recipe *recipe = waveform->recipe;
    for (int k = 0; k < waveform->parameter_count; k++)
        if (recipe->parameter_places[k] >= 0) {
            fmpq_set(out->value + recipe->parameter_places[k], values + k);
            out->is_known[recipe->parameter_places[k]] = true;
        }

    for (int place = 0; place < recipe->all.count; place++) {
        const struct node *node = &waveform->tree.nodes[recipe->all.nodes[place]];
        int from[MAX_ARGUMENTS];
        for (int k = 0; k < MAX_ARGUMENTS; k++)
            from[k] =
                dexpeak_listing_place(&recipe->all, node->arg[k] == NO_EXPR ? ZERO : node->arg[k]);
        if (node->op == OP_NUMBER) {
            fmpq_set(out->value + place, &node->value);
            out->is_known[place] = true;
        } else if (node->op == OP_CHOOSE) {
            int taken = from[fmpq_is_zero(out->value + from[0]) ? 2 : 1];
            fmpq_set(out->value + place, out->value + taken);
            out->is_known[place] = out->is_known[from[0]] && out->is_known[taken];
        } else if (node->op > OP_CALL && out->is_known[from[0]] && out->is_known[from[1]]) {
            out->is_known[place] = dexpeak_exact_apply(out->value + place, node->op,
                                                       out->value + from[0], out->value + from[1]);
        }
    }
}

/* sum += the entry times x. False if that is not known. */
static bool add_product(fmpq *sum, const struct rationals *entries, int place, const fmpq *x)
{
    fmpq_addmul(sum, entries->value + place, x);
    return entries->is_known[place] || fmpq_is_zero(x);
}

static int count_zeros(const struct stretch_recipe *s, const struct rationals *entries)
{
    slong n = s->size;
    fmpq *v = _fmpq_vec_init(2 * n + 1), *next = v + n, *sum = next + n;
    bool is_known = true;
    for (const struct sparse_entry *e = s->entry.entries; e < s->entry.entries + s->entry.count;
         e++) {
        fmpq_set(v + e->row, entries->value + e->place);
        is_known &= entries->is_known[e->place];
    }

    int count = 0;
    for (; count < n; count++) {
        for (int i = 0; i < n; i++)
            is_known &= add_product(sum, entries, s->c[i], v + i);
        if (!is_known || !fmpq_is_zero(sum))
            break;

        for (int i = 0; i < n; i++) {
            fmpq_zero(next + i);
            is_known &= add_product(next + i, entries, s->diagonal[i], v + i);
        }
        const struct sparse_entry *e = s->couplings.entries;
        for (int k = 0; k < s->couplings.count; k++)
            is_known &= add_product(next + e[k].row, entries, e[k].place, v + e[k].column);
        for (int i = 0; i < n; i++)
            fmpq_swap(v + i, next + i);
    }
    _fmpq_vec_clear(v, 2 * n + 1);
    return count;
}

/* A first stretch of no length has left no piece. */
static bool starts_the_form(const struct stretch_recipe *s, const struct rationals *entries)
{
    return s->end < 0 || (entries->is_known[s->end] && !fmpq_is_zero(entries->value + s->end));
}

dexpeak_status dexpeak_waveform_ball_form(struct ball_form *out, const dexpeak_waveform *waveform,
                                          const fmpq *values, slong bits, dexpeak_error *error)
{
    dexpeak_status status = dexpeak_enclose_form(out, waveform, values, bits, error);
    struct ball_piece *piece = out->pieces;
    int first = 0;
    while (!status && first < piece->count && arb_is_zero(piece->coefficient + first))
        first++;
    if (status || first == piece->count || !arb_contains_zero(piece->coefficient + first))
        return status;

    const struct recipe *recipe = waveform->recipe;
    struct rationals entries = {_fmpq_vec_init(recipe->all.count),
                                calloc((size_t)recipe->all.count, sizeof(bool))};
    if (entries.is_known)
        evaluate(&entries, waveform, values);
    if (entries.is_known && starts_the_form(recipe->stretches, &entries)) {
        int zeros = count_zeros(recipe->stretches, &entries);
        _arb_vec_zero(piece->coefficient, zeros);
        piece->count = zeros < piece->count ? piece->count : 0;
    }
    _fmpq_vec_clear(entries.value, recipe->all.count);
    free(entries.is_known);
    return DEXPEAK_OK;
}
