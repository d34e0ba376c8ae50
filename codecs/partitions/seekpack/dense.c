/* A window slides over the values that both lists span. Each list's blocks are drawn into a bitmap of it,
 * which for most is a shift of their own, and the values are the ones that both bitmaps have. */
#include "codecs/partitions/seekpack/dense.h"

enum { WINDOW = 1 << 14, WORDS = WINDOW / 64, MARGIN = LONGEST_OFFSET_BITMAP / 8 + 1, LONGEST_MEAN_GAP = 4 };

/* A bitmap block may stick out of the window on either side, into the margins. */
typedef struct {
    uint64_t start;
    uint64_t words[MARGIN + WORDS + MARGIN];
} window;

BF_INLINE void draw_value(window *to, uint64_t value) {
    if (value - to->start < WINDOW)
        to->words[MARGIN + (value - to->start) / 64] |= UINT64_C(1) << (value - to->start) % 64;
}

/* The bitmap has whole words to read, and its bit 0 stands for that value. */
BF_INLINE void draw_bitmap(window *to, const uint8_t *bitmap, size_t size, uint64_t value) {
    uint64_t position = value - to->start + 64 * MARGIN, carried = 0;
    if (position >= 64 * (MARGIN + WORDS)) return;
    uint64_t *words = to->words + position / 64;
    unsigned shift = position % 64;
    size_t whole = size / 8;
    for (size_t i = 0; i <= whole; i++) {
        uint64_t word =
            i < whole ? load_le64(bitmap + 8 * i) : low_bits(load_le64(bitmap + 8 * i), size % 8 * 8);
        words[i] |= word << shift | carried;
        carried = word >> 1 >> (63 - shift);
    }
    words[whole + 1] |= carried;
}

BF_INLINE bool draw_list(const bf_kernels *kernels, const block_list *list, window *to) {
    memset(to->words, 0, sizeof to->words);
    size_t number = to->start > list->first ? block_under(list, to->start - list->first) : 0;
    for (; number <= list->last_block && list->first + first_of(list, number) < to->start + WINDOW;
         number++) {
        block_place place;
        if (!find_block(list, number, &place)) return false;
        size_t size = end_of(list, number) - (size_t)(place.start - list->blocks);
        if (place.code == BITMAP << KIND_SHIFT && size < LONGEST_OFFSET_BITMAP &&
            size + 8 <= (size_t)(place.limit - place.start)) {
            draw_value(to, place.first);
            draw_bitmap(to, place.start, size, place.first + 1);
            continue;
        }
        uint32_t values[LARGE_BLOCK + 16];
        if (!bf_decode_blocks(kernels, list, number, number + 1, values, false, true)) return false;
        for (size_t i = 0; i < place.count; i++) draw_value(to, values[i]);
    }
    return true;
}

BF_INLINE void intersect_as(const bf_kernels *kernels, const block_list *a, const block_list *b,
                            uint32_t *values, size_t capacity, size_t *count, bf_status *status) {
    window of_a, of_b;
    uint64_t last = MIN(a->first + a->range, b->first + b->range);
    for (uint64_t start = MAX(a->first, b->first); start <= last; start += WINDOW) {
        of_a.start = of_b.start = start;
        *status = BF_CORRUPT;
        if (!draw_list(kernels, a, &of_a) || !draw_list(kernels, b, &of_b)) return;
        uint64_t *both = of_a.words + MARGIN;
        size_t found = 0;
        for (size_t i = 0; i < WORDS; i++) found += ones_in(both[i] &= of_b.words[MARGIN + i]);
        *status = BF_NO_SPACE;
        if (found > capacity - *count) return;
        kernels->list_set_bits(both, WORDS, (uint32_t)start, values + *count, capacity - *count);
        *count += found;
    }
    *status = BF_OK;
}
FOR_EVERY_CPU(void, intersect, intersect_as(of_cpu, a, b, values, capacity, count, status),
              const bf_kernels *of_cpu, const block_list *a, const block_list *b, uint32_t *values,
              size_t capacity, size_t *count, bf_status *status)

static bool is_dense(const block_list *list) {
    return list->count > SMALL_BLOCK && list->range / LONGEST_MEAN_GAP <= list->count;
}

bf_status bf_intersect_dense(const bf_kernels *kernels, const block_list *a, const block_list *b,
                             uint32_t *values, size_t capacity, size_t *count) {
    bf_status status = BF_UNSUPPORTED;
    if (is_dense(a) && is_dense(b) && MIN(a->count, b->count) >= WINDOW / 16)
        CALL_FOR_CPU(kernels, intersect, kernels, a, b, values, capacity, count, &status);
    return status;
}
