/* The _ex twins of the functions on codecs and streams.
 *
 * Each twin calls the plain function, and looks for the cause only after a failure, by examining the same
 * arguments again. So the plain functions pay nothing, and there is no stored error that could be stale. */
#include "codecs/lists.h"

/* Returns whether the codec accepts a descending list, as `simple` does, by trying a short one. A plug-in
 * is not tried, since it may need padding. */
static bool accepts_descending(const bf_codec *codec) {
    if (codec->method->family == FAMILY_PLUGIN) return false;
    uint8_t stream[64];
    size_t size;
    return bf_encode(codec, (bf_shape){2, 8, true}, (uint32_t[]){1, 0}, stream, sizeof stream, &size) ==
           BF_OK;
}

/* Finds the first value that made an encoder return BF_BAD_ARGUMENT, allowing for the orders that the codec
 * accepts. A descending list is checked by comparing each pair the other way round. */
static bf_failure find_refused_value(const bf_codec *codec, bf_shape shape, const void *values) {
    bf_kind kind = {shape.width, shape.strict, false};
    bool wide = is_wide(shape.width), any_order = bf_accepts_any_order(codec),
         descends = !any_order && value_at(values, 0, wide) > value_at(values, shape.count - 1, wide) &&
                    accepts_descending(codec);
    const uint8_t *previous = NULL, *value = values;
    for (size_t i = 0; i < shape.count; i++, previous = value, value += value_size(wide)) {
        bf_cause cause = bf_check_value(kind, 0, descends ? NULL : previous, value);
        if (!cause && descends && previous) cause = bf_check_value(kind, 0, value, previous);
        if (cause && !(any_order && cause == BF_CAUSE_OUT_OF_ORDER))
            return (bf_failure){.cause = cause, .index = i};
    }
    return failure_of(BF_CAUSE_MISUSE);
}

/* Returns the cause of a status from bf_encode or bf_decode, as far as the shape tells it. */
static bf_failure diagnose_stream(bf_status status, const bf_codec *codec, bf_shape shape) {
    if (status == BF_BAD_ARGUMENT && !bf_shape_is_possible(shape))
        return failure_of(BF_CAUSE_IMPOSSIBLE_SHAPE);
    return (bf_failure){.cause = cause_of_status(status), .method = codec ? codec->method : NULL};
}

bf_status bf_open_ex(const char *spec, bf_codec **codec, bf_error *error) {
    bf_status status = bf_open(spec, codec);
    return bf_report(status == BF_BAD_ARGUMENT && codec ? bf_diagnose_spec(spec)
                                                        : failure_of(cause_of_status(status)),
                     error);
}

bf_status bf_encode_ex(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                       size_t capacity, size_t *size, bf_error *error) {
    bf_failure failure = diagnose_stream(bf_encode(codec, shape, values, out, capacity, size), codec, shape);
    bool has_pointers = codec && values && size && (out || capacity == 0);
    if (error && failure.cause == BF_CAUSE_MISUSE && has_pointers)
        failure = find_refused_value(codec, shape, values);
    return bf_report(failure, error);
}

bf_status bf_decode_ex(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size, void *values,
                       bf_error *error) {
    return bf_report(diagnose_stream(bf_decode(codec, shape, in, size, values), codec, shape), error);
}
