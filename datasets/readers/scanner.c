#include "datasets/readers/scanner.h"

#include <inttypes.h>

bool fail_on_line(const scanner *scan) {
    return fail("%s:%" PRIu64 ": %s", scan->in->name, scan->line, failure());
}

bool scan_more(scanner *scan, size_t size) {
    source *in = scan->in;
    if (LIKELY(available(in) >= size)) return true;
    reading *state = scan->state;
    if (state->into.data.count != scan->count_at_refill) state->barren_bytes = 0;
    scan->count_at_refill = state->into.data.count;
    uint64_t before = in->filled;
    if (!source_want(in, size)) return false;
    state->barren_bytes += in->filled - before;
    if (state->barren_bytes <= MAX_BYTES_WITHOUT_VALUE) return true;
    set_failure("no value in the last %s bytes, which is the limit; is this a file of integers?",
                grouped(MAX_BYTES_WITHOUT_VALUE).text);
    return fail_on_line(scan);
}

static void weigh_point(scanner *scan, slice text) {
    if (!memchr(text.at, '.', text.size)) return;
    if (!is_grouped(text, "."))
        scan->point_is_decimal = true;
    else if (!scan->doubtful_point)
        scan->doubtful_point = scan->line;
}

bool take_number(scanner *scan, slice text, const char *separators) {
    number found = parse_number(text, separators);
    collector *into = &scan->state->into;
    if (found.kind != EXACT) return refuse_number(text, found.kind) || fail_on_line(scan);
    if (!scan->point_is_decimal) weigh_point(scan, text);
    return (found.negative ? collect_negative(into, found.magnitude) : collect(into, found.magnitude)) ||
           fail_on_line(scan);
}

bool close_list(scanner *scan) {
    return open_values(&scan->state->into) == 0 || end_list(&scan->state->into) || fail_on_line(scan);
}

bool finish_scanning(scanner *scan) {
    if (!scan->doubtful_point || scan->point_is_decimal || scan->state->told) return close_list(scan);
    scan->line = scan->doubtful_point;
    set_failure("the point before 000 may be a decimal point or a thousands separator; give --format text "
                "for the first, or --format thousands for the second");
    return fail_on_line(scan);
}

slice line_from(const uint8_t *at, const uint8_t *end) {
    const uint8_t *feed = memchr(at, '\n', (size_t)(end - at));
    return (slice){at, (size_t)((feed ? feed : end) - at)};
}

slice trimmed(slice text) {
    while (text.size > 0 && is_blank(text.at[text.size - 1])) text.size--;
    for (; text.size > 0 && is_blank(*text.at); text.size--) text.at++;
    return text;
}

bool skip_to_line_end(scanner *scan) {
    for (source *in = scan->in; scan_more(scan, 1);) {
        in->at += line_from(in->at, in->end).size;
        if (available(in) > 0 || in->ended) return true;
    }
    return false;
}

bool skip_line(scanner *scan) {
    if (!skip_to_line_end(scan)) return false;
    scan->in->at += available(scan->in) > 0;
    scan->line++;
    return true;
}

static bool starts_with(slice text, const char *start) {
    return text.size >= strlen(start) && strncasecmp((const char *)text.at, start, strlen(start)) == 0;
}

/* A spreadsheet's #N/A or #DIV/0! stands where a value was. */
bool starts_comment(slice text) {
    if (text.size == 0 || is_digit(*text.at)) return false;
    static const char *const errors[] = {"#N/A",  "#DIV/0", "#VALUE!", "#REF!",
                                         "#NUM!", "#NAME?", "#NULL!",  "#SPILL!"};
    for (size_t i = 0; *text.at == '#' && i < COUNT_OF(errors); i++)
        if (starts_with(text, errors[i])) return false;
    return starts_with(text, "#") || starts_with(text, "//") || starts_with(text, "-- ") ||
           starts_with(text, "% ") || starts_with(text, "```");
}

/* Made of dashes and the like, or of box-drawing characters; or only of empty cells. */
static bool is_rule(slice line) {
    size_t strokes = 0;
    for (size_t i = 0; i < line.size; i++) {
        bool is_box = line.at[i] == 0xE2 && i + 2 < line.size && (line.at[i + 1] & 0xFE) == 0x94;
        bool is_stroke = is_box || is_one_of(line.at[i], "-=+_*~:");
        if (!is_stroke && !is_one_of(line.at[i], " \t|,;\"\x1A")) return false;
        strokes += is_stroke;
        i += is_box ? 2 : 0;
    }
    return strokes != 1;
}

/* "(5 rows)", "5 rows in set", "[5 rows x 1 columns]" */
static bool is_row_count(slice line) {
    size_t start = is_one_of(*line.at, "(["), at = start;
    while (at < line.size && (is_digit(line.at[at]) || (at > start && line.at[at] == ','))) at++;
    slice rest = {line.at + at, line.size - at};
    return at > start && is_digit(line.at[at - 1]) &&
           (starts_with(rest, " row") || starts_with(rest, " record"));
}

bool is_decoration(slice line) {
    line = trimmed(line);
    if (line.size > 0 && is_digit(*line.at)) return !is_digit(line.at[line.size - 1]) && is_row_count(line);
    return line.size == 0 || starts_comment(line) || is_rule(line) || is_row_count(line);
}

/* Counts the pieces between `separators`, and those of them that are numbers; or, if `roughly`, start as
 * one. */
static size_t count_numbers(slice line, const char *separators, bool roughly, size_t *pieces) {
    size_t numbers = 0;
    for (size_t at = 0, end; at < line.size; at = end + 1) {
        for (end = at; end < line.size && !is_one_of(line.at[end], separators);) end++;
        slice piece = trimmed((slice){line.at + at, end - at});
        if (piece.size == 0) continue;
        ++*pieces;
        numbers += (roughly && is_digit(piece.at[piece.size > 1 && is_one_of(*piece.at, "+-")])) ||
                   parse_number(piece, "").kind != NO_NUMBER;
    }
    return numbers;
}

/* Such as "O25" or "l7": a bad value, which must not pass for a header. */
static bool is_mistyped_number(slice word) {
    size_t digits = 0;
    for (size_t i = 0; i < word.size; i++) digits += is_digit(word.at[i]);
    return digits > 0 && digits + 1 == word.size && (digits > 1 || is_one_of(*word.at, "OolI"));
}

/* "Batch 7" is a title, but "7 up" is not. */
bool looks_like_data(slice line) {
    if (is_decoration(line)) return false;
    line = trimmed(line);
    size_t cells = 0, words = 0, numbers = count_numbers(line, ",;|\t \"'", true, &words);
    return 2 * numbers >= words + !is_digit(*line.at) || is_mistyped_number(line) ||
           count_numbers(line, ",;|│\t\"", false, &cells) > 0;
}

bool pass_over_line(scanner *scan) {
    scan->state->lines_passed += trimmed(line_from(scan->in->at, scan->in->end)).size > 0;
    return skip_line(scan);
}

bool pass_over_preamble(scanner *scan, bool (*is_data)(slice line)) {
    for (source *in = scan->in; scan_more(scan, LONGEST_TOKEN);) {
        if (available(in) == 0 || is_data(line_from(in->at, in->end))) return true;
        if (!pass_over_line(scan)) return false;
    }
    return false;
}
