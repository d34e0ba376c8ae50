/* vtenc: Vicente Romero, "VTEnc, a new inverted list compressor" (2019), with the options of his library.
 *
 * A node is a run of values that agree in all but their low bits; the root is the whole list. Write min(N,
 * 2^W - 1) in W bits. Then, depth first, zeros side first, for each non-empty node with bits left: how many
 * of its values have a 0 in the next bit, in bitlen(the node's size) bits.
 *
 * For 1 2 4 11 13 in 4 bits: 0101 for the five values; 011, since three are under 8; 10, since two of those
 * are under 4; 01, since one of those is under 2; and so on down to each value's last bit.
 *
 *   root=0  leave N out
 *   skip=1  in a strict list, write nothing for a node that holds every value of its range
 *   leaf=L  for a node of at most L values, write each value's remaining bits and go no deeper */
#include "codecs/codec.h"
#include "codecs/io/fields.h"

enum { ROOT, SKIP, LEAF };

typedef struct {
    size_t start, size;
    uint64_t prefix; /* the bits that its values share, in place */
    unsigned left;   /* the bits below them */
} node;

typedef struct {
    bool skip;
    uint64_t leaf;
} rules;

static rules rules_of(const bf_codec *codec, bf_shape shape) {
    return (rules){codec->settings.value[SKIP] && shape.strict, codec->settings.value[LEAF]};
}

static unsigned root_length(const bf_codec *codec, bf_shape shape) {
    return codec->settings.value[ROOT] ? shape.width : 0;
}

static uint64_t root_value(const bf_codec *codec, bf_shape shape) {
    return MIN(shape.count, top_of(root_length(codec, shape)));
}

BF_INLINE bool is_known(rules rule, node at) {
    return at.left == 0 || (rule.skip && at.size > top_of(at.left));
}

BF_INLINE node zeros_side(node at, size_t zeros) {
    return (node){at.start, zeros, at.prefix, at.left - 1};
}

BF_INLINE node ones_side(node at, size_t zeros) {
    return (node){at.start + zeros, at.size - zeros, at.prefix | UINT64_C(1) << (at.left - 1), at.left - 1};
}

static void describe_node(rules rule, node at, bf_fields *fields, unsigned depth) {
    if (at.size == 0 || is_known(rule, at)) return;
    fields->depth = depth;
    if (at.size <= rule.leaf) {
        for (size_t i = 0; i < at.size; i++) read_field(fields, "leaf", at.left);
        return;
    }
    size_t zeros = read_field(fields, "zeros", bitlen(at.size));
    describe_node(rule, zeros_side(at, zeros), fields, depth + 1);
    describe_node(rule, ones_side(at, zeros), fields, depth + 1);
}

static void describe(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    read_field(fields, "root", root_length(codec, shape));
    describe_node(rules_of(codec, shape), (node){0, shape.count, 0, shape.width}, fields, 0);
}

/* A node's count is never longer than one bit for each of its values. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    return whole_bytes(root_length(codec, shape) + shape.count * shape.width);
}

/* The counts of a lone value are its remaining bits inverted, so it needs no walk: it is a leaf with this
 * mask. */
BF_INLINE uint64_t leaf_inversion(rules rule) {
    return rule.leaf == 0 ? UINT64_MAX : 0;
}

/* The walk keeps its own stack of nodes that wait. Each has fewer bits left than the one below it, so there
 * are at most 64, and one more slot takes the store that descend makes in any case. */
enum { STACK_SLOTS = 65 };

/* Goes on with a side that has values, and leaves the ones side on the stack if both have. No branch: which
 * it will be is as good as random. */
BF_INLINE node descend(node at, size_t zeros, node **stack) {
    assert(at.left > 0 && zeros <= at.size);
    node ones = ones_side(at, zeros);
    **stack = ones;
    *stack += (zeros > 0) & (ones.size > 0);
    uint64_t only_ones = -(uint64_t)(zeros == 0);
    return (node){at.start, zeros | (at.size & only_ones), at.prefix | (ones.prefix & only_ones), ones.left};
}

/* A node's values agree above its next bit and are in order, so those with a 0 there come first, and a search
 * finds where they end. */
BF_INLINE size_t count_zeros(const void *values, node at, bool wide) {
    enum { WAYS = 8 };
    uint64_t bit = UINT64_C(1) << (at.left - 1);
    size_t low = at.start, span = at.size;
    /* Near the root of a list that is narrower than its width, all the values lie on one side. */
    if (span >= WAYS * WAYS && !(value_at(values, low + span - 1, wide) & bit)) return span;
    /* Probes that do not wait for one another make a long search shorter. */
    for (; span >= WAYS; span -= span / WAYS * (WAYS - 1)) {
        size_t ones = 0;
        for (size_t probe = 1; probe < WAYS; probe++)
            ones += value_at(values, low + span / WAYS * probe, wide) & bit ? 1 : 0;
        low += span / WAYS * (WAYS - 1 - ones);
    }
    for (; span > 1; span -= span / 2) low += value_at(values, low + span / 2, wide) & bit ? 0 : span / 2;
    return low - at.start + !(value_at(values, low, wide) & bit);
}

/* The values from `first` on, end to end. Their prefixes are taken off all at once, which is cheaper than
 * masking each. */
BF_INLINE uint64_t group_at(const void *values, size_t first, unsigned group, uint64_t scale,
                            uint64_t prefixes, bool wide) {
    uint64_t field = 0;
    for (unsigned j = 0; j < group; j++) field = field * scale + value_at(values, first + j, wide);
    return field - prefixes;
}

/* Moves `group` values in each field. The last field reaches back into the one before, and keeps only what is
 * new. */
BF_INLINE void put_groups(bit_writer *writer, const void *values, node at, unsigned group, bool wide) {
    assert(at.size >= group && group * at.left <= SHORT_FIELD);
    uint64_t scale = top_of(at.left) + 1, prefixes = 0;
    for (unsigned j = 0; j < group; j++) prefixes = prefixes * scale + at.prefix;
    size_t i = at.start, last = at.start + at.size - group;
    if (LIKELY(writer->size + at.size * at.left / 8 + 9 <= writer->capacity))
#pragma GCC unroll 2
        for (; i < last; i += group)
            put_bits_with(true, writer, group_at(values, i, group, scale, prefixes, wide), group * at.left);
    for (; i < last; i += group)
        put_bits(writer, group_at(values, i, group, scale, prefixes, wide), group * at.left);
    unsigned length = (unsigned)(last + group - i) * at.left;
    put_bits(writer, low_bits(group_at(values, last, group, scale, prefixes, wide), length), length);
}

BF_INLINE void put_leaf(bit_writer *writer, const void *values, node at, uint64_t inversion, bool wide) {
    if (at.size < 4 || 2 * at.left > SHORT_FIELD)
        for (size_t i = at.start; i < at.start + at.size; i++)
            put_long_bits(writer, (value_at(values, i, wide) ^ inversion) & top_of(at.left), at.left);
    else if (4 * at.left <= SHORT_FIELD)
        put_groups(writer, values, at, 4, wide);
    else if (3 * at.left <= SHORT_FIELD)
        put_groups(writer, values, at, 3, wide);
    else
        put_groups(writer, values, at, 2, wide);
}

/* Half of a trie's nodes hold two values, and such a subtree has a closed form: 10 or 00 for each shared bit
 * that is 0 or 1; then 01 and both values' remaining bits. For 0100 and 0111 that is 10 00, 01, and the last
 * bits 0 and 1, inverted. False where it is too long for one field. */
BF_INLINE bool put_pair(bit_writer *writer, const void *values, node at, rules rule, bool wide) {
    uint64_t first = value_at(values, at.start, wide), second = value_at(values, at.start + 1, wide);
    unsigned split = floor_log2((first ^ second) | 1), shared = at.left - 1 - split;
    if (UNLIKELY(first == second || shared > 8 || 2 * at.left > SHORT_FIELD)) return false;
    uint64_t field = low_bits(~first >> (split + 1), shared), inversion = leaf_inversion(rule);
    /* Puts a zero between each two of the shared bits. */
    field = (field | field << 4) & 0x0F0F;
    field = (field | field << 2) & 0x3333;
    field = (field | field << 1) & 0x5555;
    field = ((field << 3 | 1) << split | low_bits(first ^ inversion, split)) << split |
            low_bits(second ^ inversion, split);
    unsigned skipped = (rule.skip & (split == 0)) ? 2 : 0;
    put_bits(writer, field >> skipped, 2 * at.left - skipped);
    return true;
}

BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    /* The walk searches, and never looks at the values of a known node, so the order is proved first. */
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    rules rule = rules_of(codec, shape);
    bit_writer writer = start_writing(out, capacity);
    put_long_bits(&writer, root_value(codec, shape), root_length(codec, shape));

    node waiting[STACK_SLOTS], *stack = waiting;
    for (node at = {0, shape.count, 0, shape.width};; at = *--stack) {
        while (at.size > MAX(rule.leaf, 1) && !is_known(rule, at)) {
            if (at.size == 2 && put_pair(&writer, values, at, rule, wide)) {
                at.left = 0;
                break;
            }
            size_t zeros = count_zeros(values, at, wide);
            put_bits(&writer, zeros, bitlen(at.size));
            at = descend(at, zeros, &stack);
        }
        if (!is_known(rule, at)) put_leaf(&writer, values, at, leaf_inversion(rule), wide);
        if (stack == waiting) return finish_writing(&writer, size);
    }
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

/* Takes `group` values from each load, and may write a few past the leaf, for later nodes to overwrite. */
BF_INLINE void get_groups(const uint8_t *in, size_t position, void *values, node at, unsigned group,
                          bool wide) {
    assert(group * at.left <= SHORT_FIELD);
    uint64_t mask = top_of(at.left);
    for (size_t i = at.start; i < at.start + at.size; i += group, position += group * at.left) {
        uint64_t field = load_be64(in + position / 8) >> (64 - group * at.left - position % 8);
        for (unsigned j = group; j-- > 0; field >>= at.left)
            set_value(values, i + j, at.prefix | (field & mask), wide);
    }
}

BF_INLINE void get_leaf(bit_reader *reader, void *values, size_t count, node at, uint64_t inversion,
                        bool wide) {
    size_t position = bits_read(reader), end = position + at.size * at.left;
    if (at.size == 1 || at.left > SHORT_FIELD || at.start + at.size + 4 > count ||
        end / 8 >= reader->tail_start) {
        for (size_t i = 0; i < at.size; i++)
            set_value(values, at.start + i,
                      at.prefix | (get_long_bits(reader, at.left) ^ (inversion & top_of(at.left))), wide);
        return;
    }
    if (4 * at.left <= SHORT_FIELD)
        get_groups(reader->in, position, values, at, 4, wide);
    else if (3 * at.left <= SHORT_FIELD)
        get_groups(reader->in, position, values, at, 3, wide);
    else if (2 * at.left <= SHORT_FIELD)
        get_groups(reader->in, position, values, at, 2, wide);
    else
        get_groups(reader->in, position, values, at, 1, wide);
    seek_bits(reader, end);
}

BF_INLINE bf_status decode_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              void *values, bool wide) {
    rules rule = rules_of(codec, shape);
    bit_reader reader = start_reading(in, size);
    if (get_long_bits(&reader, root_length(codec, shape)) != root_value(codec, shape)) return BF_CORRUPT;

    node waiting[STACK_SLOTS], *stack = waiting;
    for (node at = {0, shape.count, 0, shape.width};; at = *--stack) {
        while (at.size > MAX(rule.leaf, 1) && !is_known(rule, at)) {
            size_t zeros = get_bits(&reader, bitlen(at.size));
            if (zeros > at.size) return BF_CORRUPT;
            at = descend(at, zeros, &stack);
        }
        if (is_known(rule, at)) {
            if (shape.strict && at.size - 1 > top_of(at.left)) return BF_CORRUPT;
            for (size_t i = 0; i < at.size; i++)
                set_value(values, at.start + i, at.prefix + (at.left ? i : 0), wide);
        } else {
            get_leaf(&reader, values, shape.count, at, leaf_inversion(rule), wide);
        }
        if (stack == waiting) return finish_reading(&reader);
    }
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

const bf_method bf_vtenc = {
    .name = "vtenc",
    .summary = "a binary trie of the values, as the size of each zeros side",
    .family = FAMILY_PARTITIONS,
    .has_stable_bytes = true,
    .parameters = {{"root", 0, 1, 1, "store the list's length"},
                   {"skip", 0, 1, 0, "store nothing for a full node of a strict list"},
                   {"leaf", 0, UINT32_MAX, 0, "store nodes of up to this many values as they are"}},
    .presets = {{.spec = "vtenc:root=0,skip=1,leaf=1", .uses = PRESET_DEFAULT_RUN, .title = "vtenc, small"},
                {.spec = "vtenc:root=0,skip=1,leaf=256", .uses = PRESET_DEFAULT_RUN, .title = "vtenc, fast"}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .describe = describe,
};
