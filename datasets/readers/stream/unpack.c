/* What all unpack functions share, and the archive formats zip and tar. compressed.c has the compressors. */
#include "datasets/readers/stream/unpack.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>

#include "common/memory.h"
#include "common/message.h"
#include "datasets/dataset.h"

/* Damage often shows up as a bad value before the checksum is reached. "Damaged" is then the more useful
 * message, so the content is drained even after the handler has failed. */
bool read_content(const char *name, source_filler *fill, void *state, unpack_handler handler) {
    source content = source_open(name, fill, state);
    bool ok = handler.read(handler.context, &content);
    ok = source_drain(&content) && ok;
    source_close(&content);
    return ok;
}

bool refuse_damage(const source *in, const char *reason) {
    return fail("%s: damaged or cut short near byte %s (%s); get the file again", in->name,
                grouped((double)source_offset(in)), reason ? reason : "unexpected end");
}

/* ---- Trying whether bytes unpack ---- */

typedef struct {
    unpack_function *unpack;
    bool has_content;
} unpack_trial;

/* Returns false to stop the unpacking after the first content. */
static bool note_content(void *context, source *content) {
    ((unpack_trial *)context)->has_content = source_want(content, 1);
    content->ended = true; /* so that the rest is not drained */
    return false;
}

static void ignore_link(void *context, const char *archive, const char *path) {
    (void)context, (void)archive, (void)path;
}

static bool try_unpacking(void *context, source *window) {
    return ((unpack_trial *)context)->unpack(window, (unpack_handler){note_content, ignore_link, context});
}

bool window_unpacks(unpack_function *unpack, const source *in) {
    unpack_trial trial = {unpack, false};
    read_memory(in->name, in->at, available(in), try_unpacking, &trial);
    return trial.has_content;
}

/* ---- zip and tar, with libarchive ---- */

enum { TAR_BLOCK = 512, READ_SIZE = 1 << 16 };

typedef struct {
    source *in;
    struct archive *archive;
    /* The rest describes the current member. */
    la_int64_t position;    /* the bytes delivered so far */
    la_int64_t size;        /* including holes */
    la_int64_t block_start; /* the offset of `block`; the bytes from `position` up to it are a hole */
    const uint8_t *block;   /* data that libarchive has returned and that is not yet delivered */
    size_t block_size;
    bool has_ended; /* libarchive has no more blocks */
} archive_reader;

/* Reports libarchive's error, unless the source under it has already reported the real cause. */
static bool archive_failed(const archive_reader *reader) {
    return !reader->in->broken && refuse_damage(reader->in, archive_error_string(reader->archive));
}

/* Delivers the current member's bytes. The holes of a sparse file are delivered as zeros. */
static bool fill_from_member(void *state, uint8_t *to, size_t room, size_t *got) {
    archive_reader *reader = state;
    while (reader->block_size == 0 && !reader->has_ended) {
        int result = archive_read_data_block(reader->archive, (const void **)&reader->block,
                                             &reader->block_size, &reader->block_start);
        if (result != ARCHIVE_OK && result != ARCHIVE_EOF) return archive_failed(reader);
        reader->has_ended = result == ARCHIVE_EOF;
    }
    la_int64_t hole = (reader->has_ended ? reader->size : reader->block_start) - reader->position;
    if (hole > 0 || reader->has_ended) {
        memset(to, 0, *got = MIN(room, (size_t)MAX(hole, 0)));
    } else {
        memcpy(to, reader->block, *got = MIN(room, reader->block_size));
        reader->block += *got;
        reader->block_size -= *got;
        reader->block_start += (la_int64_t)*got;
    }
    reader->position += (la_int64_t)*got;
    return true;
}

/* Returns whether the file's name, or the name of a folder above it, starts with a dot. "." and ".." do not
 * count. */
static bool is_hidden(const char *path) {
    for (const char *part = path; *part; part += strspn(part, "/")) {
        size_t length = strcspn(part, "/");
        if (part[0] == '.' && strspn(part, ".") < length) return true;
        part += length;
    }
    return false;
}

static bool ignore_content(void *context, source *content) {
    (void)context, (void)content;
    return true;
}

/* Passes one member to the handler. `is_archive` is false for a compressed file, which libarchive presents as
 * a single member without a name. */
static bool read_member(archive_reader *reader, struct archive_entry *entry, bool is_archive,
                        unpack_handler handler) {
    *reader = (archive_reader){reader->in, reader->archive, .size = archive_entry_size(entry)};
    if (!is_archive) return read_content(reader->in->name, fill_from_member, reader, handler);
    const char *path = archive_entry_pathname(entry);
    if (!path) path = "(unnamed)";
    if (archive_entry_filetype(entry) == AE_IFDIR) return true;
    if (archive_entry_filetype(entry) == AE_IFLNK || archive_entry_hardlink(entry)) {
        if (!is_hidden(path)) handler.note_link(handler.context, reader->in->name, path);
        return true;
    }
    if (is_hidden(path)) handler.read = ignore_content; /* but its checksum is still verified */
    if (archive_entry_is_encrypted(entry))
        return is_hidden(path) || fail("%s: %s is encrypted; unpack it first", reader->in->name, path);
    if (archive_entry_filetype(entry) != AE_IFREG && archive_entry_size(entry) == 0 && !is_hidden(path))
        return fail("%s: %s is a special file; pack the archive without it", reader->in->name, path);
    char *name = format_text("%s/%s", reader->in->name, path);
    bool ok = read_content(name, fill_from_member, reader, handler);
    free(name);
    return ok;
}

/* Reads all members. `open_status` is what libarchive returned when the archive was opened. */
static bool read_entries(archive_reader *reader, int open_status, bool is_archive, unpack_handler handler) {
    if (open_status != ARCHIVE_OK) return archive_failed(reader);
    for (uint64_t count = 0; count < MAX_FILES; count++) {
        struct archive_entry *entry;
        int result = archive_read_next_header(reader->archive, &entry);
        if (result == ARCHIVE_EOF) return true;
        if (result != ARCHIVE_OK && result != ARCHIVE_WARN) return archive_failed(reader);
        if (!read_member(reader, entry, is_archive, handler)) return false;
    }
    return fail("%s: the archive exceeds the limit of %s files", reader->in->name, grouped(MAX_FILES));
}

static archive_reader start_archive(source *in) {
    archive_reader reader = {.in = in, .archive = archive_read_new()};
    if (!reader.archive) out_of_memory();
    return reader;
}

static la_ssize_t supply_archive_bytes(struct archive *archive, void *state, const void **bytes) {
    (void)archive;
    source *in = state;
    if (!source_want(in, 1)) return ARCHIVE_FATAL;
    size_t size = available(in);
    *bytes = in->at;
    in->at = in->end;
    return (la_ssize_t)size;
}

/* A block of zeros marks the end of a tar file. Reading continues after such blocks, so that joined archives
 * lose no members. The last block must be one, or else the file was cut short. */
bool unpack_tar(source *in, unpack_handler handler) {
    archive_reader reader = start_archive(in);
    archive_read_support_format_tar(reader.archive);
    archive_read_set_format_option(reader.archive, "tar", "read_concatenated_archives", "1");
    bool ok = read_entries(&reader, archive_read_open(reader.archive, in, NULL, supply_archive_bytes, NULL),
                           true, handler) &&
              ((uint64_t)archive_read_header_position(reader.archive) + TAR_BLOCK <= in->filled ||
               refuse_damage(in, NULL));
    archive_read_free(reader.archive);
    return ok;
}

bool unpack_zstd_in_libarchive(source *in, unpack_handler handler) {
    archive_reader reader = start_archive(in);
    archive_read_support_filter_zstd(reader.archive);
    archive_read_support_format_raw(reader.archive);
    archive_read_support_format_empty(reader.archive);
    bool ok = read_entries(&reader, archive_read_open(reader.archive, in, NULL, supply_archive_bytes, NULL),
                           false, handler);
    archive_read_free(reader.archive);
    return ok;
}

/* A zip is read through the central directory at its end. If it were read as a stream, a member with a
 * damaged header would be skipped silently, and a link would be mistaken for a file. */
bool unpack_zip(source *in, unpack_handler handler) {
    if (!in->path && !source_want_all(in)) return false;
    archive_reader reader = start_archive(in);
    archive_read_support_format_zip_seekable(reader.archive);
    int open_status = in->path ? archive_read_open_filename(reader.archive, in->path, READ_SIZE)
                               : archive_read_open_memory(reader.archive, in->at, available(in));
    bool ok = open_status == ARCHIVE_OK
                  ? read_entries(&reader, open_status, true, handler)
                  : fail("%s: damaged or cut short: the zip has no directory at its end; get the file again",
                         in->name);
    archive_read_free(reader.archive);
    in->at = in->end;
    return ok;
}
