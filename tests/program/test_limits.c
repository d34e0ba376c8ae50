/* Input that exceeds a limit or the available memory is refused, with a message that names the limit. */
#include "tests/support/shell.h"

TEST(each_limit_is_named) {
    skip_off_linux();
    const char *cases[][2] = {
        {"bitfloor run --gen random:n=1000000000000", "exceed the limit of 68,719,476,736"},
        {"bitfloor run --gen random:n=1,lists=2000000000", "exceed the limit of 1,073,741,824"},
        {"ulimit -v 300000; bitfloor run --gen random:n=100000000", "MiB of memory"},
        {"ulimit -v 300000; bitfloor run <(yes 7 | gzip -1)", "MiB of memory"},
        {"ulimit -v 300000; bitfloor run --format sorted <(gzip -1 < /dev/zero)", "MiB of memory"},
        {"ulimit -v 200000; bitfloor run --gen dense:n=8000000 --codec lzma --no-time",
         "not enough memory for lzma"},
        {"bitfloor run <(yes '' | gzip -1)", "no value in the last 67,108,864 bytes"},
        {"bitfloor run <(echo 1; yes '# x' | tr -d '\\n')", "no value in the last"},
        {"bitfloor run <(yes 1 | tr -d '\\n')", "limit of 4096 bytes for one value"},
        {"bitfloor run <(echo 18446744073709551616)", "does not fit in 64 bits"},
        {"bitfloor run <(echo 0-18446744073709551615)", "exceed the limit"},
        {"ulimit -v 300000; bitfloor run <(echo 0-4000000000)", "MiB of memory"},
        {"ulimit -v 300000; bitfloor run --group-by 1 --column 2 <(seq -f 'key%.0f,1' 999999999)",
         "MiB of memory"},
        {"bitfloor run <(echo n,id; echo a,1; yes x | tr -d '\\n')", "longer than the limit of 1,048,576"},
        {"bitfloor run <(yes [ | head -n 99)", "deeper than the limit of 64"},
        {"echo 1 > deep; for i in {1..9}; do gzip deep; mv deep.gz deep; done; bitfloor run deep",
         "more than 8 levels deep"},
        {"mkdir loop; ln -s . loop/again; bitfloor run loop", "more than 32 folders deep"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) assert_has(expect(2, "%s", cases[i][0]).err, cases[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_limit_is_named),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
