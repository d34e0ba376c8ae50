/* Helpers that the fuzz targets share. The first bytes of an input select a codec or a file format from its
 * table, so a new one is fuzzed as soon as it is listed there. */
#ifndef BITFLOOR_FUZZ_H
#define BITFLOOR_FUZZ_H

#include <stdlib.h>

#include "common/memory.h"
#include "harness/codecs/registry.h"

/* The entry point of each target, which libFuzzer calls once per input. It returns 0, or aborts. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* The part of an input that has not been read yet. */
typedef struct {
    const uint8_t *at;
    size_t size;
} fuzz_input;

/* Reads one byte of the input. Returns 0 if none is left. */
static inline unsigned next_byte(fuzz_input *in) {
    if (in->size == 0) return 0;
    in->size--;
    return *in->at++;
}

/* Frees the kept text of earlier inputs' messages, which would otherwise pile up over millions of inputs. */
static inline void forget_earlier_messages(void) {
    forget_kept_text();
    set_failure("%s", "");
}

/* Aborts with the description unless the condition is true, which makes libFuzzer save the input. */
static inline void require(bool condition, const char *description) {
    if (condition) return;
    note("failed requirement: %s", description);
    abort();
}

/* Reads a codec from the input. The first byte selects the method. The second selects the instruction set;
 * its bit 128 adds index=N, and its bit 64 keeps the default parameters. Without that bit, one more byte sets
 * each of the method's parameters. */
static inline bf_codec next_codec(fuzz_input *in) {
    size_t method_count = 1;
    while (known_method_at(method_count)) method_count++;
    size_t index = next_byte(in) % method_count, variant = next_byte(in), set = variant % 3;
    while (!bf_kernels_at(set)) set--;
    bf_codec codec = bf_default_codec(known_method_at(index), bf_kernels_at(set));
    if (variant >= 128) bf_wrap(&codec, WRAPPER_INDEX, (uint64_t)SMALLEST_INDEXED << variant / 4 % 9);
    bool keeps_defaults = variant / 64 % 2; /* as in the seeds, whose streams follow at once */
    for (size_t i = 0; !keeps_defaults && i < bf_parameter_count(codec.method->parameters); i++) {
        const bf_parameter *parameter = &codec.method->parameters[i];
        codec.settings.value[i] =
            parameter->least + next_byte(in) % (MIN(parameter->most - parameter->least, 255) + 1);
    }
    return codec;
}

#endif
