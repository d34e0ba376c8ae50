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
    METHOD(bf_copy)

#define DECLARE(method) extern const bf_method method;
#define ADDRESS(method) &(method),

EACH_METHOD(DECLARE)

const bf_method *bf_method_at(size_t index) {
    static const bf_method *const methods[] = {EACH_METHOD(ADDRESS)};
    return index < COUNT_OF(methods) ? methods[index] : NULL;
}
