#include "harness/contract/trial.h"

#include <signal.h>
#include <stdarg.h>
#include <sys/wait.h>

bool set_fault(trial_verdict *verdict, result_status status, const char *format, ...) {
    assert(status != RESULT_OK);
    verdict->status = status;
    va_list arguments;
    va_start(arguments, format);
    const char *reason = say_list(format, arguments);
    va_end(arguments);
    size_t length = strlen(reason),
           kept = whole_characters(reason, length, sizeof verdict->reason - sizeof "...");
    snprintf(verdict->reason, sizeof verdict->reason, "%.*s%s", (int)kept, reason,
             kept < length ? "..." : "");
    return false;
}

bool set_out_of_memory(trial_verdict *verdict) {
    verdict->lacked_memory = true;
    return set_fault(verdict, RESULT_CRASHED, "ran out of memory");
}

trial_verdict verdict_on_death(int wait_status, const char *activity, double timeout) {
    trial_verdict verdict = {0};
    if (!WIFSIGNALED(wait_status))
        set_fault(&verdict, RESULT_CRASHED, "exited with status %d while %s", WEXITSTATUS(wait_status),
                  activity);
    else if (WTERMSIG(wait_status) == SIGALRM)
        set_fault(&verdict, RESULT_TIMEOUT, "still %s after %.4g s; a larger --timeout allows more time",
                  activity, timeout);
    else
        set_fault(&verdict, RESULT_CRASHED, "%s while %s%s", strsignal(WTERMSIG(wait_status)), activity,
                  WTERMSIG(wait_status) == SIGSEGV || WTERMSIG(wait_status) == SIGBUS
                      ? "; did the codec run past the end of a buffer?"
                      : "");
    return verdict;
}
