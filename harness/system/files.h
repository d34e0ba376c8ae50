/* Folders, paths, the standard descriptors, and the files that are built into the program. output.h writes
 * files. */
#ifndef BITFLOOR_FILES_H
#define BITFLOOR_FILES_H

#include <stdbool.h>

#include "common/words.h"

/* Creates a folder and its parents if they are missing. Fails unless files can be written in the folder. */
bool make_folder(const char *path);

/* Returns whether the path is a regular file, or a symbolic link to one. */
bool is_regular_file(const char *path);

/* Fails if the output exists and is the same file as an input, under any name. An input is a file, a folder
 * with the files below it, or "-" for standard input. An output of NULL or "-" is standard output. */
bool is_apart_from_inputs(const char *output, words inputs);

/* Opens /dev/null in place of standard input, output and error if they are closed. A file that is opened
 * later would otherwise get their descriptor, and with it the notes that are meant for the user. Reading from
 * standard input or writing to standard output still fails. Returns false if /dev/null cannot be opened. */
bool reserve_standard_descriptors(void);

/* Returns whether the reader of standard output has gone, as it does in `bitfloor dump | head`. */
bool output_has_no_reader(void);

/* Returns the text of a source file that is built into the program, so that the program runs from anywhere.
 * `name` must be the base name of a file that harness/CMakeLists.txt embeds. */
const char *resource(const char *name);

#endif
