#include "harness/system/workers.h"

#include <pthread.h>
#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "common/message.h"
#include "harness/system/cores.h"

typedef struct {
    jobs all;
    pthread_mutex_t lock;
    pthread_cond_t turn;
    size_t workers, started, handed_in;
    bool failed;
    const char *reason; /* the failure() of the thread that failed */
} crew;

static void *keep_working(void *context) {
    crew *self = context;
    pthread_mutex_lock(&self->lock);
    for (size_t worker = self->workers++; !self->failed && self->started < self->all.count;) {
        size_t job = self->started++;
        pthread_mutex_unlock(&self->lock);
        self->all.work(self->all.context, worker, job);
        pthread_mutex_lock(&self->lock);
        while (self->handed_in < job && !self->failed) pthread_cond_wait(&self->turn, &self->lock);
        if (self->failed) break;
        pthread_mutex_unlock(&self->lock);
        bool ok = self->all.hand_in(self->all.context, worker, job);
        pthread_mutex_lock(&self->lock);
        self->failed = !ok;
        self->reason = failure();
        self->handed_in++;
        pthread_cond_broadcast(&self->turn);
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

/* The caller's thread works too, so it does no harm if no other can be started. */
bool do_in_parallel(jobs all) {
    crew self = {.all = all, .lock = PTHREAD_MUTEX_INITIALIZER, .turn = PTHREAD_COND_INITIALIZER};
    size_t wanted = MIN(core_count(), all.count), others = 0;
    pthread_t *threads = allocate(wanted, sizeof *threads);
    while (others + 1 < wanted && pthread_create(&threads[others], NULL, keep_working, &self) == 0) others++;
    keep_working(&self);
    while (others > 0) pthread_join(threads[--others], NULL);
    free(threads);
    return !self.failed || fail("%s", self.reason);
}
