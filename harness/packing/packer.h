/* Turns a dataset into the bytes of a .bf file on every core, and verifies them. */
#ifndef BITFLOOR_PACKER_H
#define BITFLOOR_PACKER_H

#include <bitfloor.h>

#include "datasets/dataset.h"

typedef struct {
    char *bytes; /* the caller frees these, even after a failure */
    size_t size;
} packed_bytes;

/* Stores the spec of the codec that suits the dataset and the aim best. Fails with a message. */
bool choose_packing_codec(const dataset *data, bf_aim aim, const char **spec);

/* Encodes a dataset with a codec of the library. `name` is for the progress display. Fails with a message if
 * the codec cannot encode the dataset. */
bool pack_dataset(const dataset *data, const char *spec, const char *name, packed_bytes *packed);

/* Opens the bytes as any reader would, and compares everything in them with the dataset. A failure, which
 * has a message, means a bug in bitfloor. */
bool verify_packed(const dataset *data, packed_bytes packed, const char *name);

#endif
