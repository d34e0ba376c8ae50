/* Runs the program from a shell, as a user would. Commands run in a scratch folder that starts empty, with
 * bitfloor on the PATH. $SOURCE is the source tree, $BUILD the build tree and $SCRATCH the scratch folder. */
#ifndef BITFLOOR_TEST_SHELL_H
#define BITFLOOR_TEST_SHELL_H

#include "tests/support/check.h"

/* Creates the scratch folder, changes into it and sets the environment. Returns 0 on success. */
int enter_scratch_folder(void **state);

/* Deletes the scratch folder. Returns 0 on success. */
int leave_scratch_folder(void **state);

/* Runs an array of tests, which all share one scratch folder. */
#define RUN_IN_SCRATCH_FOLDER(tests) cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder)

/* What a command wrote to stdout and stderr. The text is valid until the next call of expect(). */
typedef struct {
    const char *out, *err;
} printed;

/* Formats a command as printf does, runs it in bash with -e and pipefail, and returns its output. Fails the
 * test unless the command exits with `status`. */
__attribute__((format(printf, 2, 3))) printed expect(int status, const char *format, ...);

/* Creates or replaces a file with these bytes. Fails the test if the file cannot be written. */
void write_bytes(const char *path, const void *bytes, size_t size);

/* Like write_bytes(), for a string without its terminator. */
void write_text(const char *path, const char *text);

/* Returns a file's content as a string, which the caller frees. Fails the test if it cannot be read. */
char *read_text_file(const char *path);

/* Assert that `text` contains `part`, or that it does not. */
#define assert_has(text, part) (strstr(text, part) ? (void)0 : fail_msg("no '%s' in:\n%s", part, text))
#define assert_lacks(text, part) (strstr(text, part) ? fail_msg("'%s' in:\n%s", part, text) : (void)0)

/* Returns, as text, a column of the first result for `codec` in FOLDER/results.json. A null entry gives "".
 * Fails the test if there is no such result or column. */
const char *result_entry(const char *folder, const char *codec, const char *column);

#endif
