/* The inside of a bf_writer, for the container's other files and for tests that forge files. */
#ifndef BITFLOOR_WRITER_H
#define BITFLOOR_WRITER_H

#include "codecs/container/chunks.h"
#include "codecs/container/layout.h"

struct bf_writer {
    file_header header;
    bf_codec codec;
    bf_sink *sink;
    void *context;
    bf_failure failure; /* the first, after which the writer does nothing */

    /* The unfinished list. A full chunk stays in `pending` until another value arrives, since the chunk might
     * be the list's last. */
    bf_buffer pending;
    size_t encoded_count; /* the number of the list's values in earlier chunks */
    uint64_t previous[4]; /* the last of those values, of any kind */
    chunk_encoder encoder;

    /* The unfinished frame. The buffer has room for the longest directory, and then the chunks. */
    bf_buffer frame;
    frame_directory directory;

    bf_buffer index; /* a file_index_entry for each frame that went to the sink */
    size_t size;     /* the bytes that went to the sink */
    size_t lists;    /* the lists that have ended, including those in the unfinished frame */
    size_t values;
};

/* Does the work of bf_writer_open_ex. A spec that does not open gives BF_CAUSE_UNKNOWN_CODEC whatever is
 * wrong with it, since bf_diagnose_spec is not linked into every program. */
bf_failure bf_open_writer(const bf_writer_options *options, bf_writer **writer);

/* Ends the file, frees the writer, and returns its first failure. */
bf_failure bf_finish_writer(bf_writer *writer);

/* Records a failure, unless the writer has failed before. Returns whether the writer has not failed. */
bool bf_writer_survives(bf_writer *writer, bf_failure failure);

/* Adds an encoded chunk of `count` values, without checking it. A chunk that does not end its list must be
 * full. Returns whether the writer has not failed. */
bool bf_write_encoded_chunk(bf_writer *writer, const uint8_t *bytes, size_t size, size_t count,
                            bool ends_list);

#endif
