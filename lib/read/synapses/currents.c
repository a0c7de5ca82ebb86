/* Multiplies a current out as far as its driving forces, into terms g block(v) (e_rev - v). */
#include "read/synapses/currents.h"

#include "base/spelling.h"
#include "expr/print.h"
#include "waveform/expand.h"

/* The search goes over the current as it is written out, so that has a limit. */
enum { MAX_CURRENT_SIZE = 3000, MAX_TERMS = 16, ID_SIZE = 2 * MAX_TOKEN };

#define HELD_POTENTIAL (-65)

static const struct dimension siemens = {.power = {[VOLTAGE] = -1, [CURRENT] = 1}};
static const struct dimension farad = {.power = {[VOLTAGE] = -1, [CURRENT] = 1, [TIME] = 1}};

struct term {
    expr g, block, e_rev;        /* e_rev is NO_EXPR without a driving force */
    const struct entry *carrier; /* the outermost factor that responds and has a name */
    bool is_divided, is_in_nS;
};

struct splitter {
    struct synaptic_model *model;
    const struct synaptic_current *current;
    expr v;
    bool is_moved[MAX_DRAFT_STATES];
    int count, steps;
    struct term terms[MAX_TERMS];
};

bool dexpeak_responds_to_event(const struct synaptic_model *model, expr x)
{
    bool drives[MAX_DRAFT_STATES] = {0};
    dexpeak_mark_drivers(drives, model, x);
    for (int k = 0; k < model->draft.state_count; k++)
        for (int n = 0; n < model->code->count && drives[k]; n++)
            if (strcmp(model->code->statements[n].target, model->entries[k]->statement->name) == 0)
                return true;
    return false;
}

enum { HAS_V = 1, HAS_STATE = 2, RESPONDS = 4 };

static int contents(const struct splitter *s, expr x)
{
    const struct tree *tree = &s->model->tree;
    int found = x == s->v ? HAS_V : 0;
    for (int k = 0; NODE(x).op == OP_SYMBOL && k < s->model->draft.state_count; k++)
        if (x == s->model->draft.states[k])
            found |= s->is_moved[k] ? HAS_STATE | RESPONDS : HAS_STATE;
    for (int k = 0; k < MAX_ARGUMENTS && NODE(x).arg[k] != NO_EXPR; k++)
        found |= contents(s, NODE(x).arg[k]);
    return found;
}

static const struct entry *entry_with(const struct splitter *s, expr x)
{
    const struct compiler *c = &s->model->compiler;
    for (const struct entry *entry = c->entries; entry < c->entries + c->equations->count; entry++)
        if (entry->value.x == x && s->model->tree.nodes[x].varies)
            return entry;
    return NULL;
}

static bool has_unit(const struct entry *entry, struct dimension dimension)
{
    return entry && !entry->value.dimension.any &&
           dexpeak_dimension_fits(entry->value.dimension, dimension);
}

static struct term with_factor(const struct splitter *s, struct term term, expr x, enum op op)
{
    struct tree *tree = &s->model->tree;
    const struct node node = NODE(x);
    const struct entry *entry = entry_with(s, x);
    int found = contents(s, x);
    if (found & RESPONDS && !term.carrier)
        term.carrier = entry;

    if (s->current->is_slope && op == OP_DIV && !term.is_divided && has_unit(entry, farad)) {
        term.is_divided = term.is_in_nS = true;
    } else if (node.op == OP_MUL || node.op == OP_DIV) {
        enum op second = (node.op == OP_DIV) == (op == OP_DIV) ? OP_MUL : OP_DIV;
        term = with_factor(s, with_factor(s, term, node.arg[0], op), node.arg[1], second);
    } else if (found == HAS_V) {
        term.block = BINARY(op, term.block, x);
    } else {
        term.g = BINARY(op, term.g, x);
    }
    return term;
}

/* Whether x is line[1] - v, or v + line[1]. */
static bool is_driving_force(expr line[2], const struct splitter *s, expr x)
{
    struct tree *tree = &s->model->tree;
    bool is_sum = x == s->v || NODE(x).op == OP_ADD || NODE(x).op == OP_SUB;
    return is_sum && contents(s, x) == HAS_V &&
           dexpeak_expand_in_states(line, tree, x, &s->v, 1) == NO_EXPR &&
           (line[0] == ONE || line[0] == NEG(ONE));
}

/* 2 if a driving force is a factor of x, 1 if it is one of a term of x, and else 0. */
static int drive_in(const struct splitter *s, expr x)
{
    const struct node node = s->model->tree.nodes[x];
    expr line[2];
    if (is_driving_force(line, s, x))
        return 2;
    if (node.op == OP_NEG || node.op == OP_DIV)
        return drive_in(s, node.arg[0]);
    if (node.op != OP_MUL && node.op != OP_ADD && node.op != OP_SUB)
        return 0;

    int a = drive_in(s, node.arg[0]), b = drive_in(s, node.arg[1]);
    return node.op == OP_MUL ? (a > b ? a : b) : a || b;
}

static void add_term(struct splitter *s, struct term term)
{
    struct tree *tree = &s->model->tree;
    bool responds = false;
    for (int k = 0; k < s->model->draft.state_count; k++)
        responds |=
            s->is_moved[k] && dexpeak_expr_uses(tree, term.g, OP_COUNT, s->model->draft.states[k]);
    if (responds && s->count++ < MAX_TERMS)
        s->terms[s->count - 1] = term;
}

static void split(struct splitter *s, expr x, struct term term);

/* A sum of conductances of which only some are blocked is taken apart. */
static void split_product(struct splitter *s, expr driven, expr other, struct term term)
{
    const struct node node = s->model->tree.nodes[other];
    if (node.op == OP_ADD && contents(s, other) == (HAS_V | HAS_STATE | RESPONDS)) {
        split_product(s, driven, node.arg[0], term);
        split_product(s, driven, node.arg[1], term);
    } else {
        split(s, driven, with_factor(s, term, other, OP_MUL));
    }
}

static void split(struct splitter *s, expr x, struct term term)
{
    struct tree *tree = &s->model->tree;
    const struct node node = NODE(x);
    expr a = node.arg[0], b = node.arg[1], line[2];
    struct term negated = term;
    negated.g = NEG(term.g);
    if (++s->steps > MAX_CURRENT_SIZE)
        return;

    if (is_driving_force(line, s, x)) {
        term = line[0] == ONE ? negated : term;
        term.e_rev = line[0] == ONE ? NEG(line[1]) : line[1];
        add_term(s, term);
    } else if (node.op == OP_NEG) {
        split(s, a, negated);
    } else if (node.op == OP_DIV && s->current->is_slope && !term.is_divided && !contents(s, b)) {
        term.is_divided = true;
        term.is_in_nS = has_unit(entry_with(s, b), farad);
        split(s, a, term);
    } else if (node.op == OP_ADD || node.op == OP_SUB) {
        split(s, a, term);
        split(s, b, node.op == OP_SUB ? negated : term);
    } else if (!drive_in(s, x)) {
        add_term(s, with_factor(s, term, x, OP_MUL));
    } else if (node.op == OP_DIV) {
        split(s, a, with_factor(s, term, b, OP_DIV));
    } else if (drive_in(s, b) >= drive_in(s, a)) {
        split_product(s, b, a, term);
    } else {
        split_product(s, a, b, term);
    }
}

/* Terms with no driving force are one current. False if there are conductances too. */
static bool join_currents(struct splitter *s)
{
    struct tree *tree = &s->model->tree;
    struct term sum = {ZERO, ONE, NO_EXPR, s->terms->carrier, false, false};
    int currents = 0;
    for (const struct term *term = s->terms; term < s->terms + s->count; term++) {
        currents += term->e_rev == NO_EXPR;
        sum.g = ADD(sum.g, MUL(term->g, term->block));
    }
    if (currents == s->count) {
        s->terms[0] = sum;
        s->count = 1;
        return true;
    }
    return currents == 0;
}

void dexpeak_harvest_refusal(struct harvest *harvest, const char *id, const struct refusal *why)
{
    if (harvest->left_out.size == 0)
        *harvest->why = *why;
    dexpeak_text_add(&harvest->left_out, "%s", harvest->source->name);
    if (why->error.line)
        dexpeak_text_add(&harvest->left_out, ":%zu", why->error.line);
    dexpeak_text_add(&harvest->left_out, ": %s is left out: %s\n", id, why->error.message);
}

static void note_assumptions(dexpeak_waveform *waveform, const struct compiler *c)
{
    for (int k = 0; k < waveform->parameter_count; k++) {
        const struct entry *entry = dexpeak_entry_named(c, waveform->parameters[k].name);
        if (entry && entry->statement->traits.assumption)
            dexpeak_waveform_add_note(waveform, "%s", entry->statement->traits.assumption);
        if (entry && !entry->is_kept && waveform->parameters[k].value == 1)
            dexpeak_waveform_add_note(
                waveform, "%s has no one value, so it is 1%s%s unless it is given",
                entry->statement->name, *waveform->parameters[k].unit ? " " : "",
                waveform->parameters[k].unit);
    }

    int v = dexpeak_waveform_find(waveform, "v");
    if (v < 0)
        return;
    waveform->parameters[v].value = HELD_POTENTIAL;
    if (waveform->traits[TRAIT_BLOCK] == NO_EXPR)
        dexpeak_waveform_add_note(waveform,
                                  "%s depends on v, which is held, even in a PSP, at %d mV unless "
                                  "it is given",
                                  waveform->id, HELD_POTENTIAL);
    else
        dexpeak_waveform_add_note(waveform,
                                  "%s has a block: its measures are at v, by default %d mV, a PSP "
                                  "follows it, and a net conductance is without it",
                                  waveform->id, HELD_POTENTIAL);
}

/* Returns the waveform, which the list owns, or NULL. */
static dexpeak_waveform *add_waveform(struct harvest *harvest, struct synaptic_model *model,
                                      struct value g, const char *id, int line)
{
    struct statement statement = {.name = id, .at = &(struct token){.line = line}};
    struct entry entry = {.statement = &statement, .value = g};
    dexpeak_waveform *waveform;
    struct refusal why;
    if (dexpeak_waveform_of_entry(&waveform, model, &entry, &why)) {
        note_assumptions(waveform, &model->compiler);
        why.status = dexpeak_waveform_list_add(harvest->list, waveform, &why.error);
        if (!why.status)
            return waveform;
    }
    why.error.line = why.error.line ? why.error.line : (size_t)line;
    dexpeak_harvest_refusal(harvest, id, &why);
    return NULL;
}

void dexpeak_harvest_entry(struct harvest *harvest, struct synaptic_model *model,
                           const struct entry *entry, const char *id)
{
    add_waveform(harvest, model, entry->value, id, entry->statement->at->line);
}

static void harvest_term(struct harvest *harvest, const struct splitter *s, const struct term *term,
                         const char *id)
{
    struct tree *tree = &s->model->tree;
    expr v = dexpeak_expr_symbol(tree, "v"), *traits = s->model->draft.traits;
    expr block = dexpeak_expr_substitute(tree, term->block, &s->v, &v, 1);
    expr g = dexpeak_expr_substitute(tree, term->g, &s->v, &v, 1);
    bool is_factor = block != ONE && !dexpeak_expr_uses(tree, g, OP_COUNT, v);
    bool is_in_nS = term->is_in_nS || s->current->is_in_pA ||
                    (has_unit(term->carrier, siemens) && term->g == term->carrier->value.x);

    struct value value = {.x = MUL(block, g)};
    if (is_in_nS && term->e_rev != NO_EXPR)
        value.dimension = siemens;
    traits[TRAIT_E_REV] = term->e_rev;
    traits[TRAIT_BLOCK] = is_factor ? block : NO_EXPR;
    dexpeak_waveform *waveform = add_waveform(harvest, s->model, value, id, s->current->line);
    traits[TRAIT_E_REV] = traits[TRAIT_BLOCK] = NO_EXPR;

    if (waveform && term->e_rev == NO_EXPR)
        dexpeak_waveform_add_note(waveform,
                                  "%s has no driving force, so its waveform is that of a current, "
                                  "and gives no conductance",
                                  id);
}

static bool find_terms(struct splitter *s, struct refusal *why)
{
    const struct synaptic_current *current = s->current;
    size_t line = (size_t)current->line;
    for (int k = 0; k < s->model->draft.state_count; k++)
        s->is_moved[k] = dexpeak_responds_to_event(s->model, s->model->draft.states[k]);
    bool is_short = s->model->tree.nodes[current->inward].size <= MAX_CURRENT_SIZE;
    if (is_short)
        split(s, current->inward, (struct term){ONE, ONE, NO_EXPR, NULL, false, false});

    if (!is_short || s->steps > MAX_CURRENT_SIZE || s->count > MAX_TERMS)
        return REFUSE_LIMIT(why, line, "its current passes the limit of %d operations or %d terms",
                            MAX_CURRENT_SIZE, MAX_TERMS);
    if (s->count == 0)
        return REFUSE(why, line, "an event changes no state that its current depends on");
    return join_currents(s) ||
           REFUSE(why, line, "its current is not a sum of conductances times driving forces");
}

void dexpeak_harvest_current(struct harvest *harvest, struct synaptic_model *model,
                             const struct synaptic_current *current)
{
    struct splitter s = {model, current,
                         current->voltage ? current->voltage->value.x
                                          : dexpeak_symbol_for(&model->tree, "v"),
                         .count = 0};
    struct refusal why;
    if (!find_terms(&s, &why)) {
        dexpeak_harvest_refusal(harvest, current->id, &why);
        return;
    }

    for (int k = 0; k < s.count; k++) {
        char id[ID_SIZE];
        const struct entry *carrier = s.terms[k].carrier;
        for (int j = 0; j < s.count && carrier; j++)
            carrier = j != k && s.terms[j].carrier == carrier ? NULL : carrier;
        if (s.count == 1)
            snprintf(id, sizeof id, "%.190s", current->id);
        else if (carrier)
            snprintf(id, sizeof id, "%.190s.%.190s", current->id, carrier->statement->name);
        else
            snprintf(id, sizeof id, "%.190s.%d", current->id, k + 1);
        if (!harvest->wanted || strcmp(harvest->wanted, id) == 0)
            harvest_term(harvest, &s, &s.terms[k], id);
    }
}

bool dexpeak_harvest_wants(struct harvest *harvest, const char *wanted, const char *id)
{
    size_t length = strlen(id);
    harvest->wanted = NULL;
    if (!wanted || strcmp(wanted, id) == 0)
        return true;
    if (strncmp(wanted, id, length) == 0 && wanted[length] == '.')
        harvest->wanted = wanted;
    harvest->nearest = dexpeak_nearer_name(wanted, harvest->nearest, id);
    return harvest->wanted != NULL;
}

bool dexpeak_harvest_finish(struct harvest *harvest, const char *known_ids)
{
    const char *wanted = harvest->source->id, *line = harvest->left_out.bytes;
    if (!*harvest->list && !line)
        (void)REFUSE(harvest->why, 0, "this has no synapse%s%.60s that dexpeak reads%s%.300s%s",
                     wanted ? " " : "", wanted ? wanted : "", known_ids ? "; there are " : "",
                     known_ids ? known_ids : "", dexpeak_did_you_mean(harvest->nearest, "").text);

    /* Without a waveform the first is the error. */
    for (bool is_said = !*harvest->list; line && *line; is_said = false) {
        size_t length = strcspn(line, "\n");
        if (!is_said)
            dexpeak_source_note(harvest->source, "%.*s", (int)length, line);
        line += length + (line[length] == '\n');
    }
    free(harvest->left_out.bytes);
    return *harvest->list != NULL;
}
