/* Lines of values with no header, parted by commas, semicolons, bars or blanks. A line may be of any
 * length. */
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/text/layouts.h"
#include "datasets/readers/text/scanner.h"
#include "datasets/readers/text/times.h"

typedef struct {
    scanner *scan;
    bool by_line;      /* each line is a list */
    bool may_split;    /* it becomes so once a line has several values */
    size_t line_start; /* what the collector held before this line */
    size_t cells;      /* with values, on this line; a range is one */
    struct {
        size_t *items;
        size_t count;
    } ranges; /* where each line that was one range starts and ends, until the lines turn out to be lists */
    /* 1,000 may be one value or two. While every line may be one value: the first such line, and how many. */
    bool may_be_grouped;
    uint64_t grouped_line, grouped_lines;
} plain_reader;

static bool refuse_groups(plain_reader *self, uint64_t line) {
    self->scan->line = line;
    set_failure("this may be one value with thousands separators, or several values; give --format thousands "
                "for the first, or --format lists for the second");
    return fail_on_line(self->scan);
}

/* A group such as 000 is no value that anyone would write, so it is refused even among plain lines. */
static bool weigh_groups(plain_reader *self, text_span line) {
    line = trimmed(line);
    bool is_of_interest =
        self->may_be_grouped || (line.size > 3 && line.size < 32 && !is_digit(line.at[line.size - 4]));
    if (self->scan->state->told || !is_of_interest) return true;
    if (!is_grouped(line, ", ")) {
        self->may_be_grouped &= line.size <= 3U + (*line.at == '-') || is_missing(line);
        return true;
    }
    if (self->grouped_lines++ == 0) self->grouped_line = self->scan->line;
    bool has_padded_group = memmem(line.at, line.size, ",0", 2) || memmem(line.at, line.size, " 0", 2);
    return !has_padded_group || refuse_groups(self, self->scan->line);
}

/* The lines so far, of one cell each, turn out to be lists. */
static bool split_earlier_lines(plain_reader *self) {
    self->by_line = true;
    const size_t *range = self->ranges.items, *past = END_OF(self->ranges);
    for (size_t end = self->scan->first_value; end < self->line_start;) {
        bool is_range = range < past && range[0] == end;
        end = is_range ? range[1] : end + 1;
        if (is_range) range += 2;
        if (!end_list_at(&self->scan->state->sink, end)) return fail_on_line(self->scan);
    }
    return true;
}

static bool end_line(plain_reader *self) {
    if (self->may_split && !self->by_line && self->cells > 1 && !split_earlier_lines(self)) return false;
    size_t count = self->scan->state->sink.data.count;
    if (self->may_split && !self->by_line && count - self->line_start > 1) {
        APPEND(self->ranges, self->line_start);
        APPEND(self->ranges, count);
    }
    self->line_start = count;
    self->cells = 0;
    if (self->scan->lines_are_lists) return end_list(&self->scan->state->sink) || fail_on_line(self->scan);
    return !self->by_line || close_list(self->scan);
}

/* Takes plain digits for as long as single separators or line ends follow them. It leaves a line that may be
 * in groups to begin_line. */
static bool take_plain_values(plain_reader *self) {
    source *in = self->scan->in;
    collector *sink = &self->scan->state->sink;
    bool lone_values = !self->by_line && !self->may_be_grouped && sink->data.count == self->line_start;
    const uint8_t *at = in->at;
    for (uint64_t value; in->end - at > SOURCE_SLACK;) {
        const uint8_t *after = at + scan_digits(at, &value);
        if (after == at) break;
        if (after[0] == '.' && after[1] == '0' && self->scan->point.is_settled) after += 2;
        after += after[0] == '\r' && after[1] == '\n';
        if (*after != '\n' &&
            (!parts_values(*after) || (lone_values && after - at <= 3 && !self->scan->state->told)))
            break;
        if (!collect(sink, value)) return fail_on_line(self->scan);
        self->cells += *after != '\n' || !lone_values;
        if (*after == '\n' && !lone_values) {
            at = after;
            break;
        }
        if (*after == '\n') {
            self->scan->line++;
            self->line_start++;
        } else {
            lone_values = false;
            after += after[1] == ' ';
        }
        at = after + 1;
    }
    in->at = at;
    return true;
}

/* The same for other kinds: takes lines for as long as each is one good cell and nothing else. */
static void take_lone_cells(plain_reader *self) {
    scanner *scan = self->scan;
    source *in = scan->in;
    for (;; scan->line++, self->line_start++) {
        text_span line = line_from(in->at, in->end), cell = trimmed(line);
        if (line.size == available(in) || cell.size == 0 ||
            !take_as(scan->kind, &scan->state->sink, cell, ""))
            return;
        in->at += line.size + 1;
    }
}

static bool take_token(plain_reader *self) {
    scanner *scan = self->scan;
    source *in = scan->in;
    text_span line = line_from(in->at, in->at + MIN(available(in), LONGEST_TOKEN)), rest = line;
    if (starts_comment(line)) {
        text_span comment = trimmed(line);
        note_skipped(&scan->state->account, SKIPPED_COMMENT, in->name, scan->line, comment.at, comment.size);
        return skip_to_line_end(scan);
    }
    text_cell token;
    next_token(&rest, &token);
    in->at = rest.at;
    /* A hash may start as a date does: dec1... */
    bool is_date = scan->kind == NO_KIND && starts_with_other_date(line) &&
                   kind_of(token.text, "") != KIND_TIME && kind_of(token.text, "") != KIND_HASH;
    if (is_date || token.text.size == LONGEST_TOKEN)
        return refuse_cell(NO_KIND, trimmed(line), "") || fail_on_line(scan);
    self->cells += !is_missing(token.text);
    /* Under --format lists, a quoted comma parts values too. */
    return token.quoted && self->by_line && !self->may_split && token.text.size > 0
               ? take_list_cell(scan, token.text)
               : take_cell(scan, token);
}

/* Takes the next step at the start of a line: true in *taken if that was the whole line. */
static bool begin_line(plain_reader *self, bool *taken) {
    source *in = self->scan->in;
    text_span line = line_from(in->at, in->at + MIN(available(in), LONGEST_TOKEN));
    skip_reason reason = SKIPPED_COMMENT;
    *taken = line.size < LONGEST_TOKEN ? is_decoration(line, &reason) : starts_comment(line);
    if (*taken) return pass_over_line(self->scan, reason);
    return (self->scan->kind != NO_KIND && !takes_integers(self->scan)) || weigh_groups(self, line);
}

static bool read_lines(plain_reader *self) {
    scanner *scan = self->scan;
    source *in = scan->in;
    for (bool fresh = true; scan_more(scan, LONGEST_TOKEN);) {
        if (available(in) == 0) return fresh || end_line(self);
        const uint8_t *before = in->at;
        if (takes_integers(scan) && (!fresh || (!self->by_line && !self->may_be_grouped)) &&
            !take_plain_values(self))
            return false;
        if (fresh && !self->by_line && scan->kind != NO_KIND && !takes_integers(scan)) take_lone_cells(self);
        bool taken = false;
        if (in->at > before) {
            fresh = in->at[-1] == '\n';
        } else if (fresh) {
            if (!begin_line(self, &taken)) return false;
            fresh = taken;
        } else if (*in->at == '\n') {
            if (!end_line(self)) return false;
            in->at++;
            scan->line++;
            fresh = true;
        } else if (parts_values(*in->at)) {
            in->at++;
        } else if (!take_token(self)) {
            return false;
        }
    }
    return false;
}

bool scan_values(scanner *scan, line_rule rule) {
    plain_reader self = {.scan = scan,
                         .by_line = rule == LIST_EACH_LINE,
                         .may_split = rule == LISTS_IF_SEVERAL,
                         .line_start = scan->state->sink.data.count,
                         .may_be_grouped = !scan->state->told};
    bool ok = read_lines(&self) && close_list(scan);
    free(self.ranges.items);
    if (!ok) return false;
    size_t lists = scan->state->sink.data.list_count - scan->first_list;
    if (self.may_be_grouped && self.grouped_lines > 0 && lists > 1)
        return refuse_groups(&self, self.grouped_line);
    scan->state->description = say(rule == ONE_LIST ? "all values as one list"
                                   : !self.by_line  ? "one value a line"
                                   : lists > 1      ? "one list a line"
                                                    : "one line of values");
    if (!self.may_split || !self.by_line) return true;
    if (list_length(&scan->state->sink.data, scan->first_list + lists / 2) > 1) warn_if_rows(scan, "lists");
    warn_if_one_list(scan);
    return true;
}

/* Layouts that are read a whole line at a time: hashes with their names, values with thousands separators,
 * and vectors as R prints them. */

typedef bool line_taker(scanner *scan, text_span line);

static bool each_line(scanner *scan, line_taker *take) {
    source *in = scan->in;
    while (scan_more(scan, LONGEST_TOKEN)) {
        if (available(in) == 0) return true;
        text_span line = line_from(in->at, in->end);
        if (line.size == available(in) && !in->ended && line.size < MAX_LINE_BYTES) {
            if (!scan_more(scan, line.size + 1)) return false;
            continue;
        }
        skip_reason reason;
        if (hex_digit(*in->at) == 16 && is_decoration(line, &reason) ? !pass_over_line(scan, reason)
                                                                     : !take(scan, line) || !skip_line(scan))
            return false;
    }
    return false;
}

/* Returns whether the rest of a line goes on with a comma or semicolon and another hash. */
static bool continues_list(text_span rest) {
    if (rest.size > 0 && *rest.at == '"') rest = after_first(rest, 1);
    return rest.size > 0 && (*rest.at == ',' || *rest.at == ';') && starts_with_hash(after_first(rest, 1));
}

/* Hands the rest of the file to the reader of lists. That reader refuses names, so the file is refused here
 * if earlier lines had any. */
static bool read_rest_as_lists(scanner *scan) {
    if (!scan->has_names) return scan_values(scan, LISTS_IF_SEVERAL);
    return refuse_line(scan,
                       "this line is a list of hashes, but earlier lines have other text after their hash; "
                       "remove that text, or give --format hashes to read the first hash of each line");
}

static void note_first_name(scanner *scan, text_span name) {
    scan->has_names = true;
    if (!scan->state->told && starts_with_hash(name))
        warn_of_line(scan, scan->line,
                     "only the first hash of each line was read; --format lists reads them all, and "
                     "--format hashes keeps this reading");
    note_left_behind(&scan->state->account, LEFT_HASH_NAMES,
                     say("what follows each hash, such as '%s'", excerpt(name.at, name.size)));
}

/* The rest of the line is a name, unless the line may be a list and goes on as one. */
BF_INLINE bool take_leading_hash(scanner *scan, text_span line, bool may_be_list) {
    text_span hash = leading_hash(line),
              rest = trimmed(after_first(line, (size_t)(hash.at + hash.size - line.at)));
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
    scan->state->description = say("the start of each line");
    scan->kind = KIND_HASH;
    return each_line(scan, may_be_lists ? take_hash_or_lists : take_hash);
}

static bool take_grouped_value(scanner *scan, text_span line) {
    line = trimmed(line);
    if (line.size > 2 && line.at[0] == '"' && line.at[line.size - 1] == '"')
        line = (text_span){line.at + 1, line.size - 2};
    skip_reason reason;
    if (!is_decoration(line, &reason)) return take_cell(scan, (text_cell){line, false});
    note_skipped(&scan->state->account, reason, scan->in->name, scan->line, line.at, line.size);
    return true;
}

bool scan_grouped_values(scanner *scan) {
    scan->state->description = say("one value a line, with thousands separators");
    return each_line(scan, take_grouped_value);
}

/* Each line opens with the index of its first cell, which shows a line that is lost. `position` counts
 * missing values too. */
static bool take_printed(scanner *scan, text_span line) {
    line = trimmed(line);
    if (starts_with(line, "[[") || starts_with(line, "$")) {
        note_skipped(&scan->state->account, SKIPPED_TITLE, scan->in->name, scan->line, line.at, line.size);
        return true;
    }
    if (!starts_with_index(line))
        return refuse_line(scan, "'%s' lacks the index that R prints; mend or remove it",
                           excerpt(line.at, line.size));
    size_t digits = (size_t)((const uint8_t *)memchr(line.at, ']', line.size) - line.at) - 1;
    uint64_t index = 0;
    parse_plain((text_span){line.at + 1, digits}, &index);
    if (index == 1) scan->position = 0;
    if (index != scan->position + 1)
        return refuse_line(scan, "the index should be %zu, so values are lost; print the vector again",
                           scan->position + 1);
    if (index == 1 && !close_list(scan)) return false;
    text_span rest = after_first(line, digits + 2);
    for (text_cell token; next_token(&rest, &token); scan->position++)
        if (!take_cell(scan, token)) return false;
    return true;
}

bool scan_printed(scanner *scan) {
    scan->state->description = say("vectors as R prints them");
    return each_line(scan, take_printed);
}
