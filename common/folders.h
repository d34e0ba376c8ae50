/* Walking a folder. */
#ifndef BITFLOOR_FOLDERS_H
#define BITFLOOR_FOLDERS_H

#include <stdbool.h>

enum { MAX_FOLDER_DEPTH = 32 };

typedef bool file_visitor(void *context, const char *path);

/* Visits a file; or for a folder every file below it that is not hidden, in name order. */
bool each_file(const char *path, file_visitor *visit, void *context);

bool is_folder(const char *path);
bool ends_with(const char *path, const char *ending); /* in any letter case */

#endif
