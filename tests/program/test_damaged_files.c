/* The program on .bf files that are forged, that claim far more than their size, or that change while they
 * are read. */
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "codecs/container/writer.h"
#include "common/memory.h"
#include "harness/packing/unpacker.h"
#include "tests/support/files.h"
#include "tests/support/shell.h"

enum { CHUNK = 1 << FILE_MAX_CHUNK_BITS };

static const bf_kind strict_32_bits = {32, true, false};

/* Each command that reads a .bf file, with the file's name to follow. Those that write a file name it
 * `out`. */
static const char *const readers[] = {"info", "unpack --out out", "dump", "run --codec copy --no-time",
                                      "pack --out out"};

static void save(const char *path, memory_file file) {
    write_bytes(path, file.bytes, file.size);
    free(file.bytes);
}

/* Returns the list 0, 1, 2 and so on, which the caller frees. */
static uint32_t *run_from_zero(size_t count) {
    uint32_t *values = allocate(count, sizeof *values);
    for (size_t i = 0; i < count; i++) values[i] = (uint32_t)i;
    return values;
}

static void assert_no_output_file(void) {
    assert_string_equal(expect(0, "find . -name out -o -name '.bitfloor-*'").out, "");
}

/* ---- Files that change ---- */

/* Writes 0, 1, 2 and so on at 4 bytes each, in chunks of 4,096 values. The file's time is set far back, so
 * that a later write changes it however coarse the clock is. Returns the file's size. */
static off_t write_run(const char *path, size_t count) {
    uint32_t *values = run_from_zero(count);
    memory_file file = file_of_list("copy", strict_32_bits, 12, values, count);
    save(path, file);
    free(values);
    assert_int_equal(utimensat(AT_FDCWD, path, (struct timespec[]){{1000, 0}, {1000, 0}}, 0), 0);
    return (off_t)file.size;
}

static bool count_group(void *context, const decoded_group *decoded, size_t prepared) {
    (void)decoded, (void)prepared;
    ++*(size_t *)context;
    return true;
}

static void assert_gives_no_values(packed_file *file, const char *message) {
    size_t taken = 0;
    assert_false(unpack_groups(file, NULL, (group_consumer){&taken, NULL, count_group}));
    assert_has(failure(), message);
    assert_int_equal(taken, 0);
    close_packed(file);
}

/* Cutting the file to the first sizes loses whole pages, which raises SIGBUS on every thread. The last sizes
 * lose a part of the index. */
TEST(a_file_that_shrinks_after_its_check_gives_no_values) {
    off_t size = write_run("x.bf", 600000);
    const off_t sizes[] = {0, 5000, size / 2, size - 900, size - 30, size - 1};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        packed_file file;
        write_run("x.bf", 600000);
        assert_true(open_packed("x.bf", &file));
        assert_int_equal(truncate("x.bf", sizes[i]), 0);
        assert_gives_no_values(&file, "x.bf: the file shrank from");
    }
}

TEST(a_file_that_is_overwritten_after_its_check_gives_no_values) {
    packed_file file;
    write_run("x.bf", 10000);
    assert_true(open_packed("x.bf", &file));
    expect(0, "printf 1234 | dd of=x.bf bs=1 seek=100 conv=notrunc");
    assert_gives_no_values(&file, "x.bf: the file changed while it was being read");
}

TEST(a_file_that_is_replaced_by_renaming_is_still_read) {
    packed_file file;
    size_t taken = 0;
    write_run("x.bf", 10000);
    assert_true(open_packed("x.bf", &file));
    expect(0, "echo 5 | bitfloor pack - --force --out x.bf");
    assert_true(unpack_groups(&file, NULL, (group_consumer){&taken, NULL, count_group}));
    assert_int_equal(taken, 1);
    close_packed(&file);
}

/* The first group of values does not fit in a pipe, so unpack blocks on writing it until the file has been
 * cut. */
TEST(unpack_stops_after_right_values_when_its_file_shrinks) {
    write_run("x.bf", 2000000);
    assert_has(expect(2, "bitfloor unpack x.bf --format values | { read -r; : >x.bf; cat >rest; }").err,
               "x.bf: the file shrank from");
    expect(0, "seq -f %%.0f 1 $(wc -l <rest) | cmp - rest");
}

/* A preloaded library cuts the file as soon as the program has mapped it. */
TEST(every_command_reports_a_file_that_shrinks) {
    skip_off_linux();
    if (!*expect(0, "grep -x 'BITFLOOR_SANITIZE:[A-Z]*=.\\+' \"$BUILD/CMakeCache.txt\" >&2 || echo plain")
              .out)
        skip(); /* a sanitizer replaces mmap itself */
    write_text(
        "cut.c",
        "#include <stdlib.h>\n"
        "#include <sys/syscall.h>\n"
        "#include <unistd.h>\n"
        "void *mmap(void *at, size_t size, int access, int flags, int file, off_t offset) {\n"
        "    long mapped = syscall(SYS_mmap, at, size, (long)access, (long)flags, (long)file, offset);\n"
        "    if (file >= 0 && truncate(\"x.bf\", atol(getenv(\"CUT_TO\"))) != 0) abort();\n"
        "    return (void *)mapped;\n"
        "}\n"
        "void *mmap64(void *, size_t, int, int, int, off_t) __attribute__((alias(\"mmap\")));\n");
    expect(0, "cc -shared -fPIC cut.c -o cut.so");
    for (size_t i = 0; i < 2 * COUNT_OF(readers); i++) {
        off_t size = write_run("x.bf", 10000);
        printed result = expect(2, "CUT_TO=%ld LD_PRELOAD=./cut.so bitfloor %s x.bf",
                                i % 2 ? 100L : (long)size - 20, readers[i / 2]);
        assert_has(result.err, "bitfloor: x.bf: the file shrank from");
        assert_no_output_file();
    }
}

/* ---- Forged files ---- */

TEST(every_command_refuses_values_wider_than_the_header_says) {
    memory_file file =
        file_of_list("varint", strict_32_bits, FILE_MAX_CHUNK_BITS, (uint32_t[]){3, 17, 256}, 3);
    claim_width(file, 9);
    write_bytes("fits.bf", file.bytes, file.size);
    assert_string_equal(expect(0, "bitfloor unpack fits.bf").out, "3,17,256\n");
    claim_width(file, 8);
    save("wide.bf", file);
    for (size_t i = 0; i < COUNT_OF(readers); i++) {
        assert_has(expect(2, "bitfloor %s wide.bf", readers[i]).err,
                   "bitfloor: wide.bf: this .bf file is damaged");
        assert_no_output_file();
    }
}

TEST(info_refuses_a_list_whose_maximum_is_impossible) {
    memory_file file =
        file_of_list("copy", (bf_kind){32, false, false}, FILE_MAX_CHUNK_BITS, (uint32_t[]){1, 1, 1}, 3);
    file.bytes[6] |= 32; /* the header now says that no value repeats */
    reseal(file.bytes, file.size);
    save("repeats.bf", file);
    assert_has(expect(2, "bitfloor info repeats.bf").err, "repeats.bf: this .bf file is damaged");
}

/* ---- Files that hold far more than their size ---- */

/* Writes 2^16 lists of 2^20 values. Each is a run from 0, except for its last value: list i skips i %
 * variants numbers before it. */
static void write_huge_file(const char *path, const char *spec, size_t variants) {
    enum { LISTS = 1 << 16, MOST_VARIANTS = 3, CAPACITY = 1 << 12 };
    uint32_t *values = run_from_zero(CHUNK);
    uint8_t streams[MOST_VARIANTS][CAPACITY];
    size_t sizes[MOST_VARIANTS];
    bf_codec *codec;
    assert_int_equal(bf_open(spec, &codec), BF_OK);
    for (size_t i = 0; i < variants; i++, values[CHUNK - 1]++)
        assert_int_equal(
            bf_encode(codec, (bf_shape){CHUNK, 32, true}, values, streams[i], CAPACITY, &sizes[i]), BF_OK);
    memory_file file = {0};
    bf_writer *writer;
    assert_int_equal(bf_writer_open(spec, strict_32_bits, to_memory, &file, &writer), BF_OK);
    for (size_t list = 0; list < LISTS; list++)
        bf_write_encoded_chunk(writer, streams[list % variants], sizes[list % variants], CHUNK, true);
    assert_int_equal(bf_writer_finish(writer), BF_OK);
    save(path, file);
    bf_close(codec);
    free(values);
}

/* Returns the number of lists that info decoded in such a file. */
static unsigned long lists_decoded_by_info(const char *path) {
    const char *out = expect(0, "bitfloor info %s", path).out, *prefix = "(estimated from ";
    assert_has(out, "68,719,476,736 integers");
    assert_has(out, " of 65,536 lists)");
    return strtoul(strstr(out, prefix) + strlen(prefix), NULL, 10);
}

TEST(info_decodes_a_sample_of_a_file_that_holds_far_more_than_its_size) {
    write_huge_file("same.bf", "gapmix2", 1);
    write_huge_file("varied.bf", "interpolative", 3);
    assert_in_range(lists_decoded_by_info("same.bf"), 1, 16);
    assert_in_range(lists_decoded_by_info("varied.bf"), 1, 100);
    assert_string_equal(expect(0, "bitfloor unpack varied.bf --list 65535 --format values | tail -n 2").out,
                        "1048574\n1048577\n");
    const char *loaders[] = {"dump", "run", "pack --out out"};
    for (size_t i = 0; i < COUNT_OF(loaders); i++)
        assert_has(expect(2, "bitfloor %s same.bf", loaders[i]).err, "same.bf: ");
    assert_no_output_file();
}

/* ---- What info prints ---- */

/* The lists range over 10, 5 and 7 numbers, so the floor is log2(45 * 10 * 21) = 13.206 bits for 6 values. */
TEST(info_starts_a_range_at_a_negative_minimum) {
    write_text("signed.json", "[[-3, 6], [], [-12, -8], [3, 6]]");
    const char *out = expect(0, "bitfloor pack signed.json | bitfloor info - | grep 'each maximum'").out;
    assert_has(out, " 2.20");
    assert_lacks(out, "estimated");

    uint32_t *values = run_from_zero(100);
    for (size_t i = 0; i < 100; i++) values[i] -= 50;
    save("chunks.bf", file_of_list("varint", (bf_kind){20, true, true}, FILE_MIN_CHUNK_BITS, values, 100));
    free(values);
    assert_has(expect(0, "bitfloor info chunks.bf | grep 'each maximum'").out, " 0.000");
}

TEST(names_reach_the_terminal_as_text) {
    write_text("two.json", "[[1], [2, 3]]");
    printed result =
        expect(0, "name=$'a\\e[2J\\n.bf'; bitfloor pack two.json >\"$name\"; bitfloor info \"$name\"; "
                  "bitfloor unpack \"$name\" --format values");
    assert_has(result.out, "a?[2J?.bf\n");
    assert_has(result.err, "a?[2J?.bf: ");
    assert_lacks(result.out, "\33");
    assert_lacks(result.err, "\33");

    memory_file file = file_of_list("varint", strict_32_bits, FILE_MAX_CHUNK_BITS, (uint32_t[]){3}, 1);
    file.bytes[FILE_FIXED_HEADER_SIZE] = '\33';
    reseal(file.bytes, file.size);
    save("spec.bf", file);
    result = expect(2, "bitfloor info spec.bf");
    assert_lacks(result.out, "\33");
    assert_lacks(result.err, "\33");
    assert_has(result.err, "lacks the codec '?arint'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_that_shrinks_after_its_check_gives_no_values),
        cmocka_unit_test(a_file_that_is_overwritten_after_its_check_gives_no_values),
        cmocka_unit_test(a_file_that_is_replaced_by_renaming_is_still_read),
        cmocka_unit_test(unpack_stops_after_right_values_when_its_file_shrinks),
        cmocka_unit_test(every_command_reports_a_file_that_shrinks),
        cmocka_unit_test(every_command_refuses_values_wider_than_the_header_says),
        cmocka_unit_test(info_refuses_a_list_whose_maximum_is_impossible),
        cmocka_unit_test(info_decodes_a_sample_of_a_file_that_holds_far_more_than_its_size),
        cmocka_unit_test(info_starts_a_range_at_a_negative_minimum),
        cmocka_unit_test(names_reach_the_terminal_as_text),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
