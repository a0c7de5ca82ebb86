/* What the checks on a synapse's response share. */
#ifndef AUDIT_MECHANISM_SYNAPSE_H
#define AUDIT_MECHANISM_SYNAPSE_H

#include "audit/mechanism/inspect.h"
#include "read/nmodl/synapse/synapse.h"

/* The finding has its kind, severity and numbers. */
void dexpeak_report_synapse(struct inspector *in, const char *name, struct place at,
                            dexpeak_finding finding, const char *format, ...)
    __attribute__((format(printf, 5, 6)));

static inline dexpeak_finding fault_of(dexpeak_fault kind, bool is_error, double found,
                                       double expected)
{
    return (dexpeak_finding){.kind = kind,
                             .severity =
                                 is_error ? DEXPEAK_SEVERITY_ERROR : DEXPEAK_SEVERITY_WARNING,
                             .v = NAN,
                             .found = found,
                             .expected = expected};
}

/* Reports a factor that misses the peak, what equal time constants lead to, and a parameter that
 * each initialisation changes anew. */
void dexpeak_mod_check_kinetics(struct inspector *in, struct synapse *s);

#endif
