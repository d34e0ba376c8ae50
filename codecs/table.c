/* Every codec of the library. A line here lists, tests, benchmarks, gates and plots it. */
#include "codecs/codec.h"

#define EACH_METHOD(METHOD) \
    METHOD(bf_unary)        \
    METHOD(bf_gamma)        \
    METHOD(bf_delta)        \
    METHOD(bf_simple)       \
    METHOD(bf_bucket)       \
    METHOD(bf_vtenc)        \
    METHOD(bf_souris)       \
    METHOD(bf_copy)         \
    METHOD(bf_varint)       \
    METHOD(bf_streamvbyte)  \
    METHOD(bf_bitpack)      \
    METHOD(bf_pfor)         \
    METHOD(bf_simple8b)     \
    METHOD(bf_rice)         \
    METHOD(bf_golomb)       \
    METHOD(bf_eliasfano) METHOD(bf_pef) METHOD(bf_interpolative) METHOD(bf_ricepack) METHOD(bf_gapmix)

#define DECLARE(method) extern const bf_method method;
#define ADDRESS(method) &(method),

EACH_METHOD(DECLARE)

const bf_method *bf_method_at(size_t index) {
    static const bf_method *const methods[] = {EACH_METHOD(ADDRESS)};
    return index < COUNT_OF(methods) ? methods[index] : NULL;
}
