/* Child processes. A codec runs in a child, so that a crash or a hang costs only that codec's result. Other
 * programs, such as the compiler and gnuplot, are run from here too. */
#ifndef BITFLOOR_CHILDREN_H
#define BITFLOOR_CHILDREN_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* ---- Interrupts ---- */

/* Catches SIGINT, SIGTERM and SIGHUP from now on. Such a signal then stops the children but not the program,
 * which can save its finished work. */
void catch_interrupts(void);

/* Returns whether a signal was caught. */
bool interrupted(void);

/* Undoes catch_interrupts. If a signal was caught, the program now ends by it, as a shell expects. */
void release_interrupts(void);

/* ---- Children that run a function ---- */

/* Calls `work` in a new process, which SIGALRM ends after `seconds`. Returns the process id, or records a
 * failure and returns a negative number. */
pid_t start_child(void (*work)(void *context), void *context, double seconds);

/* Sets a function that every later child calls when its work has returned. */
void set_child_cleanup(void (*cleanup)(void));

/* Restarts the time limit of the calling child. 0 removes the limit. */
void restart_time_limit(double seconds);

/* Waits until any child of start_child ends, while updating the progress display. Returns the child's id, or
 * a negative number if there is no child. After an interrupt, kills the children first. */
pid_t wait_for_child(int *wait_status);

/* Waits for one byte and discards it, while updating the progress display. Returns false at the end of the
 * file, and after an interrupt. */
bool wait_for_byte(int descriptor);

/* Kills a child unless it has already ended, and returns its wait status. */
int end_child(pid_t child);

/* Returns zeroed memory that the caller shares with the children that it starts afterwards. */
void *allocate_shared(size_t size);

/* Frees the memory of allocate_shared. `size` must be the size that was allocated. */
void free_shared(void *memory, size_t size);

/* ---- Other programs ---- */

enum { TOOL_NOT_FOUND = 127 };

/* Runs a program from the PATH and returns its exit status. No shell is involved, so an argument is only ever
 * text. `command_line` ends with NULL. The program runs in `folder`, unless that is NULL.
 *
 * If `printed` is not NULL, *printed receives the program's standard output, which the caller frees, and its
 * standard error is discarded. Otherwise both go to standard error. */
int run_tool(const char *const *command_line, const char *folder, char **printed);

/* Starts a program as run_tool does when it captures nothing, and returns without waiting. The program
 * inherits the open descriptors. Returns the process id, or a negative number with errno set. */
pid_t start_tool(const char *const *command_line);

#endif
