/* Each list has a cursor with one chunk of it. In an intersection the two leapfrog: a cursor that has used
 * its chunk up skips to the other's next value, so that stretches which only one list has are never decoded.
 * Where the longer list is far the denser, each value of the shorter is sought in it.
 *
 * A cursor's index only ever grows, so damaged bytes cannot make either loop go on for ever. */
#include "codecs/search/combine.h"

typedef struct {
    const search_view *list;
    size_t next; /* the index after the chunk */
    void *chunk;
    size_t at, count; /* in the chunk */
} cursor;

typedef struct {
    void *values;
    size_t capacity, count;
} output;

/* A chunk's size depends on the codec, and the stack must hold the codec's own tables too. */
#define START_CURSOR(of) ((cursor){(of), 0, __builtin_alloca((of)->batch_capacity * value_size(wide)), 0, 0})

BF_INLINE void *chunk_from(const cursor *self, bool wide) {
    return (uint8_t *)self->chunk + self->at * value_size(wide);
}
BF_INLINE uint64_t current(const cursor *self, bool wide) {
    return value_at(self->chunk, self->at, wide);
}
BF_INLINE uint64_t last_of_chunk(const cursor *self, bool wide) {
    return value_at(self->chunk, self->count - 1, wide);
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

/* Takes the bitwise or of all the values. Two vectors gather it, so that a step need not wait for the one
 * before. Compilers do not find this form by themselves. */
BF_INLINE void or_together_as(const void *values, size_t count, bool wide, uint64_t *result) {
    typedef uint64_t words __attribute__((vector_size(32), aligned(1), may_alias));
    words even = {0}, odd = {0};
    size_t step = 2 * sizeof(words) / value_size(wide), steps = count / step;
    for (size_t i = 0; i < steps; i++) {
        even |= ((const words *)values)[2 * i];
        odd |= ((const words *)values)[2 * i + 1];
    }
    even |= odd;
    uint64_t all = even[0] | even[1] | even[2] | even[3];
    for (size_t i = steps * step; i < count; i++) all |= value_at(values, i, wide);
    *result = wide ? all : (uint32_t)(all | all >> 32);
}
FOR_EVERY_CPU(void, or_together, or_together_as(values, count, wide, result), const void *values,
              size_t count, bool wide, uint64_t *result)

bool bf_values_fit(const bf_kernels *kernels, const void *values, size_t count, unsigned width) {
    if (width == 8 * value_size(is_wide(width))) return true;
    uint64_t all;
    CALL_FOR_CPU(kernels, or_together, values, count, is_wide(width), &all);
    return all <= top_of(width);
}

/* Takes the next chunk that may hold `least` or more. At the list's end the chunk is empty. */
static bf_status move_on(cursor *self, uint64_t least) {
    const search_view *list = self->list;
    size_t skipped = least > 0 && self->next < list->shape.count ? bf_skip_to(list, least) : 0,
           index = MAX(self->next, skipped);
    self->at = self->count = 0;
    if (index >= list->shape.count) return BF_OK;
    bf_status status = bf_read_batch(list, index, self->chunk, &self->count);
    self->next = index + self->count;
    if (status == BF_OK && list->is_from_file &&
        !bf_values_fit(list->codec->kernels, self->chunk, self->count, list->shape.width))
        return BF_CORRUPT;
    return status;
}

BF_INLINE bool put_value(output *to, uint64_t value, bool wide) {
    if (UNLIKELY(to->count == to->capacity)) return false;
    set_value(to->values, to->count++, value, wide);
    return true;
}

BF_INLINE bool put_values(output *to, const void *values, size_t count, bool wide) {
    if (count > to->capacity - to->count) return false;
    memcpy((uint8_t *)to->values + to->count * value_size(wide), values, count * value_size(wide));
    to->count += count;
    return true;
}

/* ---- Intersection ---- */

/* A seek takes about as long as decoding and comparing this many values. */
enum { VALUES_A_SEEK = 32 };

/* Uses the chunk up, and gives in *least a value under which the other list has nothing more. */
BF_INLINE bf_status seek_each(cursor *few, const search_view *many, uint64_t *least, output *to, bool wide) {
    for (; few->at < few->count; few->at++) {
        uint64_t value = current(few, wide);
        size_t index = 0;
        bf_status status =
            value > *least || *least == 0 ? many->queries->seek(many, value, &index, least) : BF_OK;
        if (status != BF_OK) return status;
        if (index >= many->shape.count) {
            few->next = SIZE_MAX;
            few->at = few->count;
            break;
        }
        if (value == *least && !put_value(to, value, wide)) return BF_NO_SPACE;
    }
    return BF_OK;
}

BF_INLINE size_t intersect_wide(const uint64_t *a, size_t *a_count, const uint64_t *b, size_t *b_count,
                                uint64_t *out) {
    size_t i = 0, j = 0, found = 0;
    while (i < *a_count && j < *b_count) {
        uint64_t x = a[i], y = b[j];
        out[found] = x;
        found += x == y;
        i += x <= y;
        j += y <= x;
    }
    *a_count = i;
    *b_count = j;
    return found;
}

/* Up to a block of each chunk, to a scratch array. */
BF_INLINE size_t intersect_some(cursor *a, cursor *b, void *out, bool wide) {
    size_t of_a = MIN(a->count - a->at, BLOCK), of_b = MIN(b->count - b->at, BLOCK);
    size_t found = wide ? intersect_wide(chunk_from(a, wide), &of_a, chunk_from(b, wide), &of_b, out)
                        : a->list->codec->kernels->intersect(chunk_from(a, wide), &of_a, chunk_from(b, wide),
                                                             &of_b, out);
    a->at += of_a;
    b->at += of_b;
    return found;
}

/* Its array is off the stack while a codec decodes. */
NOT_INLINED static bool intersect_into_little_room(cursor *a, cursor *b, output *to, bool wide) {
    _Alignas(64) uint64_t spare[SCRATCH];
    return put_values(to, spare, intersect_some(a, b, spare, wide), wide);
}

/* Goes on until one of the chunks is used up. */
BF_INLINE bool intersect_chunks(cursor *a, cursor *b, output *to, bool wide) {
    while (a->at < a->count && b->at < b->count)
        if (to->capacity - to->count >= SCRATCH)
            to->count += intersect_some(a, b, (uint8_t *)to->values + to->count * value_size(wide), wide);
        else if (!intersect_into_little_room(a, b, to, wide))
            return false;
    return true;
}

BF_INLINE bool is_far_denser(const search_view *many, const cursor *few, bool wide) {
    if (many->seeks_slowly) return false;
    size_t from = bf_skip_to(many, current(few, wide)), to = bf_skip_to(many, last_of_chunk(few, wide));
    return to + USUAL_BATCH / 4 > from + VALUES_A_SEEK * few->count;
}

BF_INLINE bf_status intersect_as(const search_view *shorter, const search_view *longer, output *to,
                                 bool wide) {
    cursor few = START_CURSOR(shorter), many = START_CURSOR(longer);
    bool is_skewed = longer->shape.count / 4 > shorter->shape.count;
    for (uint64_t least = 0;;) {
        bf_status status = move_on(&few, least);
        if (status != BF_OK || few.count == 0) return status;
        if (is_skewed && is_far_denser(longer, &few, wide) &&
            (status = seek_each(&few, longer, &least, to, wide)) != BF_OK)
            return status;
        while (few.at < few.count) {
            if (many.at == many.count || last_of_chunk(&many, wide) < current(&few, wide))
                if ((status = move_on(&many, current(&few, wide))) != BF_OK || many.count == 0) return status;
            if (!intersect_chunks(&few, &many, to, wide)) return BF_NO_SPACE;
            least = many.at < many.count ? current(&many, wide) : 0;
        }
    }
}

bf_status bf_intersect_batches(const search_view *a, const search_view *b, void *values, size_t capacity,
                               size_t *count) {
    const search_view *shorter = a->shape.count <= b->shape.count ? a : b, *longer = shorter == a ? b : a;
    output to = {values, capacity, 0};
    bf_status status = is_wide(a->shape.width) ? intersect_as(shorter, longer, &to, true)
                                               : intersect_as(shorter, longer, &to, false);
    *count = to.count;
    return status;
}

/* ---- Union ---- */

/* Values that come before all of the other chunk are copied in one go. */
BF_INLINE bool put_those_before(cursor *from, const cursor *other, output *to, bool wide) {
    size_t count = from->count - from->at;
    if (other->count > 0 && last_of_chunk(from, wide) >= current(other, wide)) return true;
    bool fits = put_values(to, chunk_from(from, wide), count, wide);
    from->at += count;
    return fits;
}

BF_INLINE bool merge_chunks(cursor *a, cursor *b, output *to, bool wide) {
    const void *of_a = a->chunk, *of_b = b->chunk;
    size_t i = a->at, j = b->at, a_count = a->count, b_count = b->count;
    output own = *to;
    while (i < a_count && j < b_count) {
        uint64_t x = value_at(of_a, i, wide), y = value_at(of_b, j, wide);
        if (!put_value(&own, MIN(x, y), wide)) return false;
        i += x <= y;
        j += y <= x;
    }
    a->at = i;
    b->at = j;
    *to = own;
    return true;
}

BF_INLINE bf_status unite_as(const search_view *first, const search_view *second, output *to, bool wide) {
    cursor a = START_CURSOR(first), b = START_CURSOR(second);
    for (;;) {
        bf_status status = a.at == a.count ? move_on(&a, 0) : BF_OK;
        if (status == BF_OK && b.at == b.count) status = move_on(&b, 0);
        if (status != BF_OK || a.count + b.count == 0) return status;
        if (a.count > 0 && !put_those_before(&a, &b, to, wide)) return BF_NO_SPACE;
        if (a.count > 0 && a.at == a.count) continue;
        if (b.count > 0 && !put_those_before(&b, &a, to, wide)) return BF_NO_SPACE;
        if (!merge_chunks(&a, &b, to, wide)) return BF_NO_SPACE;
    }
}

bf_status bf_unite_batches(const search_view *a, const search_view *b, void *values, size_t capacity,
                           size_t *count) {
    output to = {values, capacity, 0};
    bf_status status = is_wide(a->shape.width) ? unite_as(a, b, &to, true) : unite_as(a, b, &to, false);
    *count = to.count;
    return status;
}
