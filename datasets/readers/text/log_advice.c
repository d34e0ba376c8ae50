/* Derives a command for a refused line in three steps, without knowing any particular kind of log.
 *
 * 1. Find the *target*, the value that the user probably wants: the refused cell, the value of the key or the
 *    field that --column names, or else the line's time.
 * 2. Propose patterns. A pattern is a description of the text before the target, followed by a group. The
 *    formats of a time are put together from small tables of dates, clocks and zones.
 * 3. Test every proposal on the window, and keep the one that reads the most lines without a bad cell. */
#include "datasets/readers/text/log_advice.h"

#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/text/columns.h"
#include "datasets/readers/text/lines.h"
#include "datasets/readers/text/pattern.h"
#include "datasets/readers/text/times.h"

enum {
    SEARCHED_BYTES = 1000, /* of a line, for a target */
    SEARCHED_LINES = 50,   /* of the window, if the refused line has no target */
    LETTERS_OF_A_LOG_LINE = 5,
    MAX_FORMATS = 8
};

typedef struct {
    text_span line, text;
    /* The formats that fit a time equally well. There are none if the target is not a time. */
    const char *formats[MAX_FORMATS];
    size_t format_count;
} log_target;

static const uint8_t *end_of(text_span text) {
    return text.at + text.size;
}

static text_span span_between(const uint8_t *start, const uint8_t *end) {
    return (text_span){start, (size_t)(end - start)};
}

static bool is_key_byte(uint8_t byte) {
    return is_letter(byte) || is_digit(byte) || byte == '_';
}

/* Returns the text with the first occurrence of `part` replaced, if there is one. */
static const char *replaced(const char *text, const char *part, const char *replacement) {
    const char *at = strstr(text, part);
    return at ? say("%.*s%s%s", (int)(at - text), text, replacement, at + strlen(part)) : text;
}

/* ---- Time formats ---- */

static size_t matched_size(const char *format, text_span text) {
    return scan_time_as(format, text, &(parsed_time){0});
}

/* Returns the format with the ending that makes it match the most text, or unchanged if none adds
 * anything. */
static const char *extended(const char *format, text_span text, const char *const *endings) {
    const char *best = format;
    for (; *endings; endings++) {
        const char *longer = say("%s%s", format, *endings);
        if (matched_size(longer, text) > matched_size(best, text)) best = longer;
    }
    return best;
}

#define EXTENDED(format, text, ...) extended(format, text, (const char *const[]){__VA_ARGS__, NULL})

/* Adds what may follow the minutes or the seconds. The name of a zone becomes literal text if a year follows
 * it, or if `needs_whole_text` says that the format must cover it. */
static const char *with_ending(const char *format, text_span text, bool needs_whole_text) {
    if (strstr(format, "%S"))
        format = strstr(format, ",%H") ? EXTENDED(format, text, ".%f")
                                       : EXTENDED(format, text, ".%f", ",%f", ":%f");
    const char *with_half_day = EXTENDED(format, text, " %p");
    if (with_half_day != format) format = replaced(with_half_day, "%H", "%I");
    bool has_year = strstr(format, "%Y") || strstr(format, "%y");
    text_span rest = drop_prefix(text, matched_size(format, text));
    bool may_be_value = starts_with(rest, " -1") && (rest.size < 5 || !is_one_of(rest.at[4], ":03"));
    if (strstr(format, "%d") && !may_be_value) format = EXTENDED(format, text, "%z", " %z");
    parsed_time time;
    size_t size = scan_time_as(format, text, &time);
    if (size == 0) return format;
    time_suffix suffix = find_time_suffix(&time, drop_prefix(text, size), 0);
    const char *zoned = suffix.kind == SUFFIX_ZONE_NAME
                            ? EXTENDED(format, text, say(" %s", excerpt(suffix.text.at, suffix.text.size)))
                            : format;
    const char *dated = has_year || !strstr(format, "%b") ? zoned : EXTENDED(zoned, text, " %Y", " %Y %z");
    return dated != zoned || needs_whole_text ? dated : format;
}

/* Returns the format of a time that starts with this date, or NULL. A date that could be something else, such
 * as 03-04, counts only if a clock follows it. */
static const char *format_from(const char *date, bool needs_clock, text_span text, bool needs_whole_text) {
    static const char *const joints[] = {" ", "T", ":", "-",     ".",   "_",   ", ",
                                         ",", ";", "|", "\",\"", " - ", " at "};
    if (!matched_size(date, text)) return NULL;
    const char *best = date;
    for (size_t i = 0; i < COUNT_OF(joints); i++) {
        const char *joined = say("%s%s", date, joints[i]);
        const char *longer = strstr(date, "%m%d") ? EXTENDED(joined, text, "%H:%M:%S", "%H%M%S")
                                                  : EXTENDED(joined, text, "%H:%M:%S", "%H:%M", "%H.%M.%S");
        if (longer != joined && matched_size(longer, text) > matched_size(best, text)) best = longer;
    }
    return best != date ? with_ending(best, text, needs_whole_text) : needs_clock ? NULL : date;
}

/* Keeps the formats that match the most text. */
static void offer_format(log_target *target, const char *format, text_span text) {
    parsed_time time;
    size_t size = format ? scan_time_as(format, text, &time) : 0;
    if (size == 0 || !time.is_valid || size < target->text.size) return;
    if (size > target->text.size) target->format_count = 0;
    target->text = (text_span){text.at, size};
    if (target->format_count < MAX_FORMATS) target->formats[target->format_count++] = format;
}

/* Returns whether the text starts with a time, and if so makes it the target. In the table, each / stands for
 * the date's separator. */
static bool find_formats(text_span text, bool needs_whole_text, log_target *target) {
    static const char *const weekdays[] = {"", "%a ", "%a, "}, *const separators[] = {"/", "-", "."};
    static const struct {
        const char *format;
        bool needs_clock;
    } dates[] = {{"%Y/%m/%d", false}, {"%d/%m/%Y", false}, {"%m/%d/%Y", false},  {"%d/%m/%y", false},
                 {"%m/%d/%y", false}, {"%y/%m/%d", false}, {"%d/%b/%Y", false},  {"%Y/%b/%d", false},
                 {"%d/%b/%y", false}, {"%d %b %Y", false}, {"%b %d, %Y", false}, {"%b %d %Y", false},
                 {"%Y %b %d", false}, {"%b %d", true},     {"%d %b", true},      {"%m/%d", true},
                 {"%d/%m", true},     {"%Y-%j", true},     {"%Y%m%d", true},     {"%y%m%d", true}};
    target->text.size = target->format_count = 0;
    for (size_t w = 0; w < COUNT_OF(weekdays); w++) {
        if (w > 0 && !matched_size(weekdays[w], text)) continue;
        for (size_t d = 0; d < COUNT_OF(dates); d++) {
            for (size_t s = 0; s < (strchr(dates[d].format, '/') ? COUNT_OF(separators) : 1); s++) {
                const char *date =
                    replaced(replaced(dates[d].format, "/", separators[s]), "/", separators[s]);
                offer_format(
                    target,
                    format_from(say("%s%s", weekdays[w], date), dates[d].needs_clock, text, needs_whole_text),
                    text);
            }
        }
    }
    if (target->format_count == 0 && matched_size(NULL, text) && matched_size("%H:%M:%S", text))
        offer_format(target, with_ending("%H:%M:%S", text, needs_whole_text), text);
    /* Within a line, 09:05 could be anything, so a clock without seconds must be a whole cell. */
    if (target->format_count == 0 && needs_whole_text && is_short_clock(text))
        offer_format(target, with_ending("%H:%M", text, true), text);
    return target->format_count > 0;
}

/* Makes the text's first number the target if it looks like seconds since 1970, from 2001 to 2033. */
static bool find_epoch(text_span text, log_target *target) {
    size_t digits = 0;
    while (digits < text.size && is_digit(text.at[digits])) digits++;
    if (digits != 10 || *text.at != '1') return false;
    const char *format = EXTENDED("%s", text, ".%f");
    size_t size = matched_size(format, text);
    if (size < text.size && !is_one_of(text.at[size], " \t,;|\"])}:")) return false;
    target->text.size = target->format_count = 0;
    offer_format(target, format, text);
    return target->format_count > 0;
}

/* Makes the time of a line such as "I0304 10:00:01.250000" the target. glog and Kubernetes write it so. */
static bool find_glog_time(log_target *target) {
    text_span line = target->line;
    if (line.size < 6 || !is_one_of(*line.at, "IWEF") || line.at[5] != ' ') return false;
    target->text.size = target->format_count = 0;
    offer_format(target, "%m%d %H:%M:%S.%f", drop_prefix(line, 1));
    return target->format_count > 0;
}

/* Returns whether the target is a time with both a date and a clock. */
static bool is_complete_time(const log_target *target) {
    const char *format = target->format_count > 0 ? target->formats[0] : "";
    return strstr(format, "%s") || ((strstr(format, "%d") || strstr(format, "%j")) && strstr(format, "%M"));
}

/* Returns whether a word or a number starts at this place in `part`. */
static bool starts_word(text_span part, const uint8_t *at) {
    bool continues_number = at - part.at > 1 && is_one_of(at[-1], "-./:") && is_digit(at[-2]);
    return is_key_byte(*at) && !continues_number && (at == part.at || !is_key_byte(at[-1]));
}

/* Looks for a time that starts a word within `part` of the line. The first time that has both a date and a
 * clock wins, and otherwise the first time. */
static bool find_time(text_span part, log_target *target) {
    log_target first = {0}, next = *target;
    for (const uint8_t *at = part.at; at < part.at + MIN(part.size, SEARCHED_BYTES); at++) {
        if (!starts_word(part, at) || !find_formats(span_between(at, end_of(target->line)), false, &next))
            continue;
        bool is_complete = is_complete_time(&next);
        if (is_complete || first.format_count == 0) first = next;
        if (is_complete) break;
        at += next.text.size - 1;
    }
    if (first.format_count > 0) *target = first;
    return first.format_count > 0;
}

/* Returns whether a line has more letters than hashes and times alone would explain. */
static bool has_words(text_span line) {
    size_t letters = 0;
    for (size_t i = 0; i < MIN(line.size, SEARCHED_BYTES); i++)
        letters += is_letter(line.at[i]) && hex_digit(line.at[i]) >= 16;
    return letters >= LETTERS_OF_A_LOG_LINE;
}

/* Looks for the time at which a line of a log was written, which is its first complete time. Seconds since
 * 1970 count too, but only among words, because a line of numbers is not a log. */
static bool find_line_time(text_span line, log_target *target) {
    log_target found = {.line = line}, epoch = found;
    bool has_time = find_glog_time(&found) || (find_time(line, &found) && is_complete_time(&found));
    const uint8_t *end = !has_words(line) ? line.at
                         : has_time       ? found.text.at
                                          : line.at + MIN(line.size, SEARCHED_BYTES);
    for (const uint8_t *at = line.at; at < end; at++) {
        if (!starts_word(line, at) || !find_epoch(span_between(at, end_of(line)), &epoch)) continue;
        *target = epoch;
        return true;
    }
    if (has_time) *target = found;
    return has_time;
}

/* ---- Targets ---- */

/* The bytes that end a value other than a time, and the group that matches such a value. */
#define VALUE_ENDS " \t\r,;|&\"])}"
#define VALUE_GROUP "([^][:space:],;|&\")}]+)"

/* Makes the time or the value at `at` the target, if there is one. A quote or a bracket may come first. */
static bool target_at(const uint8_t *at, log_target *target) {
    const uint8_t *end = end_of(target->line);
    at += at < end && is_one_of(*at, "\"[(");
    text_span rest = span_between(at, end);
    if (find_formats(rest, false, target)) return true;
    if (find_epoch(rest, target) && strstr(target->formats[0], "%f")) return true;
    target->format_count = 0;
    for (target->text = (text_span){at, 0}; at < end && !is_one_of(*at, VALUE_ENDS); at++)
        target->text.size++;
    return target->text.size > 0 && kind_of(target->text, "") != NO_KIND;
}

/* Looks in `part` of the line for key=, key: or "key": before a value. A NULL key stands for any key before
 * an equals sign. */
static bool find_keyed_value(text_span part, const char *key, log_target *target) {
    for (const uint8_t *at = part.at, *word = at; at < part.at + MIN(part.size, SEARCHED_BYTES); at++) {
        if (is_key_byte(*at) || is_one_of(*at, ".-")) continue;
        text_span name = span_between(word, at);
        at += key && starts_with(span_between(at, end_of(part)), "\":");
        bool is_key = key ? is_one_of(*at, "=:") && equals_word(name, key) : *at == '=' && name.size > 0;
        word = at + 1;
        if (is_key && target_at(word + (*at == ':' && word < end_of(part) && *word == ' '), target))
            return true;
    }
    return false;
}

/* Returns the line's field with this number from 1, or an empty span. */
static text_span numbered_field(text_span line, uint64_t number) {
    text_cell field = {{line.at, 0}, false};
    for (; number > 0; number--)
        if (!next_token(&line, &field)) return (text_span){line.at, 0};
    return field.text;
}

/* A plain value is a target only in a line that has a time. Other files are not logs, and a pattern would
 * only hide their bad lines. */
static bool find_target(const char *column, text_span line, text_span cell, log_target *target) {
    *target = (log_target){.line = line};
    uint64_t number;
    if (cell.size == 0 && column) {
        if (!bf_parse_decimal(column, strlen(column), &number)) return find_keyed_value(line, column, target);
        cell = numbered_field(line, number);
        if (cell.size == 0) return false;
    }
    if (cell.size == 0)
        return find_line_time(line, target) || find_time(line, target) ||
               find_keyed_value(line, NULL, target);
    /* The cell may be the second half of a time. */
    bool is_log = find_time(line, target);
    if (is_log && target->text.at < end_of(cell) && cell.at < end_of(target->text)) return true;
    return find_keyed_value(cell, NULL, target) || find_time(cell, target) ||
           (is_log && target_at(cell.at, target));
}

/* ---- Patterns ---- */

static const char *escaped(uint8_t byte) {
    return byte == '\t'                       ? "[[:blank:]]"
           : byte < ' ' || byte > '~'         ? "."
           : is_one_of(byte, "\\^$.[|()*+?{") ? say("\\%c", byte)
                                              : say("%c", byte);
}

/* Appends a piece to a pattern, unless the piece is a repetition with which the pattern already ends. */
static const char *with_piece(const char *expression, const char *piece) {
    size_t size = strlen(expression), added = strlen(piece);
    bool repeats = added > 1 && piece[added - 1] == '+' && piece[0] != '\\' && size >= added &&
                   strcmp(expression + size - added, piece) == 0;
    return repeats ? expression : say("%s%s", expression, piece);
}

/* Returns a pattern for the times of a format. `text` is one such time. */
static const char *pattern_of_format(const char *format, text_span text) {
    const char *expression = "", *blanks = memchr(text.at, '\t', text.size) ? "[[:blank:]]+" : " +";
    for (; *format; format++) {
        const char *piece;
        if (is_one_of((uint8_t)*format, ".,") && strncmp(format + 1, "%f", 2) == 0) {
            piece = say("(%s[0-9]+)?", escaped((uint8_t)*format));
            format += 2;
        } else if (*format == ' ') {
            piece = format[1] == '%' && is_one_of((uint8_t)format[2], "pz") ? " ?" : blanks;
        } else if (*format != '%') {
            piece = escaped((uint8_t)*format);
        } else {
            format++;
            piece = *format == 'z'                      ? "[A-Z]*[-+:0-9]*[A-Z0-9]"
                    : *format == 's'                    ? "[0-9]{10,}"
                    : *format == 'p'                    ? "[AaPp][Mm]"
                    : is_one_of((uint8_t)*format, "ab") ? "[A-Za-z]+"
                                                        : "[0-9]+";
        }
        expression = with_piece(expression, piece);
    }
    return expression;
}

/* Returns a pattern for texts that differ from this one only in their words and numbers. */
static const char *pattern_of_shape(text_span text) {
    const char *expression = "";
    for (size_t i = 0; i < text.size; i++)
        expression = with_piece(expression, is_key_byte(text.at[i]) ? "[[:alnum:]_]+"
                                            : text.at[i] == ' '     ? " +"
                                                                    : escaped(text.at[i]));
    return expression;
}

/* Returns a pattern for as many fields as the text has. The last delimiter in the text separates them. */
static const char *pattern_of_fields(text_span text) {
    size_t size = text.size;
    while (size > 0 && !is_one_of(text.at[size - 1], " \t,;|")) size--;
    if (size == 0) return pattern_of_shape(text);
    uint8_t delimiter = text.at[size - 1];
    const char *field = delimiter == ' '    ? "[^ ]+ +"
                        : delimiter == '\t' ? "[^[:cntrl:]]*[[:cntrl:]]"
                                            : say("[^%c]*%s", delimiter, escaped(delimiter));
    const char *expression = *text.at == ' ' && delimiter == ' ' ? " *" : "";
    for (size_t i = 0; i < size; i++)
        if (text.at[i] == delimiter && (delimiter != ' ' || (i > 0 && text.at[i - 1] != ' ')))
            expression = say("%s%s", expression, field);
    return say("%s%s", expression, pattern_of_shape(drop_prefix(text, size)));
}

enum { MAX_CONTEXTS = 5, LONGEST_CONTEXT = 200 };

/* Stores patterns for the text before the target, the plainest first, and returns their number. Seconds
 * since 1970 always need a context, since any number could match. */
static size_t propose_contexts(const log_target *target, bool is_epoch, const char *contexts[MAX_CONTEXTS]) {
    text_span before = span_between(target->line.at, target->text.at);
    size_t count = 0, key_end = before.size;
    while (key_end > 0 && is_one_of(before.at[key_end - 1], "\"[( ")) key_end--;
    if (key_end > 1 && is_one_of(before.at[key_end - 1], "=:")) {
        size_t start = key_end - 1 - (before.at[key_end - 2] == '"');
        while (start > 0 && (is_key_byte(before.at[start - 1]) || is_one_of(before.at[start - 1], ".-")))
            start--;
        const char *key = "";
        for (size_t i = start; i < before.size; i++) key = say("%s%s", key, escaped(before.at[i]));
        if (is_letter(before.at[start]) || before.at[start] == '_') {
            contexts[count++] = say("\\b%s", key);
            contexts[count++] = say("%s%s", start ? escaped(before.at[start - 1]) : "^", key);
            return count;
        }
    }
    if (before.size == 1 && is_letter(*before.at)) {
        contexts[count++] = "^[A-Z]";
        return count;
    }
    if (target->format_count > 0 && before.size > 1 && is_one_of(end_of(before)[-1], "[("))
        contexts[count++] = say("^[^%c]*%s", end_of(before)[-1], escaped(end_of(before)[-1]));
    if (before.size > LONGEST_CONTEXT) return count;
    contexts[count++] = say("^%s", pattern_of_fields(before));
    if (before.size > 0) contexts[count++] = say("^%s", pattern_of_shape(before));
    if (target->format_count > 0 && !is_epoch) contexts[count++] = "\\b";
    /* A closing bracket may end a field with any number of words, as in "A. N. Other <a@b> 1930384801". */
    if (is_epoch && before.size > 1 && end_of(before)[-1] == ' ' && is_one_of(end_of(before)[-2], ">])"))
        contexts[count++] = say("%s ", escaped(end_of(before)[-2]));
    return count;
}

/* ---- Testing a proposal ---- */

typedef struct {
    const char *expression, *format; /* the format is NULL for a value that is not a time */
    size_t lines;                    /* that gave a value; 0 if any cell was bad */
    size_t suffixes;                 /* times followed by text that would change them */
    double movement;                 /* the sum of the seconds between consecutive times */
    bool needs_format;               /* some time is not read in the same way without the format */
} log_proposal;

/* Removes the first line from the text, and returns it without its CR and LF. */
static text_span take_line(text_span *text) {
    text_span line = line_from(text->at, end_of(*text));
    *text = drop_prefix(*text, MIN(line.size + 1, text->size));
    line.size -= line.size > 0 && line.at[line.size - 1] == '\r';
    return line;
}

/* Returns the whole lines that the source still has in its buffer. */
static text_span sample_of(const source *in) {
    text_span sample = span_between(in->buffer, in->end);
    if (in->filled > sample.size && in->at > in->buffer) take_line(&sample);
    while (!in->ended && sample.size > 0 && end_of(sample)[-1] != '\n') sample.size--;
    return sample;
}

/* Adds a time to the proposal's figures, and returns whether it is valid. *last is the previous time. Digits
 * after a colon or a comma are a fraction only if their number never changes: some programs print 7 ms as
 * ":7", and ",7" may be the next cell. */
static bool test_time(log_proposal *proposal, text_span cell, text_span line, parsed_time *last) {
    parsed_time time, plain;
    if (scan_time_as(proposal->format, cell, &time) != cell.size || !time.is_valid ||
        (proposal->lines > 0 && time.digits != last->digits &&
         (strstr(proposal->format, ":%f") || strstr(proposal->format, ",%f"))))
        return false;
    proposal->suffixes +=
        find_time_suffix(&time, span_between(end_of(cell), end_of(line)), 0).kind != NO_SUFFIX;
    if (proposal->lines > 0)
        proposal->movement += (double)MAX(time.seconds - last->seconds, last->seconds - time.seconds);
    proposal->needs_format |= scan_time_as(NULL, cell, &plain) != cell.size || plain.seconds != time.seconds;
    *last = time;
    return true;
}

/* Reads the sample as the command would. A second match in a line counts as a bad cell. */
static log_proposal tested(const char *expression, const char *format, cell_kind kind, text_span sample) {
    log_proposal proposal = {.expression = expression, .format = format};
    pattern *compiled = compile_pattern(expression);
    parsed_time last = {0};
    bool ok = compiled != NULL;
    while (ok && sample.size > 0) {
        text_span line = take_line(&sample);
        size_t from = 0;
        pattern_match match;
        pattern_outcome outcome = find_match(compiled, line, &from, &match);
        if (outcome == PATTERN_UNMATCHED || (outcome == PATTERN_MATCHED && is_missing(match.group))) continue;
        ok = outcome == PATTERN_MATCHED &&
             (format ? test_time(&proposal, match.group, line, &last) : kind_of(match.group, "") == kind) &&
             find_match(compiled, line, &from, &match) == PATTERN_UNMATCHED;
        proposal.lines++;
    }
    free_pattern(compiled);
    if (!ok) proposal.lines = 0;
    return proposal;
}

static bool is_better_proposal(log_proposal proposal, log_proposal other) {
    return proposal.lines != other.lines ? proposal.lines > other.lines : proposal.suffixes < other.suffixes;
}

/* Returns the best proposal for one format, or for a plain value if the format is NULL. Other lines may have
 * a fraction that the target lacks, or one that cannot be read, so the format is also tried with that
 * difference. */
static log_proposal best_proposal(const log_target *target, const char *format, text_span sample) {
    const char *contexts[MAX_CONTEXTS], *formats[] = {format, format};
    if (format)
        formats[1] = strstr(format, "%f") ? replaced(replaced(format, ":%f", ""), ",%f", "")
                                          : replaced(format, "%S", "%S.%f");
    log_proposal best = {0};
    for (size_t i = 0, count = propose_contexts(target, format && strstr(format, "%s"), contexts); i < count;
         i++) {
        for (size_t f = 0; f < (formats[1] != format ? 2U : 1U); f++) {
            const char *group =
                format ? say("(%s)", pattern_of_format(formats[f], target->text)) : VALUE_GROUP;
            log_proposal proposal =
                tested(say("%s%s", contexts[i], group), formats[f], kind_of(target->text, ""), sample);
            if (is_better_proposal(proposal, best)) best = proposal;
        }
    }
    return best;
}

/* Chooses among the target's formats. Of those that fit the whole sample, the one in which the times move
 * least is the most likely. *remark names the others. */
static log_proposal choose_proposal(const log_target *target, text_span sample, const char **remark) {
    log_proposal proposals[MAX_FORMATS], *best = proposals;
    for (size_t i = 0; i < MAX(target->format_count, 1); i++) {
        proposals[i] = best_proposal(target, target->format_count ? target->formats[i] : NULL, sample);
        if (proposals[i].lines > best->lines ||
            (proposals[i].lines == best->lines && proposals[i].movement < best->movement))
            best = &proposals[i];
    }
    const char *others = "";
    for (const log_proposal *other = proposals; other < proposals + target->format_count; other++)
        if (other != best && other->lines > 0 && other->lines == best->lines)
            others = append_item(others, " and ", say("'%s'", other->format));
    *remark =
        *others ? say("the order of day, month and year is ambiguous, so check it (the dates also fit %s); ",
                      others)
                : "";
    return *best;
}

/* ---- The command ---- */

/* Returns whether with_ending put a zone's name into the format. No other word there starts with a
 * capital. */
static bool has_zone_name(const char *format) {
    for (; (format = strchr(format, ' ')); format++)
        if (format[1] >= 'A' && format[1] <= 'Z') return true;
    return false;
}

/* Returns a remark if the proposal reads less than half of the sample's lines, and otherwise "". */
static const char *remark_on_coverage(log_proposal proposal, text_span sample) {
    size_t lines = 0;
    while (sample.size > 0) lines += trimmed(take_line(&sample)).size > 0;
    return 2 * proposal.lines < lines ? say("the pattern matches only %s of the first %s; ",
                                            grouped((double)proposal.lines), counted(lines, "line"))
                                      : "";
}

/* Returns the advice for a target, or NULL. With `is_whole_cell`, the target is a time that fills a table's
 * cell. */
static const char *advice_for(const read_state *state, const log_target *target, text_span sample,
                              bool is_whole_cell) {
    const char *remark;
    log_proposal best = choose_proposal(target, sample, &remark);
    const char *old_format = state->sink.syntax.time_format;
    if (best.lines == 0) return NULL;
    if (best.format && has_zone_name(best.format))
        remark = say("%sthe zone's name is not applied, so the clock time counts as UTC; ", remark);
    if (best.format && strcmp(best.format, "%H:%M") == 0) remark = "if these are hours and minutes, ";
    if (is_whole_cell)
        return old_format && strcmp(old_format, best.format) == 0
                   ? NULL
                   : say("%stry: %s", remark, SUGGEST(state, {"--time-format", best.format}));
    if (state->group_by) return NULL;
    return say("%s%stry: %s", remark, remark_on_coverage(best, sample),
               SUGGEST(state, {"--column", DROP_OPTION}, {"--format", DROP_OPTION}, {"--hex", DROP_OPTION},
                       {"--decimals", DROP_OPTION}, {"--extract", best.expression},
                       {"--time-format", best.needs_format ? best.format : DROP_OPTION}));
}

/* Finds the time of the sample's first line that is not a comment, if that line looks like a log's. A header
 * has no time, and JSON has its own advice. --decimals and --hex show that the user wants no time. */
static bool find_first_time(const read_state *state, text_span sample, log_target *target) {
    cell_kind wanted = kind_demanded_by(&state->sink.syntax);
    if (state->extract || (wanted != NO_KIND && wanted != KIND_TIME)) return false;
    skip_reason reason;
    while (sample.size > 0) {
        text_span line = take_line(&sample), bare = trimmed(line);
        if (is_decoration(line, &reason)) continue;
        bool is_json = starts_with(bare, "{") || starts_with(bare, "[{") || starts_with(bare, "[\"") ||
                       starts_with(bare, "[[");
        return !is_json && has_words(line) && find_line_time(line, target);
    }
    return false;
}

static const char *find_advice(const read_state *state, text_span sample, text_span line, text_span cell,
                               bool is_table_cell) {
    log_target target = {.line = line};
    parsed_time time;
    if (!state->extract && cell.size > 0 && is_short_clock(trimmed(line))) {
        cell = trimmed(line);
        is_table_cell = true;
    }
    if (is_table_cell && find_formats(cell, true, &target) && target.text.size == cell.size &&
        scan_time_as(target.formats[0], cell, &time) &&
        find_time_suffix(&time, span_between(end_of(cell), end_of(line)), ',').kind == NO_SUFFIX) {
        const char *advice = advice_for(state, &target, sample, true);
        if (advice) return advice;
    }
    /* Unless the user chose the cell, it may be any word, such as a date within a message. */
    if (!state->column && find_first_time(state, sample, &target) && !spans_equal(target.text, cell)) {
        const char *advice = advice_for(state, &target, sample, false);
        if (advice) return advice;
    }
    if (find_target(state->column, line, cell, &target)) {
        /* A pattern adds nothing to a time that was read whole, as one before a zone's name is. */
        bool was_read = !state->sink.syntax.time_format && spans_equal(target.text, cell) &&
                        scan_time(cell, &time) == cell.size;
        return was_read ? NULL : advice_for(state, &target, sample, false);
    }
    /* The line may belong to a traceback, so the other lines show what a record looks like. */
    if (is_table_cell || state->extract || find_time(line, &target)) return NULL;
    text_span rest = sample;
    for (size_t i = 0; i < SEARCHED_LINES && rest.size > 0; i++)
        if (find_target(state->column, take_line(&rest), (text_span){line.at, 0}, &target) &&
            (state->column || target.format_count > 0))
            return advice_for(state, &target, sample, false);
    return NULL;
}

/* Returns whether the time would be split into several cells, as "Mar 4 10:00:01" would. */
static bool is_split_time(const log_target *target) {
    text_span time = target->text;
    bool is_iso_cell = scan_time(time, &(parsed_time){0}) > 0 &&
                       (time.at == target->line.at || !is_one_of(time.at[-1], "[(="));
    return target->format_count > 0 && !is_iso_cell && memchr(time.at, ' ', time.size);
}

bool has_split_time(const read_state *state, text_span line) {
    log_target target;
    return find_target(state->column, line, (text_span){line.at, 0}, &target) && is_split_time(&target);
}

/* Returns whether the time is a cell that a column's number alone would read. */
static bool is_plain_cell(const log_target *target) {
    text_span time = target->text;
    return (scan_time(time, &(parsed_time){0}) == time.size || digits_in(time) == time.size) &&
           (time.at == target->line.at || is_one_of(time.at[-1], " \t,;|\""));
}

const char *advise_on_whole_log(const read_state *state, const source *in, bool has_command) {
    text_span sample = sample_of(in);
    log_target target;
    if (in->broken || (has_command && state->column) || !find_first_time(state, sample, &target)) return NULL;
    if (state->column && !find_target(state->column, target.line, (text_span){target.line.at, 0}, &target))
        return NULL;
    /* The table's reader has already judged a column that it can read. */
    if ((has_command || column_number(state->column)) && (target.format_count == 0 || is_plain_cell(&target)))
        return NULL;
    const char *message = say("%s", failure()), *advice = advice_for(state, &target, sample, false);
    set_failure("%s", message);
    return advice;
}

/* Returns the text before a string that ends at `end`, from the start of its key to its opening quote, as in
 * `"at": "`. For a string without a key it is only the quote. */
static text_span key_before_string(const uint8_t *start, const uint8_t *end) {
    const uint8_t *quote = end - 1;
    while (quote > start && *quote != '"') quote--;
    const uint8_t *key = quote;
    while (key > start && is_one_of(key[-1], " :")) key--;
    if (key - start < 2 || key[-1] != '"' || !memchr(key, ':', (size_t)(quote - key)))
        return (text_span){quote, 1};
    for (key -= 2; key > start && *key != '"';) key--;
    return span_between(key, quote + 1);
}

/* Copies every string that follows `key` in the text to `lines`, one per line, and returns the size of the
 * copy. Backslashes are dropped, since some writers escape the slashes of a date. */
static size_t copy_strings_after(text_span key, text_span text, uint8_t *lines) {
    size_t size = 0;
    for (const uint8_t *at = text.at, *end = end_of(text); (size_t)(end - at) > key.size; at++) {
        if (memcmp(at, key.at, key.size) != 0) continue;
        const uint8_t *quote = memchr(at + key.size, '"', (size_t)(end - at) - key.size);
        if (!quote) break;
        for (at += key.size; at < quote; at++)
            if (*at != '\\') lines[size++] = *at;
        lines[size++] = '\n';
    }
    return size;
}

const char *advise_on_json_string(const read_state *state, const source *in, text_span text) {
    log_target target = {.line = text};
    if (in->at - in->buffer < 2 || in->at[-1] != '"' || !find_formats(text, true, &target) ||
        target.text.size != text.size)
        return NULL;
    text_span window = span_between(in->buffer, in->end);
    uint8_t *lines = allocate(window.size + SOURCE_SLACK, 1);
    text_span sample = {lines, copy_strings_after(key_before_string(in->buffer, in->at - 1), window, lines)};
    const char *message = say("%s", failure()), *advice = advice_for(state, &target, sample, true);
    set_failure("%s", message);
    free(lines);
    return advice;
}

const char *advise_on_log(const read_state *state, const source *in, text_span line, text_span cell,
                          bool is_table_cell) {
    const char *message = say("%s", failure());
    line.size -= line.size > 0 && line.at[line.size - 1] == '\r';
    if (cell.at < line.at || end_of(cell) > end_of(line)) cell = (text_span){line.at, 0};
    const char *advice = find_advice(state, sample_of(in), line, cell, is_table_cell);
    (void)fail("%s", message);
    return advice;
}
