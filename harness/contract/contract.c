#include "harness/contract/contract.h"

#include "codecs/codec.h"
#include "common/message.h"
#include "common/random.h"
#include "harness/contract/queries.h"

/* A list, and the stream that it gave. */
typedef struct {
    examiner *exam;
    bf_shape shape;
    const void *values;
    const uint8_t *stream;
    size_t size;
} sample;

/* Gives the decoder a copy of the stream, cut or filled up with zeros to this size. */
static uint8_t *offer_stream(const sample *it, size_t size) {
    checked_codec *decoder = &it->exam->decoder;
    uint8_t *copy = memset(granted(guarded_buffer(&decoder->stream, decoder->size = size)), 0, size);
    return memcpy(copy, it->stream, MIN(size, it->size));
}

static bool round_trips(const sample *it) {
    it->exam->doing = "decoding its own stream";
    offer_stream(it, it->size);
    return checked_decode(&it->exam->decoder, it->shape, it->values);
}

static bf_status encode_within(const sample *it, size_t capacity, size_t *size) {
    uint8_t *out = granted(guarded_poison(&it->exam->decoder.stream, capacity));
    return bf_encode(it->exam->codec, it->shape, it->values, out, capacity, size);
}

static bool keeps_to_capacity(const sample *it) {
    it->exam->doing = "encoding into a buffer of exactly the stream's size";
    size_t size;
    bf_status status = encode_within(it, it->size, &size);
    if (status != BF_OK)
        return fail("a capacity equal to the stream's %s gives '%s'", counted(it->size, "byte"),
                    bf_status_text(status));
    if (size != it->size || memcmp(it->exam->decoder.stream.buffer, it->stream, size) != 0)
        return fail("encoding again, into an exact buffer, gives other bytes");

    it->exam->doing = "encoding into a buffer that is too small";
    size_t too_small[] = {it->size - 1, it->size / 2, 0};
    for (size_t i = 0; it->size > 0 && i < COUNT_OF(too_small); i++)
        if ((status = encode_within(it, too_small[i], &size)) != BF_NO_SPACE)
            return fail("a capacity of %zu for a stream of %s gives '%s', not BF_NO_SPACE", too_small[i],
                        counted(it->size, "byte"), bf_status_text(status));
    return true;
}

/* Decodes whatever was offered. */
static bool survives(const sample *it) {
    checked_codec *decoder = &it->exam->decoder;
    if (!checked_decode(decoder, it->shape, NULL)) return fail("%s: %s", it->exam->doing, failure());
    /* Such bytes may be the stream of another list, but never a second stream of this one. */
    if (decoder->size != it->size && decoder->status == BF_OK && !decoder->codec->method->ends_unmarked &&
        memcmp(decoder->values.buffer, it->values, it->shape.count * value_size(is_wide(it->shape.width))) ==
            0)
        return fail("%s passes as if nothing were wrong; it should be BF_CORRUPT", it->exam->doing);
    return queries_survive(it->exam, it->shape, it->values);
}

static bool survives_at_size(const sample *it, size_t size) {
    offer_stream(it, size);
    return survives(it);
}

static bool survives_filled_with(const sample *it, uint8_t byte) {
    memset(offer_stream(it, it->size), byte, it->size);
    return survives(it);
}

static bool withstands_damage(const sample *it) {
    it->exam->doing = "decoding a stream with an extra byte";
    if (!survives_at_size(it, it->size + 1)) return false;
    if (it->size == 0) return true;

    it->exam->doing = "decoding a truncated stream";
    if (!survives_at_size(it, it->size - 1) || !survives_at_size(it, it->size / 2)) return false;

    it->exam->doing = "decoding a damaged stream";
    uint64_t state = it->size * 64 + it->shape.width;
    size_t reaches[] = {1, MIN(it->size, 12), it->size};
    for (size_t i = 0; i < COUNT_OF(reaches); i++) {
        size_t bit = next_random(&state) % (8 * reaches[i]);
        offer_stream(it, it->size)[bit / 8] ^= (uint8_t)(1 << bit % 8);
        if (!survives(it)) return false;
    }
    uint8_t *noise = offer_stream(it, it->size);
    for (size_t at = 0; at < it->size; at += 8) store_le_upto(noise + at, it->size - at, next_random(&state));
    return survives(it) && survives_filled_with(it, 0) && survives_filled_with(it, 0xFF);
}

bool examine_list(examiner *exam, bf_shape shape, const void *values) {
    checked_codec *encoder = &exam->encoder;
    encoder->codec = exam->decoder.codec = exam->codec;
    exam->doing = "encoding";
    if (!checked_encode(encoder, shape, values)) {
        exam->declined += encoder->status == BF_UNSUPPORTED;
        return encoder->status == BF_UNSUPPORTED;
    }
    sample it = {exam, shape, encoder->values.buffer, encoder->stream.buffer, encoder->size};
    bool ok = round_trips(&it) &&
              (exam->round_trip_only ||
               (answers_rightly(exam, shape, values) && keeps_to_capacity(&it) && withstands_damage(&it)));
    exam->held += ok;
    return ok;
}

void free_examiner(examiner *exam) {
    free_checked(&exam->encoder);
    free_checked(&exam->decoder);
    free_checked(&exam->partner);
    guarded_free(&exam->combined);
}
