#include "codecs/baselines/baselines.h"

extern const bf_method bf_lzma, bf_zstd, bf_roaring;

const bf_method *bf_baseline_at(size_t index) {
    static const bf_method *const methods[] = {&bf_lzma, &bf_zstd, &bf_roaring};
    return index < COUNT_OF(methods) ? methods[index] : NULL;
}
