/* Parses the blocks that only declare: NEURON, UNITS, PARAMETER, ASSIGNED, STATE and the like. */
#include "read/nmodl/parser.h"

static struct mod_variable *parse_name(struct parser *p)
{
    if (p->token.kind != TOKEN_NAME) {
        dexpeak_mod_unexpected(p, "a name");
        return NULL;
    }

    struct mod_variable *variable = dexpeak_mod_global(p, p->token.text);
    dexpeak_mod_advance(p);
    return variable;
}

static const char *parse_signed(struct parser *p)
{
    char digits[MAX_MOD_NAME + 2];
    bool negative = dexpeak_mod_accept(p, "-");
    if (!negative)
        dexpeak_mod_accept(p, "+");

    const struct mod_variable *defined = dexpeak_mod_variable(p->mechanism, p->token.text);
    bool is_defined = defined && defined->storage == CONSTANT && defined->digits;
    if (p->token.kind != TOKEN_NUMBER && !(is_defined && *defined->digits != '-'))
        dexpeak_mod_unexpected(p, "a number");

    snprintf(digits, sizeof digits, "%s%s", negative ? "-" : "",
             is_defined ? defined->digits : p->token.text);
    dexpeak_mod_advance(p);
    return dexpeak_mod_copy(p, digits, strlen(digits));
}

/* Bounds, tolerances and starting values, none of which bear on a function of voltage. */
static void pass_attributes(struct parser *p, struct mod_variable *variable)
{
    while (!p->failed) {
        if (is_token(p, "(")) {
            variable->unit = dexpeak_mod_unit(p);
        } else if (dexpeak_mod_accept(p, "<")) {
            do
                parse_signed(p);
            while (dexpeak_mod_accept(p, ","));
            dexpeak_mod_expect(p, ">");
        } else if (p->token.kind == TOKEN_NAME &&
                   dexpeak_mod_is_among(p->token.text, " FROM TO WITH START ")) {
            dexpeak_mod_advance(p);
            parse_signed(p);
        } else {
            return;
        }
    }
}

static void parse_declaration(struct parser *p, enum storage storage, enum scope scope)
{
    struct place at = p->token.at;
    struct mod_variable *variable = parse_name(p);
    if (!variable)
        return;

    variable->at = at;
    if (scope != UNLISTED)
        variable->scope = scope;
    if (variable->storage != POINTER)
        variable->storage = storage;
    variable->length = dexpeak_mod_length(p);

    if (storage <= CONSTANT && dexpeak_mod_accept(p, "=")) {
        variable->is_unknown = p->token.kind == TOKEN_BLANK;
        if (variable->is_unknown)
            dexpeak_mod_advance(p);
        else
            variable->digits = parse_signed(p);
    }
    pass_attributes(p, variable);
}

/* NEURON's physical constants, which are those of the SI since 2019. */
static const char *constant_in(const char *quantity, const char *unit)
{
    static const struct {
        const char *quantities, *units, *digits;
    } known[] = {{" faraday ", " coulomb coulombs coul ", "96485.3321233100184"},
                 {" faraday ", " kilocoulomb kilocoulombs kilocoul ", "96.4853321233100184"},
                 {" faraday ", " 10000coulomb 10000coulombs 10000coul ", "9.64853321233100184"},
                 {" k-mole mole-k molek kmole R gasconstant ",
                  " joule/degC joule/degK joule/kelvin joules/degC joule/K ", "8.31446261815324"},
                 {" k-mole mole-k molek kmole R gasconstant ",
                  " millijoule/degC mV-coulomb/degC millivolt-coulomb/degC ", "8314.46261815324"},
                 {" e ", " coulomb coulombs coul ", "1.602176634e-19"},
                 {" k boltzmann ", " joule/degC joule/degK joule/kelvin ", "1.380649e-23"},
                 {" mole avogadro ", " 1 ", "6.02214076e23"},
                 {" pi ", " 1 ", "3.14159265358979323846"}};

    for (size_t k = 0; k < sizeof known / sizeof *known; k++)
        if (dexpeak_mod_is_among(quantity, known[k].quantities) &&
            dexpeak_mod_is_among(unit, known[k].units))
            return known[k].digits;
    return NULL;
}

static void parse_unit_line(struct parser *p)
{
    if (is_token(p, "(")) {
        dexpeak_mod_unit(p);
        dexpeak_mod_expect(p, "=");
        dexpeak_mod_unit(p);
        return;
    }

    struct mod_variable *constant = parse_name(p);
    dexpeak_mod_expect(p, "=");
    if (!constant)
        return;

    constant->storage = CONSTANT;
    if (!is_token(p, "(")) {
        constant->digits = parse_signed(p);
        constant->unit = dexpeak_mod_unit(p);
        return;
    }

    const char *quantity = dexpeak_mod_unit(p);
    dexpeak_mod_accept(p, "->");
    constant->unit = dexpeak_mod_unit(p);
    constant->digits = constant_in(quantity, constant->unit);
    constant->is_unknown = !constant->digits;
}

/* For the ion x these are xi, xo, ex and ix. */
static enum ion_part part_of_ion(const char *name, const char *ion)
{
    size_t length = strlen(ion);
    if (strncmp(name, ion, length) == 0 && dexpeak_mod_is_among(name + length, " i o "))
        return name[length] == 'i' ? ION_INSIDE : ION_OUTSIDE;
    return *name == 'e' ? ION_REVERSAL : ION_CURRENT;
}

static void parse_ion(struct parser *p)
{
    const char *ion = dexpeak_mod_copy(p, p->token.text, strlen(p->token.text));
    struct mod_variable *reversal = NULL;
    dexpeak_mod_advance(p);

    while (is_token(p, "READ") || is_token(p, "WRITE")) {
        bool writes = is_token(p, "WRITE");
        dexpeak_mod_advance(p);
        do {
            struct mod_variable *variable = parse_name(p);
            if (!variable)
                return;
            variable->ion = ion;
            variable->ion_part = part_of_ion(variable->name, ion);
            variable->is_written |= writes;
            p->mechanism->has_current |= writes && variable->ion_part == ION_CURRENT;
            if (variable->ion_part == ION_REVERSAL)
                reversal = variable;
        } while (dexpeak_mod_accept(p, ","));
    }

    if (dexpeak_mod_accept(p, "VALENCE") || dexpeak_mod_accept(p, "CHARGE")) {
        const char *valence = parse_signed(p);
        if (reversal)
            reversal->valence = valence;
    }
}

static void parse_listed(struct parser *p)
{
    bool is_current = strstr(p->token.text, "_CURRENT") != NULL;
    bool is_outside =
        dexpeak_mod_is_among(p->token.text, " POINTER BBCOREPOINTER EXTERNAL RANDOM ");
    bool is_electrode = is_token(p, "ELECTRODE_CURRENT");
    enum scope scope = is_token(p, "RANGE")    ? RANGE_SCOPE
                       : is_token(p, "GLOBAL") ? GLOBAL_SCOPE
                                               : UNLISTED;
    if (is_outside && !is_token(p, "RANDOM"))
        doubt_safety(p);
    p->mechanism->has_current |= is_current;
    dexpeak_mod_advance(p);

    do {
        struct mod_variable *variable = parse_name(p);
        if (!variable)
            return;
        variable->is_visible = true;
        variable->is_electrode |= is_electrode;
        if (scope != UNLISTED)
            variable->scope = scope;
        if (is_current)
            variable->ion_part = ION_CURRENT;
        variable->is_written |= is_current;
        if (is_outside)
            variable->storage = POINTER;
    } while (dexpeak_mod_accept(p, ","));
}

static void parse_neuron_line(struct parser *p)
{
    static const char names[] = " SUFFIX POINT_PROCESS ARTIFICIAL_CELL ";
    static const char lists[] = " RANGE GLOBAL NONSPECIFIC_CURRENT ELECTRODE_CURRENT POINTER "
                                "BBCOREPOINTER EXTERNAL RANDOM ";
    if (dexpeak_mod_is_among(p->token.text, names)) {
        p->mechanism->is_point_process = is_token(p, "POINT_PROCESS");
        dexpeak_mod_advance(p);
        p->mechanism->name = dexpeak_mod_copy(p, p->token.text, strlen(p->token.text));
        dexpeak_mod_advance(p);
    } else if (dexpeak_mod_is_among(p->token.text, lists)) {
        parse_listed(p);
    } else if (dexpeak_mod_accept(p, "USEION")) {
        parse_ion(p);
    } else if (is_token(p, "REPRESENTS")) {
        dexpeak_mod_pass_term(p);
    } else if (dexpeak_mod_accept(p, "THREADSAFE")) {
        p->asserts_safety = true;
        /* It may list variables, up to the next keyword. */
        while (dexpeak_mod_accept(p, ",") ||
               (p->token.kind == TOKEN_NAME && !dexpeak_mod_is_among(p->token.text, names) &&
                !dexpeak_mod_is_among(p->token.text, lists) &&
                !dexpeak_mod_is_among(p->token.text, " USEION REPRESENTS THREADSAFE ")))
            parse_name(p);
    } else {
        dexpeak_mod_unexpected(p, "SUFFIX, USEION, RANGE, GLOBAL or the like");
    }
}

static bool opens(struct parser *p, const char *block)
{
    if (!dexpeak_mod_accept(p, block))
        return false;

    dexpeak_mod_expect(p, "{");
    return true;
}

static bool parse_variables(struct parser *p)
{
    static const struct {
        const char *block;
        enum storage storage;
    } blocks[] = {{"PARAMETER", PARAMETER},
                  {"CONSTANT", CONSTANT},
                  {"ASSIGNED", ASSIGNED},
                  {"INDEPENDENT", ASSIGNED},
                  {"STATE", STATE}};

    for (size_t k = 0; k < sizeof blocks / sizeof *blocks; k++)
        if (opens(p, blocks[k].block)) {
            while (has_more(p))
                parse_declaration(p, blocks[k].storage, UNLISTED);
            return true;
        }
    return false;
}

bool dexpeak_mod_declarations(struct parser *p)
{
    if (opens(p, "NEURON")) {
        while (has_more(p))
            parse_neuron_line(p);
    } else if (opens(p, "UNITS")) {
        while (has_more(p))
            parse_unit_line(p);
    } else if (dexpeak_mod_accept(p, "LOCAL")) {
        do
            parse_declaration(p, ASSIGNED, FILE_SCOPE);
        while (dexpeak_mod_accept(p, ","));
    } else if (dexpeak_mod_accept(p, "DEFINE")) {
        struct mod_variable *constant = parse_name(p);
        if (constant) {
            constant->digits = parse_signed(p);
            constant->storage = CONSTANT;
        }
    } else {
        return parse_variables(p);
    }
    return true;
}
