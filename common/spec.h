/* Specs name a codec or a generator: "name" or "name:key=value,key=value". Values are decimal integers. */
#ifndef BITFLOOR_SPEC_H
#define BITFLOOR_SPEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { BF_MAX_PARAMETERS = 7 };

typedef struct {
    const char *name; /* NULL in unused slots */
    uint64_t least, most, preset;
    const char *meaning;
} bf_parameter;

/* In the order of the parameters. */
typedef struct {
    uint64_t value[BF_MAX_PARAMETERS];
    bool given[BF_MAX_PARAMETERS];
} bf_settings;

typedef struct {
    enum { SPEC_OK, SPEC_MALFORMED, SPEC_UNKNOWN_KEY, SPEC_REPEATED_KEY, SPEC_BAD_VALUE } kind;
    const char *key; /* points into the spec */
    size_t key_length;
    const bf_parameter *parameter; /* where the key is known */
} bf_spec_fault;

size_t bf_spec_name_length(const char *spec);
bool bf_spec_has_name(const char *spec, const char *name);
size_t bf_parameter_count(const bf_parameter parameters[BF_MAX_PARAMETERS]);
bf_spec_fault bf_spec_parse(const char *spec, const bf_parameter parameters[BF_MAX_PARAMETERS],
                            bf_settings *settings);

/* Digits alone, and no more than 2^64 - 1. */
bool bf_parse_decimal(const char *text, size_t length, uint64_t *value);

#endif
