/* Files that appear whole or not at all: each is written beside its name, and renamed at the end.
 */
#include "write/output.h"

#include "base/buffer.h"
#include "base/input.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_FILES = 4 };

static struct output {
    FILE *stream;
    const char *path;
    char *target, *temporary; /* NULL when written directly */
} outputs[MAX_FILES];
static volatile sig_atomic_t output_count;
static volatile sig_atomic_t pipe_broke;
static bool committed;

static struct stat *inputs;
static size_t input_count;

static void discard(void)
{
    for (int k = 0; k < output_count; k++)
        if (outputs[k].temporary)
            unlink(outputs[k].temporary);
}

static void interrupted(int number)
{
    discard();
    raise(number);
}

/* A reader that has had enough, such as head, must not cost the run its files. */
static void note_broken_pipe(int number)
{
    (void)number;
    pipe_broke = true;
}

static bool has_lost_reader(void)
{
    return pipe_broke && ferror(stdout);
}

static void end_by_broken_pipe(void)
{
    signal(SIGPIPE, SIG_DFL);
    raise(SIGPIPE);
}

/* Only a library calls exit, as OpenMP does when it cannot start a thread. It has said why. */
static void exiting(void)
{
    if (!committed)
        fail("the run ended early, and wrote no file");
}

/* A signal that is ignored stays so. With `alone`, so does one that another handler has. */
static void catch_signal(int number, bool alone)
{
    struct sigaction action = {.sa_handler = interrupted, .sa_flags = (int)SA_RESETHAND}, old;
    if (sigaction(number, NULL, &old) == 0 &&
        (alone ? old.sa_handler == SIG_DFL : old.sa_handler != SIG_IGN))
        sigaction(number, &action, NULL);
}

void outputs_begin(void)
{
    static const int stops[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU};
    /* MPI, a profiler or a sanitizer may have a use for these. */
    static const int others[] = {SIGABRT, SIGSEGV, SIGBUS,  SIGFPE,  SIGILL,    SIGTRAP,
                                 SIGSYS,  SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM, SIGPROF};
    for (size_t k = 0; k < LENGTH(stops); k++)
        catch_signal(stops[k], false);
    for (size_t k = 0; k < LENGTH(others); k++)
        catch_signal(others[k], true);
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = note_broken_pipe}, NULL);
    if (atexit(exiting) != 0)
        fail("out of memory");
    /* A file-size limit then fails the write, as a full disk does. */
    signal(SIGXFSZ, SIG_IGN);
    on_failure(discard);
}

void outputs_protect(const char *input)
{
    inputs = resize(inputs, input_count + 1, sizeof *inputs);
    if (stat(input, &inputs[input_count]) == 0)
        input_count++;
}

static _Noreturn void cannot_write(const char *path)
{
    fail("cannot write %s: %s", path, strerror(errno));
}

bool output_is_stdout(const char *path)
{
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

bool output_is_stream(const char *path)
{
    struct stat about;
    return strcmp(path, "-") == 0 || (stat(path, &about) == 0 && !S_ISREG(about.st_mode));
}

/* The permissions for the new file: those of the file that it replaces, if there is one. */
static mode_t check_target(const char *path)
{
    struct stat about;
    if (stat(path, &about) != 0) {
        mode_t mask = umask(0);
        umask(mask);
        return 0666 & ~mask;
    }
    for (size_t k = 0; k < input_count; k++)
        if (inputs[k].st_dev == about.st_dev && inputs[k].st_ino == about.st_ino)
            fail("%s is an input of this run; write to another file", path);
    if (access(path, W_OK) != 0)
        cannot_write(path);
    return about.st_mode & 0777;
}

FILE *output_open(const char *path)
{
    if (output_is_stdout(path))
        return stdout;
    if (output_count == MAX_FILES)
        fail("there are more output files than the limit of %d", MAX_FILES);

    struct output *output = &outputs[output_count];
    *output = (struct output){.path = path};
    if (output_is_stream(path)) {
        output->stream = fopen(path, "wb");
        output_count++;
    } else {
        mode_t mode = check_target(path);
        /* A symbolic link is followed, not replaced. */
        char *resolved = realpath(path, NULL);
        output->target = resolved ? resolved : copy_text(path);
        struct buffer name = {0};
        buffer_printf(&name, "%s.part-XXXXXX", output->target);
        output->temporary = buffer_text(&name);
        output_count++;
        int descriptor = mkstemp(output->temporary);
        if (descriptor >= 0) {
            /* Some file systems have no permissions to set. */
            (void)fchmod(descriptor, mode);
            output->stream = fdopen(descriptor, "wb");
        }
    }
    if (!output->stream)
        cannot_write(path);
    return output->stream;
}

void output_write(FILE *stream, const void *bytes, size_t size)
{
    if (size == 0 || fwrite(bytes, 1, size, stream) == size)
        return;
    if (stream == stdout && has_lost_reader()) {
        if (output_count > 0)
            return;
        end_by_broken_pipe();
    }
    for (int k = 0; k < output_count; k++)
        if (outputs[k].stream == stream)
            cannot_write(outputs[k].path);
    cannot_write(stream == stdout ? "standard output" : "a temporary file");
}

void outputs_commit(void)
{
    if ((fflush(stdout) != 0 || ferror(stdout)) && !has_lost_reader())
        cannot_write("standard output");
    for (const struct output *o = outputs; o < outputs + output_count; o++)
        if (fflush(o->stream) != 0 || ferror(o->stream) ||
            (o->temporary && fsync(fileno(o->stream)) != 0 && errno != EINVAL) ||
            fclose(o->stream) != 0)
            cannot_write(o->path);
    while (output_count > 0) {
        struct output *o = &outputs[output_count - 1];
        if (o->temporary && rename(o->temporary, o->target) != 0)
            cannot_write(o->path);
        output_count--;
        free(o->temporary);
        free(o->target);
    }
    committed = true;
    if (has_lost_reader())
        end_by_broken_pipe();
}

dexpeak_source *open_input(const char *location)
{
    dexpeak_source *source = open_source(location);
    outputs_protect(strcmp(location, "-") == 0 ? location : dexpeak_source_name(source));
    return source;
}
