/* The range of each result of the net waveform over a whole box, from the prospects at its places.
 */
#include "bounds/quantity.h"

#include <float.h>

enum { DEPTH = 6, MOST_ROUNDS = 6, PIECES = 8, RUNGS = 16, PAST_UNDERFLOW = 2000 };

/* A search for the lower conductance's ages at which a place is possible. */
struct hunt {
    const struct view *view;
    enum place place;
    double floor; /* a peak is at least this */
};

static bool is_open(const struct hunt *h, struct prospect p)
{
    return p.possible && p.highest >= h->floor;
}

/* The first (way = DOWN) or last age that is not ruled out; NaN if all are. */
static double end_of_ages(const struct hunt *h, dexpeak_interval ages, int way, int depth)
{
    if (!is_open(h, dexpeak_prospect_at(h->view, h->place, ages)))
        return NAN;

    /* An endless interval is cut ever further out, and that costs no depth. */
    double decay = fmax(h->view->shapes[UPPER].decay.hi, h->view->shapes[LOWER].decay.hi);
    double middle = isinf(ages.hi) ? fmax(decay, 3 * ages.lo) : middle_of(ages);
    if (depth == 0 || !(ages.lo < middle && middle < ages.hi) || ages.lo > PAST_UNDERFLOW * decay)
        return way == UP ? ages.hi : ages.lo;

    dexpeak_interval halves[2] = {{ages.lo, middle}, {middle, ages.hi}};
    depth -= isfinite(ages.hi);
    double end = end_of_ages(h, halves[way == UP], way, depth);
    return isnan(end) ? end_of_ages(h, halves[way != UP], way, depth) : end;
}

/* Holds all those ages. The finer cuts of a later round may take off more. */
static dexpeak_interval open_ages(const struct hunt *h)
{
    dexpeak_interval ages = {0, INFINITY};
    for (int round = 0; round < MOST_ROUNDS; round++) {
        double before = width_of(ages);
        ages.lo = end_of_ages(h, ages, DOWN, DEPTH);
        ages.hi = isnan(ages.lo) ? NAN : end_of_ages(h, ages, UP, DEPTH);
        if (isnan(ages.hi))
            return NO_VALUE;
        if (!(width_of(ages) < before / 4))
            break;
    }
    return ages;
}

/* The set in the middle of the view, with the upper conductance as its E. It only steers. */
static dexpeak_net solve_middle(dexpeak_pair *set, const struct view *v)
{
    dexpeak_synapse *one[2] = {&set->e, &set->i};
    for (int role = UPPER; role <= LOWER; role++)
        *one[role] = (dexpeak_synapse){middle_of(v->g[role]), middle_of(v->shapes[role].rise),
                                       middle_of(v->shapes[role].decay), middle_of(v->onset[role])};
    dexpeak_net net;
    if (dexpeak_net_solve(&net, set, &v->window, NULL))
        net.peak.t = net.trough.t = NAN;
    return net;
}

static double best_floor(const struct view *v)
{
    dexpeak_pair set;
    double guess = solve_middle(&set, v).peak.t, floor = dexpeak_peak_floor(v, &set, guess, false);
    for (int corner = 0; corner < 4; corner++) {
        guess = dexpeak_corner_peak(&set, v, corner).t;
        floor = fmax(floor, dexpeak_peak_floor(v, &set, guess, false));
    }
    return floor;
}

/* A view's values times this are in nS. */
static dexpeak_interval size_of(const struct view *v)
{
    return v->box->is_relative ? v->box->side[SIZE] : only(1);
}

/* The three ranges are an extremum's time, size and kind. */
static void admit(struct range out[3], const struct hunt *h, enum place place,
                  dexpeak_interval ages)
{
    struct prospect p = dexpeak_prospect_at(h->view, place, ages);
    if (!is_open(h, p))
        return;
    out[0].value = hull_of(out[0].value, p.t);
    out[1].value.hi = fmax(out[1].value.hi, times(size_of(h->view).hi, p.highest, UP));
    out[2].kinds |= p.kinds;
}

static void enclose_peak(struct range out[3], const struct view *v)
{
    /* A peak below DBL_MIN is none. */
    double floor = best_floor(v), least = times(size_of(v).lo, floor, DOWN);
    bool may_miss = least < DBL_MIN;
    out[0] = (struct range){.value = NO_VALUE, .may_miss = may_miss};
    out[1] = (struct range){.value = {may_miss ? 0 : least, 0}};
    out[2] = (struct range){.kinds = may_miss ? 1U << DEXPEAK_NONE : 0};

    struct hunt h = {v, STATIONARY, fmax(floor, over(DBL_MIN, size_of(v).hi, DOWN))};
    for (enum place place = OWN_PEAK; place < STATIONARY; place++)
        admit(out, &h, place, only(0));

    dexpeak_interval ages = open_ages(&h);
    int pieces = isinf(ages.hi) ? 1 : PIECES;
    for (int k = pieces; k > 0 && !is_empty(ages); k--) {
        double to = k == 1 ? ages.hi : fmin(ages.hi, ages.lo + width_of(ages) / k);
        admit(out, &h, STATIONARY, (dexpeak_interval){ages.lo, to});
        ages.lo = to;
    }
}

static bool is_negative_at(const struct view *v, double t)
{
    dexpeak_interval c = net_of(v, dexpeak_shapes_value, difference_of(only(t), v->onset[UPPER]),
                                difference_of(only(t), v->onset[LOWER]));
    return times(size_of(v).lo, -c.hi, DOWN) >= DBL_MIN;
}

/* A time in the window, at or after every peak, at which every C is negative; or inf. */
static double surely_negative(const struct view *v, double last_peak)
{
    double from = fmax(last_peak, v->onset[LOWER].hi), first = INFINITY;
    for (int rung = -1; rung < RUNGS && isfinite(from); rung++) {
        double t = rung < 0 ? solve_middle(&(dexpeak_pair){0}, v).trough.t
                            : from + ldexp(v->shapes[LOWER].decay.hi, rung - RUNGS / 2);
        t = t > v->window.hi ? v->window.hi : t;
        if (t >= last_peak && t < first && is_negative_at(v, t))
            first = t;
    }
    return first;
}

double dexpeak_latest_crossing(const struct view *v)
{
    struct range peak[3];
    enclose_peak(peak, v);
    return is_empty(peak[0].value) ? -INFINITY : surely_negative(v, peak[0].value.hi);
}

/* t_cross is not before the peak, nor after a later time at which C is negative. */
static struct range enclose_crossing(const struct view *v, const struct range *t_peak)
{
    if (is_empty(t_peak->value))
        return *t_peak;

    double latest = surely_negative(v, t_peak->value.hi);
    struct range out = {.value = NO_VALUE, .may_miss = t_peak->may_miss || isinf(latest)};
    struct view between = *v;
    between.window = meet(v->window, (dexpeak_interval){t_peak->value.lo, latest});

    dexpeak_interval ages = open_ages(&(struct hunt){&between, CROSSING, 0});
    for (enum place place = is_empty(ages) ? LOWER_JUMP : CROSSING; place <= LOWER_JUMP; place++) {
        struct prospect p = dexpeak_prospect_at(&between, place, ages);
        if (p.possible)
            out.value = hull_of(out.value, p.t);
    }
    return out;
}

void dexpeak_net_ranges(struct range out[QUANTITY_COUNT], uint64_t wanted, const struct box *box,
                        const struct table *table, struct memo *memo)
{
    /* In terms of g_e and P, the row for P keeps its hold on the two conductances. */
    struct box own = *box;
    if (box->side[DEXPEAK_G_E].lo > 0)
        dexpeak_box_make_relative(&own, table);

    struct view v = dexpeak_view(memo, &own, table, false);
    for (int role = UPPER; role <= LOWER; role++)
        out[THETA_E + role] =
            (struct range){.value = sum_of(v.onset[role], v.shapes[role].peak_time)};

    if (wanted & (BIT(T_PEAK) | BIT(PEAK) | BIT(PEAK_KIND) | BIT(T_CROSS)))
        enclose_peak(out + T_PEAK, &v);
    if (wanted & BIT(T_CROSS))
        out[T_CROSS] = enclose_crossing(&v, &out[T_PEAK]);
    if (wanted & (BIT(T_TROUGH) | BIT(TROUGH) | BIT(TROUGH_KIND))) {
        v = dexpeak_view(memo, &own, table, true);
        enclose_peak(out + T_TROUGH, &v);
        out[TROUGH].value = negative_of(out[TROUGH].value);
        out[TROUGH].value.lo = fmax(out[TROUGH].value.lo, -box->side[DEXPEAK_G_I].hi);
    }
}
