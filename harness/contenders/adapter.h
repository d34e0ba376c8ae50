/* A plug-in's codec, in the form of the library's own. */
#ifndef BITFLOOR_ADAPTER_H
#define BITFLOOR_ADAPTER_H

#include "codecs/search/view.h"

enum { LONGEST_NAME = 64 };

typedef struct {
    bf_method method; /* first, so that a codec leads back to its plug-in */
    bf_plugin plugin;
    bf_plugin_queries own;
    view_queries queries;
    size_t file; /* which of the plug-ins it came from */
    char indexed_spec[LONGEST_NAME + sizeof ":index=128"];
} adapter;

/* `own` may be NULL. */
adapter adapter_for(const bf_plugin *plugin, const bf_plugin_queries *own, size_t file);

#endif
