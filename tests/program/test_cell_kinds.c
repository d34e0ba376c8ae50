/* Times, addresses, ranges and hashes, in every layout. */
#include "tests/support/examples.h"

#define MD5_A "0cc175b9c0f1b6a831c399e269772661"
#define MD5_B "92eb5ffee6ae2fec3ad71c777531578f"

#define UUID "f81d4fae-7dec-11d0-a765-00a0c91e6bf6" /* the example of RFC 4122 */

TEST(every_kind_is_read_in_every_layout) {
    /* Two cells of a kind, and the list that they give. */
    const char *kinds[][3] = {
        {"1970-01-02T00:00:00Z", "2001-09-09 01:46:40", "86400,1000000000\n"},
        {"10.0.0.1", "255.255.255.255", "167772161,4294967295\n"},
        {"10-12", "15", "10,11,12,15\n"},
        {MD5_A, MD5_B, MD5_A "," MD5_B "\n"},
        {UUID, "{F81D4FAE-7DEC-11D0-A765-00A0C91E6BF7}",
         "f81d4fae7dec11d0a76500a0c91e6bf6,f81d4fae7dec11d0a76500a0c91e6bf7\n"},
    };
    /* The text before, between and after the two cells. */
    const char *layouts[][3] = {
        {"", "\n", "\n"},
        {"", ",", "\n"},
        {"name,it\nx,", "\ny,", "\n"},
        {" it | name\n----+---\n ", " | x\n ", " | y\n(2 rows)\n"},
        {"[\"", "\", \"", "\"]"},
        {"{\"it\": \"", "\"}\n{\"it\": \"", "\"}\n"},
    };
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        for (size_t l = 0; l < COUNT_OF(layouts); l++) {
            const char *text =
                say("%s%s%s%s%s", layouts[l][0], kinds[k][0], layouts[l][1], kinds[k][1], layouts[l][2]);
            all_read_as(&(example){text, "", kinds[k][2]}, 1);
        }
    }
}

TEST(times_get_the_coarsest_unit_that_keeps_every_digit) {
    const example examples[] = {
        {"1970-01-01T00:00:01Z\n1970-01-01T00:00:02.5Z\n", "", "1000,2500\n"},
        {"1970-01-01T00:00:01.001\n1970-01-01T00:00:02.000001\n", "", "1001000,2000001\n"},
        {"2001-09-09T01:46:40.123456789Z\n", "", "1000000000123456789\n"},
        {"1970-01-01T05:30:00+05:30\n1970-01-01 00:00:00-01\n1969-12-31\n", "", "-86400,0,3600\n"},
        {"at,n\n1970-01-02,7\n", "", "7\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
    expect(0, "seq -2000000000 7654321 9000000000 > seconds; python3 -c 'import sys, datetime as d\n"
              "for s in sys.stdin: print(d.datetime(1970, 1, 1) + d.timedelta(seconds=int(s)))' < seconds | "
              "bitfloor dump - | cmp - <(paste -sd, seconds)");
}

TEST(errors_quote_the_bad_cell) {
    const example examples[] = {
        {"2031-02-28\n2031-02-29\n", "", ":2: '2031-02-29' is not a valid time"},
        {"03/04/2031\n03/05/2031\n", "", "not in ISO 8601"},
        {"n,at\na,4 Mar 2031 10:00\nb,5 Mar 2031 10:00\n", "", "not in ISO 8601"},
        {"2031-02-28\n17\n", "", ":2: '17' is not an ISO 8601 time"},
        {"10.0.0.1\n10.0.0.256\n", "", ":2: '10.0.0.256' is not an IPv4 address"},
        {"1-3\n12-10\n", "", ":2: the range '12-10' runs backwards"},
    };
    all_refused_with(examples, COUNT_OF(examples));
}

TEST(hashes_keep_their_width) {
    const example examples[] = {
        {MD5_B "  b [1].txt\n" MD5_A "\n" MD5_B "\n", "--unique", MD5_A "," MD5_B "\n"},
        {MD5_B ":3\n" MD5_A ":12\n", "", MD5_A "," MD5_B "\n"}};
    all_read_as(examples, COUNT_OF(examples));
    const example refused[] = {{MD5_A "\n" MD5_B "00000000\n", "", ":2: the dataset mixes"},
                               {MD5_A "\n92eb5ffe\n", "", ":2:"}};
    all_refused_with(refused, COUNT_OF(refused));

    /* The two hashes differ only below their top 64 bits. The codec copies 2 x 8 bytes, and the other
     * 2 x 8 bytes are stored uncompressed. */
    expect(0, "printf '%%s\\n' " MD5_A
              " 0cc175b9c0f1b6a80000000000000000 | bitfloor run - --codec copy --no-time --out h");
    const char *wanted[][2] = {
        {"dataset", "stdin"}, {"status", "ok"}, {"width", "128"}, {"bytes", "32"}, {"bound_bits", "255"}};
    for (size_t i = 0; i < COUNT_OF(wanted); i++)
        assert_string_equal(result_entry("h", "copy", wanted[i][0]), wanted[i][1]);
}

TEST(several_hashes_in_a_line_are_a_list) {
    const example examples[] = {
        {MD5_A "," MD5_A "," MD5_B "\n" MD5_B "\n", "", MD5_A "," MD5_A "," MD5_B "\n" MD5_B "\n"},
        {MD5_B "\n" MD5_A "\n" MD5_A ", " MD5_B "\n", "", MD5_B "\n" MD5_A "\n" MD5_A "," MD5_B "\n"},
        {MD5_A "," MD5_B "\n" MD5_B "\n", "--format hashes", MD5_A "," MD5_B "\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
    /* The first such line may come long after the sample that decides the layout. */
    expect(0, "(seq -f a%%031.0f 50000; echo " MD5_A "," MD5_B ") > late; bitfloor dump late | cmp - late");
    assert_has(expect(2, "sed '600s/$/ name/' late | bitfloor dump -").err,
               "stdin:50001: this line is a list of hashes");
    assert_has(expect(0, "printf '" MD5_A "\\n" MD5_B " " MD5_A "\\n' | bitfloor dump -").err,
               "warning: stdin:2: only the first hash");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_is_read_in_every_layout),
        cmocka_unit_test(times_get_the_coarsest_unit_that_keeps_every_digit),
        cmocka_unit_test(errors_quote_the_bad_cell),
        cmocka_unit_test(hashes_keep_their_width),
        cmocka_unit_test(several_hashes_in_a_line_are_a_list),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
