/* A codec that copies 32-bit values and implements its own queries. Tests compile it with -DFAULT=N to break
 * it:
 *
 *   1  seek skips a value that equals the target
 *   2  intersect leaves out the last value
 *   3  intersect returns a wrong last value
 *   4  get never writes its answer
 *   5  intersect reports success when its buffer is too small
 *   6  seek returns an index past the end if the stream's values are out of order */
#include <bitfloor.h>
#include <string.h>

#ifndef FAULT
#define FAULT 0
#endif

static size_t max_size(bf_shape shape) {
    return 4 * shape.count;
}

static bf_status encode(bf_shape shape, const void *values, uint8_t *out, size_t capacity, size_t *size) {
    if (shape.width > 32) return BF_UNSUPPORTED;
    if (capacity < (*size = max_size(shape))) return BF_NO_SPACE;
    memcpy(out, values, *size);
    return BF_OK;
}

static bf_status decode(bf_shape shape, const uint8_t *in, size_t size, void *values) {
    if (size != max_size(shape)) return BF_CORRUPT;
    memcpy(values, in, size);
    return BF_OK;
}

static bf_status open_view(bf_plugin_view *view) {
    return view->size == max_size(view->shape) ? BF_OK : BF_CORRUPT;
}

static uint32_t item(const bf_plugin_view *view, size_t index) {
    uint32_t value;
    memcpy(&value, view->in + 4 * index, sizeof value);
    return value;
}

static bf_status get(const bf_plugin_view *view, size_t index, uint64_t *value) {
    if (FAULT != 4) *value = item(view, index);
    return BF_OK;
}

static bf_status seek(const bf_plugin_view *view, uint64_t least, size_t *index, uint64_t *value) {
    *index = 0;
    for (size_t end = view->shape.count; *index < end;) {
        size_t middle = (*index + end) / 2;
        if (item(view, middle) < least + (FAULT == 1))
            *index = middle + 1;
        else
            end = middle;
    }
    *value = *index < view->shape.count ? item(view, *index) : 0;
    if (FAULT == 6 && item(view, 0) > item(view, view->shape.count - 1)) *index = view->shape.count + 1;
    return BF_OK;
}

static bf_status intersect(const bf_plugin_view *a, const bf_plugin_view *b, void *values, size_t capacity,
                           size_t *count) {
    *count = 0;
    for (size_t i = 0, index; i < a->shape.count; i++) {
        uint64_t value;
        seek(b, item(a, i), &index, &value);
        if (index == b->shape.count || value != item(a, i)) continue;
        if (*count == capacity) return FAULT == 5 ? BF_OK : BF_NO_SPACE;
        ((uint32_t *)values)[(*count)++] = item(a, i);
    }
    if (FAULT == 2 && *count > 0) --*count;
    if (FAULT == 3 && *count > 0) ((uint32_t *)values)[*count - 1] ^= 1;
    return BF_OK;
}

const bf_plugin *bf_plugin_at(size_t index) {
    static const bf_plugin plugin = {BF_PLUGIN_ABI, "searching", "", max_size, encode, decode};
    return index == 0 ? &plugin : NULL;
}

const bf_plugin_queries *bf_plugin_queries_at(size_t index) {
    static const bf_plugin_queries queries = {
        .open = open_view, .get = get, .seek = seek, .intersect = intersect};
    return index == 0 ? &queries : NULL;
}
