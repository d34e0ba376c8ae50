/* Unpacking of compressed files and archives as streams. The table in formats.c says which function unpacks
 * which file. */
#ifndef BITFLOOR_UNPACK_H
#define BITFLOOR_UNPACK_H

#include "datasets/readers/stream/source.h"

/* Receives what is unpacked. */
typedef struct {
    /* Gets the content of a compressed file, or each member of an archive under the name "archive/path". */
    source_reader *read;
    /* Is told of each link in an archive, since links are not followed. */
    void (*note_link)(void *context, const char *archive, const char *path);
    void *context;
} unpack_handler;

/* Unpacks `in` and passes its content to the handler. Fails if the handler fails or `in` is damaged. */
typedef bool unpack_function(source *in, unpack_handler handler);

unpack_function unpack_gzip, unpack_xz, unpack_zstd, unpack_bzip2, unpack_zip, unpack_tar;

/* Stands in for unpack_zstd in a build without libzstd. */
unpack_function unpack_zstd_in_libarchive;

/* Returns whether `unpack` gets any content out of the window's bytes. It consumes nothing from `in`. */
bool window_unpacks(unpack_function *unpack, const source *in);

/* ---- For the unpack functions ---- */

/* Passes the stream that `fill` produces to the handler, and then drains it to find any damage. */
bool read_content(const char *name, source_filler *fill, void *state, unpack_handler handler);

/* Fails with a message that `in` is damaged. `reason` is the library's explanation, or NULL if `in` ended
 * too early. */
bool refuse_damage(const source *in, const char *reason);

#endif
