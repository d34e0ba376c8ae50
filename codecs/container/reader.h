/* The inside of a bf_reader, for the container's other files. */
#ifndef BITFLOOR_READER_H
#define BITFLOOR_READER_H

#include "codecs/container/chunks.h"
#include "codecs/container/layout.h"

struct bf_reader {
    file_layout file;
    bf_codec codec;
    bool is_mapped;   /* closing the reader unmaps the file */
    bool is_verified; /* every frame's checksum has been verified */

    /* The other members are three caches, each of which is empty if its first member is BF_NO_INDEX. */

    /* The last frame whose directory was read. */
    size_t frame;
    size_t first_list;
    const uint8_t *frame_bytes;
    frame_directory directory;

    /* The last leading frame whose checksum was verified. */
    size_t verified_frame;

    /* The last chunk of which only a part was wanted. It is identified by its list and its number in that
     * list. An address would not do, since an empty stream has the same address as the stream after it. */
    size_t decoded_list, decoded_chunk;
    bf_buffer decoded;
};

/* These do the work of bf_reader_open and bf_reader_map. *file receives the layout even if the reader cannot
 * be opened for lack of its codec, so that a message can name the spec. */
bf_cause bf_open_reader(const void *bytes, size_t size, file_layout *file, bf_reader **reader);
bf_cause bf_map_reader(const char *path, file_layout *file, bf_reader **reader);

/* Returns whether the frames from `first` up to, but not including, `end` have the right checksums. Threads
 * may call this at once with the same reader. */
bool bf_verify_frames(const bf_reader *reader, size_t first, size_t end);

/* Does the rest of bf_reader_check, after the caller has verified every frame. Unless `ends` is NULL, it
 * receives the lists' ends. Returns false if a directory is damaged or disagrees with the totals. */
bool bf_check_directories(bf_reader *reader, size_t *ends);

/* Where one list's chunks are. A view stores this in its private part, hence the attribute. */
typedef struct __attribute__((may_alias)) {
    const file_layout *file;
    size_t number;         /* of the list in the file */
    size_t first_frame;    /* the frame of the list's first chunk */
    size_t leading_chunks; /* the number of chunks before the last. Each fills one frame */
    const uint8_t *last_bytes;
    size_t last_size, last_count; /* the bytes and values of the last chunk */
} stored_list;

/* Returns the number of values in a list. */
BF_INLINE size_t stored_list_length(const stored_list *list) {
    return (list->leading_chunks << list->file->header.chunk_bits) + list->last_count;
}

/* Opens the list's chunk with a number from 0 to list->leading_chunks. Returns false if it is damaged. The
 * caller is responsible for the chunk's checksum. */
bool bf_find_chunk(const stored_list *list, size_t number, stored_chunk *chunk);

/* Locates a list and verifies the checksums of all its chunks. */
bf_status bf_find_verified_list(bf_reader *reader, size_t number, stored_list *list);

#endif
