/* Interrupts, killed children, full disks and closed pipes must leave earlier results and other files
 * intact. */
#include "tests/support/shell.h"

#define RUN "bitfloor run --gen dense:n=99 --no-time"
#define HANGING                                                                                             \
    RUN " --plugin \"$SOURCE/tests/plugins/broken.c\" --codec gamma --codec hangs --codec delta --timeout " \
        "60"

/* Starts the run as $run, and waits until only the hanging decoder is left, as $child. */
#define UNTIL_IT_HANGS(out)                                                                            \
    "mkdir -p tmp; TMPDIR=tmp " HANGING " --out " out " >/dev/null & run=$!; same=0; "                 \
    "until [ $same = 10 ]; do sleep 0.1; now=$(xargs < /proc/$run/task/$run/children); "               \
    "if [ -n \"$now\" ] && [ \"$now\" = \"$child\" ] && grep -q bitfloor /proc/${now##* }/comm; then " \
    "same=$((same + 1)); else same=0; fi; child=$now; done; "

/* Waits for the run to end, and prints its exit status. */
#define PRINT_STATUS "status=0; wait $run || status=$?; echo $status"

TEST(an_interrupt_keeps_the_finished_results_and_leaves_nothing_behind) {
    skip_off_linux();
    const char *status =
        expect(0, UNTIL_IT_HANGS("i") "kill -INT $run; " PRINT_STATUS "; test ! -e /proc/$child; rmdir tmp")
            .out;
    assert_string_equal(status, "130\n");
    assert_string_equal(result_entry("i", "gamma", "status"), "ok");
    assert_lacks(expect(0, "cat i/results.csv").out, "hangs");
    assert_string_equal(expect(0, "ls -A i").out, "results.csv\nresults.json\n");
}

TEST(a_killed_child_costs_one_result) {
    skip_off_linux();
    assert_string_equal(expect(0, UNTIL_IT_HANGS("k") "kill -KILL $child; " PRINT_STATUS).out, "1\n");
    assert_has(result_entry("k", "hangs", "reason"), "Killed while decoding");
    assert_string_equal(result_entry("k", "delta", "status"), "ok");
}

/* A limit on the size of files fails a write just as a full disk does. */
TEST(a_full_disk_damages_nothing) {
    expect(0, RUN " --out d >/dev/null; bitfloor baseline d --out d/base.csv; bitfloor report d --out d; "
                  "echo mine > d/notes; cp -r d before");
    const char *commands[] = {"run --gen runs:n=99 --no-time --out d", "baseline d --out d/base.csv",
                              "report d --out d --theme dark"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        assert_has(expect(2, "ulimit -f 1; bitfloor %s >/dev/null", commands[i]).err, "cannot write");
        expect(0, "diff -r before d");
    }
    skip_off_linux();
    assert_has(expect(2, "bitfloor list >/dev/full").err, "No space left");
}

TEST(an_unwritable_out_is_refused_before_any_work) {
    printed refusal = expect(2, "echo mine > file; " RUN " --out file/results");
    assert_has(refusal.err, "cannot write in file/results");
    assert_string_equal(refusal.out, "");
    assert_has(expect(2, "mkdir -p u/results.json; echo old > u/results.csv; " RUN " --out u").err,
               "not a regular file");
    assert_string_equal(expect(0, "cat u/results.csv; ls -A u").out, "old\nresults.csv\nresults.json\n");
}

TEST(a_closed_pipe_is_quiet_and_the_results_are_saved) {
    assert_string_equal(expect(0, "bitfloor dump --gen sparse:lists=9 | head -c 1 >/dev/null").err, "");
    expect(0, RUN " --gen runs:n=99 --codec gamma --out p | true; test $(wc -l < p/results.csv) = 3");
}

/* Each command writes the file f/NAME, whether from a draft or as a stream. */
TEST(a_replaced_file_keeps_its_links_and_permissions) {
    expect(0, RUN " --codec gamma --out first; mkdir f kept");
    const char *cases[][2] = {{RUN " --codec gamma --out f", "results.csv"},
                              {"bitfloor baseline first --out f/base.csv", "base.csv"},
                              {"bitfloor pack --gen dense:n=99 --force --out f/x.bf", "x.bf"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *write = say("name=%s; umask 022; write() { %s >/dev/null; }; ", cases[i][1], cases[i][0]);
        const char *check = "write; test -L f/$name; test -s kept/$name; ls -l kept/$name";
        assert_has(expect(0, "%s ln -s ../kept/$name f/$name; %s", write, check).out, "-rw-r--r--");
        assert_has(expect(0, "%s : >kept/$name; chmod 640 kept/$name; %s", write, check).out, "-rw-r-----");
        assert_has(expect(2, "%s rm f/$name; ln -s $name f/$name; write", write).err, "cannot write");
        expect(0, "%s rm f/$name", write);
    }
    assert_string_equal(expect(0, "find f kept -name '.*'").out, "");
}

TEST(a_dangling_link_is_not_followed_without_force) {
    assert_has(expect(2, "ln -s nowhere link.bf; bitfloor pack --gen dense:n=99 --out link.bf").err,
               "--force");
    expect(0, "test -L link.bf; test ! -e nowhere");
}

TEST(out_keeps_files_that_it_did_not_write) {
    expect(0,
           "mkdir -p o/figures; echo mine | tee o/a o/figures/old.svg; " RUN
           " --codec gamma --out o; bitfloor report o --out o; grep mine o/a; grep mine o/figures/old.svg");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_interrupt_keeps_the_finished_results_and_leaves_nothing_behind),
        cmocka_unit_test(a_killed_child_costs_one_result),
        cmocka_unit_test(a_full_disk_damages_nothing),
        cmocka_unit_test(an_unwritable_out_is_refused_before_any_work),
        cmocka_unit_test(a_closed_pipe_is_quiet_and_the_results_are_saved),
        cmocka_unit_test(a_replaced_file_keeps_its_links_and_permissions),
        cmocka_unit_test(a_dangling_link_is_not_followed_without_force),
        cmocka_unit_test(out_keeps_files_that_it_did_not_write),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
