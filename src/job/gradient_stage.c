/* --with gradient. */
#include "job/report.h"

static const struct column columns[] = {
    {"d_peak_d_g_e", NULL, "the derivative of the peak in g_e", NUMBER, NULL},
    {"d_peak_d_tau_er", "nS/ms", "and likewise in each other parameter", NUMBER, NULL},
    {"d_peak_d_tau_ed", "nS/ms", "", NUMBER, NULL},
    {"d_peak_d_delta_e", "nS/ms", "", NUMBER, NULL},
    {"d_peak_d_g_i", NULL, "", NUMBER, NULL},
    {"d_peak_d_tau_ir", "nS/ms", "", NUMBER, NULL},
    {"d_peak_d_tau_id", "nS/ms", "", NUMBER, NULL},
    {"d_peak_d_delta_i", "nS/ms", "", NUMBER, NULL}};

static void compute(void *const out[], const struct block *block, const struct job *job)
{
    (void)job;
    for (size_t row = 0; row < block->frame.row_count; row++) {
        dexpeak_pair pair = dexpeak_pair_row(&block->sets, row);
        dexpeak_net net = dexpeak_net_row(&block->net, row);
        double gradient[LENGTH(columns)];
        dexpeak_peak_gradient(gradient, &pair, &net.peak);
        for (size_t k = 0; k < LENGTH(columns); k++)
            ((double *)out[k])[row] = gradient[k] + 0.0;
    }
}

static void print(const struct job *job)
{
    print_distribution_heading("Gradient");
    for (size_t k = 0; k < LENGTH(columns); k++)
        print_distribution(job, columns[k].name);
}

const struct stage gradient_stage = {
    .columns = columns, .column_count = LENGTH(columns), .compute = compute, .print = print};
