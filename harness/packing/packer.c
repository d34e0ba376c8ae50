#include "harness/packing/packer.h"

#include <stdlib.h>

#include "codecs/container/in_steps.h"
#include "codecs/container/layout.h"
#include "codecs/container/pieces.h"
#include "common/memory.h"
#include "common/message.h"
#include "harness/packing/unpacker.h"
#include "harness/system/terminal.h"
#include "harness/system/workers.h"

typedef struct {
    workspace keys, sizes, stream;
    char *streams; /* of a batch's pieces, end to end */
    bf_status status;
} coder;

typedef struct {
    batches all;
    bf_kind kind;
    bf_codec codec;
    const char *name;
    bf_writer *writer;
    coder *coders;
} packer;

static void code_batch(void *context, size_t worker, size_t job) {
    packer *self = context;
    coder *own = &self->coders[worker];
    batch some = self->all.items[job];
    void *keys = space_for(&own->keys, some.values * sizeof(uint64_t));
    size_t *sizes = space_for(&own->sizes, some.pieces * sizeof *sizes), total;
    FILE *streams = open_memstream(&own->streams, &total);
    piece one = some.start;
    own->status = BF_OK;
    for (size_t i = 0; streams && own->status == BF_OK && i < some.pieces;
         i++, one = piece_after(&self->all, one)) {
        size_t capacity = bf_most_for_piece(&self->codec, self->kind, one.count);
        uint8_t *stream = space_for(&own->stream, capacity);
        own->status = bf_encode_piece(&self->codec, self->kind, (piece_form){one.count, one.first > 0},
                                      values_from(self->all.data, index_of(&self->all, one)), keys, stream,
                                      capacity, &sizes[i]);
        if (!bf_to_stdio(streams, stream, sizes[i])) out_of_memory();
    }
    if (!streams || fclose(streams) != 0) out_of_memory();
}

static bool write_batch(void *context, size_t worker, size_t job) {
    packer *self = context;
    coder *own = &self->coders[worker];
    const size_t *sizes = (const size_t *)(void *)own->sizes.bytes;
    piece one = self->all.items[job].start;
    progress_share("packing", self->name, index_of(&self->all, one), self->all.data->count);
    for (size_t i = 0, at = 0; own->status == BF_OK && i < self->all.items[job].pieces;
         at += sizes[i++], one = piece_after(&self->all, one))
        own->status = bf_write_coded_piece(self->writer, (uint8_t *)own->streams + at, sizes[i], one.count,
                                           one.ends_list);
    free(own->streams);
    own->streams = NULL;
    const bf_method *method = self->codec.method;
    if (own->status == BF_UNSUPPORTED)
        return fail("%s cannot hold this data: %s; choose another --codec", method->name, method->limit);
    if (own->status != BF_OK) out_of_memory();
    return true;
}

bool pack_dataset(const dataset *data, const char *spec, const char *name, packed_bytes *packed) {
    packer self = {batches_of(data, (size_t)1 << MOST_PIECE_BITS),
                   {data->width, data->strict, data->is_signed},
                   .name = name,
                   .coders = allocate(core_count(), sizeof(coder))};
    bf_configure_by_name(&self.codec, spec);
    FILE *file = open_memstream(&packed->bytes, &packed->size);
    if (!file || bf_writer_open(spec, self.kind, bf_to_stdio, file, &self.writer) != BF_OK) out_of_memory();
    bool ok = do_in_parallel((jobs){self.all.count, &self, code_batch, write_batch});
    if (!ok) bf_writer_abandon(self.writer);
    if ((ok && bf_writer_finish(self.writer) != BF_OK) || fclose(file) != 0) out_of_memory();
    for (coder *own = self.coders; own < self.coders + core_count(); own++) {
        free(own->keys.bytes);
        free(own->sizes.bytes);
        free(own->stream.bytes);
        free(own->streams);
    }
    free(self.coders);
    free(self.all.items);
    return ok;
}

/* ---- The proof ---- */

/* What is left to hand in is whether the batch differs. */
static size_t compare_batch(void *context, decoded_batch *some) {
    const dataset *data = context;
    size_t count = some->extent.values;
    if (data->is_signed)
        bf_add_to_each(&bf_scalar_kernels, some->values, count, UINT64_C(1) << (data->width - 1),
                       is_wide(data->width), some->values);
    return memcmp(some->values, values_from(data, index_of(some->all, some->extent.start)),
                  bytes_for(data, count)) != 0;
}

static bool is_the_same(void *context, const decoded_batch *some, size_t differs) {
    (void)context;
    return !differs || fail("the values differ, from list %zu on", some->extent.start.list + 1);
}

bool prove_packed(const dataset *data, packed_bytes packed, const char *name) {
    packed_file file;
    bool ok = open_packed_bytes(name, packed.bytes, packed.size, &file);
    const dataset *outline = &file.outline;
    ok = ok && ((outline->width == data->width && outline->is_signed == data->is_signed &&
                 outline->list_count == data->list_count &&
                 memcmp(outline->ends, data->ends, data->list_count * sizeof *data->ends) == 0) ||
                fail("the lists differ"));
    ok = ok && unpack_batches(&file, "checking", (batch_taker){(void *)data, compare_batch, is_the_same});
    close_packed(&file);
    return ok ||
           fail("the round trip failed, so nothing was written; this is a fault in bitfloor: %s", failure());
}
