/* What lies in a bf_view, and what a format with an index implements. The entry points have dealt with empty
 * lists and bad arguments. */
#ifndef BITFLOOR_VIEW_H
#define BITFLOOR_VIEW_H

#include "codecs/codec.h"

/* A *chunk* is some consecutive values, decoded. */
enum { USUAL_BATCH = 256 };

typedef bf_status view_combiner(const search_view *a, const search_view *b, void *values, size_t capacity,
                                size_t *count);

typedef struct {
    bf_status (*get)(const search_view *self, size_t index, uint64_t *value);
    bf_status (*seek)(const search_view *self, uint64_t least, size_t *index, uint64_t *value);

    /* The others are optional. An index where a chunk may start, before which all values are under `least`.
     * It is quicker than seek, which stands in for it. */
    size_t (*skip)(const search_view *self, uint64_t least);
    /* Decodes at least one value, and at most self->batch_capacity, from 0, the end of a chunk, or what skip
     * gave. */
    bf_status (*read)(const search_view *self, size_t index, void *values, size_t *count);
    /* For two views of one method that have the same function here. BF_UNSUPPORTED leaves it to the general
     * way. */
    view_combiner *intersect, *unite;
    /* Only outside the library may a view hold memory. */
    void (*close)(search_view *self);
} view_queries;

/* A method's open_view is given the first five members. It sets `queries`, and may change the two after. */
struct __attribute__((may_alias)) search_view {
    const bf_codec *codec;
    bf_shape shape;
    const uint8_t *in;
    size_t size;
    const view_queries *queries;
    uint32_t batch_capacity;
    bool seeks_slowly; /* it decodes a chunk for that */
    /* bf_view_list sets these two. A file's header says what its values mean, and a bare stream does not. */
    bool is_from_file;
    bool is_signed; /* the values have 2^(shape.width - 1) added */
    uint64_t own[25];
};

_Static_assert(sizeof(search_view) == sizeof(bf_view), "a view fills the caller's memory");

/* A method's own part of a view, which must have the attribute may_alias. */
#define VIEW_STATE(type, self) \
    ((void)sizeof(char[sizeof(type) <= sizeof(self)->own ? 1 : -1]), (type *)(void *)(self)->own)

BF_INLINE bf_status answer_seek(size_t *index, uint64_t *value, size_t found_index, uint64_t found_value) {
    *index = found_index;
    *value = found_value;
    return BF_OK;
}

/* For the program, whose baselines and plug-ins may have a view that holds memory. */
static inline void close_view(bf_view *handle) {
    search_view *self = (search_view *)handle;
    if (self->queries && self->queries->close) self->queries->close(self);
    self->queries = NULL;
}

/* How many of count > 0 ascending items are under `least`. No branch waits for an item. */
BF_INLINE size_t count_below(uint64_t (*item)(const void *items, size_t index), const void *items,
                             size_t count, uint64_t least) {
    size_t low = 0;
    for (; count > 1; count -= count / 2) low += count / 2 & -(size_t)(item(items, low + count / 2) < least);
    return low + (item(items, low) < least);
}

BF_INLINE uint64_t load_narrow_value(const void *bytes, size_t index) {
    return load_le32((const uint8_t *)bytes + 4 * index);
}
BF_INLINE uint64_t load_wide_value(const void *bytes, size_t index) {
    return load_le64((const uint8_t *)bytes + 8 * index);
}

/* The same for an array of values, which need not be aligned. */
BF_INLINE size_t values_below(const void *values, size_t count, uint64_t least, bool wide) {
    return wide ? count_below(load_wide_value, values, count, least)
                : count_below(load_narrow_value, values, count, least);
}

#endif
