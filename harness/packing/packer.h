/* From a dataset to the bytes of a .bf file, on every core. They are those that bf_write_list would give. */
#ifndef BITFLOOR_PACKER_H
#define BITFLOOR_PACKER_H

#include "datasets/dataset.h"

typedef struct {
    char *bytes; /* the caller frees them, even after a failure */
    size_t size;
} packed_bytes;

/* For a spec of the library. `name` is for the progress display. */
bool pack_dataset(const dataset *data, const char *spec, const char *name, packed_bytes *packed);

/* Opens the bytes as any reader would, and compares all that they hold. */
bool prove_packed(const dataset *data, packed_bytes packed, const char *name);

#endif
