/* Parses the header of a .npy file, which is a Python dictionary. Nothing in it is run. */
#include "base/spelling.h"
#include "read/base/npy.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_HEADER = 1 << 20, MAX_ROW = 1 << 26 };

struct parser {
    const char *next;
    bool is_utf8; /* before version 3, the header is in Latin-1 */
    struct text word;
    uint64_t shape[2];
    size_t axes;
    bool has_shape;
};

static bool take(struct parser *parser, const char *token)
{
    parser->next += strspn(parser->next, " \t\n");
    if (strncmp(parser->next, token, strlen(token)) != 0)
        return false;
    parser->next += strlen(token);
    return true;
}

/* Reads what follows a backslash. */
static bool take_escape(uint32_t *code, struct parser *parser)
{
    static const char letters[] = "xuUntr";
    static const uint32_t meanings[] = {2, 4, 8, '\n', '\t', '\r'};
    *code = (unsigned char)*parser->next;
    if (!*code)
        return false;
    const char *letter = strchr(letters, *parser->next++);
    if (!letter)
        return true;

    *code = meanings[letter - letters];
    if (*code > 8)
        return true;
    size_t count = *code;
    char digits[9] = "";
    if (strspn(parser->next, "0123456789abcdefABCDEF") < count)
        return false;
    memcpy(digits, parser->next, count);
    parser->next += count;
    *code = (uint32_t)strtoul(digits, NULL, 16);
    return *code != 0;
}

/* Reads a string into parser->word. */
static bool take_string(struct parser *parser)
{
    if (!take(parser, "'") && !take(parser, "\""))
        return false;
    char quote = parser->next[-1];
    parser->word.size = 0;
    dexpeak_text_append(&parser->word, "", 0);

    while (*parser->next && *parser->next != quote) {
        uint32_t code = (unsigned char)*parser->next++;
        bool is_escape = code == '\\';
        if (is_escape && !take_escape(&code, parser))
            return false;
        if (parser->is_utf8 && !is_escape)
            dexpeak_text_append(&parser->word, parser->next - 1, 1);
        else
            dexpeak_add_character(&parser->word, code);
    }
    return take(parser, (char[]){quote, '\0'}) && !parser->word.failed &&
           dexpeak_is_utf8(parser->word.bytes);
}

static bool is_known(const struct npy_type *type)
{
    size_t size = type->size;
    switch (type->kind) {
    case 'f':
        return size == 2 || size == 4 || size == 8;
    case 'i':
    case 'u':
        return size == 1 || size == 2 || size == 4 || size == 8;
    case 'b':
        return size == 1;
    default:
        return type->kind == 'U' || type->kind == 'S';
    }
}

/* A type is spelled as in "<f8": the byte order, the kind and the size. Raw bytes without a name
 * are padding, as in an aligned record or a choice of fields. */
static bool take_type(struct npy_array *array, struct parser *parser, bool is_unnamed,
                      struct refusal *why)
{
    if (!take_string(parser) || parser->word.size < 2)
        return false;
    const char *text = parser->word.bytes;
    if (text[1] == 'O')
        return REFUSE(why, 0, "this array holds Python objects; save numbers and text only");

    char *end;
    unsigned long size = strtoul(text + 2, &end, 10);
    struct npy_type type = {.kind = text[1],
                            .big_endian = text[0] == '>',
                            .size = text[1] == 'U' ? 4 * size : size,
                            .offset = array->row_size};
    bool is_padding = is_unnamed && type.kind == 'V';
    if (*end || size > MAX_ROW || !strchr("<>|", text[0]) || !(is_padding || is_known(&type)))
        return REFUSE(why, 0, "found the type '%.20s'; floats, integers and text are read", text);

    array->row_size += type.size;
    if (!is_padding) {
        array->columns++;
        ARRAY_PUSH(array->types, type);
    }
    return array->row_size <= MAX_ROW ||
           REFUSE_LIMIT(why, 0, "a row is longer than the limit of %d bytes", MAX_ROW);
}

static bool take_fields(struct npy_array *array, struct parser *parser, struct refusal *why)
{
    array->is_structured = true;
    while (take(parser, "(")) {
        if (!take_string(parser))
            return false;
        size_t names_size = array->names.size, columns = array->columns;
        bool is_unnamed = parser->word.size == 0;
        dexpeak_text_append(&array->names, parser->word.bytes, parser->word.size + 1);
        if (!take(parser, ",") || !take_type(array, parser, is_unnamed, why) || !take(parser, ")"))
            return false;
        if (array->columns == columns)
            array->names.size = names_size;
        take(parser, ",");
    }
    return take(parser, "]");
}

static bool take_shape(struct parser *parser, struct refusal *why)
{
    parser->has_shape = take(parser, "(");
    while (parser->has_shape && !take(parser, ")")) {
        if (parser->axes == 2)
            return REFUSE(why, 0, "this array has more than two axes");
        if (!is_digit(*parser->next))
            return false;
        char *end;
        parser->shape[parser->axes++] = strtoull(parser->next, &end, 10);
        parser->next = end;
        take(parser, "L");
        take(parser, ",");
    }
    return parser->has_shape;
}

static bool take_entry(struct npy_array *array, struct parser *parser, struct refusal *why)
{
    if (!take_string(parser) || !take(parser, ":"))
        return false;
    const char *key = parser->word.bytes;
    if (strcmp(key, "descr") == 0 && array->row_size == 0 && array->columns == 0)
        return take(parser, "[") ? take_fields(array, parser, why)
                                 : take_type(array, parser, false, why);
    if (strcmp(key, "shape") == 0)
        return take_shape(parser, why);
    if (strcmp(key, "fortran_order") != 0)
        return false;
    array->by_columns = take(parser, "True");
    return array->by_columns || take(parser, "False");
}

static bool settle_shape(struct npy_array *array, const struct parser *parser, struct refusal *why)
{
    array->rows = parser->axes > 0 ? parser->shape[0] : 1;
    array->by_columns &= parser->axes == 2;
    if (parser->axes < 2)
        return true;
    if (array->is_structured)
        return REFUSE(why, 0, "this array of records has two axes, where one was expected");
    if (parser->shape[1] == 0 || parser->shape[1] > MAX_ROW / array->row_size)
        return REFUSE_LIMIT(why, 0, "a row is empty, or over the limit of %d bytes", MAX_ROW);
    array->columns = (size_t)parser->shape[1];
    array->row_size *= array->columns;
    return true;
}

static bool parse(struct npy_array *array, struct parser *parser, struct refusal *why)
{
    /* The steps below refuse in their own words only where they can say more than this. */
    dexpeak_set_refusal(why, DEXPEAK_INVALID, 0,
                        "the .npy header is damaged, or its records are nested");
    if (!take(parser, "{"))
        return false;
    while (!take(parser, "}")) {
        if (!take_entry(array, parser, why))
            return false;
        take(parser, ",");
    }

    if (array->types.failed || array->names.failed)
        return REFUSE_NO_MEMORY(why);
    return parser->has_shape && array->columns > 0 && array->row_size > 0 &&
           settle_shape(array, parser, why);
}

static bool need(dexpeak_source *source, size_t count, struct refusal *why)
{
    enum outcome outcome = dexpeak_source_need(source, count, why);
    return outcome == GOT || (outcome == ENDED && REFUSE(why, 0, "the .npy header is cut short"));
}

bool dexpeak_npy_open(struct npy_array *array, dexpeak_source *source, struct refusal *why)
{
    /* Six bytes of magic and two of version come before the header's length. */
    enum { VERSION = 6, LENGTH_AT = 8, LONGEST_START = 12 };
    if (!need(source, LONGEST_START, why))
        return false;
    int version = (unsigned char)source->text.bytes[VERSION];
    if (version < 1 || version > 3)
        return REFUSE(why, 0, "this is version %d of .npy, but only 1 to 3 are read", version);

    struct npy_type length_type = {.kind = 'u', .size = version == 1 ? 2 : 4};
    size_t length = (size_t)dexpeak_npy_number(&length_type, source->text.bytes + LENGTH_AT);
    if (length > MAX_HEADER)
        return REFUSE_LIMIT(why, 0, "the .npy header is over the limit of %d bytes", MAX_HEADER);
    source->next = LENGTH_AT + length_type.size;
    if (!need(source, length, why))
        return false;

    char *header = strndup(source->text.bytes + source->next, length);
    struct parser parser = {.next = header, .is_utf8 = version == 3};
    bool parsed = header ? parse(array, &parser, why) : REFUSE_NO_MEMORY(why);
    source->next += length;
    free(parser.word.bytes);
    free(header);
    return parsed;
}

void dexpeak_npy_close(struct npy_array *array)
{
    free(array->types.items);
    free(array->names.bytes);
}
