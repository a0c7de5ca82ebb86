/* The quantities' names, the parameters' ranges over a box, and every range at one set. */
#include "bounds/quantity.h"

#include "base/error.h"
#include "bounds/search.h"

#include <dexpeak/certify.h>
#include <string.h>

enum { CAPACITANCE, LEAK, NS_MOHM = 1000, WITNESS_BITS = 256 };

dexpeak_column dexpeak_quantity_column(int quantity)
{
    if (is_potential(quantity))
        return dexpeak_columns("psp")[quantity == PSP_PEAK ? 1 : 3];
    if (quantity >= THETA_E)
        return dexpeak_columns("net")[quantity - THETA_E];
    if (quantity > DEXPEAK_BETA && !(OF_MEMBRANE & BIT(quantity)))
        return (dexpeak_column){0};

    const struct parameter *p = &dexpeak_parameters[quantity];
    return (dexpeak_column){p->name, p->unit, p->meaning, DEXPEAK_NUMBERS, NULL};
}

/* Rows that say the same thing twice have to be single values that agree. */
static dexpeak_status check_spare_rows(const dexpeak_ranges *ranges, uint64_t sides,
                                       dexpeak_error *error)
{
    uint64_t given = ranges->given & OF_MEMBRANE;
    if (!(given & ~sides))
        return DEXPEAK_OK;

    double x[DEXPEAK_PARAMETER_COUNT], *columns[DEXPEAK_PARAMETER_COUNT];
    for (dexpeak_parameter p = 0; p < DEXPEAK_PARAMETER_COUNT; p++) {
        x[p] = ranges->row[p].lo;
        columns[p] = &x[p];
        bool is_tied = given & BIT(p) && (p < DEXPEAK_E_LEAK || p > DEXPEAK_E_INH);
        if (is_tied && x[p] != ranges->row[p].hi)
            return FAIL(error, DEXPEAK_INVALID,
                        "%s is a range, but %s follows from the other rows; leave one out",
                        dexpeak_parameter_name(p),
                        dexpeak_parameter_name(__builtin_ctzll(given & ~sides)));
    }
    return dexpeak_membranes_complete(columns, DEXPEAK_PARAMETER_COUNT, given, 1, error);
}

dexpeak_status dexpeak_table_add_membrane(struct table *table, const dexpeak_ranges *ranges,
                                          dexpeak_error *error)
{
    dexpeak_parameter *row = table->membrane;
    for (int k = 0; k < MEMBRANE_SIDES; k++)
        row[k] = DEXPEAK_C_M + k;

    /* tau_m gives c_m if the leak is given, and else the leak. */
    uint64_t given = ranges->given, sides = 0;
    if (given & BIT(DEXPEAK_R_IN) && !(given & BIT(DEXPEAK_G_LEAK)))
        row[LEAK] = DEXPEAK_R_IN;
    int open = given & BIT(row[LEAK]) ? CAPACITANCE : LEAK;
    if (given & BIT(DEXPEAK_TAU_M) && !(given & BIT(row[open])))
        row[open] = DEXPEAK_TAU_M;

    dexpeak_membrane m;
    dexpeak_membrane_default(&m);
    const double defaults[] = {m.c_m, m.g_leak, m.e_leak, m.e_exc, m.e_inh};
    for (int k = 0; k < MEMBRANE_SIDES; k++) {
        table->whole.side[SIDE_COUNT + k] =
            given & BIT(row[k]) ? ranges->row[row[k]] : only(defaults[k]);
        sides |= BIT(row[k]);
    }
    return check_spare_rows(ranges, sides, error);
}

static dexpeak_interval quotient_of(dexpeak_interval a, dexpeak_interval b)
{
    return (dexpeak_interval){over(a.lo, b.hi, DOWN), over(a.hi, b.lo, UP)};
}

/* tau_m = c_m/g_leak, and r_in = 1000/g_leak. */
static void membrane_ranges(struct range *out, const struct box *box, const struct table *table)
{
    const dexpeak_parameter *row = table->membrane;
    for (int k = 0; k < MEMBRANE_SIDES; k++)
        out[row[k]].value = box->side[SIDE_COUNT + k];

    dexpeak_interval *c_m = &out[DEXPEAK_C_M].value, *g_leak = &out[DEXPEAK_G_LEAK].value;
    dexpeak_interval *tau_m = &out[DEXPEAK_TAU_M].value, *r_in = &out[DEXPEAK_R_IN].value;
    if (row[LEAK] == DEXPEAK_TAU_M)
        *g_leak = quotient_of(*c_m, *tau_m);
    if (row[LEAK] == DEXPEAK_R_IN)
        *g_leak = quotient_of(only(NS_MOHM), *r_in);
    else
        *r_in = quotient_of(only(NS_MOHM), *g_leak);

    if (row[CAPACITANCE] == DEXPEAK_TAU_M)
        *c_m = scaled(*tau_m, *g_leak);
    else if (row[LEAK] != DEXPEAK_TAU_M)
        *tau_m = quotient_of(*c_m, *g_leak);
}

static double clamp(double x, dexpeak_interval range)
{
    return fmax(range.lo, fmin(range.hi, x));
}

void dexpeak_parameter_ranges(struct range out[QUANTITY_COUNT], const struct box *box,
                              const struct table *table)
{
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        out[p] = (struct range){.value = p < AGE ? box->side[p] : NO_VALUE};

    /* A quotient that misses its row does so by rounding. 0/0 has no value. */
    for (dexpeak_parameter p = DEXPEAK_P; p <= DEXPEAK_BETA; p++) {
        dexpeak_interval top = box->side[dexpeak_parameters[p].numerator];
        dexpeak_interval bottom = box->side[dexpeak_parameters[p].denominator];
        dexpeak_interval ratio = quotient_of(top, bottom), row = table->row[p];
        out[p].value = (dexpeak_interval){clamp(ratio.lo, row), clamp(ratio.hi, row)};
        out[p].may_miss = top.lo == 0 && bottom.lo == 0 && isinf(row.hi);
    }
    if (table->membrane[CAPACITANCE])
        membrane_ranges(out, box, table);
}

struct box dexpeak_box_at(const struct point *point)
{
    struct box box = {.side = {OPEN_SIDES}};
    const dexpeak_synapse *e = &point->pair.e, *i = &point->pair.i;
    const double x[] = {e->g, e->tau_rise, e->tau_decay, e->delta,
                        i->g, i->tau_rise, i->tau_decay, i->delta};
    for (int p = 0; p < AGE; p++)
        box.side[p] = only(x[p]);
    for (int k = 0; k < MEMBRANE_SIDES; k++)
        box.side[SIDE_COUNT + k] = only(point->membrane[k]);
    return box;
}

void dexpeak_point_values(double values[DEXPEAK_PARAMETER_COUNT], const struct point *point,
                          const struct table *table)
{
    struct box box = dexpeak_box_at(point);
    struct range ranges[QUANTITY_COUNT];
    dexpeak_parameter_ranges(ranges, &box, table);
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++) {
        bool is_there = p < AGE || (table->membrane[CAPACITANCE] && MEMBRANE_PARAMETERS & BIT(p));
        values[p] = is_there && !isnan(point->pair.e.g) ? middle_of(ranges[p].value) : NAN;
    }
}

static struct range found(dexpeak_interval x)
{
    return (struct range){.value = isnan(x.lo) ? NO_VALUE : x, .may_miss = isnan(x.lo)};
}

static bool solve_net(struct range *out, const dexpeak_pair *pair, const struct table *table,
                      bool is_proved)
{
    dexpeak_net net;
    if (dexpeak_net_solve(&net, pair, &table->window, NULL) ||
        dexpeak_is_noise(table, pair, &net, UP) || dexpeak_is_noise(table, pair, &net, DOWN))
        return false;

    dexpeak_certificate x = {.peak = only(net.peak.value),
                             .t_peak = only(net.peak.t),
                             .trough = only(net.trough.value),
                             .t_trough = only(net.trough.t),
                             .t_cross = only(net.t_cross)};
    if (is_proved && dexpeak_certify(&x, pair, &table->window, &net, WITNESS_BITS, NULL))
        return false;

    out[PEAK] = found(x.peak);
    out[T_PEAK] = found(x.t_peak);
    out[TROUGH] = found(x.trough);
    out[T_TROUGH] = found(x.t_trough);
    out[T_CROSS] = found(x.t_cross);
    out[PEAK_KIND] = (struct range){.kinds = 1U << net.peak.kind};
    out[TROUGH_KIND] = (struct range){.kinds = 1U << net.trough.kind};
    return true;
}

static bool solve_potential(struct range *out, const struct point *point, const struct table *table,
                            bool is_proved)
{
    double x[DEXPEAK_PARAMETER_COUNT];
    dexpeak_point_values(x, point, table);
    dexpeak_train train;
    dexpeak_train_from_values(&train, x, DEXPEAK_PARAMETER_COUNT);
    dexpeak_cell cell = {.train = &train,
                         .membrane = {x[DEXPEAK_C_M], x[DEXPEAK_G_LEAK], x[DEXPEAK_E_LEAK],
                                      x[DEXPEAK_E_EXC], x[DEXPEAK_E_INH]}};
    dexpeak_psp psp;
    if (dexpeak_cell_solve(&psp, &cell, &table->window, NULL))
        return false;

    dexpeak_psp_certificate proof = {only(psp.peak), only(psp.t_peak), only(psp.trough),
                                     only(psp.t_trough), DEXPEAK_PROVED};
    if (is_proved && dexpeak_cell_certify(&proof, &cell, &table->window, &psp, 0, NULL))
        return false;

    /* One that is proved too small to count has no time, and is 0. */
    out[PSP_PEAK] = found(isnan(proof.t_peak.lo) ? only(0) : proof.peak);
    out[PSP_TROUGH] = found(isnan(proof.t_trough.lo) ? only(0) : proof.trough);
    return true;
}

bool dexpeak_point_ranges(struct range out[QUANTITY_COUNT], uint64_t wanted,
                          const struct point *point, const struct table *table, struct memo *memo,
                          bool is_proved)
{
    const uint64_t thetas = BIT(THETA_E) | BIT(THETA_I);
    struct box box = dexpeak_box_at(point);
    dexpeak_parameter_ranges(out, &box, table);
    if (wanted & thetas)
        dexpeak_net_ranges(out, wanted & thetas, &box, table, memo);

    bool needs_net = wanted & (BIT(PSP_PEAK) - BIT(T_PEAK));
    return (!needs_net || solve_net(out, &point->pair, table, is_proved)) &&
           (!(wanted & POTENTIALS) || solve_potential(out, point, table, is_proved));
}
