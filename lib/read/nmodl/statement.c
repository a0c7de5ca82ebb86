/* Parses the statements of NMODL's blocks. */
#include "read/nmodl/parser.h"

static void parse_locals(struct parser *p)
{
    do {
        struct mod_variable *local = dexpeak_mod_local(p);
        if (local)
            local->length = dexpeak_mod_length(p);
    } while (dexpeak_mod_accept(p, ","));
}

static struct phrase *parse_references(struct parser *p)
{
    struct phrase *first = NULL, **last = &first;
    do {
        *last = dexpeak_mod_reference(p);
        if (!*last)
            return NULL;
        last = &(*last)->next;
    } while (dexpeak_mod_accept(p, ","));
    return first;
}

/* Wherever it stands, a table is of its whole routine. */
static void parse_table(struct parser *p, struct place at)
{
    struct mod_table *table = dexpeak_mod_allocate(p, sizeof *table);
    if (!table)
        return;

    table->at = at;
    if (!is_word(p, "DEPEND") && !is_word(p, "FROM"))
        table->names = parse_references(p);
    if (dexpeak_mod_accept(p, "DEPEND"))
        table->depend = parse_references(p);
    table->depend_end = p->last_end;

    dexpeak_mod_expect(p, "FROM");
    table->from = dexpeak_mod_expression(p);
    dexpeak_mod_expect(p, "TO");
    table->to = dexpeak_mod_expression(p);
    dexpeak_mod_expect(p, "WITH");
    table->steps = dexpeak_mod_count(p);
    p->routine->table = table;
}

static struct phrase *parse_bracketed(struct parser *p)
{
    dexpeak_mod_expect(p, "(");
    struct phrase *inner = dexpeak_mod_expression(p);
    dexpeak_mod_expect(p, ")");
    return inner;
}

static struct order *parse_order(struct parser *p);

static void parse_if(struct parser *p, struct order *order)
{
    order->kind = IF;
    order->value = parse_bracketed(p);
    order->body = dexpeak_mod_block(p);
    if (!dexpeak_mod_accept(p, "else") && !dexpeak_mod_accept(p, "ELSE"))
        return;

    if (dexpeak_mod_descend(p))
        order->otherwise =
            is_word(p, "if") || is_word(p, "IF") ? parse_order(p) : dexpeak_mod_block(p);
    p->depth--;
}

static void parse_from(struct parser *p, struct order *order)
{
    int outer_count = p->scope_count;
    order->kind = FROM;
    order->target = dexpeak_mod_allocate(p, sizeof *order->target);
    if (!order->target)
        return;

    *order->target = (struct phrase){.kind = REFERENCE, .at = p->word.at};
    order->target->variable = dexpeak_mod_local(p);
    dexpeak_mod_expect(p, "=");
    order->value = dexpeak_mod_integer_expression(p);
    dexpeak_mod_expect(p, "TO");
    order->second = dexpeak_mod_integer_expression(p);
    if (dexpeak_mod_accept(p, "BY"))
        order->third = dexpeak_mod_integer_expression(p);

    order->body = dexpeak_mod_block(p);
    p->scope_count = outer_count;
}

static void parse_solve(struct parser *p, struct order *order)
{
    order->kind = SOLVE;
    order->value = dexpeak_mod_allocate(p, sizeof *order->value);
    if (p->word.kind != WORD_NAME)
        dexpeak_mod_unexpected(p, "the name of a block");
    if (p->failed || !order->value)
        return;

    *order->value = (struct phrase){.kind = CALL, .at = p->word.at, .next_call = p->calls};
    order->value->text = dexpeak_mod_copy(p, p->word.text, strlen(p->word.text));
    p->calls = order->value;
    dexpeak_mod_advance(p);

    if (dexpeak_mod_accept(p, "METHOD") || dexpeak_mod_accept(p, "STEADYSTATE"))
        dexpeak_mod_advance(p);
    if (dexpeak_mod_accept(p, "IFERROR"))
        dexpeak_mod_block(p);
}

/* One side of a reaction. Returns its state, if that stands alone. */
static struct phrase *parse_reactants(struct parser *p)
{
    struct phrase *state = NULL;
    int count = 0;
    do {
        if (p->word.kind == WORD_NUMBER)
            count += dexpeak_mod_count(p) != 1;
        state = dexpeak_mod_reference(p);
        count++;
    } while (dexpeak_mod_accept(p, "+"));
    return count == 1 ? state : NULL;
}

static void parse_reaction(struct parser *p, struct order *order)
{
    order->kind = REACTION;
    order->target = parse_reactants(p);
    if (dexpeak_mod_accept(p, "<<") || dexpeak_mod_accept(p, "->")) {
        if (!is_word(p, "("))
            parse_reactants(p);
        order->kind = EVALUATE;
        order->value = parse_bracketed(p);
        return;
    }

    dexpeak_mod_expect(p, "<->");
    order->third = parse_reactants(p);
    dexpeak_mod_expect(p, "(");
    order->value = dexpeak_mod_expression(p);
    dexpeak_mod_expect(p, ",");
    order->second = dexpeak_mod_expression(p);
    dexpeak_mod_expect(p, ")");
}

static void parse_named(struct parser *p, struct order *order)
{
    struct phrase *first = dexpeak_mod_expression(p);
    if (first && first->kind == CALL) {
        order->kind = EVALUATE;
        order->value = first;
        return;
    }
    if (!first || (first->kind != REFERENCE && !first->primes)) {
        dexpeak_mod_fail(p, order->at, DEXPEAK_INVALID,
                         "found an expression, where an assignment or a call was expected");
        return;
    }

    /* A second derivative is not its state's slope. */
    order->kind = first->primes == 0 ? ASSIGN : first->primes == 1 ? DIFFERENTIATE : EVALUATE;
    first->kind = REFERENCE;
    dexpeak_mod_expect(p, "=");
    order->target = first;
    order->value = dexpeak_mod_expression(p);
    first->variable->is_assigned = true;
}

/* Passes a statement that assigns no variable. False if the present one is not such. */
static bool pass_inert(struct parser *p)
{
    struct place at = p->word.at;
    bool is_kinetic = p->routine->is_kinetic;
    if (dexpeak_mod_accept(p, "LOCAL")) {
        parse_locals(p);
    } else if (dexpeak_mod_accept(p, "TABLE")) {
        parse_table(p, at);
    } else if (dexpeak_mod_accept(p, "CONSERVE") || (!is_kinetic && dexpeak_mod_accept(p, "~"))) {
        while (p->word.kind != WORD_END && !is_word(p, "=") && !is_word(p, "}"))
            dexpeak_mod_advance(p);
        dexpeak_mod_expect(p, "=");
        dexpeak_mod_expression(p);
    } else if (dexpeak_mod_accept(p, "CONDUCTANCE")) {
        dexpeak_mod_reference(p);
        if (dexpeak_mod_accept(p, "USEION"))
            dexpeak_mod_advance(p);
    } else if (dexpeak_mod_accept(p, "SENS")) {
        parse_references(p);
    } else if (is_word(p, "COMPARTMENT") || is_word(p, "LONGITUDINAL_DIFFUSION")) {
        while (has_more(p))
            dexpeak_mod_advance(p);
    } else {
        return dexpeak_mod_accept(p, "PROTECT") || dexpeak_mod_accept(p, "MUTEXLOCK") ||
               dexpeak_mod_accept(p, "MUTEXUNLOCK");
    }
    return true;
}

static struct order *parse_order(struct parser *p)
{
    static const char blocks[] = " PROCEDURE FUNCTION BREAKPOINT INITIAL DERIVATIVE KINETIC ";
    struct order *order = dexpeak_mod_allocate(p, sizeof *order);
    if (!order)
        return NULL;

    order->at = p->word.at;
    if (p->word.kind == WORD_VERBATIM) {
        order->kind = VERBATIM;
        dexpeak_mod_advance(p);
    } else if (dexpeak_mod_accept(p, "if") || dexpeak_mod_accept(p, "IF")) {
        parse_if(p, order);
    } else if (dexpeak_mod_accept(p, "while") || dexpeak_mod_accept(p, "WHILE")) {
        order->kind = WHILE;
        order->value = parse_bracketed(p);
        order->body = dexpeak_mod_block(p);
    } else if (dexpeak_mod_accept(p, "FROM")) {
        parse_from(p, order);
    } else if (dexpeak_mod_accept(p, "SOLVE")) {
        parse_solve(p, order);
    } else if (dexpeak_mod_accept(p, "~")) {
        parse_reaction(p, order);
    } else if (is_word(p, "{")) {
        order->kind = BLOCK;
        order->body = dexpeak_mod_block(p);
    } else if (p->word.kind == WORD_NAME && !dexpeak_mod_is_among(p->word.text, blocks)) {
        parse_named(p, order);
    } else {
        dexpeak_mod_unexpected(p, "a statement or '}'");
    }
    return p->failed ? NULL : order;
}

struct order *dexpeak_mod_block(struct parser *p)
{
    struct order *first = NULL, *last = NULL;
    int outer_count = p->scope_count;
    dexpeak_mod_expect(p, "{");
    dexpeak_mod_descend(p);

    while (has_more(p)) {
        struct order *order = pass_inert(p) ? NULL : parse_order(p);
        if (!order)
            continue;
        order->previous = last;
        *(last ? &last->next : &first) = order;
        last = order;
    }

    p->depth--;
    p->scope_count = outer_count;
    return first;
}
