/* The layout of a .bf file, apart from the contents of its chunks. docs/bf-format.md is the specification.
 *
 *   header   the kind of values, the chunk length, the codec's spec and any features
 *   frames   the encoded lists
 *   index    for each frame: where it ends, how many lists are complete by then, and its checksum
 *   trailer  the totals, and a checksum of everything except the frames
 *
 * A frame is the unit that has a checksum. There are two sorts. A *leading* frame is one chunk that is not
 * the last of its list. Any other frame is a *directory* followed by the last chunks of up to 256 lists. So a
 * long list is some leading frames and then the first chunk of the next frame, and a frame is leading exactly
 * when no list ends in it. The trailer's checksum covers every byte, directly or through the index. */
#ifndef BITFLOOR_LAYOUT_H
#define BITFLOOR_LAYOUT_H

#include "codecs/lists.h"

enum {
    FILE_FIXED_HEADER_SIZE = 8, /* the header before its spec */
    FILE_FEATURES_SIZE = 2,     /* the features follow the spec in version 2 */
    FILE_MAX_HEADER_SIZE = FILE_FIXED_HEADER_SIZE + BF_MAX_SPEC_LENGTH + FILE_FEATURES_SIZE,
    FILE_MIN_CHUNK_BITS = 4, /* a full chunk has 2^chunk_bits values */
    FILE_MAX_CHUNK_BITS = 20,
    FRAME_MAX_LISTS = 256,
    FRAME_MAX_DIRECTORY_SIZE = 32 + 24 * FRAME_MAX_LISTS
};

/* ---- Checksums (checksum.c) ---- */

/* Returns the XXH64 hash of some bytes. */
uint64_t bf_xxh64(const uint8_t *bytes, size_t size, uint64_t seed);

/* Returns the checksum that the index stores for a frame. */
static inline uint32_t frame_checksum(const uint8_t *bytes, size_t size) {
    return (uint32_t)bf_xxh64(bytes, size, 0);
}

/* ---- Header, index and trailer (layout.c) ---- */

/* A *feature* is something that a reader must know in order to read the file. A file without any is written
 * as version 1 of the format, which every version of the library reads. */
enum { FEATURE_COLUMNS = 1 << 0, KNOWN_FEATURES = FEATURE_COLUMNS };

typedef struct {
    bf_kind kind;
    unsigned chunk_bits;
    char spec[BF_MAX_SPEC_LENGTH + 1];
    unsigned features;
} file_header;

/* Returns whether the file's lists are columns, whose values are in any order. */
static inline bool file_keeps_order(const file_header *header) {
    return header->features & FEATURE_COLUMNS;
}

/* Returns the number of values in a full chunk. */
static inline size_t file_chunk_length(const file_header *header) {
    return (size_t)1 << header->chunk_bits;
}

/* The index's record of one frame. */
typedef struct {
    size_t end;   /* the offset in the file of the byte after the frame */
    size_t lists; /* the number of lists that end in this frame or an earlier one */
    uint32_t checksum;
} file_index_entry;

/* Writes the header and returns its size. */
size_t bf_put_header(const file_header *header, uint8_t out[FILE_MAX_HEADER_SIZE]);

/* Returns a capacity that is enough for the index and trailer of a file with this many frames. */
size_t bf_max_index_size(size_t frames);

/* Writes the index and the trailer of a file that has `values` values in all, and returns their size. `out`
 * must have room for bf_max_index_size(frames) bytes. */
size_t bf_put_index(const file_header *header, const file_index_entry *entries, size_t frames, size_t values,
                    uint8_t *out);

/* A file in memory, with its header and trailer parsed. */
typedef struct {
    file_header header;
    const uint8_t *bytes, *index;
    size_t size, header_size;
    size_t frames, lists, values;   /* totals */
    unsigned end_bytes, list_bytes; /* the sizes of the two numbers in an index entry */
} file_layout;

/* Parses a file and checks everything except the frames' contents. After BF_CAUSE_NONE, the frames exactly
 * fill the space between the header and the index, and the totals are no more than the frames can store. */
bf_cause bf_open_layout(const uint8_t *bytes, size_t size, file_layout *file);

/* Returns the index entry of the frame before this one, for a number from 0 to file->frames. Before frame 0,
 * the entry has the header's end and no lists. */
file_index_entry bf_entry_before(const file_layout *file, size_t frame);

typedef struct {
    const uint8_t *bytes;
    size_t size;
    size_t first_list, lists; /* the lists that end in the frame; a leading frame has none */
    uint32_t checksum;        /* as the index has it, and not yet verified */
} file_frame;

/* Looks a frame up in the index, and returns false if its entries are out of bounds. bf_open_layout has
 * checked them, but the last page of a mapped file turns to zeros without a signal if the file shrinks. */
bool bf_find_frame(const file_layout *file, size_t number, file_frame *frame);

/* ---- Directories (directory.c) ---- */

/* The chunks of a frame that is not leading. Each is the last chunk of its list. */
typedef struct {
    size_t chunks;
    size_t counts[FRAME_MAX_LISTS];     /* the number of values in each chunk */
    size_t starts[FRAME_MAX_LISTS + 1]; /* the offset of each chunk's bytes, and then of their end */
} frame_directory;

/* Encodes a directory of at least one chunk, and returns its size. Only the differences between the starts
 * are stored, so the starts may have any origin. */
size_t bf_put_directory(const frame_directory *directory, uint8_t out[FRAME_MAX_DIRECTORY_SIZE]);

/* Decodes the directory at the start of a frame, and returns false if it is damaged. After success, every
 * chunk is within the frame and no count exceeds chunk_length. The starts are relative to frame->bytes. */
bool bf_get_directory(const file_frame *frame, size_t chunk_length, frame_directory *directory);

#endif
