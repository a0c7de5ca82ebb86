/* Artefacts, and other spans of samples that are left out. */
#ifndef FIT_ARTEFACT_H
#define FIT_ARTEFACT_H

#include <stddef.h>

/* The samples from one up to another, which is not included. */
struct span {
    size_t from, to;
};

enum { MAX_ARTEFACTS = 256 };

struct artefacts {
    size_t count;
    struct artefact {
        struct span sharp; /* the spike itself */
        struct span span;  /* with its foot, and the recovery from it */
        double step;       /* the greatest from one sample to the next */
    } artefact[MAX_ARTEFACTS];
};

/* How steeply a spike must return, as a share of how it left. A synapse's steepest fall is at most
 * e^-2 of its steepest rise, though a filter brings them nearer. The second is for when artefacts
 * are known to be there. */
#define SURE_RETURN 0.5
#define LIKELY_RETURN 0.25

/* The first MAX_ARTEFACTS, in order. dt is in ms, and samples may be NaN. */
void dexpeak_artefacts_find(struct artefacts *out, const double *y, size_t n, double dt,
                            double least_return);

/* Compares doubles, for qsort. */
int dexpeak_fit_ascending(const void *a, const void *b);

/* Gives this value to those of n samples that are in the spans. */
void dexpeak_spans_fill(double *x, size_t n, const struct span *spans, size_t count, double value);

#endif
