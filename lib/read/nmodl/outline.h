/* How NEURON's translator lays a mechanism out, which decides what becomes of its tables. */
#ifndef READ_NMODL_OUTLINE_H
#define READ_NMODL_OUTLINE_H

#include "read/nmodl/syntax.h"

enum scope { UNLISTED, RANGE_SCOPE, GLOBAL_SCOPE, FILE_SCOPE };

struct outline {
    enum scope *scopes; /* by the first cell of each variable; free it */
    /* Then each table is checked before INITIAL and before each step, in the first instance alone.
     * Otherwise it is checked at every call. */
    bool is_thread_safe;
    bool receives_events, has_algebraic_block;
};

/* False without memory. */
bool dexpeak_mod_outline(struct outline *out, const struct mechanism *mechanism);
/* Whether each instance of the mechanism has its own value of the variable. */
bool dexpeak_mod_is_per_instance(const struct outline *outline,
                                 const struct mod_variable *variable);

#endif
