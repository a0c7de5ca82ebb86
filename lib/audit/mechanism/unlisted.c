/* Finds what a tabulated routine computes for others to use, but its TABLE does not list.
 *
 * NEURON runs the routine only to build the table. Such a variable keeps its value from the last
 * node, and if each instance has its own, it stays 0 in all but the one that built the table. */
#include "audit/mechanism/inspect.h"
#include "expr/constant.h"
#include "expr/print.h"

/* False if the variable is shown to have the same value at every node. */
static bool find_difference(dexpeak_finding *finding, struct inspector *in,
                            const struct calls *calls, expr x)
{
    struct tree *tree = in->run->tree;
    expr last = dexpeak_expr_substitute(tree, x, &in->run->symbol, &calls->to, 1);
    double v[PLACES], kept = NODE(last).varies ? NAN : dexpeak_round_constant(tree, last);
    dexpeak_mod_places(v, in);

    bool is_known = false;
    for (int k = 0; k < PLACES; k++) {
        double right = dexpeak_mod_looked_up(in->run, calls, x, v[k]);
        is_known |= !isnan(kept - right);
        if (fabs(kept - right) > 1e-9 * fabs(right)) {
            finding->v = v[k];
            finding->found = kept;
            finding->expected = right;
            return true;
        }
    }
    return !is_known;
}

static void describe(struct text *message, struct inspector *in, const dexpeak_finding *finding,
                     bool varies)
{
    if (!varies) {
        dexpeak_text_add(
            message, "is set only in the segment that builds the table, and stays 0 in any other");
    } else if (isnan(finding->v)) {
        dexpeak_text_add(message, "keeps its value from the table's last node");
    } else {
        dexpeak_text_add(message, "stays %.6g, from the table's last node,", finding->found);
        dexpeak_audit_say_place(message, &in->auditor, finding->v);
        dexpeak_text_add(message, ", where it should be %.5g", finding->expected);
    }
}

/* Returns whether listing the cell would mend a fault. */
static bool check_cell(struct inspector *in, const struct routine *routine, int cell)
{
    const struct tree *tree = in->run->tree;
    const struct calls *calls = &in->run->calls[routine->index];
    expr x = calls->after[cell].value;
    dexpeak_finding finding = {
        .kind = DEXPEAK_UNTABULATED, .v = NAN, .found = NAN, .expected = NAN};
    bool varies =
        dexpeak_expr_uses(tree, x, OP_SYMBOL, NO_EXPR) && find_difference(&finding, in, calls, x);
    char name[MAX_MOD_NAME + 16];
    dexpeak_mod_cell_name(name, sizeof name, in->run, cell);
    if (!varies && !dexpeak_mod_is_per_instance(in->run->owners[cell])) {
        if (NODE(x).opaque)
            dexpeak_audit_omit(in->auditor.audit, name, "it is set only when a table is built");
        return false;
    }
    if (!NODE(x).varies) {
        finding.found = 0;
        finding.expected = dexpeak_round_constant(tree, x);
        if (finding.expected == 0)
            return false;
    }

    struct text message = {0};
    dexpeak_text_add(&message, "TABLE lacks %s, so it ", name);
    describe(&message, in, &finding, varies);
    struct subject subject = {.name = name, .location = location_at(in, routine->table->at)};
    struct finding *added = dexpeak_audit_add(&in->auditor, &subject, finding, &message);

    bool can_list = routine->table->names && routine->table->at.file == 0 && !NODE(x).opaque;
    if (added) {
        added->is_left = !can_list;
        added->shown.severity = varies ? DEXPEAK_SEVERITY_ERROR : DEXPEAK_SEVERITY_WARNING;
    }
    return can_list;
}

static bool is_first_of_its_cell(const struct unlisted_read *all, size_t index)
{
    for (size_t k = 0; k < index; k++)
        if (all[k].cell == all[index].cell && all[k].table == all[index].table)
            return false;
    return true;
}

static void check_routine(struct inspector *in, const struct routine *routine)
{
    const struct unlisted_read *all = in->run->unlisted_reads.items;
    struct edit edit = {0};
    for (size_t k = 0;
         k < in->run->unlisted_reads.count && audit_spend(&in->auditor, 1 + (long)k / 16); k++) {
        const struct mod_variable *variable = in->run->owners[all[k].cell];
        if (all[k].table != routine || !is_first_of_its_cell(all, k) ||
            !check_cell(in, routine, all[k].cell) || in->is_newly_listed[variable->cell])
            continue;

        in->is_newly_listed[variable->cell] = true;
        edit.start = edit.end = routine->table->names->at.start;
        dexpeak_text_add(&edit.text, "%s, ", variable->name);
    }

    if (edit.text.size > 0)
        dexpeak_mod_add_edit(in, edit);
}

void dexpeak_mod_find_unlisted(struct inspector *in)
{
    for (const struct routine *routine = in->model->mechanism->routines; routine;
         routine = routine->next)
        if (in->run->calls[routine->index].after)
            check_routine(in, routine);
}
