/* The intersection of two dense block lists, 64 values at a time.
 *
 * A *window* is a bitmap of a range of values, and slides over the range that both lists span. Each list
 * marks its values in a window of its own, and the result is the bits that are set in both. Most blocks of a
 * dense list are bitmaps already, so they are shifted into the window without being decoded. */
#include "codecs/partitions/seekpack/block_list.h"

enum {
    DENSE_WINDOW_BITS = 1 << 14,
    DENSE_WINDOW_WORDS = DENSE_WINDOW_BITS / 64,
    DENSE_MARGIN_WORDS = SEEKPACK_MAX_BITMAP / 8 + 1,
    DENSE_MAX_MEAN_GAP = 4 /* a list with a larger mean gap is not dense */
};

/* A block's bitmap may stick out of the window on either side. The margins are longer than any bitmap, so a
 * bitmap is copied whole and needs no clipping. */
typedef struct {
    uint64_t start; /* the value of the first bit after the lower margin */
    uint64_t words[DENSE_MARGIN_WORDS + DENSE_WINDOW_WORDS + DENSE_MARGIN_WORDS];
} dense_window;

/* Sets the bit of a value, if the value is inside the window. */
BF_INLINE void mark_value(dense_window *window, uint64_t value) {
    if (value - window->start < DENSE_WINDOW_BITS)
        window->words[DENSE_MARGIN_WORDS + (value - window->start) / 64] |= UINT64_C(1)
                                                                            << (value - window->start) % 64;
}

/* Marks the values of a bitmap of `size` bytes, whose bit 0 stands for `value`. The size must be below
 * SEEKPACK_MAX_BITMAP, and 8 more bytes must be readable after the bitmap. A bitmap that starts before the
 * lower margin or after the window cannot overlap the window, and is ignored. */
BF_INLINE void mark_bitmap(dense_window *window, const uint8_t *bitmap, size_t size, uint64_t value) {
    assert(size < SEEKPACK_MAX_BITMAP);
    uint64_t position = value - window->start + 64 * DENSE_MARGIN_WORDS, carried = 0;
    if (position >= 64 * (DENSE_MARGIN_WORDS + DENSE_WINDOW_WORDS)) return;
    uint64_t *words = window->words + position / 64;
    unsigned shift = position % 64;
    size_t whole_words = size / 8;
    for (size_t i = 0; i <= whole_words; i++) {
        uint64_t word =
            i < whole_words ? load_le64(bitmap + 8 * i) : low_bits(load_le64(bitmap + 8 * i), size % 8 * 8);
        words[i] |= word << shift | carried;
        carried = word >> 1 >> (63 - shift);
    }
    words[whole_words + 1] |= carried;
}

/* Clears the window, and marks the values of every block that overlaps it. Returns false if a block is
 * damaged. */
BF_INLINE bool mark_list(const bf_kernels *kernels, const seekpack_block_list *list, dense_window *window) {
    memset(window->words, 0, sizeof window->words);
    size_t number = window->start > list->first ? block_below(list, window->start - list->first) : 0;
    for (; number <= list->last_block &&
           list->first + block_rise(list, number) < window->start + DENSE_WINDOW_BITS;
         number++) {
        seekpack_place place;
        if (!find_block(list, number, &place)) return false;
        size_t size = block_end(list, number) - (size_t)(place.start - list->blocks);
        if (place.code == SEEKPACK_BITMAP << SEEKPACK_KIND_SHIFT && size < SEEKPACK_MAX_BITMAP &&
            size + 8 <= (size_t)(place.stream_end - place.start)) {
            mark_value(window, place.first);
            mark_bitmap(window, place.start, size, place.first + 1);
            continue;
        }
        uint32_t values[SEEKPACK_LARGE_BLOCK + 16];
        if (!bf_decode_blocks(kernels, list, number, number + 1, values, false, true)) return false;
        for (size_t i = 0; i < place.count; i++) mark_value(window, values[i]);
    }
    return true;
}

/* Intersects the lists one window at a time. It counts a window's matches before it writes them, so that it
 * can report a lack of space first. */
BF_INLINE void intersect_as(const bf_kernels *kernels, const seekpack_block_list *a,
                            const seekpack_block_list *b, uint32_t *values, size_t capacity, size_t *count,
                            bf_status *status) {
    dense_window a_window, b_window;
    uint64_t last = MIN(a->first + a->range, b->first + b->range);
    for (uint64_t start = MAX(a->first, b->first); start <= last; start += DENSE_WINDOW_BITS) {
        a_window.start = b_window.start = start;
        *status = BF_CORRUPT;
        if (!mark_list(kernels, a, &a_window) || !mark_list(kernels, b, &b_window)) return;
        uint64_t *both = a_window.words + DENSE_MARGIN_WORDS;
        size_t matches = 0;
        for (size_t i = 0; i < DENSE_WINDOW_WORDS; i++)
            matches += ones_in(both[i] &= b_window.words[DENSE_MARGIN_WORDS + i]);
        *status = BF_NO_SPACE;
        if (matches > capacity - *count) return;
        kernels->list_set_bits(both, DENSE_WINDOW_WORDS, (uint32_t)start, values + *count, capacity - *count);
        *count += matches;
    }
    *status = BF_OK;
}
FOR_EVERY_CPU(void, intersect, intersect_as(kernels, a, b, values, capacity, count, status),
              const bf_kernels *kernels, const seekpack_block_list *a, const seekpack_block_list *b,
              uint32_t *values, size_t capacity, size_t *count, bf_status *status)

static bool is_dense(const seekpack_block_list *list) {
    return list->count > SEEKPACK_SMALL_BLOCK && list->range / DENSE_MAX_MEAN_GAP <= list->count;
}

bf_status bf_intersect_dense(const bf_kernels *kernels, const seekpack_block_list *a,
                             const seekpack_block_list *b, uint32_t *values, size_t capacity, size_t *count) {
    bf_status status = BF_UNSUPPORTED;
    if (is_dense(a) && is_dense(b) && MIN(a->count, b->count) >= DENSE_WINDOW_BITS / 16)
        CALL_FOR_CPU(kernels, intersect, kernels, a, b, values, capacity, count, &status);
    return status;
}
