#include "datasets/readers/stream/unpack.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>

#include "common/folders.h"
#include "common/memory.h"
#include "common/message.h"

/* Damage often shows as a bad value before the checksum is reached. The unpacker's verdict is the better
 * message, so the content is drained even after a failure. */
bool read_content(const char *name, source_filler *fill, void *state, content_reader reader) {
    source content = source_open(name, fill, state);
    bool ok = reader.read(reader.context, &content);
    ok = source_drain(&content) && ok;
    source_close(&content);
    return ok;
}

bool refuse_damage(const source *in, const char *why) {
    return fail("%s: damaged or cut short near byte %s (%s); get the file again", in->name,
                grouped((double)source_offset(in)), why ? why : "unexpected end");
}

#define MAGIC(offset, bytes) offset, bytes, sizeof(bytes) - 1

static const packing packings[] = {
    {"gzip", ".gz", MAGIC(0, "\x1F\x8B\x08"), unpack_gzip},
    {"xz", ".xz", MAGIC(0, "\3757zXZ\0"), unpack_xz},
    {"zstd", ".zst", MAGIC(0, "\x28\xB5\x2F\xFD"), unpack_zstd},
    {"zstd", ".zst", MAGIC(0, "\x50\x2A\x4D\x18\x04\0\0\0"), unpack_zstd}, /* pzstd's skippable frame */
    {"bzip2", ".bz2", MAGIC(4, "1AY&SY"), unpack_bzip2},
    {"bzip2", ".bz2", MAGIC(4, "\x17rE8P\x90"), unpack_bzip2}, /* an empty first stream */
    {"zip", NULL, MAGIC(0, "PK\3\4"), unpack_zip},
    {"tar", NULL, MAGIC(257, "ustar\0"), unpack_tar},
    {"tar", NULL, MAGIC(257, "ustar  \0"), unpack_tar},
};

const packing *packing_of(const source *in) {
    for (size_t i = 0; i < COUNT_OF(packings); i++)
        if (source_has(in, packings[i].offset, packings[i].magic, packings[i].magic_size))
            return &packings[i];
    return NULL;
}

size_t unpacked_name_length(const char *name) {
    for (size_t i = 0; i < COUNT_OF(packings); i++)
        if (packings[i].ending && ends_with(name, packings[i].ending))
            return strlen(name) - strlen(packings[i].ending);
    return strlen(name);
}

typedef struct {
    const packing *packed;
    bool has_content;
} attempt;

static bool note_content(void *context, source *content) {
    ((attempt *)context)->has_content = source_want(content, 1);
    content->ended = true; /* which spares the rest from being drained */
    return false;
}

static void ignore_link(void *context, const char *archive, const char *path) {
    (void)context, (void)archive, (void)path;
}

static bool try_unpacking(void *context, source *head) {
    return ((attempt *)context)->packed->unpack(head, (content_reader){note_content, ignore_link, context});
}

/* A zip is read from its end, so only a small one can be tried. */
bool starts_to_unpack(const packing *packed, source *in) {
    if (!source_want(in, MAX_LINE_BYTES) || (!packed->ending && !in->ended)) return true;
    attempt it = {packed, false};
    read_memory(in->name, in->at, available(in), try_unpacking, &it);
    return it.has_content;
}

/* zip and tar, on libarchive. A zip is read by its central directory: read as a stream, a member with a
 * damaged header would be skipped without a word, and a link taken for a file. */

enum { TAR_BLOCK = 512, READ_SIZE = 1 << 16 };

typedef struct {
    source *in;
    struct archive *archive;
    /* Of the member in hand: the bytes given so far, and the next block of data, before which lies a hole. */
    la_int64_t position, size, block_start;
    const uint8_t *block;
    size_t block_size;
    bool has_ended;
} archive_reader;

static bool archive_failed(const archive_reader *self) {
    return !self->in->broken && refuse_damage(self->in, archive_error_string(self->archive));
}

static bool fill_from_member(void *state, uint8_t *to, size_t room, size_t *got) {
    archive_reader *self = state;
    while (self->block_size == 0 && !self->has_ended) {
        int result = archive_read_data_block(self->archive, (const void **)&self->block, &self->block_size,
                                             &self->block_start);
        if (result != ARCHIVE_OK && result != ARCHIVE_EOF) return archive_failed(self);
        self->has_ended = result == ARCHIVE_EOF;
    }
    la_int64_t hole = (self->has_ended ? self->size : self->block_start) - self->position;
    if (hole > 0 || self->has_ended) {
        memset(to, 0, *got = MIN(room, (size_t)MAX(hole, 0)));
    } else {
        memcpy(to, self->block, *got = MIN(room, self->block_size));
        self->block += *got;
        self->block_size -= *got;
        self->block_start += (la_int64_t)*got;
    }
    self->position += (la_int64_t)*got;
    return true;
}

/* Also true inside a hidden folder. */
static bool is_hidden(const char *path) {
    for (const char *part = path; *part; part += strspn(part, "/")) {
        size_t length = strcspn(part, "/");
        if (part[0] == '.' && strspn(part, ".") < length) return true;
        part += length;
    }
    return false;
}

static bool read_nothing(void *context, source *content) {
    (void)context, (void)content;
    return true;
}

static bool read_member(archive_reader *self, struct archive_entry *entry, bool has_names,
                        content_reader reader) {
    *self = (archive_reader){self->in, self->archive, .size = archive_entry_size(entry)};
    if (!has_names) return read_content(self->in->name, fill_from_member, self, reader);
    const char *path = archive_entry_pathname(entry);
    if (!path) path = "(unnamed)";
    if (archive_entry_filetype(entry) == AE_IFDIR) return true;
    if (archive_entry_filetype(entry) == AE_IFLNK || archive_entry_hardlink(entry)) {
        if (!is_hidden(path)) reader.pass_link(reader.context, self->in->name, path);
        return true;
    }
    if (is_hidden(path)) reader.read = read_nothing; /* its checksum still counts */
    if (archive_entry_is_encrypted(entry))
        return is_hidden(path) || fail("%s: %s is encrypted; unpack it first", self->in->name, path);
    if (archive_entry_filetype(entry) != AE_IFREG && archive_entry_size(entry) == 0 && !is_hidden(path))
        return fail("%s: %s is a special file; pack the archive without it", self->in->name, path);
    char *name = format_text("%s/%s", self->in->name, path);
    bool ok = read_content(name, fill_from_member, self, reader);
    free(name);
    return ok;
}

/* `opening` is the result of opening the archive. */
static bool read_entries(archive_reader *self, int opening, bool has_names, content_reader reader) {
    if (opening != ARCHIVE_OK) return archive_failed(self);
    for (uint64_t count = 0; count < MAX_FILES; count++) {
        struct archive_entry *entry;
        int result = archive_read_next_header(self->archive, &entry);
        if (result == ARCHIVE_EOF) return true;
        if (result != ARCHIVE_OK && result != ARCHIVE_WARN) return archive_failed(self);
        if (!read_member(self, entry, has_names, reader)) return false;
    }
    return fail("%s: holds more than the limit of %s files", self->in->name, grouped(MAX_FILES));
}

static archive_reader start_archive(source *in) {
    archive_reader self = {.in = in, .archive = archive_read_new()};
    if (!self.archive) out_of_memory();
    return self;
}

static la_ssize_t feed_archive(struct archive *archive, void *state, const void **bytes) {
    (void)archive;
    source *in = state;
    if (!source_want(in, 1)) return ARCHIVE_FATAL;
    size_t size = available(in);
    *bytes = in->at;
    in->at = in->end;
    return (la_ssize_t)size;
}

/* It reads on past blocks of zeros, which would otherwise end it early; and one of them must come last. */
bool unpack_tar(source *in, content_reader reader) {
    archive_reader self = start_archive(in);
    archive_read_support_format_tar(self.archive);
    archive_read_set_format_option(self.archive, "tar", "read_concatenated_archives", "1");
    bool ok =
        read_entries(&self, archive_read_open(self.archive, in, NULL, feed_archive, NULL), true, reader) &&
        ((uint64_t)archive_read_header_position(self.archive) + TAR_BLOCK <= in->filled ||
         refuse_damage(in, NULL));
    archive_read_free(self.archive);
    return ok;
}

bool unpack_zstd_in_libarchive(source *in, content_reader reader) {
    archive_reader self = start_archive(in);
    archive_read_support_filter_zstd(self.archive);
    archive_read_support_format_raw(self.archive);
    archive_read_support_format_empty(self.archive);
    bool ok =
        read_entries(&self, archive_read_open(self.archive, in, NULL, feed_archive, NULL), false, reader);
    archive_read_free(self.archive);
    return ok;
}

bool unpack_zip(source *in, content_reader reader) {
    if (!in->path && !source_want_all(in)) return false;
    archive_reader self = start_archive(in);
    archive_read_support_format_zip_seekable(self.archive);
    int opening = in->path ? archive_read_open_filename(self.archive, in->path, READ_SIZE)
                           : archive_read_open_memory(self.archive, in->at, available(in));
    bool ok = opening == ARCHIVE_OK
                  ? read_entries(&self, opening, true, reader)
                  : fail("%s: damaged or cut short: the zip has no directory at its end; get the file again",
                         in->name);
    archive_read_free(self.archive);
    in->at = in->end;
    return ok;
}
