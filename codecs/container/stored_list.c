#include "codecs/container/stored_list.h"

#include "codecs/search/combine.h"

bool bf_find_piece(const stored_list *list, size_t number, stored_piece *piece) {
    const file_layout *file = list->file;
    if (number == list->leading)
        return bf_open_piece(file->header.kind, (piece_form){list->last_count, number > 0}, list->last_stream,
                             list->last_size, piece);
    stored_frame frame;
    return bf_find_frame(file, list->first_frame + number, &frame) &&
           bf_open_piece(file->header.kind, (piece_form){(size_t)1 << file->header.piece_bits, number > 0},
                         frame.bytes, frame.size, piece);
}

/* ---- Queries on a list of several pieces ---- */

typedef struct {
    search_view own;
    uint64_t base;
    size_t first; /* its first value's index in the list */
} piece_view;

static bf_status view_piece(const search_view *whole, size_t number, piece_view *found) {
    const stored_list *list = VIEW_STATE(const stored_list, whole);
    stored_piece piece;
    if (!bf_find_piece(list, number, &piece)) return BF_CORRUPT;
    found->base = piece.base;
    found->first = number << list->file->header.piece_bits;
    return bf_view_open(whole->codec, piece.shape, piece.in, piece.size, (bf_view *)&found->own);
}

static size_t piece_with(const search_view *whole, size_t index) {
    return index >> VIEW_STATE(const stored_list, whole)->file->header.piece_bits;
}

static uint64_t base_after(const void *list, size_t number) {
    stored_piece piece;
    return bf_find_piece(list, number + 1, &piece) ? piece.base : UINT64_MAX;
}

/* The last that starts under `least`, or the first. So its base is at most `least`. */
static size_t piece_under(const search_view *whole, uint64_t least) {
    const stored_list *list = VIEW_STATE(const stored_list, whole);
    return count_below(base_after, list, list->leading, least);
}

/* The entry points check the sum against the file's width, but could not see that it has wrapped around. */
static bf_status add_base(const piece_view *piece, uint64_t *value) {
    return __builtin_add_overflow(*value, piece->base, value) ? BF_CORRUPT : BF_OK;
}

static bf_status get(const search_view *whole, size_t index, uint64_t *value) {
    piece_view piece;
    bf_status status = view_piece(whole, piece_with(whole, index), &piece);
    if (status == BF_OK) status = piece.own.queries->get(&piece.own, index - piece.first, value);
    return status == BF_OK ? add_base(&piece, value) : status;
}

static bf_status seek(const search_view *whole, uint64_t least, size_t *index, uint64_t *value) {
    piece_view piece;
    size_t number = piece_under(whole, least), within;
    bf_status status = view_piece(whole, number, &piece);
    if (status == BF_OK) status = piece.own.queries->seek(&piece.own, least - piece.base, &within, value);
    if (status != BF_OK) return status;
    size_t found = piece.first + within;
    if (within < piece.own.shape.count) {
        *index = found;
        return add_base(&piece, value);
    }
    return answer_seek(index, value, found,
                       found < whole->shape.count ? base_after(VIEW_STATE(const stored_list, whole), number)
                                                  : 0);
}

static size_t skip(const search_view *whole, uint64_t least) {
    piece_view piece;
    if (view_piece(whole, piece_under(whole, least), &piece) != BF_OK) return 0;
    return piece.first + bf_skip_to(&piece.own, least - piece.base);
}

static bf_status read_batch(const search_view *whole, size_t index, void *values, size_t *count) {
    piece_view piece;
    bf_status status = view_piece(whole, piece_with(whole, index), &piece);
    if (status != BF_OK) return status;
    piece.own.batch_capacity = MIN(piece.own.batch_capacity, whole->batch_capacity);
    status = bf_read_batch(&piece.own, index - piece.first, values, count);
    if (status != BF_OK) return status;
    bf_shape chunk = {*count, whole->shape.width, whole->shape.strict};
    return bf_restore_values(whole->codec->kernels, chunk, piece.base, 0, values) ? BF_OK : BF_CORRUPT;
}

bf_status bf_view_stored_list(const bf_codec *codec, const stored_list *list, bf_view *handle) {
    static const view_queries queries = {.get = get, .seek = seek, .skip = skip, .read = read_batch};
    search_view whole = {codec, shape_of_keys(list->file->header.kind, length_of(list)), .queries = &queries};
    *VIEW_STATE(stored_list, &whole) = *list;
    piece_view piece;
    for (size_t number = 0; number <= list->leading; number++) {
        bf_status status = view_piece(&whole, number, &piece);
        if (status != BF_OK) return status;
        whole.batch_capacity = MAX(whole.batch_capacity, piece.own.batch_capacity);
        whole.seeks_slowly |= piece.own.seeks_slowly;
    }
    search_view *opened = (search_view *)handle;
    *opened = list->leading > 0 ? whole : piece.own;
    opened->is_from_file = true;
    opened->is_signed = list->file->header.kind.is_signed;
    return BF_OK;
}
