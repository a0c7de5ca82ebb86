/* A progress line on standard error: only on a terminal, and only once a run has proved long. */
#ifndef BASE_PROGRESS_H
#define BASE_PROGRESS_H

/* fraction is NaN if the total is unknown. One thread at a time may call this. */
void progress_show(double fraction, const char *format, ...) __attribute__((format(printf, 2, 3)));
void progress_clear(void);

/* From an arbitrary start. */
double clock_seconds(void);

#endif
