#include "harness/measure/measure.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/dataset.h"
#include "harness/codecs/registry.h"
#include "harness/contract/round_trip.h"
#include "harness/measure/entropy.h"
#include "harness/measure/provenance.h"
#include "harness/system/children.h"
#include "harness/system/terminal.h"
#include "harness/timing/timing.h"

/* It grows more slowly than the data, so that a huge file is not held up for hours by its slowest codec. */
static double default_timeout(const dataset *data) {
    return round(30 + 15 * sqrt((double)data->count / 1e6) + (double)data->list_count / 1e3);
}

static dataset_record describe_dataset(const dataset *data, remarks about, const assignment *task) {
    floors bounds = dataset_floors(data);
    dataset_record record = {
        .name = say("%s", task->name),
        .source = task->is_generated ? SOURCE_GENERATOR : SOURCE_FILE,
        .title = task->title ? task->title : "",
        .checksum =
            say("x%016" PRIx64, dataset_checksum(data)), /* the letter keeps it text in a spreadsheet */
        .sweep = task->sweep ? task->sweep : "",
        .assumptions = say("%s", about.assumptions),
        .findings = say("%s", about.findings),
        .lists = data->list_count,
        .count = data->count,
        .width = data->width,
        .given_width = task->given_width,
        .bound_bits = bounds.bits,
        .range_bound_bits = bounds.range_bits};
    for (size_t list = 0; list < data->list_count; list++)
        record.raw_bytes += whole_bytes(list_length(data, list) * data->width);
    return record;
}

static const char *isa_of(const bf_codec *codec) {
    if (!is_in_library(codec->method->family)) return "external";
    return codec->method->runs_on_kernels ? codec->kernels->name : bf_scalar_kernels.name;
}

static result result_of(const trial *subject, const dataset_record *data, const run_record *run) {
    const bf_method *method = subject->codec.method;
    /* A codec gets the top 64 bits of a hash, and the rest is stored as it is. */
    uint64_t hash_tails = data->width > 64 ? data->count * (data->width - 64) / 8 : 0;
    result row = {.dataset = data,
                  .run = run,
                  .codec = say("%s", subject->spec),
                  .codec_title = codec_title(&subject->codec, subject->spec),
                  .family = family_name(method->family),
                  .role = codec_role(&subject->codec, subject->spec),
                  .library = method->library ? say("%s", method->library()) : "",
                  .isa = isa_of(&subject->codec),
                  .status = subject->found.status,
                  .reason = printable(subject->found.reason),
                  .bytes = subject->bytes + hash_tails,
                  .timed_count = subject->timed_count};
    memcpy(row.timings, subject->timings, sizeof row.timings);
    if (is_ok(&row)) memcpy(row.memory, subject->memory, sizeof row.memory);
    row.timing = is_timed(&row) ? TIMED_IN_TURNS : "";
    return row;
}

bool measure_dataset(const dataset *whole, remarks about, const assignment *task, result_set *all) {
    dataset heads = has_hashes(whole) ? top_64_bits_of_hashes(whole) : (dataset){0};
    const dataset *data = has_hashes(whole) ? &heads : whole;
    size_t count = task->specs.count;
    trial *trials = allocate(count, sizeof *trials);
    for (size_t i = 0; i < count; i++) {
        trials[i] = (trial){.spec = task->specs.items[i], .wants_memory = task->timed};
        configure_codec(trials[i].spec, &trials[i].codec);
    }
    double timeout = task->timeout > 0 ? task->timeout : default_timeout(data);
    bool ok = prove_round_trips(data, task->name, trials, count, timeout);
    if (ok && task->timed && !interrupted())
        ok = time_trials(data, task->name, trials, count,
                         (timing_limits){task->seconds, timeout, task->has_queries});

    dataset_record record = describe_dataset(whole, about, task);
    run_record run = {cpu_name(), program_commit(), task->shard, task->shards, task->bandwidth};
    const char *lacking_memory = NULL;
    for (const trial *subject = trials; ok && subject < trials + count; subject++) {
        if (subject->found.lacked_memory) lacking_memory = subject->spec;
        if (subject->found.lacked_memory || !subject->finished) continue;
        result row = result_of(subject, &record, &run);
        put_result(all, &row);
    }
    free(trials);
    dataset_free(&heads);
    return ok &&
           (!lacking_memory ||
            fail("%s: not enough memory for %s; use --sample or --block, or choose other codecs with --codec",
                 task->name, lacking_memory));
}
