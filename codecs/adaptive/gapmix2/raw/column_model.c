/* The model has three ways to code values, from the slowest to the fastest:
 *
 * - A value's residual is coded as a number (predictor.h, number_model.h and trend.h).
 * - If a guess at the value has usually been right, one decision first says whether it is right again.
 * - If a guess has been right many times in a row, the length of the rest of that *streak* is coded.
 *
 * Three *guessers* make the guesses: a match on values, a match on differences (matches.h), and the previous
 * value, which is treated as a match that stays at a distance of 1. */
#include "codecs/adaptive/gapmix2/raw/column_model.h"

#include <stdlib.h>

#include "codecs/adaptive/gapmix2/raw/matches.h"
#include "codecs/adaptive/gapmix2/raw/trend.h"

/* ---- The state ---- */

enum { BY_VALUES, BY_DIFFERENCES, BY_PREVIOUS, GUESSERS, MATCHES = BY_PREVIOUS, NO_GUESSER = GUESSERS };

/* A guess gets a decision of its own from this hit rate on, in units of 2^-16. The decision saves time, but
 * it costs bits when it fails often. */
enum { LEADING_HIT_RATE = 3 << 14 };

typedef struct {
    raw_column column;
    column_predictor predictor;
    stretch_table stretch;

    column_match guessers[GUESSERS];
    /* By the guesser's state, and by which of the other two make the same guess. */
    uint16_t hit_rates[GUESSERS][MATCH_STATES][4];
    bit_counter *hit_counters; /* a hash table of 2^hit_bits counters */
    unsigned hit_bits;
    lane_weights hit_weights[GUESSERS];
    uint64_t hit_decisions;

    number_model residual_model, streak_model, source_model;
    residual_trend trend;
    uint64_t streaks[2]; /* the lengths that were coded last, the latest first */

    source_table sources;
    uint64_t source_history;                                   /* one byte for each of the latest sources */
    uint64_t source_residuals[1 << PREDICTOR_MAX_SOURCE_BITS]; /* the last residual of each source */
} column_model;

/* Returns a new model in one block of memory for the caller to free, or NULL. The hash tables are sized for
 * `count` values, and take at most 26 MiB. */
static column_model *new_model(const raw_column *column, const column_plan *plan, size_t count) {
    const column_predictor *predictor = &plan->predictor;
    unsigned length = bitlen(count), residual_bits = MIN(length, 15),
             streak_bits = MIN(MAX(length, 6) - 5, 10),
             source_bits = predictor->source_bits ? MIN(length, 12) : 1, match_bits = MIN(length, 20),
             hit_bits = MIN(length + 4, 16);
    size_t buckets =
               (size_t)NUMBER_CONTEXTS * ((1U << residual_bits) + (1U << streak_bits) + (1U << source_bits)),
           match_words = (size_t)MATCH_TABLES << match_bits, words = MATCHES * match_words + (1U << hit_bits);
    /* One more bucket leaves room to align the others with cache lines. */
    column_model *model =
        calloc(1, sizeof *model + (buckets + 1) * sizeof(counter_bucket) + words * sizeof(uint32_t));
    if (!model) return NULL;
    model->column = *column;
    model->predictor = *predictor;
    fill_stretch_table(&model->stretch);

    uint8_t *end = (uint8_t *)(model + 1);
    counter_bucket *bucket = (counter_bucket *)(end + -(uintptr_t)end % sizeof(counter_bucket));
    uint64_t span = (uint64_t)plan->residuals.high - (uint64_t)plan->residuals.low,
             first = column_at(column, 0);
    bucket = start_number_model(&model->residual_model, plan->residuals, span <= column->count, bucket,
                                residual_bits);
    bucket = start_number_model(&model->streak_model, (number_range){0, (int64_t)column->count, true}, false,
                                bucket, streak_bits);
    bucket =
        start_number_model(&model->source_model, (number_range){0, (1 << predictor->source_bits) - 1, false},
                           true, bucket, source_bits);
    uint32_t *word = (uint32_t *)bucket;
    for (size_t g = 0; g < GUESSERS; g++)
        model->guessers[g] = start_match(g < MATCHES ? word + g * match_words : NULL, match_bits);
    model->hit_counters = (bit_counter *)(word + MATCHES * match_words);
    model->hit_bits = hit_bits;
    start_weights(model->hit_weights, GUESSERS);
    start_trend(&model->trend, has_constant_base(predictor) ? first - predictor->constant : 0, span);
    start_sources(&model->sources, first);
    return model;
}

/* One copy of code_number for the numbers that are not residuals, whose speed matters less. */
NOT_INLINED static size_t code_other_number(range_coder *coder, const stretch_table *stretch,
                                            number_model *model, const number_clues *clues, size_t number,
                                            bool decoding) {
    return (size_t)code_number(coder, stretch, model, clues, (int64_t)number, decoding);
}

/* ---- Guesses ---- */

/* The guesses at one value. */
typedef struct {
    uint64_t of[GUESSERS];
    unsigned states[GUESSERS];
    uint16_t *hit_rates[GUESSERS];
    size_t wrong; /* the guesser that was last found to be wrong, or NO_GUESSER */
} value_guesses;

BF_INLINE value_guesses guess_value(column_model *model, size_t index, size_t wrong) {
    value_guesses guesses = {.wrong = wrong};
#pragma GCC unroll 4
    for (size_t g = 0; g < GUESSERS; g++) {
        guesses.of[g] = match_guess(&model->column, index, model->guessers[g].distance, g == BY_DIFFERENCES);
        guesses.states[g] = state_of_misses(model->guessers[g].misses);
    }
#pragma GCC unroll 4
    for (size_t g = 0; g < GUESSERS; g++) {
        int allies = 2 * (guesses.of[g] == guesses.of[(g + 1) % GUESSERS]) +
                     (guesses.of[g] == guesses.of[(g + 2) % GUESSERS]);
        guesses.hit_rates[g] = &model->hit_rates[g][guesses.states[g]][allies];
    }
    return guesses;
}

BF_INLINE bool is_ruled_out(const value_guesses *guesses, uint64_t guess) {
    return guesses->wrong != NO_GUESSER && guess == guesses->of[guesses->wrong];
}

/* Returns the *leader*: the first guesser with the highest hit rate, if that is high enough. */
BF_INLINE size_t leader_of(const value_guesses *guesses) {
    size_t leader = NO_GUESSER;
    unsigned best = LEADING_HIT_RATE - 1;
#pragma GCC unroll 4
    for (size_t g = 0; g < GUESSERS; g++)
        if (*guesses->hit_rates[g] > best && !is_ruled_out(guesses, guesses->of[g])) {
            leader = g;
            best = *guesses->hit_rates[g];
        }
    return leader;
}

/* Codes whether the leader's guess is right. Three contexts say how the guessers have fared, three have the
 * guess and the latest values, and two have the guess's step and the latest residuals. */
BF_INLINE bool code_hit(range_coder *coder, column_model *model, size_t index, const value_guesses *guesses,
                        size_t leader, bool hit, bool decoding) {
    const raw_column *column = &model->column;
    const uint64_t *recent = model->trend.recent;
    uint64_t guess = guesses->of[leader], previous = column_at(column, index - 1), agreement = 0, states = 0;
    for (size_t g = 0; g < GUESSERS; g++) {
        agreement = 2 * agreement + (guesses->of[g] == guess);
        states = MATCH_STATES * states + guesses->states[g];
    }
    uint64_t pair = hash_into(hash_into(0, guess), previous),
             step = hash_into(hash_into(0, guess - previous), recent[0]);
    const uint64_t contexts[MIXER_LANES] = {
        ((uint64_t)guesses->states[leader] * 8 + agreement) * GUESSERS + leader,
        states * 8 + agreement,
        low_bits(model->guessers[leader].misses, 12) * 2 + (guess == previous),
        hash_into(hash_into(0, guess), agreement),
        pair,
        hash_into(hash_into(pair, column_before(column, index, 2)), column_before(column, index, 3)),
        step,
        hash_into(hash_into(step, recent[1]), recent[2])};
    mixer_lanes lanes = {0};
#pragma GCC unroll 8
    for (size_t j = 0; j < MIXER_LANES; j++) {
        lanes.counters[j] = &model->hit_counters[hash_into(contexts[j], j << 32) >> (64 - model->hit_bits)];
        lanes.signs[j] = 1;
        lanes.least_rates[j] = SLOW_RATE;
    }
    return code_weighted(coder, &model->stretch, &lanes, &model->hit_weights[leader], &model->hit_decisions,
                         hit, decoding);
}

/* ---- One value ---- */

/* Codes which source a value belongs to, and returns the source. The bell curve is flat. */
static size_t code_source(range_coder *coder, column_model *model, size_t source, bool decoding) {
    uint64_t history = model->source_history;
    number_clues clues = {
        .contexts = {hash_into(0, low_bits(history, 8)), hash_into(0, low_bits(history, 24))},
        .guesses = {(uint8_t)history, (uint8_t)(history >> 8), (uint8_t)(history >> 16)},
        .bell = {0, UINT64_C(1) << 32}};
    return code_other_number(coder, &model->stretch, &model->source_model, &clues, source, decoding);
}

/* Returns the residual a lag before `index`. With sources, the last residual of the value's source takes its
 * place. */
BF_INLINE uint64_t lagged_residual(const column_model *model, size_t index, size_t source) {
    if (model->predictor.source_bits) return model->source_residuals[source];
    if (index <= model->predictor.lag) return model->trend.recent[0];
    index -= model->predictor.lag;
    return column_at(&model->column, index) - base_at(&model->column, &model->predictor, index);
}

/* Codes a value as its residual from `base`, and returns the value.
 *
 * Where the base moves, a residual says little about the value. The base then becomes a context, and the
 * trend's anchor is guessed instead of the previous value. */
BF_INLINE uint64_t code_residual(range_coder *coder, column_model *model, const value_guesses *guesses,
                                 uint64_t base, uint64_t lagged, uint64_t value, bool decoding) {
    residual_trend *trend = &model->trend;
    bool base_moves = !has_constant_base(&model->predictor);
    uint64_t last = hash_into(0, trend->recent[0]);
    number_clues clues = {
        .contexts = {last, base_moves ? hash_into(0, base) : hash_into(last, trend->recent[1])},
        .bell = expect_residual(trend, lagged)};
#pragma GCC unroll 4
    for (size_t g = 0; g < GUESSERS; g++) {
        uint64_t guess = guesses->of[g];
        unsigned state = guesses->states[g];
        if (g == BY_PREVIOUS && base_moves) {
            guess = trend->anchor;
            state = 2 * MIN(bitlen(distance_from_zero(guess - base)), 15) + (trend->anchor_votes > 64);
        }
        clues.guesses[g] = (int64_t)(guess - base);
        clues.guess_states[g] = is_ruled_out(guesses, guess) ? MATCH_STATES : state;
    }
    uint64_t residual = (uint64_t)code_number(coder, &model->stretch, &model->residual_model, &clues,
                                              (int64_t)(value - base), decoding);
    learn_residual(trend, base + residual, residual);
    return base + residual;
}

/* Codes the value at `index`, stores it in `out` if decoding, and learns from it. `ended` is the guesser
 * whose streak has just ended, and which is therefore wrong, or NO_GUESSER. */
BF_INLINE void code_value(range_coder *coder, column_model *model, size_t index, size_t ended, void *out,
                          bool decoding) {
    const raw_column *column = &model->column;
    const column_predictor *predictor = &model->predictor;
    uint64_t value = decoding ? 0 : column_at(column, index);
    value_guesses guesses = guess_value(model, index, ended);
    size_t leader = leader_of(&guesses), source = 0;
    bool hit = leader != NO_GUESSER &&
               code_hit(coder, model, index, &guesses, leader, value == guesses.of[leader], decoding);
    if (hit) value = guesses.of[leader];
    if (!hit && leader != NO_GUESSER) guesses.wrong = leader;

    if (predictor->source_bits) {
        /* After a hit the decoder knows the value, and finds its source as the encoder does. */
        if (hit || !decoding) source = nearest_source(&model->sources, predictor, index, value);
        if (!hit) source = code_source(coder, model, source, decoding);
    }
    uint64_t base = predictor->source_bits ? model->sources.last[source] : base_at(column, predictor, index);
    if (!hit)
        value = code_residual(coder, model, &guesses, base, lagged_residual(model, index, source), value,
                              decoding);
    if (decoding) set_value(out, index, value, column->wide);

    note_residual(&model->trend, value - base);
    if (predictor->source_bits) {
        source = advance_source(&model->sources, predictor, source, index, value);
        model->source_residuals[source] = value - base;
        model->source_history = model->source_history << 8 | source;
    }
    /* The end of a streak is no fair sample of the hit rates, since the streak's hits were not counted. */
    for (size_t g = 0; g < GUESSERS && ended == NO_GUESSER; g++)
        *guesses.hit_rates[g] =
            (uint16_t)blend(*guesses.hit_rates[g], guesses.of[g] == value ? UINT16_MAX : 0, 5);
    column_match *guessers = model->guessers;
    advance_match(&guessers[BY_VALUES], column, index, guesses.of[BY_VALUES], false);
    advance_match(&guessers[BY_DIFFERENCES], column, index, guesses.of[BY_DIFFERENCES], true);
    guessers[BY_PREVIOUS].misses = guessers[BY_PREVIOUS].misses << 1 | (value != guesses.of[BY_PREVIOUS]);
}

/* ---- Streaks ---- */

enum { FORESEEN_CHANGES = 8 };

/* Returns a guesser that has been right MATCH_MEMORY times in a row, or NO_GUESSER. A match must also have
 * foreseen the latest changes of value, since any match is right while both of its stretches are constant. */
BF_INLINE size_t guesser_on_a_streak(const column_model *model) {
    size_t best = model->guessers[BY_PREVIOUS].misses == 0 ? BY_PREVIOUS : NO_GUESSER,
           most = FORESEEN_CHANGES - 1;
    for (size_t g = 0; g < MATCHES; g++)
        if (model->guessers[g].misses == 0 && streak_of(model->guessers[g].missed_changes) > most) {
            best = g;
            most = streak_of(model->guessers[g].missed_changes);
        }
    return best;
}

/* Brings the guessers up to date after the values from `start` to `end` were passed over. Only the last of
 * those values count, and none enters the hash tables. */
static void catch_up(column_model *model, size_t start, size_t end) {
    const raw_column *column = &model->column;
    for (size_t i = end - MIN(end - start, MATCH_MEMORY); i < end; i++)
        for (size_t g = 0; g < GUESSERS; g++) {
            column_match *match = &model->guessers[g];
            uint64_t guess = match_guess(column, i, match->distance, g == BY_DIFFERENCES);
            match->misses = match->misses << 1 | (guess != column_at(column, i));
            if (g < MATCHES) hash_item(match, column, i, g == BY_DIFFERENCES);
        }
}

/* Codes how many values from `index` on, up to `end`, the guesser gets right, and returns that length. A
 * length that passes `end` comes from a damaged stream, and no value is written for it. */
static size_t code_streak(range_coder *coder, column_model *model, size_t index, size_t end, size_t guesser,
                          void *out, bool decoding) {
    const raw_column column = model->column;
    size_t distance = model->guessers[guesser].distance, length = 0;
    bool on_differences = guesser == BY_DIFFERENCES;
    while (!decoding && index + length < end &&
           match_guess(&column, index + length, distance, on_differences) ==
               column_at(&column, index + length))
        length++;
    uint64_t *streaks = model->streaks;
    number_clues clues = {
        .contexts = {hash_into(0, guesser), hash_into(guesser, streaks[0])},
        .guesses = {(int64_t)streaks[0], (int64_t)streaks[1], (int64_t)(column.count - index)},
        .bell = {streaks[0] << BELL_FRACTION_BITS, (streaks[0] + 16) << BELL_FRACTION_BITS >> 2}};
    length = code_other_number(coder, &model->stretch, &model->streak_model, &clues, length, decoding);
    if (length > end - index) return length;
    for (size_t i = index; decoding && i < index + length; i++)
        set_value(out, i, match_guess(&column, i, distance, on_differences), column.wide);
    streaks[1] = streaks[0];
    streaks[0] = length;
    catch_up(model, index, index + length);
    return length;
}

/* ---- The column ---- */

/* Codes the values from `index` up to `end`. Returns false if the coder has gone beyond `limit` bytes, or if
 * a decoder finds a streak that is too long. */
BF_INLINE bool code_values(range_coder *coder, column_model *model, size_t index, size_t end, size_t limit,
                           void *out, bool decoding) {
    for (; index < end && coder->position <= limit; index++) {
        size_t guesser = guesser_on_a_streak(model);
        if (guesser != NO_GUESSER) {
            index += code_streak(coder, model, index, end, guesser, out, decoding);
            if (index >= end) break;
        }
        code_value(coder, model, index, guesser, out, decoding);
    }
    return index == end;
}

FOR_EVERY_CPU(bool, encode_values, return code_values(coder, model, start, end, limit, NULL, false),
              range_coder *coder, column_model *model, size_t start, size_t end, size_t limit)
FOR_EVERY_CPU(bool, decode_values,
              return code_values(coder, model, 1, model->column.count, coder->size, out, true),
              range_coder *coder, column_model *model, void *out)

bf_status bf_encode_modelled(const bf_kernels *kernels, const raw_column *column, const column_plan *plan,
                             uint8_t *out, size_t capacity, size_t *size) {
    column_model *model = new_model(column, plan, column->count);
    if (!model) return BF_NO_MEMORY;
    range_coder coder = start_range_encoder(out, capacity);
    bool is_whole = CALL_FOR_CPU(kernels, encode_values, &coder, model, 1, column->count, capacity);
    free(model);
    *size = finish_range_encoder(&coder);
    return is_whole && *size <= capacity ? BF_OK : BF_NO_SPACE;
}

/* The sample is the first 16th of each quarter of the column, within these limits. */
enum { ESTIMATE_WINDOWS = 4, SHORTEST_WINDOW = 1 << 11, LONGEST_WINDOW = 1 << 13 };

bf_status bf_estimate_modelled(const bf_kernels *kernels, const raw_column *column, const column_plan *plan,
                               size_t *size) {
    size_t stride = (column->count - 1 + ESTIMATE_WINDOWS - 1) / ESTIMATE_WINDOWS,
           length = MIN(stride, MAX(MIN(stride / 16, LONGEST_WINDOW), SHORTEST_WINDOW));
    column_model *model = new_model(column, plan, ESTIMATE_WINDOWS * length);
    if (!model) return BF_NO_MEMORY;
    range_coder coder = start_range_encoder(NULL, 0);
    for (size_t start = 1; start < column->count; start += stride)
        CALL_FOR_CPU(kernels, encode_values, &coder, model, start, MIN(start + length, column->count),
                     SIZE_MAX);
    free(model);
    *size = (size_t)((uint128)finish_range_encoder(&coder) * stride / length);
    return BF_OK;
}

bf_status bf_decode_modelled(const bf_kernels *kernels, const column_plan *plan, range_coder coder,
                             bf_shape shape, void *values) {
    column_model *model =
        new_model(&(raw_column){values, shape.count, is_wide(shape.width)}, plan, shape.count);
    if (!model) return BF_NO_MEMORY;
    bool is_whole = CALL_FOR_CPU(kernels, decode_values, &coder, model, values);
    free(model);
    return is_whole ? finish_range_decoder(&coder) : BF_CORRUPT;
}
