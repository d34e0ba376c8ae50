/* Loads plug-ins: users' own codecs, from a shared object or a C file. Each codec of a plug-in becomes a
 * bf_method, so the rest of the program treats it like a codec of the library. */
#ifndef BITFLOOR_PLUGINS_H
#define BITFLOOR_PLUGINS_H

#include "codecs/codec.h"

/* Returns the methods of some table in turn, and NULL after the last. */
typedef const bf_method *method_lister(size_t index);

/* Loads the plug-in at `path`, after compiling it if the name ends in .c. `known` lists the methods whose
 * names are taken, including those of plugin_method_at. Returns false, with a message, if the file cannot be
 * loaded or one of its codecs is invalid. A plug-in stays loaded until the program ends. */
bool load_plugin(const char *path, method_lister *known);

/* Returns the methods of all loaded plug-ins in turn, and NULL after the last. */
const bf_method *plugin_method_at(size_t index);

/* Returns the spec under which a plug-in's method answers queries: its name, followed by index=128 unless it
 * has queries of its own. */
const char *plugin_query_spec(const bf_method *method);

/* Returns whether both methods came from the same plug-in file. Either may be any method. */
bool share_plugin(const bf_method *a, const bf_method *b);

#endif
