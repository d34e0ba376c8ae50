/* Writing files atomically. Every file that the program writes appears whole or not at all.
 *
 * The content goes to a temporary file in the same folder, which is then renamed to the file's name. A
 * symbolic link stays a link, and a replaced file keeps its permissions. The temporary file is removed after
 * an error, at exit, and when a signal such as SIGINT or SIGTERM ends the program.
 *
 * An *output* is streamed to disk, and may be of any size. A *draft* is composed in memory, and becomes an
 * output when it is saved. Call these functions from one thread at a time. */
#ifndef BITFLOOR_OUTPUT_H
#define BITFLOOR_OUTPUT_H

#include <stdbool.h>
#include <stdio.h>

/* ---- Outputs ---- */

typedef struct {
    FILE *file;
    const char *name; /* for messages */
    const char *path; /* the final path, with links followed; NULL for standard output, a pipe or a device */
    struct temporary_file *temporary;
    bool may_replace;
} output_file;

/* Opens a command's output. A path of NULL or "-" means standard output, and a pipe or a device is written
 * directly. Fails if the file exists and `may_replace` is false, and if binary data would go to a terminal.
 * `path` must last until the output is closed. */
bool open_output(const char *path, bool may_replace, bool is_binary, output_file *out);

/* Appends bytes to an output. After a failure, the caller must still close the output. */
bool write_output(output_file *out, const void *bytes, size_t size);

/* Closes an output. If `ok` is true the file is moved into place, and otherwise the content is discarded.
 * Returns true if `ok` is true and the whole content was written. */
bool close_output(output_file *out, bool ok);

/* ---- Drafts ---- */

/* A draft must stay at its address until it is saved or discarded. */
typedef struct {
    FILE *out;
    const char *path;
    char *bytes; /* the content up to the last fflush of `out`, followed by a zero byte */
    size_t size;
} draft;

/* Starts the draft of FOLDER/NAME, or of NAME if `folder` is NULL. Returns the stream to write to. */
FILE *start_draft(draft *file, const char *folder, const char *name);

/* Saves drafts, replacing any files of the same names. No file is replaced unless all the drafts were written
 * in full. Fails for a path that is not a regular file. The drafts are freed in either case. */
bool save_drafts(draft *files, size_t count);

/* Frees a draft without saving it. */
void discard_draft(draft *file);

#endif
