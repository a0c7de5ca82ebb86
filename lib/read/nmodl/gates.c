/* Tells which curves are steady states, time constants and rates, from how states change.
 *
 * A gate m follows m' = opening - speed m, however that is written; an update through dt changes it
 * by such an amount. Curves are matched to these by their values at a few points. A match only says
 * which checks apply, and never changes a value. */
#include "expr/print.h"
#include "expr/series.h"
#include "rates/factors.h"
#include "read/nmodl/model.h"

enum { PROBES = 5 };

struct profile {
    double at[PROBES];
};

static struct profile profile_of(struct run *run, expr x)
{
    static const long voltages[PROBES] = {-1013, -767, -541, -213, 179};
    static const long others[PROBES] = {1, 7, 130, 1700, 13000};
    bool is_voltage = run->settings.variable == run->mechanism->voltage;
    struct profile profile = {{NAN, NAN, NAN, NAN, NAN}};
    if (run->tree->nodes[x].opaque)
        return profile;

    struct series s;
    fmpq_t point;
    fmpq_init(point);
    bool ready = dexpeak_series_init(&s, run->tree, &x, 1, 1) &&
                 dexpeak_tree_spend(run->tree, 30L * s.all.count + run->tree->count / 64);
    for (int k = 0; k < PROBES && ready; k++) {
        fmpq_set_si(point, is_voltage ? voltages[k] : others[k], is_voltage ? 10 : 10000);
        profile.at[k] = dexpeak_series_value(&s, x, point);
    }

    fmpq_clear(point);
    dexpeak_series_clear(&s);
    return profile;
}

static bool is_multiple(struct profile a, struct profile b, double factor)
{
    bool matches = factor > 0;
    for (int k = 0; k < PROBES; k++)
        matches &= fabs(a.at[k] - factor * b.at[k]) <= 1e-9 * fabs(a.at[k]);
    return matches;
}

static double ratio(struct profile a, struct profile b)
{
    int k = 0;
    while (k < PROBES - 1 && b.at[k] == 0)
        k++;
    return a.at[k] / b.at[k];
}

/* Other states follow the same law: a filtered voltage, say. */
static bool is_like_a_fraction(struct profile profile)
{
    int count = 0;
    for (int k = 0; k < PROBES; k++)
        count += profile.at[k] >= -0.5 && profile.at[k] <= 1.5;
    return count > PROBES / 2;
}

struct matcher {
    struct run *run;
    struct mod_curves *curves;
    struct profile *profiles;
    size_t count; /* of the curves that have names in the file */
};

/* Gives the role to each curve that equals x. A time constant or a rate may also be a positive
 * multiple of it, since a factor for temperature is often applied later. */
static bool match(const struct matcher *m, expr x, enum role role)
{
    static const char *const units[] = {[ROLE_RATE] = "/ms", [ROLE_TIME_CONSTANT] = "ms"};
    struct profile wanted = profile_of(m->run, x);
    bool found = false;
    for (size_t k = 0; k < m->count; k++) {
        struct mod_curve *curve = m->curves->items + k;
        bool is_equal = is_multiple(m->profiles[k], wanted, 1);
        bool may_scale = role != ROLE_STEADY_STATE && m->run->tree->nodes[curve->x].varies &&
                         (role == ROLE_TIME_CONSTANT || curve->role == ROLE_OTHER);
        if (!is_equal &&
            !(may_scale && is_multiple(m->profiles[k], wanted, ratio(m->profiles[k], wanted))))
            continue;

        found = true;
        if (curve->role != ROLE_OTHER && role != ROLE_STEADY_STATE)
            continue;
        curve->role = role;
        if (units[role] && !*curve->unit && (is_equal || role == ROLE_TIME_CONSTANT))
            curve->unit = units[role];
    }
    return found;
}

static void add_unnamed(const struct matcher *m, int cell, expr x, enum role role)
{
    char state[MAX_MOD_NAME + 16];
    bool is_steady = role == ROLE_STEADY_STATE;
    struct mod_curve curve = {
        .x = x, .unit = is_steady ? "" : "ms", .role = role, .at = m->run->cells[cell].by->at};
    dexpeak_mod_cell_name(state, sizeof state, m->run, cell);
    snprintf(curve.name, sizeof curve.name, is_steady ? "%s_inf" : "tau_%s", state);
    dexpeak_mod_add_curve(m->curves, m->run, curve);
}

static bool match_rates(const struct matcher *m, expr steady, expr speed)
{
    struct tree *tree = m->run->tree;
    bool has_opening = match(m, MUL(steady, speed), ROLE_RATE);
    return match(m, MUL(SUB(ONE, steady), speed), ROLE_RATE) && has_opening;
}

/* Whether anything but its own law depends on a state. */
static bool is_used(struct run *run, int state)
{
    struct tree *tree = run->tree;
    expr unknown = dexpeak_run_unknown(run, state);
    for (int cell = 0; cell < run->mechanism->cell_count; cell++) {
        expr uses[] = {run->cells[cell].value, run->slopes[cell]};
        for (int k = 0; k < 2 && cell != state; k++)
            if (uses[k] != NO_EXPR && NODE(uses[k]).opaque &&
                dexpeak_tree_spend(tree, tree->count / 64 + 1) &&
                dexpeak_expr_uses(tree, uses[k], OP_COUNT, unknown))
                return true;
    }
    return false;
}

static void match_gate(const struct matcher *m, int cell)
{
    struct run *run = m->run;
    struct tree *tree = run->tree;
    bool has_slope = run->slopes[cell] != NO_EXPR;
    expr state = dexpeak_run_unknown(run, cell);
    expr change = has_slope ? run->slopes[cell] : SUB(run->cells[cell].value, state);

    expr values[] = {ZERO, ONE, dexpeak_expr_integer(tree, 2)}, changes[3];
    for (int k = 0; k < 3; k++)
        changes[k] = dexpeak_expr_substitute(tree, change, &state, &values[k], 1);

    expr speed = SUB(changes[0], changes[1]), steady = DIV(changes[0], speed);
    if (run->settings.is_wary)
        steady = dexpeak_root_of_line(tree, change, state);
    if (!is_multiple(profile_of(run, speed), profile_of(run, SUB(changes[1], changes[2])), 1) ||
        !is_like_a_fraction(profile_of(run, steady)))
        return;

    /* Without a current the state need not be a fraction, but it must still decay. */
    bool has_tau = match(m, DIV(ONE, speed), ROLE_TIME_CONSTANT);
    run->is_gate[cell] = has_tau && is_multiple(profile_of(run, steady), (struct profile){0}, 1);
    if (!run->mechanism->has_current)
        return;

    bool has_steady = match(m, steady, ROLE_STEADY_STATE);
    bool has_rates = match_rates(m, steady, speed);
    if (!has_slope) {
        /* The exact update has speed = 1 - exp(-dt/tau), and Euler's dt/tau. */
        expr exponent = NEG(APPLY(OP_LOG, SUB(ONE, speed)));
        has_tau |= match(m, DIV(ONE, exponent), ROLE_TIME_CONSTANT);
        has_rates |= match_rates(m, steady, exponent);
    }

    /* The law of a placeholder, such as m' = m, is not to be held to that of a gate. */
    run->is_gate[cell] |= has_rates || (has_tau && has_steady);
    if (run->settings.is_wary && !is_used(run, cell))
        return;

    run->is_gate[cell] = has_slope || has_tau || has_rates;
    if (!has_steady && !has_rates)
        add_unnamed(m, cell, steady, ROLE_STEADY_STATE);
    if (!has_tau && !has_rates && has_slope)
        add_unnamed(m, cell, DIV(ONE, speed), ROLE_TIME_CONSTANT);
}

/* A rate that the file does not name is called FROM_to_TO. */
static void match_transition(const struct matcher *m, const struct transition *transition,
                             bool is_backward)
{
    const struct mod_statement *statement = transition->statement;
    const struct mod_expression *from = is_backward ? statement->third : statement->target;
    const struct mod_expression *to = is_backward ? statement->target : statement->third;
    struct mod_curve curve = {
        .x = transition->rates[is_backward], .unit = "/ms", .role = ROLE_RATE, .at = statement->at};

    bool is_named = false;
    for (size_t k = 0; k < m->count; k++) {
        struct mod_curve *named = m->curves->items + k;
        if (named->x == curve.x && m->run->tree->nodes[curve.x].varies)
            named->role = ROLE_RATE;
        is_named |= named->x == curve.x;
    }

    if (is_named || !from || !to || from->left || to->left)
        return;
    snprintf(curve.name, sizeof curve.name, "%s_to_%s", from->variable->name, to->variable->name);
    dexpeak_mod_add_curve(m->curves, m->run, curve);
}

static void match_all(const struct matcher *m)
{
    struct run *run = m->run;
    for (int cell = 0; cell < run->mechanism->cell_count && dexpeak_run_is_sound(run); cell++) {
        const struct mod_variable *v = run->owners[cell];
        if (v->storage == STATE && !v->ion && run->cells[cell].by &&
            (!*v->unit || strcmp(v->unit, "1") == 0))
            match_gate(m, cell);
    }
    if (!run->mechanism->has_current)
        return;

    for (size_t k = 0; k < 2 * run->transitions.count; k++)
        if (dexpeak_tree_spend(run->tree, (long)m->count))
            match_transition(m, run->transitions.items + k / 2, k % 2 == 1);

    /* A gate that is taken to be at its steady state has no law to go by. */
    for (size_t k = 0; k < m->count; k++) {
        struct mod_curve *curve = m->curves->items + k;
        enum role role = dexpeak_role_by_name(curve->name);
        if (curve->role == ROLE_OTHER && role == ROLE_STEADY_STATE && !*curve->unit &&
            is_like_a_fraction(m->profiles[k]))
            curve->role = role;
        if (curve->role == ROLE_OTHER && role == ROLE_TIME_CONSTANT)
            curve->role = role;
    }
}

void dexpeak_mod_find_gates(struct mod_curves *curves, struct run *run)
{
    struct matcher m = {run, curves, NULL, curves->count};
    if (!run->mechanism->has_current && !run->settings.is_wary)
        return;

    m.profiles = calloc(m.count + 1, sizeof *m.profiles);
    if (!m.profiles) {
        run->tree->status = DEXPEAK_NO_MEMORY;
        return;
    }

    for (size_t k = 0; k < m.count; k++)
        m.profiles[k] = profile_of(run, curves->items[k].x);
    match_all(&m);
    free(m.profiles);
}
