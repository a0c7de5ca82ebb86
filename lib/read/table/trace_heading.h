/* What the heading of a recording's column says, wherever in it the unit stands. */
#ifndef READ_TABLE_TRACE_HEADING_H
#define READ_TABLE_TRACE_HEADING_H

#include "read/base/names.h"

/* Whether it names the time, as "Time, s", "time_ms_2" and "Time (s) sweep 2" do. If so the heading
 * becomes "time", with that unit. */
bool dexpeak_read_time_heading(struct heading *out, const char *title);

struct trace_heading {
    char unit[NAME_SIZE]; /* of the samples; the unit of a condition, as in "stim 50 uA", is not */
    bool may_be_label;    /* it is a bare letter, as in cell_A */
    bool names_quantity;  /* another word says what the unit measures, as in current_A */
    bool is_placeholder;  /* a program made it up for a column without a heading: "Column3" */
};

struct trace_heading dexpeak_read_trace_heading(const char *title);

#endif
