/* The cores that this process may use. */
#ifndef BITFLOOR_CORES_H
#define BITFLOOR_CORES_H

#include <stddef.h>
#include <sys/types.h>

size_t core_count(void);

/* Puts a child on the core that all turns share at this time, in seconds. Left to the scheduler, each child
 * would keep to one core, and to that core's neighbour. It does nothing on systems other than Linux. */
void move_to_core_of_the_moment(pid_t child, double time);

#endif
