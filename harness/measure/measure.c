#include "harness/measure/measure.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "common/memory.h"
#include "harness/analysis/analysis.h"
#include "harness/codecs/plugin_adapter.h"
#include "harness/codecs/registry.h"
#include "harness/contract/round_trip.h"
#include "harness/measure/provenance.h"
#include "harness/system/children.h"
#include "harness/system/terminal.h"
#include "harness/timing/timing.h"

/* ---- Assigning the work ---- */

static bool is_chosen_by_name(words chosen, const char *spec) {
    for (size_t i = 0; i < chosen.count; i++)
        if (bf_spec_has_name(chosen.items[i], say("%.*s", (int)bf_spec_name_length(spec), spec))) return true;
    return false;
}

/* Returns the codecs for one dataset. A suite entry that sweeps a codec's parameter lists its own specs, and
 * each of them runs if the user chose that codec with any parameters. */
static words specs_for(const suite_entry *entry, words chosen) {
    words specs = {0};
    for (size_t i = 0; !entry->codecs && i < chosen.count; i++) APPEND(specs, chosen.items[i]);
    for (size_t i = 0; entry->codecs && entry->codecs[i]; i++)
        if (is_chosen_by_name(chosen, entry->codecs[i])) APPEND(specs, entry->codecs[i]);
    return specs;
}

static bool parse_shard(const char *text, uint64_t *shard, uint64_t *shards) {
    size_t slash = strcspn(text, "/");
    return (text[slash] && bf_parse_decimal(text, slash, shard) &&
            bf_parse_decimal(text + slash + 1, strlen(text + slash + 1), shards) && *shard >= 1 &&
            *shard <= *shards) ||
           fail("--shard must be K/N with K from 1 to N, such as 2/4, not '%s'", text);
}

/* Deals the work to the shards in turn, and keeps only this shard's part. Speeds from two machines are never
 * ranked together, so a timed run is dealt by whole datasets, and an untimed run by single results. */
static void keep_shard(assignment *tasks, size_t count, uint64_t shard, uint64_t shards, bool by_results) {
    assert(shard >= 1 && shard <= shards);
    uint64_t dealt = 0;
    for (assignment *task = tasks; task < tasks + count; task++) {
        size_t kept = 0, codec_count = task->specs.count;
        for (size_t i = 0; i < codec_count; i++) {
            if (dealt % shards == shard - 1) task->specs.items[kept++] = task->specs.items[i];
            dealt += by_results || i + 1 == codec_count;
        }
        task->specs.count = kept;
    }
    /* A shard without work writes no row. Such shards are not counted, or they would be reported as
     * missing. */
    for (size_t i = 0; i < count; i++) {
        tasks[i].shard = shard;
        tasks[i].shards = MIN(shards, dealt);
    }
}

/* Sets *spec to the spec that --against runs as, or to NULL without that option. */
static bool parse_against(const arguments *args, const char **spec) {
    *spec = option_text(args, "--against");
    bf_codec codec;
    return !*spec ||
           (configure_codec(*spec, &codec) &&
            (!has_option(args, "--keep-order") || adapt_spec_to_columns(spec))) ||
           fail("--against: %s", failure());
}

bool assign_work(const arguments *args, const inputs *planned, assignment **tasks) {
    double timeout = 0, seconds = 0, bandwidth = 0;
    words chosen = {0};
    const char *against = NULL;
    bool ok = option_real(args, "--timeout", 0.001, &timeout) &&
              option_real(args, "--seconds", 0.001, &seconds) &&
              option_rate(args, "--bandwidth", &bandwidth) && select_codecs(args, &chosen) &&
              parse_against(args, &against);
    if (ok && has_option(args, "--keep-order") && has_option(args, "--suite"))
        ok = fail("the suites consist of sorted lists; give only one of --keep-order and --suite");
    *tasks = allocate(planned->count, sizeof **tasks);
    for (size_t i = 0; ok && i < planned->count; i++) {
        const suite_entry *entry = &planned->items[i].generated;
        (*tasks)[i] =
            (assignment){.name = planned->items[i].name,
                         .title = entry->title,
                         .sweep = entry->sweep,
                         .is_generated = !planned->items[i].path,
                         .specs = specs_for(entry, chosen),
                         .against = entry->sweep ? NULL : against,
                         .timed = !has_option(args, "--no-time") && (!entry->sweep || entry->codecs),
                         .has_queries = entry->has_queries || has_option(args, "--queries"),
                         .timeout = timeout,
                         .seconds = seconds,
                         .bandwidth = bandwidth,
                         .given_width = planned->items[i].path ? planned->reading.width : 0};
        if (entry->has_queries && !has_option(args, "--codec")) add_query_codecs(&(*tasks)[i].specs);
        if ((*tasks)[i].against && !has_word((*tasks)[i].specs, against)) APPEND((*tasks)[i].specs, against);
    }
    free(chosen.items);
    uint64_t shard = 0, shards = 0;
    if (!ok || !has_option(args, "--shard")) return ok;
    if (!parse_shard(option_text(args, "--shard"), &shard, &shards)) return false;
    keep_shard(*tasks, planned->count, shard, shards, has_option(args, "--no-time"));
    return true;
}

void free_assignments(assignment *tasks, size_t count) {
    for (size_t i = 0; tasks && i < count; i++) free(tasks[i].specs.items);
    free(tasks);
}

/* ---- Describing the data ---- */

static const char *or_empty(const char *text) {
    return text ? printable(text) : "";
}

/* A column gets another checksum than a sorted list, even if its values happen to ascend. So the gate and the
 * merging of results never take the two for one dataset. The letter x stops a spreadsheet from reading the
 * checksum as a number. */
static const char *checksum_text(const dataset *data) {
    uint64_t sum = dataset_checksum(data);
    return say("x%016" PRIx64, data->keeps_order ? checksum_word(sum, 1) : sum);
}

static const char *reshaping_options(const inputs *planned, const input *item) {
    words options = {0};
    if (planned->reading.group_by && item->path) APPEND(options, "--group-by");
    if (item->repeats_dropped) APPEND(options, "--unique");
    if (item->cut_from && planned->block) APPEND(options, "--block");
    if (item->sampled_from || (item->cut_from && !planned->block)) APPEND(options, "--sample");
    return joined(options, SENTENCE_SEPARATOR);
}

/* Names the columns, grouped by the reason for leaving them out: "city, note (text); price (floats)". */
static const char *left_out_text(left_out_columns columns) {
    words reasons = {0}, groups = {0};
    for (const left_out_column *first = columns.items; first < END_OF(columns); first++) {
        if (has_word(reasons, first->reason)) continue;
        APPEND(reasons, first->reason);
        words names = {0};
        for (const left_out_column *column = first; column < END_OF(columns); column++)
            if (strcmp(column->reason, first->reason) == 0) APPEND(names, column->name);
        APPEND(groups, say("%s (%s)", joined(names, ", "), first->reason));
    }
    free(reasons.items);
    return printable(joined(groups, "; "));
}

/* Describes the values as the user gave them, before --signed zigzag maps them. The checksum is left out,
 * because it is taken of the values that the codecs get. */
static dataset_record describe_input(const inputs *planned, const input *item, const assignment *task) {
    const dataset *data = &item->data;
    bf_floors floors = dataset_floors(data);
    dataset_record record = {.name = say("%s", task->name),
                             .source = task->is_generated ? SOURCE_GENERATOR : SOURCE_FILE,
                             .title = task->title ? task->title : "",
                             .sweep = task->sweep ? task->sweep : "",
                             .assumptions = assumptions_about(planned, item),
                             .findings = findings_about(data),
                             .order = data->keeps_order              ? ORDER_KEPT
                                      : item->account.unsorted_lists ? ORDER_SORTED
                                                                     : "",
                             .lists = data->list_count,
                             .count = data->count,
                             .width = data->width,
                             .given_width = task->given_width,
                             .bound_bits = floors.bits,
                             .range_bound_bits = floors.range_bits,
                             .reshaped_by = reshaping_options(planned, item),
                             .order_bits_per_value =
                                 data->keeps_order ? order_bits_per_value(data) : item->lost.bits_per_value,
                             .kept_codec = "",
                             .table = or_empty(item->table),
                             .column = or_empty(item->column),
                             .file_bytes = item->stored_size,
                             .table_bytes = item->account.table_size,
                             .nulls = item->nulls,
                             .left_out_count = item->columns_left_out.count,
                             .columns_left_out = left_out_text(item->columns_left_out)};
    for (size_t list = 0; list < data->list_count; list++)
        record.raw_bytes += whole_bytes(list_length(data, list) * data->width);
    return record;
}

/* ---- Measuring ---- */

/* The codec that shows what an input that had to be sorted takes in its original order. */
#define KEPT_ORDER_SPEC "gapfit:raw=1"

/* The limit grows more slowly than the data, so that the slowest codec does not hold up a huge file for
 * hours. */
static double timeout_for(const assignment *task, const dataset *data) {
    if (task->timeout > 0) return task->timeout;
    return round(30 + 15 * sqrt((double)data->count / 1e6) + (double)data->list_count / 1e3);
}

/* A codec gets only the top 64 bits of a hash. The other bits count as stored uncompressed. */
static uint64_t hash_tail_bytes(uint64_t count, uint64_t width) {
    return width > 64 ? count * (width - 64) / 8 : 0;
}

/* Records the size of the sample in its original order, if its round trip succeeds. */
static bool measure_kept_order(const dataset *sample, const assignment *task, dataset_record *record) {
    if (sample->count == 0) return true;
    dataset heads = has_hashes(sample) ? top_64_bits_of_hashes(sample) : (dataset){0};
    trial kept = {.spec = KEPT_ORDER_SPEC};
    bool ok = configure_codec(kept.spec, &kept.codec) &&
              prove_round_trips(has_hashes(sample) ? &heads : sample, task->name, &kept, 1,
                                timeout_for(task, sample));
    if (ok && kept.finished && kept.verdict.status == RESULT_OK && !kept.verdict.lacked_memory) {
        record->kept_codec = kept.spec;
        record->kept_bytes = kept.bytes + hash_tail_bytes(sample->count, sample->width);
        record->kept_count = sample->count;
    }
    dataset_free(&heads);
    return ok;
}

static const char *isa_of(const bf_codec *codec) {
    if (codec->method->runs_on_kernels) return codec->kernels->name;
    return is_in_library(codec->method->family) ? bf_scalar_kernels.name : "external";
}

static result result_of(const trial *subject, const dataset_record *data, const run_record *run) {
    const bf_method *method = subject->codec.method;
    result row = {.dataset = data,
                  .run = run,
                  .codec = say("%s", subject->spec),
                  .codec_title = codec_title(&subject->codec, subject->spec),
                  .family = family_name(method->family),
                  .role = codec_role(&subject->codec, subject->spec),
                  .library = method->library ? say("%s", method->library(&subject->codec)) : "",
                  .isa = isa_of(&subject->codec),
                  .status = subject->verdict.status,
                  .reason = printable(subject->verdict.reason),
                  .bytes = subject->bytes + hash_tail_bytes(data->count, data->width),
                  .timed_count = subject->timed_count};
    memcpy(row.timings, subject->timings, sizeof row.timings);
    if (is_ok(&row)) memcpy(row.memory, subject->memory, sizeof row.memory);
    row.timing = is_timed(&row) ? TIMED_IN_TURNS : "";
    return row;
}

static bool measure_codecs(const dataset *whole, const dataset_record *record, const assignment *task,
                           result_set *results) {
    dataset heads = has_hashes(whole) ? top_64_bits_of_hashes(whole) : (dataset){0};
    const dataset *data = has_hashes(whole) ? &heads : whole;
    size_t count = task->specs.count;
    trial *trials = allocate(count, sizeof *trials);
    for (size_t i = 0; i < count; i++) {
        trials[i] = (trial){.spec = task->specs.items[i]};
        configure_codec(trials[i].spec, &trials[i].codec);
        trials[i].wants_memory = task->timed && !has_own_process(trials[i].codec.method);
    }
    double timeout = timeout_for(task, data);
    bool ok = prove_round_trips(data, task->name, trials, count, timeout);
    if (ok && task->timed && !interrupted())
        ok = time_trials(data, task->name, trials, count,
                         (timing_settings){task->seconds, timeout, task->has_queries});

    run_record run = {cpu_name(), program_commit(), task->shard, task->shards, task->bandwidth};
    const char *lacking_memory = NULL;
    for (const trial *subject = trials; ok && subject < trials + count; subject++) {
        if (subject->verdict.lacked_memory) lacking_memory = subject->spec;
        if (subject->verdict.lacked_memory || !subject->finished) continue;
        result row = result_of(subject, record, &run);
        if (task->against && strcmp(subject->spec, task->against) == 0)
            row.role = append_item(row.role, " ", ROLE_AGAINST);
        put_result(results, &row);
    }
    free(trials);
    dataset_free(&heads);
    return ok &&
           (!lacking_memory ||
            fail("%s: not enough memory for %s; use --sample or --block, or choose other codecs with --codec",
                 task->name, lacking_memory));
}

bool measure_input(const inputs *planned, input *item, const assignment *task, result_set *results) {
    dataset_record record = describe_input(planned, item, task);
    map_signed_values(planned, &item->data);
    map_signed_values(planned, &item->lost.sample);
    record.checksum = checksum_text(&item->data);
    bool ok = measure_kept_order(&item->lost.sample, task, &record);
    dataset_free(&item->lost.sample);
    return ok && measure_codecs(&item->data, &record, task, results);
}
