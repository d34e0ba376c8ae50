/* Files are written whole or not at all: composed in memory, written beside their place, then renamed. */
#ifndef BITFLOOR_FILES_H
#define BITFLOOR_FILES_H

#include <stdbool.h>
#include <stdio.h>

#include "common/words.h"

/* A file's content while it is composed. It must stay at its address until it is saved or discarded. */
typedef struct {
    FILE *out;
    char *path, *bytes;
    size_t size;
} draft;

/* With a NULL folder, the name is the whole path. */
FILE *start_draft(draft *file, const char *folder, const char *name);

/* Renames none into place unless all were written. The drafts are freed either way. */
bool save_drafts(draft *files, size_t count);
void discard_draft(draft *file);

/* Creates the folder with its parents, and fails unless files can be written there. */
bool make_folder(const char *path);

bool is_regular_file(const char *path);

/* Fails if the output exists and is the same file as an input, under any name. An input is a file, a folder
 * with the files below it, or "-" for standard input. An output of NULL or "-" is standard output. */
bool is_apart_from_inputs(const char *output, words inputs);

/* Opens /dev/null in the place of standard input, output and error if they are closed. A file that is opened
 * later would otherwise get their descriptor, and with it the notes that are meant for the user. Reading from
 * standard input or writing to standard output still fails. Returns false if /dev/null cannot be opened. */
bool reserve_standard_descriptors(void);

/* True once `| head` or the like has closed standard output. */
bool output_has_no_reader(void);

#endif
