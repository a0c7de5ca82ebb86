/* Labels: symbols and words for the names of the code, numbers as print has them, and widths. */
#include "figure/label.h"

#include "base/length.h"
#include "base/spelling.h"

#include <dexpeak/columns.h>
#include <dexpeak/parameter.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct wording {
    const char *name, *symbol, *words;
} wordings[] = {
    {"g_e", "g_{e}", "peak excitation"},
    {"tau_er", "τ_{er}", "excitatory rise"},
    {"tau_ed", "τ_{ed}", "excitatory decay"},
    {"delta_e", "δ_{e}", "excitatory onset"},
    {"g_i", "g_{i}", "peak inhibition"},
    {"tau_ir", "τ_{ir}", "inhibitory rise"},
    {"tau_id", "τ_{id}", "inhibitory decay"},
    {"delta_i", "δ_{i}", "inhibitory onset"},
    {"P", "P", "I/E ratio"},
    {"rho_e", "ρ_{e}", "excitatory decay/rise"},
    {"rho_i", "ρ_{i}", "inhibitory decay/rise"},
    {"beta", "β", "ratio of the rises"},
    {"t", NULL, "time"},
    {"delta_min", "δ_{min}", "least delay"},
    {"delay_m", "m", "extra delay"},
    {"delay_k", "k", "fall of the delay"},
    {"c_m", "C_{m}", "capacitance"},
    {"g_leak", "g_{leak}", "leak"},
    {"e_leak", "E_{leak}", "rest"},
    {"e_exc", "E_{exc}", "excitatory reversal"},
    {"e_inh", "E_{inh}", "inhibitory reversal"},
    {"tau_m", "τ_{m}", "membrane time constant"},
    {"r_in", "R_{in}", "input resistance"},
    {"pulses", NULL, "pulses"},
    {"interval", NULL, "interval"},
    {"rate", NULL, "rate"},
    {"U_e", "U_{e}", "excitatory release"},
    {"tau_rec_e", "τ_{rec,e}", "excitatory recovery"},
    {"tau_fac_e", "τ_{fac,e}", "excitatory facilitation"},
    {"U_i", "U_{i}", "inhibitory release"},
    {"tau_rec_i", "τ_{rec,i}", "inhibitory recovery"},
    {"tau_fac_i", "τ_{fac,i}", "inhibitory facilitation"},
    {"f_e", "f_{e}", "excitatory increment"},
    {"f_i", "f_{i}", "inhibitory increment"},
    {"peak", NULL, "net peak"},
    {"t_peak", NULL, "time of the net peak"},
    {"trough", NULL, "net trough"},
    {"extremum", NULL, "net peak or trough"},
    {"t_trough", NULL, "time of the net trough"},
    {"t_cross", NULL, "time of the crossing"},
    {"area", NULL, "net area"},
    {"area_positive", NULL, "positive area"},
    {"area_negative", NULL, "negative area"},
    {"psp_peak", NULL, "PSP peak"},
    {"t_psp_peak", NULL, "time of the PSP peak"},
};

static void clean(char *text)
{
    bool is_utf8 = dexpeak_is_utf8(text);
    for (; *text; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte < ' ' || byte == 0x7f || (byte > 0x7f && !is_utf8))
            *text = '?';
    }
}

struct label dexpeak_label(const char *format, ...)
{
    struct label label;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(label.text, sizeof label.text, format, arguments);
    va_end(arguments);

    clean(label.text);
    return label;
}

struct label dexpeak_label_shortened(const char *text, size_t most)
{
    if (strlen(text) <= most)
        return dexpeak_label("%s", text);

    while (most > 0 && (text[most] & 0xc0) == 0x80)
        most--;
    return dexpeak_label("%.*s…", (int)most, text);
}

/* Built from printf's digits alone, since its decimal mark follows the locale. */
struct label dexpeak_label_decimal(double x, int digits, bool with_power)
{
    const char *sign = x < 0 ? "−" : "";
    if (x == 0)
        return dexpeak_label("0");
    if (!isfinite(x))
        return dexpeak_label("%s%s", sign, isnan(x) ? "none" : "∞");

    char printed[48], figures[48] = "";
    snprintf(printed, sizeof printed, "%.*e", digits - 1, fabs(x));
    int count = 0;
    const char *next = printed;
    for (; *next != 'e'; next++)
        if (*next >= '0' && *next <= '9')
            figures[count++] = *next;
    while (count > 1 && figures[count - 1] == '0')
        figures[--count] = '\0';

    static const char zeros[] = "00000000000000000000";
    int power = (int)strtol(next + 1, NULL, 10);
    if (with_power || abs(power) >= (int)sizeof zeros) {
        struct label ten = dexpeak_label("10^{%s%d}", power < 0 ? "−" : "", abs(power));
        if (strcmp(figures, "1") == 0)
            return dexpeak_label("%s%s", sign, ten.text);
        return dexpeak_label("%s%c%s%s×%s", sign, *figures, count > 1 ? "." : "", figures + 1,
                             ten.text);
    }

    if (power < 0)
        return dexpeak_label("%s0.%.*s%s", sign, -power - 1, zeros, figures);
    if (count <= power + 1)
        return dexpeak_label("%s%s%.*s", sign, figures, power + 1 - count, zeros);
    return dexpeak_label("%s%.*s.%s", sign, power + 1, figures, figures + power + 1);
}

struct label dexpeak_label_number(double x, int digits)
{
    return dexpeak_label_decimal(x, digits, fabs(x) < 1e-4 || fabs(x) >= 1e6);
}

static struct wording wording_of(const char *name)
{
    for (size_t k = 0; k < LENGTH(wordings); k++)
        if (strcmp(wordings[k].name, name) == 0)
            return wordings[k];
    return (struct wording){name, NULL, name};
}

const char *dexpeak_label_unit(const char *name)
{
    if (strcmp(name, "extremum") == 0)
        name = "peak";
    for (dexpeak_parameter p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        if (strcmp(dexpeak_parameter_name(p), name) == 0)
            return *dexpeak_parameter_unit(p) ? dexpeak_parameter_unit(p) : NULL;

    for (size_t k = 0; dexpeak_column_group(k); k++) {
        const dexpeak_column *columns = dexpeak_columns(dexpeak_column_group(k));
        for (size_t j = 0; j < dexpeak_column_count(dexpeak_column_group(k)); j++)
            if (strcmp(columns[j].name, name) == 0)
                return columns[j].unit;
    }
    return NULL;
}

struct label dexpeak_label_symbol(const char *name)
{
    struct wording wording = wording_of(name);
    return dexpeak_label("%s", wording.symbol ? wording.symbol : wording.words);
}

struct label dexpeak_label_named(const char *name)
{
    struct wording wording = wording_of(name);
    if (!wording.symbol)
        return dexpeak_label("%s", wording.words);
    return dexpeak_label("%s, %s", wording.symbol, wording.words);
}

struct label dexpeak_label_with_unit(const char *words, const char *unit)
{
    if (!unit || !*unit || strcmp(unit, "1") == 0)
        return dexpeak_label("%s", words);

    const char *caret = strchr(unit, '^');
    if (!caret)
        return dexpeak_label("%s (%s)", words, unit);

    int power_length = (int)strspn(caret + 1, "-.0123456789");
    return dexpeak_label("%s (%.*s^{%.*s}%s)", words, (int)(caret - unit), unit, power_length,
                         caret + 1, caret + 1 + power_length);
}

struct label dexpeak_label_axis(const char *name)
{
    return dexpeak_label_with_unit(dexpeak_label_named(name).text, dexpeak_label_unit(name));
}

size_t dexpeak_label_script(const char *text)
{
    if ((text[0] != '_' && text[0] != '^') || text[1] != '{')
        return 0;

    /* What would be markup to gnuplot or to Matplotlib cannot stand inside. */
    size_t inside = strcspn(text + 2, "{}_^\\$%#&@~'\"/ \n");
    return inside > 0 && text[2 + inside] == '}' ? inside + 3 : 0;
}

/* DejaVu Sans, the widest of the usual sans-serif faces, to within a few per cent. */
static double byte_width(char byte)
{
    if ((byte & 0xc0) == 0x80)
        return 0;
    if (byte & 0x80)
        return 0.75;
    if (strchr(" ,.:;/|'ijlI", byte))
        return 0.31;
    if (strchr("()-frt", byte))
        return 0.39;
    if (strchr("mwMW%=+<>", byte))
        return 0.92;
    return byte >= 'A' && byte <= 'Z' ? 0.7 : 0.63;
}

double dexpeak_label_width(const char *text)
{
    double widest = 0, width = 0;
    while (*text) {
        size_t script = dexpeak_label_script(text);
        for (size_t k = 2; k + 1 < script; k++)
            width += 0.8 * byte_width(text[k]);
        if (!script)
            width = *text == '\n' ? 0 : width + byte_width(*text);

        widest = fmax(widest, width);
        text += script ? script : 1;
    }
    return widest;
}
