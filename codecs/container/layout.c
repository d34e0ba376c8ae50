#include "codecs/container/layout.h"

#include "codecs/container/checksum.h"

enum { VERSION = 1, STRICT = 1 << 5, SIGNED = 1 << 6, CHECKSUM_SIZE = 4 };

/* The count of values, the byte of sizes and the checksum. The count of frames comes before them. */
enum { FIXED_TRAILER = 8 + 1 + CHECKSUM_SIZE };

bool bf_kind_is_possible(bf_kind kind) {
    return kind.width <= 64
               ? kind.width > 0
               : !kind.is_signed && (kind.width == 128 || kind.width == 160 || kind.width == 256);
}

uint32_t bf_frame_checksum(const uint8_t *bytes, size_t size) {
    return (uint32_t)bf_xxh64(bytes, size, 0);
}

static uint32_t last_checksum(const uint8_t *header, size_t header_size, const uint8_t *index, size_t size) {
    return (uint32_t)bf_xxh64(index, size, bf_xxh64(header, header_size, 0));
}

/* ---- Writing ---- */

size_t bf_put_header(const file_header *header, uint8_t out[LONGEST_HEADER]) {
    size_t length = strlen(header->spec);
    const uint8_t fields[] = {VERSION, (uint8_t)(header->kind.width - 1),
                              (uint8_t)(header->piece_bits | (header->kind.strict ? STRICT : 0U) |
                                        (header->kind.is_signed ? SIGNED : 0U)),
                              (uint8_t)length};
    store_le32(out, load_le32((const uint8_t *)FILE_MAGIC));
    memcpy(out + MAGIC_SIZE, fields, sizeof fields);
    memcpy(out + FIXED_HEADER, header->spec, length);
    return FIXED_HEADER + length;
}

size_t bf_most_for_index(size_t frames) {
    return frames * (8 + 8 + CHECKSUM_SIZE) + 8 + FIXED_TRAILER;
}

size_t bf_put_index(const file_header *header, const index_entry *entries, size_t frames, size_t values,
                    uint8_t *out) {
    index_entry last = frames > 0 ? entries[frames - 1] : (index_entry){0};
    size_t end_bytes = whole_bytes(bitlen(last.end)), list_bytes = whole_bytes(bitlen(last.lists));
    byte_writer writer = start_bytes(out, bf_most_for_index(frames));
    for (size_t i = 0; i < frames; i++) {
        put_bytes(&writer, entries[i].end, end_bytes);
        put_bytes(&writer, entries[i].lists, list_bytes);
        put_bytes(&writer, entries[i].checksum, CHECKSUM_SIZE);
    }
    put_bytes(&writer, frames, end_bytes);
    put_bytes(&writer, values, 8);
    put_bytes(&writer, (end_bytes - 1) << 4 | (list_bytes - 1), 1);
    uint8_t start[LONGEST_HEADER];
    put_bytes(&writer, last_checksum(start, bf_put_header(header, start), out, writer.size), CHECKSUM_SIZE);
    return writer.size;
}

/* ---- Reading ---- */

static size_t entry_size(const file_layout *file) {
    return file->end_bytes + file->list_bytes + CHECKSUM_SIZE;
}

index_entry bf_entry_before(const file_layout *file, size_t frame) {
    if (frame == 0) return (index_entry){.end = file->header_size};
    const uint8_t *at = file->index + (frame - 1) * entry_size(file);
    return (index_entry){load_le_upto(at, file->end_bytes),
                         load_le_upto(at + file->end_bytes, file->list_bytes),
                         load_le32(at + file->end_bytes + file->list_bytes)};
}

bool bf_find_frame(const file_layout *file, size_t number, stored_frame *frame) {
    assert(number < file->frames);
    index_entry before = bf_entry_before(file, number), own = bf_entry_before(file, number + 1);
    if (before.end > own.end || own.end > (size_t)(file->index - file->bytes) || before.lists > own.lists ||
        own.lists > file->lists || own.lists - before.lists > FRAME_LISTS)
        return false;
    *frame = (stored_frame){file->bytes + before.end, own.end - before.end, before.lists,
                            own.lists - before.lists, own.checksum};
    return true;
}

static bool find_index(file_layout *file) {
    const uint8_t *trailer = file->bytes + file->size - FIXED_TRAILER;
    file->values = load_le64(trailer);
    file->end_bytes = trailer[8] / 16U + 1;
    file->list_bytes = trailer[8] % 16U + 1;
    if (trailer[8] & 0x88 || file->header_size + file->end_bytes + FIXED_TRAILER > file->size) return false;
    const uint8_t *index_end = trailer - file->end_bytes, *checksum = trailer + FIXED_TRAILER - CHECKSUM_SIZE;
    file->frames = load_le_upto(index_end, file->end_bytes);
    if (file->frames > ((size_t)(index_end - file->bytes) - file->header_size) / entry_size(file))
        return false;
    file->index = index_end - file->frames * entry_size(file);
    return load_le32(checksum) ==
           last_checksum(file->bytes, file->header_size, file->index, (size_t)(checksum - file->index));
}

static bool read_header(const uint8_t *bytes, file_header *header) {
    unsigned flags = bytes[6], length = bytes[7];
    *header = (file_header){{bytes[5] + 1U, flags & STRICT, flags & SIGNED}, flags % STRICT, ""};
    memcpy(header->spec, bytes + FIXED_HEADER, length);
    return bf_kind_is_possible(header->kind) && flags < 2 * SIGNED &&
           header->piece_bits >= LEAST_PIECE_BITS && header->piece_bits <= MOST_PIECE_BITS &&
           strlen(header->spec) == length;
}

/* Checks the index against the file's size. Each list takes at least one bit of the directory of the frame
 * where it ends. A leading frame has no directory, and a codec may write no bytes for a piece, so a list's
 * first leading frame may be empty. Its other leading frames hold at least a base. */
static bool claims_are_possible(file_layout *file) {
    index_entry before = bf_entry_before(file, 0);
    size_t leading = 0, ended = 1;
    for (size_t frame = 1; frame <= file->frames; frame++) {
        index_entry entry = bf_entry_before(file, frame);
        bool has_base = ended == 0;
        ended = entry.lists - before.lists;
        if (entry.end < before.end || ended > FRAME_LISTS ||
            entry.end - before.end < whole_bytes(ended) + has_base)
            return false;
        leading += ended == 0;
        before = entry;
    }
    file->lists = before.lists;
    size_t whole_pieces = file->values >> file->header.piece_bits;
    return ended > 0 && before.end == (size_t)(file->index - file->bytes) && whole_pieces >= leading &&
           file->values <= (uint128)(leading + file->lists) << file->header.piece_bits;
}

bf_status bf_open_layout(const uint8_t *bytes, size_t size, file_layout *file) {
    if (size < FIXED_HEADER + FIXED_TRAILER || memcmp(bytes, FILE_MAGIC, MAGIC_SIZE) != 0) return BF_CORRUPT;
    if (bytes[MAGIC_SIZE] != VERSION) return bytes[MAGIC_SIZE] > VERSION ? BF_UNSUPPORTED : BF_CORRUPT;
    *file = (file_layout){.bytes = bytes, .size = size, .header_size = FIXED_HEADER + (size_t)bytes[7]};
    return find_index(file) && read_header(bytes, &file->header) && claims_are_possible(file) ? BF_OK
                                                                                              : BF_CORRUPT;
}
