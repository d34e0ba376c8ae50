#include "datasets/readers/collect/account.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"

void note_passed(read_account *account, pass_reason reason, const char *file, uint64_t line,
                 const void *bytes, size_t size) {
    account->passed[reason]++;
    if (account->first_passed) return;
    account->first_passed = line ? format_text("%s:%" PRIu64 ": '%s'", file, line, excerpt(bytes, size))
                                 : format_text("%s", file);
}

void note_blank_lines(read_account *account, const char *file, uint64_t line, size_t count) {
    account->passed[PASSED_BLANK_LINE] += count;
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

const char *passed_text(const read_account *account) {
    static const char *const nouns[PASSED_REASONS] = {
        [PASSED_TITLE] = "title",     [PASSED_COMMENT] = "comment",       [PASSED_RULE] = "rule",
        [PASSED_COUNT] = "row count", [PASSED_EMPTY_CELL] = "empty cell", [PASSED_FIELD] = "field",
        [PASSED_WORD] = "word",       [PASSED_BLANK_LINE] = "blank line", [PASSED_EMPTY_FILE] = "file",
        [PASSED_LINK] = "link"};
    const char *text = "";
    for (pass_reason reason = 0; reason < PASSED_REASONS; reason++)
        if (account->passed[reason])
            text = say("%s%s", append_item(text, ", ", counted(account->passed[reason], nouns[reason])),
                       reason == PASSED_EMPTY_FILE ? " without values" : "");
    return text;
}

void print_account(const read_account *account) {
    if (account->first_values && *account->first_values) note("  first values: %s", account->first_values);
    if (account->first_passed)
        note("  passed over %s; the first%s is %s", passed_text(account),
             account->first_blank_line ? " that is no blank line" : "", account->first_passed);
    else if (account->first_blank_line)
        note("  passed over %s; the first is %s", passed_text(account), account->first_blank_line);
    for (size_t i = 0; i < MIN(account->warning_count, MOST_WARNINGS); i++)
        note("warning: %s", account->warnings[i]);
    if (account->warning_count > MOST_WARNINGS)
        note("warning: and %s more", grouped((double)(account->warning_count - MOST_WARNINGS)));
}

void free_account(read_account *account) {
    for (size_t i = 0; i < MOST_WARNINGS; i++) free(account->warnings[i]);
    free(account->first_passed);
    free(account->first_blank_line);
    free(account->how);
    *account = (read_account){0};
}
