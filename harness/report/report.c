/* The content of report.md and report.html. The page opens with the answer for each dataset and one figure.
 * Folded sections follow: an overview, one for each dataset, the sweeps, the published claims, and the
 * terms. */
#include "harness/report/report.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "harness/report/claims.h"
#include "harness/results/advice.h"
#include "harness/results/ties.h"
#include "harness/system/terminal.h"

static const char *name_of(const report_request *request, ranking ranked) {
    return dataset_name(request->gallery->names, ranked.dataset);
}

/* Returns the smallest result even if --codec hides it, or NULL if no result is ok. */
static const result *smallest_of_all(const ranking *ranked) {
    return is_ok(&ranked->smallest) ? &ranked->smallest : NULL;
}

/* Adds a cell such as "pfor (+37.1%, 500 M/s)", or "none" for NULL. */
static void add_codec_cell(document *page, const result *row) {
    const char *speed_part = row && is_timed(row) ? say(", %s M/s", timing_text(row, DECODING)) : "";
    add_text_cell(page, row ? say("%s (%s%s)", row->codec, distance_text(row), speed_part) : "none");
}

/* ---- The opening ---- */

static const char *reason_for(const codec_advice *advice, const dataset_record *data) {
    const char *reason = !advice->to_ship            ? nothing_to_ship_text(advice)
                         : is_timed(advice->to_ship) ? say("soonest at %s", rate_text(advice->bandwidth))
                                                     : "smallest";
    if (advice->ties.count > 0) reason = say("%s; ties with %s", reason, ties_text(advice));
    return *data->assumptions ? say("%s; see the notes in its section", reason) : reason;
}

static void add_answers(document *page, ranking_list datasets, const report_request *request) {
    bool hides_codecs = false;
    for (size_t i = 0; i < datasets.count; i++) hides_codecs |= datasets.items[i].hidden > 0;
    add_heading(page, 2, "Which codec?");
    start_table(page, "lppl",
                (const char *[]){"dataset", hides_codecs ? "ship, of the codecs shown" : "ship", "why",
                                 "smallest of all"});
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        codec_advice advice = advice_for(*ranked, request->bandwidth);
        add_text_cell(page, name_of(request, *ranked));
        add_codec_cell(page, advice.to_ship);
        add_text_cell(page, reason_for(&advice, ranked->dataset));
        add_codec_cell(page, smallest_of_all(ranked));
        free_advice(&advice);
    }
    end_table(page);
    add_paragraph(
        page,
        "The percentages are distances from the floor, which is the entropy bound: the size that random "
        "lists of the same length and range need. M/s is millions of values decoded per second. The "
        "soonest codec takes the least time to fetch at that bandwidth and to decode.");
}

static void add_problems(document *page, const report_request *request) {
    if (request->missing_shards)
        add_paragraph(page, "These results are incomplete: %s.", request->missing_shards);
    size_t faults = 0;
    for (const ranking *ranked = request->shown.items; ranked < END_OF(request->shown); ranked++)
        for (const result *row = ranked->items; row < END_OF(*ranked); row++) faults += is_faulty(row);
    if (faults > 0)
        add_paragraph(page, "The round trip failed for %s, so no size or speed is given there.",
                      counted(faults, "result"));
}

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
            add_text_cell(page, name_of(request, *ranked));
            add_text_cell(page, advice.to_search->codec);
            add_text_cell(page, search_text(advice.to_search));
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

static void add_sentences(document *page, const char *before, const char *text, const char *after) {
    words sentences = split_sentences(text);
    for (size_t i = 0; i < sentences.count; i++)
        add_paragraph(page, "%s%s%s", before, sentences.items[i], after);
    free(sentences.items);
}

static void add_bandwidth_table(document *page, ranking ranked, double bandwidth) {
    codec_advice advice = advice_for(ranked, bandwidth);
    if (advice.steps.count > 1) {
        start_table(page, "lp", (const char *[]){"bandwidth", "codec that gets the values back soonest"});
        for (const advice_step *step = advice.steps.items; step < END_OF(advice.steps); step++) {
            add_text_cell(page, step_range_text(*step));
            add_codec_cell(page, step->winner);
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

static void add_result_row(document *page, const tie_groups *ties, const result *row) {
    enum { SIZE_COLUMNS = 4 };
    add_text_cell(page, row->codec);
    if (is_ok(row)) {
        add_number_cell(page, exactly(row->bytes), (double)row->bytes);
        add_number_cell(page, bits_text(bits_per_value(row)), bits_per_value(row));
        add_number_cell(page, distance_text(row), over_floor(row));
        add_number_cell(page, row->bytes ? number_text(ratio_of(row)) : "", ratio_of(row));
    } else {
        for (size_t i = 0; i < SIZE_COLUMNS; i++) add_text_cell(page, "");
    }
    for (operation_id id = 0; id < DIRECTIONS; id++) add_speed_cell(page, ties, row, id);
    for (operation_id id = 0; id < DIRECTIONS; id++)
        add_number_cell(page, row->memory[id] ? size_text((double)row->memory[id]) : "",
                        (double)row->memory[id]);
    add_text_cell(page, !is_ok(row)     ? say("%s: %s", status_names[row->status], row->reason)
                        : is_timed(row) ? row->isa
                                        : row->reason);
}

static void add_results_table(document *page, ranking ranked, const tie_groups *ties) {
    start_table(page, "lrrrrrrrrp",
                (const char *[]){"codec", "bytes", "bits per value", "vs floor", "ratio", "encode M/s",
                                 "decode M/s", "encode memory", "decode memory", "note"});
    for (size_t i = 0; i < ranked.count; i++) add_result_row(page, ties, &ranked.items[i]);
    end_table(page);
    if (any_has_speed(ranked, DECODING))
        add_paragraph(
            page,
            "M/s is millions of values per second, and ± is how far another run may differ. Speeds in a "
            "column that share a letter are ties. Memory is the peak heap and stack of one call. %s",
            sample_text(ranked));
    if (small_data_warning(ranked)) add_paragraph(page, "%s", small_data_warning(ranked));
}

static void add_queries_table(document *page, ranking ranked, const tie_groups *ties) {
    const char *headings[MOST_OPERATIONS + 1] = {"searched in place", "bits per value", "decode M/s"};
    const char *alignment = "lrr";
    for (operation_id id = DIRECTIONS; id < operation_count; id++) {
        headings[strlen(alignment)] = say("%s ns", operations[id].name);
        alignment = say("%sr", alignment);
    }
    start_table(page, alignment, headings);
    for (const result *row = ranked.items; row < END_OF(ranked); row++) {
        if (!has_query_speed(row)) continue;
        add_text_cell(page, row->codec);
        add_number_cell(page, bits_text(bits_per_value(row)), bits_per_value(row));
        for (operation_id id = DECODING; id < operation_count; id++) add_speed_cell(page, ties, row, id);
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
    start_section(page, name_of(request, ranked), dataset_text(data));
    add_paragraph(page, "Dataset %s: %s. The %s is %s bits per value, and the %s is %s.", data->name,
                  dataset_text(data), first.name, bits_text(per_value(data, first.bits)), second.name,
                  bits_text(per_value(data, second.bits)));
    add_sentences(page, "Found: ", data->findings, ".");
    add_sentences(page, "Note: ", data->assumptions, "");
    add_bandwidth_table(page, ranked, request->bandwidth);
    add_figures(page, request->gallery, data->name);
    tie_groups ties = find_ties(ranked);
    add_results_table(page, ranked, &ties);
    if (any_has_query_speed(ranked)) add_queries_table(page, ranked, &ties);
    end_section(page);
}

/* ---- The closing section, and the whole page ---- */

static void add_terms_and_origin(document *page, ranking_list shown) {
    add_paragraph(
        page,
        "The codec to ship is the codec of libbitfloor that gets the values back soonest: the time is its "
        "bytes divided by the bandwidth, plus the time to decode them. Without speeds, the codec to "
        "ship is the smallest.");
    add_paragraph(
        page,
        "The floor is the entropy bound log2 C(2^W, N): the number of bits that it takes to tell all sets "
        "of N values of W bits apart. For a file whose width was not given, each list's maximum + 1 "
        "takes the place of 2^W. A codec gets far below the floor only by finding structure in the data. "
        "On random data it can gain at most a few bits per list, because the decoder is told the size of "
        "each stream for free.");
    add_paragraph(page, "%s", origin_text(shown));
    bool times_roaring = false;
    for (const ranking *ranked = shown.items; ranked < END_OF(shown); ranked++)
        for (const result *row = ranked->items; row < END_OF(*ranked); row++)
            times_roaring |= is_timed(row) && bf_spec_has_name(row->codec, "roaring");
    if (times_roaring)
        add_paragraph(page,
                      "The codec roaring uses the system's CRoaring, which Debian 12 builds without vector "
                      "instructions. On such a system its size is representative, but its speed is not.");
}

/* Adds the table of contents, and the sections in its order. `datasets` are those on no sweep. */
static void add_sections(document *page, ranking_list datasets, const report_request *request) {
    bool has_sweeps = request->shown.count > datasets.count;
    words titles = {0};
    if (datasets.count > 0) APPEND(titles, "All datasets");
    for (size_t i = 0; i < datasets.count; i++) APPEND(titles, name_of(request, datasets.items[i]));
    if (has_sweeps) APPEND(titles, "Sweeps");
    APPEND(titles, "Published claims");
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
    start_section(page, titles.items[page->section_count],
                  "what the codecs' authors wrote, tested on these results");
    add_claims(page, request->all_results);
    end_section(page);
    start_section(page, titles.items[page->section_count], "the advice, the floor and the machine");
    add_terms_and_origin(page, request->shown);
    end_section(page);
    assert(page->section_count == titles.count);
    free(titles.items);
}

bool write_report(const report_request *request) {
    ranking_list datasets = rankings_of_sweep(request->shown, "");
    document page;
    start_document(&page, request->folder, "bitfloor report", request->gallery->theme->name);
    if (datasets.count > 0) add_answers(&page, datasets, request);
    add_problems(&page, request);
    if (datasets.count > 0) add_lead_figure(&page, datasets, request->gallery);
    add_sections(&page, datasets, request);
    free(datasets.items);
    return save_document(&page);
}

/* ---- The answers in a terminal ---- */

enum { DATASET, FLOOR, SHIP, SHIP_SIZE, SHIP_SPEED, SMALLEST, SMALLEST_SIZE, ANSWER_COLUMNS };

typedef struct {
    const char *cells[ANSWER_COLUMNS];
} answer_row;

static answer_row answer_for(const ranking *ranked, const report_request *request) {
    codec_advice advice = advice_for(*ranked, request->bandwidth);
    const result *ship = advice.to_ship, *smallest = smallest_of_all(ranked);
    free_advice(&advice);
    return (answer_row){{[DATASET] = name_of(request, *ranked),
                         [FLOOR] = number_text(per_value(ranked->dataset, main_floor(ranked->dataset))),
                         [SHIP] = ship ? ship->codec : "none",
                         [SHIP_SIZE] = ship ? number_text(bits_per_value(ship)) : "",
                         [SHIP_SPEED] = ship && is_timed(ship) ? timing_text(ship, DECODING) : "",
                         [SMALLEST] = smallest ? smallest->codec : "none",
                         [SMALLEST_SIZE] = smallest ? number_text(bits_per_value(smallest)) : ""}};
}

/* Prints aligned columns. The first row has the headings. */
static void print_answer_rows(FILE *out, const answer_row *rows, size_t count) {
    size_t widths[ANSWER_COLUMNS] = {0};
    for (size_t i = 0; i < count; i++)
        for (size_t column = 0; column < ANSWER_COLUMNS; column++)
            widths[column] = MAX(widths[column], character_count(rows[i].cells[column]));
    for (size_t i = 0; i < count; i++) {
        for (size_t column = 0; column < ANSWER_COLUMNS; column++) {
            const char *cell = rows[i].cells[column];
            int bytes =
                (int)(widths[column] - character_count(cell) + strlen(cell)); /* printf pads to bytes */
            bool is_name = column == DATASET || column == SHIP || column == SMALLEST;
            ink emphasis = column == SHIP ? BOLD : PLAIN;
            fprintf(out, "%s%*s%s%s", ink_for(out, i == 0 ? FAINT : emphasis), is_name ? -bytes : bytes, cell,
                    ink_for(out, PLAIN), column + 1 < ANSWER_COLUMNS ? "  " : "\n");
        }
    }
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

void print_answers(FILE *out, const report_request *request) {
    ranking_list datasets = rankings_of_sweep(request->shown, "");
    if (datasets.count > 0) {
        answer_row *rows = allocate(datasets.count + 1, sizeof *rows);
        rows[0] = (answer_row){{"dataset", "floor", "ship", "size", "M/s", "smallest", "size"}};
        for (size_t i = 0; i < datasets.count; i++) rows[i + 1] = answer_for(&datasets.items[i], request);
        fputc('\n', out);
        print_answer_rows(out, rows, datasets.count + 1);
        fputc('\n', out);
        print_answer_legend(out, datasets.items[0], request->bandwidth);
        free(rows);
    }
    print_faults(out, request->shown);
    fflush(out);
    free(datasets.items);
}
