/* Reports the fields of a stream, for bf_explain.
 *
 * A method's describe function reads the stream through `reader`, and names each field after reading it. A
 * field covers all the bits that were read since the previous field, so fields never overlap or leave
 * holes. */
#ifndef BITFLOOR_FIELDS_H
#define BITFLOOR_FIELDS_H

#include "codecs/io/bits.h"

typedef struct bf_fields bf_fields;

struct gapfit_segment_model;

struct bf_fields {
    bit_reader reader;
    size_t named;   /* the bits that the fields so far cover */
    unsigned depth; /* the nesting level of the next fields, which describe sets */
    /* Receives each field. */
    void (*show)(void *context, bf_field field);
    /* Receives the model of each gapfit segment. May be NULL. */
    void (*show_model)(void *context, const struct gapfit_segment_model *model);
    void *context; /* passed to both functions */
};

/* Reports the bits read since the previous field as one field, or reports nothing if there are none. `value`
 * is what the bits mean, and is returned. */
static inline uint64_t name_field_as(bf_fields *fields, const char *label, uint64_t value,
                                     bf_field_type type) {
    size_t end = bits_read(&fields->reader);
    if (end > fields->named)
        fields->show(fields->context,
                     (bf_field){label, fields->named, end - fields->named, value, fields->depth, type});
    fields->named = end;
    return value;
}

/* Calls name_field_as for an unsigned number, and returns the number. */
static inline uint64_t name_field(bf_fields *fields, const char *label, uint64_t value) {
    return name_field_as(fields, label, value, BF_FIELD_UNSIGNED);
}

/* Calls name_field_as for a sequence of `count` coded numbers that are not shown one by one. */
static inline void name_stretch(bf_fields *fields, const char *label, size_t count) {
    name_field_as(fields, label, count, BF_FIELD_SEQUENCE);
}

/* Reads an unsigned number of 0 to 64 bits, reports it as a field, and returns it. */
static inline uint64_t read_field(bf_fields *fields, const char *label, unsigned length) {
    return name_field(fields, label, get_long_bits(&fields->reader, length));
}

/* Reads a little-endian number of 0 to 8 bytes, reports it as a field, and returns it. */
static inline uint64_t read_little_endian_field(bf_fields *fields, const char *label, size_t bytes) {
    uint64_t value = 0;
    for (size_t i = 0; i < bytes; i++) value |= get_bits(&fields->reader, 8) << 8 * i;
    return name_field(fields, label, value);
}

#endif
