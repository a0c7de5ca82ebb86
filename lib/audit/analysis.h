/* The mathematics of an audit: signs, zeros, smooth pieces, limits and extremes of a curve. */
#ifndef AUDIT_ANALYSIS_H
#define AUDIT_ANALYSIS_H

#include "audit/audit.h"
#include "expr/series.h"

enum { MAX_CUTS = 64, MAX_PIECES = 256, AUDIT_BITS = 128, AUDIT_TERMS = 5 };

/* Two places that are closer than this count as one. */
static inline double resolution(const struct auditor *auditor)
{
    return 0x1p-44 * fmax(fabs(auditor->range.lo), fabs(auditor->range.hi));
}

/* 1 or -1 if the form of x shows that it has that sign wherever it has a value; else 0. */
int dexpeak_sign_by_form(struct auditor *auditor, expr x);
/* The same for 1 - x. */
int dexpeak_sign_of_complement(struct auditor *auditor, expr x);

/* The number, if x has this value somewhere and cancels down to it, as (1 + e^v)/(1 + e^v) does;
 * else x. No interval could show that. */
expr dexpeak_cancelled(struct auditor *auditor, expr x, double value);

/* A series with one root. */
struct probe {
    struct auditor *auditor;
    struct series series;
    expr x;
};

/* False without memory; clear it either way. */
bool dexpeak_probe_init(struct probe *probe, struct auditor *auditor, expr x);
void dexpeak_probe_clear(struct probe *probe);
/* These give NaN where there is no value. The first cannot tell the side of a jump that it is on.
 */
double dexpeak_probe_at(struct probe *probe, double v);
double dexpeak_value_at(struct auditor *auditor, expr x, const fmpq_t v);

/* intercept + slope (v - start). */
struct line {
    double start, intercept, slope;
};

/* Encloses x - line over the interval. The series is left holding x's terms over all of it. */
void dexpeak_probe_enclose(arb_t out, struct probe *probe, struct line line, dexpeak_interval over);

/* What doubles make of x, with no repair. */
void dexpeak_sample(double *y, struct auditor *auditor, expr x, const double *v, size_t n);

/* What x, which has no branches, tends to from one side, rounded from an enclosure: infinite at a
 * pole, and NaN if no limit can be shown. */
double dexpeak_limit(struct auditor *auditor, expr x, const fmpq_t at, int side);
/* For a cut that only comes close to a zero within x: the limit at that zero, as values of x beside
 * the cut suggest it. This can show a fault, but cannot clear a curve. */
double dexpeak_measure_limit(struct auditor *auditor, expr x, const fmpq_t at, int side);

/* The search for the largest value of sign (x - line) above a level. */
struct excess {
    double level;
    double size, at, value, reference; /* size is 0 if there is none */
    bool is_undecided;
    bool is_brief; /* the answer is not worth much work */
};

static inline void note_excess(struct excess *excess, double size, double at, double value,
                               double reference)
{
    if (!(size > excess->level && size > excess->size))
        return;
    excess->size = size;
    excess->at = at;
    excess->value = value;
    excess->reference = reference;
}

void dexpeak_find_excess(struct excess *excess, struct probe *probe, struct line line, int sign,
                         dexpeak_interval over);

/* Places strictly between two ends, in order. */
struct cuts {
    const fmpq *lo, *hi;
    fmpq at[MAX_CUTS];
    int count;
    bool is_incomplete;
};

/* Adds every place where x, which has no branches, is zero or may change its sign. */
void dexpeak_add_zeros(struct cuts *cuts, struct auditor *auditor, expr x);
void dexpeak_cuts_clear(struct cuts *cuts);

/* An open interval on which no branch changes and no denominator vanishes. */
struct piece {
    fmpq lo, hi;
    expr typed, repaired; /* the curve there, without branches */
    expr conditions;      /* holds all that is evaluated to choose this piece */
    bool starts_at_seam;  /* a branch may change at lo */
    bool is_faulty;       /* it has no value, or belongs to a guard that is wrong */
};

struct pieces {
    struct piece *list;
    int count;
    bool is_incomplete;
};

/* Covers the auditor's range, and for a voltage a little more. Clear them afterwards. */
void dexpeak_pieces_init(struct pieces *pieces, struct auditor *auditor, expr x);
void dexpeak_pieces_clear(struct pieces *pieces);

/* Whether a denominator of x, or the argument of a root or logarithm, may be zero beside a cut
 * without being zero at it. */
bool dexpeak_misses_zero(struct auditor *auditor, expr x, const fmpq_t at);

/* The part of a piece that is within an interval. It is empty unless lo < hi. */
dexpeak_interval dexpeak_piece_within(const struct piece *piece, dexpeak_interval range);
double dexpeak_nearest_double(const fmpq_t x);

/* The part within the auditor's range that is surely between the true places of its cuts. */
dexpeak_interval dexpeak_piece_interior(const struct piece *piece, const struct auditor *auditor);

/* A lower bound on the curve's largest value less its smallest. The second is searched for until it
 * is within 0.2 %, or the work runs out. */
double dexpeak_pieces_spread(const struct pieces *pieces, struct auditor *auditor);
double dexpeak_pieces_tight_spread(const struct pieces *pieces, struct auditor *auditor);

/* Reports a place where doubles make NaN of a curve, or infinity of one that has a role. */
void dexpeak_check_overflow(struct auditor *auditor, const struct subject *subject,
                            const struct pieces *pieces);

/* Adds " below v = -78.1 mV" or the like, for the stretch around a place that fails a test. */
typedef bool fault_test(double v, void *context);
void dexpeak_say_extent(struct text *out, const struct auditor *auditor, double at,
                        fault_test *fails, void *context);

/* What was found where pieces meet. Poles and jumps are listed for the tables to pass over. */
struct seams {
    bool has_pole;
    dexpeak_interval faults[MAX_PIECES];
    int fault_count;
};

/* Checks where pieces meet, and marks the faulty ones. Without a subject, it reports nothing. */
void dexpeak_check_seams(struct seams *out, struct auditor *auditor, const struct subject *subject,
                         expr x, struct pieces *pieces);

/* The nodes that lose their value at a place; or else the quotient that comes nearest to it. */
void dexpeak_blame_undefined(struct finding *out, struct auditor *auditor, expr x, const fmpq_t at);
/* The choices that make x differ between two places. */
void dexpeak_blame_choice(struct finding *out, struct auditor *auditor, expr x, const fmpq_t first,
                          const fmpq_t second);

/* These add a finding on the line of the nodes to blame, unless the subject is NULL. The second
 * compares the left of one place with the other place itself, or with its right for a jump. */
void dexpeak_report_undefined(struct auditor *auditor, const struct subject *subject,
                              dexpeak_finding f, const fmpq *at, bool is_stretch);
void dexpeak_report_choice(struct auditor *auditor, const struct subject *subject,
                           dexpeak_finding f, const fmpq *left, const fmpq *at);

#endif
