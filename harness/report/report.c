/* The content of report.md and report.html. The page opens with what was measured, the sizes on each dataset
 * (opening.h) and one figure. Folded sections follow: an overview, one for each dataset, the sweeps, the
 * published claims that the results can test, and the terms. */
#include "harness/report/report.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "harness/report/claims.h"
#include "harness/report/opening.h"
#include "harness/results/gain.h"
#include "harness/results/print.h"
#include "harness/results/ties.h"
#include "harness/system/terminal.h"

/* Shows the lead dataset's figure of size against decode speed or, without speeds, its first figure. */
static void add_lead_figure(document *page, ranking_list datasets, const figure_gallery *gallery) {
    const finished_figure *figures = NULL;
    size_t count = figures_on(gallery, lead_dataset(datasets)->dataset->name, &figures), chosen = 0;
    for (size_t i = 0; i < count; i++)
        if (strncmp(figures[i].name, "decode", strlen("decode")) == 0) chosen = i;
    if (count > 0) add_figure(page, &figures[chosen]);
}

/* ---- The overview ---- */

static void add_search_answers(document *page, ranking_list datasets, const report_request *request) {
    size_t row_count = 0;
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        codec_advice advice = advice_for(*ranked, request->bandwidth);
        if (advice.to_search) {
            if (row_count++ == 0)
                start_table(page, "llp", (const char *[]){"dataset", "to search in place", "size and times"});
            add_text_cell(page, shown_dataset(request, ranked->dataset));
            page->is_bold = is_in_bold(request, advice.to_search);
            add_text_cell(page, shown_codec(request, advice.to_search));
            add_text_cell(page, search_text(advice.to_search));
            page->is_bold = false;
        }
        free_advice(&advice);
    }
    if (row_count == 0) return;
    end_table(page);
    add_paragraph(
        page,
        "The codec to search in place is the smallest codec of libbitfloor whose seek takes at most %g "
        "times as long as the fastest seek.",
        MOST_SEEK_SLOWDOWN);
}

/* ---- One dataset's section ---- */

/* Adds each sentence as a paragraph, and frees the list's `items`. */
static void add_sentences(document *page, const char *before, words sentences, const char *after) {
    for (size_t i = 0; i < sentences.count; i++)
        add_paragraph(page, "%s%s%s", before, sentences.items[i], after);
    free(sentences.items);
}

static void add_codec_to_ship(document *page, const report_request *request, const codec_advice *advice) {
    words ties = {0};
    for (size_t i = 0; i < advice->ties.count; i++)
        APPEND(ties, name_or_spec(request->gallery->names, advice->ties.items[i]));
    const char *tie_clause = ties.count > 0 ? say(", which ties with %s", joined(ties, ", ")) : "";
    if (advice->to_ship)
        add_paragraph(page, "The codec to ship is %s%s.", shown_codec(request, advice->to_ship), tie_clause);
    else
        add_paragraph(page, "%s", nothing_to_ship_text(advice));
}

static void add_advice(document *page, const report_request *request, ranking ranked) {
    codec_advice advice = advice_for(ranked, request->bandwidth);
    add_codec_to_ship(page, request, &advice);
    if (advice.to_ship && is_column(ranked.dataset))
        add_paragraph(page, "For a .bf file, use pack --keep-order, or give a writer BF_KEEP_ORDER.");
    add_sentences(page, "", gain_sentences(ranked, &advice, request->gallery->names), "");
    if (advice.steps.count > 1) {
        start_table(
            page, "lp",
            (const char *[]){"bandwidth", "bits per value and codec that gets the values back soonest"});
        for (const advice_step *step = advice.steps.items; step < END_OF(advice.steps); step++) {
            add_text_cell(page, step_range_text(*step));
            add_codec_cell(page, request, step->winner);
        }
        end_table(page);
    }
    free_advice(&advice);
}

static void add_speed_cell(document *page, const tie_groups *ties, const result *row, operation_id id) {
    const char *text =
        has_speed(row, id) ? say("%s %s", timing_text(row, id), spread_text(speed_of(row, id))) : "";
    const char *letters = tie_letters(ties, row, id);
    add_number_cell(page, *letters ? say("%s %s", text, letters) : text, row->timings[id].figure);
}

static void add_size_cells(document *page, const result *row) {
    enum { SIZE_COLUMNS = 4 };
    if (is_ok(row)) {
        add_number_cell(page, exactly(row->bytes), (double)row->bytes);
        add_number_cell(page, bits_text(bits_per_value(row)), bits_per_value(row));
        add_number_cell(page, distance_text(row), over_floor(row));
        add_number_cell(page, row->bytes ? number_text(ratio_of(row)) : "", ratio_of(row));
    } else {
        for (size_t i = 0; i < SIZE_COLUMNS; i++) add_text_cell(page, "");
    }
}

static void add_speed_and_memory_cells(document *page, const tie_groups *ties, const result *row) {
    for (operation_id id = 0; id < DIRECTIONS; id++) add_speed_cell(page, ties, row, id);
    for (operation_id id = 0; id < DIRECTIONS; id++)
        add_number_cell(page, row->memory[id] ? size_text((double)row->memory[id]) : "",
                        (double)row->memory[id]);
}

static void add_results_table(document *page, const report_request *request, ranking ranked,
                              const tie_groups *ties) {
    bool has_speeds = any_has_speed(ranked, DECODING);
    if (has_speeds)
        start_table(page, "lrrrrrrrrp",
                    (const char *[]){"codec", "bytes", "bits per value", "vs floor", "ratio", "encode M/s",
                                     "decode M/s", "encode memory", "decode memory", "note"});
    else
        start_table(page, "lrrrrp",
                    (const char *[]){"codec", "bytes", "bits per value", "vs floor", "ratio", "note"});
    for (const result *row = ranked.items; row < END_OF(ranked); row++) {
        page->is_bold = is_in_bold(request, row);
        add_text_cell(page, shown_codec(request, row));
        add_size_cells(page, row);
        if (has_speeds) add_speed_and_memory_cells(page, ties, row);
        page->is_bold = false;
        add_text_cell(page, !is_ok(row)     ? say("%s: %s", status_names[row->status], row->reason)
                            : is_timed(row) ? row->isa
                                            : row->reason);
    }
    end_table(page);
    if (has_speeds)
        add_paragraph(
            page,
            "M/s is millions of values per second, and ± is how far another run may differ. Speeds in a "
            "column that share a letter are ties. Memory is the peak heap and stack of one call. %s",
            sample_text(ranked));
    if (small_data_warning(ranked)) add_paragraph(page, "%s", small_data_warning(ranked));
}

static void add_queries_table(document *page, const report_request *request, ranking ranked,
                              const tie_groups *ties) {
    const char *headings[MOST_OPERATIONS + 1] = {"searched in place", "bits per value", "decode M/s"};
    const char *alignment = "lrr";
    for (operation_id id = DIRECTIONS; id < operation_count; id++) {
        headings[strlen(alignment)] = say("%s ns", operations[id].name);
        alignment = say("%sr", alignment);
    }
    start_table(page, alignment, headings);
    for (const result *row = ranked.items; row < END_OF(ranked); row++) {
        if (!has_query_speed(row)) continue;
        page->is_bold = is_in_bold(request, row);
        add_text_cell(page, shown_codec(request, row));
        add_number_cell(page, bits_text(bits_per_value(row)), bits_per_value(row));
        for (operation_id id = DECODING; id < operation_count; id++) add_speed_cell(page, ties, row, id);
        page->is_bold = false;
    }
    end_table(page);
    const result *roaring = find_in_ranking(ranked, "roaring");
    add_paragraph(page, "%s%s", query_units_text(),
                  roaring && has_query_speed(roaring)
                      ? " A seek also returns the value's index, which Roaring has to compute by counting."
                      : "");
}

static void add_dataset_section(document *page, ranking ranked, const report_request *request) {
    const dataset_record *data = ranked.dataset;
    named_floor first = main_floor_of(data), second = other_floor_of(data);
    start_section(page, shown_dataset(request, data), dataset_text(data));
    if (was_sorted(data)) add_warning_paragraph(page, joined(lost_order_sentences(data), " "));
    const char *chosen = words_for(request->gallery->names, data->name), *name = chosen ? chosen : data->name;
    add_paragraph(page, "Dataset %s: %s. The %s is %s bits per value, and the %s is %s.", name,
                  dataset_text(data), first.name, bits_text(per_value(data, first.bits)), second.name,
                  bits_text(per_value(data, second.bits)));
    if (is_column(data) && *order_cost_text(data)) add_paragraph(page, "%s", order_cost_text(data));
    add_sentences(page, "Found: ", split_sentences(data->findings), ".");
    add_sentences(page, "Note: ", notes_about(data), "");
    add_advice(page, request, ranked);
    add_figures(page, request->gallery, data->name);
    tie_groups ties = find_ties(ranked);
    add_results_table(page, request, ranked, &ties);
    if (any_has_query_speed(ranked)) add_queries_table(page, request, ranked, &ties);
    end_section(page);
}

/* ---- The closing section, and the whole page ---- */

static void add_claims(document *page, tested_claims claims) {
    start_table(page, "plp", (const char *[]){"claim", "verdict", "evidence"});
    for (const tested_claim *claim = claims.items; claim < END_OF(claims); claim++) {
        add_text_cell(page, claim->text);
        add_text_cell(page, claim->is_confirmed ? "holds" : "does not hold");
        add_text_cell(page, claim->evidence);
    }
    end_table(page);
}

/* Says which spec each codec that --name renames stands for, so that a reader can rerun the codec. */
static void add_specs_of_names(document *page, const report_request *request) {
    codec_standings codecs = rank_codecs_overall(request->shown);
    words clauses = {0};
    for (const codec_standing *codec = codecs.items; codec < END_OF(codecs); codec++)
        if (strcmp(shown_codec(request, codec->row), codec->row->codec) != 0)
            APPEND(clauses, say("“%s” is %s", shown_codec(request, codec->row), codec->row->codec));
    if (clauses.count > 0) add_paragraph(page, "Names: %s.", joined(clauses, "; "));
    free(codecs.items);
}

static void add_size_only_codecs(document *page, ranking_list shown, const report_request *request) {
    words names = {0};
    for (const ranking *ranked = shown.items; ranked < END_OF(shown); ranked++)
        for (const result *row = ranked->items; row < END_OF(*ranked); row++) {
            if (!is_timed(row) || !has_role(row, ROLE_SIZE_ONLY)) continue;
            const char *name = name_or_spec(request->gallery->names, row->codec);
            if (!has_word(names, name)) APPEND(names, name);
        }
    const char *listed = joined(names, "; ");
    if (*listed)
        add_paragraph(page,
                      "These baselines have representative sizes, but their speeds do not stand for the "
                      "implementations that other systems use: %s.",
                      listed);
}

static void add_terms(document *page, const report_request *request) {
    ranking_list shown = request->shown;
    add_paragraph(
        page,
        "The codec to ship is the codec of libbitfloor that gets the values back soonest: the time is its "
        "bytes divided by the bandwidth, plus the time to decode them. Without speeds, the codec to "
        "ship is the smallest.");
    if (!has_only_columns(shown))
        add_paragraph(
            page,
            "The floor is the entropy bound log2 C(2^W, N): the number of bits that it takes to tell all "
            "sets "
            "of N values of W bits apart. For a file whose width was not given, each list's maximum + 1 "
            "takes the place of 2^W. A codec gets far below the floor only by finding structure in the data. "
            "On random data it can gain at most a few bits per list, because the decoder is told the size of "
            "each stream for free.");
    if (*column_floor_text(shown)) add_paragraph(page, "%s", column_floor_text(shown));
    add_specs_of_names(page, request);
    add_size_only_codecs(page, shown, request);
}

/* Adds the table of contents, and the sections in its order. `datasets` are those on no sweep. */
static void add_sections(document *page, ranking_list datasets, const report_request *request) {
    bool has_sweeps = request->shown.count > datasets.count;
    tested_claims claims = test_claims(request->all_results);
    words titles = {0};
    if (datasets.count > 0) APPEND(titles, "All datasets");
    for (size_t i = 0; i < datasets.count; i++)
        APPEND(titles, shown_dataset(request, datasets.items[i].dataset));
    if (has_sweeps) APPEND(titles, "Sweeps");
    if (claims.count > 0) APPEND(titles, "Published claims");
    APPEND(titles, "How to read this");
    add_contents(page, titles);

    if (datasets.count > 0) {
        start_section(page, titles.items[page->section_count], "the size of every codec on every dataset");
        add_figures(page, request->gallery, SUBJECT_OVERVIEW);
        add_search_answers(page, datasets, request);
        end_section(page);
    }
    for (size_t i = 0; i < datasets.count; i++) add_dataset_section(page, datasets.items[i], request);
    if (has_sweeps) {
        start_section(page, titles.items[page->section_count],
                      "how size changes with the data or a parameter");
        add_paragraph(page, "The numbers behind these curves are the rows of results.csv that name a sweep.");
        add_figures(page, request->gallery, SUBJECT_SWEEPS);
        end_section(page);
    }
    if (claims.count > 0) {
        start_section(page, titles.items[page->section_count],
                      "what the codecs' authors wrote, tested on these results");
        add_claims(page, claims);
        end_section(page);
    }
    start_section(page, titles.items[page->section_count], "the advice and the floor");
    add_terms(page, request);
    end_section(page);
    assert(page->section_count == titles.count);
    free(titles.items);
    free(claims.items);
}

bool write_report(const report_request *request) {
    ranking_list datasets = rankings_of_sweep(request->shown, "");
    document page;
    start_document(&page, request->folder, "bitfloor report", request->gallery->theme->name);
    add_what_was_measured(&page, request, datasets);
    if (datasets.count > 0) {
        add_table_summaries(&page, request, datasets);
        add_sizes(&page, request, datasets);
        add_lead_figure(&page, datasets, request->gallery);
    }
    add_sections(&page, datasets, request);
    free(datasets.items);
    return save_document(&page);
}

/* ---- The answers in a terminal ---- */

static void add_answer(text_grid *grid, const ranking *ranked, const report_request *request) {
    codec_advice advice = advice_for(*ranked, request->bandwidth);
    const result *ship = advice.to_ship, *smallest = smallest_of_all(ranked);
    free_advice(&advice);
    const char *cells[] = {shown_dataset(request, ranked->dataset),
                           number_text(per_value(ranked->dataset, main_floor(ranked->dataset))),
                           ship ? shown_codec(request, ship) : "none",
                           ship ? number_text(bits_per_value(ship)) : "",
                           ship && is_timed(ship) ? timing_text(ship, DECODING) : "",
                           smallest ? shown_codec(request, smallest) : "none",
                           smallest ? number_text(bits_per_value(smallest)) : ""};
    for (size_t i = 0; i < COUNT_OF(cells); i++) add_grid_text(grid, cells[i]);
}

static void print_answer_grid(FILE *out, ranking_list datasets, const report_request *request) {
    enum { SHIP_COLUMN = 2 };
    static const char *const headings[] = {"dataset", "floor", "ship", "size", "M/s", "smallest", "size"};
    text_grid grid = {.alignment = "lrlrrlr"};
    for (size_t i = 0; i < COUNT_OF(headings); i++) add_grid_text(&grid, headings[i]);
    for (size_t i = 0; i < datasets.count; i++) add_answer(&grid, &datasets.items[i], request);
    print_grid(out, grid, "", SHIP_COLUMN);
    free(grid.items);
}

static void print_answer_legend(FILE *out, ranking ranked, double bandwidth) {
    fputs("The floor, which is the entropy bound, and the sizes are in bits per value.\n", out);
    if (!any_has_speed(ranked, DECODING)) return;
    codec_advice advice = advice_for(ranked, bandwidth);
    fprintf(out,
            "M/s is millions of values decoded per second.\n"
            "The codec to ship gets the values back soonest from a disk or link of %s.\n",
            rate_text(advice.bandwidth));
    free_advice(&advice);
}

static void print_faults(FILE *out, ranking_list shown) {
    enum { MOST_LISTED = 5 };
    size_t faults = 0;
    for (const ranking *ranked = shown.items; ranked < END_OF(shown); ranked++)
        for (const result *row = ranked->items; row < END_OF(*ranked); row++)
            if (is_faulty(row) && faults++ < MOST_LISTED)
                fprintf(out, "%s%s on %s: %s: %s%s\n", ink_for(out, RED), row->codec, row->dataset->name,
                        status_names[row->status], row->reason, ink_for(out, PLAIN));
    if (faults > MOST_LISTED) fprintf(out, "%s failed too.\n", counted(faults - MOST_LISTED, "more result"));
}

/* Prints the answers for the datasets that no table's summary covers. */
static void print_single_answers(FILE *out, ranking_list datasets, const report_request *request) {
    const char *warning = lost_order_warning(datasets, request->gallery->names);
    if (*warning) fprintf(out, "\n%s%s%s\n", ink_for(out, BOLD), warning, ink_for(out, PLAIN));
    fputc('\n', out);
    print_answer_grid(out, datasets, request);
    fputc('\n', out);
    words gains = requested_gains(request, datasets);
    for (size_t i = 0; i < gains.count; i++) fprintf(out, "%s\n", gains.items[i]);
    free(gains.items);
    print_answer_legend(out, datasets.items[0], request->bandwidth);
}

void print_answers(FILE *out, const report_request *request) {
    ranking_list datasets = rankings_of_sweep(request->shown, ""), singles = {0};
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++)
        if (!is_in_table(ranked->dataset)) APPEND(singles, *ranked);
    if (singles.count > 0) print_single_answers(out, singles, request);
    if (singles.count < datasets.count) fputc('\n', out);
    print_table_summaries(out, datasets, request->bandwidth, request->gallery->names);
    print_faults(out, request->shown);
    fflush(out);
    free(singles.items);
    free(datasets.items);
}
