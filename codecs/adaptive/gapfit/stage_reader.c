/* Reads segments with stages, in the format that stages.h describes. */
#include "codecs/adaptive/gapfit/stages.h"

/* Defines `name`, which calls name##_as with a constant `wide`, in the version that suits the CPU. The
 * function's first parameter must be named `target`. */
#define FOR_EVERY_TARGET(name, arguments, ...)                          \
    FOR_EVERY_CPU(void, name##_on,                                      \
                  target->wide ? name##_as(ARGUMENTS arguments, true)   \
                               : name##_as(ARGUMENTS arguments, false), \
                  __VA_ARGS__)                                          \
    static void name(__VA_ARGS__) {                                     \
        CALL_FOR_CPU(target->kernels, name##_on, ARGUMENTS arguments);  \
    }
#define ARGUMENTS(...) __VA_ARGS__

/* Defines a function for gapfit_column_target.use_numbers from name##_as. */
#define USER_OF_NUMBERS(name)                                                                     \
    FOR_EVERY_TARGET(name, (target, at, numbers, count), gapfit_column_target *target, size_t at, \
                     const uint64_t *numbers, size_t count)

/* A sequence that is being rebuilt. While a stage that lengthens the sequence is undone, the values before
 * `written` are final, and those from `unread` on are what remains of the inner sequence. The gap between the
 * two is the number of values that the side data has yet to supply. */
typedef struct {
    gapfit_column_target target; /* first, so that a pointer to it is also a pointer to this struct */
    gapfit_reader *in;
    size_t written, unread;
    uint64_t base; /* added to each number of the innermost column */
    gapfit_column_summary summary;
} stage_output;

BF_INLINE void *value_address(void *values, size_t index, bool wide) {
    return (uint8_t *)values + index * value_size(wide);
}

/* ---- The innermost column ---- */

BF_INLINE void store_scaled(gapfit_column_target *target, size_t at, const uint64_t *restrict numbers,
                            size_t count, uint64_t unit, bool is_cumulative, bool wide) {
    void *restrict values = value_address(target->values, at, wide);
    uint64_t base = ((stage_output *)target)->base, total = target->total;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        total = (is_cumulative ? total : 0) + (base + numbers[i] * unit);
        set_value(values, i, total, wide);
    }
    if (is_cumulative) target->total = total;
}

BF_INLINE void store_numbers_as(gapfit_column_target *target, size_t at, const uint64_t *numbers,
                                size_t count, bool wide) {
    if (target->is_cumulative && target->scale == 1)
        store_scaled(target, at, numbers, count, 1, true, wide);
    else if (target->is_cumulative)
        store_scaled(target, at, numbers, count, target->scale, true, wide);
    else if (target->scale == 1)
        store_scaled(target, at, numbers, count, 1, false, wide);
    else
        store_scaled(target, at, numbers, count, target->scale, false, wide);
}
USER_OF_NUMBERS(store_numbers)

/* Like store_numbers, for a block of offsets. Narrow values are computed in 32 bits throughout. */
BF_INLINE void store_offsets_as(gapfit_column_target *target, size_t at, const uint32_t *restrict offsets,
                                uint64_t origin, bool wide) {
    uint64_t unit = target->scale, base = ((stage_output *)target)->base + origin * unit,
             total = target->total;
    void *restrict values = value_address(target->values, at, wide);
    if (wide && target->is_cumulative) {
#pragma GCC unroll 8
        for (size_t i = 0; i < BLOCK; i++) set_value(values, i, total += base + offsets[i] * unit, true);
        target->total = total;
        return;
    }
    for (size_t i = 0; i < BLOCK; i++)
        set_value(values, i, wide ? base + offsets[i] * unit : (uint32_t)base + offsets[i] * (uint32_t)unit,
                  wide);
    if (!target->is_cumulative) return;
    summing sum = {(uint32_t)total, 0};
    target->kernels->add_gaps(values, BLOCK, &sum, values);
    target->total = sum.last;
}
FOR_EVERY_TARGET(store_offsets, (target, at, offsets, origin), gapfit_column_target *target, size_t at,
                 const uint32_t *offsets, uint64_t origin)

/* ---- Differences and lookback ---- */

BF_INLINE void add_earlier_values_as(const gapfit_column_target *target, size_t lag, bool wide) {
    void *values = target->values;
    size_t count = target->count, summed = lag == 1 ? count : lag;
    if (wide) {
        uint64_t total = 0;
#pragma GCC unroll 8
        for (size_t i = 0; i < summed; i++) set_value(values, i, total += value_at(values, i, true), true);
    } else {
        target->kernels->add_gaps(values, summed, &(summing){0, 0}, values);
    }
    for (size_t i = summed; i < count; i++)
        set_value(values, i, value_at(values, i, wide) + value_at(values, i - lag, wide), wide);
}
FOR_EVERY_TARGET(add_earlier_values, (target, lag), const gapfit_column_target *target, size_t lag)

/* Number i of the column belongs to value i + 1, and is the number of values to skip backwards. */
BF_INLINE void look_back_as(gapfit_column_target *target, size_t at, const uint64_t *skips, size_t count,
                            bool wide) {
    void *values = target->values;
#pragma GCC unroll 4
    for (size_t i = at; i < at + count; i++) {
        if (UNLIKELY(skips[i - at] > i)) {
            ((stage_output *)target)->in->damaged = true;
            return;
        }
        set_value(values, i + 1, value_at(values, i + 1, wide) + value_at(values, i - skips[i - at], wide),
                  wide);
    }
}
USER_OF_NUMBERS(look_back)

/* ---- Runs and copies ---- */

/* Short runs and copies are written as one *burst* of this many bytes, whatever their length, if the gap has
 * room for the excess. That avoids a loop whose length the CPU could not predict. */
enum { BURST_BYTES = 64 };

BF_INLINE void fill_values(void *values, uint64_t value, size_t count, bool wide) {
    for (size_t i = 0; i < count; i++) set_value(values, i, value, wide);
}

BF_INLINE void expand_runs_as(gapfit_column_target *target, size_t at, const uint64_t *repeats, size_t count,
                              bool wide) {
    (void)at;
    stage_output *output = (stage_output *)target;
    void *values = target->values;
    size_t written = output->written, unread = output->unread, burst = BURST_BYTES / value_size(wide);
    for (size_t i = 0; i < count; i++) {
        size_t gap = unread - written;
        uint64_t value = value_at(values, unread++, wide);
        if (LIKELY(repeats[i] < burst && gap >= burst)) {
            fill_values(value_address(values, written, wide), value, burst, wide);
        } else if (repeats[i] <= gap) {
            fill_values(value_address(values, written, wide), value, repeats[i] + 1, wide);
        } else {
            output->in->damaged = true;
            return;
        }
        written += repeats[i] + 1;
    }
    output->written = written;
    output->unread = unread;
}
USER_OF_NUMBERS(expand_runs)

/* Fills `size` bytes at `to` with the bytes that are `distance` earlier. If the two ranges overlap, the bytes
 * repeat with that period, so each step can copy twice as many as the step before. */
static void repeat_bytes(uint8_t *to, size_t distance, size_t size) {
    const uint8_t *from = to - distance;
    for (size_t done = 0, step; done < size; done += step) {
        step = MIN(size - done, distance + done);
        memcpy(to + done, from, step);
    }
}

/* Moves the next `literals` values of the inner sequence into place, and appends a copy. Returns false if the
 * copy is impossible. `count` is the length of the whole sequence. */
BF_INLINE bool expand_copy(stage_output *output, size_t count, uint64_t literals, uint64_t length,
                           uint64_t distance) {
    size_t size = value_size(output->target.wide), gap = output->unread - output->written;
    if (literals > count - output->unread || length - 1 >= gap || distance - 1 >= output->written + literals)
        return false;
    uint8_t *values = output->target.values, *to = values + output->written * size;
    bool has_room = gap * size >= BURST_BYTES;
    if (has_room && literals * size <= BURST_BYTES && (count - output->unread) * size >= BURST_BYTES)
        memcpy(to, values + output->unread * size, BURST_BYTES);
    else
        memmove(to, values + output->unread * size, literals * size);
    to += literals * size;
    if (has_room && length * size <= BURST_BYTES && distance * size >= BURST_BYTES)
        memcpy(to, to - distance * size, BURST_BYTES);
    else
        repeat_bytes(to, distance * size, length * size);
    output->unread += literals;
    output->written += literals + length;
    return true;
}

NOT_INLINED static void read_copies(stage_output *output, size_t copies) {
    gapfit_reader *in = output->in;
    binned_reader readers[COPY_PARTS];
    _Alignas(64) uint64_t parts[COPY_PARTS][BLOCK];
    for (size_t part = 0; part < COPY_PARTS; part++) bf_read_binned_header(in, copies, &readers[part]);
    for (size_t done = 0; done < copies && !in->damaged; done += BLOCK) {
        size_t count = MIN(copies - done, BLOCK);
        for (size_t part = 0; part < COPY_PARTS; part++)
            bf_read_binned_block(in, &readers[part], count, parts[part]);
        for (size_t i = 0; i < count; i++)
            if (!expand_copy(output, output->target.count, parts[COPY_LITERALS][i], parts[COPY_LENGTH][i] + 1,
                             parts[COPY_DISTANCE][i] + 1))
                in->damaged = true;
    }
    label_numbers(in, "literals, lengths and distances", COPY_PARTS * copies);
}

/* ---- Dictionaries ---- */

BF_INLINE void look_up_entries_as(gapfit_column_target *target, const void *restrict entries,
                                  size_t entry_count, bool wide) {
    void *restrict values = target->values;
    size_t count = target->count;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        uint64_t index = value_at(values, i, wide);
        if (UNLIKELY(index >= entry_count)) {
            ((stage_output *)target)->in->damaged = true;
            return;
        }
        set_value(values, i, value_at(entries, index, wide), wide);
    }
}
FOR_EVERY_TARGET(look_up_entries, (target, entries, entry_count), gapfit_column_target *target,
                 const void *entries, size_t entry_count)

NOT_INLINED static void read_dictionary(stage_output *output, const gapfit_stage *stage) {
    union {
        uint32_t narrow[MOST_DICTIONARY_ENTRIES];
        uint64_t wide[MOST_DICTIONARY_ENTRIES];
    } entries;
    bf_read_column(output->in,
                   &(gapfit_column_target){output->in->kernels, &entries, stage->side_count,
                                           output->target.wide, .is_cumulative = true, .scale = stage->unit,
                                           .total = stage->first, .summary = &output->summary});
    if (!output->in->damaged) look_up_entries(&output->target, &entries, stage->side_count);
}

/* ---- Segments ---- */

/* Reads the header of a stage for a sequence of `count` numbers. */
static gapfit_stage read_stage(gapfit_reader *in, size_t count) {
    static const char *const labels[1 << STAGE_KIND_BITS] = {
        "no more stages", "stage: differences", "stage: lookback",   "stage: runs",
        "stage: copies",  "stage: dictionary",  "stage: remainders", "stage: invalid"};
    uint64_t kind = get_bits(&in->fields.reader, STAGE_KIND_BITS);
    label_field(in, labels[kind], kind);
    gapfit_stage stage = {(stage_kind)check_range(in, kind, 0, STAGE_KINDS - 1), count, count, 0, 0, 0};
    in->fields.depth++;
    if (stage.kind == STAGE_DIFFERENCES || stage.kind == STAGE_LOOKBACK) {
        stage.inner_count = stage.side_count = check_range(in, count - 1, 1, count);
        stage.first = label_signed_field(in, "first number", code_to_signed(read_delta(in)));
    }
    if (stage.kind == STAGE_DIFFERENCES)
        stage.lag = label_field(in, "lag", check_range(in, read_delta(in), 1, count - 1));
    if (stage.kind == STAGE_RUNS)
        stage.inner_count = stage.side_count =
            label_field(in, "runs", check_range(in, read_delta(in), 1, count));
    if (stage.kind == STAGE_COPIES) {
        stage.inner_count = label_field(in, "literals", check_range(in, read_delta(in), 1, count));
        stage.side_count =
            label_field(in, "copies", check_range(in, read_delta(in), 1, count - stage.inner_count));
    }
    if (stage.kind == STAGE_DICTIONARY) {
        stage.side_count = label_field(
            in, "entries", check_range(in, read_delta(in), 1, MIN(count, MOST_DICTIONARY_ENTRIES)));
        stage.first = label_signed_field(in, "base", code_to_signed(read_delta(in)));
    }
    if (stage.kind == STAGE_DICTIONARY || stage.kind == STAGE_REMAINDERS)
        stage.unit = read_round_number(in, "unit");
    in->fields.depth--;
    return stage;
}

/* Prepares to rebuild the sequence of `count` numbers that ends at `end`. */
static void start_output(stage_output *output, gapfit_reader *in, void *end, size_t count, bool wide) {
    *output = (stage_output){.target = {in->kernels, (uint8_t *)end - count * value_size(wide), count, wide,
                                        .summary = &output->summary},
                             .in = in};
}

/* Reads the side data of a stage, and turns the inner sequence at the end of the output into the whole. */
static void undo_stage(stage_output *output, const gapfit_stage *stage) {
    gapfit_column_target *target = &output->target;
    bool is_expansion = stage->kind == STAGE_RUNS || stage->kind == STAGE_COPIES;
    output->unread = target->count - stage->inner_count;
    if (!is_expansion && output->unread > 0) set_value(target->values, 0, stage->first, target->wide);
    switch (stage->kind) {
    case STAGE_DIFFERENCES: add_earlier_values(target, stage->lag); break;
    case STAGE_COPIES: read_copies(output, stage->side_count); break;
    case STAGE_DICTIONARY: read_dictionary(output, stage); break;
    default:
        target->count = stage->side_count;
        target->adds_to_values = true;
        target->scale = stage->unit;
        target->use_numbers = stage->kind == STAGE_RUNS       ? expand_runs
                              : stage->kind == STAGE_LOOKBACK ? look_back
                                                              : NULL;
        bf_read_column(output->in, target);
    }
    output->in->damaged |= is_expansion && output->written != output->unread;
}

/* Decodes the segment of `count` values that ends at `end`. */
static void read_staged_segment(gapfit_reader *in, void *end, size_t count, bool wide) {
    gapfit_stage stages[MOST_STAGES + 1];
    size_t counts[MOST_STAGES + 2] = {count}, depth = 0; /* stage i makes a sequence of counts[i] numbers */
    while ((stages[depth] = read_stage(in, counts[depth])).kind != STAGE_NONE) {
        in->damaged |= depth == MOST_STAGES;
        if (in->damaged) return;
        counts[depth + 1] = stages[depth].inner_count;
        depth++;
    }
    stage_output output;
    start_output(&output, in, end, counts[depth], wide);
    output.base = label_signed_field(in, "base", code_to_signed(read_delta(in)));
    output.target.scale = read_round_number(in, "unit");
    output.target.use_offsets = store_offsets;
    /* The most common stage, differences between neighbours, is undone while the column is read. */
    if (depth > 0 && stages[depth - 1].lag == 1) {
        output.target.is_cumulative = true;
        output.target.total = stages[--depth].first;
        set_value((uint8_t *)output.target.values - value_size(wide), 0, output.target.total, wide);
    }
    /* The column reader can compute a plain running sum itself, and is quick where the column is constant. */
    if (!output.target.is_cumulative || output.base != 0) output.target.use_numbers = store_numbers;
    bf_read_column(in, &output.target);
    while (depth-- > 0 && !in->damaged) {
        start_output(&output, in, end, counts[depth], wide);
        undo_stage(&output, &stages[depth]);
    }
}

bf_status bf_read_staged_segments(gapfit_reader *in, bf_shape shape, void *values) {
    bool wide = is_wide(shape.width);
    for (size_t done = 0; done < shape.count && !in->damaged;) {
        size_t count = read_segment_length(in, shape.count - done);
        done += count;
        in->fields.depth++;
        read_staged_segment(in, value_address(values, done, wide), count, wide);
        in->fields.depth--;
        in->damaged |= has_passed_the_end(in);
    }
    return in->damaged ? BF_CORRUPT : finish_reading(&in->fields.reader);
}
