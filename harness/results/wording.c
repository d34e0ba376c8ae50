#include "harness/results/wording.h"

#include <math.h>
#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"

const char *dataset_text(const cell *any) {
    return say("%s, %s of %s", counted(any->lists, "list"), counted(any->count, "value"),
               counted(any->width, "bit"));
}

const char *figure_text(double value) {
    if (value >= 99.95) return grouped(value);
    return say("%.*f", value > 0 ? 2 - (int)floor(log10(value * 1.0005)) : 0, value);
}

const char *bits_text(double bits) {
    return bits > 0 && bits < 0.1 ? figure_text(bits) : say("%.3f", bits);
}

floor_mark floor_of(const cell *any, bool leads) {
    if (has_default_width(any) == leads)
        return (floor_mark){say("floor up to each maximum"), any->range_bound_bits};
    return (floor_mark){leads ? say("floor") : say("floor of all %zu bits", (size_t)any->width),
                        any->bound_bits};
}

const char *distance_text(const cell *one) {
    if (leading_floor(one) <= 0) return say("%+.3f bits", over_floor(one));
    double percent = 100 * (8 * (double)one->bytes / leading_floor(one) - 1);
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

double timing_figure(const cell *one, activity way) {
    return is_query(way) ? time_of(one, way).nanoseconds : speed_of(one, way).mints;
}

const char *timing_text(const cell *one, activity way) {
    return figure_text(timing_figure(one, way));
}

const char *spread_text(speed measured) {
    return say("±%.0f%%", 100 * measured.spread);
}

const char *small_data_warning(cells block) {
    for (size_t i = 0; i < block.count; i++)
        if (is_flattered(&block.items[i]))
            return "With so few values the CPU learns the data by heart, so codecs with branches look too "
                   "fast.";
    return NULL;
}

/* In the results of version 1.0, each slow codec had a sample of its own. */
const char *sample_text(cells block) {
    uint64_t least = UINT64_MAX, most = 0;
    for (const cell *one = block.items; one < END_OF(block); one++) {
        if (!is_timed(one) || one->timed.count == 0) continue;
        least = MIN(least, one->timed.count);
        most = MAX(most, one->timed.count);
    }
    if (least >= block.items[0].count) return "";
    return least == most
               ? say("All speeds are of the same sample of %s.", counted(least, "value"))
               : say("Slow codecs were timed on samples of their own, so the speeds are not like for like.");
}

char *origin_text(blocks datasets) {
    words cpus = {0}, commits = {0};
    for (size_t i = 0; i < datasets.count; i++) {
        for (size_t j = 0; j < datasets.items[i].count; j++) {
            const cell *one = &datasets.items[i].items[j];
            if (*one->cpu && !has_word(cpus, one->cpu)) APPEND(cpus, one->cpu);
            if (*one->commit && !has_word(commits, one->commit)) APPEND(commits, one->commit);
        }
    }
    char *cpu = joined(cpus, " and "), *commit = joined(commits, " and "),
         *text = format_text("CPU: %s. bitfloor commit %s.", *cpu ? cpu : "unknown",
                             *commit ? commit : "unknown");
    free(cpu);
    free(commit);
    return text;
}
