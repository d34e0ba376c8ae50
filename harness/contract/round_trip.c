/* One child encodes, another decodes, and only the streams pass between them, through a pipe. The decoder's
 * process never ran the encoder, and never mapped the buffers that the encoder saw. So neither a global nor a
 * pointer hidden in the stream can carry the values across.
 *
 * A *proof* is the round trip of one codec, and its two *sides* are the encoding and the decoding child. */
#include "harness/contract/round_trip.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/memory.h"
#include "harness/contract/checked.h"
#include "harness/operations/queries.h"
#include "harness/system/children.h"
#include "harness/system/footprint.h"
#include "harness/system/terminal.h"
#include "harness/system/workers.h"

/* What a side writes to shared memory for its parent. */
typedef struct {
    size_t list;     /* the list in progress, which a crash is blamed on */
    bool ended;      /* the side stopped by itself: it finished, found a fault, or lost the other side */
    bool passed_all; /* the side got through every list */
    trial_verdict verdict;
    uint64_t bytes;  /* the total size of the streams, from the encoding side */
    uint64_t memory; /* the peak footprint */
} side_report;

typedef struct {
    const dataset *data;
    trial *subject;
    side_report *reports; /* one for each direction */
    int pipe[2];
    pid_t children[DIRECTIONS]; /* 0 once the child has ended */
    int wait_status[DIRECTIONS];
} round_trip_proof;

/* The state of one child. */
typedef struct {
    const round_trip_proof *proof;
    side_report *report;
    FILE *pipe;
    checked_codec codec;
} proof_side;

/* ---- The children ---- */

/* Sets the verdict after checked_encode or checked_decode has failed, and returns false. */
static bool report_fault(const proof_side *side, size_t list) {
    trial_verdict *verdict = &side->report->verdict;
    if (side->codec.status == BF_NO_MEMORY) return set_out_of_memory(verdict);
    return set_fault(verdict, RESULT_WRONG, "list %zu, %s", list + 1, failure());
}

static bool encode_list(proof_side *side, size_t list) {
    const dataset *data = side->proof->data;
    checked_codec *codec = &side->codec;
    if (!checked_encode(codec, shape_of(data, list), list_values(data, list))) {
        if (codec->status != BF_UNSUPPORTED) return report_fault(side, list);
        const char *reason = reason_of_plugin(codec->codec),
                   *limit = reason ? reason : codec->codec->method->limit;
        return set_fault(&side->report->verdict, RESULT_UNSUPPORTED, "%s",
                         limit ? limit : "the codec declines these lists");
    }
    /* Freeing the copy early keeps a single long list from being in memory three times. */
    if (list + 1 == data->list_count) guarded_free(&codec->values);
    side->report->bytes += codec->size;
    return fwrite(&codec->size, sizeof codec->size, 1, side->pipe) == 1 &&
           fwrite(codec->stream.buffer, 1, codec->size, side->pipe) == codec->size;
}

static bool decode_list(proof_side *side, size_t list) {
    const dataset *data = side->proof->data;
    checked_codec *codec = &side->codec;
    if (fread(&codec->size, sizeof codec->size, 1, side->pipe) != 1) return false;
    uint8_t *in = guarded_buffer(&codec->stream, codec->size);
    if (!in) return set_out_of_memory(&side->report->verdict);
    if (fread(in, 1, codec->size, side->pipe) != codec->size) return false;
    return checked_decode(codec, shape_of(data, list), list_values(data, list)) || report_fault(side, list);
}

static void run_side(const round_trip_proof *proof, operation_id direction) {
    close(proof->pipe[direction == ENCODING ? 0 : 1]);
    proof_side side = {proof,
                       &proof->reports[direction],
                       direction == ENCODING ? fdopen(proof->pipe[1], "w") : fdopen(proof->pipe[0], "r"),
                       {.wrapper = proof->subject->wants_memory ? call_watched : NULL}};
    set_checked_codec(&side.codec, &proof->subject->codec);
    side_report *report = side.report;
    bool ok = side.pipe || set_out_of_memory(&report->verdict);
    for (size_t list = 0; ok && list < proof->data->list_count; list++) {
        report->list = list;
        ok = direction == ENCODING ? encode_list(&side, list) : decode_list(&side, list);
    }
    if (side.pipe) fclose(side.pipe);
    report->memory = peak_footprint();
    report->passed_all = ok;
    report->ended = true;
}

static void run_encoder(void *proof) {
    run_side(proof, ENCODING);
}
static void run_decoder(void *proof) {
    run_side(proof, DECODING);
}

/* ---- The parent ---- */

static bool start_proof(round_trip_proof *proof, double timeout) {
    if (pipe(proof->pipe) != 0) return fail("cannot make a pipe: %s", strerror(errno));
    proof->children[ENCODING] = start_child(run_encoder, proof, timeout);
    /* The decoder's limit is later, so that it is not blamed for waiting on an encoder that hangs. */
    proof->children[DECODING] = start_child(run_decoder, proof, timeout + 0.25);
    close(proof->pipe[0]);
    close(proof->pipe[1]);
    return proof->children[ENCODING] > 0 && proof->children[DECODING] > 0;
}

static trial_verdict verdict_of_side(const round_trip_proof *proof, operation_id direction, double timeout) {
    const side_report *report = &proof->reports[direction];
    if (report->ended) return report->verdict;
    const char *activity =
        say("%s list %zu", direction == ENCODING ? "encoding" : "decoding", report->list + 1);
    return verdict_on_death(proof->wait_status[direction], activity, timeout);
}

/* Copies the outcome to the trial. The decoder gets only the lists that the encoder has finished, so if both
 * sides have a fault, the decoder's is on the earlier list. */
static void record_outcome(const round_trip_proof *proof, double timeout) {
    trial *subject = proof->subject;
    subject->verdict = verdict_of_side(proof, DECODING, timeout);
    if (subject->verdict.status == RESULT_OK) subject->verdict = verdict_of_side(proof, ENCODING, timeout);
    if (subject->verdict.status == RESULT_OK && !proof->reports[DECODING].passed_all)
        set_fault(&subject->verdict, RESULT_CRASHED, "the streams did not reach the decoder");
    subject->bytes = proof->reports[ENCODING].bytes;
    for (operation_id direction = 0; direction < DIRECTIONS; direction++)
        subject->memory[direction] = proof->reports[direction].memory;
    subject->finished = !interrupted();
}

static bool is_running(const round_trip_proof *proof) {
    return proof->children[ENCODING] > 0 || proof->children[DECODING] > 0;
}

/* Waits for any child to end. Returns the child's proof if both of its sides have now ended, or else NULL. */
static round_trip_proof *wait_for_side(round_trip_proof *proofs, size_t count) {
    int wait_status;
    pid_t child = wait_for_child(&wait_status);
    for (size_t i = 0; i < count; i++) {
        for (operation_id direction = 0; direction < DIRECTIONS; direction++) {
            if (proofs[i].children[direction] != child) continue;
            proofs[i].children[direction] = 0;
            proofs[i].wait_status[direction] = wait_status;
            return is_running(&proofs[i]) ? NULL : &proofs[i];
        }
    }
    return NULL;
}

static size_t proofs_at_once(const dataset *data) {
    /* Each side has the values, a stream and the codec's own memory, each about as large as the data. */
    enum { COPIES_PER_PROOF = 6 };
    size_t fitting = usable_memory() / (COPIES_PER_PROOF * bytes_for(data, data->count) + 1);
    return MAX(MIN(core_count(), fitting), 1);
}

bool prove_round_trips(const dataset *data, const char *name, trial *trials, size_t count, double timeout) {
    round_trip_proof *proofs = allocate(count, sizeof *proofs);
    size_t report_bytes = count * DIRECTIONS * sizeof(side_report), most_running = proofs_at_once(data),
           started = 0, running = 0;
    side_report *reports = allocate_shared(report_bytes);
    bool ok = true;
    while (running > 0 || (ok && started < count && !interrupted())) {
        if (ok && started < count && running < most_running && !interrupted()) {
            round_trip_proof *proof = &proofs[started];
            *proof = (round_trip_proof){
                .data = data, .subject = &trials[started], .reports = &reports[DIRECTIONS * started]};
            ok = start_proof(proof, timeout);
            running += is_running(proof);
            started++;
            continue;
        }
        size_t oldest = 0;
        while (!is_running(&proofs[oldest])) oldest++;
        progress_doing("verifying", trials[oldest].spec, name);
        const round_trip_proof *done = wait_for_side(proofs, started);
        if (!done) continue;
        running--;
        if (ok) record_outcome(done, timeout);
        progress_step();
    }
    free_shared(reports, report_bytes);
    free(proofs);
    return ok;
}
