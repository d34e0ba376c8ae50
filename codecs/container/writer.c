/* Writes a .bf file, never going back. Values gather into a piece, and streams into a frame. */
#include <stdio.h>
#include <stdlib.h>

#include "codecs/container/directory.h"
#include "codecs/container/in_steps.h"
#include "codecs/container/pieces.h"

/* Reading one list takes a checksum of its frame. At this size a frame's own 20 bytes are a quarter of 1%. */
enum { FULL_FRAME = 8192 };

typedef struct {
    uint8_t *bytes;
    size_t capacity;
} buffer;

struct bf_writer {
    file_header header;
    bf_codec *codec;
    bf_sink *sink;
    void *context;
    bf_status status; /* the first failure */

    buffer piece, keys, stream;
    size_t held;      /* values in `piece`. One that is full waits, since it may be its list's last */
    bool has_base;    /* pieces of this list have gone before */
    uint8_t last[32]; /* the last value of those */

    buffer frame; /* room for a directory, and then the streams */
    directory listed;

    buffer index;
    size_t frames, size, lists, values;
};

static bool succeeds(bf_writer *self, bf_status status) {
    if (self->status == BF_OK) self->status = status;
    return self->status == BF_OK;
}

static bool reserve(bf_writer *self, buffer *memory, size_t size) {
    if (memory->bytes && size <= memory->capacity) return true;
    size_t capacity = size + size / 4 + 64;
    uint8_t *bytes = realloc(memory->bytes, capacity);
    if (bytes) *memory = (buffer){bytes, capacity};
    return succeeds(self, bytes ? BF_OK : BF_NO_MEMORY);
}

static bool emit(bf_writer *self, const uint8_t *bytes, size_t size) {
    self->size += size;
    return succeeds(self, self->sink(self->context, bytes, size) ? BF_OK : BF_NO_SPACE);
}

bool bf_to_stdio(void *file, const void *bytes, size_t size) {
    return file && fwrite(bytes, 1, size, file) == size;
}

/* ---- Frames ---- */

static bool emit_frame(bf_writer *self, const uint8_t *bytes, size_t size) {
    if (!reserve(self, &self->index, (self->frames + 1) * sizeof(index_entry)) || !emit(self, bytes, size))
        return false;
    ((index_entry *)(void *)self->index.bytes)[self->frames++] =
        (index_entry){self->size, self->lists, bf_frame_checksum(bytes, size)};
    return true;
}

static bool close_frame(bf_writer *self) {
    directory *listed = &self->listed;
    if (listed->pieces == 0) return true;
    size_t size = bf_put_directory(listed, self->frame.bytes), streams = listed->starts[listed->pieces];
    const uint8_t *start = memmove(self->frame.bytes + LONGEST_DIRECTORY - size, self->frame.bytes, size);
    self->lists += listed->pieces;
    listed->pieces = 0;
    return emit_frame(self, start, size + streams);
}

bf_status bf_write_coded_piece(bf_writer *self, const uint8_t *stream, size_t size, size_t count,
                               bool ends_list) {
    directory *listed = &self->listed;
    self->values += count;
    if (self->status != BF_OK) return self->status;
    /* A large stream starts a frame too, so that no short list has to check it. */
    if ((!ends_list || size >= FULL_FRAME) && !close_frame(self)) return self->status;
    if (!ends_list) {
        emit_frame(self, stream, size);
        return self->status;
    }
    size_t start = listed->starts[listed->pieces];
    if (!reserve(self, &self->frame, LONGEST_DIRECTORY + start + size)) return self->status;
    memcpy(self->frame.bytes + LONGEST_DIRECTORY + start, stream, size);
    listed->counts[listed->pieces++] = count;
    listed->starts[listed->pieces] = start + size;
    if (listed->pieces == FRAME_LISTS || start + size >= FULL_FRAME) close_frame(self);
    return self->status;
}

/* ---- Pieces ---- */

static bool may_follow(bf_kind kind, const uint8_t *before, const uint8_t *item) {
    size_t each = item_bytes(kind);
    if (holds_hashes(kind)) return memcmp(item, before, each) >= (int)kind.strict;
    return kind.strict ? load_le_upto(item, each) > load_le_upto(before, each)
                       : load_le_upto(item, each) >= load_le_upto(before, each);
}

static bool piece_is_valid(const bf_writer *self) {
    bf_kind kind = self->header.kind;
    const uint8_t *items = self->piece.bytes;
    size_t each = item_bytes(kind);
    if (self->has_base && !may_follow(kind, self->last, items)) return false;
    if (!holds_hashes(kind))
        return bf_list_is_valid(self->codec->kernels, shape_of_keys(kind, self->held), items);
    for (size_t i = 1; i < self->held; i++)
        if (!may_follow(kind, items + (i - 1) * each, items + i * each)) return false;
    return true;
}

static void close_piece(bf_writer *self, bool ends_list) {
    bf_kind kind = self->header.kind;
    piece_form form = {self->held, self->has_base};
    size_t size = 0, each = item_bytes(kind);
    if (succeeds(self, piece_is_valid(self) ? BF_OK : BF_BAD_ARGUMENT) &&
        reserve(self, &self->keys, form.count * MIN(each, sizeof(uint64_t))) &&
        reserve(self, &self->stream, bf_most_for_piece(self->codec, kind, form.count)) &&
        succeeds(self, bf_encode_piece(self->codec, kind, form, self->piece.bytes, self->keys.bytes,
                                       self->stream.bytes, &size)))
        bf_write_coded_piece(self, self->stream.bytes, size, form.count, ends_list);
    if (!ends_list) memcpy(self->last, self->piece.bytes + (form.count - 1) * each, each);
    self->has_base = !ends_list;
    self->held = 0;
}

bf_status bf_write_part(bf_writer *self, const void *values, size_t count) {
    if (!self) return BF_BAD_ARGUMENT;
    if (!values && count > 0) succeeds(self, BF_BAD_ARGUMENT);
    bf_kind kind = self->header.kind;
    size_t each = item_bytes(kind), whole = (size_t)1 << self->header.piece_bits;
    for (size_t done = 0, some; self->status == BF_OK && done < count; done += some) {
        if (self->held == whole) close_piece(self, false);
        some = MIN(count - done, whole - self->held);
        if (!reserve(self, &self->piece, (self->held + some) * each)) break;
        uint8_t *place =
            memcpy(self->piece.bytes + self->held * each, (const uint8_t *)values + done * each, some * each);
        if (kind.is_signed)
            bf_add_to_each(self->codec->kernels, place, some, lift_of(kind), is_wide(kind.width), place);
        self->held += some;
    }
    return self->status;
}

bf_status bf_write_list(bf_writer *self, const void *values, size_t count) {
    if (!self) return BF_BAD_ARGUMENT;
    if (bf_write_part(self, values, count) == BF_OK) close_piece(self, true);
    return self->status;
}

/* ---- The whole ---- */

bf_status bf_open_writer_with(unsigned piece_bits, const char *spec, bf_kind kind, bf_sink *sink,
                              void *context, bf_writer **writer) {
    if (!writer) return BF_BAD_ARGUMENT;
    *writer = NULL;
    if (!spec || strlen(spec) > LONGEST_SPEC || !bf_kind_is_possible(kind) || !sink) return BF_BAD_ARGUMENT;
    bf_writer *self = malloc(sizeof *self);
    if (!self) return BF_NO_MEMORY;
    *self = (bf_writer){.header = {kind, piece_bits, ""}, .sink = sink, .context = context};
    memcpy(self->header.spec, spec, strlen(spec) + 1);

    uint8_t start[LONGEST_HEADER];
    if (succeeds(self, bf_open(spec, &self->codec)) &&
        emit(self, start, bf_put_header(&self->header, start))) {
        *writer = self;
        return BF_OK;
    }
    return bf_writer_finish(self);
}

bf_status bf_writer_open(const char *spec, bf_kind kind, bf_sink *sink, void *context, bf_writer **writer) {
    return bf_open_writer_with(MOST_PIECE_BITS, spec, kind, sink, context, writer);
}

bf_status bf_writer_finish(bf_writer *self) {
    if (!self) return BF_BAD_ARGUMENT;
    if (self->status == BF_OK && self->held > 0) close_piece(self, true);
    if (self->status == BF_OK && close_frame(self) &&
        reserve(self, &self->stream, bf_most_for_index(self->frames)))
        emit(self, self->stream.bytes,
             bf_put_index(&self->header, (const index_entry *)(void *)self->index.bytes, self->frames,
                          self->values, self->stream.bytes));
    bf_status status = self->status;
    bf_writer_abandon(self);
    return status;
}

void bf_writer_abandon(bf_writer *self) {
    if (!self) return;
    const buffer all[] = {self->piece, self->keys, self->stream, self->frame, self->index};
    for (size_t i = 0; i < COUNT_OF(all); i++) free(all[i].bytes);
    bf_close(self->codec);
    free(self);
}
