/* The vector kernels, written once and compiled for each instruction set.
 *
 * A vector is LANES numbers of 32 bits, and LANES is a multiple of 8. So at any width a vector's packed
 * numbers fill whole bytes, and one plan of shuffles and shifts, made at the start of a call, serves every
 * vector of it. No kernel branches on a value, and none has code for a particular width.
 *
 * What keeps it within exact buffers: an array's last, partial vector goes through load_upto and store_upto,
 * and a whole vector of bytes is touched only where `room` shows that it is there. Lanes past the end hold
 * zeros.
 *
 * An instruction set supplies these operations:
 *
 *   load_part, store_part   the first bytes of a vector, touching no others; loads fill up with zeros
 *   above                   a mask of the lanes where a > b
 *   permute                 lanes by index, modulo LANES
 *   funnel                  the low lane of (high:low) >> shift
 *   plan_gather, gather     for each packed number, the four bytes from the one that it starts in
 *   prefix_sum              each lane plus all before it
 *   compress, expand        the masked lanes to the front; and back, with zeros between
 *   previous_pairs          each pair moved up one place
 *   joiner, store_joined    the leading bytes of each pair, end to end
 *   widen_bytes             LANES bytes to lanes
 *   nonzero_bytes           a mask of a vector's bytes that are not zero
 *   store_set_bits          the positions of a word's ones, as bytes, and up to 64 bytes of anything after
 *   big_endian              each lane with its bytes reversed
 *   select_one              the position of a word's one that has so many below it
 *   squeeze, spread         a vector to Stream VByte's codes and bytes, and back */
#include "codecs/kernels/plain_loops.h"

/* Runs the statements for each vector of an array, with `at` its first index and `lanes` how many it has.
 * They are compiled twice, so that only the last, partial vector pays for being one. */
#define EACH_VECTOR(count, ...)                                                                        \
    do {                                                                                               \
        size_t at = 0;                                                                                 \
        _Pragma("GCC unroll 2") for (const size_t lanes = LANES; at + LANES <= (count); at += LANES) { \
            __VA_ARGS__                                                                                \
        }                                                                                              \
        const size_t lanes = (count) % LANES;                                                          \
        if (lanes > 0) {                                                                               \
            __VA_ARGS__                                                                                \
        }                                                                                              \
    } while (0)

/* Calls a BF_OPERATION whose last parameter is `totals`, compiled for each way of storing. */
#define WITH_SUMMING(sum, operation, ...)   \
    do {                                    \
        totals total = start_totals(sum);   \
        if (sum) {                          \
            operation(__VA_ARGS__, &total); \
            (sum)->last = total.last[0];    \
        } else {                            \
            operation(__VA_ARGS__, NULL);   \
        }                                   \
    } while (0)

BF_OPERATION vector first_lanes(vector all, size_t lanes) {
    return lanes == LANES ? all : all & (vector)(load(lane_numbers) < (uint32_t)lanes);
}

BF_OPERATION uint32_t or_of_lanes(vector all) {
    for (uint32_t reach = LANES / 2; reach > 0; reach /= 2) all |= permute(all, load(lane_numbers) ^ reach);
    return all[0];
}

/* ---- Gaps ---- */

typedef struct {
    vector last, step;
} totals;

BF_OPERATION totals start_totals(const summing *sum) {
    return sum ? (totals){each_lane(sum->last), each_lane(sum->step)} : (totals){{0}, {0}};
}

/* Only one addition waits for the vector before. */
BF_OPERATION void store_results(uint32_t *out, size_t lanes, totals *total, vector numbers) {
    if (total) {
        vector within = prefix_sum(numbers + total->step);
        numbers = total->last + within;
        total->last += permute(within, each_lane((uint32_t)lanes - 1));
    }
    store_upto(out, 4 * lanes, numbers);
}

BF_KERNEL uint32_t take_gaps(const uint32_t *values, size_t count, uint32_t step, uint32_t *gaps) {
    vector all = {0};
    EACH_VECTOR(count, {
        vector some = first_lanes(
            load_upto(values + at, 4 * lanes) - load_upto(values + at - 1, 4 * lanes) - step, lanes);
        store_upto(gaps + at, 4 * lanes, some);
        all |= some;
    });
    return or_of_lanes(all);
}

BF_OPERATION void add_gaps_as(const uint32_t *gaps, size_t count, uint32_t *values, totals *total) {
    EACH_VECTOR(count, store_results(values + at, lanes, total, load_upto(gaps + at, 4 * lanes)););
}

BF_KERNEL void add_gaps(const uint32_t *gaps, size_t count, summing *sum, uint32_t *values) {
    WITH_SUMMING(sum, add_gaps_as, gaps, count, values);
}

/* Where a block's gaps sum to under 2^32, they are summed in narrow lanes and only then widened. */
BF_KERNEL void add_wide_gaps(const uint32_t *gaps, size_t count, uint64_t last, uint64_t step,
                             uint64_t *values) {
    uint32_t offsets[BLOCK], all = 0;
    for (size_t i = 0; i < count; i++) all |= gaps[i];
    if (all >= UINT32_MAX / BLOCK / 2) {
        add_wide_gaps_in_turn(gaps, count, last, step, values);
        return;
    }
    add_gaps(gaps, count, &(summing){0, (uint32_t)step}, offsets);
    for (size_t i = 0; i < count; i++) values[i] = last + offsets[i];
}

/* ---- Packing ---- */

/* Number i starts at bit i * width. Its lane gets the four bytes from the one with that bit, and shifts and
 * masks the rest away. At a width of 5, lane 3 starts at bit 15: bytes 1 to 4, shifted right by 7.
 *
 * That needs 7 + width bits to fit 32. Wider numbers, and the last ones of a buffer, go a slower way, through
 * the two words that each lies in. */
typedef struct {
    const uint8_t *in;
    size_t room, offset, quick_end; /* the last: offsets below it may take the quick way */
    unsigned width;
    bytes index;
    vector shift, mask;
} unpacker;

BF_OPERATION unpacker start_unpacking(const uint8_t *in, size_t room, unsigned width) {
    enum { WITHIN_FOUR_BYTES = 25 };
    assert(width <= 32);
    vector bit = load(lane_numbers) * width;
    size_t quick_end = width <= WITHIN_FOUR_BYTES && room >= VECTOR_BYTES ? room - VECTOR_BYTES + 1 : 0;
    return (unpacker){in,      room,
                      0,       quick_end,
                      width,   plan_gather(bit / 8, width),
                      bit % 8, each_lane((uint32_t)top_of(width))};
}

BF_OPERATION vector unpack_next(unpacker *from) {
    size_t offset = from->offset;
    assert(offset <= from->room);
    from->offset += LANES / 8 * from->width;
    if (LIKELY(offset < from->quick_end))
        return gather(from->in + offset, from->index, from->width) >> from->shift & from->mask;
    vector words = load_upto(from->in + offset, from->room - offset), bit = load(lane_numbers) * from->width;
    return funnel(permute(words, bit / 32), permute(words, bit / 32 + 1), bit % 32) & from->mask;
}

BF_OPERATION void unpack_as(unpacker from, size_t count, uint32_t *out, totals *total) {
    EACH_VECTOR(count, store_results(out + at, lanes, total, unpack_next(&from)););
}

BF_OPERATION void count_up(size_t count, summing *sum, uint32_t *out) {
    vector values = sum->last + ((load(lane_numbers) + 1) & -sum->step),
           stride = each_lane(LANES * sum->step);
    sum->last += (uint32_t)count * sum->step;
    EACH_VECTOR(count, store_upto(out + at, 4 * lanes, values); values += stride;);
}

BF_KERNEL void unpack(const uint8_t *in, size_t room, size_t count, unsigned width, summing *sum,
                      uint32_t *out) {
    if (width == 0 && sum)
        count_up(count, sum, out);
    else
        WITH_SUMMING(sum, unpack_as, start_unpacking(in, room, width), count, out);
}

BF_OPERATION void pack_single_bits(const uint32_t *numbers, size_t count, uint8_t *out) {
    EACH_VECTOR(count, store_le_upto(out + at / 8, whole_bytes(lanes),
                                     above(load_upto(numbers + at, 4 * lanes) & 1, (vector){0})););
}

/* Lanes cannot write single bits, so each byte of the output is first given one owner. Neighbours join into
 * pairs in 64-bit lanes. Each pair then moves up to its place within a byte and takes in the bits that the
 * pair before left over, after which it owns a whole number of bytes, and one shuffle closes those up. At a
 * width of 5:
 *
 *   pair         0       1        2        3
 *   its bits     0 to 9  10 to 19 20 to 29 30 to 39
 *   takes in     none    8, 9     16 to 19 24 to 29
 *   owns bytes   0       1        2        3, 4
 *
 * A pair that is shifted out of its lane loses only bits that the next one owns. From a width of 2 on, what a
 * pair takes in all comes from the one pair before it. */
BF_KERNEL void pack(const uint32_t *numbers, size_t count, unsigned width, uint8_t *out, size_t room) {
    assert(width <= 32 && whole_bytes(count * width) <= room);
    if (width < 2) {
        if (width == 1) pack_single_bits(numbers, count, out);
        return;
    }
    pairs lead = (pairs)(load(pair_numbers) * (2 * width)) % 8, left_over = (2 * width - lead) % 64;
    pairs lead_mask = (((pairs){0} + 1) << lead) - 1;
    joiner plan = make_joiner((lead + 2 * width) / 8, width);
    uint64_t mask = top_of(width);
    size_t offset = 0;
    EACH_VECTOR(count, {
        pairs two = (pairs)load_upto(numbers + at, 4 * lanes);
        two = (two & mask) | (two >> (32 - width) & mask << width);
        two = two << lead | (previous_pairs(two) >> left_over & lead_mask);
        if (LIKELY(offset + VECTOR_BYTES <= room))
            store_joined(out + offset, VECTOR_BYTES, plan, two);
        else
            store_joined(out + offset, room - offset, plan, two);
        offset += LANES / 8 * width;
    });
}

/* ---- Exceptions ---- */

BF_KERNEL size_t count_exceptions(const uint32_t *numbers, size_t count, unsigned width) {
    vector top = each_lane((uint32_t)top_of(width));
    size_t found = 0;
    EACH_VECTOR(count, found += ones_in(above(load_upto(numbers + at, 4 * lanes), top)););
    return found;
}

BF_KERNEL uint32_t take_exceptions(const uint32_t *numbers, size_t count, unsigned width, uint8_t *bitmap,
                                   uint32_t *highs) {
    vector all = {0};
    memset(bitmap, 0, BLOCK / 8);
    EACH_VECTOR(count, {
        vector some = load_upto(numbers + at, 4 * lanes) >> width;
        unsigned mask = above(some, (vector){0});
        memcpy(bitmap + at / 8, &mask, LANES / 8);
        store(highs, compress(some, mask));
        highs += ones_in(mask);
        all |= some;
    });
    return or_of_lanes(all);
}

BF_OPERATION void unpack_patched_as(unpacker from, size_t count, unsigned width, const uint8_t *bitmap,
                                    const uint32_t *highs, uint32_t *out, totals *total) {
    EACH_VECTOR(count, {
        unsigned mask = (unsigned)load_le_upto(bitmap, LANES / 8);
        bitmap += LANES / 8;
        store_results(out + at, lanes, total, expand(load(highs), mask) << width | unpack_next(&from));
        highs += ones_in(mask);
    });
}

BF_KERNEL void unpack_patched(const uint8_t *in, size_t room, size_t count, unsigned width,
                              const uint8_t *bitmap, const uint32_t *highs, summing *sum, uint32_t *out) {
    WITH_SUMMING(sum, unpack_patched_as, start_unpacking(in, room, width), count, width, bitmap, highs, out);
}

/* ---- Set bits ---- */

/* Takes whole words, so it may find up to 63 positions too many: the scratch array has room for them. */
BF_KERNEL bool find_set_bits(const uint8_t *bitmap, size_t size, size_t *from, size_t count,
                             uint32_t *positions) {
    assert(count > 0 && count <= BLOCK);
    size_t found = 0, byte = *from / 8;
    for (uint64_t wanted = UINT64_MAX << *from % 8; found < count; byte += 8, wanted = UINT64_MAX) {
        if (byte >= size) return false;
        uint64_t word = load_le_upto(bitmap + byte, size - byte) & wanted;
        vector first = load(lane_numbers) + (uint32_t)(8 * byte);
        for (unsigned part = 0; part < 64; part += LANES) {
            unsigned mask = word >> part & ALL_LANES;
            store(positions + found, compress(first + part, mask));
            found += ones_in(mask);
        }
    }
    size_t last_word = 8 * (byte - 8);
    *from = last_word + (positions[count - 1] - last_word) % 64 + 1;
    return true;
}

BF_KERNEL void unpack_elias_fano(const uint8_t *lows, size_t room, size_t count, unsigned width,
                                 const uint32_t *positions, uint32_t first, uint32_t step, uint32_t *out) {
    unpacker from = start_unpacking(lows, room, width);
    vector index = load(lane_numbers) + first;
    EACH_VECTOR(count, {
        store_upto(out + at, 4 * lanes,
                   ((load(positions + at) - index) << width | unpack_next(&from)) + (index & -step));
        index += LANES;
    });
}

/* ---- Rice codes ---- */

BF_KERNEL size_t sum_quotients(const uint32_t *numbers, size_t count, unsigned width) {
    vector sums = {0};
    EACH_VECTOR(count, sums += load_upto(numbers + at, 4 * lanes) >> width;);
    return prefix_sum(sums)[LANES - 1];
}

/* Marking bytes, unlike setting bits, needs no load, so no mark waits for the one before. */
BF_KERNEL void put_quotients(const uint32_t *numbers, size_t count, unsigned width, uint8_t *bitmap,
                             size_t size) {
    assert(count <= BLOCK && size <= LONGEST_BITMAP);
    _Alignas(64) uint32_t positions[BLOCK];
    _Alignas(64) uint8_t marks[8 * LONGEST_BITMAP];
    totals total = start_totals(&(summing){UINT32_MAX, 1});
    EACH_VECTOR(count,
                store_results(positions + at, lanes, &total, load_upto(numbers + at, 4 * lanes) >> width););
#pragma GCC unroll 16
    for (size_t at = 0; at < sizeof marks; at += VECTOR_BYTES) store(marks + at, (vector){0});
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) marks[positions[i]] = 1;
    for (size_t at = 0; at < size; at += VECTOR_BYTES / 8)
        store_le_upto(bitmap + at, MIN(size - at, VECTOR_BYTES / 8), nonzero_bytes(load(marks + 8 * at)));
}

/* `ends` holds where each unary code ends, modulo 256, after one entry for the start. */
BF_OPERATION void unpack_rice_as(unpacker from, size_t count, unsigned width, const uint8_t *ends,
                                 uint32_t *out, totals *total) {
    typedef uint8_t lane_bytes __attribute__((vector_size(LANES)));
    vector shift = each_lane(width);
    EACH_VECTOR(count, {
        lane_bytes before, quotients;
        memcpy(&before, ends + at, LANES);
        memcpy(&quotients, ends + at + 1, LANES);
        quotients += ~before;
        store_results(out + at, lanes, total,
                      widen_bytes((const uint8_t *)&quotients) << shift | unpack_next(&from));
    });
}

/* The quotients 0 2 1 are the bits 1 001 01, whose ones lie at 0, 3 and 5; each quotient is the distance
 * between two ones, less 1. Since it is under 256, a byte is enough for a position. */
BF_KERNEL size_t unpack_rice(const uint8_t *in, size_t room, size_t count, unsigned width, summing *sum,
                             uint32_t *out) {
    uint8_t ends[1 + SCRATCH];
    ends[0] = UINT8_MAX;
    size_t lows = whole_bytes(count * width), at = lows, found = 0;
    uint64_t word = 0;
    for (bytes first = {0}; found < count; at += 8, first += 64) {
        if (at >= room) return 0;
        word = load_le_upto(in + at, room - at);
        assert(found + 64 <= SCRATCH);
        store_set_bits(ends + 1 + found, word, first);
        found += ones_in(word);
    }
    size_t size = at - 8 + select_one(word, count - 1 - (found - ones_in(word))) / 8 + 1;
    WITH_SUMMING(sum, unpack_rice_as, start_unpacking(in, room, width), count, width, ends, out);
    return size;
}

/* ---- Stream VByte ---- */

/* The lanes past the end are zeros, which have code 0 and one byte each. */
BF_KERNEL size_t put_stream_vbyte(const uint32_t *values, size_t count, bool strict, uint8_t *control,
                                  uint8_t *data, size_t room) {
    size_t size = 0;
    unsigned faults = 0;
    EACH_VECTOR(count, {
        vector now = load_upto(values + at, 4 * lanes), before;
        unsigned compared = (unsigned)top_of((unsigned)lanes);
        if (LIKELY(at > 0)) {
            before = load_upto(values + at - 1, 4 * lanes);
        } else {
            before = first_lanes(expand(now, ALL_LANES - 1), lanes);
            compared--;
        }
        faults |= compared & (strict ? ~above(now, before) : above(before, now));
        uint32_t codes;
        size += LIKELY(size + VECTOR_BYTES <= room)
                    ? squeeze(now - before, &codes, data + size, VECTOR_BYTES)
                    : squeeze(now - before, &codes, data + MIN(size, room), room - MIN(size, room));
        size -= LANES - lanes;
        memcpy(control + at / 4, &codes, (lanes + 3) / 4);
    });
    return faults ? 0 : size;
}

BF_KERNEL size_t get_stream_vbyte(const uint8_t *control, const uint8_t *data, size_t room, size_t count,
                                  uint32_t *values) {
    totals total = start_totals(NULL);
    size_t size = 0;
    EACH_VECTOR(count, {
        uint32_t codes =
            (uint32_t)low_bits(load_le_upto(control + at / 4, (lanes + 3) / 4), 2 * (unsigned)lanes);
        vector differences;
        size += LIKELY(size + VECTOR_BYTES <= room)
                    ? spread(codes, data + size, VECTOR_BYTES, &differences)
                    : spread(codes, data + MIN(size, room), room - MIN(size, room), &differences);
        size -= LANES - lanes;
        store_results(values + at, lanes, &total, differences);
    });
    return size;
}

/* ---- Entropy coding ---- */

/* One load for each lane. The gather instructions are no faster, and on some CPUs far slower. */
BF_OPERATION vector look_up(const uint32_t *table, const uint32_t *indexes) {
    vector found = {0};
#pragma GCC unroll 16
    for (size_t lane = 0; lane < LANES; lane++) found[lane] = table[indexes[lane]];
    return found;
}

/* Words of the stream by index, from one vector of them or two. */
BF_OPERATION vector word_by_index(const vector words[2], vector index, bool has_two) {
    vector first = permute(words[0], index), in_second = (vector)((index & LANES) != 0);
    return has_two ? (first & ~in_second) | (permute(words[1], index) & in_second) : first;
}

BF_OPERATION vector mask_of(vector lengths) {
    return ~(~(vector){0} << lengths);
}

typedef struct {
    _Alignas(64) uint32_t bins[BLOCK], places[BLOCK], upper_places[BLOCK];
} decoded_fields;

/* A prefix sum of the fields' lengths tells each lane where its field ends. Fields of under 32 bits all lie
 * in one vector of the stream, from which a lane takes the word that its field ends in and the word before.
 * *Long* ones, of under 64, lie in two vectors and take a third word. Returns the bits that they took. */
BF_OPERATION size_t take_fields(vector entry, uint32_t *states, const uint8_t *in, size_t position,
                                decoded_fields *out, size_t at, bool are_long) {
    vector length = FIELD_LENGTH(entry), state_length = STATE_LENGTH(entry);
    vector sums = prefix_sum(length), last = sums + ((uint32_t)(position % 8) - 1), after = ~last % 32;
    const vector words[] = {big_endian(load(in + position / 8)),
                            big_endian(load(in + position / 8 + (are_long ? VECTOR_BYTES : 0)))};
    vector before = word_by_index(words, last / 32 - 1, are_long);
    vector field = funnel(word_by_index(words, last / 32, are_long), before, after);
    store(states, BASE_STATE(entry) + (field & mask_of(state_length)));
    store(out->bins + at, BIN_OF(entry));
    if (are_long) {
        vector has_upper = (vector)((length & 32) != 0), mask = mask_of(length % 32);
        vector upper = funnel(before, word_by_index(words, last / 32 - 2, true), after) & mask & has_upper;
        store(out->places + at, funnel(field & (mask | has_upper), upper, state_length));
        store(out->upper_places + at, upper >> state_length);
    } else {
        store(out->places + at, (field & mask_of(length)) >> state_length);
    }
    return sums[LANES - 1];
}

BF_OPERATION void join_numbers(const uint64_t *lower, const decoded_fields *from, size_t first, size_t count,
                               uint64_t *restrict numbers, bool are_long) {
#pragma GCC unroll 16
    for (size_t i = first; i < first + count; i++)
        numbers[i] =
            lower[from->bins[i]] + from->places[i] + (are_long ? (uint64_t)from->upper_places[i] << 32 : 0);
}

/* Whole rounds of all lanes, as far as the stream surely reaches. Only the position passes from one vector to
 * the next, so the long way from a state to its successor overlaps among the vectors. The numbers of the
 * round before are joined in that wait. */
BF_OPERATION size_t decode_rounds(ans_decoder *decoder, const uint8_t *in, size_t size, size_t *next_bit,
                                  size_t count, uint64_t *restrict numbers, bool are_long) {
    const uint64_t *lower = decoder->lower;
    size_t done = 0, position = *next_bit, reach = MOST_LANES / 8 * decoder->longest_field + 2 * VECTOR_BYTES;
    decoded_fields fields;
    for (; done + MOST_LANES <= count && position / 8 + reach <= size; done += MOST_LANES) {
#pragma GCC unroll 4
        for (size_t lane = 0; lane < MOST_LANES; lane += LANES) {
            uint32_t *states = decoder->states + lane;
            vector entry = look_up(decoder->entries, states);
            if (are_long) store(fields.upper_places + done + lane, (vector){0});
            position += are_long && above(FIELD_LENGTH(entry), each_lane(31))
                            ? take_fields(entry, states, in, position, &fields, done + lane, true)
                            : take_fields(entry, states, in, position, &fields, done + lane, false);
            if (done > 0) join_numbers(lower, &fields, done - MOST_LANES + lane, LANES, numbers, are_long);
        }
    }
    if (done > 0) join_numbers(lower, &fields, done - MOST_LANES, MOST_LANES, numbers, are_long);
    *next_bit = position;
    return done;
}

BF_KERNEL size_t decode_bins(ans_decoder *decoder, const uint8_t *in, size_t size, size_t position,
                             size_t count, uint64_t *numbers) {
    size_t done = 0;
    if (decoder->lanes == MOST_LANES && decoder->longest_field < 64)
        done = decoder->longest_field < 32
                   ? decode_rounds(decoder, in, size, &position, count, numbers, false)
                   : decode_rounds(decoder, in, size, &position, count, numbers, true);
    return done == count ? position
                         : decode_bins_in_turn(decoder, in, size, position, count - done, numbers + done);
}
