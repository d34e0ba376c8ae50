/* Folders, archives and compressed files. */
#include <unistd.h>

#include "datasets/readers/read.h"
#include "tests/support/shell.h"

#define FILES                                                                                             \
    "mkdir -p d/sub d/.git; echo 9,8 > d/a.txt; echo 5 | gzip > d/sub/b.gz; echo 7 > d/z.txt; echo no > " \
    "d/.hidden; echo no > d/.git/x; "

TEST(a_folder_or_archive_is_one_dataset_in_name_order) {
    expect(0, FILES "zip -q d.zip d/z.txt d/.hidden d/sub/b.gz d/a.txt d/.git/x; tar czf d.tgz -C d .");
    const char *paths[] = {"d", "d/", "d.zip", "d.tgz"};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        assert_string_equal(expect(0, "bitfloor dump %s", paths[i]).out, "8,9\n5\n7\n");
}

TEST(compression_is_detected_by_content_and_damage_is_found) {
    const char *tools[] = {"gzip", "xz", "zstd", "bzip2", "zip -q"};
    for (size_t i = 0; i < COUNT_OF(tools); i++) {
        expect(0, "seq 1 7 90000 | %s > packed; bitfloor dump packed | cmp - <(seq -s, 1 7 90000)", tools[i]);
        assert_has(expect(2, "head -c 700 packed > cut; bitfloor dump cut").err, "damaged or cut short");
        assert_has(
            expect(2, "printf UUU | dd of=packed bs=1 seek=600 conv=notrunc; bitfloor dump packed").err,
            "damaged");
    }
}

TEST(a_bad_value_is_named_with_its_file_and_line) {
    assert_has(
        expect(2, "printf '1\\n2\\n3x\\n' > bad.txt; zip -q bad.zip bad.txt; bitfloor dump bad.zip").err,
        "bad.zip/bad.txt:3: '3x'");
    assert_has(expect(2, "bitfloor dump missing.txt").err, "missing.txt: No such file");
}

TEST(inputs_with_one_base_name_keep_distinct_rows) {
    const char *out =
        expect(
            0,
            "mkdir p q; echo 1 | tee p/ids q/ids >/dev/null; bitfloor run p/ids q/ids --no-time --codec copy")
            .out;
    assert_has(out, "p/ids: 1 list");
    assert_has(out, "q/ids: 1 list");
}

TEST(an_input_is_named_by_its_shortest_unique_suffix) {
    const char *names =
        expect(0,
               "mkdir -p n/a/x n/b/x; cd n; echo 1 | tee a/x/ids b/x/ids b/times ids 'ids (2)' >/dev/null; "
               "bitfloor dump a/x/ids b/x/ids b/times ids 'ids (2)' ids b/times ids 2>&1 >/dev/null | "
               "sed -n 's/: one value per line.*//p'")
            .out;
    assert_string_equal(names, "a/x/ids\nb/x/ids\ntimes\nids\nids (2)\nids (3)\ntimes (2)\nids (4)\n");
}

TEST(every_stream_of_a_file_is_read_or_refused) {
    const char *tools[] = {"gzip", "xz", "zstd", "bzip2"};
    for (size_t i = 0; i < COUNT_OF(tools); i++) {
        expect(0,
               "seq 1 500 | %s > one; seq 501 900 | %s > two; cat one two | bitfloor dump - | cmp - <(seq "
               "-s, 1 900)",
               tools[i], tools[i]);
        assert_has(expect(2, "(cat one; head -c 2 two) | bitfloor dump -").err, "damaged or cut short");
        assert_has(expect(2, "(cat one; head -c 40 two) | bitfloor dump -").err, "damaged or cut short");
        assert_has(expect(2, "(cat one; printf X; tail -c +2 two) | bitfloor dump -").err,
                   "damaged or cut short");
    }
}

TEST(no_cut_or_changed_byte_of_a_zip_loses_a_member) {
    expect(0, "echo 1 2 > a; echo 3 4 > b; zip -qX ab.zip a b");
    size_t size = strtoul(expect(0, "wc -c < ab.zip").out, NULL, 10);
    for (size_t at = 4; at < size; at += 3) {
        expect(2, "head -c %zu ab.zip > cut.zip; bitfloor dump cut.zip", at);
        const char *out = expect(0,
                                 "cp ab.zip bad.zip; printf z | dd of=bad.zip bs=1 seek=%zu conv=notrunc; "
                                 "bitfloor dump bad.zip | sort || echo $?",
                                 at)
                              .out;
        if (strcmp(out, "2\n") != 0) assert_string_equal(out, "1,2\n3,4\n");
    }
}

TEST(links_are_skipped_and_holes_are_zeros) {
    skip_off_linux();
    printed output = expect(
        0, "mkdir l; echo 5 > l/a; ln -s a l/b; ln l/a l/c; tar cf l.tar l/a l/b l/c; bitfloor dump l.tar");
    assert_string_equal(output.out, "5\n");
    assert_has(output.err, "2 links");
    output = expect(0, "printf '\\7' | dd of=h.u32 bs=1 seek=40000; truncate -s 80000 h.u32; tar cSf h.tar "
                       "h.u32; bitfloor dump h.tar --unique");
    assert_string_equal(output.out, "0,7\n");
    assert_has(expect(0, "bitfloor dump h.tar").err, "20,000 values");
}

TEST(raw_values_may_start_with_a_magic_number) {
    assert_string_equal(expect(0, "printf '\\37\\213\\10\\0\\7\\0\\0\\0' | bitfloor dump - --format u32").out,
                        "7,559903\n");
}

TEST(a_file_without_values_is_counted) {
    expect(0, "mkdir e; echo 3 > e/a; : > e/b; echo '# none' > e/c; gzip </dev/null > e/d.gz; echo 5 > e/z; "
              "tar cf e.tar e/a e/b e/c e/d.gz e/z; zip -q e.zip e/a e/b e/c e/d.gz e/z");
    const char *cases[][2] = {
        {"e", "e/b"}, {"e --format lists", "e/b"}, {"e.tar", "e.tar/e/b"}, {"e.zip", "e.zip/e/b"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        printed output = expect(0, "bitfloor dump %s", cases[i][0]);
        assert_string_equal(output.out, "3\n5\n");
        assert_has(output.err, say("3 files without values; the first is %s\n", cases[i][1]));
    }
}

static off_t new_size;

/* Acts as another process that changes the file's size once reading has begun. */
static void resize_while_reading(const char *name, uint64_t done, uint64_t size) {
    (void)done, (void)size;
    assert_int_equal(truncate(name, new_size), 0);
}

static bool read_while_resizing(const char *path, off_t size, dataset *data) {
    read_account account;
    new_size = size;
    watch_files(resize_while_reading);
    bool ok = read_dataset(path, &(read_options){0}, data, &account);
    watch_files(NULL);
    return ok;
}

TEST(a_file_that_shrinks_while_it_is_read_is_an_error) {
    expect(0, "seq 1000000 1100000 > text; head -c 800000 /dev/zero > raw.u32; gzip -k text; zip -q text.zip "
              "text; tar cf "
              "text.tar text");
    const char *paths[] = {"text", "raw.u32", "text.gz", "text.zip", "text.tar"};
    dataset data;
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        /* The cut falls between two lines and between two raw values, so what is left looks whole. */
        assert_false(read_while_resizing(paths[i], 40000, &data));
        assert_has(failure(), say("%s: the file shrank", paths[i]));
    }
    /* A file that grows, as a log does, is read to its new end. */
    assert_true(read_while_resizing("raw.u32", 80000, &data));
    assert_int_equal(data.count, 20000);
    dataset_free(&data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_folder_or_archive_is_one_dataset_in_name_order),
        cmocka_unit_test(compression_is_detected_by_content_and_damage_is_found),
        cmocka_unit_test(a_bad_value_is_named_with_its_file_and_line),
        cmocka_unit_test(inputs_with_one_base_name_keep_distinct_rows),
        cmocka_unit_test(an_input_is_named_by_its_shortest_unique_suffix),
        cmocka_unit_test(every_stream_of_a_file_is_read_or_refused),
        cmocka_unit_test(no_cut_or_changed_byte_of_a_zip_loses_a_member),
        cmocka_unit_test(links_are_skipped_and_holes_are_zeros),
        cmocka_unit_test(raw_values_may_start_with_a_magic_number),
        cmocka_unit_test(a_file_without_values_is_counted),
        cmocka_unit_test(a_file_that_shrinks_while_it_is_read_is_an_error),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
