/* Encodes, decodes and queries seekpack's run lists. run_list.h describes the layout. */
#include "codecs/partitions/seekpack/run_list.h"

#include <stdlib.h>

#include "codecs/io/bytes.h"
#include "codecs/io/gaps.h"
#include "codecs/partitions/seekpack/block_list.h"

static bf_shape shape_of_values(bf_shape shape, size_t runs) {
    return (bf_shape){runs, shape.width, true};
}
static bf_shape shape_of_indexes(size_t runs) {
    return (bf_shape){runs, 64, true};
}

bf_status bf_encode_run_list(bf_shape shape, const void *values, size_t runs, size_t size_to_beat,
                             uint8_t *out, size_t capacity, size_t *size) {
    bool wide = is_wide(shape.width);
    /* One allocation has both arrays. */
    uint64_t *first_indexes = malloc(runs * (sizeof *first_indexes + value_size(wide)));
    if (!first_indexes) return BF_NO_MEMORY;
    void *first_values = first_indexes + runs;
    for (size_t i = 0, run = 0; i < shape.count; i++) {
        if (i > 0 && gap_at(values, i, shape.strict, wide) == 0) continue;
        set_value(first_values, run, value_at(values, i, wide), wide);
        first_indexes[run++] = i;
    }
    seekpack_list_plan values_plan = bf_plan_plain_block_list(shape_of_values(shape, runs), first_values),
                       indexes_plan = bf_plan_plain_block_list(shape_of_indexes(runs), first_indexes);
    *size = 1 + leb128_size(runs) + leb128_size(values_plan.size) + values_plan.size + indexes_plan.size;
    bf_status status = *size >= size_to_beat ? BF_UNSUPPORTED : *size > capacity ? BF_NO_SPACE : BF_OK;
    if (status == BF_OK) {
        byte_writer writer = start_bytes(out, capacity);
        put_bytes(&writer, SEEKPACK_IS_RUN_LIST, 1);
        put_leb128(&writer, runs);
        put_leb128(&writer, values_plan.size);
        bf_put_block_list(shape_of_values(shape, runs), first_values, values_plan, out + writer.size);
        bf_put_block_list(shape_of_indexes(runs), first_indexes, indexes_plan,
                          out + writer.size + values_plan.size);
    }
    free(first_indexes);
    return status;
}

/* An opened run list. Item k of each block list belongs to run k. */
typedef struct __attribute__((may_alias)) {
    seekpack_block_list first_values, first_indexes;
} seekpack_run_list;

/* Returns whether a block list is as a run list requires. Queries rely on small blocks, and on the absence of
 * HEADS and RUN blocks from a list with an index. */
static bool is_plain(const seekpack_block_list *list) {
    return list->count <= SEEKPACK_SMALL_BLOCK || (!list->has_runs && list->block_shift == 7);
}

/* Parses the headers in constant time. Returns false if they are damaged. */
static bool open_run_list(const bf_kernels *kernels, bf_shape shape, const uint8_t *in, size_t size,
                          seekpack_run_list *list) {
    byte_reader reader = {in + 1, in + size};
    uint64_t runs, values_size;
    if (in[0] != SEEKPACK_IS_RUN_LIST || !get_leb128(&reader, &runs) || !get_leb128(&reader, &values_size) ||
        runs - 1 >= shape.count || values_size > bytes_from(&reader, reader.at))
        return false;
    const uint8_t *indexes_start = reader.at + values_size;
    return bf_open_block_list(kernels, shape_of_values(shape, runs), reader.at, values_size,
                              &list->first_values) &&
           bf_open_block_list(kernels, shape_of_indexes(runs), indexes_start,
                              bytes_from(&reader, indexes_start), &list->first_indexes) &&
           list->first_indexes.first == 0 && is_plain(&list->first_values) && is_plain(&list->first_indexes);
}

/* Writes a run that starts with `first_value` to the indexes from `at` to before `end`. */
BF_INLINE void fill_run(void *values, size_t at, size_t end, uint64_t first_value, uint64_t step, bool wide) {
    for (; wide && at < end; at++, first_value += step) ((uint64_t *)values)[at] = first_value;
    for (uint32_t value = (uint32_t)first_value; !wide && at < end; at++, value += (uint32_t)step)
        ((uint32_t *)values)[at] = value;
}

/* Reads one of the two block lists in order, and keeps its current block decoded. */
typedef struct {
    const seekpack_block_list *list;
    uint64_t items[SEEKPACK_LARGE_BLOCK];
} seekpack_list_reader;

/* Sets *item to the item at `index`. Successive calls must ask for the indexes 0, 1, 2 and so on. Returns
 * false if a block is damaged. */
BF_INLINE bool read_in_order(const bf_kernels *kernels, seekpack_list_reader *reader, size_t index,
                             uint64_t *item) {
    size_t number = index >> reader->list->block_shift,
           index_in_block = low_bits(index, reader->list->block_shift);
    if (index_in_block == 0 &&
        !bf_decode_blocks(kernels, reader->list, number, number + 1, reader->items, true, false))
        return false;
    *item = reader->items[index_in_block];
    return true;
}

/* Writes each run in steps of FILL_LENGTH values. The last step may pass the end of the run, and the next run
 * overwrites the excess. A short run thus takes one step whatever its length, which avoids a mispredicted
 * branch. Near the end of the array, runs are written exactly. */
BF_INLINE bf_status decode_as(DECODER_PARAMETERS, bool wide) {
    enum { FILL_LENGTH = 32 };
    seekpack_run_list list;
    if (!open_run_list(codec->kernels, shape, in, size, &list)) return BF_CORRUPT;
    seekpack_list_reader first_values, first_indexes;
    first_values.list = &list.first_values;
    first_indexes.list = &list.first_indexes;
    uint64_t at, first_value, end;
    if (!read_in_order(codec->kernels, &first_indexes, 0, &at)) return BF_CORRUPT;
    for (size_t run = 0; run < list.first_values.count; run++, at = end) {
        end = shape.count;
        if (!read_in_order(codec->kernels, &first_values, run, &first_value) ||
            (run + 1 < list.first_values.count &&
             !read_in_order(codec->kernels, &first_indexes, run + 1, &end)) ||
            end <= at || end > shape.count)
            return BF_CORRUPT;
        for (; at < end && at + FILL_LENGTH <= shape.count;
             at += FILL_LENGTH, first_value += FILL_LENGTH * (uint64_t)shape.strict)
            fill_run((uint8_t *)values + at * value_size(wide), 0, FILL_LENGTH, first_value, shape.strict,
                     wide);
        if (UNLIKELY(at < end)) fill_run(values, at, end, first_value, shape.strict, wide);
    }
    return BF_OK;
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

bf_status bf_decode_run_list(DECODER_PARAMETERS) {
    return decode(codec, shape, in, size, values);
}

/* ---- Queries ---- */

/* One run of a run list. */
typedef struct {
    size_t number; /* counted from 0 */
    size_t first_index;
    uint64_t first_value;
} seekpack_run;

/* Looks up the run with this number in both block lists. */
BF_INLINE bf_status find_run(const seekpack_run_list *list, size_t number, seekpack_run *run, bool use_pdep) {
    run->number = number;
    uint64_t first_index = 0;
    bf_status status =
        get_in_list(&list->first_indexes, number, &first_index, (seekpack_mode){.use_pdep = use_pdep});
    run->first_index = first_index;
    return status == BF_OK ? get_in_list(&list->first_values, number, &run->first_value,
                                         (seekpack_mode){.use_pdep = use_pdep})
                           : status;
}

/* Finds the run that contains the value at `index`, and sets *end to the index after the run. The wanted run
 * comes just before the first run that starts after `index`. */
BF_INLINE bf_status find_run_of_index(const search_view *view, size_t index, seekpack_run *run, size_t *end,
                                      bool use_pdep) {
    const seekpack_run_list *list = VIEW_STATE(const seekpack_run_list, view);
    size_t next_run;
    uint64_t next_first_index;
    bf_status status = seek_in_list(&list->first_indexes, index + 1, &next_run, &next_first_index,
                                    (seekpack_mode){.use_pdep = use_pdep});
    if (status != BF_OK || next_run == 0) return BF_CORRUPT;
    *end = next_run < list->first_indexes.count ? next_first_index : view->shape.count;
    return find_run(list, next_run - 1, run, use_pdep);
}

BF_INLINE bf_status get_as(const search_view *view, size_t index, uint64_t *value, bool use_pdep) {
    const seekpack_block_list *first_values = &VIEW_STATE(const seekpack_run_list, view)->first_values;
    seekpack_run run = {0, 0, first_values->first};
    size_t end;
    bf_status status =
        first_values->count == 1 ? BF_OK : find_run_of_index(view, index, &run, &end, use_pdep);
    if (status == BF_OK) *value = run.first_value + (index - run.first_index) * view->shape.strict;
    return status;
}

/* Finds the first run whose first value is at least `least`. That value is the answer, unless the list is
 * strict and the previous run reaches `least`. For example, with the runs 100 to 299 and 1000 to 1099, a seek
 * for 150 finds the run at 1000. The previous run has 200 values from 100 on, so the answer is 150 at index
 * 50. */
BF_INLINE bf_status seek_as(const search_view *view, uint64_t least, size_t *index, uint64_t *value,
                            bool use_pdep) {
    const seekpack_run_list *list = VIEW_STATE(const seekpack_run_list, view);
    size_t next_run;
    uint64_t first_value, first_index = view->shape.count;
    seekpack_run previous;
    bf_status status = seek_in_list(&list->first_values, least, &next_run, &first_value,
                                    (seekpack_mode){.use_pdep = use_pdep});
    if (status == BF_OK && next_run < list->first_values.count)
        status =
            get_in_list(&list->first_indexes, next_run, &first_index, (seekpack_mode){.use_pdep = use_pdep});
    if (status != BF_OK || first_index > view->shape.count) return BF_CORRUPT;
    if (next_run == 0 || !view->shape.strict) return answer_seek(index, value, first_index, first_value);
    if (find_run(list, next_run - 1, &previous, use_pdep) != BF_OK || previous.first_index > first_index)
        return BF_CORRUPT;
    return least - previous.first_value < first_index - previous.first_index
               ? answer_seek(index, value, previous.first_index + (least - previous.first_value), least)
               : answer_seek(index, value, first_index, first_value);
}

/* Decodes up to USUAL_BATCH values, run by run. Each run must end after it starts, so the loop ends even if
 * the first indexes are damaged. */
static bf_status read_batch(const search_view *view, size_t index, void *values, size_t *count) {
    const seekpack_run_list *list = VIEW_STATE(const seekpack_run_list, view);
    seekpack_run run;
    size_t end, limit = MIN(view->shape.count, index + USUAL_BATCH);
    if (find_run_of_index(view, index, &run, &end, false) != BF_OK) return BF_CORRUPT;
    *count = limit - index;
    for (size_t at = index;;) {
        if (end <= at) return BF_CORRUPT;
        fill_run(values, at - index, MIN(end, limit) - index,
                 run.first_value + (at - run.first_index) * view->shape.strict, view->shape.strict,
                 is_wide(view->shape.width));
        if (end >= limit) return BF_OK;
        uint64_t next_first_index = view->shape.count;
        run = (seekpack_run){run.number + 1, at = end, 0};
        if (run.number >= list->first_values.count ||
            get_in_list(&list->first_values, run.number, &run.first_value, (seekpack_mode){0}) != BF_OK ||
            (run.number + 1 < list->first_values.count &&
             get_in_list(&list->first_indexes, run.number + 1, &next_first_index, (seekpack_mode){0}) !=
                 BF_OK))
            return BF_CORRUPT;
        end = next_first_index;
    }
}

/* ---- Intersection, run by run ---- */

/* A position in a run list, with one block of runs decoded. */
typedef struct {
    const search_view *view;
    size_t number; /* of the block */
    size_t at;     /* the first run of the block that is not yet used */
    size_t count;  /* of the runs in the block; 0 at the end of the list */
    uint64_t first_values[SEEKPACK_SMALL_BLOCK];
    uint64_t first_indexes[SEEKPACK_SMALL_BLOCK + 1]; /* with the index after the block's last run */
} seekpack_run_cursor;

/* Decodes the first block from `number` on that may contain a value of at least `least`. Returns false if the
 * block is damaged. */
static bool load_runs(seekpack_run_cursor *cursor, size_t number, uint64_t least) {
    const seekpack_run_list *list = VIEW_STATE(const seekpack_run_list, cursor->view);
    const seekpack_block_list *first_values = &list->first_values;
    cursor->at = cursor->count = 0;
    if (number > first_values->last_block) return true;
    size_t nearest = first_values->last_block > 0 && least > first_values->first
                         ? block_below(first_values, MIN(least - first_values->first, first_values->range))
                         : 0;
    cursor->number = number = MAX(number, nearest);
    cursor->count = MIN(first_values->count - number * SEEKPACK_SMALL_BLOCK, SEEKPACK_SMALL_BLOCK);
    cursor->first_indexes[cursor->count] = number < first_values->last_block
                                               ? block_rise(&list->first_indexes, number + 1)
                                               : cursor->view->shape.count;
    const bf_kernels *kernels = cursor->view->codec->kernels;
    return bf_decode_blocks(kernels, first_values, number, number + 1, cursor->first_values, true, false) &&
           bf_decode_blocks(kernels, &list->first_indexes, number, number + 1, cursor->first_indexes, true,
                            false);
}

/* Returns the last value of a run in the cursor's block. The list must be strict. */
BF_INLINE uint64_t last_of_run(const seekpack_run_cursor *cursor, size_t at) {
    return cursor->first_values[at] + (cursor->first_indexes[at + 1] - cursor->first_indexes[at] - 1);
}

/* Intersects two run lists without expanding their runs. Each step writes the overlap of the two current
 * runs, and then advances the list whose run ends lower. For example, the runs 10 to 19 and 15 to 30 give 15
 * to 19, and the first list advances. A cursor that has used up its block skips to the other cursor's current
 * run. */
static bf_status intersect(const search_view *first, const search_view *second, void *values, size_t capacity,
                           size_t *count) {
    seekpack_run_cursor a, b;
    a.view = first;
    b.view = second;
    if (!load_runs(&a, 0, VIEW_STATE(const seekpack_run_list, second)->first_values.first) ||
        !load_runs(&b, 0, a.first_values[0]))
        return BF_CORRUPT;
    while (a.count > 0 && b.count > 0) {
        size_t i = a.at, j = b.at;
        while (i < a.count && j < b.count) {
            uint64_t a_last = last_of_run(&a, i), b_last = last_of_run(&b, j);
            uint64_t low = MAX(a.first_values[i], b.first_values[j]), high = MIN(a_last, b_last);
            if (low <= high) {
                if (high - low >= capacity - *count) return BF_NO_SPACE;
                fill_run(values, *count, *count + (high - low) + 1, low, 1, is_wide(first->shape.width));
                *count += high - low + 1;
            }
            i += a_last <= b_last;
            j += a_last > b_last;
        }
        a.at = i;
        b.at = j;
        if (!(i == a.count ? load_runs(&a, a.number + 1, b.first_values[j])
                           : load_runs(&b, b.number + 1, a.first_values[i])))
            return BF_CORRUPT;
    }
    return BF_OK;
}

QUERIES_FOR_EVERY_CPU(queries_for, get_as, seek_as, .read = read_batch, .intersect = intersect)

bf_status bf_open_run_view(search_view *view) {
    view->queries = queries_for(view->codec->kernels);
    return open_run_list(view->codec->kernels, view->shape, view->in, view->size,
                         VIEW_STATE(seekpack_run_list, view))
               ? BF_OK
               : BF_CORRUPT;
}
