/* One child encodes, another decodes, and only the streams pass between them, through a pipe. The decoder's
 * process never ran the encoder, and never mapped the buffers that the encoder saw: so neither a global nor a
 * pointer hidden in the stream can carry the values across. */
#include "harness/contract/round_trip.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/memory.h"
#include "harness/contract/checked.h"
#include "harness/system/children.h"
#include "harness/system/footprint.h"
#include "harness/system/terminal.h"
#include "harness/system/workers.h"

/* What a child leaves for its parent. */
typedef struct {
    size_t list; /* the one it is working on */
    bool ended;  /* by its own choice, with a verdict or because the other side went away */
    bool passed_all;
    verdict found;
    uint64_t bytes, memory;
} side_report;

typedef struct {
    const dataset *data;
    trial *subject;
    side_report *reports;
    int pipe[2];
    pid_t children[DIRECTIONS];
    int wait_status[DIRECTIONS];
} job;

typedef struct {
    const job *task;
    side_report *report;
    FILE *pipe;
    checked_codec codec;
} side;

/* The verdict on a list that failed its checks. */
static bool blame(const side *self, size_t list) {
    verdict *found = &self->report->found;
    if (self->codec.status == BF_NO_MEMORY) return set_out_of_memory(found);
    return set_fault(found, RESULT_WRONG, "list %zu, %s", list + 1, failure());
}

static bool encode_list(side *self, size_t list) {
    const dataset *data = self->task->data;
    checked_codec *codec = &self->codec;
    if (!checked_encode(codec, shape_of(data, list), list_values(data, list))) {
        const char *limit = codec->codec->method->limit;
        if (codec->status != BF_UNSUPPORTED) return blame(self, list);
        return set_fault(&self->report->found, RESULT_UNSUPPORTED, "%s",
                         limit ? limit : "the codec declines these lists");
    }
    /* One long list need not be in memory three times. */
    if (list + 1 == data->list_count) guarded_free(&codec->values);
    self->report->bytes += codec->size;
    return fwrite(&codec->size, sizeof codec->size, 1, self->pipe) == 1 &&
           fwrite(codec->stream.buffer, 1, codec->size, self->pipe) == codec->size;
}

static bool decode_list(side *self, size_t list) {
    const dataset *data = self->task->data;
    checked_codec *codec = &self->codec;
    if (fread(&codec->size, sizeof codec->size, 1, self->pipe) != 1) return false;
    uint8_t *in = guarded_buffer(&codec->stream, codec->size);
    if (!in) return set_out_of_memory(&self->report->found);
    if (fread(in, 1, codec->size, self->pipe) != codec->size) return false;
    return checked_decode(codec, shape_of(data, list), list_values(data, list)) || blame(self, list);
}

static void work_through(const job *task, operation_id role) {
    close(task->pipe[role == ENCODING ? 0 : 1]);
    side self = {
        task,
        &task->reports[role],
        role == ENCODING ? fdopen(task->pipe[1], "w") : fdopen(task->pipe[0], "r"),
        {.codec = &task->subject->codec, .through = task->subject->wants_memory ? call_watched : NULL}};
    side_report *report = self.report;
    bool going = self.pipe || set_out_of_memory(&report->found);
    for (size_t list = 0; going && list < task->data->list_count; list++) {
        report->list = list;
        going = role == ENCODING ? encode_list(&self, list) : decode_list(&self, list);
    }
    if (self.pipe) fclose(self.pipe);
    report->memory = peak_footprint();
    report->passed_all = going;
    report->ended = true;
}

static void run_encoder(void *task) {
    work_through(task, ENCODING);
}
static void run_decoder(void *task) {
    work_through(task, DECODING);
}

static bool start_job(job *task, double seconds) {
    if (pipe(task->pipe) != 0) return fail("cannot make a pipe: %s", strerror(errno));
    task->children[ENCODING] = start_child(run_encoder, task, seconds);
    /* Later than the encoder's, so that a decoder that only waits is not the one blamed. */
    task->children[DECODING] = start_child(run_decoder, task, seconds + 0.25);
    close(task->pipe[0]);
    close(task->pipe[1]);
    return task->children[ENCODING] > 0 && task->children[DECODING] > 0;
}

static verdict verdict_of_side(const job *task, operation_id role, double seconds) {
    const side_report *report = &task->reports[role];
    if (report->ended) return report->found;
    const char *doing = say("%s list %zu", role == ENCODING ? "encoding" : "decoding", report->list + 1);
    return verdict_on_death(task->wait_status[role], doing, seconds);
}

/* The decoder only gets what the encoder finished, so a fault of its own is the earlier one. */
static void conclude(const job *task, double seconds) {
    trial *subject = task->subject;
    subject->found = verdict_of_side(task, DECODING, seconds);
    if (subject->found.status == RESULT_OK) subject->found = verdict_of_side(task, ENCODING, seconds);
    if (subject->found.status == RESULT_OK && !task->reports[DECODING].passed_all)
        set_fault(&subject->found, RESULT_CRASHED, "the streams did not reach the decoder");
    subject->bytes = task->reports[ENCODING].bytes;
    for (operation_id way = 0; way < DIRECTIONS; way++) subject->memory[way] = task->reports[way].memory;
    subject->finished = !interrupted();
}

static bool is_running(const job *task) {
    return task->children[ENCODING] > 0 || task->children[DECODING] > 0;
}

/* Returns the job that the next child to end completes, if it completes one. */
static job *reap(job *proofs, size_t count) {
    int wait_status;
    pid_t child = wait_for_child(&wait_status);
    for (size_t i = 0; i < count; i++) {
        for (operation_id role = 0; role < DIRECTIONS; role++) {
            if (proofs[i].children[role] != child) continue;
            proofs[i].children[role] = 0;
            proofs[i].wait_status[role] = wait_status;
            return is_running(&proofs[i]) ? NULL : &proofs[i];
        }
    }
    return NULL;
}

static size_t jobs_at_once(const dataset *data) {
    enum { COPIES_IN_A_JOB = 6 }; /* values and stream on each side, and the codec's own memory */
    size_t fitting = usable_memory() / (COPIES_IN_A_JOB * bytes_for(data, data->count) + 1);
    return MAX(MIN(core_count(), fitting), 1);
}

bool prove_round_trips(const dataset *data, const char *name, trial *trials, size_t count, double seconds) {
    job *proofs = allocate(count, sizeof *proofs);
    size_t report_bytes = count * DIRECTIONS * sizeof(side_report), most = jobs_at_once(data), started = 0,
           running = 0;
    side_report *reports = allocate_shared(report_bytes);
    bool ok = true;
    while (running > 0 || (ok && started < count && !interrupted())) {
        if (ok && started < count && running < most && !interrupted()) {
            job *task = &proofs[started];
            *task =
                (job){.data = data, .subject = &trials[started], .reports = &reports[DIRECTIONS * started]};
            ok = start_job(task, seconds);
            running += is_running(task);
            started++;
            continue;
        }
        size_t oldest = 0;
        while (!is_running(&proofs[oldest])) oldest++;
        progress_doing("verifying", trials[oldest].spec, name);
        const job *done = reap(proofs, started);
        if (!done) continue;
        running--;
        if (ok) conclude(done, seconds);
        progress_step();
    }
    free_shared(reports, report_bytes);
    free(proofs);
    return ok;
}
