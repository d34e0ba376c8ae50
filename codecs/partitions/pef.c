/* pef: partitioned Elias-Fano, after Ottaviano and Venturini, "Partitioned Elias-Fano indexes" (2014).
 *
 * The format stores *ranks*: x[i] = v[i] - i in a strict list, and x[i] = v[i] otherwise. The encoder cuts
 * the ranks into *partitions* of any length, so that each can have the Elias-Fano code that suits its
 * density. A partition has these fields, where gamma and delta are Elias's codes:
 *
 *   count    The number of its ranks, in gamma.
 *   jump     Its first rank minus the previous partition's last rank (or 0), plus 1, in delta.
 *   spread   If count > 1: S + 1 in delta, where S is its last rank minus its first.
 *   inner    If count > 2 and S > 0: the n = count - 2 ranks between the first and the last, each minus the
 *            first. With L = floor(log2(S / n)), or 0 if S < n, the low L bits of each come first. Then
 *            comes, for each, the increase of its other bits over the previous rank's, in unary.
 *
 * This one layout covers the paper's three kinds of partition: S = 0 is a full run, and L = 0 is a bitmap. */
#include <stdlib.h>

#include "codecs/codec.h"
#include "codecs/io/gaps.h"
#include "codecs/io/integer_codes.h"

/* The encoder plans the partitions of PEF_PLAN_LENGTH values at a time, which bounds its memory. A list of up
 * to PEF_SHORT_PLAN_LENGTH values is planned on the stack. */
enum { PEF_PLAN_LENGTH = 1 << 16, PEF_SHORT_PLAN_LENGTH = 256 };

/* A *budget* is a size in bits. The planner tries the partition that just reaches each. The budgets grow
 * by a factor of about 1.4, and such geometric growth is all that the paper's proof of near-optimality
 * needs. */
static const uint32_t pef_budgets[] = {24, 34, 48, 68, 96, 136, 192, 272, 384, 544, 768, 1088, 1536, 2400};

typedef struct {
    const void *values;
    bool strict;
} pef_ranks;

/* A node of the planner's graph: a boundary between two values, where one partition may end and the next
 * start. */
typedef struct {
    uint32_t bits; /* the cost of the cheapest path to this node, or UINT32_MAX if none is known */
    /* During the search, the previous node on that path. In the finished plan, the next node. */
    uint32_t link;
} pef_node;

BF_INLINE uint64_t rank_in(pef_ranks list, size_t i, bool wide) {
    return rank_at(list.values, i, list.strict, wide);
}

BF_INLINE unsigned delta_length(uint64_t x) {
    return gamma_length(magnitude(x) + 1) + magnitude(x);
}

/* Returns the cost in bits of a partition, not counting its jump. */
BF_INLINE uint32_t partition_bits(size_t count, uint64_t spread) {
    uint64_t bits = gamma_length(count) + (count > 1 ? delta_length(spread + 1) : 0);
    if (count > 2 && spread > 0) {
        unsigned low_width = floor_log2_ratio(spread, count - 2);
        bits += (count - 2) * (low_width + 1) + (spread >> low_width);
    }
    return (uint32_t)bits;
}

/* Returns the rank at `start` minus the previous rank, or minus 0 at the start of the list. */
BF_INLINE uint64_t jump_to(pef_ranks list, size_t start, bool wide) {
    return rank_in(list, start, wide) - (start ? rank_in(list, start - 1, wide) : 0);
}

/* Records a path of cost `bits` whose last edge runs from `start` to `end`, if it is the cheapest so far. */
BF_INLINE void relax_edge(pef_node *nodes, size_t start, size_t end, uint32_t bits) {
    assert(start < end);
    if (bits < nodes[end].bits) nodes[end] = (pef_node){bits, (uint32_t)start};
}

/* Chooses the partitions of the `count` ranks from index `first` on. `nodes` has room for count + 1 nodes.
 * Afterwards the first partition ends at nodes[0].link, the second at that node's link, and so on.
 *
 * The best choice is a shortest path. The boundaries between values are the nodes, and a partition is an edge
 * that costs its bits. Trying all n^2 edges is too slow. However, a partition whose cost is between two
 * budgets can be replaced by the one that reaches the larger budget, at a bounded loss. So each start needs
 * only about one edge per budget, and one for the run of equal ranks that begins there.
 *
 * For the ranks 5 5 5 5 900 903 904, the path is 0, 4, 7: a run, which is only a header, and then three ranks
 * with a spread of 4. A single partition would pay 7 low bits for each inner rank.
 *
 * A partition's cost falls as its start advances, so each budget's end only moves forward, and the search
 * takes linear time. Every node that is reached gets an outgoing edge, so the last node is reached too. */
BF_INLINE void plan_partitions(pef_ranks list, size_t first, size_t count, pef_node *nodes, bool wide) {
    /* Each partition is charged this many extra bits, because fewer partitions decode faster. */
    enum { PARTITION_PENALTY = 6 };
    size_t ends[COUNT_OF(pef_budgets)] = {0}, run_end = 0;
    memset(nodes, 0xFF, (count + 1) * sizeof *nodes);
    nodes[0].bits = 0;
    for (size_t start = 0; start < count; start++) {
        if (nodes[start].bits == UINT32_MAX) continue;
        uint64_t base = rank_in(list, first + start, wide);
        uint32_t bits_so_far =
            nodes[start].bits + PARTITION_PENALTY + delta_length(jump_to(list, first + start, wide) + 1);
        for (run_end = MAX(run_end, start); run_end < count && rank_in(list, first + run_end, wide) == base;)
            run_end++;
        relax_edge(nodes, start, run_end, bits_so_far + partition_bits(run_end - start, 0));
        for (size_t budget = 0; budget < COUNT_OF(pef_budgets); budget++) {
            size_t end = MAX(ends[budget], run_end);
            for (;; end++) {
                uint32_t bits = partition_bits(end - start, rank_in(list, first + end - 1, wide) - base);
                relax_edge(nodes, start, end, bits_so_far + bits);
                if (bits >= pef_budgets[budget] || end == count) break;
            }
            ends[budget] = end;
            if (end == count) break;
        }
    }
    assert(nodes[count].bits != UINT32_MAX);
    /* The links point backwards from the last node. Reverse them. */
    for (size_t end = count, start = nodes[count].link; end > 0;) {
        size_t earlier = nodes[start].link;
        nodes[start].link = (uint32_t)end;
        end = start;
        start = earlier;
    }
}

BF_INLINE void put_partition(bit_writer *writer, pef_ranks list, size_t start, size_t count, bool wide) {
    uint64_t base = rank_in(list, start, wide), spread = rank_in(list, start + count - 1, wide) - base;
    put_gamma(writer, count);
    put_delta(writer, jump_to(list, start, wide) + 1);
    if (count > 1) put_delta(writer, spread + 1);
    if (count <= 2 || spread == 0) return;
    unsigned low_width = floor_log2_ratio(spread, count - 2);
    for (size_t i = 1; i < count - 1; i++)
        put_long_bits(writer, low_bits(rank_in(list, start + i, wide) - base, low_width), low_width);
    for (size_t i = 1; i < count - 1; i++)
        put_unary(writer, ((rank_in(list, start + i, wide) - base) >> low_width) -
                              ((rank_in(list, start + i - 1, wide) - base) >> low_width));
}

/* For a width of W, a partition's header takes at most W + 15 bits for each of the first two values that it
 * covers, and the inner ranks take less. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return whole_bytes(shape.count * (shape.width + 16));
}

BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    pef_node nodes_on_stack[PEF_SHORT_PLAN_LENGTH + 1],
        *nodes = shape.count <= PEF_SHORT_PLAN_LENGTH
                     ? nodes_on_stack
                     : malloc((MIN(shape.count, PEF_PLAN_LENGTH) + 1) * sizeof *nodes);
    if (!nodes) return BF_NO_MEMORY;
    pef_ranks list = {values, shape.strict};
    bit_writer writer = start_writing(out, capacity);
    for (size_t first = 0; first < shape.count; first += PEF_PLAN_LENGTH) {
        size_t count = MIN(shape.count - first, PEF_PLAN_LENGTH);
        plan_partitions(list, first, count, nodes, wide);
        for (size_t start = 0; start < count; start = nodes[start].link)
            put_partition(&writer, list, first + start, nodes[start].link - start, wide);
    }
    if (nodes != nodes_on_stack) free(nodes);
    return finish_writing(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

BF_INLINE uint64_t reverse_bits(uint64_t word) {
    word = (word & UINT64_C(0x5555555555555555)) << 1 | (word >> 1 & UINT64_C(0x5555555555555555));
    word = (word & UINT64_C(0x3333333333333333)) << 2 | (word >> 2 & UINT64_C(0x3333333333333333));
    return __builtin_bswap64((word & UINT64_C(0x0F0F0F0F0F0F0F0F)) << 4 |
                             (word >> 4 & UINT64_C(0x0F0F0F0F0F0F0F0F)));
}

/* Decodes the inner ranks of a partition into the values from `start` to before `end`, and moves the reader
 * past them. `base` is the partition's first rank.
 *
 * Each unary code ends with a zero, and the number of ones before that zero, over all the codes, is the
 * rank's high part. For example, 0 110 10 gives the high parts 0, 2 and 3. So the loop loads a window of bits
 * and visits its zeros, without reading the codes one by one. The window is inverted and reversed, so that
 * the next zero is the lowest set bit. The reader gives zeros after the end of the stream, so the loop ends
 * on any input. */
BF_INLINE void get_inner_ranks(bit_reader *reader, void *values, size_t start, size_t end, uint64_t base,
                               unsigned low_width, size_t step_mask, bool wide) {
    size_t next_low = bits_read(reader), window_start = next_low + (end - start) * low_width,
           last_zero = window_start;
    /* The high part of value i is the position of its zero, plus `offset`, minus i. */
    uint64_t offset = start - window_start;
    for (size_t i = start; i < end; window_start += SHORT_FIELD) {
        for (uint64_t zeros = reverse_bits(~bits_at(reader, window_start, SHORT_FIELD)) >> (64 - SHORT_FIELD);
             zeros && i < end; zeros &= zeros - 1, i++, next_low += low_width) {
            last_zero = window_start + (unsigned)__builtin_ctzll(zeros);
            uint64_t lows = wide && low_width > SHORT_FIELD
                                ? bits_at(reader, next_low, low_width - 32) << 32 |
                                      bits_at(reader, next_low + low_width - 32, 32)
                                : bits_at(reader, next_low, low_width);
            set_value(values, i, base + ((last_zero + offset - i) << low_width | lows) + (i & step_mask),
                      wide);
        }
    }
    seek_bits(reader, last_zero + 1);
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
            get_inner_ranks(&reader, values, start + 1, last, base, floor_log2_ratio(spread, count - 2),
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
    .summary = "Elias-Fano over near-optimal partitions, which may be bitmaps or runs",
    .family = FAMILY_PARTITIONS,
    .has_stable_bytes = true,
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
