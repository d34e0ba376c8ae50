/* Collects integers, hashes and times into a dataset, and sorts the values of rows into groups. */
#include "datasets/readers/collect/collector.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"

/* Returns the bits that a value's magnitude may have. In a signed dataset the sign takes one bit. */
static unsigned allowed_bits(const collector *sink) {
    return (sink->requested_width ? sink->requested_width : 64) - sink->data.is_signed;
}

static void update_fast_limit(collector *sink) {
    sink->fast_limit = top_of(MIN(allowed_bits(sink), sink->data.width));
}

void request_width(collector *sink, unsigned width) {
    sink->requested_width = width;
    update_fast_limit(sink);
}

collector collector_start(unsigned requested_width) {
    collector sink = {.data.width = 32};
    request_width(&sink, requested_width);
    return sink;
}

static void resize(dataset *data, size_t capacity) {
    void *values = realloc(data->values, bytes_for(data, MAX(capacity, 1)));
    if (!values) out_of_memory();
    data->values = values;
}

/* Converts the array in place. It is accessed as bytes, because uint32_t and uint64_t values share the memory
 * during the conversion. */
static void change_width(collector *sink, unsigned width) {
    dataset *data = &sink->data;
    bool widens = is_wide(width) && !is_wide(data->width), narrows = !is_wide(width) && is_wide(data->width);
    data->width = width;
    if (widens) resize(data, sink->capacity);
    uint8_t *bytes = data->values;
    for (size_t i = data->count; widens && i-- > 0;) store_le64(bytes + 8 * i, load_le32(bytes + 4 * i));
    for (size_t i = 0; narrows && i < data->count; i++) store_le32(bytes + 4 * i, load_le32(bytes + 8 * i));
    update_fast_limit(sink);
}

/* Makes room for one more value, and converts the array to `width`. */
static bool make_room(collector *sink, unsigned width) {
    dataset *data = &sink->data;
    if (!check_dataset_size(data->count + 1, item_size(width), data->list_count)) return false;
    change_width(sink, width);
    if (data->count >= sink->capacity) resize(data, sink->capacity = data->count + data->count / 8 + 4096);
    return true;
}

static bool refuse_mixed_kinds(void) {
    return fail("the dataset mixes integers and hashes, or hashes of two lengths; read them separately");
}

static bool refuse_mixed_times(void) {
    return fail("the dataset mixes times with other values; read them separately");
}

static bool refuse_too_wide(const collector *sink, const char *sign, uint64_t magnitude) {
    return fail("%s%" PRIu64 " does not fit in %u bits%s; %s", sign, magnitude,
                allowed_bits(sink) + sink->data.is_signed, sink->data.is_signed ? " with a sign" : "",
                sink->requested_width ? "raise --width" : "read the negative values separately");
}

static bool append(collector *sink, uint64_t bits, bool needs_wide) {
    dataset *data = &sink->data;
    if (has_hashes(data)) return refuse_mixed_kinds();
    if ((data->count >= sink->capacity || (needs_wide && data->width < 64)) &&
        !make_room(sink, needs_wide ? 64 : data->width))
        return false;
    set_value(data->values, data->count++, bits, is_wide(data->width));
    return true;
}

bool collect_slowly(collector *sink, uint64_t value) {
    return value > top_of(allowed_bits(sink)) ? refuse_too_wide(sink, "", value)
                                              : append(sink, value, value > UINT32_MAX);
}

/* Marks the dataset as signed. Fails if an earlier value leaves no bit for the sign. */
static bool become_signed(collector *sink) {
    dataset *data = &sink->data;
    data->is_signed = true;
    update_fast_limit(sink);
    for (size_t i = 0; i < data->count; i++)
        if (dataset_value(data, i) > top_of(allowed_bits(sink)))
            return refuse_too_wide(sink, "the earlier value ", dataset_value(data, i));
    return true;
}

bool collect_negative(collector *sink, uint64_t magnitude) {
    assert(magnitude > 0);
    if (!sink->data.is_signed && !has_hashes(&sink->data) && !become_signed(sink)) return false;
    return magnitude - 1 > top_of(allowed_bits(sink)) ? refuse_too_wide(sink, "-", magnitude)
                                                      : append(sink, -magnitude, true);
}

bool collect_hash(collector *sink, const uint8_t *hash, size_t size) {
    dataset *data = &sink->data;
    if (sink->requested_width)
        return fail("--width does not apply to hashes, because their length decides it; leave it out");
    if (data->count > 0 && data->width != 8 * size) return refuse_mixed_kinds();
    /* The capacity stays 0, so that an integer after a hash takes the slow path and is refused there. */
    if (!check_dataset_size(data->count + 1, size, data->list_count)) return false;
    data->width = 8 * (unsigned)size;
    data->values = with_room(data->values, data->count, size);
    memcpy(values_from(data, data->count++), hash, size);
    return true;
}

bool collect_array(collector *sink, const void *items, size_t count, unsigned width, bool is_signed) {
    sink->typed_values += count;
    sink->typed_width = MAX(sink->typed_width, width);
    sink->typed_bits = MAX(sink->typed_bits, width - is_signed);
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
    assert(first <= last);
    const dataset *data = &sink->data;
    if (sink->refuses_ranges) return fail("%" PRIu64 "-%" PRIu64 " is not an integer", first, last);
    if (!check_dataset_size((uint128)data->count + (last - first) + 1,
                            value_size(is_wide(data->width) || last > UINT32_MAX), data->list_count))
        return fail("with the range %" PRIu64 "-%" PRIu64 ", %s", first, last, failure());
    sink->ranges++;
    for (uint64_t value = first; collect(sink, value); value++)
        if (value == last) return true;
    return false;
}

/* The exponent must be 0, 3, 6 or 9. */
static int64_t power_of_ten(unsigned exponent) {
    return exponent >= 9 ? 1000000000 : exponent >= 6 ? 1000000 : exponent >= 3 ? 1000 : 1;
}

/* Adds the time value * scale + addend, or fails if that overflows. */
static bool collect_scaled(collector *sink, int64_t value, int64_t scale, int64_t addend) {
    if (__builtin_mul_overflow(value, scale, &value) || __builtin_add_overflow(value, addend, &value))
        return fail(
            "in nanoseconds, 64 bits hold only the years 1678 to 2261; drop some digits after the point");
    return value < 0 ? collect_negative(sink, -(uint64_t)value) : collect(sink, (uint64_t)value);
}

/* Multiplies all times by `scale`, by collecting each again into its own place. The array is widened first,
 * so that no value moves while the others are being read. */
static bool rescale_times(collector *sink, int64_t scale) {
    dataset *data = &sink->data;
    size_t count = data->count;
    if (count > 0 && !make_room(sink, 64)) return false;
    for (data->count = 0; data->count < count;)
        if (!collect_scaled(sink, (int64_t)dataset_value(data, data->count), scale, 0)) return false;
    return true;
}

bool choose_time_origin(collector *sink, bool lacks_dates) {
    if (sink->times > 0 && sink->lacks_dates != lacks_dates)
        return fail("the dataset mixes times of day with dates; read them separately");
    sink->lacks_dates = lacks_dates;
    return true;
}

bool check_times_are_unmixed(const collector *sink) {
    return sink->times == 0 || sink->times == sink->data.count || refuse_mixed_times();
}

/* Counts one more time, and changes to a finer unit if `digits` digits after the point need one. */
BF_INLINE bool prepare_for_time(collector *sink, unsigned digits) {
    if (sink->times++ != sink->data.count) return refuse_mixed_times();
    if (digits <= sink->time_digits) return true;
    unsigned finer = (digits + 2) / 3 * 3;
    if (!rescale_times(sink, power_of_ten(finer - sink->time_digits))) return false;
    sink->time_digits = finer;
    return true;
}

bool collect_time_in_units(collector *sink, int64_t units, unsigned digits) {
    return prepare_for_time(sink, digits) &&
           collect_scaled(sink, units, power_of_ten(sink->time_digits - digits), 0);
}

const char *time_unit_name(unsigned digits) {
    static const char *const units[] = {"seconds", "milliseconds", "microseconds", "nanoseconds"};
    return units[digits / 3];
}

bool collect_time(collector *sink, int64_t seconds, uint32_t nanoseconds, unsigned digits) {
    if (!prepare_for_time(sink, digits)) return false;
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
    assert(list_start(data, data->list_count) <= end && end <= data->count);
    if (!check_dataset_size(data->count, bytes_for(data, 1), data->list_count + 1)) return false;
    data->ends = with_room(data->ends, data->list_count, sizeof *data->ends);
    data->ends[data->list_count++] = end;
    return true;
}

/* Chooses the width of a signed dataset and returns it. Converts each value from two's complement by adding
 * 2^(width - 1). */
static unsigned add_sign_offset(collector *sink) {
    uint64_t *values = sink->data.values, outside_32_bits = 0;
    for (size_t i = 0; i < sink->data.count; i++) outside_32_bits |= (values[i] + (UINT64_C(1) << 31)) >> 32;
    unsigned width = sink->requested_width ? sink->requested_width : outside_32_bits ? 64 : 32;
    for (size_t i = 0; i < sink->data.count; i++) values[i] += UINT64_C(1) << (width - 1);
    return width;
}

static bool fits_32_bits(const dataset *data) {
    uint64_t bits_seen = 0;
    for (size_t i = 0; i < data->count; i++) bits_seen |= dataset_value(data, i);
    return bits_seen <= UINT32_MAX;
}

dataset collector_finish(collector *sink) {
    dataset *data = &sink->data;
    if (!sink->requested_width && sink->typed_values == data->count && data->count > 0 && !has_hashes(data))
        sink->requested_width = MAX(MIN(sink->typed_bits + data->is_signed, 64), sink->typed_width);
    if (data->is_signed && is_wide(data->width))
        change_width(sink, add_sign_offset(sink));
    else if (sink->requested_width)
        change_width(sink, sink->requested_width);
    else if (sink->times > 0 && !has_hashes(data) && fits_32_bits(data))
        change_width(sink, 32);
    resize(data, data->count);
    return *data;
}

/* ---- Groups ---- */

/* The keys and runs count against the dataset's share of the memory, as values do. */
static bool check_groups_size(const row_groups *groups) {
    const key_index *keys = &groups->keys;
    return check_dataset_size(keys->capacity + 2 * keys->slot_count * sizeof(size_t) +
                                  groups->runs.count * sizeof(group_run),
                              1, keys->count);
}

static bool is_current_key(const row_groups *groups, const uint8_t *key, size_t size) {
    const size_t *ends = groups->keys.key_ends;
    size_t start = groups->current > 0 ? ends[groups->current - 1] : 0;
    return ends[groups->current] - start == size &&
           (size == 0 || memcmp(groups->keys.keys + start, key, size) == 0);
}

bool select_group(row_groups *groups, const uint8_t *key, size_t size) {
    size_t count = groups->keys.count;
    /* Rows are often sorted by their key, and then need no hashing. */
    if (count > 0 && is_current_key(groups, key, size)) return true;
    groups->current = add_key(&groups->keys, key, size);
    return groups->current < count || check_groups_size(groups);
}

static const row_groups *leader_of(const row_groups *groups) {
    return groups->leader ? groups->leader : groups;
}

bool end_group_row(row_groups *groups, const collector *sink) {
    enum { RUNS_PER_CHECK = 4096 };
    size_t current = leader_of(groups)->current;
    assert(current < leader_of(groups)->keys.count);
    group_run *last = groups->runs.count ? &groups->runs.items[groups->runs.count - 1] : NULL;
    if (last && last->group == current) {
        last->end = sink->data.count;
        return true;
    }
    APPEND(groups->runs, (group_run){current, sink->data.count});
    return groups->runs.count % RUNS_PER_CHECK != 0 || check_groups_size(groups);
}

/* Copies each run to the next free place of its group. `places` has the start of each group's list. */
static void move_runs(const row_groups *groups, size_t *places, dataset *data) {
    size_t first = groups->first_value, size = bytes_for(data, data->count - first), start = first;
    uint8_t *in_row_order = memcpy(allocate(size, 1), values_from(data, first), size);
    for (const group_run *run = groups->runs.items; run < END_OF(groups->runs); start = run++->end) {
        memcpy(values_from(data, places[run->group]), in_row_order + bytes_for(data, start - first),
               bytes_for(data, run->end - start));
        places[run->group] += run->end - start;
    }
    free(in_row_order);
}

/* A counting sort of the runs: add up each group's length, turn the lengths into places, and move the runs
 * there. Nothing has to move if every group is a single run. */
bool make_group_lists(const row_groups *groups, collector *sink) {
    size_t count = leader_of(groups)->keys.count;
    size_t *places = allocate(count, sizeof *places), start = groups->first_value;
    for (const group_run *run = groups->runs.items; run < END_OF(groups->runs); start = run++->end)
        places[run->group] += run->end - start;
    bool ok = true;
    for (size_t group = 0, end = groups->first_value; ok && group < count; group++) {
        size_t length = places[group];
        places[group] = end;
        ok = end_list_at(sink, end += length);
    }
    bool is_in_order = true;
    for (size_t i = 1; i < groups->runs.count; i++)
        is_in_order &= groups->runs.items[i - 1].group < groups->runs.items[i].group;
    if (ok && !is_in_order && sink->data.count > groups->first_value) move_runs(groups, places, &sink->data);
    free(places);
    return ok;
}

void free_groups(row_groups *groups) {
    free_key_index(&groups->keys);
    free(groups->runs.items);
}
