#include "harness/system/files.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/folders.h"
#include "common/memory.h"
#include "common/message.h"

bool make_folder(const char *path) {
    char *partial = format_text("%s/", path);
    bool ok = true;
    for (char *slash = strchr(partial + 1, '/'); ok && slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        ok = access(partial, F_OK) == 0 || mkdir(partial, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    ok = (ok && access(partial, W_OK | X_OK) == 0) || fail("cannot write in %s: %s", path, strerror(errno));
    free(partial);
    return ok;
}

bool is_regular_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* Like stat, but the path "-" means `descriptor`. */
static bool find_status(const char *path, int descriptor, struct stat *status) {
    return (strcmp(path, "-") == 0 ? fstat(descriptor, status) : stat(path, status)) == 0;
}

typedef struct {
    struct stat output;
    const char *same_input; /* the first input that is the output, or NULL */
} overlap_search;

static bool differs_from_output(void *context, const char *path) {
    overlap_search *search = context;
    struct stat input;
    if (find_status(path, STDIN_FILENO, &input) && input.st_dev == search->output.st_dev &&
        input.st_ino == search->output.st_ino)
        search->same_input = strcmp(path, "-") == 0 ? "on stdin" : say("%s", path);
    return !search->same_input;
}

bool is_apart_from_inputs(const char *output, words inputs) {
    bool is_stdout = !output || strcmp(output, "-") == 0;
    overlap_search search = {0};
    if (!find_status(is_stdout ? "-" : output, STDOUT_FILENO, &search.output) ||
        !S_ISREG(search.output.st_mode))
        return true;
    /* After `> folder/out` the shell has left an empty file in the folder, and nothing can be lost or
     * misread. */
    if (is_stdout && search.output.st_size == 0) return true;
    /* An input that cannot be listed is left for its reader to report. */
    for (size_t i = 0; i < inputs.count && !search.same_input; i++)
        if (differs_from_output(&search, inputs.items[i]))
            each_file(inputs.items[i], differs_from_output, &search);
    return !search.same_input ||
           fail("the input %s is also the output%s; write somewhere else, or remove the file if it is an old "
                "output",
                search.same_input,
                is_stdout || strcmp(output, search.same_input) == 0 ? "" : say(" %s", output));
}

bool reserve_standard_descriptors(void) {
    const int modes[] = {[STDIN_FILENO] = O_WRONLY, [STDOUT_FILENO] = O_RDONLY, [STDERR_FILENO] = O_WRONLY};
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", modes[descriptor]) != descriptor)
            return false;
    return true;
}

bool output_has_no_reader(void) {
    struct pollfd output = {.fd = STDOUT_FILENO};
    return poll(&output, 1, 0) > 0 && (output.revents & (POLLERR | POLLHUP));
}

static const struct {
    const char *name;
    const unsigned char *text;
} embedded[] = {
#include "embedded_files.inc"
};

const char *resource(const char *name) {
    for (size_t i = 0; i < COUNT_OF(embedded); i++)
        if (strcmp(embedded[i].name, name) == 0) return (const char *)embedded[i].text;
    abort();
}
