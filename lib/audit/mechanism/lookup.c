/* What NEURON's lookup does to a tabulated curve: it interpolates between the nodes, holds the end
 * values beyond them, and evaluates the formula nowhere else. */
#include "audit/analysis.h"
#include "audit/mechanism/inspect.h"
#include "expr/constant.h"
#include "rates/factors.h"

enum { CLAMP_STEPS = 150 };

void dexpeak_mod_places(double v[PLACES], const struct inspector *in)
{
    dexpeak_interval range = in->auditor.range;
    v[0] = fmax(range.lo, fmin(RESTING_VOLTAGE, range.hi));
    for (int k = 1; k < PLACES; k++)
        v[k] = range.lo + (range.hi - range.lo) * k / (PLACES - 1);
}

double dexpeak_mod_looked_up(struct run *run, const struct calls *calls, expr x, double v)
{
    struct tree *tree = run->tree;
    expr at = dexpeak_expr_decimal(tree, v);
    expr argument = dexpeak_expr_substitute(tree, calls->argument, &run->symbol, &at, 1);
    expr value = dexpeak_expr_substitute(tree, x, &run->symbol, &argument, 1);
    bool is_inside = BINARY(OP_LESS, argument, calls->from) != ONE &&
                     BINARY(OP_LESS, calls->to, argument) != ONE;
    return is_inside && !NODE(value).varies ? dexpeak_round_constant(tree, value) : NAN;
}

/* False unless the table has fixed ends, and is looked up at a line in the variable. */
static bool find_tabulation(struct tabulation *out, struct auditor *auditor,
                            const struct calls *calls)
{
    struct tree *tree = auditor->tree;
    if (!calls->after || calls->is_conditional || NODE(calls->from).varies ||
        NODE(calls->to).varies)
        return false;

    struct algebra algebra;
    fmpq_t root;
    dexpeak_algebra_init(&algebra, tree);
    fmpq_init(root);
    bool is_line = dexpeak_linear_root(root, &algebra, calls->argument, auditor->symbol);
    fmpq_clear(root);
    dexpeak_algebra_clear(&algebra);

    expr at_0 = dexpeak_expr_substitute(tree, calls->argument, &auditor->symbol, &(expr){ZERO}, 1);
    expr at_1 = dexpeak_expr_substitute(tree, calls->argument, &auditor->symbol, &(expr){ONE}, 1);
    out->shift = dexpeak_round_constant(tree, at_0);
    out->scale = dexpeak_round_constant(tree, SUB(at_1, at_0));
    out->range.lo = dexpeak_round_constant(tree, calls->from);
    out->range.hi = dexpeak_round_constant(tree, calls->to);
    return is_line && isnormal(out->scale) && isfinite(out->shift) && out->steps > 0 &&
           out->range.lo < out->range.hi && isfinite(out->range.hi - out->range.lo);
}

/* The table's ends, as values of the variable. */
static dexpeak_interval covered_by(struct tabulation table)
{
    double a = (table.range.lo - table.shift) / table.scale;
    double b = (table.range.hi - table.shift) / table.scale;
    return (dexpeak_interval){fmin(a, b), fmax(a, b)};
}

static void report_clamp(struct inspector *in, const struct subject *subject,
                         dexpeak_interval covered, dexpeak_finding finding)
{
    struct text message = {0};
    dexpeak_text_add(&message, "the table covers only %s = %.6g..%.6g, so %s stays %.5g",
                     in->auditor.variable, covered.lo, covered.hi, subject->name, finding.found);
    dexpeak_audit_say_place(&message, &in->auditor, finding.v);
    dexpeak_text_add(&message, ", where it should be %.5g", finding.expected);
    dexpeak_audit_add(&in->auditor, subject, finding, &message);
}

/* Samples are enough here, since nothing is claimed beyond the ends. The first is taken at rest,
 * and is shown if it is off; otherwise the worst is. */
static void check_clamp(struct inspector *in, const struct subject *subject,
                        struct tabulation table)
{
    enum { COUNT = CLAMP_STEPS + 2 };
    dexpeak_interval visited = visited_range(&in->auditor);
    if (!(visited.lo < visited.hi))
        return;

    double v[COUNT], free_at[COUNT], held_at[COUNT], exact[COUNT], held[COUNT];
    for (int k = 0; k < COUNT; k++) {
        v[k] = k ? visited.lo + (visited.hi - visited.lo) * (k - 1) / CLAMP_STEPS
                 : fmax(visited.lo, fmin(RESTING_VOLTAGE, visited.hi));
        free_at[k] = table.scale * v[k] + table.shift;
        held_at[k] = fmax(table.range.lo, fmin(free_at[k], table.range.hi));
    }
    dexpeak_sample(exact, &in->auditor, subject->x, free_at, COUNT);
    dexpeak_sample(held, &in->auditor, subject->x, held_at, COUNT);

    double least = INFINITY, most = -INFINITY, largest = 0;
    int worst = 0;
    for (int k = 0; k < COUNT; k++) {
        least = fmin(least, exact[k]);
        most = fmax(most, exact[k]);
        if (fabs(held[k] - exact[k]) > largest) {
            largest = fabs(held[k] - exact[k]);
            worst = k;
        }
    }

    double level = in->auditor.audit->tolerance * fmax(most - least, 1e-9 * fabs(most));
    if (fabs(held[0] - exact[0]) > level)
        worst = 0;
    if (largest > level)
        report_clamp(in, subject, covered_by(table),
                     (dexpeak_finding){.kind = DEXPEAK_CLAMPED_TABLE,
                                       .v = v[worst],
                                       .found = held[worst],
                                       .expected = exact[worst]});
}

static void omit_table(struct inspector *in, const char *name, const char *reason)
{
    char whole[MAX_MOD_NAME + 32];
    snprintf(whole, sizeof whole, "the table of %s", name);
    dexpeak_audit_omit(in->auditor.audit, whole, reason);
}

static void check_tabulated(struct inspector *in, const struct routine *routine,
                            const struct mod_variable *variable, struct tabulation table)
{
    const struct tree *tree = in->auditor.tree;
    for (int cell = variable->cell; cell < variable->cell + cell_count(variable); cell++) {
        char name[MAX_MOD_NAME + 16];
        expr x = in->run->calls[routine->index].after[cell].value;
        dexpeak_mod_cell_name(name, sizeof name, in->run, cell);
        struct subject subject = {name, location_at(in, routine->table->at), x, ROLE_OTHER};
        if (NODE(x).opaque) {
            omit_table(in, name, "it needs more than its argument");
        } else if (NODE(x).varies) {
            dexpeak_audit_table(&in->auditor, &subject, table);
            check_clamp(in, &subject, table);
        }
    }
}

static bool is_only_in_table(const struct run *run, expr node, const struct routine *routine)
{
    const struct site *sites = run->sites.items;
    bool is_found = false;
    for (size_t k = 0; k < run->sites.count; k++) {
        if (sites[k].x == node && sites[k].table != routine)
            return false;
        is_found |= sites[k].x == node;
    }
    return is_found;
}

/* The same formula may be evaluated outside the table too, but not for a variable that it sets. */
static bool is_set_by_table(const struct run *run, const char *name, const struct routine *routine)
{
    const struct mod_variable *variable = dexpeak_mod_variable(run->mechanism, name);
    return variable && run->cells[variable->cell].table == routine;
}

/* The nodes are summed step by step, so one that should meet a 0/0 may miss it by a rounding. The
 * quotient is then mostly rounding too. */
static bool meets_node(struct tabulation table, double v)
{
    double position = (table.scale * v + table.shift - table.range.lo) * table.steps /
                      (table.range.hi - table.range.lo);
    return fabs(position - round(position)) < 1e-9 && position > -0.5 &&
           position < table.steps + 0.5;
}

static void lower_missed_singularities(struct inspector *in, const struct routine *routine,
                                       struct tabulation table)
{
    dexpeak_audit *audit = in->auditor.audit;
    for (size_t k = 0; k < finding_count(audit); k++) {
        struct finding *finding = finding_at(audit, k);
        bool is_missed = finding->shown.kind == DEXPEAK_SINGULARITY &&
                         isfinite(finding->shown.expected) && finding->culprit_count > 0 &&
                         !meets_node(table, finding->shown.v);
        bool is_looked_up = is_set_by_table(in->run, finding->shown.name, routine);
        for (int j = 0; j < finding->culprit_count && is_missed && !is_looked_up; j++)
            is_missed = is_only_in_table(in->run, finding->culprits[j], routine);
        if (is_missed) {
            finding->shown.severity = DEXPEAK_SEVERITY_WARNING;
            dexpeak_audit_amend(
                audit, finding,
                "; no node of the table is there, so it shows only with usetable = 0");
        }
    }
}

static void check_lookup(struct inspector *in, const struct routine *routine)
{
    const struct calls *calls = &in->run->calls[routine->index];
    struct tabulation table = {.steps = routine->table->steps};
    if (!find_tabulation(&table, &in->auditor, calls)) {
        omit_table(in, routine->name,
                   "it is not looked up at a line in the variable, between fixed ends");
        return;
    }

    if (routine->result)
        check_tabulated(in, routine, routine->result, table);
    for (const struct mod_expression *name = routine->table->names; name; name = name->next)
        check_tabulated(in, routine, name->variable, table);
    if (calls->has_other_argument)
        omit_table(in, routine->name, "at all but its last call");
    else
        lower_missed_singularities(in, routine, table);

    char beyond[MAX_MOD_NAME + 128];
    dexpeak_interval covered = covered_by(table), range = in->auditor.range;
    snprintf(beyond, sizeof beyond, "beyond %s = %.6g..%.6g, where NEURON clamps it",
             in->auditor.variable, covered.lo, covered.hi);
    if (covered.lo > range.lo || covered.hi < range.hi)
        omit_table(in, routine->name, beyond);
}

void dexpeak_mod_check_lookups(struct inspector *in)
{
    for (const struct routine *routine = in->model->mechanism->routines; routine;
         routine = routine->next)
        if (routine->table && in->run->calls[routine->index].was_entered)
            check_lookup(in, routine);
}
