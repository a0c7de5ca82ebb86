/* How a waveform's numbers are computed: its entries as a program, and its matrices as lists. */
#ifndef WAVEFORM_RECIPE_H
#define WAVEFORM_RECIPE_H

#include "waveform/form.h"

/* The nodes that the stretches reach, and the traits if asked. False without memory. */
bool dexpeak_waveform_listing(struct listing *out, const dexpeak_waveform *waveform,
                              bool with_traits);

/* A value is named by its place in the listing, which is its register in the program. */
struct sparse_entry {
    int row, column, place;
};

struct sparse {
    int count;
    struct sparse_entry entries[MAX_FORM_RATES * MAX_FORM_RATES];
};

/* A stretch as y' = M y and g = c . y, where y is its states and, if it has an input or an offset,
 * the constant 1. The last stretch has only the states that its g depends on. */
struct stretch_recipe {
    int size, constant; /* the place of the constant in y, or -1 */
    int end;            /* -1 for the last */

    struct sparse entry; /* y on entering, from y before; the column -1 is a jump */
    int diagonal[MAX_FORM_RATES], c[MAX_FORM_RATES];
    struct sparse couplings; /* the rest of M */

    /* States that drive each other are in one block, named by its first. M's eigenvalues are those
     * of its blocks. */
    int block[MAX_FORM_RATES];
    bool has_cycle;
};

struct recipe_step {
    enum op op;
    int to, from[MAX_ARGUMENTS];
};

struct recipe {
    struct listing all;
    int parameter_places[MAX_WAVEFORM_PARAMETERS]; /* -1 for one that only a trait holds */
    double *constants;                             /* by place, for the nodes that do not vary */
    int step_count;
    struct recipe_step *steps;
    struct stretch_recipe stretches[MAX_STRETCHES];
};

/* NULL without memory. */
struct recipe *dexpeak_recipe_new(const dexpeak_waveform *waveform);
void dexpeak_recipe_free(struct recipe *recipe);

/* Fills a register for each place. */
void dexpeak_recipe_run(double *registers, const dexpeak_waveform *waveform, const double *values);

/* Copies the values, or the defaults for NULL. Refuses any that g needs and that is not finite. */
dexpeak_status dexpeak_waveform_values(double out[MAX_WAVEFORM_PARAMETERS],
                                       const dexpeak_waveform *waveform, const double *values,
                                       dexpeak_error *error);

#endif
