/* Keeps and prints the account of how a dataset was read. Text is stored only for the first event of each
 * kind, so the memory does not grow with the input. */
#include "datasets/readers/collect/reader.h"

#include <inttypes.h>

#include "common/markup.h"

void note_skipped(read_account *account, skip_reason reason, const char *file, uint64_t line,
                  const void *bytes, size_t size) {
    account->skipped[reason]++;
    if (account->first_skipped) return;
    account->first_skipped =
        line ? say("%s:%" PRIu64 ": '%s'", file, line, excerpt(bytes, size)) : say("%s", file);
}

void note_blank_lines(read_account *account, const char *file, uint64_t line, size_t count) {
    account->skipped[SKIPPED_BLANK_LINE] += count;
    if (count > 0 && !account->first_blank_line) account->first_blank_line = say("%s:%" PRIu64, file, line);
}

void note_left_behind(read_account *account, left_part part, const char *description) {
    if (!account->left_behind[part]) account->left_behind[part] = description;
}

void add_warning(read_account *account, const char *format, ...) {
    if (account->warning_count++ >= MAX_WARNINGS) return;
    va_list arguments;
    va_start(arguments, format);
    account->warnings[account->warning_count - 1] = say_list(format, arguments);
    va_end(arguments);
}

const char *describe_nulls(const read_account *account) {
    size_t cells = account->skipped[SKIPPED_EMPTY_CELL], nulls = account->skipped[SKIPPED_NULL];
    return cells + nulls == 0 ? "" : counted(cells + nulls, nulls ? "null" : "empty cell");
}

void merge_accounts(read_account *account, const read_account *other) {
    for (skip_reason reason = 0; reason < SKIP_REASONS; reason++)
        account->skipped[reason] += other->skipped[reason];
    if (other->first_skipped) account->first_skipped = other->first_skipped;
    if (other->first_blank_line) account->first_blank_line = other->first_blank_line;
    for (size_t i = 0; i < other->warning_count; i++)
        add_warning(account, "%s", other->warnings[MIN(i, MAX_WARNINGS - 1)]);
}

const char *describe_skipped(const read_account *account) {
    static const char *const nouns[SKIP_REASONS] = {[SKIPPED_TITLE] = "title",
                                                    [SKIPPED_COMMENT] = "comment",
                                                    [SKIPPED_RULE] = "rule",
                                                    [SKIPPED_ROW_COUNT] = "row count",
                                                    [SKIPPED_EMPTY_CELL] = "empty cell",
                                                    [SKIPPED_NULL] = "null",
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
    if (account->first_skipped)
        note("  skipped %s; the first%s is %s", describe_skipped(account),
             account->first_blank_line ? " that is not a blank line" : "", account->first_skipped);
    else if (account->first_blank_line)
        note("  skipped %s; the first is %s", describe_skipped(account), account->first_blank_line);
    else if (*describe_skipped(account))
        note("  skipped %s", describe_skipped(account));
    for (size_t i = 0; i < MIN(account->warning_count, MAX_WARNINGS); i++)
        note("warning: %s", account->warnings[i]);
    if (account->warning_count > MAX_WARNINGS)
        note("warning: and %s more", exactly(account->warning_count - MAX_WARNINGS));
}

static bool is_changed(const command_word *changes, const char *name) {
    if (strcmp(name, "--all-columns") == 0) name = "--column";
    while (changes->name && strcmp(changes->name, name) != 0) changes++;
    return changes->name != NULL;
}

/* A value that starts with two dashes would be taken for the next option, unless = joins it to its name. */
static const char *with_option(const char *line, command_word option) {
    if (!option.value) return say("%s %s", line, option.name);
    if (strcmp(option.value, DROP_OPTION) == 0) return line;
    return say("%s %s%c%s", line, option.name, strncmp(option.value, "--", 2) == 0 ? '=' : ' ',
               shell_word(option.value));
}

const char *suggest_command(const read_state *state, const command_word *changes) {
    const user_command *command =
        state->command ? state->command : &(const user_command){"bitfloor", "dump", NULL, 0};
    const char *path = state->path[0] == '-' && state->path[1] ? say("./%s", state->path) : state->path;
    const char *line = say("%s %s %s", shell_word(command->program), command->name, shell_word(path));
    for (size_t i = 0; i < command->count; i++)
        if (!is_changed(changes, command->items[i].name)) line = with_option(line, command->items[i]);
    for (; changes->name; changes++) line = with_option(line, *changes);
    return line;
}
