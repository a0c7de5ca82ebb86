/* Reads a job's options, and refuses those that do not go together. */
#include "base/length.h"
#include "base/spelling.h"
#include "job/job.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

enum kind { SWITCH, TEXT, WHOLE, POSITIVE_NUMBER };

static const struct declaration {
    const char *name;
    enum kind kind;
    uint64_t least, most, otherwise;
    const char *unit;
} declared[OPTION_COUNT] = {
    [OPTION_PARAMS] = {"params", .kind = TEXT},
    [OPTION_EVENTS] = {"events", .kind = TEXT},
    [OPTION_EXC] = {"exc", .kind = TEXT},
    [OPTION_INH] = {"inh", .kind = TEXT},
    [OPTION_EXC_SHAPE] = {"exc_shape", .kind = TEXT},
    [OPTION_INH_SHAPE] = {"inh_shape", .kind = TEXT},
    [OPTION_FORMULA] = {"formula", .kind = TEXT},
    [OPTION_SHAPE] = {"shape", .kind = TEXT},
    [OPTION_COLUMN] = {"column", .kind = TEXT},
    [OPTION_COLUMNS] = {"columns", .kind = TEXT},
    [OPTION_ROWS_OF] = {"rows_of", .kind = SWITCH},
    [OPTION_WITHOUT] = {"without", .kind = TEXT},
    [OPTION_SD] = {"sd", POSITIVE_NUMBER, .unit = ""},
    [OPTION_SKIP_BAD] = {"skip_bad", .kind = SWITCH},
    [OPTION_AS_READ] = {"as_read", .kind = SWITCH},
    [OPTION_POINTS] = {"points", .kind = SWITCH},
    [OPTION_RANGES] = {"ranges", .kind = SWITCH},
    [OPTION_KEEP_UNUSED] = {"keep_unused", .kind = SWITCH},
    [OPTION_NOMINAL] = {"nominal", .kind = SWITCH},
    [OPTION_SAMPLES] = {"samples", WHOLE, 1, MAX_SETS, .otherwise = 100000},
    [OPTION_SEED] = {"seed", WHOLE, 0, INT64_MAX, .otherwise = 1},
    [OPTION_FIRST] = {"first", WHOLE, 0, INT64_MAX, .otherwise = 0},
    [OPTION_GRID] = {"grid", WHOLE, 1, MAX_SETS, .otherwise = 0},
    [OPTION_EVEN] = {"even", .kind = SWITCH},
    [OPTION_SHARD] = {"shard", .kind = TEXT},
    [OPTION_CERTIFY] = {"certify", .kind = SWITCH},
    [OPTION_BITS] = {"bits", WHOLE, 16, 1 << 20, .otherwise = 0},
    [OPTION_WITH] = {"with", .kind = TEXT},
    [OPTION_PER_PULSE] = {"per_pulse", .kind = SWITCH},
    [OPTION_DIGITS] = {"digits", WHOLE, 1, 10000, .otherwise = 0},
    [OPTION_STEP] = {"step", POSITIVE_NUMBER, .unit = "ms"},
    [OPTION_TIMES] = {"times", .kind = SWITCH},
    [OPTION_RESULT] = {"result", .kind = TEXT},
    [OPTION_WHERE] = {"where", .kind = TEXT},
    [OPTION_SOLVE] = {"solve", .kind = TEXT},
    [OPTION_TARGET] = {"target", .kind = TEXT},
    [OPTION_SUMMARY] = {"summary", .kind = SWITCH},
};

/* The first of each row needs the second. */
static const enum option needs[][2] = {{OPTION_EVEN, OPTION_GRID},
                                       {OPTION_BITS, OPTION_CERTIFY},
                                       {OPTION_SOLVE, OPTION_TARGET},
                                       {OPTION_TARGET, OPTION_SOLVE}};

#define OF_ONE_SET                                                                          \
    (BIT(OPTION_PER_PULSE) | BIT(OPTION_CERTIFY) | BIT(OPTION_WITH) | BIT(OPTION_SAMPLES) | \
     BIT(OPTION_SEED) | BIT(OPTION_GRID) | BIT(OPTION_SHARD) | BIT(OPTION_RESULT) |         \
     BIT(OPTION_WHERE))

/* For each option, a bit for each that it excludes. */
static const uint64_t excludes[OPTION_COUNT] = {
    [OPTION_PER_PULSE] = BIT(OPTION_DIGITS),
    [OPTION_DIGITS] = BIT(OPTION_WITH) | BIT(OPTION_RESULT) | BIT(OPTION_WHERE) | BIT(OPTION_SOLVE),
    [OPTION_STEP] = OF_ONE_SET,
    [OPTION_TIMES] = OF_ONE_SET | BIT(OPTION_STEP),
    [OPTION_EVENTS] = BIT(OPTION_EXC) | BIT(OPTION_INH),
};

const char *dexpeak_option_name(enum option option)
{
    return declared[option].name;
}

const char *dexpeak_job_option_name(size_t index)
{
    return index < OPTION_COUNT ? declared[index].name : NULL;
}

dexpeak_status dexpeak_forbid(dexpeak_job *job, enum option option, const char *why)
{
    if (!job->options.text[option])
        return DEXPEAK_OK;
    return JOB_FAIL(job, "usage", NOWHERE, "%s %s", NAMED(job, option), why);
}

bool dexpeak_next_item(char item[ITEM_SIZE], const char **list)
{
    if (!*list)
        return false;
    size_t length = strcspn(*list, ",");
    snprintf(item, ITEM_SIZE, "%.*s", (int)length, *list);
    const char *trimmed = dexpeak_trim(item);
    memmove(item, trimmed, strlen(trimmed) + 1);
    *list = (*list)[length] ? *list + length + 1 : NULL;
    return true;
}

/* A count may be written as 1e6. */
static dexpeak_status read_whole(dexpeak_job *job, enum option option, const char *text)
{
    char *end;
    errno = 0;
    uint64_t whole = strtoull(text, &end, 10);
    bool is_whole = is_digit(*text) && !*end && !errno;

    double number;
    const char *past = text + strlen(text);
    if (!is_whole && dexpeak_number_read(&number, text, past) == past) {
        is_whole = number == floor(number) && number >= 0 && number <= 0x1p53;
        whole = is_whole ? (uint64_t)number : 0;
    }

    const struct declaration *about = &declared[option];
    if (!is_whole || whole < about->least || whole > about->most)
        return JOB_FAIL(job, "usage", NOWHERE,
                        "%s is '%s', but must be a whole number from %" PRIu64 " to %" PRIu64,
                        NAMED(job, option), text, about->least, about->most);
    job->options.whole[option] = whole;
    return DEXPEAK_OK;
}

static dexpeak_status read_positive(dexpeak_job *job, enum option option, const char *text)
{
    struct worded name = dexpeak_word(job->wording, declared[option].name, NULL);
    double *number = &job->options.number[option];
    dexpeak_error error;
    if (dexpeak_term_read_number(number, &(dexpeak_term){name.text, declared[option].unit, NULL},
                                 text, &error))
        return JOB_FAIL(job, "usage", NOWHERE, "%s", error.message);
    if (!(*number > 0 && *number < INFINITY))
        return JOB_FAIL(job, "usage", NOWHERE, "%s is %s, but must be %s", name.text, text,
                        isfinite(*number) ? "positive" : "finite");
    return DEXPEAK_OK;
}

static dexpeak_status read_option(dexpeak_job *job, const struct request *request)
{
    enum option option = 0;
    const char *nearest = NULL;
    for (; option < OPTION_COUNT && strcmp(request->name, declared[option].name) != 0; option++)
        nearest = dexpeak_nearer_name(request->name, nearest, declared[option].name);
    if (option == OPTION_COUNT)
        return JOB_FAIL(job, "usage", NOWHERE, "'%s' is not an option%s", request->name,
                        dexpeak_did_you_mean(nearest, "").text);

    const char *text = request->text ? request->text : "";
    if (declared[option].kind != SWITCH && !*text)
        return JOB_FAIL(job, "usage", NOWHERE, "%s needs a value", NAMED(job, option));
    job->options.text[option] = text;
    if (declared[option].kind == WHOLE)
        return read_whole(job, option, text);
    return declared[option].kind == POSITIVE_NUMBER ? read_positive(job, option, text) : DEXPEAK_OK;
}

static dexpeak_status check_combinations(dexpeak_job *job)
{
    const char *const *given = job->options.text;
    for (size_t k = 0; k < LENGTH(needs); k++)
        if (given[needs[k][0]] && !given[needs[k][1]])
            return JOB_FAIL(job, "usage", NOWHERE, "%s needs %s", NAMED(job, needs[k][0]),
                            NAMED(job, needs[k][1]));

    for (enum option option = 0; option < OPTION_COUNT; option++)
        for (enum option other = 0; other < OPTION_COUNT && given[option]; other++)
            if (given[other] && excludes[option] & BIT(other))
                return JOB_FAIL(job, "usage", NOWHERE, "%s does not go with %s", NAMED(job, other),
                                NAMED(job, option));

    if (given[OPTION_SAMPLES] && given[OPTION_GRID])
        return JOB_FAIL(job, "usage", NOWHERE, "%s and %s exclude each other",
                        NAMED(job, OPTION_SAMPLES), NAMED(job, OPTION_GRID));
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_read_options(dexpeak_job *job)
{
    job->options = (struct options){0};
    for (enum option option = 0; option < OPTION_COUNT; option++)
        job->options.whole[option] = declared[option].otherwise;

    for (const struct request *request = job->requests; request; request = request->next) {
        dexpeak_status status = request->kind == OPTION ? read_option(job, request) : DEXPEAK_OK;
        if (status)
            return status;
    }
    if (job->events)
        job->options.text[OPTION_EVENTS] = "";
    return check_combinations(job);
}
