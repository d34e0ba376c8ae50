/* Reads a .bf file in place. Nothing of a frame is used before its checksum has held. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "codecs/container/directory.h"
#include "codecs/container/in_steps.h"
#include "codecs/container/stored_list.h"
#include "codecs/search/view.h"

#define NONE SIZE_MAX

struct bf_reader {
    file_layout file;
    bf_codec codec;
    bool is_mapped;
    bool is_checked; /* every checksum has held */

    /* The last frame with a directory that was read, and its first list. */
    size_t frame, first_list;
    const uint8_t *frame_bytes;
    directory listed;
    size_t leading_frame; /* the last that was checked */

    /* The last piece of which only a part was wanted. It is known by its list and its number in that list:
     * an address would not do, since an empty stream has the same address as the stream after it. */
    size_t decoded_list, decoded_piece;
    uint8_t *decoded;
    size_t capacity;
};

/* ---- Opening ---- */

static bf_status make_reader(const file_layout *file, const bf_codec *codec, bool is_checked,
                             bf_reader **reader) {
    *reader = malloc(sizeof **reader);
    if (*reader)
        **reader = (bf_reader){.file = *file,
                               .codec = *codec,
                               .is_checked = is_checked,
                               .frame = NONE,
                               .leading_frame = NONE,
                               .decoded_list = NONE};
    return *reader ? BF_OK : BF_NO_MEMORY;
}

bf_status bf_reader_open(const void *bytes, size_t size, bf_reader **reader) {
    if (!reader) return BF_BAD_ARGUMENT;
    *reader = NULL;
    if (!bytes && size > 0) return BF_BAD_ARGUMENT;
    file_layout file;
    bf_codec codec;
    bf_status status = bf_open_layout(bytes, size, &file);
    if (status != BF_OK) return status;
    return bf_configure_by_name(&codec, file.header.spec) ? make_reader(&file, &codec, false, reader)
                                                          : BF_UNSUPPORTED;
}

/* An empty file gives NULL. */
static void *map_whole(int descriptor, size_t *size) {
    struct stat about;
    if (fstat(descriptor, &about) != 0) return MAP_FAILED;
    if (!S_ISREG(about.st_mode)) {
        errno = S_ISDIR(about.st_mode) ? EISDIR : ESPIPE;
        return MAP_FAILED;
    }
    *size = (size_t)about.st_size;
    return *size > 0 ? mmap(NULL, *size, PROT_READ, MAP_PRIVATE, descriptor, 0) : NULL;
}

bf_status bf_reader_map(const char *path, bf_reader **reader) {
    if (reader) *reader = NULL;
    errno = EINVAL;
    int descriptor = path && reader ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : -1;
    if (descriptor < 0) return BF_BAD_ARGUMENT;
    size_t size = 0;
    void *bytes = map_whole(descriptor, &size);
    int error = errno;
    close(descriptor);
    errno = error;
    if (bytes == MAP_FAILED) return BF_BAD_ARGUMENT;
    bf_status status = bf_reader_open(bytes, size, reader);
    if (status == BF_OK)
        (*reader)->is_mapped = true;
    else if (bytes)
        munmap(bytes, size);
    return status;
}

bf_status bf_reader_copy(const bf_reader *original, bf_reader **copy) {
    if (copy) *copy = NULL;
    return original && copy ? make_reader(&original->file, &original->codec, original->is_checked, copy)
                            : BF_BAD_ARGUMENT;
}

void bf_reader_close(bf_reader *reader) {
    if (!reader) return;
    if (reader->is_mapped) munmap((void *)reader->file.bytes, reader->file.size);
    free(reader->decoded);
    free(reader);
}

bf_contents bf_reader_contents(const bf_reader *reader) {
    if (!reader) return (bf_contents){.codec = ""};
    const file_layout *file = &reader->file;
    return (bf_contents){file->header.kind, file->lists,
                         file->values,      (size_t)1 << file->header.piece_bits,
                         file->size,        file->header.spec};
}

/* ---- Frames ---- */

/* Finds a frame, and returns whether its checksum holds. */
static bool find_sound_frame(const bf_reader *reader, size_t number, stored_frame *frame) {
    return bf_find_frame(&reader->file, number, frame) &&
           (reader->is_checked || bf_frame_checksum(frame->bytes, frame->size) == frame->checksum);
}

static bool frame_is_sound(const bf_reader *reader, size_t number) {
    stored_frame frame;
    return find_sound_frame(reader, number, &frame);
}

/* Reads the directory of a frame that is not leading. Returns false for damage. */
static bool load_frame(bf_reader *reader, size_t number) {
    stored_frame frame;
    reader->frame = NONE;
    if (!find_sound_frame(reader, number, &frame) || frame.lists == 0) return false;
    reader->first_list = frame.first_list;
    reader->frame_bytes = frame.bytes;
    reader->listed.pieces = frame.lists;
    if (!bf_get_directory(frame.bytes, frame.size, (size_t)1 << reader->file.header.piece_bits,
                          &reader->listed))
        return false;
    reader->frame = number;
    return true;
}

/* A list without repeats cannot be longer than its width has values. */
static bool length_is_possible(const file_layout *file, size_t length) {
    return length <= file->values && bf_shape_is_possible(shape_of_keys(file->header.kind, length));
}

bool bf_checksums_hold(const bf_reader *reader, size_t part, size_t parts) {
    for (size_t frame = reader->file.frames * part / parts; frame < reader->file.frames * (part + 1) / parts;
         frame++)
        if (!frame_is_sound(reader, frame)) return false;
    return true;
}

bf_status bf_check_all_but_checksums(bf_reader *reader, size_t *ends) {
    const file_layout *file = &reader->file;
    size_t values = 0, list_start = 0;
    reader->is_checked = true;
    for (size_t frame = 0; frame < file->frames; frame++) {
        bool is_leading = bf_entry_before(file, frame).lists == bf_entry_before(file, frame + 1).lists;
        if (!is_leading && !load_frame(reader, frame)) return BF_CORRUPT;
        values += (size_t)is_leading << file->header.piece_bits;
        for (size_t i = 0; !is_leading && i < reader->listed.pieces; i++) {
            values += reader->listed.counts[i];
            if (!length_is_possible(file, values - list_start)) return BF_CORRUPT;
            list_start = values;
            if (ends) ends[reader->first_list + i] = values;
        }
    }
    return values == file->values ? BF_OK : BF_CORRUPT;
}

bf_status bf_reader_check(bf_reader *reader) {
    if (!reader) return BF_BAD_ARGUMENT;
    return bf_checksums_hold(reader, 0, 1) ? bf_check_all_but_checksums(reader, NULL) : BF_CORRUPT;
}

/* ---- Lists ---- */

static uint64_t lists_before(const void *file, size_t frame) {
    return bf_entry_before(file, frame).lists;
}

/* Returns the number of frames that start before this many lists are complete. */
static size_t frames_under(const file_layout *file, size_t lists) {
    return count_below(lists_before, file, file->frames, lists);
}

BF_INLINE bf_status find_list(bf_reader *reader, size_t list, stored_list *found) {
    if (!reader || list >= reader->file.lists) return BF_BAD_ARGUMENT;
    const file_layout *file = &reader->file;
    bool is_loaded = reader->frame != NONE && list - reader->first_list < reader->listed.pieces;
    if (!is_loaded && !load_frame(reader, frames_under(file, list + 1) - 1)) return BF_CORRUPT;
    size_t place = list - reader->first_list,
           first_frame = place == 0 ? frames_under(file, list) : reader->frame;
    /* Either means that the index has changed since the file was opened. */
    if (place >= reader->listed.pieces || first_frame > reader->frame) return BF_CORRUPT;
    const size_t *starts = reader->listed.starts + place;
    *found = (stored_list){file,
                           list,
                           first_frame,
                           reader->frame - first_frame,
                           reader->frame_bytes + starts[0],
                           starts[1] - starts[0],
                           reader->listed.counts[place]};
    return length_is_possible(file, length_of(found)) ? BF_OK : BF_CORRUPT;
}

bf_status bf_list_length(bf_reader *reader, size_t list, size_t *count) {
    stored_list found;
    bf_status status = count ? find_list(reader, list, &found) : BF_BAD_ARGUMENT;
    if (count) *count = status == BF_OK ? length_of(&found) : 0;
    return status;
}

/* The last piece was checked with the directory. */
static bool pieces_are_sound(bf_reader *reader, const stored_list *list, size_t first, size_t last) {
    for (size_t number = first; number <= last && number < list->leading; number++) {
        size_t frame = list->first_frame + number;
        if (frame != reader->leading_frame && !frame_is_sound(reader, frame)) return false;
        reader->leading_frame = frame;
    }
    return true;
}

/* Makes reader->decoded hold the values of a piece, which is the one with this number in that list. */
static bf_status keep_decoded(bf_reader *reader, size_t list, size_t number, const stored_piece *piece) {
    if (reader->decoded_list == list && reader->decoded_piece == number) return BF_OK;
    reader->decoded_list = NONE;
    reader->decoded_piece = number;
    size_t size = piece->shape.count * item_bytes(reader->file.header.kind);
    if (size > reader->capacity) {
        free(reader->decoded);
        reader->decoded = malloc(size);
        reader->capacity = reader->decoded ? size : 0;
        if (!reader->decoded) return BF_NO_MEMORY;
    }
    bf_status status = bf_decode_piece(&reader->codec, reader->file.header.kind, piece, reader->decoded);
    if (status == BF_OK) reader->decoded_list = list;
    return status;
}

static bf_status read_from(bf_reader *reader, const stored_list *list, size_t first, size_t count,
                           uint8_t *values) {
    bf_kind kind = reader->file.header.kind;
    unsigned bits = reader->file.header.piece_bits;
    if (count == 0) return BF_OK;
    if (!values) return BF_BAD_ARGUMENT;
    bf_status status =
        pieces_are_sound(reader, list, first >> bits, (first + count - 1) >> bits) ? BF_OK : BF_CORRUPT;
    for (size_t at = first, some; status == BF_OK && at < first + count; at += some) {
        stored_piece piece;
        if (!bf_find_piece(list, at >> bits, &piece)) return BF_CORRUPT;
        size_t skipped = low_bits(at, bits), each = item_bytes(kind);
        uint8_t *out = values + (at - first) * each;
        some = MIN(piece.shape.count - skipped, first + count - at);
        if (some == piece.shape.count)
            status = bf_decode_piece(&reader->codec, kind, &piece, out);
        else if ((status = keep_decoded(reader, list->number, at >> bits, &piece)) == BF_OK)
            memcpy(out, reader->decoded + skipped * each, some * each);
    }
    return status;
}

bf_status bf_read_list(bf_reader *reader, size_t list, void *values, size_t capacity, size_t *count) {
    if (!count) return BF_BAD_ARGUMENT;
    *count = 0;
    stored_list found;
    bf_status status = find_list(reader, list, &found);
    if (status != BF_OK) return status;
    status =
        length_of(&found) <= capacity ? read_from(reader, &found, 0, length_of(&found), values) : BF_NO_SPACE;
    if (status == BF_OK || status == BF_NO_SPACE) *count = length_of(&found);
    return status;
}

bf_status bf_read_part(bf_reader *reader, size_t list, size_t first, size_t count, void *values) {
    stored_list found;
    bf_status status = find_list(reader, list, &found);
    if (status != BF_OK) return status;
    return first <= length_of(&found) && count <= length_of(&found) - first
               ? read_from(reader, &found, first, count, values)
               : BF_BAD_ARGUMENT;
}

bf_status bf_view_list(bf_reader *reader, size_t list, bf_view *handle) {
    if (!handle) return BF_BAD_ARGUMENT;
    ((search_view *)handle)->queries = NULL;
    stored_list found;
    bf_status status = find_list(reader, list, &found);
    if (status != BF_OK) return status;
    return pieces_are_sound(reader, &found, 0, found.leading)
               ? bf_view_stored_list(&reader->codec, &found, handle)
               : BF_CORRUPT;
}
