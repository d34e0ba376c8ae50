/* Loads plug-ins in Python. Each instance of a codec (a context, in bridge.h) has a *worker*: a process of
 * the user's own Python that runs python_worker.py. So the program needs no libpython, and a virtual
 * environment works as it is.
 *
 * A bridge_request or bridge_reply is sent over a socket as a header, which is the struct up to its `data`
 * pointer, followed by `size` bytes of data.
 *
 * The worker also gets the reading end of a pipe, its *lifeline*, on which nothing is ever written. The pipe
 * closes when the process that started the worker ends in any way. The worker then gets SIGIO, which kills it
 * even if the codec hangs. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/memory.h"
#include "common/message.h"
#include "harness/codecs/bridge.h"
#include "harness/codecs/loaders.h"
#include "harness/codecs/plugin_tools.h"
#include "harness/system/children.h"
#include "harness/system/files.h"
#include "harness/system/workers.h"

enum { SECONDS_TO_IMPORT = 60 };

/* Indexes into the two descriptors of a socket pair or a pipe. pipe() puts the reading end first. */
enum { WORKER_SIDE, OWN_SIDE };

/* The process that loads the plug-ins. Every other process here is a child that runs one codec. */
static pid_t main_process;

typedef struct {
    const char *program;     /* the interpreter's name, for messages */
    const char *stop_reason; /* why the worker is not running, or NULL if it is */
    pid_t process;
    int socket, lifeline;
    int last_core; /* the CPU core that keep_on_same_core last saw, or -1 */
    void *reply_data;
    size_t reply_capacity;
} python_worker;

/* ---- Starting and ending a worker ---- */

static void *start_worker(const void *path) {
    python_worker *worker = allocate(1, sizeof *worker);
    int sockets[2] = {-1, -1}, lifeline[2] = {-1, -1};
    bool ok = socketpair(AF_UNIX, SOCK_STREAM, 0, sockets) == 0 && pipe(lifeline) == 0 &&
              fcntl(sockets[OWN_SIDE], F_SETFD, FD_CLOEXEC) == 0 &&
              fcntl(lifeline[OWN_SIDE], F_SETFD, FD_CLOEXEC) == 0;
    words command = {0};
    add_program(&command, "PYTHON", "python3");
    /* -B writes no __pycache__, and -u shows what the codec prints even if the worker is then killed. */
    ADD_WORDS(&command, "-B", "-u", "-c", resource("python_worker.py"), path, say("%d", sockets[WORKER_SIDE]),
              say("%d", lifeline[WORKER_SIDE]));
    APPEND(command, NULL);
    *worker = (python_worker){.program = command.items[0],
                              .process = ok ? start_tool(command.items) : -1,
                              .socket = sockets[OWN_SIDE],
                              .lifeline = lifeline[OWN_SIDE],
                              .last_core = -1};
    if (worker->process < 0) worker->stop_reason = say("cannot start Python: %s", strerror(errno));
    close(sockets[WORKER_SIDE]);
    close(lifeline[WORKER_SIDE]);
    free(command.items);
    return worker;
}

static int wait_for_worker(const python_worker *worker) {
    int wait_status = 0;
    while (waitpid(worker->process, &wait_status, 0) < 0 && errno == EINTR) continue;
    return wait_status;
}

/* The worker exits when its socket closes. */
static void end_worker(void *context) {
    python_worker *worker = context;
    close(worker->socket);
    if (!worker->stop_reason) wait_for_worker(worker);
    close(worker->lifeline);
    free(worker->reply_data);
    free(worker);
}

/* Reaps a worker that gave no reply, and returns the reason. Only the main process returns from here. A child
 * that runs a codec ends with its worker's signal or exit status, so that the crash is reported like that of
 * any other codec. */
static const char *handle_lost_worker(const python_worker *worker, bool timed_out) {
    if (timed_out) {
        end_child(worker->process);
        return say("the file was still being imported after %d s", SECONDS_TO_IMPORT);
    }
    int wait_status = wait_for_worker(worker);
    if (getpid() != main_process) {
        if (WIFSIGNALED(wait_status)) raise(WTERMSIG(wait_status));
        _exit(WEXITSTATUS(wait_status));
    }
    if (WIFSIGNALED(wait_status)) return say("Python crashed: %s", strsignal(WTERMSIG(wait_status)));
    if (WEXITSTATUS(wait_status) == TOOL_NOT_FOUND)
        return say("cannot run Python as '%s'; install it, or set PYTHON", worker->program);
    return say("'%s' exited with status %d and gave no answer", worker->program, WEXITSTATUS(wait_status));
}

/* ---- Requests ---- */

/* The request goes out in one piece, so that the worker is woken only once. */
static bool send_request(int socket, const bridge_request *request) {
    struct iovec parts[] = {{(void *)request, offsetof(bridge_request, data)},
                            {(void *)request->data, request->size}};
    while (parts[0].iov_len + parts[1].iov_len > 0) {
        ssize_t sent = writev(socket, parts, COUNT_OF(parts));
        if (sent < 0 && errno != EINTR) return false;
        for (struct iovec *part = parts; sent > 0 && part < parts + COUNT_OF(parts); part++) {
            size_t length = MIN((size_t)sent, part->iov_len);
            *part = (struct iovec){(uint8_t *)part->iov_base + length, part->iov_len - length};
            sent -= (ssize_t)length;
        }
    }
    return true;
}

static bool receive_bytes(int socket, uint8_t *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        errno = 0;
        ssize_t received = read(socket, bytes + done, size - done);
        if (received <= 0 && errno != EINTR) return false;
        done += (size_t)MAX(received, 0);
    }
    return true;
}

static bool receive_reply(python_worker *worker, bridge_reply *reply) {
    if (!receive_bytes(worker->socket, (uint8_t *)reply, offsetof(bridge_reply, data))) return false;
    if (reply->size >= worker->reply_capacity) {
        free(worker->reply_data);
        worker->reply_data = allocate(worker->reply_capacity = 2 * reply->size + 1, 1);
    }
    reply->data = worker->reply_data;
    return receive_bytes(worker->socket, worker->reply_data, reply->size);
}

/* Sends a request to the worker and waits for the reply. Once the worker is lost, every request fails. */
static void call_worker(void *context, const bridge_request *request, bridge_reply *reply) {
    python_worker *worker = context;
    /* --timeout covers only child processes. This request comes from the main process, and makes the worker
     * import the file, which could hang. */
    if (request->operation == BRIDGE_DECLARE)
        setsockopt(worker->socket, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){SECONDS_TO_IMPORT, 0},
                   sizeof(struct timeval));
    if (!worker->stop_reason) {
        keep_on_same_core(worker->process, &worker->last_core);
        if (send_request(worker->socket, request) && receive_reply(worker, reply)) return;
        worker->stop_reason = handle_lost_worker(worker, errno == EAGAIN);
    }
    *reply = (bridge_reply){
        .outcome = BRIDGE_FAILED, .size = strlen(worker->stop_reason), .data = worker->stop_reason};
}

bool load_python_file(const char *path, plugin_origin origin) {
    main_process = getpid();
    origin.has_own_process = true;
    return add_bridged_codec(name_from_path(path),
                             (bridge_runtime){path, start_worker, call_worker, end_worker}, origin);
}
