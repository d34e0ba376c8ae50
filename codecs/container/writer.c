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

static bool succeeds(bf_writer *writer, bf_status status) {
    if (writer->status == BF_OK) writer->status = status;
    return writer->status == BF_OK;
}

static bool reserve(bf_writer *writer, buffer *memory, size_t size) {
    if (memory->bytes && size <= memory->capacity) return true;
    size_t capacity = size + size / 4 + 64;
    uint8_t *bytes = realloc(memory->bytes, capacity);
    if (bytes) *memory = (buffer){bytes, capacity};
    return succeeds(writer, bytes ? BF_OK : BF_NO_MEMORY);
}

/* A leading frame may be empty. The sink is not called for it, since many sinks take a write of no bytes for
 * a failure. */
static bool emit(bf_writer *writer, const uint8_t *bytes, size_t size) {
    writer->size += size;
    return succeeds(writer, size == 0 || writer->sink(writer->context, bytes, size) ? BF_OK : BF_NO_SPACE);
}

bool bf_to_stdio(void *file, const void *bytes, size_t size) {
    return file && fwrite(bytes, 1, size, file) == size;
}

/* ---- Frames ---- */

static bool emit_frame(bf_writer *writer, const uint8_t *bytes, size_t size) {
    if (!reserve(writer, &writer->index, (writer->frames + 1) * sizeof(index_entry)) ||
        !emit(writer, bytes, size))
        return false;
    ((index_entry *)(void *)writer->index.bytes)[writer->frames++] =
        (index_entry){writer->size, writer->lists, bf_frame_checksum(bytes, size)};
    return true;
}

static bool close_frame(bf_writer *writer) {
    directory *listed = &writer->listed;
    if (listed->pieces == 0) return true;
    size_t size = bf_put_directory(listed, writer->frame.bytes), streams = listed->starts[listed->pieces];
    const uint8_t *start = memmove(writer->frame.bytes + LONGEST_DIRECTORY - size, writer->frame.bytes, size);
    writer->lists += listed->pieces;
    listed->pieces = 0;
    return emit_frame(writer, start, size + streams);
}

bf_status bf_write_coded_piece(bf_writer *writer, const uint8_t *stream, size_t size, size_t count,
                               bool ends_list) {
    directory *listed = &writer->listed;
    writer->values += count;
    if (writer->status != BF_OK) return writer->status;
    /* A large stream starts a frame too, so that no short list has to check it. */
    if ((!ends_list || size >= FULL_FRAME) && !close_frame(writer)) return writer->status;
    if (!ends_list) {
        emit_frame(writer, stream, size);
        return writer->status;
    }
    size_t start = listed->starts[listed->pieces];
    if (!reserve(writer, &writer->frame, LONGEST_DIRECTORY + start + size)) return writer->status;
    memcpy(writer->frame.bytes + LONGEST_DIRECTORY + start, stream, size);
    listed->counts[listed->pieces++] = count;
    listed->starts[listed->pieces] = start + size;
    if (listed->pieces == FRAME_LISTS || start + size >= FULL_FRAME) close_frame(writer);
    return writer->status;
}

/* ---- Pieces ---- */

static bool may_follow(bf_kind kind, const uint8_t *before, const uint8_t *item) {
    size_t each = item_bytes(kind);
    if (holds_hashes(kind)) return memcmp(item, before, each) >= (int)kind.strict;
    return kind.strict ? load_le_upto(item, each) > load_le_upto(before, each)
                       : load_le_upto(item, each) >= load_le_upto(before, each);
}

static bool piece_is_valid(const bf_writer *writer) {
    bf_kind kind = writer->header.kind;
    const uint8_t *items = writer->piece.bytes;
    size_t each = item_bytes(kind);
    if (writer->has_base && !may_follow(kind, writer->last, items)) return false;
    if (!holds_hashes(kind))
        return bf_list_is_valid(writer->codec->kernels, shape_of_keys(kind, writer->held), items);
    for (size_t i = 1; i < writer->held; i++)
        if (!may_follow(kind, items + (i - 1) * each, items + i * each)) return false;
    return true;
}

static void close_piece(bf_writer *writer, bool ends_list) {
    bf_kind kind = writer->header.kind;
    piece_form form = {writer->held, writer->has_base};
    size_t size = 0, each = item_bytes(kind);
    if (succeeds(writer, piece_is_valid(writer) ? BF_OK : BF_BAD_ARGUMENT) &&
        reserve(writer, &writer->keys, form.count * MIN(each, sizeof(uint64_t))) &&
        reserve(writer, &writer->stream, bf_most_for_piece(writer->codec, kind, form.count)) &&
        succeeds(writer, bf_encode_piece(writer->codec, kind, form, writer->piece.bytes, writer->keys.bytes,
                                         writer->stream.bytes, writer->stream.capacity, &size)))
        bf_write_coded_piece(writer, writer->stream.bytes, size, form.count, ends_list);
    if (!ends_list) memcpy(writer->last, writer->piece.bytes + (form.count - 1) * each, each);
    writer->has_base = !ends_list;
    writer->held = 0;
}

bf_status bf_write_part(bf_writer *writer, const void *values, size_t count) {
    if (!writer) return BF_BAD_ARGUMENT;
    if (!values && count > 0) succeeds(writer, BF_BAD_ARGUMENT);
    bf_kind kind = writer->header.kind;
    size_t each = item_bytes(kind), whole = (size_t)1 << writer->header.piece_bits;
    for (size_t done = 0, some; writer->status == BF_OK && done < count; done += some) {
        if (writer->held == whole) close_piece(writer, false);
        some = MIN(count - done, whole - writer->held);
        if (!reserve(writer, &writer->piece, (writer->held + some) * each)) break;
        uint8_t *place = memcpy(writer->piece.bytes + writer->held * each,
                                (const uint8_t *)values + done * each, some * each);
        if (kind.is_signed)
            bf_add_to_each(writer->codec->kernels, place, some, lift_of(kind), is_wide(kind.width), place);
        writer->held += some;
    }
    return writer->status;
}

bf_status bf_write_list(bf_writer *writer, const void *values, size_t count) {
    if (!writer) return BF_BAD_ARGUMENT;
    if (bf_write_part(writer, values, count) == BF_OK) close_piece(writer, true);
    return writer->status;
}

/* ---- The whole ---- */

bf_status bf_open_writer_with(unsigned piece_bits, const char *spec, bf_kind kind, bf_sink *sink,
                              void *context, bf_writer **writer) {
    if (!writer) return BF_BAD_ARGUMENT;
    *writer = NULL;
    if (!spec || strlen(spec) > LONGEST_SPEC || !bf_kind_is_possible(kind) || !sink) return BF_BAD_ARGUMENT;
    bf_writer *opened = malloc(sizeof *opened);
    if (!opened) return BF_NO_MEMORY;
    *opened = (bf_writer){.header = {kind, piece_bits, ""}, .sink = sink, .context = context};
    memcpy(opened->header.spec, spec, strlen(spec) + 1);

    uint8_t start[LONGEST_HEADER];
    if (succeeds(opened, bf_open(spec, &opened->codec)) &&
        emit(opened, start, bf_put_header(&opened->header, start))) {
        *writer = opened;
        return BF_OK;
    }
    return bf_writer_finish(opened);
}

bf_status bf_writer_open(const char *spec, bf_kind kind, bf_sink *sink, void *context, bf_writer **writer) {
    return bf_open_writer_with(MOST_PIECE_BITS, spec, kind, sink, context, writer);
}

bf_status bf_writer_finish(bf_writer *writer) {
    if (!writer) return BF_BAD_ARGUMENT;
    if (writer->status == BF_OK && writer->held > 0) close_piece(writer, true);
    if (writer->status == BF_OK && close_frame(writer) &&
        reserve(writer, &writer->stream, bf_most_for_index(writer->frames)))
        emit(writer, writer->stream.bytes,
             bf_put_index(&writer->header, (const index_entry *)(void *)writer->index.bytes, writer->frames,
                          writer->values, writer->stream.bytes));
    bf_status status = writer->status;
    bf_writer_abandon(writer);
    return status;
}

void bf_writer_abandon(bf_writer *writer) {
    if (!writer) return;
    const buffer all[] = {writer->piece, writer->keys, writer->stream, writer->frame, writer->index};
    for (size_t i = 0; i < COUNT_OF(all); i++) free(all[i].bytes);
    bf_close(writer->codec);
    free(writer);
}
