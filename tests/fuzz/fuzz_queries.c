/* Fuzzes every query with arbitrary bytes and shapes. An input has the same layout as for fuzz_decode.c.
 *
 * Arbitrary bytes are rarely accepted as the header of a long list. So if the count byte is 0, the rest of
 * the input is instead a recipe for a valid stream, followed by the damage to apply to that stream. */
#include "codecs/search/view.h"
#include "common/random.h"
#include "tests/fuzz/fuzz.h"

enum { MAX_COUNT = 6000 };

/* Generates a list, encodes it and damages the stream. Three bytes of input set how often a gap occurs, how
 * large gaps are and the list's length. Every three further bytes give a position, counted from either end of
 * the stream, and the bits to flip there. Sets the shape's count and `size`; the caller frees the stream. */
static uint8_t *damaged_stream(const bf_codec *codec, bf_shape *shape, fuzz_input *in, size_t *size) {
    static uint64_t values[MAX_COUNT];
    uint64_t one_in = 1 + next_byte(in) % 64, gap = UINT64_C(2) << next_byte(in) % shape->width / 2,
             state = 1, value = 0;
    size_t wanted_count = 1 + next_byte(in) * (MAX_COUNT / 256);
    for (; shape->count < wanted_count && value <= top_of(shape->width); value += shape->strict) {
        set_value(values, shape->count++, value, is_wide(shape->width));
        if (next_random(&state) % one_in == 0) value += next_random(&state) % gap;
    }
    uint8_t *stream = allocate(bf_max_size(codec, *shape), 1);
    bf_encode(codec, *shape, values, stream, bf_max_size(codec, *shape), size);
    while (in->size > 0 && *size > 0) {
        size_t at = next_byte(in);
        at = (at << 8 | next_byte(in)) % (2 * *size);
        stream[at < *size ? at : 2 * *size - 1 - at] ^= (uint8_t)next_byte(in);
    }
    return stream;
}

static void require_ok_or_corrupt(bf_status status) {
    require(status == BF_OK || status == BF_CORRUPT, "a query returns BF_OK or BF_CORRUPT");
}

static void run_point_queries(const bf_view *list, bf_shape shape) {
    uint64_t state = shape.count, value = 0, found_value;
    for (size_t i = 0; i < 16; i++) {
        if (shape.count > 0)
            require_ok_or_corrupt(
                bf_get(list, i == 0 ? shape.count - 1 : next_random(&state) % shape.count, &value));
        const uint64_t targets[] = {value, value + 1, next_random(&state) >> 4 * i};
        for (size_t j = 0, index = 0; j < COUNT_OF(targets); j++) {
            bf_status status = bf_seek(list, targets[j], &index, &found_value);
            require_ok_or_corrupt(status);
            require(status != BF_OK || index <= shape.count, "an index is at most the count");
        }
    }
}

static void intersect_and_unite(const bf_view *a, const bf_view *b, bf_shape shape) {
    void *out = allocate(shape.count, value_size(is_wide(shape.width)));
    for (size_t unites = 0, count; unites < 2; unites++) {
        bf_status status = (unites ? bf_unite : bf_intersect)(a, b, out, shape.count, &count);
        if (status != BF_NO_SPACE) require_ok_or_corrupt(status);
        require(count <= shape.count, "a count is at most the capacity");
    }
    free(out);
}

/* Combines the list with itself, and with a list so short that an intersection seeks each of its values. */
static void run_pair_queries(const bf_view *list, bf_shape shape) {
    intersect_and_unite(list, list, shape);
    uint64_t short_list[2];
    for (size_t i = 0; i < COUNT_OF(short_list); i++)
        set_value(short_list, i, 5 + 9000 * i, is_wide(shape.width));
    bf_codec copy;
    bf_view other;
    require(configure_codec("copy", &copy) &&
                bf_view_open(&copy, (bf_shape){2, is_wide(shape.width) ? 64 : 32, true},
                             (uint8_t *)short_list, 2 * value_size(is_wide(shape.width)), &other) == BF_OK,
            "an array has a view");
    intersect_and_unite(&other, list, shape);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    fuzz_input in = {bytes, size};
    bf_codec codec = next_codec(&in);
    /* Spend the time only on formats that have an index of their own, and on fast codecs with index=N. */
    if (codec.wrappers[WRAPPER_INDEX].inner ? codec.method->family > FAMILY_BLOCKS : !codec.method->open_view)
        return 0;
    unsigned form = next_byte(&in), count = next_byte(&in);
    bf_shape shape = {count ? (size_t)count << 3 * (form >> 7) | form >> 7 : 0, form % 64 + 1, form >> 6 & 1};
    if (!bf_shape_is_possible(shape)) return 0;

    size = in.size;
    uint8_t *generated = count ? NULL : damaged_stream(&codec, &shape, &in, &size);
    uint8_t *stream = memcpy(allocate(size, 1), generated ? generated : in.at, size);
    bf_view list;
    if (bf_view_open(&codec, shape, stream, size, &list) == BF_OK) {
        run_point_queries(&list, shape);
        if (shape.strict) run_pair_queries(&list, shape);
        close_view(&list);
    }
    free(generated);
    free(stream);
    return 0;
}
