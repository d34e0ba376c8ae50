/* Tests `make data` and the scripts that use its files, with a local folder as the mirror. */
#include "tests/support/shell.h"

/* The SHA-256 of "1\n" and of "2\n". */
#define SUM_OF_1 "4355a46b19d348dc2f57c046f8ef63d4538ebb936000f3c9ee954a27460dd865"
#define SUM_OF_2 "53c234e5e8472b6ac51c1ae1cab3fe06fad053beb8ebfd8977b010655bfdd3c3"

#define MAKE_DATA "MIRROR=mirror NO_INSTALL=1 make -s -f \"$SOURCE/Makefile\" data"

/* Sets up a project with two public datasets, a.txt and b.txt, and a mirror that has both. */
static void start_project(void) {
    expect(0,
           "rm -rf data datasets mirror scripts; mkdir datasets mirror; ln -s \"$SOURCE/scripts\" scripts; "
           "echo 1 > mirror/a.txt; echo 2 > mirror/b.txt");
    write_text("datasets/public.txt", "# The second line gives its file a name.\n" SUM_OF_1
                                      " file:///absent/a.txt\n" SUM_OF_2 " file:///absent/list.txt b.txt\n");
}

TEST(files_are_fetched_once_under_their_names) {
    start_project();
    assert_lacks(expect(0, MAKE_DATA "; diff -r mirror data").err, "Missing from");
    assert_string_equal(expect(0, "rm mirror/*; " MAKE_DATA).out,
                        "data/a.txt is already present\ndata/b.txt is already present\n");
}

TEST(a_mirror_may_be_a_url) {
    if (!*expect(0, "command -v curl || true").out) skip();
    start_project();
    expect(0, "MIRROR=file://$PWD/mirror scripts/fetch-data datasets/public.txt data; diff -r mirror data");
}

TEST(a_failed_download_is_reported_and_the_others_continue) {
    start_project();
    const char *output = expect(0, "rm mirror/a.txt; " MAKE_DATA "; diff -r mirror data").err;
    assert_has(output, "data/a.txt: could not be downloaded");
    assert_has(output, "Missing from data: a.txt\nContinuing with 1 of 2 datasets");
}

TEST(a_download_with_a_wrong_checksum_is_discarded) {
    start_project();
    printed output = expect(0, "echo 3 > mirror/a.txt; " MAKE_DATA " >/dev/null; ls -A data");
    assert_has(output.err, "data/a.txt: the download has the wrong SHA-256");
    assert_string_equal(output.out, "b.txt\n");
}

TEST(a_wrong_file_that_cannot_be_replaced_is_kept_out_of_runs) {
    start_project();
    printed output = expect(0, "rm mirror/a.txt; mkdir data; echo mine > data/a.txt; " MAKE_DATA
                               " >/dev/null; ls data; cat data/.a.txt.*");
    assert_has(output.err, "was moved to data/.a.txt.");
    assert_string_equal(output.out, "b.txt\nmine\n");
}

TEST(make_data_fails_if_no_file_can_be_downloaded) {
    start_project();
    assert_has(expect(2, "rm mirror/*; " MAKE_DATA).err, "Missing from data: a.txt b.txt\nNo dataset could");
    expect(0, "rmdir data");
}

/* A stand-in for the program records the files that it is given, since the real runs take minutes. */
TEST(the_published_runs_use_the_files_that_are_present) {
    start_project();
    write_text("program",
               "#!/bin/sh\nfor word; do case $word in data/*) echo \"$word\" ;; esac; done > given\n");
    expect(0, "chmod +x program; mkdir data; touch data/{census1881.zip,uscensus2000.zip}");
    const char *both = "data/census1881.zip\ndata/uscensus2000.zip\n";
    assert_string_equal(expect(0, "DATA= scripts/bench ./program out; cat given").out, both);

    printed output = expect(0, "rm given; PLUGIN=peer.so scripts/bench-peers ./program out; cat given");
    assert_string_equal(output.out, both);
    assert_has(output.err, "data/wikileaks-noquotes.zip is missing");
    assert_lacks(output.err, "census1881");
}

TEST(the_run_with_peers_names_only_files_that_make_data_fetches) {
    start_project();
    const char *count =
        expect(0, "PLUGIN=peer.so scripts/bench-peers true out 2> output; "
                  "sed -n 's|^data/\\(.*\\) is missing.*|\\1|p' output > names; "
                  "while read -r name; do grep -q \"[/ ]$name$\" \"$SOURCE/datasets/public.txt\"; "
                  "done < names; wc -l < names")
            .out;
    assert_int_equal(strtoul(count, NULL, 10), 5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_are_fetched_once_under_their_names),
        cmocka_unit_test(a_mirror_may_be_a_url),
        cmocka_unit_test(a_failed_download_is_reported_and_the_others_continue),
        cmocka_unit_test(a_download_with_a_wrong_checksum_is_discarded),
        cmocka_unit_test(a_wrong_file_that_cannot_be_replaced_is_kept_out_of_runs),
        cmocka_unit_test(make_data_fails_if_no_file_can_be_downloaded),
        cmocka_unit_test(the_published_runs_use_the_files_that_are_present),
        cmocka_unit_test(the_run_with_peers_names_only_files_that_make_data_fetches),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
