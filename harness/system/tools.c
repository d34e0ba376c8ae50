#include "harness/system/tools.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/memory.h"

static _Noreturn void become_tool(const char *const *words, const char *folder, int output) {
    int nothing = open("/dev/null", O_RDWR);
    dup2(nothing, STDIN_FILENO);
    dup2(output < 0 ? STDERR_FILENO : output, STDOUT_FILENO);
    if (output >= 0) dup2(nothing, STDERR_FILENO);
    signal(SIGPIPE, SIG_DFL);
    if (folder && chdir(folder) != 0) _exit(1);
    execvp(words[0], (char *const *)words);
    _exit(TOOL_NOT_FOUND);
}

static char *read_all(int descriptor) {
    char *text, chunk[4096];
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out) out_of_memory();
    for (ssize_t got; (got = read(descriptor, chunk, sizeof chunk)) > 0;) fwrite(chunk, 1, (size_t)got, out);
    if (fclose(out) != 0) out_of_memory();
    return text;
}

int run_tool(const char *const *words, const char *folder, char **output) {
    int ends[2] = {-1, -1}, status = -1;
    signal(SIGCHLD, SIG_DFL);
    pid_t child = output && pipe(ends) != 0 ? -1 : fork();
    if (child == 0) become_tool(words, folder, ends[1]);
    if (output) {
        close(ends[1]);
        *output = read_all(ends[0]);
        close(ends[0]);
    }
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    return child > 0 && WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}
