/* Shows that doubles give a curve a value wherever exact arithmetic does, or finds a place where
 * they do not, as with exp(u)/(1 + exp(u)) for a large u. */
#include "audit/analysis.h"
#include "expr/constant.h"
#include "expr/floating.h"

enum { MAX_OVERFLOW_STEPS = 100000, COMPARISONS = 64 };

struct overflow {
    struct auditor *auditor;
    const struct subject *subject;
    const struct pieces *pieces;
    const struct piece *piece;
    double allowed_error; /* NaN until it is needed */
    struct series series;
    struct floating *values;
    int steps;
    double at; /* NaN until a place is found */
    expr culprit;
    bool is_undecided;
};

/* A curve without a role may be a part, such as exp(u), whose infinity the next step absorbs. */
static bool is_safe(struct overflow *s, dexpeak_interval over)
{
    const struct listing *all = &s->series.all;
    dexpeak_enclose_floating(s->values, &s->series, over);
    audit_spend(s->auditor, all->count);

    struct floating y = s->values[dexpeak_listing_place(all, s->piece->typed)];
    s->culprit = y.first_nan;
    if (s->culprit == NO_EXPR)
        s->culprit = s->values[dexpeak_listing_place(all, s->piece->conditions)].first_nan;
    return s->culprit == NO_EXPR &&
           (s->subject->role == ROLE_OTHER || (isfinite(y.lo) && isfinite(y.hi)));
}

static double exact_value(struct overflow *s, expr x, double v)
{
    struct probe probe;
    double value = dexpeak_probe_init(&probe, s->auditor, x) ? dexpeak_probe_at(&probe, v) : NAN;
    dexpeak_probe_clear(&probe);
    return value;
}

static bool fails_at(double v, void *context)
{
    struct overflow *s = context;
    double y;
    dexpeak_sample(&y, s->auditor, s->subject->x, &v, 1);
    if (isnan(y) || (isinf(y) && s->subject->role != ROLE_OTHER))
        return true;
    if (isnan(s->allowed_error))
        return false;

    double exact = exact_value(s, s->subject->x, v);
    return isfinite(exact) && fabs(y - exact) > s->allowed_error;
}

static void try_place(struct overflow *s, double v)
{
    if (isnan(s->at) && !is_safe(s, (dexpeak_interval){v, v}) && fails_at(v, s))
        s->at = v;
}

static void search_over(struct overflow *s, dexpeak_interval over)
{
    if (!isnan(s->at))
        return;
    if (++s->steps > MAX_OVERFLOW_STEPS || !audit_spend(s->auditor, 0)) {
        s->is_undecided = true;
        return;
    }
    if (is_safe(s, over))
        return;

    double mid = over.lo / 2 + over.hi / 2;
    try_place(s, mid);
    if (over.hi - over.lo < resolution(s->auditor)) {
        s->is_undecided = true;
        return;
    }
    search_over(s, (dexpeak_interval){over.lo, mid});
    search_over(s, (dexpeak_interval){mid, over.hi});
}

static bool may_overflow(const struct overflow *s)
{
    for (int place = 0; place < s->series.all.count; place++)
        if (isinf(s->values[place].lo) || isinf(s->values[place].hi))
            return true;
    return false;
}

/* An overflow can also leave a number that is wrong, as in exp(u/2)/sqrt(1 + exp(u)). This is only
 * looked for at samples. */
static void compare_samples(struct overflow *s, dexpeak_interval over)
{
    for (int k = COMPARISONS; k >= 0 && isnan(s->at); k--) {
        double v = fmin(over.lo + (over.hi - over.lo) * k / COMPARISONS, over.hi);
        if (!is_safe(s, (dexpeak_interval){v, v}) || !may_overflow(s))
            continue;
        if (isnan(s->allowed_error))
            s->allowed_error =
                s->auditor->audit->tolerance * dexpeak_pieces_spread(s->pieces, s->auditor);
        if (s->allowed_error > 0 && fails_at(v, s))
            s->at = v;
    }
}

static bool set_constants(struct overflow *s)
{
    int count = s->series.all.count;
    double *rounded = calloc((size_t)count, sizeof *rounded);
    if (!rounded)
        return false;

    dexpeak_round_constants(rounded, &s->series);
    for (int place = 0; place < count; place++)
        s->values[place] =
            (struct floating){rounded[place], rounded[place],
                              isnan(rounded[place]) ? s->series.all.nodes[place] : NO_EXPR};
    free(rounded);
    return true;
}

static void search_interior(struct overflow *s, dexpeak_interval over)
{
    bool is_cleared = is_safe(s, over);
    if (is_cleared && !may_overflow(s))
        return;

    try_place(s, over.lo);
    try_place(s, over.hi);
    search_over(s, over);
    compare_samples(s, over);
}

static void search_piece(struct overflow *s, dexpeak_interval over)
{
    expr roots[] = {s->piece->typed, s->piece->conditions};
    s->values = dexpeak_series_init(&s->series, s->auditor->tree, roots, 2, 1)
                    ? calloc((size_t)s->series.all.count, sizeof *s->values)
                    : NULL;
    s->steps = 0;
    if (s->values && set_constants(s))
        search_interior(s, over);
    else
        s->auditor->audit->lacks_memory = true;

    free(s->values);
    dexpeak_series_clear(&s->series);
}

static void report(struct overflow *s)
{
    struct auditor *auditor = s->auditor;
    struct subject placed = *s->subject;
    if (s->culprit != NO_EXPR)
        auditor->locate(&placed.location, s->culprit, auditor->context);

    dexpeak_finding f = {.kind = DEXPEAK_OVERFLOW, .v = s->at};
    dexpeak_sample(&f.found, auditor, placed.x, &f.v, 1);
    f.expected = exact_value(s, s->piece->repaired, f.v);

    struct text message = {0};
    dexpeak_text_add(&message, "%s is lost in doubles", placed.name);
    dexpeak_say_extent(&message, auditor, f.v, fails_at, s);
    dexpeak_text_add(&message, ": it comes out as %.5g", isnan(f.found) ? NAN : f.found);
    dexpeak_audit_say_place(&message, auditor, f.v);
    if (isfinite(f.expected))
        dexpeak_text_add(&message, ", where it is %.5g", f.expected);
    dexpeak_audit_add(auditor, &placed, f, &message);
}

void dexpeak_check_overflow(struct auditor *auditor, const struct subject *subject,
                            const struct pieces *pieces)
{
    struct overflow s = {
        .auditor = auditor, .subject = subject, .pieces = pieces, .allowed_error = NAN, .at = NAN};
    for (int k = 0; k < pieces->count; k++) {
        s.piece = &pieces->list[k];
        dexpeak_interval over = dexpeak_piece_interior(s.piece, auditor);
        if (!s.piece->is_faulty && over.lo < over.hi)
            search_piece(&s, over);
        if (!isnan(s.at)) {
            report(&s);
            return;
        }
    }

    if (s.is_undecided)
        dexpeak_audit_undecided(auditor, subject);
}
