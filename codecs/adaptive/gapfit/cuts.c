/* Binary segmentation. A gap has three *traits*, which stand for what a model could fit: its magnitude, the
 * magnitude of its change from the gap before, and its trailing zeros. Histograms of them are kept for equal
 * stretches of the list. The border at which two histograms in place of one would save the most becomes a
 * cut, and so on, while that saves enough. Each cut then moves to its exact place. */
#include "codecs/adaptive/gapfit/cuts.h"

#include "codecs/adaptive/gapfit/sampling.h"

enum { KINDS = 3, CHANGES_FROM = 64, ZEROS_FROM = 128, SHORTEST_STRETCH = 256, MOST_SAMPLED = 96 };

typedef struct {
    cutting *work;
    const void *values; /* from the one before the first gap */
    bool wide;
    size_t count, stretches;
    size_t sampled; /* in each stretch */
    size_t trait_count;
    uint8_t traits[TRAITS]; /* those that come at all */
} survey;

BF_INLINE void traits_at(const survey *list, size_t index, size_t traits[KINDS]) {
    uint64_t from = value_at(list->values, index, list->wide),
             gap = value_at(list->values, index + 1, list->wide) - from;
    uint64_t last = from - value_at(list->values, index - (index > 0), list->wide);
    traits[0] = floor_log2(2 * gap + 1);
    traits[1] = CHANGES_FROM + floor_log2(2 * (MAX(gap, last) - MIN(gap, last)) + 1);
    traits[2] = ZEROS_FROM + (size_t)__builtin_ctzll(gap | 1U << (TRAITS - ZEROS_FROM - 1));
}

static size_t border_at(const survey *list, size_t border) {
    return list->count * border / list->stretches;
}

static void count_traits(survey *list) {
    uint32_t(*before)[TRAITS] = list->work->before;
    sampling plan = sampling_of(list->count, list->sampled * list->stretches);
    memset(before[0], 0, sizeof *before);
    for (size_t stretch = 0; stretch < list->stretches; stretch++) {
        memcpy(before[stretch + 1], before[stretch], sizeof *before);
        for (size_t i = stretch * list->sampled; i < (stretch + 1) * list->sampled; i++) {
            size_t traits[KINDS];
            traits_at(list, drawn(plan, i), traits);
            for (size_t kind = 0; kind < KINDS; kind++) before[stretch + 1][traits[kind]]++;
        }
    }
    for (size_t trait = 0; trait < TRAITS; trait++) {
        list->traits[list->trait_count] = (uint8_t)trait;
        list->trait_count += before[list->stretches][trait] > 0;
    }
}

/* Of the samples between two borders. */
static bit_cost entropy_between(const survey *list, size_t first, size_t end) {
    const uint32_t *low = list->work->before[first], *high = list->work->before[end];
    bit_cost entropy = KINDS * count_log2((end - first) * list->sampled);
    for (size_t i = 0; i < list->trait_count; i++)
        entropy -= count_log2(high[list->traits[i]] - low[list->traits[i]]);
    return entropy;
}

/* The stretches from one border to another, with their best cut. */
typedef struct {
    size_t first, end, cut;
    bit_cost gain; /* in the whole list, beyond what it must save */
} segment;

/* Chance alone saves about a bit for each trait. The traits say much the same twice over, so half counts. */
static segment segment_of(const survey *list, size_t first, size_t end, bit_cost least_gain) {
    const bit_cost piece_cost = BITS(300);
    bit_cost one_in = (bit_cost)(list->count / (list->stretches * list->sampled));
    segment best = {first, end, first, 0};
    bit_cost whole = entropy_between(list, first, end) - BITS(2 * list->trait_count);
    bit_cost needed = piece_cost + least_gain * (bit_cost)(border_at(list, end) - border_at(list, first));
    for (size_t cut = first + 1; cut < end; cut++) {
        bit_cost saved = whole - entropy_between(list, first, cut) - entropy_between(list, cut, end);
        bit_cost gain = saved * one_in / 2 - needed;
        if (gain > best.gain) best = (segment){first, end, cut, gain};
    }
    return best;
}

/* The index within a stretch of the border, and after `least`, before which the gaps suit the left side best
 * and from which they suit the right. */
static size_t exact_cut(const survey *list, segment left, segment right, size_t least) {
    uint32_t(*before)[TRAITS] = list->work->before;
    bit_cost leaning[TRAITS], sum = 0, highest = INT64_MIN;
    for (size_t trait = 0; trait < TRAITS; trait++)
        leaning[trait] = log2_of(2 * (before[left.end][trait] - before[left.first][trait]) + 1) -
                         log2_of(2 * (before[right.end][trait] - before[right.first][trait]) + 1);
    bit_cost by_size = KINDS * (log2_of(right.end - right.first) - log2_of(left.end - left.first));
    size_t best = 0;
    for (size_t at = MAX(border_at(list, left.end - 1), least); at + 1 < border_at(list, left.end + 1);
         at++) {
        size_t traits[KINDS];
        traits_at(list, at, traits);
        sum += leaning[traits[0]] + leaning[traits[1]] + leaning[traits[2]] + by_size;
        best = sum > highest ? at + 1 : best;
        highest = MAX(highest, sum);
    }
    return best;
}

size_t bf_find_cuts(cutting *work, const void *values, bool wide, size_t before, size_t count,
                    bit_cost least_gain, size_t ends[MOST_PIECES]) {
    survey list = {work, (const uint8_t *)values + before * value_size(wide), wide, count,
                   .stretches = MIN(count / SHORTEST_STRETCH, MOST_STRETCHES)};
    ends[0] = count;
    if (list.stretches < 2) return 1;
    list.sampled = MIN(count / list.stretches / 8, MOST_SAMPLED);
    count_traits(&list);

    /* Each piece takes time to fit, so there are only a few for each value. */
    size_t pieces = 1, most = MIN(4 + count / 16384, MOST_PIECES);
    segment segments[MOST_PIECES] = {segment_of(&list, 0, list.stretches, least_gain)};
    for (; pieces < most; pieces++) {
        size_t at = 0;
        for (size_t i = 1; i < pieces; i++) at = segments[i].gain > segments[at].gain ? i : at;
        segment whole = segments[at];
        if (whole.gain == 0) break;
        memmove(segments + at + 1, segments + at, (pieces - at) * sizeof *segments);
        segments[at] = segment_of(&list, whole.first, whole.cut, least_gain);
        segments[at + 1] = segment_of(&list, whole.cut, whole.end, least_gain);
    }
    for (size_t i = 0; i + 1 < pieces; i++)
        ends[i] = exact_cut(&list, segments[i], segments[i + 1], i ? ends[i - 1] : 0);
    ends[pieces - 1] = count;
    return pieces;
}
