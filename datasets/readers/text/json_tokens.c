/* Takes, decodes and skips the tokens of JSON. */
#include "datasets/readers/text/json_tokens.h"

static const uint8_t long_text_placeholder[] = "(a long text)";

int json_peek_slowly(scanner *scan) {
    for (source *in = scan->in; scan_more(scan, LONGEST_TOKEN); in->at++) {
        while (*in->at == ' ' && available(in) > LONGEST_TOKEN) in->at++;
        if (available(in) == 0) return JSON_END;
        if (*in->at != '\n' && !is_blank(*in->at)) return *in->at;
        scan->line += *in->at == '\n';
    }
    return JSON_FAILED;
}

bool json_refuse(scanner *scan, const char *wanted) {
    int next = json_peek(scan);
    if (next == JSON_FAILED) return false;
    if (next == JSON_END)
        return refuse_line(scan, "the JSON ends where %s was expected; the file is cut short", wanted);
    text_span rest = line_from(scan->in->at, scan->in->end);
    return refuse_line(scan, "the JSON is damaged: found '%s' where %s was expected; correct or remove it",
                       excerpt(rest.at, rest.size), wanted);
}

/* ---- Escapes ---- */

enum { UNICODE_ESCAPE_SIZE = 6 };

/* Parses an escape such as \u00e9 at the start of the text. */
static bool parse_unicode_escape(text_span text, uint32_t *code) {
    if (text.size < UNICODE_ESCAPE_SIZE || text.at[0] != '\\' || text.at[1] != 'u') return false;
    *code = 0;
    for (size_t i = 2; i < UNICODE_ESCAPE_SIZE; i++) {
        if (hex_digit(text.at[i]) == 16) return false;
        *code = *code << 4 | hex_digit(text.at[i]);
    }
    return true;
}

/* Writes a code point as UTF-8 and returns its size. A lone surrogate is written like any other code point,
 * so that different keys stay different. */
static size_t write_utf8(uint32_t code, uint8_t *to) {
    static const uint8_t first_bytes[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t size = code > 0 && code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = size; i-- > 1; code >>= 6) to[i] = (uint8_t)(0x80 | (code & 0x3F));
    to[0] = (uint8_t)(first_bytes[size] | code);
    return size;
}

size_t json_decode(text_span text, uint8_t *decoded) {
    static const uint8_t escaped[256] = {
        ['"'] = '"',  ['\''] = '\'', ['\\'] = '\\', ['/'] = '/', ['b'] = '\b',
        ['f'] = '\f', ['n'] = '\n',  ['r'] = '\r',  ['t'] = '\t'};
    size_t size = 0;
    while (text.size > 0) {
        uint32_t code, low;
        if (parse_unicode_escape(text, &code)) {
            text = drop_prefix(text, UNICODE_ESCAPE_SIZE);
            if (code >> 10 == 0xD800 >> 10 && parse_unicode_escape(text, &low) && low >> 10 == 0xDC00 >> 10) {
                code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
                text = drop_prefix(text, UNICODE_ESCAPE_SIZE);
            }
            size += write_utf8(code, decoded + size);
        } else {
            bool is_escape = *text.at == '\\' && text.size > 1 && escaped[text.at[1]];
            decoded[size++] = is_escape ? escaped[text.at[1]] : *text.at;
            text = drop_prefix(text, 1U + is_escape);
        }
    }
    return size;
}

/* ---- Strings and bare words ---- */

/* Returns the closing quote or the end of the line. If the window has neither, returns a position less than
 * two bytes from `end` that is not inside an escape. */
BF_INLINE const uint8_t *end_of_string(const uint8_t *at, const uint8_t *end, uint8_t quote,
                                       bool *has_escape) {
    for (; at + 1 < end && *at != quote && *at != '\n'; at++)
        if (UNLIKELY(*at == '\\')) *has_escape = true, at++;
    return at;
}

/* Takes the closing quote of a string. If the string continues after the window, reads on until it ends. */
static bool finish_string(scanner *scan, uint8_t quote) {
    source *in = scan->in;
    while (available(in) < 2 && !in->ended) {
        if (!scan_more(scan, LONGEST_TOKEN)) return false;
        in->at = end_of_string(in->at, in->end, quote, &(bool){false});
    }
    if (available(in) == 0 || *in->at != quote)
        return refuse_line(scan, "a string is never closed; the JSON is damaged or cut short");
    in->at++;
    return true;
}

/* Takes a string or a bare word without decoding it. */
BF_INLINE bool take_raw_scalar(scanner *scan, text_cell *word, bool *has_escape) {
    source *in = scan->in;
    int first = json_peek(scan);
    const uint8_t *start = in->at, *at = start;
    if (first == '"' || first == '\'') {
        in->at = end_of_string(start + 1, in->end, (uint8_t)first, has_escape);
        *word = (text_cell){{start + 1, (size_t)(in->at - start - 1)}, true};
        if (UNLIKELY(available(in) < 2 && !in->ended))
            word->text = (text_span){long_text_placeholder, sizeof long_text_placeholder - 1};
        else if (LIKELY(*in->at == first))
            return in->at++, true;
        *has_escape = false;
        return finish_string(scan, (uint8_t)first);
    }
    while (first >= 0 && at < in->end && (is_digit(*at) || (*at > ' ' && !is_one_of(*at, ",:]}[{\"")))) at++;
    if (at == start || at - start >= LONGEST_TOKEN) {
        json_refuse(scan, "a value");
        return false;
    }
    *word = (text_cell){{start, (size_t)(at - start)}, false};
    in->at = at;
    return true;
}

bool json_take_scalar(scanner *scan, text_cell *word) {
    static _Thread_local uint8_t decoded[LONGEST_TOKEN + SOURCE_SLACK];
    bool has_escape = false;
    if (!take_raw_scalar(scan, word, &has_escape)) return false;
    if (UNLIKELY(has_escape) && word->text.size <= LONGEST_TOKEN) {
        word->text = (text_span){decoded, json_decode(word->text, decoded)};
        decoded[word->text.size] = 0;
    }
    return true;
}

bool json_collect_scalar(scanner *scan, bool may_be_list) {
    source *in = scan->in;
    uint64_t value;
    size_t digits = json_peek(scan) >= 0 && takes_integers(scan) ? scan_digits(in->at, &value) : 0;
    if (digits > 0 && is_one_of(in->at[digits], ",}]")) {
        in->at += digits;
        return collect(&scan->state->sink, value) || fail_on_line(scan);
    }
    text_cell word;
    return json_take_scalar(scan, &word) &&
           (may_be_list && !is_missing(word.text) ? take_list_cell(scan, word.text) : take_cell(scan, word));
}

bool json_select_group(scanner *scan, row_groups *groups) {
    text_cell key;
    if (!json_take_scalar(scan, &key)) return false;
    if (key.text.at == long_text_placeholder)
        return refuse_line(scan, "a key of --group-by is longer than the limit of %d bytes", LONGEST_TOKEN);
    return select_group(groups, key.text.at, key.text.size) || fail_on_line(scan);
}

/* ---- Skipping ---- */

static bool skip_key(scanner *scan) {
    text_cell key;
    return take_raw_scalar(scan, &key, &(bool){false}) && json_take_colon(scan);
}

/* An array or object that is being skipped, and the number of brackets around its items. */
typedef struct {
    scanner *scan;
    size_t depth;
} json_skipper;

static bool skip_item(void *context, bool has_key) {
    const json_skipper *skipper = context;
    return (!has_key || skip_key(skipper->scan)) && json_skip_value(skipper->scan, skipper->depth);
}

bool json_skip_value(scanner *scan, size_t depth) {
    text_cell word;
    if (!json_opens(json_peek(scan))) return take_raw_scalar(scan, &word, &(bool){false});
    if (depth >= MAX_BRACKET_DEPTH)
        return refuse_line(scan, "brackets nest deeper than the limit of %d", MAX_BRACKET_DEPTH);
    return json_walk(scan, skip_item, &(json_skipper){scan, depth + 1});
}

/* ---- Files ---- */

/* `unread_line` is the first line after the previous document, so the lines from there up to the next
 * document are blank. */
bool json_walk_file(scanner *scan, bool is_sampling, json_item_reader *read_document, void *context) {
    for (uint64_t unread_line = scan->line;; json_take(scan, ',')) {
        int next = json_peek(scan);
        if (next == JSON_FAILED) return false;
        if (scan->line > unread_line && !is_sampling)
            note_blank_lines(&scan->state->account, scan->in->name, unread_line, scan->line - unread_line);
        if (next == JSON_END) return true;
        bool is_comment =
            is_one_of((uint8_t)next, "#/`") && starts_comment(line_from(scan->in->at, scan->in->end));
        if (is_comment ? !(is_sampling ? skip_line(scan) : skip_and_count_line(scan, SKIPPED_COMMENT))
                       : !read_document(context, false))
            return false;
        unread_line = scan->line + !is_comment;
    }
}

scanner json_sampler(const scanner *scan, source *window) {
    *window = *scan->in;
    window->ended = true;
    scanner copy = *scan;
    copy.in = window;
    return copy;
}
