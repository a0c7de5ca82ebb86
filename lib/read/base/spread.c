/* Turns a mean and a standard deviation, such as 1.2 ± 0.3 ms, into a range. */
#include "read/base/spread.h"

#include "base/builder.h"
#include "base/length.h"
#include "base/spelling.h"
#include "read/base/source.h"

#include <dexpeak/read.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const signs[] = {"\u00b1", "+/-", "+/\u2212", "+-", "\\pm"};

const char *dexpeak_find_plus_minus(size_t *length, const char *text)
{
    for (size_t k = 0; k < LENGTH(signs); k++) {
        const char *found = strstr(text, signs[k]);
        if (found) {
            *length = strlen(signs[k]);
            return found;
        }
    }
    return NULL;
}

/* Drops the digits of x that lie beyond the fifteenth of `scale`. They are rounding's, so that
 * 1.2 - 2 (0.3) is 0.6, and 0.9 - 3 (0.3) is 0. */
static double tidied(double x, double scale)
{
    if (x == 0 || !isfinite(x))
        return x;

    char text[48];
    snprintf(text, sizeof text, "%.14e", scale);
    long digits = 14 - strtol(strchr(text, 'e') + 1, NULL, 10);
    snprintf(text, sizeof text, "%.14e", x);
    digits += strtol(strchr(text, 'e') + 1, NULL, 10);
    if (digits < 0)
        return 0;

    snprintf(text, sizeof text, "%.*e", (int)digits, x);
    return strtod(text, NULL);
}

bool dexpeak_spread_range(dexpeak_interval *out, char *digits[2], double mean, double sd,
                          double deviations, const struct reading *as, struct refusal *why)
{
    if (!(deviations > 0))
        return REFUSE(why, 0, "%s", dexpeak_advise_sd(NULL, as->name).text);

    double reach = deviations * sd, scale = fabs(mean) + reach;
    if (!(sd >= 0) || !isfinite(scale))
        return REFUSE(why, 0,
                      "%s has the mean %.15g and the standard deviation %.15g, but both must be "
                      "finite, and the second not negative",
                      as->name, mean, sd);

    *out = (dexpeak_interval){mean, mean};
    if (sd > 0)
        *out = (dexpeak_interval){tidied(mean - reach, scale), tidied(mean + reach, scale)};

    for (int end = 0; end < 2 && digits; end++) {
        char number[DEXPEAK_NUMBER_SIZE];
        dexpeak_number_write(number, end ? out->hi : out->lo);
        digits[end] = strdup(number);
    }
    if (!digits || (digits[0] && digits[1]))
        return true;

    for (int end = 0; end < 2; end++) {
        free(digits[end]);
        digits[end] = NULL;
    }
    return REFUSE_NO_MEMORY(why);
}

/* What follows the last digit, if it is more than blanks and TeX's dollars. */
static const char *unit_of(const char *text)
{
    const char *unit = text + strlen(text);
    while (unit > text && !is_digit(unit[-1]))
        unit--;
    return unit + strspn(unit, ". $");
}

/* Blanks the brackets of "(1.2 ± 0.3) ms", and cuts off a last "(n = 12)". */
static void strip_brackets(char *text)
{
    char *last = strrchr(text, '(');
    if (last && lower_case(last[1]) == 'n' && last[2 + strspn(last + 2, " ")] == '=')
        *last = '\0';

    for (char *next = strpbrk(text, "()"); next; next = strpbrk(next, "()"))
        *next = ' ';
}

/* The text is cut in two at the sign. A bare mean takes the unit of the deviation. */
static bool read_parts(double *mean, double *sd, char *text, const struct reading *as,
                       struct refusal *why)
{
    size_t length;
    const char *sign = dexpeak_find_plus_minus(&length, text);
    if (!sign)
        return REFUSE(why, 0, "%s has no mean before its \u00b1", as->name);

    char *second = text + (sign - text) + length;
    text[sign - text] = '\0';
    const char *unit = unit_of(second), *own_unit = unit_of(text);
    if (*own_unit && !*unit)
        return REFUSE(why, 0, "%s has a unit on its mean only; put it on both, or last", as->name);

    /* The reciprocal of a deviation means nothing. */
    if (strcmp(as->unit, "ms") == 0 && (strstr(unit, "Hz") || strstr(own_unit, "Hz")))
        return dexpeak_refuse_unit(as, "Hz", why);

    struct text first = {0};
    dexpeak_text_add(&first, "%s%s", text, *own_unit ? "" : unit);
    bool read = first.failed ? REFUSE_NO_MEMORY(why)
                             : dexpeak_read_number(sd, second, as, why) &&
                                   dexpeak_read_number(mean, first.bytes, as, why);
    free(first.bytes);
    return read;
}

bool dexpeak_read_spread(dexpeak_interval *out, char *digits[2], const char *text,
                         double deviations, const struct reading *as, struct refusal *why)
{
    size_t length;
    if (!dexpeak_find_plus_minus(&length, text))
        return dexpeak_read_range(out, digits, text, as, why);

    if (digits) {
        digits[0] = NULL;
        digits[1] = NULL;
    }
    char *copy = strdup(text);
    if (!copy)
        return REFUSE_NO_MEMORY(why);

    double mean = NAN, sd = NAN;
    strip_brackets(copy);
    bool read = read_parts(&mean, &sd, copy, as, why);
    free(copy);
    return read && dexpeak_spread_range(out, digits, mean, sd, deviations, as, why);
}

void dexpeak_source_deviations(dexpeak_source *source, double deviations)
{
    source->deviations = deviations;
}

dexpeak_status dexpeak_term_read_spread(dexpeak_interval *out, char *digits[2],
                                        const dexpeak_term *term, const char *text,
                                        double deviations, dexpeak_error *error)
{
    struct refusal why;
    struct reading as = {term->name, term->unit, 0, DECIMAL_POINT};
    return dexpeak_hand_over(dexpeak_read_spread(out, digits, text, deviations, &as, &why), &why,
                             error);
}
