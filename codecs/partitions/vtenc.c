/* vtenc: Vicente Romero, "VTEnc, a new inverted list compressor" (2019), with the options of his library.
 *
 * The format describes the binary trie of a list of N values of W bits. A *node* is a range of values that
 * share their top bits, and the root is the whole list. The next bit splits a node into its *zeros side* and
 * its *ones side*.
 *
 * The stream starts with min(N, 2^W - 1) in W bits. The nodes follow depth first, zeros side first. Each node
 * that has values and has bits left is written as the size of its zeros side, in bitlen(the node's size)
 * bits.
 *
 * For example, the list 1 2 4 11 13 with W = 4 starts with 0101 for its five values. Then come 011, since
 * three values are below 8; 10, since two of those are below 4; 01, since one of those is below 2; and so on
 * down to the last bit of each value.
 *
 *   root=0   Leaves N out.
 *   skip=1   In a strict list, writes nothing for a node that has every value of its range.
 *   leaf=L   Writes a node of at most L values as a *leaf*: the remaining bits of each value. */
#include "codecs/codec.h"
#include "codecs/io/fields.h"

/* The indexes of the parameters in codec->settings. */
enum { VTENC_OPTION_ROOT, VTENC_OPTION_SKIP, VTENC_OPTION_LEAF };

/* A node of the trie. */
typedef struct {
    size_t start, size; /* the index of its first value, and the number of its values */
    uint64_t prefix;    /* the top bits that its values share, in place, with zeros below */
    unsigned bits_left; /* the number of bits below the prefix */
} vtenc_node;

typedef struct {
    bool skips_full_nodes;
    uint64_t max_leaf_size;
} vtenc_options;

static vtenc_options options_of(const bf_codec *codec, bf_shape shape) {
    return (vtenc_options){codec->settings.value[VTENC_OPTION_SKIP] && shape.strict,
                           codec->settings.value[VTENC_OPTION_LEAF]};
}

static unsigned root_length(const bf_codec *codec, bf_shape shape) {
    return codec->settings.value[VTENC_OPTION_ROOT] ? shape.width : 0;
}

static uint64_t root_value(const bf_codec *codec, bf_shape shape) {
    return MIN(shape.count, top_of(root_length(codec, shape)));
}

/* Returns whether the stream has nothing for a node, because it has no bits left or is skipped as full. */
BF_INLINE bool is_implied(vtenc_options options, vtenc_node node) {
    return node.bits_left == 0 || (options.skips_full_nodes && node.size > top_of(node.bits_left));
}

BF_INLINE vtenc_node zeros_side(vtenc_node node, size_t zeros) {
    return (vtenc_node){node.start, zeros, node.prefix, node.bits_left - 1};
}

BF_INLINE vtenc_node ones_side(vtenc_node node, size_t zeros) {
    return (vtenc_node){node.start + zeros, node.size - zeros,
                        node.prefix | UINT64_C(1) << (node.bits_left - 1), node.bits_left - 1};
}

static void describe_node(vtenc_options options, vtenc_node node, bf_fields *fields, unsigned depth) {
    if (node.size == 0 || is_implied(options, node)) return;
    fields->depth = depth;
    if (node.size <= options.max_leaf_size) {
        for (size_t i = 0; i < node.size; i++) read_field(fields, "leaf", node.bits_left);
        return;
    }
    size_t zeros = read_field(fields, "zeros", bitlen(node.size));
    describe_node(options, zeros_side(node, zeros), fields, depth + 1);
    describe_node(options, ones_side(node, zeros), fields, depth + 1);
}

static void describe(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    read_field(fields, "root", root_length(codec, shape));
    describe_node(options_of(codec, shape), (vtenc_node){0, shape.count, 0, shape.width}, fields, 0);
}

/* A node's field is never longer than one bit per value, and a value is in at most W nodes that have a
 * field. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    return whole_bytes(root_length(codec, shape) + shape.count * shape.width);
}

/* Returns the mask that the bits of a leaf are xor-ed with.
 *
 * In a node of one value, the size of the zeros side is one bit: the inverse of the value's next bit. So with
 * leaf=0, such a node and all below it are the value's remaining bits inverted, and are coded as a leaf
 * without a walk. With leaf=0 there are no larger leaves, so only leaves of one value are ever inverted. */
BF_INLINE uint64_t leaf_inversion(vtenc_options options) {
    return options.max_leaf_size == 0 ? UINT64_MAX : 0;
}

/* The walk keeps a stack of pending nodes. Each has fewer bits left than the one below it, so there are at
 * most 64. One more slot takes the store that descend makes even when it pushes nothing. */
enum { VTENC_STACK_SLOTS = 65 };

/* Splits a node whose zeros side has `zeros` values, and returns the first side that is not empty. If both
 * sides have values, it pushes the ones side. It has no branch, because the case is nearly random. */
BF_INLINE vtenc_node descend(vtenc_node node, size_t zeros, vtenc_node **stack) {
    assert(node.bits_left > 0 && zeros <= node.size);
    vtenc_node ones = ones_side(node, zeros);
    **stack = ones;
    *stack += (zeros > 0) & (ones.size > 0);
    uint64_t only_ones = -(uint64_t)(zeros == 0);
    return (vtenc_node){node.start, zeros | (node.size & only_ones), node.prefix | (ones.prefix & only_ones),
                        ones.bits_left};
}

/* Returns the size of a node's zeros side. The node's values are sorted and agree above the next bit, so
 * those with a 0 there come first, and a search finds where they end. */
BF_INLINE size_t count_zeros(const void *values, vtenc_node node, bool wide) {
    enum { SEARCH_WAYS = 8 };
    uint64_t bit = UINT64_C(1) << (node.bits_left - 1);
    size_t low = node.start, span = node.size;
    /* If the values are much narrower than the list's width, the nodes near the root have only a zeros
     * side. */
    if (span >= SEARCH_WAYS * SEARCH_WAYS && !(value_at(values, low + span - 1, wide) & bit)) return span;
    /* The seven probes of an eight-way search do not wait for one another, so it beats a binary search. */
    for (; span >= SEARCH_WAYS; span -= span / SEARCH_WAYS * (SEARCH_WAYS - 1)) {
        size_t ones = 0;
        for (size_t probe = 1; probe < SEARCH_WAYS; probe++)
            ones += value_at(values, low + span / SEARCH_WAYS * probe, wide) & bit ? 1 : 0;
        low += span / SEARCH_WAYS * (SEARCH_WAYS - 1 - ones);
    }
    for (; span > 1; span -= span / 2) low += value_at(values, low + span / 2, wide) & bit ? 0 : span / 2;
    return low - node.start + !(value_at(values, low, wide) & bit);
}

/* Returns the remaining bits of `group_size` values from index `first` on, end to end, with the first value
 * highest. `scale` is 2^bits_left. The whole values are summed, and `prefixes`, the same sum of their
 * prefixes, is subtracted once, which is cheaper than masking each value. */
BF_INLINE uint64_t concatenate_group(const void *values, size_t first, unsigned group_size, uint64_t scale,
                                     uint64_t prefixes, bool wide) {
    uint64_t field = 0;
    for (unsigned j = 0; j < group_size; j++) field = field * scale + value_at(values, first + j, wide);
    return field - prefixes;
}

/* Writes a leaf, `group_size` values per field. The last group ends with the leaf's last value, so it may
 * overlap the previous group, and only its new bits are written. The first loop omits the checks for space
 * when the whole leaf is sure to fit. */
BF_INLINE void put_groups(bit_writer *writer, const void *values, vtenc_node node, unsigned group_size,
                          bool wide) {
    assert(node.size >= group_size && group_size * node.bits_left <= SHORT_FIELD);
    uint64_t scale = top_of(node.bits_left) + 1, prefixes = 0;
    for (unsigned j = 0; j < group_size; j++) prefixes = prefixes * scale + node.prefix;
    size_t i = node.start, last = node.start + node.size - group_size;
    if (LIKELY(writer->size + node.size * node.bits_left / 8 + 9 <= writer->capacity))
#pragma GCC unroll 2
        for (; i < last; i += group_size)
            put_bits_with(true, writer, concatenate_group(values, i, group_size, scale, prefixes, wide),
                          group_size * node.bits_left);
    for (; i < last; i += group_size)
        put_bits(writer, concatenate_group(values, i, group_size, scale, prefixes, wide),
                 group_size * node.bits_left);
    unsigned length = (unsigned)(last + group_size - i) * node.bits_left;
    put_bits(writer, low_bits(concatenate_group(values, last, group_size, scale, prefixes, wide), length),
             length);
}

/* Writes a leaf in the largest groups that fit one field, or value by value if the leaf is small or wide. */
BF_INLINE void put_leaf(bit_writer *writer, const void *values, vtenc_node node, uint64_t inversion,
                        bool wide) {
    if (node.size < 4 || 2 * node.bits_left > SHORT_FIELD)
        for (size_t i = node.start; i < node.start + node.size; i++)
            put_long_bits(writer, (value_at(values, i, wide) ^ inversion) & top_of(node.bits_left),
                          node.bits_left);
    else if (4 * node.bits_left <= SHORT_FIELD)
        put_groups(writer, values, node, 4, wide);
    else if (3 * node.bits_left <= SHORT_FIELD)
        put_groups(writer, values, node, 3, wide);
    else
        put_groups(writer, values, node, 2, wide);
}

/* Writes the whole subtree of a node of two values as one field. Half of a trie's nodes have two values, so
 * this saves much of the walk. Returns false, and writes nothing, if the values are equal or the field would
 * be too long.
 *
 * Each bit that the values share gives 10 if it is 0, and 00 if it is 1. The bit where they differ gives 01.
 * The remaining bits of both values follow as leaves. For 0100 and 0111, that is 10 00, then 01, and then the
 * last bits 0 and 1, inverted if leaf=0. */
BF_INLINE bool put_pair(bit_writer *writer, const void *values, vtenc_node node, vtenc_options options,
                        bool wide) {
    uint64_t first = value_at(values, node.start, wide), second = value_at(values, node.start + 1, wide);
    unsigned split = floor_log2((first ^ second) | 1), shared_bits = node.bits_left - 1 - split;
    if (UNLIKELY(first == second || shared_bits > 8 || 2 * node.bits_left > SHORT_FIELD)) return false;
    uint64_t field = low_bits(~first >> (split + 1), shared_bits), inversion = leaf_inversion(options);
    /* Spread the inverted shared bits, so that a zero separates each from the next. */
    field = (field | field << 4) & 0x0F0F;
    field = (field | field << 2) & 0x3333;
    field = (field | field << 1) & 0x5555;
    field = ((field << 3 | 1) << split | low_bits(first ^ inversion, split)) << split |
            low_bits(second ^ inversion, split);
    /* Two values that differ only in their last bit are a full node, for which skip=1 omits the 01. */
    unsigned omitted_bits = (options.skips_full_nodes & (split == 0)) ? 2 : 0;
    put_bits(writer, field >> omitted_bits, 2 * node.bits_left - omitted_bits);
    return true;
}

BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    /* The walk uses searches and never looks at the values of an implied node, so it would not notice
     * disorder. */
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    vtenc_options options = options_of(codec, shape);
    bit_writer writer = start_writing(out, capacity);
    put_long_bits(&writer, root_value(codec, shape), root_length(codec, shape));

    vtenc_node pending[VTENC_STACK_SLOTS], *stack = pending;
    for (vtenc_node node = {0, shape.count, 0, shape.width};; node = *--stack) {
        while (node.size > MAX(options.max_leaf_size, 1) && !is_implied(options, node)) {
            if (node.size == 2 && put_pair(&writer, values, node, options, wide)) {
                node.bits_left = 0;
                break;
            }
            size_t zeros = count_zeros(values, node, wide);
            put_bits(&writer, zeros, bitlen(node.size));
            node = descend(node, zeros, &stack);
        }
        if (!is_implied(options, node)) put_leaf(&writer, values, node, leaf_inversion(options), wide);
        if (stack == pending) return finish_writing(&writer, size);
    }
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

/* Decodes a leaf that starts at bit `position`, `group_size` values per load. It may write up to three values
 * past the leaf, which later nodes overwrite. The caller checks that those values and the loads are in
 * bounds. */
BF_INLINE void get_groups(const uint8_t *in, size_t position, void *values, vtenc_node node,
                          unsigned group_size, bool wide) {
    assert(group_size * node.bits_left <= SHORT_FIELD);
    uint64_t mask = top_of(node.bits_left);
    for (size_t i = node.start; i < node.start + node.size;
         i += group_size, position += group_size * node.bits_left) {
        uint64_t field = load_be64(in + position / 8) >> (64 - group_size * node.bits_left - position % 8);
        for (unsigned j = group_size; j-- > 0; field >>= node.bits_left)
            set_value(values, i + j, node.prefix | (field & mask), wide);
    }
}

/* Decodes a leaf of a list of `count` values. It reads value by value if the leaf is a single value, is very
 * wide, or is near the end of the list or of the stream. Otherwise it reads in groups. */
BF_INLINE void get_leaf(bit_reader *reader, void *values, size_t count, vtenc_node node, uint64_t inversion,
                        bool wide) {
    size_t position = bits_read(reader), end = position + node.size * node.bits_left;
    if (node.size == 1 || node.bits_left > SHORT_FIELD || node.start + node.size + 4 > count ||
        end / 8 >= reader->tail_start) {
        for (size_t i = 0; i < node.size; i++)
            set_value(values, node.start + i,
                      node.prefix |
                          (get_long_bits(reader, node.bits_left) ^ (inversion & top_of(node.bits_left))),
                      wide);
        return;
    }
    if (4 * node.bits_left <= SHORT_FIELD)
        get_groups(reader->in, position, values, node, 4, wide);
    else if (3 * node.bits_left <= SHORT_FIELD)
        get_groups(reader->in, position, values, node, 3, wide);
    else if (2 * node.bits_left <= SHORT_FIELD)
        get_groups(reader->in, position, values, node, 2, wide);
    else
        get_groups(reader->in, position, values, node, 1, wide);
    seek_bits(reader, end);
}

BF_INLINE bf_status decode_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              void *values, bool wide) {
    vtenc_options options = options_of(codec, shape);
    bit_reader reader = start_reading(in, size);
    if (get_long_bits(&reader, root_length(codec, shape)) != root_value(codec, shape)) return BF_CORRUPT;

    vtenc_node pending[VTENC_STACK_SLOTS], *stack = pending;
    for (vtenc_node node = {0, shape.count, 0, shape.width};; node = *--stack) {
        while (node.size > MAX(options.max_leaf_size, 1) && !is_implied(options, node)) {
            size_t zeros = get_bits(&reader, bitlen(node.size));
            if (zeros > node.size) return BF_CORRUPT;
            node = descend(node, zeros, &stack);
        }
        if (is_implied(options, node)) {
            if (shape.strict && node.size - 1 > top_of(node.bits_left)) return BF_CORRUPT;
            for (size_t i = 0; i < node.size; i++)
                set_value(values, node.start + i, node.prefix + (node.bits_left ? i : 0), wide);
        } else {
            get_leaf(&reader, values, shape.count, node, leaf_inversion(options), wide);
        }
        if (stack == pending) return finish_reading(&reader);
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
