#include "number.h"

#include <charconv>
#include <cmath>

size_t number_write(char text[NUMBER_SIZE], double x)
{
    /* Round numbers are kept whole, as 100000, where the shortest form would be 1e+05. */
    bool plain = std::fabs(x) >= 1e-4 && std::fabs(x) < 1e15;
    char *limit = text + NUMBER_SIZE - 1;
    char *end = plain || x == 0 ? std::to_chars(text, limit, x, std::chars_format::fixed).ptr
                                : std::to_chars(text, limit, x, std::chars_format::scientific).ptr;
    *end = '\0';
    return static_cast<size_t>(end - text);
}

const char *number_read(double *x, const char *text, const char *end)
{
    std::from_chars_result result = std::from_chars(text, end, *x);
    return result.ec == std::errc() ? result.ptr : nullptr;
}
