#include "datasets/readers/collector.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"

static uint64_t allowed_top(const collector *into) {
    return top_of(into->asked_width ? into->asked_width : 64);
}

static void update_easy_top(collector *into) {
    into->easy_top = MIN(allowed_top(into), top_of(into->data.width));
}

collector collector_start(unsigned asked_width) {
    collector into = {.data.width = 32, .asked_width = asked_width};
    update_easy_top(&into);
    return into;
}

static void resize(collector *into, size_t capacity, unsigned width) {
    void *values = realloc(into->data.values, MAX(capacity, 1) * value_size(is_wide(width)));
    if (!values) out_of_memory();
    into->data.values = values;
    into->capacity = capacity;
}

/* In place, through memcpy, since the two types share the memory. */
static void change_width(collector *into, unsigned width) {
    dataset *data = &into->data;
    if (is_wide(width) && !is_wide(data->width)) {
        resize(into, into->capacity, width);
        uint8_t *bytes = data->values;
        for (size_t i = data->count; i-- > 0;) store_le64(bytes + 8 * i, load_le32(bytes + 4 * i));
    }
    data->width = width;
    update_easy_top(into);
}

bool collect_slowly(collector *into, uint64_t value) {
    dataset *data = &into->data;
    if (value > allowed_top(into))
        return fail("%" PRIu64 " does not fit in %u bits; raise --width", value, into->asked_width);
    unsigned width = value > UINT32_MAX ? 64 : data->width;
    if (!dataset_may_hold(data->count + 1, value_size(is_wide(width)), data->list_count)) return false;
    change_width(into, width);
    if (data->count == into->capacity) resize(into, data->count + data->count / 8 + 4096, width);
    set_value(data->values, data->count++, value, is_wide(width));
    return true;
}

bool end_list(collector *into) {
    dataset *data = &into->data;
    if (!dataset_may_hold(data->count, bytes_for(data, 1), data->list_count + 1)) return false;
    data->ends = with_room(data->ends, data->list_count, sizeof *data->ends);
    data->ends[data->list_count++] = data->count;
    return true;
}

dataset collector_finish(collector *into) {
    if (into->asked_width) change_width(into, into->asked_width);
    resize(into, into->data.count, into->data.width);
    return into->data;
}
