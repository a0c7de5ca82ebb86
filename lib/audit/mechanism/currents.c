/* Finds a current that NEURON counts twice, because a sum and its part are both declared. */
#include "audit/mechanism/inspect.h"
#include "expr/print.h"

static bool is_declared(const struct mod_variable *variable)
{
    return variable->ion_part == ION_CURRENT && variable->is_written;
}

static const struct mod_expression *assigned(const struct run *run, const struct mod_variable *v)
{
    const struct mod_statement *by = run->cells[v->cell].by;
    return by && by->kind == ASSIGN && by->target->variable == v ? by->value : NULL;
}

/* Whether the part is a term of the sum, or of a variable that is one. */
static bool is_term(const struct run *run, const struct mod_expression *sum,
                    const struct mod_variable *part, int *budget)
{
    if (!sum || --*budget < 0)
        return false;
    if (sum->kind == OPERATION && sum->op == OP_ADD)
        return is_term(run, sum->left, part, budget) || is_term(run, sum->right, part, budget);
    if (sum->kind != REFERENCE || sum->left)
        return false;
    return sum->variable == part || (!is_declared(sum->variable) &&
                                     is_term(run, assigned(run, sum->variable), part, budget));
}

/* Whether a further current takes the part off again, as in "offset = -ica". */
static bool is_offset(const struct run *run, const struct mod_variable *part)
{
    for (const struct mod_variable *v = run->mechanism->variables; v; v = v->next) {
        const struct mod_expression *x = is_declared(v) ? assigned(run, v) : NULL;
        if (x && x->kind == OPERATION && (x->op == OP_NEG || x->op == OP_SUB) &&
            dexpeak_expr_uses(run->tree, run->cells[v->cell].value, OP_COUNT,
                              run->cells[part->cell].value))
            return true;
    }
    return false;
}

static void check_sum(struct inspector *in, const struct mod_variable *sum)
{
    const struct run *run = in->run;
    struct text parts = {0};
    int count = 0;
    for (const struct mod_variable *v = run->mechanism->variables; v; v = v->next) {
        expr value = run->cells[v->cell].value;
        int budget = MAX_MOD_NESTING;
        if (v != sum && is_declared(v) && v->is_electrode == sum->is_electrode && value != ZERO &&
            is_term(run, assigned(run, sum), v, &budget) && !is_offset(run, v) &&
            dexpeak_expr_uses(run->tree, run->cells[sum->cell].value, OP_COUNT, value))
            dexpeak_text_add(&parts, "%s%s", count++ ? " and " : "", v->name);
    }

    if (parts.bytes) {
        struct text message = {0};
        dexpeak_text_add(&message,
                         "%s holds %s, and NEURON adds up all that are declared as "
                         "currents, so it injects %s twice",
                         sum->name, parts.bytes, count == 1 ? "that" : "those");
        struct subject subject = {.name = sum->name,
                                  .location = location_at(in, run->cells[sum->cell].by->at)};
        dexpeak_finding finding = {
            .kind = DEXPEAK_DOUBLE_CURRENT, .v = NAN, .found = 2, .expected = 1};
        struct finding *added = dexpeak_audit_add(&in->auditor, &subject, finding, &message);
        if (added)
            added->shown.severity = DEXPEAK_SEVERITY_ERROR;
    }
    free(parts.bytes);
}

void dexpeak_mod_find_double_currents(struct inspector *in)
{
    for (const struct mod_variable *v = in->run->mechanism->variables; v; v = v->next)
        if (is_declared(v) && assigned(in->run, v))
            check_sum(in, v);
}
