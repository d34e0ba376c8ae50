/* lucene: the document ids of one term in Apache Lucene's Lucene104PostingsFormat, without frequencies or
 * skip data.
 *
 * The ids are stored as differences, the first of them from -1. Each full block of 256 starts with a signed
 * byte:
 *
 *   0   the ids are consecutive, and nothing follows
 *   N   the differences follow, packed in N bits each
 *   -N  a bitmap of N 64-bit words follows, whose bit 0 is the id after the previous block. Lucene prefers
 *       the bitmap if the ids span fewer bits than packing would take with one more bit per difference.
 *
 * The remaining differences are in groups of four: a byte with each one's size minus 1 in 2 bits, the first
 * in the top bits, and then their bytes, little-endian. The last one to three are in LEB128. A list of one id
 * is that id in LEB128, which Lucene keeps in its dictionary of terms.
 *
 * A stream has exactly Lucene's size. It also has Lucene's bytes, except within a packed block, where Lucene
 * interleaves the bits for its vector code. */
#include "codecs/baselines/baselines.h"

enum { LUCENE_BLOCK = 256, GROUP = 4, LARGEST_ID = INT32_MAX - 1, MOST_BITMAP_WORDS = -INT8_MIN };
_Static_assert((int)LUCENE_BLOCK <= (int)BLOCK, "the kernels take a whole block");

/* A bitmap is no larger than a block packed in 32 bits, so LEB128 is the worst case. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return shape.count * leb128_size(LARGEST_ID);
}

/* ---- Encoding. `last` is the id before the ids, or -1. ---- */

static void put_block(const bf_kernels *kernels, byte_writer *writer, const uint32_t *ids, uint32_t last) {
    _Alignas(64) uint32_t differences[LUCENE_BLOCK];
    differences[0] = ids[0] - last;
    size_t width = bitlen(differences[0] | kernels->take_gaps(ids + 1, LUCENE_BLOCK - 1, 0, differences + 1)),
           range = ids[LUCENE_BLOCK - 1] - last, words = (range + 63) / 64;
    if (range == LUCENE_BLOCK) {
        put_bytes(writer, 0, 1);
    } else if ((width + 1) * LUCENE_BLOCK <= range) {
        put_bytes(writer, width, 1);
        uint8_t *out = claim_bytes(writer, width * LUCENE_BLOCK / 8);
        if (out) kernels->pack(differences, LUCENE_BLOCK, (unsigned)width, out, room_from(writer, out));
    } else {
        put_bytes(writer, (uint8_t)-words, 1);
        uint8_t *bitmap = claim_bytes(writer, 8 * words);
        if (!bitmap) return;
        memset(bitmap, 0, 8 * words);
        for (size_t i = 0; i < LUCENE_BLOCK; i++) {
            uint32_t bit = ids[i] - last - 1;
            bitmap[bit / 8] |= (uint8_t)(1 << bit % 8);
        }
    }
}

static void put_tail(byte_writer *writer, const uint32_t *ids, size_t count, uint32_t last) {
    for (; count >= GROUP; count -= GROUP) {
        uint8_t *sizes_field = claim_bytes(writer, 1);
        size_t sizes = 0;
        for (size_t i = 0; i < GROUP; i++, last = *ids++) {
            size_t size = whole_bytes(bitlen(*ids - last));
            put_bytes(writer, *ids - last, size);
            sizes = sizes << 2 | (size - 1);
        }
        if (sizes_field) *sizes_field = (uint8_t)sizes;
    }
    for (; count > 0; count--, last = *ids++) put_leb128(writer, *ids - last);
}

/* Returns the id from which the first difference is taken. A lone id is stored as it is. */
static uint32_t first_base(bf_shape shape) {
    return shape.count == 1 ? 0 : UINT32_MAX;
}

static bf_status encode(ENCODER_PARAMETERS) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    const uint32_t *ids = values;
    if (is_wide(shape.width) || !shape.strict || ids[shape.count - 1] > LARGEST_ID) return BF_UNSUPPORTED;
    byte_writer writer = start_bytes(out, capacity);
    uint32_t last = first_base(shape);
    size_t done = 0;
    for (; shape.count - done >= LUCENE_BLOCK; done += LUCENE_BLOCK, last = ids[done - 1])
        put_block(codec->kernels, &writer, ids + done, last);
    put_tail(&writer, ids + done, shape.count - done, last);
    return finish_bytes(&writer, size);
}

/* ---- Decoding. Each function returns false if the stream is damaged. ---- */

static bool get_bitmap(const bf_kernels *kernels, byte_reader *reader, size_t word_count, uint32_t last,
                       uint32_t *ids) {
    const uint8_t *in = take_bytes(reader, 8 * word_count);
    if (!in) return false;
    uint64_t words[MOST_BITMAP_WORDS];
    size_t count = 0;
    for (size_t i = 0; i < word_count; i++) count += ones_in(words[i] = load_le64(in + 8 * i));
    if (count == LUCENE_BLOCK) kernels->list_set_bits(words, word_count, last + 1, ids, LUCENE_BLOCK);
    return count == LUCENE_BLOCK;
}

static bool get_block(const bf_kernels *kernels, byte_reader *reader, uint32_t last, uint32_t *ids) {
    const uint8_t *header = take_bytes(reader, 1);
    if (!header) return false;
    if (*header > INT8_MAX) return get_bitmap(kernels, reader, (uint8_t) - *header, last, ids);
    unsigned width = *header;
    const uint8_t *in = take_bytes(reader, width * LUCENE_BLOCK / 8);
    if (!in || width > 32) return false;
    kernels->unpack(in, bytes_from(reader, in), LUCENE_BLOCK, width, &(summing){last, width == 0}, ids);
    return true;
}

static bool get_tail(byte_reader *reader, size_t count, uint32_t last, uint32_t *ids) {
    for (; count >= GROUP; count -= GROUP) {
        const uint8_t *sizes = take_bytes(reader, 1);
        if (!sizes) return false;
        for (size_t i = 0; i < GROUP; i++) {
            unsigned size = (*sizes >> 2 * (GROUP - 1 - i) & 3) + 1U;
            const uint8_t *in = take_bytes(reader, size);
            if (!in) return false;
            *ids++ = last += (uint32_t)low_bits(load_le_upto(in, bytes_from(reader, in)), 8 * size);
        }
    }
    for (uint64_t difference; count > 0; count--) {
        if (!get_leb128(reader, &difference)) return false;
        *ids++ = last += (uint32_t)difference;
    }
    return true;
}

static bf_status decode(DECODER_PARAMETERS) {
    if (is_wide(shape.width)) return BF_CORRUPT;
    byte_reader reader = {in, in + size};
    uint32_t *ids = values, last = first_base(shape);
    size_t done = 0;
    for (; shape.count - done >= LUCENE_BLOCK; done += LUCENE_BLOCK, last = ids[done - 1])
        if (!get_block(codec->kernels, &reader, last, ids + done)) return BF_CORRUPT;
    return get_tail(&reader, shape.count - done, last, ids + done) && reader.at == reader.end ? BF_OK
                                                                                              : BF_CORRUPT;
}

const bf_method bf_lucene = {
    .name = "lucene",
    .summary = "the document ids of Lucene 10.4's postings: blocks of 256, packed or as a bitmap",
    .family = FAMILY_BASELINE,
    .runs_on_kernels = true,
    .proves_size_only = true, /* Lucene is written in Java, and packs bits in another order */
    .limit = "the format holds document ids: 32-bit values under 2^31 - 1, with no repeats",
    .presets = {{.spec = "lucene", .uses = PRESET_IN_USE}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
