/* The one declaration of every result column. */
#include "model/columns.h"

#include "base/length.h"

#include <string.h>

const char *dexpeak_kind_name(dexpeak_kind kind)
{
    static const char *const names[] = {"none", "unopposed", "onset", "stationary", "edge"};
    return (unsigned)kind <= DEXPEAK_EDGE ? names[kind] : NULL;
}

const char *dexpeak_verdict_reason(dexpeak_verdict verdict)
{
    static const char *const reasons[] = {"", "out of precision", "fast value is wrong",
                                          "fast time is wrong", "fast kind is wrong"};
    return (unsigned)verdict <= DEXPEAK_WRONG_KIND ? reasons[verdict] : NULL;
}

static const char *kind_label(int kind)
{
    return dexpeak_kind_name(kind);
}

static const char *verdict_label(int verdict)
{
    return dexpeak_verdict_reason(verdict);
}

/* In the order of dexpeak_net_columns. */
static const dexpeak_column net[] = {
    {"theta_e", "ms", "when E peaks", DEXPEAK_NUMBERS, NULL},
    {"theta_i", "ms", "when I peaks", DEXPEAK_NUMBERS, NULL},
    {"t_peak", "ms", "when C = E - I is highest", DEXPEAK_NUMBERS, NULL},
    {"peak", "nS", "the highest C, or 0 if it is never positive", DEXPEAK_NUMBERS, NULL},
    {"peak_kind", NULL, "unopposed, onset, stationary, edge or none", DEXPEAK_LABELS, kind_label},
    {"t_trough", "ms", "when C is lowest", DEXPEAK_NUMBERS, NULL},
    {"trough", "nS", "the lowest C, or 0 if it is never negative", DEXPEAK_NUMBERS, NULL},
    {"trough_kind", NULL, "as peak_kind", DEXPEAK_LABELS, kind_label},
    {"t_cross", "ms", "when C first turns negative after the peak", DEXPEAK_NUMBERS, NULL}};

static const dexpeak_column certify[] = {
    {"peak_lo", "nS", "proven: the peak is at least this", DEXPEAK_BOUNDS, NULL},
    {"peak_hi", "nS", "and at most this; 0 means below the smallest normal double", DEXPEAK_BOUNDS,
     NULL},
    {"t_peak_lo", "ms", "likewise its time", DEXPEAK_BOUNDS, NULL},
    {"t_peak_hi", "ms", "", DEXPEAK_BOUNDS, NULL},
    {"trough_lo", "nS", "likewise the trough, and its 0", DEXPEAK_BOUNDS, NULL},
    {"trough_hi", "nS", "", DEXPEAK_BOUNDS, NULL},
    {"t_trough_lo", "ms", "likewise its time", DEXPEAK_BOUNDS, NULL},
    {"t_trough_hi", "ms", "", DEXPEAK_BOUNDS, NULL},
    {"certified", NULL, "the proof succeeded, and the fast results agree", DEXPEAK_BOOLEANS, NULL},
    {"reason", NULL, "why it is not certified", DEXPEAK_LABELS, verdict_label},
    {"t_cross_lo", "ms", "likewise the crossing", DEXPEAK_BOUNDS, NULL},
    {"t_cross_hi", "ms", "", DEXPEAK_BOUNDS, NULL},
    {"value_error", NULL, "of the fast values, over the largest conductance", DEXPEAK_NUMBERS,
     NULL},
    {"time_error", NULL, "of the fast times, over the largest tau", DEXPEAK_NUMBERS, NULL}};

static const dexpeak_column gradient[] = {
    {"d_peak_d_g_e", NULL, "the derivative of the peak in g_e", DEXPEAK_NUMBERS, NULL},
    {"d_peak_d_tau_er", "nS/ms", "and likewise in each other parameter", DEXPEAK_NUMBERS, NULL},
    {"d_peak_d_tau_ed", "nS/ms", "", DEXPEAK_NUMBERS, NULL},
    {"d_peak_d_delta_e", "nS/ms", "", DEXPEAK_NUMBERS, NULL},
    {"d_peak_d_g_i", NULL, "", DEXPEAK_NUMBERS, NULL},
    {"d_peak_d_tau_ir", "nS/ms", "", DEXPEAK_NUMBERS, NULL},
    {"d_peak_d_tau_id", "nS/ms", "", DEXPEAK_NUMBERS, NULL},
    {"d_peak_d_delta_i", "nS/ms", "", DEXPEAK_NUMBERS, NULL}};

static const dexpeak_column approx[] = {
    {"t_approx", "ms", "the root of C' without the decay terms, if valid", DEXPEAK_NUMBERS, NULL},
    {"peak_approx", "nS", "C at that time", DEXPEAK_NUMBERS, NULL},
    {"t_approx_error", "ms", "t_approx - t_peak", DEXPEAK_NUMBERS, NULL},
    {"peak_approx_error", "nS", "peak_approx - peak", DEXPEAK_NUMBERS, NULL}};

/* In the order of numeric/inverse.h. */
static const char *solutions_label(int solutions)
{
    static const char *const names[] = {"none", "one", "several", "interval", "jump"};
    return (unsigned)solutions < LENGTH(names) ? names[solutions] : NULL;
}

static const dexpeak_column solve[] = {
    {"solutions", NULL, "one, several, interval, none, or only a jump over the target",
     DEXPEAK_LABELS, solutions_label},
    {"last_solution", NULL, "the greatest; the parameter's own column has the least",
     DEXPEAK_NUMBERS, NULL}};

/* In the order of dexpeak_pulse. */
static const dexpeak_column pulse[] = {
    {"pulse", NULL, "its number, from 1; inf for the steady state", DEXPEAK_NUMBERS, NULL},
    {"t_pulse", "ms", "when it starts; it lasts until the next one does", DEXPEAK_NUMBERS, NULL},
    {"amplitude_e", "nS", "the peak of this pulse's own E", DEXPEAK_NUMBERS, NULL},
    {"amplitude_i", "nS", "the peak of this pulse's own I", DEXPEAK_NUMBERS, NULL},
    {"t_peak", "ms", "when C is highest during the pulse", DEXPEAK_NUMBERS, NULL},
    {"peak", "nS", "that C, or 0 if it is never positive", DEXPEAK_NUMBERS, NULL},
    {"peak_kind", NULL, "unopposed, onset, stationary, edge or none", DEXPEAK_LABELS, kind_label},
    {"t_trough", "ms", "when C is lowest during the pulse", DEXPEAK_NUMBERS, NULL},
    {"trough", "nS", "that C, or 0 if it is never negative", DEXPEAK_NUMBERS, NULL},
    {"trough_kind", NULL, "as peak_kind", DEXPEAK_LABELS, kind_label},
    {"t_open", "ms", "since when C has been positive, at the peak", DEXPEAK_NUMBERS, NULL},
    {"t_cross", "ms", "when C then turns negative, if it does in the pulse", DEXPEAK_NUMBERS, NULL},
    {"window", "ms", "the window of excitation, t_cross - t_open", DEXPEAK_NUMBERS, NULL},
    {"peak_ratio", NULL, "the peak over that of the first pulse", DEXPEAK_NUMBERS, NULL}};

static const dexpeak_column pulse_certify[] = {
    {"amplitude_e_lo", "nS", "proven: amplitude_e is at least this", DEXPEAK_BOUNDS, NULL},
    {"amplitude_e_hi", "nS", "and at most this", DEXPEAK_BOUNDS, NULL},
    {"amplitude_i_lo", "nS", "likewise amplitude_i", DEXPEAK_BOUNDS, NULL},
    {"amplitude_i_hi", "nS", "", DEXPEAK_BOUNDS, NULL},
    {"t_open_lo", "ms", "likewise t_open", DEXPEAK_BOUNDS, NULL},
    {"t_open_hi", "ms", "", DEXPEAK_BOUNDS, NULL},
    {"window_lo", "ms", "likewise the window", DEXPEAK_BOUNDS, NULL},
    {"window_hi", "ms", "", DEXPEAK_BOUNDS, NULL},
    {"peak_ratio_lo", NULL, "likewise peak_ratio", DEXPEAK_BOUNDS, NULL},
    {"peak_ratio_hi", NULL, "", DEXPEAK_BOUNDS, NULL}};

static const dexpeak_column area[] = {
    {"area", "nS*ms", "the integral of C", DEXPEAK_NUMBERS, NULL},
    {"area_positive", "nS*ms", "the same where C is positive", DEXPEAK_NUMBERS, NULL},
    {"area_negative", "nS*ms", "and where it is negative", DEXPEAK_NUMBERS, NULL}};

static const dexpeak_column area_certify[] = {
    {"area_lo", "nS*ms", "proven: the area is at least this", DEXPEAK_BOUNDS, NULL},
    {"area_hi", "nS*ms", "and at most this", DEXPEAK_BOUNDS, NULL},
    {"area_positive_lo", "nS*ms", "likewise its positive part", DEXPEAK_BOUNDS, NULL},
    {"area_positive_hi", "nS*ms", "", DEXPEAK_BOUNDS, NULL},
    {"area_negative_lo", "nS*ms", "likewise its negative part", DEXPEAK_BOUNDS, NULL},
    {"area_negative_hi", "nS*ms", "", DEXPEAK_BOUNDS, NULL}};

static const dexpeak_column wave[] = {
    {"t", "ms", "time", DEXPEAK_NUMBERS, NULL},
    {"e", "nS", "excitation", DEXPEAK_NUMBERS, NULL},
    {"i", "nS", "inhibition", DEXPEAK_NUMBERS, NULL},
    {"c", "nS", "C = E - I", DEXPEAK_NUMBERS, NULL},
    {"dc", "nS/ms", "C'; at an onset, from the right", DEXPEAK_NUMBERS, NULL},
    {"d2c", "nS/ms^2", "C''", DEXPEAK_NUMBERS, NULL}};

/* The measures are in the order of dexpeak_measure. */
static const dexpeak_column kernel[] = {
    {"tau_rise", "ms", "rise time constant", DEXPEAK_NUMBERS, NULL},
    {"tau_decay", "ms", "decay time constant", DEXPEAK_NUMBERS, NULL},
    {"t_peak", "ms", "time from onset to peak", DEXPEAK_NUMBERS, NULL},
    {"factor", NULL, "scales the difference of exponentials to unit peak", DEXPEAK_NUMBERS, NULL},
    {"rise_10_90", "ms", "time from 10 to 90 % of the peak", DEXPEAK_NUMBERS, NULL},
    {"rise_20_80", "ms", "time from 20 to 80 % of the peak", DEXPEAK_NUMBERS, NULL},
    {"half_width", "ms", "time above half the peak", DEXPEAK_NUMBERS, NULL},
    {"area", "ms", "integral of the waveform with unit peak", DEXPEAK_NUMBERS, NULL},
    {"g", "nS", "peak conductance, if given", DEXPEAK_NUMBERS, NULL},
    {"e_rev", "mV", "reversal potential, if given; inhibitory below -40", DEXPEAK_NUMBERS, NULL}};

static const dexpeak_column waveform[] = {
    {"id", NULL, "the waveform's name in its file, or g", DEXPEAK_STRINGS, NULL},
    {"t_peak", "ms", "time from onset to peak", DEXPEAK_NUMBERS, NULL},
    {"height", NULL, "the peak as the waveform is written, for a weight of 1", DEXPEAK_NUMBERS,
     NULL},
    {"rise_10_90", "ms", "time from 10 to 90 % of the peak", DEXPEAK_NUMBERS, NULL},
    {"rise_20_80", "ms", "time from 20 to 80 % of the peak", DEXPEAK_NUMBERS, NULL},
    {"half_width", "ms", "from the first time at half the peak to the last", DEXPEAK_NUMBERS, NULL},
    {"area", "ms", "integral of the waveform with unit peak", DEXPEAK_NUMBERS, NULL},
    {"g", "nS", "peak conductance, if known", DEXPEAK_NUMBERS, NULL},
    {"e_rev", "mV", "reversal potential, if known", DEXPEAK_NUMBERS, NULL}};

static const dexpeak_column psp[] = {
    {"t_psp_peak", "ms", "when V is highest", DEXPEAK_NUMBERS, NULL},
    {"psp_peak", "mV", "the highest V, above rest", DEXPEAK_NUMBERS, NULL},
    {"t_psp_trough", "ms", "when V is lowest", DEXPEAK_NUMBERS, NULL},
    {"psp_trough", "mV", "the lowest V, from rest", DEXPEAK_NUMBERS, NULL},
    {"t_psp_peak_e", "ms", "when V is highest with excitation alone", DEXPEAK_NUMBERS, NULL},
    {"psp_peak_e", "mV", "that peak", DEXPEAK_NUMBERS, NULL},
    {"psp_lag", "ms", "t_psp_peak - t_peak", DEXPEAK_NUMBERS, NULL},
    {"psp_predicted", "mV", "psp_peak_e peak/g_e: the net peak's prediction", DEXPEAK_NUMBERS,
     NULL},
    {"psp_error", "mV", "psp_predicted - psp_peak", DEXPEAK_NUMBERS, NULL}};

static const dexpeak_column psp_certify[] = {
    {"psp_peak_lo", "mV", "proven: psp_peak is at least this", DEXPEAK_BOUNDS, NULL},
    {"psp_peak_hi", "mV", "and at most this", DEXPEAK_BOUNDS, NULL},
    {"t_psp_peak_lo", "ms", "likewise its time", DEXPEAK_BOUNDS, NULL},
    {"t_psp_peak_hi", "ms", "", DEXPEAK_BOUNDS, NULL},
    {"psp_trough_lo", "mV", "likewise psp_trough", DEXPEAK_BOUNDS, NULL},
    {"psp_trough_hi", "mV", "", DEXPEAK_BOUNDS, NULL},
    {"t_psp_trough_lo", "ms", "likewise its time", DEXPEAK_BOUNDS, NULL},
    {"t_psp_trough_hi", "ms", "", DEXPEAK_BOUNDS, NULL}};

/* A pulse has the first four. */
static const dexpeak_column psp_row_certify[] = {
    {"psp_peak_e_lo", "mV", "likewise psp_peak_e", DEXPEAK_BOUNDS, NULL},
    {"psp_peak_e_hi", "mV", "", DEXPEAK_BOUNDS, NULL},
    {"t_psp_peak_e_lo", "ms", "likewise its time", DEXPEAK_BOUNDS, NULL},
    {"t_psp_peak_e_hi", "ms", "", DEXPEAK_BOUNDS, NULL},
    {"psp_lag_lo", "ms", "likewise psp_lag", DEXPEAK_BOUNDS, NULL},
    {"psp_lag_hi", "ms", "", DEXPEAK_BOUNDS, NULL},
    {"psp_predicted_lo", "mV", "likewise psp_predicted", DEXPEAK_BOUNDS, NULL},
    {"psp_predicted_hi", "mV", "", DEXPEAK_BOUNDS, NULL},
    {"psp_error_lo", "mV", "likewise psp_error", DEXPEAK_BOUNDS, NULL},
    {"psp_error_hi", "mV", "", DEXPEAK_BOUNDS, NULL}};

/* In the order of dexpeak_psp_pulse. */
static const dexpeak_column psp_pulse[] = {
    {"t_psp_peak", "ms", "when V is highest in the pulse's span", DEXPEAK_NUMBERS, NULL},
    {"psp_peak", "mV", "that V, above rest", DEXPEAK_NUMBERS, NULL},
    {"t_psp_trough", "ms", "when V is lowest in it", DEXPEAK_NUMBERS, NULL},
    {"psp_trough", "mV", "that V, if it is below rest", DEXPEAK_NUMBERS, NULL},
    {"t_psp_peak_e", "ms", "when V is highest with excitation alone", DEXPEAK_NUMBERS, NULL},
    {"psp_peak_e", "mV", "that peak", DEXPEAK_NUMBERS, NULL},
    {"psp_start", "mV", "V above rest as the span begins", DEXPEAK_NUMBERS, NULL},
    {"psp_ratio", NULL, "psp_peak over that of the first pulse", DEXPEAK_NUMBERS, NULL}};

static const dexpeak_column psp_pulse_certify[] = {
    {"psp_start_lo", "mV", "likewise psp_start", DEXPEAK_BOUNDS, NULL},
    {"psp_start_hi", "mV", "", DEXPEAK_BOUNDS, NULL},
    {"psp_ratio_lo", NULL, "likewise psp_ratio", DEXPEAK_BOUNDS, NULL},
    {"psp_ratio_hi", NULL, "", DEXPEAK_BOUNDS, NULL}};

static const dexpeak_column psp_wave[] = {
    {"t", "ms", "time", DEXPEAK_NUMBERS, NULL},
    {"v", "mV", "the membrane potential", DEXPEAK_NUMBERS, NULL},
    {"psp", "mV", "V above rest", DEXPEAK_NUMBERS, NULL},
    {"psp_e", "mV", "the same with excitation alone", DEXPEAK_NUMBERS, NULL}};

static const dexpeak_column gamma[] = {
    {"P", NULL, "g_i/g_e", DEXPEAK_NUMBERS, NULL},
    {"gamma", "mV", "the PSP that the series saturates at", DEXPEAK_NUMBERS, NULL},
    {"residual", "mV", "the root mean square of the fit's error", DEXPEAK_NUMBERS, NULL},
    {"sets", NULL, "how many sets were fitted", DEXPEAK_NUMBERS, NULL}};

static const dexpeak_column weight[] = {
    {"psp", "mV", "the peak of the PSP, from rest", DEXPEAK_NUMBERS, NULL},
    {"current", "pA", "the peak of the synaptic current", DEXPEAK_NUMBERS, NULL},
    {"t_psp_peak", "ms", "when the PSP peaks", DEXPEAK_NUMBERS, NULL},
    {"tau_m", "ms", "membrane time constant", DEXPEAK_NUMBERS, NULL},
    {"c_m", "pF", "membrane capacitance", DEXPEAK_NUMBERS, NULL},
    {"tau_rise", "ms", "the current's rise time constant; 0 by default", DEXPEAK_NUMBERS, NULL},
    {"tau_decay", "ms", "its decay time constant", DEXPEAK_NUMBERS, NULL}};

static const dexpeak_column bounds[] = {
    {"result", NULL, "a result's name, or where for a condition", DEXPEAK_STRINGS, NULL},
    {"extreme", NULL, "min or max; of a condition, meets or fails", DEXPEAK_STRINGS, NULL},
    {"lo", NULL, "proven: that extreme is at least this", DEXPEAK_BOUNDS, NULL},
    {"hi", NULL, "and at most this", DEXPEAK_BOUNDS, NULL},
    {"settled", NULL, "whether they are within the tolerance", DEXPEAK_BOOLEANS, NULL}};

static const dexpeak_column check[] = {
    {"function", NULL, "what is computed", DEXPEAK_STRINGS, NULL},
    {"method", NULL, "a path of dexpeak, or another way", DEXPEAK_STRINGS, NULL},
    {"max_ulp", NULL, "the largest finite error measured", DEXPEAK_NUMBERS, NULL},
    {"worst_x", NULL, "where; for vtrap, the quotient x/y", DEXPEAK_BOUNDS, NULL},
    {"not_finite", NULL, "how many results were wrongly NaN or infinite", DEXPEAK_NUMBERS, NULL},
    {"promised_ulp", NULL, "what dexpeak promises to stay under", DEXPEAK_NUMBERS, NULL}};

static const char *fit_label(int verdict)
{
    static const char *const names[] = {"ok",       "rise undetermined", "decay undetermined",
                                        "doubtful", "poor fit",          "no baseline",
                                        "no event", "bad data",          "unchecked"};
    return (unsigned)verdict < LENGTH(names) ? names[verdict] : NULL;
}

static const char *cause_label(int cause)
{
    static const char *const names[] = {"",          "tail",     "drift", "latency", "second decay",
                                        "neighbour", "artefact", "shape"};
    return (unsigned)cause < LENGTH(names) ? names[cause] : NULL;
}

/* In the order of fit/result.h. The baseline and the amplitude are in the trace's own unit. */
static const dexpeak_column fit[] = {
    {"sweep", NULL, "from 0; missing for an average", DEXPEAK_NUMBERS, NULL},
    {"samples", NULL, "how many were fitted", DEXPEAK_NUMBERS, NULL},
    {"baseline", NULL, "the level before the event, in the trace's unit", DEXPEAK_NUMBERS, NULL},
    {"amplitude", NULL, "the event's peak, from the baseline", DEXPEAK_NUMBERS, NULL},
    {"onset", "ms", "when the event starts", DEXPEAK_NUMBERS, NULL},
    {"tau_rise", "ms", "rise time constant, at most tau_decay", DEXPEAK_NUMBERS, NULL},
    {"tau_decay", "ms", "decay time constant", DEXPEAK_NUMBERS, NULL},
    {"sse", NULL, "the least sum of squared residuals", DEXPEAK_NUMBERS, NULL},
    {"verdict", NULL, "ok, or why the numbers need care", DEXPEAK_LABELS, fit_label},
    {"amplitude_lo", NULL, "the amplitude's 95 % confidence interval", DEXPEAK_NUMBERS, NULL},
    {"amplitude_hi", NULL, "", DEXPEAK_NUMBERS, NULL},
    {"onset_lo", "ms", "likewise the onset's", DEXPEAK_NUMBERS, NULL},
    {"onset_hi", "ms", "", DEXPEAK_NUMBERS, NULL},
    {"tau_rise_lo", "ms", "likewise; 0 or inf where the data set no limit", DEXPEAK_NUMBERS, NULL},
    {"tau_rise_hi", "ms", "", DEXPEAK_NUMBERS, NULL},
    {"tau_decay_lo", "ms", "likewise", DEXPEAK_NUMBERS, NULL},
    {"tau_decay_hi", "ms", "", DEXPEAK_NUMBERS, NULL},
    {"evidence", NULL, "for an event, in standard deviations", DEXPEAK_NUMBERS, NULL},
    {"misfit", NULL, "the residual beyond noise, as a share of the event", DEXPEAK_NUMBERS, NULL},
    {"t_peak", "ms", "time from onset to peak", DEXPEAK_NUMBERS, NULL},
    {"factor", NULL, "scales the difference of exponentials to unit peak", DEXPEAK_NUMBERS, NULL},
    {"rise_10_90", "ms", "time from 10 to 90 % of the peak", DEXPEAK_NUMBERS, NULL},
    {"rise_20_80", "ms", "time from 20 to 80 % of the peak", DEXPEAK_NUMBERS, NULL},
    {"half_width", "ms", "time above half the peak", DEXPEAK_NUMBERS, NULL},
    {"area", "ms", "integral of the waveform with unit peak", DEXPEAK_NUMBERS, NULL},
    {"charge", "fC", "amplitude times area, if the trace is a current", DEXPEAK_NUMBERS, NULL},
    {"trace_unit", NULL, "as the recording gives it", DEXPEAK_STRINGS, NULL},
    {"g", "nS", "with v_hold and e_rev: amplitude/(v_hold - e_rev)", DEXPEAK_NUMBERS, NULL},
    {"g_lo", "nS", "its interval", DEXPEAK_NUMBERS, NULL},
    {"g_hi", "nS", "", DEXPEAK_NUMBERS, NULL},
    {"e_rev", "mV", "as given", DEXPEAK_NUMBERS, NULL},
    {"pulse", NULL, "with stimuli, a row for each, from 1", DEXPEAK_NUMBERS, NULL},
    {"stimulus", "ms", "its time", DEXPEAK_NUMBERS, NULL},
    {"latency", "ms", "from each stimulus to its onset", DEXPEAK_NUMBERS, NULL},
    {"latency_lo", "ms", "its interval", DEXPEAK_NUMBERS, NULL},
    {"latency_hi", "ms", "", DEXPEAK_NUMBERS, NULL},
    {"ppr", NULL, "paired-pulse ratio: the second amplitude over the first", DEXPEAK_NUMBERS, NULL},
    {"ppr_lo", NULL, "its interval", DEXPEAK_NUMBERS, NULL},
    {"ppr_hi", NULL, "", DEXPEAK_NUMBERS, NULL},
    {"slow_supported", NULL, "with two decays: whether the data support the second",
     DEXPEAK_BOOLEANS, NULL},
    {"tau_slow", "ms", "if so, its time constant", DEXPEAK_NUMBERS, NULL},
    {"tau_slow_lo", "ms", "its interval", DEXPEAK_NUMBERS, NULL},
    {"tau_slow_hi", "ms", "", DEXPEAK_NUMBERS, NULL},
    {"slow_share", NULL, "its peak, over the sum of both components' peaks", DEXPEAK_NUMBERS, NULL},
    {"slow_share_lo", NULL, "its interval", DEXPEAK_NUMBERS, NULL},
    {"slow_share_hi", NULL, "", DEXPEAK_NUMBERS, NULL},
    {"cause", NULL, "of a poor fit: what explains most of its residual", DEXPEAK_LABELS,
     cause_label},
    {"cause_time", "ms", "when that starts, or shows most", DEXPEAK_NUMBERS, NULL},
    {"drift", NULL, "of a drifting baseline, in the trace's unit per ms", DEXPEAK_NUMBERS, NULL},
    {"tail", NULL, "an earlier event's height at the first sample", DEXPEAK_NUMBERS, NULL},
    {"neighbours", NULL, "how many other events were taken in", DEXPEAK_NUMBERS, NULL}};

static const dexpeak_column recording[] = {
    {"channel", NULL, "from 0", DEXPEAK_NUMBERS, NULL},
    {"name", NULL, "the channel's, if it has one", DEXPEAK_STRINGS, NULL},
    {"unit", NULL, "of its samples", DEXPEAK_STRINGS, NULL},
    {"rate", "Hz", "samples a second", DEXPEAK_NUMBERS, NULL},
    {"dt", "ms", "from one sample to the next", DEXPEAK_NUMBERS, NULL},
    {"sweeps", NULL, "how many there are", DEXPEAK_NUMBERS, NULL},
    {"samples", NULL, "in the longest sweep", DEXPEAK_NUMBERS, NULL},
    {"shortest", NULL, "and in the shortest", DEXPEAK_NUMBERS, NULL},
    {"start", "ms", "the time of the first sample", DEXPEAK_NUMBERS, NULL},
    {"end", "ms", "and of the longest sweep's last", DEXPEAK_NUMBERS, NULL},
    {"instrument_gain", NULL, "of ABF: the amplifier's volts for each unit", DEXPEAK_NUMBERS, NULL},
    {"telegraph_gain", NULL, "the further gain that it reported", DEXPEAK_NUMBERS, NULL},
    {"signal_gain", NULL, "a signal conditioner's", DEXPEAK_NUMBERS, NULL},
    {"programmable_gain", NULL, "the digitiser's", DEXPEAK_NUMBERS, NULL},
    {"scale", NULL, "the step of the stored integers, in the unit", DEXPEAK_NUMBERS, NULL},
    {"offset", NULL, "what is then added", DEXPEAK_NUMBERS, NULL}};

static const dexpeak_column audit[] = {
    {"file", NULL, "where the fault is", DEXPEAK_STRINGS, NULL},
    {"line", NULL, "the line that causes it", DEXPEAK_NUMBERS, NULL},
    {"name", NULL, "a curve that shows it", DEXPEAK_STRINGS, NULL},
    {"kind", NULL,
     "singularity, wrong-limit, pole, jump, out-of-range, overflow, unset, table-error, "
     "stale-table, untabulated, early-table, shared-table or clamped-table",
     DEXPEAK_STRINGS, NULL},
    {"v", "mV", "where it shows, or is largest", DEXPEAK_NUMBERS, NULL},
    {"found", NULL, "the model's value there; at a jump, that on the left", DEXPEAK_NUMBERS, NULL},
    {"expected", NULL, "the right value or the bound; at a jump, that on the right",
     DEXPEAK_NUMBERS, NULL},
    {"message", NULL, "the same in words", DEXPEAK_STRINGS, NULL},
    {"severity", NULL, "error or warning", DEXPEAK_STRINGS, NULL}};

static const struct group {
    const char *name;
    const dexpeak_column *columns;
    size_t count;
} groups[] = {
    {"net", net, LENGTH(net)},
    {"certify", certify, LENGTH(certify)},
    {"gradient", gradient, LENGTH(gradient)},
    {"approx", approx, LENGTH(approx)},
    {"wave", wave, LENGTH(wave)},
    {"kernel", kernel, LENGTH(kernel)},
    {"psp", psp, LENGTH(psp)},
    {"gamma", gamma, LENGTH(gamma)},
    {"weight", weight, LENGTH(weight)},
    {"fit", fit, LENGTH(fit)},
    {"recording", recording, LENGTH(recording)},
    {"bounds", bounds, LENGTH(bounds)},
    {"check", check, LENGTH(check)},
    {"pulse", pulse, LENGTH(pulse)},
    {"audit", audit, LENGTH(audit)},
    {"psp_certify", psp_certify, LENGTH(psp_certify)},
    {"psp_pulse", psp_pulse, LENGTH(psp_pulse)},
    {"psp_wave", psp_wave, LENGTH(psp_wave)},
    {"area", area, LENGTH(area)},
    {"area_certify", area_certify, LENGTH(area_certify)},
    {"pulse_certify", pulse_certify, LENGTH(pulse_certify)},
    {"psp_row_certify", psp_row_certify, LENGTH(psp_row_certify)},
    {"psp_pulse_certify", psp_pulse_certify, LENGTH(psp_pulse_certify)},
    {"waveform", waveform, LENGTH(waveform)},
    {"solve", solve, LENGTH(solve)},
};

const char *dexpeak_column_group(size_t index)
{
    return index < LENGTH(groups) ? groups[index].name : NULL;
}

static struct group group_named(const char *name)
{
    for (size_t k = 0; k < LENGTH(groups); k++)
        if (strcmp(groups[k].name, name) == 0)
            return groups[k];
    return (struct group){0};
}

const dexpeak_column *dexpeak_columns(const char *group)
{
    return group_named(group).columns;
}

size_t dexpeak_column_count(const char *group)
{
    return group_named(group).count;
}

bool dexpeak_is_result_name(const char *name)
{
    for (size_t k = 0; k < LENGTH(groups); k++)
        for (size_t j = 0; j < groups[k].count; j++)
            if (strcmp(groups[k].columns[j].name, name) == 0)
                return true;
    return false;
}
