/* Layouts that are read a whole line at a time: hashes with their names, values with thousands separators,
 * and vectors as R prints them. */
#include "common/memory.h"
#include "datasets/readers/text/layouts.h"

typedef bool line_taker(scanner *scan, slice line);

static bool each_line(scanner *scan, line_taker *take) {
    source *in = scan->in;
    while (scan_more(scan, LONGEST_TOKEN)) {
        if (available(in) == 0) return true;
        slice line = line_from(in->at, in->end);
        if (line.size == available(in) && !in->ended && line.size < MAX_LINE_BYTES) {
            if (!scan_more(scan, line.size + 1)) return false;
            continue;
        }
        pass_reason reason;
        if (hex_digit(*in->at) == 16 && is_decoration(line, &reason) ? !pass_over_line(scan, reason)
                                                                     : !take(scan, line) || !skip_line(scan))
            return false;
    }
    return false;
}

/* Returns whether the rest of a line goes on with a comma or semicolon and another hash. */
static bool continues_list(slice rest) {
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

static void note_first_name(scanner *scan, slice name) {
    scan->has_names = true;
    if (!scan->state->told && starts_with_hash(name))
        warn_of_line(scan, scan->line,
                     "only the first hash of each line was read; --format lists reads them all, and "
                     "--format hashes keeps this reading");
    note_left_behind(&scan->state->account, LEFT_HASH_NAMES,
                     say("what follows each hash, such as '%s'", excerpt(name.at, name.size)));
}

/* The rest of the line is a name, unless the line may be a list and goes on as one. */
BF_INLINE bool take_leading_hash(scanner *scan, slice line, bool may_be_list) {
    slice hash = leading_hash(line),
          rest = trimmed(after_first(line, (size_t)(hash.at + hash.size - line.at)));
    if (may_be_list && continues_list(rest)) return read_rest_as_lists(scan);
    if (rest.size > 0 && !scan->has_names) note_first_name(scan, rest);
    return take_cell(scan, (text_cell){hash.size ? hash : line, false});
}

static bool take_hash(scanner *scan, slice line) {
    return take_leading_hash(scan, line, false);
}
static bool take_hash_or_lists(scanner *scan, slice line) {
    return take_leading_hash(scan, line, true);
}

bool scan_hashes(scanner *scan, bool may_be_lists) {
    scan->state->how = say("the start of each line");
    scan->kind = KIND_HASH;
    return each_line(scan, may_be_lists ? take_hash_or_lists : take_hash);
}

static bool take_grouped_value(scanner *scan, slice line) {
    line = trimmed(line);
    if (line.size > 2 && line.at[0] == '"' && line.at[line.size - 1] == '"')
        line = (slice){line.at + 1, line.size - 2};
    pass_reason reason;
    if (!is_decoration(line, &reason)) return take_cell(scan, (text_cell){line, false});
    note_passed(&scan->state->account, reason, scan->in->name, scan->line, line.at, line.size);
    return true;
}

bool scan_grouped_values(scanner *scan) {
    scan->state->how = say("one value a line, with thousands separators");
    return each_line(scan, take_grouped_value);
}

/* Each line opens with the index of its first cell, which shows a line that is lost. `position` counts
 * missing values too. */
static bool take_printed(scanner *scan, slice line) {
    line = trimmed(line);
    if (starts_with(line, "[[") || starts_with(line, "$")) {
        note_passed(&scan->state->account, PASSED_TITLE, scan->in->name, scan->line, line.at, line.size);
        return true;
    }
    if (!starts_with_index(line))
        return refuse_line(scan, "'%s' lacks the index that R prints; mend or remove it",
                           excerpt(line.at, line.size));
    size_t digits = (size_t)((const uint8_t *)memchr(line.at, ']', line.size) - line.at) - 1;
    uint64_t index = 0;
    parse_plain((slice){line.at + 1, digits}, &index);
    if (index == 1) scan->position = 0;
    if (index != scan->position + 1)
        return refuse_line(scan, "the index should be %zu, so values are lost; print the vector again",
                           scan->position + 1);
    if (index == 1 && !close_list(scan)) return false;
    slice rest = after_first(line, digits + 2);
    for (text_cell token; next_token(&rest, &token); scan->position++)
        if (!take_cell(scan, token)) return false;
    return true;
}

bool scan_printed(scanner *scan) {
    scan->state->how = say("vectors as R prints them");
    return each_line(scan, take_printed);
}
