/* Lists the files under a folder that look like channel models. */
#include "base/array.h"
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
        return true; /* so that the reason is heard */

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

struct identity {
    dev_t device;
    ino_t inode;
};

struct walk {
    dexpeak_file_handler *on_file;
    void *context;
    struct ARRAY_OF(struct identity) visited;
    dexpeak_error *error;
};

/* Links may lead to a folder twice, or in a circle. */
static bool is_first_visit(struct walk *walk, const struct stat *folder)
{
    const struct identity *known = walk->visited.items;
    for (size_t k = 0; k < walk->visited.count; k++)
        if (known[k].device == folder->st_dev && known[k].inode == folder->st_ino)
            return false;

    struct identity identity = {folder->st_dev, folder->st_ino};
    return ARRAY_PUSH(walk->visited, identity);
}

static dexpeak_status visit_folder(struct walk *walk, const char *folder, int depth);

/* A dangling link with no ending may well have been to a folder. */
static dexpeak_status visit(struct walk *walk, const char *path, const char *name, int depth)
{
    struct stat file;
    bool exists = stat(path, &file) == 0;
    if (exists && S_ISDIR(file.st_mode))
        return is_first_visit(walk, &file) ? visit_folder(walk, path, depth + 1) : DEXPEAK_OK;

    if (exists ? S_ISREG(file.st_mode) && is_model(path) : !strchr(name, '.') || is_model(path))
        walk->on_file(path, walk->context);
    return DEXPEAK_OK;
}

static dexpeak_status visit_folder(struct walk *walk, const char *folder, int depth)
{
    if (depth > MAX_FOLDER_DEPTH)
        return FAIL(walk->error, DEXPEAK_TOO_LARGE,
                    "its folders go deeper than the limit of %d levels", MAX_FOLDER_DEPTH);

    struct dirent **entries;
    int count = scandir(folder, &entries, is_shown, by_name);
    if (count < 0)
        return FAIL(walk->error, DEXPEAK_UNREADABLE, "cannot list the folder %.400s", folder);

    dexpeak_status status = DEXPEAK_OK;
    for (int k = 0; k < count; k++) {
        struct text path = {0};
        bool has_slash = folder[strlen(folder) - 1] == '/';
        dexpeak_text_add(&path, "%s%s%s", folder, has_slash ? "" : "/", entries[k]->d_name);
        if (path.failed || walk->visited.failed)
            status = FAIL_NO_MEMORY(walk->error);
        if (!status)
            status = visit(walk, path.bytes, entries[k]->d_name, depth);

        free(path.bytes);
        free(entries[k]);
    }

    free(entries);
    return status;
}

dexpeak_status dexpeak_audit_list(const char *folder, dexpeak_file_handler *on_file, void *context,
                                  dexpeak_error *error)
{
    struct walk walk = {on_file, context, {0}, error};
    struct stat top;
    if (stat(folder, &top) == 0)
        is_first_visit(&walk, &top);

    dexpeak_status status = visit_folder(&walk, folder, 0);
    if (!status && walk.visited.failed)
        status = FAIL_NO_MEMORY(error);
    free(walk.visited.items);
    return status;
}
