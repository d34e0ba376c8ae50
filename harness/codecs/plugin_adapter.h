/* Makes a bf_method of each codec of a plug-in, so that the rest of the program treats the codec like one of
 * the library. plugins.h loads the plug-ins. */
#ifndef BITFLOOR_PLUGIN_ADAPTER_H
#define BITFLOOR_PLUGIN_ADAPTER_H

#include "codecs/codec.h"

/* Returns the methods of some table in turn, and NULL after the last. */
typedef const bf_method *method_lister(size_t index);

/* Where a codec comes from. */
typedef struct {
    size_t file;          /* a number that differs for each plug-in file */
    method_lister *known; /* the methods whose names are taken, including those of plugin_method_at */
    bool has_own_process; /* the codec works in another process than the one that calls it */
} plugin_origin;

/* These check a codec of ABI 1 or ABI 2, and add its method. They return false, with a message, if the codec
 * is invalid. `queries` may be NULL. The descriptor is copied, but the texts that it points to are not. */
bool add_plugin_codec(const bf_plugin *plugin, const bf_plugin_queries *queries, plugin_origin origin);
bool add_plugin2_codec(const bf_plugin2 *plugin, plugin_origin origin);

/* Returns the methods of all loaded plug-ins in turn, and NULL after the last. */
const bf_method *plugin_method_at(size_t index);

/* Returns the spec under which a plug-in's method answers queries: its name, followed by index=128 unless it
 * has queries of its own. */
const char *plugin_query_spec(const bf_method *method);

/* Returns whether both methods came from the same plug-in file. Either may be any method. */
bool share_plugin(const bf_method *a, const bf_method *b);

/* Returns whether the method works in another process, where its memory cannot be measured. The method may be
 * any method. */
bool has_own_process(const bf_method *method);

/* Closes the instances of ABI 2 that this process has opened. */
void close_plugin_instances(void);

#endif
