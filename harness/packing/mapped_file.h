/* A file that is mapped into memory, and that another program may cut short or overwrite at any moment.
 *
 * Such a change shows in one of two ways. A read from a page past the new end raises SIGBUS in the thread
 * that made it, and read_mapped turns that into a status. Any other read succeeds, and gives zeros or the new
 * bytes. So call is_unchanged after reading, and before using what was read. */
#ifndef BITFLOOR_MAPPED_FILE_H
#define BITFLOOR_MAPPED_FILE_H

#include <bitfloor.h>
#include <time.h>

/* All zeros stands for no file. The last three functions below accept that too. */
typedef struct {
    const char *path;
    const uint8_t *bytes;
    size_t size;
    int descriptor;
    struct timespec modified; /* when it was mapped */
} mapped_file;

/* Maps a regular file, or fails with a message. Only one file may be mapped at a time. */
bool map_file(const char *path, mapped_file *file);

/* A function that reads the mapping. It may be abandoned at any read, so it must hold no lock and own no
 * memory while it reads. */
typedef bf_status mapped_reader(void *context);

/* Calls `read` and returns its status, or BF_CORRUPT if it touched a page that is gone. Any thread may call
 * this, and calls may nest. */
bf_status read_mapped(const mapped_file *file, mapped_reader *read, void *context);

/* Fails with a message if the file has changed since it was mapped, or if a page of it could not be read. */
bool is_unchanged(const mapped_file *file);

/* Removes the mapping, and restores the earlier handler of SIGBUS. */
void unmap_file(mapped_file *file);

#endif
