/* Notes and errors, on standard error. */
#include "base/message.h"

#include "base/progress.h"
#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

static bool quiet;
static void (*failure_handler)(void);

/* Messages quote the user's files, which must not get to drive the terminal. */
static void say(const char *kind, const char *text)
{
    char shown[8192];
    make_printable(shown, sizeof shown, text);
    progress_clear();
    fprintf(stderr, "dexpeak: %s%s\n", kind, shown);
}

void note(const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!quiet)
        say("note: ", text);
}

void silence_notes(void)
{
    quiet = true;
}

void place_text(char *text, size_t size, const char *file, size_t line, size_t column,
                const char *message)
{
    if (!file)
        snprintf(text, size, "%s", message);
    else if (!line)
        snprintf(text, size, "%s: %s", file, message);
    else if (!column)
        snprintf(text, size, "%s:%zu: %s", file, line, message);
    else
        snprintf(text, size, "%s:%zu:%zu: %s", file, line, column, message);
}

void complain(const char *text)
{
    if (!quiet)
        say("", text);
}

void report_error(const char *file, const dexpeak_error *error)
{
    char text[2048];
    place_text(text, sizeof text, file, error->line, error->column, error->message);
    complain(text);
}

void on_failure(void (*clean_up)(void))
{
    failure_handler = clean_up;
}

void fail(const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    /* If the process that speaks fails too, it ends this one first, and the message comes once. */
    if (quiet)
        sleep(1);
    /* The lock is never released, so only the first thread to fail speaks. */
    flockfile(stderr);
    fflush(stdout);
    say("", text);
    if (failure_handler)
        failure_handler();
    /* Other threads may still be running, so exit handlers must not. */
    _exit(EXIT_BAD_INPUT);
}

void fail_with(const char *file, const dexpeak_error *error)
{
    char text[2048];
    place_text(text, sizeof text, file, error->line, error->column, error->message);
    fail("%s", text);
}
