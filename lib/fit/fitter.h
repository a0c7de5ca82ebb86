/* All that is asked of a recording's fits, and all that was learnt about the recording. */
#ifndef FIT_FITTER_H
#define FIT_FITTER_H

#include "fit/artefact.h"
#include "fit/judge.h"

#include <dexpeak/fitter.h>

enum { MAX_OMITTED = 64, NOTE_SIZE = 512 };

struct dexpeak_fitter {
    dexpeak_fit_options options;
    size_t n;
    double stimuli[DEXPEAK_MAX_STIMULI];
    char *unit;

    struct extras extras;
    bool keeps_artefacts, finds_stimuli;
    uint64_t seed;

    /* What is left out besides the blanks: the user's spans, and then the artefacts. */
    size_t omitted, span_count;
    struct span spans[MAX_OMITTED + MAX_ARTEFACTS];
    struct background background;

    dexpeak_fit_notes notes;
    void (*wording)(char *, size_t, const char *, const char *);
};

/* For printf's arguments. */
struct phrase {
    char text[NOTE_SIZE / 4];
};

/* fitter.c. The first makes a fitter with no further options, which borrows from these. The second
 * names an option as the front's users would give it; the value may be NULL. */
void dexpeak_fitter_init(dexpeak_fitter *fitter, const dexpeak_fit_options *options, size_t n);
struct phrase dexpeak_fitter_word(const dexpeak_fitter *fitter, const char *option,
                                  const char *value);
dexpeak_status dexpeak_fitter_check(const dexpeak_fitter *fitter, dexpeak_error *error);

/* fit.c. The first makes the problem of a window, without what the fitter leaves out; free it even
 * if this fails. The second fills in a problem's samples, and says whether they can be fitted. */
bool dexpeak_fitter_pose(struct problem *problem, const dexpeak_fitter *fitter);
bool dexpeak_problem_take(struct problem *problem, const double *samples);

/* The sweeps of a recording, in each of which the window starts at sample `first`. */
struct sweeps {
    dexpeak_sweep_reader *read;
    void *context;
    const size_t *lengths;
    size_t count, first;
};

/* background.c */
dexpeak_status dexpeak_background_learn(struct background *out, const dexpeak_fitter *fitter,
                                        const struct sweeps *sweeps, dexpeak_error *error);

/* sweeps.c. The second notes "sweeps 1,4..7: WHAT" of those whose mark is as wanted, if any. */
void dexpeak_fit_note(const dexpeak_fit_notes *notes, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void dexpeak_fit_note_sweeps(const dexpeak_fit_notes *notes, const double *numbers,
                             const bool *marks, bool wanted, size_t count, const char *what);

#endif
