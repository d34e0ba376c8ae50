/* gapfit cuts a list into segments, fits a model to each, and codes what the model leaves with a static
 * entropy coder. The design is this project's own. Fitting bins and coding them with tANS follows Loncaric,
 * Jeppesen and Zinberg, "Pcodec: Better Compression for Numerical Sequences" (2025).
 *
 * A list of one value is stored as a lone value. A longer list is either the bits 0000 and its segments, or a
 * 1 bit and the stream of `interpolative`, which has no tables to pay for. docs/gapfit.md has the whole
 * format.
 *
 * The headers are best read in this order:
 *
 *   model.h       how a transform turns a segment into columns of numbers
 *   segments.h    cuts a list into segments, and writes and reads them
 *   transform.h   chooses and applies a segment's transform
 *   columns.h     writes and reads a column
 *   bins.h        the table of bins that codes a column's numbers, and its entropy coder
 *   stages.h      the stages that replace the transform with raw=1, for values in any order
 *   proposals.h   finds the structure that each stage removes
 *
 * stream.h, sampling.h and divisors.h are small tools for the others. */
#include "codecs/adaptive/gapfit/gapfit.h"

#include <stdlib.h>

#include "codecs/adaptive/gapfit/segments.h"
#include "codecs/adaptive/gapfit/stages.h"
#include "codecs/io/bytes.h"
#include "codecs/io/gaps.h"
#include "codecs/partitions/interpolative.h"

enum { GAPFIT_RAW }; /* the parameter's index */
enum { GAPFIT_SHORT_LIST = 128, GAPFIT_LONGEST_SEGMENT = 1 << 17 };

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    if (codec->settings.value[GAPFIT_RAW]) return bf_raw_fitted_max_size(shape);
    return 1 + bf_interpolative_max_size(shape);
}

/* A very short list can gain only from a unit or a grid. Two values that differ by 1 rule out a unit, and
 * make a grid unlikely. */
bool bf_model_may_help(bf_shape shape, const void *values) {
    if (shape.count > GAPFIT_SHORT_LIST / 2) return true;
    for (size_t i = 1; i < shape.count; i++)
        if (gap_at(values, i, false, is_wide(shape.width)) == 1) return false;
    return shape.count > 2;
}

static void put_and_count_column(void *context, gapfit_column_writer *writer, bit_writer *out,
                                 gapfit_column_source column) {
    gapfit_statistics *statistics = context;
    size_t spikes = bf_put_column(writer, out, column);
    if (column.is_gaps) {
        statistics->plain_gaps += column.count;
        statistics->spike_gaps += spikes;
    }
}

static const gapfit_segment_options segment_options = {
    .longest_segment = GAPFIT_LONGEST_SEGMENT, .least_gain = BITS(1) / 64, .shortest_period = 2};

bf_status bf_encode_fitted(ENCODER_PARAMETERS, gapfit_statistics *statistics) {
    gapfit_segment_options options = segment_options;
    options.put_column = put_and_count_column;
    options.context = statistics;
    bit_writer writer = start_writing(out, capacity);
    put_bits(&writer, 0, FITTED_TAG_BITS);
    if (!bf_put_segments(codec->kernels, &options, shape, values, &writer)) return BF_NO_MEMORY;
    return finish_writing(&writer, size);
}

/* ---- Values in any order ---- */

/* The layout of a raw stream follows its tag. The values of this type are part of the format. */
typedef enum { RAW_STAGED, RAW_ASCENDING, RAW_STORED } raw_layout;
enum { RAW_LAYOUT_BITS = 2 };

size_t bf_raw_fitted_max_size(bf_shape shape) {
    return whole_bytes(FITTED_TAG_BITS + RAW_LAYOUT_BITS + shape.count * shape.width);
}

static bit_writer start_raw_stream(uint8_t *out, size_t capacity, raw_layout layout) {
    bit_writer writer = start_writing(out, capacity);
    put_bits(&writer, layout, FITTED_TAG_BITS + RAW_LAYOUT_BITS);
    return writer;
}

static void put_raw_column(void *context, gapfit_column_writer *writer, bit_writer *out,
                           gapfit_column_source column) {
    (void)context;
    writer->is_raw = true;
    bf_put_column(writer, out, column);
}

bf_status bf_encode_raw_fitted(ENCODER_PARAMETERS) {
    if (!bf_column_is_valid(shape, values)) return BF_BAD_ARGUMENT;
    bool wide = is_wide(shape.width), ascends = codec->kernels->ascends(values, shape.count, false, wide);
    gapfit_segment_options options = segment_options;
    options.put_column = put_raw_column;
    bit_writer writer = start_raw_stream(out, capacity, ascends ? RAW_ASCENDING : RAW_STAGED);
    if (!(ascends ? bf_put_segments(codec->kernels, &options, shape, values, &writer)
                  : bf_put_staged_segments(codec->kernels, shape, values, &writer)))
        return BF_NO_MEMORY;
    bf_status status = finish_writing(&writer, size);
    if (*size <= bf_raw_fitted_max_size(shape)) return status;

    writer = start_raw_stream(out, capacity, RAW_STORED);
    for (size_t i = 0; i < shape.count; i++) put_long_bits(&writer, value_at(values, i, wide), shape.width);
    return finish_writing(&writer, size);
}

static bf_status read_raw_stream(gapfit_reader *in, bf_shape shape, void *values) {
    static const char *const labels[1 << RAW_LAYOUT_BITS] = {"layout: stages", "layout: ascending",
                                                             "layout: stored", "layout: invalid"};
    bit_reader *stream = &in->fields.reader;
    if (read_labelled_bits(in, "method: fitted", FITTED_TAG_BITS) != 0) return BF_CORRUPT;
    uint64_t layout = get_bits(stream, RAW_LAYOUT_BITS);
    label_field(in, labels[layout], layout);
    if (layout == RAW_STAGED) return bf_read_staged_segments(in, shape, values);
    if (layout == RAW_ASCENDING) return bf_read_segments(in, bf_read_column, shape, values);
    if (layout != RAW_STORED || stream->size != bf_raw_fitted_max_size(shape)) return BF_CORRUPT;
    bit_reader local = *stream; /* a local copy can stay in registers */
    for (size_t i = 0; i < shape.count; i++)
        set_value(values, i, get_long_bits(&local, shape.width), is_wide(shape.width));
    *stream = local;
    label_numbers(in, "values", shape.count);
    return finish_reading(stream);
}

bf_status bf_decode_raw_fitted(DECODER_PARAMETERS) {
    return read_raw_stream(&(gapfit_reader){{.reader = start_reading(in, size)}, codec->kernels, false},
                           shape, values);
}

/* The decoder labels the fields of a stream as it reads them, so the list is decoded and discarded. */
static void describe_by_reading(bf_status (*read_stream)(gapfit_reader *, bf_shape, void *),
                                const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    gapfit_reader in = {*fields, codec->kernels, false};
    void *values = malloc(shape.count * value_size(is_wide(shape.width)));
    if (values) read_stream(&in, shape, values);
    free(values);
    *fields = in.fields;
}

void bf_describe_raw_fitted(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    describe_by_reading(read_raw_stream, codec, shape, fields);
}

/* ---- The method ---- */

/* A short list gets whichever stream is smaller. Encoding with a capacity of 0 measures interpolative's
 * stream without writing it. That stream is slower to decode, so a long list gets it only if the fitted
 * stream would reach max_size. */
static bf_status encode(ENCODER_PARAMETERS) {
    if (shape.count > 1 && codec->settings.value[GAPFIT_RAW]) return bf_encode_raw_fitted(ENCODER_ARGUMENTS);
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    if (shape.count == 1) return encode_lone_value(shape, values, out, capacity, size);
    if (bf_model_may_help(shape, values)) {
        size_t to_beat = max_size(codec, shape);
        if (shape.count <= GAPFIT_SHORT_LIST)
            bf_interpolative_encode(codec->kernels, 1, shape, values, out, 0, &to_beat);
        bf_status status =
            bf_encode_fitted(codec, shape, values, out, capacity, size, &(gapfit_statistics){0});
        if (status == BF_NO_MEMORY || *size < to_beat) return status;
    }
    return bf_interpolative_encode(codec->kernels, 1, shape, values, out, capacity, size);
}

static bf_status read_fitted_stream(gapfit_reader *in, bf_shape shape, void *values) {
    if (read_labelled_bits(in, "method: fitted", FITTED_TAG_BITS) != 0) return BF_CORRUPT;
    return bf_read_segments(in, bf_read_column, shape, values);
}

bf_status bf_decode_fitted(DECODER_PARAMETERS) {
    return read_fitted_stream(&(gapfit_reader){{.reader = start_reading(in, size)}, codec->kernels, false},
                              shape, values);
}

static bf_status decode(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size, void *values) {
    if (shape.count == 1) return get_lone_value(shape, in, size, values);
    if (codec->settings.value[GAPFIT_RAW]) return bf_decode_raw_fitted(DECODER_ARGUMENTS);
    if (size > 0 && in[0] >> 7) return bf_interpolative_decode(codec->kernels, 1, shape, in, size, values);
    return bf_decode_fitted(DECODER_ARGUMENTS);
}

static void describe(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    const bit_reader *stream = &fields->reader;
    if (shape.count == 1) {
        read_little_endian_field(fields, "lone value", stream->size);
    } else if (codec->settings.value[GAPFIT_RAW]) {
        bf_describe_raw_fitted(codec, shape, fields);
    } else if (stream->in[0] >> 7) {
        read_field(fields, "method: interpolative, as no model pays", 1);
        seek_bits(&fields->reader, 8 * stream->size);
        name_stretch(fields, "values", shape.count);
    } else {
        describe_by_reading(read_fitted_stream, codec, shape, fields);
    }
}

const bf_method bf_gapfit = {
    .name = "gapfit",
    .summary = "a fitted unit, clock or period, then bins in a static entropy coder",
    .family = FAMILY_ADAPTIVE,
    .runs_on_kernels = true,
    .has_large_tables = true,
    .parameters = {RAW_PARAMETER},
    .presets = {{.spec = "gapfit",
                 .uses = PRESET_HEADLINE | PRESET_PACK_QUICK | PRESET_PACK_SMALLEST,
                 .speed_rank = 30},
                {.spec = "gapfit:index=256", .uses = PRESET_PACK_SEARCHABLE, .speed_rank = 30},
                {.spec = "gapfit:raw=1", .uses = PRESET_PACK_QUICK | PRESET_PACK_SMALLEST, .speed_rank = 31}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .describe = describe,
};
