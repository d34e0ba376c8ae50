/* A small codec that knows nothing of bitfloor. It stores each gap between sorted ids as a LEB128 number. */
#ifndef GAPS_H
#define GAPS_H

#include <stddef.h>
#include <stdint.h>

enum { GAPS_MAX_BYTES_PER_ID = 6 };

/* Each function that writes returns the end of what it wrote, or NULL if that would pass `end`. Each function
 * that reads returns the end of what it read, or NULL if the bytes are not valid. */
uint8_t *leb128_write(uint32_t number, uint8_t *out, const uint8_t *end);
const uint8_t *leb128_read(uint32_t *number, const uint8_t *in, const uint8_t *end);
uint8_t *gaps_write(const uint32_t *ids, size_t count, uint8_t *out, const uint8_t *end);
const uint8_t *gaps_read(uint32_t *ids, size_t count, const uint8_t *in, const uint8_t *end);

#endif
