/* Goes through all that a mechanism computes, so that each thing is either checked or named as set
 * aside: its variables, their starting values, the laws of its states, and the code that never ran.
 */
#include "audit/mechanism/inspect.h"

/* Faults are best shown in a steady state, and then in any curve that needs no unknown. */
static int rank_of(const struct tree *tree, const struct mod_curve *curve)
{
    return NODE(curve->x).opaque ? 2 : curve->role != ROLE_STEADY_STATE;
}

static void check_curves(struct inspector *in, const struct mod_curves *curves)
{
    for (int rank = 0; rank < 3; rank++)
        for (size_t k = 0; k < curves->count; k++) {
            const struct mod_curve *curve = curves->items + k;
            struct subject subject = {curve->name, location_at(in, curve->at), curve->x,
                                      curve->role};
            if (rank_of(in->auditor.tree, curve) == rank)
                dexpeak_audit_quantity(&in->auditor, &subject, false);
        }
}

static void check_unless_curve(struct inspector *in, const struct mod_curves *curves,
                               const char *name, struct place at, expr x)
{
    for (size_t k = 0; k < curves->count; k++)
        if (curves->items[k].x == x)
            return;

    struct subject subject = {name, location_at(in, at), x, ROLE_OTHER};
    dexpeak_audit_quantity(&in->auditor, &subject, true);
}

static void check_cell(struct inspector *in, const struct mod_curves *curves, int cell)
{
    const struct run *run = in->run;
    const struct cell *start = &run->initial[cell], *now = &run->cells[cell];
    char name[MAX_MOD_NAME + 16], part[MAX_MOD_NAME + 32];
    dexpeak_mod_cell_name(name, sizeof name, run, cell);

    snprintf(part, sizeof part, "%s(0)", name);
    if (start->by)
        check_unless_curve(in, curves, part, start->by->at, start->value);
    if (!now->by || run->owners[cell]->storage != STATE || run->is_gate[cell])
        return;

    snprintf(part, sizeof part, "%s'", name);
    if (run->slopes[cell] != NO_EXPR)
        check_unless_curve(in, curves, part, now->by->at, run->slopes[cell]);
    check_unless_curve(in, curves, name, now->by->at, now->value);
}

static void check_transitions(struct inspector *in, const struct mod_curves *curves)
{
    for (size_t k = 0; k < in->run->transitions.count; k++) {
        const struct transition *transition = in->run->transitions.items + k;
        char name[64];
        snprintf(name, sizeof name, "the reaction on line %d", transition->statement->at.line);
        for (int side = 0; side < 2; side++)
            check_unless_curve(in, curves, name, transition->statement->at,
                               transition->rates[side]);
    }
}

static void name_unreached(struct inspector *in)
{
    const struct mechanism *mechanism = in->run->mechanism;
    dexpeak_audit *audit = in->auditor.audit;
    for (const struct routine *routine = mechanism->routines; routine; routine = routine->next)
        if (routine->kind >= PROCEDURE && routine->body &&
            !in->run->calls[routine->index].was_entered)
            dexpeak_audit_omit(audit, routine->name, "no step calls it");

    if (in->model->mechanism->has_algebraic_block)
        dexpeak_audit_omit(audit, "the equations of LINEAR and NONLINEAR", "not followed");
    if (mechanism->missing_include)
        dexpeak_audit_omit(audit, mechanism->missing_include, "included, but not found");
}

void dexpeak_mod_check_quantities(struct inspector *in, const struct mod_curves *curves)
{
    check_curves(in, curves);
    for (int cell = 0; cell < in->run->mechanism->cell_count; cell++)
        if (in->run->owners[cell]->storage != LOCAL)
            check_cell(in, curves, cell);
    check_transitions(in, curves);
    name_unreached(in);
}
