/* Synapses from NeuroML 2 and SONATA files. Bad input ends the run. */
#ifndef READ_SYNAPSE_FILE_H
#define READ_SYNAPSE_FILE_H

#include "read/lines.h"

/* FILE or FILE#id, opened. path is the caller's to free, and id points into it. */
struct located_file {
    char *path;
    const char *id;
    struct lines lines;
    bool is_model; /* XML or JSON */
};

void open_located(struct located_file *file, const char *location);

struct named_synapse {
    char *id;
    const char *type;
    double tau_rise, tau_decay, g, e_rev; /* NaN where the file is silent */
    size_t line;
};

struct synapse_list {
    size_t count;
    struct named_synapse *items;
};

/* At least one valid synapse: all of them, or the one with this id. Closes the lines. */
struct synapse_list read_synapse_file(struct lines *lines, const char *id);
void synapse_list_free(struct synapse_list *list);

#endif
