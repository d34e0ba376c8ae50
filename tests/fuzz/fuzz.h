/* What the fuzz targets share. The first bytes of an input choose from the tables, so a new codec or format
 * is fuzzed as soon as it is listed. */
#ifndef BITFLOOR_FUZZ_H
#define BITFLOOR_FUZZ_H

#include <stdlib.h>

#include "common/memory.h"
#include "harness/codecs/registry.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

typedef struct {
    const uint8_t *at;
    size_t size;
} fuzz_input;

/* 0 after the end. */
static inline unsigned next_byte(fuzz_input *in) {
    if (in->size == 0) return 0;
    in->size--;
    return *in->at++;
}

/* Messages are kept text, which would otherwise pile up over millions of inputs. */
static inline void forget_earlier_messages(void) {
    forget_kept_text();
    set_failure("%s", "");
}

static inline void require(bool promise, const char *what) {
    if (promise) return;
    note("broken promise: %s", what);
    abort();
}

static inline bf_codec next_codec(fuzz_input *in) {
    size_t method_count = 1;
    while (known_method_at(method_count)) method_count++;
    size_t index = next_byte(in) % method_count, path = next_byte(in), set = path % 3;
    while (!bf_kernels_at(set)) set--;
    bf_codec codec = bf_default_codec(known_method_at(index), bf_kernels_at(set));
    if (path >= 128) bf_wrap(&codec, WRAPPER_INDEX, (uint64_t)SMALLEST_INDEXED << path / 4 % 9);
    for (size_t i = 0; i < bf_parameter_count(codec.method->parameters); i++) {
        const bf_parameter *one = &codec.method->parameters[i];
        codec.settings.value[i] = one->least + next_byte(in) % (MIN(one->most - one->least, 255) + 1);
    }
    return codec;
}

#endif
