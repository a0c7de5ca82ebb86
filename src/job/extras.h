/* The stages that a flag adds to any job. */
#ifndef JOB_EXTRAS_H
#define JOB_EXTRAS_H

#include "job/job.h"

extern const struct flag extra_flags[];

void add_extra_stages(struct job *job);
void print_extra_columns(void);

#endif
