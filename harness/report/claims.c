#include "harness/report/claims.h"

#include <math.h>
#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "harness/results/ranking.h"
#include "harness/results/wording.h"

typedef struct {
    bool holds;
    char *evidence; /* NULL where the results lack the cells */
} finding;

static const result *ok_result(ranking ranked, const char *codec) {
    const result *one = find_in_ranking(ranked, codec);
    return one && is_ok(one) ? one : NULL;
}

/* The first dataset of this generator with lists of these lengths; a width of 0 stands for any. */
static ranking generated(ranking_list datasets, const char *generator, uint64_t width, uint64_t shortest,
                         uint64_t longest) {
    for (size_t i = 0; i < datasets.count; i++) {
        const dataset_record *any = datasets.items[i].dataset;
        if (is_generated(any) && !*any->sweep && bf_spec_has_name(any->name, generator) &&
            (!width || any->width == width) && any->count / any->lists >= shortest &&
            any->count / any->lists <= longest)
            return datasets.items[i];
    }
    return (ranking){0};
}

static ranking articles_set(ranking_list datasets) {
    return generated(datasets, "random", 64, 65536, 65536);
}
static double per_list(const result *one, double total) {
    return total / (double)one->dataset->lists;
}

static finding bucket_size(ranking_list datasets) {
    const result *bucket = ok_result(articles_set(datasets), "bucket");
    if (!bucket) return (finding){0};
    double bytes = per_list(bucket, (double)bucket->bytes),
           least = per_list(bucket, bucket->dataset->bound_bits / 8);
    return (finding){bytes == 459264 && round(least) == 405033,
                     format_text("%s bytes per list, and a floor of %s.", grouped(bytes), grouped(least))};
}

static finding lzma_against_bucket(ranking_list datasets) {
    const result *bucket = ok_result(articles_set(datasets), "bucket"),
                 *lzma = ok_result(articles_set(datasets), "lzma");
    if (!bucket || !lzma || !is_timed(bucket) || !is_timed(lzma)) return (finding){0};
    double encode = speed_of(bucket, ENCODING).mints / speed_of(lzma, ENCODING).mints,
           decode = speed_of(bucket, DECODING).mints / speed_of(lzma, DECODING).mints;
    return (finding){
        lzma->bytes < bucket->bytes && encode > 1 && decode > 1,
        format_text(
            "lzma takes %s bytes per list. bucket encodes at %s times its speed, and decodes at %s times.",
            grouped(per_list(lzma, (double)lzma->bytes)), figure_text(encode), figure_text(decode))};
}

static finding delta_against_gamma(ranking_list datasets) {
    double gamma_until = 0, delta_from = INFINITY;
    for (size_t i = 0; i < datasets.count; i++) {
        const result *gamma = ok_result(datasets.items[i], "gamma"),
                     *delta = ok_result(datasets.items[i], "delta");
        if (!gamma || !delta || strcmp(gamma->dataset->sweep, "density") != 0) continue;
        if (delta->bytes < gamma->bytes)
            delta_from = fmin(delta_from, mean_gap(gamma->dataset));
        else
            gamma_until = fmax(gamma_until, mean_gap(gamma->dataset));
    }
    if (gamma_until == 0 || isinf(delta_from)) return (finding){0};
    return (finding){
        gamma_until < delta_from,
        format_text("On uniform sets gamma is the smaller up to a mean gap of %s, and delta from %s on.",
                    grouped(gamma_until), grouped(delta_from))};
}

/* A claim to be among the best is held against these and no others, so that its verdict does not depend on
 * what else was run: a codec of each family that there was when it was made. */
static const char *const rivals_of_simple[] = {"delta", "varint", "bitpack", "interpolative"};

/* The best of the rivals; NULL unless they and `simple` all have the figure. */
static const result *best_rival(ranking ranked, bool by_speed) {
    const result *simple = ok_result(ranked, "simple"), *best = NULL;
    if (!simple || (by_speed && !is_timed(simple))) return NULL;
    for (size_t i = 0; i < sizeof rivals_of_simple / sizeof *rivals_of_simple; i++) {
        const result *one = ok_result(ranked, rivals_of_simple[i]);
        if (!one || (by_speed && !is_timed(one))) return NULL;
        if (!best || (by_speed ? speed_of(one, DECODING).mints > speed_of(best, DECODING).mints
                               : one->bytes < best->bytes))
            best = one;
    }
    return best;
}

static finding simple_on_short_lists(ranking_list datasets) {
    ranking ranked = generated(datasets, "sparse", 0, 1, 64);
    const result *simple = ok_result(ranked, "simple"), *best = best_rival(ranked, false);
    if (!best) return (finding){0};
    return (finding){(double)simple->bytes <= 1.1 * (double)best->bytes,
                     format_text("On %s it takes %s bits per value, and %s takes %s.", simple->dataset->name,
                                 bits_text(bits_per_value(simple)), best->codec,
                                 bits_text(bits_per_value(best)))};
}

static finding simple_speed(ranking_list datasets) {
    ranking ranked = generated(datasets, "sparse", 0, 65, UINT64_MAX);
    const result *simple = ok_result(ranked, "simple"), *fastest = best_rival(ranked, true);
    if (!fastest) return (finding){0};
    double share = speed_of(simple, DECODING).mints / speed_of(fastest, DECODING).mints;
    return (finding){
        share >= 0.5,
        format_text("On %s it encodes %s and decodes %s million values per second: %.0f%% of the "
                    "decode speed of %s.",
                    simple->dataset->name, figure_text(speed_of(simple, ENCODING).mints),
                    figure_text(speed_of(simple, DECODING).mints), 100 * share, fastest->codec)};
}

#define RIVALS "delta, varint, bitpack and interpolative"

static const struct {
    const char *text, *needs;
    finding (*test)(ranking_list datasets);
} claims[] = {
    {"bucket stores 65,536 random 64-bit values in 459,264 bytes, where the floor is 405,033 (5snb.club, "
     "2023).",
     "bucket on the generator random", bucket_size},
    {"On those values lzma is smaller than bucket, but slower (5snb.club, 2023).",
     "bucket and lzma, timed, on the generator random", lzma_against_bucket},
    {"delta overtakes gamma as the numbers grow (Elias, 1975).", "gamma and delta on the suite sweeps",
     delta_against_gamma},
    {"simple does well on short sparse lists (Romero, 2018). Read as: within 10% of the smallest of " RIVALS
     ".",
     "simple, " RIVALS " on sparse:n=16,lists=32768", simple_on_short_lists},
    {"simple is very fast (Romero, 2018). Read as: at least half the decode speed of the fastest of " RIVALS
     ".",
     "simple, " RIVALS ", timed, on the generator sparse", simple_speed},
};

void add_claims(document *page, const result_set *all) {
    ranking_list datasets = rank_by_dataset(all->items, all->count, NULL);
    start_table(page, "plp", (const char *[]){"claim", "verdict", "evidence"});
    for (size_t i = 0; i < sizeof claims / sizeof *claims; i++) {
        finding found = claims[i].test(datasets);
        add_text(page, claims[i].text);
        add_text(page, !found.evidence ? "not tested" : found.holds ? "holds" : "does not hold");
        add_text(page, found.evidence ? found.evidence : say("It needs %s.", claims[i].needs));
        free(found.evidence);
    }
    end_table(page);
    free_rankings(&datasets);
}
