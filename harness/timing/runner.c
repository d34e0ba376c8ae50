/* Times one codec, inside that codec's child process. A *pass* runs an operation once on all the timed lists
 * or queries, and is cut into *slices*. A *sample* is one timing of one slice, and a *turn* is a few
 * milliseconds of samples. *Decoys* are shuffled copies of the timed lists, and follow them in the workload.
 * Coding decoys between passes keeps the branch predictor from memorising a small dataset.
 *
 * set_fault returns false, so `condition || set_fault(...)` returns the condition and records any failure. */
#include "harness/timing/runner.h"

#include <alloca.h>
#include <stdlib.h>

#include "common/memory.h"
#include "harness/contract/checked.h"
#include "harness/system/terminal.h"
#include "harness/timing/stopwatch.h"

#define TURN_SECONDS 0.003
#define SHORTEST_SAMPLE_SECONDS 3e-6 /* a shorter time would be lost in the clock's jitter */
#define DECOY_SECONDS 0.002          /* this much other work makes a branch predictor forget a pass */
#define WARM_UP_SECONDS 0.01
#define LONGEST_QUERY_PASS_SECONDS 0.03 /* for the queries that may stop early */
#define SLOW_PASS_SECONDS 0.15          /* a pass as slow as this gains nothing from a warm-up */

enum { POISON = 0xA5 };

/* ---- The timed work ---- */

static void encode_lists(codec_runner *runner, size_t from, size_t to) {
    const dataset data = runner->work.data;
    for (size_t list = from, size; list < to; list++) {
        size_t start = runner->starts[list];
        runner->statuses |= bf_encode(runner->codec, shape_of(&data, list), list_values(&data, list),
                                      runner->encoded + start, runner->capacity - start, &size);
    }
}

static void decode_lists(codec_runner *runner, const uint8_t *streams, size_t from, size_t to) {
    dataset decoded = runner->work.data;
    decoded.values = runner->decoded;
    const size_t *starts = runner->starts;
    for (size_t list = from; list < to; list++)
        runner->statuses |= bf_decode(runner->codec, shape_of(&decoded, list), streams + starts[list],
                                      starts[list + 1] - starts[list], list_values(&decoded, list));
}

/* Runs the current operation on a range of lists or of queries. */
static void run_range(codec_runner *runner, size_t from, size_t to) {
    if (runner->operation == ENCODING)
        encode_lists(runner, from, to);
    else if (runner->operation == DECODING)
        decode_lists(runner, runner->streams, from, to);
    else
        run_queries(&runner->queries, runner->operation, from, to);
}

static size_t latest_slice_start(const timing_schedule *schedule) {
    return schedule->latest_slice ? schedule->slice_ends[schedule->latest_slice - 1] : 0;
}

/* Runs off the clock before each sample. For a query, it checks the answers of the previous sample; take_turn
 * reports a wrong answer later. For encoding and decoding, it codes the decoys whenever a new pass begins. */
static void go_to_next_slice(void *context) {
    codec_runner *runner = context;
    timing_schedule *schedule = &runner->schedules[runner->operation];
    schedule->latest_slice = (schedule->latest_slice + 1) % schedule->pass.slices;
    assert(runner->samples_begun < MOST_SAMPLES_PER_TURN);
    runner->untimed_nanoseconds[runner->samples_begun++] = 0;
    if (is_query(runner->operation))
        check_latest_answers(&runner->queries);
    else if (schedule->latest_slice == 0)
        run_range(runner, runner->work.timed_lists, schedule->decoys_end);
}

static void run_slice(void *context) {
    codec_runner *runner = context;
    const timing_schedule *schedule = &runner->schedules[runner->operation];
    run_range(runner, latest_slice_start(schedule), schedule->slice_ends[schedule->latest_slice]);
}

/* Does the work of run_slice for a plug-in of ABI 2, and records the time that the plug-in excludes. */
static void run_plugin_slice(void *context) {
    codec_runner *runner = context;
    uint64_t before = runner->instance->untimed_nanoseconds;
    run_slice(runner);
    runner->untimed_nanoseconds[runner->samples_begun - 1] += runner->instance->untimed_nanoseconds - before;
}

/* ---- Checks ---- */

static bool set_repetition_fault(const codec_runner *runner, trial_verdict *verdict) {
    const char *reason = reason_of_plugin(runner->codec);
    return set_fault(verdict, RESULT_WRONG,
                     "the round trip succeeded once, but failed when it was repeated for timing%s",
                     reason ? say(": %s", reason) : "");
}

static bool calls_succeeded(const codec_runner *runner, trial_verdict *verdict) {
    return runner->statuses == BF_OK || set_repetition_fault(runner, verdict);
}

/* Checks the decoded values of a range of lists, except for their first `skipped` bytes. */
static bool output_matches_input(const codec_runner *runner, size_t from, size_t to, size_t skipped,
                                 trial_verdict *verdict) {
    const dataset *data = &runner->work.data;
    size_t end = bytes_for(data, list_start(data, to)),
           start = MIN(bytes_for(data, list_start(data, from)) + skipped, end);
    return calls_succeeded(runner, verdict) &&
           (memcmp((uint8_t *)runner->decoded + start, (uint8_t *)data->values + start, end - start) == 0 ||
            set_repetition_fault(runner, verdict));
}

static bool answers_are_right(codec_runner *runner, trial_verdict *verdict) {
    if (check_latest_answers(&runner->queries)) return true;
    *verdict = runner->queries.verdict;
    return false;
}

/* ---- Preparing ---- */

/* Encodes a range of lists for the first time, and appends their streams to those of the earlier lists. At
 * this stage `streams` comes from realloc and has `capacity` bytes and the codec's padding. */
static bf_status add_streams(codec_runner *runner, size_t from, size_t to) {
    const dataset *data = &runner->work.data;
    for (size_t list = from, size; list < to; list++) {
        size_t start = runner->starts[list], room = bf_max_size(runner->codec, shape_of(data, list));
        if (start + room >= runner->capacity) {
            runner->capacity = (start + room) / 4 * 5 + 64;
            uint8_t *larger = realloc(runner->streams, runner->capacity + runner->codec->method->padding);
            if (!larger) return BF_NO_MEMORY;
            runner->streams = larger;
        }
        bf_status status = bf_encode(runner->codec, shape_of(data, list), list_values(data, list),
                                     runner->streams + start, room, &size);
        if (status != BF_OK) return status;
        runner->starts[list + 1] = start + size;
    }
    return BF_OK;
}

/* Encodes the workload's decoys, one shuffled copy of the timed lists at a time, until a pass and its decoys
 * would take DECOY_SECONDS to decode, or no decoys are left. `decoding_seconds` is the time of one pass.
 * Decoding is the faster direction, so the decoys suffice for encoding too. Returns the index after the last
 * encoded list. */
static size_t add_decoys(codec_runner *runner, double decoding_seconds) {
    size_t lists = runner->work.timed_lists, end = lists;
    double seconds = decoding_seconds;
    while (seconds < DECOY_SECONDS && end < runner->work.data.list_count &&
           add_streams(runner, end, end + lists) == BF_OK) {
        end += lists;
        seconds += decoding_seconds;
    }
    return end;
}

/* Moves the finished streams to large pages, and allocates the timed encoder's buffer. */
static bool move_streams_to_pages(codec_runner *runner, size_t size) {
    uint8_t *streams = allocate_pages(size);
    runner->encoded = allocate_pages(runner->capacity);
    if (!streams || !runner->encoded) return false;
    memcpy(streams, runner->streams, size);
    free(runner->streams);
    runner->streams = streams;
    runner->stream_bytes = size;
    return true;
}

/* Repeats passes for WARM_UP_SECONDS, and returns the time of the fastest pass. A slow codec continues until
 * it has three timings or has run four times as long. Passes that are too short are timed in groups. */
static double warm_up(codec_runner *runner, operation_id direction) {
    runner->operation = direction;
    double fastest = INFINITY, first_start = seconds_now();
    double start = first_start;
    for (int tries = 0, passes = 1; start - first_start < (tries < 3 ? 4 : 1) * WARM_UP_SECONDS; tries++) {
        for (int i = 0; i < passes; i++) run_range(runner, 0, runner->work.timed_lists);
        double end = seconds_now();
        fastest = fmin(fastest, fmax(end - start, 1e-7) / passes);
        if (end - start < SHORTEST_SAMPLE_SECONDS) passes *= 2;
        start = end;
    }
    return fastest;
}

/* Completes a schedule whose slice_ends are set. `copies` counts the timed lists and their shuffled copies,
 * so it is 1 without decoys. Decoys are not timed, but they use up a turn's time and leave it fewer
 * samples. */
static void schedule_samples(timing_schedule *schedule, pass_summary pass, size_t copies) {
    assert(pass.slices > 0 && pass.seconds > 0);
    schedule->pass = pass;
    schedule->latest_slice = pass.slices - 1; /* so the first sample is of slice 0 */
    schedule->calls_per_sample = (int)ceil(SHORTEST_SAMPLE_SECONDS / pass.seconds);
    double seconds_per_sample = (double)copies * pass.seconds / (double)pass.slices;
    schedule->samples_per_turn = (int)fmin(ceil(TURN_SECONDS / seconds_per_sample), MOST_SAMPLES_PER_TURN);
}

static void schedule_coding(codec_runner *runner, operation_id direction, double seconds, size_t decoys_end) {
    timing_schedule *schedule = &runner->schedules[direction];
    size_t lists = runner->work.timed_lists;
    size_t copies = MIN((size_t)(DECOY_SECONDS / seconds) + 1, decoys_end / lists);
    size_t slices = slice_lists(&runner->work.data, lists, seconds, schedule->slice_ends);
    schedule->decoys_end = copies * lists;
    schedule_samples(schedule, (pass_summary){slices, seconds, timed_values(&runner->work)}, copies);
}

/* Runs and checks an operation's queries once, to learn how long a pass takes. If the type of query allows
 * it, a slow codec gets only as many queries as fit in LONGEST_QUERY_PASS_SECONDS. */
static bool schedule_queries(codec_runner *runner, operation_id id, trial_verdict *verdict) {
    const query_plan *plan = runner->queries.plan;
    size_t planned = plan->queries[id].count, count = 0;
    if (planned == 0) return true;
    bool may_stop_early = operations[id].query->may_stop_early;
    size_t step = may_stop_early ? 1024 : planned / 64 + 1;
    double seconds = 0;
    while (count < planned && !(may_stop_early && seconds >= LONGEST_QUERY_PASS_SECONDS)) {
        size_t from = count;
        count = MIN(planned, from + step);
        double start = seconds_now();
        run_queries(&runner->queries, id, from, count);
        seconds += fmax(seconds_now() - start, 1e-7);
        if (!answers_are_right(runner, verdict)) return false;
    }
    timing_schedule *schedule = &runner->schedules[id];
    size_t slices = slice_queries(count, seconds, schedule->slice_ends);
    schedule_samples(schedule, (pass_summary){slices, seconds, query_weight(plan, id, count)}, 1);
    return true;
}

static bool prepare_queries(codec_runner *runner, const query_plan *plan, trial_verdict *verdict) {
    bf_status status = prepare_query_runner(&runner->queries, runner->codec, plan);
    if (status == BF_UNSUPPORTED) return true; /* not a fault: only encoding and decoding are timed */
    if (status == BF_NO_MEMORY) return set_out_of_memory(verdict);
    if (status != BF_OK)
        return set_fault(verdict, RESULT_WRONG, "encoding a list and opening a view of it returned '%s'",
                         bf_status_text(status));
    for (operation_id id = 0; id < operation_count; id++)
        if (can_answer(id, runner->queries.has_index) && !schedule_queries(runner, id, verdict)) return false;
    return true;
}

static void do_nothing(void *context) {
    (void)context;
}

static bool take_samples(stopwatch_task task, int count, double *seconds, trial_verdict *verdict) {
    return stopwatch_measure(task, count, seconds) ||
           set_fault(verdict, RESULT_CRASHED, "Google Benchmark gave no timings");
}

static bool measure_clock_overhead(codec_runner *runner, trial_verdict *verdict) {
    double seconds[MOST_SAMPLES_PER_TURN];
    if (!take_samples((stopwatch_task){do_nothing, do_nothing, NULL, 1}, MOST_SAMPLES_PER_TURN, seconds,
                      verdict))
        return false;
    runner->clock_seconds = seconds[0];
    for (size_t i = 1; i < COUNT_OF(seconds); i++)
        runner->clock_seconds = fmin(runner->clock_seconds, seconds[i]);
    return true;
}

bool prepare_runner(codec_runner *runner, const query_plan *plan, trial_verdict *verdict) {
    const dataset *data = &runner->work.data;
    size_t lists = runner->work.timed_lists;
    runner->starts = calloc(data->list_count + 1, sizeof *runner->starts);
    runner->decoded = allocate_pages(bytes_for(data, data->count));
    if (!runner->starts || !runner->decoded) return set_out_of_memory(verdict);
    if (runner->codec->method->instance) runner->instance = runner->codec->method->instance(runner->codec);

    double start = seconds_now();
    bf_status status = add_streams(runner, 0, lists);
    double first_pass = seconds_now() - start;
    if (status == BF_NO_MEMORY) return set_out_of_memory(verdict);
    if (status == BF_UNSUPPORTED)
        return set_fault(verdict, RESULT_UNSUPPORTED,
                         "not timed: the codec declines the lists that were chosen for timing");
    if (status != BF_OK) return set_repetition_fault(runner, verdict);

    memset(runner->decoded, 0, bytes_for(data, data->count)); /* takes the page faults before the warm-up */
    double decoding_seconds = warm_up(runner, DECODING);
    if (!output_matches_input(runner, 0, lists, 0, verdict)) return false;
    size_t decoys_end = add_decoys(runner, decoding_seconds);
    if (!move_streams_to_pages(runner, runner->starts[decoys_end])) return set_out_of_memory(verdict);
    schedule_coding(runner, DECODING, decoding_seconds, decoys_end);
    double encoding_seconds = first_pass < SLOW_PASS_SECONDS ? warm_up(runner, ENCODING) : first_pass;
    schedule_coding(runner, ENCODING, encoding_seconds, decoys_end);

    /* check_timed_output must see what the timed calls wrote, and not what the warm-up left. */
    memset(runner->decoded, POISON, bytes_for(data, data->count));
    return (!plan || prepare_queries(runner, plan, verdict)) && measure_clock_overhead(runner, verdict);
}

/* ---- Running ---- */

/* Returns a copy of a buffer in new pages and frees the buffer. Returns the buffer itself if memory is
 * short. */
static void *move_to_new_pages(void *buffer, size_t size) {
    void *copy = allocate_pages(size);
    if (!copy) return buffer;
    memcpy(copy, buffer, size);
    free_pages(buffer, size);
    return copy;
}

void move_buffers(codec_runner *runner) {
    dataset *data = &runner->work.data;
    data->values = move_to_new_pages(data->values, bytes_for(data, data->count));
    runner->streams = move_to_new_pages(runner->streams, runner->stream_bytes);
    runner->decoded = move_to_new_pages(runner->decoded, bytes_for(data, data->count));
    runner->encoded = move_to_new_pages(runner->encoded, runner->capacity);
}

/* Takes the samples of one turn. The placement of the stack matters to a codec as much as that of its
 * buffers, so each turn starts at another depth. The step is an odd number of 64-byte cache lines, so the
 * turns visit every cache line within MOST_DEPTH bytes. */
static bool sample_at_new_depth(codec_runner *runner, double *seconds, trial_verdict *verdict) {
    enum { DEPTH_STEP = 23 * 64, MOST_DEPTH = 16 << 10 };
    volatile char *padding = alloca(1 + runner->turns++ * DEPTH_STEP % MOST_DEPTH);
    *padding = 0;
    const timing_schedule *schedule = &runner->schedules[runner->operation];
    stopwatch_task task = {go_to_next_slice, runner->instance ? run_plugin_slice : run_slice, runner,
                           schedule->calls_per_sample};
    runner->samples_begun = 0;
    return take_samples(task, schedule->samples_per_turn, seconds, verdict);
}

bool take_turn(codec_runner *runner, operation_id id, timing_turn *turn, trial_verdict *verdict) {
    const timing_schedule *schedule = &runner->schedules[id];
    assert(id < operation_count && schedule->pass.slices > 0);
    size_t slice = schedule->latest_slice;
    double seconds[MOST_SAMPLES_PER_TURN];
    runner->operation = id;
    double start = seconds_now();
    if (!sample_at_new_depth(runner, seconds, verdict)) return false;
    turn->seconds = seconds_now() - start;
    turn->count = (size_t)schedule->samples_per_turn;
    for (size_t i = 0; i < turn->count; i++) {
        slice = (slice + 1) % schedule->pass.slices;
        /* Subtracting the clock's overhead takes at most half of a sample, so jitter cannot make it zero. */
        double gross =
            fmax(seconds[i] - 1e-9 * (double)runner->untimed_nanoseconds[i], SHORTEST_SAMPLE_SECONDS / 100);
        double net = fmax(gross - runner->clock_seconds, gross / 2);
        turn->samples[i] = (timing_sample){slice, net / schedule->calls_per_sample};
    }
    assert(slice == schedule->latest_slice);
    return is_query(id) ? answers_are_right(runner, verdict) : calls_succeeded(runner, verdict);
}

/* The decoder's output is checked in full, except for the padding that the slice decoded last may have
 * overwritten. An encoder may overwrite any bytes after the end of its stream, which belong to the next
 * slice, so only the slice that was encoded last is certain to be intact. */
bool check_timed_output(codec_runner *runner, trial_verdict *verdict) {
    const timing_schedule *decoding = &runner->schedules[DECODING];
    size_t next = decoding->slice_ends[decoding->latest_slice];
    if (!output_matches_input(runner, 0, next, 0, verdict) ||
        !output_matches_input(runner, next, runner->work.timed_lists, runner->codec->method->padding,
                              verdict))
        return false;
    const timing_schedule *schedule = &runner->schedules[ENCODING];
    size_t from = latest_slice_start(schedule), to = schedule->slice_ends[schedule->latest_slice];
    memset(runner->decoded, POISON, bytes_for(&runner->work.data, timed_values(&runner->work)));
    decode_lists(runner, runner->encoded, from, to);
    return output_matches_input(runner, from, to, 0, verdict);
}
