/* Any mechanism is refused with a message, or compiles, is audited and is followed through an
 * event. One that a patch has been made for must have a finding. */
#include <dexpeak/dexpeak.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void compile(dexpeak_source *source)
{
    dexpeak_equations *equations;
    dexpeak_rates *rates = NULL;
    dexpeak_error error = {0};
    char *code = NULL;
    if (!dexpeak_equations_read(&equations, source, &error) &&
        !dexpeak_rates_new(&rates, equations, NULL, 0, &error))
        dexpeak_rates_export(&code, rates, DEXPEAK_AS_C, "f_", NULL);
    else if (!error.message[0])
        abort();

    dexpeak_free(code);
    dexpeak_rates_free(rates);
    dexpeak_equations_free(equations);
}

static void audit(dexpeak_source *source)
{
    dexpeak_audit *result;
    dexpeak_error error = {0};
    if (dexpeak_audit_new(&result, source, NULL, 0, DEXPEAK_AUDIT_TOLERANCE, &error)) {
        if (!error.message[0])
            abort();
        return;
    }

    bool is_sound = !dexpeak_audit_finding(result, 0) && dexpeak_audit_is_decided(result);
    if (!*dexpeak_audit_summary(result) || (is_sound && *dexpeak_audit_patch(result)))
        abort();
    dexpeak_audit_free(result);
}

static void follow(dexpeak_source *source)
{
    dexpeak_waveform_list *list;
    dexpeak_error error = {0};
    if (dexpeak_waveform_list_read(&list, source, &error)) {
        if (!error.message[0])
            abort();
        return;
    }

    dexpeak_waveform_measures measures;
    const dexpeak_waveform *first = dexpeak_waveform_list_at(list, 0);
    if (!first || (dexpeak_waveform_measure(&measures, first, NULL, &error) && !error.message[0]))
        abort();
    dexpeak_waveform_list_free(list);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* This keeps every input a mechanism. */
    static const char opening[] = "TITLE\n";
    size_t length = sizeof opening - 1;
    char *text = malloc(length + size);
    if (!text)
        abort();
    memcpy(text, opening, length);
    memcpy(text + length, data, size);

    for (int k = 0; k < 3; k++) {
        dexpeak_source *source;
        if (!dexpeak_source_from_memory(&source, text, length + size, "x.mod", NULL, NULL, NULL))
            (k == 0 ? compile : k == 1 ? audit : follow)(source);
        dexpeak_source_free(source);
    }
    free(text);
    return 0;
}
