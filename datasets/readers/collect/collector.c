#include "datasets/readers/collect/collector.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"

/* Beside negative values, the others have one bit less. */
static unsigned allowed_bits(const collector *sink) {
    return (sink->asked_width ? sink->asked_width : 64) - sink->data.is_signed;
}

static void update_easy_top(collector *sink) {
    sink->easy_top = top_of(MIN(allowed_bits(sink), sink->data.width));
}

void request_width(collector *sink, unsigned width) {
    sink->asked_width = width;
    update_easy_top(sink);
}

collector collector_start(unsigned asked_width) {
    collector sink = {.data.width = 32};
    request_width(&sink, asked_width);
    return sink;
}

static void resize(dataset *data, size_t capacity) {
    void *values = realloc(data->values, bytes_for(data, MAX(capacity, 1)));
    if (!values) out_of_memory();
    data->values = values;
}

/* In place, and so through bytes, since the two types share the memory. */
static void change_width(collector *sink, unsigned width) {
    dataset *data = &sink->data;
    bool widens = is_wide(width) && !is_wide(data->width), narrows = !is_wide(width) && is_wide(data->width);
    data->width = width;
    if (widens) resize(data, sink->capacity);
    uint8_t *bytes = data->values;
    for (size_t i = data->count; widens && i-- > 0;) store_le64(bytes + 8 * i, load_le32(bytes + 4 * i));
    for (size_t i = 0; narrows && i < data->count; i++) store_le32(bytes + 4 * i, load_le32(bytes + 8 * i));
    update_easy_top(sink);
}

static bool make_room(collector *sink, unsigned width) {
    dataset *data = &sink->data;
    if (!check_dataset_size(data->count + 1, item_size(width), data->list_count)) return false;
    change_width(sink, width);
    if (data->count >= sink->capacity) resize(data, sink->capacity = data->count + data->count / 8 + 4096);
    return true;
}

static bool mixes_kinds(void) {
    return fail("the dataset mixes integers and hashes, or hashes of two lengths; read them apart");
}

static bool mixes_times(void) {
    return fail("the dataset mixes times with other values; read them apart");
}

static bool does_not_fit(const collector *sink, const char *sign, uint64_t magnitude) {
    return fail("%s%" PRIu64 " does not fit in %u bits%s; %s", sign, magnitude,
                allowed_bits(sink) + sink->data.is_signed, sink->data.is_signed ? " with a sign" : "",
                sink->asked_width ? "raise --width" : "read the negative values apart");
}

static bool append(collector *sink, uint64_t bits, bool needs_wide) {
    dataset *data = &sink->data;
    if (has_hashes(data)) return mixes_kinds();
    if ((data->count >= sink->capacity || (needs_wide && data->width < 64)) &&
        !make_room(sink, needs_wide ? 64 : data->width))
        return false;
    set_value(data->values, data->count++, bits, is_wide(data->width));
    return true;
}

bool collect_slowly(collector *sink, uint64_t value) {
    return value > top_of(allowed_bits(sink)) ? does_not_fit(sink, "", value)
                                              : append(sink, value, value > UINT32_MAX);
}

/* Fails if an earlier value leaves no bit for the sign. */
static bool become_signed(collector *sink) {
    dataset *data = &sink->data;
    data->is_signed = true;
    update_easy_top(sink);
    for (size_t i = 0; i < data->count; i++)
        if (dataset_value(data, i) > top_of(allowed_bits(sink)))
            return does_not_fit(sink, "the earlier value ", dataset_value(data, i));
    return true;
}

bool collect_negative(collector *sink, uint64_t magnitude) {
    if (!sink->data.is_signed && !has_hashes(&sink->data) && !become_signed(sink)) return false;
    return magnitude - 1 > top_of(allowed_bits(sink)) ? does_not_fit(sink, "-", magnitude)
                                                      : append(sink, -magnitude, true);
}

bool collect_hash(collector *sink, const uint8_t *hash, size_t size) {
    dataset *data = &sink->data;
    if (sink->asked_width)
        return fail("--width is not for hashes, whose width is their length; leave it out");
    if (data->count > 0 && data->width != 8 * size) return mixes_kinds();
    /* The capacity stays 0, so that collect() takes no integer after a hash. */
    if (!check_dataset_size(data->count + 1, size, data->list_count)) return false;
    data->width = 8 * (unsigned)size;
    data->values = with_room(data->values, data->count, size);
    memcpy(values_from(data, data->count++), hash, size);
    return true;
}

bool collect_array(collector *sink, const void *items, size_t count, unsigned width, bool is_signed) {
    sink->stated += count;
    sink->stated_bits = MAX(sink->stated_bits, width - is_signed);
    bool turns_signed =
        is_signed && sink->keeps_signed && count > 0 && !sink->data.is_signed && !has_hashes(&sink->data);
    bool ok = !turns_signed || (become_signed(sink) && make_room(sink, 64));
    for (size_t i = 0; ok && i < count; i++) {
        int64_t value = is_signed ? signed_value_at(items, i, is_wide(width)) : 0;
        ok = width > 64  ? collect_hash(sink, (const uint8_t *)items + i * item_size(width), item_size(width))
             : value < 0 ? collect_negative(sink, -(uint64_t)value)
                         : collect(sink, value_at(items, i, is_wide(width)));
    }
    return ok;
}

bool collect_range(collector *sink, uint64_t first, uint64_t last) {
    const dataset *data = &sink->data;
    if (!check_dataset_size((uint128)data->count + (last - first) + 1,
                            value_size(is_wide(data->width) || last > UINT32_MAX), data->list_count))
        return fail("with the range %" PRIu64 "-%" PRIu64 ", %s", first, last, failure());
    sink->ranges++;
    for (uint64_t value = first; collect(sink, value); value++)
        if (value == last) return true;
    return false;
}

static int64_t power_of_ten(unsigned exponent) {
    return exponent >= 9 ? 1000000000 : exponent >= 6 ? 1000000 : exponent >= 3 ? 1000 : 1;
}

static bool collect_scaled(collector *sink, int64_t value, int64_t scale, int64_t addend) {
    if (__builtin_mul_overflow(value, scale, &value) || __builtin_add_overflow(value, addend, &value))
        return fail(
            "in nanoseconds, 64 bits hold only the years 1678 to 2261; drop some digits after the point");
    return value < 0 ? collect_negative(sink, -(uint64_t)value) : collect(sink, (uint64_t)value);
}

/* Collects the values again, in place. They are made wide first, since any of them may need that. */
static bool rescale_times(collector *sink, int64_t scale) {
    dataset *data = &sink->data;
    size_t count = data->count;
    if (count > 0 && !make_room(sink, 64)) return false;
    for (data->count = 0; data->count < count;)
        if (!collect_scaled(sink, (int64_t)dataset_value(data, data->count), scale, 0)) return false;
    return true;
}

bool check_times_are_unmixed(const collector *sink) {
    return sink->times == 0 || sink->times == sink->data.count || mixes_times();
}

/* Counts one more time, and changes to a finer unit if this many digits after the point need one. */
BF_INLINE bool admit_time(collector *sink, unsigned digits) {
    if (sink->times++ != sink->data.count) return mixes_times();
    if (digits <= sink->time_digits) return true;
    unsigned finer = (digits + 2) / 3 * 3;
    if (!rescale_times(sink, power_of_ten(finer - sink->time_digits))) return false;
    sink->time_digits = finer;
    return true;
}

bool collect_time_in_units(collector *sink, int64_t units, unsigned digits) {
    return admit_time(sink, digits) &&
           collect_scaled(sink, units, power_of_ten(sink->time_digits - digits), 0);
}

const char *time_unit_name(unsigned digits) {
    static const char *const units[] = {"seconds", "milliseconds", "microseconds", "nanoseconds"};
    return units[digits / 3];
}

bool collect_time(collector *sink, int64_t seconds, uint32_t nanoseconds, unsigned digits) {
    if (!admit_time(sink, digits)) return false;
    return collect_scaled(sink, seconds, power_of_ten(sink->time_digits),
                          nanoseconds / power_of_ten(9 - sink->time_digits));
}

const char *first_values(const collector *sink) {
    const dataset *data = &sink->data;
    size_t shown = MIN(data->count, has_hashes(data) ? 3 : 4);
    const char *text = "";
    for (size_t i = 0; i < shown; i++) {
        const char *value = has_hashes(data)  ? say("%016" PRIx64 "...", load_be64(values_from(data, i)))
                            : data->is_signed ? say("%" PRId64, (int64_t)dataset_value(data, i))
                                              : say("%" PRIu64, dataset_value(data, i));
        text = say("%s%s%s", text, i ? ", " : "", value);
    }
    return say("%s%s", text, shown < data->count ? ", ..." : "");
}

bool end_list_at(collector *sink, size_t end) {
    dataset *data = &sink->data;
    if (!check_dataset_size(data->count, bytes_for(data, 1), data->list_count + 1)) return false;
    data->ends = with_room(data->ends, data->list_count, sizeof *data->ends);
    data->ends[data->list_count++] = end;
    return true;
}

/* Adds half the range to each value, and returns the width. */
static unsigned lift_signed(collector *sink) {
    uint64_t *values = sink->data.values, outside_32_bits = 0;
    for (size_t i = 0; i < sink->data.count; i++) outside_32_bits |= (values[i] + (UINT64_C(1) << 31)) >> 32;
    unsigned width = sink->asked_width ? sink->asked_width : outside_32_bits ? 64 : 32;
    for (size_t i = 0; i < sink->data.count; i++) values[i] += UINT64_C(1) << (width - 1);
    return width;
}

static bool fits_32_bits(const dataset *data) {
    uint64_t all = 0;
    for (size_t i = 0; i < data->count; i++) all |= dataset_value(data, i);
    return all <= UINT32_MAX;
}

dataset collector_finish(collector *sink) {
    dataset *data = &sink->data;
    if (!sink->asked_width && sink->stated == data->count && data->count > 0 && !has_hashes(data))
        sink->asked_width = MAX(MIN(sink->stated_bits + data->is_signed, 64), 1);
    if (data->is_signed && is_wide(data->width))
        change_width(sink, lift_signed(sink));
    else if (sink->asked_width)
        change_width(sink, sink->asked_width);
    else if (sink->times > 0 && !has_hashes(data) && fits_32_bits(data))
        change_width(sink, 32);
    resize(data, data->count);
    return *data;
}

static size_t key_start(const row_groups *all, size_t index) {
    return index ? all->groups.items[index - 1].key_end : 0;
}

static bool has_key(const row_groups *all, size_t index, const uint8_t *key, size_t size) {
    size_t start = key_start(all, index);
    return all->groups.items[index].key_end - start == size &&
           (size == 0 || memcmp(all->keys + start, key, size) == 0);
}

/* The key's slot, or the empty one where it belongs. */
static size_t *slot_for(const row_groups *all, const uint8_t *key, size_t size) {
    size_t at = checksum_bytes(size, key, size) & (all->slot_count - 1);
    while (all->slots[at] && !has_key(all, all->slots[at] - 1, key, size))
        at = (at + 1) & (all->slot_count - 1);
    return &all->slots[at];
}

/* The bookkeeping counts against the memory as if it were values. */
static bool has_room(const row_groups *all) {
    return check_dataset_size(all->key_room + all->runs.count * sizeof(group_run) +
                                  all->slot_count * sizeof(group),
                              1, all->groups.count + 1);
}

static void grow_table(row_groups *all) {
    free(all->slots);
    all->slots = allocate(all->slot_count = MAX(2 * all->slot_count, 64), sizeof *all->slots);
    for (size_t i = 0; i < all->groups.count; i++)
        *slot_for(all, all->keys + key_start(all, i), all->groups.items[i].key_end - key_start(all, i)) =
            i + 1;
}

static bool add_group(row_groups *all, const uint8_t *key, size_t size) {
    size_t start = key_start(all, all->groups.count);
    if (!has_room(all)) return false;
    if (start + size >= all->key_room) {
        all->keys = realloc(all->keys, all->key_room = 2 * (start + size) + 64);
        if (!all->keys) out_of_memory();
    }
    if (size > 0) memcpy(all->keys + start, key, size);
    APPEND(all->groups, (group){.key_end = start + size});
    return true;
}

bool find_group(row_groups *all, const uint8_t *key, size_t size) {
    if (all->groups.count > 0 && has_key(all, all->latest, key, size)) return true;
    if (2 * all->groups.count >= all->slot_count) grow_table(all);
    size_t *slot = slot_for(all, key, size);
    if (!*slot) {
        if (!add_group(all, key, size)) return false;
        *slot = all->groups.count;
    }
    all->latest = *slot - 1;
    return true;
}

bool end_group_row(row_groups *all, const collector *from) {
    group_run *last = all->runs.count ? &all->runs.items[all->runs.count - 1] : NULL;
    all->groups.items[all->latest].values += from->data.count - (last ? last->end : all->first);
    if (last && last->group == all->latest) {
        last->end = from->data.count;
        return true;
    }
    APPEND(all->runs, (group_run){all->latest, from->data.count});
    return all->runs.count % 4096 != 0 || has_room(all);
}

static bool are_in_place(const row_groups *all) {
    for (size_t i = 1; i < all->runs.count; i++)
        if (all->runs.items[i].group < all->runs.items[i - 1].group) return false;
    return true;
}

bool deal_out_groups(row_groups *all, collector *sink) {
    dataset *data = &sink->data;
    size_t end = all->first;
    for (group *one = all->groups.items; one < END_OF(all->groups); one++) {
        size_t start = end;
        if (!end_list_at(sink, end += one->values)) return false;
        one->values = start; /* from here on: where its next value goes */
    }
    if (data->count == all->first || are_in_place(all)) return true;
    size_t size = bytes_for(data, data->count - all->first), start = all->first;
    uint8_t *as_read = memcpy(allocate(size, 1), values_from(data, all->first), size);
    for (const group_run *run = all->runs.items; run < END_OF(all->runs); start = run++->end) {
        size_t *place = &all->groups.items[run->group].values;
        memcpy(values_from(data, *place), as_read + bytes_for(data, start - all->first),
               bytes_for(data, run->end - start));
        *place += run->end - start;
    }
    free(as_read);
    return true;
}

void free_groups(row_groups *all) {
    free(all->groups.items);
    free(all->runs.items);
    free(all->keys);
    free(all->slots);
}
