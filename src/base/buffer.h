/* Memory for the command, which ends the run if there is none, and a growing run of bytes. */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include "base/message.h"

#include <string.h>

void *allocate(size_t count, size_t size) __attribute__((returns_nonnull)); /* zeroed */
void *resize(void *old, size_t count, size_t size) __attribute__((returns_nonnull));
char *copy_text(const char *text) __attribute__((returns_nonnull));
/* For what a constructor returns. */
void *allocated(void *pointer) __attribute__((returns_nonnull));

struct buffer {
    char *bytes;
    size_t size, capacity;
};

void buffer_grow(struct buffer *buffer, size_t extra);
void buffer_free(struct buffer *buffer);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2);

/* Room for extra bytes and a terminator at the end. The caller adds what it used to size. */
static inline char *buffer_room(struct buffer *buffer, size_t extra)
{
    if (!buffer->bytes || buffer->capacity - buffer->size <= extra)
        buffer_grow(buffer, extra);
    return buffer->bytes + buffer->size;
}

static inline void buffer_add(struct buffer *buffer, const void *bytes, size_t count)
{
    memcpy(buffer_room(buffer, count), bytes, count);
    buffer->size += count;
}

static inline void buffer_add_text(struct buffer *buffer, const char *text)
{
    buffer_add(buffer, text, strlen(text));
}

static inline void buffer_add_byte(struct buffer *buffer, char byte)
{
    buffer_add(buffer, &byte, 1);
}

/* For a buffer to which doubles were added. */
static inline const double *numbers_in(const struct buffer *buffer)
{
    return (const void *)buffer->bytes;
}

static inline char *buffer_text(struct buffer *buffer)
{
    *buffer_room(buffer, 0) = '\0';
    return buffer->bytes;
}

#endif
