#include "codecs/adaptive/gapfit/columns.h"

BF_INLINE void deliver_scaled(gapfit_column_target *to, size_t at, const uint64_t *restrict numbers,
                              size_t count, uint64_t scale, bool sums, bool adds, bool wide) {
    void *restrict values = (uint8_t *)to->values + at * value_size(wide);
    uint64_t total = to->total;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        total += numbers[i] * scale;
        set_value(values, i, (sums ? total : numbers[i] * scale) + (adds ? value_at(values, i, wide) : 0),
                  wide);
    }
    if (sums) to->total = total;
}

BF_INLINE void deliver_as(gapfit_column_target *to, size_t at, const uint64_t *numbers, size_t count,
                          bool wide) {
    assert((to->sums || to->adds) && at + count <= to->count);
    if (!to->adds && to->scale == 1)
        deliver_scaled(to, at, numbers, count, 1, true, false, wide);
    else if (!to->adds)
        deliver_scaled(to, at, numbers, count, to->scale, true, false, wide);
    else if (to->sums)
        deliver_scaled(to, at, numbers, count, to->scale, true, true, wide);
    else if (to->scale == 1)
        deliver_scaled(to, at, numbers, count, 1, false, true, wide);
    else
        deliver_scaled(to, at, numbers, count, to->scale, false, true, wide);
}

BF_INLINE void deliver_by_type(gapfit_column_target *to, size_t at, const uint64_t *numbers, size_t count) {
    to->wide ? deliver_as(to, at, numbers, count, true) : deliver_as(to, at, numbers, count, false);
}
FOR_EVERY_CPU(void, deliver, deliver_by_type(to, at, numbers, count), gapfit_column_target *to, size_t at,
              const uint64_t *numbers, size_t count)

void bf_apply_numbers(gapfit_column_target *to, size_t at, const uint64_t *numbers, size_t count) {
    CALL_FOR_CPU(to->kernels, deliver, to, at, numbers, count);
}

/* What it brings lies on a straight line, so no value waits for the one before. */
BF_INLINE void deliver_line_as(const gapfit_column_target *to, size_t at, uint64_t next, uint64_t rise,
                               size_t count, bool wide) {
    void *values = (uint8_t *)to->values + at * value_size(wide);
    bool adds = to->adds;
    for (size_t i = 0; i < count; i++, next += rise)
        set_value(values, i, next + (adds ? value_at(values, i, wide) : 0), wide);
}

BF_INLINE void deliver_line_by_type(const gapfit_column_target *to, size_t at, uint64_t next, uint64_t rise,
                                    size_t count) {
    to->wide ? deliver_line_as(to, at, next, rise, count, true)
             : deliver_line_as(to, at, next, rise, count, false);
}
FOR_EVERY_CPU(void, deliver_line, deliver_line_by_type(to, at, next, rise, count),
              const gapfit_column_target *to, size_t at, uint64_t next, uint64_t rise, size_t count)

void bf_apply_constant(gapfit_column_target *to, size_t at, uint64_t number, size_t count) {
    uint64_t scaled = number * to->scale, rise = to->sums ? scaled : 0;
    CALL_FOR_CPU(to->kernels, deliver_line, to, at, to->total + scaled, rise, count);
    to->total += rise * count;
}

/* Binned numbers, part-way through. */
typedef struct {
    gapfit_bins bins;
    ans_decoder coder;
    size_t left;
} binned_reader;

/* One bin needs no coder, which is the same as a coder with one state. */
static void open_binned(gapfit_reader *in, size_t count, binned_reader *from) {
    bf_read_bins(in, count, &from->bins);
    from->left = count;
    unsigned state_bits = 0;
    from->coder.lanes = MOST_LANES;
    memset(from->coder.states, 0, sizeof from->coder.states);
    if (from->bins.count > 1) {
        state_bits = (unsigned)check_range(in, read_bits(in, "bits of a state", 4),
                                           width_of(from->bins.count - 1), most_state_bits(count));
        from->coder.lanes = named(in, "lanes", (size_t)FEWEST_LANES << get_bits(&in->fields.reader, 2));
        for (size_t lane = 0; lane < MIN(from->coder.lanes, count); lane++)
            from->coder.states[lane] = (uint32_t)get_bits(&in->fields.reader, state_bits);
        named_stretch(in, "states", MIN(from->coder.lanes, count));
    }
    bf_make_ans_decoding(&from->bins, state_bits, &from->coder);
}

/* Each lane's last number has no next state. */
static void read_block(gapfit_reader *in, binned_reader *from, size_t count, uint64_t *numbers) {
    const bf_kernels *kernels = in->kernels;
    bit_reader *stream = &in->fields.reader;
    ans_decoder *coder = &from->coder;
    size_t whole = MIN(count, MAX(from->left, coder->lanes) - coder->lanes);
    if (whole > 0)
        seek_bits(stream,
                  kernels->decode_bins(coder, stream->in, stream->size, bits_read(stream), whole, numbers));
    from->left -= count;
    if (whole == count) return;

    bit_reader rest = *stream;
    for (size_t i = whole; i < count; i++) {
        size_t bin = BIN_OF(coder->entries[coder->states[i - whole]]);
        numbers[i] = from->bins.lower[bin] + get_long_bits(&rest, from->bins.width[bin]);
    }
    memmove(coder->states, coder->states + (count - whole),
            (coder->lanes - (count - whole)) * sizeof *coder->states);
    *stream = rest;
}

static void read_binned(gapfit_reader *in, binned_reader *from, gapfit_column_target *to) {
    _Alignas(64) uint64_t numbers[BLOCK];
    open_binned(in, to->count, from);
    if (from->coder.longest_field == 0) {
        bf_apply_constant(to, 0, from->bins.origin, to->count);
        return;
    }
    for (size_t at = 0; at < to->count; at += BLOCK) {
        size_t count = MIN(to->count - at, BLOCK);
        read_block(in, from, count, numbers);
        bf_apply_numbers(to, at, numbers, count);
    }
    named_stretch(in, "numbers", to->count);
}

/* The column is put together in a window that slides along it, filled with the common number. */
typedef struct {
    gapfit_column_target *to;
    uint64_t common;
    size_t start;
    uint64_t numbers[BLOCK];
} sparse_window;

static void fill_window(sparse_window *window) {
    for (size_t i = 0; i < BLOCK; i++) window->numbers[i] = window->common;
}

/* Moves it on to hold that index, or past the column's end. */
static void slide_window(sparse_window *window, size_t index) {
    size_t end = window->to->count, after = MIN(window->start + BLOCK, end);
    bf_apply_numbers(window->to, window->start, window->numbers, after - window->start);
    window->start = MAX(index, after);
    if (index > after) bf_apply_constant(window->to, after, window->common, index - after);
    fill_window(window);
}

static void read_sparse(gapfit_reader *in, binned_reader *runs_from, binned_reader *others_from,
                        gapfit_column_target *to) {
    sparse_window window = {to, named_signed(in, "common number", unfolded(read_delta(in))), 0, {0}};
    size_t exceptions = named(in, "exceptions", check_range(in, read_delta(in), 1, to->count));
    *to->summary =
        (gapfit_column_summary){.common_count = to->count - exceptions, .common = (int64_t)window.common};
    open_binned(in, exceptions, runs_from);
    open_binned(in, exceptions, others_from);
    fill_window(&window);

    _Alignas(64) uint64_t runs[BLOCK], others[BLOCK];
    for (size_t done = 0, next = 0; done < exceptions; done += BLOCK) {
        size_t count = MIN(exceptions - done, BLOCK);
        read_block(in, runs_from, count, runs);
        read_block(in, others_from, count, others);
        for (size_t i = 0; i < count; i++, next++) {
            if (UNLIKELY(runs[i] >= to->count - next)) {
                in->damaged = true;
                return;
            }
            next += runs[i];
            if (next - window.start >= BLOCK) slide_window(&window, next);
            window.numbers[next - window.start] = others[i];
        }
    }
    slide_window(&window, to->count);
    named_stretch(in, "runs and exceptions", 2 * exceptions);
}

void bf_read_column(gapfit_reader *in, gapfit_column_target *to) {
    binned_reader numbers, runs;
    if (read_bits(in, "is sparse", 1))
        read_sparse(in, &runs, &numbers, to);
    else
        read_binned(in, &numbers, to);
    if (UNLIKELY(in->fields.show)) bf_summarise_bins(&numbers.bins, to->summary);
}
