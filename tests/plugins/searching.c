/* 32-bit values as they are, with queries of its own. With -DFAULT=1 its seek finds the first value that is
 * larger, and with 2 its intersection leaves the last one out. */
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
    *value = item(view, index);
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
    return BF_OK;
}

static bf_status intersect(const bf_plugin_view *a, const bf_plugin_view *b, void *values, size_t capacity,
                           size_t *count) {
    *count = 0;
    for (size_t i = 0, index; i < a->shape.count; i++) {
        uint64_t value;
        seek(b, item(a, i), &index, &value);
        if (index == b->shape.count || value != item(a, i)) continue;
        if (*count == capacity) return BF_NO_SPACE;
        ((uint32_t *)values)[(*count)++] = item(a, i);
    }
    *count -= FAULT == 2 && *count > 0;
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
