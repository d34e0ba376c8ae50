/* A neighbour on the machine slows a core for seconds at a time, so a codec that is timed in one go gets all
 * of that or none. Here each codec waits in a child of its own, and all take turns of a few milliseconds
 * throughout the dataset's time: each then meets the same quiet moments.
 *
 * The parent sends an order over a socket, and waits for the reply. So only one child runs at a time, and a
 * child that dies is seen as the end of its socket. */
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

/* The other orders are the activities. */
enum { MOVE = ACTIVITIES, FINISH };

/* A dataset's time has this many periods, in each of which a codec's buffers lie elsewhere. */
enum { PERIODS = 8 };

/* Written by the child, before each reply. */
typedef struct {
    verdict found;
    struct {
        size_t pieces;
        double pass_seconds;
        uint64_t weight;
    } courses[ACTIVITIES];
    turn taken;
} reply;

typedef struct {
    trial *subject;
    const workload *work;
    const questions *asked;
    double timeout;
    pid_t child;    /* 0 once it is gone */
    int sockets[2]; /* the parent's end, and the child's */
    reply *shared;
    lane lanes[ACTIVITIES];
    size_t period; /* of its latest turn */
} entrant;

static void serve(void *context) {
    const entrant *self = context;
    reply *answer = self->shared;
    close(self->sockets[0]);
    runner codec = {.work = *self->work, .codec = &self->subject->codec, .asked = self->asked};
    bool going = prepare_runner(&codec, &answer->found);
    for (operation_id way = 0; way < ACTIVITIES; way++) {
        answer->courses[way].pieces = codec.courses[way].pieces;
        answer->courses[way].pass_seconds = codec.courses[way].pass_seconds;
        answer->courses[way].weight = codec.courses[way].weight;
    }
    for (uint8_t order = 0;;) {
        restart_time_limit(0);
        if (write(self->sockets[1], &order, 1) != 1 || !going || read(self->sockets[1], &order, 1) != 1)
            return;
        restart_time_limit(self->timeout);
        switch (order) {
        case MOVE: move_buffers(&codec); break;
        case FINISH: going = finish_running(&codec, &answer->found); break;
        default: going = take_turn(&codec, order, &answer->taken, &answer->found);
        }
    }
}

static bool start_entrant(entrant *one) {
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, one->sockets) != 0)
        return fail("cannot make a socket to time a codec through: %s; choose fewer with --codec",
                    strerror(errno));
    pid_t child = start_child(serve, one, one->timeout);
    close(one->sockets[1]);
    if (child < 0) close(one->sockets[0]);
    one->child = MAX(child, 0);
    return child > 0;
}

/* Returns how the child ended. */
static int dismiss(entrant *one) {
    int wait_status = end_child(one->child);
    close(one->sockets[0]);
    one->child = 0;
    return wait_status;
}

/* False where the codec is out of the timing: it then has its verdict, unless the run was interrupted. */
static bool await_reply(entrant *one) {
    if (!one->child) return false;
    bool replied = wait_for_byte(one->sockets[0]);
    verdict found = one->shared->found;
    if (replied && found.status == RESULT_OK) return true;
    int wait_status = dismiss(one);
    if (interrupted()) return false;
    if (!replied) found = verdict_on_death(wait_status, "being timed", one->timeout);
    /* It held the whole dataset, so its size stands. */
    if (found.status == RESULT_UNSUPPORTED) found.status = RESULT_OK;
    one->subject->found = found;
    return false;
}

static bool give_order(entrant *one, uint8_t order) {
    while (one->child && write(one->sockets[0], &order, 1) < 0 && errno == EINTR) continue;
    return await_reply(one);
}

/* Nothing is timed yet, so as many prepare at once as there are cores. */
static bool start_all(entrant *entrants, size_t count) {
    size_t started = 0;
    for (size_t i = 0; i < count && !interrupted(); i++) {
        for (; started < MIN(i + core_count(), count); started++)
            if (!start_entrant(&entrants[started])) return false;
        await_reply(&entrants[i]);
    }
    return true;
}

/* Every lane gets an equal share. Queries add to the default time, by up to a half. */
static void open_lanes(entrant *entrants, size_t count, double seconds) {
    size_t directions = DIRECTIONS * count, queries = 0;
    for (const entrant *one = entrants; one < entrants + count; one++)
        for (operation_id way = GETTING; way <= UNITING; way++)
            queries += one->shared->courses[way].pieces > 0;
    if (seconds <= 0)
        seconds = default_seconds(count) * (1 + fmin((double)queries / (double)MAX(directions, 1), 0.5));
    for (entrant *one = entrants; one < entrants + count; one++)
        for (operation_id way = 0; way < ACTIVITIES; way++)
            one->lanes[way] = (lane){.pieces = one->shared->courses[way].pieces,
                                     .budget = budget_for(seconds / (double)(directions + queries),
                                                          one->shared->courses[way].pass_seconds)};
}

/* The entrant with the lane that is furthest behind; NULL when all are done. */
static entrant *next_in_turn(entrant *entrants, size_t count, operation_id *way, double *progress) {
    entrant *next = NULL;
    *progress = 1;
    for (entrant *one = entrants; one < entrants + count; one++) {
        for (operation_id each = 0; one->child && each < ACTIVITIES; each++) {
            if (one->lanes[each].pieces == 0 || progress_of(&one->lanes[each]) >= *progress) continue;
            *progress = progress_of(&one->lanes[each]);
            *way = each;
            next = one;
        }
    }
    return next;
}

static void give_turns(entrant *entrants, size_t count) {
    size_t steps_shown = 0;
    operation_id way = ENCODING;
    double progress;
    for (entrant *one; !interrupted() && (one = next_in_turn(entrants, count, &way, &progress));) {
        for (; (double)steps_shown < progress * (double)count; steps_shown++) progress_step();
        progress_tick();
        size_t period = (size_t)(progress * PERIODS);
        if (period != one->period) give_order(one, MOVE);
        one->period = period;
        pin_to_timing_core(one->child, seconds_now());
        if (!give_order(one, (uint8_t)way)) continue;
        lane *timed = &one->lanes[way];
        const turn *taken = &one->shared->taken;
        timed->spent += taken->seconds;
        for (size_t i = 0; i < taken->count; i++) APPEND(*timed, taken->laps[i]);
    }
    for (; steps_shown < count; steps_shown++) progress_step();
}

static speed speed_in(entrant *one, operation_id way) {
    return estimate_speed(&one->lanes[way], one->shared->courses[way].weight);
}

static void conclude(entrant *one) {
    if (!give_order(one, FINISH)) return;
    one->subject->timed_count = timed_values(one->work);
    for (operation_id id = 0; id < operation_count; id++) {
        if (one->lanes[id].pieces == 0) continue;
        speed measured = speed_in(one, id);
        one->subject->timings[id] =
            (timing){is_query(id) ? 1000 / measured.mints : measured.mints, measured.spread};
    }
}

bool time_trials(const dataset *data, const char *name, trial *trials, size_t count, timing_limits limits) {
    workload work = workload_for(data);
    questions asked = limits.has_queries ? questions_for(data) : (questions){0};
    entrant *entrants = allocate(count, sizeof *entrants);
    reply *replies = allocate_shared(count * sizeof *replies);
    size_t entered = 0;
    for (size_t i = 0; i < count; i++) {
        if (trials[i].found.status == RESULT_OK)
            entrants[entered++] = (entrant){.subject = &trials[i],
                                            .work = &work,
                                            .asked = limits.has_queries ? &asked : NULL,
                                            .timeout = 1 + 2 * limits.timeout,
                                            .shared = &replies[i]};
        else
            progress_step();
    }
    progress_doing("timing", counted(entered, "codec"), name);
    bool ok = start_all(entrants, entered);
    open_lanes(entrants, entered, limits.seconds);
    if (ok) give_turns(entrants, entered);

    bool whole = ok && !interrupted();
    for (entrant *one = entrants; one < entrants + entered; one++) {
        if (whole) conclude(one);
        if (one->child) dismiss(one);
        for (operation_id way = 0; way < ACTIVITIES; way++) free(one->lanes[way].items);
    }
    free_shared(replies, count * sizeof *replies);
    free(entrants);
    free_workload(&work);
    free_questions(&asked);
    return ok;
}
