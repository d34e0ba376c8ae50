#include "harness/report/report.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "harness/report/claims.h"
#include "harness/report/document.h"
#include "harness/results/recommendation.h"
#include "harness/results/ties.h"
#include "harness/results/wording.h"

static void add_choice(document *page, const cell *one) {
    char *text =
        !one ? format_text("none")
             : format_text("%s (%s%s)", one->codec, distance_text(one),
                           is_timed(one) ? say(", %s M/s", figure_text(one->timed.decode.mints)) : "");
    add_text(page, text);
    free(text);
}

static const char *name_of(const gallery *drawn, cells block) {
    return dataset_name(drawn->names, block.items[0].dataset);
}

static void add_answer(document *page, cells block, const gallery *drawn) {
    advice it = advice_for(block);
    char *ties = ties_text(&it),
         *why = format_text("%s%s%s%s",
                            !it.pick            ? no_pick_text(&it)
                            : is_timed(it.pick) ? say("soonest at %s", rate_text(it.bandwidth))
                                                : "smallest",
                            *ties ? "; ties with " : "", ties,
                            *block.items[0].assumptions ? "; see its notes" : "");
    add_text(page, name_of(drawn, block));
    add_choice(page, it.pick);
    add_text(page, why);
    add_choice(page, it.smallest);
    free(ties);
    free(why);
    free_advice(&it);
}

static void add_answers(document *page, blocks datasets, const gallery *drawn) {
    add_heading(page, 2, "Which codec?");
    start_table(page, "lppl", (const char *[]){"dataset", "ship", "why", "smallest of all"});
    for (size_t i = 0; i < datasets.count; i++) add_answer(page, datasets.items[i], drawn);
    end_table(page);
    add_paragraph(page, "In brackets: the distance from the floor, and millions of values decoded a second.");
}

/* The first file, or else the first dataset. */
static const char *lead_dataset(blocks datasets) {
    for (const cells *block = datasets.items; block < END_OF(datasets); block++)
        if (!is_generated(&block->items[0])) return block->items[0].dataset;
    return datasets.count > 0 ? datasets.items[0].items[0].dataset : NULL;
}

/* Size against decode speed, or without speeds, size. */
static void add_lead_figure(document *page, blocks datasets, const gallery *drawn) {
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
                  "few bits a list at most, because the decoder is told each stream's size for free.");
}

static void add_search_answers(document *page, blocks datasets, const gallery *drawn) {
    size_t rows = 0;
    for (size_t i = 0; i < datasets.count; i++) {
        advice it = advice_for(datasets.items[i]);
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

static void add_speed(document *page, cells block, const cell *one, activity way) {
    speed measured = speed_of(one, way);
    const char *letters = tie_letters(block, one, way),
               *text = say("%s %s%s%s", timing_text(one, way), spread_text(measured), *letters ? " " : "",
                           letters);
    add_number(page, has_speed(one, way) ? text : "", timing_figure(one, way));
}

static void add_cell(document *page, cells block, const cell *one) {
    add_text(page, one->codec);
    if (is_ok(one)) {
        add_number(page, grouped((double)one->bytes), (double)one->bytes);
        add_number(page, bits_text(bits_per_value(one)), bits_per_value(one));
        add_number(page, distance_text(one), over_floor(one));
        add_number(page, one->bytes ? figure_text(ratio_of(one)) : "", ratio_of(one));
    }
    for (size_t i = 0; !is_ok(one) && i < 4; i++) add_text(page, "");
    for (activity way = 0; way < DIRECTIONS; way++) add_speed(page, block, one, way);
    for (activity way = 0; way < DIRECTIONS; way++)
        add_number(page, one->memory[way] ? size_text((double)one->memory[way]) : "",
                   (double)one->memory[way]);

    char *remark = !is_ok(one) ? format_text("%s: %s", status_names[one->status], one->reason)
                               : format_text("%s", is_timed(one) ? one->isa : one->reason);
    add_text(page, remark);
    free(remark);
}

static void add_queries(document *page, cells block) {
    start_table(page, "lrrrrrr",
                (const char *[]){"searched in place", "bits a value", "decode M/s", "get ns", "seek ns",
                                 "intersect ns", "unite ns"});
    for (const cell *one = block.items; one < END_OF(block); one++) {
        if (!has_speed(one, GETTING)) continue;
        add_text(page, one->codec);
        add_number(page, bits_text(bits_per_value(one)), bits_per_value(one));
        for (activity way = DECODING; way <= UNITING; way++) add_speed(page, block, one, way);
    }
    end_table(page);
    const cell *roaring = find_cell(block, block.items[0].dataset, "roaring");
    add_paragraph(page, "%s%s", QUERY_UNITS,
                  roaring && has_speed(roaring, GETTING)
                      ? " A seek also gives the value's index, which Roaring has to count out."
                      : "");
}

static void add_assumption(void *page, const char *sentence) {
    add_paragraph(page, "Note: %s", sentence);
}

static void add_finding(void *page, const char *clause) {
    add_paragraph(page, "Found: %s.", clause);
}

static void add_steps(document *page, cells block) {
    advice it = advice_for(block);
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

static void add_dataset(document *page, cells block, const gallery *drawn) {
    const cell *first = &block.items[0];
    floor_mark lead = floor_of(first, true), other = floor_of(first, false);
    start_section(page, name_of(drawn, block), dataset_text(first));
    add_paragraph(page, "Dataset %s: %s. The %s is %s bits a value; the %s, %s.", first->dataset,
                  dataset_text(first), lead.name, bits_text(per_value(first, lead.bits)), other.name,
                  bits_text(per_value(first, other.bits)));
    each_sentence(first->findings, add_finding, page);
    each_sentence(first->assumptions, add_assumption, page);
    add_steps(page, block);
    add_figures(page, drawn, first->dataset);
    start_table(page, "lrrrrrrrrp",
                (const char *[]){"codec", "bytes", "bits a value", "vs floor", "ratio", "encode M/s",
                                 "decode M/s", "encode memory", "decode memory", "note"});
    for (size_t i = 0; i < block.count; i++) add_cell(page, block, &block.items[i]);
    end_table(page);
    if (is_timed(first))
        add_paragraph(page,
                      "± is how far another run may differ, and speeds in a column that share a letter are "
                      "ties. Memory is the peak heap and stack of one call. %s",
                      sample_text(block));
    if (small_data_warning(block)) add_paragraph(page, "%s", small_data_warning(block));
    if (any_has_speed(block, GETTING)) add_queries(page, block);
    end_section(page);
}

static void add_faults(document *page, cells all, const char *missing) {
    if (missing) add_paragraph(page, "These results are incomplete: %s.", missing);
    size_t faults = 0;
    for (size_t i = 0; i < all.count; i++) faults += is_faulty(&all.items[i]);
    if (faults)
        add_paragraph(page, "The round trip failed in %s, for which there are no figures.",
                      counted(faults, "cell"));
}

static void add_origin(document *page, blocks datasets, cells all) {
    char *origin = origin_text(datasets);
    add_paragraph(page, "%s", origin);
    free(origin);
    bool has_roaring = false;
    for (size_t i = 0; i < all.count; i++)
        has_roaring |= is_timed(&all.items[i]) && bf_spec_has_name(all.items[i].codec, "roaring");
    if (has_roaring)
        add_paragraph(
            page,
            "roaring runs on the system's CRoaring, and Debian 12 builds that without vector instructions. "
            "There it proves Roaring's size, not its speed.");
}

bool write_report(const char *folder, cells all, cells shown, const gallery *drawn, const char *missing) {
    blocks datasets = group_by_dataset(shown, ""), everything = group_by_dataset(shown, NULL);
    document page;
    start_document(&page, folder, "bitfloor report", drawn->colours->name);
    if (datasets.count > 0) add_answers(&page, datasets, drawn);
    add_faults(&page, shown, missing);
    add_lead_figure(&page, datasets, drawn);

    bool has_sweeps = everything.count > datasets.count;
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
    for (size_t i = 0; i < datasets.count; i++) add_dataset(&page, datasets.items[i], drawn);
    if (has_sweeps) {
        start_section(&page, titles.items[page.sections],
                      "size against density, list length and a parameter");
        add_paragraph(&page,
                      "The numbers behind these curves are the rows of results.csv that name a sweep.");
        add_figures(&page, drawn, SUBJECT_SWEEPS);
        end_section(&page);
    }
    start_section(&page, titles.items[page.sections], "what others have written, against these results");
    add_claims(&page, all);
    end_section(&page);
    start_section(&page, titles.items[page.sections], "the advice, the floor and the machine");
    add_terms(&page);
    add_origin(&page, everything, shown);
    end_section(&page);
    free(titles.items);
    free_blocks(&datasets);
    free_blocks(&everything);
    return save_document(&page);
}
