#include "harness/system/workers.h"

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/integers.h"
#include "common/memory.h"
#include "common/message.h"

/* ---- Cores ---- */

#ifdef __linux__

/* This is long enough for a core that was idle to reach its full clock rate, and for every codec to have a
 * turn. */
#define SECONDS_ON_A_CORE 0.3

size_t core_count(void) {
    cpu_set_t allowed;
    long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed)
                                                                     : sysconf(_SC_NPROCESSORS_ONLN);
    return (size_t)MAX(count, 1);
}

void pin_to_timing_core(pid_t child, double now) {
    cpu_set_t allowed, chosen;
    if (child <= 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
    size_t to_skip = (size_t)(now / SECONDS_ON_A_CORE) % (size_t)CPU_COUNT(&allowed), core = 0;
    while (!CPU_ISSET(core, &allowed) || to_skip-- > 0) core++;
    CPU_ZERO(&chosen);
    CPU_SET(core, &chosen);
    sched_setaffinity(child, sizeof chosen, &chosen);
}

void keep_on_same_core(pid_t process, int *last_core) {
    cpu_set_t allowed;
    int core = sched_getcpu();
    if (core != *last_core && sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        sched_setaffinity(process, sizeof allowed, &allowed);
    *last_core = core;
}

#else

size_t core_count(void) {
    long count = sysconf(_SC_NPROCESSORS_ONLN);
    return (size_t)MAX(count, 1);
}

void pin_to_timing_core(pid_t child, double now) {
    (void)child, (void)now;
}

void keep_on_same_core(pid_t process, int *last_core) {
    (void)process, (void)last_core;
}

#endif

/* ---- Threads ---- */

/* `lock` protects the members that follow it. */
typedef struct {
    jobs batch;
    pthread_mutex_t lock;
    pthread_cond_t job_collected;
    size_t workers;            /* the threads that have taken a worker number */
    size_t started, collected; /* numbers of jobs */
    bool failed;
    const char *reason; /* the failure() of the thread that failed */
} thread_pool;

/* Takes the next job, does its work, waits until all earlier jobs are collected, and collects the job. Jobs
 * start in order, so the earliest job that is not collected never waits, and there is no deadlock. */
static void *run_worker(void *context) {
    thread_pool *pool = context;
    pthread_mutex_lock(&pool->lock);
    for (size_t worker = pool->workers++; !pool->failed && pool->started < pool->batch.count;) {
        size_t job = pool->started++;
        pthread_mutex_unlock(&pool->lock);
        pool->batch.work(pool->batch.context, worker, job);
        pthread_mutex_lock(&pool->lock);
        while (pool->collected < job && !pool->failed) pthread_cond_wait(&pool->job_collected, &pool->lock);
        if (pool->failed) break;
        assert(pool->collected == job);
        pthread_mutex_unlock(&pool->lock);
        bool ok = pool->batch.collect(pool->batch.context, worker, job);
        pthread_mutex_lock(&pool->lock);
        pool->failed = !ok;
        pool->reason = failure();
        pool->collected++;
        pthread_cond_broadcast(&pool->job_collected);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* The calling thread works too, so the jobs are done even if no other thread can be started. */
bool do_in_parallel(jobs batch) {
    thread_pool pool = {
        .batch = batch, .lock = PTHREAD_MUTEX_INITIALIZER, .job_collected = PTHREAD_COND_INITIALIZER};
    size_t wanted = MIN(core_count(), batch.count), thread_count = 0;
    pthread_t *threads = allocate(wanted, sizeof *threads);
    while (thread_count + 1 < wanted && pthread_create(&threads[thread_count], NULL, run_worker, &pool) == 0)
        thread_count++;
    run_worker(&pool);
    while (thread_count > 0) pthread_join(threads[--thread_count], NULL);
    free(threads);
    return !pool.failed || fail("%s", pool.reason);
}
