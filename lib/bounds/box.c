/* Boxes under the ratio rows and the delay law: narrowing one, cutting one, and finding a feasible
 * set in one. */
#include "bounds/box.h"

dexpeak_interval dexpeak_partner(const struct table *table, dexpeak_parameter ratio,
                                 dexpeak_parameter part, dexpeak_interval other, int way)
{
    dexpeak_interval r = table->row[ratio];
    if (isinf(r.hi))
        return r;

    /* numerator = ratio * denominator */
    if (dexpeak_parameters[ratio].numerator == part)
        return (dexpeak_interval){times(r.lo, other.lo, -way), times(r.hi, other.hi, way)};

    /* denominator = numerator/ratio. A numerator of 0 meets a ratio of 0 with any denominator. */
    return (dexpeak_interval){other.lo == 0 ? 0 : over(other.lo, r.hi, -way),
                              r.lo == 0 ? INFINITY : over(other.hi, r.lo, way)};
}

/* Rows that agree only to within rounding keep their nearest ends. */
static bool narrow(dexpeak_interval *side, dexpeak_interval allowed)
{
    dexpeak_interval both = meet(*side, allowed);
    *side = is_empty(both) ? (dexpeak_interval){both.hi, both.lo} : both;
    return both.lo <= both.hi * (1 + ROW_SLACK);
}

static bool contract_ratio(struct box *box, const struct table *table, dexpeak_parameter ratio)
{
    dexpeak_parameter top = dexpeak_parameters[ratio].numerator;
    dexpeak_parameter bottom = dexpeak_parameters[ratio].denominator;
    return narrow(&box->side[top], dexpeak_partner(table, ratio, top, box->side[bottom], UP)) &&
           narrow(&box->side[bottom], dexpeak_partner(table, ratio, bottom, box->side[top], UP));
}

static bool contract_lag(struct box *box)
{
    dexpeak_interval *e = &box->side[DEXPEAK_DELTA_E], *i = &box->side[DEXPEAK_DELTA_I];
    dexpeak_interval *lag = &box->side[LAG];
    return restrict_to(lag, difference_of(*i, *e)) && restrict_to(i, sum_of(*e, *lag)) &&
           restrict_to(e, difference_of(*i, *lag));
}

bool dexpeak_box_contract_conductances(struct box *box, const struct table *table)
{
    if (!box->is_relative)
        return contract_ratio(box, table, DEXPEAK_P);

    /* g_i = P g_e lies in the table's range for g_i. */
    dexpeak_interval *ratio = &box->side[DEXPEAK_G_I], *size = &box->side[SIZE];
    dexpeak_interval g_i = table->whole.side[DEXPEAK_G_I];
    return narrow(ratio,
                  (dexpeak_interval){over(g_i.lo, size->hi, DOWN), over(g_i.hi, size->lo, UP)}) &&
           narrow(size,
                  (dexpeak_interval){over(g_i.lo, ratio->hi, DOWN), over(g_i.hi, ratio->lo, UP)});
}

static bool contract_law(struct box *box, const struct table *table)
{
    dexpeak_interval *g_e = &box->side[box->is_relative ? SIZE : DEXPEAK_G_E];
    dexpeak_interval *onset = &box->side[DEXPEAK_DELTA_I];
    if (!restrict_to(g_e, dexpeak_law_conductance(&table->law, *onset)))
        return false;
    if (!dexpeak_box_contract_conductances(box, table))
        return false;
    return restrict_to(onset, dexpeak_law_onset(&table->law, *g_e));
}

/* The ratios chain tau_ed, tau_er, tau_ir and tau_id, so one pass each way is complete. */
bool dexpeak_box_contract(struct box *box, const struct table *table)
{
    static const dexpeak_parameter chain[] = {DEXPEAK_RHO_E, DEXPEAK_BETA, DEXPEAK_RHO_I,
                                              DEXPEAK_BETA, DEXPEAK_RHO_E};
    for (size_t k = 0; k < sizeof chain / sizeof *chain; k++)
        if (!contract_ratio(box, table, chain[k]))
            return false;

    if (table->law.applies)
        return contract_lag(box) && contract_law(box, table) && contract_lag(box);
    return contract_lag(box) &&
           (!box->is_relative || dexpeak_box_contract_conductances(box, table));
}

void dexpeak_table_init(struct table *table, const dexpeak_ranges *ranges)
{
    for (dexpeak_parameter p = 0; p < DEXPEAK_T; p++)
        if (!dexpeak_ranges_get(&table->row[p], ranges, p))
            table->row[p] =
                (dexpeak_interval){0, dexpeak_group_of(p) == UNCONSTRAINED ? 0 : INFINITY};

    if (!dexpeak_ranges_get(&table->window, ranges, DEXPEAK_T))
        table->window = (dexpeak_interval){-INFINITY, INFINITY};

    struct law *law = &table->law;
    law->applies = dexpeak_ranges_get(&law->least, ranges, DEXPEAK_DELTA_MIN) &&
                   dexpeak_ranges_get(&law->m, ranges, DEXPEAK_DELAY_M) &&
                   dexpeak_ranges_get(&law->k, ranges, DEXPEAK_DELAY_K);
    if (law->applies)
        table->row[DEXPEAK_DELTA_I] = (dexpeak_interval){-INFINITY, INFINITY};

    table->whole = (struct box){.side = {OPEN_SIDES}, .place = ANY_PLACE, .bound = INFINITY};
    for (dexpeak_parameter p = 0; p < PAIR_PARAMETERS; p++)
        table->whole.side[p] = table->row[p];
    contract_ratio(&table->whole, table, DEXPEAK_P);
    dexpeak_box_contract(&table->whole, table);
}

/* With g_e = 1, the side g_i stands for P, and i.lo/e.hi <= P <= i.hi/e.lo. */
void dexpeak_box_make_relative(struct box *box, const struct table *table)
{
    dexpeak_interval e = box->side[DEXPEAK_G_E], i = box->side[DEXPEAK_G_I];
    dexpeak_interval ratio = {over(i.lo, e.hi, DOWN), i.hi == 0 ? 0 : over(i.hi, e.lo, UP)};
    ratio = meet(ratio, table->row[DEXPEAK_P]);

    /* Rows that agree only to within rounding keep their nearest ends. */
    box->side[DEXPEAK_G_I] = is_empty(ratio) ? (dexpeak_interval){ratio.hi, ratio.lo} : ratio;
    box->side[DEXPEAK_G_E] = only(1);
    box->side[SIZE] = e;
    box->is_relative = true;
}

double dexpeak_box_breadth(const struct box *box, const struct table *table, int side)
{
    dexpeak_interval r = box->side[side], whole = table->whole.side[side];
    if (!is_logarithmic(side))
        return (r.hi - r.lo) / (whole.hi - whole.lo);
    return r.lo > 0 || side >= AGE ? 1 - r.lo / r.hi
                                   : fmin(1, r.hi / (side == DEXPEAK_G_I ? 1 : whole.hi));
}

/* Where to cut a side that has no upper end. */
static double step_outward(const struct box *box, int side)
{
    if (box->side[side].lo > 0)
        return 3 * box->side[side].lo;
    return is_age(side) ? fmax(box->side[DEXPEAK_TAU_ED].hi, box->side[DEXPEAK_TAU_ER].hi) : 1;
}

double dexpeak_box_middle(const struct box *box, int side)
{
    dexpeak_interval r = box->side[side];
    double middle = r.lo / 2 + r.hi / 2;
    if (isinf(r.hi))
        middle = step_outward(box, side);
    else if (side == LAG && r.lo < 0 && r.hi > 0)
        middle = 0;
    else if (r.lo > 0 && r.hi > 4 * r.lo && is_logarithmic(side))
        middle = sqrt(r.lo) * sqrt(r.hi);

    return r.lo < middle && middle < r.hi && r.hi - r.lo > 1e-13 * fabs(middle) ? middle : NAN;
}

static double clamp(double x, dexpeak_interval range)
{
    return fmax(range.lo, fmin(range.hi, x));
}

/* The nearest value that the ratio allows, rounded inward, and above all within its own row. */
static void follow(double *x, const struct table *table, dexpeak_parameter ratio,
                   dexpeak_parameter part, dexpeak_parameter known)
{
    x[part] = clamp(clamp(x[part], dexpeak_partner(table, ratio, part, only(x[known]), DOWN)),
                    table->row[part]);
}

bool dexpeak_obeys_ratios(const dexpeak_pair *set, const struct table *table, double slack)
{
    const double x[] = {set->e.g, set->e.tau_rise, set->e.tau_decay, set->e.delta,
                        set->i.g, set->i.tau_rise, set->i.tau_decay};
    bool obeys = true;
    for (dexpeak_parameter p = DEXPEAK_P; p <= DEXPEAK_BETA; p++) {
        dexpeak_interval r = table->row[p];
        double top = x[dexpeak_parameters[p].numerator];
        double bottom = x[dexpeak_parameters[p].denominator];

        /* r.lo bottom <= top <= r.hi bottom, with each product rounded against the set. */
        obeys &= isinf(r.hi) || (times(r.lo, bottom, UP) * (1 - slack) <= top &&
                                 top <= times(r.hi, bottom, DOWN) * (1 + slack));
    }
    return obeys;
}

static double point_of(const struct box *box, int side, int choice)
{
    double middle = choice == 0 || isinf(box->side[side].hi) ? dexpeak_box_middle(box, side) : NAN;
    if (!isnan(middle) && choice >= 0)
        return middle;
    return choice > 0 ? box->side[side].hi : box->side[side].lo;
}

bool dexpeak_box_point(dexpeak_pair *out, const struct box *box, const struct table *table,
                       const int choice[PAIR_PARAMETERS], bool relative)
{
    double x[PAIR_PARAMETERS];
    for (int p = 0; p < (int)PAIR_PARAMETERS; p++)
        x[p] = point_of(box, p, choice[p]);

    /* Take the largest conductances that have this ratio, unless the delay depends on them. */
    if (relative) {
        double ratio = x[DEXPEAK_G_I];
        double size = table->law.applies ? point_of(box, SIZE, choice[DEXPEAK_G_E])
                                         : table->whole.side[DEXPEAK_G_I].hi / ratio;
        x[DEXPEAK_G_E] = clamp(size, table->whole.side[DEXPEAK_G_E]);
        x[DEXPEAK_G_I] = ratio * x[DEXPEAK_G_E];
    }

    /* A contracted side is rounded outward, so its very end may leave the partner no room. */
    for (int attempt = 0; attempt < 2; attempt++) {
        follow(x, table, DEXPEAK_P, DEXPEAK_G_I, DEXPEAK_G_E);
        follow(x, table, DEXPEAK_P, DEXPEAK_G_E, DEXPEAK_G_I);
        follow(x, table, DEXPEAK_BETA, DEXPEAK_TAU_IR, DEXPEAK_TAU_ER);
        follow(x, table, DEXPEAK_RHO_I, DEXPEAK_TAU_ID, DEXPEAK_TAU_IR);
        follow(x, table, DEXPEAK_RHO_I, DEXPEAK_TAU_IR, DEXPEAK_TAU_ID);
        follow(x, table, DEXPEAK_BETA, DEXPEAK_TAU_ER, DEXPEAK_TAU_IR);
        follow(x, table, DEXPEAK_RHO_E, DEXPEAK_TAU_ED, DEXPEAK_TAU_ER);
        follow(x, table, DEXPEAK_RHO_E, DEXPEAK_TAU_ER, DEXPEAK_TAU_ED);
    }

    /* The onsets move as far as it takes to bring their difference into the box. */
    double lag = clamp(x[DEXPEAK_DELTA_I] - x[DEXPEAK_DELTA_E], box->side[LAG]);
    if (lag != x[DEXPEAK_DELTA_I] - x[DEXPEAK_DELTA_E]) {
        x[DEXPEAK_DELTA_I] = clamp(x[DEXPEAK_DELTA_E] + lag, box->side[DEXPEAK_DELTA_I]);
        x[DEXPEAK_DELTA_E] = clamp(x[DEXPEAK_DELTA_I] - lag, box->side[DEXPEAK_DELTA_E]);
    }
    if (table->law.applies)
        x[DEXPEAK_DELTA_I] = dexpeak_law_nearest(&table->law, x[DEXPEAK_G_E], x[DEXPEAK_DELTA_I]);

    *out = (dexpeak_pair){{x[0], x[1], x[2], x[3]}, {x[4], x[5], x[6], x[7]}};
    return dexpeak_obeys_ratios(out, table, ROW_SLACK) &&
           dexpeak_net_check(out, NULL, NULL) == DEXPEAK_OK;
}
