#include "harness/report/opening.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "harness/results/gain.h"
#include "harness/results/table_summary.h"

/* ---- What was measured ---- */

/* Returns the first few of some texts, and how many more there are. Frees the list's `items`. */
static const char *abridged(words list, size_t most_listed) {
    size_t rest = list.count > most_listed ? list.count - most_listed : 0;
    list.count -= rest;
    const char *listed = joined(list, "; ");
    return rest > 0 ? say("%s; and %s more", listed, exactly(rest)) : listed;
}

static const char *data_text(const report_request *request, ranking_list datasets) {
    enum { MOST_DESCRIBED = 3 };
    words parts = {0};
    size_t generated = 0, columns = 0;
    double values = 0;
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        generated += is_generated(ranked->dataset);
        columns += is_in_table(ranked->dataset);
        values += (double)ranked->dataset->count;
        if (datasets.count <= MOST_DESCRIBED)
            APPEND(parts,
                   say("%s (%s%s)", shown_dataset(request, ranked->dataset),
                       is_generated(ranked->dataset) ? "generated, " : "", dataset_text(ranked->dataset)));
    }
    if (datasets.count > MOST_DESCRIBED) {
        size_t files = datasets.count - generated - columns;
        const char *sources = files > 0 ? counted(files, "file") : "";
        if (columns > 0) sources = append_item(sources, " and ", counted(columns, "table column"));
        if (generated > 0) sources = append_item(sources, " and ", counted(generated, "generated dataset"));
        APPEND(parts, say("%s, with %s values in all", sources, grouped(values)));
    }
    if (request->shown.count > datasets.count)
        APPEND(parts, say("%s in sweeps", counted(request->shown.count - datasets.count, "dataset")));
    return joined(parts, "; ");
}

/* Adds a highlighted codec to a list of names. Several highlighted specs of one codec, as in a sweep, appear
 * as the codec's name alone. */
static void add_bold_name(const report_request *request, codec_standings codecs, const result *row,
                          words *names) {
    const char *bare_name = keep_text(row->codec, bf_spec_name_length(row->codec));
    size_t specs = 0;
    for (const codec_standing *codec = codecs.items; codec < END_OF(codecs); codec++)
        specs += bf_spec_has_name(codec->row->codec, bare_name) && is_in_bold(request, codec->row);
    const char *name = specs == 1 ? shown_codec(request, row)
                                  : say("%s (%s)", name_or_spec(request->gallery->names, bare_name),
                                        counted(specs, "setting"));
    if (!has_word(*names, name)) APPEND(*names, name);
}

/* Names a few codecs, and counts many by their kind. */
static const char *codecs_text(const report_request *request, codec_standings codecs) {
    enum { MOST_NAMED = 8 };
    words names = {0}, bold_names = {0};
    size_t plugins = 0, baselines = 0;
    for (const codec_standing *codec = codecs.items; codec < END_OF(codecs); codec++) {
        const char *name = shown_codec(request, codec->row);
        if (codecs.count <= MOST_NAMED) APPEND(names, name);
        if (is_in_bold(request, codec->row)) add_bold_name(request, codecs, codec->row, &bold_names);
        plugins += is_plugin(codec->row);
        baselines += is_baseline(codec->row);
    }
    if (codecs.count > MOST_NAMED) {
        size_t ours = codecs.count - plugins - baselines;
        if (ours > 0) APPEND(names, say("%s from libbitfloor", exactly(ours)));
        if (baselines > 0) APPEND(names, counted(baselines, "baseline"));
        if (plugins > 0) APPEND(names, say("%s from plug-ins", exactly(plugins)));
    }
    const char *text = say("%s.", joined(names, "; "));
    return bold_names.count > 0 ? say("%s Highlighted: %s.", text, abridged(bold_names, MOST_NAMED)) : text;
}

void add_what_was_measured(document *page, const report_request *request, ranking_list datasets) {
    size_t faults = 0;
    bool has_speeds = false;
    for (const ranking *ranked = request->shown.items; ranked < END_OF(request->shown); ranked++) {
        has_speeds |= any_has_speed(*ranked, DECODING);
        for (const result *row = ranked->items; row < END_OF(*ranked); row++) faults += is_faulty(row);
    }
    codec_standings codecs = rank_codecs_overall(datasets.count > 0 ? datasets : request->shown);
    add_heading(page, 2, "What was measured");
    add_paragraph(page, "Data: %s.", data_text(request, datasets));
    add_paragraph(page, "Codecs: %s", codecs_text(request, codecs));
    if (has_speeds)
        add_paragraph(page, "%s", machine_text(request->shown));
    else
        add_paragraph(page, "Only sizes were measured. %s", origin_text(request->shown));
    if (request->missing_shards)
        add_paragraph(page, "These results are incomplete: %s.", request->missing_shards);
    if (faults > 0)
        add_paragraph(page, "The round trip failed for %s, so no size or speed is given there.",
                      counted(faults, "result"));
    free(codecs.items);
}

/* ---- The summaries of tables, and the gains ---- */

static void add_grid(document *page, text_grid grid) {
    size_t columns = strlen(grid.alignment);
    words headings = {0};
    for (size_t i = 0; i < columns; i++) APPEND(headings, grid.items[i].text);
    start_table(page, grid.alignment, headings.items);
    for (size_t i = columns; i < grid.count; i++)
        add_number_cell(page, grid.items[i].text, grid.items[i].number);
    end_table(page);
    free(headings.items);
}

void add_table_summaries(document *page, const report_request *request, ranking_list datasets) {
    table_summaries summaries = summarise_tables(datasets, request->bandwidth, request->gallery->names);
    for (const table_summary *summary = summaries.items; summary < END_OF(summaries); summary++) {
        add_heading(page, 2, summary->title);
        if (summary->warning) add_warning_paragraph(page, summary->warning);
        add_grid(page, summary->grid);
        for (size_t i = 0; i < summary->remarks.count; i++)
            add_paragraph(page, "%s", summary->remarks.items[i]);
    }
    free_table_summaries(&summaries);
}

words requested_gains(const report_request *request, ranking_list datasets) {
    words gains = {0};
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        if (is_in_table(ranked->dataset) || !against_result(*ranked)) continue;
        codec_advice advice = advice_for(*ranked, request->bandwidth);
        const char *text = joined(gain_sentences(*ranked, &advice, request->gallery->names), " ");
        if (*text) APPEND(gains, say("Gain on %s. %s", shown_dataset(request, ranked->dataset), text));
        free_advice(&advice);
    }
    return gains;
}

/* ---- The table of sizes ---- */

/* Returns the smallest highlighted result, or NULL. The result is not ok only if none of them is. */
static const result *best_in_bold(const report_request *request, ranking ranked) {
    for (const result *row = ranked.items; row < END_OF(ranked); row++)
        if (is_in_bold(request, row)) return row;
    return NULL;
}

/* Adds the rule for the codecs to ship once, below the table. Merged runs may differ in their bandwidths, and
 * in whether they were timed. */
static void add_legend_of_sizes(document *page, const report_request *request, ranking_list datasets) {
    enum { MOST_NAMED = 5 };
    words rates = {0}, with_notes = {0};
    bool has_untimed = false;
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        codec_advice advice = advice_for(*ranked, request->bandwidth);
        const char *rate = rate_text(advice.bandwidth);
        if (any_has_speed(*ranked, DECODING) && !has_word(rates, rate)) APPEND(rates, rate);
        has_untimed |= !any_has_speed(*ranked, DECODING);
        if (*ranked->dataset->assumptions) APPEND(with_notes, shown_dataset(request, ranked->dataset));
        free_advice(&advice);
    }
    const char *rule = "The codec to ship is libbitfloor's smallest.";
    if (rates.count > 0)
        rule = say("M/s is millions of values decoded per second. The codec to ship is the codec of "
                   "libbitfloor that gets the values back soonest at %s, counting the time to fetch and to "
                   "decode them%s.",
                   joined(rates, " or "), has_untimed ? ", or without speeds the smallest" : "");
    add_paragraph(page,
                  "Sizes are in bits per value. The percentages are distances from the floor, which is the "
                  "entropy bound: the size that random lists of the same length and range need. %s",
                  rule);
    if (*column_floor_text(datasets)) add_paragraph(page, "%s", column_floor_text(datasets));
    if (with_notes.count > 0)
        add_paragraph(page, "The sections of these datasets have notes on what was done to the data: %s.",
                      abridged(with_notes, MOST_NAMED));
}

void add_sizes(document *page, const report_request *request, ranking_list datasets) {
    bool hides_codecs = false, has_bold = false;
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        hides_codecs |= ranked->hidden > 0;
        has_bold |= best_in_bold(request, *ranked) != NULL;
    }
    words headings = {0};
    APPEND(headings, "dataset");
    APPEND(headings, "floor");
    if (has_bold) APPEND(headings, "smallest highlighted");
    APPEND(headings, "smallest of all");
    APPEND(headings, hides_codecs ? "ship, of the codecs shown" : "ship");
    add_heading(page, 2, "Sizes");
    const char *warning = lost_order_warning(datasets, request->gallery->names);
    if (*warning) add_warning_paragraph(page, warning);
    start_table(page, has_bold ? "lrppp" : "lrpp", headings.items);
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        codec_advice advice = advice_for(*ranked, request->bandwidth);
        double floor_bits = per_value(ranked->dataset, main_floor(ranked->dataset));
        add_text_cell(page, say("%s%s", shown_dataset(request, ranked->dataset),
                                was_sorted(ranked->dataset) ? " (sorted)" : ""));
        add_number_cell(page, short_bits_text(floor_bits), floor_bits);
        if (has_bold) add_codec_cell(page, request, best_in_bold(request, *ranked));
        add_codec_cell(page, request, smallest_of_all(ranked));
        add_codec_cell(page, request, advice.to_ship);
        free_advice(&advice);
    }
    end_table(page);
    free(headings.items);
    words gains = requested_gains(request, datasets);
    for (size_t i = 0; i < gains.count; i++) add_paragraph(page, "%s", gains.items[i]);
    free(gains.items);
    add_legend_of_sizes(page, request, datasets);
}

void add_codec_cell(document *page, const report_request *request, const result *row) {
    page->is_bold = row && is_in_bold(request, row);
    if (!row)
        add_text_cell(page, "none");
    else if (!is_ok(row))
        add_text_cell(page, say("%s: %s", shown_codec(request, row), no_size_text(row)));
    else
        add_number_cell(page,
                        say("%s %s (%s%s)", short_bits_text(bits_per_value(row)), shown_codec(request, row),
                            distance_text(row),
                            is_timed(row) ? say(", %s M/s", timing_text(row, DECODING)) : ""),
                        bits_per_value(row));
    page->is_bold = false;
}
