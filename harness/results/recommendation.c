#include "harness/results/recommendation.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "harness/results/ties.h"
#include "harness/results/wording.h"
#include "harness/system/terminal.h"

const char *no_pick_text(const advice *given) {
    return given->library_ran
               ? "None of libbitfloor's codecs that ran makes this data smaller: store it as it is."
               : "No codec of libbitfloor was measured, so none is recommended.";
}

const char *step_range_text(step one) {
    if (one.from == 0) return isinf(one.to) ? say("any bandwidth") : say("up to %s", rate_text(one.to));
    return isinf(one.to) ? say("from %s", rate_text(one.from))
                         : say("%s to %s", rate_text(one.from), rate_text(one.to));
}

const char *ties_text(const advice *given) {
    const char *text = "";
    for (size_t i = 0; i < given->ties.count; i++) text = append_item(text, ", ", given->ties.items[i]);
    return text;
}

const char *search_text(const result *one) {
    return say("%s bits per value, %s ns per seek%s", bits_text(bits_per_value(one)),
               timing_text(one, operation_named("seek")),
               has_speed(one, operation_named("intersect"))
                   ? say(", %s ns per value to intersect", timing_text(one, operation_named("intersect")))
                   : "");
}

void each_sentence(const char *text, void (*visit)(void *context, const char *sentence), void *context) {
    for (const char *at = text; *at;) {
        const char *end = strstr(at, SENTENCE_SEPARATOR);
        char *sentence = format_text("%.*s", (int)(end ? (size_t)(end - at) : strlen(at)), at);
        visit(context, sentence);
        at += strlen(sentence) + (end ? strlen(SENTENCE_SEPARATOR) : 0);
        free(sentence);
    }
}

static void print_choice(FILE *out, const char *title, const result *one, const char *remark) {
    fprintf(out, "  %-30s %s: %s bits per value (%s)%s%s\n", title, one->codec,
            bits_text(bits_per_value(one)), distance_text(one),
            is_timed(one) ? say(", decodes %s M/s", figure_text(speed_of(one, DECODING).mints)) : "", remark);
}

static void print_fastest(FILE *out, ranking ranked, const result *fastest) {
    size_t ties = 0;
    for (const result *one = ranked.items; one < END_OF(ranked); one++)
        ties += one != fastest && is_timed(one) && !has_role(one, ROLE_REFERENCE) &&
                !is_clearly_faster(speed_of(fastest, DECODING), speed_of(one, DECODING));
    print_choice(out, "fastest", fastest, ties ? say("; ties with %s", counted(ties, "other")) : "");
}

static void print_pick(FILE *out, const advice *it) {
    const result *pick = it->pick;
    const char *why = is_timed(pick)
                          ? say("which gets the values back soonest at %s, in %s", rate_text(it->bandwidth),
                                duration_text(seconds_to_values(pick, it->bandwidth)))
                          : say("libbitfloor's smallest");
    fprintf(out, "  Ship %s%s%s, %s: bf_open(\"%s\", &codec)\n", ink_for(out, BOLD), pick->codec,
            ink_for(out, PLAIN), why, pick->codec);
    const char *ties = ties_text(it);
    if (*ties) fprintf(out, "  It ties with %s.\n", ties);
    if (it->outsider)
        fprintf(out, "  %s would be %s, but is not in libbitfloor.\n", it->outsider->codec,
                is_timed(pick) ? "sooner" : "smaller");
    if (is_timed(pick) &&
        (double)pick->dataset->raw_bytes / it->bandwidth < seconds_to_values(pick, it->bandwidth))
        fprintf(
            out,
            "  At this bandwidth the raw data would arrive sooner still: compress it only to save space.\n");
}

static void print_assumption(void *out, const char *sentence) {
    fprintf(out, "  Note: %s\n", sentence);
}

static void print_finding(void *out, const char *clause) {
    fprintf(out, "  Found: %s.\n", clause);
}

void print_recommendation(FILE *out, ranking ranked, double bandwidth) {
    if (!is_ok(&ranked.items[0])) return;
    advice it = advice_for(ranked, bandwidth);
    fprintf(out, "%sRecommendation for %s%s\n", ink_for(out, BOLD), ranked.dataset->name,
            ink_for(out, PLAIN));
    each_sentence(ranked.dataset->findings, print_finding, out);
    floor_mark lead = floor_of(ranked.dataset, true);
    fprintf(out, "  %-30s %s bits per value\n", lead.name, bits_text(per_value(ranked.dataset, lead.bits)));
    print_choice(out, "smallest", &ranked.smallest, "");
    if (it.fastest) print_fastest(out, ranked, it.fastest);
    if (it.steps.count > 1) {
        fprintf(out, "  Soonest to fetch and decode, by --bandwidth:\n");
        for (const step *one = it.steps.items; one < END_OF(it.steps); one++)
            print_choice(out, say("  %s", step_range_text(*one)), one->winner, "");
    }
    if (it.pick)
        print_pick(out, &it);
    else
        fprintf(out, "  %s\n", no_pick_text(&it));
    if (it.for_search)
        fprintf(out, "  To search it in place, ship %s%s%s: %s.\n", ink_for(out, BOLD), it.for_search->codec,
                ink_for(out, PLAIN), search_text(it.for_search));
    each_sentence(ranked.dataset->assumptions, print_assumption, out);
    free_advice(&it);
}
