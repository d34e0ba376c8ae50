/* The streams of tests/frozen, which every later version must read. */
#ifndef BITFLOOR_TEST_FROZEN_H
#define BITFLOOR_TEST_FROZEN_H

#include "codecs/codec.h"

/* Each of the method's streams must decode to its list on every instruction set; and, for a codec of the
 * library, be what the encoder writes. There must be one for 32 bits and one for 64, unless the format has a
 * limit. */
void check_frozen_streams(const bf_method *method);

#endif
