/* parquet: the encoding DELTA_BINARY_PACKED of Apache Parquet, written from Encodings.md of parquet-format.
 *
 * A stream is the payload of one data page, as Arrow writes it for an INT32 column if the list's width is at
 * most 32 bits, and otherwise for an INT64 column. Numbers are in LEB128, and signed numbers are first mapped
 * by ZigZag:
 *
 *   header  the values per block (128 for INT32, 256 for INT64), the miniblocks per block (4), the count, and
 *           the first value, which is signed
 *   blocks  the least difference between neighbours, which is signed; a byte for each miniblock with its bit
 *           width; and the miniblocks, which pack each difference minus the least, lowest bit first
 *
 * Differences wrap around in the column's type, so the values may be in any order. The last miniblock is
 * padded with zeros, and the miniblocks after it have only their width of 0. For example, 7 5 3 4 has the
 * differences -2 -2 1, which are stored as -2 and as 0 0 3 in 2 bits each.
 *
 * With zstd=LEVEL the payload is compressed as one Zstandard frame, as Parquet compresses a page. */
#include "codecs/baselines/baselines.h"
#include "codecs/io/bytes.h"

enum { PARQUET_ZSTD }; /* the parameter's index */
enum { MINIBLOCKS = 4, LONGEST_MINIBLOCK = 64, LONGEST_HEADER = 2 + 1 + 10 + 10 };

BF_INLINE size_t miniblock_length(bool wide) {
    return wide ? LONGEST_MINIBLOCK : LONGEST_MINIBLOCK / 2;
}

BF_INLINE size_t block_length(bool wide) {
    return MINIBLOCKS * miniblock_length(wide);
}

static size_t max_page_size(bf_shape shape) {
    bool wide = is_wide(shape.width);
    size_t blocks = shape.count / block_length(wide) + 1;
    return LONGEST_HEADER + blocks * (leb128_size(UINT64_MAX) + MINIBLOCKS) +
           (shape.count + miniblock_length(wide)) * value_size(wide);
}

/* ---- Miniblocks of more than 32 bits, which the kernels do not pack ---- */

/* Packs a miniblock of INT64. Its 64 numbers fill exactly `width` words. */
BF_INLINE void pack_long_numbers(const uint64_t *numbers, unsigned width, uint8_t *out) {
    uint64_t word = 0;
    for (unsigned i = 0, used = 0; i < LONGEST_MINIBLOCK; i++) {
        word |= numbers[i] << used;
        if (used + width >= 64) {
            store_le64(out, word);
            out += sizeof word;
            word = numbers[i] >> 1 >> (63 - used);
        }
        used = (used + width) % 64;
    }
}

/* Unpacks the first `count` numbers of such a miniblock, and sets values[i] = values[i - 1] + least + number.
 * `room` bytes are readable at `in`. A number may start at any bit of a byte, so one 8-byte load covers
 * ONE_LOAD_WIDTH bits, and a wider number may need a ninth byte. */
BF_INLINE void decode_long_numbers(const uint8_t *in, size_t room, size_t count, unsigned width,
                                   uint64_t least, uint64_t *values) {
    enum { ONE_LOAD_WIDTH = 57 };
    uint8_t padded[8 * LONGEST_MINIBLOCK + 8];
    size_t size = 8 * (size_t)width;
    if (UNLIKELY(room < size + 8)) in = memcpy(memset(padded, 0, sizeof padded), in, size);
    uint64_t last = values[-1], mask = top_of(width);
    for (size_t i = 0, bit = 0; i < count; i++, bit += width) {
        uint64_t number = load_le64(in + bit / 8) >> bit % 8;
        if (width > ONE_LOAD_WIDTH) number |= (uint64_t)in[bit / 8 + 8] << 1 << (63 - bit % 8);
        values[i] = last += (number & mask) + least;
    }
}

/* ---- Encoding ---- */

/* Returns the least difference between each of `count` values and the value before it. */
BF_INLINE int64_t least_difference(const void *values, size_t count, bool wide) {
    if (wide) {
        const uint64_t *at = values, *before = at - 1;
        int64_t least = INT64_MAX;
        for (size_t i = 0; i < count; i++) least = MIN(least, (int64_t)(at[i] - before[i]));
        return least;
    }
    const uint32_t *at = values, *before = at - 1;
    int32_t least = INT32_MAX;
    for (size_t i = 0; i < count; i++) least = MIN(least, (int32_t)(at[i] - before[i]));
    return least;
}

/* Writes a miniblock of `count` values, and returns its bit width. values[-1] must be the previous value. */
BF_INLINE unsigned put_miniblock(const bf_kernels *kernels, byte_writer *writer, const void *values,
                                 size_t count, int64_t least, bool wide) {
    size_t length = miniblock_length(wide);
    _Alignas(64) uint64_t long_numbers[LONGEST_MINIBLOCK];
    _Alignas(64) uint32_t numbers[LONGEST_MINIBLOCK];
    void *differences = wide ? (void *)long_numbers : numbers;
    if (count < length) memset(differences, 0, length * value_size(wide));
    unsigned width = width_of(take_gaps_as(values, count, (uint64_t)least, differences, wide));
    uint8_t *out = claim_bytes(writer, length / 8 * width);
    if (!out || width == 0) return width;
    if (wide && width > 32) {
        pack_long_numbers(long_numbers, width, out);
        return width;
    }
    for (size_t i = 0; wide && i < length; i++) numbers[i] = (uint32_t)long_numbers[i];
    kernels->pack(numbers, length, width, out, room_from(writer, out));
    return width;
}

/* Writes a block of `count` values. The previous value must precede them in memory. */
BF_INLINE void put_block(const bf_kernels *kernels, byte_writer *writer, const uint8_t *values, size_t count,
                         bool wide) {
    int64_t least = least_difference(values, count, wide);
    put_leb128(writer, zigzag(least));
    uint8_t *widths_field = claim_bytes(writer, MINIBLOCKS);
    uint32_t widths = 0;
    size_t length = miniblock_length(wide);
    for (size_t i = 0; i * length < count; i++)
        widths |= put_miniblock(kernels, writer, values + i * length * value_size(wide),
                                MIN(count - i * length, length), least, wide)
                  << 8 * i;
    if (widths_field) store_le32(widths_field, widths);
}

BF_INLINE bf_status encode_page_as(ENCODER_PARAMETERS, bool wide) {
    if (!column_is_valid_as(shape, values, wide)) return BF_BAD_ARGUMENT;
    byte_writer writer = start_bytes(out, capacity);
    size_t length = block_length(wide);
    put_leb128(&writer, length);
    put_leb128(&writer, MINIBLOCKS);
    put_leb128(&writer, shape.count);
    put_leb128(&writer, zigzag(signed_value_at(values, 0, wide)));
    for (size_t done = 1; done < shape.count; done += length) {
        const uint8_t *block = (const uint8_t *)values + done * value_size(wide);
        /* A constant count lets the compiler unroll the loops of a full block. */
        if (LIKELY(shape.count - done >= length))
            put_block(codec->kernels, &writer, block, length, wide);
        else
            put_block(codec->kernels, &writer, block, shape.count - done, wide);
    }
    return finish_bytes(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode_page, encode_page_as)

/* ---- Decoding ---- */

/* Reads the block of `count` values, which continue from the value before them. Returns false if the block is
 * damaged. The specification allows any padding, and any width for a miniblock without values. */
BF_INLINE bool get_block(const bf_kernels *kernels, byte_reader *reader, size_t count, void *values,
                         bool wide) {
    uint64_t zigzag_least;
    const uint8_t *widths = get_leb128(reader, &zigzag_least) ? take_bytes(reader, MINIBLOCKS) : NULL;
    if (!widths) return false;
    uint64_t least = unzigzag(zigzag_least);
    size_t length = miniblock_length(wide);
    /* The step is `least`, but add_wide_gaps accepts only a step of 0 or 1. add_split_gaps accepts any step,
     * so it is called instead, with upper parts of zero. */
    static const uint32_t no_upper_bits[LONGEST_MINIBLOCK];
    _Alignas(64) uint32_t numbers[LONGEST_MINIBLOCK];
    for (size_t done = 0; done < count; done += length) {
        unsigned width = *widths++;
        size_t part = MIN(count - done, length);
        const uint8_t *in = take_bytes(reader, length / 8 * width);
        if (!in || width > 8 * value_size(wide)) return false;
        if (!wide) {
            kernels->unpack(in, bytes_from(reader, in), part, width, NO_SUMMING, (uint32_t *)values + done);
            continue;
        }
        uint64_t *out = (uint64_t *)values + done;
        if (width > 32) {
            decode_long_numbers(in, bytes_from(reader, in), part, width, least, out);
        } else {
            kernels->unpack(in, bytes_from(reader, in), part, width, NO_SUMMING, numbers);
            kernels->add_split_gaps(no_upper_bits, numbers, part, 0, out[-1], least, out);
        }
    }
    if (!wide)
        kernels->add_gaps(values, count, &(summing){((uint32_t *)values)[-1], (uint32_t)least}, values);
    return true;
}

/* Reads a number of the header, and returns whether it is `expected`. The specification allows other block
 * sizes, but this decoder accepts only those that the encoder writes. */
BF_INLINE bool expect_number(byte_reader *reader, uint64_t expected) {
    uint64_t number;
    return get_leb128(reader, &number) && number == expected;
}

BF_INLINE bf_status decode_page_as(DECODER_PARAMETERS, bool wide) {
    byte_reader reader = {in, in + size};
    size_t length = block_length(wide);
    uint64_t first;
    if (!expect_number(&reader, length) || !expect_number(&reader, MINIBLOCKS) ||
        !expect_number(&reader, shape.count) || !get_leb128(&reader, &first))
        return BF_CORRUPT;
    set_value(values, 0, unzigzag(first), wide);
    for (size_t done = 1; done < shape.count; done += length)
        if (!get_block(codec->kernels, &reader, MIN(shape.count - done, length),
                       (uint8_t *)values + done * value_size(wide), wide))
            return BF_CORRUPT;
    return reader.at == reader.end ? BF_OK : BF_CORRUPT;
}
DECODER_FOR_BOTH_TYPES(decode_page, decode_page_as)

/* ---- Compressing the page ---- */

static _Thread_local baseline_buffer page_buffer;

static unsigned zstd_level(const bf_codec *codec) {
    return (unsigned)codec->settings.value[PARQUET_ZSTD];
}

static const char *library_version(const bf_codec *codec) {
    return zstd_level(codec) ? bf_zstd_compressor.version() : "";
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    return zstd_level(codec) ? bf_zstd_compressor.max_size(max_page_size(shape)) : max_page_size(shape);
}

static bf_status encode(ENCODER_PARAMETERS) {
    if (!zstd_level(codec)) return encode_page(ENCODER_ARGUMENTS);
    size_t page_size = max_page_size(shape);
    uint8_t *page = bf_reserve_buffer(&page_buffer, page_size);
    if (!page) return BF_NO_MEMORY;
    byte_writer writer = start_bytes(out, capacity);
    bf_status status = encode_page(codec, shape, values, page, page_size, &page_size);
    if (status == BF_OK)
        status = bf_put_compressed(&bf_zstd_compressor, zstd_level(codec), page, page_size, &writer);
    return status == BF_OK ? finish_bytes(&writer, size) : status;
}

static bf_status decode(DECODER_PARAMETERS) {
    if (!zstd_level(codec)) return decode_page(DECODER_ARGUMENTS);
    baseline_buffer page = {bf_reserve_buffer(&page_buffer, max_page_size(shape)), max_page_size(shape)};
    if (!page.bytes) return BF_NO_MEMORY;
    bf_status status = bf_zstd_compressor.decompress(in, size, &page);
    return status == BF_OK ? decode_page(codec, shape, page.bytes, page.size, values) : status;
}

const bf_method bf_parquet = {
    .name = "parquet",
    .summary = "Parquet's delta encoding, DELTA_BINARY_PACKED, as Arrow writes it",
    .family = FAMILY_BASELINE,
    .runs_on_kernels = true,
    .accepts_any_order = true,
    .library = library_version,
#ifndef HAS_ZSTD
    .limit = BUILT_WITHOUT("libzstd"),
#endif
    .parameters = {{"zstd", 0, 22, 0, "compress the page with zstd at this level, or not at all if 0"}},
    .presets = {{.spec = "parquet", .uses = PRESET_IN_USE},
                {.spec = "parquet:zstd=3",
                 .uses = PRESET_DEFAULT_RUN | PRESET_IN_USE | PRESET_WELL_KNOWN,
                 .title = "parquet with zstd"}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
