#include "harness/report/claims.h"

#include "common/memory.h"
#include "common/spec.h"
#include "harness/results/wording.h"

typedef struct {
    bool is_confirmed;
    const char *evidence; /* NULL if the results cannot test the claim */
} claim_verdict;

static const claim_verdict not_tested = {0};

static const result *ok_result(ranking ranked, const char *codec) {
    return find_in_ranking(ok_results(ranked), codec);
}

/* Returns the first dataset that is on no sweep, comes from this generator, and has a mean list length from
 * `shortest` to `longest`. A `width` of 0 allows any width. The ranking is empty if there is none. */
static ranking find_generated(ranking_list datasets, const char *generator, uint64_t width, uint64_t shortest,
                              uint64_t longest) {
    for (size_t i = 0; i < datasets.count; i++) {
        const dataset_record *data = datasets.items[i].dataset;
        if (is_generated(data) && !*data->sweep && bf_spec_has_name(data->name, generator) &&
            (!width || data->width == width) && data->count / data->lists >= shortest &&
            data->count / data->lists <= longest)
            return datasets.items[i];
    }
    return (ranking){0};
}

/* ---- bucket ---- */

/* The article that describes bucket measures 65,536 random 64-bit values. */
static ranking dataset_of_bucket_article(ranking_list datasets) {
    return find_generated(datasets, "random", 64, 65536, 65536);
}

static double per_list(const result *row, double total) {
    return total / (double)row->dataset->lists;
}

static claim_verdict test_bucket_size(ranking_list datasets) {
    const result *bucket = ok_result(dataset_of_bucket_article(datasets), "bucket");
    if (!bucket) return not_tested;
    double bytes = per_list(bucket, (double)bucket->bytes),
           bound = per_list(bucket, bucket->dataset->bound_bits / 8);
    return (claim_verdict){bytes == 459264 && round(bound) == 405033,
                           say("%s bytes per list, and a floor of %s.", grouped(bytes), grouped(bound))};
}

static claim_verdict test_lzma_against_bucket(ranking_list datasets) {
    ranking ranked = dataset_of_bucket_article(datasets);
    const result *bucket = ok_result(ranked, "bucket"), *lzma = ok_result(ranked, "lzma");
    if (!bucket || !lzma || !is_timed(bucket) || !is_timed(lzma)) return not_tested;
    double encode = speed_of(bucket, ENCODING).mints / speed_of(lzma, ENCODING).mints;
    double decode = speed_of(bucket, DECODING).mints / speed_of(lzma, DECODING).mints;
    return (claim_verdict){
        lzma->bytes < bucket->bytes && encode > 1 && decode > 1,
        say("lzma takes %s bytes per list. bucket encodes %s times and decodes %s times as fast.",
            grouped(per_list(lzma, (double)lzma->bytes)), number_text(encode), number_text(decode))};
}

/* ---- gamma and delta ---- */

static claim_verdict test_delta_against_gamma(ranking_list datasets) {
    double gamma_until = 0, delta_from = INFINITY; /* mean gaps */
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        const result *gamma = ok_result(*ranked, "gamma"), *delta = ok_result(*ranked, "delta");
        if (!gamma || !delta || strcmp(ranked->dataset->sweep, "density") != 0) continue;
        if (delta->bytes < gamma->bytes)
            delta_from = fmin(delta_from, mean_gap(ranked->dataset));
        else
            gamma_until = fmax(gamma_until, mean_gap(ranked->dataset));
    }
    if (gamma_until == 0 || isinf(delta_from)) return not_tested;
    return (claim_verdict){
        gamma_until < delta_from,
        say("On uniform sets, gamma is smaller up to a mean gap of %s, and delta from %s on.",
            grouped(gamma_until), grouped(delta_from))};
}

/* ---- simple ---- */

/* The claims about simple are tested against these codecs and no others, so that a verdict does not depend on
 * what else was run. They are one codec of each family that existed when the claims were made. */
static const char *const rivals_of_simple[] = {"delta", "varint", "bitpack", "interpolative"};
#define RIVALS_IN_WORDS "delta, varint, bitpack and interpolative"

/* Returns the smallest rival, or the fastest to decode. Returns NULL unless simple and all rivals have that
 * measurement. */
static const result *best_rival(ranking ranked, bool by_speed) {
    const result *simple = ok_result(ranked, "simple"), *best = NULL;
    if (!simple || (by_speed && !is_timed(simple))) return NULL;
    for (size_t i = 0; i < COUNT_OF(rivals_of_simple); i++) {
        const result *rival = ok_result(ranked, rivals_of_simple[i]);
        if (!rival || (by_speed && !is_timed(rival))) return NULL;
        if (by_speed)
            best = faster_of(best, rival, DECODING);
        else if (!best || rival->bytes < best->bytes)
            best = rival;
    }
    return best;
}

static claim_verdict test_simple_on_short_lists(ranking_list datasets) {
    ranking ranked = find_generated(datasets, "sparse", 0, 1, 64);
    const result *simple = ok_result(ranked, "simple"), *smallest = best_rival(ranked, false);
    if (!smallest) return not_tested;
    return (claim_verdict){(double)simple->bytes <= 1.1 * (double)smallest->bytes,
                           say("On %s, simple takes %s bits per value, and %s takes %s.",
                               simple->dataset->name, bits_text(bits_per_value(simple)), smallest->codec,
                               bits_text(bits_per_value(smallest)))};
}

static claim_verdict test_simple_speed(ranking_list datasets) {
    ranking ranked = find_generated(datasets, "sparse", 0, 65, UINT64_MAX);
    const result *simple = ok_result(ranked, "simple"), *fastest = best_rival(ranked, true);
    if (!fastest) return not_tested;
    double share = speed_of(simple, DECODING).mints / speed_of(fastest, DECODING).mints;
    return (claim_verdict){
        share >= 0.5,
        say("On %s, simple encodes %s and decodes %s million values per second, which is %.0f%% "
            "of the decode speed of %s.",
            simple->dataset->name, timing_text(simple, ENCODING), timing_text(simple, DECODING), 100 * share,
            fastest->codec)};
}

/* ---- The table ---- */

static const struct {
    const char *text;
    claim_verdict (*test)(ranking_list datasets);
} claims[] = {
    {"bucket stores 65,536 random 64-bit values in 459,264 bytes, where the floor is 405,033 (5snb.club, "
     "2023).",
     test_bucket_size},
    {"On 65,536 random 64-bit values, lzma is smaller than bucket, but slower (5snb.club, 2023).",
     test_lzma_against_bucket},
    {"delta overtakes gamma as the numbers grow (Elias, 1975).", test_delta_against_gamma},
    {"simple does well on short sparse lists (Romero, 2018). This is taken to mean within 10% of the "
     "smallest of " RIVALS_IN_WORDS ".",
     test_simple_on_short_lists},
    {"simple is very fast (Romero, 2018). This is taken to mean at least half the decode speed of the "
     "fastest of " RIVALS_IN_WORDS ".",
     test_simple_speed},
};

tested_claims test_claims(const result_set *results) {
    ranking_list datasets = rank_by_dataset(results->items, results->count, NULL);
    tested_claims tested = {0};
    for (size_t i = 0; i < COUNT_OF(claims); i++) {
        claim_verdict verdict = claims[i].test(datasets);
        if (verdict.evidence)
            APPEND(tested, (tested_claim){claims[i].text, verdict.evidence, verdict.is_confirmed});
    }
    free_rankings(&datasets);
    return tested;
}
