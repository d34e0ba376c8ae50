/* Reads a column, in the format that columns.h describes. The numbers are decoded in blocks on the stack, and
 * each block is applied to the segment's values at once, so decoding allocates no memory. */
#include "codecs/adaptive/gapfit/columns.h"

/* ---- Applying numbers to the values ---- */

/* Returns base + number * scale. For narrow values it works in 32 bits, which fills vectors twice as well. */
BF_INLINE uint64_t scaled(uint64_t number, uint64_t scale, uint64_t base, bool wide) {
    return wide ? base + number * scale : (uint32_t)base + (uint32_t)number * (uint32_t)scale;
}

/* Applies `count` numbers, each plus `origin`. They are uint64_t if `are_wide`, and otherwise uint32_t. The
 * last two parameters are constants, and so may the scale be, so that each case gets its own loops. */
BF_INLINE void apply_scaled(gapfit_column_target *target, size_t at, const void *restrict numbers,
                            size_t count, uint64_t origin, uint64_t scale, bool are_wide, bool wide) {
    void *restrict values = (uint8_t *)target->values + at * value_size(wide);
    uint64_t base = target->base + origin * scale, total = target->total;
    if (target->is_cumulative && target->adds_to_values) {
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++) {
            total += scaled(value_at(numbers, i, are_wide), scale, base, wide);
            set_value(values, i, value_at(values, i, wide) + total, wide);
        }
    } else if (target->adds_to_values) {
        for (size_t i = 0; i < count; i++)
            set_value(values, i,
                      scaled(value_at(numbers, i, are_wide), scale, base + value_at(values, i, wide), wide),
                      wide);
    } else if (target->is_cumulative && wide) {
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++)
            set_value(values, i, total += scaled(value_at(numbers, i, are_wide), scale, base, true), true);
    } else {
        for (size_t i = 0; i < count; i++)
            set_value(values, i, scaled(value_at(numbers, i, are_wide), scale, base, wide), wide);
        if (!target->is_cumulative || count == 0) return;
        summing sum = {(uint32_t)total, 0};
        target->kernels->add_gaps(values, count, &sum, values);
        total = sum.last;
    }
    target->total = total;
}

BF_INLINE void apply_numbers_as(gapfit_column_target *target, size_t at, const void *numbers, size_t count,
                                uint64_t origin, bool are_wide) {
    assert(at + count <= target->count);
    if (!target->wide)
        apply_scaled(target, at, numbers, count, origin, target->scale, are_wide, false);
    else if (target->scale == 1)
        apply_scaled(target, at, numbers, count, origin, 1, are_wide, true);
    else
        apply_scaled(target, at, numbers, count, origin, target->scale, are_wide, true);
}

FOR_EVERY_CPU(void, apply_numbers, apply_numbers_as(target, at, numbers, count, 0, true),
              gapfit_column_target *target, size_t at, const uint64_t *numbers, size_t count)

FOR_EVERY_CPU(void, apply_offsets, apply_numbers_as(target, at, offsets, count, origin, false),
              gapfit_column_target *target, size_t at, const uint32_t *offsets, size_t count, uint64_t origin)

void bf_apply_numbers(gapfit_column_target *target, size_t at, const uint64_t *numbers, size_t count) {
    if (target->use_numbers)
        target->use_numbers(target, at, numbers, count);
    else
        CALL_FOR_CPU(target->kernels, apply_numbers, target, at, numbers, count);
}

/* Stores next, next + slope, next + 2 slope, and so on, or adds them to the values. Unlike a general running
 * sum, these can be computed independently, so the compiler can vectorise the loops. */
BF_INLINE void put_line(void *values, uint64_t next, uint64_t slope, size_t count, bool adds_to_values,
                        bool wide) {
    uint64_t *wide_values = values;
    uint32_t *narrow_values = values, narrow_next = (uint32_t)next;
    for (size_t i = 0; wide && i < count; i++, next += slope)
        wide_values[i] = next + (adds_to_values ? wide_values[i] : 0);
    for (size_t i = 0; !wide && i < count; i++, narrow_next += (uint32_t)slope)
        narrow_values[i] = narrow_next + (adds_to_values ? narrow_values[i] : 0);
}

BF_INLINE void apply_line_as(const gapfit_column_target *target, size_t at, uint64_t next, uint64_t slope,
                             size_t count, bool wide) {
    void *values = (uint8_t *)target->values + at * value_size(wide);
    if (!target->adds_to_values)
        put_line(values, next, slope, count, false, wide);
    else if (next != 0 || slope != 0)
        put_line(values, next, slope, count, true, wide);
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
    uint64_t result = target->base + number * target->scale, slope = target->is_cumulative ? result : 0;
    CALL_FOR_CPU(target->kernels, apply_line, target, at, target->total + result, slope, count);
    target->total += slope * count;
}

/* With a short lag, a load would have to wait for a recent store. The values that are `lag` apart are then
 * summed in a register instead, in stretches that fit the cache. */
BF_INLINE void add_earlier_values_as(void *values, size_t count, size_t lag, bool wide) {
    enum { LONG_LAG = 64, STRETCH = 2048 };
    if (lag >= LONG_LAG) {
        for (size_t i = lag; i < count; i++)
            set_value(values, i, value_at(values, i, wide) + value_at(values, i - lag, wide), wide);
        return;
    }
    for (size_t start = lag; start < count; start += STRETCH) {
        size_t end = MIN(start + STRETCH, count);
        for (size_t first = start; first < MIN(start + lag, end); first++) {
            uint64_t total = value_at(values, first - lag, wide);
#pragma GCC unroll 8
            for (size_t i = first; i < end; i += lag)
                set_value(values, i, total += value_at(values, i, wide), wide);
        }
    }
}

FOR_EVERY_CPU(void, add_earlier_values,
              wide ? add_earlier_values_as(values, count, lag, true)
                   : add_earlier_values_as(values, count, lag, false),
              void *values, size_t count, size_t lag, bool wide)

void bf_add_earlier_values(const bf_kernels *kernels, void *values, size_t count, size_t lag, bool wide) {
    assert(count > 0 && lag > 0);
    if (lag == 1 && !wide)
        kernels->add_gaps(values, count, &(summing){0, 0}, values);
    else
        CALL_FOR_CPU(kernels, add_earlier_values, values, count, lag, wide);
}

/* ---- Binned sequences ---- */

/* A table of one bin has no entropy coder in the stream. It is decoded by a coder with a single state, which
 * reads no bits. */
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
    bf_make_ans_decoding(in->kernels, &sequence->bins, state_bits, &sequence->coder);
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

/* ---- Dense columns ---- */

BF_INLINE void widen_offsets_as(const uint32_t *offsets, size_t count, uint64_t origin, uint64_t *numbers) {
    for (size_t i = 0; i < count; i++) numbers[i] = origin + offsets[i];
}

FOR_EVERY_CPU(void, widen_offsets, widen_offsets_as(offsets, count, origin, numbers), const uint32_t *offsets,
              size_t count, uint64_t origin, uint64_t *numbers)

/* Reads and applies a dense column with the faster kernel for small numbers, which the column must suit.
 * Leaves the last number of each lane unread. `numbers` is room for a block.
 *
 * The kernel normally yields *offsets* from the table's origin. If a narrow value is just the base plus the
 * number, the base goes into the kernel's table instead, and the kernel yields values or their gaps. */
NOT_INLINED static void read_small_numbers(gapfit_reader *in, binned_reader *sequence,
                                           gapfit_column_target *target, uint64_t *numbers) {
    bool is_direct = !target->wide && target->scale == 1 && !target->adds_to_values && !target->use_numbers;
    uint64_t joined[MOST_STATES], origin = is_direct ? -target->base : sequence->bins.origin;
#pragma GCC unroll 4
    for (size_t state = 0, states = (size_t)1 << sequence->state_bits; state < states; state++) {
        uint32_t entry = sequence->coder.entries[state];
        joined[state] = joined_entry(entry, sequence->bins.lower[BIN_OF(entry)] - origin);
    }
    bit_reader *stream = &in->fields.reader;
    size_t position = bits_read(stream);
    for (size_t at = 0; sequence->remaining > sequence->coder.lanes; at += BLOCK) {
        _Alignas(64) uint32_t offsets[BLOCK];
        size_t count = MIN(sequence->remaining - sequence->coder.lanes, BLOCK);
        sequence->remaining -= count;
        uint32_t *out = is_direct && !target->is_cumulative ? (uint32_t *)target->values + at : offsets;
        position = in->kernels->decode_small_bins(&sequence->coder, joined, stream->in, stream->size,
                                                  position, count, out);
        if (target->use_numbers) {
            CALL_FOR_CPU(in->kernels, widen_offsets, offsets, count, origin, numbers);
            target->use_numbers(target, at, numbers, count);
        } else if (!is_direct) {
            CALL_FOR_CPU(in->kernels, apply_offsets, target, at, offsets, count, origin);
        } else if (target->is_cumulative) {
            summing sum = {(uint32_t)target->total, 0};
            in->kernels->add_gaps(offsets, count, &sum, (uint32_t *)target->values + at);
            target->total = sum.last;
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
    if (sequence->coder.lanes >= VECTOR_LANES && sequence->coder.longest_field < 32 &&
        bf_span_of_bins(&sequence->bins) <= UINT32_MAX)
        read_small_numbers(in, sequence, target, numbers);
    for (size_t at = target->count - sequence->remaining; at < target->count; at += BLOCK) {
        size_t count = MIN(target->count - at, BLOCK);
        bf_read_binned_block(in, sequence, count, numbers);
        bf_apply_numbers(target, at, numbers, count);
    }
    label_numbers(in, "numbers", target->count);
}

/* ---- Sparse columns ---- */

/* The functions for blocks of exceptions take the `index` in the column after the previous exception. They
 * return that index for the next block, or SIZE_MAX if a run passes the end of the column. */

/* Replaces values with the runs and exceptions. A run gives a line of values. A short one takes two
 * bursts. */
BF_INLINE size_t store_exceptions_as(gapfit_column_target *target, size_t index, uint64_t common,
                                     const uint64_t *runs, const uint64_t *exceptions, size_t count,
                                     bool wide) {
    const size_t size = value_size(wide), reach = 2 * BURST_BYTES / size, end = target->count;
    const uint64_t scale = target->scale, base = target->base, keep = target->is_cumulative ? UINT64_MAX : 0,
                   usual = base + common * scale, slope = usual & keep;
    uint64_t total = target->total;
    uint8_t *values = target->values;
    union {
        uint32_t narrow[2 * BURST_BYTES / 4];
        uint64_t wide[2 * BURST_BYTES / 8];
    } line;
    put_line(&line, usual, slope, reach, false, wide);
    for (size_t i = 0; i < count; i++) {
        uint64_t run = runs[i];
        if (UNLIKELY(run >= end - index)) return SIZE_MAX;
        uint8_t *to = values + index * size;
        if (LIKELY(run <= reach && reach <= end - index)) {
            put_burst(to, &line, total, wide);
            put_burst(to + BURST_BYTES, (uint8_t *)&line + BURST_BYTES, total, wide);
        } else {
            put_line(to, total + usual, slope, run, false, wide);
        }
        total += slope * run + base + exceptions[i] * scale;
        set_value(to, run, total, wide);
        total &= keep;
        index += run + 1;
    }
    target->total = total;
    return index;
}

FOR_EVERY_CPU(size_t, store_exceptions,
              return target->wide
                         ? store_exceptions_as(target, index, common, runs, exceptions, count, true)
                         : store_exceptions_as(target, index, common, runs, exceptions, count, false),
              gapfit_column_target *target, size_t index, uint64_t common, const uint64_t *runs,
              const uint64_t *exceptions, size_t count)

/* For other targets, the column is rebuilt in a window that slides along it. The window starts out filled
 * with the common number, so each exception takes one store, however short the runs are. */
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

static size_t put_exceptions_in_window(sparse_column_window *window, size_t index, const uint64_t *runs,
                                       const uint64_t *exceptions, size_t count) {
    for (size_t i = 0, end = window->target->count; i < count; i++, index++) {
        if (UNLIKELY(runs[i] >= end - index)) return SIZE_MAX;
        index += runs[i];
        if (index - window->start >= BLOCK) slide_sparse_window(window, index);
        window->numbers[index - window->start] = exceptions[i];
    }
    return index;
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
    bool needs_window = target->use_numbers || target->adds_to_values;
    if (needs_window) reset_sparse_window(&window);

    _Alignas(64) uint64_t runs[BLOCK], exceptions[BLOCK];
    size_t index = 0;
    for (size_t done = 0; done < exception_count; done += BLOCK) {
        size_t count = MIN(exception_count - done, BLOCK);
        bf_read_binned_block(in, &run_reader, count, runs);
        bf_read_binned_block(in, exception_reader, count, exceptions);
        index = needs_window ? put_exceptions_in_window(&window, index, runs, exceptions, count)
                             : CALL_FOR_CPU(in->kernels, store_exceptions, target, index, window.common, runs,
                                            exceptions, count);
        if (index == SIZE_MAX) {
            in->damaged = true;
            return;
        }
    }
    if (needs_window)
        slide_sparse_window(&window, target->count);
    else
        bf_apply_constant(target, index, window.common, target->count - index);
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
