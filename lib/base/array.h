/* Arrays that grow, of any type:
 *
 *     struct ARRAY_OF(double) times = {0};
 *     ARRAY_PUSH(times, 2.5);
 *     free(times.items);
 *
 * To pass one to a function, give the struct a tag: struct times ARRAY_OF(double). */
#ifndef BASE_ARRAY_H
#define BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

/* Once memory has run out, the items stay as they are and further pushes do nothing. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define ARRAY_OF(type)          \
    {                           \
        type *items;            \
        size_t count, capacity; \
        bool failed;            \
    }
// NOLINTEND(bugprone-macro-parentheses)

/* Appends the item, and is false if it could not. The items may move before the item is evaluated,
 * and `array` is evaluated several times. */
#define ARRAY_PUSH(array, ...)                                                               \
    ((array).items = dexpeak_array_room((array).items, sizeof *(array).items, (array).count, \
                                        &(array).capacity, &(array).failed),                 \
     !(array).failed && ((array).items[(array).count] = (__VA_ARGS__), ++(array).count))

/* Just past the last item. An empty array's items may be NULL, to which not even 0 may be added. */
#define ARRAY_END(array) ((array).count ? (array).items + (array).count : (array).items)

/* Returns the items, with room for one more unless *failed is set. */
void *dexpeak_array_room(void *items, size_t item_size, size_t count, size_t *capacity,
                         bool *failed);

#endif
