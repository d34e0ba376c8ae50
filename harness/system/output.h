/* A command's one large output: standard output, or a file that comes to be whole or not at all. */
#ifndef BITFLOOR_OUTPUT_H
#define BITFLOOR_OUTPUT_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *file;
    const char *name; /* for messages */
    char *path;       /* where the file goes at the end; NULL where it is written in place, as a pipe is */
    bool may_replace;
} output;

/* NULL and "-" are standard output. It fails for a file that is there, unless it may be replaced, and for
 * binary output to a terminal. Only one may be open. */
bool open_output(const char *path, bool may_replace, bool is_binary, output *out);

bool write_output(output *out, const void *bytes, size_t size);

/* With `ok` the file takes its place, and otherwise it is removed. Returns whether all went well. */
bool close_output(output *out, bool ok);

#endif
