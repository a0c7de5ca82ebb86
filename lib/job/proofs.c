/* The stages that prove: enclosures of the net peak and of the potential, and proven digits. */
#include "job/proofs.h"
#include "job/shapes.h"

#include "base/decimal.h"
#include "base/length.h"
#include "certify/row.h"

/* Places in the group "certify". */
enum { CERTIFIED = 8, REASON, CROSSING, VALUE_ERROR = CROSSING + 2, TIME_ERROR };

void dexpeak_put_enclosures(void *const out[], size_t row, const dexpeak_interval *enclosures,
                            size_t count)
{
    for (size_t k = 0; k < count; k++) {
        ((double *)out[2 * k])[row] = printable_bound(enclosures[k].lo, -1);
        ((double *)out[2 * k + 1])[row] = printable_bound(enclosures[k].hi, 1);
    }
}

void dexpeak_put_proof(void *const out[], size_t row, const dexpeak_certificate *proof)
{
    const dexpeak_interval extrema[] = {proof->peak, proof->t_peak, proof->trough, proof->t_trough};
    dexpeak_put_enclosures(out, row, extrema, LENGTH(extrema));
    dexpeak_put_enclosures(out + CROSSING, row, &proof->t_cross, 1);
    ((uint8_t *)out[CERTIFIED])[row] = proof->verdict == DEXPEAK_PROVED;
    ((uint8_t *)out[REASON])[row] = (uint8_t)proof->verdict;
    ((double *)out[VALUE_ERROR])[row] = proof->value_error;
    ((double *)out[TIME_ERROR])[row] = proof->time_error;
}

void dexpeak_put_psp_proof(const dexpeak_block *block, size_t row,
                           const struct psp_row_certificate *proof, size_t further)
{
    const dexpeak_psp_certificate *both = &proof->extrema;
    const dexpeak_interval extrema[] = {both->peak, both->t_peak, both->trough, both->t_trough};
    dexpeak_put_enclosures(dexpeak_stage_columns(block, &dexpeak_psp_certify_stage), row, extrema,
                           LENGTH(extrema));

    const dexpeak_interval alone[] = {proof->peak_e, proof->t_peak_e};
    void *const *out = block->columns + dexpeak_column_named(block->job, "psp_peak_e_lo");
    dexpeak_put_enclosures(out, row, alone, LENGTH(alone));
    dexpeak_put_enclosures(out + PSP_ALONE_BOUNDS, row, proof->further, further);
    dexpeak_add_verdict(block, row, both->verdict);
}

static dexpeak_status certify_net(void *const out[], dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    const dexpeak_interval *window = &job->layout.window;
    dexpeak_net_columns net = dexpeak_net_in(block);
    dexpeak_certificate proof = {0};

    for (size_t row = 0; row < block->count; row++) {
        dexpeak_train train;
        dexpeak_cell cell = dexpeak_cell_in(&train, block, row);
        struct increments f = dexpeak_increments_in(block, row);
        dexpeak_net claim = dexpeak_net_row(&net, row);

        /* Events are the same in every row. */
        if (job->events && row == 0)
            dexpeak_events_certify(&proof, job->events, window, &claim, most_bits(job), NULL);
        else if (job->layout.has_trains)
            dexpeak_train_certify_with(&proof, &train, f, window, &claim, most_bits(job), NULL);
        else if (!job->events)
            dexpeak_certify(&proof, &train.pair, window, &claim, most_bits(job), NULL);
        if (proof.verdict == DEXPEAK_PROVED)
            proof.verdict =
                dexpeak_check_thetas((struct schedule){cell.train, cell.events, f}, &claim);
        dexpeak_put_proof(out, row, &proof);
    }
    return DEXPEAK_OK;
}

void dexpeak_add_verdict(const dexpeak_block *block, size_t row, dexpeak_verdict verdict)
{
    uint8_t *certified = dexpeak_block_column(block, "certified");
    if (certified[row]) {
        certified[row] = verdict == DEXPEAK_PROVED;
        ((uint8_t *)dexpeak_block_column(block, "reason"))[row] = (uint8_t)verdict;
    }
}

static double number_at(void *const columns[], size_t k, size_t row)
{
    return ((const double *)columns[k])[row];
}

struct psp_row dexpeak_psp_row_in(const dexpeak_block *block, size_t row)
{
    void *const *psp = block->columns + dexpeak_column_named(block->job, "t_psp_peak");
    void *const *bounds = dexpeak_stage_columns(block, &dexpeak_certify_stage);
    dexpeak_net_columns net = dexpeak_net_in(block);
    return (struct psp_row){
        {number_at(psp, 0, row), number_at(psp, 1, row), number_at(psp, 2, row),
         number_at(psp, 3, row), number_at(psp, 4, row), number_at(psp, 5, row)},
        {number_at(psp, 6, row), number_at(psp, 7, row), number_at(psp, 8, row)},
        dexpeak_net_row(&net, row).peak,
        {number_at(bounds, 0, row), number_at(bounds, 1, row)},
        {number_at(bounds, 2, row), number_at(bounds, 3, row)}};
}

static dexpeak_status certify_psp(void *const out[], dexpeak_block *block)
{
    (void)out;
    const dexpeak_job *job = block->job;

    for (size_t row = 0; row < block->count; row++) {
        dexpeak_train train;
        dexpeak_cell cell = dexpeak_cell_in(&train, block, row);
        struct psp_row claim = dexpeak_psp_row_in(block, row);
        struct psp_row_certificate proof = dexpeak_certify_psp_row(
            &cell, dexpeak_increments_in(block, row), job->layout.window, &claim, most_bits(job));
        dexpeak_put_psp_proof(block, row, &proof, PSP_COMPARED);
    }
    return DEXPEAK_OK;
}

/* The parameters are exactly the decimals that were given. Every column is text, so that no reader
 * rounds it to a double. */
static dexpeak_status prove_digits(void *const out[], dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    const char *values[DEXPEAK_PARAMETER_COUNT] = {0};
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        if (p != DEXPEAK_T && !(TRAIN_PARAMETERS & BIT(p)))
            values[p] = given_of(job, p)->digits[0];

    char *const *window = given_of(job, DEXPEAK_T)->digits;
    dexpeak_digits_free(block->digits);
    dexpeak_status status =
        dexpeak_digits_new(&block->digits, values, DEXPEAK_PARAMETER_COUNT, window[0], window[1],
                           (unsigned)job->options.whole[OPTION_DIGITS], &block->error);
    for (size_t k = 0; k < job->layout.column_count && !status; k++)
        *(const char **)out[k] = dexpeak_digits_get(block->digits, job->columns[k].name);
    return status;
}

const struct stage dexpeak_certify_stage = {"certify", 64, certify_net, .is_proof = true,
                                            .of_shapes = dexpeak_shaped_certify_stage};
const struct stage dexpeak_psp_certify_stage = {"psp_certify", 16, certify_psp, .is_proof = true,
                                                .of_shapes = dexpeak_shaped_psp_certify_stage};
const struct stage dexpeak_digits_stage = {"net", 1, prove_digits, .is_proof = true};
