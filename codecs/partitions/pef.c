/* pef: partitioned Elias-Fano, after Ottaviano and Venturini (2014).
 *
 * It codes ranks: x[i] = v[i], less i in a strict list. They are cut into chunks, each of which is:
 *
 *   its count, in gamma; its first rank less the last chunk's last, plus 1, in delta
 *   if it has two or more: its spread S (last rank less first), plus 1, in delta
 *   if S > 0, for the n ranks between, counted from the first, with L = floor(log2(S / n)) or 0:
 *     the low L bits of each; then each one's rise in the other bits, in unary
 *
 * That one rule gives the paper's three kinds of chunk: S = 0 is a full run, and L = 0 a bitmap. */
#include <stdlib.h>

#include "codecs/codec.h"
#include "codecs/io/gaps.h"
#include "codecs/io/integer_codes.h"

/* Chunks are planned for this many values at a time, which bounds the memory. */
enum { STRETCH = 1 << 16, SHORT_STRETCH = 256 };

/* The candidates for a chunk are the longest that stay within each of these costs in bits. They grow by about
 * 1.4 at a time, which is all that the paper's proof of near-optimality needs. */
static const uint32_t budgets[] = {24, 34, 48, 68, 96, 136, 192, 272, 384, 544, 768, 1088, 1536, 2400};

typedef struct {
    const void *values;
    bool strict;
} ranks;

/* A place between two values, where one chunk may end and the next start. */
typedef struct {
    uint32_t bits; /* of the cheapest chunks that end here */
    uint32_t link; /* where the last of those starts; once the plan is made, where the next chunk ends */
} waypoint;

BF_INLINE uint64_t rank_in(ranks list, size_t i, bool wide) {
    return rank_at(list.values, i, list.strict, wide);
}

BF_INLINE unsigned delta_length(uint64_t x) {
    return gamma_length(magnitude(x) + 1) + magnitude(x);
}

/* Without the jump to its first rank. */
BF_INLINE uint32_t chunk_bits(size_t count, uint64_t spread) {
    uint64_t bits = gamma_length(count) + (count > 1 ? delta_length(spread + 1) : 0);
    if (count > 2 && spread > 0) {
        unsigned low = floor_log2_ratio(spread, count - 2);
        bits += (count - 2) * (low + 1) + (spread >> low);
    }
    return (uint32_t)bits;
}

BF_INLINE uint64_t jump_to(ranks list, size_t start, bool wide) {
    return rank_in(list, start, wide) - (start ? rank_in(list, start - 1, wide) : 0);
}

BF_INLINE void offer(waypoint *ways, size_t start, size_t end, uint32_t bits) {
    assert(start < end);
    if (bits < ways[end].bits) ways[end] = (waypoint){bits, (uint32_t)start};
}

/* The best partition is a shortest path: the places between values are the nodes, and a chunk is an edge that
 * costs its bits. Trying all n^2 edges is too slow. But a chunk that costs between two budgets can be swapped
 * for the longest within the larger one at a bounded loss, so each start needs only one edge for each budget,
 * and one for its run.
 *
 * For the ranks 5 5 5 5 900 903 904, the path is 0, 4, 7: a run, which is only a header, and then three ranks
 * with a spread of 4. One chunk would pay 7 low bits for each.
 *
 * A chunk's cost falls as its start moves on, so each budget's end only moves forward and the whole takes
 * linear time. Every start that is reached offers an edge, so the end is reached too. */
BF_INLINE void plan_chunks(ranks list, size_t first, size_t count, waypoint *ways, bool wide) {
    enum { CHUNK_PENALTY = 6 }; /* bits; fewer chunks decode faster */
    size_t ends[COUNT_OF(budgets)] = {0}, run_end = 0;
    memset(ways, 0xFF, (count + 1) * sizeof *ways);
    ways[0].bits = 0;
    for (size_t start = 0; start < count; start++) {
        if (ways[start].bits == UINT32_MAX) continue;
        uint64_t base = rank_in(list, first + start, wide);
        uint32_t so_far =
            ways[start].bits + CHUNK_PENALTY + delta_length(jump_to(list, first + start, wide) + 1);
        for (run_end = MAX(run_end, start); run_end < count && rank_in(list, first + run_end, wide) == base;)
            run_end++;
        offer(ways, start, run_end, so_far + chunk_bits(run_end - start, 0));
        for (size_t b = 0; b < COUNT_OF(budgets); b++) {
            size_t end = MAX(ends[b], run_end);
            for (;; end++) {
                uint32_t bits = chunk_bits(end - start, rank_in(list, first + end - 1, wide) - base);
                offer(ways, start, end, so_far + bits);
                if (bits >= budgets[b] || end == count) break;
            }
            ends[b] = end;
            if (end == count) break;
        }
    }
    assert(ways[count].bits != UINT32_MAX);
    /* The links lead back from the end. Turn them round. */
    for (size_t end = count, start = ways[count].link; end > 0;) {
        size_t earlier = ways[start].link;
        ways[start].link = (uint32_t)end;
        end = start;
        start = earlier;
    }
}

BF_INLINE void put_chunk(bit_writer *writer, ranks list, size_t start, size_t count, bool wide) {
    uint64_t base = rank_in(list, start, wide), spread = rank_in(list, start + count - 1, wide) - base;
    put_gamma(writer, count);
    put_delta(writer, jump_to(list, start, wide) + 1);
    if (count > 1) put_delta(writer, spread + 1);
    if (count <= 2 || spread == 0) return;
    unsigned low = floor_log2_ratio(spread, count - 2);
    for (size_t i = 1; i < count - 1; i++)
        put_long_bits(writer, low_bits(rank_in(list, start + i, wide) - base, low), low);
    for (size_t i = 1; i < count - 1; i++)
        put_unary(writer, ((rank_in(list, start + i, wide) - base) >> low) -
                              ((rank_in(list, start + i - 1, wide) - base) >> low));
}

/* A chunk's header takes at most W + 15 bits for each of its first two values, and the others less. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return whole_bytes(shape.count * (shape.width + 16));
}

BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    waypoint few[SHORT_STRETCH + 1],
        *ways = shape.count <= SHORT_STRETCH ? few : malloc((MIN(shape.count, STRETCH) + 1) * sizeof *ways);
    if (!ways) return BF_NO_MEMORY;
    ranks list = {values, shape.strict};
    bit_writer writer = start_writing(out, capacity);
    for (size_t first = 0; first < shape.count; first += STRETCH) {
        size_t count = MIN(shape.count - first, STRETCH);
        plan_chunks(list, first, count, ways, wide);
        for (size_t start = 0; start < count; start = ways[start].link)
            put_chunk(&writer, list, first + start, ways[start].link - start, wide);
    }
    if (ways != few) free(ways);
    return finish_writing(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

BF_INLINE uint64_t reverse_bits(uint64_t word) {
    word = (word & UINT64_C(0x5555555555555555)) << 1 | (word >> 1 & UINT64_C(0x5555555555555555));
    word = (word & UINT64_C(0x3333333333333333)) << 2 | (word >> 2 & UINT64_C(0x3333333333333333));
    return __builtin_bswap64((word & UINT64_C(0x0F0F0F0F0F0F0F0F)) << 4 |
                             (word >> 4 & UINT64_C(0x0F0F0F0F0F0F0F0F)));
}

/* The ranks between a chunk's first and last, into values[start] up to values[end]. The zeros that end the
 * unary codes are found a window at a time. */
BF_INLINE void get_between(bit_reader *reader, void *values, size_t start, size_t end, uint64_t base,
                           unsigned low, size_t step_mask, bool wide) {
    size_t next_low = bits_read(reader), window_start = next_low + (end - start) * low, last = window_start;
    uint64_t offset = start - window_start; /* a zero's position + offset - its index is the high part */
    for (size_t i = start; i < end; window_start += SHORT_FIELD) {
        for (uint64_t zeros = reverse_bits(~bits_at(reader, window_start, SHORT_FIELD)) >> (64 - SHORT_FIELD);
             zeros && i < end; zeros &= zeros - 1, i++, next_low += low) {
            last = window_start + (unsigned)__builtin_ctzll(zeros);
            uint64_t lows = wide && low > SHORT_FIELD ? bits_at(reader, next_low, low - 32) << 32 |
                                                            bits_at(reader, next_low + low - 32, 32)
                                                      : bits_at(reader, next_low, low);
            set_value(values, i, base + ((last + offset - i) << low | lows) + (i & step_mask), wide);
        }
    }
    seek_bits(reader, last + 1);
}

BF_INLINE bf_status decode_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              void *values, bool wide) {
    (void)codec;
    bit_reader reader = start_reading(in, size);
    size_t step_mask = -(size_t)shape.strict;
    uint64_t base = 0;
    bool damaged = false;
    for (size_t start = 0, count; start < shape.count; start += count) {
        count = get_gamma(&reader, &damaged);
        if (count - 1 >= shape.count - start) return BF_CORRUPT;
        base += get_delta(&reader, &damaged) - 1;
        uint64_t spread = count > 1 ? get_delta(&reader, &damaged) - 1 : 0;
        size_t last = start + count - 1;
        set_value(values, start, base + (start & step_mask), wide);
        if (count > 2 && spread > 0)
            get_between(&reader, values, start + 1, last, base, floor_log2_ratio(spread, count - 2),
                        step_mask, wide);
        else
            for (size_t i = start + 1; i < last; i++) set_value(values, i, base + (i & step_mask), wide);
        base += spread;
        set_value(values, last, base + (last & step_mask), wide);
    }
    return damaged || base > top_of(shape.width) ? BF_CORRUPT : finish_reading(&reader);
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

const bf_method bf_pef = {
    .name = "pef",
    .summary = "Elias-Fano over near-optimal chunks, which may be bitmaps or runs",
    .family = FAMILY_PARTITIONS,
    .has_stable_bytes = true,
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
