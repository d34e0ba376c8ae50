/* Makes a codec of ABI 2 from a plug-in in another language, whose functions take and return whole arrays.
 *
 * The bridge does what is the same for every language: it converts and checks the values, chooses the size of
 * the buffers, and keeps all that work off the clock. It reaches the user's functions by passing *requests*
 * to the language's *runtime*, which is python_worker.py or rust_shim.rs. Those two files repeat the
 * definitions below. */
#ifndef BITFLOOR_BRIDGE_H
#define BITFLOOR_BRIDGE_H

#include "harness/codecs/plugin_adapter.h"

/* In this table, *numbers* are an array of uint64_t, and *texts* are strings that each end with a zero byte.
 *
 *   operation  request's data           reply's data
 *   DECLARE                             texts: the summary; 0 or 1 for any order, for a function max_size and
 *                                       for a function describe; the padding; and for each parameter its
 *                                       name, meaning, least, most and default value
 *   OPEN       numbers: the settings
 *   CLOSE
 *   MAX_SIZE                            one number
 *   ENCODE     numbers: the values      the stream
 *   DECODE     the stream               numbers: the values
 *   DESCRIBE   the stream               texts: each field's label, length in bits and value */
typedef enum {
    BRIDGE_DECLARE,
    BRIDGE_OPEN,
    BRIDGE_CLOSE,
    BRIDGE_MAX_SIZE,
    BRIDGE_ENCODE,
    BRIDGE_DECODE,
    BRIDGE_DESCRIBE
} bridge_operation;

typedef struct {
    uint64_t operation;
    uint64_t count, width; /* of the list */
    uint64_t size;         /* of the data, in bytes */
    const void *data;
} bridge_request;

typedef enum { BRIDGE_DONE, BRIDGE_DECLINED, BRIDGE_FAILED } bridge_outcome;

/* Unless the outcome is BRIDGE_DONE, the data is the reason, as text that need not be terminated. */
typedef struct {
    uint64_t outcome;
    int64_t nanoseconds; /* the time in the user's function, less the cost of reading the clock */
    uint64_t size;
    const void *data; /* lasts until the context's next request */
} bridge_reply;

/* A *context* is the runtime's state for one instance of the codec. `start` returns a new context and never
 * fails, so a runtime that cannot start says so in its replies. */
typedef struct {
    const void *plugin; /* the argument of `start` */
    void *(*start)(const void *plugin);
    void (*serve)(void *context, const bridge_request *request, bridge_reply *reply);
    void (*end)(void *context);
} bridge_runtime;

/* Asks the runtime what the plug-in declares, and adds the codec. Returns false, with a message, if the
 * runtime fails or the codec is invalid. */
bool add_bridged_codec(const char *name, bridge_runtime runtime, plugin_origin origin);

/* Returns the name of a file without its folder and its ending, which is the name of the file's codec. */
const char *name_from_path(const char *path);

#endif
