/* Parses specs of the form "name:key=value,key=value". */
#include "common/spec.h"

#include <string.h>

static bool is_word(const char *text, size_t length, const char *word) {
    return strlen(word) == length && memcmp(text, word, length) == 0;
}

size_t bf_spec_name_length(const char *spec) {
    return strcspn(spec, ":");
}

bool bf_spec_has_name(const char *spec, const char *name) {
    return is_word(spec, bf_spec_name_length(spec), name);
}

size_t bf_parameter_count(const bf_parameter parameters[BF_MAX_PARAMETERS]) {
    size_t count = 0;
    while (count < BF_MAX_PARAMETERS && parameters[count].name) count++;
    return count;
}

bf_settings bf_default_settings(const bf_parameter parameters[BF_MAX_PARAMETERS]) {
    bf_settings settings = {0};
    for (size_t i = 0; i < BF_MAX_PARAMETERS; i++) settings.value[i] = parameters[i].default_value;
    return settings;
}

bool bf_parse_decimal(const char *text, size_t length, uint64_t *value) {
    uint64_t sum = 0;
    for (size_t i = 0; i < length; i++) {
        unsigned digit = (unsigned)(text[i] - '0');
        if (digit > 9 || __builtin_mul_overflow(sum, 10, &sum) || __builtin_add_overflow(sum, digit, &sum))
            return false;
    }
    *value = sum;
    return length > 0;
}

/* Parses one "key=value" of `length` characters, which a comma or the end of the spec follows. */
static bf_spec_fault parse_pair(const char *pair, size_t length,
                                const bf_parameter parameters[BF_MAX_PARAMETERS], bf_settings *settings) {
    size_t key_length = strcspn(pair, "=,"), count = bf_parameter_count(parameters), index = 0;
    if (key_length == 0 || key_length == length) return (bf_spec_fault){SPEC_MALFORMED, pair, length, NULL};
    while (index < count && !is_word(pair, key_length, parameters[index].name)) index++;
    if (index == count) return (bf_spec_fault){SPEC_UNKNOWN_KEY, pair, key_length, NULL};

    bf_spec_fault fault = {SPEC_OK, pair, key_length, &parameters[index]};
    uint64_t *value = &settings->value[index];
    if (settings->given[index])
        fault.kind = SPEC_REPEATED_KEY;
    else if (!bf_parse_decimal(pair + key_length + 1, length - key_length - 1, value) ||
             *value < parameters[index].least || *value > parameters[index].most)
        fault.kind = SPEC_BAD_VALUE;
    settings->given[index] = true;
    return fault;
}

bf_spec_fault bf_spec_parse(const char *spec, const bf_parameter parameters[BF_MAX_PARAMETERS],
                            bf_settings *settings) {
    *settings = bf_default_settings(parameters);
    bf_spec_fault fault = {.kind = SPEC_OK};
    for (const char *at = spec + bf_spec_name_length(spec); *at && fault.kind == SPEC_OK;) {
        size_t length = strcspn(++at, ","); /* skips the colon or comma before the pair */
        fault = parse_pair(at, length, parameters, settings);
        at += length;
    }
    return fault;
}
