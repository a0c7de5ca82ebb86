/* Spreads a job's blocks over threads and processes, and puts their rows back in order.
 * Block b belongs to process b mod size. Its bounds do not depend on who computes it. */
#include "base/progress.h"
#include "base/threads.h"
#include "job/cluster.h"
#include "job/run.h"

#include <inttypes.h>
#include <math.h>
#include <pthread.h>

struct pipeline {
    struct run *run;
    struct row_writer *writer; /* NULL if no rows are written */
    pthread_mutex_t taking, writing;
    pthread_cond_t turn_passed;
    uint64_t blocks, sets;  /* passed so far, by any process */
    uint64_t tickets, turn; /* this process's blocks: handed out, and written */
    int ranks, active_ranks;
    struct buffer received;
};

static bool take(uint64_t *ticket, dexpeak_block *block, struct pipeline *p)
{
    const dexpeak_layout *layout = p->run->layout;
    size_t taken;
    pthread_mutex_lock(&p->taking);
    do {
        dexpeak_error error;
        run_check(dexpeak_block_take(&taken, block, p->sets, layout->block_size, &error), &error);
        p->sets += taken;
    } while (p->blocks++ % (uint64_t)p->ranks != (uint64_t)cluster_rank() && taken > 0);

    *ticket = p->tickets++;
    if (cluster_rank() == 0 && layout->mode != DEXPEAK_TIMES)
        progress_show(layout->set_count < UINT64_MAX ? (double)p->sets / (double)layout->set_count
                                                     : NAN,
                      "%" PRIu64 " sets", p->sets);
    pthread_mutex_unlock(&p->taking);
    return taken > 0;
}

/* A message is a block's rows and then their number. An empty one means that there are no more. */
static void gather_round(struct pipeline *p)
{
    for (int rank = 1, active = p->active_ranks; rank < active; rank++) {
        size_t row_count;
        cluster_receive(&p->received, rank);
        if (p->received.size == 0) {
            p->active_ranks = rank < p->active_ranks ? rank : p->active_ranks;
            continue;
        }
        p->received.size -= sizeof row_count;
        memcpy(&row_count, p->received.bytes + p->received.size, sizeof row_count);
        rows_append(p->writer, &p->received, row_count);
    }
}

static void show(struct row_writer *writer, const dexpeak_layout *layout, dexpeak_role role)
{
    for (size_t k = 0; k < layout->column_count; k++)
        if (layout->roles[k] == role)
            writer->shown[writer->shown_count++] = k;
}

/* For reading, a table's labels come first and any results that it holds last. What is the same in
 * every row is left out, and what tells the sets of pulses apart stands before those. */
static void arrange_text(struct row_writer *writer, const struct run *run,
                         const struct frame *first)
{
    const dexpeak_layout *layout = run->layout;
    writer->shows_units = layout->per_pulse;
    for (size_t k = 0; k < layout->column_count; k++)
        if (run->is_table || layout->roles[k] != DEXPEAK_RESULT_COLUMN)
            rows_fit(writer, first, k);
    if (run->is_table && !layout->per_pulse)
        return;

    writer->shown_count = 0;
    show(writer, layout, DEXPEAK_PASSING_COLUMN);
    for (size_t k = 0; k < layout->column_count; k++) {
        dexpeak_role role = layout->roles[k];
        bool differs = role == DEXPEAK_HELD_COLUMN && layout->mode == DEXPEAK_SAMPLES &&
                       column_varies(first, k);
        if (role == DEXPEAK_VARIED_COLUMN || role == DEXPEAK_FOUND_COLUMN || differs ||
            (role == DEXPEAK_RESULT_COLUMN && !layout->per_pulse))
            writer->shown[writer->shown_count++] = k;
    }
    if (layout->per_pulse)
        show(writer, layout, DEXPEAK_RESULT_COLUMN);
    show(writer, layout, DEXPEAK_RENAMED_COLUMN);
}

/* Text is laid out by its first rows, so it is formatted in its turn, by one process. */
static bool writes_text(const struct pipeline *p)
{
    return p->writer && p->writer->format == FORMAT_TEXT;
}

static void write_rows(struct pipeline *p, const struct frame *rows, struct buffer *formatted)
{
    if (writes_text(p) && !p->writer->started && rows->row_count > 0)
        arrange_text(p->writer, p->run, rows);
    if (writes_text(p))
        rows_format(formatted, p->writer, rows);

    if (cluster_rank() > 0) {
        buffer_add(formatted, &rows->row_count, sizeof rows->row_count);
        cluster_send(formatted->bytes, formatted->size);
        return;
    }
    if (p->writer->on_terminal)
        progress_clear();
    rows_append(p->writer, formatted, rows->row_count);
    gather_round(p);
}

static void deliver(struct pipeline *p, uint64_t ticket, dexpeak_block *block,
                    const struct frame *rows, struct buffer *formatted, bool is_last)
{
    struct run *run = p->run;
    if (p->writer && !writes_text(p))
        rows_format(formatted, p->writer, rows);

    pthread_mutex_lock(&p->writing);
    while (p->turn != ticket)
        pthread_cond_wait(&p->turn_passed, &p->writing);
    if (run->plot)
        plot_check(run->plot,
                   dexpeak_figure_add_block(run->plot->figure, block, &run->plot->error));
    if (run->observe)
        run->observe(rows, run->context);
    if (p->writer)
        write_rows(p, rows, formatted);

    p->turn += is_last;
    pthread_cond_broadcast(&p->turn_passed);
    pthread_mutex_unlock(&p->writing);
}

static void work(struct pipeline *p)
{
    const struct run *run = p->run;
    const dexpeak_layout *layout = run->layout;
    dexpeak_block *block;
    dexpeak_error error;
    run_check(dexpeak_block_new(&block, run->job, layout->block_size, &error), &error);

    struct buffer formatted = {0};
    for (uint64_t ticket; take(&ticket, block, p);)
        for (bool is_last = false; !is_last;) {
            struct frame rows = {layout->columns, layout->column_count,
                                 dexpeak_block_columns(block), 0};
            run_check(dexpeak_block_compute(&rows.row_count, NULL, block, &error), &error);
            is_last = !layout->per_pulse || rows.row_count == 0;
            if (p->writer || run->plot || run->observe)
                deliver(p, ticket, block, &rows, &formatted, is_last);
        }
    dexpeak_block_free(block);
    buffer_free(&formatted);
}

static void gather_statistics(struct pipeline *p)
{
    dexpeak_job *job = p->run->job;
    if (cluster_rank() > 0) {
        if (p->writer)
            cluster_send("", 0);
        size_t size = dexpeak_job_pack(NULL, 0, job);
        dexpeak_job_pack(buffer_room(&p->received, size), size, job);
        cluster_send(p->received.bytes, size);
        return;
    }

    if (p->writer)
        gather_round(p);
    for (int rank = 1; rank < p->ranks; rank++) {
        dexpeak_error error;
        cluster_receive(&p->received, rank);
        run_check(dexpeak_job_merge(job, p->received.bytes, p->received.size, &error), &error);
    }
}

static bool reads_standard_input(const struct arguments *arguments)
{
    for (const struct setting *flag = arguments->flags;
         flag < arguments->flags + arguments->flag_count; flag++)
        if (strcmp(flag->name, "-o") != 0 && strcmp(flag->value, "-") == 0)
            return true;
    return false;
}

static void compute_all(struct run *run, struct row_writer *writer)
{
    const dexpeak_layout *layout = run->layout;
    struct pipeline p = {.run = run,
                         .writer = writer,
                         .taking = PTHREAD_MUTEX_INITIALIZER,
                         .writing = PTHREAD_MUTEX_INITIALIZER,
                         .turn_passed = PTHREAD_COND_INITIALIZER};

    /* Writing a table is most of its work, and one process does that. */
    p.ranks = p.active_ranks = run->is_table || writes_text(&p) ? 1 : cluster_size();
    if (cluster_rank() >= p.ranks)
        return;

    int threads = thread_count(run->arguments);
    if (layout->set_count <= layout->block_size || layout->mode == DEXPEAK_TIMES)
        threads = 1;
    (void)threads;
#pragma omp parallel num_threads(threads)
    work(&p);
    gather_statistics(&p);
    progress_clear();
    buffer_free(&p.received);
}

int run_rows(struct run *run, bool writes)
{
    if (cluster_size() > 1 && (run->plot || run->observe || reads_standard_input(run->arguments)))
        fail("plots, fits and standard input need a single process; use dexpeak");

    bool is_root = cluster_rank() == 0;
    struct row_writer writer;
    if (writes)
        rows_open(&writer, run->arguments, run->layout->columns, run->layout->column_count,
                  !is_root);
    compute_all(run, writes ? &writer : NULL);

    dexpeak_error error;
    dexpeak_status status = is_root ? dexpeak_job_finish(run->job, &error) : DEXPEAK_OK;
    if (status != DEXPEAK_UNDECIDED)
        run_check(status, &error);
    if (writes)
        rows_close(&writer);
    return status ? EXIT_UNPROVEN : EXIT_DONE;
}
