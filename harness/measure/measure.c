#include "harness/measure/measure.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/reshape.h"
#include "harness/contenders.h"
#include "harness/entropy.h"
#include "harness/measure/children.h"
#include "harness/measure/round_trip.h"
#include "harness/measure/timing.h"
#include "harness/provenance.h"
#include "harness/terminal.h"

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

static cell filled_cell(cell one, const assignment *task, const trial *subject, uint64_t checksum) {
    bf_family family = subject->codec.method->family;
    one.dataset = format_text("%s", task->name);
    one.codec = format_text("%s", subject->spec);
    one.status = subject->found.status;
    one.reason = format_text("%s", subject->found.reason);
    one.bytes += subject->bytes;
    one.shard = task->shard;
    one.shards = task->shards;
    one.isa = format_text("%s", is_in_library(family) ? subject->codec.kernels->name : "external");
    one.family = format_text("%s", family_name(family));
    one.checksum = format_text("x%016" PRIx64, checksum); /* the letter keeps it text in a spreadsheet */
    one.sweep = format_text("%s", task->sweep ? task->sweep : "");
    one.cpu = format_text("%s", cpu_name());
    one.commit = format_text("%s", program_commit());
    return one;
}

bool measure_dataset(const dataset *whole, const assignment *task, cells *all) {
    dataset heads = has_hashes(whole) ? heads_of(whole) : (dataset){0};
    const dataset *data = has_hashes(whole) ? &heads : whole;
    size_t count = task->specs.count;
    trial *trials = allocate(count, sizeof *trials);
    for (size_t i = 0; i < count; i++) {
        trials[i].spec = task->specs.items[i];
        open_contender(trials[i].spec, &trials[i].codec);
    }
    double seconds = task->timeout > 0 ? task->timeout : default_timeout(data);
    bool ok = prove_round_trips(data, task->name, trials, count, seconds);

    cell blank = common_part(whole);
    uint64_t checksum = dataset_checksum(whole);
    const char *starved = NULL;
    for (size_t i = 0; ok && i < count; i++) {
        trial *subject = &trials[i];
        cell one = blank;
        if (task->timed && subject->finished && subject->found.status == CELL_OK) {
            progress_doing("timing", subject->spec, task->name);
            subject->finished = !interrupted();
            if (subject->finished) ok = time_trial(data, subject, seconds, &one.timed);
        }
        if (task->timed) progress_step();
        if (subject->found.starved)
            starved = subject->spec;
        else if (ok && subject->finished)
            APPEND(*all, filled_cell(one, task, subject, checksum));
    }
    free(trials);
    dataset_free(&heads);
    return ok &&
           (!starved ||
            fail("%s: not enough memory for %s; use --sample or --block, or choose other codecs with --codec",
                 task->name, starved));
}
