/* Reads the cells that --extract finds. The text has no layout here, so titles and comments are searched like
 * any other line. */
#include "datasets/readers/text/extract.h"

#include "datasets/readers/text/log_advice.h"
#include "datasets/readers/text/pattern.h"
#include "datasets/readers/text/times.h"

/* A line is searched in one piece. The limit leaves room for a reply of an API that has no line breaks. */
enum { LONGEST_SEARCHED_LINE = 1 << 24 };

typedef struct {
    scanner *scan;
    pattern *compiled;
    text_span line; /* the current line, without its CR and LF */
    size_t matches, unmatched_lines;
    bool has_warned; /* of a value that goes on after its cell */
} extraction;

/* Extends the window until it contains the whole current line, and stores that line. */
static bool load_line(scanner *scan, text_span *line) {
    for (source *in = scan->in;;) {
        *line = line_from(in->at, in->end);
        if (line->size > LONGEST_SEARCHED_LINE)
            return refuse_line(scan,
                               "the line is longer than %s bytes, which is the limit of --extract; split it",
                               grouped(LONGEST_SEARCHED_LINE));
        if (line->size < available(in) || in->ended) return true;
        if (!scan_more(scan, 2 * available(in) + 1)) return false;
    }
}

/* Warns, once per file, if the pattern stops short of text that would change the cell's value. */
static void warn_if_cut_short(extraction *job, text_span cell, text_span whole) {
    scanner *scan = job->scan;
    text_span rest = drop_prefix(job->line, (size_t)(cell.at + cell.size - job->line.at));
    const char *reason = NULL;
    parsed_time time;
    if (scan->kind == KIND_TIME && rest.size > 0 &&
        scan_time_as(scan->state->sink.syntax.time_format, cell, &time)) {
        time_suffix suffix = find_time_suffix(&time, rest, 0);
        if (suffix.kind != NO_SUFFIX) reason = describe_time_suffix(suffix);
    } else if (takes_integers(scan) && rest.at == whole.at + whole.size && rest.size > 1 && *rest.at == '.' &&
               is_digit(rest.at[1]) && cell.at > whole.at) {
        reason = say("'%s' is followed by a point and more digits, which the pattern leaves out",
                     excerpt(cell.at, cell.size));
    }
    if (reason) warn_of_line(scan, scan->line, "%s", reason);
    job->has_warned = reason != NULL;
}

static bool take_match(extraction *job, pattern_match match) {
    scanner *scan = job->scan;
    text_span cell = trimmed(match.group);
    uint64_t value;
    job->matches++;
    if (takes_integers(scan) && !has_leading_zero(cell) && parse_plain(cell, &value)) {
        if (!collect(&scan->state->sink, value)) return fail_on_line(scan);
    } else if (!take_cell(scan, (text_cell){cell, false})) {
        const char *advice =
            strstr(failure(), "try: ") ? NULL : advise_on_log(scan->state, scan->in, job->line, cell, false);
        return advice && fail("%s; %s", failure(), advice);
    }
    if (!job->has_warned && cell.size > 0) warn_if_cut_short(job, cell, match.whole);
    return true;
}

static bool search_line(extraction *job) {
    scanner *scan = job->scan;
    size_t from = 0;
    pattern_match match;
    pattern_outcome outcome;
    while ((outcome = find_match(job->compiled, job->line, &from, &match)) == PATTERN_MATCHED)
        if (!take_match(job, match)) return false;
    if (outcome == PATTERN_TOO_SLOW)
        return refuse_line(scan,
                           "the pattern of --extract takes too many steps for each byte; simplify it, for "
                           "example with ^ at its start, smaller counts, or [^ ]* in place of .*");
    job->unmatched_lines += from == 0;
    return !scan->lines_are_lists || end_scanned_list(scan);
}

static bool search_lines(extraction *job) {
    scanner *scan = job->scan;
    for (source *in = scan->in; load_line(scan, &job->line); scan->line++) {
        if (available(in) == 0) return true;
        size_t size = MIN(job->line.size + 1, available(in));
        job->line.size -= job->line.size > 0 && job->line.at[job->line.size - 1] == '\r';
        if (!search_line(job)) return false;
        in->at += size;
    }
    return false;
}

/* A dataset of several files may have some without a match, so only a lone file is refused for that. */
bool scan_matches(scanner *scan) {
    read_state *state = scan->state;
    if (state->column || state->group_by || state->columns)
        return fail("%s: --extract chooses the cells itself, so it cannot go with --column, --all-columns or "
                    "--group-by; try: %s",
                    scan->in->name, SUGGEST(state, {"--column", DROP_OPTION}, {"--group-by", DROP_OPTION}));
    if (state->has_explicit_format &&
        (state->mode == TEXT_TABLE || state->mode == TEXT_BRACKETS || state->mode == TEXT_RECORDS))
        return fail("%s: --extract searches lines, so it cannot go with this --format; try: %s",
                    scan->in->name, SUGGEST(state, {"--format", DROP_OPTION}));
    extraction job = {.scan = scan, .compiled = compile_pattern(state->extract)};
    if (!job.compiled)
        return fail("--extract '%s' cannot be used: %s", excerpt(state->extract, strlen(state->extract)),
                    failure());
    bool ok = search_lines(&job);
    free_pattern(job.compiled);
    if (ok && job.matches == 0 && job.unmatched_lines > 0 && is_whole_dataset(scan))
        return fail("%s: --extract '%s' matches nothing in %s; it takes a POSIX extended expression, such as "
                    "'id=([0-9]+)'",
                    scan->in->name, printable(state->extract), counted(job.unmatched_lines, "line"));
    state->description = scan->lines_are_lists ? "one list of matches per line" : "matches of --extract";
    if (job.unmatched_lines)
        state->description =
            say("%s (%s without a match)", state->description, counted(job.unmatched_lines, "line"));
    return ok;
}
