/* Where the pieces of one list lie in a file. */
#ifndef BITFLOOR_STORED_LIST_H
#define BITFLOOR_STORED_LIST_H

#include "codecs/container/layout.h"
#include "codecs/container/pieces.h"

typedef struct __attribute__((may_alias)) {
    const file_layout *file;
    size_t number;               /* of the list in the file */
    size_t first_frame, leading; /* so many leading frames, from that one on */
    const uint8_t *last_stream;
    size_t last_size, last_count;
} stored_list;

BF_INLINE size_t length_of(const stored_list *list) {
    return (list->leading << list->file->header.piece_bits) + list->last_count;
}

/* For a number up to list->leading. False for damage. */
bool bf_find_piece(const stored_list *list, size_t number, stored_piece *piece);

/* A list of one piece gets its codec's own view. A longer one gets a view that hands each query on. */
bf_status bf_view_stored_list(const bf_codec *codec, const stored_list *list, bf_view *handle);

#endif
