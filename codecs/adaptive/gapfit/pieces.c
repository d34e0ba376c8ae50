#include "codecs/adaptive/gapfit/pieces.h"

#include <stdlib.h>

#include "codecs/adaptive/gapfit/cuts.h"
#include "codecs/adaptive/gapfit/search.h"

/* ---- Headers ---- */

static void put_first_value(bit_writer *out, bf_shape shape, uint64_t value) {
    unsigned below = bitlen(value) - 1;
    put_bits(out, width_of(value), bitlen(shape.width));
    put_long_bits(out, low_bits(value, below), below);
}

static uint64_t read_first_value(fit_reader *in, bf_shape shape) {
    uint64_t length = within(in, get_bits(&in->fields.reader, bitlen(shape.width)), 0, shape.width);
    return named(in, "first value",
                 length ? get_below_leading_one(&in->fields.reader, length - 1, &in->damaged) : 0);
}

static void put_transform(bit_writer *out, const transform *shape) {
    put_round(out, shape->unit);
    put_bits(out, shape->interval > 0, 1);
    if (shape->interval > 0) {
        put_round(out, shape->interval);
        put_bits(out, shape->fraction > 0, 1);
        if (shape->fraction > 0) put_bits(out, shape->fraction, 32);
        put_bits(out, shape->drifts, 1);
    }
    put_unary(out, shape->order);
    if (shape->order > 0) put_delta(out, shape->lag);
}

static transform read_transform(fit_reader *in, size_t count) {
    transform shape = {.unit = read_round(in, "unit")};
    if (read_bits(in, "has a grid", 1)) {
        shape.interval = read_round(in, "interval");
        if (read_bits(in, "has a fraction", 1)) shape.fraction = (uint32_t)read_bits(in, "fraction", 32);
        shape.drifts = read_bits(in, "drifts", 1);
    }
    shape.order = (unsigned)named(in, "order", within(in, get_unary(&in->fields.reader), 0, HIGHEST_ORDER));
    if (shape.order > 0) shape.lag = named(in, "lag", within(in, next_delta(in), 1, count));
    return shape;
}

/* ---- Writing ---- */

typedef struct {
    const piece_options *options;
    column_writer columns;
    cutting cutting;
    uint64_t *offsets, *numbers;
} piece_writer;

/* One allocation holds it and its arrays. */
static piece_writer *new_piece_writer(const bf_kernels *kernels, const piece_options *options,
                                      size_t longest) {
    size_t each = longest + 1;
    piece_writer *work = malloc(sizeof *work + each * (3 * sizeof(uint64_t) + 2 * sizeof(uint16_t)));
    if (!work) return NULL;
    work->options = options;
    work->offsets = (uint64_t *)(work + 1);
    work->numbers = work->offsets + each;
    work->columns.kernels = kernels;
    work->columns.exceptions = work->numbers + each;
    work->columns.symbols = (uint16_t *)(work->columns.exceptions + each);
    work->columns.fields = work->columns.symbols + each;
    return work;
}

static void put_piece(piece_writer *work, bit_writer *out, piece from, bool is_last) {
    const piece_options *options = work->options;
    put_bits(out, is_last, 1);
    if (!is_last) put_delta(out, from.count);
    fit best = bf_search_transform(&work->columns.binning, &from, options->shortest_period);
    put_transform(out, &best.transform);
    bf_take_steps(&best, &from, work->numbers);
    bool is_steps = best.transform.order == 0,
         is_plain = is_steps && from.unit == 1 && best.transform.interval == 0;
    options->put_column(options->context, &work->columns, out,
                        (column_source){work->numbers, from.count, is_steps, is_plain});
    if (best.transform.interval == 0) return;
    bf_take_remainders(&best, &from, work->numbers);
    options->put_column(options->context, &work->columns, out,
                        (column_source){work->numbers, from.count, false, false});
}

/* The list is first divided into equal spans that the scratch memory can hold. */
bool bf_put_pieces(const bf_kernels *kernels, const piece_options *options, bf_shape shape,
                   const void *values, bit_writer *out) {
    size_t gaps = shape.count - 1, spans = (gaps - 1) / options->longest_piece + 1,
           span = (gaps - 1) / spans + 1;
    bool wide = is_wide(shape.width);
    piece_writer *work = new_piece_writer(kernels, options, span);
    if (!work) return false;
    put_first_value(out, shape, value_at(values, 0, wide));
    for (size_t done = 0; done < gaps; done += span) {
        size_t ends[MOST_PIECES];
        size_t pieces = bf_find_cuts(&work->cutting, values, wide, done, MIN(gaps - done, span),
                                     options->least_gain, ends);
        for (size_t i = 0, start = 0; i < pieces; start = ends[i++])
            put_piece(work, out, bf_take_piece(values, wide, done + start, ends[i] - start, work->offsets),
                      done + ends[i] == gaps);
    }
    free(work);
    return true;
}

/* ---- Reading ---- */

/* Sums and differences commute, so the steps are summed as they come, and their differences undone on the
 * sums. */
BF_INLINE void place_of_type(transform shape, uint64_t base, void *values, size_t count, bool wide) {
    for (unsigned round = 0; round < shape.order; round++)
        for (size_t i = shape.lag; i < count; i++)
            set_value(values, i, value_at(values, i, wide) + value_at(values, i - shape.lag, wide), wide);
    if (shape.unit == 1 && shape.interval <= UINT32_MAX &&
        shape.interval > 0) { /* which vectors multiply quickly */
        shape.interval = (uint32_t)shape.interval;
        for (size_t i = 0; i < count; i++)
            set_value(values, i, base + grid_point(&shape, value_at(values, i, wide)), wide);
        return;
    }
    shape.interval = MAX(shape.interval, 1);
    for (size_t i = 0; i < count; i++)
        set_value(values, i, base + shape.unit * grid_point(&shape, value_at(values, i, wide)), wide);
}

BF_INLINE void place_by_type(transform shape, uint64_t base, void *values, size_t count, bool wide) {
    wide ? place_of_type(shape, base, values, count, true) : place_of_type(shape, base, values, count, false);
}
FOR_EVERY_CPU(void, place_on_grid, place_by_type(shape, base, values, count, wide), transform shape,
              uint64_t base, void *values, size_t count, bool wide)

static void read_piece(fit_reader *in, void (*read_column)(fit_reader *in, column_target *to),
                       piece_model *model, void *list, bool wide) {
    const transform shape = model->transform = read_transform(in, model->count);
    void *values = (uint8_t *)list + model->start * value_size(wide);
    uint64_t base = value_at(list, model->start - 1, wide);
    /* Most transforms are linear, and then the steps become values at once. */
    bool is_linear = shape.order == 0 && shape.fraction == 0;
    read_column(in,
                &(column_target){in->kernels, values, model->count, wide, .is_steps = shape.order == 0,
                                 .sums = true, .scale = is_linear ? shape.unit * MAX(shape.interval, 1) : 1,
                                 .total = is_linear ? base : 0, .summary = &model->steps});
    if (in->damaged) return;
    if (!is_linear) CALL_FOR_CPU(in->kernels, place_on_grid, shape, base, values, model->count, wide);
    if (shape.interval > 0)
        read_column(in, &(column_target){in->kernels, values, model->count, wide, .sums = shape.drifts,
                                         .adds = true, .scale = shape.unit, .summary = &model->remainders});
}

bf_status bf_read_pieces(fit_reader *in, void (*read_column)(fit_reader *in, column_target *to),
                         bf_shape shape, void *values) {
    bool wide = is_wide(shape.width);
    set_value(values, 0, read_first_value(in, shape), wide);
    for (size_t done = 1; done < shape.count && !in->damaged;) {
        size_t left = shape.count - done;
        piece_model model = {.start = done, .count = left};
        if (!read_bits(in, "is the last piece", 1))
            model.count = named(in, "values", within(in, next_delta(in), 1, left - 1));
        in->fields.depth++;
        read_piece(in, read_column, &model, values, wide);
        in->fields.depth--;
        if (in->fields.show_model) in->fields.show_model(in->fields.context, &model);
        in->damaged |= bits_read(&in->fields.reader) > 8 * in->fields.reader.size;
        done += model.count;
    }
    return in->damaged ? BF_CORRUPT : finish_reading(&in->fields.reader);
}
