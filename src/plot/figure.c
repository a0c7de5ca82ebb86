#include "plot/figure.h"

#include "base/number.h"
#include "base/text.h"
#include "write/output.h"

#include <errno.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

static bool has_gnuplot(void)
{
    struct buffer candidate = {0};
    bool found = false;
    for (const char *path = getenv("PATH"); path && *path && !found; candidate.size = 0) {
        int length = (int)strcspn(path, ":");
        buffer_printf(&candidate, "%.*s/gnuplot", length, path);
        found = access(candidate.bytes, X_OK) == 0;
        path += length + (path[length] == ':');
    }
    buffer_free(&candidate);
    return found;
}

bool figure_open(struct figure *figure, const struct arguments *arguments)
{
    const char *path = flag_text(arguments, "--plot");
    *figure = (struct figure){.path = path};
    if (!path)
        return false;
    if (!has_suffix(path, ".gp")) {
        if (!has_suffix(path, ".svg") && !has_suffix(path, ".png") && !has_suffix(path, ".pdf"))
            fail("--plot %s: the name must end in .svg, .png, .pdf or .gp", path);
        if (!has_gnuplot())
            fail("--plot %s needs gnuplot, which is not installed; install it (gnuplot-nox on "
                 "Debian), or name a .gp file to get the script",
                 path);
    }
    figure->stream = output_open(path);
    return true;
}

/* Single quotes switch off gnuplot's escapes, macros and backquotes. */
void figure_text(struct figure *figure, const char *text)
{
    char shown[1024];
    make_printable(shown, sizeof shown, text);
    buffer_add_byte(&figure->script, '\'');
    for (const char *next = shown; *next; next++)
        if (*next == '\'')
            buffer_add_text(&figure->script, "''");
        else
            buffer_add_byte(&figure->script, *next);
    buffer_add_byte(&figure->script, '\'');
}

void figure_label(struct figure *figure, const char *what, const char *name, const char *unit)
{
    char text[1024];
    snprintf(text, sizeof text, *unit ? "%s (%s)" : "%s", name, unit);
    script(figure, "set %s ", what);
    figure_text(figure, text);
    script(figure, "\n");
}

void figure_row(struct figure *figure, const double *values, size_t count)
{
    for (size_t k = 0; k < count; k++)
        script(figure, "%s%c", isfinite(values[k]) ? spell(values[k]).text : "NaN",
               k + 1 < count ? ' ' : '\n');
}

void figure_end_plot(struct figure *figure)
{
    figure->script.size--;
    script(figure, "\n");
}

void figure_begin(struct figure *figure, double width, double height)
{
    static const char *const colours[] = {"0072b2", "d55e00", "009e73", "e69f00",
                                          "56b4e9", "cc79a7", "f0e442", "000000"};
    if (has_suffix(figure->path, ".png"))
        script(figure,
               "set terminal pngcairo size %.0f,%.0f font 'sans,9' fontscale 1.6 linewidth 1.6 "
               "noenhanced\n",
               150 * width, 150 * height);
    else if (has_suffix(figure->path, ".pdf"))
        script(figure, "set terminal pdfcairo size %gin,%gin font 'sans,11' noenhanced\n", width,
               height);
    else
        script(
            figure,
            "set terminal svg size %.0f,%.0f font 'sans-serif,13' background 'white' noenhanced\n",
            100 * width, 100 * height);
    if (has_suffix(figure->path, ".gp")) {
        /* "./" keeps a name that starts with | from being run as a command. */
        const char *slash = strrchr(figure->path, '/'), *name = slash ? slash + 1 : figure->path;
        char drawing[512];
        snprintf(drawing, sizeof drawing, "./%.*s.svg", (int)strlen(name) - 3, name);
        figure_label(figure, "output", drawing, "");
    }
    script(figure, "set encoding utf8\nset border 3\nset tics nomirror out scale 0.6\n"
                   "set key Left reverse samplen 1.5\n");
    for (size_t k = 0; k < LENGTH(colours); k++)
        script(figure, "set linetype %zu linecolor '#%s' linewidth 1.5\n", k + 1, colours[k]);
}

static void run_gnuplot(const struct figure *figure)
{
    FILE *input = tmpfile();
    if (!input)
        fail("cannot make a temporary file: %s", strerror(errno));
    output_write(input, figure->script.bytes, figure->script.size);
    int ends[2], status;
    if (fflush(input) != 0 || lseek(fileno(input), 0, SEEK_SET) != 0 || pipe(ends) != 0)
        fail("cannot pass the script to gnuplot: %s", strerror(errno));
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    pid_t child;
    int problem =
        posix_spawnp(&child, "gnuplot", &actions, NULL,
                     (char *[]){"gnuplot", "--default-settings", "/dev/stdin", NULL}, environ);
    if (problem)
        fail("cannot run gnuplot: %s", strerror(problem));
    close(ends[1]);
    /* The drawing passes through here because gnuplot does not report a failed write. */
    char chunk[8192];
    for (ssize_t size; (size = read(ends[0], chunk, sizeof chunk)) > 0;)
        output_write(figure->stream, chunk, (size_t)size);
    if (waitpid(child, &status, 0) < 0 || status != 0)
        fail("gnuplot could not draw %s; a .gp file shows the script", figure->path);
    close(ends[0]);
    posix_spawn_file_actions_destroy(&actions);
    fclose(input);
}

void figure_finish(struct figure *figure)
{
    script(figure, "unset multiplot\nunset output\n");
    if (has_suffix(figure->path, ".gp"))
        output_write(figure->stream, figure->script.bytes, figure->script.size);
    else
        run_gnuplot(figure);
    buffer_free(&figure->script);
}
