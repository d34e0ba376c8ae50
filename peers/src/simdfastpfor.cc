/* A C interface to the codec that FastPFor's factory calls "simdfastpfor256". No exception leaves it: a
 * function that fails returns NULL or 0. */
#include "simdfastpfor.h"
#include "compositecodec.h"
#include "variablebyte.h"

using fastpfor_codec = FastPForLib::CompositeCodec<FastPForLib::SIMDFastPFor<8>, FastPForLib::VariableByte>;

extern "C" fastpfor_codec *simdfastpfor_new() {
    try {
        return new fastpfor_codec;
    } catch (...) {
        return nullptr;
    }
}

extern "C" void simdfastpfor_delete(fastpfor_codec *codec) {
    delete codec;
}

/* Returns the number of words written. */
extern "C" size_t simdfastpfor_encode(fastpfor_codec *codec, const uint32_t *gaps, size_t count,
                                      uint32_t *words, size_t capacity) {
    try {
        codec->encodeArray(gaps, count, words, capacity);
        return capacity;
    } catch (...) {
        return 0;
    }
}

/* Returns the number of gaps written. */
extern "C" size_t simdfastpfor_decode(fastpfor_codec *codec, const uint32_t *words, size_t length,
                                      uint32_t *gaps, size_t capacity) {
    try {
        codec->decodeArray(words, length, gaps, capacity);
        return capacity;
    } catch (...) {
        return 0;
    }
}
