/* Every codec of the library. A line here lists, tests, benchmarks, gates and plots it. */
#include "codecs/codec.h"

/* clang-format off */
#define EACH_METHOD(METHOD) \
    METHOD(unary) \
    METHOD(gamma) \
    METHOD(delta) \
    METHOD(simple) \
    METHOD(bucket) \
    METHOD(vtenc) \
    METHOD(souris) \
    METHOD(copy) \
    METHOD(varint) \
    METHOD(streamvbyte) \
    METHOD(bitpack) \
    METHOD(pfor) \
    METHOD(simple8b) \
    METHOD(rice) \
    METHOD(golomb) \
    METHOD(eliasfano) \
    METHOD(pef) \
    METHOD(interpolative) \
    METHOD(ricepack) \
    METHOD(gapmix) \
    METHOD(gapfit) \
    METHOD(gapmix2) \
    METHOD(seekpack)
/* clang-format on */

/* CMake's BITFLOOR_CODECS writes a shorter table in its place. */
#ifdef HAS_CHOSEN_CODECS
#include "chosen_codecs.h"
#undef EACH_METHOD
#define EACH_METHOD EACH_CHOSEN_METHOD
#endif

#define DECLARE(name) extern const bf_method bf_##name;
#define ADDRESS(name) &bf_##name,

EACH_METHOD(DECLARE)

const bf_method *bf_method_at(size_t index) {
    static const bf_method *const methods[] = {EACH_METHOD(ADDRESS)};
    return index < COUNT_OF(methods) ? methods[index] : NULL;
}

const bf_preset *bf_preset_at(unsigned uses, size_t index) {
    for (size_t row = 0; bf_method_at(row); row++) {
        const bf_preset *preset;
        for (size_t i = 0; (preset = bf_preset_of(bf_method_at(row), i)); i++)
            if ((preset->uses & uses) == uses && index-- == 0) return preset;
    }
    return NULL;
}
