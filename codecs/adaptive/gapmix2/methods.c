#include "codecs/adaptive/gapmix2/methods.h"

#include <stdlib.h>

#include "codecs/adaptive/gapfit/gapfit.h"
#include "codecs/adaptive/gapmix2/coded_lists.h"
#include "codecs/adaptive/gapmix2/mixed_pieces.h"
#include "codecs/adaptive/gapmix2/tags.h"
#include "codecs/io/bytes.h"
#include "codecs/io/gaps.h"
#include "codecs/partitions/interpolative.h"

/* The shortest lists on which a method can pay for its headers. */
enum { SHORTEST_FOR_REPEATS = 96, SHORTEST_FOR_MIXED = 64, SHORTEST_FOR_A_TRIAL = 1024 };

size_t bf_largest_stream(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return 1 + bf_interpolative_max_size(shape);
}

static bf_status encode_interpolative(ENCODER_PARAMETERS) {
    return bf_interpolative_encode(codec->kernels, INTERPOLATIVE_TAG_BITS, shape, values, out, capacity,
                                   size);
}

/* Each method writes into the spare buffer, and is given one byte less than the best so far took. So a tie
 * goes to the one that was tried first, and a slow one can stop as soon as it has lost. */
typedef struct {
    const bf_codec *codec;
    bf_shape shape;
    const void *values;
    uint8_t *best, *spare;
    size_t size; /* of the best */
    bool lacked_memory;
} contest;

static void judge(contest *so_far, bf_status status, size_t size) {
    so_far->lacked_memory |= status == BF_NO_MEMORY;
    if (status != BF_OK) return;
    uint8_t *beaten = so_far->best;
    so_far->best = so_far->spare;
    so_far->spare = beaten;
    so_far->size = size;
}

static void enter(contest *so_far, list_encoder *encode) {
    size_t size = 0;
    bf_status status =
        encode(so_far->codec, so_far->shape, so_far->values, so_far->spare, so_far->size - 1, &size);
    judge(so_far, status, size);
}

/* Quick methods come first, and what they find says which of the slow ones have a chance. */
static void hold_contest(contest *so_far, list_encoder *repeats) {
    size_t count = so_far->shape.count, size = 0;
    gapfit_statistics found = {.plain_gaps = count};
    if (bf_model_may_help(so_far->shape, so_far->values)) {
        found.plain_gaps = 1;
        bf_status status = bf_encode_fitted(so_far->codec, so_far->shape, so_far->values, so_far->spare,
                                            so_far->size - 1, &size, &found);
        judge(so_far, status, size);
    }
    size_t fitted = so_far->size;
    enter(so_far, encode_interpolative);
    if (repeats && count >= SHORTEST_FOR_REPEATS) enter(so_far, repeats);
    enter(so_far, bf_encode_uniform);
    enter(so_far, bf_encode_spread);

    bool is_transformed = found.plain_gaps < count / 4;
    if (!is_transformed) enter(so_far, bf_encode_adaptive);
    bool is_undecided = so_far->size > fitted - fitted / 64 && count >= SHORTEST_FOR_A_TRIAL;
    bool is_arithmetic = found.plain_gaps < count - count / 4 || found.spike_gaps > count / 8;
    if (count >= SHORTEST_FOR_MIXED && (is_arithmetic || is_undecided)) enter(so_far, bf_encode_mixed);
    if (is_transformed) enter(so_far, bf_encode_adaptive_if_promising);
}

bf_status bf_encode_smallest(ENCODER_PARAMETERS, list_encoder *repeats) {
    if (shape.count == 1) return encode_lone_value(shape, values, out, capacity, size);
    *size = 0;
    if (rank_at(values, shape.count - 1, shape.strict, is_wide(shape.width)) == 0) return BF_OK;

    size_t room = bf_largest_stream(codec, shape);
    uint8_t *buffers = malloc(2 * room);
    if (!buffers) return BF_NO_MEMORY;
    contest outcome = {codec, shape, values, buffers, buffers + room, room + 1, false};
    hold_contest(&outcome, repeats);
    assert(outcome.size <= room);
    bf_status status = outcome.lacked_memory ? BF_NO_MEMORY : outcome.size <= capacity ? BF_OK : BF_NO_SPACE;
    if (status == BF_OK) memcpy(out, outcome.best, *size = outcome.size);
    free(buffers);
    return status;
}

bf_status bf_decode_by_tag(DECODER_PARAMETERS) {
    if (shape.count == 1) return get_lone_value(shape, in, size, values);
    if (size == 0) {
        for (size_t i = 0; i < shape.count; i++) set_value(values, i, i * shape.strict, is_wide(shape.width));
        return BF_OK;
    }
    if (in[0] >= RANGE_CODED_TAG) return bf_decode_coded_list(codec, shape, in, size, values);
    if (in[0] >= INTERPOLATIVE_TAG)
        return bf_interpolative_decode(codec->kernels, INTERPOLATIVE_TAG_BITS, shape, in, size, values);
    if (in[0] >= REPEATS_TAG) return BF_CORRUPT;
    return (in[0] >= MIXED_TAG ? bf_decode_mixed : bf_decode_fitted)(codec, shape, in, size, values);
}
