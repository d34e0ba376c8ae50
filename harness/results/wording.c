#include "harness/results/wording.h"

#include <math.h>
#include <stdlib.h>

#include "common/memory.h"

phrase dataset_text(const cell *any) {
    return say("%s, %s of %s", counted(any->lists, "list").text, counted(any->count, "value").text,
               counted(any->width, "bit").text);
}

phrase figure_text(double value) {
    if (value >= 99.95) return grouped(value);
    return say("%.*f", value > 0 ? 2 - (int)floor(log10(value * 1.0005)) : 0, value);
}

phrase bits_text(double bits) {
    return bits > 0 && bits < 0.1 ? figure_text(bits) : say("%.3f", bits);
}

phrase distance_text(const cell *one) {
    if (one->bound_bits <= 0) return say("%+.3f bits", over_floor(one));
    double percent = 100 * (8 * (double)one->bytes / one->bound_bits - 1);
    if (percent >= 99.95) return say("+%s%%", grouped(percent).text);
    return say("%+.*f%%", fabs(percent) < 0.995 ? 2 : 1, percent);
}

phrase small_data_warning(void) {
    return say(
        "With under %s values the CPU learns the data by heart, so codecs with branches look too fast.",
        grouped(LEAST_FAIR_COUNT).text);
}

/* Frees the words' array. */
static char *joined(words parts) {
    char *text = format_text("%s", parts.count ? parts.items[0] : "unknown");
    for (size_t i = 1; i < parts.count; i++) {
        char *longer = format_text("%s and %s", text, parts.items[i]);
        free(text);
        text = longer;
    }
    free(parts.items);
    return text;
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
    char *cpu = joined(cpus), *commit = joined(commits),
         *text = format_text("CPU: %s. bitfloor commit %s.", cpu, commit);
    free(cpu);
    free(commit);
    return text;
}
