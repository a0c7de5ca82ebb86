/* psp --fit: the normalisation curve of Bhatia, Moza and Bhalla (eLife 2019, 43415). */
#include "commands/psp/gamma.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_SERIES = 64, MAX_FITTED_ROWS = 1000000 };

/* A series is the sets that share a P. epsilon is the PSP without inhibition, and theta with it. */
struct fits {
    size_t count, rows;
    double fixed_ratio; /* NaN unless P has a single value */
    double ratio[MAX_SERIES], gamma[MAX_SERIES], residual[MAX_SERIES], sets[MAX_SERIES];
    dexpeak_interval g_e[MAX_SERIES];
    struct buffer epsilon[MAX_SERIES], theta[MAX_SERIES];
};

static size_t series_for(struct fits *fits, double ratio)
{
    size_t k = 0;
    while (k < fits->count && fabs(fits->ratio[k] - ratio) > 1e-9 * ratio)
        k++;
    if (k == MAX_SERIES)
        fail("--fit needs a few values of P, but there are more than %d; fix P, or use --grid or a "
             "points table",
             MAX_SERIES);
    if (k == fits->count)
        fits->ratio[fits->count++] = ratio;
    return k;
}

static void observe(const struct frame *rows, void *context)
{
    struct fits *fits = context;
    const double *epsilon = column_data(rows, "psp_peak_e");
    const double *theta = column_data(rows, "psp_peak");
    const double *g_e = column_data(rows, "g_e"), *g_i = column_data(rows, "g_i");
    bool has_ratio = find_column(rows, "P") < rows->column_count;

    fits->rows += rows->row_count;
    if (fits->rows > MAX_FITTED_ROWS)
        fail("--fit takes at most %d sets", MAX_FITTED_ROWS);

    for (size_t row = 0; row < rows->row_count; row++) {
        /* Every curve passes through the origin, so a set without excitation tells nothing. */
        if (g_e[row] == 0)
            continue;

        double ratio = isnan(fits->fixed_ratio) ? g_i[row] / g_e[row] : fits->fixed_ratio;
        size_t k =
            series_for(fits, has_ratio ? number_at(rows, find_column(rows, "P"), row) : ratio);
        buffer_add(&fits->epsilon[k], &epsilon[row], sizeof(double));
        buffer_add(&fits->theta[k], &theta[row], sizeof(double));

        dexpeak_interval seen =
            fits->sets[k] > 0 ? fits->g_e[k] : (dexpeak_interval){INFINITY, -INFINITY};
        fits->g_e[k] = (dexpeak_interval){fmin(seen.lo, g_e[row]), fmax(seen.hi, g_e[row])};
        fits->sets[k]++;
    }
}

static void draw(struct plot *plot, const struct fits *fits)
{
    dexpeak_status status = DEXPEAK_OK;
    for (size_t k = 0; k < fits->count && !status; k++)
        status = dexpeak_figure_gamma(plot->figure, fits->ratio[k], fits->gamma[k],
                                      numbers_in(&fits->epsilon[k]), numbers_in(&fits->theta[k]),
                                      (size_t)fits->sets[k], &plot->error);
    plot_finish(plot, status);
}

static void check_usage(struct run *run)
{
    flag_forbid(run->arguments, "--shard", "would fit only part of each series");
    if (flag_text(run->arguments, "--per-pulse") || flag_text(run->arguments, "--step"))
        fail("--fit does not go with %s",
             flag_text(run->arguments, "--step") ? "--step" : "--per-pulse");
    if (!rows_go_to_file(run->arguments))
        flag_forbid(run->arguments, "-o", "must name a file, since standard output gets the fit");

    run_settle(run);
    if (run->layout->has_trains || run->layout->events)
        fail("--fit does not cover trains or events, only a single pair");
}

int run_gamma_fit(struct run *run)
{
    check_usage(run);
    struct fits *fits = allocate(1, sizeof *fits);
    dexpeak_interval ratio;
    bool is_fixed = dexpeak_job_given(&ratio, run->job, DEXPEAK_P) && ratio.lo == ratio.hi;
    fits->fixed_ratio = is_fixed ? ratio.lo : NAN;

    struct plot plot;
    bool plots = plot_open_in(&plot, run->arguments, "mV");
    run->observe = observe;
    run->context = fits;
    int status = run_rows(run, flag_text(run->arguments, "-o"));

    for (size_t k = 0; k < fits->count; k++) {
        dexpeak_error error;
        if (fits->g_e[k].lo == fits->g_e[k].hi)
            fail("--fit needs a series of g_e for each P, but P = %.9g has only one",
                 fits->ratio[k]);
        if (dexpeak_fit_gamma(&fits->gamma[k], &fits->residual[k], numbers_in(&fits->epsilon[k]),
                              numbers_in(&fits->theta[k]), (size_t)fits->sets[k], &error))
            fail("for P = %.9g, %s", fits->ratio[k], error.message);
        if (fits->gamma[k] < 0)
            note("for P = %.9g gamma is negative: I adds to the PSP, so there is no normalisation",
                 fits->ratio[k]);
    }
    if (fits->count == 0)
        fail("--fit needs sets with excitation");

    print_frame(run->arguments,
                &(struct frame){dexpeak_columns("gamma"), dexpeak_column_count("gamma"),
                                (void *[]){fits->ratio, fits->gamma, fits->residual, fits->sets},
                                fits->count});
    if (plots)
        draw(&plot, fits);

    for (size_t k = 0; k < fits->count; k++) {
        buffer_free(&fits->epsilon[k]);
        buffer_free(&fits->theta[k]);
    }
    free(fits);
    dexpeak_job_free(run->job);
    return status;
}
