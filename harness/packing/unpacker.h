/* A .bf file, checked whole before any of it is used, and then decoded on every core. */
#ifndef BITFLOOR_UNPACKER_H
#define BITFLOOR_UNPACKER_H

#include <bitfloor.h>

#include "datasets/readers/collect/reader.h"
#include "harness/packing/batches.h"
#include "harness/packing/mapped_file.h"

typedef struct {
    const char *name;
    bf_reader *reader;
    bf_contents contents;
    mapped_file mapping; /* of a regular file */
    void *held;          /* the bytes of a pipe */
    dataset outline;     /* with no values */
    size_t first_list;   /* of the file, where the outline has only some */
} packed_file;

/* The path "-" is standard input. Close the file even after a failure. */
bool open_packed(const char *path, packed_file *file);
bool open_packed_bytes(const char *name, const void *bytes, size_t size, packed_file *file);
void close_packed(packed_file *file);

/* Calls a function that uses file->reader. Fails with a message if the function returns anything but BF_OK,
 * or if the file has changed. Outside this module, the reader must be used in no other way. */
bool use_packed(const packed_file *file, mapped_reader *use, void *context);

void keep_one_list(packed_file *file, size_t list);

typedef struct {
    const batches *all;
    batch extent;
    void *values;    /* of all its pieces, end to end; signed ones have their sign */
    workspace spare; /* for the taker */
} decoded_batch;

typedef struct {
    void *context;
    size_t (*prepare)(void *context, decoded_batch *some);                   /* many at once; may be NULL */
    bool (*take)(void *context, const decoded_batch *some, size_t prepared); /* in order */
} batch_taker;

/* `verb` is for the progress display; NULL shows none. */
bool unpack_batches(const packed_file *file, const char *verb, batch_taker taker);

/* Reads a .bf file into a dataset, for read_options.read_bf. */
format_reader read_packed;

#endif
