/* roaring: Roaring bitmaps (Chambi, Lemire, Kaser and Godin, 2016), from CRoaring.
 *
 * 32-bit values are grouped by their top 16 bits, and each group is a *container*: an array, a bitmap or a
 * list of runs. A stream is Roaring's portable format (common/roaring_format.h), after CRoaring has changed
 * containers to runs wherever runs are smaller.
 *
 * Wider values are grouped into *buckets* by their top 32 bits, the *key*. Their portable format is a u64
 * count of buckets, and for each bucket its key as a u32 and the bitmap of its values' low 32 bits. Debian's
 * CRoaring has no 64-bit bitmaps in C, so the buckets are handled here. A 32-bit list is one bucket, with no
 * count and no key. */
#include "codecs/baselines/baselines.h"
#include "codecs/search/view.h"
#include "common/roaring_format.h"

#ifdef HAS_ROARING
#include <roaring/roaring.h>
#include <stdio.h>
#include <stdlib.h>

static const char *library_version(const bf_codec *codec) {
    (void)codec;
    static char text[32];
    snprintf(text, sizeof text, "CRoaring %d.%d.%d", ROARING_VERSION_MAJOR, ROARING_VERSION_MINOR,
             ROARING_VERSION_REVISION);
    return text;
}

enum { BUCKET_COUNT_SIZE = 8, KEY_SIZE = 4 };

/* Holds the low halves of one bucket's values, on their way to or from CRoaring. */
static _Thread_local baseline_buffer lows_buffer;

static uint32_t *reserve_lows(size_t count) {
    return (uint32_t *)(void *)bf_reserve_buffer(&lows_buffer, count * sizeof(uint32_t));
}

/* A value takes at most 2 bytes. A container adds 8 bytes of headers, a flag bit and perhaps 2 bytes for its
 * number of runs. A bucket adds its key and 8 bytes. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    size_t containers = MIN(shape.count, (top_of(shape.width) >> 16) + 1),
           buckets = MIN(shape.count, (top_of(shape.width) >> 32) + 1);
    return BUCKET_COUNT_SIZE + (KEY_SIZE + 8) * buckets + 11 * containers + 2 * shape.count;
}

/* ---- Encoding ---- */

/* Writes the bitmap of these values. Returns false if memory runs out. */
static bool put_bitmap(byte_writer *writer, const uint32_t *values, size_t count) {
    roaring_bitmap_t *bitmap = roaring_bitmap_of_ptr(count, values);
    if (!bitmap) return false;
    roaring_bitmap_run_optimize(bitmap);
    uint8_t *out = claim_bytes(writer, roaring_bitmap_portable_size_in_bytes(bitmap));
    if (out) roaring_bitmap_portable_serialize(bitmap, (char *)out);
    roaring_bitmap_free(bitmap);
    return true;
}

/* Writes the buckets of 64-bit values. Returns false if memory runs out. */
static bool put_buckets(byte_writer *writer, const uint64_t *values, size_t count) {
    uint8_t *count_field = claim_bytes(writer, BUCKET_COUNT_SIZE);
    uint32_t *lows = reserve_lows(count);
    if (!lows) return false;
    size_t buckets = 0;
    for (size_t at = 0; at < count; buckets++) {
        size_t length = 0;
        uint64_t key = values[at] >> 32;
        while (at < count && values[at] >> 32 == key) lows[length++] = (uint32_t)values[at++];
        put_bytes(writer, key, KEY_SIZE);
        if (!put_bitmap(writer, lows, length)) return false;
    }
    if (count_field) store_le64(count_field, buckets);
    return true;
}

static bf_status encode(ENCODER_PARAMETERS) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    if (!shape.strict) return BF_UNSUPPORTED;
    byte_writer writer = start_bytes(out, capacity);
    bool has_memory = is_wide(shape.width) ? put_buckets(&writer, values, shape.count)
                                           : put_bitmap(&writer, values, shape.count);
    return has_memory ? finish_bytes(&writer, size) : BF_NO_MEMORY;
}

/* ---- Decoding ---- */

typedef struct {
    uint64_t base; /* the key, shifted to the top 32 bits */
    size_t first;  /* the index in the list of the bucket's first value */
    roaring_bitmap_t *bitmap;
} roaring_bucket;

/* Receives a bucket, and must free its bitmap sooner or later. */
typedef bf_status bucket_taker(void *context, roaring_bucket bucket);

static bool add_cardinality(void *total, roaring_part part) {
    *(size_t *)total += part.cardinality;
    return true;
}

/* Passes each bucket of a stream to `take`. The buckets are not empty, and together never have more values
 * than the shape.
 *
 * CRoaring checks a stream's lengths but, in older versions, not its contents. A damaged container could have
 * more values than its header says, and would overrun the output array, so each bitmap is validated here
 * first. */
static bf_status read_buckets(bf_shape shape, const uint8_t *in, size_t size, bucket_taker *take,
                              void *context) {
    bool wide = is_wide(shape.width);
    byte_reader reader = {in, in + size};
    if (wide && !take_bytes(&reader, BUCKET_COUNT_SIZE)) return BF_CORRUPT;
    size_t total = 0;
    roaring_bucket bucket = {0};
    for (uint64_t left = wide ? load_le64(in) : 1; left > 0; left--) {
        const uint8_t *key = take_bytes(&reader, wide ? KEY_SIZE : 0);
        if (!key) return BF_CORRUPT;
        uint64_t base = wide ? (uint64_t)load_le32(key) << 32 : 0;
        if (total > 0 && base <= bucket.base) return BF_CORRUPT;
        bucket = (roaring_bucket){.base = base, .first = total};
        size_t bitmap_size = walk_roaring(reader.at, bytes_from(&reader, reader.at), add_cardinality, &total);
        if (bitmap_size == 0 || total == bucket.first || total > shape.count) return BF_CORRUPT;
        bucket.bitmap = roaring_bitmap_portable_deserialize_safe(
            (const char *)take_bytes(&reader, bitmap_size), bitmap_size);
        bf_status status = bucket.bitmap ? take(context, bucket) : BF_CORRUPT;
        if (status != BF_OK) return status;
    }
    return total == shape.count && reader.at == reader.end ? BF_OK : BF_CORRUPT;
}

/* An array that is being filled with the values of buckets. */
typedef struct {
    void *values;
    size_t capacity, count;
    bool wide;
} roaring_output;

/* Appends a bucket's values to the output, if they fit. */
static bf_status export_bucket(roaring_output *output, roaring_bucket bucket) {
    size_t count = roaring_bitmap_get_cardinality(bucket.bitmap);
    if (count > output->capacity - output->count) return BF_NO_SPACE;
    if (count == 0) return BF_OK;
    uint32_t *lows = output->wide ? reserve_lows(count) : (uint32_t *)output->values + output->count;
    if (!lows) return BF_NO_MEMORY;
    roaring_bitmap_to_uint32_array(bucket.bitmap, lows);
    for (size_t i = 0; output->wide && i < count; i++)
        set_value(output->values, output->count + i, bucket.base | lows[i], true);
    output->count += count;
    return BF_OK;
}

/* Calls export_bucket and frees the bitmap. A NULL bitmap means that CRoaring ran out of memory. */
static bf_status export_and_free(void *output, roaring_bucket bucket) {
    if (!bucket.bitmap) return BF_NO_MEMORY;
    bf_status status = export_bucket(output, bucket);
    roaring_bitmap_free(bucket.bitmap);
    return status;
}

static bf_status decode(DECODER_PARAMETERS) {
    (void)codec;
    roaring_output output = {.values = values, .capacity = shape.count, .wide = is_wide(shape.width)};
    return read_buckets(shape, in, size, export_and_free, &output);
}

/* ---- Queries ----
 *
 * Opening a view builds CRoaring's bitmaps in memory. A binary search finds a bucket, and CRoaring's own
 * functions answer the query there. */

/* These two functions had other names before CRoaring 3. */
#ifndef HAS_ROARING_3
#define roaring_iterator_init roaring_init_iterator
#define roaring_uint32_iterator_move_equalorlarger roaring_move_uint32_iterator_equalorlarger
#endif

typedef struct __attribute__((may_alias)) {
    roaring_bucket *items;
    size_t count, capacity;
} roaring_buckets;

static const roaring_buckets *buckets_of(const search_view *view) {
    return VIEW_STATE(const roaring_buckets, view);
}

static uint64_t load_first_index(const void *buckets, size_t index) {
    return ((const roaring_bucket *)buckets)[index].first;
}

static uint64_t load_key(const void *buckets, size_t index) {
    return ((const roaring_bucket *)buckets)[index].base >> 32;
}

static bf_status get(const search_view *view, size_t index, uint64_t *value) {
    const roaring_buckets *buckets = buckets_of(view);
    const roaring_bucket *bucket =
        &buckets->items[count_below(load_first_index, buckets->items, buckets->count, index + 1) - 1];
    uint32_t selected = 0;
    bool exists = roaring_bitmap_select(bucket->bitmap, (uint32_t)(index - bucket->first), &selected);
    *value = bucket->base | selected;
    return exists ? BF_OK : BF_CORRUPT;
}

/* The answer is in the bucket with the target's key, or else it is the first value of the next bucket. */
static bf_status seek(const search_view *view, uint64_t least, size_t *index, uint64_t *value) {
    const roaring_buckets *buckets = buckets_of(view);
    for (const roaring_bucket *bucket =
             &buckets->items[count_below(load_key, buckets->items, buckets->count, least >> 32)];
         bucket < END_OF(*buckets); bucket++) {
        roaring_uint32_iterator_t iterator;
        roaring_iterator_init(bucket->bitmap, &iterator);
        if (!roaring_uint32_iterator_move_equalorlarger(&iterator,
                                                        least > bucket->base ? (uint32_t)least : 0))
            continue;
        size_t rank = roaring_bitmap_rank(bucket->bitmap, iterator.current_value);
        /* Only an array that damage has put out of order can give a rank of 0. */
        if (rank == 0) return BF_CORRUPT;
        return answer_seek(index, value, bucket->first + rank - 1, bucket->base | iterator.current_value);
    }
    return answer_seek(index, value, view->shape.count, 0);
}

/* Merges the buckets of two views by their keys. A bucket without a partner is part of a union only. */
static bf_status combine(bool unites, const search_view *a, const search_view *b, void *values,
                         size_t capacity, size_t *count) {
    roaring_output output = {.values = values, .capacity = capacity, .wide = is_wide(a->shape.width)};
    const roaring_bucket *left = buckets_of(a)->items, *left_end = END_OF(*buckets_of(a)),
                         *right = buckets_of(b)->items, *right_end = END_OF(*buckets_of(b));
    bf_status status = BF_OK;
    while (status == BF_OK && (left < left_end || right < right_end)) {
        bool takes_left = right == right_end || (left < left_end && left->base <= right->base),
             takes_right = left == left_end || (right < right_end && right->base <= left->base);
        roaring_bucket result = takes_left ? *left : *right;
        if (takes_left && takes_right) {
            result.bitmap = (unites ? roaring_bitmap_or : roaring_bitmap_and)(left->bitmap, right->bitmap);
            status = export_and_free(&output, result);
        } else if (unites) {
            status = export_bucket(&output, result);
        }
        left += takes_left;
        right += takes_right;
    }
    *count = output.count;
    return status;
}

static bf_status intersect(const search_view *a, const search_view *b, void *values, size_t capacity,
                           size_t *count) {
    return combine(false, a, b, values, capacity, count);
}

static bf_status unite(const search_view *a, const search_view *b, void *values, size_t capacity,
                       size_t *count) {
    return combine(true, a, b, values, capacity, count);
}

/* Appends a bucket to a roaring_buckets. */
static bf_status keep_bucket(void *context, roaring_bucket bucket) {
    roaring_buckets *buckets = context;
    if (buckets->count == buckets->capacity) {
        buckets->capacity = 2 * buckets->count + 1;
        roaring_bucket *items = realloc(buckets->items, buckets->capacity * sizeof *items);
        if (!items) {
            roaring_bitmap_free(bucket.bitmap);
            return BF_NO_MEMORY;
        }
        buckets->items = items;
    }
    buckets->items[buckets->count++] = bucket;
    return BF_OK;
}

static void free_buckets(search_view *view) {
    const roaring_buckets *buckets = buckets_of(view);
    for (size_t i = 0; i < buckets->count; i++) roaring_bitmap_free(buckets->items[i].bitmap);
    free(buckets->items);
}

static bf_status open_view(search_view *view) {
    static const view_queries queries = {
        .get = get, .seek = seek, .intersect = intersect, .unite = unite, .close = free_buckets};
    roaring_buckets *buckets = VIEW_STATE(roaring_buckets, view);
    *buckets = (roaring_buckets){0};
    bf_status status = read_buckets(view->shape, view->in, view->size, keep_bucket, buckets);
    if (status == BF_OK)
        view->queries = &queries;
    else
        free_buckets(view);
    return status;
}

const bf_method bf_roaring = {
    .name = "roaring",
    .summary = "Roaring bitmaps: an array, bitmap or runs per range of 65,536 values (CRoaring)",
    .family = FAMILY_BASELINE,
    .proves_size_only = true, /* Debian builds CRoaring without vector code */
    .library = library_version,
    .limit = "the format holds no repeated values",
    .presets = ROARING_PRESETS,
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .open_view = open_view,
};
#endif
