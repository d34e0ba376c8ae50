/* The reader of .bf files, on any bytes. The checksums are mended first, or little would get past them. */
#include "codecs/container/pieces.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/files.h"

enum { MOST_LISTS = 24, LONGEST = 5000 };

static void ask(bf_reader *reader, size_t list, size_t length, void *room) {
    bf_view asked;
    if (bf_view_list(reader, list, &asked) != BF_OK) return;
    uint64_t top = top_of(MIN(bf_reader_contents(reader).kind.width, 64));
    for (size_t at = 0, index = 0; at < length; at += 1 + length / 5) {
        uint64_t value = 0;
        require(bf_get(&asked, at, &value) != BF_OK || value <= top,
                "a query gives no value that is too wide");
        require(bf_seek(&asked, value + at % 2, &index, &value) != BF_OK || index <= length,
                "an index is at most the count");
    }
    size_t count;
    bf_intersect(&asked, &asked, room, length, &count);
    bf_unite(&asked, &asked, room, length, &count);
}

static bool fit_their_kind(bf_kind kind, const void *values, size_t count) {
    bool wide = is_wide(kind.width);
    for (size_t i = 0; !holds_hashes(kind) && i < count; i++)
        if (((value_at(values, i, wide) + lift_of(kind)) & top_of(wide ? 64 : 32)) > top_of(kind.width))
            return false;
    return true;
}

static void read_list(bf_reader *reader, size_t list) {
    bf_contents has = bf_reader_contents(reader);
    size_t length, count, each = item_bytes(has.kind);
    if (bf_list_length(reader, list, &length) != BF_OK) return;
    require(length <= has.values, "a list is no longer than the file claims");
    if (length > LONGEST) return;
    uint8_t *whole = allocate(length, each), *part = allocate(length - length / 2, each);
    bf_status status = bf_read_list(reader, list, whole, length, &count),
              of_part = bf_read_part(reader, list, length / 2, length - length / 2, part);
    require(status == BF_OK || status == BF_CORRUPT, "a read answers BF_OK or BF_CORRUPT");
    require(status != BF_OK || (of_part == BF_OK &&
                                memcmp(part, whole + length / 2 * each, (length - length / 2) * each) == 0),
            "a part is what the whole has there");
    require(status != BF_OK || fit_their_kind(has.kind, whole, length),
            "a read gives no value that is too wide");
    ask(reader, list, length, whole);
    free(whole);
    free(part);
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
        bf_reader_close(reader);
    }
    free(file);
    return 0;
}
