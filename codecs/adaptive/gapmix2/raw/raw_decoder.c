/* Decodes the streams that raw.h describes, and names their fields for `bitfloor explain`.
 *
 * Columns are nested at most RAW_MAX_DEPTH deep, so any stream has at most 8 columns of the full count, and
 * the time stays linear. */
#include <stdlib.h>

#include "codecs/adaptive/gapfit/gapfit.h"
#include "codecs/adaptive/gapfit/stream.h"
#include "codecs/adaptive/gapmix2/raw/column_model.h"
#include "codecs/adaptive/gapmix2/raw/counted.h"
#include "codecs/adaptive/gapmix2/raw/raw.h"
#include "codecs/io/bytes.h"

/* Some bytes of the stream. */
typedef struct {
    const uint8_t *bytes;
    size_t size;
} raw_span;

/* Reads the padding up to a byte boundary, and returns the offset of the next byte, which is at most
 * `end`. */
static size_t read_padding(gapfit_reader *in, size_t end) {
    bit_reader *stream = &in->fields.reader;
    in->damaged |= read_labelled_bits(in, "padding", -bits_read(stream) % 8) != 0;
    size_t offset = bits_read(stream) / 8;
    in->damaged |= offset > end;
    return MIN(offset, end);
}

/* Reads the padding, and returns all the bytes from there up to the offset `end` as `count` numbers. */
static raw_span read_bytes(gapfit_reader *in, size_t end, const char *label, size_t count) {
    size_t start = read_padding(in, end);
    seek_bits(&in->fields.reader, 8 * end);
    label_numbers(in, label, count);
    return (raw_span){in->fields.reader.in + start, end - start};
}

/* Reads the size and the padding of a method's first part, and returns the offset at which the part ends. */
static size_t read_end_of_part(gapfit_reader *in, size_t end, const char *label) {
    uint64_t size = label_field(in, label, read_delta(in) - 1);
    size_t start = read_padding(in, end);
    return start + check_range(in, size, 0, end - start);
}

/* Decodes a column that is inside `depth` others, and whose stream ends at the offset `end`. */
static bf_status read_column(gapfit_reader *in, size_t end, unsigned depth, bf_shape shape, void *values);

/* The method's bits belong to gapfit's stream, which therefore starts with the byte that they are in. */
static bf_status read_fitted(gapfit_reader *in, size_t end, unsigned depth, bf_shape shape, void *values) {
    (void)depth;
    bit_reader *stream = &in->fields.reader;
    size_t start = bits_read(stream) / 8;
    seek_bits(stream, 8 * end);
    label_numbers(in, "values, as gapfit:raw=1 stores them", shape.count);
    bf_codec codec = bf_default_codec(&bf_gapmix2, in->kernels);
    return bf_decode_raw_fitted(&codec, shape, stream->in + start, end - start, values);
}

static column_plan read_plan(gapfit_reader *in, uint64_t first) {
    column_predictor predictor = {.lag = 2};
    if (read_labelled_bits(in, "has interleaved sources", 1)) {
        predictor.source_bits = (unsigned)get_bits(&in->fields.reader, RAW_SOURCE_BITS_WIDTH) + 1;
        label_field(in, "sources", 1U << predictor.source_bits);
        predictor.reach = (unsigned)read_labelled_bits(in, "reach of a source, in bits", RAW_REACH_WIDTH);
    } else {
        predictor.order = (unsigned)read_labelled_bits(in, "order of differences", RAW_ORDER_WIDTH);
        predictor.is_seasonal = read_labelled_bits(in, "also takes differences at the lag", 1);
        predictor.lag = label_field(in, "lag", check_range(in, read_delta(in), 1, UINT32_MAX) + 1);
        uint64_t origin = has_constant_base(&predictor) ? first : 0;
        predictor.constant = label_signed_field(in, "constant", origin + code_to_signed(read_delta(in)));
    }
    number_range range = {
        .low = (int64_t)label_signed_field(in, "smallest residual", code_to_signed(read_delta(in)))};
    uint64_t span = check_range(in, read_delta(in) - 1, 0, (uint64_t)INT64_MAX - (uint64_t)range.low);
    range.high = (int64_t)label_signed_field(in, "largest residual", (uint64_t)range.low + span);
    range.by_magnitude = read_labelled_bits(in, "residuals are searched by magnitude", 1);
    return (column_plan){predictor, range};
}

/* Reads the first value, and stores and returns it. */
static uint64_t read_first_value(gapfit_reader *in, bf_shape shape, void *values) {
    bool is_from_middle = get_bits(&in->fields.reader, 1);
    uint64_t code = read_delta(in),
             first = is_from_middle ? (UINT64_C(1) << (shape.width - 1)) + code_to_signed(code) : code - 1;
    first = label_field(in, "first value", check_range(in, first, 0, top_of(shape.width)));
    set_value(values, 0, first, is_wide(shape.width));
    return first;
}

/* Returns a decoder of the values after the first, which take all the bytes up to the offset `end`. */
static range_coder open_values(gapfit_reader *in, size_t end, bf_shape shape) {
    raw_span span = read_bytes(in, end, "values, range-coded", shape.count - 1);
    return start_range_decoder(span.bytes, span.size);
}

static bf_status read_modelled(gapfit_reader *in, size_t end, unsigned depth, bf_shape shape, void *values) {
    (void)depth;
    column_plan plan = read_plan(in, read_first_value(in, shape, values));
    range_coder coder = open_values(in, end, shape);
    return in->damaged ? BF_CORRUPT : bf_decode_modelled(in->kernels, &plan, coder, shape, values);
}

static bf_status read_counted(gapfit_reader *in, size_t end, unsigned depth, bf_shape shape, void *values) {
    (void)depth;
    uint64_t first = read_first_value(in, shape, values);
    counted_plan plan = {.on_differences = read_labelled_bits(in, "order of differences", 1)};
    plan.low = label_signed_field(in, "smallest number",
                                  code_to_signed(read_delta(in)) + (plan.on_differences ? 0 : first));
    plan.span =
        label_field(in, "span of the numbers", check_range(in, read_delta(in) - 1, 0, LARGEST_COUNTED_SPAN));
    range_coder coder = open_values(in, end, shape);
    if (in->damaged) return BF_CORRUPT;
    code_by_counts(&coder, &(raw_column){values, shape.count, is_wide(shape.width)}, plan, values, true);
    return finish_range_decoder(&coder);
}

/* Decodes an inner column, whose fields are shown one level deeper. */
static bf_status read_inner_column(gapfit_reader *in, size_t end, unsigned depth, bf_shape shape,
                                   void *values) {
    in->fields.depth++;
    bf_status status = read_column(in, end, depth + 1, shape, values);
    in->fields.depth--;
    return status;
}

static bf_status read_dictionary(gapfit_reader *in, size_t end, unsigned depth, bf_shape shape,
                                 void *values) {
    bool wide = is_wide(shape.width);
    bf_shape sorted_shape = {
        label_field(in, "distinct values", check_range(in, read_delta(in), 1, shape.count)), shape.width,
        true};
    raw_span span = read_bytes(in, read_end_of_part(in, end, "bytes of the dictionary"),
                               "distinct values, as gapmix2 stores them", sorted_shape.count);
    if (in->damaged || !bf_shape_is_possible(sorted_shape)) return BF_CORRUPT;
    void *entries = malloc(sorted_shape.count * value_size(wide));
    if (!entries) return BF_NO_MEMORY;
    bf_codec sorted = bf_default_codec(&bf_gapmix2, in->kernels);
    bf_status status = bf_gapmix2.decode(&sorted, sorted_shape, span.bytes, span.size, entries);
    if (status == BF_OK) status = read_inner_column(in, end, depth, shape, values);
    for (size_t i = 0; i < shape.count && status == BF_OK; i++) {
        uint64_t rank = value_at(values, i, wide);
        if (rank < sorted_shape.count)
            set_value(values, i, value_at(entries, rank, wide), wide);
        else
            status = BF_CORRUPT;
    }
    free(entries);
    return status;
}

static bf_status read_divided(gapfit_reader *in, size_t end, unsigned depth, bf_shape shape, void *values) {
    bool wide = is_wide(shape.width);
    uint64_t divisor = read_round_number(in, "divisor");
    size_t remainders_end = read_end_of_part(in, end, "bytes of the remainders");
    if (in->damaged) return BF_CORRUPT;
    void *remainders = malloc(shape.count * value_size(wide));
    if (!remainders) return BF_NO_MEMORY;
    bf_status status = read_inner_column(in, remainders_end, depth, shape, remainders);
    if (status == BF_OK) status = read_inner_column(in, end, depth, shape, values);
    for (size_t i = 0; i < shape.count && status == BF_OK; i++)
        set_value(values, i, value_at(values, i, wide) * divisor + value_at(remainders, i, wide), wide);
    free(remainders);
    return status;
}

/* Expands the runs, whose values are at the start of the array, in place from the last to the first. Returns
 * false if the lengths do not add up to the count. Every run is at least 1 long, so none is written over a
 * value that is still to be read. */
static bool expand_runs(const uint32_t *lengths, size_t runs, bf_shape shape, void *values) {
    bool wide = is_wide(shape.width);
    size_t end = shape.count;
    while (runs-- > 0) {
        if (lengths[runs] >= end - runs) return false;
        uint64_t value = value_at(values, runs, wide);
        for (size_t start = end - lengths[runs] - 1; end > start;) set_value(values, --end, value, wide);
    }
    return end == 0;
}

static bf_status read_runs(gapfit_reader *in, size_t end, unsigned depth, bf_shape shape, void *values) {
    size_t runs = label_field(in, "runs", check_range(in, read_delta(in), 2, shape.count));
    size_t lengths_end = read_end_of_part(in, end, "bytes of the lengths");
    if (in->damaged || shape.count > UINT32_MAX) return BF_CORRUPT;
    uint32_t *lengths = malloc(runs * sizeof *lengths);
    if (!lengths) return BF_NO_MEMORY;
    bf_status status =
        read_inner_column(in, lengths_end, depth, (bf_shape){runs, bitlen(shape.count), false}, lengths);
    if (status == BF_OK)
        status = read_inner_column(in, end, depth, (bf_shape){runs, shape.width, false}, values);
    if (status == BF_OK && !expand_runs(lengths, runs, shape, values)) status = BF_CORRUPT;
    free(lengths);
    return status;
}

static bf_status read_column(gapfit_reader *in, size_t end, unsigned depth, bf_shape shape, void *values) {
    static const struct {
        const char *label;
        bf_status (*read)(gapfit_reader *in, size_t end, unsigned depth, bf_shape shape, void *values);
    } methods[RAW_METHODS] = {[METHOD_FITTED] = {"method: fitted", read_fitted},
                              [METHOD_MODELLED] = {"method: modelled", read_modelled},
                              [METHOD_COUNTED] = {"method: counted", read_counted},
                              [METHOD_DICTIONARY] = {"method: a dictionary, then ranks", read_dictionary},
                              [METHOD_DIVIDED] = {"method: remainders, then quotients", read_divided},
                              [METHOD_RUNS] = {"method: lengths of runs, then their values", read_runs}};
    uint64_t method = get_bits(&in->fields.reader, RAW_METHOD_BITS);
    if (bits_read(&in->fields.reader) > 8 * end || method >= RAW_METHODS ||
        (depth == RAW_MAX_DEPTH && method >= METHOD_DICTIONARY))
        return BF_CORRUPT;
    label_field(in, methods[method].label, method);
    return methods[method].read(in, end, depth, shape, values);
}

bf_status bf_gapmix2_decode_raw(DECODER_PARAMETERS) {
    if (shape.count == 1) return get_lone_value(shape, in, size, values);
    shape.strict = false;
    return read_column(&(gapfit_reader){{.reader = start_reading(in, size)}, codec->kernels, false}, size, 0,
                       shape, values);
}

/* The decoder labels the fields as it reads them, so the column is decoded and discarded. A stream that is
 * all gapfit's gets gapfit's own description. */
void bf_gapmix2_describe_raw(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    const bit_reader *stream = &fields->reader;
    shape.strict = false;
    if (shape.count == 1) {
        read_little_endian_field(fields, "lone value", stream->size);
    } else if (stream->in[0] >> (8 - RAW_METHOD_BITS) == METHOD_FITTED) {
        bf_describe_raw_fitted(codec, shape, fields);
    } else {
        gapfit_reader in = {*fields, codec->kernels, false};
        void *values = malloc(shape.count * value_size(is_wide(shape.width)));
        /* Without memory, no bits count as named, which tells the caller so. */
        if (values && read_column(&in, stream->size, 0, shape, values) != BF_NO_MEMORY) *fields = in.fields;
        free(values);
    }
}
