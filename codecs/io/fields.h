/* Walks a stream field by field and names each one, for bf_explain. */
#ifndef BITFLOOR_FIELDS_H
#define BITFLOOR_FIELDS_H

#include "codecs/io/bits.h"

typedef struct bf_fields bf_fields;

struct gapfit_segment_model;

struct bf_fields {
    bit_reader reader;
    size_t named;   /* bits that earlier fields cover */
    unsigned depth; /* how far to indent */
    void (*show)(void *context, bf_field field);
    void (*show_model)(void *context, const struct gapfit_segment_model *model); /* may be NULL */
    void *context;
};

/* Makes one field of the bits read since the last. */
static inline uint64_t name_field_as(bf_fields *fields, const char *label, uint64_t value,
                                     bf_field_type type) {
    size_t end = bits_read(&fields->reader);
    if (end > fields->named)
        fields->show(fields->context,
                     (bf_field){label, fields->named, end - fields->named, value, fields->depth, type});
    fields->named = end;
    return value;
}

static inline uint64_t name_field(bf_fields *fields, const char *label, uint64_t value) {
    return name_field_as(fields, label, value, BF_FIELD_UNSIGNED);
}

static inline void name_stretch(bf_fields *fields, const char *label, size_t count) {
    name_field_as(fields, label, count, BF_FIELD_SEQUENCE);
}

static inline uint64_t read_field(bf_fields *fields, const char *label, unsigned length) {
    return name_field(fields, label, get_long_bits(&fields->reader, length));
}

static inline uint64_t read_little_endian_field(bf_fields *fields, const char *label, size_t bytes) {
    uint64_t value = 0;
    for (size_t i = 0; i < bytes; i++) value |= get_bits(&fields->reader, 8) << 8 * i;
    return name_field(fields, label, value);
}

#endif
