/* What the rooms above need beside the public functions. */
#ifndef BOUNDS_KINDS_H
#define BOUNDS_KINDS_H

#include <dexpeak/bounds.h>

/* As dexpeak_bounds_new, but dexpeak_bounds_work decides only which kinds of peak occur. */
dexpeak_status dexpeak_bounds_of_kinds(dexpeak_bounds **out, const dexpeak_ranges *ranges,
                                       dexpeak_error *error);

/* Whether the questions of dexpeak_bounds_ask name a potential or a parameter of the membrane. */
bool dexpeak_bounds_need_membrane(const char *result, const char *where);

#endif
