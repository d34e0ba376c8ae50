#include "tests/support/files.h"

#include <stdlib.h>

#include "codecs/container/checksum.h"
#include "codecs/container/in_steps.h"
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

memory_file file_of_list(const char *spec, bf_kind kind, unsigned piece_bits, const void *values,
                         size_t count) {
    memory_file file = {0};
    bf_writer *writer;
    if (bf_open_writer_with(piece_bits, spec, kind, to_memory, &file, &writer) != BF_OK ||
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

void reseal(uint8_t *bytes, size_t size) {
    enum { TRAILER = 13 };
    if (size < 8 + 8 + TRAILER) return;
    size_t header = 8U + bytes[7], end_bytes = bytes[size - 5] / 16 % 8U + 1,
           each = end_bytes + bytes[size - 5] % 8U + 1 + 4;
    size_t index_end = size - TRAILER - end_bytes, frames = load_le_upto(bytes + index_end, end_bytes);
    if (header > index_end || frames > (index_end - header) / each) return;
    size_t index = index_end - frames * each;
    for (size_t at = index, start = header, end; at < index_end; at += each, start = end) {
        end = load_le_upto(bytes + at, end_bytes);
        if (start <= end && end <= index)
            store_le32(bytes + at + each - 4, (uint32_t)bf_xxh64(bytes + start, end - start, 0));
    }
    store_le32(bytes + size - 4,
               (uint32_t)bf_xxh64(bytes + index, size - 4 - index, bf_xxh64(bytes, header, 0)));
}
