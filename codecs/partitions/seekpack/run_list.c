#include "codecs/partitions/seekpack/run_list.h"

#include <stdlib.h>

#include "codecs/io/bytes.h"
#include "codecs/io/gaps.h"
#include "codecs/partitions/seekpack/block_list.h"
#include "codecs/partitions/seekpack/writer.h"

static bf_shape shape_of_starts(bf_shape shape, size_t runs) {
    return (bf_shape){runs, shape.width, true};
}
static bf_shape shape_of_heads(size_t runs) {
    return (bf_shape){runs, 64, true};
}

bf_status bf_encode_run_list(bf_shape shape, const void *values, size_t runs, size_t to_beat, uint8_t *out,
                             size_t capacity, size_t *size) {
    bool wide = is_wide(shape.width);
    uint64_t *heads = malloc(runs * (sizeof *heads + value_size(wide)));
    if (!heads) return BF_NO_MEMORY;
    void *starts = heads + runs;
    for (size_t i = 0, run = 0; i < shape.count; i++) {
        if (i > 0 && gap_at(values, i, shape.strict, wide) == 0) continue;
        set_value(starts, run, value_at(values, i, wide), wide);
        heads[run++] = i;
    }
    list_plan of_starts = bf_plan_plain_block_list(shape_of_starts(shape, runs), starts),
              of_heads = bf_plan_plain_block_list(shape_of_heads(runs), heads);
    *size = 1 + leb128_size(runs) + leb128_size(of_starts.size) + of_starts.size + of_heads.size;
    bf_status status = *size >= to_beat ? BF_UNSUPPORTED : *size > capacity ? BF_NO_SPACE : BF_OK;
    if (status == BF_OK) {
        byte_writer writer = start_bytes(out, capacity);
        put_bytes(&writer, AS_RUNS, 1);
        put_leb128(&writer, runs);
        put_leb128(&writer, of_starts.size);
        bf_put_block_list(shape_of_starts(shape, runs), starts, of_starts, out + writer.size);
        bf_put_block_list(shape_of_heads(runs), heads, of_heads, out + writer.size + of_starts.size);
    }
    free(heads);
    return status;
}

typedef struct __attribute__((may_alias)) {
    block_list starts, heads;
} run_list;

static bool is_plain(const block_list *list) {
    return list->count <= SMALL_BLOCK || (!list->has_runs && list->block_shift == 7);
}

static bool open_run_list(const bf_kernels *kernels, bf_shape shape, const uint8_t *in, size_t size,
                          run_list *list) {
    byte_reader reader = {in + 1, in + size};
    uint64_t runs, first_size;
    if (in[0] != AS_RUNS || !get_leb128(&reader, &runs) || !get_leb128(&reader, &first_size) ||
        runs - 1 >= shape.count || first_size > bytes_from(&reader, reader.at))
        return false;
    const uint8_t *second = reader.at + first_size;
    return bf_open_block_list(kernels, shape_of_starts(shape, runs), reader.at, first_size, &list->starts) &&
           bf_open_block_list(kernels, shape_of_heads(runs), second, bytes_from(&reader, second),
                              &list->heads) &&
           list->heads.first == 0 && is_plain(&list->starts) && is_plain(&list->heads);
}

BF_INLINE void fill_run(void *values, size_t at, size_t end, uint64_t start, uint64_t step, bool wide) {
    for (; wide && at < end; at++, start += step) ((uint64_t *)values)[at] = start;
    for (uint32_t value = (uint32_t)start; !wide && at < end; at++, value += (uint32_t)step)
        ((uint32_t *)values)[at] = value;
}

/* One of the two lists, read in order. */
typedef struct {
    const block_list *list;
    uint64_t items[LARGE_BLOCK];
} walker;

BF_INLINE bool walk_to(const bf_kernels *kernels, walker *self, size_t index, uint64_t *item) {
    size_t number = index >> self->list->block_shift, within = low_bits(index, self->list->block_shift);
    if (within == 0 && !bf_decode_blocks(kernels, self->list, number, number + 1, self->items, true, false))
        return false;
    *item = self->items[within];
    return true;
}

/* A short run is written as a longer one, which the next overwrites: that spares it a mispredicted branch. */
BF_INLINE bf_status decode_as(DECODER_PARAMETERS, bool wide) {
    enum { AT_ONCE = 32 };
    run_list list;
    if (!open_run_list(codec->kernels, shape, in, size, &list)) return BF_CORRUPT;
    walker starts, heads;
    starts.list = &list.starts;
    heads.list = &list.heads;
    uint64_t at, start, end;
    if (!walk_to(codec->kernels, &heads, 0, &at)) return BF_CORRUPT;
    for (size_t run = 0; run < list.starts.count; run++, at = end) {
        end = shape.count;
        if (!walk_to(codec->kernels, &starts, run, &start) ||
            (run + 1 < list.starts.count && !walk_to(codec->kernels, &heads, run + 1, &end)) || end <= at ||
            end > shape.count)
            return BF_CORRUPT;
        for (; at < end && at + AT_ONCE <= shape.count;
             at += AT_ONCE, start += AT_ONCE * (uint64_t)shape.strict)
            fill_run((uint8_t *)values + at * value_size(wide), 0, AT_ONCE, start, shape.strict, wide);
        if (UNLIKELY(at < end)) fill_run(values, at, end, start, shape.strict, wide);
    }
    return BF_OK;
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

bf_status bf_decode_run_list(DECODER_PARAMETERS) {
    return decode(codec, shape, in, size, values);
}

/* ---- Queries ---- */

typedef struct {
    size_t number, head;
    uint64_t start;
} run;

BF_INLINE bf_status find_run(const run_list *list, size_t number, run *found, bool deposits) {
    found->number = number;
    uint64_t head = 0;
    bf_status status = get_in_list(&list->heads, number, &head, (manner){.deposits = deposits});
    found->head = head;
    return status == BF_OK ? get_in_list(&list->starts, number, &found->start, (manner){.deposits = deposits})
                           : status;
}

/* The run that holds this index, and the index after it. */
BF_INLINE bf_status run_around(const search_view *self, size_t index, run *found, size_t *end,
                               bool deposits) {
    const run_list *list = VIEW_STATE(const run_list, self);
    size_t next;
    uint64_t next_head;
    bf_status status =
        seek_in_list(&list->heads, index + 1, &next, &next_head, (manner){.deposits = deposits});
    if (status != BF_OK || next == 0) return BF_CORRUPT;
    *end = next < list->heads.count ? next_head : self->shape.count;
    return find_run(list, next - 1, found, deposits);
}

BF_INLINE bf_status get_as(const search_view *self, size_t index, uint64_t *value, bool deposits) {
    const block_list *starts = &VIEW_STATE(const run_list, self)->starts;
    run found = {0, 0, starts->first};
    size_t end;
    bf_status status = starts->count == 1 ? BF_OK : run_around(self, index, &found, &end, deposits);
    if (status == BF_OK) *value = found.start + (index - found.head) * self->shape.strict;
    return status;
}

BF_INLINE bf_status seek_as(const search_view *self, uint64_t least, size_t *index, uint64_t *value,
                            bool deposits) {
    const run_list *list = VIEW_STATE(const run_list, self);
    size_t next;
    uint64_t start, head = self->shape.count;
    run before;
    bf_status status = seek_in_list(&list->starts, least, &next, &start, (manner){.deposits = deposits});
    if (status == BF_OK && next < list->starts.count)
        status = get_in_list(&list->heads, next, &head, (manner){.deposits = deposits});
    if (status != BF_OK || head > self->shape.count) return BF_CORRUPT;
    if (next == 0 || !self->shape.strict) return answer_seek(index, value, head, start);
    if (find_run(list, next - 1, &before, deposits) != BF_OK || before.head > head) return BF_CORRUPT;
    return least - before.start < head - before.head
               ? answer_seek(index, value, before.head + (least - before.start), least)
               : answer_seek(index, value, head, start);
}

static bf_status read_batch(const search_view *self, size_t index, void *values, size_t *count) {
    const run_list *list = VIEW_STATE(const run_list, self);
    run found;
    size_t end, limit = MIN(self->shape.count, index + USUAL_BATCH);
    if (run_around(self, index, &found, &end, false) != BF_OK) return BF_CORRUPT;
    *count = limit - index;
    for (size_t at = index;;) {
        if (end <= at) return BF_CORRUPT;
        fill_run(values, at - index, MIN(end, limit) - index,
                 found.start + (at - found.head) * self->shape.strict, self->shape.strict,
                 is_wide(self->shape.width));
        if (end >= limit) return BF_OK;
        uint64_t next_head = self->shape.count;
        found = (run){found.number + 1, at = end, 0};
        if (found.number >= list->starts.count ||
            get_in_list(&list->starts, found.number, &found.start, (manner){0}) != BF_OK ||
            (found.number + 1 < list->starts.count &&
             get_in_list(&list->heads, found.number + 1, &next_head, (manner){0}) != BF_OK))
            return BF_CORRUPT;
        end = next_head;
    }
}

/* ---- Intersection, run by run ---- */

/* One block of runs, and the head after them. */
typedef struct {
    const search_view *of;
    size_t number, at, count;
    uint64_t starts[SMALL_BLOCK], heads[SMALL_BLOCK + 1];
} run_cursor;

/* Takes the first block from `number` on that may hold `least` or more. At the list's end the count is 0. */
static bool take_runs(run_cursor *self, size_t number, uint64_t least) {
    const run_list *list = VIEW_STATE(const run_list, self->of);
    const block_list *starts = &list->starts;
    self->at = self->count = 0;
    if (number > starts->last_block) return true;
    size_t nearest = starts->last_block > 0 && least > starts->first
                         ? block_under(starts, MIN(least - starts->first, starts->range))
                         : 0;
    self->number = number = MAX(number, nearest);
    self->count = MIN(starts->count - number * SMALL_BLOCK, SMALL_BLOCK);
    self->heads[self->count] =
        number < starts->last_block ? first_of(&list->heads, number + 1) : self->of->shape.count;
    const bf_kernels *kernels = self->of->codec->kernels;
    return bf_decode_blocks(kernels, starts, number, number + 1, self->starts, true, false) &&
           bf_decode_blocks(kernels, &list->heads, number, number + 1, self->heads, true, false);
}

BF_INLINE uint64_t last_of_run(const run_cursor *self, size_t at) {
    return self->starts[at] + (self->heads[at + 1] - self->heads[at] - 1);
}

/* Of two runs, what they share is written, and the one that ends lower gives way to its next. */
static bf_status intersect(const search_view *first, const search_view *second, void *values, size_t capacity,
                           size_t *count) {
    run_cursor a, b;
    a.of = first, b.of = second;
    if (!take_runs(&a, 0, VIEW_STATE(const run_list, second)->starts.first) || !take_runs(&b, 0, a.starts[0]))
        return BF_CORRUPT;
    while (a.count > 0 && b.count > 0) {
        size_t i = a.at, j = b.at;
        while (i < a.count && j < b.count) {
            uint64_t a_last = last_of_run(&a, i), b_last = last_of_run(&b, j);
            uint64_t low = MAX(a.starts[i], b.starts[j]), high = MIN(a_last, b_last);
            if (low <= high) {
                if (high - low >= capacity - *count) return BF_NO_SPACE;
                fill_run(values, *count, *count + (high - low) + 1, low, 1, is_wide(first->shape.width));
                *count += high - low + 1;
            }
            i += a_last <= b_last;
            j += a_last > b_last;
        }
        a.at = i, b.at = j;
        if (!(i == a.count ? take_runs(&a, a.number + 1, b.starts[j])
                           : take_runs(&b, b.number + 1, a.starts[i])))
            return BF_CORRUPT;
    }
    return BF_OK;
}

QUERIES_FOR_EVERY_CPU(queries_for, get_as, seek_as, .read = read_batch, .intersect = intersect)

bf_status bf_open_run_view(search_view *self) {
    self->queries = queries_for(self->codec->kernels);
    return open_run_list(self->codec->kernels, self->shape, self->in, self->size, VIEW_STATE(run_list, self))
               ? BF_OK
               : BF_CORRUPT;
}
