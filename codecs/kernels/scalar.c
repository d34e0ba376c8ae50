/* The kernels in plain C. They run on any CPU, and are the reference against which the vector kernels are
 * tested. kernels.h has each kernel's contract. */
#include "codecs/io/bytes.h"
#include "codecs/kernels/kernels.h"

#define BF_KERNEL static
#include "codecs/kernels/plain_loops.h"

/* Returns what a decoding kernel stores for a number: the next prefix sum if there is a `sum`, and otherwise
 * the number itself. */
BF_INLINE uint32_t next_output(summing *sum, uint32_t number) {
    return sum ? sum->last += number + sum->step : number;
}

/* Returns the number at `index` among numbers that pack wrote. */
BF_INLINE uint32_t packed_number(const uint8_t *in, size_t room, size_t index, unsigned width) {
    size_t bit = index * width;
    return (uint32_t)low_bits(load_le_upto(in + bit / 8, room - bit / 8) >> bit % 8, width);
}

static uint32_t take_gaps(const uint32_t *values, size_t count, uint32_t step, uint32_t *gaps) {
    return (uint32_t)take_gaps_as(values, count, step, gaps, false);
}

static void add_gaps(const uint32_t *gaps, size_t count, summing *sum, uint32_t *values) {
    summing local = *sum; /* a copy can stay in registers, whereas `values` might alias *sum */
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) values[i] = next_output(&local, gaps[i]);
    *sum = local;
}

static void add_wide_gaps(const uint32_t *gaps, size_t count, uint64_t last, uint64_t step,
                          uint64_t *values) {
    add_wide_gaps_scalar(gaps, count, last, step, values);
}

static void add_split_gaps(const uint32_t *upper, const uint32_t *lower, size_t count, unsigned split,
                           uint64_t last, uint64_t step, uint64_t *values) {
    add_split_gaps_scalar(upper, lower, count, split, last, step, values);
}

static void restore_values(const uint32_t *numbers, size_t count, column_code code, uint32_t *values) {
    column_operands operands = operands_of_code(code);
    uint32_t last = values[-1], summed = -(uint32_t)code.differences;
    for (size_t i = 0; i < count; i++)
        values[i] = last = (last & summed) + (uint32_t)term_of_number(operands, numbers[i], false);
}

static void restore_wide_values(const uint32_t *upper, const uint32_t *lower, size_t count, unsigned split,
                                column_code code, uint64_t *values) {
    restore_wide_values_scalar(upper, lower, count, split, code, values);
}

/* `pending` collects bits, of which `used` are filled. Each round adds one number, or two if they fit 64 bits
 * with the at most 7 bits left over. It then stores the whole word and advances by the completed bytes. */
static void pack(const uint32_t *numbers, size_t count, unsigned width, uint8_t *out, size_t room) {
    uint64_t pending = 0;
    for (size_t i = 0, at = 0, used = 0; i < count;) {
        pending |= low_bits(numbers[i++], width) << used;
        used += width;
        if (LIKELY(width <= 28 && i < count)) {
            pending |= low_bits(numbers[i++], width) << used;
            used += width;
        }
        store_le_upto(out + at, room - at, pending);
        at += used / 8;
        pending >>= used / 8 * 8;
        used %= 8;
    }
}

static void unpack(const uint8_t *in, size_t room, size_t count, unsigned width, summing *sum,
                   uint32_t *out) {
    for (size_t i = 0; i < count; i++) out[i] = next_output(sum, packed_number(in, room, i, width));
}

static size_t count_exceptions(const uint32_t *numbers, size_t count, unsigned width) {
    uint32_t exceptions = 0;
    for (size_t i = 0; i < count; i++) exceptions += numbers[i] >> width != 0;
    return exceptions;
}

/* Stores every high part, but advances only after one that is not 0, which avoids a branch. */
static uint32_t take_exceptions(const uint32_t *numbers, size_t count, unsigned width, uint8_t *bitmap,
                                uint32_t *highs) {
    uint32_t all_bits = 0;
    memset(bitmap, 0, BLOCK / 8);
    for (size_t i = 0; i < count; i++) {
        uint32_t high = numbers[i] >> width;
        bitmap[i / 8] |= (uint8_t)((high != 0) << i % 8);
        all_bits |= *highs = high;
        highs += high != 0;
    }
    return all_bits;
}

/* With a `sum`, `highs` contains prefix sums, so a high part is the difference of two neighbours. */
static void unpack_patched(const uint8_t *in, size_t room, size_t count, unsigned width,
                           const uint8_t *bitmap, const uint32_t *highs, summing *sum, uint32_t *out) {
    for (size_t i = 0; i < count; i++) {
        uint32_t is_exception = bitmap[i / 8] >> i % 8 & 1U;
        uint32_t high = *highs - (sum ? highs[-1] : 0);
        out[i] = next_output(sum, (high & -is_exception) << width | packed_number(in, room, i, width));
        highs += is_exception;
    }
}

static bool find_set_bits(const uint8_t *bitmap, size_t size, size_t *from, size_t count,
                          uint32_t *positions) {
    for (size_t bit = *from, stored = 0; bit < 8 * size; bit = bit / 8 * 8 + 64) {
        for (uint64_t word = load_le_upto(bitmap + bit / 8, size - bit / 8) >> bit % 8; word;
             word &= word - 1) {
            size_t position = bit + (unsigned)__builtin_ctzll(word);
            positions[stored++] = (uint32_t)position;
            if (stored < count) continue;
            *from = position + 1;
            return true;
        }
    }
    return false;
}

static void set_bits(const uint32_t *positions, size_t count, uint8_t *bitmap, size_t size) {
    memset(bitmap, 0, size);
    for (size_t i = 0; i < count; i++) bitmap[positions[i] / 8] |= (uint8_t)(1 << positions[i] % 8);
}

static void unpack_elias_fano(const uint8_t *lows, size_t room, size_t count, unsigned width,
                              const uint32_t *positions, uint32_t first, uint32_t step, uint32_t *out) {
    for (uint32_t i = 0; i < count; i++)
        out[i] = ((positions[i] - (first + i)) << width | packed_number(lows, room, i, width)) +
                 (first + i) * step;
}

static size_t sum_quotients(const uint32_t *numbers, size_t count, unsigned width) {
    uint32_t total = 0;
    for (size_t i = 0; i < count; i++) total += numbers[i] >> width;
    return total;
}

static void put_quotients(const uint32_t *numbers, size_t count, unsigned width, uint8_t *bitmap,
                          size_t size) {
    memset(bitmap, 0, size);
    for (size_t i = 0, bit = 0; i < count; i++, bit++) {
        bit += numbers[i] >> width;
        bitmap[bit / 8] |= (uint8_t)(1 << bit % 8);
    }
}

/* A quotient is the number of zeros between two set bits. ends[0] is -1, as if a set bit preceded the
 * bitmap. */
static size_t unpack_rice(const uint8_t *in, size_t room, size_t count, unsigned width, summing *sum,
                          uint32_t *out) {
    uint32_t ends[BLOCK + 1] = {UINT32_MAX};
    size_t lows = whole_bytes(count * width), bits = 0;
    if (lows > room ||
        !find_set_bits(in + lows, MIN(room - lows, LONGEST_READ_BITMAP), &bits, count, ends + 1))
        return 0;
    for (size_t i = 0; i < count; i++)
        out[i] = next_output(sum, (ends[i + 1] - ends[i] - 1) << width | packed_number(in, room, i, width));
    return lows + whole_bytes(bits);
}

static size_t put_stream_vbyte(const uint32_t *values, size_t count, bool strict, uint8_t *control,
                               uint8_t *data, size_t room) {
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && values[i] < values[i - 1] + (uint64_t)strict) return 0;
        uint32_t difference = values[i] - (i ? values[i - 1] : 0);
        unsigned code = floor_log2(difference | 1) / 8;
        control[i / 4] = (uint8_t)((i % 4 ? control[i / 4] : 0) | code << i % 4 * 2);
        if (size < room) store_le_upto(data + size, room - size, difference);
        size += code + 1;
    }
    return size;
}

static size_t get_stream_vbyte(const uint8_t *control, const uint8_t *data, size_t room, size_t count,
                               uint32_t *values) {
    size_t size = 0;
    uint32_t last = 0;
    for (size_t i = 0; i < count; i++) {
        unsigned length = (control[i / 4] >> i % 4 * 2 & 3U) + 1;
        values[i] = last +=
            (uint32_t)low_bits(load_le_upto(data + MIN(size, room), room - MIN(size, room)), 8 * length);
        size += length;
    }
    return size;
}

static size_t put_varints(const uint32_t *numbers, size_t count, uint8_t *out, size_t room) {
    byte_writer writer = start_bytes(out, room);
    for (size_t i = 0; i < count; i++) put_leb128(&writer, numbers[i]);
    return writer.size;
}

/* Finds where all the numbers end before decoding any, so that no number waits for the length of the one
 * before. Bit i of `continues` is the top bit of byte i; the multiplication collects eight such bits in the
 * top byte of a word. For the bytes 05 AC 02 07, only bit 1 is set, so numbers end at bytes 0, 2 and 3.
 *
 * Four set bits in a row mean a number of over 4 bytes, and the ends from there on are dropped. Two special
 * cases are faster: every number takes one byte, or none takes more than two. */
static varint_count get_varints(const uint8_t *in, size_t room, uint32_t *numbers) {
    uint8_t padded[VARINT_CHUNK + 4];
    if (room < sizeof padded) in = memcpy(memset(padded, 0, sizeof padded), in, room);
    uint64_t continues = 0;
    for (size_t at = 0; at < VARINT_CHUNK; at += 8)
        continues |= (load_le64(in + at) & CONTINUES) * UINT64_C(0x0002040810204081) >> 56 << at;
    if (continues == 0 && room >= VARINT_CHUNK) {
        for (size_t i = 0; i < VARINT_CHUNK; i++) numbers[i] = in[i];
        return (varint_count){VARINT_CHUNK, VARINT_CHUNK};
    }
    uint64_t too_long = continues & continues >> 1 & continues >> 2 & continues >> 3;
    uint64_t ends = ~continues & top_of((unsigned)MIN(room, VARINT_CHUNK)) & ((too_long & -too_long) - 1);
    size_t count = 0, size = 0;
    for (bool are_short = !(continues & continues >> 1); are_short && ends; ends &= ends - 1) {
        uint32_t first = in[size];
        /* If there is a second byte, subtracting 128 removes the first byte's continuation bit. */
        numbers[count++] = first + ((in[size + 1] * 128U - 128) & -(first >> 7));
        size = (unsigned)__builtin_ctzll(ends) + 1;
    }
    for (; ends; ends &= ends - 1) {
        uint32_t word = load_le32(in + size);
        /* The mask clears the 7-bit groups after the first byte that has no continuation bit. */
        numbers[count++] = join_groups(word & ((~word & (uint32_t)CONTINUES) - 1));
        size = (unsigned)__builtin_ctzll(ends) + 1;
    }
    return (varint_count){count, size};
}

static void list_set_bits(const uint64_t *words, size_t count, uint32_t first, uint32_t *out, size_t room) {
    (void)room;
    list_set_bits_scalar(words, count, first, out);
}

static bool unpack_offsets(const uint8_t *lows, size_t room, size_t size, size_t count, offset_code code,
                           uint32_t *out) {
    size_t done = 0, position = 0, lows_size = whole_bytes(count * code.width);
    for (size_t at = 0; at < size && done < count; at += 8)
        for (uint64_t word = load_le_upto(lows + lows_size + at, room - lows_size - at); word && done < count;
             word &= word - 1, done++) {
            position = 8 * at + (unsigned)__builtin_ctzll(word);
            out[done] = code.base + ((uint32_t)(position - (code.are_highs ? done : 0)) << code.width) +
                        packed_number(lows, room, done, code.width);
        }
    return done == count && position / 8 + 1 == size;
}

static void unpack_runs(const uint8_t *heads, uint32_t *starts, size_t head_count, size_t count, summing from,
                        uint32_t *out) {
    starts[head_count] = 0; /* so that a branch-free load after the last head reads a defined item */
    uint32_t value = from.last;
    for (size_t i = 0; i < count; i++) {
        uint32_t is_head = heads[i / 8] >> i % 8 & 1U;
        out[i] = value = (is_head ? from.last + *starts : value) + from.step;
        starts += is_head;
    }
}

/* A merge without branches: every step stores a candidate, and keeps it only if both numbers are equal. */
static size_t intersect(const uint32_t *a, size_t *a_count, const uint32_t *b, size_t *b_count,
                        uint32_t *out) {
    size_t i = 0, j = 0, matches = 0;
    for (size_t a_end = *a_count, b_end = *b_count; i < a_end && j < b_end;) {
        uint32_t x = a[i], y = b[j];
        out[matches] = x;
        matches += x == y;
        i += x <= y;
        j += y <= x;
    }
    *a_count = i;
    *b_count = j;
    return matches;
}

static size_t decode_bins(ans_decoder *decoder, const uint8_t *in, size_t size, size_t position, size_t count,
                          uint64_t *numbers) {
    return decode_bins_scalar(decoder, in, size, position, count, numbers);
}

static size_t decode_small_bins(ans_decoder *decoder, const uint64_t *joined, const uint8_t *in, size_t size,
                                size_t position, size_t count, uint32_t *numbers) {
    return decode_small_bins_scalar(decoder, joined, in, size, position, count, numbers);
}

const bf_kernels bf_scalar_kernels = KERNEL_TABLE("scalar");
