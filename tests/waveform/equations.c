#include "support/waveforms.h"

#define ALPHA "dx/dt = -x/tau : siemens\ndg/dt = (x - g)/tau : siemens\ntau = 2*ms : second\n"

Test(waveform_equations, take_an_event_however_it_is_written)
{
    const char *const events[] = {"x += 3*nS",
                                  "on_pre: x += 3",
                                  "on_pre = 'x_post += 3*w'",
                                  "on_pre: x += 1*nS; x += 2  # twice",
                                  "on_pre='''\n  k = 4\n  x += k\n  x -= 1\n'''\nunused : 1",
                                  "x += q\nq = 0.003*uS : siemens"};
    for (size_t k = 0; k < sizeof events / sizeof *events; k++) {
        char text[300];
        snprintf(text, sizeof text, ALPHA "%s", events[k]);
        dexpeak_waveform_list *list = from_equations(text, "");
        const dexpeak_waveform *waveform = dexpeak_waveform_list_at(list, 0);
        cr_expect_str_eq(dexpeak_waveform_id(waveform), "g");
        cr_expect(!dexpeak_waveform_list_at(list, 1) && !dexpeak_waveform_note(waveform, 0));
        EXPECT_CLOSE(measured(waveform, NULL).height, 3 / exp(1), 1e-15);
        dexpeak_waveform_list_free(list);
    }
}

Test(waveform_equations, without_an_event_assume_one_and_say_so)
{
    dexpeak_waveform_list *list = from_equations(ALPHA "dv/dt = -g*v/pF : volt", "");
    const dexpeak_waveform *waveform = dexpeak_waveform_list_at(list, 0);
    cr_expect(strstr(dexpeak_waveform_note(waveform, 0), "x += 1"));
    EXPECT_CLOSE(measured(waveform, (double[]){7}).t_peak, 7, 1e-15);
    dexpeak_waveform_list_free(list);
}

Test(waveform_equations, start_plasticity_from_rest_and_mark_it)
{
    dexpeak_waveform_list *list =
        from_equations(ALPHA "du/dt = -u/(50*ms) : 1\ndr/dt = (1 - r)/(800*ms) : 1\n"
                             "on_pre: u += 0.3*(1 - u); x += u*r*nS; r -= u*r",
                       "");
    const dexpeak_waveform *waveform = dexpeak_waveform_list_at(list, 0);
    EXPECT_CLOSE(measured(waveform, NULL).height, 0.3 / exp(1), 1e-15);
    cr_expect(!waveform->unequal_pulses && waveform->traits[TRAIT_U] != NO_EXPR);
    dexpeak_waveform_list_free(list);

    /* This is not Tsodyks and Markram's, so no train can follow it. */
    list = from_equations(ALPHA "dr/dt = (1 - r)/(800*ms) : 1\non_pre: x += r*nS; r -= r*r/2", "");
    waveform = dexpeak_waveform_list_at(list, 0);
    cr_expect(waveform->unequal_pulses && dexpeak_waveform_note(waveform, 0));
    dexpeak_waveform_list_free(list);
}

Test(waveform_equations, hold_the_voltage_of_a_block)
{
    dexpeak_waveform_list *list = from_equations(
        ALPHA "blocked = g/(1 + exp(-v/(16*mV))) : siemens\ndv/dt = -blocked*v/pF : volt", "");
    const dexpeak_waveform *waveform = dexpeak_waveform_list_at(list, 0);
    cr_expect_str_eq(dexpeak_waveform_parameter_at(waveform, 1)->name, "v");
    EXPECT_CLOSE(measured(waveform, (double[]){2, -32}).height, 1 / (exp(1) + exp(3)), 1e-15);
    dexpeak_waveform_list_free(list);
}

Test(waveform_equations, are_refused_with_the_line_and_the_term)
{
    const struct {
        const char *text, *name, *message;
        size_t line;
    } cases[] = {{ALPHA "ds/dt = g*(1 - s)/pF : 1\nx += 1", "#s", "g*(1 - s) is not linear", 4},
                 {ALPHA "h = g*gain(t) : siemens", "#h", "not known", 4},
                 {ALPHA "y += 1", "", "y, which has no equation", 4},
                 {ALPHA "x += 1*mV", "", "not in the unit of x", 4},
                 {ALPHA "on_pre: x + 1", "", "found 'x + 1'", 4},
                 {ALPHA, "#h", "there are #x, #g", 0},
                 {"dg/dt = -t*g/ms**2 : 1\ng += 1", "", "changes with time", 1},
                 {"da/dt = (b - 2*a)/ms : 1\ndb/dt = (a - b)/ms : 1", "#a", "add a line", 1},
                 {"dg/dt = -g/5 : 1", "", "dg/dt is dimensionless", 1}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dexpeak_waveform_list *list;
        dexpeak_error error = {0};
        cr_expect_eq(try_equations(&list, cases[k].text, cases[k].name, &error), DEXPEAK_INVALID);
        cr_expect(strstr(error.message, cases[k].message) && error.line == cases[k].line, "%zu: %s",
                  error.line, error.message);
        dexpeak_waveform_list_free(list);
    }
}
