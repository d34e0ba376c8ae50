#include "harness/report/report.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "harness/report/claims.h"
#include "harness/report/document.h"
#include "harness/results/recommendation.h"
#include "harness/results/ties.h"
#include "harness/results/wording.h"

static void add_choice(document *page, const result *one) {
    char *text =
        !one ? format_text("none")
             : format_text("%s (%s%s)", one->codec, distance_text(one),
                           is_timed(one) ? say(", %s M/s", figure_text(speed_of(one, DECODING).mints)) : "");
    add_text(page, text);
    free(text);
}

static const char *name_of(const gallery *drawn, ranking ranked) {
    return dataset_name(drawn->names, ranked.dataset);
}

static void add_answer(document *page, ranking ranked, const report_request *request) {
    advice it = advice_for(ranked, request->bandwidth);
    const char *ties = ties_text(&it),
               *why = say("%s%s%s%s",
                          !it.pick            ? no_pick_text(&it)
                          : is_timed(it.pick) ? say("soonest at %s", rate_text(it.bandwidth))
                                              : "smallest",
                          *ties ? "; ties with " : "", ties,
                          *ranked.dataset->assumptions ? "; see its notes" : "");
    add_text(page, name_of(request->drawn, ranked));
    add_choice(page, it.pick);
    add_text(page, why);
    add_choice(page, is_ok(&ranked.smallest) ? &ranked.smallest : NULL);
    free_advice(&it);
}

static void add_answers(document *page, ranking_list datasets, const report_request *request) {
    bool hides_codecs = false;
    for (size_t i = 0; i < datasets.count; i++) hides_codecs |= datasets.items[i].hidden > 0;
    add_heading(page, 2, "Which codec?");
    start_table(page, "lppl",
                (const char *[]){"dataset", hides_codecs ? "ship, of the codecs shown" : "ship", "why",
                                 "smallest of all"});
    for (size_t i = 0; i < datasets.count; i++) add_answer(page, datasets.items[i], request);
    end_table(page);
    add_paragraph(page, "In brackets: the distance from the floor, and millions of values decoded a second.");
}

/* The first file, or else the first dataset. */
static const char *lead_dataset(ranking_list datasets) {
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++)
        if (!is_generated(ranked->dataset)) return ranked->dataset->name;
    return datasets.count > 0 ? datasets.items[0].dataset->name : NULL;
}

/* Size against decode speed, or without speeds, size. */
static void add_lead_figure(document *page, ranking_list datasets, const gallery *drawn) {
    const char *lead = lead_dataset(datasets);
    const drawn_figure *chosen = NULL;
    for (const drawn_figure *one = drawn->items; lead && one < END_OF(*drawn); one++)
        if (one->svg && strcmp(one->subject, lead) == 0 &&
            (!chosen || strncmp(one->name, "decode", strlen("decode")) == 0))
            chosen = one;
    if (chosen) add_figure(page, chosen);
}

static void add_terms(document *page) {
    add_paragraph(page, "The codec to ship is the one of libbitfloor that gets the values back soonest: its "
                        "bytes over the bandwidth, plus decoding. Without speeds, it is the smallest.");
    add_paragraph(page,
                  "The floor, log2 C(2^W, N), is the bits that it takes to tell all sets of N values of W "
                  "bits apart. For a file whose width was not given, each list's maximum + 1 stands for 2^W. "
                  "A codec gets well under the floor only by finding structure. On random data it can gain a "
                  "few bits per list at most, because the decoder is told each stream's size for free.");
}

static void add_search_answers(document *page, ranking_list datasets, const gallery *drawn) {
    size_t rows = 0;
    for (size_t i = 0; i < datasets.count; i++) {
        advice it = advice_for(datasets.items[i], 0);
        if (it.for_search) {
            if (rows++ == 0)
                start_table(page, "llp", (const char *[]){"dataset", "to search in place", "which takes"});
            add_text(page, name_of(drawn, datasets.items[i]));
            add_text(page, it.for_search->codec);
            add_text(page, search_text(it.for_search));
        }
        free_advice(&it);
    }
    if (rows == 0) return;
    end_table(page);
    add_paragraph(page, "The codec to search in place is libbitfloor's smallest among those whose seek takes "
                        "at most 1.5 times as long as the quickest's.");
}

static void add_speed(document *page, const tie_groups *ties, const result *one, operation_id id) {
    speed measured = speed_of(one, id);
    const char *letters = tie_letters(ties, one, id),
               *text = say("%s %s%s%s", timing_text(one, id), spread_text(measured), *letters ? " " : "",
                           letters);
    add_number(page, has_speed(one, id) ? text : "", one->timings[id].figure);
}

static void add_result(document *page, const tie_groups *ties, const result *one) {
    add_text(page, one->codec);
    if (is_ok(one)) {
        add_number(page, grouped((double)one->bytes), (double)one->bytes);
        add_number(page, bits_text(bits_per_value(one)), bits_per_value(one));
        add_number(page, distance_text(one), over_floor(one));
        add_number(page, one->bytes ? figure_text(ratio_of(one)) : "", ratio_of(one));
    }
    for (size_t i = 0; !is_ok(one) && i < 4; i++) add_text(page, "");
    for (operation_id id = 0; id < DIRECTIONS; id++) add_speed(page, ties, one, id);
    for (operation_id id = 0; id < DIRECTIONS; id++)
        add_number(page, one->memory[id] ? size_text((double)one->memory[id]) : "", (double)one->memory[id]);

    char *remark = !is_ok(one) ? format_text("%s: %s", status_names[one->status], one->reason)
                               : format_text("%s", is_timed(one) ? one->isa : one->reason);
    add_text(page, remark);
    free(remark);
}

static void add_queries(document *page, ranking ranked, const tie_groups *ties) {
    const char *headings[MOST_OPERATIONS + 1] = {"searched in place", "bits per value", "decode M/s"},
                                           *alignment = "lrr";
    for (operation_id id = DIRECTIONS; id < operation_count; id++) {
        headings[strlen(alignment)] = say("%s ns", operations[id].name);
        alignment = say("%sr", alignment);
    }
    start_table(page, alignment, headings);
    for (const result *one = ranked.items; one < END_OF(ranked); one++) {
        if (!has_query_speed(one)) continue;
        add_text(page, one->codec);
        add_number(page, bits_text(bits_per_value(one)), bits_per_value(one));
        for (operation_id id = DECODING; id < operation_count; id++) add_speed(page, ties, one, id);
    }
    end_table(page);
    const result *roaring = find_in_ranking(ranked, "roaring");
    add_paragraph(page, "%s%s", QUERY_UNITS,
                  roaring && has_query_speed(roaring)
                      ? " A seek also gives the value's index, which Roaring has to count out."
                      : "");
}

static void add_assumption(void *page, const char *sentence) {
    add_paragraph(page, "Note: %s", sentence);
}

static void add_finding(void *page, const char *clause) {
    add_paragraph(page, "Found: %s.", clause);
}

static void add_steps(document *page, ranking ranked, double bandwidth) {
    advice it = advice_for(ranked, bandwidth);
    if (it.steps.count > 1) {
        start_table(page, "lp", (const char *[]){"bandwidth", "soonest to fetch and decode"});
        for (size_t i = 0; i < it.steps.count; i++) {
            add_text(page, step_range_text(it.steps.items[i]));
            add_choice(page, it.steps.items[i].winner);
        }
        end_table(page);
    }
    free_advice(&it);
}

static void add_dataset(document *page, ranking ranked, const report_request *request) {
    const gallery *drawn = request->drawn;
    tie_groups ties = find_ties(ranked);
    const result *first = &ranked.items[0];
    floor_mark lead = floor_of(first->dataset, true), other = floor_of(first->dataset, false);
    start_section(page, name_of(drawn, ranked), dataset_text(first->dataset));
    add_paragraph(page, "Dataset %s: %s. The %s is %s bits per value; the %s, %s.", first->dataset->name,
                  dataset_text(first->dataset), lead.name, bits_text(per_value(first->dataset, lead.bits)),
                  other.name, bits_text(per_value(first->dataset, other.bits)));
    each_sentence(first->dataset->findings, add_finding, page);
    each_sentence(first->dataset->assumptions, add_assumption, page);
    add_steps(page, ranked, request->bandwidth);
    add_figures(page, drawn, first->dataset->name);
    start_table(page, "lrrrrrrrrp",
                (const char *[]){"codec", "bytes", "bits per value", "vs floor", "ratio", "encode M/s",
                                 "decode M/s", "encode memory", "decode memory", "note"});
    for (size_t i = 0; i < ranked.count; i++) add_result(page, &ties, &ranked.items[i]);
    end_table(page);
    if (is_timed(first))
        add_paragraph(page,
                      "± is how far another run may differ, and speeds in a column that share a letter are "
                      "ties. Memory is the peak heap and stack of one call. %s",
                      sample_text(ranked));
    if (small_data_warning(ranked)) add_paragraph(page, "%s", small_data_warning(ranked));
    if (any_has_query_speed(ranked)) add_queries(page, ranked, &ties);
    end_section(page);
}

static void add_faults(document *page, ranking_list shown, const char *missing) {
    if (missing) add_paragraph(page, "These results are incomplete: %s.", missing);
    size_t faults = 0;
    for (const ranking *ranked = shown.items; ranked < END_OF(shown); ranked++)
        for (const result *row = ranked->items; row < END_OF(*ranked); row++) faults += is_faulty(row);
    if (faults)
        add_paragraph(page, "The round trip failed in %s, for which there are no figures.",
                      counted(faults, "result"));
}

static void add_origin(document *page, ranking_list shown) {
    add_paragraph(page, "%s", origin_text(shown));
    bool has_roaring = false;
    for (const ranking *ranked = shown.items; ranked < END_OF(shown); ranked++)
        for (const result *row = ranked->items; row < END_OF(*ranked); row++)
            has_roaring |= is_timed(row) && bf_spec_has_name(row->codec, "roaring");
    if (has_roaring)
        add_paragraph(
            page,
            "roaring runs on the system's CRoaring, and Debian 12 builds that without vector instructions. "
            "There it proves Roaring's size, not its speed.");
}

bool write_report(const report_request *request) {
    const gallery *drawn = request->drawn;
    ranking_list datasets = rankings_of_sweep(request->shown, "");
    document page;
    start_document(&page, request->folder, "bitfloor report", drawn->colours->name);
    if (datasets.count > 0) add_answers(&page, datasets, request);
    add_faults(&page, request->shown, request->missing);
    add_lead_figure(&page, datasets, drawn);

    bool has_sweeps = request->shown.count > datasets.count;
    words titles = {0};
    if (datasets.count > 0) APPEND(titles, "All datasets");
    for (size_t i = 0; i < datasets.count; i++) APPEND(titles, name_of(drawn, datasets.items[i]));
    if (has_sweeps) APPEND(titles, "Sweeps");
    APPEND(titles, "Published claims");
    APPEND(titles, "How to read this");
    add_contents(&page, titles);

    if (datasets.count > 0) {
        start_section(&page, titles.items[page.sections], "every codec's size on each");
        add_figures(&page, drawn, SUBJECT_OVERVIEW);
        add_search_answers(&page, datasets, drawn);
        end_section(&page);
    }
    for (size_t i = 0; i < datasets.count; i++) add_dataset(&page, datasets.items[i], request);
    if (has_sweeps) {
        start_section(&page, titles.items[page.sections],
                      "size against density, list length and a parameter");
        add_paragraph(&page,
                      "The numbers behind these curves are the rows of results.csv that name a sweep.");
        add_figures(&page, drawn, SUBJECT_SWEEPS);
        end_section(&page);
    }
    start_section(&page, titles.items[page.sections], "what others have written, against these results");
    add_claims(&page, request->all);
    end_section(&page);
    start_section(&page, titles.items[page.sections], "the advice, the floor and the machine");
    add_terms(&page);
    add_origin(&page, request->shown);
    end_section(&page);
    free(titles.items);
    free(datasets.items);
    return save_document(&page);
}
