/* Rewrites the statements that are 0/0, or that guard one wrongly, with exprel(x) = (e^x - 1)/x.
 *
 * The algebra is done on the names in the statement rather than on their values, so the new text
 * equals the old for every value of the parameters. */
#include "audit/analysis.h"
#include "audit/mechanism/inspect.h"
#include "expr/print.h"
#include "rates/repair.h"

enum { MAX_LOOKBACK = 6, MAX_PARTS = 400, MAX_PRINTED = 200 };

struct mender {
    struct inspector *in;
    const char *text;
    char helper[32]; /* the name of exprel, which the file must not have already */
    double at;       /* where the present fault is */
    bool passes_ifs; /* the rewriting need only hold there */
    int first_edit;  /* an offset; -1 if there is none */

    /* For one rewriting. The statements from oldest up to target may be written into it. */
    struct tree tree;
    const struct mod_statement *oldest, *target;
    char *names[MAX_PARTS];
    int name_count, part_count;
    bool failed;
};

/* Takes over the text. */
static expr symbol_named(struct mender *m, struct text *name)
{
    if (m->name_count == MAX_PARTS || !name->bytes || name->failed) {
        free(name->bytes);
        m->failed = true;
        return ZERO;
    }

    m->names[m->name_count++] = name->bytes;
    return dexpeak_expr_symbol(&m->tree, name->bytes);
}

static expr as_written(struct mender *m, const struct mod_expression *expression)
{
    struct text name = {0};
    bool needs_brackets = expression->kind != REFERENCE && expression->kind != CALL;
    if (expression->kind == REFERENCE && !expression->left)
        dexpeak_text_add(&name, "%s", expression->variable->name);
    else
        dexpeak_text_add(&name, needs_brackets ? "(%.*s)" : "%.*s",
                         expression->at.end - expression->at.start, m->text + expression->at.start);
    return symbol_named(m, &name);
}

static expr translate(struct mender *m, const struct mod_expression *expression,
                      const struct mod_statement *statement);

/* A name in an earlier statement must still mean the same at the target. */
static expr translate_name(struct mender *m, const struct mod_expression *name,
                           const struct mod_statement *statement)
{
    for (const struct mod_statement *earlier = statement; earlier != m->oldest;) {
        earlier = earlier->previous;
        if (earlier->kind == ASSIGN && earlier->target->variable == name->variable)
            return translate(m, earlier->value, earlier);
    }

    for (const struct mod_statement *later = statement; later != m->target; later = later->next)
        m->failed |= later->kind == ASSIGN && later->target->variable == name->variable;
    return as_written(m, name);
}

static expr translate(struct mender *m, const struct mod_expression *expression,
                      const struct mod_statement *statement)
{
    struct tree *tree = &m->tree;
    m->failed |= ++m->part_count > MAX_PARTS || expression->at.file != 0;
    if (m->failed)
        return ZERO;

    if (expression->kind == LITERAL) {
        fmpq_t value;
        fmpq_init(value);
        m->failed |= !dexpeak_rational_read(value, expression->text);
        expr number = dexpeak_expr_rational(tree, value);
        fmpq_clear(value);
        return number;
    }

    if (expression->kind == REFERENCE && !expression->left)
        return translate_name(m, expression, statement);
    if (expression->kind == CALL && !expression->routine && strcmp(expression->text, "exp") == 0 &&
        expression->left)
        return EXP(translate(m, expression->left, statement));
    if (expression->kind == OPERATION && expression->op <= OP_POW) {
        expr left = translate(m, expression->left, statement);
        expr right = expression->right ? translate(m, expression->right, statement) : NO_EXPR;
        return BINARY(expression->op, left, right);
    }

    m->failed |= statement != m->target;
    return as_written(m, expression);
}

static void print(struct text *out, struct mender *m, expr x)
{
    m->failed |= m->tree.nodes[x].size > MAX_PRINTED || m->tree.status;
    if (!m->failed)
        dexpeak_print(&(struct printer){.out = out, .tree = &m->tree, .digits = 17}, x);

    if (out->bytes && strncmp(out->bytes, "-1*", 3) == 0) {
        out->size -= 2;
        memmove(out->bytes + 1, out->bytes + 3, out->size);
    }
}

/* Gives the functions that repair brings in their names in NMODL. */
static expr respelled(struct tree *tree, expr original, expr x, void *context)
{
    (void)original;
    struct mender *m = context;
    if (NODE(x).op != OP_EXPREL && NODE(x).op != OP_ABS)
        return x;

    struct text call = {0};
    dexpeak_text_add(&call, "%s(", NODE(x).op == OP_ABS ? "fabs" : m->helper);
    print(&call, m, NODE(x).arg[0]);
    dexpeak_text_add(&call, ")");
    return symbol_named(m, &call);
}

static bool try_rewriting(struct text *out, struct mender *m,
                          const struct mod_expression *expression)
{
    struct tree *tree = &m->tree;
    dexpeak_tree_init(tree);
    m->name_count = m->part_count = 0;
    m->failed = !audit_spend(&m->in->auditor, 1000);

    expr typed = translate(m, expression, m->target);
    struct repair done = dexpeak_repair(tree, typed, dexpeak_expr_symbol(tree, "v"));
    m->failed |= !done.used_exprel;
    if (!m->failed)
        print(out, m, dexpeak_tree_map(tree, done.x, respelled, m, false));

    for (int k = 0; k < m->name_count; k++)
        free(m->names[k]);
    dexpeak_tree_clear(tree);
    return !m->failed && !out->failed;
}

static bool is_plain_assignment(const struct mod_statement *statement)
{
    return statement && statement->kind == ASSIGN && !statement->target->left;
}

/* Whether it is an if without else, such as a clamp against overflow, that is idle at the fault. */
static bool is_idle(const struct mender *m, const struct mod_statement *statement)
{
    struct auditor *auditor = &m->in->auditor;
    const struct site *sites = m->in->run->sites.items;
    if (!m->passes_ifs || !statement || statement->kind != IF || statement->otherwise)
        return false;

    fmpq_t at;
    fmpq_init(at);
    dexpeak_rational_from_double(at, m->at);
    int idle = 0, busy = 0;
    for (size_t k = 0; k < m->in->run->sites.count; k++) {
        struct node choice = auditor->tree->nodes[sites[k].x];
        if (sites[k].statement == statement && !sites[k].expression && choice.op == OP_CHOOSE)
            ++*(dexpeak_value_at(auditor, choice.arg[0], at) == 0 ? &idle : &busy);
    }

    fmpq_clear(at);
    return idle > 0 && busy == 0;
}

/* If the statement alone does not show the common factor, those before it are written into it. */
static bool rewrite(struct text *out, struct mender *m, const struct mod_expression *expression,
                    const struct mod_statement *statement, int lookback)
{
    m->oldest = m->target = statement;
    while (!try_rewriting(out, m, expression)) {
        const struct mod_statement *earlier = m->oldest->previous;
        if (lookback-- == 0 || !(is_plain_assignment(earlier) || is_idle(m, earlier)))
            return false;
        m->oldest = earlier;
    }
    return true;
}

void dexpeak_mod_add_edit(struct inspector *in, struct edit edit)
{
    bool overlaps = false;
    for (size_t k = 0; k < in->edits.count; k++) {
        const struct edit *earlier = in->edits.items + k;
        overlaps |= earlier->start < edit.end && edit.start < earlier->end;
    }

    bool is_added = !overlaps && !edit.text.failed && ARRAY_PUSH(in->edits, edit);
    in->auditor.audit->lacks_memory |= !overlaps && !is_added;
    if (!is_added)
        free(edit.text.bytes);
}

static void add_use_of_helper(struct mender *m, struct edit edit)
{
    dexpeak_mod_add_edit(m->in, edit);
    if (m->first_edit < 0 || edit.start < m->first_edit)
        m->first_edit = edit.start;
}

/* Puts the rewriting of an expression of the source statement in place of another, or of itself. */
static bool replace(struct mender *m, const struct mod_expression *old,
                    const struct mod_expression *expression, const struct mod_statement *source,
                    int lookback)
{
    struct text text = {0};
    struct edit edit = {old->at.start, old->at.end, {0}};
    bool done = old->at.file == 0 && rewrite(&text, m, expression, source, lookback);
    if (done) {
        dexpeak_text_add(&edit.text, expression == source->value ? "%s" : "(%s)", text.bytes);
        add_use_of_helper(m, edit);
    }

    free(text.bytes);
    return done;
}

/* A rewriting that only holds near the fault is used there, and the statement itself elsewhere. */
static bool add_guard(struct mender *m, const struct mod_statement *statement,
                      const struct mod_expression *quotient)
{
    struct text text = {0};
    m->passes_ifs = true;
    bool done = statement->at.file == 0 && quotient->kind == OPERATION && quotient->op == OP_DIV &&
                rewrite(&text, m, statement->value, statement, MAX_LOOKBACK);
    m->passes_ifs = false;

    if (done) {
        struct place below = quotient->right->at;
        struct edit edit = {statement->at.start, statement->value->at.end, {0}};
        dexpeak_text_add(
            &edit.text, "if (fabs(%.*s) < 1e-6) {\n\t\t%s = %s\n\t} else {\n\t\t%.*s\n\t}",
            below.end - below.start, m->text + below.start, statement->target->variable->name,
            text.bytes, edit.end - edit.start, m->text + edit.start);
        add_use_of_helper(m, edit);
    }

    free(text.bytes);
    return done;
}

static bool mend_quotient(struct mender *m, const struct site *site)
{
    const struct mod_statement *statement = site->statement;
    if (!site->expression || !statement)
        return false;
    if (replace(m, site->expression, site->expression, statement, MAX_LOOKBACK))
        return true;

    /* The factor that cancels may stand outside the quotient. */
    if ((statement->kind == ASSIGN || statement->kind == DIFFERENTIATE) &&
        replace(m, statement->value, statement->value, statement, MAX_LOOKBACK))
        return true;
    return is_plain_assignment(statement) && add_guard(m, statement, site->expression);
}

/* The guard gets the formula that it stands in for, which is then right everywhere. */
static bool copy_formula(struct mender *m, const struct mod_statement *guard,
                         const struct mod_statement *formula)
{
    return is_plain_assignment(guard) && !guard->next && is_plain_assignment(formula) &&
           guard->target->variable == formula->target->variable &&
           replace(m, guard->value, formula->value, formula, 0);
}

static bool mend_guard(struct mender *m, const struct site *site)
{
    const struct mod_statement *choice = site->statement;
    if (site->expression || !choice || choice->kind != IF)
        return false;
    if (!choice->otherwise)
        return copy_formula(m, choice->body, choice->previous);

    bool is_simple = choice->body && !choice->body->next && !choice->otherwise->next;
    return is_simple && (copy_formula(m, choice->body, choice->otherwise) ||
                         copy_formula(m, choice->otherwise, choice->body));
}

/* The same node may have been written in several places, and each was passed at every step. */
static bool mend_node(struct mender *m, expr node, dexpeak_fault kind)
{
    const struct site *sites = m->in->run->sites.items;
    size_t count = m->in->run->sites.count;
    bool is_mended = false;
    for (size_t k = 0; k < count && audit_spend(&m->in->auditor, k % 16 == 0); k++)
        if (sites[k].x == node)
            is_mended |= (kind == DEXPEAK_SINGULARITY ? mend_quotient : mend_guard)(m, &sites[k]);
    return is_mended;
}

/* It goes before the block of the first edit. */
static void add_helper(struct mender *m)
{
    static const char helper[] = "FUNCTION @(x) { : (exp(x) - 1)/x, without 0/0\n"
                                 "\tif (fabs(x) < 1e-4) {\n"
                                 "\t\t@ = 1 + x/2 + x*x/6\n"
                                 "\t} else {\n"
                                 "\t\t@ = (exp(x) - 1)/x\n"
                                 "\t}\n"
                                 "}\n\n";
    struct edit edit = {0};
    for (const struct routine *routine = m->in->model->mechanism->routines; routine;
         routine = routine->next)
        if (routine->at.file == 0 && routine->at.start < m->first_edit)
            edit.start = edit.end = routine->at.start;

    dexpeak_text_fill(&edit.text, helper, m->helper);
    dexpeak_mod_add_edit(m->in, edit);
}

void dexpeak_mod_mend(struct inspector *in)
{
    const struct mechanism *mechanism = in->model->mechanism;
    struct mender m = {in, mechanism->files[0].text, "exprel", .first_edit = -1};
    for (int k = 2;
         dexpeak_mod_routine(mechanism, m.helper) || dexpeak_mod_variable(mechanism, m.helper); k++)
        snprintf(m.helper, sizeof m.helper, "exprel%d", k);

    for (size_t k = 0; k < finding_count(in->auditor.audit); k++) {
        struct finding *finding = finding_at(in->auditor.audit, k);
        if (finding->shown.kind > DEXPEAK_WRONG_LIMIT)
            continue;

        m.at = finding->shown.v;
        finding->is_left = finding->culprit_count == 0;
        for (int j = 0; j < finding->culprit_count; j++)
            finding->is_left |= !mend_node(&m, finding->culprits[j], finding->shown.kind);
    }

    if (m.first_edit >= 0)
        add_helper(&m);
}
