/* Intersection and union of any two views.
 *
 * Each list has a *cursor*, which holds one decoded batch. A union merges the batches. In an intersection the
 * cursors leapfrog: a cursor that has used up its batch skips to the other cursor's next value, so a range of
 * values that only one list covers is never decoded. Where the longer list is far denser than the shorter, it
 * is not decoded at all, and each value of the shorter list is looked up in it with a seek.
 *
 * A cursor's index in its list only ever grows, so damaged bytes cannot cause an endless loop. */
#include "codecs/search/combine.h"

/* A position in a list, with the decoded batch around it. */
typedef struct {
    const search_view *list;
    size_t next; /* the index in the list of the first value after the batch */
    void *batch;
    size_t at;    /* the index in the batch of the first value that is not yet used */
    size_t count; /* of the values in the batch */
} combine_cursor;

/* The caller's array, and how many values have been written to it. */
typedef struct {
    void *values;
    size_t capacity, count;
} combine_output;

/* Makes a cursor with an empty batch. The batch takes only as much stack as this view needs, because the
 * stack must also hold the codec's tables. This is a macro so that the memory is in the caller's frame. */
#define START_CURSOR(view) \
    ((combine_cursor){(view), 0, __builtin_alloca((view)->batch_capacity * value_size(wide)), 0, 0})

BF_INLINE void *unused_values(const combine_cursor *cursor, bool wide) {
    return (uint8_t *)cursor->batch + cursor->at * value_size(wide);
}
BF_INLINE uint64_t current_value(const combine_cursor *cursor, bool wide) {
    return value_at(cursor->batch, cursor->at, wide);
}
BF_INLINE uint64_t last_of_batch(const combine_cursor *cursor, bool wide) {
    return value_at(cursor->batch, cursor->count - 1, wide);
}

size_t bf_skip_to(const search_view *list, uint64_t least) {
    if (list->queries->skip) return list->queries->skip(list, least);
    size_t index;
    uint64_t value;
    return list->queries->seek(list, least, &index, &value) == BF_OK ? index : 0;
}

bf_status bf_read_batch(const search_view *list, size_t index, void *values, size_t *count) {
    if (list->queries->read) return list->queries->read(list, index, values, count);
    *count = MIN(list->shape.count - index, list->batch_capacity);
    for (size_t i = 0; i < *count; i++) {
        uint64_t value;
        bf_status status = list->queries->get(list, index + i, &value);
        if (status != BF_OK) return status;
        set_value(values, i, value, is_wide(list->shape.width));
    }
    return BF_OK;
}

/* Sets *result to the bitwise or of all the values. Two vectors accumulate it, so that a step need not wait
 * for the previous one. Compilers do not find this form by themselves. */
BF_INLINE void or_together_as(const void *values, size_t count, bool wide, uint64_t *result) {
    typedef uint64_t words __attribute__((vector_size(32), aligned(1), may_alias));
    words even = {0}, odd = {0};
    size_t step = 2 * sizeof(words) / value_size(wide), steps = count / step;
    for (size_t i = 0; i < steps; i++) {
        even |= ((const words *)values)[2 * i];
        odd |= ((const words *)values)[2 * i + 1];
    }
    even |= odd;
    uint64_t all_bits = even[0] | even[1] | even[2] | even[3];
    for (size_t i = steps * step; i < count; i++) all_bits |= value_at(values, i, wide);
    *result = wide ? all_bits : (uint32_t)(all_bits | all_bits >> 32);
}
FOR_EVERY_CPU(void, or_together, or_together_as(values, count, wide, result), const void *values,
              size_t count, bool wide, uint64_t *result)

bool bf_values_fit(const bf_kernels *kernels, const void *values, size_t count, unsigned width) {
    if (width == 8 * value_size(is_wide(width))) return true;
    uint64_t all_bits;
    CALL_FOR_CPU(kernels, or_together, values, count, is_wide(width), &all_bits);
    return all_bits <= top_of(width);
}

/* Decodes the next batch that may contain a value of at least `least`. At the end of the list the batch is
 * empty. A value that is wider than its file's header allows is reported as damage. */
static bf_status load_next_batch(combine_cursor *cursor, uint64_t least) {
    const search_view *list = cursor->list;
    size_t skipped = least > 0 && cursor->next < list->shape.count ? bf_skip_to(list, least) : 0,
           index = MAX(cursor->next, skipped);
    cursor->at = cursor->count = 0;
    if (index >= list->shape.count) return BF_OK;
    bf_status status = bf_read_batch(list, index, cursor->batch, &cursor->count);
    cursor->next = index + cursor->count;
    if (status == BF_OK && list->is_from_file &&
        !bf_values_fit(list->codec->kernels, cursor->batch, cursor->count, list->shape.width))
        return BF_CORRUPT;
    return status;
}

/* Appends a value. Returns false if the output is full. */
BF_INLINE bool put_value(combine_output *output, uint64_t value, bool wide) {
    if (UNLIKELY(output->count == output->capacity)) return false;
    set_value(output->values, output->count++, value, wide);
    return true;
}

/* Appends an array of values. Returns false, and appends nothing, if they do not all fit. */
BF_INLINE bool put_values(combine_output *output, const void *values, size_t count, bool wide) {
    if (count > output->capacity - output->count) return false;
    memcpy((uint8_t *)output->values + output->count * value_size(wide), values, count * value_size(wide));
    output->count += count;
    return true;
}

/* ---- Intersection ---- */

/* A seek takes about as long as decoding and comparing this many values. */
enum { VALUES_PER_SEEK = 32 };

/* Looks up each remaining value of the cursor's batch in the longer list, and appends the matches.
 *
 * *least is the next value of the longer list that can still match, or 0 if that is not known. Values up to
 * *least need no seek. For example, if the seek for 10 finds 50, then 20 and 30 cannot match and 50 does. */
BF_INLINE bf_status seek_each(combine_cursor *shorter, const search_view *longer, uint64_t *least,
                              combine_output *output, bool wide) {
    for (; shorter->at < shorter->count; shorter->at++) {
        uint64_t value = current_value(shorter, wide);
        size_t index = 0;
        bf_status status =
            value > *least || *least == 0 ? longer->queries->seek(longer, value, &index, least) : BF_OK;
        if (status != BF_OK) return status;
        if (index >= longer->shape.count) {
            /* The longer list has ended, so end the cursor too. */
            shorter->next = SIZE_MAX;
            shorter->at = shorter->count;
            break;
        }
        if (value == *least && !put_value(output, value, wide)) return BF_NO_SPACE;
    }
    return BF_OK;
}

/* The 64-bit counterpart of the kernel `intersect`. It merges until one array is used up, sets both counts to
 * the numbers of values used, and returns the number of matches. Every step stores a value, and only a match
 * keeps it, which avoids a branch. */
BF_INLINE size_t intersect_wide(const uint64_t *a, size_t *a_count, const uint64_t *b, size_t *b_count,
                                uint64_t *out) {
    size_t i = 0, j = 0, matches = 0;
    while (i < *a_count && j < *b_count) {
        uint64_t x = a[i], y = b[j];
        out[matches] = x;
        matches += x == y;
        i += x <= y;
        j += y <= x;
    }
    *a_count = i;
    *b_count = j;
    return matches;
}

/* Intersects up to BLOCK values of each batch, advances both cursors, and returns the number of matches.
 * `out` must have room for SCRATCH values, since values after the matches may be overwritten. */
BF_INLINE size_t intersect_step(combine_cursor *a, combine_cursor *b, void *out, bool wide) {
    size_t a_count = MIN(a->count - a->at, BLOCK), b_count = MIN(b->count - b->at, BLOCK);
    size_t matches =
        wide ? intersect_wide(unused_values(a, wide), &a_count, unused_values(b, wide), &b_count, out)
             : a->list->codec->kernels->intersect(unused_values(a, wide), &a_count, unused_values(b, wide),
                                                  &b_count, out);
    a->at += a_count;
    b->at += b_count;
    return matches;
}

/* Does one intersect_step for an output that has room for fewer than SCRATCH values. Returns false if the
 * matches do not fit. It is not inlined, so that its array is not on the stack while a codec decodes. */
NOT_INLINED static bool intersect_step_via_scratch(combine_cursor *a, combine_cursor *b,
                                                   combine_output *output, bool wide) {
    _Alignas(64) uint64_t scratch[SCRATCH];
    return put_values(output, scratch, intersect_step(a, b, scratch, wide), wide);
}

/* Intersects the two batches until one is used up. Returns false if the output is full. */
BF_INLINE bool intersect_loaded_batches(combine_cursor *a, combine_cursor *b, combine_output *output,
                                        bool wide) {
    while (a->at < a->count && b->at < b->count)
        if (output->capacity - output->count >= SCRATCH)
            output->count +=
                intersect_step(a, b, (uint8_t *)output->values + output->count * value_size(wide), wide);
        else if (!intersect_step_via_scratch(a, b, output, wide))
            return false;
    return true;
}

/* Returns whether seeking each value of the cursor's batch in the longer list should be faster than decoding
 * the part of that list that the batch spans. Two skips estimate the length of that part. */
BF_INLINE bool is_far_denser(const search_view *longer, const combine_cursor *shorter, bool wide) {
    if (longer->seeks_slowly) return false;
    size_t first_index = bf_skip_to(longer, current_value(shorter, wide)),
           last_index = bf_skip_to(longer, last_of_batch(shorter, wide));
    return last_index + USUAL_BATCH / 4 > first_index + VALUES_PER_SEEK * shorter->count;
}

/* Takes each batch of the shorter list in turn, and matches it with the longer list, either by seeks or by
 * merging. `least` is the next value of the longer list that can still match, or 0 if that is not known. The
 * shorter list skips ahead to it. */
BF_INLINE bf_status intersect_as(const search_view *shorter, const search_view *longer,
                                 combine_output *output, bool wide) {
    combine_cursor short_cursor = START_CURSOR(shorter), long_cursor = START_CURSOR(longer);
    bool is_skewed = longer->shape.count / 4 > shorter->shape.count;
    for (uint64_t least = 0;;) {
        bf_status status = load_next_batch(&short_cursor, least);
        if (status != BF_OK || short_cursor.count == 0) return status;
        if (is_skewed && is_far_denser(longer, &short_cursor, wide) &&
            (status = seek_each(&short_cursor, longer, &least, output, wide)) != BF_OK)
            return status;
        while (short_cursor.at < short_cursor.count) {
            if (long_cursor.at == long_cursor.count ||
                last_of_batch(&long_cursor, wide) < current_value(&short_cursor, wide))
                if ((status = load_next_batch(&long_cursor, current_value(&short_cursor, wide))) != BF_OK ||
                    long_cursor.count == 0)
                    return status;
            if (!intersect_loaded_batches(&short_cursor, &long_cursor, output, wide)) return BF_NO_SPACE;
            least = long_cursor.at < long_cursor.count ? current_value(&long_cursor, wide) : 0;
        }
    }
}

bf_status bf_intersect_batches(const search_view *a, const search_view *b, void *values, size_t capacity,
                               size_t *count) {
    const search_view *shorter = a->shape.count <= b->shape.count ? a : b, *longer = shorter == a ? b : a;
    combine_output output = {values, capacity, 0};
    bf_status status = is_wide(a->shape.width) ? intersect_as(shorter, longer, &output, true)
                                               : intersect_as(shorter, longer, &output, false);
    *count = output.count;
    return status;
}

/* ---- Union ---- */

/* Copies the rest of the cursor's batch in one piece, if all of it is below the other cursor's next value or
 * if the other list has ended. Otherwise it does nothing. Returns false if the output is full. */
BF_INLINE bool copy_batch_if_lower(combine_cursor *cursor, const combine_cursor *other,
                                   combine_output *output, bool wide) {
    size_t count = cursor->count - cursor->at;
    if (other->count > 0 && last_of_batch(cursor, wide) >= current_value(other, wide)) return true;
    bool fits = put_values(output, unused_values(cursor, wide), count, wide);
    cursor->at += count;
    return fits;
}

/* Merges the two batches until one is used up, and writes a shared value once. Returns false if the output is
 * full. The loop works on local copies, which the compiler can keep in registers. */
BF_INLINE bool merge_loaded_batches(combine_cursor *a, combine_cursor *b, combine_output *output, bool wide) {
    const void *a_values = a->batch, *b_values = b->batch;
    size_t i = a->at, j = b->at, a_count = a->count, b_count = b->count;
    combine_output local = *output;
    while (i < a_count && j < b_count) {
        uint64_t x = value_at(a_values, i, wide), y = value_at(b_values, j, wide);
        if (!put_value(&local, MIN(x, y), wide)) return false;
        i += x <= y;
        j += y <= x;
    }
    a->at = i;
    b->at = j;
    *output = local;
    return true;
}

/* Reloads each batch that is used up, and then copies or merges, until both lists have ended. */
BF_INLINE bf_status unite_as(const search_view *first, const search_view *second, combine_output *output,
                             bool wide) {
    combine_cursor a = START_CURSOR(first), b = START_CURSOR(second);
    for (;;) {
        bf_status status = a.at == a.count ? load_next_batch(&a, 0) : BF_OK;
        if (status == BF_OK && b.at == b.count) status = load_next_batch(&b, 0);
        if (status != BF_OK || a.count + b.count == 0) return status;
        if (a.count > 0 && !copy_batch_if_lower(&a, &b, output, wide)) return BF_NO_SPACE;
        if (a.count > 0 && a.at == a.count) continue;
        if (b.count > 0 && !copy_batch_if_lower(&b, &a, output, wide)) return BF_NO_SPACE;
        if (!merge_loaded_batches(&a, &b, output, wide)) return BF_NO_SPACE;
    }
}

bf_status bf_unite_batches(const search_view *a, const search_view *b, void *values, size_t capacity,
                           size_t *count) {
    combine_output output = {values, capacity, 0};
    bf_status status =
        is_wide(a->shape.width) ? unite_as(a, b, &output, true) : unite_as(a, b, &output, false);
    *count = output.count;
    return status;
}
