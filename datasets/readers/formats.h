/* The table of file formats. */
#ifndef BITFLOOR_FORMATS_H
#define BITFLOOR_FORMATS_H

#include "datasets/readers/collect/reader.h"

typedef struct {
    const char *name, *summary;
    const char *ending; /* of file names that imply it, if any */
    bool is_text;
    format_reader *read;
} file_format;

/* Adds the one format that is read outside this folder, by code that knows codecs. It is also known by its
 * `magic`. */
void add_own_format(const file_format *format, const char *magic, size_t magic_size);

/* Returns whether this is the format that add_own_format added. */
bool is_own_format(const file_format *format);

/* NULL after the last. */
const file_format *format_at(size_t index);

/* NULL, and a failure, for an unknown name. */
const file_format *find_format(const char *name);

/* The one that a file's name implies, whether or not it is compressed; or NULL. */
const file_format *format_by_ending(const char *name);

/* Whether the first bytes hold some that no text has. */
bool has_binary_bytes(const source *in);

/* By the first bytes and the name; NULL, and a failure, for bytes that are neither text nor named. */
const file_format *detect_format(const source *in);

#endif
