/* dexpeak kernel: the measures of one synapse, or of each in a table or model file. */
#include "commands.h"
#include "kernel/simulators.h"
#include "read/inputs.h"
#include "read/synapse_file.h"
#include "write/json.h"
#include "write/sheet.h"

#include <dexpeak/dexpeak.h>
#include <math.h>
#include <stdlib.h>

enum {
    TAU_RISE,
    TAU_DECAY,
    MEASURES,
    T_PEAK = MEASURES,
    FACTOR,
    RISE_10_90,
    RISE_20_80,
    HALF_WIDTH,
    AREA,
    RESULT_COUNT,
    G = RESULT_COUNT,
    E_REV,
    NUMBER_COUNT
};

/* The measures are in the order of dexpeak_measure. */
static const struct column number_columns[] = {
    {"tau_rise", "ms", "rise time constant", NUMBER, NULL},
    {"tau_decay", "ms", "decay time constant", NUMBER, NULL},
    {"t_peak", "ms", "time from onset to peak", NUMBER, NULL},
    {"factor", NULL, "scales the difference of exponentials to unit peak", NUMBER, NULL},
    {"rise_10_90", "ms", "time from 10 to 90 % of the peak", NUMBER, NULL},
    {"rise_20_80", "ms", "time from 20 to 80 % of the peak", NUMBER, NULL},
    {"half_width", "ms", "time above half the peak", NUMBER, NULL},
    {"area", "ms", "integral of the waveform with unit peak", NUMBER, NULL},
    {"g", "nS", "peak conductance, if given", NUMBER, NULL},
    {"e_rev", "mV", "reversal potential, if a model file gives it", NUMBER, NULL}};

/* The columns that can be given. */
static const int givable[] = {TAU_RISE, TAU_DECAY, T_PEAK, RISE_10_90, RISE_20_80, G};
enum { GIVABLE = LENGTH(givable) };

static struct vocabulary vocabulary(void)
{
    struct vocabulary names = {.count = GIVABLE};
    for (size_t k = 0; k < GIVABLE; k++) {
        const struct column *column = &number_columns[givable[k]];
        names.terms[k] = (struct term){column->name, column->unit, column->meaning};
    }
    return names;
}

/* Which column fixes the rise. Where tau_rise is given, as in this command's own output, it wins.
 */
static int rise_source(uint64_t terms, const struct inputs *inputs)
{
    dexpeak_error error = {0};
    uint64_t sources = terms & ~(1U << TAU_DECAY | 1U << (GIVABLE - 1));
    if (inputs->points && sources & 1 && !(inputs_given(inputs) & sources & ~1U))
        sources = 1;
    if (inputs->points && __builtin_popcountll(inputs_given(inputs) & sources) == 1)
        sources &= inputs_given(inputs);
    if (terms & 1U << TAU_DECAY && __builtin_popcountll(sources) == 1)
        return givable[__builtin_ctzll(sources)];
    if (!inputs->points ||
        table_check_spelling(inputs->points, ((1U << (GIVABLE - 1)) - 1) & ~terms, &error))
        describe(&error, inputs->points ? inputs->points->header_line : 0,
                 "kernel needs tau_decay and exactly one of tau_rise, t_peak, rise_10_90 and "
                 "rise_20_80");
    fail_with(inputs->file, &error);
}

static void note_swap(const double *x)
{
    static bool noted;
    if (x[TAU_RISE] > x[TAU_DECAY] && !noted)
        note("tau_rise is above tau_decay; the shape is symmetric in the two, but NEURON's Exp2Syn "
             "would silently alter them unless they are swapped");
    noted |= x[TAU_RISE] > x[TAU_DECAY];
}

static bool measure(double x[NUMBER_COUNT], int source, dexpeak_error *error)
{
    if (source != TAU_RISE &&
        dexpeak_tau_rise_for(&x[TAU_RISE], source - MEASURES, x[source], x[TAU_DECAY], error))
        return false;
    if (dexpeak_synapse_check(
            &(dexpeak_synapse){isnan(x[G]) ? 1 : x[G], x[TAU_RISE], x[TAU_DECAY], 0}, error))
        return false;
    note_swap(x);
    for (int k = MEASURES; k < RESULT_COUNT; k++)
        if (k != source)
            x[k] = dexpeak_measure_of(k - MEASURES, x[TAU_RISE], x[TAU_DECAY]);
    return true;
}

static void take_given(double x[NUMBER_COUNT], const struct inputs *inputs)
{
    for (int k = 0; k < GIVABLE; k++)
        x[givable[k]] = inputs_value(inputs, k, NAN);
}

static void run_one(const struct arguments *arguments, const struct inputs *inputs)
{
    double x[NUMBER_COUNT];
    void *data[NUMBER_COUNT];
    dexpeak_error error;
    take_given(x, inputs);
    if (!measure(x, rise_source(inputs_given(inputs), inputs), &error))
        fail_with(inputs->file, &error);
    for (int k = 0; k < NUMBER_COUNT; k++)
        data[k] = &x[k];
    struct frame frame = {number_columns, RESULT_COUNT + !isnan(x[G]), data, 1};
    enum format format = screen_format(arguments);
    if (format == FORMAT_CSV || flag_text(arguments, "-o"))
        write_frame(arguments, &frame);
    if (!has_room_for_report(arguments))
        return;
    if (format == FORMAT_JSON) {
        json_print(json_pack("{s:[o],s:o}", "rows", json_from_row(&frame, 0), "simulators",
                             simulator_settings(x[TAU_RISE], x[TAU_DECAY], x[G], NAN)));
        return;
    }
    print_record(&frame, 0, 0, frame.column_count);
    print_simulator_settings(x[TAU_RISE], x[TAU_DECAY], x[G], NAN);
}

static size_t pick_text(const char **out, const struct table *table, bool titles)
{
    size_t count = 0;
    for (size_t k = 0; k < table->column_count; k++)
        if (table->columns[k].role == OTHER)
            out[count++] = titles ? table->columns[k].title : table->cells.cell[k];
    return count;
}

static int run_table(const struct arguments *arguments, const struct inputs *inputs)
{
    struct table *table = inputs->points;
    uint64_t terms = table_terms(table) | inputs_given(inputs), ignored = inputs_given(inputs),
             bad_rows = 0;
    int source = rise_source(terms, inputs);
    double x[NUMBER_COUNT], *cells[GIVABLE];
    for (int k = 0; k < GIVABLE; k++) {
        cells[k] = &x[givable[k]];
        if (terms >> k & 1 && givable[k] != source && givable[k] != TAU_DECAY && givable[k] != G) {
            note("%s is computed anew from %s", number_columns[givable[k]].name,
                 number_columns[source].name);
            ignored |= 1U << k;
        }
    }
    const char *texts[MAX_COLUMNS] = {0};
    struct sheet sheet;
    sheet_open(&sheet, arguments, number_columns, RESULT_COUNT + (terms >> (GIVABLE - 1)), texts,
               pick_text(texts, table, true));
    dexpeak_error error;
    for (enum outcome outcome; (outcome = table_next(table, &error)) != ENDED;) {
        take_given(x, inputs);
        if (outcome == GOT && table_read_point(cells, 0, table, ignored, &error) &&
            measure(x, source, &error)) {
            pick_text(texts, table, false);
            sheet_add(&sheet, x, texts);
            continue;
        }
        error.line = outcome == GOT ? table->line : error.line;
        inputs_bad_row(inputs, arguments, outcome, &error);
        bad_rows++;
    }
    if (sheet.row_count + sheet.writer.row_count + bad_rows == 0)
        inputs_fail_empty(inputs);
    sheet_close(&sheet);
    return note_bad_rows(bad_rows) ? EXIT_UNPROVEN : EXIT_DONE;
}

static void run_model_file(const struct arguments *arguments, struct lines *lines, const char *id)
{
    if (arguments->assignment_count)
        fail("NAME=VALUE does not apply to a model file");
    struct synapse_list list = read_synapse_file(lines, id);
    struct sheet sheet;
    sheet_open(&sheet, arguments, number_columns, NUMBER_COUNT, (const char *[]){"id", "type"}, 2);
    for (const struct named_synapse *one = list.items; one < list.items + list.count; one++) {
        double x[NUMBER_COUNT] = {[TAU_RISE] = one->tau_rise,
                                  [TAU_DECAY] = one->tau_decay,
                                  [G] = one->g,
                                  [E_REV] = one->e_rev};
        measure(x, TAU_RISE, NULL);
        sheet_add(&sheet, x, (const char *[]){one->id, one->type});
    }
    sheet_close(&sheet);
    if (list.count == 1 && screen_format(arguments) == FORMAT_TEXT &&
        has_room_for_report(arguments))
        print_simulator_settings(list.items->tau_rise, list.items->tau_decay, list.items->g,
                                 list.items->e_rev);
    synapse_list_free(&list);
}

static int run(const struct arguments *arguments)
{
    struct inputs inputs = {.vocabulary = vocabulary()};
    struct located_file file = {0};
    if (flag_text(arguments, "--params")) {
        open_located(&file, flag_text(arguments, "--params"));
        if (file.is_model) {
            run_model_file(arguments, &file.lines, file.id);
            free(file.path);
            return EXIT_DONE;
        }
        inputs_read_table(&inputs, &file.lines);
    }
    inputs_assign(&inputs, arguments);
    int status = EXIT_DONE;
    if (inputs.points)
        status = run_table(arguments, &inputs);
    else
        run_one(arguments, &inputs);
    inputs_free(&inputs);
    free(file.path);
    return status;
}

static void print_details(void)
{
    print_column_help("Columns", number_columns, LENGTH(number_columns));
}

static const struct flag flags[] = {
    {"--params", "FILE", "a table of synapses, or a NeuroML 2 or SONATA file"}, SKIP_BAD_FLAG, {0}};

const struct command kernel_command = {
    .name = "kernel",
    .summary = "measure one synapse, or find its tau_rise; show it for simulators",
    .usage = "dexpeak kernel tau_decay=MS tau_rise=|t_peak=|rise_10_90=|rise_20_80=MS [g=NS] "
             "[OPTION]...\n"
             "       dexpeak kernel --params FILE [OPTION]...",
    .about = "Gives the peak time, normalising factor, rise times, half-width and area of a\n"
             "double-exponential synapse. Given a peak or rise time, it finds tau_rise first.",
    .examples = "  dexpeak kernel tau_rise=0.5 tau_decay=5\n"
                "  dexpeak kernel rise_10_90=0.8 tau_decay=6 g=1.2nS\n"
                "  dexpeak kernel --params data/synapses.nml --format csv\n",
    .flags = {flags, output_flags},
    .print_details = print_details,
    .run = run};
