/* Writes, checks and reads whole files on an executor's threads.
 *
 * Chunks are independent, so encoding and decoding them is the `work` step of a job, and touches only the
 * worker's own memory. Whatever depends on the order, such as building frames and noting the first failure,
 * happens in the `finish` step. The results are therefore the same with any number of threads. */
#include "codecs/container/reader.h"
#include "codecs/container/writer.h"
#include "common/chunking.h"

/* ---- Writing ---- */

typedef struct {
    chunk_encoder encoder;
    size_t sizes[CHUNK_GROUP_CHUNKS]; /* of the encoded chunks */
    bf_failure failure;
} write_worker;

typedef struct {
    bf_writer *writer;
    const bf_lists *lists;
    size_t earlier_lists; /* the number of lists that the file had before this call */
    chunk_plan plan;
    write_worker *workers;
} parallel_write;

static void encode_group(void *state, size_t worker_number, size_t job) {
    const parallel_write *task = state;
    write_worker *worker = &task->workers[worker_number];
    const chunk_group *group = &task->plan.groups[job];
    bf_buffer *out = &worker->encoder.out;
    out->size = 0;
    chunk_place chunk = group->start;
    for (size_t i = 0; i < group->chunks; i++, chunk = chunk_after(&task->plan, chunk)) {
        size_t start = out->size;
        bf_failure failure = bf_append_chunk_of(&worker->encoder, &task->writer->codec, task->lists,
                                                chunk.list, chunk.first, chunk.count);
        if (failure.cause) {
            worker->failure = failure;
            worker->failure.list += task->earlier_lists;
            return;
        }
        worker->sizes[i] = out->size - start;
    }
}

static bool write_group(void *state, size_t worker_number, size_t job) {
    const parallel_write *task = state;
    const write_worker *worker = &task->workers[worker_number];
    const chunk_group *group = &task->plan.groups[job];
    if (!bf_writer_survives(task->writer, worker->failure)) return false;
    const uint8_t *bytes = worker->encoder.out.bytes;
    chunk_place chunk = group->start;
    for (size_t i = 0; i < group->chunks;
         bytes += worker->sizes[i++], chunk = chunk_after(&task->plan, chunk))
        if (!bf_write_encoded_chunk(task->writer, bytes, worker->sizes[i], chunk.count, chunk.ends_list))
            return false;
    return true;
}

static bool kinds_are_equal(bf_kind a, bf_kind b) {
    return a.width == b.width && a.strict == b.strict && a.is_signed == b.is_signed;
}

/* Returns a failure of the call as a whole. The jobs record their own failures in the writer. */
static bf_failure write_in_parallel(bf_writer *writer, const bf_lists *lists, const bf_executor *executor) {
    size_t worker_count = bf_worker_count(executor);
    if (worker_count == 0) return failure_of(BF_CAUSE_MISUSE);
    if (writer->pending.size > 0) return misuse_of(MISTAKE_UNFINISHED_LIST);
    if (!kinds_are_equal(lists->kind, writer->header.kind)) return misuse_of(MISTAKE_OTHER_KIND);
    if (lists_keep_order(lists) != file_keeps_order(&writer->header)) return misuse_of(MISTAKE_OTHER_ORDER);
    parallel_write task = {writer, lists, writer->lists,
                           .workers = calloc(worker_count, sizeof(write_worker))};
    if (!task.workers) return failure_of(BF_CAUSE_NO_MEMORY);
    bf_cause cause = BF_CAUSE_NO_MEMORY;
    if (plan_chunks(lists->ends, lists->list_count, file_chunk_length(&writer->header), &task.plan))
        cause = bf_run_jobs(executor, (bf_jobs){task.plan.group_count, &task, encode_group, write_group});
    for (size_t i = 0; i < worker_count; i++) bf_free_chunk_encoder(&task.workers[i].encoder);
    free(task.workers);
    free(task.plan.groups);
    return failure_of(cause);
}

bf_status bf_write_lists(bf_writer *writer, const bf_lists *lists, const bf_executor *executor) {
    if (!writer) return BF_BAD_ARGUMENT;
    bf_failure failure = bf_check_outline(lists);
    failure.list += writer->lists;
    if (bf_writer_survives(writer, failure))
        bf_writer_survives(writer, write_in_parallel(writer, lists, executor));
    return status_of_cause(writer->failure.cause);
}

/* ---- Checking ---- */

enum { SCAN_BYTES_PER_JOB = 1 << 22, SCAN_MAX_JOBS = 256 };

/* The jobs share the frames out evenly. A scan allocates nothing. */
typedef struct {
    const bf_reader *reader;
    size_t job_count;
    bool is_intact[SCAN_MAX_JOBS];
    bool has_damage;
} parallel_scan;

static void verify_share(void *state, size_t worker, size_t job) {
    (void)worker;
    parallel_scan *task = state;
    size_t frames = task->reader->file.frames;
    task->is_intact[job] =
        bf_verify_frames(task->reader, frames * job / task->job_count, frames * (job + 1) / task->job_count);
}

static bool note_damage(void *state, size_t worker, size_t job) {
    (void)worker;
    parallel_scan *task = state;
    task->has_damage = !task->is_intact[job];
    return !task->has_damage;
}

static bf_cause scan_in_parallel(bf_reader *reader, size_t *ends, const bf_executor *executor) {
    if (!reader || bf_worker_count(executor) == 0) return BF_CAUSE_MISUSE;
    parallel_scan task = {reader,
                          .job_count = MIN(reader->file.size / SCAN_BYTES_PER_JOB + 1, SCAN_MAX_JOBS)};
    bf_cause cause = bf_run_jobs(executor, (bf_jobs){task.job_count, &task, verify_share, note_damage});
    if (cause) return cause;
    return !task.has_damage && bf_check_directories(reader, ends) ? BF_CAUSE_NONE : BF_CAUSE_DAMAGE;
}

bf_status bf_reader_scan(bf_reader *reader, size_t *ends, const bf_executor *executor, bf_error *error) {
    return bf_report(failure_of(scan_in_parallel(reader, ends, executor)), error);
}

/* ---- Reading ---- */

typedef struct {
    bf_reader *reader; /* a copy, made for the worker's first job */
    bf_failure failure;
} read_worker;

typedef struct {
    const bf_reader *reader;
    uint8_t *values;
    chunk_plan plan;
    read_worker *workers;
    bf_failure failure;
} parallel_read;

static void decode_group(void *state, size_t worker_number, size_t job) {
    const parallel_read *task = state;
    read_worker *worker = &task->workers[worker_number];
    const chunk_group *group = &task->plan.groups[job];
    size_t value_bytes = kind_value_size(task->reader->file.header.kind);
    if (!worker->reader && bf_reader_copy(task->reader, &worker->reader) != BF_OK) {
        worker->failure = failure_of(BF_CAUSE_NO_MEMORY);
        return;
    }
    chunk_place chunk = group->start;
    for (size_t i = 0; i < group->chunks; i++, chunk = chunk_after(&task->plan, chunk)) {
        if (chunk.count == 0) continue;
        bf_status status = bf_read_part(worker->reader, chunk.list, chunk.first, chunk.count,
                                        task->values + chunk.offset * value_bytes);
        if (status == BF_OK) continue;
        worker->failure = failure_in_list(failure_of(cause_of_status(status)), chunk.list, 0);
        return;
    }
}

static bool note_read_failure(void *state, size_t worker, size_t job) {
    (void)job;
    parallel_read *task = state;
    task->failure = task->workers[worker].failure;
    return !task->failure.cause;
}

static bf_failure read_in_parallel(bf_reader *reader, size_t *ends, void *values, size_t capacity,
                                   const bf_executor *executor) {
    if (!reader || (!values && capacity > 0)) return failure_of(BF_CAUSE_MISUSE);
    const file_layout *file = &reader->file;
    if (!ends)
        return failure_of(file->lists > 0 ? BF_CAUSE_MISUSE : scan_in_parallel(reader, NULL, executor));
    if (capacity < file->values) return failure_of(BF_CAUSE_SHORT_BUFFER);
    bf_cause cause = scan_in_parallel(reader, ends, executor);
    if (cause || file->values == 0) return failure_of(cause);

    size_t worker_count = bf_worker_count(executor);
    parallel_read task = {reader, values, .workers = calloc(worker_count, sizeof(read_worker))};
    if (!task.workers) return failure_of(BF_CAUSE_NO_MEMORY);
    cause = BF_CAUSE_NO_MEMORY;
    if (plan_chunks(ends, file->lists, file_chunk_length(&file->header), &task.plan))
        cause =
            bf_run_jobs(executor, (bf_jobs){task.plan.group_count, &task, decode_group, note_read_failure});
    for (size_t i = 0; i < worker_count; i++) bf_reader_close(task.workers[i].reader);
    free(task.workers);
    free(task.plan.groups);
    return cause ? failure_of(cause) : task.failure;
}

bf_status bf_read_lists(bf_reader *reader, size_t *ends, void *values, size_t capacity,
                        const bf_executor *executor, bf_error *error) {
    return bf_report(read_in_parallel(reader, ends, values, capacity, executor), error);
}
