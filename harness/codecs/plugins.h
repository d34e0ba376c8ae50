/* Loads plug-ins: users' own codecs, from a shared object or a C file. */
#ifndef BITFLOOR_PLUGINS_H
#define BITFLOOR_PLUGINS_H

#include "harness/codecs/plugin_adapter.h"

/* Loads the plug-in at `path`, after compiling it if the name ends in .c. `known` lists the methods whose
 * names are taken, including those of plugin_method_at. Returns false, with a message, if the file cannot be
 * loaded or one of its codecs is invalid. A plug-in stays loaded until the program ends. */
bool load_plugin(const char *path, method_lister *known);

#endif
