/* Opens, checks and decodes .bf files with libbitfloor. */
#include "harness/packing/unpacker.h"

#include "common/memory.h"
#include "harness/packing/executor.h"
#include "harness/system/terminal.h"
#include "harness/system/workers.h"

/* ---- Opening ---- */

/* Returns whether a read that ended with this status can be trusted, and otherwise fails with the reason. A
 * change to the file is reported first, since it can cause any status. */
static bool accept_read(const packed_file *file, bf_status status) {
    if (!is_unchanged(&file->mapping)) return false;
    if (status == BF_NO_MEMORY) out_of_memory();
    return status == BF_OK ||
           fail("%s: this .bf file is damaged, cut short or has extra bytes; get a new copy of it",
                file->name);
}

bool use_packed(const packed_file *file, mapped_reader *use, void *context) {
    return accept_read(file, read_mapped(&file->mapping, use, context));
}

typedef struct {
    const void *bytes;
    size_t size;
    bf_reader **reader;
    bf_error error;
} reader_opening;

static bf_status call_reader_open(void *context) {
    reader_opening *opening = context;
    return bf_reader_open_ex(opening->bytes, opening->size, opening->reader, &opening->error);
}

/* A later version is recognised before any checksum is verified, so damage can look like one. */
static bool open_reader(packed_file *file, const void *bytes, size_t size) {
    reader_opening opening = {bytes, size, .reader = &file->reader};
    bf_status status = read_mapped(&file->mapping, call_reader_open, &opening);
    if (status != BF_UNSUPPORTED) return accept_read(file, status);
    if (!is_unchanged(&file->mapping)) return false;
    if (opening.error.cause == BF_CAUSE_MISSING_CODEC)
        return fail("%s: %s; a later version of bitfloor may have written the file, and this is version %s",
                    file->name, opening.error.message, bf_version());
    return fail("%s: a later version of bitfloor wrote this file, or it is damaged; this is version %s",
                file->name, bf_version());
}

static bf_status scan_file(void *context) {
    packed_file *file = context;
    executor_options options = {"checking", file->name, &file->mapping};
    bf_executor executor = executor_on_all_cores(&options);
    return bf_reader_scan(file->reader, file->outline.ends, &executor, NULL);
}

/* Opens the file's bytes, verifies all their checksums, and fills in the outline. */
static bool open_and_check(packed_file *file, const void *bytes, size_t size) {
    if (!open_reader(file, bytes, size)) return false;
    bf_contents contents = file->contents = bf_reader_contents(file->reader);
    if (contents.lists > usable_memory() / MEMORY_SHARE / sizeof(size_t))
        return fail("%s: there is not enough memory for the lengths of its %s", file->name,
                    counted(contents.lists, "list"));
    file->outline = (dataset){.width = contents.kind.width,
                              .strict = contents.kind.strict,
                              .is_signed = contents.kind.is_signed,
                              .keeps_order = bf_reader_flags(file->reader) & BF_KEEP_ORDER,
                              .count = contents.values,
                              .list_count = contents.lists,
                              .ends = allocate(contents.lists, sizeof(size_t))};
    prefer_large_pages(file->outline.ends, contents.lists * sizeof(size_t));
    bool ok = use_packed(file, scan_file, file);
    progress_clear();
    return ok;
}

bool open_packed_bytes(const char *name, const void *bytes, size_t size, packed_file *file) {
    *file = (packed_file){.name = name};
    return open_and_check(file, bytes, size);
}

/* A regular file is mapped. A pipe is read whole, since the index comes last. */
static bool open_source(void *context, source *in) {
    packed_file *file = context;
    file->name = in->name;
    if (!source_want(in, BF_FILE_MAGIC_SIZE)) return false;
    if (!source_has(in, 0, BF_FILE_MAGIC, BF_FILE_MAGIC_SIZE))
        return fail("%s: %s", in->name,
                    available(in) ? "this is not a .bf file, judging by its first bytes; use bitfloor dump "
                                    "to read other formats"
                                  : "it is empty");
    if (in->path)
        return map_file(in->path, &file->mapping) &&
               open_and_check(file, file->mapping.bytes, file->mapping.size);
    if (!source_want_all(in)) return false;
    size_t size = available(in);
    file->piped_bytes = memcpy(allocate(size, 1), in->at, size);
    in->at = in->end;
    return open_and_check(file, file->piped_bytes, size);
}

bool open_packed(const char *path, packed_file *file) {
    *file = (packed_file){0};
    return read_file(path, open_source, file);
}

void close_packed(packed_file *file) {
    bf_reader_close(file->reader);
    unmap_file(&file->mapping);
    free(file->piped_bytes);
    dataset_free(&file->outline);
}

void select_one_list(packed_file *file, size_t list) {
    assert(file->first_list == 0 && list < file->outline.list_count);
    file->first_list = list;
    file->outline.count = list_length(&file->outline, list);
    file->outline.ends[0] = file->outline.count;
    file->outline.list_count = 1;
}

/* ---- Decoding ---- */

void *reserve_workspace(workspace *memory, size_t size) {
    if (memory->bytes && size <= memory->capacity) return memory->bytes;
    free(memory->bytes);
    *memory = (workspace){allocate(size + size / 8, 1), size + size / 8};
    prefer_large_pages(memory->bytes, memory->capacity);
    return memory->bytes;
}

/* One thread's reader and memory, and the result of its current job. */
typedef struct {
    const packed_file *file;
    bf_reader *reader;
    workspace values;
    decoded_group decoded;
    bf_status status;
    size_t prepared;
} unpack_worker;

typedef struct {
    const packed_file *file;
    const char *verb;
    group_consumer consumer;
    chunk_plan plan;
    unpack_worker *workers;
} unpack_task;

/* Decodes the chunks of a worker's group, one after another. */
static bf_status decode_chunks(void *context) {
    const unpack_worker *worker = context;
    const decoded_group *decoded = &worker->decoded;
    uint8_t *out = decoded->values;
    chunk_place chunk = decoded->group.start;
    for (size_t i = 0; i < decoded->group.chunks; i++, chunk = chunk_after(decoded->plan, chunk)) {
        bf_status status = bf_read_part(worker->reader, worker->file->first_list + chunk.list, chunk.first,
                                        chunk.count, out);
        if (status != BF_OK) return status;
        out += bytes_for(decoded->outline, chunk.count);
    }
    return BF_OK;
}

static void decode_group(void *context, size_t worker_number, size_t job) {
    const unpack_task *task = context;
    const packed_file *file = task->file;
    unpack_worker *worker = &task->workers[worker_number];
    chunk_group group = task->plan.groups[job];
    void *values = reserve_workspace(&worker->values, bytes_for(&file->outline, group.values));
    worker->file = file;
    worker->decoded = (decoded_group){&file->outline, &task->plan, group, values, worker->decoded.output};
    worker->status = worker->reader ? BF_OK : bf_reader_copy(file->reader, &worker->reader);
    if (worker->status == BF_OK) worker->status = read_mapped(&file->mapping, decode_chunks, worker);
    if (worker->status == BF_OK && task->consumer.prepare)
        worker->prepared = task->consumer.prepare(task->consumer.context, &worker->decoded);
}

static bool consume_group(void *context, size_t worker_number, size_t job) {
    const unpack_task *task = context;
    const unpack_worker *worker = &task->workers[worker_number];
    if (task->verb)
        progress_share(task->verb, task->file->name, task->plan.groups[job].start.offset,
                       task->file->outline.count);
    return accept_read(task->file, worker->status) &&
           task->consumer.consume(task->consumer.context, &worker->decoded, worker->prepared);
}

bool unpack_groups(const packed_file *file, const char *verb, group_consumer consumer) {
    size_t worker_count = core_count();
    unpack_task task = {file, verb, consumer, .workers = allocate(worker_count, sizeof(unpack_worker))};
    if (!plan_chunks(file->outline.ends, file->outline.list_count, file->contents.piece, &task.plan))
        out_of_memory();
    bool ok = do_in_parallel((jobs){task.plan.group_count, &task, decode_group, consume_group});
    progress_clear();
    for (unpack_worker *worker = task.workers; worker < task.workers + worker_count; worker++) {
        bf_reader_close(worker->reader);
        free(worker->values.bytes);
        free(worker->decoded.output.bytes);
    }
    free(task.workers);
    free(task.plan.groups);
    return ok;
}

/* ---- Reading a file as a dataset ---- */

typedef struct {
    const char *name;
    collector *sink;
} packed_collection;

static bool collect_group(void *context, const decoded_group *decoded, size_t prepared) {
    (void)prepared;
    const packed_collection *collection = context;
    const dataset *outline = decoded->outline;
    const uint8_t *values = decoded->values;
    chunk_place chunk = decoded->group.start;
    for (size_t i = 0; i < decoded->group.chunks; i++, chunk = chunk_after(decoded->plan, chunk)) {
        if (!collect_array(collection->sink, values, chunk.count, outline->width, outline->is_signed) ||
            (chunk.ends_list && !end_list(collection->sink)))
            return fail("%s: %s", collection->name, failure());
        values += bytes_for(outline, chunk.count);
    }
    return true;
}

bool read_packed(read_state *state, source *in) {
    packed_file file = {0};
    bool ok = open_source(&file, in);
    if (ok) state->description = say("a .bf file of %s", file.contents.codec);
    state->account.stores_order |= file.outline.keeps_order;
    if (ok && !check_dataset_size(file.outline.count, bytes_for(&file.outline, 1), file.outline.list_count))
        ok = fail("%s: %s", in->name, failure());
    packed_collection collection = {in->name, &state->sink};
    ok = ok && unpack_groups(&file, NULL, (group_consumer){&collection, NULL, collect_group});
    close_packed(&file);
    return ok;
}
