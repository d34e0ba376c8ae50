/* A hash in hex at the start of each line, as git, md5sum and sha256sum print them. The rest of a line is a
 * name. */
#include "datasets/readers/scanner.h"

/* sha256sum puts a backslash first where it has escaped the name. */
static slice leading_hex(slice line) {
    size_t start = 0, end;
    while (start < line.size && (is_blank(line.at[start]) || is_one_of(line.at[start], "\\\""))) start++;
    for (end = start; end < line.size && hex_digit(line.at[end]) < 16;) end++;
    bool is_whole_word = end == line.size || is_blank(line.at[end]) || is_one_of(line.at[end], ",;\"");
    return (slice){line.at + start, is_whole_word ? end - start : 0};
}

bool starts_with_hash(slice line) {
    size_t digits = leading_hex(line).size;
    return digits == 32 || digits == 40 || digits == 64;
}

static bool is_hash_or_data(slice line) {
    return starts_with_hash(line) || looks_like_data(line) || leading_hex(line).size > 16;
}

static bool take_hash(scanner *scan, slice line) {
    if (!starts_with_hash(line)) {
        set_failure("'%s' does not start with a hash of 32, 40 or 64 hex digits; mend or remove the line",
                    excerpt(line.at, line.size).text);
        return fail_on_line(scan);
    }
    slice hex = leading_hex(line);
    uint8_t hash[32];
    for (size_t i = 0; i < hex.size / 2; i++)
        hash[i] = (uint8_t)(hex_digit(hex.at[2 * i]) << 4 | hex_digit(hex.at[2 * i + 1]));
    return collect_hash(&scan->state->into, hash, hex.size / 2) ? skip_line(scan) : fail_on_line(scan);
}

bool read_hashes(reading *state, source *in) {
    scanner scan = start_scanning(state, in);
    state->how = say("hashes, of which a codec gets the top 64 bits");
    if (!pass_over_preamble(&scan, is_hash_or_data)) return false;
    while (scan_more(&scan, LONGEST_TOKEN)) {
        if (available(in) == 0) return finish_scanning(&scan);
        slice line = line_from(in->at, in->end);
        if (hex_digit(*in->at) == 16 && is_decoration(line) ? !pass_over_line(&scan)
                                                            : !take_hash(&scan, line))
            return false;
    }
    return false;
}
