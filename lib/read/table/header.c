/* Finds the header of a delimited table, and with it the delimiter. */
#include "base/length.h"
#include "base/spelling.h"
#include "read/table/table.h"

#include <string.h>

static const char delimiters[] = {',', ';', '\t', '|', WIDE_SPACES, ANY_SPACES};

struct candidate {
    size_t index, last; /* of its lines */
    size_t score;
    char delimiter;
    bool suits_rows;
    const char *text; /* NULL if it has several lines */
};

static const char *first_visible(const char *line)
{
    return line + strspn(line, " \t");
}

static bool has_number(dexpeak_table *table, const char *line, char delimiter)
{
    dexpeak_split_cells(&table->cells, line, delimiter);
    for (size_t k = 0; k < table->cells.count; k++) {
        const char *cell = table->cells.cell[k];
        if (dexpeak_is_data(cell) ||
            (dexpeak_starts_like_number(cell) && dexpeak_has_suffix(cell, "%")))
            return true;
    }
    return false;
}

/* Whether the delimiter cuts the first row of numbers from that line on into so many cells, or one
 * more for a label, and leaves no number joined to the next. */
static bool suits_rows(dexpeak_table *table, size_t index, size_t count, char delimiter)
{
    const struct delimited *text = &table->delimited;
    while (index < text->ahead_count && (*first_visible(text->ahead[index]) == '#' ||
                                         !has_number(table, text->ahead[index], delimiter)))
        index++;
    if (index == text->ahead_count || count < 2)
        return false;

    for (size_t k = 0; k < table->cells.count; k++)
        if (dexpeak_is_data(table->cells.cell[k]) && strpbrk(table->cells.cell[k], " \t;"))
            return false;
    bool may_have_label = table->of_recording || *text->ahead[index] == '"';
    return table->cells.count == count || (may_have_label && table->cells.count == count + 1);
}

/* The text as a header, under the delimiter that makes the most of it. Where two make as much, as
 * of "Time, s<TAB>I", the rows decide. */
static struct candidate score_header(dexpeak_table *table, const char *line, size_t index,
                                     size_t last)
{
    struct candidate best = {0};
    for (size_t k = 0; k < LENGTH(delimiters); k++) {
        if (dexpeak_split_cells(&table->cells, line, delimiters[k]) != SPLIT)
            continue;
        bool is_points;
        size_t score = dexpeak_score_header(&is_points, table);
        if (score == 0 || score < best.score || (score == best.score && best.suits_rows))
            continue;

        bool suits = (delimiters[k] != WIDE_SPACES || strstr(line, "  ")) &&
                     suits_rows(table, last + 1, table->cells.count, delimiters[k]);
        if (score > best.score || suits)
            best = (struct candidate){index,         last,  score,
                                      delimiters[k], suits, last == index ? line : NULL};
    }
    return best;
}

static bool has_odd_quotes(const char *line)
{
    bool odd = false;
    for (; *line; line++)
        odd ^= *line == '"';
    return odd;
}

/* A quoted heading may hold line breaks. This gives the line on which all quotes are closed. */
static size_t closing_line(const struct delimited *text, size_t index)
{
    if (!has_odd_quotes(text->ahead[index]))
        return index;
    for (size_t last = index + 1; last < text->ahead_count; last++)
        if (has_odd_quotes(text->ahead[last]))
            return last;
    return index;
}

/* NULL if memory ran out. */
static const char *join_lines(struct delimited *text, size_t first, size_t last)
{
    text->record.size = 0;
    for (size_t index = first; index <= last; index++)
        dexpeak_text_add(&text->record, "%s%s", index > first ? "\n" : "", text->ahead[index]);
    return text->record.failed ? NULL : text->record.bytes;
}

static bool opens_quote(dexpeak_table *table, const char *line)
{
    for (size_t k = 0; k < LENGTH(delimiters); k++)
        if (dexpeak_split_cells(&table->cells, line, delimiters[k]) == OPEN_QUOTE)
            return true;
    return false;
}

static struct candidate candidate_at(dexpeak_table *table, size_t index)
{
    struct delimited *text = &table->delimited;
    const char *line = text->ahead[index], *start = first_visible(line);
    if (*start == '#')
        return score_header(table, start + 1, index, index);

    size_t last = closing_line(text, index);
    const char *joined =
        last > index && opens_quote(table, line) ? join_lines(text, index, last) : NULL;
    struct candidate whole =
        joined ? score_header(table, joined, index, last) : (struct candidate){0};
    return whole.score > 0 ? whole : score_header(table, line, index, index);
}

/* The best-scoring line before the data begins. NumPy writes its header as a comment. */
static struct candidate choose_header(dexpeak_table *table, bool in_comments)
{
    struct candidate best = {0};
    for (size_t index = 0; index < table->delimited.ahead_count; index++) {
        const char *line = table->delimited.ahead[index], *start = first_visible(line);
        bool comment = *start == '#';
        if (comment != in_comments) {
            if (in_comments && *start)
                break;
            continue;
        }

        struct candidate here = candidate_at(table, index);
        bool ties = here.score == best.score && (here.suits_rows || !best.suits_rows);
        if (here.score > 0 && (here.score > best.score || ties)) {
            best = here;
            index = here.last;
        } else if ((best.score > 1 || best.suits_rows) && !comment &&
                   has_number(table, line, best.delimiter)) {
            break;
        }
    }
    return best;
}

static bool gives_a_term(dexpeak_table *table, const char *line)
{
    static const char joints[] = {',', ';', '\t', '|', '=', ':', ANY_SPACES};
    for (size_t k = 0; k < LENGTH(joints); k++) {
        if (!has_number(table, line, joints[k]))
            continue;
        struct table_column first = dexpeak_classify(table, table->cells.cell[0]);
        if (first.role == TERM && !first.in_words)
            return true;
    }
    return false;
}

/* A comment, a blank row, or the line in which Excel names the delimiter. */
static bool holds_nothing(dexpeak_table *table, const char *line, char delimiter)
{
    return *first_visible(line) == '#' || strncmp(line, "sep=", 4) == 0 ||
           (dexpeak_split_cells(&table->cells, line, delimiter) == SPLIT &&
            dexpeak_is_blank_row(&table->cells));
}

static bool skip_title(dexpeak_table *table, struct candidate header, struct refusal *why)
{
    for (size_t index = 0; index < header.index; index++) {
        const char *line = table->delimited.ahead[index];
        if (holds_nothing(table, line, header.delimiter))
            continue;

        bool numbers = table->cells.count > 2 && dexpeak_starts_like_number(table->cells.cell[1]);
        if (numbers || gives_a_term(table, line))
            return REFUSE(why, index + 1, "this looks like data, but the header is on line %zu",
                          header.index + 1);
        dexpeak_source_note(table->source, "%s:%zu is above the header, and is skipped as a title",
                            table->source->name, index + 1);
    }
    return true;
}

/* The place of the first line that holds anything, or the number of lines. */
static size_t first_content(dexpeak_table *table)
{
    size_t index = 0;
    while (index < table->delimited.ahead_count &&
           holds_nothing(table, table->delimited.ahead[index], ','))
        index++;
    return index;
}

static bool refuse_headerless(dexpeak_table *table, struct refusal *why)
{
    size_t index = first_content(table);
    if (index == table->delimited.ahead_count)
        return REFUSE(why, 0, "the file is empty, where a table was expected");

    char *line = dexpeak_trim(table->delimited.ahead[index]);
    for (size_t k = 0; k < LENGTH(delimiters); k++)
        if (dexpeak_split_cells(&table->cells, line, delimiters[k]) == TOO_MANY_CELLS)
            return dexpeak_check_split(TOO_MANY_CELLS, index + 1, why);
    return dexpeak_refuse_header(table, line, index + 1, why);
}

/* The delimiter is one that cuts the first line into as many cells as there are headings. Commas
 * come last, since beside any other delimiter they are decimal marks. */
static bool take_given_header(dexpeak_table *table, const char *header, struct refusal *why)
{
    static const char in_order[] = {';', '\t', '|', ',', WIDE_SPACES, ANY_SPACES};
    struct delimited *text = &table->delimited;
    size_t index = first_content(table);
    if (index == text->ahead_count)
        return refuse_headerless(table, why);
    if (!dexpeak_check_split(dexpeak_split_cells(&table->cells, header, ','), 0, why))
        return false;

    size_t count = table->cells.count;
    const char *line = text->ahead[index];
    for (size_t k = 0; k < LENGTH(in_order) && !text->delimiter; k++)
        if (dexpeak_split_cells(&table->cells, line, in_order[k]) == SPLIT &&
            table->cells.count == count)
            text->delimiter = in_order[k];
    if (!text->delimiter)
        return REFUSE(why, index + 1, "%s names %zu columns, but '%.60s' has not that many",
                      OPTION_OF(table->source, "columns", NULL), count, line);

    bool is_header = !has_number(table, line, text->delimiter);
    if (is_header)
        dexpeak_source_note(table->source, "%s:%zu has no number, so %s takes its place",
                            table->source->name, index + 1,
                            OPTION_OF(table->source, "columns", NULL));
    table->header_line = index + 1;
    text->ahead_next = index + is_header;
    dexpeak_split_cells(&table->cells, header, ',');
    return dexpeak_take_header(table, why);
}

bool dexpeak_find_header(dexpeak_table *table, const char *header, struct refusal *why)
{
    if (header)
        return take_given_header(table, header, why);

    struct candidate found = choose_header(table, false);
    if (found.score == 0)
        found = choose_header(table, true);
    if (found.last > found.index)
        found.text = join_lines(&table->delimited, found.index, found.last);
    if (table->cells.storage.failed || table->delimited.record.failed)
        return REFUSE_NO_MEMORY(why);
    if (found.score == 0)
        return refuse_headerless(table, why);
    if (!skip_title(table, found, why))
        return false;

    table->delimited.delimiter = found.delimiter;
    table->delimited.ahead_next = found.last + 1;
    table->header_line = found.index + 1;
    dexpeak_split_cells(&table->cells, found.text, found.delimiter);
    return dexpeak_take_header(table, why);
}
