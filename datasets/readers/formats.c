/* The table of file formats, the probes that its rows use, and detection. */
#include "datasets/readers/formats.h"

#include <stdlib.h>

#include "common/folders.h"
#include "common/markup.h"
#include "common/memory.h"
#include "common/suggest.h"

/* ---- Probes ---- */

/* Returns whether the first bytes include a control character that text does not use. */
static bool has_binary_bytes(const source *in) {
    enum { ESCAPE = 0x1B, END_OF_FILE = 0x1A };
    for (size_t i = 0; i < MIN(available(in), 1024); i++)
        if (in->at[i] < '\t' ||
            (in->at[i] > '\r' && in->at[i] < ' ' && in->at[i] != ESCAPE && in->at[i] != END_OF_FILE))
            return true;
    return false;
}

static bool is_text(const source *in) {
    return wide_encoding_of(in) || !has_binary_bytes(in);
}

/* Returns whether the window has nothing but lines of decimal numbers. Such a file is text whatever its name
 * says, as after `sort -n ids > ids.sorted`. */
static bool is_decimal_text(const source *in) {
    const char *text = (const char *)in->at;
    return strspn(text, "0123456789-, \t\r\n") == available(in) && strchr(text, '\n') &&
           strpbrk(text, "0123456789");
}

static bool is_zip(const source *in) {
    return source_has(in, 0, "PK\3\4", 4);
}

/* CIFF has no magic number. It starts with the length of a protobuf header, in one or two bytes. The header
 * has the version 1 in field 1, and then the tag of field 2. */
static bool is_ciff(const source *in) {
    return available(in) > 8 && *in->at >= 8 && source_has(in, *in->at < 0x80 ? 1 : 2, "\x08\x01\x10", 3);
}

/* ---- The table ---- */

static bool read_bf(read_state *state, source *in) {
    return state->read_bf ? state->read_bf(state, in) : fail("%s: a .bf file cannot be read here", in->name);
}

#define AT(offset, bytes) \
    { offset, bytes, sizeof(bytes) - 1 }
#define TEXT(text_mode) .read = read_text, .mode = text_mode
/* A foreign file must also be binary, because a text may well start with "ORC" or "PAR1". */
#define FOREIGN(command) .probe = has_binary_bytes, .export_command = command
#define PYARROW(module)                                                                              \
    "python3 -c 'import sys, pyarrow.csv, pyarrow." module "; pyarrow.csv.write_csv(pyarrow." module \
    ".read_table(sys.argv[1]), \"export.csv\")' @"
#define LIBREOFFICE "libreoffice --headless --convert-to csv @"

/* Of two rows that match a file equally well, the earlier wins. */
static const file_format formats[] = {
    /* Formats that are read. */
    {"text", "any of the text formats, detected from the content", TEXT(TEXT_DETECTED), .probe = is_text,
     .evidence = EVIDENCE_TEXT},
    {"lists", "one list per line or per cell; a comma always separates values", TEXT(TEXT_LISTS),
     .has_empty_lists = true},
    {"values", "all the values of a file as one list", TEXT(TEXT_VALUES)},
    {"thousands", "one value per line, with thousands separators", TEXT(TEXT_THOUSANDS)},
    {"table", "one column of CSV, TSV or aligned text; see --column", TEXT(TEXT_TABLE)},
    {"brackets", "each innermost pair of brackets is a list: JSON, Python", TEXT(TEXT_BRACKETS)},
    {"records", "one key of JSON or JSON Lines records; see --column", TEXT(TEXT_RECORDS)},
    {"hashes", "32, 40 or 64 hex digits, or a UUID, at the start of each line", TEXT(TEXT_HASHES)},
    {"u32", "raw little-endian 32-bit values", ".u32", .read = read_u32},
    {"u64", "raw little-endian 64-bit values", ".u64", .read = read_u64},
    {"sosd32", "SOSD: a u64 count, then 32-bit values", "_uint32", .read = read_sosd32},
    {"sosd64", "SOSD: a u64 count, then 64-bit values", "_uint64", .read = read_sosd64},
    {"docs", "ds2i and PISA posting lists", ".docs", .read = read_docs},
    {"sorted", "gov2 and ClueWeb posting lists", ".sorted", .read = read_sorted},
    {"npy", "a NumPy array of integers", ".npy", .read = read_npy, .magic = {AT(0, "\x93NUMPY")},
     .evidence = EVIDENCE_CERTAIN},
    {"roaring", "Roaring bitmaps in the portable format", .read = read_roaring, .probe = looks_like_roaring,
     .evidence = EVIDENCE_WEAK},
    {"bf", "the files that bitfloor pack writes", ".bf", .read = read_bf, .magic = {AT(0, "\211BF\0")},
     .has_empty_lists = true},

    /* Formats that are unpacked. The second magic number of zstd is the skippable frame that pzstd writes,
     * and that of bzip2 is an empty first stream. */
    {"gzip", .ending = ".gz", .unpack = unpack_gzip, .magic = {AT(0, "\x1F\x8B\x08")}},
    {"xz", .ending = ".xz", .unpack = unpack_xz, .magic = {AT(0, "\3757zXZ\0")}},
    {"zstd", .ending = ".zst", .unpack = unpack_zstd,
     .magic = {AT(0, "\x28\xB5\x2F\xFD"), AT(0, "\x50\x2A\x4D\x18\x04\0\0\0")}},
    {"bzip2", .ending = ".bz2", .unpack = unpack_bzip2, .magic = {AT(4, "1AY&SY"), AT(4, "\x17rE8P\x90")}},
    {"zip", .unpack = unpack_zip, .probe = is_zip},
    {"tar", .unpack = unpack_tar, .magic = {AT(257, "ustar\0"), AT(257, "ustar  \0")}},

    /* Foreign formats, which are refused. A spreadsheet is a zip, and is recognised by the name of its first
     * member, which is at offset 30. */
    {"a Parquet file", FOREIGN(PYARROW("parquet")), .magic = {AT(0, "PAR1")}},
    {"an Arrow or Feather file", FOREIGN(PYARROW("feather")), .magic = {AT(0, "ARROW1"), AT(0, "FEA1")}},
    {"an ORC file", FOREIGN(PYARROW("orc")), .magic = {AT(0, "ORC")}},
    {"an Avro file", FOREIGN("avro cat @ > export.jsonl"), .magic = {AT(0, "Obj\1")}},
    {"an SQLite database", FOREIGN("sqlite3 -csv -header @ 'select * from TABLE' > export.csv"),
     .magic = {AT(0, "SQLite format 3\0")}},
    {"a DuckDB database", FOREIGN("duckdb -csv @ 'select * from TABLE' > export.csv"),
     .magic = {AT(8, "DUCK")}},
    {"an xlsx workbook", .export_command = "xlsx2csv @ export.csv", .probe = is_zip,
     .magic = {AT(30, "[Content_Types].xml"), AT(30, "_rels/"), AT(30, "docProps/"), AT(30, "xl/")}},
    {"an OpenDocument file", .export_command = LIBREOFFICE, .probe = is_zip,
     .magic = {AT(30, "mimetypeapplication/vnd.oasis")}},
    {"an xls workbook", FOREIGN(LIBREOFFICE), .magic = {AT(0, "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1")}},
    {"an HDF5 file", FOREIGN("h5dump -y -d DATASET -o export.txt @"), .magic = {AT(0, "\x89HDF\r\n")}},
    {"an RDS file of R", FOREIGN("Rscript -e 'write.csv(readRDS(commandArgs(TRUE)[1]), \"export.csv\")' @"),
     .magic = {AT(0, "X\n\0\0\0")}},
    {"an RData file of R",
     FOREIGN("Rscript -e 'write.csv(get(load(commandArgs(TRUE)[1])), \"export.csv\")' @"),
     .magic = {AT(0, "RDX3\n")}},
    {"a BAM file", FOREIGN("samtools view @ | cut -f 3,4 > export.tsv"), .magic = {AT(0, "BAM\1")}},
    {"a 7z archive", FOREIGN("7z x -oexport @"), .magic = {AT(0, "7z\xBC\xAF\x27\x1C")}},
    {"a RAR archive", FOREIGN("unrar x @ export/"), .magic = {AT(0, "Rar!\x1A\7")}},
    {"an lz4 file", FOREIGN("lz4 -dc @ > export"), .magic = {AT(0, "\x04\x22\x4D\x18")}},
    {"a Python pickle",
     FOREIGN("python3 -c 'import sys, pandas; "
             "pandas.Series(pandas.read_pickle(sys.argv[1])).to_csv(\"export.csv\")' @"),
     .magic = {AT(0, "\x80\x04\x95")}},
    {"a CIFF index", .export_command = "ciff2pisa --ciff-file @ --output export", .probe = is_ciff},
};

static format_role role_of(const file_format *format) {
    return format->read ? FORMAT_READABLE : format->unpack ? FORMAT_PACKED : FORMAT_FOREIGN;
}

const file_format *format_at(size_t index) {
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i].read && index-- == 0) return &formats[i];
    return NULL;
}

static const char *format_name(const void *table, size_t index) {
    (void)table;
    return format_at(index) ? format_at(index)->name : NULL;
}

const file_format *find_format(const char *name) {
    size_t index;
    return find_name("format", name, strlen(name), format_name, NULL, &index) ? format_at(index) : NULL;
}

/* ---- Detection ---- */

static const file_format *find_ending(const char *name, format_role role) {
    for (const file_format *format = formats; format < formats + COUNT_OF(formats); format++)
        if (role_of(format) == role && format->ending && ends_with(name, format->ending)) return format;
    return NULL;
}

bool has_compressed_ending(const char *name) {
    return find_ending(name, FORMAT_PACKED) != NULL;
}

const file_format *format_by_ending(const char *name) {
    const file_format *compressor = find_ending(name, FORMAT_PACKED);
    char *unpacked_name =
        format_text("%.*s", (int)(strlen(name) - (compressor ? strlen(compressor->ending) : 0)), name);
    const file_format *format = find_ending(unpacked_name, FORMAT_READABLE);
    free(unpacked_name);
    return format;
}

static bool content_matches(const file_format *format, const source *in) {
    const format_magic *magic = format->magic;
    bool matches = !magic[0].bytes && format->probe;
    for (size_t i = 0; i < COUNT_OF(format->magic) && magic[i].bytes; i++)
        matches |= source_has(in, magic[i].offset, magic[i].bytes, magic[i].size);
    return matches && (!format->probe || format->probe(in));
}

const file_format *detect_format(const source *in, format_role role) {
    /* Packed and foreign files are recognised by their content alone. */
    const file_format *best = role == FORMAT_READABLE ? format_by_ending(in->name) : NULL;
    if (best && is_decimal_text(in)) best = NULL;
    format_evidence best_evidence = best ? EVIDENCE_NAME : EVIDENCE_NONE;
    for (const file_format *format = formats; format < formats + COUNT_OF(formats); format++) {
        if (role_of(format) != role || format->evidence <= best_evidence || !content_matches(format, in))
            continue;
        best = format;
        best_evidence = format->evidence;
    }
    return best;
}

/* Bytes that came from an archive or a pipe have no path, so the user is told to save them first. */
bool refuse_foreign(const file_format *format, const source *in) {
    const char *command = format->export_command, *placeholder = strchr(command, '@');
    assert(placeholder);
    const char *path = shell_word(in->path ? say("%s%s", *in->path == '-' ? "./" : "", in->path) : "FILE");
    set_failure("%s: this is %s, which bitfloor does not read; %sexport its data with: %.*s%s%s", in->name,
                format->name, in->path ? "" : "save it unpacked as FILE, and ", (int)(placeholder - command),
                command, path, placeholder + 1);
    return false;
}
