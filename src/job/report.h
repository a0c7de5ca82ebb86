/* A job's report for reading, laid out from the library's. */
#ifndef JOB_REPORT_H
#define JOB_REPORT_H

#include "job/run.h"

void print_report(const struct run *run);

/* Only what the stages after the net peak have to say, for below a table of rows. */
void print_stage_reports(const struct run *run);

/* few_rows.c: prints the rows of a grid or of lists if they are few, and returns whether it did. */
bool print_few_rows(const struct run *run, uint64_t row_count);

#endif
