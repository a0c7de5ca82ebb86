/* Text that the library builds for its caller. */
#ifndef BASE_BUILDER_H
#define BASE_BUILDER_H

#include <dexpeak/base.h>
#include <string.h>

/* Start from {0}. Once memory has run out, further additions do nothing. */
struct text {
    char *bytes;
    size_t size, capacity;
    bool failed;
};

/* Where extra more bytes and a terminator can be written, or NULL. The caller adds to size. */
char *dexpeak_text_room(struct text *text, size_t extra);

static inline bool dexpeak_text_append(struct text *text, const void *bytes, size_t count)
{
    bool fits = !text->failed && count < text->capacity - text->size;
    char *room = fits ? text->bytes + text->size : dexpeak_text_room(text, count);
    if (!room)
        return false;
    if (count > 0)
        memcpy(room, bytes, count);
    room[count] = '\0';
    text->size += count;
    return true;
}

void dexpeak_text_add(struct text *text, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* The shortest form that reads back, with a point or an exponent, whatever the locale. */
void dexpeak_text_number(struct text *text, double x);
/* Adds the pattern, with each @ replaced by name. */
void dexpeak_text_fill(struct text *text, const char *pattern, const char *name);
/* Hands the text over, or frees it if it is incomplete. */
dexpeak_status dexpeak_text_finish(char **out, struct text *text, dexpeak_error *error);

#endif
