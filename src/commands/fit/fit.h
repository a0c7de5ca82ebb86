/* What the parts of dexpeak fit share. */
#ifndef COMMANDS_FIT_FIT_H
#define COMMANDS_FIT_FIT_H

#include "base/buffer.h"
#include "base/input.h"
#include "base/text.h"

#include <dexpeak/fitter.h>
#include <dexpeak/recording.h>

enum { TERM_T, TERM_DT, TERM_V_HOLD, TERM_E_REV, TERM_COUNT };
extern const dexpeak_term fit_terms[TERM_COUNT];

/* What the command line asks for. */
struct request {
    dexpeak_recording *recording;
    char *file;
    size_t channel;
    size_t *sweeps, sweep_count;

    bool has_window;
    size_t first, samples; /* of the window, in a sweep */
    dexpeak_fit_options options;
    double stimuli[DEXPEAK_MAX_STIMULI];
    dexpeak_fitter *fitter; /* NULL until the request is prepared */
};

/* A fit for each sweep, or one of their average. */
struct results {
    size_t count;
    size_t averaged; /* how many sweeps; 0 if it is no average */
    dexpeak_fit **fits;
    double *numbers; /* of the sweeps; NaN for an average */
};

static inline dexpeak_fit_verdict verdict_of(const dexpeak_fit *fit)
{
    return (dexpeak_fit_verdict)dexpeak_fit_value(fit, "verdict", 0);
}

static inline size_t pulse_count(const struct request *request)
{
    return request->options.stimulus_count ? request->options.stimulus_count : 1;
}

/* request.c. Bad input ends the run. */
extern const dexpeak_fit_notes shown_notes;
void request_read(struct request *request, const struct arguments *arguments);
/* Makes the fitter. The options then have any stimuli that it found. */
void request_prepare(struct request *request, const struct arguments *arguments);
void request_free(struct request *request);

/* rows.c */
void write_listing(const struct arguments *arguments, const struct request *request);
/* To the file, or to standard output. */
void write_fits(const struct arguments *arguments, const struct request *request,
                const struct results *results);
/* On standard output, beside a file. */
void print_rows(const struct arguments *arguments, const struct request *request,
                const struct results *results);
/* Whether any sweep could be used. */
bool write_ranges(const struct arguments *arguments, const struct request *request,
                  const struct results *results);

/* study.c */
bool is_study(const struct arguments *arguments);
int run_study(const struct arguments *arguments);

/* text.c */
void print_fits(const struct arguments *arguments, const struct request *request,
                const struct results *results);

#endif
