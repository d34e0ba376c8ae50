/* The inside of a bf_view, and the functions that a format implements in order to answer queries in place.
 *
 * A format's open_view parses the stream's header, stores what it found in the view's state, and points the
 * view at a table of query functions. The public entry points in queries.c deal with empty lists and bad
 * arguments, so these functions only see a list of at least one value. The stream may still be damaged. */
#ifndef BITFLOOR_VIEW_H
#define BITFLOOR_VIEW_H

#include "codecs/codec.h"

/* A *batch* is a few consecutive values of a list, decoded into an array. A view's batch_capacity is this
 * number unless its format sets another. */
enum { USUAL_BATCH = 256 };

/* Intersects or unites two strict lists with the same type of value. It writes the result to `values`, which
 * has room for `capacity` values, and sets *count, which is 0 on entry. Returns BF_NO_SPACE if the result
 * does not fit. */
typedef bf_status view_combiner(const search_view *a, const search_view *b, void *values, size_t capacity,
                                size_t *count);

/* The query functions of a format. Only get and seek are required. */
typedef struct {
    /* Sets *value to the value at `index`, which is below the list's count. */
    bf_status (*get)(const search_view *view, size_t index, uint64_t *value);
    /* Finds the first value that is at least `least`, and its index. If there is none, the index is the
     * list's count and the value is 0. */
    bf_status (*seek)(const search_view *view, uint64_t least, size_t *index, uint64_t *value);

    /* Returns an index at which a batch may start, and before which all values are below `least`. A format
     * provides skip if that is cheaper than an exact seek. */
    size_t (*skip)(const search_view *view, uint64_t least);
    /* Decodes a batch of 1 to view->batch_capacity values, and sets *count. `index` is below the list's
     * count, and is 0, the end of an earlier batch, or a result of skip. */
    bf_status (*read)(const search_view *view, size_t index, void *values, size_t *count);
    /* Shortcuts that are called if both views have the same method and the same function here. A shortcut
     * returns BF_UNSUPPORTED to leave the pair to the general code in combine.c. */
    view_combiner *intersect, *unite;
    /* Frees the view's memory. Only baselines and plug-ins may allocate any: the library's views do not. */
    void (*close)(search_view *view);
} view_queries;

/* The library's name for the bytes of a bf_view. A method's open_view receives it with the codec, the shape
 * and the stream filled in. It must set `queries`, and may change batch_capacity and seeks_slowly. */
struct __attribute__((may_alias)) search_view {
    const bf_codec *codec;
    bf_shape shape;
    const uint8_t *in;
    size_t size;
    const view_queries *queries; /* NULL if the view is not open */
    uint32_t batch_capacity;     /* how many values the output array of `read` must have room for */
    bool seeks_slowly;           /* every seek decodes a whole block */
    /* bf_view_list sets these two. A file's header says what its values mean, and a bare stream does not. */
    bool is_from_file;
    bool is_signed;     /* the values have 2^(shape.width - 1) added */
    uint64_t state[25]; /* belongs to the format; see VIEW_STATE */
};

_Static_assert(sizeof(search_view) == sizeof(bf_view), "a view fills the caller's memory");

/* Returns a pointer to the view's state as the format's own `type`, which must have the attribute may_alias.
 * A type that is too large does not compile. */
#define VIEW_STATE(type, view) \
    ((void)sizeof(char[sizeof(type) <= sizeof(view)->state ? 1 : -1]), (type *)(void *)(view)->state)

/* Stores the result of a seek in *index and *value, and returns BF_OK. */
BF_INLINE bf_status answer_seek(size_t *index, uint64_t *value, size_t found_index, uint64_t found_value) {
    *index = found_index;
    *value = found_value;
    return BF_OK;
}

/* Frees any memory that a view holds, and marks the view as not open. The program needs this for the views of
 * baselines and plug-ins. */
static inline void close_view(bf_view *handle) {
    search_view *view = (search_view *)handle;
    if (view->queries && view->queries->close) view->queries->close(view);
    view->queries = NULL;
}

/* Returns how many of `count` ascending items are below `least`. The count must be at least 1. This binary
 * search has no branch that depends on an item, so it suffers no mispredictions. */
BF_INLINE size_t count_below(uint64_t (*load_item)(const void *items, size_t index), const void *items,
                             size_t count, uint64_t least) {
    size_t low = 0;
    for (; count > 1; count -= count / 2)
        low += count / 2 & -(size_t)(load_item(items, low + count / 2) < least);
    return low + (load_item(items, low) < least);
}

/* Returns an element of an array of uint32_t, which need not be aligned. */
BF_INLINE uint64_t load_narrow_value(const void *bytes, size_t index) {
    return load_le32((const uint8_t *)bytes + 4 * index);
}

/* Returns an element of an array of uint64_t, which need not be aligned. */
BF_INLINE uint64_t load_wide_value(const void *bytes, size_t index) {
    return load_le64((const uint8_t *)bytes + 8 * index);
}

/* Returns how many values of a sorted array are below `least`. The array must have at least one value, and
 * need not be aligned. */
BF_INLINE size_t values_below(const void *values, size_t count, uint64_t least, bool wide) {
    return wide ? count_below(load_wide_value, values, count, least)
                : count_below(load_narrow_value, values, count, least);
}

#endif
