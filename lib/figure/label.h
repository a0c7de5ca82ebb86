/* The words on a figure. In a label, _{...} is a subscript and ^{...} a superscript; all else,
 * a lone underscore too, is shown as it is. */
#ifndef FIGURE_LABEL_H
#define FIGURE_LABEL_H

#include <dexpeak/base.h>

struct label {
    char text[160];
};

/* As printf. Control characters and bytes that are not UTF-8 become question marks. */
struct label dexpeak_label(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* At most so many bytes of the text, in whole characters, with an ellipsis if it is cut. */
struct label dexpeak_label_shortened(const char *text, size_t most);

/* A number to so many significant digits, with a true minus sign and any power of ten raised. */
struct label dexpeak_label_number(double x, int digits);
/* The same, with a power of ten or without one, whatever its size. */
struct label dexpeak_label_decimal(double x, int digits, bool with_power);

/* For the name of a parameter or a result column: its symbol, such as "δ_{i}"; an axis's label,
 * "δ_{i}, inhibitory onset (ms)"; and a value, "δ_{i} = 2 ms". Other names stand for themselves. */
struct label dexpeak_label_symbol(const char *name);
struct label dexpeak_label_axis(const char *name);

/* Symbol and words without the unit. */
struct label dexpeak_label_named(const char *name);
/* The unit of a parameter or a result column; NULL if it has none. */
const char *dexpeak_label_unit(const char *name);

/* "words (unit)", or the words alone if the unit is NULL, empty or "1". */
struct label dexpeak_label_with_unit(const char *words, const char *unit);

/* If a subscript or superscript starts here, its length with the braces; else 0. */
size_t dexpeak_label_script(const char *text);

/* A generous estimate for the longest line, in units of the font's size. */
double dexpeak_label_width(const char *text);

#endif
