/* Parses a whole NMODL file, with those that it includes, and joins calls to what they call. */
#include "read/base/source.h"
#include "read/nmodl/parser.h"

#include <sys/stat.h>

enum { MAX_ROUTINES = 1000 };

/* Goes on in this text, until it ends. */
static void enter_file(struct parser *p, const char *name, const char *text, int included_at)
{
    struct mechanism *mechanism = p->mechanism;
    size_t size = strlen(text);
    p->size += size;
    if (p->size > MAX_MOD_SIZE) {
        dexpeak_mod_fail(p, p->token.at, DEXPEAK_TOO_LARGE,
                         "the mechanism is larger than the limit of %d bytes", MAX_MOD_SIZE);
        return;
    }

    if (mechanism->file_count > 0)
        p->outer[p->include_depth++] = p->cursor;
    mechanism->files[mechanism->file_count] = (struct mod_file){
        dexpeak_mod_copy(p, name, strlen(name)), dexpeak_mod_copy(p, text, size), included_at};
    p->cursor = (struct cursor){.file = mechanism->file_count++, .line = 1};
}

/* Only a plain file, since a pipe or a device might never end. */
static bool read_included(struct text *out, const char *path, struct refusal *why)
{
    struct stat status;
    dexpeak_source *source;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        dexpeak_source_open(&source, path, NULL, NULL, NULL))
        return false;

    bool done = dexpeak_source_read_all(out, source, MAX_MOD_SIZE, why);
    dexpeak_source_free(source);
    return done;
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat x, y;
    return stat(a, &x) == 0 && stat(b, &y) == 0 && x.st_dev == y.st_dev && x.st_ino == y.st_ino;
}

/* Fails if the file is one of those that are being read, and names them from that one on. */
static void refuse_cycle(struct parser *p, const char *path, const char *name)
{
    struct text cycle = {0};
    for (int depth = 0; depth <= p->include_depth; depth++) {
        int file = depth < p->include_depth ? p->outer[depth].file : p->cursor.file;
        const char *open = p->mechanism->files[file].name, *slash = strrchr(open, '/');
        if (cycle.size > 0 || is_same_file(open, path))
            dexpeak_text_add(&cycle, "%s -> ", slash ? slash + 1 : open);
    }

    if (cycle.size > 0)
        dexpeak_mod_fail(p, p->token.at, DEXPEAK_INVALID, "the INCLUDEs form a cycle: %s%s",
                         cycle.bytes, name);
    free(cycle.bytes);
}

static void parse_include(struct parser *p, bool may_open)
{
    struct mechanism *mechanism = p->mechanism;
    if (p->token.kind != TOKEN_STRING)
        dexpeak_mod_unexpected(p, "a file's name in quotation marks");
    if (mechanism->file_count > MAX_MOD_INCLUDES)
        dexpeak_mod_fail(p, p->token.at, DEXPEAK_TOO_LARGE,
                         "there are more includes than the limit of %d", MAX_MOD_INCLUDES);
    if (p->failed)
        return;

    const char *name = dexpeak_mod_copy(p, p->token.text + 1, strlen(p->token.text) - 2);
    const char *beside = mechanism->files[p->token.at.file].name, *slash = strrchr(beside, '/');
    int line = outer_line(mechanism, p->token.at);
    struct text path = {0}, text = {0};
    struct refusal why = {0};
    dexpeak_text_add(&path, "%.*s%s", slash ? (int)(slash + 1 - beside) : 0, slash ? beside : "",
                     name);

    may_open &= *name != '/' && !path.failed;
    if (may_open)
        refuse_cycle(p, path.bytes, name);

    if (may_open && !p->failed && read_included(&text, path.bytes, &why)) {
        enter_file(p, path.bytes, text.bytes ? text.bytes : "", line);
    } else if (why.status) {
        dexpeak_mod_fail(p, p->token.at, why.status, "%s: %s", name, why.error.message);
    } else if (!mechanism->missing_include) {
        mechanism->missing_include = name;
        mechanism->missing_at = line;
    }

    free(path.bytes);
    free(text.bytes);
    dexpeak_mod_advance(p);
}

/* Of a constructor or a destructor it only matters what it assigns. */
static void pass_block(struct parser *p)
{
    while (p->token.kind != TOKEN_END && !is_token(p, "{"))
        dexpeak_mod_advance(p);
    dexpeak_mod_expect(p, "{");

    struct mod_variable *last_named = NULL;
    for (int depth = 1, brackets = 0; depth > 0 && !p->failed;) {
        if (!has_more(p)) {
            depth--;
            continue;
        }

        depth += is_token(p, "{");
        brackets += is_token(p, "[") - is_token(p, "]");
        if (p->token.kind == TOKEN_NAME && brackets == 0)
            last_named = dexpeak_mod_variable(p->mechanism, p->token.text);
        if (is_token(p, "=") && last_named)
            last_named->is_assigned = true;
        dexpeak_mod_advance(p);
    }
}

static void parse_arguments(struct parser *p, struct routine *routine)
{
    dexpeak_mod_expect(p, "(");
    if (dexpeak_mod_accept(p, ")"))
        return;

    do {
        struct mod_variable *argument = dexpeak_mod_local(p);
        if (argument)
            argument->unit = dexpeak_mod_unit(p);
        routine->argument_count++;
    } while (dexpeak_mod_accept(p, ","));
    dexpeak_mod_expect(p, ")");
}

static void parse_heading(struct parser *p, struct routine *routine)
{
    const struct routine *earlier = dexpeak_mod_routine(p->mechanism, p->token.text);
    if (p->token.kind != TOKEN_NAME)
        dexpeak_mod_unexpected(p, "a name");
    if (earlier)
        dexpeak_mod_fail(p, p->token.at, DEXPEAK_INVALID, "%s is repeated; it is on line %d too",
                         earlier->name, earlier->at.line);
    routine->name = dexpeak_mod_copy(p, p->token.text, strlen(p->token.text));

    if (routine->kind == MOD_FUNCTION) {
        routine->result = dexpeak_mod_local(p);
        p->last_local = &routine->locals;
        routine->locals = NULL;
    } else {
        dexpeak_mod_advance(p);
    }

    if (routine->kind != EQUATIONS)
        parse_arguments(p, routine);
    const char *unit = dexpeak_mod_unit(p);
    if (routine->result)
        routine->result->unit = unit;

    if (dexpeak_mod_accept(p, "SOLVEFOR"))
        do
            dexpeak_mod_reference(p);
        while (dexpeak_mod_accept(p, ","));
}

/* Passes the tokens that open a block of statements. False if there are none. */
static bool parse_kind(struct parser *p, struct routine *routine)
{
    static const struct {
        const char *tokens;
        enum routine_kind kind;
    } kinds[] = {{" INITIAL ", INITIAL},
                 {" BREAKPOINT ", BREAKPOINT},
                 {" NET_RECEIVE ", NET_RECEIVE},
                 {" PROCEDURE ", PROCEDURE},
                 {" FUNCTION ", MOD_FUNCTION},
                 {" FUNCTION_TABLE ", FUNCTION_TABLE},
                 {" DERIVATIVE KINETIC LINEAR NONLINEAR DISCRETE ", EQUATIONS}};

    bool is_before = dexpeak_mod_accept(p, "BEFORE");
    if (is_before || dexpeak_mod_accept(p, "AFTER")) {
        if (is_token(p, "INITIAL"))
            routine->kind = is_before ? BEFORE_INITIAL : AFTER_INITIAL;
        else
            routine->kind = is_before ? BEFORE_BREAKPOINT : AFTER_SOLVE;
        dexpeak_mod_advance(p);
        return true;
    }

    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++)
        if (dexpeak_mod_is_among(p->token.text, kinds[k].tokens)) {
            routine->kind = kinds[k].kind;
            routine->is_kinetic = is_token(p, "KINETIC");
            routine->is_algebraic = is_token(p, "LINEAR") || is_token(p, "NONLINEAR");
            p->mechanism->has_algebraic_block |= routine->is_algebraic;
            dexpeak_mod_advance(p);
            return true;
        }
    return false;
}

static void parse_routine(struct parser *p)
{
    if (p->mechanism->routine_count == MAX_ROUTINES)
        dexpeak_mod_fail(p, p->token.at, DEXPEAK_TOO_LARGE,
                         "there are more blocks than the limit of %d", MAX_ROUTINES);

    struct routine *routine = dexpeak_mod_allocate(p, sizeof *routine);
    if (!routine)
        return;

    *routine = (struct routine){.name = "", .at = p->token.at};
    if (!parse_kind(p, routine))
        dexpeak_mod_unexpected(p, "a block such as PARAMETER, BREAKPOINT or PROCEDURE");

    p->routine = routine;
    p->last_local = &routine->locals;
    if (routine->kind >= PROCEDURE)
        parse_heading(p, routine);
    if (routine->kind == NET_RECEIVE) {
        parse_arguments(p, routine);
        p->mechanism->flag = dexpeak_mod_implicit_local(p, "flag");
        p->mechanism->net_receive = routine;
    }
    if (routine->kind != FUNCTION_TABLE)
        routine->body = dexpeak_mod_block(p);

    p->scope_count = 0;
    routine->index = p->mechanism->routine_count++;
    *p->last_routine = routine;
    p->last_routine = &routine->next;
}

static void link_calls(struct parser *p)
{
    for (struct mod_expression *call = p->calls; call && !p->failed; call = call->next_call)
        call->routine = dexpeak_mod_routine(p->mechanism, call->text);
}

static bool is_unsafe_call(const struct mod_expression *call)
{
    static const char doubtful[] = " force deflate expfit derivs spline exprand gauss normrand "
                                   "poisrand poisson setseed set_seed scop_random boundary romberg "
                                   "invert stepforce schedule ";
    if (!call->routine)
        return !call->is_excused && dexpeak_mod_is_among(call->text, doubtful);
    return call->method && call->routine->kind == EQUATIONS &&
           !dexpeak_mod_is_among(call->method, " cnexp derivimplicit euler sparse ");
}

/* As the translator of NEURON 8.2 tells it. */
static bool is_thread_safe(const struct parser *p)
{
    for (const struct mod_expression *call = p->calls; call; call = call->next_call)
        if (is_unsafe_call(call))
            return false;
    for (const struct mod_variable *v = p->mechanism->variables; v; v = v->next)
        if (v->scope == GLOBAL_SCOPE && v->is_assigned && !p->asserts_safety)
            return false;
    return !p->is_unsafe;
}

/* The longest arrays keep only their first element, until the rest fit. The others are then like
 * any element outside an array: whatever reads one is set aside. */
static void shorten_arrays(struct mechanism *mechanism)
{
    for (int longest = MAX_MOD_CELLS; longest > 0; longest /= 2) {
        long long count = 0;
        for (struct mod_variable *v = mechanism->variables; v; v = v->next) {
            if (v->length > longest)
                v->length = 1;
            count += cell_count(v);
        }
        if (count <= MAX_MOD_CELLS)
            return;
    }
}

static void name_elements(struct parser *p, struct mod_variable *array)
{
    array->elements =
        (const char **)dexpeak_mod_allocate(p, (size_t)array->length * sizeof(char *));
    for (int k = 0; array->elements && k < array->length; k++) {
        char name[MAX_MOD_NAME + 16];
        snprintf(name, sizeof name, "%s[%d]", array->name, k);
        array->elements[k] = dexpeak_mod_copy(p, name, strlen(name));
    }
}

static void place_cells(struct parser *p)
{
    shorten_arrays(p->mechanism);
    int count = 0;
    for (struct mod_variable *v = p->mechanism->variables; v && !p->failed; v = v->next) {
        v->cell = count;
        count += cell_count(v);
        if (count > MAX_MOD_CELLS)
            dexpeak_mod_fail(p, v->at, DEXPEAK_TOO_LARGE,
                             "there are more variables and elements than the limit of %d",
                             MAX_MOD_CELLS);
        if (v->storage == STATE && v->length)
            name_elements(p, v);
    }
    p->mechanism->cell_count = count;
}

static void parse_blocks(struct parser *p, bool may_include)
{
    while (p->token.kind != TOKEN_END) {
        if (p->token.kind == TOKEN_VERBATIM)
            dexpeak_mod_advance(p);
        else if (dexpeak_mod_accept(p, "INCLUDE"))
            parse_include(p, may_include);
        else if (dexpeak_mod_is_among(p->token.text, " CONSTRUCTOR DESTRUCTOR "))
            pass_block(p);
        else if (!dexpeak_mod_declarations(p))
            parse_routine(p);
    }
}

bool dexpeak_mod_parse(struct mechanism **out, const char *text, const char *path,
                       struct refusal *why)
{
    struct mechanism *mechanism = *out = calloc(1, sizeof *mechanism);
    if (!mechanism)
        return REFUSE_NO_MEMORY(why);

    struct parser p = {.mechanism = mechanism,
                       .why = why,
                       .last_variable = &mechanism->variables,
                       .last_routine = &mechanism->routines};
    mechanism->name = "";
    enter_file(&p, path ? path : "", text, 0);
    if (!p.failed) {
        mechanism->voltage = dexpeak_mod_global(&p, "v");
        mechanism->celsius = dexpeak_mod_global(&p, "celsius");
        dexpeak_mod_advance(&p);
        parse_blocks(&p, path != NULL);
    }

    link_calls(&p);
    place_cells(&p);
    mechanism->is_thread_safe = !p.failed && is_thread_safe(&p);
    if (p.failed) {
        dexpeak_mod_free(mechanism);
        *out = NULL;
    }
    return !p.failed;
}
