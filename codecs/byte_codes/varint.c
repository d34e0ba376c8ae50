/* varint: each gap in LEB128, the varint of Protocol Buffers: 7 bits per byte, lowest first, with the top bit
 * set in every byte but the last.
 *
 * In a strict list a gap is one less than the difference, so 3 17 18 is stored as 3 13 0. With plain=1 the
 * differences themselves are stored, 3 14 1, which is what other software expects. A list that may repeat has
 * the same stream either way.
 *
 * With raw=1 the values may be in any order. The first value is followed by one code for the whole list
 * (packed_blocks/column_forms.h), and then by the number of each other value. With plain=1 as well, the
 * stream is just the zigzag mapping of every difference, as in a delta-coded field of Protocol Buffers.
 *
 * Vector kernels code the gaps of up to 4 bytes, and a scalar loop codes longer ones. */
#include "codecs/io/fields.h"
#include "codecs/io/gaps.h"
#include "codecs/packed_blocks/blocks.h"
#include "codecs/packed_blocks/column_forms.h"

enum {
    VARINT_SHORT_BITS = 28,      /* a *short* gap fits this many bits, which take 4 bytes */
    VARINT_MIN_KERNEL_COUNT = 3, /* fewer gaps are not worth a call of a kernel */
    VARINT_MIN_SHORT_RUN = 16    /* this many short gaps in a row make the decoder use the kernel again */
};
enum { VARINT_PLAIN, VARINT_RAW }; /* the parameters' indexes */

/* ---- Sorted lists ---- */

/* Returns whether each stored number after the first is one less than the difference. */
static bool subtracts_one(const bf_codec *codec, bf_shape shape) {
    return shape.strict && !codec->settings.value[VARINT_PLAIN];
}

/* Writes a block of numbers in the values' type, whose bitwise OR is `all_bits`. The kernel writes the block
 * if all the numbers are short. */
BF_INLINE void put_numbers(const bf_kernels *kernels, byte_writer *writer, const void *numbers, size_t count,
                           uint64_t all_bits, bool wide) {
    if (all_bits >> VARINT_SHORT_BITS || count < VARINT_MIN_KERNEL_COUNT) {
        for (size_t i = 0; i < count; i++) put_leb128(writer, value_at(numbers, i, wide));
        return;
    }
    /* A split at bit 0 narrows 64-bit numbers to the 32 bits that the kernel takes. */
    _Alignas(64) uint32_t narrowed[BLOCK], unused[BLOCK];
    if (wide) kernels->split_gaps(numbers, count, 0, narrowed, unused);
    size_t used = MIN(writer->size, writer->capacity);
    writer->size +=
        kernels->put_varints(wide ? narrowed : numbers, count, writer->out + used, writer->capacity - used);
}

/* Writes a block of values, each as its difference from the previous value minus `step`, and so reads the
 * value before the block. Returns false if the values
 * are out of order. */
BF_INLINE bool put_block(const bf_kernels *kernels, byte_writer *writer, const void *block, size_t count,
                         bool strict, bool step, bool wide) {
    _Alignas(64) uint64_t wide_gaps[BLOCK];
    _Alignas(64) uint32_t gaps[BLOCK];
    uint64_t all_bits = wide ? kernels->take_wide_gaps(block, count, step, wide_gaps)
                             : kernels->take_gaps(block, count, step, gaps);
    const void *before = (const uint8_t *)block - value_size(wide);
    /* Among plain differences a repeat is just a zero, which block_ascends would not notice. */
    bool ascends = strict == step ? block_ascends(kernels, before, count, strict, all_bits, wide)
                                  : kernels->ascends(before, count + 1, strict, wide);
    if (ascends) put_numbers(kernels, writer, wide ? (const void *)wide_gaps : gaps, count, all_bits, wide);
    return ascends;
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
ENCODER_FOR_BOTH_TYPES(encode_sorted, encode_as)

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
DECODER_FOR_BOTH_TYPES(decode_sorted, decode_as)

/* ---- Columns ---- */

enum { VARINT_TRIAL_BLOCKS = 8 }; /* the most blocks on which the encoder compares the forms */

/* The code of plain=1. It also applies to the first value, as its difference from 0. */
static const column_code zigzag_differences = {0, SIDE_AROUND, true};

/* Writes the numbers of the block of a stretch that starts at index `first`. */
NOT_INLINED static void put_column_block(byte_writer *writer, column_stretch stretch, size_t first,
                                         column_code code) {
    _Alignas(64) union {
        uint32_t narrow[BLOCK];
        uint64_t wide[BLOCK];
    } numbers;
    size_t count = MIN(stretch.count - first, BLOCK);
    uint64_t all_bits =
        stretch.kernels->take_numbers((const uint8_t *)stretch.values + first * value_size(stretch.wide),
                                      count, code, &numbers, stretch.wide);
    put_numbers(stretch.kernels, writer, &numbers, count, all_bits, stretch.wide);
}

/* Returns the code that takes the fewest bytes for some evenly spaced blocks. A writer without capacity
 * counts the bytes. */
static column_code choose_code(column_stretch stretch) {
    column_code best = zigzag_differences;
    size_t best_size = SIZE_MAX, stride = MAX(stretch.count / VARINT_TRIAL_BLOCKS, BLOCK);
    unsigned form_count = forms_worth_trying(stretch.count);
    for (unsigned form = 0; form < form_count; form++) {
        column_code code = bf_fit_form(form, stretch, zigzag_differences, form_count == RANGE_FORMS);
        uint8_t no_bytes;
        byte_writer counter = start_bytes(&no_bytes, 0);
        bf_put_column_code(&counter, code, stretch);
        for (size_t first = 0; first < stretch.count; first += stride)
            put_column_block(&counter, stretch, first, code);
        if (counter.size >= best_size) continue;
        best_size = counter.size;
        best = code;
    }
    return best;
}

static bf_status encode_column(ENCODER_PARAMETERS) {
    if (!bf_column_is_valid(shape, values)) return BF_BAD_ARGUMENT;
    bool wide = is_wide(shape.width), is_plain = codec->settings.value[VARINT_PLAIN];
    column_stretch rest = {codec->kernels, (const uint8_t *)values + value_size(wide), shape.count - 1, wide};
    column_code code = zigzag_differences;
    uint64_t first = value_at(values, 0, wide);
    byte_writer writer = start_bytes(out, capacity);
    put_leb128(&writer, is_plain ? number_of_term(operands_of_code(code), first, wide) : first);
    if (!is_plain && rest.count > 0) {
        code = choose_code(rest);
        bf_put_column_code(&writer, code, rest);
    }
    for (size_t done = 0; done < rest.count; done += BLOCK) put_column_block(&writer, rest, done, code);
    return finish_bytes(&writer, size);
}

/* Reads the values after the first. It alternates between the kernel and single numbers as decode_as does. */
BF_INLINE bool get_column(const bf_kernels *kernels, byte_reader *reader, bf_shape shape, column_code code,
                          void *values, bool wide) {
    _Alignas(64) uint32_t numbers[SCRATCH];
    column_operands operands = operands_of_code(code);
    for (size_t done = 1; done < shape.count;) {
        size_t remaining = shape.count - done;
        size_t count = remaining >= VARINT_MIN_KERNEL_COUNT ? get_short_gaps(kernels, reader, numbers) : 0;
        if (count > remaining) return false;
        if (count > 0 && wide)
            kernels->restore_wide_values(numbers, numbers, count, 0, code, (uint64_t *)values + done);
        else if (count > 0)
            kernels->restore_values(numbers, count, code, (uint32_t *)values + done);
        done += count;
        if (count >= VARINT_MIN_SHORT_RUN) continue;
        uint64_t value = value_at(values, done - 1, wide), number;
        for (size_t short_run = 0; done < shape.count && short_run < VARINT_MIN_SHORT_RUN; done++) {
            if (!get_leb128(reader, &number) || (!wide && number > UINT32_MAX)) return false;
            value = (code.differences ? value : 0) + term_of_number(operands, number, wide);
            set_value(values, done, value, wide);
            short_run = number >> VARINT_SHORT_BITS ? 0 : short_run + 1;
        }
    }
    return true;
}

BF_INLINE bf_status decode_column_as(DECODER_PARAMETERS, bool wide) {
    byte_reader reader = {in, in + size};
    bool is_plain = codec->settings.value[VARINT_PLAIN];
    column_code code = zigzag_differences;
    uint64_t first;
    if (!get_leb128(&reader, &first) || (!wide && first > UINT32_MAX)) return BF_CORRUPT;
    if (is_plain) first = term_of_number(operands_of_code(code), first, wide);
    set_value(values, 0, first, wide);
    bool ok = first <= top_of(shape.width) &&
              (is_plain || shape.count == 1 || bf_get_column_code(&reader, first, wide, &code)) &&
              get_column(codec->kernels, &reader, shape, code, values, wide);
    return ok && reader.at == reader.end ? BF_OK : BF_CORRUPT;
}
DECODER_FOR_BOTH_TYPES(decode_column, decode_column_as)

/* ---- The method ---- */

/* A column's numbers wrap around in the values' type, so they may be wider than the values. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    if (!codec->settings.value[VARINT_RAW]) return shape.count * leb128_size(top_of(shape.width));
    return MAX_CODE_SIZE + shape.count * leb128_size(is_wide(shape.width) ? UINT64_MAX : UINT32_MAX);
}

static bf_status encode(ENCODER_PARAMETERS) {
    return (codec->settings.value[VARINT_RAW] ? encode_column : encode_sorted)(ENCODER_ARGUMENTS);
}

static bf_status decode(DECODER_PARAMETERS) {
    return (codec->settings.value[VARINT_RAW] ? decode_column : decode_sorted)(DECODER_ARGUMENTS);
}

static void describe_number(bf_fields *fields, const char *label) {
    uint64_t number = 0, byte = 0x80;
    for (unsigned shift = 0; byte & 0x80 && shift < 64; shift += 7) {
        byte = get_bits(&fields->reader, 8);
        number |= (byte & 0x7F) << shift;
    }
    name_field(fields, label, number);
}

static void describe(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    static const char *const labels[2][2] = {{"gap", "difference"}, {"number", "zigzag difference"}};
    bool is_raw = codec->settings.value[VARINT_RAW], is_plain = codec->settings.value[VARINT_PLAIN];
    bool has_code = is_raw && !is_plain;
    describe_number(fields, has_code ? "value" : labels[is_raw][is_plain]);
    if (has_code && shape.count > 1) {
        read_field(fields, "code", 8);
        describe_number(fields, "reference");
    }
    for (size_t i = 1; i < shape.count; i++) describe_number(fields, labels[is_raw][is_plain]);
}

const bf_method bf_varint = {
    .name = "varint",
    .summary = "each gap in LEB128: 7 bits per byte",
    .family = FAMILY_BYTES,
    .has_stable_bytes = true,
    .runs_on_kernels = true,
    .parameters = {{"plain", 0, 1, 0, "store plain differences, as other software expects"}, RAW_PARAMETER},
    .presets = {{.spec = "varint",
                 .uses = PRESET_WELL_KNOWN | PRESET_PACK_QUICK | PRESET_PACK_SMALLEST,
                 .speed_rank = 20},
                {.spec = "varint:index=64", .uses = PRESET_QUERY_RUN},
                {.spec = "varint:raw=1", .uses = PRESET_WELL_KNOWN}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .describe = describe,
};
