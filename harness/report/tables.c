#include "harness/report/tables.h"

#include <stdlib.h>

#include "common/markup.h"
#include "common/memory.h"
#include "harness/results/ties.h"
#include "harness/system/files.h"

/* Results of at most this many codecs get a column for each. */
enum { MOST_COLUMNS = 8 };

/* A codec competes with a peer's speed if it is at most this many percent larger than the peer. */
enum { SIZE_ALLOWANCE_PERCENT = 3 };

/* What all the tables are made from. */
typedef struct {
    ranking_list datasets; /* the shown datasets that are on no sweep; there is at least one */
    const report_request *request;
    words columns;         /* the specs of the codecs that get a column */
    words bold_specs;      /* the specs of the highlighted codecs */
    const char *reference; /* the spec of `copy`, or NULL */
    bool has_plugins; /* the peers are the plug-ins if there are any, and otherwise the baseline codecs */
    /* The family of the smallest codec overall, or NULL if every codec has a column. The table of sizes also
     * names the best of the other families, since close relatives of that codec would tell the reader
     * little. */
    const char *leading_family;
} summary_source;

/* ---- Markdown ---- */

/* Tables call a dataset or codec by its spec, which a reader can rerun, unless --name gives other words. */
static const char *shown_name(const summary_source *source, const char *spec) {
    return name_or_spec(source->request->gallery->names, spec);
}

static void write_paragraph(FILE *out, const char *text) {
    if (ftell(out) > 0) fputc('\n', out);
    write_markdown_text(out, text);
    fputc('\n', out);
}

static void write_cell(FILE *out, const char *text) {
    write_markdown_cell(out, text, false);
}

static void end_row(FILE *out) {
    fputs("|\n", out);
}

static void start_headings(FILE *out, const char *first_heading) {
    if (ftell(out) > 0) fputc('\n', out);
    write_cell(out, first_heading);
}

/* Ends the row of headings. The first column is text, and is followed by columns of numbers and then of
 * text. */
static void end_headings(FILE *out, size_t number_columns, size_t text_columns) {
    fputs("|\n| --- ", out);
    for (size_t i = 0; i < number_columns + text_columns; i++)
        fputs(i < number_columns ? "| ---: " : "| --- ", out);
    end_row(out);
}

/* Writes a cell in the column of the codec with this spec. */
static void write_codec_cell(FILE *out, const summary_source *source, const char *spec, const char *text) {
    write_markdown_cell(out, text, has_word(source->bold_specs, spec));
}

static void write_codec_headings(FILE *out, const summary_source *source) {
    for (size_t i = 0; i < source->columns.count; i++)
        write_codec_cell(out, source, source->columns.items[i], shown_name(source, source->columns.items[i]));
}

static const char *size_and_codec(const summary_source *source, const result *row) {
    return row ? say("%s %s", short_bits_text(bits_per_value(row)), shown_name(source, row->codec)) : "";
}

/* The functions of this type turn a result that is ok into the text of a cell. */
typedef const char *cell_formatter(const result *row);

static const char *size_cell(const result *row) {
    return short_bits_text(bits_per_value(row));
}

static const char *decode_cell(const result *row) {
    return is_timed(row) ? timing_text(row, DECODING) : "";
}

static const char *decode_and_encode_cell(const result *row) {
    return has_speed(row, ENCODING) ? say("%s / %s", decode_cell(row), timing_text(row, ENCODING))
                                    : decode_cell(row);
}

/* Writes the cell of one codec on one dataset, which is empty if the codec did not run there. */
static void write_result_cell(FILE *out, const summary_source *source, ranking ranked, const char *spec,
                              cell_formatter *format) {
    const result *row = find_in_ranking(ranked, spec);
    write_codec_cell(out, source, spec, !row ? "" : is_ok(row) ? format(row) : no_size_text(row));
}

static void write_result_cells(FILE *out, const summary_source *source, ranking ranked,
                               cell_formatter *format) {
    for (size_t i = 0; i < source->columns.count; i++)
        write_result_cell(out, source, ranked, source->columns.items[i], format);
}

/* ---- The headline ---- */

/* Returns whether a dataset is generated and no codec finds structure in it. The 1% allows for the few bits
 * that a codec saves because its decoder is told the size of each stream. */
static bool lacks_structure(const ranking *ranked) {
    return is_generated(ranked->dataset) && is_ok(&ranked->smallest) &&
           8 * (double)ranked->smallest.bytes >= 0.99 * main_floor(ranked->dataset);
}

/* Returns the largest distance of one codec from the floor on some datasets, or "" if it lacks a size on
 * one. */
static const char *worst_distance_text(ranking_list group, const char *spec) {
    double worst = -INFINITY;
    for (const ranking *ranked = group.items; ranked < END_OF(group); ranked++) {
        const result *row = find_in_ranking(ok_results(*ranked), spec);
        if (!row) return "";
        worst = MAX(worst, over_floor(row));
    }
    return worst > 0 && worst < 0.1 ? say("%.*f", 1 - (int)floor(log10(worst)), worst) : say("%.2f", worst);
}

/* Returns the geometric mean of one codec's decode speeds on some datasets, or "" if it lacks a speed on
 * one. */
static const char *mean_speed_text(ranking_list group, const char *spec) {
    double sum = 0;
    for (const ranking *ranked = group.items; ranked < END_OF(group); ranked++) {
        const result *row = find_in_ranking(*ranked, spec);
        if (!row || !is_timed(row)) return "";
        sum += log(speed_of(row, DECODING).mints);
    }
    return number_text(exp(sum / (double)group.count));
}

static void write_group_row(FILE *out, const summary_source *source, ranking_list group, const char *what,
                            const char *(*text_of)(ranking_list group, const char *spec)) {
    write_cell(out, say("random lists of %s values: %s", grouped(mean_length(group.items[0].dataset)), what));
    for (size_t i = 0; i < source->columns.count; i++)
        write_codec_cell(out, source, source->columns.items[i], text_of(group, source->columns.items[i]));
    end_row(out);
}

/* Writes rows for the datasets without structure, grouped by list length because short lists are harder to
 * bring near the floor. Returns the names of those datasets. */
static words write_rows_without_structure(FILE *out, const summary_source *source) {
    struct {
        ranking_list *items;
        size_t count;
    } groups = {0};
    key_index lengths = {0};
    words names = {0};
    for (const ranking *ranked = source->datasets.items; ranked < END_OF(source->datasets); ranked++) {
        if (!lacks_structure(ranked)) continue;
        size_t number = add_text_key(&lengths, grouped(mean_length(ranked->dataset)));
        if (number >= groups.count) APPEND(groups, (ranking_list){0});
        APPEND(groups.items[number], *ranked);
        APPEND(names, shown_name(source, ranked->dataset->name));
    }
    for (const ranking_list *group = groups.items; group < END_OF(groups); group++) {
        write_group_row(out, source, *group, "most bits per value over the floor", worst_distance_text);
        if (any_has_speed(group->items[0], DECODING))
            write_group_row(out, source, *group, "decode M/s", mean_speed_text);
        free(group->items);
    }
    free(groups.items);
    free_key_index(&lengths);
    return names;
}

static void write_headline(FILE *out, const summary_source *source) {
    ranking lead = *lead_dataset(source->datasets);
    const char *lead_name = shown_name(source, lead.dataset->name);
    start_headings(out, "");
    write_codec_headings(out, source);
    end_headings(out, source->columns.count, 0);
    write_cell(out, say("%s: bits per value", lead_name));
    write_result_cells(out, source, lead, size_cell);
    end_row(out);
    if (any_has_speed(lead, DECODING)) {
        write_cell(out, say("%s: decode M/s", lead_name));
        write_result_cells(out, source, lead, decode_cell);
        end_row(out);
    }
    const char *names = joined(write_rows_without_structure(out, source), "; ");
    const char *notes = any_has_speed(lead, DECODING) ? "M/s is millions of values per second." : "";
    if (*names)
        notes = append_item(notes, " ",
                            say(FLOOR_IS_THE_BOUND
                                " The random lists are the generated datasets on which no codec "
                                "gets below it (%s), and their speeds are geometric means.",
                                names));
    if (*notes) write_paragraph(out, notes);
}

/* ---- Sizes, speeds and queries ---- */

/* Returns the smallest result whose codec has no column and is not of the source's `leading_family`, or
 * NULL. */
static const result *smallest_other(const summary_source *source, ranking ranked) {
    ranking ok = ok_results(ranked);
    for (const result *row = ok.items; row < END_OF(ok); row++)
        if (!has_word(source->columns, row->codec) && strcmp(row->family, source->leading_family) != 0)
            return row;
    return NULL;
}

static void write_sizes(FILE *out, const summary_source *source) {
    bool has_others = source->leading_family != NULL;
    const char *legend = "Bits per value. " FLOOR_IS_THE_BOUND,
               *of_columns = column_floor_text(source->datasets);
    if (!has_only_columns(source->datasets))
        legend = say(
            "%s For a file whose width was not given, it counts only the values up to each list's maximum.",
            legend);
    write_paragraph(out, *of_columns ? say("%s %s", legend, of_columns) : legend);
    start_headings(out, "dataset");
    write_cell(out, "floor");
    write_codec_headings(out, source);
    if (has_others) write_cell(out, say("smallest other, outside the family %s", source->leading_family));
    end_headings(out, 1 + source->columns.count, has_others);
    for (const ranking *ranked = source->datasets.items; ranked < END_OF(source->datasets); ranked++) {
        write_cell(out, shown_name(source, ranked->dataset->name));
        write_cell(out, short_bits_text(per_value(ranked->dataset, main_floor(ranked->dataset))));
        write_result_cells(out, source, *ranked, size_cell);
        if (has_others) write_cell(out, size_and_codec(source, smallest_other(source, *ranked)));
        end_row(out);
    }
}

static void write_speeds(FILE *out, const summary_source *source) {
    bool adds_reference = source->reference && !has_word(source->columns, source->reference);
    for (const ranking *ranked = source->datasets.items; ranked < END_OF(source->datasets); ranked++) {
        if (!any_has_speed(*ranked, DECODING)) continue;
        if (ftell(out) == 0) {
            write_paragraph(out, "Millions of values per second, as decode / encode.");
            start_headings(out, "dataset");
            write_codec_headings(out, source);
            if (adds_reference) write_cell(out, shown_name(source, source->reference));
            end_headings(out, source->columns.count + adds_reference, 0);
        }
        write_cell(out, shown_name(source, ranked->dataset->name));
        write_result_cells(out, source, *ranked, decode_and_encode_cell);
        if (adds_reference)
            write_result_cell(out, source, *ranked, source->reference, decode_and_encode_cell);
        end_row(out);
    }
}

/* Writes a table for each dataset on which queries were timed. */
static void write_queries(FILE *out, const summary_source *source) {
    for (const ranking *ranked = source->datasets.items; ranked < END_OF(source->datasets); ranked++) {
        if (!any_has_query_speed(*ranked)) continue;
        if (ftell(out) == 0) write_paragraph(out, query_units_text());
        start_headings(out, say("on %s", shown_name(source, ranked->dataset->name)));
        write_cell(out, "bits per value");
        for (operation_id id = DIRECTIONS; id < operation_count; id++) write_cell(out, operations[id].name);
        end_headings(out, 1 + operation_count - DIRECTIONS, 0);
        for (const result *row = ranked->items; row < END_OF(*ranked); row++) {
            if (!has_query_speed(row)) continue;
            bool is_bold = is_in_bold(source->request, row);
            write_markdown_cell(out, shown_name(source, row->codec), is_bold);
            write_markdown_cell(out, size_cell(row), is_bold);
            for (operation_id id = DIRECTIONS; id < operation_count; id++)
                write_markdown_cell(out, has_speed(row, id) ? timing_text(row, id) : "", is_bold);
            end_row(out);
        }
    }
}

/* ---- libbitfloor against its peers ---- */

/* One dataset's results that are ok, on the two sides, each from the smallest. `copy` is on neither side. */
typedef struct {
    ranking library, peers;
} two_sides;

/* Returns whether both sides have a result. The caller calls free_sides in either case. */
static bool split_sides(const summary_source *source, ranking ranked, two_sides *sides) {
    *sides = (two_sides){0};
    ranking ok = ok_results(ranked);
    for (const result *row = ok.items; row < END_OF(ok); row++) {
        if (is_library_codec(row) && !has_role(row, ROLE_REFERENCE)) APPEND(sides->library, *row);
        if (source->has_plugins ? is_plugin(row) : is_baseline(row)) APPEND(sides->peers, *row);
    }
    return sides->library.count > 0 && sides->peers.count > 0;
}

static void free_sides(two_sides *sides) {
    free(sides->library.items);
    free(sides->peers.items);
}

static const result *fastest_in(ranking side, operation_id id) {
    const result *fastest = NULL;
    for (const result *row = side.items; row < END_OF(side); row++)
        if (has_speed(row, id)) fastest = faster_of(fastest, row, id);
    return fastest;
}

/* The tables do not say "peer", because a plug-in may well be the reader's own codec. */
static const char *peer_noun(const summary_source *source) {
    return source->has_plugins ? "plug-in" : "baseline";
}

static const char *speed_and_codec(const summary_source *source, const result *row) {
    return row ? say("%s %s", timing_text(row, DECODING), shown_name(source, row->codec)) : "";
}

static void write_peers_row(FILE *out, const summary_source *source, const two_sides *sides) {
    const result *ours = fastest_in(sides->library, DECODING), *theirs = fastest_in(sides->peers, DECODING);
    bool is_tie = ours && theirs &&
                  !is_clearly_faster(speed_of(ours, DECODING), speed_of(theirs, DECODING)) &&
                  !is_clearly_faster(speed_of(theirs, DECODING), speed_of(ours, DECODING));
    write_cell(out, shown_name(source, sides->library.items[0].dataset->name));
    write_cell(out, size_and_codec(source, &sides->library.items[0]));
    write_cell(out, size_and_codec(source, &sides->peers.items[0]));
    write_cell(out, speed_and_codec(source, ours));
    write_cell(out, say("%s%s", speed_and_codec(source, theirs), is_tie ? " (tie)" : ""));
    end_row(out);
}

static void write_peers(FILE *out, const summary_source *source) {
    for (const ranking *ranked = source->datasets.items; ranked < END_OF(source->datasets); ranked++) {
        two_sides sides;
        if (split_sides(source, *ranked, &sides)) {
            if (ftell(out) == 0) {
                write_paragraph(out,
                                "Sizes are in bits per value, and speeds in millions of values decoded per "
                                "second. Two speeds tie if their spreads overlap.");
                fprintf(out,
                        "\n| dataset | libbitfloor's smallest | smallest %s | libbitfloor's fastest | "
                        "fastest %s ",
                        peer_noun(source), peer_noun(source));
                end_headings(out, 0, 4);
            }
            write_peers_row(out, source, &sides);
        }
        free_sides(&sides);
    }
}

/* The *rivals* of a peer are the library's codecs that are about as small as the peer, or smaller, and that
 * were timed at the operation. If there are none, the rival is the smallest codec that was timed at it. If
 * the peer is clearly faster than all its rivals, returns the fastest of them. Otherwise returns NULL. */
static const result *fastest_beaten_rival(ranking library, const result *peer, operation_id id) {
    const result *fastest = NULL;
    for (const result *row = library.items; row < END_OF(library); row++) {
        if (fastest && 100 * (double)row->bytes > (100 + SIZE_ALLOWANCE_PERCENT) * (double)peer->bytes) break;
        if (!has_speed(row, id)) continue;
        if (!is_clearly_faster(speed_of(peer, id), speed_of(row, id))) return NULL;
        fastest = faster_of(fastest, row, id);
    }
    return fastest;
}

/* `claim` is such as "is smaller than". */
static const char *loss_text(const summary_source *source, const result *peer, const char *claim,
                             const result *ours) {
    return say("On %s, %s %s %s (%s against %s bits per value).", shown_name(source, peer->dataset->name),
               shown_name(source, peer->codec), claim, shown_name(source, ours->codec), size_cell(peer),
               size_cell(ours));
}

/* Lists one dataset's losses: at most one in size, and one for each operation, to the fastest peer that
 * wins. */
static void find_losses(const summary_source *source, const two_sides *sides, words *losses) {
    const result *ours = &sides->library.items[0], *theirs = &sides->peers.items[0];
    if (theirs->bytes < ours->bytes) APPEND(*losses, loss_text(source, theirs, "is smaller than", ours));
    for (operation_id id = 0; id < operation_count; id++) {
        const result *winner = NULL;
        for (const result *peer = sides->peers.items; peer < END_OF(sides->peers); peer++)
            if (has_speed(peer, id) && fastest_beaten_rival(sides->library, peer, id))
                winner = faster_of(winner, peer, id);
        if (!winner) continue;
        const result *rival = fastest_beaten_rival(sides->library, winner, id);
        double factor = speed_of(winner, id).mints / speed_of(rival, id).mints;
        APPEND(*losses, loss_text(source, winner,
                                  say("%ss %.1f times as fast as", operations[id].name, factor), rival));
    }
}

static void write_losses(FILE *out, const summary_source *source) {
    words losses = {0};
    bool has_comparison = false;
    for (const ranking *ranked = source->datasets.items; ranked < END_OF(source->datasets); ranked++) {
        two_sides sides;
        if (split_sides(source, *ranked, &sides)) {
            has_comparison = true;
            find_losses(source, &sides, &losses);
        }
        free_sides(&sides);
    }
    if (!has_comparison) return;
    write_paragraph(
        out, say("A %s wins if it is smaller than every codec of libbitfloor, or clearly faster than "
                 "every such codec that is at most %d%% larger. If none of those has the operation, it must "
                 "be clearly faster than the smallest codec that has. %s",
                 peer_noun(source), SIZE_ALLOWANCE_PERCENT,
                 losses.count > 0 ? "For speeds, a line compares the fastest winner with the fastest of "
                                    "those codecs."
                                  : say("In these results, no %s wins.", peer_noun(source))));
    for (size_t i = 0; i < losses.count; i++) {
        fputs(i == 0 ? "\n- " : "- ", out);
        write_markdown_text(out, losses.items[i]);
        fputc('\n', out);
    }
    free(losses.items);
}

/* ---- The machine ---- */

static void write_machine(FILE *out, const summary_source *source) {
    write_paragraph(out, machine_text(source->datasets));
}

/* ---- Choosing the columns, and saving the files ---- */

static const char *smallest_baseline_codec(ranking ranked) {
    ranking ok = ok_results(ranked);
    for (const result *row = ok.items; row < END_OF(ok); row++)
        if (is_baseline(row)) return row->codec;
    return NULL;
}

static void add_column(summary_source *source, const char *spec) {
    if (source->columns.count < MOST_COLUMNS && !has_word(source->columns, spec))
        APPEND(source->columns, spec);
}

/* Gives the columns to the headline codecs or, if there are none, to the library's smallest codec overall.
 * The highlighted codecs and the other plug-ins follow, and last comes the baseline codec that is smallest on
 * the lead dataset. */
static void choose_among_many(summary_source *source, codec_standings codecs) {
    for (const codec_standing *codec = codecs.items; codec < END_OF(codecs); codec++)
        if (has_role(codec->row, ROLE_HEADLINE)) APPEND(source->columns, codec->row->codec);
    for (size_t i = 0; i < codecs.count && source->columns.count == 0; i++)
        if (is_library_codec(codecs.items[i].row)) APPEND(source->columns, codecs.items[i].row->codec);
    for (size_t i = 0; i < source->bold_specs.count; i++) add_column(source, source->bold_specs.items[i]);
    for (const codec_standing *codec = codecs.items; codec < END_OF(codecs); codec++)
        if (is_plugin(codec->row)) add_column(source, codec->row->codec);
    const char *baseline = smallest_baseline_codec(*lead_dataset(source->datasets));
    source->columns.count = MIN(source->columns.count, (size_t)MOST_COLUMNS - (baseline != NULL));
    if (baseline) add_column(source, baseline);
    source->leading_family = codecs.items[0].row->family;
}

static void survey_codecs(summary_source *source) {
    codec_standings codecs = rank_codecs_overall(source->datasets);
    for (const codec_standing *codec = codecs.items; codec < END_OF(codecs); codec++) {
        if (has_role(codec->row, ROLE_REFERENCE)) source->reference = codec->row->codec;
        if (is_in_bold(source->request, codec->row)) APPEND(source->bold_specs, codec->row->codec);
        source->has_plugins |= is_plugin(codec->row);
        if (codecs.count <= MOST_COLUMNS) APPEND(source->columns, codec->row->codec);
    }
    if (codecs.count > MOST_COLUMNS) choose_among_many(source, codecs);
    free(codecs.items);
}

#define NO_DATASETS "These results have only sweeps."
#define NO_PEERS "No dataset has results both of libbitfloor and of a plug-in or a baseline."

static const struct {
    const char *name;
    void (*write)(FILE *out, const summary_source *source);
    const char *if_empty; /* the file's content if `write` writes nothing */
    bool has_sizes;       /* it needs a warning if some dataset had to be sorted */
} summary_tables[] = {
    {"headline", write_headline, NO_DATASETS, true},
    {"sizes", write_sizes, NO_DATASETS, true},
    {"speeds", write_speeds, "No codec was timed.", false},
    {"queries", write_queries, "No query was timed.", true},
    {"peers", write_peers, NO_PEERS, true},
    {"losses", write_losses, NO_PEERS, true},
    {"machine", write_machine, NO_DATASETS, false},
};

words summary_table_paths(const char *folder) {
    words paths = {0};
    for (size_t i = 0; i < COUNT_OF(summary_tables); i++)
        APPEND(paths, say("%s/tables/summary_%s.md", folder, summary_tables[i].name));
    return paths;
}

bool write_summary_tables(const report_request *request) {
    if (!make_folder(say("%s/tables", request->folder))) return false;
    summary_source source = {.datasets = rankings_of_sweep(request->shown, ""), .request = request};
    survey_codecs(&source);
    words paths = summary_table_paths(request->folder);
    const char *warning = lost_order_warning(source.datasets, request->gallery->names);
    draft files[COUNT_OF(summary_tables)];
    for (size_t i = 0; i < COUNT_OF(summary_tables); i++) {
        FILE *out = start_draft(&files[i], NULL, paths.items[i]);
        if (source.datasets.count > 0) summary_tables[i].write(out, &source);
        if (ftell(out) == 0)
            write_paragraph(out, source.datasets.count > 0 ? summary_tables[i].if_empty : NO_DATASETS);
        else if (summary_tables[i].has_sizes && *warning)
            write_paragraph(out, warning);
    }
    free(paths.items);
    free(source.columns.items);
    free(source.bold_specs.items);
    free(source.datasets.items);
    return save_drafts(files, COUNT_OF(files));
}
