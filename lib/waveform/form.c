/* Newton's form in doubles. For y' = M y with the rates as the eigenvalues of -M,
 *
 *     y(u) = sum of v_k phi_k(u),   v_0 = y(0),   v_(k+1) = (M + rate[k]) v_k.
 *
 * Each number is carried with the size that it would have if nothing cancelled, which measures its
 * rounding error. If that is too large, Arb does the work instead. */
#include "base/error.h"
#include "waveform/enclose.h"

#include <float.h>

enum { MAX_REGISTERS = 1024 };
static const double MOST_CANCELLATION = 1024;

struct tracked {
    double value, size;
};

static inline void add_product(struct tracked *sum, double factor, struct tracked x)
{
    /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): a recipe's rows are set */
    sum->value += factor * x.value;
    sum->size += fabs(factor) * x.size;
}

static void sort_rates(struct form_piece *piece, const struct stretch_recipe *s,
                       const double *registers)
{
    for (int k = 0; k < s->size; k++) {
        double rate = 0 - registers[s->diagonal[k]];
        int place = k;
        for (; place > 0 && piece->rate[place - 1] < rate; place--)
            piece->rate[place] = piece->rate[place - 1];
        piece->rate[place] = rate;
    }
    piece->count = s->size;
}

/* out = (M + rate) v. Where the rate is a state's own, their difference has no error. */
static inline void advance(struct tracked *out, const struct tracked *v, double rate, bool *is_used,
                           const struct stretch_recipe *s, const double *registers)
{
    bool is_found = false;
    for (int i = 0; i < s->size; i++) {
        double diagonal = registers[s->diagonal[i]], difference = diagonal + rate;
        bool is_own = difference == 0 && !is_found && !is_used[i];
        is_found |= is_own;
        is_used[i] |= is_own;
        out[i].value = difference * v[i].value;
        out[i].size = is_own ? 0 : (fabs(diagonal) + fabs(rate)) * v[i].size;
    }
    const struct sparse_entry *e = s->couplings.entries;
    for (int k = 0; k < s->couplings.count; k++)
        add_product(&out[e[k].row], registers[e[k].place], v[e[k].column]);
}

/* Takes y from the end of the stretch before to the end of this one. False if too much cancels. */
static bool fill_piece(struct form_piece *piece, struct tracked y[MAX_FORM_RATES],
                       const struct stretch_recipe *s, const double *registers)
{
    struct tracked vectors[2][MAX_FORM_RATES];
    bool is_used[MAX_FORM_RATES] = {0};
    double phi[MAX_FORM_RATES], slowest = 0;
    sort_rates(piece, s, registers);
    for (int i = 0; i < s->size; i++)
        vectors[0][i] = (struct tracked){0, 0};
    for (const struct sparse_entry *e = s->entry.entries; e < s->entry.entries + s->entry.count;
         e++)
        add_product(&vectors[0][e->row], registers[e->place],
                    e->column < 0 ? (struct tracked){1, 1} : y[e->column]);

    if (s->end >= 0) {
        double length = piece->end - piece->start;
        for (int k = 0; k < s->size; k++)
            if (!(fabs(piece->rate[k] * length) < DBL_MAX))
                return false;
        dexpeak_piece_basis(phi, piece->rate, s->size, length);
        memset(y, 0, MAX_FORM_RATES * sizeof *y);
        slowest = 1 / length;
    }

    /* The greatest value of phi_k is about that of phi_(k-1) over rate[k - 1]. */
    double size = 0, uncancelled = 0;
    for (int k = 0; k < s->size; k++) {
        const struct tracked *v = vectors[k % 2];
        struct tracked c = {0, 0};
        for (int i = 0; i < s->size; i++)
            add_product(&c, registers[s->c[i]], v[i]);
        for (int i = 0; s->end >= 0 && i < s->size; i++)
            add_product(&y[i], phi[k], v[i]);

        piece->coefficient[k] = fabs(c.value) <= 2 * DBL_EPSILON * c.size ? 0 : c.value;
        size = fabs(c.value) > size ? fabs(c.value) : size;
        uncancelled += c.size;
        if (k + 1 == s->size)
            break;

        double scale = piece->rate[k] > slowest ? piece->rate[k] : slowest;
        if (!(scale > 0))
            return false;
        size *= scale;
        uncancelled *= scale;
        advance(vectors[(k + 1) % 2], v, piece->rate[k], is_used, s, registers);
    }
    return uncancelled <= MOST_CANCELLATION * size && size < DBL_MAX &&
           (s->size == 0 || (piece->rate[0] < DBL_MAX && !isnan(piece->rate[s->size - 1])));
}

static bool quick_form(struct form *out, const dexpeak_waveform *waveform, const double *values)
{
    const struct recipe *recipe = waveform->recipe;
    double registers[MAX_REGISTERS];
    if (recipe->all.count > MAX_REGISTERS)
        return false;
    dexpeak_recipe_run(registers, waveform, values);

    struct tracked y[MAX_FORM_RATES];
    bool is_zero = true;
    out->count = waveform->stretch_count;
    out->vanishes = false;
    for (int k = 0; k < out->count; k++) {
        const struct stretch_recipe *s = &recipe->stretches[k];
        struct form_piece *piece = &out->pieces[k];
        piece->start = k ? piece[-1].end : 0;
        piece->end = s->end < 0 ? INFINITY : registers[s->end];
        if (s->has_cycle || !(piece->start < piece->end) || !fill_piece(piece, y, s, registers))
            return false;
        dexpeak_piece_trim(piece);
        is_zero &= piece->count == 0;
    }

    const struct form_piece *last = &out->pieces[out->count - 1];
    return !is_zero && (last->count == 0 || last->rate[last->count - 1] > 0);
}

/* phi_k is u^k times a divided difference as small as (rate u)^-k, and both must be doubles. */
static bool is_in_range(const struct form_piece *piece)
{
    if (piece->count < 2)
        return true;
    double fastest = fabs(piece->rate[0]), slowest = piece->rate[piece->count - 1];
    double span = piece->end < INFINITY ? piece->end - piece->start : 64 / slowest;
    if (fastest < 0x1p20 && span < 0x1p30)
        return true;
    double extreme = fmax(fmax(fastest, span), fastest * span);
    return extreme < DBL_MAX && piece->count * ilogb(extreme) < 960;
}

dexpeak_status dexpeak_waveform_form(struct form *out, const dexpeak_waveform *waveform,
                                     const double *values, dexpeak_error *error)
{
    double checked[MAX_WAVEFORM_PARAMETERS];
    dexpeak_status status = dexpeak_waveform_values(checked, waveform, values, error);
    if (!status && !quick_form(out, waveform, checked))
        status = dexpeak_careful_form(out, waveform, checked, error);
    for (int k = 0; !status && k < out->count; k++)
        if (!is_in_range(&out->pieces[k]))
            status = FAIL(error, DEXPEAK_INVALID,
                          "the time constants of %s are too extreme to compute with in doubles",
                          waveform->id);
    return status;
}
