#include "harness/results/wording.h"

#include <math.h>
#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"

const char *dataset_text(const dataset_record *data) {
    return say("%s, %s of %s", counted(data->lists, "list"), counted(data->count, "value"),
               counted(data->width, "bit"));
}

const char *figure_text(double value) {
    if (value >= 99.95) return grouped(value);
    return say("%.*f", value > 0 ? 2 - (int)floor(log10(value * 1.0005)) : 0, value);
}

const char *bits_text(double bits) {
    return bits > 0 && bits < 0.1 ? figure_text(bits) : say("%.3f", bits);
}

floor_mark floor_of(const dataset_record *data, bool leads) {
    if (has_default_width(data) == leads)
        return (floor_mark){say("floor up to each maximum"), data->range_bound_bits};
    return (floor_mark){leads ? say("floor") : say("floor of all %zu bits", (size_t)data->width),
                        data->bound_bits};
}

const char *distance_text(const result *one) {
    if (main_floor(one->dataset) <= 0) return say("%+.3f bits", over_floor(one));
    double percent = 100 * (8 * (double)one->bytes / main_floor(one->dataset) - 1);
    if (percent >= 99.95) return say("+%s%%", grouped(percent));
    if (one->bytes > 0 && percent < -99.9) return say("%.2f%%", MAX(percent, -99.99)); /* never all of it */
    return say("%+.*f%%", fabs(percent) < 0.995 ? 2 : 1, percent);
}

/* Three digits of the value, in the largest of these units, each 1,000 times the last, that it reaches. */
static const char *in_units(double value, const char *const *units) {
    for (; value >= 999.5 && units[1]; units++) value /= 1000;
    return say("%s %s", value < 999.5 ? say("%.3g", value) : grouped(value), *units);
}

const char *size_text(double bytes) {
    return in_units(bytes, (const char *[]){"B", "kB", "MB", "GB", "TB", NULL});
}

const char *rate_text(double bytes_a_second) {
    return say("%s/s", size_text(bytes_a_second));
}

const char *duration_text(double seconds) {
    return in_units(seconds * 1e9, (const char *[]){"ns", "µs", "ms", "s", NULL});
}

const char *timing_text(const result *one, operation_id id) {
    return figure_text(one->timings[id].figure);
}

const char *spread_text(speed measured) {
    return say("±%.0f%%", 100 * measured.spread);
}

const char *small_data_warning(ranking ranked) {
    for (size_t i = 0; i < ranked.count; i++)
        if (is_flattered(&ranked.items[i]))
            return "With so few values the CPU learns the data by heart, so codecs with branches look too "
                   "fast.";
    return NULL;
}

/* In the results of version 1.0, each slow codec had a sample of its own. */
const char *sample_text(ranking ranked) {
    uint64_t least = UINT64_MAX, most = 0;
    for (const result *one = ranked.items; one < END_OF(ranked); one++) {
        if (!is_timed(one) || one->timed_count == 0) continue;
        least = MIN(least, one->timed_count);
        most = MAX(most, one->timed_count);
    }
    if (least >= ranked.dataset->count) return "";
    return least == most
               ? say("All speeds are of the same sample of %s.", counted(least, "value"))
               : say("Slow codecs were timed on samples of their own, so the speeds are not like for like.");
}

/* Adds a text to a list with " and " between its items, unless the text is empty or in the list already. */
static const char *with_new_item(const char *list, key_index *known, const char *item) {
    size_t count = known->count;
    return *item && add_text_key(known, item) == count ? append_item(list, " and ", item) : list;
}

const char *origin_text(ranking_list datasets) {
    key_index known_cpus = {0}, known_commits = {0};
    const char *cpus = "", *commits = "";
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        for (const result *row = ranked->items; row < END_OF(*ranked); row++) {
            cpus = with_new_item(cpus, &known_cpus, row->run->cpu);
            commits = with_new_item(commits, &known_commits, row->run->commit);
        }
    }
    free_key_index(&known_cpus);
    free_key_index(&known_commits);
    return say("CPU: %s. bitfloor commit %s.", *cpus ? cpus : "unknown", *commits ? commits : "unknown");
}
