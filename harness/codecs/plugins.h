/* Loads plug-ins: users' own codecs, from a shared object, a file of C, Python or Rust, or a Cargo
 * project. */
#ifndef BITFLOOR_PLUGINS_H
#define BITFLOOR_PLUGINS_H

#include "harness/codecs/plugin_adapter.h"

/* Loads the plug-in at `path`, after compiling it if its language needs that. `known` lists the methods whose
 * names are taken, including those of plugin_method_at. Returns false, with a message, if the file cannot be
 * loaded or one of its codecs is invalid. A plug-in stays loaded until the program ends. */
bool load_plugin(const char *path, method_lister *known);

#endif
