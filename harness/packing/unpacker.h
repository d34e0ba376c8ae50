/* Reads .bf files for the program. A file is checked whole before any of it is used, and is then decoded on
 * every core, a group of chunks at a time, so that memory does not grow with the number of values. */
#ifndef BITFLOOR_UNPACKER_H
#define BITFLOOR_UNPACKER_H

#include "common/chunking.h"
#include "datasets/readers/collect/reader.h"
#include "harness/packing/mapped_file.h"

typedef struct {
    const char *name;
    bf_reader *reader;
    bf_contents contents;
    mapped_file mapping; /* for a regular file */
    void *piped_bytes;   /* for a pipe */
    dataset outline;     /* the kind and the ends of the selected lists, without their values */
    size_t first_list;   /* the number in the file of the outline's first list */
} packed_file;

/* Opens and checks a file, and selects all its lists. The path "-" means standard input. Fails with a
 * message. The caller must close the file even after a failure. */
bool open_packed(const char *path, packed_file *file);

/* Does the same for a file in memory. The bytes must outlive the packed_file. */
bool open_packed_bytes(const char *name, const void *bytes, size_t size, packed_file *file);

/* Frees everything that opening a file acquired. */
void close_packed(packed_file *file);

/* Calls a function that uses file->reader. Fails with a message if the function returns anything but BF_OK,
 * or if the file has changed. Outside this module, the reader must be used in no other way. */
bool use_packed(const packed_file *file, mapped_reader *use, void *context);

/* Narrows the outline of a newly opened file to one list. */
void select_one_list(packed_file *file, size_t list);

/* Memory that a thread reuses from job to job. All zeros is a valid start. */
typedef struct {
    uint8_t *bytes;
    size_t capacity;
} workspace;

/* Returns the workspace's memory, with room for `size` bytes. The old contents are lost if it has to grow. */
void *reserve_workspace(workspace *memory, size_t size);

typedef struct {
    const dataset *outline;
    const chunk_plan *plan; /* for stepping through the group's chunks with chunk_after */
    chunk_group group;
    void *values;     /* of all the group's chunks, one after another. Signed values have their sign */
    workspace output; /* for the consumer to use as it likes */
} decoded_group;

/* What is done with each decoded group. */
typedef struct {
    void *context;
    /* Optional. Runs on many threads at once, and returns a number that is passed on to `consume`. */
    size_t (*prepare)(void *context, decoded_group *decoded);
    /* Runs for one group at a time, in order. To stop the decoding, it fails with a message. */
    bool (*consume)(void *context, const decoded_group *decoded, size_t prepared);
} group_consumer;

/* Decodes the selected lists and passes them to a consumer. `verb` is for the progress display, which NULL
 * turns off. Fails with a message if the file is damaged or has changed, or if the consumer fails. */
bool unpack_groups(const packed_file *file, const char *verb, group_consumer consumer);

/* Reads a .bf file into a dataset, for read_options.read_bf. */
format_reader read_packed;

#endif
