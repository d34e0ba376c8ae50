/* Other work on the machine slows a core for seconds at a time, so a codec that is timed in one go gets all
 * of a disturbance or none of it. Here each codec waits in its own child process, and the codecs take turns
 * of a few milliseconds throughout the dataset's time. Every codec then meets the same quiet moments.
 *
 * The parent sends a one-byte request over a socket and waits for a one-byte reply, so only one child runs at
 * a time. The content of a reply is in shared memory. A child that dies shows as the end of its socket. */
#include "harness/timing/timing.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/memory.h"
#include "harness/system/children.h"
#include "harness/system/terminal.h"
#include "harness/system/workers.h"
#include "harness/timing/runner.h"

/* Any smaller request is the id of an operation, and asks for a turn at that operation. */
enum { REQUEST_MOVE_BUFFERS = MOST_OPERATIONS, REQUEST_CHECK_OUTPUT };

/* A dataset's time is divided into this many periods, and a codec's buffers move for each period. */
enum { PERIODS = 8 };

enum { PARENT_END, CHILD_END };

/* The shared memory that a child writes before it replies. */
typedef struct {
    trial_verdict verdict;
    pass_summary passes[MOST_OPERATIONS]; /* written before the first reply */
    timing_turn turn;                     /* the latest turn */
} timing_reply;

/* The parent's record of one codec. */
typedef struct {
    trial *subject;
    const workload *work;
    const query_plan *plan; /* NULL if no queries are timed */
    double timeout;         /* the seconds that the child may take to serve one request */
    pid_t child;            /* 0 once the child is gone */
    int sockets[2];
    timing_reply *reply;
    timing_series series[MOST_OPERATIONS];
    size_t period; /* the period of the latest turn */
} timed_codec;

/* ---- The child ---- */

/* The first reply says that the codec is prepared. The time limit is off while the child waits. */
static void serve_requests(void *context) {
    const timed_codec *codec = context;
    timing_reply *reply = codec->reply;
    int connection = codec->sockets[CHILD_END];
    close(codec->sockets[PARENT_END]);
    codec_runner runner = {.work = *codec->work, .codec = &codec->subject->codec};
    bool ok = prepare_runner(&runner, codec->plan, &reply->verdict);
    for (operation_id id = 0; id < operation_count; id++) reply->passes[id] = runner.schedules[id].pass;
    for (uint8_t request = 0;;) {
        restart_time_limit(0);
        if (write(connection, &request, 1) != 1 || !ok || read(connection, &request, 1) != 1) return;
        restart_time_limit(codec->timeout);
        switch (request) {
        case REQUEST_MOVE_BUFFERS: move_buffers(&runner); break;
        case REQUEST_CHECK_OUTPUT: ok = check_timed_output(&runner, &reply->verdict); break;
        default: ok = take_turn(&runner, request, &reply->turn, &reply->verdict);
        }
    }
}

/* ---- Talking to the children ---- */

static bool start_codec(timed_codec *codec) {
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, codec->sockets) != 0)
        return fail("cannot create a socket for timing a codec: %s; choose fewer codecs with --codec",
                    strerror(errno));
    pid_t child = start_child(serve_requests, codec, codec->timeout);
    close(codec->sockets[CHILD_END]);
    if (child < 0) close(codec->sockets[PARENT_END]);
    codec->child = MAX(child, 0);
    return child > 0;
}

/* Ends the child, and returns its wait status. */
static int stop_codec(timed_codec *codec) {
    int wait_status = end_child(codec->child);
    close(codec->sockets[PARENT_END]);
    codec->child = 0;
    return wait_status;
}

/* Returns false if the codec has dropped out of the timing. Its child is then gone and its trial has a
 * verdict, unless the run was interrupted. */
static bool await_reply(timed_codec *codec) {
    if (!codec->child) return false;
    bool replied = wait_for_byte(codec->sockets[PARENT_END]);
    trial_verdict verdict = codec->reply->verdict;
    if (replied && verdict.status == RESULT_OK) return true;
    int wait_status = stop_codec(codec);
    if (interrupted()) return false;
    if (!replied) verdict = verdict_on_death(wait_status, "being timed", codec->timeout);
    /* The codec declines only the workload. It coded the whole dataset, so its size is still valid. */
    if (verdict.status == RESULT_UNSUPPORTED) verdict.status = RESULT_OK;
    codec->subject->verdict = verdict;
    return false;
}

static bool send_request(timed_codec *codec, uint8_t request) {
    while (codec->child && write(codec->sockets[PARENT_END], &request, 1) < 0 && errno == EINTR) continue;
    return await_reply(codec);
}

/* Nothing is timed yet, so as many codecs prepare at once as there are cores. */
static bool start_codecs(timed_codec *codecs, size_t count) {
    size_t started = 0;
    for (size_t i = 0; i < count && !interrupted(); i++) {
        for (; started < MIN(i + core_count(), count); started++)
            if (!start_codec(&codecs[started])) return false;
        await_reply(&codecs[i]);
    }
    return true;
}

/* ---- Taking turns ---- */

/* Gives every series an equal share of the time. Queries lengthen the default time by up to a half. */
static void start_series(timed_codec *codecs, size_t count, double seconds) {
    size_t coding_series = DIRECTIONS * count, query_series = 0;
    for (const timed_codec *codec = codecs; codec < codecs + count; codec++)
        for (operation_id id = 0; id < operation_count; id++)
            query_series += is_query(id) && codec->reply->passes[id].slices > 0;
    if (seconds <= 0)
        seconds =
            default_seconds(count) * (1 + fmin((double)query_series / (double)MAX(coding_series, 1), 0.5));
    double share = seconds / (double)MAX(coding_series + query_series, 1);
    for (timed_codec *codec = codecs; codec < codecs + count; codec++) {
        for (operation_id id = 0; id < operation_count; id++) {
            pass_summary pass = codec->reply->passes[id];
            codec->series[id] =
                (timing_series){.slices = pass.slices, .budget = series_budget(share, pass.seconds)};
        }
    }
}

/* Finds the series with the least progress. Returns its codec and sets its operation and its progress, or
 * returns NULL if all series are complete. */
static timed_codec *next_in_turn(timed_codec *codecs, size_t count, operation_id *next_id, double *progress) {
    timed_codec *next = NULL;
    *progress = 1;
    for (timed_codec *codec = codecs; codec < codecs + count; codec++) {
        for (operation_id id = 0; codec->child && id < operation_count; id++) {
            if (codec->series[id].slices == 0 || series_progress(&codec->series[id]) >= *progress) continue;
            *progress = series_progress(&codec->series[id]);
            *next_id = id;
            next = codec;
        }
    }
    return next;
}

/* Gives turns until every series is complete. The progress display advances by `count` steps in all. */
static void give_turns(timed_codec *codecs, size_t count) {
    size_t steps_shown = 0;
    operation_id id = ENCODING;
    double progress;
    for (timed_codec *codec; !interrupted() && (codec = next_in_turn(codecs, count, &id, &progress));) {
        for (; (double)steps_shown < progress * (double)count; steps_shown++) progress_step();
        progress_tick();
        size_t period = (size_t)(progress * PERIODS);
        if (period != codec->period) send_request(codec, REQUEST_MOVE_BUFFERS);
        codec->period = period;
        pin_to_timing_core(codec->child, seconds_now());
        if (!send_request(codec, (uint8_t)id)) continue;
        timing_series *series = &codec->series[id];
        const timing_turn *turn = &codec->reply->turn;
        series->spent += turn->seconds;
        for (size_t i = 0; i < turn->count; i++) APPEND(*series, turn->samples[i]);
    }
    for (; steps_shown < count; steps_shown++) progress_step();
}

/* Stores a codec's timings in its trial, provided that the timed output is right. */
static void record_timings(timed_codec *codec) {
    if (!send_request(codec, REQUEST_CHECK_OUTPUT)) return;
    codec->subject->timed_count = timed_values(codec->work);
    for (operation_id id = 0; id < operation_count; id++) {
        if (codec->series[id].slices == 0) continue;
        speed measured = estimate_speed(&codec->series[id], codec->reply->passes[id].weight);
        codec->subject->timings[id] =
            (timing){is_query(id) ? 1000 / measured.mints : measured.mints, measured.spread};
    }
}

bool time_trials(const dataset *data, const char *name, trial *trials, size_t count,
                 timing_settings settings) {
    workload work = workload_for(data);
    query_plan plan = settings.has_queries ? plan_timed_queries(data) : (query_plan){0};
    timed_codec *codecs = allocate(count, sizeof *codecs);
    timing_reply *replies = allocate_shared(count * sizeof *replies);
    size_t codec_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (trials[i].verdict.status == RESULT_OK)
            codecs[codec_count++] = (timed_codec){.subject = &trials[i],
                                                  .work = &work,
                                                  .plan = settings.has_queries ? &plan : NULL,
                                                  .timeout = 1 + 2 * settings.timeout,
                                                  .reply = &replies[i]};
        else
            progress_step();
    }
    progress_doing("timing", counted(codec_count, "codec"), name);
    bool ok = start_codecs(codecs, codec_count);
    start_series(codecs, codec_count, settings.seconds);
    if (ok) give_turns(codecs, codec_count);

    bool is_complete = ok && !interrupted();
    for (timed_codec *codec = codecs; codec < codecs + codec_count; codec++) {
        if (is_complete) record_timings(codec);
        if (codec->child) stop_codec(codec);
        for (operation_id id = 0; id < operation_count; id++) free(codec->series[id].items);
    }
    free_shared(replies, count * sizeof *replies);
    free(codecs);
    free_workload(&work);
    free_query_plan(&plan);
    return ok;
}
