/* What a reader sees in the place of a spec. */
#ifndef BITFLOOR_NAMES_H
#define BITFLOOR_NAMES_H

#include "common/message.h"
#include "common/words.h"
#include "harness/results/results.h"

/* Of the settings KEY=TEXT, the text of the last with this key; or NULL. */
const char *text_for(words settings, const char *key);

/* The key's length, or 0 if this is no setting. */
size_t key_length(const char *setting);

/* The writer's own name, if `given` has one; else the words for a suite's dataset; else the name itself. */
const char *dataset_name(words given, const dataset_record *data);

/* Likewise, as in "lzma on gaps". It is cut to fit a figure. */
const char *codec_name(words given, const result *row);

#endif
