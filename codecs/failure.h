/* How the library records why a call failed.
 *
 * Inner functions return a bf_cause or a bf_failure, which cost next to nothing. Only a public function that
 * takes a bf_error calls bf_report to write a message, so other programs do not link the formatting code. */
#ifndef BITFLOOR_FAILURE_H
#define BITFLOOR_FAILURE_H

#include "codecs/codec.h"

/* The mistakes that have a message of their own, although they share a cause with others. A failure carries
 * only the number, so the texts are linked only with bf_report. */
typedef enum {
    MISTAKE_UNSPECIFIED,
    MISTAKE_KIND_WIDTH,
    MISTAKE_SIGNED_HASHES,
    MISTAKE_DECREASING_ENDS,
    MISTAKE_OTHER_KIND,
    MISTAKE_UNFINISHED_LIST,
    MISTAKE_CHUNK_LENGTH,
    MISTAKE_NO_WRITER,
    MISTAKE_UNKNOWN_AIM,
    MISTAKE_STRICT_COLUMN,
    MISTAKE_OTHER_ORDER,
    MISTAKE_CODEC_NEEDS_ORDER
} bf_mistake;

/* A cause with its details. Zero in every member means success. */
typedef struct {
    bf_cause cause;
    bf_mistake mistake; /* for BF_CAUSE_MISUSE and BF_CAUSE_IMPOSSIBLE_SHAPE */
    bool has_list;
    size_t list;
    size_t index;            /* for a cause that is about one value */
    int system_error;        /* for BF_CAUSE_IO */
    const char *spec;        /* for a cause that is about a spec */
    const bf_method *method; /* for BF_CAUSE_FORMAT_LIMIT */
} bf_failure;

/* Returns a failure that has no details. */
static inline bf_failure failure_of(bf_cause cause) {
    return (bf_failure){.cause = cause};
}

/* Returns a failure with BF_CAUSE_MISUSE. */
static inline bf_failure misuse_of(bf_mistake mistake) {
    return (bf_failure){.cause = BF_CAUSE_MISUSE, .mistake = mistake};
}

/* Returns a failure with its list filled in, and its index moved by `first`. */
static inline bf_failure failure_in_list(bf_failure failure, size_t list, size_t first) {
    failure.has_list = true;
    failure.list = list;
    failure.index += first;
    return failure;
}

/* Returns the status that bitfloor.h gives for a cause. */
static inline bf_status status_of_cause(bf_cause cause) {
    switch (cause) {
    case BF_CAUSE_NONE: return BF_OK;
    case BF_CAUSE_FORMAT_LIMIT:
    case BF_CAUSE_LATER_VERSION:
    case BF_CAUSE_MISSING_CODEC: return BF_UNSUPPORTED;
    case BF_CAUSE_SHORT_BUFFER:
    case BF_CAUSE_SINK_FAILED: return BF_NO_SPACE;
    case BF_CAUSE_NOT_A_BF_FILE:
    case BF_CAUSE_DAMAGE: return BF_CORRUPT;
    case BF_CAUSE_NO_MEMORY: return BF_NO_MEMORY;
    default: return BF_BAD_ARGUMENT;
    }
}

/* Returns the cause of a status from a codec or a read, where nothing more is known. */
static inline bf_cause cause_of_status(bf_status status) {
    switch (status) {
    case BF_OK: return BF_CAUSE_NONE;
    case BF_UNSUPPORTED: return BF_CAUSE_FORMAT_LIMIT;
    case BF_NO_SPACE: return BF_CAUSE_SHORT_BUFFER;
    case BF_CORRUPT: return BF_CAUSE_DAMAGE;
    case BF_NO_MEMORY: return BF_CAUSE_NO_MEMORY;
    default: return BF_CAUSE_MISUSE;
    }
}

/* Overwrites *error, unless it is NULL, with a failure or with success. Returns the status of the cause. */
bf_status bf_report(bf_failure failure, bf_error *error);

/* Returns why bf_open refused a spec with BF_BAD_ARGUMENT. The failure points to the spec. */
bf_failure bf_diagnose_spec(const char *spec);

#endif
