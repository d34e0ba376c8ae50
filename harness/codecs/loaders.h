/* The loader of each kind of plug-in. A loader adds the codecs of the file at `path`, which contains a slash,
 * or returns false with a message. plugins.h chooses the loader. */
#ifndef BITFLOOR_LOADERS_H
#define BITFLOOR_LOADERS_H

#include "harness/codecs/plugin_adapter.h"

typedef bool plugin_loader(const char *path, plugin_origin origin);

plugin_loader load_shared_object, load_c_file;    /* in c_plugins.c */
plugin_loader load_python_file;                   /* in python_plugins.c */
plugin_loader load_rust_file, load_cargo_project; /* in rust_plugins.c */

#endif
