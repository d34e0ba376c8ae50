/* Calls the PCG library, which is written in C++, on behalf of draw.c. */
#include "datasets/draw.h"

#if __has_include(<pcg_random.hpp>)
#include <algorithm>
#include <pcg_random.hpp>

void pcg_fill(uint64_t seed, uint64_t stream, uint64_t first, uint64_t *out, size_t count) {
    pcg64 engine(seed, stream);
    engine.advance(first);
    std::generate_n(out, count, engine);
}
#else
void pcg_fill(uint64_t seed, uint64_t stream, uint64_t first, uint64_t *out, size_t count) {
    pcg_fill_fallback(seed, stream, first, out, count);
}
#endif
