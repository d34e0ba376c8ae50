/* File formats and their detection. The table in formats.c has one row for every format that bitfloor
 * recognises, whether it reads the format, unpacks it, or refuses it with advice.
 *
 * To add a format, write its format_reader, declare that in collect/reader.h, and add a row. The format is
 * then detected, accepted by --format, shown by `bitfloor list`, and fuzzed. */
#ifndef BITFLOOR_FORMATS_H
#define BITFLOOR_FORMATS_H

#include "datasets/readers/collect/reader.h"
#include "datasets/readers/stream/unpack.h"

/* The window must have this many bytes, or the whole file, before a format is detected. */
enum { FORMAT_PROBE_BYTES = 512 };

/* What bitfloor does with a format. It follows from which of `read` and `unpack` is set. A columnar format
 * is readable, but is also detected with the foreign formats, so that it is never silently read as
 * another. */
typedef enum { FORMAT_READABLE, FORMAT_PACKED, FORMAT_FOREIGN } format_role;

/* How strong the evidence for a format is. Of several formats that match a file, the strongest wins. */
typedef enum {
    EVIDENCE_NONE = -3,
    EVIDENCE_WEAK,    /* the first bytes match, but text could start with them too */
    EVIDENCE_TEXT,    /* the first bytes are text */
    EVIDENCE_MAGIC,   /* the first bytes match; this is 0, and so the default in the table */
    EVIDENCE_NAME,    /* the file's name has the format's ending */
    EVIDENCE_CERTAIN, /* the first bytes match, and are too distinctive to be a coincidence */
} format_evidence;

/* Bytes that a format has at a fixed offset. */
typedef struct {
    size_t offset;
    const char *bytes;
    size_t size;
} format_magic;

typedef struct {
    const char *name;    /* for --format; for a foreign format, a phrase such as "an Avro file" */
    const char *summary; /* for `bitfloor list` */
    const char *ending;  /* of file names, or NULL; of the packed formats, only compressors have one */

    /* A file's content matches if it has one of the magic numbers and the probe returns true. A row may leave
     * out either test. A row with neither is never chosen by content. */
    format_magic magic[4];
    bool (*probe)(const source *in);
    format_evidence evidence; /* of a match by content */

    unpack_function *unpack;

    format_reader *read;
    const char *columnar_title; /* a phrase such as "a Parquet file" if read_options.read_columnar reads it */
    text_mode mode;
    bool has_empty_lists; /* the format states each empty list, so a file without values may be intended */

    bool exports_compressed; /* export_command also reads the file when it is compressed */
    /* A shell command that exports the data without losing digits, or NULL. In it, @ stands for the file's
     * path, and ^ for a new folder that takes the output. */
    const char *export_command;
    const char *advice; /* what to do in words, or what to know before running the command; or NULL */
} file_format;

/* Returns the readable format with this index, or NULL after the last one. */
const file_format *format_at(size_t index);

/* Returns the readable format with this name. Fails and returns NULL for an unknown name. */
const file_format *find_format(const char *name);

/* Returns the readable format that a file's name implies, or NULL. An ending such as ".gz" is ignored. */
const file_format *format_by_ending(const char *name);

/* Returns whether a file's name has the ending of a compressor, such as ".gz". */
bool has_compressed_ending(const char *name);

/* Returns the format with this role that best matches the source's name and first bytes, or NULL. */
const file_format *detect_format(const source *in, format_role role);

/* Fails with a message that names the source's foreign format and says how to export its data.
 * `compressed_path` is the file that the source was decompressed from, or NULL. */
bool refuse_foreign(const file_format *format, const source *in, const char *compressed_path);

/* Returns whether a file that is not detected as text has only a few control characters among its text. */
bool is_nearly_text(const source *in);

#endif
