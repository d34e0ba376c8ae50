/* Reads a column, in the format that columns.h describes. The numbers are decoded in blocks on the stack, and
 * each block is applied to the segment's values at once, so decoding allocates no memory. */
#include "codecs/adaptive/gapfit/columns.h"

/* ---- Applying numbers to the values ---- */

/* The flags are constants, and so is a scale of 1, so that each case compiles to a loop of its own. */
BF_INLINE void apply_scaled(gapfit_column_target *target, size_t at, const uint64_t *restrict numbers,
                            size_t count, uint64_t scale, bool is_cumulative, bool adds_to_values,
                            bool wide) {
    void *restrict values = (uint8_t *)target->values + at * value_size(wide);
    uint64_t total = target->total;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        total += numbers[i] * scale;
        uint64_t result = is_cumulative ? total : numbers[i] * scale;
        set_value(values, i, result + (adds_to_values ? value_at(values, i, wide) : 0), wide);
    }
    if (is_cumulative) target->total = total;
}

BF_INLINE void apply_numbers_as(gapfit_column_target *target, size_t at, const uint64_t *numbers,
                                size_t count, bool wide) {
    assert((target->is_cumulative || target->adds_to_values) && at + count <= target->count);
    if (!target->adds_to_values && target->scale == 1)
        apply_scaled(target, at, numbers, count, 1, true, false, wide);
    else if (!target->adds_to_values)
        apply_scaled(target, at, numbers, count, target->scale, true, false, wide);
    else if (target->is_cumulative)
        apply_scaled(target, at, numbers, count, target->scale, true, true, wide);
    else if (target->scale == 1)
        apply_scaled(target, at, numbers, count, 1, false, true, wide);
    else
        apply_scaled(target, at, numbers, count, target->scale, false, true, wide);
}

FOR_EVERY_CPU(void, apply_numbers,
              target->wide ? apply_numbers_as(target, at, numbers, count, true)
                           : apply_numbers_as(target, at, numbers, count, false),
              gapfit_column_target *target, size_t at, const uint64_t *numbers, size_t count)

void bf_apply_numbers(gapfit_column_target *target, size_t at, const uint64_t *numbers, size_t count) {
    if (target->use_numbers)
        target->use_numbers(target, at, numbers, count);
    else
        CALL_FOR_CPU(target->kernels, apply_numbers, target, at, numbers, count);
}

/* Applies the results next, next + slope, next + 2 slope, and so on. Unlike a general running sum, these can
 * be computed independently, so the compiler can vectorise the loop. */
BF_INLINE void apply_line_as(const gapfit_column_target *target, size_t at, uint64_t next, uint64_t slope,
                             size_t count, bool wide) {
    void *values = (uint8_t *)target->values + at * value_size(wide);
    bool adds_to_values = target->adds_to_values;
    for (size_t i = 0; i < count; i++, next += slope)
        set_value(values, i, next + (adds_to_values ? value_at(values, i, wide) : 0), wide);
}

FOR_EVERY_CPU(void, apply_line,
              target->wide ? apply_line_as(target, at, next, slope, count, true)
                           : apply_line_as(target, at, next, slope, count, false),
              const gapfit_column_target *target, size_t at, uint64_t next, uint64_t slope, size_t count)

NOT_INLINED static void use_constant(gapfit_column_target *target, size_t at, uint64_t number, size_t count) {
    uint64_t numbers[BLOCK];
    for (size_t i = 0; i < MIN(count, BLOCK); i++) numbers[i] = number;
    for (size_t done = 0; done < count; done += BLOCK)
        target->use_numbers(target, at + done, numbers, MIN(count - done, BLOCK));
}

void bf_apply_constant(gapfit_column_target *target, size_t at, uint64_t number, size_t count) {
    if (target->use_numbers) {
        use_constant(target, at, number, count);
        return;
    }
    assert(at + count <= target->count && (target->is_cumulative || target->total == 0));
    uint64_t scaled = number * target->scale, slope = target->is_cumulative ? scaled : 0;
    CALL_FOR_CPU(target->kernels, apply_line, target, at, target->total + scaled, slope, count);
    target->total += slope * count;
}

/* ---- Binned sequences ---- */

/* A table of one bin has no
 * entropy coder in the stream. It is decoded by a coder with a single state, which reads no bits. */
void bf_read_binned_header(gapfit_reader *in, size_t count, binned_reader *sequence) {
    bf_read_bins(in, count, &sequence->bins);
    sequence->remaining = count;
    unsigned state_bits = 0;
    sequence->coder.lanes = VECTOR_LANES;
    memset(sequence->coder.states, 0, sizeof sequence->coder.states);
    if (sequence->bins.count > 1) {
        bit_reader *stream = &in->fields.reader;
        bool has_most_lanes = bits_at(stream, bits_read(stream), 4) == GAPFIT_MOST_LANES_MARK;
        if (has_most_lanes) {
            get_bits(stream, 4);
            sequence->coder.lanes = label_field(in, "lanes", MOST_LANES);
        }
        state_bits = (unsigned)check_range(in, read_labelled_bits(in, "bits of a state", 4),
                                           width_of(sequence->bins.count - 1), max_state_bits(count));
        if (!has_most_lanes)
            sequence->coder.lanes = label_field(in, "lanes", (size_t)GAPFIT_MIN_LANES << get_bits(stream, 2));
        for (size_t lane = 0; lane < MIN(sequence->coder.lanes, count); lane++)
            sequence->coder.states[lane] = (uint32_t)get_bits(&in->fields.reader, state_bits);
        label_numbers(in, "states", MIN(sequence->coder.lanes, count));
    }
    sequence->state_bits = state_bits;
    bf_make_ans_decoding(&sequence->bins, state_bits, &sequence->coder);
}

/* The kernel decodes the fields that include a next state. The last field of each lane has none, so the final
 * `lanes` numbers of the sequence are decoded here. They may be divided between two blocks. Like the kernel,
 * this function therefore leaves the state of the lane whose turn is next in coder->states[0]. */
void bf_read_binned_block(gapfit_reader *in, binned_reader *sequence, size_t count, uint64_t *numbers) {
    assert(count <= BLOCK && count <= sequence->remaining);
    const bf_kernels *kernels = in->kernels;
    bit_reader *stream = &in->fields.reader;
    ans_decoder *coder = &sequence->coder;
    size_t by_kernel = MIN(count, MAX(sequence->remaining, coder->lanes) - coder->lanes);
    if (by_kernel > 0)
        seek_bits(stream, kernels->decode_bins(coder, stream->in, stream->size, bits_read(stream), by_kernel,
                                               numbers));
    sequence->remaining -= count;
    if (by_kernel == count) return;

    bit_reader tail = *stream; /* a local copy can stay in registers */
    for (size_t i = by_kernel; i < count; i++) {
        size_t bin = BIN_OF(coder->entries[coder->states[i - by_kernel]]);
        numbers[i] = sequence->bins.lower[bin] + get_long_bits(&tail, sequence->bins.width[bin]);
    }
    memmove(coder->states, coder->states + (count - by_kernel),
            (coder->lanes - (count - by_kernel)) * sizeof *coder->states);
    *stream = tail;
}

/* ---- Columns ---- */

BF_INLINE void widen_offsets_as(const uint32_t *offsets, uint64_t origin, uint64_t *numbers) {
    for (size_t i = 0; i < BLOCK; i++) numbers[i] = origin + offsets[i];
}

FOR_EVERY_CPU(void, widen_offsets, widen_offsets_as(offsets, origin, numbers), const uint32_t *offsets,
              uint64_t origin, uint64_t *numbers)

/* Reads and applies all but the last blocks of a dense column with the faster kernel for small numbers, which
 * the column must suit. `numbers` is room for a block. */
NOT_INLINED static void read_small_numbers(gapfit_reader *in, binned_reader *sequence,
                                           gapfit_column_target *target, uint64_t *numbers) {
    uint64_t joined[MOST_STATES], origin = sequence->bins.origin;
    for (size_t state = 0; state < (size_t)1 << sequence->state_bits; state++) {
        uint32_t entry = sequence->coder.entries[state];
        joined[state] = joined_entry(entry, sequence->bins.lower[BIN_OF(entry)] - origin);
    }
    bit_reader *stream = &in->fields.reader;
    size_t position = bits_read(stream);
    for (size_t at = 0; sequence->remaining >= BLOCK + MOST_LANES;
         at += BLOCK, sequence->remaining -= BLOCK) {
        _Alignas(64) uint32_t offsets[BLOCK];
        position = in->kernels->decode_small_bins(&sequence->coder, joined, stream->in, stream->size,
                                                  position, BLOCK, offsets);
        if (target->use_offsets) {
            target->use_offsets(target, at, offsets, origin);
        } else {
            CALL_FOR_CPU(in->kernels, widen_offsets, offsets, origin, numbers);
            bf_apply_numbers(target, at, numbers, BLOCK);
        }
    }
    seek_bits(stream, position);
}

static void read_dense_column(gapfit_reader *in, binned_reader *sequence, gapfit_column_target *target) {
    _Alignas(64) uint64_t numbers[BLOCK];
    bf_read_binned_header(in, target->count, sequence);
    if (sequence->coder.longest_field == 0) { /* there is one bin, and it has one number */
        bf_apply_constant(target, 0, sequence->bins.origin, target->count);
        return;
    }
    if (sequence->coder.lanes == MOST_LANES && sequence->coder.longest_field < 32 &&
        bf_span_of_bins(&sequence->bins) <= UINT32_MAX)
        read_small_numbers(in, sequence, target, numbers);
    for (size_t at = target->count - sequence->remaining; at < target->count; at += BLOCK) {
        size_t count = MIN(target->count - at, BLOCK);
        bf_read_binned_block(in, sequence, count, numbers);
        bf_apply_numbers(target, at, numbers, count);
    }
    label_numbers(in, "numbers", target->count);
}

/* A sparse column is rebuilt in a window that slides along it. The window starts out filled with the common
 * number, so each exception takes one store, however short the runs are. */
typedef struct {
    gapfit_column_target *target;
    uint64_t common;
    size_t start; /* the index in the column of numbers[0]; everything before it has been applied */
    uint64_t numbers[BLOCK];
} sparse_column_window;

static void reset_sparse_window(sparse_column_window *window) {
    for (size_t i = 0; i < BLOCK; i++) window->numbers[i] = window->common;
}

/* Applies the window's numbers, and the common number from the window's end up to `index`, and starts a new
 * window there. `index` is either beyond the window or the end of the column. */
static void slide_sparse_window(sparse_column_window *window, size_t index) {
    size_t column_end = window->target->count, window_end = MIN(window->start + BLOCK, column_end);
    bf_apply_numbers(window->target, window->start, window->numbers, window_end - window->start);
    window->start = MAX(index, window_end);
    if (index > window_end) bf_apply_constant(window->target, window_end, window->common, index - window_end);
    reset_sparse_window(window);
}

/* This function is not inlined, so that its reader and the table of read_small_numbers are never on the stack
 * together. */
NOT_INLINED static void read_sparse_column(gapfit_reader *in, binned_reader *exception_reader,
                                           gapfit_column_target *target) {
    binned_reader run_reader;
    sparse_column_window window = {
        target, label_signed_field(in, "common number", code_to_signed(read_delta(in))), 0, {0}};
    size_t exception_count = label_field(in, "exceptions", check_range(in, read_delta(in), 1, target->count));
    *target->summary = (gapfit_column_summary){.common_count = target->count - exception_count,
                                               .common = (int64_t)window.common};
    bf_read_binned_header(in, exception_count, &run_reader);
    bf_read_binned_header(in, exception_count, exception_reader);
    reset_sparse_window(&window);

    /* `index` is the position in the column after the previous exception, and is at most target->count. */
    _Alignas(64) uint64_t runs[BLOCK], exceptions[BLOCK];
    for (size_t done = 0, index = 0; done < exception_count; done += BLOCK) {
        size_t count = MIN(exception_count - done, BLOCK);
        bf_read_binned_block(in, &run_reader, count, runs);
        bf_read_binned_block(in, exception_reader, count, exceptions);
        for (size_t i = 0; i < count; i++, index++) {
            if (UNLIKELY(runs[i] >= target->count - index)) {
                in->damaged = true;
                return;
            }
            index += runs[i];
            if (index - window.start >= BLOCK) slide_sparse_window(&window, index);
            window.numbers[index - window.start] = exceptions[i];
        }
    }
    slide_sparse_window(&window, target->count);
    label_numbers(in, "runs and exceptions", 2 * exception_count);
}

void bf_read_column(gapfit_reader *in, gapfit_column_target *target) {
    binned_reader numbers;
    if (read_labelled_bits(in, "is sparse", 1))
        read_sparse_column(in, &numbers, target);
    else
        read_dense_column(in, &numbers, target);
    if (UNLIKELY(in->fields.show)) bf_summarise_bins(&numbers.bins, target->summary);
}
