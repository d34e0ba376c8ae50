/* Views of the lists in a .bf file.
 *
 * A list of one chunk gets its codec's own view. A longer list gets a view that forwards each query to the
 * chunk that has the answer. A view has no room to remember its chunks, so each query opens a view of that
 * chunk, which takes constant time. The chunk's values are relative to its base, and its indexes to its
 * position in the list. */
#include "codecs/container/reader.h"
#include "codecs/search/combine.h"

typedef struct {
    search_view keys;
    uint64_t base;
    size_t first; /* the index in the list of the chunk's first value */
} chunk_view;

static const stored_list *viewed_list(const search_view *list) {
    return VIEW_STATE(const stored_list, list);
}

static bf_status open_chunk_view(const search_view *list, size_t number, chunk_view *chunk) {
    stored_chunk stored;
    if (!bf_find_chunk(viewed_list(list), number, &stored)) return BF_CORRUPT;
    chunk->base = stored.base;
    chunk->first = number << viewed_list(list)->file->header.chunk_bits;
    return bf_view_open(list->codec, stored.shape, stored.stream, stored.stream_size,
                        (bf_view *)&chunk->keys);
}

static size_t chunk_with_index(const search_view *list, size_t index) {
    return index >> viewed_list(list)->file->header.chunk_bits;
}

/* Returns the base of the chunk after this one, which is that chunk's first value. */
static uint64_t next_chunk_base(const void *stored, size_t number) {
    stored_chunk chunk;
    return bf_find_chunk(stored, number + 1, &chunk) ? chunk.base : UINT64_MAX;
}

/* Returns the last chunk whose base is less than `least`, or chunk 0, whose base is 0. Subtracting that base
 * from `least` therefore cannot wrap around. */
static size_t chunk_to_search(const search_view *list, uint64_t least) {
    return count_below(next_chunk_base, viewed_list(list), viewed_list(list)->leading_chunks, least);
}

/* The entry points check the sum against the file's width, but could not see that it has wrapped around. */
static bf_status add_chunk_base(const chunk_view *chunk, uint64_t *value) {
    return __builtin_add_overflow(*value, chunk->base, value) ? BF_CORRUPT : BF_OK;
}

static bf_status get_in_chunks(const search_view *list, size_t index, uint64_t *value) {
    chunk_view chunk;
    bf_status status = open_chunk_view(list, chunk_with_index(list, index), &chunk);
    if (status == BF_OK) status = chunk.keys.queries->get(&chunk.keys, index - chunk.first, value);
    return status == BF_OK ? add_chunk_base(&chunk, value) : status;
}

/* If every value of the chunk is too small, the answer is the first value of the next chunk. */
static bf_status seek_in_chunks(const search_view *list, uint64_t least, size_t *index, uint64_t *value) {
    chunk_view chunk;
    size_t number = chunk_to_search(list, least), in_chunk;
    bf_status status = open_chunk_view(list, number, &chunk);
    if (status == BF_OK) status = chunk.keys.queries->seek(&chunk.keys, least - chunk.base, &in_chunk, value);
    if (status != BF_OK) return status;
    size_t in_list = chunk.first + in_chunk;
    if (in_chunk < chunk.keys.shape.count) {
        *index = in_list;
        return add_chunk_base(&chunk, value);
    }
    return answer_seek(index, value, in_list,
                       in_list < list->shape.count ? next_chunk_base(viewed_list(list), number) : 0);
}

static size_t skip_in_chunks(const search_view *list, uint64_t least) {
    chunk_view chunk;
    if (open_chunk_view(list, chunk_to_search(list, least), &chunk) != BF_OK) return 0;
    return chunk.first + bf_skip_to(&chunk.keys, least - chunk.base);
}

static bf_status read_in_chunks(const search_view *list, size_t index, void *values, size_t *count) {
    chunk_view chunk;
    bf_status status = open_chunk_view(list, chunk_with_index(list, index), &chunk);
    if (status != BF_OK) return status;
    chunk.keys.batch_capacity = MIN(chunk.keys.batch_capacity, list->batch_capacity);
    status = bf_read_batch(&chunk.keys, index - chunk.first, values, count);
    if (status != BF_OK) return status;
    bf_shape batch = {*count, list->shape.width, list->shape.strict};
    return bf_restore_values(list->codec->kernels, batch, chunk.base, 0, values) ? BF_OK : BF_CORRUPT;
}

/* Every chunk is opened once here, to find damage early and to learn the largest batch that any decodes. */
bf_status bf_view_list(bf_reader *reader, size_t number, bf_view *handle) {
    static const view_queries queries = {
        .get = get_in_chunks, .seek = seek_in_chunks, .skip = skip_in_chunks, .read = read_in_chunks};
    if (!handle) return BF_BAD_ARGUMENT;
    search_view *opened = (search_view *)handle;
    opened->queries = NULL;
    stored_list stored;
    bf_status status = bf_find_verified_list(reader, number, &stored);
    if (status != BF_OK) return status;
    if (file_keeps_order(&reader->file.header)) return BF_UNSUPPORTED;

    bf_kind kind = reader->file.header.kind;
    search_view list = {&reader->codec, shape_of_keys(kind, stored_list_length(&stored)),
                        .queries = &queries};
    *VIEW_STATE(stored_list, &list) = stored;
    chunk_view chunk;
    for (size_t i = 0; i <= stored.leading_chunks; i++) {
        status = open_chunk_view(&list, i, &chunk);
        if (status != BF_OK) return status;
        list.batch_capacity = MAX(list.batch_capacity, chunk.keys.batch_capacity);
        list.seeks_slowly |= chunk.keys.seeks_slowly;
    }
    *opened = stored.leading_chunks > 0 ? list : chunk.keys;
    opened->is_from_file = true;
    opened->is_signed = kind.is_signed;
    return BF_OK;
}
