#include "harness/measure/timing.h"

#include <stdlib.h>

#include "common/memory.h"
#include "datasets/reshape.h"
#include "harness/measure/children.h"
#include "harness/measure/stopwatch.h"
#include "harness/terminal.h"

enum { REPETITIONS = 5, SLOW_REPETITIONS = 3, CACHE_LINE = 64 };

typedef struct {
    verdict found;
    speeds measured;
    bool ended;
} timing_report;

typedef struct {
    const dataset *data;
    const bf_codec *codec;
    const trial *subject;
    timing_report *report;
    uint8_t *streams; /* end to end */
    size_t capacity, *sizes;
    void *decoded;
    unsigned statuses; /* of all calls, or-ed */
} bench;

static void encode_pass(void *context) {
    bench *self = context;
    const dataset data = *self->data;
    size_t used = 0;
    for (size_t list = 0; list < data.list_count; list++) {
        self->statuses |= bf_encode(self->codec, shape_of(&data, list), list_values(&data, list),
                                    self->streams + used, self->capacity - used, &self->sizes[list]);
        used += self->sizes[list];
    }
}

static void decode_pass(void *context) {
    bench *self = context;
    dataset decoded = *self->data;
    decoded.values = self->decoded;
    const uint8_t *in = self->streams;
    for (size_t list = 0; list < decoded.list_count; in += self->sizes[list++])
        self->statuses |= bf_decode(self->codec, shape_of(&decoded, list), in, self->sizes[list],
                                    list_values(&decoded, list));
}

static int ascending(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* A first pass touches the buffers and shows how long a pass takes. A slow one is warm-up enough. */
static bool measure(void (*pass)(void *), bench *self, speed *result) {
    double start = seconds_now();
    pass(self);
    bool slow = seconds_now() - start > 0.1;
    stopwatch_plan plan = {slow ? 0 : 0.01, 0.015, slow ? SLOW_REPETITIONS : REPETITIONS};
    double rates[REPETITIONS];
    if (!stopwatch_measure(pass, self, plan, rates)) return false;

    size_t count = (size_t)plan.repetitions;
    for (size_t i = 0; i < count; i++) rates[i] = (double)self->data->count / rates[i] / 1e6;
    qsort(rates, count, sizeof *rates, ascending);
    *result = (speed){rates[count / 2], (rates[count - 1] - rates[0]) / rates[count / 2]};
    return true;
}

static void *aligned_buffer(size_t size) {
    return aligned_alloc(CACHE_LINE, (size / CACHE_LINE + 1) * CACHE_LINE);
}

/* Whether the codec holds each list of the sample; their streams' size if so. */
static bool measure_sample(const bf_codec *codec, const dataset *sample, size_t *bytes) {
    size_t capacity = bf_max_size(codec, (bf_shape){longest_list(sample), sample->width, sample->strict}),
           total = 0, size = 0;
    uint8_t *out = malloc(capacity + 1);
    bool holds = out && sample->count > 0;
    for (size_t list = 0; holds && list < sample->list_count; list++, total += size)
        holds = bf_encode(codec, shape_of(sample, list), list_values(sample, list), out, capacity, &size) ==
                BF_OK;
    free(out);
    if (holds) *bytes = total;
    return holds;
}

/* A codec that needs seconds for a round trip is timed on what it does in about half of one. */
static void sample_if_slow(bench *self, dataset *sample) {
    size_t count =
        MAX((size_t)((double)self->data->count * 0.5 / MAX(self->subject->seconds, 0.5)), LEAST_FAIR_COUNT);
    if (self->subject->seconds < 2 || count >= self->data->count) return;
    *sample = sample_of_values(self->data, count);
    if (measure_sample(self->codec, sample, &self->capacity)) self->data = sample;
}

static void time_in_child(void *context) {
    bench *self = context;
    static dataset sample;
    sample_if_slow(self, &sample);
    timing_report *report = self->report;
    size_t value_bytes = bytes_for(self->data, self->data->count);
    /* As a caller would, leave every list the room that the codec asks for. */
    self->capacity +=
        bf_max_size(self->codec, (bf_shape){longest_list(self->data), self->data->width, self->data->strict});
    self->streams = aligned_buffer(self->capacity);
    self->decoded = aligned_buffer(value_bytes);
    self->sizes = calloc(self->data->list_count, sizeof *self->sizes);
    if (!self->streams || !self->decoded || !self->sizes)
        starve(&report->found);
    else if (!measure(encode_pass, self, &report->measured.encode) ||
             !measure(decode_pass, self, &report->measured.decode))
        condemn(&report->found, CELL_CRASHED, "Google Benchmark gave no timings");
    else if (self->statuses != BF_OK || memcmp(self->decoded, self->data->values, value_bytes) != 0)
        condemn(&report->found, CELL_WRONG,
                "the round trip held once, but not when it was repeated for timing");
    report->measured.count = self->data->count;
    report->ended = true;
}

bool time_trial(const dataset *data, trial *subject, double seconds, speeds *measured) {
    timing_report *report = allocate_shared(sizeof *report);
    bench self = {.data = data,
                  .codec = &subject->codec,
                  .subject = subject,
                  .report = report,
                  .capacity = subject->bytes};
    double limit = 1 + 2 * (SLOW_REPETITIONS + 1) * seconds;
    bool started = start_child(time_in_child, &self, limit) > 0;
    if (started) {
        int wait_status;
        wait_for_child(&wait_status);
        subject->found = report->ended ? report->found : verdict_on_death(wait_status, "being timed", limit);
        subject->finished = report->ended || !interrupted();
        *measured = report->measured;
    }
    free_shared(report, sizeof *report);
    return started;
}
