/* Writes a .bf file from start to end. Values are collected into a chunk, encoded chunks are collected into a
 * frame, and each complete frame goes to the sink. Only the index stays in memory until the end. */
#include "codecs/container/writer.h"

#include <stdio.h>
#include <stdlib.h>

/* A frame is complete at this many bytes. Reading one list means verifying its whole frame's checksum, so
 * frames should be small. At this size a frame's overhead of 20 bytes is a quarter of one percent. */
enum { FRAME_TARGET_SIZE = 8192 };

bool bf_writer_survives(bf_writer *writer, bf_failure failure) {
    if (failure.cause && !writer->failure.cause) writer->failure = failure;
    return !writer->failure.cause;
}

static bf_status writer_status(const bf_writer *writer) {
    return status_of_cause(writer->failure.cause);
}

/* Calls bf_buffer_reserve, and records its failure. */
static uint8_t *writer_reserve(bf_writer *writer, bf_buffer *buffer, size_t extra) {
    uint8_t *space = bf_buffer_reserve(buffer, extra);
    if (!space) bf_writer_survives(writer, failure_of(BF_CAUSE_NO_MEMORY));
    return space;
}

/* A leading frame may be empty. The sink is not called for it, since many sinks take a write of no bytes for
 * a failure. */
static bool send_to_sink(bf_writer *writer, const uint8_t *bytes, size_t size) {
    writer->size += size;
    return size == 0 || writer->sink(writer->context, bytes, size) ||
           bf_writer_survives(writer, failure_of(BF_CAUSE_SINK_FAILED));
}

bool bf_to_stdio(void *file, const void *bytes, size_t size) {
    return file && fwrite(bytes, 1, size, file) == size;
}

/* ---- Frames ---- */

static bool send_frame(bf_writer *writer, const uint8_t *bytes, size_t size) {
    uint8_t *space = writer_reserve(writer, &writer->index, sizeof(file_index_entry));
    if (!space || !send_to_sink(writer, bytes, size)) return false;
    file_index_entry entry = {writer->size, writer->lists, frame_checksum(bytes, size)};
    memcpy(space, &entry, sizeof entry);
    writer->index.size += sizeof entry;
    return true;
}

/* Sends the unfinished frame, if there is one. The directory's size is known only now, so the directory is
 * encoded at the start of the buffer, and then moved up until it touches the chunks. */
static bool flush_frame(bf_writer *writer) {
    frame_directory *directory = &writer->directory;
    if (directory->chunks == 0) return true;
    uint8_t *buffer = writer->frame.bytes;
    size_t directory_size = bf_put_directory(directory, buffer),
           chunks_size = directory->starts[directory->chunks];
    const uint8_t *frame =
        memmove(buffer + FRAME_MAX_DIRECTORY_SIZE - directory_size, buffer, directory_size);
    directory->chunks = 0;
    return send_frame(writer, frame, directory_size + chunks_size);
}

bool bf_write_encoded_chunk(bf_writer *writer, const uint8_t *bytes, size_t size, size_t count,
                            bool ends_list) {
    assert(ends_list || count == file_chunk_length(&writer->header));
    if (writer->failure.cause) return false;
    writer->values += count;
    if (!ends_list) return flush_frame(writer) && send_frame(writer, bytes, size);
    /* A large chunk gets its own frame, so that reading a short list never means verifying a large one. */
    if (size >= FRAME_TARGET_SIZE && !flush_frame(writer)) return false;

    frame_directory *directory = &writer->directory;
    size_t start = directory->starts[directory->chunks];
    uint8_t *buffer = writer_reserve(writer, &writer->frame, FRAME_MAX_DIRECTORY_SIZE + start + size);
    if (!buffer) return false;
    memcpy(buffer + FRAME_MAX_DIRECTORY_SIZE + start, bytes, size);
    directory->counts[directory->chunks++] = count;
    directory->starts[directory->chunks] = start + size;
    writer->lists++;
    return (directory->chunks < FRAME_MAX_LISTS && start + size < FRAME_TARGET_SIZE) || flush_frame(writer);
}

/* ---- Chunks ---- */

/* Checks, encodes and writes the pending values as one chunk. */
static bool flush_chunk(bf_writer *writer, bool ends_list) {
    bf_kind kind = writer->header.kind;
    bf_buffer *pending = &writer->pending, *encoded = &writer->encoder.out;
    size_t value_bytes = kind_value_size(kind), count = pending->size / value_bytes;
    const void *previous = writer->encoded_count > 0 ? writer->previous : NULL;
    encoded->size = 0;
    chunk_encoder *encoder = &writer->encoder;
    uint64_t offset = kind_offset(kind);
    bf_failure failure =
        file_keeps_order(&writer->header)
            ? bf_append_column_chunk(encoder, &writer->codec, kind, offset, pending->bytes, count)
            : bf_append_chunk(encoder, &writer->codec, kind, offset, previous, pending->bytes, count);
    if (failure.cause)
        return bf_writer_survives(writer, failure_in_list(failure, writer->lists, writer->encoded_count));
    if (!ends_list) memcpy(writer->previous, pending->bytes + pending->size - value_bytes, value_bytes);
    writer->encoded_count = ends_list ? 0 : writer->encoded_count + count;
    pending->size = 0;
    return bf_write_encoded_chunk(writer, encoded->bytes, encoded->size, count, ends_list);
}

bf_status bf_write_part(bf_writer *writer, const void *values, size_t count) {
    if (!writer) return BF_BAD_ARGUMENT;
    if (!values && count > 0) bf_writer_survives(writer, failure_of(BF_CAUSE_MISUSE));
    bf_buffer *pending = &writer->pending;
    size_t value_bytes = kind_value_size(writer->header.kind),
           chunk_length = file_chunk_length(&writer->header);
    for (size_t done = 0; !writer->failure.cause && done < count;) {
        if (pending->size == chunk_length * value_bytes && !flush_chunk(writer, false)) break;
        size_t taken = MIN(count - done, chunk_length - pending->size / value_bytes);
        uint8_t *space = writer_reserve(writer, pending, taken * value_bytes);
        if (!space) break;
        memcpy(space, (const uint8_t *)values + done * value_bytes, taken * value_bytes);
        pending->size += taken * value_bytes;
        done += taken;
    }
    return writer_status(writer);
}

bf_status bf_write_list(bf_writer *writer, const void *values, size_t count) {
    if (!writer) return BF_BAD_ARGUMENT;
    if (bf_write_part(writer, values, count) == BF_OK) flush_chunk(writer, true);
    return writer_status(writer);
}

/* ---- Opening and finishing ---- */

bf_failure bf_open_writer(const bf_writer_options *options, bf_writer **writer) {
    if (writer) *writer = NULL;
    if (!writer || !options || !options->spec || strlen(options->spec) > BF_MAX_SPEC_LENGTH ||
        !options->sink || options->flags & ~BF_KEEP_ORDER ||
        !bf_is_unused(options->reserved, COUNT_OF(options->reserved)))
        return failure_of(BF_CAUSE_MISUSE);
    unsigned chunk_bits = options->chunk_length ? floor_log2(options->chunk_length) : FILE_MAX_CHUNK_BITS;
    if (ones_in(options->chunk_length) > 1 || chunk_bits < FILE_MIN_CHUNK_BITS ||
        chunk_bits > FILE_MAX_CHUNK_BITS)
        return misuse_of(MISTAKE_CHUNK_LENGTH);
    if (!bf_kind_is_possible(options->kind)) return bf_diagnose_kind(options->kind);
    bf_codec codec;
    if (!bf_configure_by_name(&codec, options->spec)) return failure_of(BF_CAUSE_UNKNOWN_CODEC);
    bool keeps_order = options->flags & BF_KEEP_ORDER;
    if (keeps_order && options->kind.strict) return misuse_of(MISTAKE_STRICT_COLUMN);
    if (keeps_order && !bf_accepts_any_order(&codec)) return misuse_of(MISTAKE_CODEC_NEEDS_ORDER);

    bf_writer *opened = malloc(sizeof *opened);
    if (!opened) return failure_of(BF_CAUSE_NO_MEMORY);
    *opened = (bf_writer){.header = {options->kind, chunk_bits, "", keeps_order ? FEATURE_COLUMNS : 0},
                          .codec = codec,
                          .sink = options->sink,
                          .context = options->context};
    memcpy(opened->header.spec, options->spec, strlen(options->spec) + 1);
    uint8_t header[FILE_MAX_HEADER_SIZE];
    if (!send_to_sink(opened, header, bf_put_header(&opened->header, header)))
        return bf_finish_writer(opened);
    *writer = opened;
    return failure_of(BF_CAUSE_NONE);
}

bf_status bf_writer_open(const char *spec, bf_kind kind, bf_sink *sink, void *context, bf_writer **writer) {
    bf_writer_options options = {.spec = spec, .kind = kind, .sink = sink, .context = context};
    return status_of_cause(bf_open_writer(&options, writer).cause);
}

static void send_index(bf_writer *writer) {
    const file_index_entry *entries = (const void *)writer->index.bytes;
    size_t frames = writer->index.size / sizeof *entries;
    uint8_t *out = writer_reserve(writer, &writer->frame, bf_max_index_size(frames));
    if (out) send_to_sink(writer, out, bf_put_index(&writer->header, entries, frames, writer->values, out));
}

/* A list that bf_write_part left unfinished ends here. */
bf_failure bf_finish_writer(bf_writer *writer) {
    if (!writer) return misuse_of(MISTAKE_NO_WRITER);
    if (!writer->failure.cause && (writer->pending.size == 0 || flush_chunk(writer, true)) &&
        flush_frame(writer))
        send_index(writer);
    bf_failure failure = writer->failure;
    bf_writer_abandon(writer);
    return failure;
}

bf_status bf_writer_finish(bf_writer *writer) {
    return status_of_cause(bf_finish_writer(writer).cause);
}

void bf_writer_abandon(bf_writer *writer) {
    if (!writer) return;
    bf_free_chunk_encoder(&writer->encoder);
    free(writer->pending.bytes);
    free(writer->frame.bytes);
    free(writer->index.bytes);
    free(writer);
}
