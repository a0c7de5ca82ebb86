/* Each row bounds a quotient: a ratio of two parameters, or a parameter over 1. So the rows are the
 * edges of a graph, and each path bounds the quotient of its ends. The graph has seven nodes, few
 * enough to walk every path, which also tells which rows are behind a bound. */
#include "base/error.h"
#include "sweep/space.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The node for the number 1. */
#define ONE DEXPEAK_T

struct bound {
    long double lo, hi;
    uint64_t lo_rows, hi_rows;
};

int dexpeak_group_of(dexpeak_parameter p)
{
    if (p == DEXPEAK_G_E || p == DEXPEAK_G_I || p == DEXPEAK_P)
        return CONDUCTANCES;
    return p < DEXPEAK_T && p != DEXPEAK_DELTA_E && p != DEXPEAK_DELTA_I ? TIME_CONSTANTS
                                                                         : UNCONSTRAINED;
}

static void ends_of(dexpeak_parameter *top, dexpeak_parameter *bottom, dexpeak_parameter row)
{
    if (!dexpeak_parameter_ratio(top, bottom, row))
        *top = row, *bottom = ONE;
}

/* so_far bounds node/start. 0/0 and 0 inf give NaN, which rightly bounds nothing. */
static void walk(struct bound *best, const dexpeak_ranges *table, dexpeak_parameter node,
                 dexpeak_parameter goal, uint64_t visited, struct bound so_far)
{
    if (node == goal) {
        if (so_far.lo > best->lo)
            best->lo = so_far.lo, best->lo_rows = so_far.lo_rows;
        if (so_far.hi < best->hi)
            best->hi = so_far.hi, best->hi_rows = so_far.hi_rows;
        return;
    }
    for (dexpeak_parameter row = 0; row < DEXPEAK_T; row++) {
        dexpeak_parameter top, bottom;
        ends_of(&top, &bottom, row);
        dexpeak_parameter next = node == bottom ? top : bottom;
        if (!(table->given & BIT(row)) || dexpeak_group_of(row) == UNCONSTRAINED ||
            (node != top && node != bottom) || visited & BIT(next))
            continue;
        dexpeak_interval edge = table->row[row];
        uint64_t rows = so_far.lo_rows | BIT(row);
        walk(best, table, next, goal, visited | BIT(next),
             next == top ? (struct bound){so_far.lo * edge.lo, so_far.hi * edge.hi, rows, rows}
                         : (struct bound){so_far.lo / edge.hi, so_far.hi / edge.lo, rows, rows});
    }
}

static struct bound bound_of(const dexpeak_ranges *table, dexpeak_parameter row)
{
    dexpeak_parameter top, bottom;
    ends_of(&top, &bottom, row);
    struct bound best = {0, INFINITY, 0, 0};
    walk(&best, table, bottom, top, BIT(bottom), (struct bound){1, 1, 0, 0});
    return best;
}

static dexpeak_status conflict(const dexpeak_ranges *table, dexpeak_parameter row, struct bound b,
                               dexpeak_error *error)
{
    char list[384] = "";
    for (uint64_t rest = b.lo_rows | b.hi_rows; rest; rest &= rest - 1) {
        int p = __builtin_ctzll(rest);
        size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s%s = %.6g..%.6g", used ? ", " : "",
                 dexpeak_parameters[p].name, table->row[p].lo, table->row[p].hi);
    }
    return FAIL(error, DEXPEAK_INFEASIBLE,
                "these rows contradict each other: %s; they need %s >= %.9Lg and <= %.9Lg", list,
                dexpeak_parameters[row].name, b.lo, b.hi);
}

dexpeak_status dexpeak_tighten(dexpeak_interval *range, const dexpeak_ranges *table,
                               dexpeak_error *error)
{
    /* Ratios first: a conflict reads best in terms of the ratio that it breaks. */
    for (int row = DEXPEAK_BETA; row >= 0; row--) {
        if (dexpeak_group_of(row) == UNCONSTRAINED)
            continue;
        struct bound b = bound_of(table, row);
        bool given = table->given & BIT(row);
        if (given && b.lo > b.hi * (1 + ROW_SLACK / 4))
            return conflict(table, row, b, error);
        dexpeak_interval r = {(double)b.lo, (double)b.hi};
        /* A range that other rows squeeze to rounding noise is a single value. */
        if (r.hi <= r.lo * (1 + ROW_SLACK / 4))
            r.lo = r.hi = given && r.hi == table->row[row].hi ? r.hi : r.lo;
        range[row] = r;
    }
    return DEXPEAK_OK;
}
