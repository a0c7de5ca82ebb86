/* Hands a job's notes and failures to its front. */
#include "job/job.h"

#include <stdarg.h>

struct place dexpeak_place_of(const dexpeak_job *job, int term)
{
    const struct given *given = given_of(job, term);
    return (struct place){name_of(job, term), given->file, given->line, 0};
}

struct place dexpeak_about(const dexpeak_job *job, int term)
{
    return (struct place){.parameter = name_of(job, term)};
}

struct place dexpeak_place_in(const char *file, const dexpeak_error *error)
{
    return (struct place){NULL, file, error->line, error->column};
}

void dexpeak_tell(const dexpeak_job *job, dexpeak_error *error, dexpeak_message_kind kind,
                  const char *code, struct place place, const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    if (error) {
        dexpeak_error_set(error, "%s", text);
        error->line = place.line;
        error->column = place.column;
    }
    if (job->handler && !(job->is_variant && kind == DEXPEAK_NOTE))
        job->handler(&(dexpeak_message){kind, code, place.parameter, place.file, place.line,
                                        place.column, text},
                     job->context);
}

dexpeak_status dexpeak_after_reading(dexpeak_job *job, dexpeak_status status, const char *file,
                                     const dexpeak_error *error)
{
    if (!status)
        return DEXPEAK_OK;
    return JOB_FAIL_AS(job, status, status == DEXPEAK_UNREADABLE ? "unreadable" : "bad-file",
                       dexpeak_place_in(file, error), "%s", error->message);
}

struct decimal_text dexpeak_spell(double x)
{
    struct decimal_text out;
    dexpeak_number_write(out.text, x);
    return out;
}
