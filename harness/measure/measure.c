#include "harness/measure/measure.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/reshape.h"
#include "harness/contenders/contenders.h"
#include "harness/contract/round_trip.h"
#include "harness/measure/entropy.h"
#include "harness/results/provenance.h"
#include "harness/system/children.h"
#include "harness/system/terminal.h"
#include "harness/timing/timing.h"

/* It grows more slowly than the data, so that a huge file is not held up for hours by its slowest codec. */
static double default_timeout(const dataset *data) {
    return round(30 + 15 * sqrt((double)data->count / 1e6) + (double)data->list_count / 1e3);
}

/* What all of a dataset's cells share. */
static cell common_part(const dataset *data) {
    floors bounds = dataset_floors(data);
    cell blank = {.lists = data->list_count,
                  .count = data->count,
                  .width = data->width,
                  .bound_bits = bounds.bits,
                  .range_bound_bits = bounds.range_bits};
    /* A codec gets the top 64 bits of a hash; the rest is stored as it is. */
    if (has_hashes(data)) blank.bytes = data->count * (data->width - 64) / 8;
    for (size_t list = 0; list < data->list_count; list++)
        blank.raw_bytes += whole_bytes(list_length(data, list) * data->width);
    return blank;
}

static const char *isa_of(const bf_codec *codec) {
    if (!is_in_library(codec->method->family)) return "external";
    return codec->method->runs_on_kernels ? codec->kernels->name : bf_scalar_kernels.name;
}

static cell filled_cell(cell one, const assignment *task, const trial *subject, uint64_t checksum) {
    const bf_method *method = subject->codec.method;
    one.dataset = format_text("%s", task->name);
    one.codec = format_text("%s", subject->spec);
    one.status = subject->found.status;
    one.reason = format_text("%s", subject->found.reason);
    one.bytes += subject->bytes;
    one.timed = subject->timed;
    if (is_ok(&one)) memcpy(one.memory, subject->memory, sizeof one.memory);
    one.shard = task->shard;
    one.shards = task->shards;
    one.bandwidth = task->bandwidth;
    one.given_width = task->given_width;
    one.isa = format_text("%s", isa_of(&subject->codec));
    one.family = format_text("%s", family_name(method->family));
    one.checksum = format_text("x%016" PRIx64, checksum); /* the letter keeps it text in a spreadsheet */
    one.sweep = format_text("%s", task->sweep ? task->sweep : "");
    one.cpu = format_text("%s", cpu_name());
    one.commit = format_text("%s", program_commit());
    one.timing = format_text("%s", is_timed(&one) ? TIMED_IN_TURNS : "");
    one.library = format_text("%s", method->library ? method->library() : "");
    return one;
}

bool measure_dataset(const dataset *whole, remarks about, const assignment *task, cells *all) {
    dataset heads = has_hashes(whole) ? heads_of(whole) : (dataset){0};
    const dataset *data = has_hashes(whole) ? &heads : whole;
    size_t count = task->specs.count;
    trial *trials = allocate(count, sizeof *trials);
    for (size_t i = 0; i < count; i++) {
        trials[i] = (trial){.spec = task->specs.items[i], .wants_memory = task->timed};
        open_contender(trials[i].spec, &trials[i].codec);
    }
    double timeout = task->timeout > 0 ? task->timeout : default_timeout(data);
    bool ok = prove_round_trips(data, task->name, trials, count, timeout);
    if (ok && task->timed && !interrupted())
        ok = time_trials(data, task->name, trials, count,
                         (timing_limits){task->seconds, timeout, task->has_queries});

    cell blank = common_part(whole);
    uint64_t checksum = dataset_checksum(whole);
    const char *lacking_memory = NULL;
    for (const trial *subject = trials; ok && subject < trials + count; subject++) {
        if (subject->found.lacked_memory) lacking_memory = subject->spec;
        if (subject->found.lacked_memory || !subject->finished) continue;
        blank.assumptions = format_text("%s", about.assumptions);
        blank.findings = format_text("%s", about.findings);
        APPEND(*all, filled_cell(blank, task, subject, checksum));
    }
    free(trials);
    dataset_free(&heads);
    return ok &&
           (!lacking_memory ||
            fail("%s: not enough memory for %s; use --sample or --block, or choose other codecs with --codec",
                 task->name, lacking_memory));
}
