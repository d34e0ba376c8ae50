/* gapmix2, a codec of this project's own design, combines gapfit's transforms, gapmix's models and LZ77. Its
 * encoder tries several methods and keeps the smallest stream. docs/gapmix2.md specifies the format.
 *
 * A list of one value is stored as that value's significant bytes. A longer list whose gaps are all 0 takes
 * no bytes. In any other stream the first bits, the *tag*, name the method:
 *
 *   0000    gapfit's fitted stream, unchanged
 *   00010   gapfit's segments, with columns that may use adaptive models (mixed_segments.h)
 *   00011   repeated stretches of the list, and a shorter list without them (repeats.h)
 *   001     the stream of `interpolative`
 *   01, 1   the whole list in the range coder (whole_list.h)
 *
 * With raw=1 the values may be in any order, and the format is another one: see raw/raw.h.
 *
 * This file chooses the method. parts.h has the parts of the format that the methods share. */
#include <stdlib.h>

#include "codecs/adaptive/gapfit/gapfit.h"
#include "codecs/adaptive/gapmix2/mixed_segments.h"
#include "codecs/adaptive/gapmix2/parts.h"
#include "codecs/adaptive/gapmix2/raw/raw.h"
#include "codecs/adaptive/gapmix2/repeats.h"
#include "codecs/adaptive/gapmix2/whole_list.h"
#include "codecs/io/bytes.h"
#include "codecs/io/gaps.h"
#include "codecs/partitions/interpolative.h"

enum { GAPMIX2_RAW }; /* the parameter's index */

/* Returns whether the codec uses the format for columns. The blocks of an index are sorted, and keep the
 * sorted format even with raw=1, because queries must not allocate memory as the decoder of columns does. */
static bool codes_columns(const bf_codec *codec) {
    return codec->settings.value[GAPMIX2_RAW] && !codec->wrappers[WRAPPER_INDEX].inner;
}

/* A sorted list always tries `interpolative`, so its bound and a byte for the tag are enough. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    if (codes_columns(codec)) return bf_raw_fitted_max_size(shape);
    return 1 + bf_interpolative_max_size(shape);
}

/* ---- Encoding ---- */

/* The shortest lists on which a method can save more than its headers cost. */
enum {
    GAPMIX2_MIN_FOR_REPEATS = 96,
    GAPMIX2_MIN_FOR_MIXED = 64,
    GAPMIX2_MIN_FOR_MIXED_ON_A_TIE = 1024 /* if it is tried only because nothing clearly beat gapfit */
};

/* The search for a list's smallest stream. Each method writes into `spare`, with a capacity of one byte less
 * than the best size so far. A tie therefore goes to the method that was tried first, and a slow method can
 * stop as soon as its buffer is full. */
typedef struct {
    const bf_codec *codec;
    bf_shape shape;
    const void *values;
    uint8_t *best, *spare;
    size_t best_size;
    bool out_of_memory;
} gapmix2_search;

/* Records the outcome of a method that wrote into `spare`. BF_OK means that its stream is the new best. */
static void record_attempt(gapmix2_search *search, bf_status status, size_t size) {
    search->out_of_memory |= status == BF_NO_MEMORY;
    if (status != BF_OK) return;
    uint8_t *previous_best = search->best;
    search->best = search->spare;
    search->spare = previous_best;
    search->best_size = size;
}

static void try_method(gapmix2_search *search, gapmix2_encoder *method) {
    size_t size = 0;
    bf_status status =
        method(search->codec, search->shape, search->values, search->spare, search->best_size - 1, &size);
    record_attempt(search, status, size);
}

static bf_status encode_interpolative(ENCODER_PARAMETERS) {
    return bf_interpolative_encode(codec->kernels, GAPMIX2_INTERPOLATIVE_TAG_BITS, shape, values, out,
                                   capacity, size);
}

/* Tries the fast methods first, and uses gapfit's statistics to skip the slow methods that are unlikely to
 * win. `repeats_method` is NULL if repeats are not allowed. */
static void try_methods(gapmix2_search *search, gapmix2_encoder *repeats_method) {
    size_t count = search->shape.count, size = 0;
    gapfit_statistics statistics = {.plain_gaps = count};
    if (bf_model_may_help(search->shape, search->values)) {
        statistics.plain_gaps = 1; /* the first value, which is in no segment */
        bf_status status = bf_encode_fitted(search->codec, search->shape, search->values, search->spare,
                                            search->best_size - 1, &size, &statistics);
        record_attempt(search, status, size);
    }
    size_t fitted_size = search->best_size;
    try_method(search, encode_interpolative);
    if (repeats_method && count >= GAPMIX2_MIN_FOR_REPEATS) try_method(search, repeats_method);
    try_method(search, bf_gapmix2_encode_uniform);
    try_method(search, bf_gapmix2_encode_span);

    /* The whole-list adaptive method sees the gaps with no transform. If gapfit transformed most of them,
     * that method will probably lose, so it is tried last, and only if it does well on the start of the
     * list. */
    bool is_mostly_transformed = statistics.plain_gaps < count / 4;
    if (!is_mostly_transformed) try_method(search, bf_gapmix2_encode_adaptive);

    /* Mixed segments improve on gapfit, so they are tried if gapfit found transforms or spikes (large gaps
     * that recur exactly), or if no other method has beaten gapfit by a 64th. */
    bool is_near_tie =
        search->best_size > fitted_size - fitted_size / 64 && count >= GAPMIX2_MIN_FOR_MIXED_ON_A_TIE;
    bool suits_gapfit = statistics.plain_gaps < count - count / 4 || statistics.spike_gaps > count / 8;
    if (count >= GAPMIX2_MIN_FOR_MIXED && (suits_gapfit || is_near_tie))
        try_method(search, bf_gapmix2_encode_mixed);
    if (is_mostly_transformed) try_method(search, bf_gapmix2_encode_adaptive_if_promising);
}

/* Writes the smallest stream found for a valid list. If any method runs out of memory, the function fails
 * instead of keeping another method's stream, so the output never depends on the memory available. */
static bf_status encode_smallest(ENCODER_PARAMETERS, gapmix2_encoder *repeats_method) {
    if (shape.count == 1) return encode_lone_value(shape, values, out, capacity, size);
    *size = 0;
    /* The last rank is the sum of all the gaps. */
    if (rank_at(values, shape.count - 1, shape.strict, is_wide(shape.width)) == 0) return BF_OK;

    size_t buffer_size = max_size(codec, shape);
    uint8_t *buffers = malloc(2 * buffer_size);
    if (!buffers) return BF_NO_MEMORY;
    gapmix2_search search = {codec, shape, values, buffers, buffers + buffer_size, buffer_size + 1, false};
    try_methods(&search, repeats_method);
    assert(search.best_size <= buffer_size);
    bf_status status = search.out_of_memory           ? BF_NO_MEMORY
                       : search.best_size <= capacity ? BF_OK
                                                      : BF_NO_SPACE;
    if (status == BF_OK) memcpy(out, search.best, *size = search.best_size);
    free(buffers);
    return status;
}

static bf_status encode_without_repeats(ENCODER_PARAMETERS) {
    return encode_smallest(codec, shape, values, out, capacity, size, NULL);
}

static bf_status encode_with_repeats(ENCODER_PARAMETERS) {
    return bf_gapmix2_encode_repeats(codec, shape, values, out, capacity, size, encode_without_repeats);
}

static bf_status encode(ENCODER_PARAMETERS) {
    if (codes_columns(codec)) return bf_gapmix2_encode_raw(ENCODER_ARGUMENTS);
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    return encode_smallest(codec, shape, values, out, capacity, size, encode_with_repeats);
}

/* ---- Decoding ---- */

/* Decodes a stream of any method but repeats. The shorter list inside a stream of repeats is decoded here, so
 * rejecting their tag keeps a damaged stream from causing recursion. */
static bf_status decode_without_repeats(DECODER_PARAMETERS) {
    if (shape.count == 1) return get_lone_value(shape, in, size, values);
    if (size == 0) {
        for (size_t i = 0; i < shape.count; i++) set_value(values, i, i * shape.strict, is_wide(shape.width));
        return BF_OK;
    }
    if (in[0] >= GAPMIX2_WHOLE_LIST_TAG) return bf_gapmix2_decode_whole_list(codec, shape, in, size, values);
    if (in[0] >= GAPMIX2_INTERPOLATIVE_TAG)
        return bf_interpolative_decode(codec->kernels, GAPMIX2_INTERPOLATIVE_TAG_BITS, shape, in, size,
                                       values);
    if (in[0] >= GAPMIX2_REPEATS_TAG) return BF_CORRUPT;
    return (in[0] >= GAPMIX2_MIXED_TAG ? bf_gapmix2_decode_mixed : bf_decode_fitted)(codec, shape, in, size,
                                                                                     values);
}

static bf_status decode(DECODER_PARAMETERS) {
    if (codes_columns(codec)) return bf_gapmix2_decode_raw(DECODER_ARGUMENTS);
    if (shape.count > 1 && size > 0 && in[0] >= GAPMIX2_REPEATS_TAG && in[0] < GAPMIX2_INTERPOLATIVE_TAG)
        return bf_gapmix2_decode_repeats(codec, shape, in, size, values, decode_without_repeats);
    return decode_without_repeats(codec, shape, in, size, values);
}

/* A sorted list's stream is mostly the range coder's, which has no fields, so it is shown as bytes. */
static void describe(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    if (codes_columns(codec))
        bf_gapmix2_describe_raw(codec, shape, fields);
    else
        for (size_t i = 0; i < fields->reader.size; i++) read_field(fields, "byte", 8);
}

const bf_method bf_gapmix2 = {
    .name = "gapmix2",
    .summary = "gapfit's transforms and repeats before models that learn: the smallest",
    .family = FAMILY_ADAPTIVE,
    .has_large_tables = true,
    .parameters = {RAW_PARAMETER},
    .presets = {{.spec = "gapmix2", .uses = PRESET_HEADLINE | PRESET_PACK_SMALLEST, .speed_rank = 50},
                {.spec = "gapmix2:raw=1", .uses = PRESET_PACK_SMALLEST, .speed_rank = 51}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .describe = describe,
};
