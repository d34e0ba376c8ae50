/* zip and tar, on libarchive. A zip is read by its central directory: read as a stream, a member with a
 * damaged header would be skipped without a word, and a link taken for a file. */
#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>

#include "common/memory.h"
#include "common/message.h"
#include "datasets/readers/stream/content.h"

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
