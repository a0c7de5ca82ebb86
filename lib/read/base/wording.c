/* Has the front word the options that a message names. */
#include "read/base/wording.h"

#include "read/base/source.h"

struct worded dexpeak_word(dexpeak_wording *wording, const char *option, const char *value)
{
    struct worded out = {""};
    if (wording)
        wording(out.text, sizeof out.text, option, value);
    else if (value)
        snprintf(out.text, sizeof out.text, "the %s%s \"%s\"",
                 strcmp(option, "task") ? "option " : "", option, value);
    else
        snprintf(out.text, sizeof out.text, "the option %s", option);
    out.text[sizeof out.text - 1] = '\0';
    return out;
}

struct worded dexpeak_word_rename(dexpeak_wording *wording, const char *theirs, const char *ours)
{
    char rename[160];
    snprintf(rename, sizeof rename, "%.60s=%.60s", theirs, ours);
    return dexpeak_word(wording, "column", rename);
}

struct worded dexpeak_advise_sd(dexpeak_wording *wording, const char *name)
{
    struct worded out;
    snprintf(
        out.text, sizeof out.text,
        "%.60s has a mean and a standard deviation; %.40s takes the range from K of those below "
        "the mean to K above",
        name, dexpeak_word(wording, "sd", "K").text);
    return out;
}

void dexpeak_source_wording(dexpeak_source *source, dexpeak_wording *wording)
{
    source->wording = wording;
}
