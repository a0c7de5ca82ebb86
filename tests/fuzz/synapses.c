/* Any bytes are refused with a message, or read as waveforms that never pass their own peak. */
#include <dexpeak/dexpeak.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check(const dexpeak_waveform *waveform)
{
    dexpeak_waveform_measures measures;
    const double t[] = {0.25, 3, 40};
    double g[3];
    if (dexpeak_waveform_measure(&measures, waveform, NULL, NULL) ||
        dexpeak_waveform_sample(g, waveform, NULL, t, 3, NULL))
        return;
    for (int k = 0; k < 3; k++)
        if (!(fabs(g[k]) <= 1 + 1e-6))
            abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    dexpeak_source *source;
    dexpeak_waveform_list *list = NULL;
    dexpeak_error error = {0};
    dexpeak_status status =
        dexpeak_source_from_memory(&source, data, size, "input", NULL, NULL, &error);
    if (!status)
        status = dexpeak_waveform_list_read(&list, source, &error);

    if (!status)
        check(dexpeak_waveform_list_at(list, 0));
    else if (!error.message[0])
        abort();
    dexpeak_waveform_list_free(list);
    dexpeak_source_free(source);
    return 0;
}
