/* Seeded columns that tend to break codecs for values in any order. */
#ifndef BITFLOOR_TEST_COLUMNS_H
#define BITFLOOR_TEST_COLUMNS_H

#include "codecs/codec.h"
#include "harness/contract/awkward.h"

/* Returns the number of kinds of column. */
size_t column_kind_count(void);

/* Writes `count` values of one kind, in the type that `width` needs. A seed always gives the same values. */
void draw_column(size_t kind, size_t count, unsigned width, uint64_t seed, void *values);

/* Calls `visit` on columns of every kind and of many lengths, as each_awkward_list does. A column's shape is
 * sometimes strict, if no value equals the one before. */
bool each_awkward_column(unsigned width, uint64_t seed, list_visitor *visit, void *context);

/* Visits the awkward lists, and then the awkward columns if the codec accepts values in any order. */
bool each_awkward_input(const bf_codec *codec, unsigned width, uint64_t seed, list_visitor *visit,
                        void *context);

#endif
