/* The library's .bf files: lists are read back as they were written, and damaged bytes never give values. */
#include <errno.h>
#include <unistd.h>

#include "codecs/container/writer.h"
#include "codecs/io/bytes.h"
#include "common/memory.h"
#include "common/random.h"
#include "harness/system/guarded.h"
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/lists.h"

/* With chunks of 32 values, there are lists of one chunk and of several, and too many lists for one frame. */
enum { CHUNK_BITS = 5, LISTS = 300, LONGEST = 200 };

static size_t length_of_list(size_t list) {
    const size_t first[] = {0, 1, 31, 32, 33, 64, LONGEST, 0, 65};
    return list < COUNT_OF(first) ? first[list] : list % 7;
}

/* Returns the same pseudo-random list for the same arguments, in a static array with room for any kind.
 * Signed lists cross 0, and every three consecutive hashes share a key. */
static const void *draw_list(bf_kind kind, size_t list) {
    static uint64_t items[4 * LONGEST];
    uint64_t state = list,
             value = kind.is_signed ? (uint64_t)-1000 : top_of(MIN(kind.width, 64)) - 100 * LONGEST;
    for (size_t i = 0; i < length_of_list(list); i++) {
        if (!kind_is_hash(kind) || i % 3 == 0)
            value += kind.strict + next_random(&state) % 90 / 30 * (next_random(&state) % 40);
        uint8_t *hash = (uint8_t *)items + i * kind_value_size(kind);
        if (kind_is_hash(kind))
            store_be64(memset(hash, (int)i, kind_value_size(kind)), value);
        else
            set_value(items, i, value, is_wide(kind.width));
    }
    return items;
}

static memory_file write_lists(const char *spec, bf_kind kind, size_t lists) {
    memory_file file = {0};
    bf_writer *writer;
    assert_int_equal(open_writer_with_chunks(CHUNK_BITS, spec, kind, to_memory, &file, &writer), BF_OK);
    for (size_t list = 0; list < lists; list++) {
        const uint8_t *items = draw_list(kind, list);
        size_t part = list % 2 * length_of_list(list) / 3;
        assert_int_equal(bf_write_part(writer, items, part), BF_OK);
        assert_int_equal(
            bf_write_list(writer, items + part * kind_value_size(kind), length_of_list(list) - part), BF_OK);
    }
    assert_int_equal(bf_writer_finish(writer), BF_OK);
    return file;
}

static const bf_kind strict_32_bits = {32, true, false};

static void check_list(bf_reader *reader, bf_kind kind, size_t list) {
    static guarded area;
    const uint8_t *wanted = draw_list(kind, list);
    size_t length = length_of_list(list), value_bytes = kind_value_size(kind), count;
    assert_true(bf_list_length(reader, list, &count) == BF_OK && count == length);
    void *values = guarded_poison(&area, length * value_bytes);
    assert_true(bf_read_list(reader, list, values, length, &count) == BF_OK && count == length);
    assert_memory_equal(values, wanted, length * value_bytes);
    assert_true(length == 0 ||
                (bf_read_list(reader, list, values, length - 1, &count) == BF_NO_SPACE && count == length));
    for (size_t first = 0; first < length; first += 13) {
        size_t part_length = MIN(length - first, 1 + first % 70);
        values = guarded_poison(&area, part_length * value_bytes);
        assert_int_equal(bf_read_part(reader, list, first, part_length, values), BF_OK);
        assert_memory_equal(values, wanted + first * value_bytes, part_length * value_bytes);
    }
    assert_int_equal(bf_read_part(reader, list, length, 1, values), BF_BAD_ARGUMENT);
}

static void check_round_trip(const char *spec, bf_kind kind) {
    memory_file file = write_lists(spec, kind, LISTS);
    guarded area = {0};
    bf_reader *reader;
    assert_int_equal(bf_reader_open(guarded_copy(&area, file.bytes, file.size), file.size, &reader), BF_OK);
    size_t values = 0;
    for (size_t i = 0; i < LISTS; i++) {
        check_list(reader, kind, i * 143 % LISTS);
        values += length_of_list(i);
    }
    bf_contents contents = bf_reader_contents(reader);
    assert_true(contents.lists == LISTS && contents.values == values && contents.size == file.size &&
                contents.kind.width == kind.width);
    assert_true(contents.kind.strict == kind.strict && contents.kind.is_signed == kind.is_signed);
    assert_string_equal(contents.codec, spec);
    assert_int_equal(bf_list_length(reader, LISTS, &values), BF_BAD_ARGUMENT);
    assert_int_equal(bf_reader_check(reader), BF_OK);
    bf_reader_close(reader);
    guarded_free(&area);
    free(file.bytes);
}

TEST(every_kind_and_codec_comes_back) {
    const bf_kind kinds[] = {{15, true, false},  {32, false, false}, {64, true, false}, {20, true, true},
                             {32, false, true},  {40, true, true},   {64, true, true},  {128, true, false},
                             {160, true, false}, {256, false, false}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) check_round_trip(i % 2 ? "ricepack" : "gapmix2", kinds[i]);
    for (size_t i = 0; bf_codec_name(i); i++) check_round_trip(bf_codec_name(i), (bf_kind){15, true, false});
}

TEST(a_list_of_many_chunks_answers_queries) {
    const char *specs[] = {"seekpack", "copy", "pfor:index=16"};
    for (size_t i = 0; i < COUNT_OF(specs) * 2; i++) {
        bf_kind kind = {32, i % 2, false};
        memory_file file = write_lists(specs[i / 2], kind, 9);
        bf_reader *reader;
        bf_view list_view, other;
        assert_int_equal(bf_reader_open(file.bytes, file.size, &reader), BF_OK);
        assert_int_equal(bf_view_list(reader, 6, &list_view) | bf_view_list(reader, 2, &other), BF_OK);
        uint32_t values[LONGEST], shared[LONGEST];
        memcpy(values, draw_list(kind, 6), sizeof values);
        size_t index, count = 0;
        uint64_t value;
        for (size_t at = 0; at < LONGEST; at++)
            assert_true(bf_get(&list_view, at, &value) == BF_OK && value == values[at]);
        for (uint64_t least = values[0] - 1, at = 0; least <= values[LONGEST - 1] + 1; least++) {
            while (at < LONGEST && values[at] < least) at++;
            assert_true(bf_seek(&list_view, least, &index, &value) == BF_OK && index == at &&
                        value == (at < LONGEST ? values[at] : 0));
        }
        if (kind.strict) {
            assert_true(bf_intersect(&list_view, &list_view, shared, LONGEST, &count) == BF_OK &&
                        count == LONGEST);
            assert_memory_equal(shared, values, sizeof values);
            const uint32_t *few = draw_list(kind, 2);
            size_t both = 0;
            for (size_t a = 0; a < 31; a++)
                for (size_t b = 0; b < LONGEST; b++) both += few[a] == values[b];
            assert_true(bf_intersect(&other, &list_view, shared, LONGEST, &count) == BF_OK && count == both);
        }
        bf_reader_close(reader);
        free(file.bytes);
    }
}

/* ---- Views of two files ---- */

typedef struct {
    memory_file file;
    bf_reader *reader;
    bf_view view;
} viewed_file;

/* Takes ownership of the file's bytes, and opens a view of its first list. */
static viewed_file view_file(memory_file file) {
    viewed_file opened = {.file = file};
    assert_int_equal(bf_reader_open(file.bytes, file.size, &opened.reader), BF_OK);
    assert_int_equal(bf_view_list(opened.reader, 0, &opened.view), BF_OK);
    return opened;
}

static void close_viewed(viewed_file *opened) {
    bf_reader_close(opened->reader);
    free(opened->file.bytes);
}

/* The list is 0, step, 2 * step and so on, which is valid in every kind of integer. */
static viewed_file view_multiples(bf_kind kind, unsigned step, size_t count) {
    uint64_t values[LONGEST];
    for (size_t i = 0; i < count; i++) set_value(values, i, i * step, is_wide(kind.width));
    return view_file(file_of_list("seekpack", kind, CHUNK_BITS, values, count));
}

static void check_combination(bf_kind first, bf_kind second, size_t count) {
    viewed_file twos = view_multiples(first, 2, count), threes = view_multiples(second, 3, count),
                empty = view_multiples(second, 3, 0);
    bool wide = is_wide(first.width), same_type = wide == is_wide(second.width),
         agree = same_type && kind_offset(first) == kind_offset(second);
    uint64_t found[2 * LONGEST];
    size_t sixes = (count - 1) / 3 + 1, found_count;
    assert_int_equal(bf_intersect(&twos.view, &threes.view, found, LONGEST, &found_count),
                     agree ? BF_OK : BF_BAD_ARGUMENT);
    assert_int_equal(found_count, agree ? sixes : 0);
    for (size_t i = 0; i < found_count; i++)
        assert_int_equal(value_at(found, i, wide), 6 * i + kind_offset(first));
    assert_int_equal(bf_unite(&twos.view, &threes.view, found, COUNT_OF(found), &found_count),
                     agree ? BF_OK : BF_BAD_ARGUMENT);
    assert_int_equal(found_count, agree ? 2 * count - sixes : 0);
    if (same_type) {
        assert_true(bf_intersect(&twos.view, &empty.view, found, LONGEST, &found_count) == BF_OK &&
                    found_count == 0);
        assert_true(bf_unite(&empty.view, &twos.view, found, LONGEST, &found_count) == BF_OK &&
                    found_count == count);
        for (size_t i = 0; i < count; i++)
            assert_int_equal(value_at(found, i, wide), 2 * i + kind_offset(first));
    }
    close_viewed(&twos);
    close_viewed(&threes);
    close_viewed(&empty);
}

TEST(views_combine_only_if_their_offsets_agree) {
    const bf_kind kinds[] = {{32, true, false}, {12, true, false}, {32, true, true}, {12, true, true},
                             {64, true, false}, {40, true, false}, {64, true, true}, {40, true, true}};
    for (size_t a = 0; a < COUNT_OF(kinds); a++)
        for (size_t b = 0; b < COUNT_OF(kinds); b++) {
            check_combination(kinds[a], kinds[b], 20);  /* one chunk */
            check_combination(kinds[a], kinds[b], 100); /* four chunks */
        }
}

TEST(hashes_do_not_combine_with_integers) {
    const bf_kind kind = {128, true, false};
    viewed_file hashes = view_file(
                    file_of_list("seekpack", kind, CHUNK_BITS, draw_list(kind, 2), length_of_list(2))),
                integers = view_multiples((bf_kind){64, true, false}, 2, 20);
    uint64_t found[LONGEST];
    size_t count;
    assert_int_equal(bf_intersect(&hashes.view, &integers.view, found, LONGEST, &count), BF_BAD_ARGUMENT);
    assert_int_equal(bf_unite(&integers.view, &hashes.view, found, LONGEST, &count), BF_BAD_ARGUMENT);
    close_viewed(&hashes);
    close_viewed(&integers);
}

TEST(a_signed_file_combines_with_a_stream_that_has_its_offset) {
    viewed_file stored = view_file(
        file_of_list("seekpack", (bf_kind){32, true, true}, CHUNK_BITS, (int32_t[]){-3, 4, 5, 9}, 4));
    bf_codec *codec = open_codec("copy");
    bf_shape shape = {3, 32, true};
    int32_t values[] = {-3, 5, 7}, found[3];
    size_t size, count;
    bf_view of_stream;
    assert_int_equal(bf_offset_map(shape, values, values), BF_OK);
    uint8_t *stream = encode_list(codec, shape, values, &size);
    assert_int_equal(bf_view_open(codec, shape, stream, size, &of_stream), BF_OK);
    assert_true(bf_intersect(&stored.view, &of_stream, found, 3, &count) == BF_OK && count == 2);
    assert_int_equal(bf_offset_unmap((bf_shape){count, 32, true}, found, found), BF_OK);
    assert_true(found[0] == -3 && found[1] == 5);
    free(stream);
    bf_close(codec);
    close_viewed(&stored);
}

/* ---- Empty streams ---- */

static bool to_memory_unless_empty(void *file, const void *bytes, size_t size) {
    return size > 0 && to_memory(file, bytes, size);
}

/* gapmix2 writes no bytes for 0, 1, 2 and so on. These lists give empty leading frames, and empty streams
 * that share an address with their neighbours. Reading one value of each in turn tests the reader's cache. */
TEST(lists_with_empty_streams_come_back) {
    const struct {
        uint32_t first, count;
    } runs[] = {{0, 33}, {0, 20}, {7, 20}, {0, 100}, {0, 0}, {0, 64}, {5, 70}, {0, 32}, {0, 33}};
    memory_file file = {0};
    bf_writer *writer;
    bf_reader *reader;
    uint32_t values[LONGEST], found[LONGEST];
    for (uint32_t i = 0; i < LONGEST; i++) values[i] = i;
    assert_int_equal(open_writer_with_chunks(CHUNK_BITS, "gapmix2", strict_32_bits, to_memory_unless_empty,
                                             &file, &writer),
                     BF_OK);
    for (size_t list = 0; list < COUNT_OF(runs); list++)
        assert_int_equal(bf_write_list(writer, values + runs[list].first, runs[list].count), BF_OK);
    assert_int_equal(bf_writer_finish(writer), BF_OK);
    assert_int_equal(bf_reader_open(file.bytes, file.size, &reader), BF_OK);
    for (size_t at = 0; at < LONGEST; at++)
        for (size_t list = 0; list < COUNT_OF(runs); list++) {
            if (at >= runs[list].count) continue;
            assert_int_equal(bf_read_part(reader, list, at, 1, found), BF_OK);
            assert_int_equal(found[0], runs[list].first + at);
        }
    for (size_t list = 0, count; list < COUNT_OF(runs); list++) {
        assert_true(bf_read_list(reader, list, found, LONGEST, &count) == BF_OK && count == runs[list].count);
        assert_memory_equal(found, values + runs[list].first, count * sizeof *found);
    }
    assert_int_equal(bf_reader_check(reader), BF_OK);
    bf_reader_close(reader);
    free(file.bytes);
}

/* Release 1.1 wrote this file with gapmix2. Its one list, 0 to 2^20, is too long to keep as text beside
 * it. */
TEST(a_frozen_file_with_an_empty_frame_opens) {
    enum { COUNT = (1 << 20) + 1 };
    bf_reader *reader;
    uint32_t *values = allocate(COUNT, sizeof *values);
    size_t count;
    assert_int_equal(bf_reader_map(SOURCE_FOLDER "/tests/frozen/files/long/0-1048576.bf", &reader), BF_OK);
    assert_true(bf_read_list(reader, 0, values, COUNT, &count) == BF_OK && count == COUNT);
    for (size_t i = 0; i < COUNT; i++) assert_int_equal(values[i], i);
    assert_int_equal(bf_reader_check(reader), BF_OK);
    bf_reader_close(reader);
    free(values);
}

/* ---- Damage ---- */

/* Returns how many lists were refused. The other lists must have the right values. */
static size_t lists_refused(const uint8_t *bytes, size_t size, size_t lists) {
    static guarded area;
    bf_reader *reader;
    bf_view list_view;
    if (bf_reader_open(guarded_copy(&area, bytes, size), size, &reader) != BF_OK) return lists;
    size_t refused = 0, count;
    for (size_t list = 0; list < lists; list++) {
        uint32_t values[LONGEST] = {0};
        bf_status status = bf_read_list(reader, list, values, LONGEST, &count);
        refused += status == BF_CORRUPT;
        assert_int_equal(bf_view_list(reader, list, &list_view), status);
        assert_memory_equal(values,
                            status == BF_OK ? draw_list(strict_32_bits, list) : (uint32_t[LONGEST]){0},
                            4 * length_of_list(list));
    }
    assert_int_equal(bf_reader_check(reader), refused ? BF_CORRUPT : BF_OK);
    bf_reader_close(reader);
    return refused;
}

TEST(no_damaged_cut_or_extended_file_gives_values) {
    enum { FEW = 12 };
    memory_file file = write_lists("seekpack", strict_32_bits, FEW);
    size_t size = file.size, with_others_spared = 0;
    assert_int_equal(lists_refused(file.bytes, size, FEW), 0);
    for (size_t bit = 0; bit < 8 * size; bit++) {
        file.bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
        size_t refused = lists_refused(file.bytes, size, FEW);
        assert_true(refused > 0);
        with_others_spared += refused == 1;
        file.bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
    }
    assert_true(with_others_spared > 0);
    uint8_t *again = memcpy(allocate(size, 1), file.bytes, size);
    to_memory(&file, again, size);
    for (size_t length = 0; length <= 2 * size; length++)
        assert_int_equal(lists_refused(file.bytes, length, FEW), length == size ? 0 : FEW);
    free(again);
    free(file.bytes);
}

TEST(a_forged_claim_is_refused_on_opening) {
    memory_file file = write_lists("ricepack", strict_32_bits, 2);
    bf_reader *reader;
    uint8_t *count = file.bytes + file.size - 13, *name = file.bytes + 8;
    const struct {
        uint8_t *at, value;
        bf_status status;
    } cases[] = {
        {count, 1, BF_OK},                   /* the true count of values */
        {count + 5, 1, BF_CORRUPT},          /* a huge count */
        {count, 65, BF_CORRUPT},             /* more values than two chunks have */
        {count - 6, 255, BF_CORRUPT},        /* the number of lists */
        {file.bytes + 6, 31, BF_CORRUPT},    /* the chunk length */
        {file.bytes + 4, 3, BF_UNSUPPORTED}, /* the version */
        {name, 'n', BF_UNSUPPORTED},         /* the codec */
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint8_t before = *cases[i].at;
        *cases[i].at = cases[i].value;
        reseal(file.bytes, file.size);
        assert_int_equal(bf_reader_open(file.bytes, file.size, &reader), cases[i].status);
        bf_reader_close(reader);
        *cases[i].at = before;
    }
    free(file.bytes);
}

/* The last page of a mapped file turns to zeros when the file shrinks, and that is where the index is. */
TEST(an_index_that_turns_to_zeros_is_never_followed_out_of_the_file) {
    enum { FEW = 12 };
    memory_file file = write_lists("copy", strict_32_bits, FEW);
    guarded area = {0};
    for (size_t lost = 1; lost < 150; lost++) {
        bf_reader *reader;
        uint8_t *bytes = guarded_copy(&area, file.bytes, file.size);
        assert_int_equal(bf_reader_open(bytes, file.size, &reader), BF_OK);
        memset(bytes + file.size - lost, 0, lost);
        for (size_t list = 0, count; list < FEW; list++) {
            uint32_t values[LONGEST];
            bf_status status = bf_read_list(reader, list, values, LONGEST, &count);
            assert_true(status == BF_OK || status == BF_CORRUPT);
            if (status == BF_OK)
                assert_memory_equal(values, draw_list(strict_32_bits, list), 4 * length_of_list(list));
        }
        /* The trailer's 15 bytes are not read again, and the last frame's checksum comes before them. */
        assert_int_equal(bf_reader_check(reader), lost <= 15 ? BF_OK : BF_CORRUPT);
        bf_reader_close(reader);
    }
    guarded_free(&area);
    free(file.bytes);
}

/* ---- Values that are too wide ---- */

/* Returns a file of `copy` whose one list has 16 keys from 0, and then a chunk of these three keys from
 * `base`. With a base of 0, the list is the three keys alone. Nothing checks the keys or the base. */
static memory_file forge_keys(bf_kind kind, uint64_t base, const uint64_t keys[3]) {
    memory_file file = {0};
    bf_writer *writer;
    size_t key_size = MIN(kind_value_size(kind), sizeof(uint64_t));
    uint8_t chunk[16 * 32] = {0};
    assert_int_equal(open_writer_with_chunks(4, "copy", kind, to_memory, &file, &writer), BF_OK);
    for (size_t i = 0; i < 16; i++) store_le_upto(chunk + i * key_size, key_size, i);
    if (base > 0) assert_true(bf_write_encoded_chunk(writer, chunk, 16 * kind_value_size(kind), 16, false));
    byte_writer start = start_bytes(chunk, sizeof chunk);
    if (base > 0) put_leb128(&start, base);
    for (size_t i = 0; i < 3; i++) store_le_upto(chunk + start.size + i * key_size, key_size, keys[i]);
    assert_true(bf_write_encoded_chunk(writer, chunk, start.size + 3 * kind_value_size(kind), 3, true));
    assert_int_equal(bf_writer_finish(writer), BF_OK);
    return file;
}

/* The key at `place` is the one that may be too wide. */
static void check_keys(bf_kind kind, uint64_t base, const uint64_t keys[3], size_t place, bf_status wanted) {
    viewed_file forged = view_file(forge_keys(kind, base, keys));
    uint64_t values[4 * 19], value;
    size_t first = base > 0 ? 16 : 0, count;
    assert_int_equal(bf_read_list(forged.reader, 0, values, 19, &count), wanted);
    assert_int_equal(bf_read_part(forged.reader, 0, first + place, 1, values), wanted);
    assert_int_equal(bf_get(&forged.view, first + place, &value), wanted);
    if (place == 2) assert_int_equal(bf_seek(&forged.view, base + keys[1] + 1, &count, &value), wanted);
    if (!kind_is_hash(kind)) {
        assert_int_equal(bf_intersect(&forged.view, &forged.view, values, 19, &count), wanted);
        assert_int_equal(bf_unite(&forged.view, &forged.view, values, 19, &count), wanted);
    }
    close_viewed(&forged);
}

TEST(a_value_wider_than_the_header_says_is_damage) {
    const bf_kind kinds[] = {{10, true, false}, {10, true, true},  {32, true, false},
                             {32, true, true},  {40, true, false}, {40, true, true},
                             {64, true, false}, {64, true, true},  {160, true, false}};
    for (size_t i = 0; i < 2 * COUNT_OF(kinds); i++) {
        bf_kind kind = kinds[i / 2];
        uint64_t base = i % 2 ? 100 : 0, largest = top_of(MIN(kind.width, 64)) - base;
        check_keys(kind, base, (uint64_t[]){0, 1, largest}, 2, BF_OK);
        if (base == 0 && kind.width % 32 == 0) continue; /* every key of the type fits */
        check_keys(kind, base, (uint64_t[]){0, 1, largest + 1}, 2, BF_CORRUPT);
        check_keys(kind, base, (uint64_t[]){0, largest + 1, 2}, 1, BF_CORRUPT);
    }
}

/* The check takes long lists in blocks, so the wide value is tried at every index. */
TEST(a_wide_value_is_found_anywhere_in_a_list) {
    enum { COUNT = 75, LARGE_CHUNKS = 7 };
    const uint64_t zeros[COUNT] = {0};
    for (unsigned width = 24; width <= 56; width += 32) {
        bf_kind kind = {width, false, false};
        memory_file file = file_of_list("copy", kind, LARGE_CHUNKS, zeros, COUNT);
        bf_reader *reader;
        file_frame frame = {0};
        file_layout layout;
        assert_true(bf_open_layout(file.bytes, file.size, &layout) == BF_CAUSE_NONE &&
                    bf_find_frame(&layout, 0, &frame));
        uint8_t *stream = file.bytes + layout.header_size + frame.size - COUNT * kind_value_size(kind);
        for (size_t place = 0, count; place <= COUNT; place++) {
            uint64_t values[COUNT];
            memset(stream, 0, COUNT * kind_value_size(kind));
            if (place < COUNT) stream[place * kind_value_size(kind) + width / 8] = 1;
            reseal(file.bytes, file.size);
            assert_int_equal(bf_reader_open(file.bytes, file.size, &reader), BF_OK);
            assert_int_equal(bf_read_list(reader, 0, values, COUNT, &count),
                             place < COUNT ? BF_CORRUPT : BF_OK);
            bf_reader_close(reader);
        }
        free(file.bytes);
    }
}

TEST(a_base_wider_than_the_header_says_is_damage) {
    const unsigned widths[] = {10, 32, 40};
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        memory_file file =
            forge_keys((bf_kind){widths[i], true, false}, top_of(widths[i]) + 101, (uint64_t[]){0, 1, 2});
        bf_reader *reader;
        bf_view list_view;
        uint64_t values[19];
        size_t count;
        assert_int_equal(bf_reader_open(file.bytes, file.size, &reader), BF_OK);
        assert_int_equal(bf_read_list(reader, 0, values, 19, &count), BF_CORRUPT);
        assert_int_equal(bf_view_list(reader, 0, &list_view), BF_CORRUPT);
        bf_reader_close(reader);
        free(file.bytes);
    }
}

TEST(a_strict_list_longer_than_its_width_allows_is_damage) {
    uint32_t values[33];
    for (uint32_t i = 0; i < COUNT_OF(values); i++) values[i] = i;
    for (size_t length = 32, count; length <= 33; length++) {
        memory_file file = file_of_list("varint", strict_32_bits, 4, values, length);
        bf_reader *reader;
        claim_width(file, 5);
        assert_int_equal(bf_reader_open(file.bytes, file.size, &reader), BF_OK);
        assert_int_equal(bf_list_length(reader, 0, &count), length == 32 ? BF_OK : BF_CORRUPT);
        assert_int_equal(bf_reader_check(reader), length == 32 ? BF_OK : BF_CORRUPT);
        bf_reader_close(reader);
        free(file.bytes);
    }
}

/* ---- The writer ---- */

static bf_status write_two_parts(const char *spec, bf_kind kind, size_t limit, const void *first,
                                 size_t count, const void *second) {
    memory_file file = {.limit = limit};
    bf_writer *writer;
    bf_reader *reader;
    bf_status status = open_writer_with_chunks(4, spec, kind, to_memory, &file, &writer);
    if (status == BF_OK) {
        bf_write_part(writer, first, count);
        bf_write_list(writer, second, 1);
        status = bf_writer_finish(writer);
    }
    assert_int_equal(bf_reader_open(file.bytes, file.size, &reader) == BF_OK, status == BF_OK);
    bf_reader_close(reader);
    free(file.bytes);
    return status;
}

TEST(a_writer_that_fails_leaves_no_file) {
    const uint32_t values[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};
    assert_int_equal(write_two_parts("simple", strict_32_bits, 0, values, 16, values + 16), BF_OK);
    assert_int_equal(write_two_parts("simple", strict_32_bits, 0, values, 16, values + 15), BF_BAD_ARGUMENT);
    assert_int_equal(write_two_parts("simple", strict_32_bits, 0, values + 5, 1, values), BF_BAD_ARGUMENT);
    assert_int_equal(write_two_parts("varint", (bf_kind){4, true, false}, 0, values, 16, values + 16),
                     BF_BAD_ARGUMENT);
    assert_int_equal(write_two_parts("varint", (bf_kind){5, true, true}, 0, (int32_t[]){-17}, 1, values),
                     BF_BAD_ARGUMENT);
    assert_int_equal(write_two_parts("varint", (bf_kind){128, true, false}, 0, values, 1, values),
                     BF_BAD_ARGUMENT);
    assert_int_equal(write_two_parts("varint", (bf_kind){72, true, false}, 0, values, 0, values),
                     BF_BAD_ARGUMENT);
    assert_int_equal(write_two_parts("none", strict_32_bits, 0, values, 0, values), BF_BAD_ARGUMENT);
    assert_int_equal(write_two_parts("streamvbyte", (bf_kind){64, true, false}, 0, NULL, 0, (uint64_t[]){1}),
                     BF_UNSUPPORTED);
    for (size_t limit = 1; limit < 50; limit++)
        assert_int_equal(write_two_parts("varint", strict_32_bits, limit, values, 16, values + 16),
                         BF_NO_SPACE);
}

TEST(a_chunk_stays_within_its_capacity) {
    const bf_kind kinds[] = {strict_32_bits, {160, true, false}};
    bf_codec *codec = open_codec("ricepack");
    guarded area = {0};
    for (size_t i = 0; i < 2 * COUNT_OF(kinds); i++) {
        bf_kind kind = kinds[i / 2];
        size_t count = length_of_list(2);
        bool has_base = i % 2;
        uint64_t keys[LONGEST];
        size_t most = bf_max_chunk_size(codec, kind, count), needed, size;
        const void *items = draw_list(kind, 2);
        assert_int_equal(bf_encode_chunk(codec, kind, items, count, has_base, keys,
                                         guarded_buffer(&area, most), most, &needed),
                         BF_OK);
        for (size_t capacity = 0; capacity <= needed; capacity++) {
            uint8_t *out = guarded_buffer(&area, capacity);
            assert_int_equal(bf_encode_chunk(codec, kind, items, count, has_base, keys, out, capacity, &size),
                             capacity < needed ? BF_NO_SPACE : BF_OK);
            assert_int_equal(size, capacity < needed ? 0 : needed);
        }
    }
    guarded_free(&area);
    bf_close(codec);
}

TEST(a_file_costs_half_a_percent_and_two_bytes_per_list) {
    static uint32_t values[20000];
    const size_t longest[] = {1, 3, 40, 300, 2000, 20000}, gaps[] = {2, 100, 100000};
    bf_codec *codec = open_codec("ricepack");
    for (uint64_t form = 0, seed = 1; form < COUNT_OF(longest) * COUNT_OF(gaps) * 2; form++) {
        memory_file file = {0};
        bf_writer *writer;
        assert_int_equal(bf_writer_open("ricepack", strict_32_bits, to_memory, &file, &writer), BF_OK);
        size_t most = longest[form / 6], lists = form % 2 ? 1 : MIN(600, 400000 / most), streams = 0, size;
        for (size_t list = 0; list < lists; list++, streams += size) {
            bf_shape shape = {next_random(&seed) % (most + 1), 32, true};
            for (size_t i = 0; i < shape.count; i++)
                values[i] = (i ? values[i - 1] + 1 : 0) + (uint32_t)(next_random(&seed) % gaps[form / 2 % 3]);
            free(encode_list(codec, shape, values, &size));
            bf_write_list(writer, values, shape.count);
        }
        assert_int_equal(bf_writer_finish(writer), BF_OK);
        assert_true(file.size <= streams + streams / 200 + 2 * lists + 64);
        free(file.bytes);
    }
    bf_close(codec);
}

TEST(a_file_is_written_and_mapped) {
    char path[] = "bitfloor-test-XXXXXX";
    FILE *out = fdopen(mkstemp(path), "w");
    bf_writer *writer;
    bf_reader *reader;
    assert_int_equal(bf_reader_map(path, &reader), BF_CORRUPT);
    assert_int_equal(bf_writer_open("varint", strict_32_bits, bf_to_stdio, out, &writer), BF_OK);
    assert_true(bf_writer_finish(writer) == BF_OK && fclose(out) == 0);
    assert_true(bf_reader_map(path, &reader) == BF_OK && bf_reader_contents(reader).lists == 0);
    bf_reader_close(reader);
    unlink(path);
    assert_true(bf_reader_map(path, &reader) == BF_BAD_ARGUMENT && errno == ENOENT);
    assert_true(bf_reader_map(".", &reader) == BF_BAD_ARGUMENT && errno == EISDIR);
}

/* The expected values are from libxxhash 0.8.1, with a seed of 7 times the size. */
TEST(the_checksum_is_xxh64) {
    const uint64_t cases[][2] = {{0, 0xef46db3751d8e999},  {1, 0xd90df86c76f52e13},  {3, 0xa6b2da8a3670f975},
                                 {4, 0x9dabe59c03f90947},  {7, 0x33b8011510a5a9e0},  {8, 0xced7d107df275d3a},
                                 {15, 0xa1c3929aded0f329}, {31, 0xed3b05b69ab747d7}, {32, 0x2258ea74ecfb785d},
                                 {33, 0xb518d9f9435ad6d0}, {63, 0xdda4ae02232556e7}, {64, 0x7a99c174f243a07a},
                                 {300, 0xf73ddc835d422b9}};
    uint8_t bytes[300];
    for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = (uint8_t)(i * i % 251);
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_int_equal(bf_xxh64(bytes, cases[i][0], 7 * cases[i][0]), cases[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_and_codec_comes_back),
        cmocka_unit_test(a_list_of_many_chunks_answers_queries),
        cmocka_unit_test(views_combine_only_if_their_offsets_agree),
        cmocka_unit_test(hashes_do_not_combine_with_integers),
        cmocka_unit_test(a_signed_file_combines_with_a_stream_that_has_its_offset),
        cmocka_unit_test(lists_with_empty_streams_come_back),
        cmocka_unit_test(a_frozen_file_with_an_empty_frame_opens),
        cmocka_unit_test(no_damaged_cut_or_extended_file_gives_values),
        cmocka_unit_test(a_forged_claim_is_refused_on_opening),
        cmocka_unit_test(an_index_that_turns_to_zeros_is_never_followed_out_of_the_file),
        cmocka_unit_test(a_value_wider_than_the_header_says_is_damage),
        cmocka_unit_test(a_wide_value_is_found_anywhere_in_a_list),
        cmocka_unit_test(a_base_wider_than_the_header_says_is_damage),
        cmocka_unit_test(a_strict_list_longer_than_its_width_allows_is_damage),
        cmocka_unit_test(a_writer_that_fails_leaves_no_file),
        cmocka_unit_test(a_chunk_stays_within_its_capacity),
        cmocka_unit_test(a_file_costs_half_a_percent_and_two_bytes_per_list),
        cmocka_unit_test(a_file_is_written_and_mapped),
        cmocka_unit_test(the_checksum_is_xxh64),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
