/* Steps through the rows of a .npy file, and decodes their cells. */
#include "read/base/npy.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static const struct npy_type *type_of(const struct npy_array *array, size_t column)
{
    return array->types.items + (array->is_structured ? column : 0);
}

bool dexpeak_npy_next_row(struct npy_array *array, dexpeak_source *source, struct refusal *why)
{
    if (array->by_columns && array->rows_read > 0) {
        array->row += type_of(array, 0)->size;
        array->rows_read++;
        return true;
    }

    uint64_t rows = array->by_columns ? array->rows : 1;
    enum outcome outcome = ENDED;
    if (rows < SIZE_MAX / array->row_size)
        outcome = dexpeak_source_need(source, (size_t)rows * array->row_size, why);
    if (outcome == ENDED)
        return REFUSE(why, 0, "the file is cut short: it has fewer than its %" PRIu64 " rows",
                      array->rows);
    if (outcome == BROKEN)
        return false;

    array->row = source->text.bytes + source->next;
    source->next += (size_t)rows * array->row_size;
    array->rows_read++;
    return true;
}

bool dexpeak_npy_finish(const struct npy_array *array, dexpeak_source *source, struct refusal *why)
{
    enum outcome outcome = dexpeak_source_need(source, 1, why);
    if (outcome == GOT)
        return REFUSE(why, 0, "the file goes on after its %" PRIu64 " rows; is it several in one?",
                      array->rows);
    return outcome == ENDED;
}

const char *dexpeak_npy_cell(const struct npy_type **type, const struct npy_array *array,
                             size_t column)
{
    *type = type_of(array, column);
    if (array->is_structured)
        return array->row + (*type)->offset;
    return array->row + column * (*type)->size * (array->by_columns ? (size_t)array->rows : 1);
}

static uint64_t unsigned_at(const char *bytes, size_t size, bool big_endian)
{
    uint64_t value = 0;
    for (size_t k = 0; k < size; k++)
        value = value << 8 | (unsigned char)bytes[big_endian ? k : size - 1 - k];
    return value;
}

static int64_t signed_at(const struct npy_type *type, const char *bytes)
{
    uint64_t value = unsigned_at(bytes, type->size, type->big_endian);
    uint64_t sign = UINT64_C(1) << (8 * type->size - 1) % 64;
    return (int64_t)((value ^ sign) - sign);
}

/* IEEE 754's binary16: a sign, five bits of exponent and ten of fraction. */
static double half_float(uint64_t bits)
{
    int exponent = (int)(bits >> 10 & 0x1f);
    double fraction = (double)(bits & 0x3ff);
    double size = exponent ? ldexp(1024 + fraction, exponent - 25) : ldexp(fraction, -24);
    if (exponent == 0x1f)
        size = fraction == 0 ? INFINITY : NAN;
    return bits >> 15 ? -size : size;
}

double dexpeak_npy_number(const struct npy_type *type, const char *bytes)
{
    if (type->kind == 'U' || type->kind == 'S')
        return NAN;
    if (type->kind == 'i')
        return (double)signed_at(type, bytes);
    uint64_t bits = unsigned_at(bytes, type->size, type->big_endian);
    if (type->kind != 'f')
        return (double)bits;

    if (type->size == 2)
        return half_float(bits);
    if (type->size == sizeof(float)) {
        float narrow;
        memcpy(&narrow, &(uint32_t){(uint32_t)bits}, sizeof narrow);
        return narrow;
    }
    double wide;
    memcpy(&wide, &bits, sizeof wide);
    return wide;
}

void dexpeak_add_character(struct text *out, uint32_t code)
{
    static const unsigned char leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    unsigned char bytes[4];
    for (size_t k = length - 1; k > 0; k--) {
        bytes[k] = 0x80 | (code & 0x3f);
        code >>= 6;
    }

    /* What is past four bytes gets a lead that no UTF-8 has. */
    bytes[0] = length == 4 && code > 7 ? 0xff : (unsigned char)(leads[length] | code);
    dexpeak_text_append(out, bytes, length);
}

void dexpeak_npy_spell(struct text *out, const struct npy_type *type, const char *bytes)
{
    if (type->kind == 'i')
        dexpeak_text_add(out, "%" PRId64, signed_at(type, bytes));
    if (type->kind == 'u')
        dexpeak_text_add(out, "%" PRIu64, unsigned_at(bytes, type->size, type->big_endian));
    if (type->kind == 'b')
        dexpeak_text_add(out, "%s", *bytes ? "true" : "false");
    if (type->kind == 'S')
        dexpeak_text_append(out, bytes, strnlen(bytes, type->size));

    /* Text is in UTF-32, filled up with zeros. */
    for (size_t at = 0; type->kind == 'U' && at < type->size; at += 4) {
        uint32_t code = (uint32_t)unsigned_at(bytes + at, 4, type->big_endian);
        if (code == 0)
            break;
        dexpeak_add_character(out, code);
    }
}
