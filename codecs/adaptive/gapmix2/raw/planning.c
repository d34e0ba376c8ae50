/* A trial of the model is slow, so predictors are first compared by a *rough cost*: the bits per value that a
 * sample of their residuals would take if only their signs and lengths were entropy-coded. The best predictor
 * of each kind then gets a trial, unless its rough cost is far above the lowest. */
#include "codecs/adaptive/gapmix2/raw/planning.h"

enum { PLAN_SAMPLE = 2048, PLAN_CLASSES = 128 };

/* Returns the index of one of `samples` values that are spread over the column from `start` on. The spacing
 * is irregular, so that the sample does not fall in step with a period. */
static size_t sample_index(const raw_column *column, size_t start, size_t sample, size_t samples) {
    size_t length = column->count - start;
    return start +
           (size_t)((((uint128)sample << 32) + (hash_into(0, sample) >> 32)) * length / samples >> 32);
}

/* Returns the entropy of a histogram of `total` items, in bits per item. */
static bit_cost entropy_of(const uint32_t *counts, size_t bins, size_t total) {
    bit_cost bits = count_log2(total);
    for (size_t bin = 0; bin < bins; bin++) bits -= count_log2(counts[bin]);
    return bits / (bit_cost)total;
}

/* Returns the rough cost of `total` residuals, from their counts by magnitude_class plus 64. */
static bit_cost cost_of_classes(const uint32_t *counts, size_t total) {
    bit_cost low_bits_cost = 0;
    for (int length = 2; length < 64; length++)
        low_bits_cost += BITS(length - 1) * (counts[64 + length] + counts[64 - length]);
    return entropy_of(counts, PLAN_CLASSES, total) + low_bits_cost / (bit_cost)total;
}

/* A predictor and its rough cost. */
typedef struct {
    column_predictor predictor;
    bit_cost cost;
} costed_predictor;

static const bit_cost NO_PREDICTOR = BITS(1000);

/* Replaces *best by a predictor without sources, if that is cheaper by more than `margin`. */
static void offer_predictor(const raw_column *column, column_predictor predictor, bit_cost margin,
                            costed_predictor *best) {
    uint32_t counts[PLAN_CLASSES] = {0};
    size_t samples = MIN(column->count - 1, PLAN_SAMPLE);
    for (size_t sample = 0; sample < samples; sample++) {
        size_t i = sample_index(column, 1, sample, samples);
        counts[64 + magnitude_class((int64_t)(column_at(column, i) - base_at(column, &predictor, i)))]++;
    }
    bit_cost cost = cost_of_classes(counts, samples);
    if (cost + margin < best->cost) *best = (costed_predictor){predictor, cost};
}

enum { MEDIAN_SAMPLE = 63 };

/* Offers a predictor with the constant 0, and then with its median residual as the constant. The median
 * centres the residuals of a counter or a clock, whose steps are alike but far from 0. */
static void offer_with_median(const raw_column *column, column_predictor predictor, bit_cost margin,
                              costed_predictor *best) {
    offer_predictor(column, predictor, margin, best);
    int64_t sorted[MEDIAN_SAMPLE];
    for (size_t sample = 0; sample < MEDIAN_SAMPLE; sample++) {
        size_t i = sample_index(column, 1, sample, MEDIAN_SAMPLE), place = sample;
        int64_t residual = (int64_t)(column_at(column, i) - base_at(column, &predictor, i));
        for (; place > 0 && sorted[place - 1] > residual; place--) sorted[place] = sorted[place - 1];
        sorted[place] = residual;
    }
    predictor.constant = (uint64_t)sorted[MEDIAN_SAMPLE / 2];
    if (predictor.constant) offer_predictor(column, predictor, BITS(1) / 2, best);
}

/* ---- The lag ---- */

enum { LAG_SAMPLE = 48, LAG_FINALISTS = 6, LAG_BATCH = 256, LONGEST_LAG = 1 << 17 };

/* The lags that have the lowest scores so far, the best first. */
typedef struct {
    size_t lags[LAG_FINALISTS];
    uint32_t scores[LAG_FINALISTS];
} lag_ranking;

static void rank_lag(lag_ranking *ranking, size_t lag, uint32_t score) {
    for (size_t place = LAG_FINALISTS;
         place-- > 0 && (!ranking->lags[place] || score < ranking->scores[place]);) {
        if (place + 1 < LAG_FINALISTS) {
            ranking->lags[place + 1] = ranking->lags[place];
            ranking->scores[place + 1] = ranking->scores[place];
        }
        ranking->lags[place] = lag;
        ranking->scores[place] = score;
    }
}

/* Returns the best seasonal predictor. Every lag is scored on a few values, by the lengths of its residuals
 * at the orders 0 and 1, and the best lags of each order are then compared by their rough costs. */
static costed_predictor best_seasonal(const raw_column *column) {
    size_t longest = MIN(MAX(MIN(column->count / 3, 1 << 13), column->count / 16), LONGEST_LAG);
    lag_ranking rankings[2] = {0};
    for (size_t first = 2; first <= longest; first += LAG_BATCH) {
        uint32_t scores[2][LAG_BATCH] = {0};
        size_t lags = MIN(longest + 1 - first, LAG_BATCH);
        for (size_t sample = 0; sample < LAG_SAMPLE; sample++) {
            size_t i = sample_index(column, longest + 1, sample, LAG_SAMPLE);
            uint64_t value = column_at(column, i), previous = column_at(column, i - 1);
            for (size_t k = 0; k < lags; k++) {
                uint64_t change = value - column_at(column, i - first - k),
                         earlier_change = previous - column_at(column, i - first - k - 1);
                scores[0][k] += bitlen(2 * distance_from_zero(change));
                scores[1][k] += bitlen(2 * distance_from_zero(change - earlier_change));
            }
        }
        for (size_t order = 0; order < 2; order++)
            for (size_t k = 0; k < lags; k++) rank_lag(&rankings[order], first + k, scores[order][k]);
    }
    costed_predictor best = {.cost = NO_PREDICTOR};
    for (unsigned order = 0; order < 2; order++)
        for (size_t place = 0; place < LAG_FINALISTS && rankings[order].lags[place]; place++)
            offer_with_median(
                column,
                (column_predictor){.order = order, .lag = rankings[order].lags[place], .is_seasonal = true},
                BITS(1) / 32, &best);
    return best;
}

/* ---- Sources ---- */

enum { REACH_SAMPLE = 128, SOURCE_WINDOWS = 2, SOURCE_WINDOW_LENGTH = 1024 };

/* How far a value is from the nearest of the values shortly before it, as a length in bits. */
typedef struct {
    bit_cost mean;
    unsigned upper_quartile;
} nearest_distances;

static nearest_distances distances_within(const raw_column *column, size_t sources) {
    nearest_distances distances = {0};
    uint32_t counts[65] = {0};
    for (size_t sample = 0; sample < REACH_SAMPLE; sample++) {
        size_t i = sample_index(column, column->count / 4, sample, REACH_SAMPLE);
        uint64_t nearest = UINT64_MAX;
        for (size_t back = 1; back <= MIN(i, sources); back++)
            nearest = MIN(nearest, distance_from_zero(column_at(column, i) - column_at(column, i - back)));
        counts[width_of(nearest)]++;
        distances.mean += BITS(width_of(nearest)) / REACH_SAMPLE;
    }
    for (size_t within = counts[0]; within < REACH_SAMPLE * 3 / 4;)
        within += counts[++distances.upper_quartile];
    return distances;
}

/* Returns the rough cost of a predictor with sources, which includes the entropy of the sources. The first
 * half of each window only fills the table of sources. */
static bit_cost cost_with_sources(const raw_column *column, column_predictor predictor) {
    uint32_t classes[PLAN_CLASSES] = {0}, uses[1 << PREDICTOR_MAX_SOURCE_BITS] = {0};
    size_t stride = column->count / SOURCE_WINDOWS, length = MIN(stride, SOURCE_WINDOW_LENGTH), total = 0;
    source_table sources;
    start_sources(&sources, column_at(column, 0));
    for (size_t start = 0; start < SOURCE_WINDOWS * stride; start += stride)
        for (size_t i = start; i < start + length; i++) {
            uint64_t value = column_at(column, i);
            size_t source = nearest_source(&sources, &predictor, i, value);
            if (i >= start + length / 2) {
                classes[64 + magnitude_class((int64_t)(value - sources.last[source]))]++;
                uses[source]++;
                total++;
            }
            advance_source(&sources, &predictor, source, i, value);
        }
    return cost_of_classes(classes, total) + entropy_of(uses, COUNT_OF(uses), total);
}

/* Finds the best two predictors with 4, 16, 64 or 256 sources. In best[0], a source follows its values. In
 * best[1] the reach is 0, which makes the table a cache of the latest values, for values that soon recur. A
 * large table is slow, so it is tried only if choosing among that many values seems to beat `simple_cost`. */
static void find_sources(const raw_column *column, bit_cost simple_cost, costed_predictor best[2]) {
    best[0] = best[1] = (costed_predictor){.cost = NO_PREDICTOR};
    for (unsigned bits = 2; bits <= PREDICTOR_MAX_SOURCE_BITS && column->count >> bits >= 8; bits += 2) {
        nearest_distances distances = distances_within(column, (size_t)1 << bits);
        if (bits > 2 && distances.mean + BITS(bits) > simple_cost) continue;
        const unsigned reaches[] = {MIN(distances.upper_quartile + 2, 63), 0};
        for (size_t kind = 0; kind < COUNT_OF(reaches); kind++) {
            column_predictor predictor = {.lag = 2, .source_bits = bits, .reach = reaches[kind]};
            bit_cost cost = cost_with_sources(column, predictor);
            if (cost + BITS(1) / 8 < best[kind].cost) best[kind] = (costed_predictor){predictor, cost};
        }
    }
}

/* ---- Trials ---- */

/* Returns the plan of a predictor, for a column whose largest and smallest values are `extent` apart. The
 * residuals are searched by magnitude if most are far inside their range, which then takes fewer decisions.
 *
 * With sources, a base depends on which values the model passes over in streaks, so the range allows for any
 * value of the column as the base. */
static column_plan plan_for(const raw_column *column, column_predictor predictor, uint64_t extent) {
    if (predictor.source_bits) {
        bool wraps = extent >> 63;
        return (column_plan){
            predictor, {wraps ? INT64_MIN : -(int64_t)extent, wraps ? INT64_MAX : (int64_t)extent, true}};
    }
    number_range range = {.low = INT64_MAX, .high = INT64_MIN};
    uint64_t total_length = 0;
    for (size_t i = 1; i < column->count; i++) {
        uint64_t residual = column_at(column, i) - base_at(column, &predictor, i);
        range.low = MIN(range.low, (int64_t)residual);
        range.high = MAX(range.high, (int64_t)residual);
        total_length += bitlen(distance_from_zero(residual));
    }
    range.by_magnitude = total_length + 2 * (column->count - 1) <
                         bitlen((uint64_t)range.high - (uint64_t)range.low) * (column->count - 1);
    return (column_plan){predictor, range};
}

bf_status bf_plan_column(const bf_kernels *kernels, const raw_column *column, column_plan *plan,
                         size_t *size) {
    assert(column->count >= SHORTEST_PLANNED);
    uint64_t smallest = UINT64_MAX, largest = 0;
    for (size_t i = 0; i < column->count; i++) {
        smallest = MIN(smallest, column_at(column, i));
        largest = MAX(largest, column_at(column, i));
    }
    costed_predictor seasonal = best_seasonal(column), constant = {.cost = NO_PREDICTOR},
                     differences = constant;
    size_t lag = seasonal.predictor.lag;
    offer_predictor(column, (column_predictor){.lag = lag, .constant = smallest}, 0, &constant);
    for (unsigned order = 1; order <= PREDICTOR_MAX_ORDER && differences.predictor.order == order - 1;
         order++)
        offer_with_median(column, (column_predictor){.order = order, .lag = lag}, BITS(1) / 4, &differences);
    bit_cost simple = MIN(constant.cost, differences.cost), lowest = MIN(simple, seasonal.cost);
    costed_predictor with_sources[2];
    find_sources(column, simple, with_sources);

    /* The model often does far better than the rough cost of the two simple kinds. */
    const struct {
        costed_predictor best;
        bit_cost limit;
    } kinds[] = {{constant, simple + BITS(4)},
                 {differences, simple + BITS(3)},
                 {seasonal, simple},
                 {with_sources[0], lowest + BITS(1) / 4},
                 {with_sources[1], lowest}};
    *size = SIZE_MAX;
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        if (kinds[kind].best.cost > kinds[kind].limit) continue;
        column_plan trial = plan_for(column, kinds[kind].best.predictor, largest - smallest);
        size_t trial_size;
        if (bf_estimate_modelled(kernels, column, &trial, &trial_size) != BF_OK) return BF_NO_MEMORY;
        if (trial_size >= *size) continue;
        *plan = trial;
        *size = trial_size;
    }
    return BF_OK;
}
