/* The table of file formats, the probes that its rows use, and detection. */
#include "datasets/readers/formats.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "common/folders.h"
#include "common/markup.h"
#include "common/memory.h"
#include "common/suggest.h"

/* ---- Probes ---- */

enum { TEXT_PROBE_BYTES = 1024 };

/* Returns how many of the first bytes are control characters that text does not use. */
static size_t count_binary_bytes(const source *in) {
    enum { ESCAPE = 0x1B, END_OF_FILE = 0x1A };
    size_t count = 0;
    for (size_t i = 0; i < MIN(available(in), TEXT_PROBE_BYTES); i++)
        count += in->at[i] < '\t' ||
                 (in->at[i] > '\r' && in->at[i] < ' ' && in->at[i] != ESCAPE && in->at[i] != END_OF_FILE);
    return count;
}

static bool has_binary_bytes(const source *in) {
    return count_binary_bytes(in) > 0;
}

/* Random bytes have a control character in one of ten, and are ASCII in one of two. */
bool is_nearly_text(const source *in) {
    size_t size = MIN(available(in), TEXT_PROBE_BYTES), ascii = 0;
    for (size_t i = 0; i < size; i++) ascii += in->at[i] < 0x80;
    return 16 * count_binary_bytes(in) < size && 4 * ascii > 3 * size;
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

/* An Arrow stream starts with four bytes FF, the padded length of its schema, and an offset into that. */
static bool is_arrow(const source *in) {
    if (*in->at != 0xFF) return has_binary_bytes(in);
    uint32_t length = load_le32(in->at + 4), root = load_le32(in->at + 8);
    return length % 8 == 0 && length < 1U << 28 && root >= 8 && root <= 64 && root < length;
}

/* CIFF has no magic number. It starts with the length of a protobuf header, in one or two bytes. The header
 * has the version 1 in field 1, and then the tag of field 2. */
static bool is_ciff(const source *in) {
    return available(in) > 8 && *in->at >= 8 && source_has(in, *in->at < 0x80 ? 1 : 2, "\x08\x01\x10", 3);
}

/* A pickle starts with the opcode 0x80 and its protocol. From protocol 4 on, a frame follows. Before that,
 * the next opcode starts a list, a tuple, a dictionary or an object of some class. */
static bool is_pickle(const source *in) {
    if (available(in) < 4 || in->at[0] != 0x80 || in->at[1] < 2 || in->at[1] > 5) return false;
    return in->at[1] >= 4 ? in->at[2] == 0x95 : in->at[2] && strchr("](}c", in->at[2]);
}

/* ---- Export commands ----
 *
 * Most commands write JSON Lines from Python, whose integers have any size and whose floats are printed with
 * all their digits. JSON also keeps lists and structs, which --column can reach by a path. The usual
 * command-line tools fail on such columns, or round. */

/* Writes a file for each pair of a name and rows in `tables`. `convert` is an expression that turns a value
 * v, for which JSON has no type, into one that it has. */
#define JSON_FILES(setup, tables, convert)                                                         \
    "python3 -c 'import sys, json, " setup "; [open(\"^/%s.jsonl\" % name.replace(\"/\", \"_\"), " \
    "\"x\").writelines(json.dumps(row, default=lambda v: " convert ") + \"\\n\" for row in rows) " \
    "for name, rows in " tables "]' @"
#define JSON_FILE(modules, rows, convert)                                                       \
    "python3 -c 'import sys, json, " modules "; sys.stdout.writelines(json.dumps(row, default=" \
    "lambda v: " convert ") + \"\\n\" for " rows ")' @ > ^/data.jsonl"
#define HEX_OR_TEXT "v.hex() if isinstance(v, bytes) else str(v)"

static const char export_avro[] =
    JSON_FILE("fastavro", "row in fastavro.reader(open(sys.argv[1], \"rb\"))", HEX_OR_TEXT);

static const char export_pickle[] =
    JSON_FILE("pandas", "row in [pandas.read_pickle(sys.argv[1])]",
              "v.reset_index().to_dict(\"records\") if hasattr(v, \"reset_index\") else None if v is "
              "pandas.NaT or v is pandas.NA else v.tolist() if hasattr(v, \"tolist\") else list(v) if "
              "isinstance(v, (set, frozenset, range)) else " HEX_OR_TEXT);

static const char export_sqlite[] =
    JSON_FILES("sqlite3; db = sqlite3.connect(sys.argv[1]); db.row_factory = sqlite3.Row",
               "[(t, map(dict, db.execute(\"select * from `%s`\" % t.replace(\"`\", \"``\")))) for t, in "
               "db.execute(\"select name from sqlite_master where type = ? and rootpage\", [\"table\"])]",
               "v.hex()");

static const char export_hdf5[] =
    JSON_FILES("h5py, numpy; f = h5py.File(sys.argv[1]); names = []; f.visit(names.append)",
               "((n, numpy.atleast_1d(f[n][()])) for n in names if getattr(f[n], \"size\", 0))",
               "v.decode(\"latin-1\") if isinstance(v, bytes) else v.tolist() if not v.dtype.names else "
               "list(v) if v.ndim else dict(zip(v.dtype.names, v))");

static const char export_sheets[] =
    "python3 -c 'import sys, csv, python_calamine; book = "
    "python_calamine.load_workbook(open(sys.argv[1], \"rb\")); [csv.writer(open(\"^/%s.csv\" % "
    "name.replace(\"/\", \"_\"), \"x\", "
    "newline=\"\")).writerows(book.get_sheet_by_name(name).to_python()) for name in "
    "book.sheet_names]' @";

/* write.csv alone would round doubles to 15 digits, drop the zone and the fraction of a time, and print the
 * bits of an integer64 as a double. R cuts off a time's fraction, so half a microsecond is added. */
#define R_OBJECTS(objects)                                                                                \
    "Rscript -e 'f <- function(v) if (inherits(v, \"integer64\")) "                                       \
    "bit64::as.character.integer64(v) else if (inherits(v, \"POSIXt\")) format(as.POSIXct(v) + "          \
    "5e-7, \"%FT%H:%M:%OS6Z\", tz = \"UTC\") else if (is.matrix(v)) f(asplit(v, 1)) else if "             \
    "(is.list(v)) sapply(v, function(e) paste0(\"[\", toString(f(e)), \"]\")) else if "                   \
    "(is.numeric(v)) sprintf(\"%.*g\", ifelse(signif(v, 15) == v & abs(v) < 1e15 | is.na(v), "            \
    "15L, 17L), as.double(v)) else as.character(v); p <- commandArgs(TRUE); all <- " objects              \
    "; for (n in names(all)) { x <- all[[n]]; out <- paste0(\"^/\", n, \".csv\"); if (is.data.frame(x)) " \
    "write.csv(lapply(x, f), out, row.names = FALSE) else if (!is.function(x)) writeLines(f(x), out) }' @"

/* ---- The table ---- */

static bool read_bf(read_state *state, source *in) {
    return state->read_bf ? state->read_bf(state, in) : fail("%s: a .bf file cannot be read here", in->name);
}

static bool read_columnar(read_state *state, source *in) {
    return state->read_columnar ? state->read_columnar(state, in)
                                : fail("%s: a columnar file cannot be read here", in->name);
}

#define AT(offset, bytes) \
    { offset, bytes, sizeof(bytes) - 1 }
#define TEXT(text_mode) .read = read_text, .mode = text_mode
#define COLUMNAR(title) .read = read_columnar, .columnar_title = title
/* A foreign or columnar file must also be binary, because a text may well start with "ORC" or "PAR1". */
#define FOREIGN(command) .probe = has_binary_bytes, .export_command = command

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
    {"u32be", "raw big-endian 32-bit values", .read = read_u32be},
    {"u64be", "raw big-endian 64-bit values", .read = read_u64be},
    {"sosd32", "SOSD: a u64 count, then 32-bit values", "_uint32", .read = read_sosd32},
    {"sosd64", "SOSD: a u64 count, then 64-bit values", "_uint64", .read = read_sosd64},
    {"docs", "ds2i and PISA posting lists", ".docs", .read = read_docs},
    {"sorted", "gov2 and ClueWeb posting lists", ".sorted", .read = read_sorted},
    {"npy", "a NumPy array of integers or times", ".npy", .read = read_npy, .magic = {AT(0, "\x93NUMPY")},
     .evidence = EVIDENCE_CERTAIN},
    {"roaring", "Roaring bitmaps: portable, native or frozen", .read = read_roaring,
     .probe = looks_like_roaring, .evidence = EVIDENCE_WEAK},
    {"bf", "the files that bitfloor pack writes", ".bf", .read = read_bf, .magic = {AT(0, "\211BF\0")},
     .has_empty_lists = true},
    {"parquet", "columns of a Parquet file; needs pyarrow or duckdb", COLUMNAR("a Parquet file"),
     .probe = has_binary_bytes, .magic = {AT(0, "PAR1"), AT(0, "PARE")}},
    {"arrow", "columns of an Arrow file or stream, or of Feather; needs pyarrow",
     COLUMNAR("an Arrow or Feather file"), .probe = is_arrow,
     .magic = {AT(0, "ARROW1"), AT(0, "FEA1"), AT(0, "\xFF\xFF\xFF\xFF")}},
    {"orc", "columns of an ORC file; needs pyarrow", COLUMNAR("an ORC file"), .probe = has_binary_bytes,
     .magic = {AT(0, "ORC")}},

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
    {"an Avro file", FOREIGN(export_avro), .magic = {AT(0, "Obj\1")}},
    {"an SQLite database", FOREIGN(export_sqlite), .magic = {AT(0, "SQLite format 3\0")}},
    {"a DuckDB database", FOREIGN("duckdb -readonly @ \"export database '^' (format json)\""),
     .magic = {AT(8, "DUCK")}},
    {"an xlsx workbook", .export_command = export_sheets, .probe = is_zip,
     .magic = {AT(30, "[Content_Types].xml"), AT(30, "_rels/"), AT(30, "docProps/"), AT(30, "xl/")}},
    {"an OpenDocument file", .export_command = export_sheets, .probe = is_zip,
     .magic = {AT(30, "mimetypeapplication/vnd.oasis")}},
    {"an xls workbook", FOREIGN(export_sheets), .magic = {AT(0, "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1")}},
    {"an HDF5 file", FOREIGN(export_hdf5), .magic = {AT(0, "\x89HDF\r\n")}},
    {"an RDS file of R", FOREIGN(R_OBJECTS("list(data = readRDS(p))")), .exports_compressed = true,
     .magic = {AT(0, "X\n\0\0\0")}},
    {"an RData file of R", FOREIGN(R_OBJECTS("new.env(); load(p, all)")), .exports_compressed = true,
     .magic = {AT(0, "RDX2\n"), AT(0, "RDX3\n")}},
    {"a BAM file", FOREIGN("samtools view -F 4 @ | cut -f 3,4 > ^/positions.tsv"), .exports_compressed = true,
     .magic = {AT(0, "BAM\1")}},
    {"a 7z archive", FOREIGN("7z x -o^ @"), .magic = {AT(0, "7z\xBC\xAF\x27\x1C")}},
    {"a RAR archive", FOREIGN("bsdtar -xf @ -C ^"), .magic = {AT(0, "Rar!\x1A\7")}},
    {"an lz4 file", FOREIGN("lz4 -dc @ > ^/data"), .magic = {AT(0, "\x04\x22\x4D\x18")}},
    {"a Python pickle", .export_command = export_pickle, .probe = is_pickle,
     .advice = "loading a pickle can run any code, so go on only if you trust the file"},
    {"a CIFF index", .probe = is_ciff,
     .advice = "convert it with PISA's ciff2pisa, and read the .docs file that this writes"},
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
        bool has_role = role_of(format) == role || (role == FORMAT_FOREIGN && format->columnar_title);
        if (!has_role || format->evidence <= best_evidence || !content_matches(format, in)) continue;
        best = format;
        best_evidence = format->evidence;
    }
    return best;
}

/* ---- Refusing a foreign file ---- */

/* Returns "export", or a name such as "export-2" if that exists. */
static const char *unused_folder_name(void) {
    const char *name = "export";
    struct stat status;
    for (unsigned number = 2; lstat(name, &status) == 0; number++) name = say("export-%u", number);
    return name;
}

/* The command starts with mkdir, which fails if the folder exists by then. No file is ever overwritten. */
static const char *export_command_for(const char *pattern, const char *path) {
    const char *folder = unused_folder_name(), *command = say("mkdir %s && ", folder);
    path = shell_word(say("%s%s", *path == '-' ? "./" : "", path));
    while (*pattern) {
        size_t length = strcspn(pattern, "@^");
        const char *filler = pattern[length] == '@' ? path : pattern[length] == '^' ? folder : "";
        command = say("%s%.*s%s", command, (int)length, pattern, filler);
        pattern += length + (pattern[length] != 0);
    }
    return command;
}

/* Bytes that came from an archive or a pipe have no path, so the user is told to save them first. */
bool refuse_foreign(const file_format *format, const source *in, const char *compressed_path) {
    assert(format->export_command || format->advice);
    const char *path = in->path ? in->path : format->exports_compressed ? compressed_path : NULL;
    const char *message = say("%s: this is %s, which bitfloor does not read", in->name, format->name);
    if (format->advice) message = append_item(message, "; ", format->advice);
    if (!format->export_command) return fail("%s", message);
    return fail("%s; %sexport its data with: %s", message, path ? "" : "save it unpacked as FILE, and ",
                export_command_for(format->export_command, path ? path : "FILE"));
}
