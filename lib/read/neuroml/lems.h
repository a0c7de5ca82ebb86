/* LEMS, the language in which NeuroML defines its components. A type has members, and an element
 * is a component of some type. Each member that a curve needs becomes one statement of equations.
 */
#ifndef READ_NEUROML_LEMS_H
#define READ_NEUROML_LEMS_H

#include "rates/equations.h"
#include "read/base/beside.h"
#include "read/neuroml/xml.h"

enum { MAX_CHAIN = 100, MAX_LEMS_STEPS = 30000000, LEMS_NAME_SIZE = MAX_TOKEN - 8 };

enum member_kind {
    NO_MEMBER,
    DERIVED,     /* text is its expression */
    SELECTED,    /* text is a path, such as forwardRate/r or q10Settings[*]/q10 */
    CONDITIONAL, /* its cases are the children of node */
    CONSTANT,    /* text is its value */
    PARAMETER,   /* an attribute of the component */
    STATE,       /* node is its StateVariable */
    CHILDREN,    /* text is their type */
    REQUIREMENT  /* it belongs to an enclosing component */
};

struct member {
    enum member_kind kind;
    const char *name, *text;
    const char *detail;  /* how a selection is reduced, or else the dimension */
    const xmlNode *node; /* NULL in a core type */
};

struct component {
    xmlNode *node; /* whose _private points back here */
    struct component *parent, *next;
    const char *type;
    char name[LEMS_NAME_SIZE]; /* starts the names of its members' statements */
    struct binding *bindings;
};

enum rank { HIDDEN, CURVE, FACTOR }; /* the factors follow all the curves */

/* A member of one component, as a statement. */
struct binding {
    const char *member;
    char name[LEMS_NAME_SIZE];
    const char *unit; /* NULL where it follows from the expression */
    struct text body;
    bool is_state, is_started, has_failed;
    enum rank rank;
    const char *plain_name; /* without its channel's, if it has that */
    const xmlNode *place;
    struct traits traits;
    const struct binding *assigned; /* a state's latest value in an event */
    struct binding *sibling, *next;
};

struct translation {
    dexpeak_equations *equations;
    struct refusal *why;
    bool is_refused;                      /* why says so, and nothing more is done */
    dexpeak_error lacked;                 /* the first reason for leaving something out */
    size_t left_out_count, passive_count; /* the second is a part of the first */

    bool reads_events; /* it is of a synapse, and not of channels */
    bool lacks_values; /* the component stands for its type */

    xmlDoc *documents[MAX_INCLUDES + 2]; /* the first is the source's own */
    size_t document_count;
    struct included included;
    bool has_included;
    xmlNode **types; /* every ComponentType, sorted by name */
    size_t type_count;

    struct component *components, cell; /* the cell holds what no channel does, such as caConc */
    struct binding *first, *last;
    size_t binding_count;
    const char *label;    /* the curve being translated */
    size_t prefix_length; /* of the channel's part in its names */
    int depth;
    long steps, operands;
};

/* documents.c */
bool dexpeak_lems_open(struct translation *t, dexpeak_source *source);
void dexpeak_lems_close(struct translation *t);
/* Drops the components and their bindings, and keeps the documents. */
void dexpeak_lems_forget(struct translation *t);
/* Adds one more, after the included ones. The text must outlast the translation. */
bool dexpeak_lems_add_document(struct translation *t, const struct text *text, const char *name);
/* Reads what the documents include, unless that was done before. */
bool dexpeak_lems_follow_includes(struct translation *t);
/* NULL if no document defines it. */
const xmlNode *dexpeak_lems_own_type(struct translation *t, const char *name);
/* The name of the node's file if that is an included one, and else NULL. */
const char *dexpeak_lems_included_name(const struct translation *t, const xmlNode *node);

/* Both return false. Bad input ends the translation; what cannot be followed is noted. */
bool dexpeak_lems_refuse(struct translation *t, const xmlNode *at, dexpeak_status status,
                         const char *format, ...) __attribute__((format(printf, 4, 5)));
bool dexpeak_lems_leave_out(struct translation *t, const xmlNode *at, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define LEMS_REFUSE(t, at, ...) (dexpeak_lems_refuse(t, at, DEXPEAK_INVALID, __VA_ARGS__), false)
#define LEMS_NO_MEMORY(t) (dexpeak_lems_refuse(t, NULL, DEXPEAK_NO_MEMORY, "out of memory"), false)
/* Counts a step of searching. False once the translation is refused. */
bool dexpeak_lems_step(struct translation *t);

/* types.c */
const char *dexpeak_lems_type_of(const xmlNode *node);
bool dexpeak_lems_is_known(struct translation *t, const char *type);
bool dexpeak_lems_is_a(struct translation *t, const char *type, const char *base);
/* From outside a component, a variable also goes by the name of its exposure. */
struct member dexpeak_lems_member(struct translation *t, const char *type, const char *name,
                                  bool from_outside);
/* The Dynamics element that the type has or inherits; NULL if that is a core type's. */
const xmlNode *dexpeak_lems_dynamics(struct translation *t, const char *type);

/* units.c */
/* Our unit for a dimension of NeuroML's; "1" for any other, whose numbers stay in SI. */
const char *dexpeak_lems_unit_of(const char *dimension);
/* Gives the binding a value that the node holds, such as "10 mV"; NULL is refused. */
bool dexpeak_lems_quantity(struct translation *t, struct binding *out, const xmlNode *node,
                           const char *text, struct member member);

/* expression.c */
/* Appends the expression in our syntax, with the component's names for its members. */
bool dexpeak_lems_expression(struct translation *t, struct text *out, struct component *scope,
                             const xmlNode *at, const char *expression);

/* components.c */
/* Turns what cannot be in a name into underscores. */
void dexpeak_lems_make_identifier(char *name);
/* The component that an element is, made on first use. NULL once the translation is refused. */
struct component *dexpeak_lems_component(struct translation *t, struct component *parent,
                                         xmlNode *node);
/* The member's binding, which takes this name if it is new; NULL gives it one of its own. */
struct binding *dexpeak_lems_bind(struct translation *t, struct component *owner,
                                  const char *member, const char *name);
/* The binding with its body translated, or NULL if it cannot be. */
struct binding *dexpeak_lems_translate(struct translation *t, struct component *owner,
                                       struct member member);

/* requirements.c */
/* Appends what a name means in a component's expressions. */
bool dexpeak_lems_name(struct translation *t, struct text *out, struct component *scope,
                       const xmlNode *at, const char *name);

/* statements.c */
/* Refuses a translation without curves. id, which may be NULL, is the channel that was asked for.
 */
bool dexpeak_lems_add_statements(struct translation *t, const char *id);
/* The same for all that a synapse needs. */
bool dexpeak_lems_add_synapse(struct translation *t);

#endif
