/* Parses specs. A spec names a codec or a generator and may set its parameters: "name" or
 * "name:key=value,key=value". Values are decimal integers. The library uses this too, so nothing here prints
 * or allocates. */
#ifndef BITFLOOR_SPEC_H
#define BITFLOOR_SPEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* For a codec, this includes the parameters of the wrappers. */
enum { BF_MAX_PARAMETERS = 7 };

/* One key that a spec may set. Lists of parameters are arrays of BF_MAX_PARAMETERS, filled from the start. */
typedef struct {
    const char *name;       /* NULL in unused slots */
    uint64_t least, most;   /* the range of values that a spec may give, inclusive */
    uint64_t default_value; /* may be outside the range, to mean "not set" */
    const char *meaning;    /* one line for `bitfloor list` */
} bf_parameter;

/* The values of a list of parameters, in the order of that list. */
typedef struct {
    uint64_t value[BF_MAX_PARAMETERS];
    bool given[BF_MAX_PARAMETERS]; /* true where the spec sets the value */
} bf_settings;

/* The first mistake in a spec, with enough detail for a message. */
typedef struct {
    enum {
        SPEC_OK,
        SPEC_MALFORMED, /* `key` is text that is not of the form key=value */
        SPEC_UNKNOWN_KEY,
        SPEC_REPEATED_KEY,
        SPEC_BAD_VALUE /* the value is not a number that the parameter allows */
    } kind;
    const char *key; /* points into the spec, and is not terminated */
    size_t key_length;
    const bf_parameter *parameter; /* the parameter that the key names, or NULL */
} bf_spec_fault;

/* Returns the length of the name that a spec starts with: 5 for "vtenc:skip=1". */
size_t bf_spec_name_length(const char *spec);

/* Returns whether the spec's name is exactly `name`, whatever its settings. */
bool bf_spec_has_name(const char *spec, const char *name);

/* Returns the number of slots in use. */
size_t bf_parameter_count(const bf_parameter parameters[BF_MAX_PARAMETERS]);

/* Returns the settings of a spec that sets no parameter. */
bf_settings bf_default_settings(const bf_parameter parameters[BF_MAX_PARAMETERS]);

/* Fills *settings with the spec's values, and with the defaults of the parameters that it leaves out. The
 * spec's name is not checked. Returns the first mistake, or a fault of kind SPEC_OK. */
bf_spec_fault bf_spec_parse(const char *spec, const bf_parameter parameters[BF_MAX_PARAMETERS],
                            bf_settings *settings);

/* Parses `length` characters as a number. Returns false unless they are one or more decimal digits, with no
 * sign or space, and the number fits 64 bits. */
bool bf_parse_decimal(const char *text, size_t length, uint64_t *value);

#endif
