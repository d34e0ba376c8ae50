#include "datasets/readers/text/json.h"

int json_peek_slowly(scanner *scan) {
    for (source *in = scan->in; scan_more(scan, LONGEST_TOKEN); in->at++) {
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
        return refuse_line(scan, "the JSON ends where %s belongs; the file is cut short", wanted);
    slice rest = line_from(scan->in->at, scan->in->end);
    return refuse_line(scan, "the JSON is damaged: '%s' stands where %s belongs; mend or remove it",
                       excerpt(rest.at, rest.size), wanted);
}

/* Moves to the closing quote, or to the window's last byte if that is not in it. */
BF_INLINE const uint8_t *end_of_string(const uint8_t *at, const uint8_t *end, uint8_t quote) {
    while (at + 1 < end && *at != quote && *at != '\n') at += *at == '\\' ? 2 : 1;
    return at;
}

static bool skip_long_string(scanner *scan, uint8_t quote) {
    source *in = scan->in;
    while (available(in) < 2 && !in->ended) {
        if (!scan_more(scan, LONGEST_TOKEN)) return false;
        in->at = end_of_string(in->at, in->end, quote);
    }
    if (available(in) == 0 || *in->at != quote)
        return refuse_line(scan, "a string is never closed; the JSON is damaged or cut short");
    in->at++;
    return true;
}

bool json_take_scalar(scanner *scan, text_cell *word) {
    static const uint8_t too_long[] = "(a long text)";
    source *in = scan->in;
    int first = json_peek(scan);
    const uint8_t *start = in->at, *at = start;
    if (first == '"' || first == '\'') {
        in->at = end_of_string(start + 1, in->end, (uint8_t)first);
        *word = (text_cell){{start + 1, (size_t)(in->at - start - 1)}, true};
        if (UNLIKELY(available(in) < 2 && !in->ended)) word->text = (slice){too_long, sizeof too_long - 1};
        return skip_long_string(scan, (uint8_t)first);
    }
    while (first >= 0 && at < in->end && (is_digit(*at) || (*at > ' ' && !is_one_of(*at, ",:]}[{\"")))) at++;
    if (at == start || at - start >= LONGEST_TOKEN) return json_refuse(scan, "a value");
    *word = (text_cell){{start, (size_t)(at - start)}, false};
    in->at = at;
    return true;
}

bool json_skip_key(scanner *scan) {
    text_cell key;
    return json_take_scalar(scan, &key) && (json_take(scan, ':') || json_refuse(scan, "a colon"));
}

bool json_skip(scanner *scan, size_t depth) {
    text_cell word;
    int first = json_peek(scan);
    if (first != '[' && first != '{') return json_take_scalar(scan, &word);
    if (depth == MAX_BRACKET_DEPTH)
        return refuse_line(scan, "brackets nest deeper than the limit of %d", MAX_BRACKET_DEPTH);
    uint8_t closer = first == '[' ? ']' : '}';
    scan->in->at++;
    if (json_take(scan, closer)) return true;
    do {
        if (closer == '}' && !json_skip_key(scan)) return false;
        if (!json_skip(scan, depth + 1)) return false;
    } while (json_take(scan, ','));
    return json_take(scan, closer) || json_refuse(scan, "a comma or a closing bracket");
}
