/* Checks codecs against the streams in tests/frozen, which every later version must read. */
#ifndef BITFLOOR_TEST_FROZEN_H
#define BITFLOOR_TEST_FROZEN_H

#include "codecs/codec.h"

/* Fails the test unless each frozen stream of the method decodes to its list on every instruction set. If the
 * method has stable bytes, its encoder must also write exactly that stream. The method must have a stream of
 * a 32-bit list, and also one of a 64-bit list unless its format has a limit. */
void check_frozen_streams(const bf_method *method);

#endif
