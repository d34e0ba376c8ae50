#include "harness/results/wording.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"

/* ---- Numbers ---- */

/* The factor 1.0005 makes a value that rounds up to a power of ten, such as 9.999, lose a decimal. */
const char *number_text(double value) {
    if (value >= 99.95) return grouped(value);
    return say("%.*f", value > 0 ? 2 - (int)floor(log10(value * 1.0005)) : 0, value);
}

const char *bits_text(double bits) {
    return bits > 0 && bits < 0.1 ? number_text(bits) : say("%.3f", bits);
}

const char *short_bits_text(double bits) {
    return bits >= 1 ? say("%.2f", bits) : number_text(bits);
}

/* Formats three digits of a value in the largest unit that the value reaches. Each of `units` is 1,000 times
 * the one before it, and the list ends with NULL. */
static const char *in_units(double value, const char *const *units) {
    for (; value >= 999.5 && units[1]; units++) value /= 1000;
    return say("%s %s", value < 999.5 ? say("%.3g", value) : grouped(value), *units);
}

const char *size_text(double bytes) {
    return in_units(bytes, (const char *[]){"B", "kB", "MB", "GB", "TB", NULL});
}

const char *rate_text(double bytes_per_second) {
    return say("%s/s", size_text(bytes_per_second));
}

const char *duration_text(double seconds) {
    return in_units(seconds * 1e9, (const char *[]){"ns", "µs", "ms", "s", NULL});
}

const char *timing_text(const result *row, operation_id id) {
    return number_text(row->timings[id].figure);
}

const char *unit_text(operation_id id) {
    static const char *const units[] = {[OPERATION_CODING] = "millions of values per second",
                                        [OPERATION_POINT] = "nanoseconds per query",
                                        [OPERATION_SET] = "nanoseconds per value of the lists"};
    return units[operations[id].kind];
}

const char *query_units_text(void) {
    const char *clauses = "";
    for (operation_kind kind = OPERATION_POINT; kind <= OPERATION_SET; kind++) {
        const char *names = "", *unit = "";
        for (operation_id id = 0; id < operation_count; id++) {
            if (operations[id].kind != kind) continue;
            names = append_item(names, ", ", operations[id].name);
            unit = unit_text(id);
        }
        clauses = append_item(clauses, " or ", say("%s (%s)", unit, names));
    }
    return say("Times are %s.", clauses);
}

const char *spread_text(speed measured) {
    return say("±%.0f%%", 100 * measured.spread);
}

const char *no_size_text(const result *row) {
    return is_faulty(row) ? "failed" : "n/a";
}

/* ---- Floors ---- */

static named_floor range_floor_of(const dataset_record *data) {
    return (named_floor){is_column(data) ? "floor within the range" : "floor up to each maximum",
                         data->range_bound_bits};
}

named_floor main_floor_of(const dataset_record *data) {
    if (has_default_width(data)) return range_floor_of(data);
    return (named_floor){is_column(data) ? "floor for sequences" : "floor", data->bound_bits};
}

named_floor other_floor_of(const dataset_record *data) {
    if (!has_default_width(data)) return range_floor_of(data);
    return (named_floor){
        say("floor for %zu-bit %s", (size_t)data->width, is_column(data) ? "sequences" : "values"),
        data->bound_bits};
}

const char *column_floor_text(ranking_list datasets) {
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++)
        if (is_column(ranked->dataset))
            return "For a column that keeps its order, the floor is the bound for sequences: N·W bits for N "
                   "values of W bits, or N·log2(maximum − minimum + 1) within the range, which is used for a "
                   "file whose width was not given.";
    return "";
}

bool has_only_columns(ranking_list datasets) {
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++)
        if (!is_column(ranked->dataset)) return false;
    return datasets.count > 0;
}

const char *distance_text(const result *row) {
    if (main_floor(row->dataset) <= 0) return say("%+.3f bits", over_floor(row));
    double percent = percent_over_floor(row);
    if (percent >= 99.95) return say("+%s%%", grouped(percent));
    /* Only an empty stream may be rounded to -100%. */
    if (row->bytes > 0 && percent < -99.9) return say("%.2f%%", MAX(percent, -99.99));
    return say("%+.*f%%", fabs(percent) < 0.995 ? 2 : 1, percent);
}

/* ---- The order of the values ---- */

const char *order_cost_text(const dataset_record *data) {
    if (data->order_bits_per_value == 0) return "";
    return say(
        "A random order of these values costs %s bits per value: log2 of the number of distinct orderings.",
        bits_text(data->order_bits_per_value));
}

static double kept_bits_per_value(const dataset_record *data) {
    return 8 * (double)data->kept_bytes / (double)data->kept_count;
}

static const char *kept_size_text(const dataset_record *data) {
    double bits = kept_bits_per_value(data);
    const char *size = say("%s bits per value%s", bits_text(bits),
                           bits > 0 ? say(", a ratio of %s", number_text((double)data->width / bits)) : "");
    return data->kept_count == data->count
               ? say("With the order kept, %s takes %s: %s.", data->kept_codec,
                     counted(data->kept_bytes, "byte"), size)
               : say("With the order kept, %s takes about %s. This is an estimate from %s.", data->kept_codec,
                     size, counted(data->kept_count, "value"));
}

words lost_order_sentences(const dataset_record *data) {
    words sentences = {0};
    if (!was_sorted(data)) return sentences;
    words assumptions = split_sentences(data->assumptions);
    APPEND(sentences, say("Warning: %s", reports_lost_order(data->assumptions) ? assumptions.items[0]
                                                                               : "The values were sorted."));
    free(assumptions.items);
    if (data->kept_count > 0) APPEND(sentences, kept_size_text(data));
    if (*order_cost_text(data)) APPEND(sentences, order_cost_text(data));
    APPEND(sentences, "If the order matters, as in a column of a table, run again with --keep-order.");
    return sentences;
}

const char *lost_order_warning(ranking_list datasets, words renamings) {
    enum { MOST_NAMED = 5 };
    words names = {0};
    size_t count = 0;
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        const dataset_record *data = ranked->dataset;
        if (!was_sorted(data) || count++ >= MOST_NAMED) continue;
        const char *kept = data->kept_count == 0 ? ""
                                                 : say(" (%s%s bits per value with the order kept)",
                                                       data->kept_count == data->count ? "" : "about ",
                                                       short_bits_text(kept_bits_per_value(data)));
        APPEND(names, say("%s%s", dataset_name(renamings, data), kept));
    }
    if (count == 0) return "";
    if (count > MOST_NAMED) APPEND(names, say("and %s more", exactly(count - MOST_NAMED)));
    return say(
        "Warning: %s had to be sorted, and these sizes cannot restore the order. To keep it, measure with "
        "--keep-order.",
        joined(names, ", "));
}

words notes_about(const dataset_record *data) {
    words notes = split_sentences(data->assumptions);
    if (was_sorted(data) && notes.count > 0 && reports_lost_order(notes.items[0]))
        memmove(notes.items, notes.items + 1, --notes.count * sizeof *notes.items);
    return notes;
}

/* ---- Datasets and runs ---- */

const char *dataset_text(const dataset_record *data) {
    return say("%s, %s of %s%s", counted(data->lists, "list"), counted(data->count, "value"),
               counted(data->width, "bit"), is_column(data) ? " in their own order" : "");
}

const char *small_data_warning(ranking ranked) {
    for (size_t i = 0; i < ranked.count; i++)
        if (could_be_memorised(&ranked.items[i]))
            return "With so few values, the CPU learns the data by heart, so codecs with branches look too "
                   "fast.";
    return NULL;
}

/* The samples differ only in the results of version 1.0, where each slow codec had a sample of its own. */
const char *sample_text(ranking ranked) {
    uint64_t least = UINT64_MAX, most = 0;
    for (const result *row = ranked.items; row < END_OF(ranked); row++) {
        if (!is_timed(row) || row->timed_count == 0) continue;
        least = MIN(least, row->timed_count);
        most = MAX(most, row->timed_count);
    }
    if (least >= ranked.dataset->count) return "";
    return least == most
               ? say("All codecs were timed on the same sample of %s.", counted(least, "value"))
               : "Slow codecs were timed on smaller samples, so the speeds are not directly comparable.";
}

/* Adds a text to a list with " and " between its items, unless the text is empty or in `listed` already. */
static const char *with_new_item(const char *list, key_index *listed, const char *item) {
    return *item && add_new_text_key(listed, item) ? append_item(list, " and ", item) : list;
}

const char *origin_text(ranking_list datasets) {
    key_index listed_cpus = {0}, listed_commits = {0};
    const char *cpus = "", *commits = "";
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        for (const result *row = ranked->items; row < END_OF(*ranked); row++) {
            cpus = with_new_item(cpus, &listed_cpus, row->run->cpu);
            commits = with_new_item(commits, &listed_commits, row->run->commit);
        }
    }
    free_key_index(&listed_cpus);
    free_key_index(&listed_commits);
    return say("CPU: %s. bitfloor commit %s.", *cpus ? cpus : "unknown", *commits ? commits : "unknown");
}

const char *machine_text(ranking_list datasets) {
    static const char *const vector_sets[][2] = {{"avx2", "AVX2"}, {"avx512", "AVX-512"}, {"neon", "NEON"}};
    const char *used = "";
    for (size_t i = 0; i < COUNT_OF(vector_sets); i++) {
        bool is_used = false;
        for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++)
            for (const result *row = ranked->items; row < END_OF(*ranked); row++)
                is_used |= strcmp(row->isa, vector_sets[i][0]) == 0;
        if (is_used) used = append_item(used, " and ", vector_sets[i][1]);
    }
    return say("Each codec ran on one core%s. %s", *used ? say(", and the vector codecs used %s", used) : "",
               origin_text(datasets));
}

words split_sentences(const char *text) {
    words sentences = {0};
    while (*text) {
        const char *separator = strstr(text, SENTENCE_SEPARATOR);
        size_t length = separator ? (size_t)(separator - text) : strlen(text);
        APPEND(sentences, keep_text(text, length));
        text += length + (separator ? strlen(SENTENCE_SEPARATOR) : 0);
    }
    return sentences;
}

/* ---- Display names ---- */

/* The key ends at the first "=" that is not part of a spec. Within a spec, an "=" comes after a colon, and is
 * followed by digits and then by a comma or by the "=" that ends the key. */
size_t key_length(const char *renaming) {
    for (const char *at = strchr(renaming, '='); at; at = strchr(at + 1, '=')) {
        size_t digits = strspn(at + 1, "0123456789");
        bool is_in_spec = digits > 0 && memchr(renaming, ':', (size_t)(at - renaming)) &&
                          (at[1 + digits] == ',' || at[1 + digits] == '=');
        if (!is_in_spec) return at[1] ? (size_t)(at - renaming) : 0;
    }
    return 0;
}

const char *words_for(words renamings, const char *key) {
    size_t length = strlen(key);
    for (size_t i = renamings.count; i-- > 0;)
        if (key_length(renamings.items[i]) == length && length > 0 &&
            strncmp(renamings.items[i], key, length) == 0)
            return renamings.items[i] + length + 1;
    return NULL;
}

const char *name_or_spec(words renamings, const char *spec) {
    const char *chosen = words_for(renamings, spec);
    if (chosen) return chosen;
    size_t length = bf_spec_name_length(spec);
    chosen = words_for(renamings, keep_text(spec, length));
    return chosen ? say("%s %s", chosen, spec + length + 1) : spec;
}

const char *dataset_name(words renamings, const dataset_record *data) {
    const char *chosen = words_for(renamings, data->name);
    return chosen ? chosen : *data->title ? data->title : data->name;
}

/* A title that starts with the codec's name gets the user's words for that name, as in "Mine on gaps". */
const char *codec_name(words renamings, const result *row) {
    const char *title = row->codec_title;
    if (!*title || words_for(renamings, row->codec)) return name_or_spec(renamings, row->codec);
    size_t length = bf_spec_name_length(row->codec);
    const char *chosen = words_for(renamings, keep_text(row->codec, length));
    return chosen && strncmp(title, row->codec, length) == 0 ? say("%s%s", chosen, title + length) : title;
}
