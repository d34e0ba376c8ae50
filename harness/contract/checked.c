#include "harness/contract/checked.h"

#include <inttypes.h>

#include "common/integers.h"
#include "common/message.h"

/* The arguments of one call, as the context that a wrapper passes on. */
typedef struct {
    checked_codec *checked;
    bf_shape shape;
    size_t capacity;
} codec_call;

void set_checked_codec(checked_codec *checked, const bf_codec *codec) {
    checked->codec = codec;
    checked->values.padding = checked->stream.padding = codec->method->padding;
}

const char *reason_of_plugin(const bf_codec *codec) {
    if (!codec->method->instance) return NULL;
    bf_plugin_instance *instance = codec->method->instance(codec);
    instance->message[sizeof instance->message - 1] = '\0';
    return instance->message[0] ? printable(instance->message) : NULL;
}

const char *describe_failed_call(const bf_codec *codec, bf_status status) {
    const char *reason = reason_of_plugin(codec);
    return reason ? say("failed: %s", reason) : say("returned '%s'", bf_status_text(status));
}

static void call_open(void *context) {
    const bf_codec *codec = ((const codec_call *)context)->checked->codec;
    codec->method->instance(codec);
}

static void call_encoder(void *context) {
    const codec_call *call = context;
    checked_codec *checked = call->checked;
    checked->status = bf_encode(checked->codec, call->shape, checked->values.buffer, checked->stream.buffer,
                                call->capacity, &checked->size);
}

static void call_decoder(void *context) {
    const codec_call *call = context;
    checked_codec *checked = call->checked;
    checked->status =
        bf_decode(checked->codec, call->shape, checked->stream.buffer, checked->size, checked->values.buffer);
}

static void make_call(void (*function)(void *), codec_call call, bool has_buffers) {
    if (!has_buffers)
        call.checked->status = BF_NO_MEMORY;
    else if (call.checked->wrapper)
        call.checked->wrapper(function, &call);
    else
        function(&call);
}

bool checked_encode(checked_codec *checked, bf_shape shape, const void *values) {
    /* The wrapper must see a plug-in's `open`, whose state counts as the codec's memory. */
    if (checked->codec->method->instance) make_call(call_open, (codec_call){checked, shape, 0}, true);
    size_t capacity = bf_max_size(checked->codec, shape);
    make_call(call_encoder, (codec_call){checked, shape, capacity},
              guarded_copy(&checked->values, values, shape_value_bytes(shape)) &&
                  guarded_buffer(&checked->stream, capacity));
    if (checked->status != BF_OK && reason_of_plugin(checked->codec))
        return fail("the encoder %s", describe_failed_call(checked->codec, checked->status));
    if (checked->status != BF_OK)
        return fail("the encoder returned '%s' for a buffer of the %s that max_size asked for",
                    bf_status_text(checked->status), counted(capacity, "byte"));
    if (checked->size > capacity)
        return fail("the encoder claims %zu bytes in a buffer of %zu", checked->size, capacity);
    if (!guard_is_intact(&checked->stream)) return fail("the encoder wrote before its buffer");
    return memcmp(checked->values.buffer, values, shape_value_bytes(shape)) == 0 ||
           fail("the encoder changed its input");
}

bool checked_decode(checked_codec *checked, bf_shape shape, const void *expected) {
    make_call(call_decoder, (codec_call){checked, shape, 0},
              guarded_poison(&checked->values, shape_value_bytes(shape)));
    if (checked->status != BF_OK && (expected || checked->status != BF_CORRUPT))
        return fail("the decoder %s", describe_failed_call(checked->codec, checked->status));
    if (!guard_is_intact(&checked->values)) return fail("the decoder wrote before its buffer");
    const void *decoded = checked->values.buffer;
    if (!expected || memcmp(decoded, expected, shape_value_bytes(shape)) == 0) return true;
    bool wide = is_wide(shape.width);
    size_t at = 0;
    while (value_at(decoded, at, wide) == value_at(expected, at, wide)) at++;
    return fail("position %zu: expected %" PRIu64 ", decoded %" PRIu64, at + 1, value_at(expected, at, wide),
                value_at(decoded, at, wide));
}

void free_checked(checked_codec *checked) {
    guarded_free(&checked->values);
    guarded_free(&checked->stream);
}
