#include "harness/packing/unpacker.h"

#include <stdlib.h>

#include "codecs/container/in_steps.h"
#include "codecs/container/layout.h"
#include "common/memory.h"
#include "harness/system/terminal.h"
#include "harness/system/workers.h"

/* ---- Opening ---- */

/* Returns whether a read that ended with this status can be trusted, and otherwise fails with the reason. */
static bool accept_read(const packed_file *file, bf_status status) {
    if (!is_unchanged(&file->mapping)) return false;
    if (status == BF_OK) return true;
    if (status == BF_NO_MEMORY) out_of_memory();
    if (status == BF_UNSUPPORTED)
        return fail("%s: a later version of bitfloor wrote it, or it is damaged; this is %s", file->name,
                    bf_version());
    return fail("%s: this .bf file is damaged, cut short or has bytes added; get it again", file->name);
}

bool use_packed(const packed_file *file, mapped_reader *use, void *context) {
    return accept_read(file, read_mapped(&file->mapping, use, context));
}

enum { MOST_PARTS = 256, BYTES_A_PART = 1 << 22 };

typedef struct {
    const packed_file *file;
    size_t parts;
    bf_status statuses[MOST_PARTS];
} checking;

typedef struct {
    const checking *whole;
    size_t number;
} checked_part;

static bf_status check_checksums(void *context) {
    const checked_part *part = context;
    return bf_checksums_hold(part->whole->file->reader, part->number, part->whole->parts) ? BF_OK
                                                                                          : BF_CORRUPT;
}

static void check_part(void *context, size_t worker, size_t job) {
    (void)worker;
    checking *self = context;
    self->statuses[job] = read_mapped(&self->file->mapping, check_checksums, &(checked_part){self, job});
}

static bool part_holds(void *context, size_t worker, size_t job) {
    (void)worker;
    const checking *self = context;
    progress_share("checking", self->file->name, job, self->parts);
    return accept_read(self->file, self->statuses[job]);
}

static bf_status find_ends(void *context) {
    packed_file *file = context;
    return bf_check_all_but_checksums(file->reader, file->outline.ends);
}

typedef struct {
    const void *bytes;
    size_t size;
    bf_reader **reader;
} opening;

static bf_status open_reader(void *context) {
    const opening *wanted = context;
    return bf_reader_open(wanted->bytes, wanted->size, wanted->reader);
}

/* Opens the file's bytes, checks all of them, and finds the length of each list. */
static bool take_outline(packed_file *file, const void *bytes, size_t size) {
    if (!use_packed(file, open_reader, &(opening){bytes, size, &file->reader})) return false;
    bf_contents has = file->contents = bf_reader_contents(file->reader);
    checking self = {file, MIN(has.size / BYTES_A_PART + 1, MOST_PARTS), {0}};
    bool holds = do_in_parallel((jobs){self.parts, &self, check_part, part_holds});
    progress_clear();
    if (!holds) return false;
    if (has.lists > usable_memory() / MEMORY_SHARE / sizeof(size_t))
        return fail("%s: its %s are too many for the memory there is", file->name,
                    counted(has.lists, "list"));
    file->outline = (dataset){has.kind.width,
                              has.kind.strict,
                              has.kind.is_signed,
                              has.values,
                              has.lists,
                              allocate(has.lists, sizeof(size_t)),
                              NULL};
    prefer_large_pages(file->outline.ends, has.lists * sizeof(size_t));
    return use_packed(file, find_ends, file);
}

bool open_packed_bytes(const char *name, const void *bytes, size_t size, packed_file *file) {
    *file = (packed_file){.name = name};
    return take_outline(file, bytes, size);
}

/* A file is mapped. A pipe is read whole, since the index comes last. */
static bool open_source(void *context, source *in) {
    packed_file *file = context;
    file->name = in->name;
    if (!source_want(in, MAGIC_SIZE)) return false;
    if (!source_has(in, 0, FILE_MAGIC, MAGIC_SIZE))
        return fail("%s: %s", in->name,
                    available(in) ? "not a .bf file, by its first bytes; bitfloor dump reads other kinds"
                                  : "it is empty");
    if (in->path)
        return map_file(in->path, &file->mapping) &&
               take_outline(file, file->mapping.bytes, file->mapping.size);
    if (!source_want_all(in)) return false;
    size_t size = available(in);
    file->held = memcpy(allocate(size, 1), in->at, size);
    in->at = in->end;
    return take_outline(file, file->held, size);
}

bool open_packed(const char *path, packed_file *file) {
    *file = (packed_file){0};
    return read_file(path, open_source, file);
}

void close_packed(packed_file *file) {
    bf_reader_close(file->reader);
    unmap_file(&file->mapping);
    free(file->held);
    dataset_free(&file->outline);
}

void keep_one_list(packed_file *file, size_t list) {
    file->first_list = list;
    file->outline.count = list_length(&file->outline, list);
    file->outline.ends[0] = file->outline.count;
    file->outline.list_count = 1;
}

/* ---- Decoding ---- */

typedef struct {
    const packed_file *file;
    bf_reader *reader;
    workspace values;
    decoded_batch some;
    bf_status status;
    size_t prepared;
} decoder;

typedef struct {
    const packed_file *file;
    const char *verb;
    batch_taker taker;
    batches all;
    decoder *decoders;
} unpacking;

/* Decodes the pieces of a worker's batch, end to end. */
static bf_status decode_pieces(void *context) {
    const decoder *own = context;
    const decoded_batch *some = &own->some;
    uint8_t *out = some->values;
    piece one = some->extent.start;
    for (size_t i = 0; i < some->extent.pieces; i++, one = piece_after(some->all, one)) {
        bf_status status =
            bf_read_part(own->reader, own->file->first_list + one.list, one.first, one.count, out);
        if (status != BF_OK) return status;
        out += bytes_for(some->all->data, one.count);
    }
    return BF_OK;
}

static void decode_batch(void *context, size_t worker, size_t job) {
    const unpacking *self = context;
    const dataset *outline = &self->file->outline;
    decoder *own = &self->decoders[worker];
    batch extent = self->all.items[job];
    uint8_t *out = space_for(&own->values, bytes_for(outline, extent.values));
    own->file = self->file;
    own->some = (decoded_batch){&self->all, extent, out, own->some.spare};
    own->status = own->reader ? BF_OK : bf_reader_copy(self->file->reader, &own->reader);
    if (own->status == BF_OK) own->status = read_mapped(&self->file->mapping, decode_pieces, own);
    if (own->status == BF_OK && self->taker.prepare)
        own->prepared = self->taker.prepare(self->taker.context, &own->some);
}

static bool hand_on(void *context, size_t worker, size_t job) {
    const unpacking *self = context;
    const decoder *own = &self->decoders[worker];
    if (self->verb)
        progress_share(self->verb, self->file->name, index_of(&self->all, self->all.items[job].start),
                       self->file->outline.count);
    return accept_read(self->file, own->status) &&
           self->taker.take(self->taker.context, &own->some, own->prepared);
}

bool unpack_batches(const packed_file *file, const char *verb, batch_taker taker) {
    unpacking self = {file, verb, taker, batches_of(&file->outline, file->contents.piece),
                      allocate(core_count(), sizeof(decoder))};
    bool ok = do_in_parallel((jobs){self.all.count, &self, decode_batch, hand_on});
    progress_clear();
    for (decoder *own = self.decoders; own < self.decoders + core_count(); own++) {
        bf_reader_close(own->reader);
        free(own->values.bytes);
        free(own->some.spare.bytes);
    }
    free(self.decoders);
    free(self.all.items);
    return ok;
}

/* ---- As a dataset ---- */

typedef struct {
    const char *name;
    collector *into;
} collecting;

static bool collect_batch(void *context, const decoded_batch *some, size_t prepared) {
    (void)prepared;
    const collecting *self = context;
    const dataset *outline = some->all->data;
    const uint8_t *values = some->values;
    piece one = some->extent.start;
    for (size_t i = 0; i < some->extent.pieces;
         i++, values += bytes_for(outline, one.count), one = piece_after(some->all, one))
        if (!collect_array(self->into, values, one.count, outline->width, outline->is_signed) ||
            (one.ends_list && !end_list(self->into)))
            return fail("%s: %s", self->name, failure());
    return true;
}

bool read_packed(read_state *state, source *in) {
    packed_file file = {0};
    bool ok = open_source(&file, in);
    if (ok) state->description = say("a .bf file of %s", file.contents.codec);
    if (ok && !check_dataset_size(file.outline.count, bytes_for(&file.outline, 1), file.outline.list_count))
        ok = fail("%s: %s", in->name, failure());
    collecting self = {in->name, &state->sink};
    ok = ok && unpack_batches(&file, NULL, (batch_taker){&self, NULL, collect_batch});
    close_packed(&file);
    return ok;
}
