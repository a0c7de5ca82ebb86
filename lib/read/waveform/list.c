/* Tells what kind of synapse model a source holds, and hands it to that reader. */
#include "read/waveform/list.h"

#include "read/brian/script.h"
#include "read/neuroml/synapses.h"
#include "read/nmodl/nmodl.h"
#include "read/synapses/list.h"
#include "read/waveform/equations.h"

/* "dx/dt =", or a definition that has an exponential and a unit. No table has such a line. */
static bool is_equation(const char *line)
{
    char code[400];
    snprintf(code, sizeof code, "%.*s", (int)strcspn(line, "#\r\n"), line);
    const char *slope = strstr(code, "/dt"), *equals = strchr(code, '=');
    const char *exponential = equals ? strstr(equals, "exp(") : NULL;
    return (slope && slope[3 + strspn(slope + 3, " \t")] == '=') ||
           (exponential && strchr(exponential, ':') && !memchr(code, ',', (size_t)(equals - code)));
}

bool dexpeak_holds_waveforms(const dexpeak_source *source)
{
    if (source->format != DEXPEAK_FORMAT_TEXT)
        return false;

    const char *line = source->text.bytes + source->next;
    bool found = dexpeak_is_nmodl(line);
    for (; *line && !found; line += strspn(line, "\r\n")) {
        found = is_equation(line) || strncmp(line, "from brian2 ", 12) == 0 ||
                strncmp(line, "import brian2", 13) == 0;
        line += strcspn(line, "\r\n");
    }
    return found;
}

static bool read_equations(dexpeak_waveform_list **list, const dexpeak_source *source,
                           const char *text, struct refusal *why)
{
    struct event_code code = {0};
    dexpeak_equations *equations = dexpeak_equations_empty();
    bool done = equations ? dexpeak_read_synaptic_equations(equations, &code, text, why) &&
                                dexpeak_waveforms_of_equations(list, equations, &code, source, why)
                          : REFUSE_NO_MEMORY(why);
    dexpeak_equations_free(equations);
    return done;
}

static bool read_text(dexpeak_waveform_list **list, const dexpeak_source *source, const char *text,
                      struct refusal *why)
{
    if (dexpeak_is_nmodl(text))
        return dexpeak_nmodl_waveforms(list, text, source->file ? source->name : NULL, source->id,
                                       why);
    if (dexpeak_is_script(text) && !dexpeak_has_event_heading(text))
        return dexpeak_read_script_waveforms(list, source, text, why);
    return read_equations(list, source, text, why);
}

dexpeak_status dexpeak_waveform_list_read(dexpeak_waveform_list **out, dexpeak_source *source,
                                          dexpeak_error *error)
{
    struct refusal why;
    struct text text = {0};
    *out = NULL;
    bool done;
    if (source->format == DEXPEAK_FORMAT_TEXT)
        done = dexpeak_source_read_all(&text, source, MAX_SOURCE, &why) &&
               read_text(out, source, text.bytes, &why);
    else if (source->format == DEXPEAK_FORMAT_XML)
        done = dexpeak_read_neuroml_waveforms(out, source, &why);
    else if (source->format == DEXPEAK_FORMAT_JSON)
        done = dexpeak_read_listed_waveform(out, source, &why);
    else
        done = REFUSE(&why, 0, "this is not a model of a synapse");
    free(text.bytes);
    if (!done) {
        dexpeak_waveform_list_free(*out);
        *out = NULL;
    }
    return dexpeak_hand_over(done, &why, error);
}
