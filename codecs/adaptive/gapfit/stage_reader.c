/* Reads segments with stages, in the format that stages.h describes. */
#include "codecs/adaptive/gapfit/stages.h"

/* Defines the function `name`, which calls name##_as(arguments, wide), compiled for the CPU and with `wide`
 * as a constant. `arguments` lists the parameters' names in parentheses, and the parameters themselves
 * follow. The first must point to a gapfit_column_target, and be named `target`. */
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

/* A sequence that is being rebuilt in place, in the array of its target. The inner sequence starts out at the
 * end of that array. Runs and copies consume it from the front, and write the longer sequence from index 0:
 *
 *   | final values | the gap | the rest of the inner sequence |
 *   0              written   unread                           count
 *
 * The size of the *gap* is the number of values that the side data has yet to supply. */
typedef struct {
    gapfit_column_target target; /* first, so that a pointer to it is also a pointer to this struct */
    gapfit_reader *in;
    size_t written, unread;
    gapfit_column_summary summary;
} stage_output;

BF_INLINE void *value_address(void *values, size_t index, bool wide) {
    return (uint8_t *)values + index * value_size(wide);
}

/* ---- Lookback ---- */

/* Undoes lookback. Value i + 1 is a difference from value i - s, where s is number i of the side data. So a
 * skip of 0 refers to the neighbour. */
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

BF_INLINE void fill_values(void *values, uint64_t value, size_t count, bool wide) {
    for (size_t i = 0; i < count; i++) set_value(values, i, value, wide);
}

BF_INLINE void expand_runs_as(gapfit_column_target *target, size_t at, const uint64_t *repeats, size_t count,
                              bool wide) {
    (void)at;
    static const uint8_t zeros[BURST_BYTES] = {0};
    stage_output *output = (stage_output *)target;
    void *values = target->values;
    size_t written = output->written, unread = output->unread, burst = BURST_BYTES / value_size(wide);
    for (size_t i = 0; i < count; i++) {
        size_t gap = unread - written;
        uint64_t value = value_at(values, unread++, wide);
        if (LIKELY(repeats[i] < burst && gap >= burst)) {
            put_burst(value_address(values, written, wide), zeros, value, wide);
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

/* Applies a block of copies. Each moves its *literals*, which are the next values of the inner sequence, into
 * place, and then repeats earlier values. All positions and lengths here are in bytes. */
BF_INLINE void expand_copies_as(gapfit_column_target *target, const uint64_t *parts, size_t count,
                                bool wide) {
    stage_output *output = (stage_output *)target;
    const size_t size = value_size(wide), end = target->count * size;
    uint8_t *values = target->values;
    size_t written = output->written * size, unread = output->unread * size;
    for (size_t i = 0; i < count; i++) {
        uint64_t literal_count = parts[COPY_LITERALS * BLOCK + i],
                 extra_length = parts[COPY_LENGTH * BLOCK + i], skipped = parts[COPY_DISTANCE * BLOCK + i];
        size_t gap = unread - written;
        if (UNLIKELY(literal_count > (end - unread) / size || extra_length >= gap / size ||
                     skipped >= written / size + literal_count)) {
            output->in->damaged = true;
            return;
        }
        size_t literals = literal_count * size, length = (extra_length + 1) * size,
               distance = (skipped + 1) * size;
        bool has_room = gap >= BURST_BYTES;
        if (LIKELY(has_room && literals <= BURST_BYTES && end - unread >= BURST_BYTES))
            put_burst(values + written, values + unread, 0, wide);
        else
            memmove(values + written, values + unread, literals);
        uint8_t *to = values + written + literals;
        if (has_room && length <= MIN(distance, BURST_BYTES))
            put_burst(to, to - distance, 0, wide);
        else
            repeat_bytes(to, distance, length);
        unread += literals;
        written += literals + length;
    }
    output->written = written / size;
    output->unread = unread / size;
}
FOR_EVERY_TARGET(expand_copies, (target, parts, count), gapfit_column_target *target, const uint64_t *parts,
                 size_t count)

NOT_INLINED static void read_copies(stage_output *output, size_t copies) {
    gapfit_reader *in = output->in;
    binned_reader readers[COPY_PARTS];
    _Alignas(64) uint64_t parts[COPY_PARTS * BLOCK];
    for (size_t part = 0; part < COPY_PARTS; part++) bf_read_binned_header(in, copies, &readers[part]);
    for (size_t done = 0; done < copies && !in->damaged; done += BLOCK) {
        size_t count = MIN(copies - done, BLOCK);
        for (size_t part = 0; part < COPY_PARTS; part++)
            bf_read_binned_block(in, &readers[part], count, parts + part * BLOCK);
        expand_copies(&output->target, parts, count);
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
    /* Differences and lookback keep their first number in the header, so their inner sequence is one
     * shorter. */
    if (!is_expansion && output->unread > 0) set_value(target->values, 0, stage->first, target->wide);
    switch (stage->kind) {
    case STAGE_DIFFERENCES: /* the first `lag` numbers are differences between neighbours */
        bf_add_earlier_values(target->kernels, target->values, stage->lag, 1, target->wide);
        bf_add_earlier_values(target->kernels, target->values, target->count, stage->lag, target->wide);
        break;
    case STAGE_COPIES: read_copies(output, stage->side_count); break;
    case STAGE_DICTIONARY: read_dictionary(output, stage); break;
    default: /* for runs, lookback and remainders, each block of side data is used as soon as it is read */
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
    output.target.base = label_signed_field(in, "base", code_to_signed(read_delta(in)));
    output.target.scale = read_round_number(in, "unit");
    /* The most common stage, differences between neighbours, is undone while the column is read. */
    if (depth > 0 && stages[depth - 1].lag == 1) {
        output.target.is_cumulative = true;
        output.target.total = stages[--depth].first;
        set_value((uint8_t *)output.target.values - value_size(wide), 0, output.target.total, wide);
    }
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
