#include "harness/system/children.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "common/integers.h"
#include "common/memory.h"
#include "common/message.h"
#include "harness/system/terminal.h"

/* ---- Interrupts ---- */

static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP};
static volatile sig_atomic_t caught_signal;

static void on_interrupt(int number) {
    caught_signal = number;
}

/* Installs a handler without SA_RESTART, so that the signal ends a wait. */
static void set_handler(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler};
    sigaction(number, &action, NULL);
}

static void handle_interrupts(void (*handler)(int)) {
    for (size_t i = 0; i < COUNT_OF(interrupts); i++) {
        bool under_nohup = interrupts[i] == SIGHUP && signal(SIGHUP, SIG_IGN) == SIG_IGN;
        if (!under_nohup) set_handler(interrupts[i], handler);
    }
}

void catch_interrupts(void) {
    handle_interrupts(on_interrupt);
}

bool interrupted(void) {
    return caught_signal != 0;
}

void release_interrupts(void) {
    handle_interrupts(SIG_DFL);
    if (caught_signal) raise(caught_signal);
}

/* ---- Children that run a function ---- */

static struct {
    pid_t *items;
    size_t count;
} running;

static void (*child_cleanup)(void);

void set_child_cleanup(void (*cleanup)(void)) {
    child_cleanup = cleanup;
}

static void set_alarm(double seconds) {
    seconds = MIN(seconds, 1e8);
    struct timeval delay = {(time_t)seconds, (suseconds_t)((seconds - (double)(time_t)seconds) * 1e6)};
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = delay}, NULL);
}

void restart_time_limit(double seconds) {
    set_alarm(seconds);
}

static void become_child(double seconds) {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
#ifdef __GLIBC__
    /* glibc adapts these thresholds to the blocks that a process frees. A codec that allocates for each list
     * would then get fresh pages from the kernel every time, or never, depending on what the parent had
     * freed. So they are fixed at the values that the adaptation ends at. */
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
    /* A crash is an expected result and needs no core file. What a codec prints must not mix with the results
     * on standard output. */
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    dup2(STDERR_FILENO, STDOUT_FILENO);
    signal(SIGTERM, SIG_DFL);
    signal(SIGALRM, SIG_DFL);
    set_alarm(seconds);
}

pid_t start_child(void (*work)(void *context), void *context, double seconds) {
    fflush(stdout);
    signal(SIGCHLD, SIG_DFL);
    pid_t child = fork();
    if (child == 0) {
        become_child(seconds);
        work(context);
        if (child_cleanup) child_cleanup();
        _exit(0);
    }
    if (child < 0)
        set_failure("cannot start a process: %s", strerror(errno));
    else
        APPEND(running, child);
    return child;
}

/* Removes a child from `running`. Returns false if start_child did not start it. */
static bool forget_child(pid_t child) {
    for (size_t i = 0; i < running.count; i++) {
        if (running.items[i] != child) continue;
        running.items[i] = running.items[--running.count];
        return true;
    }
    return false;
}

static void on_tick(int number) {
    (void)number;
}

/* An alarm interrupts the wait once per second, to update the progress display. */
pid_t wait_for_child(int *wait_status) {
    set_handler(SIGALRM, on_tick);
    for (;;) {
        for (size_t i = 0; caught_signal && i < running.count; i++) kill(running.items[i], SIGKILL);
        set_alarm(1);
        pid_t child = wait(wait_status);
        bool none_left = child < 0 && errno == ECHILD;
        set_alarm(0);
        if (none_left || forget_child(child)) return child;
        progress_tick();
    }
}

bool wait_for_byte(int descriptor) {
    struct pollfd input = {.fd = descriptor, .events = POLLIN};
    while (!caught_signal && poll(&input, 1, 1000) <= 0) progress_tick();
    uint8_t byte;
    return !caught_signal && read(descriptor, &byte, 1) == 1;
}

int end_child(pid_t child) {
    assert(child > 0); /* kill would send any other id to a whole group of processes */
    int wait_status = 0;
    kill(child, SIGKILL);
    while (waitpid(child, &wait_status, 0) < 0 && errno == EINTR) continue;
    forget_child(child);
    return wait_status;
}

void *allocate_shared(size_t size) {
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) out_of_memory();
    return memory;
}

void free_shared(void *memory, size_t size) {
    munmap(memory, size);
}

/* ---- Other programs ---- */

/* `output` is the descriptor that captures standard output, or is negative. */
static _Noreturn void become_tool(const char *const *command_line, const char *folder, int output) {
    int null_device = open("/dev/null", O_RDWR);
    dup2(null_device, STDIN_FILENO);
    dup2(output < 0 ? STDERR_FILENO : output, STDOUT_FILENO);
    if (output >= 0) dup2(null_device, STDERR_FILENO);
    signal(SIGPIPE, SIG_DFL);
    if (folder && chdir(folder) != 0) _exit(1);
    execvp(command_line[0], (char *const *)command_line);
    _exit(TOOL_NOT_FOUND);
}

static char *read_all(int descriptor) {
    char *text, chunk[4096];
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out) out_of_memory();
    for (ssize_t length; (length = read(descriptor, chunk, sizeof chunk)) > 0;)
        fwrite(chunk, 1, (size_t)length, out);
    if (fclose(out) != 0) out_of_memory();
    return text;
}

int run_tool(const char *const *command_line, const char *folder, char **printed) {
    int pipe_ends[2] = {-1, -1}, status = -1;
    signal(SIGCHLD, SIG_DFL);
    pid_t child = printed && pipe(pipe_ends) != 0 ? -1 : fork();
    if (child == 0) become_tool(command_line, folder, pipe_ends[1]);
    if (printed) {
        close(pipe_ends[1]);
        *printed = read_all(pipe_ends[0]);
        close(pipe_ends[0]);
    }
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    return child > 0 && WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}

pid_t start_tool(const char *const *command_line) {
    signal(SIGCHLD, SIG_DFL);
    pid_t child = fork();
    if (child == 0) become_tool(command_line, NULL, -1);
    return child;
}
