#include "tests/support/lists.h"

#include <inttypes.h>

#include "common/memory.h"
#include "tests/support/check.h"

bf_codec *open_codec(const char *spec) {
    bf_codec *codec;
    if (bf_open(spec, &codec) != BF_OK) fail_msg("cannot open %s", spec);
    return codec;
}

void *parse_list(const char *text, unsigned width, size_t *count) {
    void *values = allocate(strlen(text), sizeof(uint64_t));
    *count = 0;
    for (char *end; *text; text = end)
        set_value(values, (*count)++, strtoull(text, &end, 10), is_wide(width));
    return values;
}

uint8_t *encode_list(const bf_codec *codec, bf_shape shape, const void *values, size_t *size) {
    uint8_t *stream = allocate(bf_max_size(codec, shape), 1);
    assert_int_equal(bf_encode(codec, shape, values, stream, bf_max_size(codec, shape), size), BF_OK);
    return stream;
}

void each_spec_of(const bf_method *method, void (*test)(const bf_method *method, const char *spec)) {
    test(method, method->name);
    const char *all_changed = say("%s", method->name);
    size_t count = bf_parameter_count(method->parameters);
    for (size_t i = 0; i < count; i++) {
        const bf_parameter *parameter = &method->parameters[i];
        uint64_t other =
            parameter->default_value == parameter->least ? parameter->least + 1 : parameter->least;
        uint64_t larger = parameter->most >= 256 ? 256 : MIN(parameter->default_value + 3, parameter->most);
        test(method, say("%s:%s=%" PRIu64, method->name, parameter->name, other));
        if (larger != other && larger != parameter->default_value)
            test(method, say("%s:%s=%" PRIu64, method->name, parameter->name, larger));
        all_changed = say("%s%c%s=%" PRIu64, all_changed, i ? ',' : ':', parameter->name, other);
    }
    if (count > 1) test(method, all_changed);
}
