#include "harness/contract/checked.h"

#include <inttypes.h>

#include "common/integers.h"
#include "common/message.h"

typedef struct {
    checked_codec *self;
    bf_shape shape;
    size_t capacity;
} call;

static void call_encoder(void *context) {
    const call *it = context;
    checked_codec *self = it->self;
    self->status = bf_encode(self->codec, it->shape, self->values.buffer, self->stream.buffer, it->capacity,
                             &self->size);
}

static void call_decoder(void *context) {
    const call *it = context;
    checked_codec *self = it->self;
    self->status = bf_decode(self->codec, it->shape, self->stream.buffer, self->size, self->values.buffer);
}

static void make_call(void (*function)(void *), call it, bool has_buffers) {
    if (!has_buffers)
        it.self->status = BF_NO_MEMORY;
    else if (it.self->through)
        it.self->through(function, &it);
    else
        function(&it);
}

static size_t value_bytes(bf_shape shape) {
    return shape.count * value_size(is_wide(shape.width));
}

bool checked_encode(checked_codec *self, bf_shape shape, const void *values) {
    size_t capacity = bf_max_size(self->codec, shape);
    make_call(call_encoder, (call){self, shape, capacity},
              guarded_copy(&self->values, values, value_bytes(shape)) &&
                  guarded_buffer(&self->stream, capacity));
    if (self->status != BF_OK)
        return fail("the encoder answered '%s', given max_size's %s", bf_status_text(self->status),
                    counted(capacity, "byte"));
    if (self->size > capacity)
        return fail("the encoder claims %zu bytes in a buffer of %zu", self->size, capacity);
    if (!guard_is_intact(&self->stream)) return fail("the encoder wrote before its buffer");
    return memcmp(self->values.buffer, values, value_bytes(shape)) == 0 ||
           fail("the encoder changed its input");
}

bool checked_decode(checked_codec *self, bf_shape shape, const void *wanted) {
    make_call(call_decoder, (call){self, shape, 0}, guarded_poison(&self->values, value_bytes(shape)));
    if (self->status != BF_OK && (wanted || self->status != BF_CORRUPT))
        return fail("the decoder answered '%s'", bf_status_text(self->status));
    if (!guard_is_intact(&self->values)) return fail("the decoder wrote before its buffer");
    const void *found = self->values.buffer;
    if (!wanted || memcmp(found, wanted, value_bytes(shape)) == 0) return true;
    bool wide = is_wide(shape.width);
    size_t at = 0;
    while (value_at(found, at, wide) == value_at(wanted, at, wide)) at++;
    return fail("position %zu: expected %" PRIu64 ", decoded %" PRIu64, at + 1, value_at(wanted, at, wide),
                value_at(found, at, wide));
}

void free_checked(checked_codec *self) {
    guarded_free(&self->values);
    guarded_free(&self->stream);
}
