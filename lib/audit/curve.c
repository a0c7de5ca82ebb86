/* Audits one curve: where its pieces meet, and then whether it keeps to the range of its role. */
#include "audit/analysis.h"

/* Fitted constants are rounded, so a curve may pass its bound by this much. */
#define STEADY_SLACK 1e-6
#define SIGN_SLACK 1e-9

struct bound {
    struct probe curve;
    int side;
};

static bool is_beyond(double v, void *context)
{
    struct bound *bound = context;
    double value = dexpeak_probe_at(&bound->curve, v);
    return isnan(value) || (bound->side > 0 ? value > 1 : value < 0);
}

static void report_excess(struct auditor *auditor, const struct subject *subject,
                          struct excess excess, int side)
{
    static const char *const rules[] = {[ROLE_STEADY_STATE] = "a steady state lies in 0..1",
                                        [ROLE_RATE] = "a rate cannot be negative",
                                        [ROLE_TIME_CONSTANT] =
                                            "a time constant cannot be negative"};
    struct text message = {0};
    struct bound bound = {.side = side};
    dexpeak_text_add(&message, "%s %s", subject->name, side > 0 ? "exceeds 1" : "is negative");
    if (dexpeak_probe_init(&bound.curve, auditor, subject->x))
        dexpeak_say_extent(&message, auditor, excess.at, is_beyond, &bound);
    dexpeak_probe_clear(&bound.curve);

    dexpeak_text_add(&message, " and reaches %.7g", excess.value);
    dexpeak_audit_say_place(&message, auditor, excess.at);
    dexpeak_text_add(&message, ", but %s", rules[subject->role]);

    dexpeak_finding finding = {.kind = DEXPEAK_OUT_OF_RANGE,
                               .v = excess.at,
                               .found = excess.value,
                               .expected = excess.reference};
    dexpeak_audit_add(auditor, subject, finding, &message);
}

/* A branch such as v == 0 gives a seam a value that belongs to neither piece. */
static void try_seam(struct excess *excess, struct auditor *auditor, expr x, const fmpq *at,
                     int side)
{
    double v = dexpeak_nearest_double(at), bound = side > 0;
    if (v < auditor->range.lo || v > auditor->range.hi)
        return;

    double value = dexpeak_value_at(auditor, x, at);
    note_excess(excess, side * (value - bound), v, value, bound);
}

/* side is -1 for the bound 0, and 1 for the bound 1. */
static void check_bound(struct auditor *auditor, const struct subject *subject,
                        const struct pieces *pieces, bool has_wrong_seam, int side)
{
    struct excess excess = {.level =
                                subject->role == ROLE_STEADY_STATE ? STEADY_SLACK : SIGN_SLACK};
    for (const struct piece *piece = pieces->list; piece < pieces->list + pieces->count; piece++) {
        dexpeak_interval over = dexpeak_piece_interior(piece, auditor);
        if (piece->is_faulty || !(over.lo < over.hi) ||
            (side < 0 ? dexpeak_sign_by_form : dexpeak_sign_of_complement)(auditor,
                                                                           piece->repaired) > 0)
            continue;

        struct probe probe;
        if (dexpeak_probe_init(&probe, auditor, piece->repaired))
            dexpeak_find_excess(&excess, &probe, (struct line){.intercept = side > 0}, side, over);
        dexpeak_probe_clear(&probe);
    }

    for (int k = 0; k <= pieces->count && excess.size == 0 && !has_wrong_seam; k++)
        if (k == pieces->count || pieces->list[k].starts_at_seam)
            try_seam(&excess, auditor, subject->x,
                     k < pieces->count ? &pieces->list[k].lo : &pieces->list[k - 1].hi, side);

    if (excess.size > 0)
        report_excess(auditor, subject, excess, side);
    else if (excess.is_undecided)
        dexpeak_audit_undecided(auditor, subject);
}

void dexpeak_audit_curve(struct auditor *auditor, const struct subject *subject)
{
    dexpeak_audit *audit = auditor->audit;
    audit->curve_count++;
    audit->steady_count += subject->role == ROLE_STEADY_STATE;
    audit->signed_count += subject->role == ROLE_RATE || subject->role == ROLE_TIME_CONSTANT;
    if (audit->domain.size == 0)
        dexpeak_text_add(&audit->domain, "%s = %.15g..%.15g%s%s", auditor->variable,
                         auditor->range.lo, auditor->range.hi, *auditor->unit ? " " : "",
                         auditor->unit);

    struct pieces pieces;
    struct seams seams;
    dexpeak_pieces_init(&pieces, auditor, subject->x);
    if (!pieces.is_incomplete) {
        dexpeak_check_seams(&seams, auditor, subject, subject->x, &pieces);

        /* A pole passes every bound, and is the fault to mend. */
        if (!seams.has_pole && subject->role != ROLE_OTHER)
            check_bound(auditor, subject, &pieces, seams.fault_count > 0, -1);
        if (!seams.has_pole && subject->role == ROLE_STEADY_STATE)
            check_bound(auditor, subject, &pieces, seams.fault_count > 0, 1);
        if (!seams.has_pole)
            dexpeak_check_overflow(auditor, subject, &pieces);
    }

    if (pieces.is_incomplete || !audit_spend(auditor, 0))
        dexpeak_audit_undecided(auditor, subject);
    dexpeak_pieces_clear(&pieces);
}

double dexpeak_audit_witness(struct auditor *auditor, const struct subject *condition)
{
    struct pieces pieces;
    double witness = NAN;
    dexpeak_pieces_init(&pieces, auditor, condition->x);
    for (int k = 0; k < pieces.count && isnan(witness) && !pieces.is_incomplete; k++) {
        const struct piece *piece = &pieces.list[k];
        dexpeak_interval over = dexpeak_piece_within(piece, auditor->range);
        if (piece->typed == ONE && over.lo < over.hi)
            witness = over.lo / 2 + over.hi / 2;
        else if (over.lo <= over.hi && over.lo == dexpeak_nearest_double(&piece->lo) &&
                 dexpeak_value_at(auditor, condition->x, &piece->lo) == 1)
            witness = over.lo;
    }

    if (pieces.is_incomplete)
        dexpeak_audit_undecided(auditor, condition);
    dexpeak_pieces_clear(&pieces);
    return witness;
}
