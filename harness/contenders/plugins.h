/* Users' codecs, from a shared object or a C file. */
#ifndef BITFLOOR_PLUGINS_H
#define BITFLOOR_PLUGINS_H

#include "codecs/codec.h"

/* `known` lists the codecs so far, whose names are taken. */
bool load_plugin(const char *path, const bf_method *(*known)(size_t index));

/* NULL after the last. */
const bf_method *plugin_method_at(size_t index);

/* Its name, and index=128 unless it has queries of its own. */
const char *spec_for_queries(const bf_method *method);

bool are_of_one_plugin(const bf_method *one, const bf_method *other);

#endif
