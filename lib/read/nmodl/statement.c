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

static struct mod_expression *parse_references(struct parser *p)
{
    struct mod_expression *first = NULL, **last = &first;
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
    if (!is_token(p, "DEPEND") && !is_token(p, "FROM"))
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

static struct mod_expression *parse_bracketed(struct parser *p)
{
    dexpeak_mod_expect(p, "(");
    struct mod_expression *inner = dexpeak_mod_expression(p);
    dexpeak_mod_expect(p, ")");
    return inner;
}

static struct mod_statement *parse_statement(struct parser *p);

static void parse_if(struct parser *p, struct mod_statement *statement)
{
    statement->kind = IF;
    statement->value = parse_bracketed(p);
    statement->body = dexpeak_mod_block(p);
    if (!dexpeak_mod_accept(p, "else") && !dexpeak_mod_accept(p, "ELSE"))
        return;

    if (dexpeak_mod_descend(p))
        statement->otherwise =
            is_token(p, "if") || is_token(p, "IF") ? parse_statement(p) : dexpeak_mod_block(p);
    p->depth--;
}

static void parse_from(struct parser *p, struct mod_statement *statement)
{
    int outer_count = p->scope_count;
    statement->kind = FROM;
    statement->target = dexpeak_mod_allocate(p, sizeof *statement->target);
    if (!statement->target)
        return;

    *statement->target = (struct mod_expression){.kind = REFERENCE, .at = p->token.at};
    statement->target->variable = dexpeak_mod_local(p);
    dexpeak_mod_expect(p, "=");
    statement->value = dexpeak_mod_integer_expression(p);
    dexpeak_mod_expect(p, "TO");
    statement->second = dexpeak_mod_integer_expression(p);
    if (dexpeak_mod_accept(p, "BY"))
        statement->third = dexpeak_mod_integer_expression(p);

    statement->body = dexpeak_mod_block(p);
    p->scope_count = outer_count;
}

static void parse_solve(struct parser *p, struct mod_statement *statement)
{
    statement->kind = SOLVE;
    statement->value = dexpeak_mod_allocate(p, sizeof *statement->value);
    if (p->token.kind != TOKEN_NAME)
        dexpeak_mod_unexpected(p, "the name of a block");
    if (p->failed || !statement->value)
        return;

    *statement->value =
        (struct mod_expression){.kind = CALL, .at = p->token.at, .next_call = p->calls};
    statement->value->text = dexpeak_mod_copy(p, p->token.text, strlen(p->token.text));
    p->calls = statement->value;
    dexpeak_mod_advance(p);

    statement->value->method = "";
    statement->is_steady = dexpeak_mod_accept(p, "STEADYSTATE");
    if (statement->is_steady || dexpeak_mod_accept(p, "METHOD")) {
        statement->value->method = dexpeak_mod_copy(p, p->token.text, strlen(p->token.text));
        dexpeak_mod_advance(p);
    }
    if (dexpeak_mod_accept(p, "IFERROR"))
        dexpeak_mod_block(p);
}

/* A sum of states, as a list. It is NULL if one of them has a coefficient. */
static void parse_reactants(struct parser *p, struct mod_expression **list)
{
    struct mod_expression **last = list;
    bool has_coefficient = false;
    do {
        if (p->token.kind == TOKEN_NUMBER)
            has_coefficient |= dexpeak_mod_count(p) != 1;
        *last = dexpeak_mod_reference(p);
        if (*last)
            last = &(*last)->next;
    } while (dexpeak_mod_accept(p, "+"));

    if (has_coefficient)
        *list = NULL;
}

/* One side of a reaction. Returns its state, if that stands alone. */
static struct mod_expression *parse_side(struct parser *p)
{
    struct mod_expression *list;
    parse_reactants(p, &list);
    return list && !list->next ? list : NULL;
}

static void parse_reaction(struct parser *p, struct mod_statement *statement)
{
    statement->kind = REACTION;
    statement->target = parse_side(p);
    bool is_influx = dexpeak_mod_accept(p, "<<");
    if (is_influx || dexpeak_mod_accept(p, "->")) {
        statement->kind = is_influx ? INFLUX : OUTFLUX;
        if (!is_token(p, "(")) {
            parse_side(p);
            statement->target = NULL;
        }
        statement->value = parse_bracketed(p);
        return;
    }

    dexpeak_mod_expect(p, "<->");
    statement->third = parse_side(p);
    dexpeak_mod_expect(p, "(");
    statement->value = dexpeak_mod_expression(p);
    dexpeak_mod_expect(p, ",");
    statement->second = dexpeak_mod_expression(p);
    dexpeak_mod_expect(p, ")");
}

static void parse_named(struct parser *p, struct mod_statement *statement)
{
    struct mod_expression *first = dexpeak_mod_expression(p);
    if (first && first->kind == CALL) {
        statement->kind = EVALUATE;
        statement->value = first;
        return;
    }
    if (!first || (first->kind != REFERENCE && !first->primes)) {
        dexpeak_mod_fail(p, statement->at, DEXPEAK_INVALID,
                         "found an expression, where an assignment or a call was expected");
        return;
    }

    /* A second derivative is not its state's slope. */
    statement->kind = first->primes == 0 ? ASSIGN : first->primes == 1 ? DIFFERENTIATE : EVALUATE;
    first->kind = REFERENCE;
    dexpeak_mod_expect(p, "=");
    statement->target = first;
    statement->value = dexpeak_mod_expression(p);
    first->variable->is_assigned = true;
    first->variable->follows_events |= p->routine->kind == NET_RECEIVE;
}

static void parse_conserve(struct parser *p, struct mod_statement *statement)
{
    statement->kind = CONSERVE;
    parse_reactants(p, &statement->target);
    dexpeak_mod_expect(p, "=");
    statement->value = dexpeak_mod_expression(p);
}

/* Each condition is followed by the flag that it sends. */
static void parse_watch(struct parser *p, struct mod_statement *statement)
{
    statement->kind = WATCH;
    struct mod_expression **condition = &statement->value, **flag = &statement->second;
    do {
        *condition = parse_bracketed(p);
        *flag = dexpeak_mod_expression(p);
        if (!*condition || !*flag)
            return;
        condition = &(*condition)->next;
        flag = &(*flag)->next;
    } while (dexpeak_mod_accept(p, ","));
}

static void parse_for_netcons(struct parser *p, struct mod_statement *statement)
{
    int outer_count = p->scope_count;
    statement->kind = FOR_NETCONS;
    dexpeak_mod_expect(p, "(");
    do {
        dexpeak_mod_local(p);
        dexpeak_mod_unit(p);
    } while (dexpeak_mod_accept(p, ","));
    dexpeak_mod_expect(p, ")");
    statement->body = dexpeak_mod_block(p);
    p->scope_count = outer_count;
}

/* Passes a statement that is not run where it stands. False if the present one is not such. */
static bool pass_inert(struct parser *p)
{
    struct place at = p->token.at;
    bool is_kinetic = p->routine->is_kinetic;
    if (dexpeak_mod_accept(p, "LOCAL")) {
        parse_locals(p);
    } else if (dexpeak_mod_accept(p, "TABLE")) {
        parse_table(p, at);
    } else if (p->routine->kind == NET_RECEIVE && dexpeak_mod_accept(p, "INITIAL")) {
        p->routine->initial = dexpeak_mod_block(p);
    } else if (!is_kinetic && dexpeak_mod_accept(p, "~")) {
        while (p->token.kind != TOKEN_END && !is_token(p, "=") && !is_token(p, "}"))
            dexpeak_mod_advance(p);
        dexpeak_mod_expect(p, "=");
        dexpeak_mod_expression(p);
    } else if (dexpeak_mod_accept(p, "CONDUCTANCE")) {
        dexpeak_mod_reference(p);
        if (dexpeak_mod_accept(p, "USEION"))
            dexpeak_mod_advance(p);
    } else if (dexpeak_mod_accept(p, "SENS")) {
        parse_references(p);
    } else if (is_token(p, "COMPARTMENT") || is_token(p, "LONGITUDINAL_DIFFUSION")) {
        p->routine->has_compartments = true;
        while (has_more(p))
            dexpeak_mod_advance(p);
    } else {
        return dexpeak_mod_accept(p, "PROTECT") || dexpeak_mod_accept(p, "MUTEXLOCK") ||
               dexpeak_mod_accept(p, "MUTEXUNLOCK");
    }
    return true;
}

static struct mod_statement *parse_statement(struct parser *p)
{
    static const char blocks[] = " PROCEDURE FUNCTION BREAKPOINT INITIAL DERIVATIVE KINETIC ";
    struct mod_statement *statement = dexpeak_mod_allocate(p, sizeof *statement);
    if (!statement)
        return NULL;

    statement->at = p->token.at;
    if (p->token.kind == TOKEN_VERBATIM) {
        statement->kind = VERBATIM;
        dexpeak_mod_advance(p);
    } else if (dexpeak_mod_accept(p, "if") || dexpeak_mod_accept(p, "IF")) {
        parse_if(p, statement);
    } else if (dexpeak_mod_accept(p, "while") || dexpeak_mod_accept(p, "WHILE")) {
        statement->kind = WHILE;
        statement->value = parse_bracketed(p);
        statement->body = dexpeak_mod_block(p);
    } else if (dexpeak_mod_accept(p, "FROM")) {
        parse_from(p, statement);
    } else if (dexpeak_mod_accept(p, "SOLVE")) {
        parse_solve(p, statement);
    } else if (dexpeak_mod_accept(p, "~")) {
        parse_reaction(p, statement);
    } else if (dexpeak_mod_accept(p, "CONSERVE")) {
        parse_conserve(p, statement);
    } else if (dexpeak_mod_accept(p, "WATCH")) {
        parse_watch(p, statement);
    } else if (dexpeak_mod_accept(p, "FOR_NETCONS")) {
        parse_for_netcons(p, statement);
    } else if (is_token(p, "{")) {
        statement->kind = BLOCK;
        statement->body = dexpeak_mod_block(p);
    } else if (p->token.kind == TOKEN_NAME && !dexpeak_mod_is_among(p->token.text, blocks)) {
        parse_named(p, statement);
    } else {
        dexpeak_mod_unexpected(p, "a statement or '}'");
    }
    return p->failed ? NULL : statement;
}

struct mod_statement *dexpeak_mod_block(struct parser *p)
{
    struct mod_statement *first = NULL, *last = NULL;
    int outer_count = p->scope_count;
    dexpeak_mod_expect(p, "{");
    dexpeak_mod_descend(p);

    while (has_more(p)) {
        struct mod_statement *statement = pass_inert(p) ? NULL : parse_statement(p);
        if (!statement)
            continue;
        statement->previous = last;
        *(last ? &last->next : &first) = statement;
        last = statement;
    }

    p->depth--;
    p->scope_count = outer_count;
    return first;
}
