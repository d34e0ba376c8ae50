#include "datasets/readers/formats.h"

#include <stdlib.h>

#include "common/folders.h"
#include "common/memory.h"
#include "common/suggest.h"
#include "datasets/readers/stream/source.h"
#include "datasets/readers/stream/unpack.h"

static const file_format formats[] = {
    {"text", "any of the text formats, found by the content", NULL, true, read_text},
    {"lists", "one list a line, or a cell; a comma always parts two values", NULL, true, read_lists},
    {"values", "all the values of a file as one list", NULL, true, read_values},
    {"thousands", "one value a line, with thousands separators", NULL, true, read_thousands},
    {"table", "one column of CSV, TSV or aligned text; see --column", NULL, true, read_table},
    {"brackets", "each innermost pair of brackets is a list: JSON, Python", NULL, true, read_brackets},
    {"records", "one key of JSON or JSON Lines records; see --column", NULL, true, read_records},
    {"hashes", "32, 40 or 64 hex digits, or a UUID, at the start of each line", NULL, true, read_hashes},
    {"u32", "raw little-endian 32-bit values", ".u32", false, read_u32},
    {"u64", "raw little-endian 64-bit values", ".u64", false, read_u64},
    {"sosd32", "SOSD: a u64 count, then 32-bit values", "_uint32", false, read_sosd32},
    {"sosd64", "SOSD: a u64 count, then 64-bit values", "_uint64", false, read_sosd64},
    {"docs", "ds2i and PISA posting lists", ".docs", false, read_docs},
    {"sorted", "gov2 and ClueWeb posting lists", ".sorted", false, read_sorted},
    {"npy", "a NumPy array of integers", ".npy", false, read_npy},
    {"roaring", "Roaring bitmaps in the portable format", NULL, false, read_roaring},
};

static struct {
    const file_format *format;
    const char *magic;
    size_t magic_size;
} own;

void add_own_format(const file_format *format, const char *magic, size_t magic_size) {
    own.format = format;
    own.magic = magic;
    own.magic_size = magic_size;
}

bool is_own_format(const file_format *format) {
    return format == own.format;
}

const file_format *format_at(size_t index) {
    return index < COUNT_OF(formats) ? &formats[index] : index == COUNT_OF(formats) ? own.format : NULL;
}

static const char *format_name(const void *table, size_t index) {
    (void)table;
    return format_at(index) ? format_at(index)->name : NULL;
}

const file_format *find_format(const char *name) {
    size_t index;
    return find_name("format", name, strlen(name), format_name, NULL, &index) ? format_at(index) : NULL;
}

const file_format *format_by_ending(const char *name) {
    char *bare = format_text("%.*s", (int)unpacked_name_length(name), name);
    const file_format *found = NULL;
    for (size_t i = 0; format_at(i); i++)
        if (format_at(i)->ending && ends_with(bare, format_at(i)->ending)) found = format_at(i);
    free(bare);
    return found;
}

bool has_binary_bytes(const source *in) {
    enum { ESCAPE = 0x1B, END_OF_FILE = 0x1A };
    for (size_t i = 0; i < MIN(available(in), 1024); i++)
        if (in->at[i] < '\t' ||
            (in->at[i] > '\r' && in->at[i] < ' ' && in->at[i] != ESCAPE && in->at[i] != END_OF_FILE))
            return true;
    return false;
}

/* Such as the output of `sort -n ids > ids.sorted`. */
static bool is_plainly_text(const source *in) {
    const char *head = (const char *)in->at;
    return strspn(head, "0123456789-, \t\r\n") == available(in) && strchr(head, '\n') &&
           strpbrk(head, "0123456789");
}

const file_format *detect_format(const source *in) {
    if (source_has(in, 0, "\x93NUMPY", 6)) return find_format("npy");
    const file_format *named = format_by_ending(in->name);
    if (!named && own.format && source_has(in, 0, own.magic, own.magic_size)) return own.format;
    if (named && !is_plainly_text(in)) return named;
    if (wide_encoding_of(in) || !has_binary_bytes(in)) return &formats[0];
    if (looks_like_roaring(in)) return find_format("roaring");
    set_failure(
        "%s: not text, and neither its name nor its first bytes say what it is; if it holds raw values, give "
        "--format u32, u64, sosd32, sosd64, docs or sorted",
        in->name);
    return NULL;
}
