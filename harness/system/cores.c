#include "harness/system/cores.h"

#include <sched.h>
#include <unistd.h>

#include "common/integers.h"

#ifdef __linux__

/* Long enough for a core that was idle to reach its full clock rate, and for every codec to have a turn. */
#define SECONDS_ON_A_CORE 0.3

size_t core_count(void) {
    cpu_set_t allowed;
    long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed)
                                                                     : sysconf(_SC_NPROCESSORS_ONLN);
    return (size_t)MAX(count, 1);
}

void move_to_core_of_the_moment(pid_t child, double time) {
    cpu_set_t allowed, chosen;
    if (child <= 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
    size_t passed = (size_t)(time / SECONDS_ON_A_CORE) % (size_t)CPU_COUNT(&allowed), core = 0;
    while (!CPU_ISSET(core, &allowed) || passed-- > 0) core++;
    CPU_ZERO(&chosen);
    CPU_SET(core, &chosen);
    sched_setaffinity(child, sizeof chosen, &chosen);
}

#else

size_t core_count(void) {
    long count = sysconf(_SC_NPROCESSORS_ONLN);
    return (size_t)MAX(count, 1);
}

void move_to_core_of_the_moment(pid_t child, double time) {
    (void)child, (void)time;
}

#endif
