/* Checks the lists that callers pass in, and runs jobs on their executors. */
#include "codecs/lists.h"

bool bf_kind_is_possible(bf_kind kind) {
    if (!kind_is_hash(kind)) return kind.width > 0;
    return !kind.is_signed && (kind.width == 128 || kind.width == 160 || kind.width == 256);
}

bf_failure bf_diagnose_kind(bf_kind kind) {
    kind.is_signed = false;
    return (bf_failure){.cause = BF_CAUSE_IMPOSSIBLE_SHAPE,
                        .mistake = bf_kind_is_possible(kind) ? MISTAKE_SIGNED_HASHES : MISTAKE_KIND_WIDTH};
}

/* ---- Values ---- */

bf_cause bf_check_value(bf_kind kind, uint64_t offset, const void *previous, const void *value) {
    int order = 1;
    if (kind_is_hash(kind)) {
        if (previous) order = memcmp(value, previous, kind_value_size(kind));
    } else {
        uint64_t current = offset_value_at(kind, value, 0, offset);
        if (current > top_of(kind.width)) return BF_CAUSE_VALUE_TOO_WIDE;
        if (previous) {
            uint64_t before = offset_value_at(kind, previous, 0, offset);
            order = (current > before) - (current < before);
        }
    }
    if (order < 0) return BF_CAUSE_OUT_OF_ORDER;
    return order == 0 && kind.strict ? BF_CAUSE_REPEATED_VALUE : BF_CAUSE_NONE;
}

bf_failure bf_check_values(bf_kind kind, uint64_t offset, const void *previous, const void *values,
                           size_t count) {
    for (size_t i = 0; i < count; i++) {
        const void *value = (const uint8_t *)values + i * kind_value_size(kind);
        bf_cause cause = bf_check_value(kind, offset, previous, value);
        if (cause) return (bf_failure){.cause = cause, .index = i};
        previous = value;
    }
    return failure_of(BF_CAUSE_NONE);
}

bf_failure bf_check_column(bf_kind kind, uint64_t offset, const void *values, size_t count) {
    bool fills_its_type = kind.width == 8 * kind_value_size(kind);
    for (size_t i = 0; !fills_its_type && i < count; i++)
        if (offset_value_at(kind, values, i, offset) > top_of(kind.width))
            return (bf_failure){.cause = BF_CAUSE_VALUE_TOO_WIDE, .index = i};
    return failure_of(BF_CAUSE_NONE);
}

/* ---- Lists ---- */

bool bf_is_unused(const uint64_t *reserved, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (reserved[i] != 0) return false;
    return true;
}

bf_failure bf_check_outline(const bf_lists *lists) {
    if (!lists || lists->flags & ~(BF_OFFSET_MAPPED | BF_KEEP_ORDER) ||
        (lists->list_count > 0 && !lists->ends) || !bf_is_unused(lists->reserved, COUNT_OF(lists->reserved)))
        return failure_of(BF_CAUSE_MISUSE);
    if (!bf_kind_is_possible(lists->kind)) return bf_diagnose_kind(lists->kind);
    if (lists_keep_order(lists) && lists->kind.strict) return misuse_of(MISTAKE_STRICT_COLUMN);
    for (size_t list = 1; list < lists->list_count; list++)
        if (lists->ends[list] < lists->ends[list - 1])
            return failure_in_list(misuse_of(MISTAKE_DECREASING_ENDS), list, 0);
    size_t count = lists_start(lists, lists->list_count);
    if (!bf_shape_is_possible((bf_shape){count, 64, false})) return failure_of(BF_CAUSE_IMPOSSIBLE_SHAPE);
    return failure_of(count > 0 && !lists->values ? BF_CAUSE_MISUSE : BF_CAUSE_NONE);
}

bf_failure bf_check_lists(const bf_lists *lists) {
    bf_failure failure = bf_check_outline(lists);
    if (failure.cause) return failure;
    const bf_kernels *kernels = bf_choose_kernels();
    bf_kind kind = lists->kind;
    bool suits_kernels = !kind_is_hash(kind) && lists_offset(lists) == 0;
    for (size_t list = 0; list < lists->list_count; list++) {
        size_t start = lists_start(lists, list), count = lists->ends[list] - start;
        const void *values = lists_value(lists, start);
        if (suits_kernels && bf_list_is_valid(kernels, (bf_shape){count, kind.width, kind.strict}, values))
            continue;
        failure = lists_keep_order(lists) ? bf_check_column(kind, lists_offset(lists), values, count)
                                          : bf_check_values(kind, lists_offset(lists), NULL, values, count);
        if (failure.cause) return failure_in_list(failure, list, 0);
    }
    return failure;
}

/* ---- Executors ---- */

size_t bf_worker_count(const bf_executor *executor) {
    if (!executor) return 1;
    return executor->run ? executor->workers : 0;
}

/* Wraps the jobs that go to an executor, to learn how far the executor got. */
typedef struct {
    bf_jobs jobs;
    size_t finished;
    bool has_failed;
} executor_progress;

static void forward_work(void *state, size_t worker, size_t job) {
    const executor_progress *progress = state;
    progress->jobs.work(progress->jobs.state, worker, job);
}

/* A step that is out of turn is ignored, so that a faulty executor cannot reorder a file. */
static bool count_finish(void *state, size_t worker, size_t job) {
    executor_progress *progress = state;
    if (progress->has_failed || job != progress->finished) return false;
    progress->has_failed = !progress->jobs.finish(progress->jobs.state, worker, job);
    progress->finished++;
    return !progress->has_failed;
}

bf_cause bf_run_jobs(const bf_executor *executor, bf_jobs jobs) {
    assert(bf_worker_count(executor) > 0);
    if (!executor) {
        for (size_t job = 0; job < jobs.count; job++) {
            jobs.work(jobs.state, 0, job);
            if (!jobs.finish(jobs.state, 0, job)) break;
        }
        return BF_CAUSE_NONE;
    }
    executor_progress progress = {.jobs = jobs};
    if (jobs.count > 0)
        executor->run(executor->context, &(bf_jobs){jobs.count, &progress, forward_work, count_finish});
    return progress.has_failed || progress.finished == jobs.count ? BF_CAUSE_NONE : BF_CAUSE_CANCELLED;
}
