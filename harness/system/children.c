#include "harness/system/children.h"

#include <errno.h>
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

static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP};
static volatile sig_atomic_t caught;

static struct {
    pid_t *items;
    size_t count;
} running;

static void on_interrupt(int number) {
    caught = number;
}
static void on_tick(int number) {
    (void)number;
}

/* Without SA_RESTART, so that the signal ends a wait. */
static void handle(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler};
    sigaction(number, &action, NULL);
}

static void handle_interrupts(void (*handler)(int)) {
    for (size_t i = 0; i < COUNT_OF(interrupts); i++) {
        bool under_nohup = interrupts[i] == SIGHUP && signal(SIGHUP, SIG_IGN) == SIG_IGN;
        if (!under_nohup) handle(interrupts[i], handler);
    }
}

void catch_interrupts(void) {
    handle_interrupts(on_interrupt);
}

bool interrupted(void) {
    return caught != 0;
}

void release_interrupts(void) {
    handle_interrupts(SIG_DFL);
    if (caught) raise(caught);
}

static void set_alarm(double seconds) {
    seconds = MIN(seconds, 1e8);
    struct timeval delay = {(time_t)seconds, (suseconds_t)((seconds - (double)(time_t)seconds) * 1e6)};
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = delay}, NULL);
}

void extend_child(double seconds) {
    set_alarm(seconds);
}

static void become_child(double seconds) {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
#ifdef __GLIBC__
    /* Otherwise a codec that allocates for each list may get its memory from the kernel afresh every time, or
     * not, by what the parent happened to free before. These are the values that glibc settles on by
     * itself. */
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
    /* A crash is a result here, and a codec's own printing is no part of the results. */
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
        _exit(0);
    }
    if (child < 0)
        set_failure("cannot start a process: %s", strerror(errno));
    else
        APPEND(running, child);
    return child;
}

static bool forget(pid_t child) {
    for (size_t i = 0; i < running.count; i++) {
        if (running.items[i] != child) continue;
        running.items[i] = running.items[--running.count];
        return true;
    }
    return false;
}

pid_t wait_for_child(int *wait_status) {
    handle(SIGALRM, on_tick);
    for (;;) {
        for (size_t i = 0; caught && i < running.count; i++) kill(running.items[i], SIGKILL);
        set_alarm(1);
        pid_t child = wait(wait_status);
        bool none_left = child < 0 && errno == ECHILD;
        set_alarm(0);
        if (none_left || forget(child)) return child;
        progress_tick();
    }
}

bool wait_for_byte(int descriptor) {
    struct pollfd input = {.fd = descriptor, .events = POLLIN};
    while (!caught && poll(&input, 1, 1000) <= 0) progress_tick();
    uint8_t byte;
    return !caught && read(descriptor, &byte, 1) == 1;
}

int end_child(pid_t child) {
    int wait_status = 0;
    kill(child, SIGKILL);
    while (waitpid(child, &wait_status, 0) < 0 && errno == EINTR) continue;
    forget(child);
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
