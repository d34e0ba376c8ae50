/* Messages for names and specs that the user got wrong. */
#ifndef BITFLOOR_SUGGEST_H
#define BITFLOOR_SUGGEST_H

#include "common/spec.h"

/* Gives the names of a table from index 0, and NULL after the last. */
typedef const char *name_lister(const void *table, size_t index);

/* Finds a name in a table, and stores its index. If the name is not there, the failure suggests a name that
 * is spelled similarly, or else lists the choices. `what` says what the names are, such as "codec" or
 * "option". */
bool find_name(const char *what, const char *name, size_t length, name_lister *name_at, const void *table,
               size_t *index);

/* A name_lister for an array of names that ends with NULL. */
const char *name_in_array(const void *names, size_t index);

/* Returns true if parsing a spec found no fault. Otherwise fails with a message that says what is wrong in
 * the spec, and what would be right. */
bool check_spec(const char *spec, const bf_parameter parameters[BF_MAX_PARAMETERS], bf_spec_fault fault);

#endif
