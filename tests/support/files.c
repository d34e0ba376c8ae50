/* Writes and forges .bf files in memory. */
#include "tests/support/files.h"

#include <stdlib.h>

#include "codecs/container/layout.h"
#include "common/memory.h"
#include "common/message.h"

bool to_memory(void *context, const void *bytes, size_t size) {
    memory_file *file = context;
    if (file->limit && file->size + size > file->limit) return false;
    file->bytes = realloc(file->bytes, file->size + size);
    if (!file->bytes) out_of_memory();
    memcpy(file->bytes + file->size, bytes, size);
    file->size += size;
    return true;
}

bf_status open_writer_with_chunks(unsigned chunk_bits, const char *spec, bf_kind kind, bf_sink *sink,
                                  void *context, bf_writer **writer) {
    bf_writer_options options = {spec, kind, sink, context, .chunk_length = (size_t)1 << chunk_bits};
    return bf_writer_open_ex(&options, writer, NULL);
}

memory_file file_of_list(const char *spec, bf_kind kind, unsigned chunk_bits, const void *values,
                         size_t count) {
    memory_file file = {0};
    bf_writer *writer;
    if (open_writer_with_chunks(chunk_bits, spec, kind, to_memory, &file, &writer) != BF_OK ||
        bf_write_list(writer, values, count) != BF_OK || bf_writer_finish(writer) != BF_OK) {
        note("cannot write a file with %s", spec);
        abort();
    }
    return file;
}

void claim_width(memory_file file, unsigned width) {
    file.bytes[5] = (uint8_t)(width - 1);
    reseal(file.bytes, file.size);
}

/* This parses the trailer by hand, since the library refuses a file whose checksums are wrong. */
void reseal(uint8_t *bytes, size_t size) {
    enum { TRAILER = 13 };
    if (size < 8 + 8 + TRAILER) return;
    size_t features = bytes[4] == 2 ? 2 : 0, header = 8U + bytes[7] + features,
           end_bytes = bytes[size - 5] / 16 % 8U + 1, entry_size = end_bytes + bytes[size - 5] % 8U + 1 + 4;
    size_t index_end = size - TRAILER - end_bytes, frames = load_le_upto(bytes + index_end, end_bytes);
    if (header > index_end || frames > (index_end - header) / entry_size) return;
    size_t index = index_end - frames * entry_size;
    for (size_t at = index, start = header, end; at < index_end; at += entry_size, start = end) {
        end = load_le_upto(bytes + at, end_bytes);
        if (start <= end && end <= index)
            store_le32(bytes + at + entry_size - 4, (uint32_t)bf_xxh64(bytes + start, end - start, 0));
    }
    store_le32(bytes + size - 4,
               (uint32_t)bf_xxh64(bytes + index, size - 4 - index, bf_xxh64(bytes, header, 0)));
}
