/* Tells what kind of model a source holds, and hands it to that reader. */
#include "read/channel.h"

#include "rates/equations.h"
#include "read/brian/script.h"
#include "read/neuroml/channels.h"
#include "read/nmodl/nmodl.h"
#include "read/waveform/equations.h"

#include <stdlib.h>

static bool read_brian(dexpeak_equations *equations, const dexpeak_source *source, const char *text,
                       struct refusal *why)
{
    bool has_event = dexpeak_has_event_heading(text);
    if (!has_event && dexpeak_is_script(text))
        return dexpeak_read_script(equations, source, text, why);
    if (!text[strspn(text, " \t\n")])
        return REFUSE(why, 0, "this is empty, so there is nothing to compute");
    if (source->id)
        return REFUSE(why, 0, "this is one text of equations, so it has no #%.60s", source->id);

    if (has_event) {
        dexpeak_source_note(source, "%s: on_pre is set aside; only the equations are read",
                            source->name);
        return dexpeak_read_all_but_event(equations, text, why);
    }

    struct origin start = {.line = 1, .column = 1};
    why->error = (dexpeak_error){0};
    why->status = dexpeak_equations_add(equations, text, start, (struct traits){0}, &why->error);
    return why->status == DEXPEAK_OK;
}

/* A mechanism brings equations of its own kind. */
static bool read_mechanism(dexpeak_equations **equations, const dexpeak_source *source,
                           const char *text, struct refusal *why)
{
    if (source->id)
        return REFUSE(why, 0, "this is one mechanism, so it has no #%.60s", source->id);

    dexpeak_equations_free(*equations);
    return dexpeak_nmodl_equations(equations, text, source->file ? source->name : NULL, why);
}

static bool read_text(dexpeak_equations **equations, dexpeak_source *source, struct refusal *why)
{
    struct text text = {0};
    bool done = dexpeak_source_read_all(&text, source, MAX_SOURCE, why);
    if (done && dexpeak_is_nmodl(text.bytes))
        done = read_mechanism(equations, source, text.bytes, why);
    else if (done)
        done = read_brian(*equations, source, text.bytes, why);

    free(text.bytes);
    return done;
}

static bool read_any(dexpeak_equations **equations, dexpeak_source *source, struct refusal *why)
{
    switch (source->format) {
    case DEXPEAK_FORMAT_TEXT:
        return read_text(equations, source, why);
    case DEXPEAK_FORMAT_XML:
        return dexpeak_read_neuroml_channels(*equations, source, why);
    case DEXPEAK_FORMAT_JSON:
        return REFUSE(why, 0,
                      "this is JSON, where a channel model was expected; dexpeak kernel reads "
                      "SONATA synapses, and a notebook must be exported as a script");
    default:
        return REFUSE(why, 0, "this is a table, where a channel model was expected");
    }
}

dexpeak_status dexpeak_read_model(dexpeak_equations **out, dexpeak_source *source,
                                  dexpeak_error *error)
{
    struct refusal why;
    *out = dexpeak_equations_empty();
    bool done = *out ? read_any(out, source, &why) : REFUSE_NO_MEMORY(&why);
    if (!done) {
        dexpeak_equations_free(*out);
        *out = NULL;
    }
    return dexpeak_hand_over(done, &why, error);
}

dexpeak_status dexpeak_equations_read(dexpeak_equations **out, dexpeak_source *source,
                                      dexpeak_error *error)
{
    return public_status(dexpeak_read_model(out, source, error));
}
