#include "harness/results/print.h"

#include <stdlib.h>

#include "common/memory.h"
#include "harness/results/gain.h"
#include "harness/results/ties.h"
#include "harness/results/wording.h"
#include "harness/system/terminal.h"

/* ---- The table ---- */

typedef struct {
    FILE *out;
    ranking ranked;
    tie_groups ties;
    int name_width; /* of the first column */
} table_printer;

static void print_floor(const table_printer *table, named_floor bound, ink emphasis) {
    const dataset_record *data = table->ranked.dataset;
    fprintf(table->out, "  %s%-*s %13s %10s %9s %7s%s\n", ink_for(table->out, emphasis), table->name_width,
            bound.name, grouped(bound.bits / 8), bits_text(per_value(data, bound.bits)), "",
            bound.bits > 0 ? number_text(8 * (double)data->raw_bytes / bound.bits) : "",
            ink_for(table->out, PLAIN));
}

/* Fills 18 columns. The last field is padded to 9 bytes, because "±" takes two bytes for one column. */
static void print_speed(const table_printer *table, const result *row, operation_id id) {
    const char *spread_and_ties =
        say("%s %s", spread_text(speed_of(row, id)), tie_letters(&table->ties, row, id));
    fprintf(table->out, " %8s %s%-9s%s", timing_text(row, id), ink_for(table->out, FAINT), spread_and_ties,
            ink_for(table->out, PLAIN));
}

static void print_result(const table_printer *table, const result *row) {
    FILE *out = table->out;
    if (!is_ok(row)) {
        fprintf(out, "  %s%-*s %s: %s%s\n", ink_for(out, is_faulty(row) ? RED : FAINT), table->name_width,
                row->codec, status_names[row->status], row->reason, ink_for(out, PLAIN));
        return;
    }
    fprintf(out, "  %-*s %13s %10s %9s %7s", table->name_width, row->codec, exactly(row->bytes),
            bits_text(bits_per_value(row)), distance_text(row), row->bytes ? number_text(ratio_of(row)) : "");
    for (operation_id id = 0; is_timed(row) && id < DIRECTIONS; id++) print_speed(table, row, id);
    if (*row->reason) fprintf(out, "   %s", row->reason);
    fputc('\n', out);
}

/* Has a column for each query that any codec has a time for. */
static void print_queries(const table_printer *table) {
    FILE *out = table->out;
    fprintf(out, "  %s%-*s %10s %10s", ink_for(out, FAINT), table->name_width, "searched in place",
            "bits/value", "decode M/s");
    int heading_width = 11;
    for (operation_id id = DIRECTIONS; id < operation_count; id++) {
        if (!any_has_speed(table->ranked, id)) continue;
        fprintf(out, " %*s", heading_width, say("%s ns", operations[id].name));
        heading_width = 17;
    }
    fprintf(out, "%s\n", ink_for(out, PLAIN));
    for (const result *row = table->ranked.items; row < END_OF(table->ranked); row++) {
        if (!has_query_speed(row)) continue;
        fprintf(out, "  %-*s %10s %10s", table->name_width, row->codec, bits_text(bits_per_value(row)),
                timing_text(row, DECODING));
        for (operation_id id = DIRECTIONS; id < operation_count; id++) {
            if (has_speed(row, id))
                print_speed(table, row, id);
            else if (any_has_speed(table->ranked, id))
                fprintf(out, "%18s", "");
        }
        fputc('\n', out);
    }
    fprintf(out, "  %s\n", query_units_text());
}

static void print_footnotes(const table_printer *table) {
    FILE *out = table->out;
    const dataset_record *data = table->ranked.dataset;
    fprintf(out, "  The floor is the entropy bound: the size that random %s of this length and range need.\n",
            is_column(data) ? "sequences" : "lists");
    if (is_column(data) && *order_cost_text(data)) fprintf(out, "  %s\n", order_cost_text(data));
    if (was_sorted(data))
        fprintf(out, "  The values had to be sorted, so these sizes leave out their order.\n");
    if (any_has_speed(table->ranked, DECODING))
        fprintf(out, "  M/s is millions of values per second, and ± is how far another run may differ.\n");
    bool has_ties = false;
    for (operation_id id = 0; id < operation_count; id++) has_ties |= table->ties.counts[id] > 0;
    if (has_ties)
        fprintf(out, "  Speeds in a column that share a letter are ties: another run may swap them.\n");
    if (*sample_text(table->ranked)) fprintf(out, "  %s\n", sample_text(table->ranked));
    if (small_data_warning(table->ranked)) fprintf(out, "  %s\n", small_data_warning(table->ranked));
}

/* Prints the table of a ranking from which `left_out` results were removed. */
static void print_ranking(FILE *out, ranking ranked, size_t left_out) {
    const dataset_record *data = ranked.dataset;
    size_t name_width = MAX(strlen(main_floor_of(data).name), strlen(other_floor_of(data).name));
    for (size_t i = 0; i < ranked.count; i++) name_width = MAX(name_width, strlen(ranked.items[i].codec));
    const table_printer table = {out, ranked, find_ties(ranked), (int)name_width};

    fprintf(out, "%s%s%s: %s, %s bytes raw\n", ink_for(out, BOLD), data->name, ink_for(out, PLAIN),
            dataset_text(data), exactly(data->raw_bytes));
    fprintf(out, "  %s%-*s %13s %10s %9s %7s%s%s\n", ink_for(out, FAINT), table.name_width, "", "bytes",
            "bits/value", "vs floor", "ratio",
            any_has_speed(ranked, DECODING) ? "   encode M/s        decode M/s" : "", ink_for(out, PLAIN));
    print_floor(&table, main_floor_of(data), BOLD);
    print_floor(&table, other_floor_of(data), FAINT);
    for (size_t i = 0; i < ranked.count; i++) print_result(&table, &ranked.items[i]);
    if (any_has_query_speed(ranked)) print_queries(&table);
    if (left_out > 0)
        fprintf(out, "  This table leaves out %s; --all-codecs shows every row.\n",
                counted(left_out, "codec"));
    print_footnotes(&table);
    fputc('\n', out);
}

/* The codecs that the recommendation chooses stay in the table, even where a plug-in has pushed them off the
 * frontier. */
void print_table(FILE *out, ranking ranked, bool shows_all) {
    if (shows_all) {
        print_ranking(out, ranked, 0);
        return;
    }
    codec_advice advice = advice_for(ranked, 0);
    words advised = {0};
    if (advice.to_ship) APPEND(advised, advice.to_ship->codec);
    if (format_of_today(ranked)) APPEND(advised, format_of_today(ranked)->codec);
    if (advice.to_search) APPEND(advised, advice.to_search->codec);
    for (size_t i = 0; i < advice.steps.count; i++) APPEND(advised, advice.steps.items[i].winner->codec);
    ranking thinned = thinned_ranking(ranked, advised);
    print_ranking(out, thinned, ranked.count - thinned.count);
    free(thinned.items);
    free(advised.items);
    free_advice(&advice);
}

/* ---- The recommendation ---- */

/* Prints each sentence on a line of its own, and frees the list's `items`. */
static void print_sentences(FILE *out, const char *before, words sentences, const char *after) {
    for (size_t i = 0; i < sentences.count; i++)
        fprintf(out, "  %s%s%s\n", before, sentences.items[i], after);
    free(sentences.items);
}

static void print_choice(FILE *out, const char *title, const result *row, const char *remark) {
    fprintf(out, "  %-30s %s: %s bits per value (%s)%s%s\n", title, row->codec,
            bits_text(bits_per_value(row)), distance_text(row),
            is_timed(row) ? say(", decodes %s M/s", timing_text(row, DECODING)) : "", remark);
}

static void print_fastest(FILE *out, ranking ranked, const result *fastest) {
    size_t ties = 0;
    for (const result *row = ranked.items; row < END_OF(ranked); row++)
        ties += row != fastest && is_timed(row) && !has_role(row, ROLE_REFERENCE) &&
                !is_clearly_faster(speed_of(fastest, DECODING), speed_of(row, DECODING));
    print_choice(out, "fastest", fastest, ties ? say("; ties with %s", counted(ties, "other codec")) : "");
}

static void print_codec_to_ship(FILE *out, const codec_advice *advice) {
    const result *row = advice->to_ship;
    double seconds = is_timed(row) ? seconds_to_values(row, advice->bandwidth) : 0;
    const char *reason = is_timed(row) ? say("which gets the values back soonest at %s, in %s",
                                             rate_text(advice->bandwidth), duration_text(seconds))
                                       : "libbitfloor's smallest";
    fprintf(out, "  Ship %s%s%s, %s: bf_open(\"%s\", &codec)\n", ink_for(out, BOLD), row->codec,
            ink_for(out, PLAIN), reason, row->codec);
    if (is_column(row->dataset))
        fprintf(out, "  For a .bf file, use pack --keep-order --codec %s, or give a writer BF_KEEP_ORDER.\n",
                row->codec);
    if (advice->ties.count > 0) fprintf(out, "  It ties with %s.\n", ties_text(advice));
    if (advice->better_peer)
        fprintf(out, "  %s would %s, but is not in libbitfloor.\n", advice->better_peer->codec,
                is_timed(row) ? "get the values back sooner" : "be smaller");
    if ((double)row->dataset->raw_bytes / advice->bandwidth < seconds)
        fputs("  At this bandwidth the raw data would arrive sooner still, so compress only to save space.\n",
              out);
}

void print_recommendation(FILE *out, ranking ranked, double bandwidth) {
    if (!is_ok(&ranked.items[0])) return;
    const dataset_record *data = ranked.dataset;
    codec_advice advice = advice_for(ranked, bandwidth);
    fprintf(out, "%sRecommendation for %s%s\n", ink_for(out, BOLD), data->name, ink_for(out, PLAIN));
    print_sentences(out, ink_for(out, BOLD), lost_order_sentences(data), ink_for(out, PLAIN));
    if (was_sorted(data)) fputs("  The rest of this advice is for the sorted values.\n", out);
    print_sentences(out, "Found: ", split_sentences(data->findings), ".");
    named_floor bound = main_floor_of(data);
    fprintf(out, "  %-30s %s bits per value\n", bound.name, bits_text(per_value(data, bound.bits)));
    if (is_column(data))
        fprintf(out, "  %-30s %s bits per value\n", "cost of a random order",
                bits_text(data->order_bits_per_value));
    print_choice(out, "smallest", &ranked.smallest, "");
    if (advice.fastest) print_fastest(out, ranked, advice.fastest);
    if (advice.steps.count > 1) {
        fprintf(out, "  The codec that gets the values back soonest depends on --bandwidth:\n");
        for (const advice_step *step = advice.steps.items; step < END_OF(advice.steps); step++)
            print_choice(out, say("  %s", step_range_text(*step)), step->winner, "");
    }
    if (advice.to_ship)
        print_codec_to_ship(out, &advice);
    else
        fprintf(out, "  %s\n", nothing_to_ship_text(&advice));
    print_sentences(out, "", gain_sentences(ranked, &advice, (words){0}), "");
    if (advice.to_search)
        fprintf(out, "  To search the data in place, ship %s%s%s: %s.\n", ink_for(out, BOLD),
                advice.to_search->codec, ink_for(out, PLAIN), search_text(advice.to_search));
    print_sentences(out, "Note: ", notes_about(data), "");
    free_advice(&advice);
}

/* ---- Grids, and the summaries of tables ---- */

void print_grid(FILE *out, text_grid grid, const char *indent, size_t bold_column) {
    size_t columns = strlen(grid.alignment), *widths = allocate(columns, sizeof *widths);
    for (size_t i = 0; i < grid.count; i++)
        widths[i % columns] = MAX(widths[i % columns], character_count(grid.items[i].text));
    for (size_t i = 0; i < grid.count; i++) {
        size_t column = i % columns;
        const char *text = grid.items[i].text;
        int bytes = (int)(widths[column] - character_count(text) + strlen(text)); /* printf pads to bytes */
        fprintf(out, "%s%s%*s%s%s", column == 0 ? indent : "  ",
                ink_for(out, i < columns             ? FAINT
                             : column == bold_column ? BOLD
                                                     : PLAIN),
                grid.alignment[column] == 'l' ? -bytes : bytes, text, ink_for(out, PLAIN),
                column + 1 == columns ? "\n" : "");
    }
    free(widths);
}

/* Prints an indented paragraph, broken at spaces so that it can be pasted beside its grid. */
static void print_paragraph(FILE *out, const char *text) {
    enum { LINE_BYTES = 108 };
    while (*text) {
        size_t length = strcspn(text, " ");
        while (text[length] && length + 1 + strcspn(text + length + 1, " ") <= LINE_BYTES)
            length += 1 + strcspn(text + length + 1, " ");
        fprintf(out, "  %.*s\n", (int)length, text);
        text += length + strspn(text + length, " ");
    }
}

void print_table_summaries(FILE *out, ranking_list datasets, double bandwidth, words renamings) {
    table_summaries summaries = summarise_tables(datasets, bandwidth, renamings);
    for (const table_summary *summary = summaries.items; summary < END_OF(summaries); summary++) {
        fprintf(out, "%s%s%s\n", summary > summaries.items ? "\n" : "", ink_for(out, BOLD), summary->title);
        if (summary->warning) print_paragraph(out, summary->warning);
        fprintf(out, "%s\n", ink_for(out, PLAIN));
        print_grid(out, summary->grid, "  ", 0);
        fputc('\n', out);
        for (size_t i = 0; i < summary->remarks.count; i++) print_paragraph(out, summary->remarks.items[i]);
    }
    free_table_summaries(&summaries);
}
