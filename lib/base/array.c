/* Makes room in an array by doubling it. */
#include "base/array.h"

#include <stdint.h>
#include <stdlib.h>

void *dexpeak_array_room(void *items, size_t item_size, size_t count, size_t *capacity,
                         bool *failed)
{
    if (*failed || count < *capacity)
        return items;

    size_t wanted = count ? 2 * count : 8;
    void *larger = count < SIZE_MAX / 2 / item_size ? realloc(items, wanted * item_size) : NULL;
    *failed = !larger;
    if (!larger)
        return items;

    *capacity = wanted;
    return larger;
}
