/* The names that a command knows, however they are spelled. */
#ifndef READ_NAMES_H
#define READ_NAMES_H

#include "base/text.h"

enum { MAX_TERMS = 32, NO_TERM = -1, NAME_SIZE = 64 };

struct term {
    const char *name, *unit, *meaning;
};

struct vocabulary {
    size_t count;
    struct term terms[MAX_TERMS];
};

/* A heading without its markup: "$\bar{g}_e$ (uS)" has the name "g_e" and the unit "uS". */
struct heading {
    char name[NAME_SIZE], unit[NAME_SIZE];
};

struct heading read_heading(const char *text);

/* Where the heading has its unit after an underscore, as in tau_er_ms, this moves it. */
int find_term(const struct vocabulary *vocabulary, struct heading *heading);
struct suggestion nearest_term(const struct vocabulary *vocabulary, const char *name);

/* Whether an unknown name is probably meant for this term. */
bool resembles(const char *name, const struct term *term);

void print_term_help(const char *title, const struct term *terms, size_t count);

#endif
