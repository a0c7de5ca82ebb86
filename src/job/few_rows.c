/* The table that shows a small grid, or a few listed values, in place of their statistics. */
#include "job/report.h"

#include <stdlib.h>

enum { FEW_ROWS = 100, FEW_TRIED = 4096 };
enum rank { VARIED, FOLLOWING, RESULT, HIDDEN };

/* A table for reading has room only for the main results. */
static bool is_main_result(const dexpeak_layout *layout, const char *name)
{
    static const char *const minor[] = {"theta_e",      "theta_i",       "trough_kind",
                                        "t_psp_trough", "psp_trough",    "t_psp_peak_e",
                                        "psp_lag",      "psp_predicted", "psp_error"};
    for (size_t k = 0; k < LENGTH(minor); k++)
        if (strcmp(name, minor[k]) == 0)
            return strcmp(name, layout->result) == 0;
    return true;
}

/* What was varied comes first, then what moves along with it, and then the results. */
static enum rank rank_of(const dexpeak_layout *layout, const struct frame *rows, size_t column)
{
    if (layout->roles[column] == DEXPEAK_RESULT_COLUMN)
        return is_main_result(layout, layout->columns[column].name) ? RESULT : HIDDEN;
    if (layout->roles[column] == DEXPEAK_VARIED_COLUMN)
        return VARIED;
    return column_varies(rows, column) ? FOLLOWING : HIDDEN;
}

static void print_held(const dexpeak_layout *layout, const struct frame *rows)
{
    const char *start = "With ";
    int width = 0;
    for (size_t k = 0; k < layout->column_count; k++) {
        if (layout->roles[k] == DEXPEAK_RESULT_COLUMN || rank_of(layout, rows, k) != HIDDEN)
            continue;

        if (width > 80) {
            start = ",\n     ";
            width = 0;
        }
        const char *unit = layout->columns[k].unit;
        width += printf("%s%s %.7g%s%s", start, layout->columns[k].name, number_at(rows, k, 0),
                        *unit ? " " : "", unit);
        start = ", ";
    }
    printf("%s\n", width > 0 ? "\n" : "");
}

static void print_by_rank(const struct run *run, const struct frame *rows)
{
    dexpeak_column *columns = allocate(rows->column_count, sizeof *columns);
    void **data = (void **)allocate(rows->column_count, sizeof *data);
    size_t count = 0;
    for (enum rank rank = VARIED; rank < HIDDEN; rank++)
        for (size_t k = 0; k < rows->column_count; k++)
            if (rank_of(run->layout, rows, k) == rank) {
                columns[count] = rows->columns[k];
                data[count++] = rows->data[k];
            }
    print_frame(run->arguments, &(struct frame){columns, count, data, rows->row_count});
    free(columns);
    free((void *)data);
}

bool print_few_rows(const struct run *run, uint64_t row_count)
{
    const dexpeak_layout *layout = run->layout;
    if (layout->mode != DEXPEAK_GRID || layout->set_count > FEW_TRIED || row_count > FEW_ROWS ||
        row_count == 0)
        return false;

    /* They are solved again here, since the run has passed them on and kept none. */
    dexpeak_block *block;
    dexpeak_error error;
    size_t taken, count = (size_t)layout->set_count;
    run_check(dexpeak_block_new(&block, run->job, count, &error), &error);
    run_check(dexpeak_block_take(&taken, block, 0, count, &error), &error);
    struct frame rows = {layout->columns, layout->column_count, dexpeak_block_columns(block), 0};
    run_check(dexpeak_block_compute(&rows.row_count, NULL, block, &error), &error);

    print_held(layout, &rows);
    print_by_rank(run, &rows);
    dexpeak_block_free(block);
    return true;
}
