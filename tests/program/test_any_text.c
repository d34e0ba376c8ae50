/* Known lists are written in a random layout, dialect and decoration. They must come back exactly, or be
 * refused; and once a line is damaged, fewer values must never come back without a word. */
#include "common/memory.h"
#include "common/random.h"
#include "datasets/readers/read.h"
#include "tests/support/check.h"

#include <inttypes.h>
#include <time.h>

enum { TRIALS = 20000, MOST_VALUES = 24, MOST_LISTS = 3 };

typedef enum { DECIMAL, HEX, WITH_POINT, TIME, ADDRESS, SPELLINGS } spelling;

typedef struct {
    uint64_t seed;
    uint64_t values[MOST_VALUES];
    size_t count, ends[MOST_LISTS], lists;
    spelling spelt;
    const char *line_end;
    read_options options;
    char text[1 << 14];
    size_t size, offsets[MOST_VALUES]; /* of each value in the text */
} trial;

static size_t below(trial *it, size_t limit) {
    return next_random(&it->seed) % limit;
}

#define ONE_OF(it, ...) ((const char *[]){__VA_ARGS__})[below(it, COUNT_OF(((const char *[]){__VA_ARGS__})))]

PRINTF_LIKE(2) static void put(trial *it, const char *format, ...) {
    va_list rest;
    va_start(rest, format);
    const char *piece = say_list(format, rest);
    va_end(rest);
    for (const char *at = piece; *at; at++)
        it->size +=
            (size_t)snprintf(it->text + it->size, 3, "%s", *at == '\n' ? it->line_end : (char[]){*at, 0});
}

static void put_value(trial *it, size_t index, const char *quote) {
    uint64_t value = it->values[index];
    put(it, "%s", quote);
    it->offsets[index] = it->size;
    char time[32];
    switch (it->spelt) {
    case HEX: put(it, "0x%" PRIx64, value); break;
    case WITH_POINT: put(it, "%" PRIu64 ".0", value); break;
    case TIME:
        strftime(time, sizeof time, "%Y-%m-%dT%H:%M:%SZ", gmtime(&(time_t){(time_t)value}));
        put(it, "%s", time);
        break;
    case ADDRESS:
        put(it, "%d.%d.%d.%d", (uint8_t)(value >> 24), (uint8_t)(value >> 16), (uint8_t)(value >> 8),
            (uint8_t)value);
        break;
    default: put(it, "%" PRIu64, value);
    }
    put(it, "%s", quote);
}

static void draw_lists(trial *it, size_t lists) {
    size_t bits = 2 + below(it, it->spelt == DECIMAL || it->spelt == HEX ? 59 : 27);
    for (it->lists = 0; it->lists < lists; it->ends[it->lists++] = it->count)
        for (uint64_t left = 2 + below(it, 7), value = 10; left > 0; left--)
            it->values[it->count++] = value += below(it, (size_t)1 << bits);
}

static size_t list_of(const trial *it, size_t index) {
    size_t list = 0;
    while (it->ends[list] <= index) list++;
    return list;
}

/* ---- Layouts ---- */

static void put_titles(trial *it) {
    put(it, "%s%s", ONE_OF(it, "", "", "\xEF\xBB\xBF"),
        ONE_OF(it, "", "", "Nightly export\n", "Export of 3 March\n=====\n\n", "# made by night\n",
               "\n// ids\n"));
}

static void put_between_rows(trial *it) {
    if (below(it, 8) == 0) put(it, "%s", ONE_OF(it, "\n", "# and so on\n", "-----\n"));
}

static void write_lines(trial *it) {
    draw_lists(it, 1);
    put_titles(it);
    put(it, "%s", ONE_OF(it, "", "", "id\n", "user id\n"));
    const char *indent = ONE_OF(it, "", "", "  "), *quote = ONE_OF(it, "", "", "\""),
               *end = ONE_OF(it, "", "", ",", " ");
    for (size_t i = 0; i < it->count; i++) {
        put(it, "%s", indent);
        put_value(it, i, quote);
        put(it, "%s\n%s", end, ONE_OF(it, "", "", "", "", "", "NA\n", "NULL\n"));
        put_between_rows(it);
    }
    if (below(it, 4) == 0) put(it, "(%zu rows)\n", it->count);
}

static void write_list_lines(trial *it) {
    draw_lists(it, 1 + below(it, MOST_LISTS));
    const char *separator = ONE_OF(it, ",", ", ", " ", "\t", ";");
    if (*separator != ' ') put_titles(it); /* else a title of as many words would be a header */
    for (size_t i = 0; i < it->count; i++) {
        put_value(it, i, "");
        put(it, "%s", i + 1 == it->ends[list_of(it, i)] ? "\n" : separator);
    }
}

static void write_brackets(trial *it) {
    draw_lists(it, 1 + below(it, MOST_LISTS));
    const char *pair = ONE_OF(it, "[]", "[]", "()"), *separator = ONE_OF(it, ",", ", ", ",\n  ", " "),
               *quote = it->spelt >= TIME ? "\"" : ONE_OF(it, "", "", "\"");
    put(it, "%s[%c", ONE_OF(it, "", "", "ids = ", "# ids\n"), pair[0]);
    for (size_t i = 0; i < it->count; i++) {
        put_value(it, i, quote);
        if (i + 1 == it->count)
            put(it, "%c]\n", pair[1]);
        else if (i + 1 == it->ends[list_of(it, i)])
            put(it, "%c,\n%c", pair[1], pair[0]);
        else
            put(it, "%s", separator);
    }
}

static const char *any_name(trial *it, const char *delimiter) {
    if (*delimiter == ' ') return ONE_OF(it, "ann", "bo", "#red", "o'neil");
    return ONE_OF(it, "ann", "bo lee", "", "#red", "// b", "6\" nail", "\"a, b; c\"", "\"two\nlines\"",
                  "\"say \"\"x\"\"\"");
}

static void write_table(trial *it) {
    draw_lists(it, below(it, 2) ? 1 : MOST_LISTS);
    put_titles(it);
    const char *delimiter = ONE_OF(it, ",", ", ", ";", "\t", " | ", "  "),
               *quote = *delimiter == ' ' ? "" : ONE_OF(it, "", "\"");
    bool has_header = below(it, 4) > 0,
         has_row_numbers = has_header && *delimiter != ' ' && below(it, 4) == 0, is_first = below(it, 2);
    if (has_header)
        put(it, "%s%s%s%s%skey\n", has_row_numbers ? delimiter : "", is_first ? "id" : "name", delimiter,
            is_first ? "name" : "id", delimiter);
    if (!has_header || below(it, 2)) it->options.column = has_header ? "id" : is_first ? "1" : "2";
    if (it->lists > 1) it->options.group_by = has_header ? "key" : "3";
    for (size_t i = 0; i < it->count; i++) {
        if (has_row_numbers) put(it, "%zu%s", i, delimiter);
        if (!is_first) put(it, "%s%s", any_name(it, delimiter), delimiter);
        put_value(it, i, quote);
        if (is_first) put(it, "%s%s", delimiter, any_name(it, delimiter));
        put(it, "%s%c\n", delimiter, (char)('z' - list_of(it, i)));
        put_between_rows(it);
    }
    if (below(it, 4) == 0) put(it, "(%zu rows)\n", it->count);
}

static void write_log(trial *it) {
    draw_lists(it, 1);
    it->options.column = ONE_OF(it, "1", "2");
    for (size_t i = 0; i < it->count; i++) {
        if (*it->options.column == '2') put(it, "%s ", ONE_OF(it, "INFO", "WARN"));
        put_value(it, i, "");
        put(it, " %s\n",
            ONE_OF(it, "up", "the service has started", "a \"quote", "slow, very slow", "took 7 ms",
                   "a; b | c"));
    }
}

static void write_records(trial *it) {
    draw_lists(it, below(it, 2) ? 1 : MOST_LISTS);
    bool is_array = below(it, 2);
    if (below(it, 2)) it->options.column = "id";
    if (it->lists > 1) it->options.group_by = "key";
    for (size_t i = 0; i < it->count; i++) {
        put(it, "%s{%s\"id\": ",
            !is_array ? ""
            : i       ? ","
                      : "[",
            ONE_OF(it, "", "\"n\": \"}\\\"\", ", "\"o\": {\"x\": true},"));
        put_value(it, i, it->spelt == DECIMAL || it->spelt == WITH_POINT ? "" : "\"");
        put(it, ", \"key\": \"%c\"}\n", (char)('z' - list_of(it, i)));
    }
    put(it, "%s", is_array ? "]" : "");
}

static void (*const layouts[])(trial *) = {write_lines, write_list_lines, write_brackets,
                                           write_table, write_log,        write_records};

static void write_trial(trial *it, uint64_t seed) {
    *it = (trial){.seed = seed};
    it->spelt = below(it, 2) ? DECIMAL : (spelling)below(it, SPELLINGS);
    it->line_end = ONE_OF(it, "\n", "\n", "\r\n", "\r");
    layouts[seed % COUNT_OF(layouts)](it);
}

/* ---- Reading back ---- */

typedef struct {
    bool is_read, is_exact, has_warned;
    size_t count;
} outcome;

static outcome read_back(const trial *it) {
    dataset data;
    read_account account;
    outcome found = {.is_read = read_dataset_from("text", it->text, it->size, &it->options, &data, &account)};
    found.has_warned = account.warning_count > 0;
    free_account(&account);
    if (!found.is_read) return found;
    found.count = data.count;
    found.is_exact = data.count == it->count && data.list_count == it->lists &&
                     memcmp(data.ends, it->ends, it->lists * sizeof *it->ends) == 0;
    for (size_t i = 0; found.is_exact && i < it->count; i++)
        found.is_exact = dataset_value(&data, i) == it->values[i];
    dataset_free(&data);
    return found;
}

static const char *options_of(const trial *it) {
    return say("--column %s --group-by %s", it->options.column ? it->options.column : "-",
               it->options.group_by ? it->options.group_by : "-");
}

TEST(lists_come_back_exactly_or_are_refused) {
    static trial it;
    size_t refused[COUNT_OF(layouts)] = {0};
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        write_trial(&it, seed);
        outcome found = read_back(&it);
        refused[seed % COUNT_OF(layouts)] += !found.is_read;
        if (found.is_read && !found.is_exact)
            fail_msg("seed %" PRIu64 ", %s, is misread:\n%s\n", seed, options_of(&it), it.text);
    }
    /* Refusing everything would be no way to pass. */
    for (size_t i = 0; i < COUNT_OF(layouts); i++)
        assert_in_range(refused[i], 0, TRIALS / COUNT_OF(layouts) / 50);
}

/* A stray byte in front of a value or within it. A # there would make a comment, which is counted. */
static void damage(trial *it) {
    size_t at = it->offsets[below(it, it->count)] + below(it, 2);
    memmove(it->text + at + 1, it->text + at, ++it->size - at);
    it->text[at] = *ONE_OF(it, "x", "O", "\"", "'", "?", "_", "/", ":", "(", "]", "{", "\xFF");
}

TEST(a_damaged_line_never_costs_values_without_a_word) {
    static trial it;
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        write_trial(&it, seed);
        damage(&it);
        outcome found = read_back(&it);
        if (found.is_read && found.count < it.count && !found.has_warned)
            fail_msg("seed %" PRIu64 ", %s, loses values:\n%s\n", seed, options_of(&it), it.text);
    }
}

int main(void) {
    set_usable_memory(4 << 20); /* a stray colon makes one of R's ranges, of any length */
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lists_come_back_exactly_or_are_refused),
        cmocka_unit_test(a_damaged_line_never_costs_values_without_a_word),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
