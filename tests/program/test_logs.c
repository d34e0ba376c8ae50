/* Logs: --time-format, --extract, and the commands that are suggested for lines that cannot be read. The
 * expected times come from GNU date and the C library, and the expected matches from the C library's
 * regexec. */
#include <regex.h>
#include <time.h>

#include "datasets/readers/text/pattern.h"
#include "datasets/readers/text/times.h"
#include "tests/support/examples.h"

static text_span span_of(const char *text) {
    return (text_span){(const uint8_t *)text, strlen(text)};
}

/* A linear congruential generator, so that the cases are the same on every machine. */
static uint64_t random_below(uint64_t *seed, uint64_t limit) {
    *seed = *seed * UINT64_C(6364136223846793005) + 1;
    return (*seed >> 24) % limit;
}

/* ---- Time formats ---- */

#define WHOLE_LINES "--extract '.+' --time-format "

TEST(a_format_reads_each_directive) {
    const example examples[] = {
        {"04/03/2031 10:00:01\n", WHOLE_LINES "'%d/%m/%Y %H:%M:%S'", "1930384801\n"},
        {"4/3/31 9:00\n", WHOLE_LINES "'%-d/%-m/%y %R'", "1930381200\n"},
        {"68-01-01\n69-01-01\n", WHOLE_LINES "%y-%m-%d", "-31536000,3092601600\n"},
        {"TUESDAY march  4 2031\n", WHOLE_LINES "'%A %B %e %Y'", "1930348800\n"},
        {"2032 366\n", WHOLE_LINES "'%Y %j'", "1988064000\n"},
        {"2031-03\n", WHOLE_LINES "%Y-%m", "1930089600\n"},
        {"12:00:00 AM\n12:00:00 pm\n01:00:01 PM\n", WHOLE_LINES "%r", "0,43200,46801\n"},
        {"04/Mar/2031:05:00:01 -0500\n04/Mar/2031:15:30:02 +05:30\n04/Mar/2031:10:00:03 Z\n",
         WHOLE_LINES "'%d/%b/%Y:%T %z'", "1930384801,1930384802,1930384803\n"},
        {"2031-03-04 10:00:01 GMT\n", WHOLE_LINES "'%F %T %Z'", "1930384801\n"},
        {"20310304100001.25\n20310304100002\n", WHOLE_LINES "%Y%m%d%H%M%S.%f",
         "1930384801250,1930384802000\n"},
        {"-1.25\n1930384801.5\n", WHOLE_LINES "%s.%f", "-1250,1930384801500\n"},
        {"25:10\n100:00\n", WHOLE_LINES "%H:%M", "90600,360000\n"},
        {"2031-03-04\t10:00:01\n", WHOLE_LINES "'%F %T'", "1930384801\n"},
        {"2031-03-04T05:00:01,250000000-05:00\n", "--column 1", "1930384801250000000\n"},
        {"9:05:00\n25:10:00\n", "", "32700,90600\n"},
        {"04/03/2031 10:00:01 7\n04/03/2031 10:00:04 9\n", "--column 1 --time-format '%d/%m/%Y %T'",
         "1930384801,1930384804\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(the_machines_zone_changes_nothing) {
    write_text("in.txt", "04/07/2031 10:00:01\n");
    const char *command = "TZ=EST5EDT bitfloor dump in.txt " WHOLE_LINES "'%d/%m/%Y %T'";
    assert_string_equal(expect(0, "%s", command).out, "1940925601\n");
}

TEST(a_format_without_a_year_gets_a_warning) {
    write_text("in.txt", "Feb 29 10:00:01\n");
    printed result = expect(0, "bitfloor dump in.txt %s", WHOLE_LINES "'%b %d %T'");
    assert_string_equal(result.out, "68205601\n");
    assert_has(result.err, "has no year");
}

TEST(bad_formats_and_impossible_times_are_refused) {
    const example examples[] = {
        {"1\n", "--time-format yyyy-MM-dd", "no directive"},
        {"1\n", "--time-format %Y-%Q", "%Q is not a directive"},
        {"1\n", "--time-format %Y%", "ends within a directive"},
        {"1\n", "--time-format '%F %H:%m'", "second time"},
        {"1\n", "--time-format %Y-%M-%d", "no month"},
        {"1\n", "--time-format %I:%M", "%I needs %p"},
        {"1\n", "--time-format '%H:%M %p'", "%p goes with %I"},
        {"1\n", "--time-format '%s %z'", "whole time"},
        {"1\n", "--time-format '%F %j'", "%j cannot"},
        {"1\n", "--time-format %H:%M.%f", "%f needs"},
        {"29/02/2031\n", WHOLE_LINES "%d/%m/%Y", "not a valid time"},
        {"2031 366\n", WHOLE_LINES "'%Y %j'", "not a valid time"},
        {"2031-03-04 25:00\n", WHOLE_LINES "'%F %R'", "not a valid time"},
        {"13:00 PM\n", WHOLE_LINES "'%I:%M %p'", "not a valid time"},
        {"Mon 2031-03-04\n", WHOLE_LINES "'%a %F'", "weekday"},
        {"2031-03-04 10:00 CST\n", WHOLE_LINES "'%F %R %Z'", "zone name"},
        {"04/03/2031\n", WHOLE_LINES "%d/%m/%y", "in.txt:1"},
        {"04/03/31\n", WHOLE_LINES "%d/%m/%Y", "in.txt:1"},
        {"1930384801250\n", WHOLE_LINES "%s", "in.txt:1"},
    };
    all_refused_with(examples, COUNT_OF(examples));
}

/* Formats are put together at random, and strftime prints a random time in each. */
TEST(any_format_reads_what_strftime_prints) {
    const char *weekdays[] = {"", "%a ", "%A, "}, *joints[] = {" ", "T", ":", "\t", " %% "},
               *dates[] = {"%F", "%d/%m/%Y", "%D", "%e %B %Y", "%b %e, %Y", "%Y%m%d", "%y%j", "%Y.%j"},
               *clocks[] = {"%T", "%r", "%H%M%S", "%l.%M.%S%p", "%k h %M min %S s"};
    uint64_t seed = 23;
    for (int i = 0; i < 20000; i++) {
#define ANY(choices) choices[random_below(&seed, COUNT_OF(choices))]
        char format[80], text[160];
        const char *weekday = ANY(weekdays), *date = ANY(dates), *joint = ANY(joints), *clock = ANY(clocks);
        snprintf(format, sizeof format, "%s%s%s%s", weekday, date, joint, clock);
        int64_t seconds = (int64_t)random_below(&seed, 3000000000);
        int offset = 15 * ((int)random_below(&seed, 97) - 48); /* in minutes */
        unsigned microseconds = (unsigned)random_below(&seed, 1000000);
        struct tm local;
        gmtime_r(&(time_t){seconds + 60 * offset}, &local);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
        size_t size = strftime(text, sizeof text, format, &local);
#pragma GCC diagnostic pop
        snprintf(text + size, sizeof text - size, ",%06u %c%02d%02d", microseconds, offset < 0 ? '-' : '+',
                 abs(offset) / 60, abs(offset) % 60);
        snprintf(format + strlen(format), sizeof format - strlen(format), ",%%f %%z");
        parsed_time time;
        if (!check_time_format(format) || scan_time_as(format, span_of(text), &time) != strlen(text) ||
            !time.is_valid || time.seconds != seconds || time.nanoseconds != 1000 * microseconds)
            fail_msg("'%s' was misread with '%s'", text, format);
    }
}

TEST(text_that_changes_a_time_is_found) {
    const struct {
        const char *line;
        time_suffix_kind kind;
    } cases[] = {{"2031-03-04 10:00:01 PM x", SUFFIX_HALF_DAY},
                 {"2031-03-04 10:00:01 CEST", SUFFIX_ZONE_NAME},
                 {"2031-03-04 10:00 Asia/Tokyo", SUFFIX_ZONE_NAME},
                 {"2031-03-04 10:00:01,25 x", SUFFIX_FRACTION},
                 {"2031-03-04 10:00:01 +02 x", SUFFIX_OFFSET},
                 {"2031-03-04 10:00:01 GMT+2", SUFFIX_OFFSET},
                 {"2031-03-04\t10:00:01", SUFFIX_TIME_OF_DAY},
                 {"2031-03-04 10:00:01 CRIT x", NO_SUFFIX},
                 {"2031-03-04 10:00:01 GMT", NO_SUFFIX},
                 {"2031-03-04 10:00:01 -12", NO_SUFFIX},
                 {"2031-03-04 10:00:01 AMOUNT", NO_SUFFIX},
                 {"2031-03-04 17", NO_SUFFIX}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        parsed_time time;
        text_span line = span_of(cases[i].line), rest = drop_prefix(line, scan_time(line, &time));
        if (find_time_suffix(&time, rest, 0).kind != cases[i].kind)
            fail_msg("wrong suffix in '%s'", cases[i].line);
    }
}

/* ---- Patterns ---- */

TEST(the_first_group_of_every_match_is_a_cell) {
    const char *log = "a id=3 id=17\r\nnothing\r\nb id=9";
    const example examples[] = {
        {log, "--extract 'id=([0-9]+)'", "3,9,17\n"},
        {log, "--extract 'id=([0-9]+)$'", "9,17\n"},
        {log, "--extract '^[ab] id=(\\d+)'", "3,9\n"},
        {log, "--extract '[0-9]*'", "3,9,17\n"},
        {log, "--extract 'id=([0-9]+)' --format lists", "3,17\n\n9\n"},
        {"id=3 uid=5\n", "--extract '\\bid=([0-9]+)'", "3\n"},
        {"id=0x1f ok\n", "--extract 'id=([0-9]+|0x[0-9a-f]+).*'", "31\n"},
        {"n=\nn=4\n", "--extract 'n=([0-9]+)?'", "4\n"},
        {"at 1f\n", "--extract 'at (.*)' --hex", "31\n"},
        {"took 1.25s\n", "--extract 'took (.*)s' --decimals 3", "1250\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
    write_text("in.txt", log);
    assert_has(expect(0, "bitfloor dump in.txt --extract 'id=([0-9]+)'").err, "1 line without a match");
}

TEST(a_pattern_that_cuts_a_value_short_gets_a_warning) {
    write_text("in.txt", "2031-03-04 01:00:01 PM took=1.5\n");
    assert_has(expect(0, "bitfloor dump in.txt --extract '^([-0-9]+ [0-9:]+)'").err, "'PM'");
    assert_has(expect(0, "bitfloor dump in.txt --extract 'took=([0-9]+)'").err, "a point and more digits");
}

TEST(bad_patterns_are_refused) {
    const example examples[] = {
        {"1\n", "--extract '(1'", "has no )"},
        {"1\n", "--extract '1)'", "has no ("},
        {"1\n", "--extract '[1'", "has no ]"},
        {"1\n", "--extract '[9-0]'", "backwards"},
        {"t1\n", "--extract '[\\t](1)'", "no meaning within brackets"},
        {"a1\n", "--extract '[^\\S](1)'", "no meaning within brackets"},
        {"1\n", "--extract '*1'", "follows nothing"},
        {"1\n", "--extract '1{2,1}'", "count"},
        {"1\n", "--extract '(1)\\1'", "back-references"},
        {"1\n", "--extract '(?:1)'", "not POSIX"},
        {"1\n", "--extract '(.*?)'", "not POSIX"},
        {"1\n", "--extract '([0-9])+'", "is repeated"},
        {"1\n", "--extract 'id=(.*)'", "matches nothing"},
        {"1\n", "--extract 1 --column 1", "--column"},
        {"n=1\nn=x\n", "--extract 'n=(.*)'", "in.txt:2"},
        {"1234", "--extract 1 --format u32", "--extract"},
    };
    all_refused_with(examples, COUNT_OF(examples));
}

/* A matcher that backtracks, or that restarts at every byte, would need hours for these. */
TEST(hostile_patterns_and_lines_end) {
    expect(0, "head -c 1000000 /dev/zero | tr '\\0' 1 > ones.txt");
    const char *cases[][2] = {{"(x)(((1{99}){99}){99}){99}", "too large"}, {"(x)(1?){900}", "too large"},
                              {"((1+1+)+)y", "matches nothing"},           {"((1|11)*)*y", "is repeated"},
                              {"(.*.*.*.*)y", "matches nothing"},          {"1|1.*y", "too many steps"},
                              {"(.*1.{900})y", "too many steps"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_has(expect(2, "bitfloor dump ones.txt --extract '%s'", cases[i][0]).err, cases[i][1]);
    assert_has(expect(2, "bitfloor dump ones.txt --extract \"$(printf '(%%.0s' {1..999})\"").err, "nested");
    expect(0, "head -c 17000000 /dev/zero | tr '\\0' x > long.txt");
    assert_has(expect(2, "bitfloor dump long.txt --extract 1").err, "limit of --extract");
}

enum { LONGEST_EXPRESSION = 1000 };

static void append_to(char *expression, const char *piece) {
    size_t size = strlen(expression);
    snprintf(expression + size, LONGEST_EXPRESSION - size, "%s", piece);
}

/* Appends up to three random atoms with random repetitions. Groups may nest `depth` deep. */
static void append_random_pieces(char *expression, uint64_t *seed, int depth) {
    const char *atoms[] = {"a", "b", "c", ".", "[ab]", "[^a]"},
               *repetitions[] = {"", "", "", "*", "+", "?", "{2}", "{0,2}", "{1,}"};
    for (uint64_t count = 1 + random_below(seed, 3); count > 0; count--) {
        if (depth > 0 && random_below(seed, 4) == 0) {
            append_to(expression, "(");
            append_random_pieces(expression, seed, depth - 1);
            append_to(expression, "|");
            append_random_pieces(expression, seed, depth - 1);
            append_to(expression, ")");
        } else {
            append_to(expression, atoms[random_below(seed, COUNT_OF(atoms))]);
        }
        append_to(expression, repetitions[random_below(seed, COUNT_OF(repetitions))]);
    }
}

/* The C library's groups do not always follow POSIX where there are alternatives, so they are compared only
 * in patterns without any. The final c rules out empty matches. */
TEST(random_patterns_match_as_in_the_c_library) {
    uint64_t seed = 23;
    for (int i = 0; i < 2000; i++) {
        char expression[LONGEST_EXPRESSION] = "", line[13] = "";
        if (i % 5 == 0) append_to(expression, "^");
        append_random_pieces(expression, &seed, 0);
        append_to(expression, "(");
        append_random_pieces(expression, &seed, i % 2);
        append_to(expression, ")");
        append_random_pieces(expression, &seed, i % 2);
        append_to(expression, i % 7 ? "c" : "c$");
        regex_t reference;
        pattern *compiled = compile_pattern(expression);
        assert_non_null(compiled);
        assert_int_equal(regcomp(&reference, expression, REG_EXTENDED), 0);
        for (int j = 0; j < 20; j++) {
            for (size_t k = 0; k + 1 < sizeof line; k++) line[k] = (char)('a' + random_below(&seed, 3));
            regmatch_t wanted[2];
            pattern_match match;
            bool matches = regexec(&reference, line, 2, wanted, 0) == 0;
            bool ok =
                matches == (find_match(compiled, span_of(line), &(size_t){0}, &match) == PATTERN_MATCHED);
            const text_span spans[] = {match.whole, match.group};
            for (int k = 0; ok && matches && k < 2 - i % 2; k++)
                ok = (const char *)spans[k].at == line + wanted[k].rm_so &&
                     spans[k].size == (size_t)(wanted[k].rm_eo - wanted[k].rm_so);
            if (!ok) fail_msg("'%s' matches '%s' differently", expression, line);
        }
        regfree(&reference);
        free_pattern(compiled);
    }
}

/* ---- Suggested commands ---- */

/* Checks that the text is refused, and that the command at the end of the message gives the wanted lists.
 * Returns the message. */
static char *run_suggestion(example log) {
    write_text("it's.log", log.text);
    expect(2, "bitfloor dump \"it's.log\" %s 2> said", log.options);
    char *message = read_text_file("said");
    assert_has(message, "try: bitfloor dump ");
    const char *lists = expect(0, "sed -n 's/.*try: //p' said | bash -e").out;
    if (strcmp(lists, log.wanted) != 0) fail_msg("%s gave %s", message, lists);
    return message;
}

TEST(the_suggested_command_reads_the_log) {
    const char *both = "1930384801,1930384804\n",
               *access = "192.0.2.1 - - [04/Mar/2031:05:00:01 -0500] \"GET /a HTTP/1.1\" 200 17\n"
                         "192.0.2.7 - ada [04/Mar/2031:05:00:04 -0500] \"GET /b?n=[1] HTTP/1.1\" 404 3\n",
               *pairs =
                   "ts=2031-03-04T10:00:01Z uid=5 id=17\nts=2031-03-04T10:00:04Z msg=\"a b\" id=19 uid=6\n";
    const example logs[] = {
        {"[2031-03-04 10:00:01] app.INFO: a\n[2031-03-04 10:00:04] app.INFO: b\n", "--column 1", both},
        {"[2031-03-04 10:00:01] app.INFO: a\n[2031-03-04 10:00:04] app.INFO: b\n", "", both},
        {"[Tue Mar 04 10:00:01 2031] [notice] a\n[Tue Mar 04 10:00:04 2031] [error] b\n", "", both},
        {"Tue Mar  4 10:00:01 UTC 2031\nTue Mar  4 10:00:04 UTC 2031\n", "", both},
        {"Tue, 04 Mar 2031 11:00:01 +0100\nTue, 04 Mar 2031 11:00:04 +0100\n", "", both},
        {"2031/03/04 10:00:01 [error] 7#7: a\n2031/03/04 10:00:04 [warn] 7#7: b\n", "--column 1", both},
        {"Dec 10 06:55:46 host sshd[7]: a\nDec 10 06:55:48 host sshd[7]: b\n", "", "92818546,92818548\n"},
        {"Dec 10 06:55:46 host sshd[7]: a\nDec 10 06:55:48 host sshd[7]: b\n", "--column 1",
         "92818546,92818548\n"},
        {access, "--column 4", both},
        {"09:05\n10:30\n", "", "32700,37800\n"},
        {"9:05 AM\n1:30 PM\n", "", "32700,48600\n"},
        {"at,n\n09:05,1\n10:30,2\n", "--column at", "32700,37800\n"},
        {"at,name\n09:05,x\n10:30,y\n", "", "32700,37800\n"},
        {"{\"at\":\"09:05\"}\n{\"at\":\"10:30\"}\n", "--column at", "32700,37800\n"},
        {"commit x\nauthor Kim <k@example.org> 1930384801 +0000\n\n    Start\n\n"
         "commit y\nauthor A. N. Other <a@example.org> 1930384804 +0100\n",
         "", both},
        {pairs, "", both},
        {pairs, "--column ts", both},
        {pairs, "--column id", "17,19\n"},
        {"2031-03-04 10:00:01,250 INFO a\n2031-03-04 10:00:04,300 ERROR b\nTraceback (most recent call "
         "last):\n"
         "  File \"a.py\", line 3\n2031-03-04 10:00:05,300 INFO c\n",
         "--column 1", "1930384801250,1930384804300,1930384805300\n"},
        {"2031-03-04 10:00:01 AM a\n2031-03-04 01:00:01 PM b\n", "--column 1", "1930384801,1930395601\n"},
        {"2031-03-04\t10:00:01\t/a\n2031-03-04\t10:00:04\t/b\n", "--column 1", both},
        {"at,n\n04/03/2031 10:00:01,363\n13/03/2031 10:00:01,120\n", "--column at",
         "1930384801,1931162401\n"},
        {"at,n\n03/04/2031 10:00:01,363\n03/13/2031 10:00:01,120\n", "--column at",
         "1930384801,1931162401\n"},
        {"n;at\n1;4.3.2031\n2;13.3.2031\n", "--column at", "1930348800,1931126400\n"},
    };
    for (size_t i = 0; i < COUNT_OF(logs); i++) {
        char *message = run_suggestion(logs[i]);
        assert_lacks(message, "ambiguous");
        free(message);
    }
}

/* Each log is taken for another layout, or has another date or number that the readers notice first. */
TEST(the_suggestion_reads_the_time_of_each_line) {
    const char *both = "1930384801,1930384804\n", *halves = "1930384801500,1930384804250\n",
               *trace = "[2031-03-04 10:00:01] app.ERROR: no class\n[stacktrace]\n#0 main\n"
                        "[previous exception] [object]\n[2031-03-04 10:00:04] app.INFO: stop\n",
               *prefixed =
                   "proxy | {\"ts\":1930384801.5,\"size\":17}\nproxy | {\"ts\":1930384804.25,\"size\":19}\n";
    const example logs[] = {
        {trace, "", both},
        {trace, "--column 1", both},
        {"[pid: 7|req: 1/1] {3 vars} [Tue Mar  4 10:00:01 2031] POST /x\n"
         "[pid: 7|req: 2/2] {3 vars} [Tue Mar  4 10:00:04 2031] POST /y\n",
         "", both},
        {"logger=main t=2031-03-04T10:00:01Z msg=start\nlogger=main t=2031-03-04T10:00:04Z msg=stop\n", "",
         both},
        {"- 1930384801 2031.03.04 host up\n- 1930384804 2031.03.04 host down\n", "", both},
        {"web 2031-03-04T10:00:01Z since 13 Mar 2030 09:00:00\nweb 2031-03-04T10:00:04Z listening\n", "",
         both},
        {"20310304.100001 worker up\n20310304.100004 worker down\n", "", both},
        {"2031-063T10:00:01 worker up\n2031-063T10:00:04 worker down\n", "", both},
        {"I0304 10:00:01.500000 7 main.go:3] up\nE0305 10:00:04.250000 7 main.go:9] down\n", "",
         "68551201500000,68637604250000\n"},
        {prefixed, "", halves},
        {prefixed, "--column ts", halves},
        {prefixed, "--column size", "17,19\n"},
    };
    for (size_t i = 0; i < COUNT_OF(logs); i++) free(run_suggestion(logs[i]));
}

TEST(a_time_in_json_gets_a_format) {
    const char *both = "1930384801,1930384804\n";
    const example replies[] = {
        {"[{\"id\":1,\"at\":\"Tue Mar 04 10:00:01 +0000 2031\"},{\"id\":2,\"at\":\"Tue Mar 04 10:00:04 +0000 "
         "2031\"}]",
         "--column at", both},
        {"{\"a\": {\"at\": \"04\\/Mar\\/2031:05:00:01 -0500\"}}\n{\"a\": {\"at\": \"04\\/Mar\\/2031:05:00:04 "
         "-0500\"}}\n",
         "--column a.at", both},
        /* Only the dates with the same key decide the order of day and month. */
        {"{\"at\":\"03/04/2031\",\"due\":\"13/04/2031\"}\n{\"at\":\"03/13/2031\",\"due\":\"14/04/2031\"}\n",
         "--column at", "1930348800,1931126400\n"},
        {"{\"at\":[\"Mar 4, 2031\",\"Mar 13, 2031\"]}", "--column 'at[]' --time-format %F",
         "1930348800,1931126400\n"},
        {"{\"user\":{\"id\":5},\"id\":17}\n{\"user\":{\"id\":6},\"id\":19}\n", "--column nothing.x",
         "17,19\n"},
    };
    for (size_t i = 0; i < COUNT_OF(replies); i++) {
        char *message = run_suggestion(replies[i]);
        assert_lacks(message, "ambiguous");
        free(message);
    }
    write_text("in.json", "{\"a\":{\"n\":1,\"m\":2,\"at\":\"04/03/2031\"}}");
    assert_has(expect(2, "bitfloor dump in.json --column a.x").err, "a.at (04/03/2031)");
}

TEST(a_pattern_that_reads_few_lines_is_named_as_such) {
    char *message =
        run_suggestion((example){"[2031-03-04 10:00:01] error\nat a\nat b\n", "", "1930384801\n"});
    assert_has(message, "only 1 of the first 3 lines");
    free(message);
}

TEST(the_label_before_a_logs_field_names_is_no_column) {
    const example examples[] = {
        {"#fields\tsent\treceived\tpackets\n#types\tcount\tcount\tcount\n3\t50\t7\n17\t60\t9\n",
         "--column sent", "3,17\n"},
        {"#Fields: date time status bytes ms\n2031-03-04 10:00:01 200 17 5\n2031-03-04 10:00:04 404 19 6\n",
         "--column bytes", "17,19\n"},
        {"#fields\tsent\n3\t50\n17\t60\n", "--column sent", "50,60\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(an_ambiguous_order_of_day_and_month_is_named) {
    char *message = run_suggestion(
        (example){"at,n\n04/03/2031,1\n05/03/2031,2\n", "--column at", "1930348800,1930435200\n"});
    assert_has(message, "ambiguous");
    assert_has(message, "'%m/%d/%Y'");
    free(message);
}

TEST(no_pattern_is_suggested_where_it_would_not_help) {
    assert_lacks(expect(0, "echo '2031-03-04 11:00:01 CET a' | bitfloor dump - --column 1").err, "--extract");
    assert_lacks(expect(2, "echo '# n=0, 2031-03-04' | bitfloor dump -").err, "--extract");
    assert_lacks(expect(2, "printf '3\\n17\\n2x5\\n' | bitfloor dump -").err, "--extract");
    assert_lacks(expect(2, "printf '2031-03-04\\n2031-13-04\\n' | bitfloor dump -").err, "--extract");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_format_reads_each_directive),
        cmocka_unit_test(the_machines_zone_changes_nothing),
        cmocka_unit_test(a_format_without_a_year_gets_a_warning),
        cmocka_unit_test(bad_formats_and_impossible_times_are_refused),
        cmocka_unit_test(any_format_reads_what_strftime_prints),
        cmocka_unit_test(text_that_changes_a_time_is_found),
        cmocka_unit_test(the_first_group_of_every_match_is_a_cell),
        cmocka_unit_test(a_pattern_that_cuts_a_value_short_gets_a_warning),
        cmocka_unit_test(bad_patterns_are_refused),
        cmocka_unit_test(hostile_patterns_and_lines_end),
        cmocka_unit_test(random_patterns_match_as_in_the_c_library),
        cmocka_unit_test(the_suggested_command_reads_the_log),
        cmocka_unit_test(the_suggestion_reads_the_time_of_each_line),
        cmocka_unit_test(a_time_in_json_gets_a_format),
        cmocka_unit_test(a_pattern_that_reads_few_lines_is_named_as_such),
        cmocka_unit_test(the_label_before_a_logs_field_names_is_no_column),
        cmocka_unit_test(an_ambiguous_order_of_day_and_month_is_named),
        cmocka_unit_test(no_pattern_is_suggested_where_it_would_not_help),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
