/* What the unpackers share. */
#ifndef BITFLOOR_CONTENT_H
#define BITFLOOR_CONTENT_H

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

#endif
