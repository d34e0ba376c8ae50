/* Each innermost pair of brackets is a list, as JSON, Python, NumPy, R and C print them. Keys, and names
 * before an
 * `=` or a bracket, are passed over. A value anywhere but in an innermost pair is an error. */
#include "datasets/readers/scanner.h"

typedef struct {
    scanner scan;
    uint8_t closers[MAX_BRACKET_DEPTH];
    size_t depth;
    bool innermost;             /* no pair has opened or closed inside the present one */
    bool after_key, is_setting; /* what comes next follows "key": or name= */
} bracket_reader;

static bool refuse(bracket_reader *self, const char *what) {
    set_failure("%s", what);
    return fail_on_line(&self->scan);
}

static bool stray_value(bracket_reader *self) {
    return refuse(self, "a value lies outside the innermost brackets, so it belongs to no list; export the "
                        "arrays alone, or one value a line");
}

static bool open_pair(bracket_reader *self, uint8_t opener) {
    if (open_values(&self->scan.state->into) > 0) return stray_value(self);
    if (self->depth == MAX_BRACKET_DEPTH)
        return refuse(self, say("brackets nest deeper than the limit of %d", MAX_BRACKET_DEPTH).text);
    self->closers[self->depth++] = opener == '(' ? ')' : opener == '[' ? ']' : '}';
    self->innermost = true;
    return true;
}

static bool close_pair(bracket_reader *self, uint8_t closer) {
    if (self->depth == 0 || self->closers[--self->depth] != closer)
        return refuse(self, say("this '%c' closes no bracket; the file is damaged", closer).text);
    bool ends_list = self->innermost;
    self->innermost = false;
    return !ends_list || end_list(&self->scan.state->into) || fail_on_line(&self->scan);
}

static bool ends_word(uint8_t byte) {
    return is_blank(byte) || is_one_of(byte, "\n,;:=()[]{}");
}

/* A quoted string without its quotes, or a bare word. */
static slice next_word(source *in) {
    const uint8_t *start = in->at, *end = start + MIN(available(in), LONGEST_TOKEN), *at = start + 1;
    bool quoted = is_one_of(*start, "\"'");
    while (at < end && (quoted ? *at != *start && *at != '\n' : !ends_word(*at)))
        at += quoted && *at == '\\' && at + 1 < end ? 2 : 1;
    bool closed = quoted && at < end && *at == *start;
    in->at = at + closed;
    return (slice){start + closed, (size_t)(at - start) - closed};
}

static bool take_word(bracket_reader *self) {
    source *in = self->scan.in;
    slice word = next_word(in);
    uint8_t next = in->at[strspn((const char *)in->at, " \t")];
    bool is_number = parse_number(word, ",").kind != NO_NUMBER, was_quoted = word.at + word.size < in->at;
    if (next == ':' &&
        (was_quoted || !is_number || (self->depth > 0 && self->closers[self->depth - 1] == '}')))
        return true;
    if (!is_number && *in->at == '[')
        return refuse(self, "a name with an index is no list; keep only the values and their brackets");
    if (!is_number && (next == '=' || *in->at == '(' ||
                       (!self->innermost &&
                        (self->is_setting || self->after_key || (self->depth == 0 && !is_digit(*word.at))))))
        return true;
    if (self->after_key && self->innermost)
        return refuse(self, "these are records, not lists; take out the field you want, as with jq '.[].id'");
    if (!self->innermost && is_number) return stray_value(self);
    if (word.size == 3 && memcmp(word.at, "...", 3) == 0)
        return refuse(self, "'...' stands for values that were not printed; save the whole array");
    return take_number(&self->scan, word, was_quoted ? "," : "");
}

static bool take_plain_values(bracket_reader *self) {
    source *in = self->scan.in;
    for (uint64_t value; available(in) > SOURCE_SLACK;) {
        const uint8_t *after = in->at + scan_digits(in->at, &value);
        if (after == in->at || *after != ',') break;
        if (!collect(&self->scan.state->into, value)) return fail_on_line(&self->scan);
        in->at = after + 1 + (after[1] == ' ');
    }
    return true;
}

static bool take_next(bracket_reader *self) {
    source *in = self->scan.in;
    uint8_t byte = *in->at;
    if (byte == '#' || byte == '/' || byte == '`') {
        if (starts_comment(line_from(in->at, in->at + MIN(available(in), LONGEST_TOKEN))))
            return pass_over_line(&self->scan);
    }
    if (!ends_word(byte)) return take_word(self);
    in->at++;
    self->scan.line += byte == '\n';
    if (is_blank(byte) || byte == '\n') return true;
    self->after_key = byte == ':';
    self->is_setting = byte == '=';
    return is_one_of(byte, "([{") ? open_pair(self, byte) : !is_one_of(byte, ")]}") || close_pair(self, byte);
}

bool read_brackets(reading *state, source *in) {
    bracket_reader self = {.scan = start_scanning(state, in)};
    state->how = say("lists in brackets");
    if (!pass_over_preamble(&self.scan, opens_brackets)) return false;
    while (scan_more(&self.scan, LONGEST_TOKEN)) {
        if (available(in) == 0)
            return self.depth == 0 ? finish_scanning(&self.scan)
                                   : refuse(&self, "a bracket is never closed; the file is cut short");
        const uint8_t *before = in->at;
        if (self.innermost && !self.after_key && !take_plain_values(&self)) return false;
        if (in->at == before && !take_next(&self)) return false;
    }
    return false;
}

/* A bracket with a number, a quoted text, another bracket or nothing after it; and before it at most a name.
 * So neither "time (ms)" nor a row of a table is one. */
bool opens_brackets(slice line) {
    if (is_decoration(line)) return false;
    size_t at = 0;
    while (at < line.size && !is_one_of(line.at[at], "([{,;|\"")) at++;
    if (at == line.size || !is_one_of(line.at[at], "([{")) return false;
    slice before = trimmed((slice){line.at, at}),
          after = trimmed((slice){line.at + at + 1, line.size - at - 1});
    bool is_named = before.size == 0 || is_one_of(before.at[before.size - 1], "=:") ||
                    (line.at[at] == '(' && !is_blank(line.at[at - 1]) && !is_digit(*before.at));
    return is_named && (after.size == 0 || is_digit(*after.at) || is_one_of(*after.at, "-+([{]\"'") ||
                        (before.size == 0 && memchr(after.at, '(', after.size)));
}
