/* Checks, trims and compares typed text. */
#include "base/spelling.h"

#include <dexpeak/base.h>
#include <stdio.h>
#include <string.h>

/* The length of the character that text starts with, or 0 if that is not well formed. The second
 * byte's range rules out overlong forms, surrogates and what lies past U+10FFFF. */
static size_t character_length(const unsigned char *text)
{
    static const struct {
        unsigned char last_lead, least_second, greatest_second, length;
    } forms[] = {{0x7f, 0, 0, 1},       {0xc1, 0, 0, 0},       {0xdf, 0x80, 0xbf, 2},
                 {0xe0, 0xa0, 0xbf, 3}, {0xec, 0x80, 0xbf, 3}, {0xed, 0x80, 0x9f, 3},
                 {0xef, 0x80, 0xbf, 3}, {0xf0, 0x90, 0xbf, 4}, {0xf3, 0x80, 0xbf, 4},
                 {0xf4, 0x80, 0x8f, 4}, {0xff, 0, 0, 0}};
    size_t form = 0;
    while (text[0] > forms[form].last_lead)
        form++;

    size_t length = forms[form].length;
    if (length > 1 && (text[1] < forms[form].least_second || text[1] > forms[form].greatest_second))
        return 0;
    for (size_t k = 2; k < length; k++)
        if ((text[k] & 0xc0) != 0x80)
            return 0;
    return length;
}

bool dexpeak_is_utf8(const char *text)
{
    while (*text) {
        size_t length = character_length((const unsigned char *)text);
        if (length == 0)
            return false;
        text += length;
    }
    return true;
}

/* The length of the blank that text starts with. */
static size_t blank_at(const char *text)
{
    static const char *const wide[] = {"\u00a0", "\u202f", "\u2009", "\u200b", "\ufeff"};
    if ((unsigned char)*text < 0x80)
        return *text == ' ' || *text == '\t';
    for (size_t k = 0; k < sizeof wide / sizeof *wide; k++)
        if (strncmp(text, wide[k], strlen(wide[k])) == 0)
            return strlen(wide[k]);
    return 0;
}

static size_t blank_before(const char *text, size_t length)
{
    for (size_t tail = 1; tail <= 3 && tail <= length; tail++)
        if (blank_at(text + length - tail) == tail)
            return tail;
    return 0;
}

char *dexpeak_trim(char *text)
{
    while (blank_at(text))
        text += blank_at(text);

    size_t length = strlen(text);
    while (blank_before(text, length))
        length -= blank_before(text, length);
    text[length] = '\0';
    return text;
}

static bool alike(char a, char b)
{
    return lower_case(a) == lower_case(b);
}

bool dexpeak_has_prefix(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++)
        if (!alike(*text, *prefix))
            return false;
    return true;
}

bool dexpeak_has_suffix(const char *text, const char *suffix)
{
    size_t length = strlen(text), tail = strlen(suffix);
    return length >= tail && dexpeak_has_prefix(text + length - tail, suffix);
}

bool dexpeak_same_word(const char *a, const char *b)
{
    return dexpeak_has_prefix(a, b) && a[strlen(b)] == '\0';
}

bool dexpeak_is_listed(const char *word, const char *const *list)
{
    while (*list && !dexpeak_same_word(word, *list))
        list++;
    return *list != NULL;
}

static size_t least_of(size_t a, size_t b)
{
    return a < b ? a : b;
}

size_t dexpeak_edit_distance(const char *a, const char *b)
{
    enum { LONGEST = 32 };
    size_t rows = strlen(a), columns = strlen(b);
    if (rows > LONGEST || columns > LONGEST)
        return LONGEST;

    /* d[i][j] is the distance between the first i letters of a and the first j of b. */
    size_t d[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            d[i][j] = i + j;
            if (i > 0 && j > 0)
                d[i][j] = least_of(least_of(d[i - 1][j], d[i][j - 1]) + 1,
                                   d[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                d[i][j] = least_of(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[rows][columns];
}

const char *dexpeak_nearer_name(const char *typed, const char *best, const char *candidate)
{
    size_t distance = dexpeak_edit_distance(typed, candidate);
    if (2 * distance > strlen(candidate))
        return best;
    return best && dexpeak_edit_distance(typed, best) <= distance ? best : candidate;
}

struct hint dexpeak_did_you_mean(const char *name, const char *otherwise)
{
    struct hint hint;
    if (name)
        snprintf(hint.text, sizeof hint.text, "; did you mean %.60s?", name);
    else
        snprintf(hint.text, sizeof hint.text, "%s", otherwise);
    return hint;
}

static size_t digits_length(const char *text, char separator)
{
    size_t length = 0;
    while (is_digit(text[length])) {
        length++;
        length += separator && text[length] == separator && is_digit(text[length + 1]);
    }
    return length;
}

size_t dexpeak_numeral_length(const char *text, char separator)
{
    size_t length = digits_length(text, separator);
    if (text[length] == '.' && (length > 0 || is_digit(text[1])))
        length += 1 + digits_length(text + length + 1, separator);
    if (length == 0 || lower_case(text[length]) != 'e')
        return length;

    size_t exponent = length + 1 + (text[length + 1] == '-' || text[length + 1] == '+');
    size_t digits = digits_length(text + exponent, separator);
    return digits ? exponent + digits : length;
}
