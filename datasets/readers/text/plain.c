/* The layouts that have neither columns nor brackets: plain values, hashes with names, values with thousands
 * separators, and vectors as R prints them. */
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/text/layouts.h"

/* ---- Plain values ----
 *
 * Commas, semicolons, bars or blanks separate the values, and a line may have any length. A file with one
 * value per line is one list, but a file with several values on some line has one list per line. Since that
 * line may come at any point, the reader starts with one list, and splits it afterwards if necessary. */

typedef struct {
    scanner *scan;
    bool by_line;      /* each line is a list */
    bool may_split;    /* a line with several cells turns `by_line` on */
    size_t line_start; /* the collector's count before the current line */
    size_t cells;      /* the filled cells of the current line; a range is one cell */
    /* Pairs of indexes: the start and end of each line that was a single range. They are needed to split the
     * list, and so are recorded only until `by_line` is on. */
    struct {
        size_t *items;
        size_t count;
    } ranges;
    /* A line such as 1,234 may be one value with a thousands separator, or two values. */
    bool may_be_grouped;    /* every line so far could be a single value */
    uint64_t grouped_line;  /* the first line with such a separator */
    uint64_t grouped_lines; /* the number of such lines */
} plain_reader;

static bool refuse_digit_groups(plain_reader *reader, uint64_t line) {
    reader->scan->line = line;
    return refuse_line(
        reader->scan,
        "this may be one value with thousands separators, or several values; give --format lists for the "
        "second, or for the first try: %s",
        SUGGEST(reader->scan->state, {"--format", "thousands"}));
}

/* Tracks whether the lines could be single values with thousands separators. A line with a group such as 000
 * or 017 is refused at once, even among other lines, because nobody would write a separate value that way. */
static bool check_digit_groups(plain_reader *reader, text_span line) {
    line = trimmed(line);
    bool needs_check =
        reader->may_be_grouped || (line.size > 3 && line.size < 32 && !is_digit(line.at[line.size - 4]));
    if (reader->scan->state->has_explicit_format || !needs_check) return true;
    bool is_scaled = reader->scan->kind == KIND_DECIMAL,
         has_both_signs = memchr(line.at, '.', line.size) && memchr(line.at, ',', line.size);
    parsed_number scaled =
        is_scaled || has_both_signs ? parse_scaled(line, ",. ", 0) : (parsed_number){.kind = NOT_A_NUMBER};
    /* A line such as 1,234.50 is refused as a whole, so that the remedy covers both signs. */
    if (!is_scaled && scaled.kind == NUMBER_FRACTION)
        return take_cell(reader->scan, (text_cell){line, false});
    if (is_scaled ? !(scaled.spellings & SPELT_IN_GROUPS) : !has_digit_groups(line, ", ")) {
        reader->may_be_grouped &=
            line.size <= 3U + (*line.at == '-') || is_missing(line) || scaled.kind != NOT_A_NUMBER;
        return true;
    }
    if (reader->grouped_lines++ == 0) reader->grouped_line = reader->scan->line;
    bool has_padded_group = memmem(line.at, line.size, ",0", 2) || memmem(line.at, line.size, " 0", 2);
    return !(has_padded_group || has_both_signs) || refuse_digit_groups(reader, reader->scan->line);
}

/* Turns `by_line` on, and makes a list of each earlier line. Each of those lines had one cell, so it gave one
 * value unless it is recorded in `ranges`. */
static bool split_earlier_lines(plain_reader *reader) {
    reader->by_line = true;
    const size_t *range = reader->ranges.items, *ranges_end = END_OF(reader->ranges);
    for (size_t end = reader->scan->first_value; end < reader->line_start;) {
        bool is_range = range < ranges_end && range[0] == end;
        end = is_range ? range[1] : end + 1;
        if (is_range) range += 2;
        if (!end_list_at(&reader->scan->state->sink, end)) return fail_on_line(reader->scan);
    }
    return true;
}

static bool end_line(plain_reader *reader) {
    if (reader->may_split && !reader->by_line && reader->cells > 1 && !split_earlier_lines(reader))
        return false;
    size_t count = reader->scan->state->sink.data.count;
    if (reader->may_split && !reader->by_line && count - reader->line_start > 1) {
        APPEND(reader->ranges, reader->line_start);
        APPEND(reader->ranges, count);
    }
    reader->line_start = count;
    reader->cells = 0;
    if (reader->scan->lines_are_lists) return end_scanned_list(reader->scan);
    return !reader->by_line || close_list(reader->scan);
}

/* The fast path for integers. It takes runs of digits for as long as each is followed by a separator or a
 * line end, and stops at anything else. While the file has one value per line, it continues across lines.
 * Otherwise it stops at the line's end, for end_line. It also stops before a line that may have thousands
 * separators, such as 12,345, which begin_line must check. */
static bool take_plain_values(plain_reader *reader) {
    source *in = reader->scan->in;
    collector *sink = &reader->scan->state->sink;
    bool is_value_per_line =
        !reader->by_line && !reader->may_be_grouped && sink->data.count == reader->line_start;
    const uint8_t *at = in->at;
    for (uint64_t value; in->end - at > SOURCE_SLACK;) {
        const uint8_t *after = at + scan_digits(at, &value);
        if (after == at) break;
        if (after[0] == '.' && after[1] == '0' && reader->scan->point.is_resolved) after += 2;
        after += after[0] == '\r' && after[1] == '\n';
        if (*after != '\n' && (!is_value_separator(*after) || (is_value_per_line && after - at <= 3 &&
                                                               !reader->scan->state->has_explicit_format)))
            break;
        if (!collect(sink, value)) return fail_on_line(reader->scan);
        reader->cells += *after != '\n' || !is_value_per_line;
        if (*after == '\n' && !is_value_per_line) {
            at = after;
            break;
        }
        if (*after == '\n') {
            reader->scan->line++;
            reader->line_start++;
        } else {
            is_value_per_line = false;
            after += after[1] == ' ';
        }
        at = after + 1;
    }
    in->at = at;
    return true;
}

/* The fast path for the other kinds, except decimals, whose sign take_cell must check. It takes lines for as
 * long as each is exactly one valid cell. A line that fails is read again by the slow path, which reports any
 * error. */
static void take_single_cell_lines(plain_reader *reader) {
    scanner *scan = reader->scan;
    source *in = scan->in;
    for (;; scan->line++, reader->line_start++) {
        text_span line = line_from(in->at, in->end), cell = trimmed(line);
        if (line.size == available(in) || cell.size == 0 ||
            !take_as(scan->kind, &scan->state->sink, cell, ""))
            return;
        in->at += line.size + 1;
    }
}

/* The slow path: takes one cell of any kind, or skips a comment up to the end of the line. */
static bool take_token(plain_reader *reader) {
    scanner *scan = reader->scan;
    source *in = scan->in;
    text_span line = line_from(in->at, in->at + MIN(available(in), LONGEST_TOKEN)), rest = line;
    if (starts_comment(line)) {
        note_skipped_text(scan, SKIPPED_COMMENT, trimmed(line));
        return skip_to_line_end(scan);
    }
    text_cell token;
    next_token_in(scan->syntax, &rest, &token);
    in->at = rest.at;
    /* A hash such as dec1... starts like a date. */
    if (scan->kind == NO_KIND && starts_with_other_date(line) && kind_of(token.text, "") != KIND_TIME &&
        kind_of(token.text, "") != KIND_HASH)
        token.text = trimmed(line);
    if (token.text.size == LONGEST_TOKEN)
        return refuse_line(scan,
                           "'%s' is longer than the limit of %d bytes for one value; correct or remove it",
                           excerpt(line.at, line.size), LONGEST_TOKEN);
    const uint8_t *line_start = reader->cells == 0 ? line.at : NULL;
    reader->cells += !is_missing(token.text);
    /* Under --format lists, a comma separates values even inside quotes. */
    return token.quoted && reader->by_line && !reader->may_split && token.text.size > 0
               ? take_list_cell(scan, token.text)
               : take_cell_of_line(scan, token, line_start, false);
}

/* Examines a line before any of it is read. If the line is decoration, skips it and sets *was_skipped. */
static bool begin_line(plain_reader *reader, bool *was_skipped) {
    source *in = reader->scan->in;
    text_span line = line_from(in->at, in->at + MIN(available(in), LONGEST_TOKEN));
    skip_reason reason = SKIPPED_COMMENT;
    *was_skipped = line.size < LONGEST_TOKEN ? is_decoration(line, &reason) : starts_comment(line);
    if (*was_skipped) return skip_and_count_line(reader->scan, reason);
    cell_kind kind = reader->scan->kind;
    return (kind != NO_KIND && kind != KIND_DECIMAL && !takes_integers(reader->scan)) ||
           check_digit_groups(reader, line);
}

/* Each round tries the fast paths first. If they consume nothing, it takes one slow step. */
static bool read_lines(plain_reader *reader) {
    scanner *scan = reader->scan;
    source *in = scan->in;
    for (bool at_line_start = true; scan_more(scan, LONGEST_TOKEN);) {
        if (available(in) == 0) return at_line_start || end_line(reader);
        const uint8_t *before = in->at;
        if (takes_integers(scan) && (!at_line_start || (!reader->by_line && !reader->may_be_grouped)) &&
            !take_plain_values(reader))
            return false;
        if (at_line_start && !reader->by_line && scan->kind != NO_KIND && !takes_integers(scan) &&
            scan->kind != KIND_DECIMAL)
            take_single_cell_lines(reader);
        bool was_skipped = false;
        if (in->at > before) {
            at_line_start = in->at[-1] == '\n';
        } else if (at_line_start) {
            if (!begin_line(reader, &was_skipped)) return false;
            at_line_start = was_skipped;
        } else if (*in->at == '\n') {
            if (!end_line(reader)) return false;
            in->at++;
            scan->line++;
            at_line_start = true;
        } else if (is_value_separator(*in->at)) {
            in->at++;
        } else if (!take_token(reader)) {
            return false;
        }
    }
    return false;
}

bool scan_values(scanner *scan, line_rule rule) {
    plain_reader reader = {.scan = scan,
                           .by_line = rule == LIST_EACH_LINE,
                           .may_split = rule == LISTS_IF_SEVERAL,
                           .line_start = scan->state->sink.data.count,
                           .may_be_grouped = !scan->state->has_explicit_format};
    bool ok = read_lines(&reader) && close_list(scan);
    free(reader.ranges.items);
    if (!ok) return false;
    size_t lists = scan->state->sink.data.list_count - scan->first_list;
    if (reader.may_be_grouped && reader.grouped_lines > 0 && lists > 1)
        return refuse_digit_groups(&reader, reader.grouped_line);
    scan->state->description = rule == ONE_LIST  ? "all values as one list"
                               : !reader.by_line ? "one value per line"
                               : lists > 1       ? "one list per line"
                                                 : "one line of values";
    if (!reader.may_split || !reader.by_line) return true;
    if (list_length(&scan->state->sink.data, scan->first_list + lists / 2) > 1) warn_if_rows(scan, "lists");
    warn_if_one_list(scan);
    return true;
}

/* ---- Layouts that are read a whole line at a time ---- */

typedef bool line_reader(scanner *scan, text_span line);

/* Passes each line that is not decoration to `take`. Of a line longer than MAX_LINE_BYTES, `take` gets only
 * the start. */
static bool each_line(scanner *scan, line_reader *take) {
    source *in = scan->in;
    while (scan_more(scan, LONGEST_TOKEN)) {
        if (available(in) == 0) return true;
        text_span line = line_from(in->at, in->end);
        if (line.size == available(in) && !in->ended && line.size < MAX_LINE_BYTES) {
            if (!scan_more(scan, line.size + 1)) return false;
            continue;
        }
        skip_reason reason;
        if (hex_digit(*in->at) == 16 && is_decoration(line, &reason) ? !skip_and_count_line(scan, reason)
                                                                     : !take(scan, line) || !skip_line(scan))
            return false;
    }
    return false;
}

/* Returns whether the rest of a line continues with a comma or semicolon and another hash. */
static bool continues_list(text_span rest) {
    if (rest.size > 0 && *rest.at == '"') rest = drop_prefix(rest, 1);
    return rest.size > 0 && (*rest.at == ',' || *rest.at == ';') && starts_with_hash(drop_prefix(rest, 1));
}

/* Passes the rest of the file to the reader of plain values. That reader refuses names after hashes, so the
 * file is refused here if earlier lines had any. */
static bool read_rest_as_lists(scanner *scan) {
    if (!scan->has_names) return scan_values(scan, LISTS_IF_SEVERAL);
    return refuse_line(scan,
                       "this line is a list of hashes, but earlier lines have other text after their hash; "
                       "remove that text, or to read the first hash of each line try: %s",
                       SUGGEST(scan->state, {"--format", "hashes"}));
}

static void note_first_name(scanner *scan, text_span name) {
    scan->has_names = true;
    text_span rest = name;
    text_cell next;
    if (!scan->state->has_explicit_format &&
        (starts_with_hash(name) || (next_token(&rest, &next) && starts_with_hash(next.text))))
        warn_of_line(scan, scan->line,
                     "only the first hash of each line was read; --format lists reads them all, and "
                     "--format hashes confirms reading only the first");
    note_left_behind(&scan->state->account, LEFT_HASH_NAMES,
                     say("what follows each hash, such as '%s'", excerpt(name.at, name.size)));
}

/* Takes the hash at the start of a line. The rest of the line is a name, which is ignored, unless
 * `may_be_list` is set and another hash follows. */
BF_INLINE bool take_leading_hash(scanner *scan, text_span line, bool may_be_list) {
    text_span hash = leading_hash(line),
              rest = trimmed(drop_prefix(line, (size_t)(hash.at + hash.size - line.at)));
    if (may_be_list && continues_list(rest)) return read_rest_as_lists(scan);
    if (rest.size > 0 && !scan->has_names) note_first_name(scan, rest);
    return take_cell(scan, (text_cell){hash.size ? hash : line, false});
}

static bool take_hash(scanner *scan, text_span line) {
    return take_leading_hash(scan, line, false);
}
static bool take_hash_or_lists(scanner *scan, text_span line) {
    return take_leading_hash(scan, line, true);
}

bool scan_hashes(scanner *scan, bool may_be_lists) {
    scan->state->description = "the start of each line";
    if (!scan->syntax) scan->kind = KIND_HASH;
    return each_line(scan, may_be_lists ? take_hash_or_lists : take_hash);
}

static bool take_thousands_line(scanner *scan, text_span line) {
    line = trimmed(line);
    if (line.size > 2 && line.at[0] == '"' && line.at[line.size - 1] == '"') line = drop_ends(line);
    skip_reason reason;
    if (!is_decoration(line, &reason)) return take_cell(scan, (text_cell){line, false});
    note_skipped_text(scan, reason, line);
    return true;
}

bool scan_thousands(scanner *scan) {
    scan->state->description = "one value per line, with thousands separators";
    return each_line(scan, take_thousands_line);
}

/* R starts each line with the index of its first cell, as in "[6] 17 19". The index 1 starts a new vector.
 * Any other index must follow from the number of cells so far, including missing values, which reveals a lost
 * line. */
static bool take_r_line(scanner *scan, text_span line) {
    line = trimmed(line);
    if (starts_with(line, "[[") || starts_with(line, "$")) {
        note_skipped_text(scan, SKIPPED_TITLE, line);
        return true;
    }
    if (!starts_with_index(line))
        return refuse_line(scan, "'%s' lacks the index that R prints; correct or remove it",
                           excerpt(line.at, line.size));
    size_t digits = (size_t)((const uint8_t *)memchr(line.at, ']', line.size) - line.at) - 1;
    uint64_t index = 0;
    parse_plain((text_span){line.at + 1, digits}, &index);
    if (index == 1) scan->position = 0;
    if (index != scan->position + 1)
        return refuse_line(scan,
                           "the index should be %zu, so some values are missing; print the vector again",
                           scan->position + 1);
    if (index == 1 && !close_list(scan)) return false;
    text_span rest = drop_prefix(line, digits + 2);
    for (text_cell token; next_token_in(scan->syntax, &rest, &token); scan->position++)
        if (!take_cell(scan, token)) return false;
    return true;
}

bool scan_r_vectors(scanner *scan) {
    scan->state->description = "vectors as R prints them";
    return each_line(scan, take_r_line);
}
