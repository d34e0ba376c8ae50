/* Fuzzes the reader of .bf files with any bytes. The checksums are recomputed first, since otherwise almost
 * every input would stop at them. */
#include "codecs/container/chunks.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/files.h"

enum { MOST_LISTS = 24, LONGEST = 5000 };

static void query_list(bf_reader *reader, size_t list, size_t length, void *scratch) {
    bf_view list_view;
    if (bf_view_list(reader, list, &list_view) != BF_OK) return;
    uint64_t top = top_of(MIN(bf_reader_contents(reader).kind.width, 64));
    for (size_t at = 0, index = 0; at < length; at += 1 + length / 5) {
        uint64_t value = 0;
        require(bf_get(&list_view, at, &value) != BF_OK || value <= top,
                "a query gives no value that is too wide");
        require(bf_seek(&list_view, value + at % 2, &index, &value) != BF_OK || index <= length,
                "an index is at most the count");
    }
    size_t count;
    bf_intersect(&list_view, &list_view, scratch, length, &count);
    bf_unite(&list_view, &list_view, scratch, length, &count);
}

static bool fit_their_kind(bf_kind kind, const void *values, size_t count) {
    bool wide = is_wide(kind.width);
    for (size_t i = 0; !kind_is_hash(kind) && i < count; i++)
        if (((value_at(values, i, wide) + kind_offset(kind)) & top_of(wide ? 64 : 32)) > top_of(kind.width))
            return false;
    return true;
}

static void read_list(bf_reader *reader, size_t list) {
    bf_contents contents = bf_reader_contents(reader);
    size_t length, count, value_bytes = kind_value_size(contents.kind);
    if (bf_list_length(reader, list, &length) != BF_OK) return;
    require(length <= contents.values, "a list is no longer than the file claims");
    if (length > LONGEST) return;
    uint8_t *whole = allocate(length, value_bytes), *part = allocate(length - length / 2, value_bytes);
    bf_status status = bf_read_list(reader, list, whole, length, &count),
              of_part = bf_read_part(reader, list, length / 2, length - length / 2, part);
    require(status == BF_OK || status == BF_CORRUPT, "a read answers BF_OK or BF_CORRUPT");
    require(status != BF_OK || (of_part == BF_OK && memcmp(part, whole + length / 2 * value_bytes,
                                                           (length - length / 2) * value_bytes) == 0),
            "a part of a list matches the whole list");
    require(status != BF_OK || fit_their_kind(contents.kind, whole, length),
            "a read gives no value that is too wide");
    query_list(reader, list, length, whole);
    free(whole);
    free(part);
}

/* A forged file may fail to decode, but the only acceptable reason is damage. */
static void read_all_lists(bf_reader *reader) {
    bf_contents contents = bf_reader_contents(reader);
    if (contents.values > LONGEST) return;
    size_t *ends = allocate(contents.lists, sizeof *ends);
    void *values = allocate(contents.values, kind_value_size(contents.kind));
    bf_status status = bf_read_lists(reader, ends, values, contents.values, NULL, NULL);
    require(status == BF_OK || status == BF_CORRUPT, "reading all lists gives BF_OK or BF_CORRUPT");
    free(ends);
    free(values);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    uint8_t *file = memcpy(allocate(size, 1), bytes, size);
    reseal(file, size);
    bf_reader *reader;
    if (bf_reader_open(file, size, &reader) == BF_OK) {
        size_t lists = bf_reader_contents(reader).lists;
        require(lists <= 8 * size, "a file claims no more lists than it has bits");
        for (size_t list = 0; list < lists; list += 1 + lists / MOST_LISTS) read_list(reader, list);
        bf_reader_check(reader);
        read_all_lists(reader);
        bf_reader_close(reader);
    }
    free(file);
    return 0;
}
