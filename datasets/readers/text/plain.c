/* Lines of values with no header, parted by commas, semicolons, bars or blanks. A line may be of any
 * length. */
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/text/layouts.h"
#include "datasets/readers/text/readings.h"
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
static bool weigh_groups(plain_reader *self, slice line) {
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
        if (!end_list_at(&self->scan->state->into, end)) return fail_on_line(self->scan);
    }
    return true;
}

static bool end_line(plain_reader *self) {
    if (self->may_split && !self->by_line && self->cells > 1 && !split_earlier_lines(self)) return false;
    size_t count = self->scan->state->into.data.count;
    if (self->may_split && !self->by_line && count - self->line_start > 1) {
        APPEND(self->ranges, self->line_start);
        APPEND(self->ranges, count);
    }
    self->line_start = count;
    self->cells = 0;
    if (self->scan->lines_are_lists) return end_list(&self->scan->state->into) || fail_on_line(self->scan);
    return !self->by_line || close_list(self->scan);
}

/* Takes plain digits for as long as single separators or line ends follow them. It leaves a line that may be
 * in groups to begin_line. */
static bool take_plain_values(plain_reader *self) {
    source *in = self->scan->in;
    collector *into = &self->scan->state->into;
    bool lone_values = !self->by_line && !self->may_be_grouped && into->data.count == self->line_start;
    const uint8_t *at = in->at;
    for (uint64_t value; in->end - at > SOURCE_SLACK;) {
        const uint8_t *after = at + scan_digits(at, &value);
        if (after == at) break;
        if (after[0] == '.' && after[1] == '0' && self->scan->point.is_settled) after += 2;
        after += after[0] == '\r' && after[1] == '\n';
        if (*after != '\n' &&
            (!parts_values(*after) || (lone_values && after - at <= 3 && !self->scan->state->told)))
            break;
        if (!collect(into, value)) return fail_on_line(self->scan);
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
        slice line = line_from(in->at, in->end), cell = trimmed(line);
        if (line.size == available(in) || cell.size == 0 ||
            !take_as(scan->kind, &scan->state->into, cell, ""))
            return;
        in->at += line.size + 1;
    }
}

static bool take_token(plain_reader *self) {
    scanner *scan = self->scan;
    source *in = scan->in;
    slice line = line_from(in->at, in->at + MIN(available(in), LONGEST_TOKEN)), rest = line;
    if (starts_comment(line)) {
        slice comment = trimmed(line);
        note_passed(&scan->state->account, PASSED_COMMENT, in->name, scan->line, comment.at, comment.size);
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
    slice line = line_from(in->at, in->at + MIN(available(in), LONGEST_TOKEN));
    pass_reason reason = PASSED_COMMENT;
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
                         .line_start = scan->state->into.data.count,
                         .may_be_grouped = !scan->state->told};
    bool ok = read_lines(&self) && close_list(scan);
    free(self.ranges.items);
    if (!ok) return false;
    size_t lists = scan->state->into.data.list_count - scan->first_list;
    if (self.may_be_grouped && self.grouped_lines > 0 && lists > 1)
        return refuse_groups(&self, self.grouped_line);
    scan->state->how = say(rule == ONE_LIST ? "all values as one list"
                           : !self.by_line  ? "one value a line"
                           : lists > 1      ? "one list a line"
                                            : "one line of values");
    if (!self.may_split || !self.by_line) return true;
    if (list_length(&scan->state->into.data, scan->first_list + lists / 2) > 1) warn_if_rows(scan, "lists");
    warn_if_one_list(scan);
    return true;
}
