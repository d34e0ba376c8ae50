#include "harness/contract/queries.h"

#include <inttypes.h>
#include <stdlib.h>

#include "codecs/search/view.h"
#include "common/message.h"
#include "common/random.h"
#include "harness/contract/plain_sets.h"

enum { POINTS = 12 };

typedef struct {
    bf_shape shape;
    const void *values;
    bf_view handle;
} viewed;

static bf_status open_offered(const examiner *exam, viewed *list) {
    return bf_view_open(exam->codec, list->shape, exam->decoder.stream.buffer, exam->decoder.size,
                        &list->handle);
}

/* ---- Points ---- */

static bool seeks(const viewed *list, uint64_t least) {
    bool wide = is_wide(list->shape.width);
    size_t wanted = plain_rank(list->values, list->shape.count, least, wide), index = SIZE_MAX;
    uint64_t value = 0;
    bf_status status = bf_seek(&list->handle, least, &index, &value);
    if (status != BF_OK) return fail("seek of %" PRIu64 " gives '%s'", least, bf_status_text(status));
    if (index != wanted)
        return fail("seek of %" PRIu64 ": expected index %zu, given %zu", least, wanted, index);
    return index == list->shape.count || value == value_at(list->values, index, wide) ||
           fail("seek of %" PRIu64 ": expected %" PRIu64 ", given %" PRIu64, least,
                value_at(list->values, index, wide), value);
}

static bool finds_around(const viewed *list, size_t index, uint64_t *state) {
    bool wide = is_wide(list->shape.width);
    uint64_t wanted = value_at(list->values, index, wide), value = ~wanted;
    bf_status status = bf_get(&list->handle, index, &value);
    if (status != BF_OK) return fail("get of index %zu gives '%s'", index, bf_status_text(status));
    if (value != wanted)
        return fail("get of index %zu: expected %" PRIu64 ", given %" PRIu64, index, wanted, value);
    return seeks(list, member_or_near(list->values, index, wide, state)) && seeks(list, wanted + 1);
}

static bool finds_points(const viewed *list, uint64_t *state) {
    size_t count = list->shape.count;
    const uint64_t ends[] = {0, top_of(list->shape.width), UINT64_C(1) << 32, UINT64_MAX};
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        if (!seeks(list, ends[i])) return false;
    for (size_t i = 0; i < MIN(count, POINTS); i++)
        if (!finds_around(list, i == 0 ? 0 : i == 1 ? count - 1 : next_random(state) % count, state))
            return false;
    return true;
}

/* ---- Pairs ---- */

static bf_status combine_within(examiner *exam, bool unites, const viewed *a, const viewed *b,
                                size_t capacity, size_t *count) {
    void *out = granted(guarded_poison(&exam->combined, capacity * value_size(is_wide(a->shape.width))));
    return (unites ? bf_unite : bf_intersect)(&a->handle, &b->handle, out, capacity, count);
}

static bool combines(examiner *exam, bool unites, const viewed *a, const viewed *b) {
    bool wide = is_wide(a->shape.width);
    void *wanted = allocate(a->shape.count + b->shape.count, value_size(wide));
    size_t count =
               plain_combination(unites, a->values, a->shape.count, b->values, b->shape.count, wide, wanted),
           given;
    bf_status status = combine_within(exam, unites, a, b, count, &given);
    bool is_same = status == BF_OK && given == count &&
                   memcmp(wanted, exam->combined.buffer, count * value_size(wide)) == 0;
    free(wanted);

    const char *what = say("%s of lists of %zu and %zu values", unites ? "unite" : "intersect",
                           a->shape.count, b->shape.count);
    if (status != BF_OK)
        return fail("%s, with room for just the answer, gives '%s'", what, bf_status_text(status));
    if (!is_same)
        return fail("%s: expected %s, given %s", what, counted(count, "value"),
                    given == count ? "others" : say("%zu", given));
    return count == 0 || (status = combine_within(exam, unites, a, b, count - 1, &given)) == BF_NO_SPACE ||
           fail("%s, with room for one value too few, gives '%s', not BF_NO_SPACE", what,
                bf_status_text(status));
}

/* With a seeded list that has one value for each so many of this one's; with 0, an empty one. */
static bool combines_with_partner(examiner *exam, const viewed *list, size_t one_in, uint64_t *state) {
    bool wide = is_wide(list->shape.width);
    void *values = allocate(list->shape.count, value_size(wide));
    viewed other = {.shape = list->shape, .values = values};
    other.shape.count =
        one_in ? make_partner(list->values, list->shape.count, one_in, wide, state, values) : 0;
    checked_codec *encoder = &exam->partner;
    encoder->codec = exam->codec;
    bool ok = checked_encode(encoder, other.shape, values);
    if (ok) {
        const uint8_t *stream =
            granted(guarded_copy(&encoder->values, encoder->stream.buffer, encoder->size));
        bf_view_open(exam->codec, other.shape, stream, encoder->size, &other.handle);
        ok = combines(exam, false, list, &other) && combines(exam, true, &other, list);
        close_view(&other.handle);
    }
    free(values);
    return ok || encoder->status == BF_UNSUPPORTED;
}

bool answers_rightly(examiner *exam, bf_shape shape, const void *values) {
    exam->doing = "answering queries";
    viewed list = {.shape = shape, .values = values};
    bf_status status = open_offered(exam, &list);
    if (status == BF_UNSUPPORTED) return true;
    if (status != BF_OK) return fail("opening a view of its own stream gives '%s'", bf_status_text(status));
    uint64_t state = shape.count * 64 + shape.width;
    bool ok = finds_points(&list, &state);
    const size_t skews[] = {1, 3, 100, 0};
    for (size_t i = 0; ok && shape.strict && i < COUNT_OF(skews); i++)
        ok = combines_with_partner(exam, &list, skews[i], &state);
    close_view(&list.handle);
    exam->queried += ok;
    return ok;
}

/* ---- Damage ---- */

static bool is_fair(bf_status status) {
    return status == BF_OK || status == BF_CORRUPT;
}

static bool survives_queries(examiner *exam, const viewed *list) {
    size_t count = list->shape.count;
    uint64_t state = count, value;
    for (size_t i = 0; i < MIN(count, POINTS / 2); i++) {
        size_t at = i == 0 ? count - 1 : next_random(&state) % count, index = 0;
        if (!is_fair(bf_get(&list->handle, at, &value))) return false;
        bf_status status =
            bf_seek(&list->handle, value_at(list->values, at, is_wide(list->shape.width)), &index, &value);
        if (!is_fair(status) || (status == BF_OK && index > count)) return false;
    }
    for (size_t unites = 0, given; list->shape.strict && unites < 2; unites++) {
        bf_status status = combine_within(exam, unites, list, list, count, &given);
        if ((!is_fair(status) && status != BF_NO_SPACE) || given > count) return false;
    }
    return true;
}

bool queries_survive(examiner *exam, bf_shape shape, const void *values) {
    const char *decoding = exam->doing;
    exam->doing = "answering queries on a damaged stream";
    viewed list = {.shape = shape, .values = values};
    bf_status status = open_offered(exam, &list);
    bool ok =
        status == BF_OK ? survives_queries(exam, &list) : status == BF_CORRUPT || status == BF_UNSUPPORTED;
    close_view(&list.handle);
    exam->doing = decoding;
    return ok || fail("a query on a damaged stream gives an index past the count, or a status other than "
                      "BF_OK and BF_CORRUPT");
}
