/* The flags that are options of the library's job, and the help on its parameters. */
#ifndef JOB_FLAGS_H
#define JOB_FLAGS_H

#include "base/input.h"

#include <dexpeak/parameter.h>

extern const struct flag any_table_flags[], range_table_flags[]; /* --params, --without and --sd */
extern const struct flag synapse_flags[], shape_flags[], events_flags[], pulse_flags[];
extern const struct flag set_flags[];   /* which sets, and who computes them */
extern const struct flag stage_flags[]; /* what is computed of each, and what is asked of them */

#define SKIP_BAD_FLAG                                                                      \
    {                                                                                      \
        "--skip-bad", NULL, "list the bad rows of a points table, do the rest, and exit 1" \
    }

void print_parameter_help(dexpeak_parameter first, dexpeak_parameter last);
void print_model_help(bool with_membrane);
void print_train_help(void);

#endif
