/* Reads a .bf file in place. No byte of a frame is used before the frame's checksum has been verified. */
#include "codecs/container/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "codecs/search/view.h"

/* ---- Opening ---- */

static bf_cause allocate_reader(const file_layout *file, const bf_codec *codec, bool is_verified,
                                bf_reader **reader) {
    *reader = malloc(sizeof **reader);
    if (!*reader) return BF_CAUSE_NO_MEMORY;
    **reader = (bf_reader){.file = *file,
                           .codec = *codec,
                           .is_verified = is_verified,
                           .frame = BF_NO_INDEX,
                           .verified_frame = BF_NO_INDEX,
                           .decoded_list = BF_NO_INDEX};
    return BF_CAUSE_NONE;
}

bf_cause bf_open_reader(const void *bytes, size_t size, file_layout *file, bf_reader **reader) {
    if (reader) *reader = NULL;
    if (!reader || (!bytes && size > 0)) return BF_CAUSE_MISUSE;
    bf_cause cause = bf_open_layout(bytes, size, file);
    if (cause) return cause;
    bf_codec codec;
    if (!bf_configure_by_name(&codec, file->header.spec)) return BF_CAUSE_MISSING_CODEC;
    return allocate_reader(file, &codec, false, reader);
}

bf_status bf_reader_open(const void *bytes, size_t size, bf_reader **reader) {
    file_layout file;
    return status_of_cause(bf_open_reader(bytes, size, &file, reader));
}

/* Maps a regular file. Returns NULL for an empty file, and MAP_FAILED with errno set on failure. */
static void *map_regular_file(int descriptor, size_t *size) {
    struct stat status;
    if (fstat(descriptor, &status) != 0) return MAP_FAILED;
    if (!S_ISREG(status.st_mode)) {
        errno = S_ISDIR(status.st_mode) ? EISDIR : ESPIPE;
        return MAP_FAILED;
    }
    *size = (size_t)status.st_size;
    return *size > 0 ? mmap(NULL, *size, PROT_READ, MAP_PRIVATE, descriptor, 0) : NULL;
}

/* O_NONBLOCK keeps open() from waiting for a writer if the path is a named pipe. */
bf_cause bf_map_reader(const char *path, file_layout *file, bf_reader **reader) {
    if (reader) *reader = NULL;
    if (!path || !reader) {
        errno = EINVAL;
        return BF_CAUSE_MISUSE;
    }
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) return BF_CAUSE_IO;
    size_t size = 0;
    void *bytes = map_regular_file(descriptor, &size);
    int error = errno;
    close(descriptor);
    errno = error;
    if (bytes == MAP_FAILED) return BF_CAUSE_IO;
    bf_cause cause = bf_open_reader(bytes, size, file, reader);
    if (!cause)
        (*reader)->is_mapped = true;
    else if (bytes)
        munmap(bytes, size);
    return cause;
}

bf_status bf_reader_map(const char *path, bf_reader **reader) {
    file_layout file;
    return status_of_cause(bf_map_reader(path, &file, reader));
}

bf_status bf_reader_copy(const bf_reader *original, bf_reader **copy) {
    if (copy) *copy = NULL;
    if (!original || !copy) return BF_BAD_ARGUMENT;
    return status_of_cause(allocate_reader(&original->file, &original->codec, original->is_verified, copy));
}

void bf_reader_close(bf_reader *reader) {
    if (!reader) return;
    if (reader->is_mapped) munmap((void *)reader->file.bytes, reader->file.size);
    free(reader->decoded.bytes);
    free(reader);
}

bf_contents bf_reader_contents(const bf_reader *reader) {
    if (!reader) return (bf_contents){.codec = ""};
    const file_layout *file = &reader->file;
    return (bf_contents){.kind = file->header.kind,
                         .lists = file->lists,
                         .values = file->values,
                         .piece = file_chunk_length(&file->header),
                         .size = file->size,
                         .codec = file->header.spec};
}

unsigned bf_reader_flags(const bf_reader *reader) {
    return reader && file_keeps_order(&reader->file.header) ? BF_KEEP_ORDER : 0;
}

/* ---- Frames ---- */

/* Finds a frame, and returns whether its checksum is right. */
static bool find_intact_frame(const bf_reader *reader, size_t number, file_frame *frame) {
    return bf_find_frame(&reader->file, number, frame) &&
           (reader->is_verified || frame_checksum(frame->bytes, frame->size) == frame->checksum);
}

bool bf_verify_frames(const bf_reader *reader, size_t first, size_t end) {
    file_frame frame;
    for (size_t number = first; number < end; number++)
        if (!find_intact_frame(reader, number, &frame)) return false;
    return true;
}

/* Reads the directory of a frame into the reader's cache. Returns false for damage or a leading frame. */
static bool load_directory(bf_reader *reader, size_t number) {
    file_frame frame;
    reader->frame = BF_NO_INDEX;
    if (!find_intact_frame(reader, number, &frame) || frame.lists == 0 ||
        !bf_get_directory(&frame, file_chunk_length(&reader->file.header), &reader->directory))
        return false;
    reader->frame = number;
    reader->first_list = frame.first_list;
    reader->frame_bytes = frame.bytes;
    return true;
}

/* A list cannot be longer than the file's total, and a strict list cannot have more than 2^width values. */
static bool length_is_possible(const file_layout *file, size_t length) {
    return length <= file->values && bf_shape_is_possible(shape_of_keys(file->header.kind, length));
}

bool bf_check_directories(bf_reader *reader, size_t *ends) {
    const file_layout *file = &reader->file;
    size_t values = 0, list_start = 0;
    reader->is_verified = true;
    for (size_t frame = 0; frame < file->frames; frame++) {
        bool is_leading = bf_entry_before(file, frame).lists == bf_entry_before(file, frame + 1).lists;
        if (is_leading) {
            values += file_chunk_length(&file->header);
            continue;
        }
        if (!load_directory(reader, frame)) return false;
        for (size_t i = 0; i < reader->directory.chunks; i++) {
            values += reader->directory.counts[i];
            if (!length_is_possible(file, values - list_start)) return false;
            list_start = values;
            if (ends) ends[reader->first_list + i] = values;
        }
    }
    return values == file->values;
}

bf_status bf_reader_check(bf_reader *reader) {
    if (!reader) return BF_BAD_ARGUMENT;
    bool is_intact = bf_verify_frames(reader, 0, reader->file.frames) && bf_check_directories(reader, NULL);
    return is_intact ? BF_OK : BF_CORRUPT;
}

/* ---- Finding lists ---- */

static uint64_t lists_before_frame(const void *file, size_t frame) {
    return bf_entry_before(file, frame).lists;
}

/* Returns the number of frames that start before `list_count` lists are complete. */
static size_t frames_started_before(const file_layout *file, size_t list_count) {
    return count_below(lists_before_frame, file, file->frames, list_count);
}

/* Locates a list with up to two binary searches of the index.
 *
 * Suppose that the numbers of complete lists before frames 0 to 4 are 0 3 3 3 7. List 3 ends in the last
 * frame that starts before 4 lists are complete, which is frame 3. The list starts in the first frame that
 * starts after 3 lists are complete, which is frame 1, so it has two leading chunks. Only the first list of a
 * directory can have leading chunks, so the others need no second search. */
BF_INLINE bf_status find_list(bf_reader *reader, size_t number, stored_list *list) {
    if (!reader || number >= reader->file.lists) return BF_BAD_ARGUMENT;
    const file_layout *file = &reader->file;
    const frame_directory *directory = &reader->directory;
    bool is_cached = reader->frame != BF_NO_INDEX && number - reader->first_list < directory->chunks;
    if (!is_cached && !load_directory(reader, frames_started_before(file, number + 1) - 1)) return BF_CORRUPT;
    size_t slot = number - reader->first_list,
           first_frame = slot == 0 ? frames_started_before(file, number) : reader->frame;
    /* Either condition means that the index has changed since the file was opened. */
    if (slot >= directory->chunks || first_frame > reader->frame) return BF_CORRUPT;
    *list = (stored_list){.file = file,
                          .number = number,
                          .first_frame = first_frame,
                          .leading_chunks = reader->frame - first_frame,
                          .last_bytes = reader->frame_bytes + directory->starts[slot],
                          .last_size = directory->starts[slot + 1] - directory->starts[slot],
                          .last_count = directory->counts[slot]};
    return length_is_possible(file, stored_list_length(list)) ? BF_OK : BF_CORRUPT;
}

bool bf_find_chunk(const stored_list *list, size_t number, stored_chunk *chunk) {
    const file_header *header = &list->file->header;
    bool has_base = number > 0 && !file_keeps_order(header);
    if (number == list->leading_chunks)
        return bf_open_chunk(header->kind, list->last_count, has_base, list->last_bytes, list->last_size,
                             chunk);
    file_frame frame;
    return bf_find_frame(list->file, list->first_frame + number, &frame) &&
           bf_open_chunk(header->kind, file_chunk_length(header), has_base, frame.bytes, frame.size, chunk);
}

/* Verifies the list's chunks from `first` to `last`, inclusive. The list's last chunk is skipped, since it
 * was verified with its directory. */
static bool verify_chunks(bf_reader *reader, const stored_list *list, size_t first, size_t last) {
    for (size_t number = first; number <= last && number < list->leading_chunks; number++) {
        size_t frame = list->first_frame + number;
        if (frame != reader->verified_frame && !bf_verify_frames(reader, frame, frame + 1)) return false;
        reader->verified_frame = frame;
    }
    return true;
}

bf_status bf_find_verified_list(bf_reader *reader, size_t number, stored_list *list) {
    bf_status status = find_list(reader, number, list);
    if (status != BF_OK) return status;
    return verify_chunks(reader, list, 0, list->leading_chunks) ? BF_OK : BF_CORRUPT;
}

bf_status bf_list_length(bf_reader *reader, size_t list, size_t *count) {
    if (!count) return BF_BAD_ARGUMENT;
    stored_list stored;
    bf_status status = find_list(reader, list, &stored);
    *count = status == BF_OK ? stored_list_length(&stored) : 0;
    return status;
}

/* ---- Reading values ---- */

/* Decodes chunk `number` of a list into reader->decoded, unless it is there already. */
static bf_status cache_chunk(bf_reader *reader, size_t list, size_t number, const stored_chunk *chunk) {
    if (reader->decoded_list == list && reader->decoded_chunk == number) return BF_OK;
    reader->decoded_list = BF_NO_INDEX;
    reader->decoded_chunk = number;
    bf_kind kind = reader->file.header.kind;
    void *values = bf_buffer_reserve(&reader->decoded, chunk->shape.count * kind_value_size(kind));
    bf_status status = values ? bf_decode_chunk(&reader->codec, kind, chunk, values) : BF_NO_MEMORY;
    if (status == BF_OK) reader->decoded_list = list;
    return status;
}

/* Reads a range that is within the list. A chunk that is wanted whole is decoded straight into the caller's
 * array. All the checksums are verified first, so that damage is found before any value is written. */
static bf_status read_range(bf_reader *reader, const stored_list *list, size_t first, size_t count,
                            uint8_t *values) {
    if (count == 0) return BF_OK;
    if (!values) return BF_BAD_ARGUMENT;
    bf_kind kind = reader->file.header.kind;
    unsigned chunk_bits = reader->file.header.chunk_bits;
    size_t end = first + count, value_bytes = kind_value_size(kind);
    if (!verify_chunks(reader, list, first >> chunk_bits, (end - 1) >> chunk_bits)) return BF_CORRUPT;

    bf_status status = BF_OK;
    for (size_t index = first; status == BF_OK && index < end;) {
        size_t number = index >> chunk_bits, skipped = low_bits(index, chunk_bits);
        stored_chunk chunk;
        if (!bf_find_chunk(list, number, &chunk)) return BF_CORRUPT;
        size_t wanted = MIN(chunk.shape.count - skipped, end - index);
        uint8_t *out = values + (index - first) * value_bytes;
        if (wanted == chunk.shape.count)
            status = bf_decode_chunk(&reader->codec, kind, &chunk, out);
        else if ((status = cache_chunk(reader, list->number, number, &chunk)) == BF_OK)
            memcpy(out, reader->decoded.bytes + skipped * value_bytes, wanted * value_bytes);
        index += wanted;
    }
    return status;
}

bf_status bf_read_list(bf_reader *reader, size_t list, void *values, size_t capacity, size_t *count) {
    if (!count) return BF_BAD_ARGUMENT;
    *count = 0;
    stored_list stored;
    bf_status status = find_list(reader, list, &stored);
    if (status != BF_OK) return status;
    size_t length = stored_list_length(&stored);
    status = length <= capacity ? read_range(reader, &stored, 0, length, values) : BF_NO_SPACE;
    if (status == BF_OK || status == BF_NO_SPACE) *count = length;
    return status;
}

bf_status bf_read_part(bf_reader *reader, size_t list, size_t first, size_t count, void *values) {
    stored_list stored;
    bf_status status = find_list(reader, list, &stored);
    if (status != BF_OK) return status;
    size_t length = stored_list_length(&stored);
    if (first > length || count > length - first) return BF_BAD_ARGUMENT;
    return read_range(reader, &stored, first, count, values);
}
