/* Finds the largest error of a linear table. A run of cells within one piece is cleared by the
 * interpolation remainder; in a cell that this leaves, the error is searched for directly. */
#include "audit/analysis.h"

struct checker {
    struct auditor auditor; /* whose variable is the table's argument */
    struct tabulation table;
    struct probe whole, *probes; /* one for each piece */
    struct pieces pieces;
    struct seams seams;
    struct excess excess;
};

static double node_at(const struct checker *c, int k)
{
    dexpeak_interval range = c->table.range;
    return range.lo + (range.hi - range.lo) * k / c->table.steps;
}

/* The piece that holds all of the interval, or -1. */
static int piece_around(const struct checker *c, dexpeak_interval over)
{
    for (int k = 0; k < c->pieces.count; k++) {
        dexpeak_interval part = dexpeak_piece_within(&c->pieces.list[k], over);
        if (part.lo == over.lo && part.hi == over.hi)
            return k;
    }
    return -1;
}

/* A 0/0 on a node is reported as such, so here the node gets its limit. */
static double stored_value(struct checker *c, double x)
{
    double value = dexpeak_probe_at(&c->whole, x);
    int piece = piece_around(c, (dexpeak_interval){x, x});
    if (!isnan(value) || piece < 0)
        return value;

    fmpq_t at;
    fmpq_init(at);
    dexpeak_rational_from_double(at, x);
    value = dexpeak_value_at(&c->auditor, c->whole.x, at);
    if (isnan(value))
        value = dexpeak_limit(&c->auditor, c->pieces.list[piece].typed, at, -1);
    fmpq_clear(at);
    return value;
}

/* A jump or a wrong guard is a finding already, and no finer table would mend it. */
static bool holds_fault(const struct checker *c, dexpeak_interval cell)
{
    for (int k = 0; k < c->seams.fault_count; k++)
        if (c->seams.faults[k].lo <= cell.hi && c->seams.faults[k].hi >= cell.lo)
            return true;
    return false;
}

static void check_cell(struct checker *c, dexpeak_interval cell, dexpeak_interval wanted)
{
    if (holds_fault(c, cell))
        return;

    double first = stored_value(c, cell.lo), last = stored_value(c, cell.hi);
    struct line line = {cell.lo, first, (last - first) / (cell.hi - cell.lo)};
    if (!isfinite(line.slope)) {
        c->excess.is_undecided = true;
        return;
    }

    cell = (dexpeak_interval){fmax(cell.lo, wanted.lo), fmin(cell.hi, wanted.hi)};
    for (int k = 0; k < c->pieces.count; k++) {
        dexpeak_interval over = dexpeak_piece_within(&c->pieces.list[k], cell);
        for (int sign = -1; sign <= 1 && over.lo < over.hi; sign += 2)
            dexpeak_find_excess(&c->excess, &c->probes[k], line, sign, over);
    }
}

/* A chord over a step h misses by at most |f''| h^2/8, which is |c2| h^2/4. */
static bool is_cleared(struct checker *c, dexpeak_interval over)
{
    int piece = piece_around(c, over);
    if (piece < 0)
        return false;

    arb_t all;
    arb_init(all);
    dexpeak_probe_enclose(all, &c->probes[piece], (struct line){0}, over);
    arb_srcptr terms = dexpeak_series_of(&c->probes[piece].series, c->probes[piece].x);
    double step = (c->table.range.hi - c->table.range.lo) / c->table.steps;
    bool is_smooth = arb_is_finite(terms) && arb_is_finite(terms + 1) && arb_is_finite(terms + 2);
    arb_clear(all);
    return is_smooth &&
           dexpeak_ball_size(terms + 2) * step * step / 4 <= fmax(c->excess.level, c->excess.size);
}

static void check_run(struct checker *c, int first, int last, dexpeak_interval wanted)
{
    dexpeak_interval over = {node_at(c, first), node_at(c, last)};
    c->excess.is_undecided |= !audit_spend(&c->auditor, c->pieces.count);
    if (over.hi <= wanted.lo || over.lo >= wanted.hi || !(over.lo < over.hi) ||
        c->excess.is_undecided || is_cleared(c, over))
        return;

    if (last - first == 1) {
        check_cell(c, over, wanted);
        return;
    }

    int middle = first + (last - first) / 2;
    check_run(c, first, middle, wanted);
    check_run(c, middle, last, wanted);
}

static void report(struct auditor *auditor, const struct subject *subject, const struct checker *c,
                   double spread)
{
    dexpeak_finding finding = {.kind = DEXPEAK_TABLE_ERROR,
                               .v = (c->excess.at - c->table.shift) / c->table.scale,
                               .found = c->excess.reference,
                               .expected = c->excess.value};
    struct text message = {0};
    dexpeak_text_add(&message, "the table gives %s as %.5g", subject->name, finding.found);
    dexpeak_audit_say_place(&message, auditor, finding.v);
    dexpeak_text_add(&message, ", where it is %.5g: off by %.2g %% of its range, with %d steps",
                     finding.expected, 100 * c->excess.size / spread, c->table.steps);
    dexpeak_audit_add(auditor, subject, finding, &message);
}

/* Returns the curve's spread. */
static double search_table(struct checker *c, expr x, dexpeak_interval wanted)
{
    c->auditor.range = wanted;
    dexpeak_check_seams(&c->seams, &c->auditor, NULL, x, &c->pieces);
    double spread = dexpeak_pieces_spread(&c->pieces, &c->auditor);
    c->excess.level = c->auditor.audit->tolerance * spread + 1e-300;

    c->probes = calloc((size_t)c->pieces.count, sizeof *c->probes);
    c->auditor.audit->lacks_memory |= !c->probes;
    bool ready = dexpeak_probe_init(&c->whole, &c->auditor, x) && c->probes;
    for (int k = 0; ready && k < c->pieces.count; k++)
        ready = dexpeak_probe_init(&c->probes[k], &c->auditor, c->pieces.list[k].repaired);
    if (ready && !c->seams.has_pole)
        check_run(c, 0, c->table.steps, wanted);

    for (int k = 0; c->probes && k < c->pieces.count; k++)
        dexpeak_probe_clear(&c->probes[k]);
    dexpeak_probe_clear(&c->whole);
    free(c->probes);
    return spread;
}

void dexpeak_audit_table(struct auditor *auditor, const struct subject *subject,
                         struct tabulation table)
{
    double ends[2] = {table.scale * auditor->range.lo + table.shift,
                      table.scale * auditor->range.hi + table.shift};
    dexpeak_interval wanted = {fmax(fmin(ends[0], ends[1]), table.range.lo),
                               fmin(fmax(ends[0], ends[1]), table.range.hi)};
    if (!(wanted.lo < wanted.hi))
        return;

    /* The pieces must reach the far nodes of the cells at either end. */
    double step = (table.range.hi - table.range.lo) / table.steps, spread = NAN;
    struct checker c = {.auditor = *auditor, .table = table};
    c.auditor.range = (dexpeak_interval){fmax(wanted.lo - step, table.range.lo),
                                         fmin(wanted.hi + step, table.range.hi)};
    dexpeak_pieces_init(&c.pieces, &c.auditor, subject->x);
    if (!c.pieces.is_incomplete)
        spread = search_table(&c, subject->x, wanted);

    auditor->audit->table_count += !c.seams.has_pole;
    if (c.seams.has_pole)
        dexpeak_audit_omit(auditor->audit, subject->name, "as tabulated, since it is not finite");
    else if (c.excess.size > 0)
        report(auditor, subject, &c, spread);
    else if (c.pieces.is_incomplete || c.excess.is_undecided)
        dexpeak_audit_undecided(auditor, subject);
    dexpeak_pieces_clear(&c.pieces);
}
