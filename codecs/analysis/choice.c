/* Chooses the codec for a file, by encoding a sample of the lists with each candidate.
 *
 * The candidates of an aim are the presets that the codecs' descriptors mark for it: those with raw=1 for
 * columns, and the others for sorted lists. The sample is 16 windows of 2^16 values at even intervals, or all
 * the values if there are no more than that. Each list's part of a window is encoded as a chunk of a file
 * would be. Only sizes are compared, and the descriptors rank the speeds, so the choice is the same on every
 * machine. */
#include <stdlib.h>

#include "codecs/container/chunks.h"

enum { CHOICE_MAX_CANDIDATES = 32, CHOICE_WINDOWS = 16, CHOICE_WINDOW_LENGTH = 1 << 16 };

/* An aim takes the fastest candidate that is within `tolerance` percent of the smallest. */
static const struct {
    unsigned preset_use;
    unsigned tolerance;
} choice_aims[] = {
    [BF_AIM_QUICK] = {PRESET_PACK_QUICK, 5},
    [BF_AIM_SMALLEST] = {PRESET_PACK_SMALLEST, 0},
    [BF_AIM_SEARCHABLE] = {PRESET_PACK_SEARCHABLE, 100},
};

typedef struct {
    chunk_encoder encoder;
    bf_failure failure;
} choice_worker;

/* There is one job for each window of each candidate. */
typedef struct {
    const bf_lists *lists;
    size_t windows, window_length;
    size_t candidate_count;
    const bf_preset *candidates[CHOICE_MAX_CANDIDATES];
    size_t sizes[CHOICE_MAX_CANDIDATES]; /* of the whole sample, for each candidate */
    choice_worker *workers;
    bf_failure failure;
} choice_trial;

/* Returns the list that contains the value with this index in lists->values. */
static size_t list_containing(const bf_lists *lists, size_t index) {
    size_t low = 0;
    for (size_t high = lists->list_count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (lists->ends[middle] <= index)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void encode_window(void *state, size_t worker_number, size_t job) {
    const choice_trial *trial = state;
    const bf_lists *lists = trial->lists;
    choice_worker *worker = &trial->workers[worker_number];
    bf_codec codec;
    bf_configure_by_name(&codec, trial->candidates[job / trial->windows]->spec);
    size_t at = job % trial->windows * (lists_start(lists, lists->list_count) / trial->windows),
           end = at + trial->window_length;
    worker->encoder.out.size = 0;
    for (size_t list = list_containing(lists, at); at < end; at = lists->ends[list++]) {
        bf_failure failure =
            bf_append_chunk_of(&worker->encoder, &codec, lists, list, at - lists_start(lists, list),
                               MIN(lists->ends[list], end) - at);
        if (!failure.cause) continue;
        worker->failure = failure;
        return;
    }
}

static bool add_window_size(void *state, size_t worker, size_t job) {
    choice_trial *trial = state;
    trial->sizes[job / trial->windows] += trial->workers[worker].encoder.out.size;
    trial->failure = trial->workers[worker].failure;
    return !trial->failure.cause;
}

/* Fills in trial->sizes. */
static bf_failure run_trial(choice_trial *trial, const bf_executor *executor) {
    size_t worker_count = bf_worker_count(executor);
    trial->workers = calloc(worker_count, sizeof *trial->workers);
    if (!trial->workers) return failure_of(BF_CAUSE_NO_MEMORY);
    bf_cause cause = bf_run_jobs(
        executor, (bf_jobs){trial->candidate_count * trial->windows, trial, encode_window, add_window_size});
    for (size_t i = 0; i < worker_count; i++) bf_free_chunk_encoder(&trial->workers[i].encoder);
    free(trial->workers);
    return cause ? failure_of(cause) : trial->failure;
}

/* Returns the index of the fastest candidate that is small enough. The smallest always is. */
static size_t best_candidate(const choice_trial *trial, unsigned tolerance) {
    size_t best = 0;
    for (size_t i = 1; i < trial->candidate_count; i++)
        if (trial->sizes[i] < trial->sizes[best]) best = i;
    uint64_t limit = (uint64_t)trial->sizes[best] * (100 + tolerance);
    for (size_t i = 0; i < trial->candidate_count; i++)
        if ((uint64_t)trial->sizes[i] * 100 <= limit &&
            trial->candidates[i]->speed_rank < trial->candidates[best]->speed_rank)
            best = i;
    return best;
}

static bf_failure choose_codec(const bf_lists *lists, bf_aim aim, const bf_executor *executor,
                               bf_choice *choice) {
    if (choice) *choice = (bf_choice){0};
    if (!choice || bf_worker_count(executor) == 0) return failure_of(BF_CAUSE_MISUSE);
    if ((size_t)aim >= COUNT_OF(choice_aims)) return misuse_of(MISTAKE_UNKNOWN_AIM);
    bf_failure failure = bf_check_outline(lists);
    if (failure.cause) return failure;

    size_t count = lists_start(lists, lists->list_count);
    choice_trial trial = {lists, CHOICE_WINDOWS, .window_length = CHOICE_WINDOW_LENGTH};
    if (count <= trial.windows * trial.window_length) {
        trial.windows = 1;
        trial.window_length = count;
    }
    const bf_preset *preset;
    for (size_t i = 0; (preset = bf_preset_at(choice_aims[aim].preset_use, i)); i++) {
        bf_codec codec;
        bf_configure_by_name(&codec, preset->spec);
        if (bf_accepts_any_order(&codec) != lists_keep_order(lists)) continue;
        assert(trial.candidate_count < CHOICE_MAX_CANDIDATES);
        trial.candidates[trial.candidate_count++] = preset;
    }
    if (trial.candidate_count == 0) return failure_of(BF_CAUSE_MISSING_CODEC);
    failure = run_trial(&trial, executor);
    if (failure.cause) return failure;

    size_t best = best_candidate(&trial, choice_aims[aim].tolerance);
    const char *spec = trial.candidates[best]->spec;
    assert(strlen(spec) <= BF_MAX_SPEC_LENGTH);
    memcpy(choice->spec, spec, strlen(spec) + 1);
    choice->sample_count = trial.windows * trial.window_length;
    choice->sample_size = trial.sizes[best];
    return failure;
}

bf_status bf_choose_codec(const bf_lists *lists, bf_aim aim, const bf_executor *executor, bf_choice *choice,
                          bf_error *error) {
    return bf_report(choose_codec(lists, aim, executor, choice), error);
}
