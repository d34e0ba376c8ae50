/* The codecs that the program can run: the library's, the baselines, and those of plug-ins. */
#ifndef BITFLOOR_CONTENDERS_H
#define BITFLOOR_CONTENDERS_H

#include "codecs/codec.h"
#include "harness/arguments/arguments.h"

/* NULL after the last. */
const bf_method *contender_at(size_t index);

/* Adds the codecs of each --plugin. */
bool load_contenders(const arguments *given);

#define PLUGIN_OPTION \
    { "--plugin FILE...", "add the codecs of a plug-in, a .c or .so file" }

/* Fails with the nearest right name where the spec has a wrong one. */
bool open_contender(const char *spec, bf_codec *codec);

/* The specs given with --codec, each once, and all the codecs of each plug-in that they leave out; with none,
 * the default field, or with --queries the field for those. The caller frees `items`. */
bool choose_contenders(const arguments *given, words *specs);

/* Adds those that `specs` lacks. */
void add_field_for_queries(words *specs);

/* Return the entries of the result columns codec_title and role for a spec. Each is "" for most specs. */
const char *codec_title(const bf_codec *codec, const char *spec);
const char *codec_role(const bf_codec *codec, const char *spec);

/* As result files spell it. */
const char *family_name(bf_family family);

static inline bool is_in_library(bf_family family) {
    return family != FAMILY_BASELINE && family != FAMILY_PLUGIN;
}

#endif
