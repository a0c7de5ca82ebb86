/* A waveform's propagator and its traits as numbers, rounded from Arb. */
#include "base/error.h"
#include "waveform/enclose.h"

enum { FIRST_BITS = 128, MOST_BITS = 8192 };

/* False if some entry is not settled. */
static bool exponentiate(double *out, const dexpeak_waveform *waveform,
                         const struct series *entries, double dt, slong bits)
{
    const struct linear_stretch *last = &waveform->stretches[waveform->stretch_count - 1];
    int n = waveform->state_count;
    arb_mat_t matrix;
    arb_t step;
    arb_mat_init(matrix, n, n);
    arb_init(step);
    arb_set_d(step, dt);

    bool is_settled = true;
    for (int k = 0; k < n * n; k++) {
        arb_srcptr entry = dexpeak_series_of(entries, last->a[k / n][k % n]);
        arb_mul(arb_mat_entry(matrix, k / n, k % n), entry, step, bits);
        is_settled &= arb_is_finite(entry) != 0;
    }
    if (is_settled)
        arb_mat_exp(matrix, matrix, bits);
    for (int k = 0; k < n * n && is_settled; k++) {
        out[k] = dexpeak_settled_value(arb_mat_entry(matrix, k / n, k % n));
        is_settled = isfinite(out[k]);
    }

    arb_mat_clear(matrix);
    arb_clear(step);
    return is_settled;
}

/* Only the parameters of A need values. */
static dexpeak_status values_of(double *out, const dexpeak_waveform *waveform,
                                const struct listing *nodes, const double *values,
                                dexpeak_error *error)
{
    for (int k = 0; k < waveform->parameter_count; k++) {
        bool is_needed = dexpeak_listing_place(nodes, waveform->symbols[k]) >= 0;
        double value = values ? values[k] : waveform->parameters[k].value;
        out[k] = is_needed ? value : 0;
    }
    return dexpeak_waveform_values(out, waveform, out, error);
}

static dexpeak_status propagate(double *out, const dexpeak_waveform *waveform,
                                const struct listing *nodes, const double *values, double dt,
                                dexpeak_error *error)
{
    fmpq *exact = dexpeak_exact_values(waveform, values);
    bool is_settled = false, has_memory = true;
    for (slong bits = FIRST_BITS; bits <= MOST_BITS && has_memory && !is_settled; bits *= 2) {
        struct series entries;
        has_memory = dexpeak_enclose_entries(&entries, waveform, nodes, exact, bits);
        is_settled = has_memory && exponentiate(out, waveform, &entries, dt, bits);
        dexpeak_series_clear(&entries);
    }
    _fmpq_vec_clear(exact, waveform->parameter_count + 1);

    if (!has_memory)
        return FAIL_NO_MEMORY(error);
    return is_settled
               ? DEXPEAK_OK
               : FAIL(error, DEXPEAK_INVALID,
                      "the propagator of %s has no finite value at these parameters", waveform->id);
}

dexpeak_status dexpeak_waveform_propagator(double *out, const dexpeak_waveform *waveform,
                                           const double *values, double dt, dexpeak_error *error)
{
    if (!(dt >= 0 && dt < INFINITY))
        return FAIL(error, DEXPEAK_INVALID, "dt is %.15g, but must be finite and not negative", dt);

    expr roots[MAX_STATES * MAX_STATES];
    memcpy(roots, waveform->stretches[waveform->stretch_count - 1].a, sizeof roots);
    struct listing nodes;
    double checked[MAX_WAVEFORM_PARAMETERS];
    dexpeak_status status =
        dexpeak_listing_init(&nodes, &waveform->tree, roots, sizeof roots / sizeof *roots, false)
            ? values_of(checked, waveform, &nodes, values, error)
            : FAIL_NO_MEMORY(error);
    if (!status)
        status = propagate(out, waveform, &nodes, checked, dt, error);
    dexpeak_listing_clear(&nodes);
    return status;
}

double dexpeak_waveform_trait(const dexpeak_waveform *waveform, enum waveform_trait trait,
                              const double *values)
{
    expr x = waveform->traits[trait];
    struct listing nodes = {0};
    double checked[MAX_WAVEFORM_PARAMETERS], value = NAN;
    bool is_ready = x != NO_EXPR && dexpeak_listing_init(&nodes, &waveform->tree, &x, 1, false);
    for (int k = 0; k < waveform->parameter_count && is_ready; k++) {
        checked[k] = values ? values[k] : waveform->parameters[k].value;
        if (dexpeak_listing_place(&nodes, waveform->symbols[k]) < 0)
            checked[k] = 0;
        is_ready = isfinite(checked[k]);
    }

    fmpq *exact = is_ready ? dexpeak_exact_values(waveform, checked) : NULL;
    for (slong bits = FIRST_BITS; exact && bits <= MOST_BITS && isnan(value); bits *= 4) {
        struct series entries;
        if (dexpeak_enclose_entries(&entries, waveform, &nodes, exact, bits))
            value = dexpeak_settled_value(dexpeak_series_of(&entries, x));
        dexpeak_series_clear(&entries);
    }
    if (exact)
        _fmpq_vec_clear(exact, waveform->parameter_count + 1);
    dexpeak_listing_clear(&nodes);
    return value;
}
