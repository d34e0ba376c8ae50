/* varint: each gap in LEB128, the varint of Protocol Buffers: 7 bits per byte, lowest first, with the top bit
 * set in every byte but the last.
 *
 * In a strict list a gap is one less than the difference, so 3 17 18 is stored as 3 13 0. With plain=1 the
 * differences themselves are stored, 3 14 1, which is what other software expects. A list that may repeat has
 * the same stream either way.
 *
 * Vector kernels code the gaps of up to 4 bytes, and a scalar loop codes longer ones. */
#include "codecs/io/fields.h"
#include "codecs/io/gaps.h"
#include "codecs/packed_blocks/blocks.h"

enum {
    VARINT_SHORT_BITS = 28,      /* a *short* gap fits this many bits, which take 4 bytes */
    VARINT_MIN_KERNEL_COUNT = 3, /* fewer gaps are not worth a call of a kernel */
    VARINT_MIN_SHORT_RUN = 16    /* this many short gaps in a row make the decoder use the kernel again */
};
enum { VARINT_PLAIN }; /* the parameter's index */

/* Returns whether each stored number after the first is one less than the difference. */
static bool subtracts_one(const bf_codec *codec, bf_shape shape) {
    return shape.strict && !codec->settings.value[VARINT_PLAIN];
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return shape.count * leb128_size(top_of(shape.width));
}

/* Writes a block of values, each as its difference from the previous value minus `step`, and so reads the
 * value before the block. The kernel writes the block if all its gaps are short. Returns false if the values
 * are out of order. */
BF_INLINE bool put_block(const bf_kernels *kernels, byte_writer *writer, const void *block, size_t count,
                         bool strict, bool step, bool wide) {
    _Alignas(64) uint64_t wide_gaps[BLOCK];
    _Alignas(64) uint32_t gaps[BLOCK], unused[BLOCK];
    uint64_t all_bits = wide ? kernels->take_wide_gaps(block, count, step, wide_gaps)
                             : kernels->take_gaps(block, count, step, gaps);
    const void *before = (const uint8_t *)block - value_size(wide);
    /* Among plain differences a repeat is just a zero, which block_ascends would not notice. */
    bool ascends = strict == step ? block_ascends(kernels, before, count, strict, all_bits, wide)
                                  : kernels->ascends(before, count + 1, strict, wide);
    if (!ascends) return false;
    if (all_bits >> VARINT_SHORT_BITS || count < VARINT_MIN_KERNEL_COUNT) {
        for (size_t i = 0; i < count; i++) put_leb128(writer, wide ? wide_gaps[i] : gaps[i]);
        return true;
    }
    /* A split at bit 0 narrows the 64-bit gaps to the 32 bits that the kernel takes. */
    if (wide) kernels->split_gaps(wide_gaps, count, 0, gaps, unused);
    size_t used = MIN(writer->size, writer->capacity);
    writer->size += kernels->put_varints(gaps, count, writer->out + used, writer->capacity - used);
    return true;
}

BF_INLINE bf_status encode_as(ENCODER_PARAMETERS, bool wide) {
    if (value_at(values, shape.count - 1, wide) > top_of(shape.width)) return BF_BAD_ARGUMENT;
    byte_writer writer = start_bytes(out, capacity);
    put_leb128(&writer, value_at(values, 0, wide));
    for (size_t done = 1; done < shape.count; done += BLOCK)
        if (!put_block(codec->kernels, &writer, (const uint8_t *)values + done * value_size(wide),
                       MIN(shape.count - done, BLOCK), shape.strict, subtracts_one(codec, shape), wide))
            return BF_BAD_ARGUMENT;
    return finish_bytes(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

/* Reads short gaps with the kernel, and returns their number, which is at most a block and may be 0. The
 * kernel reads whole numbers only, so it may leave up to 3 bytes of its VARINT_CHUNK. If it leaves more, it
 * has met a long gap or the end of the stream, and the loop stops. */
BF_INLINE size_t get_short_gaps(const bf_kernels *kernels, byte_reader *reader, uint32_t gaps[SCRATCH]) {
    size_t count = 0;
    for (varint_count decoded = {1, VARINT_CHUNK};
         decoded.size > VARINT_CHUNK - 4 && count + VARINT_CHUNK <= BLOCK;) {
        decoded = kernels->get_varints(reader->at, bytes_from(reader, reader->at), gaps + count);
        reader->at += decoded.size;
        count += decoded.count;
    }
    return count;
}

/* Turns count > 0 gaps into values, and moves the cursor past them. A damaged stream can make the sum wrap
 * around. That usually leaves the last value below the first, which marks the cursor invalid. */
BF_INLINE void add_short_gaps(const bf_kernels *kernels, const uint32_t *gaps, size_t count,
                              gap_cursor *cursor, void *values, bool wide) {
    uint64_t before = cursor->last;
    if (wide)
        kernels->add_wide_gaps(gaps, count, before, cursor->step, values);
    else
        kernels->add_gaps(gaps, count, &(summing){(uint32_t)before, (uint32_t)cursor->step}, values);
    cursor->last = value_at(values, count - 1, wide);
    cursor->invalid |= (cursor->last > cursor->max_value) | (cursor->last < value_at(values, 0, wide));
}

BF_INLINE bf_status decode_as(DECODER_PARAMETERS, bool wide) {
    byte_reader reader = {in, in + size};
    gap_cursor cursor = start_gaps((bf_shape){shape.count, shape.width, subtracts_one(codec, shape)}, false);
    _Alignas(64) uint32_t gaps[SCRATCH];
    for (size_t done = 0; done < shape.count;) {
        size_t remaining = shape.count - done, count = remaining >= VARINT_MIN_KERNEL_COUNT
                                                           ? get_short_gaps(codec->kernels, &reader, gaps)
                                                           : 0;
        if (count > remaining) return BF_CORRUPT;
        if (count > 0)
            add_short_gaps(codec->kernels, gaps, count, &cursor, (uint8_t *)values + done * value_size(wide),
                           wide);
        done += count;
        if (count >= VARINT_MIN_SHORT_RUN) continue;
        /* The kernel stopped early, so long gaps are near. Read gaps one at a time until a run of short ones
         * shows that the kernel is worth calling again. */
        for (size_t short_run = 0; done < shape.count && short_run < VARINT_MIN_SHORT_RUN; done++) {
            uint64_t gap;
            if (!get_leb128(&reader, &gap)) return BF_CORRUPT;
            set_value(values, done, add_gap(&cursor, gap), wide);
            short_run = gap >> VARINT_SHORT_BITS ? 0 : short_run + 1;
        }
    }
    if (cursor.invalid || reader.at != reader.end) return BF_CORRUPT;
    /* A plain difference of 0 is a repeat, which a strict list must not have. Gaps cannot express one. */
    bool may_hide_repeats = shape.strict && cursor.step == 0;
    return may_hide_repeats && !codec->kernels->ascends(values, shape.count, true, wide) ? BF_CORRUPT : BF_OK;
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

static void describe(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t number = 0, byte = 0x80;
        for (unsigned shift = 0; byte & 0x80 && shift < 64; shift += 7) {
            byte = get_bits(&fields->reader, 8);
            number |= (byte & 0x7F) << shift;
        }
        name_field(fields, codec->settings.value[VARINT_PLAIN] ? "difference" : "gap", number);
    }
}

const bf_method bf_varint = {
    .name = "varint",
    .summary = "each gap in LEB128: 7 bits per byte",
    .family = FAMILY_BYTES,
    .has_stable_bytes = true,
    .runs_on_kernels = true,
    .parameters = {{"plain", 0, 1, 0, "store plain differences, as other software expects"}},
    .presets = {{.spec = "varint",
                 .uses = PRESET_WELL_KNOWN | PRESET_PACK_QUICK | PRESET_PACK_SMALLEST,
                 .speed_rank = 20},
                {.spec = "varint:index=64", .uses = PRESET_QUERY_RUN}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .describe = describe,
};
