/* Lists the files under a folder that look like channel models. */
#include "base/error.h"
#include "read/base/source.h"

#include <dexpeak/audit.h>
#include <dirent.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

enum { MAX_FOLDER_DEPTH = 64 };

static bool holds(const char *path, const char *sign)
{
    dexpeak_source *source;
    struct refusal ignored;
    char *line;
    bool found = false;
    if (dexpeak_source_open(&source, path, NULL, NULL, NULL))
        return false;

    while (!found && dexpeak_source_next_line(&line, source, MAX_MODEL_FILE, &ignored) == GOT)
        found = strstr(line, sign) != NULL;
    dexpeak_source_free(source);
    return found;
}

/* Most files of some kinds hold other things, so those must also show a sign of a channel. */
static bool is_model(const char *path)
{
    static const struct {
        const char *ending, *sign;
    } kinds[] = {{".mod", NULL},
                 {".eqs", NULL},
                 {".nml", "<ionChannel"},
                 {".xml", "<ionChannel"},
                 {".py", "/dt"}};

    const char *ending = strrchr(path, '.');
    for (size_t k = 0; ending && k < sizeof kinds / sizeof *kinds; k++)
        if (strcasecmp(ending, kinds[k].ending) == 0)
            return !kinds[k].sign || holds(path, kinds[k].sign);
    return false;
}

static int is_shown(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

/* Unlike alphasort, whatever the locale. */
static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static dexpeak_status walk(const char *folder, int depth, dexpeak_file_handler *on_file,
                           void *context, dexpeak_error *error)
{
    if (depth > MAX_FOLDER_DEPTH)
        return FAIL(error, DEXPEAK_TOO_LARGE, "its folders go deeper than the limit of %d levels",
                    MAX_FOLDER_DEPTH);

    struct dirent **entries;
    int count = scandir(folder, &entries, is_shown, by_name);
    if (count < 0)
        return FAIL(error, DEXPEAK_UNREADABLE, "cannot list the folder %.400s", folder);

    dexpeak_status status = DEXPEAK_OK;
    for (int k = 0; k < count; k++) {
        struct text path = {0};
        struct stat file;
        bool has_slash = folder[strlen(folder) - 1] == '/';
        dexpeak_text_add(&path, "%s%s%s", folder, has_slash ? "" : "/", entries[k]->d_name);
        if (path.failed)
            status = FAIL_NO_MEMORY(error);

        if (!status && lstat(path.bytes, &file) == 0 && S_ISDIR(file.st_mode))
            status = walk(path.bytes, depth + 1, on_file, context, error);
        else if (!status && stat(path.bytes, &file) == 0 && S_ISREG(file.st_mode) &&
                 is_model(path.bytes))
            on_file(path.bytes, context);

        free(path.bytes);
        free(entries[k]);
    }

    free(entries);
    return status;
}

dexpeak_status dexpeak_audit_list(const char *folder, dexpeak_file_handler *on_file, void *context,
                                  dexpeak_error *error)
{
    return walk(folder, 0, on_file, context, error);
}
