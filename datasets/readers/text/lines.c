/* The heuristics that classify a single line. */
#include "datasets/readers/text/lines.h"

text_span line_from(const uint8_t *at, const uint8_t *end) {
    const uint8_t *feed = memchr(at, '\n', (size_t)(end - at));
    return (text_span){at, (size_t)((feed ? feed : end) - at)};
}

/* A spreadsheet's error, such as #N/A, starts with a # too. It replaces a value, and so must not be skipped
 * as a comment. */
bool starts_comment(text_span text) {
    if (text.size == 0 || is_digit(*text.at)) return false;
    static const char *const errors[] = {"#N/A",  "#DIV/0", "#VALUE!", "#REF!",
                                         "#NUM!", "#NAME?", "#NULL!",  "#SPILL!"};
    static const char *const marks[] = {"//", "-- ", "% ", "%%", "```"};
    if (*text.at == '#') return !MATCHES_ANY(text, starts_with, errors);
    return MATCHES_ANY(text, starts_with, marks) || equals_word(text, "%");
}

/* Returns whether the line has only strokes (dashes, box-drawing characters and the like), blanks and
 * separators. A single stroke is not a rule: a lone "-" stands for a value, and must be reported. */
static bool is_rule(text_span line) {
    size_t stroke_count = 0;
    for (size_t i = 0; i < line.size; i++) {
        bool is_box = line.at[i] == 0xE2 && i + 2 < line.size && (line.at[i + 1] & 0xFE) == 0x94;
        bool is_stroke = is_box || is_one_of(line.at[i], "-=+_*~:");
        if (!is_stroke && !is_one_of(line.at[i], " \t|,;\"\x1A")) return false;
        stroke_count += is_stroke;
        i += is_box ? 2 : 0;
    }
    return stroke_count != 1;
}

bool is_series_footer(text_span line) {
    return starts_with(line, "dtype: ") || ((starts_with(line, "Name: ") || starts_with(line, "Length: ")) &&
                                            memmem(line.at, line.size, " dtype: ", 8));
}

/* Recognises "(5 rows)", "5 rows in set", "[5 rows x 1 columns]", "│ 5 rows │" and the footer of a pandas
 * Series. The line must not be empty. */
static bool is_row_count(text_span line) {
    if (starts_with(line, "│ ") && !memmem(line.at + 3, line.size - 4, "│", 3))
        line = trimmed(drop_prefix(line, 3));
    size_t start = is_one_of(*line.at, "(["), at = start;
    while (at < line.size && (is_digit(line.at[at]) || (at > start && line.at[at] == ','))) at++;
    text_span rest = drop_prefix(line, at);
    if (at > start)
        return is_digit(line.at[at - 1]) && (starts_with(rest, " row") || starts_with(rest, " record"));
    return is_series_footer(line);
}

bool is_decoration(text_span line, skip_reason *reason) {
    line = trimmed(line);
    *reason = SKIPPED_ROW_COUNT;
    if (line.size > 0 && is_digit(*line.at)) return !is_digit(line.at[line.size - 1]) && is_row_count(line);
    if (line.size > 0 && is_row_count(line)) return true;
    *reason = starts_comment(line) ? SKIPPED_COMMENT : SKIPPED_RULE;
    return *reason == SKIPPED_COMMENT || is_rule(line);
}

static bool is_comma_before_digit(text_span text, size_t at) {
    return text.at[at] == ',' && at + 1 < text.size && is_digit(text.at[at + 1]);
}

bool next_token_in(const cell_syntax *syntax, text_span *rest, text_cell *token) {
    while (rest->size > 0 && is_value_separator(*rest->at)) *rest = drop_prefix(*rest, 1);
    if (rest->size == 0) return false;
    const uint8_t *closing =
        is_one_of(*rest->at, "\"'") ? memchr(rest->at + 1, *rest->at, rest->size - 1) : NULL;
    size_t size = closing ? (size_t)(closing - rest->at) + 1 : scan_time_in(syntax, *rest, &(parsed_time){0});
    while (!closing && size < rest->size &&
           (!is_value_separator(rest->at[size]) ||
            (syntax && syntax->has_decimal_commas && is_comma_before_digit(*rest, size))))
        size++;
    *token = closing ? (text_cell){trimmed((text_span){rest->at + 1, size - 2}), true}
                     : (text_cell){{rest->at, size}, false};
    *rest = drop_prefix(*rest, size);
    return true;
}

size_t values_in_cell(const cell_syntax *syntax, text_span text) {
    size_t values = 0;
    cell_kind first_kind = NO_KIND;
    for (text_cell token; next_token_in(syntax, &text, &token); values++) {
        cell_kind kind = kind_in(syntax, token.text, "");
        if (values == 0) first_kind = kind;
        if (!kinds_mix(kind, first_kind)) return 0;
    }
    return values;
}

bool can_only_be_list(const cell_syntax *syntax, text_span text) {
    if (!is_in_brackets(text)) return values_in_cell(syntax, text) > 2;
    return trimmed(drop_ends(text)).size == 0 || values_in_cell(syntax, drop_ends(text)) > 0;
}

bool is_time_with_suffix(text_span text) {
    parsed_time time = {0};
    size_t length = scan_time_as(NULL, text, &time);
    time_suffix suffix = length ? find_time_suffix(&time, drop_prefix(text, length), 0) : (time_suffix){0};
    return suffix.kind != NO_SUFFIX && suffix.text.at + suffix.text.size == text.at + text.size;
}

bool is_data_cell(const cell_syntax *syntax, text_span text) {
    if (is_value(text) || (syntax && kind_in(syntax, text, ",. ") != NO_KIND)) return true;
    return text.size > 2 && (!is_letter(*text.at) || syntax) &&
           (has_decimal_comma(text) || can_only_be_list(syntax, text) || is_time_with_suffix(text));
}

/* Recognises a number with one wrong character, such as "O25" or "l7", which must not be taken for a
 * header. */
static bool is_mistyped_number(text_span word) {
    size_t digits = digits_in(word);
    return digits > 0 && digits + 1 == word.size && (digits > 1 || is_one_of(*word.at, "OolI"));
}

/* Returns whether the word starts with a digit, perhaps after a sign or any of Unicode's dashes. */
static bool starts_like_number(text_span word) {
    bool has_dash = word.size > 3 && word.at[0] == 0xE2 && word.at[1] == 0x80 && word.at[2] - 0x90U < 6;
    return word.size > 0 && is_digit(word.at[has_dash ? 3 : word.size > 1 && is_one_of(*word.at, "+-")]);
}

/* At least half of the words must start like a value, or more than half if the first word does not. So "7 up"
 * is data, and "Batch 7" is a title. */
bool looks_like_data(text_span line) {
    line = trimmed(line);
    if (line.size == 0) return false;
    size_t word_count = 0, values = 0;
    bool opens_with_value = false;
    text_span rest = line;
    for (text_cell word; next_token(&rest, &word) && !(word_count > 0 && starts_comment(word.text));
         word_count++) {
        bool is_like_value = is_value(word.text) || (word.text.size > 0 && is_missing(word.text)) ||
                             starts_like_number(word.text);
        opens_with_value |= is_like_value && word_count == 0;
        values += is_like_value;
    }
    return (values > 0 && 2 * values >= word_count + !opens_with_value) || is_mistyped_number(line) ||
           (line.size < 40 && starts_with_other_date(line));
}

/* Returns whether a single word is more likely a bad value than a column's name. A name has a few letters and
 * perhaps a short number, like "id" and "sha256", and unlike "ab12cd" and "deadbeef". */
static bool looks_like_bad_value(text_span word) {
    static const char *const placeholders[] = {"N/A", "None", "nil", "Inf", "Infinity", "undefined", "error"};
    if (MATCHES_ANY(word, equals_ignoring_case, placeholders)) return true;
    size_t hex = 0, letters = 0;
    for (size_t i = 0; i < word.size; i++) {
        hex += hex_digit(word.at[i]) < 16;
        letters += is_letter(word.at[i]) || word.at[i] >= 0x80 || word.at[i] == '_';
    }
    size_t digits = digits_in(word), tail = 0;
    while (tail < word.size && is_digit(word.at[word.size - 1 - tail])) tail++;
    return letters == 0 || (hex == word.size && hex >= 4) ||
           (digits > 0 && (letters < 4 && (tail < digits || digits > 3))) || digits > 4;
}

/* Titles often contain numbers, as in "Export of 3 March 2031". A value of the first row's kind is therefore
 * suspicious only if it follows another such value, follows a label such as "id:", is not an integer, or is
 * about as long as the first row's value without being a year. */
bool is_doubtful_title(text_span title, text_span first_row) {
    text_cell first = {{first_row.at, 0}, false}, word;
    while (next_token(&first_row, &first) && !is_value(first.text)) continue;
    cell_kind kind = kind_of(first.text, "");
    size_t word_count = 0;
    bool after_value = false, after_label = false;
    for (text_span rest = title; next_token(&rest, &word); word_count++) {
        uint64_t value = 0;
        bool is_like_value = kinds_mix(kind_of(word.text, ""), kind),
             is_year = parse_plain(word.text, &value) && value / 100 - 19 < 2;
        if (is_like_value && (after_value || after_label || !kinds_mix(kind, KIND_INTEGER) ||
                              (word.text.size >= MAX(first.text.size, 4) - 1 && !is_year)))
            return true;
        after_value = is_like_value;
        after_label = word.text.size > 0 && is_one_of(word.text.at[word.text.size - 1], ":=");
    }
    bool may_be_hex = word_count == 1 && word.text.size > 1 && word.text.size == first.text.size &&
                      parse_bare_hex(word.text).kind == NUMBER_EXACT;
    return may_be_hex || (word_count == 1 && looks_like_bad_value(word.text));
}

bool has_stray_quote(text_span line) {
    size_t quotes = 0;
    for (size_t i = 0; i < line.size; i++) quotes += line.at[i] == '"';
    return quotes % 2 == 1 && digits_in(line) > 0;
}

bool is_short_name(text_span word, size_t most) {
    uint64_t value;
    return word.size > 1 && is_letter(*word.at) && parse_plain(drop_prefix(word, 1), &value) && value <= most;
}

/* Returns whether all 8 bytes can safely be skipped as part of a hash. A hex digit has bit 4 or bit 6 set,
 * and its low four bits are at most 9. No separator or quote has both properties. */
static bool are_word_bytes(uint64_t word) {
    const uint64_t each_byte = UINT64_C(0x0101010101010101);
    return ((word >> 2 | word) & 0x10 * each_byte) == 0x10 * each_byte &&
           (((word & 0x0F * each_byte) + 6 * each_byte) & 0x10 * each_byte) == 0;
}

/* sha256sum starts a line with a backslash when it has escaped the file's name. */
text_span leading_hash(text_span line) {
    size_t start = 0, end;
    while (start < line.size && (is_blank(line.at[start]) || is_one_of(line.at[start], "\\\""))) start++;
    for (end = start; end + 8 <= line.size && are_word_bytes(load_le64(line.at + end));) end += 8;
    while (end < line.size && !is_value_separator(line.at[end]) && line.at[end] != '"') end++;
    return (text_span){line.at + start, end - start};
}

bool starts_with_hash(text_span line) {
    return kind_of(leading_hash(line), "") == KIND_HASH;
}

bool starts_with_index(text_span line) {
    line = trimmed(line);
    size_t end = 1;
    while (end < line.size && is_digit(line.at[end])) end++;
    return line.size > end + 2 && *line.at == '[' && end > 1 && line.at[end] == ']' &&
           line.at[end + 1] == ' ' && !is_one_of(*trimmed(drop_prefix(line, end + 1)).at, "[(");
}

/* Recognises a log line such as "[1930000001] GET /", given the text after its opening bracket. */
static bool has_words_after_first_pair(text_span line) {
    size_t at = 0;
    while (at < line.size && !is_one_of(line.at[at], ")]}\"'")) at++;
    text_span rest =
        at < line.size && line.at[at] == ']' ? trimmed(drop_prefix(line, at + 1)) : (text_span){line.at, 0};
    return rest.size > 0 && is_letter(*rest.at) && !memchr(rest.at, '=', rest.size);
}

/* The line's first bracket must come at its start, after an assignment or key, or after a function's name. It
 * must be followed by a value, a quote, another bracket, a call, or the end of the line. That rules out a
 * header such as "time (ms)", and rows of tables and logs. */
bool opens_brackets(text_span line) {
    if (starts_with_hash(line) || starts_with(line, "│")) return false;
    size_t at = 0;
    while (at < line.size && !is_one_of(line.at[at], "([{,;|\"")) at++;
    if (at == line.size || !is_one_of(line.at[at], "([{")) return false;
    text_span before = trimmed((text_span){line.at, at}), after = trimmed(drop_prefix(line, at + 1));
    bool follows_name = before.size == 0 || is_one_of(before.at[before.size - 1], "=:") ||
                        (before.size > 2 && starts_with(drop_prefix(before, before.size - 2), "<-")) ||
                        (line.at[at] == '(' && !is_blank(line.at[at - 1]) && !is_digit(*before.at));
    if (!follows_name || has_words_after_first_pair(after) ||
        (after.size > 0 && is_letter(*after.at) && starts_with_other_date(after)))
        return false;
    text_span rest = after;
    text_cell first;
    return after.size == 0 || is_digit(*after.at) || is_one_of(*after.at, "-+([{]\"'") ||
           (before.size == 0 && memchr(after.at, '(', after.size)) ||
           (next_token(&rest, &first) && (is_missing(first.text) || is_value(first.text)));
}
