/* Everything that goes to standard error, and the exit statuses. */
#ifndef BASE_MESSAGE_H
#define BASE_MESSAGE_H

#include <dexpeak/base.h>

enum { EXIT_DONE = 0, EXIT_UNPROVEN = 1, EXIT_BAD_INPUT = 2 };

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))
#define LENGTH(array) (sizeof(array) / sizeof *(array))

void note(const char *format, ...) PRINTF_LIKE(1);
/* For processes whose notes another process already gives. */
void silence_notes(void);

/* "file:line:column: message", with whichever of those are known. file may be NULL. */
void place_text(char *text, size_t size, const char *file, size_t line, size_t column,
                const char *message);

/* An error that does not end the run. */
void complain(const char *text);
void report_error(const char *file, const dexpeak_error *error);

/* These end the run with EXIT_BAD_INPUT, from any thread, after the handler has cleaned up. */
_Noreturn void fail(const char *format, ...) PRINTF_LIKE(1);
_Noreturn void fail_with(const char *file, const dexpeak_error *error);
void on_failure(void (*clean_up)(void));

#endif
