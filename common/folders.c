#include "common/folders.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/memory.h"
#include "common/message.h"

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

static bool walk(const char *path, unsigned depth, file_visitor *visit, void *context) {
    struct stat status;
    if (stat(path, &status) != 0) return fail("%s: %s", path, strerror(errno));
    if (!S_ISDIR(status.st_mode))
        return depth == 0 || S_ISREG(status.st_mode)
                   ? visit(context, path)
                   : fail("%s: this is not a regular file; move it out of the folder", path);
    if (depth == MAX_FOLDER_DEPTH)
        return fail("%s: this is more than %d folders deep; do symbolic links form a loop?", path,
                    MAX_FOLDER_DEPTH);

    struct dirent **entries;
    int count = scandir(path, &entries, is_visible, alphasort);
    if (count < 0) return fail("%s: %s", path, strerror(errno));
    bool ok = true;
    for (int i = 0; i < count; i++) {
        char *inner = format_text("%s%s%s", path, ends_with(path, "/") ? "" : "/", entries[i]->d_name);
        ok = ok && walk(inner, depth + 1, visit, context);
        free(inner);
        free(entries[i]);
    }
    free(entries);
    return ok;
}

bool each_file(const char *path, file_visitor *visit, void *context) {
    return walk(path, 0, visit, context);
}

bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool ends_with(const char *path, const char *ending) {
    size_t length = strlen(path), tail = strlen(ending);
    return length >= tail && strcasecmp(path + length - tail, ending) == 0;
}
