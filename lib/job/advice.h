/* A job's notes and failures. Each has a code and a place, and its front words the options. */
#ifndef JOB_ADVICE_H
#define JOB_ADVICE_H

#include "read/base/wording.h"

#include <dexpeak/job.h>

struct place {
    const char *parameter, *file;
    size_t line, column;
};

#define NOWHERE ((struct place){0})

/* Where a term's value was given. */
struct place dexpeak_place_of(const dexpeak_job *job, int term);
/* The term alone, for a text that names any file itself. */
struct place dexpeak_about(const dexpeak_job *job, int term);
/* Where in a file a reader failed. */
struct place dexpeak_place_in(const char *file, const dexpeak_error *error);

/* Tells the handler, and unless error is NULL writes the text and the line there too. */
void dexpeak_tell(const dexpeak_job *job, dexpeak_error *error, dexpeak_message_kind kind,
                  const char *code, struct place place, const char *format, ...)
    __attribute__((format(printf, 6, 7)));

#define NOTE(job, code, place, ...) dexpeak_tell(job, NULL, DEXPEAK_NOTE, code, place, __VA_ARGS__)

/* As FAIL, for a step of settling. */
#define JOB_FAIL_AS(job, status, code, place, ...) \
    (dexpeak_tell(job, &(job)->error, DEXPEAK_FAILURE, code, place, __VA_ARGS__), (status))
#define JOB_FAIL(job, code, place, ...) JOB_FAIL_AS(job, DEXPEAK_INVALID, code, place, __VA_ARGS__)
#define JOB_NO_MEMORY(job) JOB_FAIL_AS(job, DEXPEAK_NO_MEMORY, "memory", NOWHERE, "out of memory")

/* The status of a reader of that file, which the handler is told of unless it is DEXPEAK_OK. */
dexpeak_status dexpeak_after_reading(dexpeak_job *job, dexpeak_status status, const char *file,
                                     const dexpeak_error *error);

/* For printf's arguments: an option as the front's users give it, alone or with a value; and a task
 * as they call it. */
#define NAMED(job, option) dexpeak_word((job)->wording, dexpeak_option_name(option), NULL).text
#define GIVEN_AS(job, option, value) \
    dexpeak_word((job)->wording, dexpeak_option_name(option), value).text
#define TASK(job, name) dexpeak_word((job)->wording, "task", name).text

/* For printf's arguments: the shortest decimal that reads back. */
struct decimal_text {
    char text[DEXPEAK_NUMBER_SIZE];
};
struct decimal_text dexpeak_spell(double x);

#endif
