/* Finds the zeros of a function by a scan, and tells roots from plateaus and jumps. */
#include "numeric/inverse.h"

#include <float.h>
#include <math.h>

/* A zero that reaches this share of a step of the scan to one side is part of a plateau. */
#define PLATEAU 1e-6
/* A sign change that has shrunk to nothing is a root if f has shrunk by this much too. */
#define CONTINUOUS 1e-6
/* Humps and the edges of gaps are followed while f could reach zero within so many like changes. */
#define HOPE 8
#define EDGE_HOPE 64

enum { EDGE_PATIENCE = 16, MOST_STEPS = 200 };
enum sign { NEGATIVE, ZERO, POSITIVE, MISSING };

static enum sign sign_of(const struct inverse *s, double f)
{
    if (f > s->tolerance)
        return POSITIVE;
    return f < -s->tolerance ? NEGATIVE : isnan(f) ? MISSING : ZERO;
}

static double scan_point(const struct inverse *s, size_t k)
{
    return s->scale * s->scan[k];
}

static double plateau_width(const struct inverse *s)
{
    size_t k = s->scanned > 1 ? s->scanned - 1 : 1;
    return PLATEAU * (scan_point(s, k) - scan_point(s, k - 1));
}

static bool are_neighbours(const struct inverse *s, double a, double b)
{
    return b - a <= 4 * DBL_EPSILON * (fabs(a) + fabs(b)) ||
           b - a <= DBL_EPSILON * plateau_width(s);
}

static void add_solution(struct inverse *s, double lo, double hi)
{
    bool is_interval = hi - lo >= plateau_width(s) / 2;
    s->first = s->found ? s->first : lo;
    s->last = is_interval ? hi : lo;
    s->solutions = s->found++ ? SEVERAL_SOLUTIONS : is_interval ? WHOLE_INTERVAL : ONE_SOLUTION;
}

/* Settles all up to this trial. Zeros in a row are one solution. */
static void move_to(struct inverse *s, struct trial next)
{
    bool was_zero = sign_of(s, s->left.f) == ZERO, is_zero = sign_of(s, next.f) == ZERO;
    if (was_zero && !is_zero)
        add_solution(s, s->run_start, s->left.x);
    if (is_zero && !was_zero)
        s->run_start = next.x;
    s->left = next;
}

static void open_gap(struct inverse *s)
{
    s->discarded = (struct trial){NAN, NAN};
    s->patience = MOST_STEPS;
    s->span = s->depth > 0 ? fabs(s->right[s->depth - 1].f - s->left.f) : 0;
    if (isnan(s->span))
        s->patience = EDGE_PATIENCE;
}

/* Chandrupatla's step: inverse quadratic interpolation where the three trials allow it, else
 * bisection. The first step is the secant's. */
static double toward_root(const struct inverse *s, struct trial lo, struct trial hi)
{
    struct trial c = s->discarded, a = c.x < lo.x ? lo : hi, b = c.x < lo.x ? hi : lo;
    double t = a.f / (a.f - b.f);
    if (!isnan(c.x)) {
        double xi = (a.x - b.x) / (c.x - b.x), phi = (a.f - b.f) / (c.f - b.f);
        t = 0.5;
        if (phi * phi < xi && (1 - phi) * (1 - phi) < 1 - xi)
            t = a.f / (b.f - a.f) * c.f / (b.f - c.f) +
                (c.x - a.x) / (b.x - a.x) * a.f / (c.f - a.f) * b.f / (c.f - b.f);
    }

    double least = DBL_EPSILON * (fabs(lo.x) + fabs(hi.x)) / (hi.x - lo.x);
    t = t > least ? t : least;
    t = t < 1 - least ? t : 1 - least;
    return a.x + t * (b.x - a.x);
}

static void close_sign_change(struct inverse *s, struct trial lo, struct trial hi)
{
    struct trial better = fabs(lo.f) <= fabs(hi.f) ? lo : hi;
    if (fabs(hi.f - lo.f) <= CONTINUOUS * s->span) {
        add_solution(s, better.x, better.x);
    } else if (s->solutions == NO_SOLUTION) {
        s->solutions = ONLY_A_JUMP;
        s->jump = hi.x;
    }
}

/* Whether the gap between left and the nearest trial needs one more, which is then s->x. */
static bool needs_trial(struct inverse *s)
{
    struct trial lo = s->left, hi = s->right[s->depth - 1];
    enum sign a = sign_of(s, lo.f), b = sign_of(s, hi.f);
    if (a == b)
        return false;

    bool changes_sign = a != ZERO && b != ZERO && a != MISSING && b != MISSING;
    if (s->patience-- <= 0 || are_neighbours(s, lo.x, hi.x) || s->depth == INVERSE_DEPTH) {
        if (changes_sign)
            close_sign_change(s, lo, hi);
        return false;
    }

    s->x = changes_sign ? toward_root(s, lo, hi) : lo.x + (hi.x - lo.x) / 2;
    if (a != ZERO && b != ZERO)
        return true;

    /* Beside a zero, one trial shows whether it is a plateau. If so, bisection finds its end. */
    double width = plateau_width(s);
    bool is_plateau =
        sign_of(s, s->discarded.f) == ZERO || (a == ZERO && lo.x > s->run_start) || s->span < 0;
    s->span = is_plateau ? -1 : s->span;
    if (is_plateau) {
        s->patience = s->patience < EDGE_PATIENCE ? EDGE_PATIENCE : s->patience;
        return true;
    }
    s->x = a == ZERO ? lo.x + width : hi.x - width;
    return hi.x - lo.x > 2 * width;
}

/* A trial replaces the end of the gap that has its sign, or else divides the gap. */
static void refine(struct inverse *s, struct trial next)
{
    struct trial *hi = &s->right[s->depth - 1];
    enum sign sign = sign_of(s, next.f);
    if (sign != sign_of(s, s->left.f) && sign != sign_of(s, hi->f)) {
        s->right[s->depth++] = next;
        open_gap(s);
        return;
    }

    bool is_left = sign == sign_of(s, s->left.f), is_edge = isnan(s->left.f + hi->f);
    s->discarded = is_left ? s->left : *hi;
    if (is_edge && EDGE_HOPE * (fabs(s->discarded.f) - fabs(next.f)) > fabs(next.f))
        s->patience = EDGE_PATIENCE;
    *(is_left ? &s->left : hi) = next;
}

/* Whether the middle of three trials of one sign is nearest to zero, and near enough. */
static bool is_hopeful(const struct inverse *s, const struct trial hump[3])
{
    enum sign sign = sign_of(s, hump[1].f);
    double top = fabs(hump[1].f), a = fabs(hump[0].f) - top, b = fabs(hump[2].f) - top;
    return (sign == NEGATIVE || sign == POSITIVE) && sign == sign_of(s, hump[0].f) &&
           sign == sign_of(s, hump[2].f) && a > 0 && b >= 0 && HOPE * (a + b) > top &&
           !are_neighbours(s, hump[0].x, hump[2].x);
}

/* By golden sections, since the top may be a corner. */
static bool climbs(struct inverse *s)
{
    const struct trial *h = s->hump;
    if (!is_hopeful(s, h))
        return false;
    double far = h[2].x - h[1].x > h[1].x - h[0].x ? h[2].x : h[0].x;
    s->x = h[1].x + 0.3819660112501051 * (far - h[1].x);
    s->step = CLIMBING;
    return true;
}

static bool climb(struct inverse *s, struct trial next)
{
    struct trial *h = s->hump;
    bool is_right = next.x > h[1].x;
    if (sign_of(s, next.f) != sign_of(s, h[1].f)) {
        /* The trials to either side have one sign, so nothing that is settled changes. */
        s->left = h[is_right];
        s->right[s->depth++] = h[is_right + 1];
        s->right[s->depth++] = next;
        open_gap(s);
        return false;
    }

    if (fabs(next.f) < fabs(h[1].f)) {
        h[is_right ? 0 : 2] = h[1];
        h[1] = next;
    } else {
        h[is_right ? 2 : 0] = next;
    }
    return climbs(s);
}

static bool take_scanned(struct inverse *s, struct trial next)
{
    if (s->scanned++ == 0) {
        move_to(s, next);
        return false;
    }

    s->hump[0] = s->before;
    s->hump[1] = s->before = s->left;
    s->hump[2] = s->right[s->depth++] = next;
    open_gap(s);
    return climbs(s);
}

static bool proceed(struct inverse *s)
{
    while (s->depth > 0 && !(s->least_only && s->found)) {
        s->step = REFINING;
        if (needs_trial(s))
            return true;
        move_to(s, s->right[--s->depth]);
        open_gap(s);
        if (s->least_only && sign_of(s, s->left.f) == ZERO)
            break;
    }

    bool has_least = s->least_only && (s->found || sign_of(s, s->left.f) == ZERO);
    if (s->scanned == s->scan_count || has_least) {
        move_to(s, (struct trial){INFINITY, NAN});
        return false;
    }
    s->step = SCANNING;
    s->x = scan_point(s, s->scanned);
    return true;
}

void dexpeak_inverse_begin(struct inverse *search)
{
    search->first = search->last = search->jump = NAN;
    search->lowest = INFINITY;
    search->highest = -INFINITY;
    search->left = search->before = (struct trial){NAN, NAN};
    search->x = scan_point(search, 0);
}

bool dexpeak_inverse_step(struct inverse *search, double f)
{
    struct trial next = {search->x, isinf(f) ? NAN : f};
    search->lowest = next.f < search->lowest ? f : search->lowest;
    search->highest = next.f > search->highest ? f : search->highest;

    if (search->step == REFINING)
        refine(search, next);
    else if (search->step == CLIMBING ? climb(search, next) : take_scanned(search, next))
        return true;
    return proceed(search);
}
