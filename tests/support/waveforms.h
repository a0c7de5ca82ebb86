/* Waveforms for tests, from text that must be valid. */
#ifndef TESTS_WAVEFORMS_H
#define TESTS_WAVEFORMS_H

#include "waveform/ball_form.h"

#include <criterion/criterion.h>
#include <dexpeak/synapse_list.h>

static inline void expect_close(double got, double want, double tolerance, int line)
{
    cr_expect(fabs(got - want) <= tolerance * fabs(want), "line %d: %.17g, not %.17g", line, got,
              want);
}
#define EXPECT_CLOSE(got, want, tolerance) expect_close(got, want, tolerance, __LINE__)

static inline dexpeak_waveform *shaped(const char *text)
{
    dexpeak_waveform *waveform;
    dexpeak_error error = {0};
    cr_assert_eq(dexpeak_waveform_from_shape(&waveform, text, &error), DEXPEAK_OK, "%s: %s", text,
                 error.message);
    return waveform;
}

/* The name may end in #ID. */
static inline dexpeak_status try_equations(dexpeak_waveform_list **out, const char *text,
                                           const char *name, dexpeak_error *error)
{
    dexpeak_source *source;
    cr_assert_eq(dexpeak_source_from_memory(&source, text, strlen(text), name, NULL, NULL, NULL),
                 DEXPEAK_OK);
    dexpeak_status status = dexpeak_waveform_list_read(out, source, error);
    dexpeak_source_free(source);
    return status;
}

static inline dexpeak_waveform_list *from_equations(const char *text, const char *name)
{
    dexpeak_waveform_list *list;
    dexpeak_error error = {0};
    cr_assert_eq(try_equations(&list, text, name, &error), DEXPEAK_OK, "%s", error.message);
    return list;
}

static inline dexpeak_waveform_measures measured(const dexpeak_waveform *waveform,
                                                 const double *values)
{
    dexpeak_waveform_measures m;
    dexpeak_error error = {0};
    cr_assert_eq(dexpeak_waveform_measure(&m, waveform, values, &error), DEXPEAK_OK, "%s",
                 error.message);
    return m;
}

#endif
