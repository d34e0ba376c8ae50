/* Using the program as a user would. Commands run in an empty folder, with bitfloor on the PATH, $SOURCE
 * naming the source tree and $BUILD the build tree. */
#ifndef BITFLOOR_TEST_SHELL_H
#define BITFLOOR_TEST_SHELL_H

#include "tests/support/check.h"

int enter_scratch_folder(void **state);
int leave_scratch_folder(void **state);
#define RUN_IN_SCRATCH_FOLDER(tests) cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder)

/* Valid until the next command. */
typedef struct {
    const char *out, *err;
} printed;

/* Runs bash with -e and pipefail. The test fails on any other exit status. */
__attribute__((format(printf, 2, 3))) printed expect(int status, const char *format, ...);

void write_bytes(const char *path, const void *bytes, size_t size);
void write_text(const char *path, const char *text);

/* The caller frees it. */
char *read_text_file(const char *path);

#define assert_has(text, part) (strstr(text, part) ? (void)0 : fail_msg("no '%s' in:\n%s", part, text))
#define assert_lacks(text, part) (strstr(text, part) ? fail_msg("'%s' in:\n%s", part, text) : (void)0)

/* One entry of FOLDER/results.json, as text: of the first row with this codec. */
const char *result_entry(const char *folder, const char *codec, const char *column);

#endif
