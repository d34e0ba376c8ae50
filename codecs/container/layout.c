/* Writes and parses the header, the index and the trailer of a .bf file. */
#include "codecs/container/layout.h"

#include "codecs/io/bytes.h"

enum { FILE_FIRST_VERSION = 1, FILE_FEATURES_VERSION = 2, FILE_CHECKSUM_SIZE = 4 };

/* The offsets of the header's bytes after the magic number. */
enum { HEADER_VERSION_AT = BF_FILE_MAGIC_SIZE, HEADER_WIDTH_AT, HEADER_FLAGS_AT, HEADER_SPEC_LENGTH_AT };

/* The header's byte of flags has chunk_bits in its low five bits, and then these. */
enum { HEADER_STRICT = 1 << 5, HEADER_SIGNED = 1 << 6 };

/* The trailer ends with the count of values, one byte with the sizes of the index's numbers, and the
 * checksum. The count of frames, whose size varies, comes before these. */
enum { FILE_FIXED_TRAILER_SIZE = 8 + 1 + FILE_CHECKSUM_SIZE };

/* `index` covers the index and the trailer, up to the checksum itself. */
static uint32_t trailer_checksum(const uint8_t *header, size_t header_size, const uint8_t *index,
                                 size_t size) {
    return (uint32_t)bf_xxh64(index, size, bf_xxh64(header, header_size, 0));
}

/* ---- Writing ---- */

size_t bf_put_header(const file_header *header, uint8_t out[FILE_MAX_HEADER_SIZE]) {
    size_t length = strlen(header->spec);
    store_le32(out, load_le32((const uint8_t *)BF_FILE_MAGIC));
    out[HEADER_VERSION_AT] = header->features ? FILE_FEATURES_VERSION : FILE_FIRST_VERSION;
    out[HEADER_WIDTH_AT] = (uint8_t)(header->kind.width - 1);
    out[HEADER_FLAGS_AT] = (uint8_t)(header->chunk_bits | (header->kind.strict ? HEADER_STRICT : 0U) |
                                     (header->kind.is_signed ? HEADER_SIGNED : 0U));
    out[HEADER_SPEC_LENGTH_AT] = (uint8_t)length;
    memcpy(out + FILE_FIXED_HEADER_SIZE, header->spec, length);
    uint8_t *features = out + FILE_FIXED_HEADER_SIZE + length;
    store_le_upto(features, FILE_FEATURES_SIZE, header->features);
    return (size_t)(features - out) + (header->features ? FILE_FEATURES_SIZE : 0);
}

size_t bf_max_index_size(size_t frames) {
    return frames * (8 + 8 + FILE_CHECKSUM_SIZE) + 8 + FILE_FIXED_TRAILER_SIZE;
}

/* Both numbers of an entry only grow, so the last entry decides how many bytes they need. */
size_t bf_put_index(const file_header *header, const file_index_entry *entries, size_t frames, size_t values,
                    uint8_t *out) {
    file_index_entry last = frames > 0 ? entries[frames - 1] : (file_index_entry){0};
    size_t end_bytes = whole_bytes(bitlen(last.end)), list_bytes = whole_bytes(bitlen(last.lists));
    byte_writer writer = start_bytes(out, bf_max_index_size(frames));
    for (size_t i = 0; i < frames; i++) {
        put_bytes(&writer, entries[i].end, end_bytes);
        put_bytes(&writer, entries[i].lists, list_bytes);
        put_bytes(&writer, entries[i].checksum, FILE_CHECKSUM_SIZE);
    }
    put_bytes(&writer, frames, end_bytes);
    put_bytes(&writer, values, 8);
    put_bytes(&writer, (end_bytes - 1) << 4 | (list_bytes - 1), 1);
    uint8_t header_bytes[FILE_MAX_HEADER_SIZE];
    size_t header_size = bf_put_header(header, header_bytes);
    put_bytes(&writer, trailer_checksum(header_bytes, header_size, out, writer.size), FILE_CHECKSUM_SIZE);
    return writer.size;
}

/* ---- Reading ---- */

static size_t index_entry_size(const file_layout *file) {
    return file->end_bytes + file->list_bytes + FILE_CHECKSUM_SIZE;
}

file_index_entry bf_entry_before(const file_layout *file, size_t frame) {
    if (frame == 0) return (file_index_entry){.end = file->header_size};
    const uint8_t *entry = file->index + (frame - 1) * index_entry_size(file);
    return (file_index_entry){load_le_upto(entry, file->end_bytes),
                              load_le_upto(entry + file->end_bytes, file->list_bytes),
                              load_le32(entry + file->end_bytes + file->list_bytes)};
}

bool bf_find_frame(const file_layout *file, size_t number, file_frame *frame) {
    assert(number < file->frames);
    file_index_entry before = bf_entry_before(file, number), entry = bf_entry_before(file, number + 1);
    if (before.end > entry.end || entry.end > (size_t)(file->index - file->bytes) ||
        before.lists > entry.lists || entry.lists > file->lists ||
        entry.lists - before.lists > FRAME_MAX_LISTS)
        return false;
    *frame = (file_frame){file->bytes + before.end, entry.end - before.end, before.lists,
                          entry.lists - before.lists, entry.checksum};
    return true;
}

/* Reads the trailer from the end of the file backwards, which gives the position of the index. Returns false
 * if the header and the index would overlap, or if their checksum is wrong. */
static bool read_trailer(file_layout *file) {
    const uint8_t *trailer = file->bytes + file->size - FILE_FIXED_TRAILER_SIZE;
    unsigned sizes = trailer[8];
    file->values = load_le64(trailer);
    file->end_bytes = sizes / 16 + 1;
    file->list_bytes = sizes % 16 + 1;
    if (file->end_bytes > 8 || file->list_bytes > 8 ||
        file->header_size + file->end_bytes + FILE_FIXED_TRAILER_SIZE > file->size)
        return false;
    const uint8_t *index_end = trailer - file->end_bytes,
                  *checksum = file->bytes + file->size - FILE_CHECKSUM_SIZE;
    file->frames = load_le_upto(index_end, file->end_bytes);
    if (file->frames > ((size_t)(index_end - file->bytes) - file->header_size) / index_entry_size(file))
        return false;
    file->index = index_end - file->frames * index_entry_size(file);
    return load_le32(checksum) ==
           trailer_checksum(file->bytes, file->header_size, file->index, (size_t)(checksum - file->index));
}

/* read_trailer has checked that the whole spec is within the file. */
static bool read_header(const uint8_t *bytes, unsigned features, file_header *header) {
    unsigned flags = bytes[HEADER_FLAGS_AT], length = bytes[HEADER_SPEC_LENGTH_AT];
    *header =
        (file_header){.kind = {bytes[HEADER_WIDTH_AT] + 1U, flags & HEADER_STRICT, flags & HEADER_SIGNED},
                      .chunk_bits = flags % HEADER_STRICT,
                      .features = features};
    memcpy(header->spec, bytes + FILE_FIXED_HEADER_SIZE, length);
    return bf_kind_is_possible(header->kind) && flags < 2 * HEADER_SIGNED &&
           header->chunk_bits >= FILE_MIN_CHUNK_BITS && header->chunk_bits <= FILE_MAX_CHUNK_BITS &&
           strlen(header->spec) == length && !(file_keeps_order(header) && header->kind.strict);
}

/* Checks the index and the totals against the file's size, so that a tiny forged file cannot claim billions
 * of lists. Also sets file->lists.
 *
 * Each list takes at least one bit of the directory of the frame where it ends. A leading frame has no
 * directory, and a codec may write no bytes for a chunk, so a list's first leading frame may be empty. A
 * frame that follows a leading frame has at least one byte for its chunk's base, unless the lists are
 * columns. */
static bool check_index(file_layout *file) {
    file_index_entry before = bf_entry_before(file, 0);
    size_t leading_frames = 0;
    bool is_within_list = false;
    for (size_t frame = 1; frame <= file->frames; frame++) {
        file_index_entry entry = bf_entry_before(file, frame);
        size_t lists = entry.lists - before.lists;
        if (entry.end < before.end || lists > FRAME_MAX_LISTS ||
            entry.end - before.end <
                whole_bytes(lists) + (is_within_list && !file_keeps_order(&file->header)))
            return false;
        is_within_list = lists == 0;
        leading_frames += is_within_list;
        before = entry;
    }
    file->lists = before.lists;
    /* Each leading frame is a full chunk, and each list has one more chunk that may be full. */
    unsigned chunk_bits = file->header.chunk_bits;
    return !is_within_list && before.end == (size_t)(file->index - file->bytes) &&
           file->values >> chunk_bits >= leading_frames &&
           file->values <= (uint128)(leading_frames + file->lists) << chunk_bits;
}

bf_cause bf_open_layout(const uint8_t *bytes, size_t size, file_layout *file) {
    if (size < BF_FILE_MAGIC_SIZE || memcmp(bytes, BF_FILE_MAGIC, BF_FILE_MAGIC_SIZE) != 0)
        return BF_CAUSE_NOT_A_BF_FILE;
    if (size < FILE_FIXED_HEADER_SIZE + FILE_FIXED_TRAILER_SIZE) return BF_CAUSE_DAMAGE;
    unsigned version = bytes[HEADER_VERSION_AT], features = 0;
    if (version < FILE_FIRST_VERSION) return BF_CAUSE_DAMAGE;
    if (version > FILE_FEATURES_VERSION) return BF_CAUSE_LATER_VERSION;
    *file = (file_layout){.bytes = bytes,
                          .size = size,
                          .header_size = FILE_FIXED_HEADER_SIZE + (size_t)bytes[HEADER_SPEC_LENGTH_AT]};
    if (version == FILE_FEATURES_VERSION) {
        if (file->header_size + FILE_FEATURES_SIZE > size) return BF_CAUSE_DAMAGE;
        features = load_le16(bytes + file->header_size);
        file->header_size += FILE_FEATURES_SIZE;
        if (features == 0 || features & ~(unsigned)KNOWN_FEATURES) return BF_CAUSE_LATER_VERSION;
    }
    return read_trailer(file) && read_header(bytes, features, &file->header) && check_index(file)
               ? BF_CAUSE_NONE
               : BF_CAUSE_DAMAGE;
}
