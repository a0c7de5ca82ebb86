/* Text that grows, and survives running out of memory. */
#include "base/builder.h"

#include "base/error.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void dexpeak_free(void *text)
{
    free(text);
}

char *dexpeak_text_room(struct text *text, size_t extra)
{
    text->failed |= extra > SIZE_MAX / 4 - text->size;
    if (!text->failed && text->size + extra >= text->capacity) {
        size_t capacity = 2 * (text->size + extra) + 64;
        char *larger = realloc(text->bytes, capacity);
        text->failed = !larger;
        if (larger)
            *text = (struct text){larger, text->size, capacity, false};
    }
    return text->failed ? NULL : text->bytes + text->size;
}

void dexpeak_text_add(struct text *text, const char *format, ...)
{
    va_list first, second;
    va_start(first, format);
    va_copy(second, first);
    size_t length = (size_t)vsnprintf(NULL, 0, format, first);
    char *room = dexpeak_text_room(text, length);
    if (room)
        text->size += (size_t)vsnprintf(room, length + 1, format, second);
    va_end(first);
    va_end(second);
}

void dexpeak_text_number(struct text *text, double x)
{
    char digits[DEXPEAK_NUMBER_SIZE];
    dexpeak_number_write(digits, x);
    if (isfinite(x))
        dexpeak_text_add(text, "%s%s", digits, strpbrk(digits, ".e") ? "" : ".0");
    else
        dexpeak_text_add(text, isnan(x) ? "(0.0*(1e300*1e300))"
                               : x > 0  ? "(1e300*1e300)"
                                        : "(-1e300*1e300)");
}

void dexpeak_text_fill(struct text *text, const char *pattern, const char *name)
{
    while (*pattern) {
        int length = (int)strcspn(pattern, "@");
        dexpeak_text_add(text, "%.*s%s", length, pattern, pattern[length] ? name : "");
        pattern += length + (pattern[length] == '@');
    }
}

dexpeak_status dexpeak_text_finish(char **out, struct text *text, dexpeak_error *error)
{
    dexpeak_text_add(text, "%s", "");
    *out = text->failed ? NULL : text->bytes;
    if (!text->failed)
        return DEXPEAK_OK;
    free(text->bytes);
    return FAIL_NO_MEMORY(error);
}
