#include "datasets/readers/unpack.h"

#define ZLIB_CONST
#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>
#include <zlib.h>

#include "common/memory.h"

static bool damaged(const source *in, const char *why) {
    return fail("%s: damaged or cut short near byte %s (%s); get the file again", in->name,
                grouped((double)source_offset(in)).text, why ? why : "unexpected end");
}

/* Damage often shows as a bad value before the checksum is reached. The unpacker's verdict is the better
 * message, so the content is drained even after a failure. */
static bool read_content(const char *name, source_filler *fill, void *state, source_reader *read,
                         void *context) {
    source content = source_open(name, fill, state);
    bool ok = read(context, &content);
    ok = source_drain(&content) && ok;
    source_close(&content);
    return ok;
}

/* gzip goes through zlib, because libarchive does not check its CRC. */
typedef struct {
    source *in;
    z_stream stream;
    bool between_members;
} gzip_reader;

static bool fill_from_gzip(void *state, uint8_t *to, size_t room, size_t *got) {
    gzip_reader *gzip = state;
    source *in = gzip->in;
    gzip->stream.next_out = to;
    gzip->stream.avail_out = (uInt)room;
    while (gzip->stream.avail_out == room) {
        if (!source_want(in, 1)) return false;
        if (gzip->between_members) {
            if (available(in) == 0) break;
            while (available(in) > 0 && *in->at == 0) in->at++; /* tape padding */
            if (available(in) == 0) continue;
            inflateReset(&gzip->stream);
        }
        gzip->stream.next_in = in->at;
        gzip->stream.avail_in = (uInt)available(in);
        int result = inflate(&gzip->stream, Z_NO_FLUSH);
        in->at = gzip->stream.next_in;
        gzip->between_members = result == Z_STREAM_END;
        if (result == Z_MEM_ERROR) out_of_memory();
        if (result != Z_OK && result != Z_STREAM_END) return damaged(in, gzip->stream.msg);
    }
    *got = room - gzip->stream.avail_out;
    return true;
}

static bool unpack_gzip(source *in, source_reader *read, void *context) {
    enum { GZIP_WRAPPER = 16 };
    gzip_reader gzip = {.in = in};
    if (inflateInit2(&gzip.stream, MAX_WBITS + GZIP_WRAPPER) != Z_OK) out_of_memory();
    bool ok = read_content(in->name, fill_from_gzip, &gzip, read, context);
    inflateEnd(&gzip.stream);
    return ok;
}

typedef struct {
    source *in;
    struct archive *archive;
} archive_reader;

static la_ssize_t feed_archive(struct archive *archive, void *state, const void **bytes) {
    (void)archive;
    source *in = state;
    if (!source_want(in, 1)) return ARCHIVE_FATAL;
    size_t size = available(in);
    *bytes = in->at;
    in->at = in->end;
    return (la_ssize_t)size;
}

static bool archive_failed(const archive_reader *reader) {
    return !reader->in->broken && damaged(reader->in, archive_error_string(reader->archive));
}

static bool fill_from_archive(void *state, uint8_t *to, size_t room, size_t *got) {
    archive_reader *reader = state;
    la_ssize_t size = archive_read_data(reader->archive, to, room);
    if (size < 0) return archive_failed(reader);
    *got = (size_t)size;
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

static bool read_member(archive_reader *reader, struct archive_entry *entry, source_reader *read,
                        void *context) {
    const char *path = archive_entry_pathname(entry);
    if (!path) path = "(unnamed)";
    if (archive_entry_filetype(entry) == AE_IFDIR || is_hidden(path)) return true;
    if (archive_entry_is_encrypted(entry))
        return fail("%s: %s is encrypted; unpack it first", reader->in->name, path);
    if (archive_entry_filetype(entry) != AE_IFREG || archive_entry_hardlink(entry))
        return fail("%s: %s is a link or a special file; unpack the archive first", reader->in->name, path);
    char *name = format_text("%s/%s", reader->in->name, path);
    bool ok = read_content(name, fill_from_archive, reader, read, context);
    free(name);
    return ok;
}

static bool read_entries(archive_reader *reader, bool has_members, source_reader *read, void *context) {
    if (archive_read_open(reader->archive, reader->in, NULL, feed_archive, NULL) != ARCHIVE_OK)
        return archive_failed(reader);
    for (uint64_t count = 0; count < MAX_FILES; count++) {
        struct archive_entry *entry;
        int result = archive_read_next_header(reader->archive, &entry);
        if (result == ARCHIVE_EOF) return true;
        if (result != ARCHIVE_OK && result != ARCHIVE_WARN) return archive_failed(reader);
        if (has_members ? !read_member(reader, entry, read, context)
                        : !read_content(reader->in->name, fill_from_archive, reader, read, context))
            return false;
    }
    return fail("%s: holds more than the limit of %s files", reader->in->name, grouped(MAX_FILES).text);
}

static bool unpack_with(int (*support)(struct archive *), bool has_members, source *in, source_reader *read,
                        void *context) {
    archive_reader reader = {in, archive_read_new()};
    if (!reader.archive) out_of_memory();
    support(reader.archive);
    if (!has_members) {
        archive_read_support_format_raw(reader.archive);
        archive_read_support_format_empty(reader.archive);
    }
    bool ok = read_entries(&reader, has_members, read, context);
    archive_read_free(reader.archive);
    return ok;
}

#define UNPACKER(name, support, has_members)                           \
    static bool name(source *in, source_reader *read, void *context) { \
        return unpack_with(support, has_members, in, read, context);   \
    }

UNPACKER(unpack_xz, archive_read_support_filter_xz, false)
UNPACKER(unpack_zstd, archive_read_support_filter_zstd, false)
UNPACKER(unpack_bzip2, archive_read_support_filter_bzip2, false)
UNPACKER(unpack_zip, archive_read_support_format_zip_streamable, true)
UNPACKER(unpack_tar, archive_read_support_format_tar, true)

#define MAGIC(offset, bytes) offset, bytes, sizeof(bytes) - 1

const packing *packing_of(const source *in) {
    static const packing packings[] = {
        {"gzip", MAGIC(0, "\x1F\x8B\x08"), unpack_gzip},
        {"xz", MAGIC(0, "\3757zXZ\0"), unpack_xz},
        {"zstd", MAGIC(0, "\x28\xB5\x2F\xFD"), unpack_zstd},
        {"zstd", MAGIC(0, "\x50\x2A\x4D\x18\x04\0\0\0"),
         unpack_zstd}, /* pzstd opens with a skippable frame */
        {"bzip2", MAGIC(4, "1AY&SY"), unpack_bzip2},
        {"zip", MAGIC(0, "PK\3\4"), unpack_zip},
        {"tar", MAGIC(257, "ustar\0"), unpack_tar},
        {"tar", MAGIC(257, "ustar  \0"), unpack_tar},
    };
    for (size_t i = 0; i < COUNT_OF(packings); i++)
        if (source_has(in, packings[i].offset, packings[i].magic, packings[i].magic_size))
            return &packings[i];
    return NULL;
}
