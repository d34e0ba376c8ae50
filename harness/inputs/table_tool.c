/* Runs a tool that reads columnar files, and speaks to pyarrow_reader.py. */
#include "harness/inputs/table_tool.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/memory.h"
#include "datasets/readers/text/span.h"
#include "harness/codecs/plugin_tools.h"
#include "harness/system/children.h"
#include "harness/system/files.h"

/* ---- The process ---- */

int open_unnamed_file(void) {
    const char *folder = getenv("TMPDIR");
    if (!folder || !*folder) folder = "/tmp";
    char *path = format_text("%s/bitfloor-XXXXXX", folder);
    int descriptor = mkstemp(path);
    if (descriptor < 0)
        set_failure("cannot make a temporary file in %s: %s; set TMPDIR", folder, strerror(errno));
    else
        unlink(path);
    free(path);
    return descriptor;
}

/* A tool that dies before it has read its input resets the socket. end_table_tool then finds the cause. */
static bool fill_from_tool(void *state, uint8_t *to, size_t room, size_t *got) {
    const tool_child *child = state;
    ssize_t size;
    do size = read(child->socket, to, room);
    while (size < 0 && errno == EINTR);
    *got = (size_t)MAX(size, 0);
    return true;
}

static _Noreturn void become_table_tool(const char *const *command, int socket, int errors) {
    dup2(socket, STDIN_FILENO);
    dup2(socket, STDOUT_FILENO);
    dup2(errors, STDERR_FILENO);
    signal(SIGPIPE, SIG_DFL);
    execvp(command[0], (char *const *)command);
    _exit(TOOL_NOT_FOUND);
}

bool start_table_tool(tool_child *child, words command) {
    APPEND(command, NULL);
    child->program = command.items[0];
    child->errors = open_unnamed_file();
    int sockets[2] = {-1, -1};
    pid_t process = -1;
    signal(SIGCHLD, SIG_DFL);
    if (child->errors >= 0) {
        if (socketpair(AF_UNIX, SOCK_STREAM, 0, sockets) == 0 && fcntl(sockets[0], F_SETFD, FD_CLOEXEC) == 0)
            process = fork();
        if (process == 0) become_table_tool(command.items, sockets[1], child->errors);
        if (process < 0) set_failure("cannot start %s: %s", child->program, strerror(errno));
    }
    free(command.items);
    if (sockets[1] >= 0) close(sockets[1]);
    if (process < 0) {
        if (sockets[0] >= 0) close(sockets[0]);
        if (child->errors >= 0) close(child->errors);
        return false;
    }
    child->process = process;
    child->socket = sockets[0];
    child->output = source_open(child->program, fill_from_tool, child);
    return true;
}

void send_to_tool(const tool_child *child, const char *text) {
    for (size_t left = strlen(text); left > 0;) {
        ssize_t sent = send(child->socket, text, left, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR) return;
        text += MAX(sent, 0);
        left -= (size_t)MAX(sent, 0);
    }
}

void end_tool_input(const tool_child *child) {
    shutdown(child->socket, SHUT_WR);
}

/* The window grows by one read at a time, because the tool may be waiting for an answer to this line. */
bool read_tool_line(tool_child *child, const char **cells, size_t count) {
    source *in = &child->output;
    const uint8_t *end;
    while (!(end = memchr(in->at, '\n', available(in))))
        if (in->ended || available(in) > MAX_LINE_BYTES || !source_want(in, available(in) + 1)) return false;
    const uint8_t *at = in->at;
    for (size_t i = 0; i < count; i++) {
        size_t size = strcspn((const char *)at, "\t\n");
        if (at[size] != (i + 1 < count ? '\t' : '\n')) return false;
        cells[i] = keep_text((const char *)at, size);
        at += size + 1;
    }
    in->at = end + 1;
    return true;
}

const char *text_from_hex(const char *digits) {
    size_t size = strlen(digits) / 2;
    char *bytes = allocate(size + 1, 1);
    for (size_t i = 0; i < size; i++)
        bytes[i] = (char)(16 * hex_digit((uint8_t)digits[2 * i]) + hex_digit((uint8_t)digits[2 * i + 1]));
    const char *text = say("%s", bytes);
    free(bytes);
    return text;
}

/* Returns the first line that the tool has written to its standard error, or "". */
static const char *first_error_line(const tool_child *child) {
    char text[512] = "";
    if (pread(child->errors, text, sizeof text - 1, 0) < 0) return "";
    const char *start = text + strspn(text, " \r\n");
    return printable(keep_text(start, strcspn(start, "\r\n")));
}

/* Returns the wait status, and stores the tool's complaint in *error. */
static int close_table_tool(tool_child *child, const char **error) {
    int wait_status = 0;
    close(child->socket);
    while (waitpid(child->process, &wait_status, 0) < 0 && errno == EINTR) continue;
    *error = first_error_line(child);
    close(child->errors);
    source_close(&child->output);
    child->process = 0;
    return wait_status;
}

bool end_table_tool(tool_child *child) {
    end_tool_input(child);
    source_want(&child->output, 1);
    const char *unread = excerpt(child->output.at, strcspn((const char *)child->output.at, "\n")), *error;
    bool has_unread = available(&child->output) > 0;
    int status = close_table_tool(child, &error);
    child->is_missing = WIFEXITED(status) && WEXITSTATUS(status) == TOOL_NOT_FOUND;
    if (WIFSIGNALED(status) && !(has_unread && WTERMSIG(status) == SIGPIPE))
        return fail("'%s' died (%s)%s%s", child->program, strsignal(WTERMSIG(status)),
                    WTERMSIG(status) == SIGKILL ? ", perhaps for lack of memory" : "",
                    *error ? say(": %s", error) : "");
    if (WIFEXITED(status) && WEXITSTATUS(status) != 0)
        return *error ? fail("%s", error)
                      : fail("'%s' exited with status %d", child->program, WEXITSTATUS(status));
    return !has_unread || fail("'%s' printed '%s', which was not expected", child->program, unread);
}

void abandon_table_tool(tool_child *child) {
    const char *error;
    if (!child->process) return;
    kill(child->process, SIGKILL);
    close_table_tool(child, &error);
}

/* ---- pyarrow ----
 *
 * The script prints a line for each field, and then the line "end". It answers a line with the field of
 * --group-by, or -1, and the requested fields, by printing the rows. */

static bool describe_by_pyarrow(tool_child *child, table_fields *fields) {
    words command = {0};
    add_program(&command, "PYTHON", "python3");
    ADD_WORDS(&command, "-B", "-c", resource("pyarrow_reader.py"), child->format, child->path);
    if (!start_table_tool(child, command)) return false;
    const char *cells[5];
    while (read_tool_line(child, cells, COUNT_OF(cells)))
        APPEND(*fields, ((table_field){.name = text_from_hex(cells[0]),
                                       .type = printable(cells[1]),
                                       .digits = (unsigned)strtoul(cells[2], NULL, 10),
                                       .depth = (unsigned)strtoul(cells[3], NULL, 10),
                                       .stored_size = strtoull(cells[4], NULL, 10)}));
    if (source_has(&child->output, 0, "end\n", 4)) return read_tool_line(child, cells, 1);
    return end_table_tool(child) && fail("'%s' gave no answer", child->program);
}

static bool request_from_pyarrow(tool_child *child, table_fields fields, row_request request) {
    (void)fields;
    send_to_tool(child, request.group == SIZE_MAX ? "-1" : say("%zu", request.group));
    for (size_t i = 0; i < request.count; i++) send_to_tool(child, say(" %zu", request.fields[i]));
    send_to_tool(child, "\n");
    end_tool_input(child);
    return true;
}

const table_tool pyarrow_tool = {"pyarrow", describe_by_pyarrow, request_from_pyarrow};
