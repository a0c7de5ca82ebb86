/* NumPy's .npy format, a row at a time: a list of records, or a plain array of one or two axes. */
#ifndef READ_BASE_NPY_H
#define READ_BASE_NPY_H

#include "base/array.h"
#include "read/base/source.h"

struct npy_type {
    char kind; /* NumPy's letter: f, i, u, b, U or S */
    bool big_endian;
    size_t size, offset; /* in bytes; the offset is within a record */
};

struct npy_array {
    bool is_structured, by_columns;
    uint64_t rows, rows_read;
    size_t columns, row_size;
    struct ARRAY_OF(struct npy_type) types; /* one for each field, or else just one */
    struct text names;                      /* of the fields, each with a zero byte at its end */
    const char *row;                        /* the current one */
};

/* Reads the header. Close the array whether or not this succeeds. */
bool dexpeak_npy_open(struct npy_array *array, dexpeak_source *source, struct refusal *why);
void dexpeak_npy_close(struct npy_array *array);

/* Call this while rows_read < rows. An array stored by columns is held in memory whole. */
bool dexpeak_npy_next_row(struct npy_array *array, dexpeak_source *source, struct refusal *why);
/* Checks that nothing follows the last row. */
bool dexpeak_npy_finish(const struct npy_array *array, dexpeak_source *source, struct refusal *why);

/* The bytes of a cell in the current row, and their type. */
const char *dexpeak_npy_cell(const struct npy_type **type, const struct npy_array *array,
                             size_t column);

/* NaN for text. */
double dexpeak_npy_number(const struct npy_type *type, const char *bytes);
/* Appends any cell but a float. Text that is not Unicode gives text that is not UTF-8. */
void dexpeak_npy_spell(struct text *out, const struct npy_type *type, const char *bytes);

/* Appends a character in UTF-8. */
void dexpeak_add_character(struct text *out, uint32_t code);

#endif
