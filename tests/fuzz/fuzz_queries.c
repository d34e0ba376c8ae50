/* Every query, on any bytes and shape. The input opens as that of fuzz_decode does. Most of its damage would
 * stop a long list at its header, so with a count of 0 the rest is a recipe for a sound stream, and then the
 * damage to do to it. */
#include "codecs/search/view.h"
#include "common/random.h"
#include "tests/fuzz/fuzz.h"

enum { LONGEST = 6000 };

static uint8_t *damaged_stream(const bf_codec *codec, bf_shape *shape, fuzz_input *in, size_t *size) {
    static uint64_t values[LONGEST];
    uint64_t one_in = 1 + next_byte(in) % 64, gap = UINT64_C(2) << next_byte(in) % shape->width / 2,
             state = 1, value = 0;
    size_t wanted = 1 + next_byte(in) * (LONGEST / 256);
    for (; shape->count < wanted && value <= top_of(shape->width); value += shape->strict) {
        set_value(values, shape->count++, value, is_wide(shape->width));
        if (next_random(&state) % one_in == 0) value += next_random(&state) % gap;
    }
    uint8_t *roomy = allocate(bf_max_size(codec, *shape), 1);
    bf_encode(codec, *shape, values, roomy, bf_max_size(codec, *shape), size);
    while (in->size > 0 && *size > 0) {
        size_t at = next_byte(in);
        at = (at << 8 | next_byte(in)) % (2 * *size);
        roomy[at < *size ? at : 2 * *size - 1 - at] ^= (uint8_t)next_byte(in);
    }
    return roomy;
}

static void require_fair(bf_status status) {
    require(status == BF_OK || status == BF_CORRUPT, "a query answers BF_OK or BF_CORRUPT");
}

static void ask_points(const bf_view *list, bf_shape shape) {
    uint64_t state = shape.count, value = 0, found;
    for (size_t i = 0; i < 16; i++) {
        if (shape.count > 0)
            require_fair(bf_get(list, i == 0 ? shape.count - 1 : next_random(&state) % shape.count, &value));
        const uint64_t leasts[] = {value, value + 1, next_random(&state) >> 4 * i};
        for (size_t j = 0, index = 0; j < COUNT_OF(leasts); j++) {
            bf_status status = bf_seek(list, leasts[j], &index, &found);
            require_fair(status);
            require(status != BF_OK || index <= shape.count, "an index is at most the count");
        }
    }
}

static void ask_pair(const bf_view *a, const bf_view *b, bf_shape shape) {
    void *out = allocate(shape.count, value_size(is_wide(shape.width)));
    for (size_t unites = 0, count; unites < 2; unites++) {
        bf_status status = (unites ? bf_unite : bf_intersect)(a, b, out, shape.count, &count);
        if (status != BF_NO_SPACE) require_fair(status);
        require(count <= shape.count, "a count is at most the capacity");
    }
    free(out);
}

/* With itself, and with a list so short that each of its values is sought. */
static void ask_pairs(const bf_view *list, bf_shape shape) {
    ask_pair(list, list, shape);
    uint64_t few[2];
    for (size_t i = 0; i < COUNT_OF(few); i++) set_value(few, i, 5 + 9000 * i, is_wide(shape.width));
    bf_codec copy;
    bf_view other;
    require(configure_codec("copy", &copy) &&
                bf_view_open(&copy, (bf_shape){2, is_wide(shape.width) ? 64 : 32, true}, (uint8_t *)few,
                             2 * value_size(is_wide(shape.width)), &other) == BF_OK,
            "an array has a view");
    ask_pair(&other, list, shape);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    fuzz_input in = {bytes, size};
    bf_codec codec = next_codec(&in);
    /* The time goes to the formats with an index of their own, and to quick codecs under the shared one. */
    if (codec.wrappers[WRAPPER_INDEX].inner ? codec.method->family > FAMILY_BLOCKS : !codec.method->open_view)
        return 0;
    unsigned form = next_byte(&in), count = next_byte(&in);
    bf_shape shape = {count ? (size_t)count << 3 * (form >> 7) | form >> 7 : 0, form % 64 + 1, form >> 6 & 1};
    if (!bf_shape_is_possible(shape)) return 0;

    size = in.size;
    uint8_t *made = count ? NULL : damaged_stream(&codec, &shape, &in, &size);
    uint8_t *stream = memcpy(allocate(size, 1), made ? made : in.at, size);
    bf_view list;
    if (bf_view_open(&codec, shape, stream, size, &list) == BF_OK) {
        ask_points(&list, shape);
        if (shape.strict) ask_pairs(&list, shape);
        close_view(&list);
    }
    free(made);
    free(stream);
    return 0;
}
