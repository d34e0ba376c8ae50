/* The README's commands run, and its C example compiles and works. */
#include "tests/support/shell.h"

#define BLOCKS(language) "sed -n '/^```" language "$/,/^```$/{/^```/!p}' \"$SOURCE/README.md\""

/* `make` only prints its commands here, because its targets take minutes and one of them runs this test. */
TEST(the_commands_run) {
    expect(0, "ln -s \"$BUILD\" build; ln -s \"$SOURCE/examples\" examples; seq 1 3 999 > ids.txt; "
              "git init -q; git add ids.txt; git -c user.name=test -c user.email=test@example.com -c "
              "commit.gpgsign=false commit -qm ids");
    assert_has(
        expect(0, BLOCKS("sh") " > commands; make() { command make -n -C \"$SOURCE\" \"$@\"; }; . ./commands")
            .out,
        "all checksums are correct");
}

TEST(the_example_prints_what_it_says) {
    assert_string_equal(expect(0,
                               BLOCKS("c") " > example.c; cc -std=c11 -Wall -Werror "
                                           "-I\"$SOURCE/codecs/include\" example.c \"$BUILD/libbitfloor.a\"; "
                                           "./a.out > printed; grep -cF \"$(cat printed)\" example.c")
                            .out,
                        "1\n");
}

TEST(every_link_leads_somewhere) {
    const char *found =
        expect(0, "cd \"$SOURCE\"; for page in README.md docs/*.md; do "
                  "for link in $(grep -o '](\\([^)#]*\\)' $page | cut -c3- | grep -v ^http); do "
                  "ls -d \"$(dirname $page)/$link\"; done; done")
            .out;
    assert_has(found, "docs/codecs.md"); /* a search that finds no link must not pass */
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_commands_run),
        cmocka_unit_test(the_example_prints_what_it_says),
        cmocka_unit_test(every_link_leads_somewhere),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
