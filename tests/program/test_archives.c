/* Folders, archives and compressed files. */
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

TEST(compression_is_known_by_content_and_damage_is_found) {
    const char *tools[] = {"gzip", "xz", "zstd", "bzip2", "zip -q"};
    for (size_t i = 0; i < COUNT_OF(tools); i++) {
        expect(0, "seq 1 7 90000 | %s > packed; bitfloor dump packed | cmp - <(seq -s, 1 7 90000)", tools[i]);
        assert_has(expect(2, "head -c 700 packed > cut; bitfloor dump cut").err, "damaged or cut short");
        assert_has(
            expect(2, "printf UUU | dd of=packed bs=1 seek=600 conv=notrunc; bitfloor dump packed").err,
            "damaged");
    }
}

TEST(gzip_members_follow_one_another) {
    assert_string_equal(expect(0, "(echo 1 | gzip; echo 2 | gzip) > two.gz; bitfloor dump two.gz").out,
                        "1,2\n");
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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_folder_or_archive_is_one_dataset_in_name_order),
        cmocka_unit_test(compression_is_known_by_content_and_damage_is_found),
        cmocka_unit_test(gzip_members_follow_one_another),
        cmocka_unit_test(a_bad_value_is_named_with_its_file_and_line),
        cmocka_unit_test(inputs_with_one_base_name_keep_distinct_rows),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
