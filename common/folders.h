/* Walks through the files below a folder, and tests paths. */
#ifndef BITFLOOR_FOLDERS_H
#define BITFLOOR_FOLDERS_H

#include <stdbool.h>

enum { MAX_FOLDER_DEPTH = 32 };

/* Returns false, with a failure, to end the walk. `path` lasts only for the call. */
typedef bool file_visitor(void *context, const char *path);

/* Calls `visit` for every file below a folder, in name order, or for `path` itself if that is not a folder.
 * Follows symbolic links, and skips names that start with a dot. Fails if `visit` does, for anything
 * unreadable, for a pipe or device within a folder, and for folders nested deeper than MAX_FOLDER_DEPTH. */
bool each_file(const char *path, file_visitor *visit, void *context);

/* Returns whether the path is a folder, or a symbolic link to one. */
bool is_folder(const char *path);

/* Returns whether a path, or any other text, has this ending in any letter case. */
bool ends_with(const char *path, const char *ending);

#endif
