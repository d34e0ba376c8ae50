/* Writes the smallest stream that it finds for a column. raw.h lists the methods.
 *
 * The fitted stream is quick to write and comes first. The model is slow, so the other methods are compared
 * by estimates, and only the promising ones are written out. */
#include <stdlib.h>

#include "codecs/adaptive/gapfit/gapfit.h"
#include "codecs/adaptive/gapfit/stream.h"
#include "codecs/adaptive/gapmix2/raw/counted.h"
#include "codecs/adaptive/gapmix2/raw/planning.h"
#include "codecs/adaptive/gapmix2/raw/raw.h"
#include "codecs/adaptive/gapmix2/raw/rewrites.h"
#include "codecs/io/bytes.h"

/* A stream of this many bytes is too small for the slow methods to improve on. */
enum { SMALL_ENOUGH = 12 };

/* The search for one column's smallest stream. A method writes into `spare`, and must stay within `room`. */
typedef struct {
    const bf_codec *codec;
    bf_shape shape;
    raw_column column;
    unsigned depth;
    uint8_t *best, *spare;
    size_t best_size, room;
    bool out_of_memory;
} raw_search;

/* Returns whether the status is BF_OK, and notes a lack of memory. */
static bool succeeded(raw_search *search, bf_status status) {
    search->out_of_memory |= status == BF_NO_MEMORY;
    return status == BF_OK;
}

static bit_writer start_attempt(const raw_search *search, raw_method method) {
    bit_writer writer = start_writing(search->spare, search->room);
    put_bits(&writer, method, RAW_METHOD_BITS);
    return writer;
}

/* Pads the header to a whole byte. Returns false if the header has used up the room. */
static bool end_header(bit_writer *writer) {
    put_bits(writer, 0, -writer->used % 8);
    return writer->size <= writer->capacity;
}

/* Makes the stream in `spare` the best one. */
static void keep_attempt(raw_search *search, size_t size) {
    uint8_t *previous_best = search->best;
    search->best = search->spare;
    search->spare = previous_best;
    search->best_size = size;
    search->room = size - 1;
}

/* ---- The methods ---- */

/* gapfit decodes many times faster than the model, so any other stream must be smaller by more than a
 * hair. */
static void try_fitted(raw_search *search) {
    size_t size;
    if (!succeeded(search, bf_encode_raw_fitted(search->codec, search->shape, search->column.values,
                                                search->spare, search->room, &size)))
        return;
    keep_attempt(search, size);
    search->room -= size / 4096;
}

static void put_plan(bit_writer *writer, const column_plan *plan, uint64_t first) {
    const column_predictor *predictor = &plan->predictor;
    put_bits(writer, predictor->source_bits > 0, 1);
    if (predictor->source_bits) {
        put_bits(writer, predictor->source_bits - 1, RAW_SOURCE_BITS_WIDTH);
        put_bits(writer, predictor->reach, RAW_REACH_WIDTH);
    } else {
        put_bits(writer, predictor->order, RAW_ORDER_WIDTH);
        put_bits(writer, predictor->is_seasonal, 1);
        put_delta(writer, predictor->lag - 1);
        put_delta(writer, signed_to_code(predictor->constant - (has_constant_base(predictor) ? first : 0)));
    }
    put_delta(writer, signed_to_code((uint64_t)plan->residuals.low));
    put_delta(writer, (uint64_t)plan->residuals.high - (uint64_t)plan->residuals.low + 1);
    put_bits(writer, plan->residuals.by_magnitude, 1);
}

/* A signed column lies around the middle of its width, so the first value may be measured from there. */
static void put_first_value(bit_writer *writer, unsigned width, uint64_t first) {
    uint64_t from_middle = signed_to_code(first - (UINT64_C(1) << (width - 1))) - 1;
    put_bits(writer, from_middle < first, 1);
    put_delta(writer, MIN(from_middle, first) + 1);
}

static void try_modelled(raw_search *search, const column_plan *plan) {
    bit_writer writer = start_attempt(search, METHOD_MODELLED);
    put_first_value(&writer, search->shape.width, column_at(&search->column, 0));
    put_plan(&writer, plan, column_at(&search->column, 0));
    size_t size;
    if (end_header(&writer) &&
        succeeded(search, bf_encode_modelled(search->codec->kernels, &search->column, plan,
                                             writer.out + writer.size, writer.capacity - writer.size, &size)))
        keep_attempt(search, writer.size + size);
}

static void try_counted(raw_search *search, bool on_differences) {
    const raw_column *column = &search->column;
    /* Numbers are measured from the second one, so that a narrow range never wraps around. */
    uint64_t first = column_at(column, 0), second = column_at(column, 1) - (on_differences ? first : 0);
    int64_t low = 0, high = 0;
    for (size_t i = 2; i < column->count; i++) {
        int64_t number =
            (int64_t)(column_at(column, i) - (on_differences ? column_at(column, i - 1) : 0) - second);
        low = MIN(low, number), high = MAX(high, number);
        if ((uint64_t)high - (uint64_t)low > LARGEST_COUNTED_SPAN) return;
    }
    counted_plan plan = {on_differences, second + (uint64_t)low, (uint64_t)(high - low)};
    bit_writer writer = start_attempt(search, METHOD_COUNTED);
    put_first_value(&writer, search->shape.width, first);
    put_bits(&writer, on_differences, 1);
    put_delta(&writer, signed_to_code(plan.low - (on_differences ? 0 : first)));
    put_delta(&writer, plan.span + 1);
    if (!end_header(&writer)) return;
    range_coder coder = start_range_encoder(writer.out + writer.size, writer.capacity - writer.size);
    code_by_counts(&coder, column, plan, NULL, false);
    size_t size = writer.size + finish_range_encoder(&coder);
    if (size <= writer.capacity) keep_attempt(search, size);
}

static bf_status encode_column(ENCODER_PARAMETERS, unsigned depth, const column_plan *plan);

/* Ends a stream of two parts: the size and the bytes of the first, and then an inner column. */
static void finish_two_parts(raw_search *search, bit_writer *writer, const uint8_t *first, size_t first_size,
                             bf_shape shape, const void *second, const column_plan *plan) {
    put_delta(writer, first_size + 1);
    if (!end_header(writer) || first_size >= writer->capacity - writer->size) return;
    memcpy(writer->out + writer->size, first, first_size);
    writer->size += first_size;
    size_t size;
    if (succeeded(search, encode_column(search->codec, shape, second, writer->out + writer->size,
                                        writer->capacity - writer->size, &size, search->depth + 1, plan)))
        keep_attempt(search, writer->size + size);
}

/* Scratch memory for a method of two parts: two arrays like the column's, and a stream of `room` bytes. */
typedef struct {
    void *first, *second;
    uint8_t *stream;
} raw_parts;

/* Returns false if there is no memory. Otherwise the caller frees parts->first. */
static bool allocate_parts(raw_search *search, raw_parts *parts) {
    size_t array_size = search->column.count * value_size(search->column.wide);
    uint8_t *memory = malloc(2 * array_size + search->room);
    if (memory) *parts = (raw_parts){memory, memory + array_size, memory + 2 * array_size};
    return succeeded(search, memory ? BF_OK : BF_NO_MEMORY);
}

/* Returns an inner column of the search's column. */
static raw_column inner_column(const raw_search *search, const void *values) {
    return (raw_column){values, search->column.count, search->column.wide};
}

/* Returns the estimate of a column under its best plan, or SIZE_MAX / 4 if there is no memory. */
static size_t plan_column(raw_search *search, const void *values, column_plan *plan) {
    raw_column column = inner_column(search, values);
    size_t size;
    return succeeded(search, bf_plan_column(search->codec->kernels, &column, plan, &size)) ? size
                                                                                           : SIZE_MAX / 4;
}

/* Returns whether a method is worth writing, given its estimate and the best one of the other methods. */
static bool is_promising(const raw_search *search, size_t estimate, size_t best_estimate) {
    return !search->out_of_memory && estimate <= best_estimate + best_estimate / 64 + 8;
}

/* Tries the dictionary, and lowers *best_estimate to its estimate. */
static void try_dictionary(raw_search *search, size_t *best_estimate) {
    raw_parts parts;
    if (!allocate_parts(search, &parts)) return;
    bf_shape entries = {0, search->shape.width, true};
    bf_codec sorted = bf_default_codec(&bf_gapmix2, search->codec->kernels);
    size_t entries_size;
    if (succeeded(search, bf_build_dictionary(&search->column, parts.first, parts.second, &entries.count)) &&
        entries.count > 0 &&
        succeeded(search, bf_gapmix2.encode(&sorted, entries, parts.first, parts.stream, search->room,
                                            &entries_size))) {
        column_plan plan;
        size_t estimate = entries_size + plan_column(search, parts.second, &plan);
        if (is_promising(search, estimate, *best_estimate)) {
            bit_writer writer = start_attempt(search, METHOD_DICTIONARY);
            put_delta(&writer, entries.count);
            finish_two_parts(search, &writer, parts.stream, entries_size, search->shape, parts.second, &plan);
        }
        *best_estimate = MIN(*best_estimate, estimate);
    }
    free(parts.first);
}

/* Tries a divisor. With `best_estimate`, it does so only if the divisor is promising, and lowers
 * *best_estimate to the divisor's estimate. */
static void try_divided(raw_search *search, uint64_t divisor, size_t *best_estimate) {
    raw_parts parts;
    if (!allocate_parts(search, &parts)) return;
    for (size_t i = 0; i < search->column.count; i++) {
        set_value(parts.first, i, column_at(&search->column, i) % divisor, search->column.wide);
        set_value(parts.second, i, column_at(&search->column, i) / divisor, search->column.wide);
    }
    bool is_worth_writing = true;
    if (best_estimate) {
        column_plan plan;
        size_t estimate = plan_column(search, parts.first, &plan) + plan_column(search, parts.second, &plan);
        is_worth_writing = is_promising(search, estimate, *best_estimate);
        *best_estimate = MIN(*best_estimate, estimate);
    }
    size_t size;
    if (is_worth_writing &&
        succeeded(search, encode_column(search->codec, search->shape, parts.first, parts.stream, search->room,
                                        &size, search->depth + 1, NULL))) {
        bit_writer writer = start_attempt(search, METHOD_DIVIDED);
        put_round_number(&writer, divisor);
        finish_two_parts(search, &writer, parts.stream, size, search->shape, parts.second, NULL);
    }
    free(parts.first);
}

/* Tries runs if they leave far fewer numbers, which also makes them quick to try. */
static void try_runs(raw_search *search) {
    bf_shape shape = {bf_count_runs(&search->column), search->shape.width, false},
             lengths = {shape.count, bitlen(search->column.count), false};
    raw_parts parts;
    if (shape.count < 2 || shape.count > search->column.count / 4 || is_wide(lengths.width) ||
        !allocate_parts(search, &parts))
        return;
    bf_split_runs(&search->column, parts.first, parts.second);
    size_t size;
    if (succeeded(search, encode_column(search->codec, lengths, parts.first, parts.stream, search->room,
                                        &size, search->depth + 1, NULL))) {
        bit_writer writer = start_attempt(search, METHOD_RUNS);
        put_delta(&writer, shape.count);
        finish_two_parts(search, &writer, parts.stream, size, shape, parts.second, NULL);
    }
    free(parts.first);
}

/* ---- The search ---- */

static void try_slow_methods(raw_search *search) {
    bool may_nest = search->depth < RAW_MAX_DEPTH;
    uint64_t divisor = bf_exact_divisor(&search->column);
    if (divisor > 1 && may_nest) {
        try_divided(search, divisor, NULL);
        /* The header of the division outweighs its gain only in a tiny stream. */
        if (search->best_size > 1024) return;
    }
    if (may_nest) try_runs(search);
    column_plan plan;
    size_t estimate = plan_column(search, search->column.values, &plan), best_estimate = estimate;
    if (may_nest) try_dictionary(search, &best_estimate);
    if (may_nest && divisor == 1 && (divisor = bf_likely_divisor(&search->column)) > 1)
        try_divided(search, divisor, &best_estimate);
    if (is_promising(search, estimate, best_estimate)) try_modelled(search, &plan);
}

/* Encodes a column that is inside `depth` others. With a plan, no method with inner columns is
 * tried. If any method runs out of memory, the function fails instead of keeping another method's stream, so
 * the output never depends on the memory available. */
static bf_status encode_column(ENCODER_PARAMETERS, unsigned depth, const column_plan *plan) {
    size_t buffer_size = bf_raw_fitted_max_size(shape);
    uint8_t *buffers = malloc(2 * buffer_size);
    if (!buffers) return BF_NO_MEMORY;
    raw_search search = {.codec = codec,
                         .shape = shape,
                         .column = {values, shape.count, is_wide(shape.width)},
                         .depth = depth,
                         .best = buffers,
                         .spare = buffers + buffer_size,
                         .room = buffer_size};
    try_fitted(&search);
    /* A stream that exceeds an inner column's capacity is of no use, so the model may stop there. */
    if (depth > 0) search.room = MIN(search.room, capacity);
    try_counted(&search, false);
    try_counted(&search, true);
    if (!search.out_of_memory && search.best_size > SMALL_ENOUGH && shape.count >= SHORTEST_PLANNED) {
        if (plan)
            try_modelled(&search, plan);
        else
            try_slow_methods(&search);
    }
    bf_status status = search.out_of_memory           ? BF_NO_MEMORY
                       : search.best_size <= capacity ? BF_OK
                                                      : BF_NO_SPACE;
    if (status == BF_OK) memcpy(out, search.best, *size = search.best_size);
    free(buffers);
    return status;
}

bf_status bf_gapmix2_encode_raw(ENCODER_PARAMETERS) {
    if (!bf_column_is_valid(shape, values)) return BF_BAD_ARGUMENT;
    if (shape.count == 1) return encode_lone_value(shape, values, out, capacity, size);
    shape.strict = false;
    return encode_column(codec, shape, values, out, capacity, size, 0, NULL);
}
