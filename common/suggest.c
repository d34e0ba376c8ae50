#include "common/suggest.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "common/message.h"
#include "common/words.h"

enum { LONGEST_NAME = 63, FEW_CHOICES = 8, MOST_LISTED = 40 };

/* Returns the edit distance between two names. Inserting, removing or replacing a character is one edit, and
 * so is swapping two neighbours. Letter case is ignored. edits[i][j] is the distance between the first i
 * characters of `a` and the first j of `b`. */
static size_t edit_distance(const char *a, size_t a_length, const char *b) {
    size_t rows = MIN(a_length, LONGEST_NAME), columns = strnlen(b, LONGEST_NAME);
    uint8_t edits[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            int best = (int)(i + j);
            if (i > 0 && j > 0) {
                bool differ = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
                best = MIN(MIN(edits[i - 1][j], edits[i][j - 1]) + 1, edits[i - 1][j - 1] + differ);
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = MIN(best, edits[i - 2][j - 2] + 1);
            edits[i][j] = (uint8_t)best;
        }
    }
    return edits[rows][columns];
}

/* A known name is worth suggesting if one name starts with the other, or if at most half of it must be
 * edited. The dashes that start an option do not count. */
static bool is_near(const char *name, size_t length, const char *known, size_t edits) {
    size_t dashes = strspn(known, "-"), shorter = MIN(length, strlen(known));
    return 2 * edits <= MAX(strlen(known) - dashes, 2) ||
           (shorter >= dashes + 3 && strncasecmp(name, known, shorter) == 0);
}

bool find_name(const char *what, const char *name, size_t length, name_lister *name_at, const void *table,
               size_t *index) {
    const char *nearest = NULL, *known;
    size_t least = SIZE_MAX, count = 0;
    for (; (known = name_at(table, count)); count++) {
        if (strlen(known) == length && memcmp(known, name, length) == 0) {
            *index = count;
            return true;
        }
    }
    words choices = {0};
    for (size_t i = 0; i < count; i++) {
        known = name_at(table, i);
        size_t edits = edit_distance(name, length, known);
        if (edits < least && is_near(name, length, known, edits)) {
            least = edits;
            nearest = known;
        }
        if (choices.count <= MOST_LISTED && !has_word(choices, known)) APPEND(choices, known);
    }
    set_failure("unknown %s '%s'", what, excerpt(name, length));
    if (nearest) set_failure("%s; did you mean '%s'?", failure(), nearest);
    bool lists_choices =
        nearest ? choices.count > 1 && choices.count <= FEW_CHOICES : choices.count <= MOST_LISTED;
    for (size_t i = 0; lists_choices && i < choices.count; i++)
        set_failure("%s%s%s", failure(),
                    i > 0     ? ", "
                    : nearest ? " The choices are "
                              : "; the choices are ",
                    choices.items[i]);
    free(choices.items);
    return fail("%s%s", failure(), count == 0 ? ": there are none" : "");
}

const char *name_in_array(const void *names, size_t index) {
    return ((const char *const *)names)[index];
}

static const char *parameter_name(const void *parameters, size_t index) {
    return index < BF_MAX_PARAMETERS ? ((const bf_parameter *)parameters)[index].name : NULL;
}

bool check_spec(const char *spec, const bf_parameter parameters[BF_MAX_PARAMETERS], bf_spec_fault fault) {
    size_t index;
    switch (fault.kind) {
    case SPEC_OK: return true;
    case SPEC_MALFORMED:
        return fail("%s: expected key=value, but found '%s'", spec, excerpt(fault.key, fault.key_length));
    case SPEC_UNKNOWN_KEY:
        find_name("parameter", fault.key, fault.key_length, parameter_name, parameters, &index);
        return fail("%s: %s", spec, failure());
    case SPEC_REPEATED_KEY: return fail("%s: %s is given twice", spec, fault.parameter->name);
    default:
        return fail("%s: %s must be a whole number from %" PRIu64 " to %" PRIu64, spec, fault.parameter->name,
                    fault.parameter->least, fault.parameter->most);
    }
}
