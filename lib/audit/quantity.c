/* Checks one thing that a model computes in whichever way fits it, or else sets it aside by name.
 */
#include "audit/analysis.h"
#include "audit/polynomial.h"
#include "expr/constant.h"
#include "expr/doubles.h"

enum need { NEEDS_NOTHING, NEEDS_VALUES, NEEDS_CODE };

/* Adds the names of the unknowns under some roots. */
static enum need list_unknowns(struct text *out, struct auditor *auditor, const expr *roots,
                               size_t count)
{
    struct listing all;
    enum need need = NEEDS_NOTHING;
    auditor->audit->lacks_memory |= !dexpeak_listing_init(&all, auditor->tree, roots, count, false);
    audit_spend(auditor, all.count);
    for (int place = 0; place < all.count; place++) {
        if (!is_unknown(auditor, all.nodes[place]))
            continue;
        dexpeak_text_add(out, "%s", need ? ", " : "");
        bool is_value = auditor->name_unknown(out, all.nodes[place], auditor->context);
        need = is_value && need != NEEDS_CODE ? NEEDS_VALUES : NEEDS_CODE;
    }
    dexpeak_listing_clear(&all);
    return need;
}

static void omit(struct auditor *auditor, const char *part, const char *name, const char *opening,
                 const expr *roots, size_t count)
{
    struct text whole_name = {0}, reason = {0};
    dexpeak_text_add(&whole_name, "%s%s", part, name);
    dexpeak_text_add(&reason, "%s", opening);
    list_unknowns(&reason, auditor, roots, count);
    dexpeak_audit_omit(auditor->audit, whole_name.bytes, reason.bytes);
    free(whole_name.bytes);
    free(reason.bytes);
}

static double applied_in_doubles(const struct tree *tree, expr x, const double a[MAX_ARGUMENTS])
{
    return dexpeak_is_arithmetic(NODE(x).op) ? dexpeak_arithmetic_in_doubles(NODE(x).op, a)
                                             : dexpeak_round_constant(tree, x);
}

/* What a simulator makes of a constant: it may pass through infinity, as in exp(-1/0). */
static double in_doubles(struct auditor *auditor, expr x)
{
    const struct tree *tree = auditor->tree;
    struct listing all;
    double *values = dexpeak_listing_init(&all, tree, &x, 1, false)
                         ? calloc((size_t)all.count, sizeof *values)
                         : NULL;
    auditor->audit->lacks_memory |= !values;

    double value = NAN;
    for (int place = 0; values && place < all.count && audit_spend(auditor, 30); place++) {
        expr node = all.nodes[place];
        double a[MAX_ARGUMENTS] = {0};
        for (int k = 0; k < MAX_ARGUMENTS && NODE(node).arg[k] != NO_EXPR; k++)
            a[k] = values[dexpeak_listing_place(&all, NODE(node).arg[k])];
        value = values[place] = applied_in_doubles(tree, node, a);
    }

    free(values);
    dexpeak_listing_clear(&all);
    return value;
}

static void report_constant(struct auditor *auditor, const struct subject *subject, double found)
{
    struct finding blamed = {0};
    struct subject placed = *subject;
    fmpq_t anywhere;
    fmpq_init(anywhere);
    dexpeak_blame_undefined(&blamed, auditor, subject->x, anywhere);
    fmpq_clear(anywhere);
    if (blamed.culprit_count > 0)
        auditor->locate(&placed.location, blamed.culprits[0], auditor->context);

    struct text message = {0};
    dexpeak_finding finding = {.kind = DEXPEAK_SINGULARITY,
                               .v = NAN,
                               .found = isnan(found) ? NAN : found,
                               .expected = NAN};
    dexpeak_text_add(&message, "%s has no value with these parameters: it comes out as %g",
                     subject->name, finding.found);
    dexpeak_audit_add(auditor, &placed, finding, &message);
}

static bool has_value(struct auditor *auditor, const struct subject *constant)
{
    if (!isnan(dexpeak_round_constant(auditor->tree, constant->x)))
        return true;

    double found = in_doubles(auditor, constant->x);
    if (isfinite(found))
        dexpeak_audit_omit(auditor->audit, constant->name, "it has a value only in doubles");
    else
        report_constant(auditor, constant, found);
    return false;
}

static bool strays_where_visited(struct auditor *auditor, const struct subject *subject,
                                 const dexpeak_finding *finding)
{
    enum { STEPS = 300 };
    double v[STEPS + 1], y[STEPS + 1];
    dexpeak_interval visited = visited_range(auditor);
    for (int k = 0; k <= STEPS; k++)
        v[k] = visited.lo + (visited.hi - visited.lo) * k / STEPS;
    dexpeak_sample(y, auditor, subject->x, v, STEPS + 1);

    /* A fitted steady state often passes its bound by a little, and no harm comes of it. */
    double slack = subject->role == ROLE_STEADY_STATE ? auditor->audit->tolerance : 0;
    double outwards = finding->expected > 0 ? 1 : -1;
    bool strays = finding->v >= visited.lo && finding->v <= visited.hi &&
                  outwards * (finding->found - finding->expected) > slack;
    for (int k = 0; k <= STEPS && visited.lo < visited.hi; k++)
        strays |= outwards * (y[k] - finding->expected) > slack;
    return strays;
}

static void check_curve(struct auditor *auditor, const struct subject *subject)
{
    size_t first = finding_count(auditor->audit);
    dexpeak_audit_curve(auditor, subject);
    for (size_t k = first; k < finding_count(auditor->audit); k++) {
        dexpeak_finding *finding = &finding_at(auditor->audit, k)->shown;
        if (finding->kind == DEXPEAK_OUT_OF_RANGE &&
            strays_where_visited(auditor, subject, finding))
            finding->severity = DEXPEAK_SEVERITY_ERROR;
    }
}

static void check_known(struct auditor *auditor, const struct subject *subject)
{
    const struct tree *tree = auditor->tree;
    if (!NODE(subject->x).varies && !has_value(auditor, subject))
        return;

    if (NODE(subject->x).varies || subject->role != ROLE_OTHER)
        check_curve(auditor, subject);
    else
        auditor->audit->constant_count += !IS_NUMBER(subject->x);
}

static expr as_written(const struct stand_in_nodes *stand_ins, expr x)
{
    const struct stand_in_node *pairs = stand_ins->items;
    for (size_t k = 0; k < stand_ins->count; k++)
        if (pairs[k].made == x)
            return pairs[k].written;
    return x;
}

/* Puts the blame on the nodes that the model wrote, and moves the finding to their line. */
static void trace_back(struct auditor *auditor, struct finding *finding,
                       const struct stand_in_nodes *stand_ins)
{
    struct location location = {finding->shown.file, (int)finding->shown.line};
    for (int k = 0; k < finding->culprit_count; k++)
        finding->culprits[k] = as_written(stand_ins, finding->culprits[k]);
    if (finding->culprit_count > 0)
        auditor->locate(&location, finding->culprits[0], auditor->context);

    char *file = strdup(location.file);
    auditor->audit->lacks_memory |= !file;
    if (file) {
        free((char *)finding->shown.file);
        finding->shown.file = file;
        finding->shown.line = (size_t)location.line;
    }
}

/* Checks a curve that stands in for the subject, without counting it as one of the model's. */
static void check_stand_in(struct auditor *auditor, struct subject subject, expr x,
                           const struct stand_in_nodes *stand_ins, const struct text *remark)
{
    dexpeak_audit *audit = auditor->audit;
    size_t first = finding_count(audit), curves = audit->curve_count;
    size_t constants = audit->constant_count;
    subject.x = x;
    subject.role = ROLE_OTHER;
    check_known(auditor, &subject);
    audit->curve_count = curves;
    audit->constant_count = constants;

    for (size_t k = first; k < finding_count(audit); k++) {
        trace_back(auditor, finding_at(audit, k), stand_ins);
        if (remark->bytes)
            dexpeak_audit_amend(audit, finding_at(audit, k), remark->bytes);
    }
}

/* Returns whether its coefficient is a function of the variable. */
static bool check_term(struct auditor *auditor, const struct subject *subject,
                       const struct term *term, const struct stand_in_nodes *stand_ins)
{
    const struct tree *tree = auditor->tree;
    struct text remark = {0};
    if (term->degree > 0) {
        dexpeak_text_add(&remark, ", as the factor of its term in ");
        list_unknowns(&remark, auditor, term->atoms, (size_t)term->degree);
    }
    check_stand_in(auditor, *subject, term->coefficient, stand_ins, &remark);
    free(remark.bytes);
    return NODE(term->coefficient).varies;
}

static void check_terms(struct auditor *auditor, const struct subject *subject,
                        const struct expanded *expansion)
{
    bool varies = false;
    for (size_t k = 0; k < expansion->terms.count; k++)
        varies |= check_term(auditor, subject, expansion->terms.items + k, &expansion->stand_ins);
    auditor->audit->current_count += varies;

    if (expansion->functions.count > 0)
        omit(auditor, "", subject->name, "as a function of ", expansion->functions.items,
             expansion->functions.count);
    else if (subject->role != ROLE_OTHER)
        omit(auditor, "the range of ", subject->name, "it needs ", &subject->x, 1);
}

struct instance {
    const struct auditor *auditor;
    struct stand_in_nodes stand_ins;
    int count;
};

/* Each unknown gets a fraction of its own, so that none cancels another by chance. */
static expr instantiated(struct tree *tree, expr original, expr x, void *context)
{
    struct instance *instance = context;
    if (is_unknown(instance->auditor, original))
        return DIV(dexpeak_expr_integer(tree, 37 + instance->count++),
                   dexpeak_expr_integer(tree, 101));
    if (x != original)
        ARRAY_PUSH(instance->stand_ins, (struct stand_in_node){x, original});
    return x;
}

/* Whether it is a 0/0 whose place does not depend on the values that were made up. */
static bool is_general(struct auditor *auditor, const struct finding *finding)
{
    const struct tree *tree = auditor->tree;
    if (finding->shown.kind != DEXPEAK_SINGULARITY || !isfinite(finding->shown.expected) ||
        finding->culprit_count == 0 || NODE(finding->culprits[0]).op != OP_DIV)
        return false;

    struct text names = {0};
    expr below = NODE(finding->culprits[0]).arg[1];
    enum need need = list_unknowns(&names, auditor, &below, 1);
    free(names.bytes);
    return need == NEEDS_NOTHING;
}

/* One set of values proves nothing, but it may show a fault that all of them have. */
static void search_instance(struct auditor *auditor, const struct subject *subject)
{
    dexpeak_audit *audit = auditor->audit;
    struct instance instance = {.auditor = auditor};
    expr x = dexpeak_tree_map(auditor->tree, subject->x, instantiated, &instance, false);

    size_t first = finding_count(audit);
    struct text undecided = audit->undecided, remark = {0};
    audit->undecided = (struct text){0};
    dexpeak_text_add(&remark, " at trial values of ");
    list_unknowns(&remark, auditor, &subject->x, 1);
    if (auditor->tree->nodes[x].varies)
        check_stand_in(auditor, *subject, x, &instance.stand_ins, &remark);
    free(audit->undecided.bytes);
    audit->undecided = undecided;

    for (size_t k = finding_count(audit); k-- > first;)
        if (!is_general(auditor, finding_at(audit, k)))
            dexpeak_audit_drop(audit, k);
    free(instance.stand_ins.items);
    free(remark.bytes);
}

static bool check_open(struct auditor *auditor, const struct subject *subject, enum need need)
{
    struct expanded expansion = {0};
    bool is_expanded =
        need == NEEDS_VALUES && dexpeak_expand_terms(&expansion, auditor, subject->x);
    if (is_expanded) {
        check_terms(auditor, subject, &expansion);
    } else {
        omit(auditor, "", subject->name, "for want of ", &subject->x, 1);
        if (need == NEEDS_VALUES)
            search_instance(auditor, subject);
    }

    dexpeak_expanded_clear(&expansion);
    return is_expanded;
}

/* A law has a pole wherever its time constant changes sign, which is reported as such. */
static bool is_shown_before(const dexpeak_audit *audit, size_t index, bool is_law)
{
    const dexpeak_finding *a = &finding_at(audit, index)->shown;
    for (size_t k = 0; k < index; k++) {
        const dexpeak_finding *b = &finding_at(audit, k)->shown;
        if (a->kind == DEXPEAK_POLE && b->kind == DEXPEAK_OUT_OF_RANGE && b->expected == 0 &&
            is_law)
            return true;
        if (a->kind == b->kind && a->line == b->line && strcmp(a->file, b->file) == 0 &&
            (a->v == b->v || (isnan(a->v) && isnan(b->v))))
            return true;
    }
    return false;
}

bool dexpeak_audit_quantity(struct auditor *auditor, const struct subject *subject, bool is_derived)
{
    dexpeak_audit *audit = auditor->audit;
    size_t first = finding_count(audit);
    struct text names = {0};
    enum need need = list_unknowns(&names, auditor, &subject->x, 1);
    free(names.bytes);

    bool is_checked = need == NEEDS_NOTHING;
    if (is_checked)
        check_known(auditor, subject);
    else
        is_checked = check_open(auditor, subject, need);

    for (size_t k = finding_count(audit); (is_derived || need) && k-- > first;)
        if (is_shown_before(audit, k, is_derived && need))
            dexpeak_audit_drop(audit, k);
    if (!audit_spend(auditor, 0))
        dexpeak_audit_undecided(auditor, subject);
    return is_checked;
}
