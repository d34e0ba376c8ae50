/* A property test of the text readers. Known lists are written with a random layout, dialect and decoration.
 * They must be read back exactly, or be refused. After one value is damaged, no value may be lost without a
 * warning or an error. */
#include "common/memory.h"
#include "common/random.h"
#include "datasets/readers/read.h"
#include "tests/support/check.h"

#include <inttypes.h>
#include <time.h>

enum { TRIALS = 20000, MAX_CASE_VALUES = 24, MAX_CASE_LISTS = 3 };

/* The spellings from TIME on need quotes in brackets. */
typedef enum {
    DECIMAL,
    HEX,
    WITH_POINT,
    SCALED,
    SCALED_WITH_COMMA,
    BARE_HEX,
    TIME,
    FORMATTED_TIME,
    ADDRESS,
    SPELLINGS
} spelling;

#define TIME_FORMAT "%d/%m/%Y %H:%M:%S"

/* One random text, with the lists that it contains and the options that it needs. */
typedef struct {
    uint64_t seed;
    uint64_t values[MAX_CASE_VALUES];
    size_t count, ends[MAX_CASE_LISTS], lists;
    spelling spelling_used;
    const char *line_end;
    read_options options;
    char text[1 << 14];
    size_t size, offsets[MAX_CASE_VALUES]; /* of each value in the text */
} text_case;

static size_t random_below(text_case *test, size_t limit) {
    return next_random(&test->seed) % limit;
}

#define ONE_OF(test, ...) \
    ((const char *[]){__VA_ARGS__})[random_below(test, COUNT_OF(((const char *[]){__VA_ARGS__})))]

/* Appends to the text, with the case's line end in place of each LF. */
PRINTF_LIKE(2) static void put(text_case *test, const char *format, ...) {
    va_list rest;
    va_start(rest, format);
    const char *formatted = say_list(format, rest);
    va_end(rest);
    for (const char *at = formatted; *at; at++)
        test->size += (size_t)snprintf(test->text + test->size, 3, "%s",
                                       *at == '\n' ? test->line_end : (char[]){*at, 0});
}

static void put_value(text_case *test, size_t index, const char *quote) {
    uint64_t value = test->values[index];
    put(test, "%s", quote);
    test->offsets[index] = test->size;
    char time[32];
    switch (test->spelling_used) {
    case HEX: put(test, "0x%" PRIx64, value); break;
    case WITH_POINT: put(test, "%" PRIu64 ".0", value); break;
    case SCALED:
    case SCALED_WITH_COMMA:
        put(test, "%" PRIu64, value / 100);
        if (value % 100 != 0 || random_below(test, 2))
            put(test, "%c%02d", test->spelling_used == SCALED ? '.' : ',', (int)(value % 100));
        break;
    case BARE_HEX: put(test, "%" PRIx64, value); break;
    case TIME:
    case FORMATTED_TIME:
        strftime(time, sizeof time, test->spelling_used == TIME ? "%Y-%m-%dT%H:%M:%SZ" : TIME_FORMAT,
                 gmtime(&(time_t){(time_t)value}));
        put(test, "%s", time);
        break;
    case ADDRESS:
        put(test, "%d.%d.%d.%d", (uint8_t)(value >> 24), (uint8_t)(value >> 16), (uint8_t)(value >> 8),
            (uint8_t)value);
        break;
    default: put(test, "%" PRIu64, value);
    }
    put(test, "%s", quote);
}

static void draw_lists(text_case *test, size_t lists) {
    size_t bits =
        2 + random_below(test, test->spelling_used == DECIMAL || test->spelling_used == HEX ? 59 : 27);
    for (test->lists = 0; test->lists < lists; test->ends[test->lists++] = test->count)
        for (uint64_t left = 2 + random_below(test, 7), value = 10; left > 0; left--)
            test->values[test->count++] = value += random_below(test, (size_t)1 << bits);
}

static size_t list_of(const text_case *test, size_t index) {
    size_t list = 0;
    while (test->ends[list] <= index) list++;
    return list;
}

/* ---- Layouts ---- */

static void put_titles(text_case *test) {
    put(test, "%s%s", ONE_OF(test, "", "", "\xEF\xBB\xBF"),
        ONE_OF(test, "", "", "Nightly export\n", "Export of 3 March\n=====\n\n", "# made by night\n",
               "\n// ids\n"));
}

static void put_between_rows(text_case *test) {
    if (random_below(test, 8) == 0) put(test, "%s", ONE_OF(test, "\n", "# and so on\n", "-----\n"));
}

static void write_lines(text_case *test) {
    draw_lists(test, 1);
    put_titles(test);
    put(test, "%s", ONE_OF(test, "", "", "id\n", "user id\n"));
    const char *indent = ONE_OF(test, "", "", "  "), *quote = ONE_OF(test, "", "", "\""),
               *end = ONE_OF(test, "", "", ",", " ");
    for (size_t i = 0; i < test->count; i++) {
        put(test, "%s", indent);
        put_value(test, i, quote);
        put(test, "%s\n%s", end, ONE_OF(test, "", "", "", "", "", "NA\n", "NULL\n"));
        put_between_rows(test);
    }
    if (random_below(test, 4) == 0) put(test, "(%zu rows)\n", test->count);
}

static void write_list_lines(text_case *test) {
    draw_lists(test, 1 + random_below(test, MAX_CASE_LISTS));
    const char *separator = ONE_OF(test, ",", ", ", " ", "\t", ";");
    if (test->spelling_used == SCALED_WITH_COMMA && *separator == ',') separator = "; ";
    if (*separator != ' ') put_titles(test); /* between blanks, a title could pass for a header */
    for (size_t i = 0; i < test->count; i++) {
        put_value(test, i, "");
        put(test, "%s", i + 1 == test->ends[list_of(test, i)] ? "\n" : separator);
    }
}

static void write_brackets(text_case *test) {
    draw_lists(test, 1 + random_below(test, MAX_CASE_LISTS));
    if (test->spelling_used == SCALED_WITH_COMMA) test->spelling_used = SCALED;
    const char *pair = ONE_OF(test, "[]", "[]", "()"), *separator = ONE_OF(test, ",", ", ", ",\n  ", " "),
               *quote = test->spelling_used >= TIME ? "\"" : ONE_OF(test, "", "", "\"");
    put(test, "%s[%c", ONE_OF(test, "", "", "ids = ", "# ids\n"), pair[0]);
    for (size_t i = 0; i < test->count; i++) {
        put_value(test, i, quote);
        if (i + 1 == test->count)
            put(test, "%c]\n", pair[1]);
        else if (i + 1 == test->ends[list_of(test, i)])
            put(test, "%c,\n%c", pair[1], pair[0]);
        else
            put(test, "%s", separator);
    }
}

static const char *any_name(text_case *test, const char *delimiter) {
    if (*delimiter == ' ') return ONE_OF(test, "ann", "bo", "#red", "o'neil");
    return ONE_OF(test, "ann", "bo lee", "", "#red", "// b", "6\" nail", "\"a, b; c\"", "\"two\nlines\"",
                  "\"say \"\"x\"\"\"");
}

static void write_table(text_case *test) {
    draw_lists(test, random_below(test, 2) ? 1 : MAX_CASE_LISTS);
    put_titles(test);
    const char *delimiter = ONE_OF(test, ",", ", ", ";", "\t", " | ", "  "),
               *quote = *delimiter == ' ' ? "" : ONE_OF(test, "", "\"");
    if (test->spelling_used == SCALED_WITH_COMMA && *delimiter == ',') quote = "\"";
    bool has_header = random_below(test, 4) > 0,
         has_row_numbers = has_header && *delimiter != ' ' && random_below(test, 4) == 0,
         is_first = random_below(test, 2);
    if (has_header)
        put(test, "%s%s%s%s%skey\n", has_row_numbers ? delimiter : "", is_first ? "id" : "name", delimiter,
            is_first ? "name" : "id", delimiter);
    if (!has_header || random_below(test, 2)) test->options.column = has_header ? "id" : is_first ? "1" : "2";
    /* Between blanks, columns are numbered as awk numbers them, so a date and its time take two numbers. */
    const char *key_number = *delimiter == ' ' && test->spelling_used == FORMATTED_TIME ? "4" : "3";
    if (test->lists > 1) test->options.group_by = has_header ? "key" : key_number;
    for (size_t i = 0; i < test->count; i++) {
        if (has_row_numbers) put(test, "%zu%s", i, delimiter);
        if (!is_first) put(test, "%s%s", any_name(test, delimiter), delimiter);
        put_value(test, i, quote);
        if (is_first) put(test, "%s%s", delimiter, any_name(test, delimiter));
        put(test, "%s%c\n", delimiter, (char)('z' - list_of(test, i)));
        put_between_rows(test);
    }
    if (random_below(test, 4) == 0) put(test, "(%zu rows)\n", test->count);
}

static void write_log(text_case *test) {
    draw_lists(test, 1);
    test->options.column = ONE_OF(test, "1", "2");
    /* Under --hex, "1f a; b | c" has no prose at all: it is a valid row of two cells, the first a list. */
    bool needs_other_letters = test->spelling_used == BARE_HEX && *test->options.column == '1';
    for (size_t i = 0; i < test->count; i++) {
        if (*test->options.column == '2') put(test, "%s ", ONE_OF(test, "INFO", "WARN"));
        put_value(test, i, "");
        put(test, " %s\n",
            ONE_OF(test, "up", "the service has started", "a \"quote", "slow, very slow", "took 7 ms",
                   needs_other_letters ? "x; y | z" : "a; b | c"));
    }
}

static void write_records(text_case *test) {
    draw_lists(test, random_below(test, 2) ? 1 : MAX_CASE_LISTS);
    bool is_array = random_below(test, 2);
    if (random_below(test, 2)) test->options.column = "id";
    if (test->lists > 1) test->options.group_by = "key";
    for (size_t i = 0; i < test->count; i++) {
        put(test, "%s{%s\"id\": ",
            !is_array ? ""
            : i       ? ","
                      : "[",
            ONE_OF(test, "", "\"n\": \"}\\\"\", ", "\"o\": {\"x\": true},"));
        put_value(test, i,
                  test->spelling_used == DECIMAL || test->spelling_used == WITH_POINT ||
                          test->spelling_used == SCALED
                      ? ""
                      : "\"");
        put(test, ", \"key\": \"%c\"}\n", (char)('z' - list_of(test, i)));
    }
    put(test, "%s", is_array ? "]" : "");
}

static void (*const layouts[])(text_case *) = {write_lines, write_list_lines, write_brackets,
                                               write_table, write_log,        write_records};

static void write_case(text_case *test, uint64_t seed) {
    *test = (text_case){.seed = seed};
    test->spelling_used = random_below(test, 3) == 0 ? DECIMAL : (spelling)random_below(test, SPELLINGS);
    test->line_end = ONE_OF(test, "\n", "\n", "\r\n", "\r");
    bool is_scaled = test->spelling_used == SCALED || test->spelling_used == SCALED_WITH_COMMA;
    test->options.syntax =
        (cell_syntax){.time_format = test->spelling_used == FORMATTED_TIME ? TIME_FORMAT : NULL,
                      .has_decimals = is_scaled,
                      .decimals = is_scaled ? 2 : 0,
                      .is_hex = test->spelling_used == BARE_HEX};
    layouts[seed % COUNT_OF(layouts)](test);
}

/* ---- Reading back ---- */

typedef struct {
    bool is_read, is_exact, has_warned;
    size_t count;
} read_outcome;

static read_outcome read_back(const text_case *test) {
    dataset data;
    read_account account;
    read_outcome result = {
        .is_read = read_dataset_from("text", test->text, test->size, &test->options, &data, &account)};
    result.has_warned = account.warning_count > 0;
    if (!result.is_read) return result;
    result.count = data.count;
    result.is_exact = data.count == test->count && data.list_count == test->lists &&
                      memcmp(data.ends, test->ends, test->lists * sizeof *test->ends) == 0;
    for (size_t i = 0; result.is_exact && i < test->count; i++)
        result.is_exact = dataset_value(&data, i) == test->values[i];
    dataset_free(&data);
    return result;
}

static const char *options_of(const text_case *test) {
    return say("spelling %d, --column %s --group-by %s", test->spelling_used,
               test->options.column ? test->options.column : "-",
               test->options.group_by ? test->options.group_by : "-");
}

TEST(lists_are_read_exactly_or_refused) {
    static text_case test;
    size_t refused[COUNT_OF(layouts)] = {0};
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        write_case(&test, seed);
        read_outcome result = read_back(&test);
        refused[seed % COUNT_OF(layouts)] += !result.is_read;
        if (result.is_read && !result.is_exact)
            fail_msg("seed %" PRIu64 ", %s, is misread:\n%s\n", seed, options_of(&test), test.text);
    }
    /* A reader must not pass this test by refusing everything. */
    for (size_t i = 0; i < COUNT_OF(layouts); i++)
        assert_in_range(refused[i], 0, TRIALS / COUNT_OF(layouts) / 50);
}

/* Inserts a stray byte before or inside a value. The byte is never #, which would start a valid comment. */
static void damage(text_case *test) {
    size_t at = test->offsets[random_below(test, test->count)] + random_below(test, 2);
    memmove(test->text + at + 1, test->text + at, ++test->size - at);
    test->text[at] = *ONE_OF(test, "x", "O", "\"", "'", "?", "_", "/", ":", "(", "]", "{", "\xFF");
}

TEST(a_damaged_line_never_loses_values_silently) {
    static text_case test;
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        write_case(&test, seed);
        damage(&test);
        read_outcome result = read_back(&test);
        if (result.is_read && result.count < test.count && !result.has_warned)
            fail_msg("seed %" PRIu64 ", %s, loses values:\n%s\n", seed, options_of(&test), test.text);
    }
}

int main(void) {
    set_usable_memory(4 << 20); /* a stray colon can make a huge range in R's notation */
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lists_are_read_exactly_or_refused),
        cmocka_unit_test(a_damaged_line_never_loses_values_silently),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
