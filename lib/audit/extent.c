/* Measures how far a fault reaches to either side of a place where it was found. */
#include "audit/analysis.h"

enum { EXTENT_STEPS = 256 };

/* Where the fault ends on the way to the end of the range; NaN if it does not. */
static double edge_towards(const struct auditor *auditor, double inside, double end,
                           fault_test *fails, void *context)
{
    double longest = (auditor->range.hi - auditor->range.lo) / EXTENT_STEPS, outside = inside;
    double step = longest / EXTENT_STEPS;
    do {
        inside = outside;
        if (inside == end)
            return NAN;
        step = fmin(2 * step, longest);
        outside = inside + copysign(step, end - inside);
        if (fabs(end - inside) <= step || outside == inside)
            outside = end;
    } while (fails(outside, context));

    while (fabs(outside - inside) > resolution(auditor)) {
        double mid = inside / 2 + outside / 2;
        *(fails(mid, context) ? &inside : &outside) = mid;
    }
    return fabs(inside) <= 2 * resolution(auditor) ? 0 : inside;
}

void dexpeak_say_extent(struct text *out, const struct auditor *auditor, double at,
                        fault_test *fails, void *context)
{
    double lo = edge_towards(auditor, at, auditor->range.lo, fails, context);
    double hi = edge_towards(auditor, at, auditor->range.hi, fails, context);
    if (isnan(lo) && isnan(hi)) {
        dexpeak_text_add(out, " throughout");
        return;
    }

    int digits = hi - lo < 1e-5 * fabs(at) ? 14 : 7;
    if (isnan(lo))
        dexpeak_text_add(out, " below %s = %.7g", auditor->variable, hi);
    else if (isnan(hi))
        dexpeak_text_add(out, " above %s = %.7g", auditor->variable, lo);
    else
        dexpeak_text_add(out, " for %s = %.*g..%.*g", auditor->variable, digits, lo, digits, hi);
    dexpeak_text_add(out, "%s%s", *auditor->unit ? " " : "", auditor->unit);
}
