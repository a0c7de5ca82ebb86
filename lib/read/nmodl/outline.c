/* Scans a mechanism for the keywords by which NEURON 8.2 tells scopes and thread safety. */
#include "read/nmodl/outline.h"

#include "read/nmodl/parser.h"

struct scan {
    struct parser parser;
    struct outline *out;
    bool asserts_safety;
    bool assigns_global, is_unsafe;
};

/* A unit may hold characters that no token does. */
static void advance(struct parser *p)
{
    dexpeak_mod_advance(p);
    while (p->failed && p->mechanism->files[p->cursor.file].text[p->cursor.offset]) {
        p->failed = false;
        p->cursor.offset++;
        dexpeak_mod_advance(p);
    }
}

static void scan_list(struct scan *s, enum scope scope)
{
    struct parser *p = &s->parser;
    do {
        advance(p);
        const struct mod_variable *variable = dexpeak_mod_variable(p->mechanism, p->word.text);
        if (variable) {
            s->out->scopes[variable->cell] = scope;
            s->assigns_global |= scope == GLOBAL_SCOPE && variable->is_assigned;
        }
        advance(p);
        for (int k = 0; k < 3 && (k > 0 || is_word(p, "[")); k++)
            advance(p);
    } while (is_word(p, ","));
}

static void scan_solve(struct scan *s)
{
    struct parser *p = &s->parser;
    advance(p);
    const struct routine *block = dexpeak_mod_routine(p->mechanism, p->word.text);
    advance(p);

    bool has_method = is_word(p, "METHOD") || is_word(p, "STEADYSTATE");
    if (has_method)
        advance(p);
    if (block && block->kind == EQUATIONS)
        s->is_unsafe |= !has_method ||
                        !dexpeak_mod_is_among(p->word.text, " cnexp derivimplicit euler sparse ");
}

static void scan_keyword(struct scan *s)
{
    static const char doubtful[] =
        " POINTER BBCOREPOINTER EXTERNAL force deflate expfit derivs spline exprand gauss normrand "
        "poisrand poisson setseed set_seed scop_random boundary romberg invert stepforce schedule ";
    struct parser *p = &s->parser;
    s->asserts_safety |= is_word(p, "THREADSAFE");
    bool is_doubtful = p->word.kind == WORD_VERBATIM ||
                       (p->word.kind == WORD_NAME && dexpeak_mod_is_among(p->word.text, doubtful) &&
                        !dexpeak_mod_variable(p->mechanism, p->word.text) &&
                        !dexpeak_mod_routine(p->mechanism, p->word.text));

    /* THREADSAFE excuses these only if it comes before them. */
    s->is_unsafe |= is_doubtful && !s->asserts_safety;
    s->out->receives_events |= is_word(p, "NET_RECEIVE");
    s->out->has_algebraic_block |= is_word(p, "LINEAR") || is_word(p, "NONLINEAR");
    advance(p);
}

static void scan_file(struct scan *s, int file)
{
    struct parser *p = &s->parser;
    p->cursor = (struct cursor){.file = file, .line = 1};
    p->failed = false;
    advance(p);
    for (int depth = 0; p->word.kind != WORD_END;) {
        depth += is_word(p, "{") - is_word(p, "}");
        if (is_word(p, "RANGE") || is_word(p, "GLOBAL"))
            scan_list(s, is_word(p, "RANGE") ? RANGE_SCOPE : GLOBAL_SCOPE);
        else if (is_word(p, "LOCAL") && depth == 0)
            scan_list(s, FILE_SCOPE);
        else if (is_word(p, "SOLVE"))
            scan_solve(s);
        else
            scan_keyword(s);
    }
}

bool dexpeak_mod_outline(struct outline *out, const struct mechanism *mechanism)
{
    *out =
        (struct outline){.scopes = calloc((size_t)mechanism->cell_count + 1, sizeof(enum scope))};
    if (!out->scopes)
        return false;

    /* Cutting tokens changes nothing in the mechanism. */
    struct refusal ignored;
    struct scan s = {.parser = {.mechanism = (struct mechanism *)mechanism, .why = &ignored},
                     .out = out};
    for (int file = 0; file < mechanism->file_count; file++)
        scan_file(&s, file);
    out->is_thread_safe = !s.is_unsafe && (s.asserts_safety || !s.assigns_global);
    return true;
}

bool dexpeak_mod_is_per_instance(const struct outline *outline, const struct mod_variable *variable)
{
    enum scope scope = outline->scopes[variable->cell];
    if (variable->storage == LOCAL || dexpeak_mod_is_among(variable->name, " celsius dt t "))
        return false;
    return variable->ion || scope == RANGE_SCOPE ||
           (scope == UNLISTED && (variable->storage == ASSIGNED || variable->storage == STATE));
}
