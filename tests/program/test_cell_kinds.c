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

TEST(decimals_are_scaled_exactly) {
    const example examples[] = {
        {"1.5\n-0.25\n+3\n.75\n2.500\n", "--decimals 2", "-25,75,150,250,300\n"},
        {"1,5\n2,25\n7\n", "--decimals 2", "150,225,700\n"},
        {"1,5; 2,25 ;7\n", "--decimals 2", "150,225,700\n"},
        {"1.5,2.5,3,4\n", "--decimals 1", "15,25,30,40\n"},
        {"[1,5]", "--decimals 1", "10,50\n"},
        {"1.5e-3\n1.93E9\n", "--decimals 6", "1500,1930000000000000\n"},
        {"18446744073.709551615\n", "--decimals 9", "18446744073709551615\n"},
        {"-9223372036.854775808\n", "--decimals 9", "-9223372036854775808\n"},
        {"id,price\n1,2.5\n2,3\n", "--decimals 1", "25,30\n"},
        {"n,price\na,\"2,5\"\nb,3\n", "--decimals 1", "25,30\n"},
        {"n,price\na,7.5\nb,\"1,200\"\nc,\"1,234.5\"\n", "--decimals 1", "75,12000,12345\n"},
        {"2.000\n1.234,50\n999,25\n", "--decimals 2 --format thousands", "99925,123450,200000\n"},
        {"{\"id\": 1, \"t\": 2.5}\n{\"id\": 2, \"t\": 3}\n", "--decimals 1", "25,30\n"},
        {"[1] 1.5 2.0\n", "--decimals 1", "15,20\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
    const example refused[] = {
        {"1.5\n1.25\n", "--decimals 1", ":2: '1.25' has more digits"},
        {"18446744073.709551616\n", "--decimals 9", "does not fit in 64 bits"},
        {"-9223372036.854775809\n", "--decimals 9", "does not fit in 64 bits"},
        {"1.23457E+11\n", "--decimals 1", "rounded"},
        {"n;p\na;1,5\nb;2.5\n", "--decimals 1",
         ":3: '2.5' and an earlier value have different decimal signs"},
        {"1.5\n0x10\n", "--decimals 1", ":2: '0x10' is not a decimal number"},
        {"1.5\n3-7\n", "--decimals 1", ":2: '3-7' is not a decimal number"},
    };
    all_refused_with(refused, COUNT_OF(refused));
    /* Integers must not bypass the scale on a fast path, in any layout. */
    const char *forms[] = {"cat", "paste -sd' '", "sed '1s/^/[/; s/$/,/; $s/,/]/'", "sed 's/.*/{\"id\": &}/'",
                           "sed 's/^/x,/; 1s/^/n,id\\n/'"};
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        expect(0, "seq 1000 9000 | %s | bitfloor dump - --decimals 2 | cmp - <(seq -s, 100000 100 900000)",
               forms[i]);
}

TEST(bare_hex_is_read_with_its_option_and_never_silently_without) {
    const example examples[] = {
        {"ff\n10\n0x20\n1E3\n", "--hex", "16,32,255,483\n"},
        {"id\nffffffffffffffff\n-0\n", "--hex", "0,18446744073709551615\n"},
        {"[ff, 10]", "--hex", "16,255\n"},
        {"n,cell\n1,10\n2,a0\n", "--hex", "16,160\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
    const example refused[] = {{"10\n10000000000000000\n", "--hex", ":2: '10000000000000000' does not fit"},
                               {"10\n1g\n", "--hex", ":2: '1g' is not a hex integer"}};
    all_refused_with(refused, COUNT_OF(refused));
    all_warn(&(doubtful_example){"12e4\n1300\n", "1300,120000\n", "--hex", "4836,4864\n"}, 1);
    assert_has(expect(0, "printf 'ff\\n10\\n' | bitfloor dump -").err, "warning: stdin:1: 'ff'");
}

TEST(times_follow_their_format_in_every_layout) {
    const char *texts[] = {"Mar 4, 2031\nMar 5, 2031\n", "day\nMar 4, 2031\nMar 5, 2031\n",
                           "n,day\n1,\"Mar 4, 2031\"\n2,\"Mar 5, 2031\"\n",
                           "[\"Mar 4, 2031\", \"Mar 5, 2031\"]",
                           "{\"n\": 1, \"day\": \"Mar 4, 2031\"}\n{\"n\": 2, \"day\": \"Mar 5, 2031\"}\n"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        all_read_as(&(example){texts[i], "--time-format '%b %d, %Y'", "1930348800,1930435200\n"}, 1);
    all_read_as(&(example){"id,day\n5,20310304\n", "--time-format %Y%m%d", "1930348800\n"}, 1);
}

TEST(a_time_of_day_counts_from_midnight) {
    const example examples[] = {{"9:10:00\n25:10:00\n", "", "33000,90600\n"},
                                {"at,took\n1970-01-02T00:00:00Z,00:00:07\n", "", "86400\n"}};
    all_read_as(examples, COUNT_OF(examples));
    assert_has(expect(0, "echo 10:00:01 | bitfloor dump -").err, "seconds since midnight");
}

TEST(a_refused_spelling_comes_with_a_command_that_reads_it) {
    const remedy_example examples[] = {
        {"1.5\n2.125\n-3\n", "", ":1: '1.5' is a fraction", "-3000,1500,2125\n"},
        {"1.5 2.5 3.75\n", "", "is a fraction", "150,250,375\n"},
        {"[1.5, 2.125]", "", "is a fraction", "1500,2125\n"},
        {"1.5\n1.25\n", "--decimals 1", "more digits", "125,150\n"},
        {"1,234.50\n999.25\n", "", "'1,234.50'", "99925,123450\n"},
        {"1.234,50\n999,25\n", "--decimals 2", "thousands separators", "99925,123450\n"},
        {"n,p\na,\"1,200\"\nb,7.5\n", "--decimals 1", "different decimal signs", "75,12000\n"},
        {"wert\n1,5\n2,25\n", "--column wert", ":2: '1,5'", "150,225\n"},
        {"999\n1,234\n5,678\n", "", "thousands separators", "999,1234,5678\n"},
        {"3\n1.000\n", "", "the point before 000", "3,1000\n"},
        {"891f8d7a003ffff\n", "", "hexadecimal", "617548228912742399\n"},
        {"00602264\n006022e4\n", "", ":2: '006022e4'", "6300260,6300388\n"},
        {"123e45678\n13000000\n", "", "hexadecimal", "318767104,4897134200\n"},
        {"ff\nab\n", "", "hexadecimal", "171,255\n"},
        {"n,id\nx,ff\ny,a0\n", "", "hexadecimal", "160,255\n"},
        {"Mar 4, 2031\nMar 5, 2031\n", "", "--time-format", "1930348800,1930435200\n"},
        {"n,at\na,24/03/2031\nb,25/03/2031\n", "", "not in ISO 8601", "1932076800,1932163200\n"},
    };
    all_remedied(examples, COUNT_OF(examples));
}

TEST(nothing_that_changes_a_time_is_ignored) {
    const remedy_example examples[] = {
        {"2031-03-04 10:00:01 AM up\n2031-03-04 01:00:01 PM down\n", "--column 1", "'AM'",
         "1930384801,1930395601\n"},
        {"t,n\n10:00:01 PM,a\n9:10:00 AM,b\n", "", "'PM'", "33000,79201\n"},
        {"2031-03-04\t10:00:01\t/a\n2031-03-04\t10:00:04\t/b\n", "--column 1", "time of day",
         "1930384801,1930384804\n"},
        {"date,time,n\n2031-03-04,10:00:01,a\n2031-03-04,10:00:04,b\n", "", "time of day",
         "1930384801,1930384804\n"},
        {"2031-03-04 10:00:01,250\n2031-03-04 10:00:02,500\n", "--column 1", "fraction",
         "1930384801250,1930384802500\n"},
    };
    all_remedied(examples, COUNT_OF(examples));
    assert_has(expect(0, "echo '2031-03-04 11:00:01 CET up' | bitfloor dump - --column 1").err,
               "zone name 'CET'");
    assert_has(expect(0, "echo '2031-03-04T11:00:01,25+01:00' | bitfloor dump - --column 1").err,
               "warning: stdin:1:");
}

TEST(known_forms_that_are_not_read_are_named) {
    const example examples[] = {
        {"2001:db8::/32\n", "", "IPv6"},
        {"fe80::1\n::1\n", "", "IPv6"},
        {"n,id\na,01ARZ3NDEKTSV4RRFFQ69G5FAV\n", "", "ULID"},
        {"OjAAAAEAAAAAAAMAEAAAAAUATQAGBKAP\n", "", "base64"},
        {"aa:bb:cc:00:11:22\n", "", "MAC"},
        {"–5\n6\n7\n", "", ":1: '–5'"},
    };
    all_refused_with(examples, COUNT_OF(examples));
}

TEST(pack_names_the_scale_and_the_hex_spelling) {
    assert_has(expect(0, "echo 1.25 | bitfloor pack - --decimals 2 --out scaled.bf").err,
               "the scale of --decimals");
    assert_has(expect(0, "echo 10 | bitfloor pack - --hex --out hex.bf").err, "the hex spelling");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_is_read_in_every_layout),
        cmocka_unit_test(times_get_the_coarsest_unit_that_keeps_every_digit),
        cmocka_unit_test(errors_quote_the_bad_cell),
        cmocka_unit_test(hashes_keep_their_width),
        cmocka_unit_test(several_hashes_in_a_line_are_a_list),
        cmocka_unit_test(decimals_are_scaled_exactly),
        cmocka_unit_test(bare_hex_is_read_with_its_option_and_never_silently_without),
        cmocka_unit_test(times_follow_their_format_in_every_layout),
        cmocka_unit_test(a_time_of_day_counts_from_midnight),
        cmocka_unit_test(a_refused_spelling_comes_with_a_command_that_reads_it),
        cmocka_unit_test(nothing_that_changes_a_time_is_ignored),
        cmocka_unit_test(known_forms_that_are_not_read_are_named),
        cmocka_unit_test(pack_names_the_scale_and_the_hex_spelling),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
