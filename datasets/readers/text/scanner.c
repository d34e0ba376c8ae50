#include "datasets/readers/text/scanner.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

scanner start_scanning(reading *state, source *in) {
    const dataset *data = &state->into.data;
    return (scanner){.state = state,
                     .in = in,
                     .line = 1,
                     .kind = NO_KIND,
                     .first_value = data->count,
                     .first_list = data->list_count,
                     .count_at_refill = data->count + data->list_count};
}

bool fail_on_line(const scanner *scan) {
    return fail("%s:%" PRIu64 ": %s", scan->in->name, scan->line, failure());
}

bool refuse_line(const scanner *scan, const char *format, ...) {
    va_list rest;
    va_start(rest, format);
    const char *text = say_list(format, rest);
    va_end(rest);
    return fail("%s:%" PRIu64 ": %s", scan->in->name, scan->line, text);
}

void warn_of_line(const scanner *scan, uint64_t line, const char *format, ...) {
    va_list rest;
    va_start(rest, format);
    const char *text = say_list(format, rest);
    va_end(rest);
    add_warning(&scan->state->account, "%s:%" PRIu64 ": %s", scan->in->name, line, text);
}

bool scan_more(scanner *scan, size_t size) {
    source *in = scan->in;
    if (LIKELY(available(in) >= size)) return true;
    reading *state = scan->state;
    size_t count = state->into.data.count + state->into.data.list_count;
    if (count != scan->count_at_refill) state->barren_bytes = 0;
    scan->count_at_refill = count;
    uint64_t before = in->filled;
    if (!source_want(in, size)) return false;
    state->barren_bytes += in->filled - before;
    return state->barren_bytes <= MAX_BYTES_WITHOUT_VALUE ||
           refuse_line(scan, "no value in the last %s bytes, which is the limit; is this a file of integers?",
                       grouped(MAX_BYTES_WITHOUT_VALUE));
}

static void weigh(doubt *it, bool has_two_readings, uint64_t line) {
    it->is_settled |= !has_two_readings;
    if (has_two_readings && !it->line) it->line = line;
}

/* As a list, "7,118,240" ascends and has no padded value. */
static bool may_be_list(slice text) {
    uint64_t last = 0, value;
    for (text_cell token; next_token(&text, &token); last = value)
        if (!parse_plain(token.text, &value) || value < last || *token.text.at == '0') return false;
    return true;
}

/* A bare comma may as well be a decimal comma, so only quotes or --format make it a thousands separator. */
bool take_cell(scanner *scan, text_cell one) {
    slice text = one.text;
    if (is_missing(text)) {
        note_passed(&scan->state->account, PASSED_EMPTY_CELL, scan->in->name, scan->line, text.at, text.size);
        return true;
    }
    const char *separators = scan->grouping ? scan->grouping : one.quoted ? "," : "";
    if (scan->kind == NO_KIND) scan->kind = scan->grouping ? KIND_INTEGER : kind_of(text, separators);
    if (!take_as(scan->kind, &scan->state->into, text, separators)) return fail_on_line(scan);
    if (!takes_integers(scan)) return true;
    if (!scan->point.is_settled && memchr(text.at, '.', text.size))
        weigh(&scan->point, is_grouped(text, "."), scan->line);
    if (!scan->comma.is_settled && memchr(text.at, ',', text.size))
        weigh(&scan->comma, may_be_list(text), scan->line);
    return true;
}

bool take_list_cell(scanner *scan, slice text) {
    if (text.size >= 2 && is_one_of(*text.at, "[{(") && is_one_of(text.at[text.size - 1], "]})"))
        text = (slice){text.at + 1, text.size - 2};
    for (text_cell token; next_token(&text, &token);)
        if (!take_cell(scan, token)) return false;
    return true;
}

bool close_list(scanner *scan) {
    return open_values(&scan->state->into) == 0 || end_list(&scan->state->into) || fail_on_line(scan);
}

bool finish_scanning(scanner *scan) {
    if (scan->row_count_line && values_so_far(scan) > scan->values_before_row_count)
        warn_of_line(scan, scan->row_count_line,
                     "a count of rows was passed over, but values follow it; if the file holds several "
                     "results, split it");
    if (scan->state->told) return close_list(scan);
    if (scan->comma.line && !scan->comma.is_settled)
        warn_of_line(scan, scan->comma.line,
                     "commas in quotes were read as thousands separators, but each such cell may be a "
                     "list; --format lists reads them so, and --format thousands keeps this reading");
    if (!scan->point.line || scan->point.is_settled) return close_list(scan);
    scan->line = scan->point.line;
    return refuse_line(
        scan, "the point before 000 may be a decimal point or a thousands separator; give --format text "
              "for the first, or --format thousands for the second");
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

static bool take_blank_line(scanner *scan) {
    if (!scan->first_blank_line) scan->first_blank_line = scan->line;
    return end_list(&scan->state->into) || fail_on_line(scan);
}

bool pass_over_line(scanner *scan, pass_reason reason) {
    slice line = trimmed(line_from(scan->in->at, scan->in->end));
    if (line.size > 0)
        note_passed(&scan->state->account, reason, scan->in->name, scan->line, line.at, line.size);
    else if (!scan->lines_are_lists)
        note_blank_lines(&scan->state->account, scan->in->name, scan->line, 1);
    else if (!take_blank_line(scan))
        return false;
    if (reason == PASSED_COUNT && values_so_far(scan) > 0 && !scan->row_count_line) {
        scan->row_count_line = scan->line;
        scan->values_before_row_count = values_so_far(scan);
    }
    return skip_line(scan);
}
