/* Loads plug-ins: users' own codecs, from a shared object, a file of C, Python or Rust, or a Cargo
 * project. */
#ifndef BITFLOOR_PLUGINS_H
#define BITFLOOR_PLUGINS_H

#include "harness/codecs/plugin_adapter.h"

/* Loads the plug-in at `path`, after compiling it if its language needs that. `known` lists the methods whose
 * names are taken, including those of plugin_method_at. Returns false, with a message, if the file cannot be
 * loaded or one of its codecs is invalid. A plug-in stays loaded until the program ends. */
bool load_plugin(const char *path, method_lister *known);

/* For a message about a word that was not understood. If the word names a plug-in's file, with or without its
 * ending, returns a clause that starts with "; " and says how to load the file. Otherwise returns "". */
const char *plugin_advice(const char *word);

#endif
