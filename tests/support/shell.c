#include "tests/support/shell.h"

#include <jansson.h>
#include <unistd.h>

#include "common/memory.h"
#include "harness/system/children.h"

static char scratch[] = "/tmp/bitfloor-test-XXXXXX";
static char *last_out, *last_err;

int enter_scratch_folder(void **state) {
    (void)state;
    char *path = format_text("%s:%s", BUILD_FOLDER, getenv("PATH"));
    bool ok = mkdtemp(scratch) && chdir(scratch) == 0 && setenv("PATH", path, 1) == 0 &&
              setenv("SOURCE", SOURCE_FOLDER, 1) == 0 && setenv("BUILD", BUILD_FOLDER, 1) == 0 &&
              setenv("SCRATCH", scratch, 1) == 0 && unsetenv("MAKEFLAGS") == 0;
    free(path);
    return ok ? 0 : -1;
}

int leave_scratch_folder(void **state) {
    (void)state;
    free(last_out);
    free(last_err);
    return run_tool((const char *[]){"rm", "-rf", scratch, NULL}, "/", NULL);
}

void write_bytes(const char *path, const void *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0) fail_msg("cannot write %s", path);
}

void write_text(const char *path, const char *text) {
    write_bytes(path, text, strlen(text));
}

char *read_text_file(const char *path) {
    char *text;
    if (run_tool((const char *[]){"cat", "--", path, NULL}, NULL, &text) != 0)
        fail_msg("cannot read %s", path);
    return text;
}

printed expect(int status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *line = say_list(format, arguments);
    va_end(arguments);

    free(last_out);
    free(last_err);
    char *script = format_text("exec 2>.stderr; set -eo pipefail; %s", line);
    int exit_status = run_tool((const char *[]){"bash", "-c", script, NULL}, NULL, &last_out);
    free(script);
    last_err = read_text_file(".stderr");
    if (exit_status != status)
        fail_msg("%s\nexit status %d, not %d\n%s%s", line, exit_status, status, last_err, last_out);
    return (printed){last_out, last_err};
}

const char *result_entry(const char *folder, const char *codec, const char *column) {
    json_t *root = json_load_file(say("%s/results.json", folder), 0, NULL), *row;
    size_t index;
    json_array_foreach(json_object_get(root, "results"), index, row) {
        if (strcmp(json_string_value(json_object_get(row, "codec")), codec) != 0) continue;
        json_t *entry = json_object_get(row, column);
        if (!entry) fail_msg("no column %s", column);
        const char *text = json_is_number(entry)
                               ? say("%.15g", json_number_value(entry))
                               : say("%s", json_is_string(entry) ? json_string_value(entry) : "");
        json_decref(root);
        return text;
    }
    fail_msg("no row for %s in %s", codec, folder);
}
