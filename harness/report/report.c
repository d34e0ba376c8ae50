#include "harness/report/report.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "harness/figures/figures.h"
#include "harness/report/claims.h"
#include "harness/report/document.h"
#include "harness/results/wording.h"

static phrase speed_text(speed measured) {
    return say("%s%s", is_noisy(measured) ? "≈" : "", figure_text(measured.mints).text);
}

static void add_choice(document *page, const cell *one) {
    if (!one) {
        add_text(page, "");
        return;
    }
    char *text = format_text("%s (%s%s)", one->codec, distance_text(one).text,
                             is_timed(one) ? say(", %s M/s", speed_text(one->timed.decode).text).text : "");
    add_text(page, text);
    free(text);
}

static void add_answers(document *page, blocks datasets) {
    add_heading(page, 2, "Which codec?");
    start_table(page, "lppp",
                (const char *[]){"dataset", "smallest", "fastest", "fastest within 10% of the smallest"});
    for (size_t i = 0; i < datasets.count; i++) {
        answer best = answer_for(datasets.items[i], false);
        add_text(page, datasets.items[i].items[0].dataset);
        add_choice(page, best.smallest);
        add_choice(page, best.fastest);
        add_choice(page, best.balanced);
    }
    end_table(page);
    add_paragraph(
        page,
        "In brackets: the distance from the floor, and the decode speed in millions of values a second. "
        "copy, the yardstick, is not counted as fastest. A speed marked ≈ spread by more than %.0f%% over "
        "its "
        "repetitions, which is too wide to rank.",
        100 * WIDEST_FAIR_SPREAD);
    add_paragraph(
        page,
        "The floor, log2 C(2^W, N), is an average over all possible lists, so no codec beats it on uniform "
        "data. On clustered or real data a codec can lie under it, by finding structure or because the "
        "values use only part of their range.");
}

static void add_cell(document *page, const cell *one) {
    add_text(page, one->codec);
    if (is_ok(one)) {
        add_number(page, grouped((double)one->bytes).text, (double)one->bytes);
        add_number(page, bits_text(bits_per_value(one)).text, bits_per_value(one));
        add_number(page, distance_text(one).text, over_floor(one));
        add_number(page, one->bytes ? figure_text(ratio_of(one)).text : "", ratio_of(one));
    }
    for (size_t i = 0; !is_ok(one) && i < 4; i++) add_text(page, "");
    add_number(page, is_timed(one) ? speed_text(one->timed.encode).text : "", one->timed.encode.mints);
    add_number(page, is_timed(one) ? speed_text(one->timed.decode).text : "", one->timed.decode.mints);

    bool sampled = is_timed(one) && one->timed.count > 0 && one->timed.count < one->count;
    char *remark = !is_ok(one) ? format_text("%s: %s", status_names[one->status], one->reason)
                   : sampled   ? format_text("timed on %s", counted(one->timed.count, "value").text)
                               : format_text("%s", is_timed(one) ? one->isa : "");
    add_text(page, remark);
    free(remark);
}

static void add_dataset(document *page, cells block, const gallery *drawn) {
    const cell *first = &block.items[0];
    add_heading(page, 2, first->dataset);
    add_paragraph(page, "%s. The floor is %s bits a value; counting only up to each list's maximum, %s.",
                  dataset_text(first).text, bits_text(per_value(first, first->bound_bits)).text,
                  bits_text(per_value(first, first->range_bound_bits)).text);
    if (is_timed(first) && first->count < LEAST_FAIR_COUNT)
        add_paragraph(page, "%s", small_data_warning().text);
    start_table(page, "lrrrrrrp",
                (const char *[]){"codec", "bytes", "bits a value", "vs floor", "ratio", "encode M/s",
                                 "decode M/s", "note"});
    for (size_t i = 0; i < block.count; i++) add_cell(page, &block.items[i]);
    end_table(page);
    add_figures(page, drawn, first->dataset);
}

static void add_caveats(document *page, cells all, const char *missing) {
    if (missing) add_paragraph(page, "These results are incomplete: %s.", missing);
    size_t faults = 0;
    bool has_roaring = false;
    for (size_t i = 0; i < all.count; i++) {
        faults += is_faulty(&all.items[i]);
        has_roaring |= is_timed(&all.items[i]) && bf_spec_has_name(all.items[i].codec, "roaring");
    }
    if (faults)
        add_paragraph(page, "The round trip failed in %s, for which there are no figures.",
                      counted(faults, "cell").text);
    if (has_roaring)
        add_paragraph(
            page,
            "roaring runs on the system's CRoaring, which Debian builds without vector instructions: it "
            "proves Roaring's size, not its speed.");
}

bool write_report(const char *folder, cells all, const gallery *drawn, const char *missing) {
    blocks datasets = group_by_dataset(all, ""), everything = group_by_dataset(all, NULL);
    document page;
    start_document(&page, folder, "bitfloor report", drawn->colours->name);
    if (datasets.count > 0) add_answers(&page, datasets);
    add_caveats(&page, all, missing);
    char *origin = origin_text(everything);
    add_paragraph(&page, "%s", origin);
    free(origin);
    add_figures(&page, drawn, SUBJECT_OVERVIEW);

    for (size_t i = 0; i < datasets.count; i++) add_dataset(&page, datasets.items[i], drawn);
    if (everything.count > datasets.count) {
        add_heading(&page, 2, "Sweeps");
        add_paragraph(&page,
                      "The numbers behind these curves are the rows of results.csv that name a sweep.");
        add_figures(&page, drawn, SUBJECT_SWEEPS);
    }
    add_heading(&page, 2, "Published claims");
    add_claims(&page, all);
    free_blocks(&datasets);
    free_blocks(&everything);
    return save_document(&page);
}
