#include "datasets/readers/collect/collector.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"

/* Beside negative values, the others have one bit less. */
static unsigned allowed_bits(const collector *into) {
    return (into->asked_width ? into->asked_width : 64) - into->data.is_signed;
}

static void update_easy_top(collector *into) {
    into->easy_top = top_of(MIN(allowed_bits(into), into->data.width));
}

void ask_for_width(collector *into, unsigned width) {
    into->asked_width = width;
    update_easy_top(into);
}

collector collector_start(unsigned asked_width) {
    collector into = {.data.width = 32};
    ask_for_width(&into, asked_width);
    return into;
}

static void resize(dataset *data, size_t capacity) {
    void *values = realloc(data->values, bytes_for(data, MAX(capacity, 1)));
    if (!values) out_of_memory();
    data->values = values;
}

/* In place, and so through bytes, since the two types share the memory. */
static void change_width(collector *into, unsigned width) {
    dataset *data = &into->data;
    bool widens = is_wide(width) && !is_wide(data->width), narrows = !is_wide(width) && is_wide(data->width);
    data->width = width;
    if (widens) resize(data, into->capacity);
    uint8_t *bytes = data->values;
    for (size_t i = data->count; widens && i-- > 0;) store_le64(bytes + 8 * i, load_le32(bytes + 4 * i));
    for (size_t i = 0; narrows && i < data->count; i++) store_le32(bytes + 4 * i, load_le32(bytes + 8 * i));
    update_easy_top(into);
}

static bool make_room(collector *into, unsigned width) {
    dataset *data = &into->data;
    if (!dataset_may_hold(data->count + 1, item_size(width), data->list_count)) return false;
    change_width(into, width);
    if (data->count >= into->capacity) resize(data, into->capacity = data->count + data->count / 8 + 4096);
    return true;
}

static bool mixes_kinds(void) {
    return fail("the dataset mixes integers and hashes, or hashes of two lengths; read them apart");
}

static bool mixes_times(void) {
    return fail("the dataset mixes times with other values; read them apart");
}

static bool does_not_fit(const collector *into, const char *sign, uint64_t magnitude) {
    return fail("%s%" PRIu64 " does not fit in %u bits%s; %s", sign, magnitude,
                allowed_bits(into) + into->data.is_signed, into->data.is_signed ? " with a sign" : "",
                into->asked_width ? "raise --width" : "read the negative values apart");
}

static bool append(collector *into, uint64_t bits, bool needs_wide) {
    dataset *data = &into->data;
    if (has_hashes(data)) return mixes_kinds();
    if ((data->count >= into->capacity || (needs_wide && data->width < 64)) &&
        !make_room(into, needs_wide ? 64 : data->width))
        return false;
    set_value(data->values, data->count++, bits, is_wide(data->width));
    return true;
}

bool collect_slowly(collector *into, uint64_t value) {
    return value > top_of(allowed_bits(into)) ? does_not_fit(into, "", value)
                                              : append(into, value, value > UINT32_MAX);
}

/* Fails if an earlier value leaves no bit for the sign. */
static bool become_signed(collector *into) {
    dataset *data = &into->data;
    data->is_signed = true;
    update_easy_top(into);
    for (size_t i = 0; i < data->count; i++)
        if (dataset_value(data, i) > top_of(allowed_bits(into)))
            return does_not_fit(into, "the earlier value ", dataset_value(data, i));
    return true;
}

bool collect_negative(collector *into, uint64_t magnitude) {
    if (!into->data.is_signed && !has_hashes(&into->data) && !become_signed(into)) return false;
    return magnitude - 1 > top_of(allowed_bits(into)) ? does_not_fit(into, "-", magnitude)
                                                      : append(into, -magnitude, true);
}

bool collect_hash(collector *into, const uint8_t *hash, size_t size) {
    dataset *data = &into->data;
    if (into->asked_width)
        return fail("--width is not for hashes, whose width is their length; leave it out");
    if (data->count > 0 && data->width != 8 * size) return mixes_kinds();
    /* The capacity stays 0, so that collect() takes no integer after a hash. */
    if (!dataset_may_hold(data->count + 1, size, data->list_count)) return false;
    data->width = 8 * (unsigned)size;
    data->values = with_room(data->values, data->count, size);
    memcpy(values_from(data, data->count++), hash, size);
    return true;
}

bool collect_array(collector *into, const void *items, size_t count, unsigned width, bool is_signed) {
    into->stated += count;
    into->stated_bits = MAX(into->stated_bits, width - is_signed);
    bool turns_signed =
        is_signed && into->keeps_signed && count > 0 && !into->data.is_signed && !has_hashes(&into->data);
    bool ok = !turns_signed || (become_signed(into) && make_room(into, 64));
    for (size_t i = 0; ok && i < count; i++) {
        int64_t value = is_signed ? signed_value_at(items, i, is_wide(width)) : 0;
        ok = width > 64  ? collect_hash(into, (const uint8_t *)items + i * item_size(width), item_size(width))
             : value < 0 ? collect_negative(into, -(uint64_t)value)
                         : collect(into, value_at(items, i, is_wide(width)));
    }
    return ok;
}

bool collect_range(collector *into, uint64_t first, uint64_t last) {
    const dataset *data = &into->data;
    if (!dataset_may_hold((uint128)data->count + (last - first) + 1,
                          value_size(is_wide(data->width) || last > UINT32_MAX), data->list_count))
        return fail("with the range %" PRIu64 "-%" PRIu64 ", %s", first, last, failure());
    into->ranges++;
    for (uint64_t value = first; collect(into, value); value++)
        if (value == last) return true;
    return false;
}

static int64_t power_of_ten(unsigned exponent) {
    return exponent >= 9 ? 1000000000 : exponent >= 6 ? 1000000 : exponent >= 3 ? 1000 : 1;
}

static bool collect_scaled(collector *into, int64_t value, int64_t scale, int64_t addend) {
    if (__builtin_mul_overflow(value, scale, &value) || __builtin_add_overflow(value, addend, &value))
        return fail(
            "in nanoseconds, 64 bits hold only the years 1678 to 2261; drop some digits after the point");
    return value < 0 ? collect_negative(into, -(uint64_t)value) : collect(into, (uint64_t)value);
}

/* Collects the values again, in place. They are made wide first, since any of them may need that. */
static bool rescale_times(collector *into, int64_t scale) {
    dataset *data = &into->data;
    size_t count = data->count;
    if (count > 0 && !make_room(into, 64)) return false;
    for (data->count = 0; data->count < count;)
        if (!collect_scaled(into, (int64_t)dataset_value(data, data->count), scale, 0)) return false;
    return true;
}

bool check_times_are_unmixed(const collector *into) {
    return into->times == 0 || into->times == into->data.count || mixes_times();
}

/* Counts one more time, and changes to a finer unit if this many digits after the point need one. */
BF_INLINE bool admit_time(collector *into, unsigned digits) {
    if (into->times++ != into->data.count) return mixes_times();
    if (digits <= into->time_digits) return true;
    unsigned finer = (digits + 2) / 3 * 3;
    if (!rescale_times(into, power_of_ten(finer - into->time_digits))) return false;
    into->time_digits = finer;
    return true;
}

bool collect_time_in_units(collector *into, int64_t units, unsigned digits) {
    return admit_time(into, digits) &&
           collect_scaled(into, units, power_of_ten(into->time_digits - digits), 0);
}

const char *time_unit_name(unsigned digits) {
    static const char *const units[] = {"seconds", "milliseconds", "microseconds", "nanoseconds"};
    return units[digits / 3];
}

bool collect_time(collector *into, int64_t seconds, uint32_t nanoseconds, unsigned digits) {
    if (!admit_time(into, digits)) return false;
    return collect_scaled(into, seconds, power_of_ten(into->time_digits),
                          nanoseconds / power_of_ten(9 - into->time_digits));
}

const char *first_values(const collector *into) {
    const dataset *data = &into->data;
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

bool end_list_at(collector *into, size_t end) {
    dataset *data = &into->data;
    if (!dataset_may_hold(data->count, bytes_for(data, 1), data->list_count + 1)) return false;
    data->ends = with_room(data->ends, data->list_count, sizeof *data->ends);
    data->ends[data->list_count++] = end;
    return true;
}

/* Adds half the range to each value, and returns the width. */
static unsigned lift_signed(collector *into) {
    uint64_t *values = into->data.values, outside_32_bits = 0;
    for (size_t i = 0; i < into->data.count; i++) outside_32_bits |= (values[i] + (UINT64_C(1) << 31)) >> 32;
    unsigned width = into->asked_width ? into->asked_width : outside_32_bits ? 64 : 32;
    for (size_t i = 0; i < into->data.count; i++) values[i] += UINT64_C(1) << (width - 1);
    return width;
}

static bool fits_32_bits(const dataset *data) {
    uint64_t all = 0;
    for (size_t i = 0; i < data->count; i++) all |= dataset_value(data, i);
    return all <= UINT32_MAX;
}

dataset collector_finish(collector *into) {
    dataset *data = &into->data;
    if (!into->asked_width && into->stated == data->count && data->count > 0 && !has_hashes(data))
        into->asked_width = MAX(MIN(into->stated_bits + data->is_signed, 64), 1);
    if (data->is_signed && is_wide(data->width))
        change_width(into, lift_signed(into));
    else if (into->asked_width)
        change_width(into, into->asked_width);
    else if (into->times > 0 && !has_hashes(data) && fits_32_bits(data))
        change_width(into, 32);
    resize(data, data->count);
    return *data;
}
