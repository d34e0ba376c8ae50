/* Work in child processes, so that a codec that crashes or hangs costs one cell and nothing else. */
#ifndef BITFLOOR_CHILDREN_H
#define BITFLOOR_CHILDREN_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* From now on Ctrl-C and SIGTERM stop the children and set interrupted(), so that finished work can be
 * saved. */
void catch_interrupts(void);
bool interrupted(void);

/* Undoes catch_interrupts. If one was caught, the program now ends by that signal, as a shell expects. */
void release_interrupts(void);

/* The child ends by SIGALRM after that many seconds. Negative, and a failure, if it cannot start. */
pid_t start_child(void (*work)(void *context), void *context, double seconds);

/* In a child: its time starts again. With 0 it has no limit. */
void extend_child(double seconds);

/* Waits for any child, keeping the progress display alive. */
pid_t wait_for_child(int *wait_status);

/* Reads one byte, keeping the progress display alive. False at the end of the file, or after an interrupt. */
bool wait_for_byte(int descriptor);

/* Kills the child unless it has ended, and returns its wait status. */
int end_child(pid_t child);

/* Zeroed memory that children share with their parent. */
void *allocate_shared(size_t size);
void free_shared(void *memory, size_t size);

#endif
