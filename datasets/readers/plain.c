/* Lines of values with no header, parted by commas, semicolons, bars or blanks. A line may be of any
 * length. */
#include "datasets/readers/scanner.h"

typedef struct {
    scanner scan;
    bool by_line;             /* each line is a list */
    bool may_split;           /* it becomes so once a line has several values */
    size_t first, first_list; /* what the collector held before this file */
    size_t line_start;        /* and before this line */
    /* 1,000 may be one value or two. While every line may be one value: the first such line, and how many. */
    bool may_be_grouped;
    uint64_t grouped_line, grouped_lines;
} plain_reader;

static bool parts_values(uint8_t byte) {
    return byte == ',' || byte == ' ' || byte == '\t' || byte == ';' || byte == '\r' || byte == '|';
}

static bool refuse_groups(plain_reader *self, uint64_t line) {
    self->scan.line = line;
    set_failure("this may be one value with thousands separators, or several values; give --format thousands "
                "for the first, or --format lists for the second");
    return fail_on_line(&self->scan);
}

/* A group such as 000 is no value that anyone would write, so it is refused even among plain lines. */
static bool weigh_groups(plain_reader *self, slice line) {
    line = trimmed(line);
    bool is_of_interest =
        self->may_be_grouped || (line.size > 3 && line.size < 32 && !is_digit(line.at[line.size - 4]));
    if (self->scan.state->told || !is_of_interest) return true;
    if (!is_grouped(line, ", ")) {
        self->may_be_grouped &= line.size <= 3U + (*line.at == '-');
        return true;
    }
    if (self->grouped_lines++ == 0) self->grouped_line = self->scan.line;
    bool has_padded_group = memmem(line.at, line.size, ",0", 2) || memmem(line.at, line.size, " 0", 2);
    return !has_padded_group || refuse_groups(self, self->scan.line);
}

/* The lines so far, of one value each, turn out to be lists. */
static bool split_earlier_lines(plain_reader *self) {
    self->by_line = true;
    for (size_t end = self->first + 1; end <= self->line_start; end++)
        if (!end_list_at(&self->scan.state->into, end)) return fail_on_line(&self->scan);
    return true;
}

static bool end_line(plain_reader *self) {
    size_t count = self->scan.state->into.data.count;
    if (self->may_split && !self->by_line && count - self->line_start > 1 && !split_earlier_lines(self))
        return false;
    self->line_start = count;
    return !self->by_line || close_list(&self->scan);
}

/* Takes plain digits for as long as single separators or line ends follow them. It leaves a line that may be
 * in groups to begin_line. */
static bool take_plain_values(plain_reader *self) {
    source *in = self->scan.in;
    collector *into = &self->scan.state->into;
    bool lone_values = !self->by_line && !self->may_be_grouped && into->data.count == self->line_start;
    const uint8_t *at = in->at;
    for (uint64_t value; in->end - at > SOURCE_SLACK;) {
        const uint8_t *after = at + scan_digits(at, &value);
        if (after == at) break;
        if (after[0] == '.' && after[1] == '0' && self->scan.point_is_decimal) after += 2;
        after += after[0] == '\r' && after[1] == '\n';
        if (*after != '\n' &&
            (!parts_values(*after) || (lone_values && after - at <= 3 && !self->scan.state->told)))
            break;
        if (!collect(into, value)) return fail_on_line(&self->scan);
        if (*after == '\n' && !lone_values) {
            at = after;
            break;
        }
        if (*after == '\n') {
            self->scan.line++;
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

static bool take_token(plain_reader *self) {
    source *in = self->scan.in;
    slice rest = line_from(in->at, in->at + MIN(available(in), LONGEST_TOKEN)), token = {in->at, 0};
    if (starts_comment(rest)) return skip_to_line_end(&self->scan);
    const uint8_t *closing = is_one_of(*in->at, "\"'") ? memchr(in->at + 1, *in->at, rest.size - 1) : NULL;
    if (closing) {
        token = trimmed((slice){in->at + 1, (size_t)(closing - in->at - 1)});
        in->at = closing + 1;
        self->scan.state->cells_passed += token.size == 0;
        return token.size == 0 || take_number(&self->scan, token, ",");
    }
    while (token.size < rest.size && !parts_values(token.at[token.size])) token.size++;
    in->at += token.size;
    if (token.size < LONGEST_TOKEN) return take_number(&self->scan, token, "");
    return refuse_number(token, NO_NUMBER) || fail_on_line(&self->scan);
}

/* Takes the next step at the start of a line: true in *taken if that was the whole line. */
static bool begin_line(plain_reader *self, bool *taken) {
    source *in = self->scan.in;
    slice line = line_from(in->at, in->at + MIN(available(in), LONGEST_TOKEN));
    *taken = line.size < LONGEST_TOKEN ? is_decoration(line) : starts_comment(line);
    return *taken ? pass_over_line(&self->scan) : weigh_groups(self, line);
}

static bool read_lines(plain_reader *self) {
    scanner *scan = &self->scan;
    source *in = scan->in;
    for (bool fresh = true; scan_more(scan, LONGEST_TOKEN);) {
        if (available(in) == 0) return end_line(self);
        const uint8_t *before = in->at;
        if ((!fresh || (!self->by_line && !self->may_be_grouped)) && !take_plain_values(self)) return false;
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

static bool read_plain(reading *state, source *in, bool by_line, bool may_split) {
    const dataset *data = &state->into.data;
    plain_reader self = {start_scanning(state, in),
                         by_line,
                         may_split,
                         data->count,
                         data->list_count,
                         data->count,
                         !state->told,
                         0,
                         0};
    if (!pass_over_preamble(&self.scan, looks_like_data) || !read_lines(&self) ||
        !finish_scanning(&self.scan))
        return false;
    size_t lists = data->list_count - self.first_list;
    if (self.may_be_grouped && self.grouped_lines > 0 && lists > 1)
        return refuse_groups(&self, self.grouped_line);
    state->how = say(!may_split && !by_line ? "all values as one list"
                     : !self.by_line        ? "one value a line"
                     : lists > 1            ? "one list a line"
                                            : "one line of values");
    return true;
}

bool read_lines_of_values(reading *state, source *in) {
    return read_plain(state, in, false, true);
}
bool read_lists(reading *state, source *in) {
    return read_plain(state, in, true, false);
}
bool read_values(reading *state, source *in) {
    return read_plain(state, in, false, false);
}

bool read_thousands(reading *state, source *in) {
    scanner scan = start_scanning(state, in);
    state->how = say("one value a line, with thousands separators");
    state->grouping = ",. '_";
    if (state->column) return read_table(state, in);
    if (!pass_over_preamble(&scan, looks_like_data)) return false;
    while (scan_more(&scan, LONGEST_TOKEN)) {
        if (available(in) == 0) return finish_scanning(&scan);
        slice line = trimmed(line_from(in->at, in->end));
        if (line.size > 2 && line.at[0] == '"' && line.at[line.size - 1] == '"')
            line = (slice){line.at + 1, line.size - 2};
        if (is_decoration(line) ? !pass_over_line(&scan)
                                : !take_number(&scan, line, state->grouping) || !skip_line(&scan))
            return false;
    }
    return false;
}
