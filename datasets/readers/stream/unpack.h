/* What the unpackers share. */
#ifndef BITFLOOR_UNPACK_H
#define BITFLOOR_UNPACK_H

#include "datasets/readers/stream/source.h"

/* Gets the content, or each file of an archive under the name "archive/path". */
typedef struct {
    source_reader *read;
    void (*pass_link)(void *context, const char *archive, const char *path);
    void *context;
} content_reader;

typedef bool unpacker(source *in, content_reader reader);
unpacker unpack_gzip, unpack_xz, unpack_zstd, unpack_bzip2, unpack_zip, unpack_tar;

/* Through libarchive, for a build without libzstd. */
unpacker unpack_zstd_in_libarchive;

/* Gives the reader what `fill` makes. */
bool read_content(const char *name, source_filler *fill, void *state, content_reader reader);

/* `why` may be NULL. */
bool refuse_damage(const source *in, const char *why);

/* Compressed files and archives, known by their first bytes and unpacked as a stream. */

typedef struct {
    const char *name;
    const char *ending; /* of file names; NULL for an archive of files */
    size_t offset;
    const char *magic;
    size_t magic_size;
    unpacker *unpack;
} packing;

/* Enough bytes for packing_of to look at. */
enum { PACKING_HEAD = 512 };

/* NULL for bytes that are not packed. */
const packing *packing_of(const source *in);

/* The name less a compressor's ending, such as ".gz". */
size_t unpacked_name_length(const char *name);

/* Whether any content comes out of the first megabyte: raw values may start with a magic number by chance. It
 * leaves the source where it is. */
bool starts_to_unpack(const packing *packed, source *in);

#endif
