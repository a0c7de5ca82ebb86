/* Text as people type it: UTF-8, white space, letter case and near misses, in any locale. */
#ifndef BASE_SPELLING_H
#define BASE_SPELLING_H

#include <stdbool.h>
#include <stddef.h>

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline char lower_case(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline bool is_letter(char c)
{
    return lower_case(c) >= 'a' && lower_case(c) <= 'z';
}

/* The length of the unsigned decimal that starts the text, such as 2, .5 or 1.e-3; or 0. Unless it
 * is '\0', the separator may stand between two digits, as in 1_000. */
size_t dexpeak_numeral_length(const char *text, char separator);

bool dexpeak_is_utf8(const char *text);

/* Without white space at either end, no-break spaces included. */
char *dexpeak_trim(char *text);

/* These four ignore letter case. A list ends in NULL. */
bool dexpeak_has_prefix(const char *text, const char *prefix);
bool dexpeak_has_suffix(const char *text, const char *suffix);
bool dexpeak_same_word(const char *a, const char *b);
bool dexpeak_is_listed(const char *word, const char *const *list);

/* Insertions, deletions, changes and swaps of neighbours, in any letter case. */
size_t dexpeak_edit_distance(const char *a, const char *b);

/* For printf's arguments: "; did you mean NAME?", or `otherwise` if name is NULL. */
struct hint {
    char text[96];
};
struct hint dexpeak_did_you_mean(const char *name, const char *otherwise);

#endif
