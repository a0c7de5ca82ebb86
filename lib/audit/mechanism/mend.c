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
    const struct order *oldest, *target;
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

static expr as_written(struct mender *m, const struct phrase *phrase)
{
    struct text name = {0};
    bool needs_brackets = phrase->kind != REFERENCE && phrase->kind != CALL;
    if (phrase->kind == REFERENCE && !phrase->left)
        dexpeak_text_add(&name, "%s", phrase->variable->name);
    else
        dexpeak_text_add(&name, needs_brackets ? "(%.*s)" : "%.*s",
                         phrase->at.end - phrase->at.start, m->text + phrase->at.start);
    return symbol_named(m, &name);
}

static expr translate(struct mender *m, const struct phrase *phrase, const struct order *order);

/* A name in an earlier statement must still mean the same at the target. */
static expr translate_name(struct mender *m, const struct phrase *name, const struct order *order)
{
    for (const struct order *earlier = order; earlier != m->oldest;) {
        earlier = earlier->previous;
        if (earlier->kind == ASSIGN && earlier->target->variable == name->variable)
            return translate(m, earlier->value, earlier);
    }

    for (const struct order *later = order; later != m->target; later = later->next)
        m->failed |= later->kind == ASSIGN && later->target->variable == name->variable;
    return as_written(m, name);
}

static expr translate(struct mender *m, const struct phrase *phrase, const struct order *order)
{
    struct tree *tree = &m->tree;
    m->failed |= ++m->part_count > MAX_PARTS || phrase->at.file != 0;
    if (m->failed)
        return ZERO;

    if (phrase->kind == LITERAL) {
        fmpq_t value;
        fmpq_init(value);
        m->failed |= !dexpeak_rational_read(value, phrase->text);
        expr number = dexpeak_expr_rational(tree, value);
        fmpq_clear(value);
        return number;
    }

    if (phrase->kind == REFERENCE && !phrase->left)
        return translate_name(m, phrase, order);
    if (phrase->kind == CALL && !phrase->routine && strcmp(phrase->text, "exp") == 0 &&
        phrase->left)
        return EXP(translate(m, phrase->left, order));
    if (phrase->kind == OPERATION && phrase->op <= OP_POW) {
        expr left = translate(m, phrase->left, order);
        expr right = phrase->right ? translate(m, phrase->right, order) : NO_EXPR;
        return BINARY(phrase->op, left, right);
    }

    m->failed |= order != m->target;
    return as_written(m, phrase);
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

static bool try_rewriting(struct text *out, struct mender *m, const struct phrase *phrase)
{
    struct tree *tree = &m->tree;
    dexpeak_tree_init(tree);
    m->name_count = m->part_count = 0;
    m->failed = !audit_spend(&m->in->auditor, 1000);

    expr typed = translate(m, phrase, m->target);
    struct repair done = dexpeak_repair(tree, typed, dexpeak_expr_symbol(tree, "v"));
    m->failed |= !done.used_exprel;
    if (!m->failed)
        print(out, m, dexpeak_tree_map(tree, done.x, respelled, m, false));

    for (int k = 0; k < m->name_count; k++)
        free(m->names[k]);
    dexpeak_tree_clear(tree);
    return !m->failed && !out->failed;
}

static bool is_plain_assignment(const struct order *order)
{
    return order && order->kind == ASSIGN && !order->target->left;
}

/* Whether it is an if without else, such as a clamp against overflow, that is idle at the fault. */
static bool is_idle(const struct mender *m, const struct order *order)
{
    struct auditor *auditor = &m->in->auditor;
    const struct site *sites = ITEMS(struct site, m->in->run->sites);
    if (!m->passes_ifs || !order || order->kind != IF || order->otherwise)
        return false;

    fmpq_t at;
    fmpq_init(at);
    dexpeak_rational_from_double(at, m->at);
    int idle = 0, busy = 0;
    for (size_t k = 0; k < ITEM_COUNT(struct site, m->in->run->sites); k++) {
        struct node choice = auditor->tree->nodes[sites[k].x];
        if (sites[k].order == order && !sites[k].phrase && choice.op == OP_CHOOSE)
            ++*(dexpeak_value_at(auditor, choice.arg[0], at) == 0 ? &idle : &busy);
    }

    fmpq_clear(at);
    return idle > 0 && busy == 0;
}

/* If the statement alone does not show the common factor, those before it are written into it. */
static bool rewrite(struct text *out, struct mender *m, const struct phrase *phrase,
                    const struct order *order, int lookback)
{
    m->oldest = m->target = order;
    while (!try_rewriting(out, m, phrase)) {
        const struct order *earlier = m->oldest->previous;
        if (lookback-- == 0 || !(is_plain_assignment(earlier) || is_idle(m, earlier)))
            return false;
        m->oldest = earlier;
    }
    return true;
}

void dexpeak_mod_add_edit(struct inspector *in, struct edit edit)
{
    bool overlaps = false;
    for (size_t k = 0; k < ITEM_COUNT(struct edit, in->edits); k++) {
        const struct edit *earlier = ITEMS(struct edit, in->edits) + k;
        overlaps |= earlier->start < edit.end && edit.start < earlier->end;
    }

    bool is_added =
        !overlaps && !edit.text.failed && dexpeak_text_append(&in->edits, &edit, sizeof edit);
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

/* Puts the rewriting of a phrase of the source statement in place of another, or of itself. */
static bool replace(struct mender *m, const struct phrase *old, const struct phrase *phrase,
                    const struct order *source, int lookback)
{
    struct text text = {0};
    struct edit edit = {old->at.start, old->at.end, {0}};
    bool done = old->at.file == 0 && rewrite(&text, m, phrase, source, lookback);
    if (done) {
        dexpeak_text_add(&edit.text, phrase == source->value ? "%s" : "(%s)", text.bytes);
        add_use_of_helper(m, edit);
    }

    free(text.bytes);
    return done;
}

/* A rewriting that only holds near the fault is used there, and the statement itself elsewhere. */
static bool add_guard(struct mender *m, const struct order *order, const struct phrase *quotient)
{
    struct text text = {0};
    m->passes_ifs = true;
    bool done = order->at.file == 0 && quotient->kind == OPERATION && quotient->op == OP_DIV &&
                rewrite(&text, m, order->value, order, MAX_LOOKBACK);
    m->passes_ifs = false;

    if (done) {
        struct place below = quotient->right->at;
        struct edit edit = {order->at.start, order->value->at.end, {0}};
        dexpeak_text_add(
            &edit.text, "if (fabs(%.*s) < 1e-6) {\n\t\t%s = %s\n\t} else {\n\t\t%.*s\n\t}",
            below.end - below.start, m->text + below.start, order->target->variable->name,
            text.bytes, edit.end - edit.start, m->text + edit.start);
        add_use_of_helper(m, edit);
    }

    free(text.bytes);
    return done;
}

static bool mend_quotient(struct mender *m, const struct site *site)
{
    const struct order *order = site->order;
    if (!site->phrase || !order)
        return false;
    if (replace(m, site->phrase, site->phrase, order, MAX_LOOKBACK))
        return true;

    /* The factor that cancels may stand outside the quotient. */
    if ((order->kind == ASSIGN || order->kind == DIFFERENTIATE) &&
        replace(m, order->value, order->value, order, MAX_LOOKBACK))
        return true;
    return is_plain_assignment(order) && add_guard(m, order, site->phrase);
}

/* The guard gets the formula that it stands in for, which is then right everywhere. */
static bool copy_formula(struct mender *m, const struct order *guard, const struct order *formula)
{
    return is_plain_assignment(guard) && !guard->next && is_plain_assignment(formula) &&
           guard->target->variable == formula->target->variable &&
           replace(m, guard->value, formula->value, formula, 0);
}

static bool mend_guard(struct mender *m, const struct site *site)
{
    const struct order *choice = site->order;
    if (site->phrase || !choice || choice->kind != IF)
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
    const struct site *sites = ITEMS(struct site, m->in->run->sites);
    size_t count = ITEM_COUNT(struct site, m->in->run->sites);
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

    const struct text *findings = &in->auditor.audit->findings;
    for (size_t k = 0; k < ITEM_COUNT(struct finding, *findings); k++) {
        struct finding *finding = ITEMS(struct finding, *findings) + k;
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
