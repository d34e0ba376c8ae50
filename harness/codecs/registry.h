/* The codecs that the program can run: those of the library, the baselines, and those of plug-ins. This
 * module finds them by name, selects the specs of a run, and describes a spec for result files. */
#ifndef BITFLOOR_REGISTRY_H
#define BITFLOOR_REGISTRY_H

#include "codecs/codec.h"
#include "harness/arguments/arguments.h"

/* The option that load_codecs reads, for a command's table of options. */
#define PLUGIN_OPTION \
    { "--plugin FILE...", "add the codecs of a plug-in: a .c, .py, .rs or .so file, or a Cargo project" }

/* Checks BITFLOOR_ISA and loads the file of each --plugin. A command calls this before the other functions
 * here. Returns false, with a message, if either step fails. */
bool load_codecs(const arguments *given);

/* Returns in turn the library's methods, the baselines and the methods of plug-ins, and NULL after the
 * last. */
const bf_method *known_method_at(size_t index);

/* Sets up *codec, which needs no closing, from a spec of any known method. If the spec is wrong, returns
 * false with a message that suggests the nearest valid name. */
bool configure_codec(const char *spec, bf_codec *codec);

/* Changes a valid spec so that its codec accepts values in any order, by adding raw=1 if necessary. Returns
 * false, with a message, if the codec cannot. */
bool adapt_spec_to_columns(const char **spec);

/* Adds to *specs, once each, the specs that a command should run. The caller frees specs->items.
 *
 * Without --codec these are the defaults: every method and its default presets, or with --queries those of
 * add_query_codecs. With --codec they are the named specs, and every codec of each plug-in of which none was
 * named. A named spec with a range, such as "vtenc:leaf=1..8", gives one spec for each valid value. Returns
 * false, with a message, if a named spec is wrong.
 *
 * With --keep-order every spec is adapted to columns, and the defaults are those that can be. */
bool select_codecs(const arguments *given, words *specs);

/* Adds the specs whose queries are timed by default, unless *specs has them already. */
void add_query_codecs(words *specs);

/* Returns the result column `codec_title` for a codec that was set up from `spec`. It is "" for most
 * specs. */
const char *codec_title(const bf_codec *codec, const char *spec);

/* Returns the result column `role` for a codec that was set up from `spec`. It is "" for most specs. */
const char *codec_role(const bf_codec *codec, const char *spec);

/* Returns the result column `family`. */
const char *family_name(bf_family family);

/* Returns whether the codecs of this family are part of libbitfloor. */
static inline bool is_in_library(bf_family family) {
    return family != FAMILY_BASELINE && family != FAMILY_PLUGIN;
}

#endif
