/* Reads a list of values such as 1,2,4 ms, and tells it from a number that has a comma in it. */
#include "base/builder.h"
#include "base/error.h"
#include "base/spelling.h"

#include <dexpeak/read.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

/* Whether the text may be one number: 1,5 or 1.250,5 with a decimal comma, or 1,250.5 or 1,000,000
 * with its thousands marked. 100,200,400 is too plainly a list. */
static bool may_be_number(const char *text)
{
    text += *text == '-' || *text == '+';
    const char *comma = strchr(text, ','), *after = comma + 1;
    if (dexpeak_has_suffix(text, ","))
        return false;
    if (strchr(after, ',')) {
        for (; comma; comma = strchr(comma + 1, ','))
            if (comma[1] == '0' && is_digit(comma[2]))
                return true;
        return false;
    }

    size_t whole = strspn(text, DIGITS), fraction = strspn(after, DIGITS);
    bool starts_group = whole >= 1 && whole <= 3 && *text != '0';
    if (fraction == 0)
        return false;
    if (text + whole == comma)
        return after[fraction] != '.' || (fraction == 3 && starts_group);
    return starts_group && text[whole] == '.' && text + whole + 4 == comma &&
           strspn(text + whole + 1, DIGITS) == 3 && after[fraction] != '.';
}

/* What follows an item's last digit, or its inf. */
static const char *unit_of(const char *item)
{
    const char *unit = item + strlen(item);
    while (unit > item && !is_digit(unit[-1]) && unit[-1] != '.')
        unit--;
    return unit == item ? "" : unit;
}

/* A bare item takes the unit of the last. */
static dexpeak_status read_item(double *out, const dexpeak_term *term, const char *item,
                                const char *last_unit, dexpeak_error *error)
{
    bool is_bare = !*unit_of(item);
    if (!is_bare && !*last_unit)
        return FAIL(error, DEXPEAK_INVALID,
                    "%s has '%.60s' in its list; put the unit on every value, or on the last",
                    term->name, item);

    struct text whole = {0};
    dexpeak_text_add(&whole, "%s%s", item, is_bare && strpbrk(item, DIGITS) ? last_unit : "");
    dexpeak_status status = whole.failed ? FAIL_NO_MEMORY(error)
                                         : dexpeak_term_read_number(out, term, whole.bytes, error);
    free(whole.bytes);
    return status;
}

/* Whether some item has no unit, and the others do not agree on one. */
static bool leaves_unit_open(const char *items, const char *last_unit)
{
    bool has_bare = false, has_other = false;
    for (size_t length; *items; items += length + (items[length] == ',')) {
        length = strcspn(items, ",");
        char item[128];
        snprintf(item, sizeof item, "%.*s", (int)length, items);
        const char *unit = unit_of(dexpeak_trim(item));
        has_bare |= !*unit && strpbrk(item, DIGITS);
        has_other |=
            *unit && strcmp(unit + strspn(unit, " *"), last_unit + strspn(last_unit, " *")) != 0;
    }
    return has_bare && has_other;
}

/* items is the text, to be cut up, without a comma at its end. */
static dexpeak_status read_items(double *values, size_t *count, const dexpeak_term *term,
                                 char *items, dexpeak_error *error)
{
    char *last = strrchr(items, ',');
    const char *last_unit = unit_of(dexpeak_trim(last ? last + 1 : items));
    if (*last_unit && leaves_unit_open(items, last_unit))
        return FAIL(
            error, DEXPEAK_INVALID,
            "%s is '%.60s', which is ambiguous: it mixes units, and a value has none; put a "
            "unit on every value, or on the last alone",
            term->name, items);

    for (char *item = items, *next; item; item = next) {
        next = strchr(item, ',');
        if (next)
            *next++ = '\0';

        dexpeak_status status =
            read_item(&values[*count], term, dexpeak_trim(item), last_unit, error);
        if (status)
            return status;

        /* 1,5,2,5 may be meant as 1.5 and 2.5. */
        for (size_t k = 0; k < *count; k++)
            if (values[k] == values[*count])
                return FAIL(error, DEXPEAK_INVALID,
                            "%s has %.15g twice in its list; a decimal is written with a point",
                            term->name, values[k]);
        ++*count;
    }
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_term_read_list(double **values, size_t *count, const dexpeak_term *term,
                                      const char *text, dexpeak_error *error)
{
    *values = NULL;
    *count = 0;
    if (!strchr(text, ',') || strstr(text, ".."))
        return DEXPEAK_OK;

    char *copy = strdup(text);
    double *found = malloc((strlen(text) + 1) * sizeof *found);
    char *items = copy ? dexpeak_trim(copy) : NULL;
    dexpeak_status status;
    if (!items || !found) {
        status = FAIL_NO_MEMORY(error);
    } else if (may_be_number(items)) {
        status = FAIL(error, DEXPEAK_INVALID,
                      "%s is '%.60s', whose comma may mark decimals, thousands or a list; write a "
                      "number with a decimal point and no comma, or end a list with a comma, as in "
                      "%s=%.60s,",
                      term->name, text, term->name, items);
    } else {
        if (dexpeak_has_suffix(items, ","))
            items[strlen(items) - 1] = '\0';
        status = read_items(found, count, term, items, error);
    }

    free(copy);
    if (status) {
        free(found);
        *count = 0;
    } else {
        *values = found;
    }
    return status;
}
