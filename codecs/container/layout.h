/* The outline of a .bf file. docs/bf-format.md has the whole of it.
 *
 *   header   what the values are, and the codec's spec
 *   frames   each a directory and the streams of up to 256 lists; or one *leading* piece alone, which is
 *            any piece of a list but its last
 *   index    for each frame, where it ends, how many lists have ended by then, and its checksum
 *   trailer  the totals, and a checksum of all but the frames
 *
 * So a frame is leading where no list ends in it, and a long list is some leading frames and the first stream
 * of the frame after them. Every byte is under the trailer's checksum, directly or through the index. */
#ifndef BITFLOOR_LAYOUT_H
#define BITFLOOR_LAYOUT_H

#include "codecs/io/bytes.h"

#define FILE_MAGIC \
    "\x89"         \
    "BF\0"

enum { MAGIC_SIZE = 4, FIXED_HEADER = 8, LONGEST_SPEC = 255, LONGEST_HEADER = FIXED_HEADER + LONGEST_SPEC };
enum { LEAST_PIECE_BITS = 4, MOST_PIECE_BITS = 20, FRAME_LISTS = 256 };

typedef struct {
    bf_kind kind;
    unsigned piece_bits;
    char spec[LONGEST_SPEC + 1];
} file_header;

typedef struct {
    size_t end, lists;
    uint32_t checksum;
} index_entry;

typedef struct {
    file_header header;
    const uint8_t *bytes, *index;
    size_t size, header_size, frames, lists, values;
    unsigned end_bytes, list_bytes;
} file_layout;

bool bf_kind_is_possible(bf_kind kind);

/* Returns its size. */
size_t bf_put_header(const file_header *header, uint8_t out[LONGEST_HEADER]);

/* The index and the trailer. */
size_t bf_most_for_index(size_t frames);
size_t bf_put_index(const file_header *header, const index_entry *entries, size_t frames, size_t values,
                    uint8_t *out);

/* After BF_OK the frames lie end to end between header and index, and the totals are no more than they can
 * hold. */
bf_status bf_open_layout(const uint8_t *bytes, size_t size, file_layout *file);

/* That of the frame before this number: for 0, the header's end and no lists. */
index_entry bf_entry_before(const file_layout *file, size_t frame);

typedef struct {
    const uint8_t *bytes;
    size_t size;
    size_t first_list, lists; /* the lists that end in the frame; a leading frame has none */
    uint32_t checksum;
} stored_frame;

/* Looks a frame up in the index, and returns false if its entries are out of bounds. bf_open_layout has
 * checked them, but the last page of a mapped file turns to zeros without a signal if the file shrinks. */
bool bf_find_frame(const file_layout *file, size_t number, stored_frame *frame);

uint32_t bf_frame_checksum(const uint8_t *bytes, size_t size);

#endif
