#include "harness/timing/runner.h"

#include <alloca.h>
#include <stdlib.h>

#include "common/memory.h"
#include "harness/system/terminal.h"
#include "harness/timing/stopwatch.h"

/* In seconds. */
#define TURN 0.003
#define SHORTEST_LAP 3e-6 /* any less would be lost in the clock's own jitter */
#define FORGETTING 0.002  /* this much other work makes a branch predictor forget a pass */
#define WARM_UP 0.01
#define LONGEST_POINTS_PASS 0.03
#define SLOW_PASS 0.15 /* its first run is as good a guide as any later one */

static void enwork_on(runner *self, size_t from, size_t to) {
    const dataset data = self->work.data;
    for (size_t list = from, size; list < to; list++) {
        size_t start = self->starts[list];
        self->statuses |= bf_encode(self->codec, shape_of(&data, list), list_values(&data, list),
                                    self->encoded + start, self->capacity - start, &size);
    }
}

static void dework_on(runner *self, const uint8_t *streams, size_t from, size_t to) {
    dataset decoded = self->work.data;
    decoded.values = self->decoded;
    const size_t *starts = self->starts;
    for (size_t list = from; list < to; list++)
        self->statuses |= bf_decode(self->codec, shape_of(&decoded, list), streams + starts[list],
                                    starts[list + 1] - starts[list], list_values(&decoded, list));
}

/* On lists, or on questions. */
static void work_on(runner *self, size_t from, size_t to) {
    if (self->way == ENCODING)
        enwork_on(self, from, to);
    else if (self->way == DECODING)
        dework_on(self, self->streams, from, to);
    else
        ask(&self->queries, self->way, from, to);
}

/* The first wrong answer is the one that is kept. */
static bool has_answered(runner *self, verdict *found) {
    if (self->of_queries.status == RESULT_OK && check_answers(&self->queries, &self->of_queries)) return true;
    *found = self->of_queries;
    return false;
}

static size_t start_of_piece(const course *plan) {
    return plan->piece ? plan->ends[plan->piece - 1] : 0;
}

static void go_to_next_piece(void *context) {
    runner *self = context;
    course *plan = &self->courses[self->way];
    plan->piece = (plan->piece + 1) % plan->pieces;
    if (is_query(self->way))
        has_answered(self, &self->of_queries);
    else if (plan->piece == 0)
        work_on(self, self->work.timed_lists, plan->decoys_end);
}

static void work_on_piece(void *context) {
    runner *self = context;
    const course *plan = &self->courses[self->way];
    work_on(self, start_of_piece(plan), plan->ends[plan->piece]);
}

static bool has_held(const runner *self, size_t from, size_t to, verdict *found) {
    const dataset *data = &self->work.data;
    size_t start = bytes_for(data, list_start(data, from)), end = bytes_for(data, list_start(data, to));
    return (self->statuses == BF_OK &&
            memcmp((uint8_t *)self->decoded + start, list_values(data, from), end - start) == 0) ||
           set_fault(found, RESULT_WRONG,
                     "the round trip held once, but not when it was repeated for timing");
}

/* ---- Preparing ---- */

/* Encodes these lists for the first time, after those before them. `streams` grows by realloc. */
static bf_status add_streams(runner *self, size_t from, size_t to) {
    const dataset *data = &self->work.data;
    for (size_t list = from, size; list < to; list++) {
        size_t start = self->starts[list], room = bf_max_size(self->codec, shape_of(data, list));
        if (start + room >= self->capacity) {
            uint8_t *larger = realloc(self->streams, self->capacity = (start + room) / 4 * 5 + 64);
            if (!larger) return BF_NO_MEMORY;
            self->streams = larger;
        }
        bf_status status = bf_encode(self->codec, shape_of(data, list), list_values(data, list),
                                     self->streams + start, room, &size);
        if (status != BF_OK) return status;
        self->starts[list + 1] = start + size;
    }
    return BF_OK;
}

/* Adds decoys until they take long enough to decode, which is the quicker direction. Returns where they
 * end. */
static size_t add_decoys(runner *self, double decoding_pass) {
    size_t lists = self->work.timed_lists, end = lists;
    double seconds = decoding_pass;
    while (seconds < FORGETTING && end < self->work.data.list_count &&
           add_streams(self, end, end + lists) == BF_OK) {
        end += lists;
        seconds += decoding_pass;
    }
    return end;
}

static bool move_to_pages(runner *self, size_t size) {
    uint8_t *streams = allocate_pages(size);
    self->encoded = allocate_pages(self->capacity);
    if (!streams || !self->encoded) return false;
    memcpy(streams, self->streams, self->stream_bytes = size);
    free(self->streams);
    self->streams = streams;
    return true;
}

/* The least time of as many passes as fit the warm-up, which is longer until there are three. */
static double quickest_pass(runner *self, operation_id way) {
    self->way = way;
    double quickest = INFINITY, first_start = seconds_now();
    double start = first_start;
    for (int tries = 0, passes = 1; start - first_start < (tries < 3 ? 4 * WARM_UP : WARM_UP); tries++) {
        for (int i = 0; i < passes; i++) work_on(self, 0, self->work.timed_lists);
        double end = seconds_now();
        quickest = fmin(quickest, fmax(end - start, 1e-7) / passes);
        if (end - start < SHORTEST_LAP) passes *= 2;
        start = end;
    }
    return quickest;
}

/* `copies` counts the decoys too. */
static void plan_laps(course *plan, double pass_seconds, size_t copies) {
    plan->pass_seconds = pass_seconds;
    plan->piece = plan->pieces - 1;
    plan->calls = (int)ceil(SHORTEST_LAP / pass_seconds);
    double lap_seconds = (double)copies * pass_seconds / (double)plan->pieces;
    plan->laps = (int)fmin(ceil(TURN / lap_seconds), MOST_LAPS_IN_A_TURN);
}

static void plan_course(runner *self, operation_id way, double pass_seconds, size_t decoys_end) {
    course *plan = &self->courses[way];
    size_t lists = self->work.timed_lists,
           copies = MIN((size_t)(FORGETTING / pass_seconds) + 1, decoys_end / lists);
    plan->pieces = cut_into_pieces(&self->work.data, lists, pass_seconds, plan->ends);
    plan->decoys_end = copies * lists;
    plan->weight = timed_values(&self->work);
    plan_laps(plan, pass_seconds, copies);
}

/* Points are drawn at random, so the first of them are a fair sample: a codec for which all would take long
 * gets only those. */
static bool plan_queries(runner *self, operation_id way, verdict *found) {
    enum { AT_ONCE = 1024 };
    size_t all = question_count(&self->queries, way), count = 0;
    if (all == 0) return true;
    double pass_seconds = 0;
    while (count < all && (way >= INTERSECTING || pass_seconds < LONGEST_POINTS_PASS)) {
        size_t from = count;
        count = MIN(all, from + (way >= INTERSECTING ? all / 64 + 1 : AT_ONCE));
        double start = seconds_now();
        ask(&self->queries, way, from, count);
        pass_seconds += fmax(seconds_now() - start, 1e-7);
        if (!has_answered(self, found)) return false;
    }
    course *plan = &self->courses[way];
    plan->pieces = cut_evenly(count, pass_seconds, plan->ends);
    plan->weight = question_weight(&self->queries, way, count);
    plan_laps(plan, pass_seconds, 1);
    return true;
}

static bool prepare_queries(runner *self, verdict *found) {
    bf_status status =
        self->asked ? prepare_querier(&self->queries, self->codec, self->asked) : BF_UNSUPPORTED;
    if (status == BF_UNSUPPORTED) return true;
    if (status == BF_NO_MEMORY) return set_out_of_memory(found);
    if (status != BF_OK)
        return set_fault(found, RESULT_WRONG, "opening a view of its own stream gives '%s'",
                         bf_status_text(status));
    for (operation_id way = GETTING; way <= UNITING; way++)
        if (!plan_queries(self, way, found)) return false;
    return true;
}

static void do_nothing(void *context) {
    (void)context;
}

static bool time_laps(stopwatch_task task, int count, double *seconds, verdict *found) {
    return stopwatch_measure(task, count, seconds) ||
           set_fault(found, RESULT_CRASHED, "Google Benchmark gave no timings");
}

static bool time_the_clock(runner *self, verdict *found) {
    double seconds[MOST_LAPS_IN_A_TURN];
    if (!time_laps((stopwatch_task){do_nothing, do_nothing, NULL, 1}, MOST_LAPS_IN_A_TURN, seconds, found))
        return false;
    self->clock_seconds = seconds[0];
    for (size_t i = 1; i < COUNT_OF(seconds); i++)
        self->clock_seconds = fmin(self->clock_seconds, seconds[i]);
    return true;
}

bool prepare_runner(runner *self, verdict *found) {
    const dataset *data = &self->work.data;
    size_t lists = self->work.timed_lists;
    self->starts = calloc(data->list_count + 1, sizeof *self->starts);
    self->decoded = allocate_pages(bytes_for(data, data->count));
    if (!self->starts || !self->decoded) return set_out_of_memory(found);

    double start = seconds_now();
    bf_status status = add_streams(self, 0, lists);
    double first_pass = seconds_now() - start;
    if (status == BF_NO_MEMORY) return set_out_of_memory(found);
    if (status == BF_UNSUPPORTED)
        return set_fault(found, RESULT_UNSUPPORTED, "not timed: it declines the sample");
    self->statuses = status;
    if (status != BF_OK) return has_held(self, 0, lists, found);

    memset(self->decoded, 0, bytes_for(data, data->count));
    double decoding = quickest_pass(self, DECODING);
    if (!has_held(self, 0, lists, found)) return false;
    size_t decoys_end = add_decoys(self, decoding);
    if (!move_to_pages(self, self->starts[decoys_end])) return set_out_of_memory(found);
    plan_course(self, DECODING, decoding, decoys_end);
    plan_course(self, ENCODING, first_pass < SLOW_PASS ? quickest_pass(self, ENCODING) : first_pass,
                decoys_end);
    memset(self->decoded, 0xA5, bytes_for(data, data->count));
    return prepare_queries(self, found) && time_the_clock(self, found);
}

/* ---- Running ---- */

static void *moved(void *buffer, size_t size) {
    void *elsewhere = allocate_pages(size);
    if (!elsewhere) return buffer;
    memcpy(elsewhere, buffer, size);
    free_pages(buffer, size);
    return elsewhere;
}

void move_buffers(runner *self) {
    dataset *data = &self->work.data;
    data->values = moved(data->values, bytes_for(data, data->count));
    self->streams = moved(self->streams, self->stream_bytes);
    self->decoded = moved(self->decoded, bytes_for(data, data->count));
    self->encoded = moved(self->encoded, self->capacity);
}

/* Each turn starts at another depth of the stack, which matters to a codec as much as where its buffers
 * lie. */
static bool time_turn(runner *self, double *seconds, verdict *found) {
    enum { STRIDE = 23 * 64, REACH = 16 << 10 };
    volatile char *padding = alloca(1 + self->turns++ * STRIDE % REACH);
    *padding = 0;
    const course *plan = &self->courses[self->way];
    return time_laps((stopwatch_task){go_to_next_piece, work_on_piece, self, plan->calls}, plan->laps,
                     seconds, found);
}

bool take_turn(runner *self, operation_id way, turn *taken, verdict *found) {
    const course *plan = &self->courses[way];
    size_t piece = plan->piece;
    double seconds[MOST_LAPS_IN_A_TURN];
    self->way = way;
    double start = seconds_now();
    if (!time_turn(self, seconds, found)) return false;
    taken->seconds = seconds_now() - start;
    for (taken->count = 0; taken->count < (size_t)plan->laps; taken->count++) {
        piece = (piece + 1) % plan->pieces;
        /* However the clock jitters, a lap keeps half of its time, and so never comes out as none. */
        double whole = fmax(seconds[taken->count], SHORTEST_LAP / 100),
               net = fmax(whole - self->clock_seconds, whole / 2);
        taken->laps[taken->count] = (lap){.piece = piece, .seconds = net / plan->calls};
    }
    return is_query(way) ? has_answered(self, found) : has_held(self, 0, 0, found);
}

/* An encoder may write past its stream's end, so only the piece that it wrote last is sure to be whole. */
bool finish_running(runner *self, verdict *found) {
    if (!has_held(self, 0, self->work.timed_lists, found)) return false;
    const course *plan = &self->courses[ENCODING];
    size_t from = start_of_piece(plan), to = plan->ends[plan->piece];
    memset(self->decoded, 0xA5, bytes_for(&self->work.data, timed_values(&self->work)));
    dework_on(self, self->encoded, from, to);
    return has_held(self, from, to, found);
}
