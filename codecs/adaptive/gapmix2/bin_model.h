/* An adaptive model of a column's bins, for numbers that depend on those before them.
 *
 * The bins are the leaves of a binary tree, and each fork parts their weight as evenly as it can. A bin is
 * coded as its *path* from the root, so a likely one takes few decisions. A decision's prior is what the
 * table says, so the model starts out as good as the static coder, and learns only how each context differs
 * from that. */
#ifndef BITFLOOR_GAPMIX2_BIN_MODEL_H
#define BITFLOOR_GAPMIX2_BIN_MODEL_H

#include "codecs/adaptive/gapfit/bins.h"
#include "codecs/adaptive/gapmix2/counted_weights.h"
#include "codecs/io/logarithm.h"

enum { MOST_CONTEXT_BITS = 14, LEAF = MOST_BINS };

/* A fork goes by the first bin of its upper side, and a leaf by LEAF plus its bin. */
typedef struct {
    int32_t prior; /* of the upper side */
    uint16_t side[2];
} fork;

typedef struct {
    fork forks[MOST_BINS];
    uint16_t root;
    learning learning;
    unsigned hash_bits;
    uint32_t bins;      /* the last ones, 9 bits each */
    uint32_t decisions; /* the last ones, a bit each */
    uint32_t quarters;  /* the first two decisions on each of the last bins */
    counted_weight alone[MOST_BINS];
    union {
        /* A context's forks follow from its hash on. */
        counted_weight hashed[(1 << MOST_CONTEXT_BITS) + MOST_BINS];
        uint64_t before[MOST_BINS + 1]; /* while the tree is grown */
    };
} bin_model;

/* Of the bins from `first` to before `end`. `before` sums their weights. Two levels down a side has at most
 * half of the weight or is a leaf, so this recurses under 70 deep. */
static inline uint16_t grow_forks(bin_model *model, const uint64_t *before, size_t first, size_t end) {
    if (end - first == 1) return (uint16_t)(LEAF + first);
    size_t middle = first + 1;
    while (middle + 1 < end && before[middle] + before[middle + 1] < before[first] + before[end]) middle++;
    bit_cost odds = log2_of(before[end] - before[middle]) - log2_of(before[middle] - before[first]);
    model->forks[middle] =
        (fork){(int32_t)odds * (1 << (ODDS_BITS - 16)),
               {grow_forks(model, before, first, middle), grow_forks(model, before, middle, end)}};
    return (uint16_t)middle;
}

static inline void start_bin_model(bin_model *model, const gapfit_bins *bins, size_t count) {
    uint64_t *before = model->before;
    before[0] = 0;
    for (size_t bin = 0; bin < bins->count; bin++) before[bin + 1] = before[bin] + bin_weight(bins, bin);
    model->root = grow_forks(model, before, 0, bins->count);
    set_learning(&model->learning, 10, 32);
    model->hash_bits = MIN(bitlen(count) + 4, MOST_CONTEXT_BITS);
    model->bins = model->decisions = model->quarters = 0;
    memset(model->alone, 0, bins->count * sizeof *model->alone);
    memset(model->hashed, 0, (((size_t)1 << model->hash_bits) + bins->count) * sizeof *model->hashed);
}

BF_INLINE counted_weight *weights_after(bin_model *model, uint32_t kind, uint32_t history, unsigned length) {
    uint32_t key = (uint32_t)low_bits(history, length) << 2 | kind;
    return model->hashed + ((key + 1) * UINT32_C(0x9E3779B1) >> (32 - model->hash_bits));
}

BF_INLINE size_t code_bin(range_coder *coder, bin_model *model, size_t bin, bool decoding) {
    counted_weight *by_last = weights_after(model, 0, model->bins, 9),
                   *by_two = weights_after(model, 1, model->bins, 18),
                   *by_quarters = weights_after(model, 2, model->quarters, 4),
                   *by_decisions = weights_after(model, 3, model->decisions, 20);
    size_t at = model->root;
    uint32_t decisions = model->decisions, depth = 0;
    for (; at < LEAF; depth++) {
        counted_weight *const weights[] = {model->alone + at, by_last + at, by_two + at, by_quarters + at,
                                           by_decisions + at};
        bool is_upper = code_counted(coder, &model->learning, model->forks[at].prior, weights,
                                     COUNT_OF(weights), bin >= at, decoding);
        at = model->forks[at].side[is_upper];
        decisions = 2 * decisions + is_upper;
        if (depth < 2) model->quarters = 2 * model->quarters + is_upper;
    }
    model->decisions = decisions;
    model->bins = model->bins << 9 | (uint32_t)(at - LEAF);
    return at - LEAF;
}

#endif
