#include "datasets/readers/collect/reader.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"

void note_skipped(read_account *account, skip_reason reason, const char *file, uint64_t line,
                  const void *bytes, size_t size) {
    account->skipped[reason]++;
    if (account->first_passed) return;
    account->first_passed = line ? format_text("%s:%" PRIu64 ": '%s'", file, line, excerpt(bytes, size))
                                 : format_text("%s", file);
}

void note_blank_lines(read_account *account, const char *file, uint64_t line, size_t count) {
    account->skipped[SKIPPED_BLANK_LINE] += count;
    if (count > 0 && !account->first_blank_line)
        account->first_blank_line = format_text("%s:%" PRIu64, file, line);
}

void note_left_behind(read_account *account, left_part part, const char *description) {
    if (!account->left_behind[part]) account->left_behind[part] = description;
}

void add_warning(read_account *account, const char *format, ...) {
    if (account->warning_count++ >= MOST_WARNINGS) return;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&account->warnings[account->warning_count - 1], format, arguments) < 0) out_of_memory();
    va_end(arguments);
}

const char *describe_skipped(const read_account *account) {
    static const char *const nouns[SKIP_REASONS] = {[SKIPPED_TITLE] = "title",
                                                    [SKIPPED_COMMENT] = "comment",
                                                    [SKIPPED_RULE] = "rule",
                                                    [SKIPPED_ROW_COUNT] = "row count",
                                                    [SKIPPED_EMPTY_CELL] = "empty cell",
                                                    [SKIPPED_FIELD] = "field",
                                                    [SKIPPED_WORD] = "word",
                                                    [SKIPPED_BLANK_LINE] = "blank line",
                                                    [SKIPPED_EMPTY_FILE] = "file",
                                                    [SKIPPED_LINK] = "link"};
    const char *text = "";
    for (skip_reason reason = 0; reason < SKIP_REASONS; reason++)
        if (account->skipped[reason])
            text = say("%s%s", append_item(text, ", ", counted(account->skipped[reason], nouns[reason])),
                       reason == SKIPPED_EMPTY_FILE ? " without values" : "");
    return text;
}

void print_account(const read_account *account) {
    if (account->first_values && *account->first_values) note("  first values: %s", account->first_values);
    if (account->first_passed)
        note("  passed over %s; the first%s is %s", describe_skipped(account),
             account->first_blank_line ? " that is no blank line" : "", account->first_passed);
    else if (account->first_blank_line)
        note("  passed over %s; the first is %s", describe_skipped(account), account->first_blank_line);
    for (size_t i = 0; i < MIN(account->warning_count, MOST_WARNINGS); i++)
        note("warning: %s", account->warnings[i]);
    if (account->warning_count > MOST_WARNINGS)
        note("warning: and %s more", grouped((double)(account->warning_count - MOST_WARNINGS)));
}

void free_account(read_account *account) {
    for (size_t i = 0; i < MOST_WARNINGS; i++) free(account->warnings[i]);
    free(account->first_passed);
    free(account->first_blank_line);
    free(account->description);
    *account = (read_account){0};
}
