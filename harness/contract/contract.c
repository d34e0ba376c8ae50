#include "harness/contract/contract.h"

#include <inttypes.h>

#include "codecs/codec.h"
#include "common/memory.h"
#include "harness/contract/awkward.h"

typedef struct {
    examiner *exam;
    bf_shape shape;
    const void *values;
    size_t value_bytes;
    const uint8_t *stream;
    size_t size;
} sample;

static void *granted(void *buffer) {
    if (!buffer) out_of_memory();
    return buffer;
}

static bf_status decode(const sample *it, const uint8_t *in, size_t size) {
    void *decoded = granted(guarded_poison(&it->exam->decoded, it->value_bytes));
    return bf_decode(it->exam->codec, it->shape, in, size, decoded);
}

static bool decoded_the_list(const sample *it) {
    return memcmp(it->exam->decoded.buffer, it->values, it->value_bytes) == 0;
}

/* A copy of the stream in a buffer of another size, filled up with zeros. */
static uint8_t *resized_stream(const sample *it, size_t size) {
    uint8_t *copy = memset(granted(guarded_buffer(&it->exam->other_stream, size)), 0, size);
    return memcpy(copy, it->stream, MIN(size, it->size));
}

static bool round_trips(const sample *it) {
    it->exam->doing = "decoding its own stream";
    bf_status status = decode(it, resized_stream(it, it->size), it->size);
    if (status != BF_OK) return fail("decoding its own stream gives '%s'", bf_status_text(status));
    if (!guard_is_intact(&it->exam->decoded)) return fail("the decoder writes before its buffer");
    bool wide = is_wide(it->shape.width);
    for (size_t i = 0; i < it->shape.count; i++) {
        uint64_t wanted = value_at(it->values, i, wide), found = value_at(it->exam->decoded.buffer, i, wide);
        if (found != wanted)
            return fail("position %zu: expected %" PRIu64 ", decoded %" PRIu64, i + 1, wanted, found);
    }
    return true;
}

static bf_status encode_within(const sample *it, size_t capacity, size_t *size) {
    uint8_t *out = granted(guarded_poison(&it->exam->other_stream, capacity));
    return bf_encode(it->exam->codec, it->shape, it->values, out, capacity, size);
}

static bool keeps_to_capacity(const sample *it) {
    it->exam->doing = "encoding into a buffer of exactly the stream's size";
    size_t size;
    bf_status status = encode_within(it, it->size, &size);
    if (status != BF_OK)
        return fail("a capacity equal to the stream's %s gives '%s'", counted(it->size, "byte").text,
                    bf_status_text(status));
    if (size != it->size || memcmp(it->exam->other_stream.buffer, it->stream, size) != 0)
        return fail("encoding again, into an exact buffer, gives other bytes");

    it->exam->doing = "encoding into a buffer that is too small";
    size_t too_small[] = {it->size - 1, it->size / 2, 0};
    for (size_t i = 0; it->size > 0 && i < COUNT_OF(too_small); i++)
        if ((status = encode_within(it, too_small[i], &size)) != BF_NO_SPACE)
            return fail("a capacity of %zu for a stream of %s gives '%s', not BF_NO_SPACE", too_small[i],
                        counted(it->size, "byte").text, bf_status_text(status));
    return true;
}

static bool survives(const sample *it, const uint8_t *in, size_t size) {
    bf_status status = decode(it, in, size);
    if (status != BF_OK && status != BF_CORRUPT)
        return fail("%s gives '%s', neither BF_OK nor BF_CORRUPT", it->exam->doing, bf_status_text(status));
    if (!guard_is_intact(&it->exam->decoded)) return fail("%s writes before the buffer", it->exam->doing);
    /* Such bytes may be the stream of another list, but never a second stream of this one. */
    if (size != it->size && status == BF_OK && decoded_the_list(it) &&
        !it->exam->codec->method->ends_unmarked)
        return fail("%s passes as if nothing were wrong; it should be BF_CORRUPT", it->exam->doing);
    return true;
}

static bool withstands_damage(const sample *it) {
    it->exam->doing = "decoding a stream with an extra byte";
    if (!survives(it, resized_stream(it, it->size + 1), it->size + 1)) return false;
    if (it->size == 0) return true;

    it->exam->doing = "decoding a truncated stream";
    if (!survives(it, resized_stream(it, it->size - 1), it->size - 1) ||
        !survives(it, resized_stream(it, it->size / 2), it->size / 2))
        return false;

    it->exam->doing = "decoding a damaged stream";
    uint64_t state = it->size * 64 + it->shape.width;
    size_t reaches[] = {1, MIN(it->size, 12), it->size};
    for (size_t i = 0; i < COUNT_OF(reaches); i++) {
        uint8_t *flipped = resized_stream(it, it->size);
        size_t bit = next_random(&state) % (8 * reaches[i]);
        flipped[bit / 8] ^= (uint8_t)(1 << bit % 8);
        if (!survives(it, flipped, it->size)) return false;
    }
    uint8_t *noise = resized_stream(it, it->size);
    for (size_t at = 0; at < it->size; at += 8) store_le_upto(noise + at, it->size - at, next_random(&state));
    return survives(it, noise, it->size) && survives(it, memset(noise, 0, it->size), it->size) &&
           survives(it, memset(noise, 0xFF, it->size), it->size);
}

bool examine_list(examiner *exam, bf_shape shape, const void *values) {
    sample it = {.exam = exam, .shape = shape, .value_bytes = shape.count * value_size(is_wide(shape.width))};
    it.values = granted(guarded_copy(&exam->values, values, it.value_bytes));

    exam->doing = "encoding";
    size_t capacity = bf_max_size(exam->codec, shape);
    uint8_t *out = granted(guarded_buffer(&exam->stream, capacity));
    bf_status status = bf_encode(exam->codec, shape, it.values, out, capacity, &it.size);
    if (status == BF_UNSUPPORTED) {
        exam->declined++;
        return true;
    }
    if (status != BF_OK)
        return fail("encoding into max_size's %s gives '%s'", counted(capacity, "byte").text,
                    bf_status_text(status));
    if (it.size > capacity) return fail("the encoder claims %zu bytes in a buffer of %zu", it.size, capacity);
    if (!guard_is_intact(&exam->stream)) return fail("the encoder writes before its buffer");
    if (memcmp(it.values, values, it.value_bytes) != 0) return fail("the encoder changes its input");

    it.stream = out;
    bool ok =
        round_trips(&it) && (exam->round_trip_only || (keeps_to_capacity(&it) && withstands_damage(&it)));
    exam->held += ok;
    return ok;
}

void free_examiner(examiner *exam) {
    guarded *areas[] = {&exam->values, &exam->stream, &exam->other_stream, &exam->decoded};
    for (size_t i = 0; i < COUNT_OF(areas); i++) guarded_free(areas[i]);
}
