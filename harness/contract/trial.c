#include "harness/contract/trial.h"

#include <signal.h>
#include <stdarg.h>
#include <sys/wait.h>

bool set_fault(verdict *found, result_status status, const char *format, ...) {
    found->status = status;
    va_list arguments;
    va_start(arguments, format);
    const char *reason = say_list(format, arguments);
    va_end(arguments);
    size_t length = strlen(reason),
           kept = whole_characters(reason, length, sizeof found->reason - sizeof "...");
    snprintf(found->reason, sizeof found->reason, "%.*s%s", (int)kept, reason, kept < length ? "..." : "");
    return false;
}

bool set_out_of_memory(verdict *found) {
    found->lacked_memory = true;
    return set_fault(found, RESULT_CRASHED, "ran out of memory");
}

verdict verdict_on_death(int wait_status, const char *doing, double seconds) {
    verdict found = {0};
    if (!WIFSIGNALED(wait_status))
        set_fault(&found, RESULT_CRASHED, "exited with status %d while %s", WEXITSTATUS(wait_status), doing);
    else if (WTERMSIG(wait_status) == SIGALRM)
        set_fault(&found, RESULT_TIMEOUT, "still %s after %.4g s; --timeout allows more", doing, seconds);
    else
        set_fault(&found, RESULT_CRASHED, "%s while %s%s", strsignal(WTERMSIG(wait_status)), doing,
                  WTERMSIG(wait_status) == SIGSEGV || WTERMSIG(wait_status) == SIGBUS
                      ? ": did it pass the end of a buffer?"
                      : "");
    return found;
}
