/* Files that appear whole or not at all. Each is written under a temporary name, and all are moved
 * into place together once the run has succeeded. */
#ifndef WRITE_OUTPUT_H
#define WRITE_OUTPUT_H

#include <dexpeak/read.h>
#include <stdio.h>

/* Arranges for temporary files to go if the run fails or is interrupted. */
void outputs_begin(void);
/* Remembers a file that the run reads, so that no output replaces it. */
void outputs_protect(const char *input);
/* As open_source, and protects that file. */
dexpeak_source *open_input(const char *location);
/* Checks every write, standard output's too, and moves the files into place. They get there
 * even if the reader of standard output has gone; the run then ends by SIGPIPE. */
void outputs_commit(void);

/* "-" is standard output. The stream belongs to this module. */
FILE *output_open(const char *path);
void output_write(FILE *stream, const void *bytes, size_t size);
bool output_is_stdout(const char *path);
/* Whether path is a device or a pipe, which is written directly. */
bool output_is_stream(const char *path);

#endif
