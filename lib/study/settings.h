/* What can be said of a recording: for all of a study, or in a column of its table of cells. */
#ifndef STUDY_SETTINGS_H
#define STUDY_SETTINGS_H

#include "read/base/quantity.h"

#include <dexpeak/read.h>

enum setting_name {
    /* Parameters. */
    SET_T,
    SET_DT,
    SET_V_HOLD,
    SET_E_REV,
    SET_E_EXC,
    SET_E_INH,
    SET_R_S,
    SET_C_M,
    SET_G_LEAK,
    SET_FILTER,
    SET_V_STEP,
    /* Options. */
    SET_TEST_PULSE,
    SET_CHANNEL,
    SET_SWEEPS,
    SET_STIMULI,
    SET_BLANK,
    SET_OMIT,
    SET_DECAYS,
    /* Those that go to the fitter as they are. */
    SET_ARTEFACTS,
    SET_BASELINE,
    SET_LATENCY,
    SET_NEIGHBOURS,
    /* Only in a table. */
    SET_CELL,
    SET_FILE,
    SETTINGS
};

/* text is NULL if it was not given. A span is two numbers. */
struct setting {
    char *text;
    double *x;
    size_t count;
};

extern const dexpeak_term dexpeak_setting_terms[SETTINGS];

/* power is that of a heading's unit. Where commas may be decimal marks, that is tried first. */
bool dexpeak_setting_read(struct setting *out, enum setting_name name, const char *text, int power,
                          bool has_decimal_commas, struct refusal *why);
void dexpeak_settings_free(struct setting *settings);

#endif
