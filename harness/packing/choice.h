/* The codec for a file. It goes by the sizes of a sample alone, so it is the same on every machine. */
#ifndef BITFLOOR_CHOICE_H
#define BITFLOOR_CHOICE_H

#include "datasets/dataset.h"

typedef enum { AIM_QUICK, AIM_SMALLEST, AIM_SEARCHABLE } packing_aim;

typedef struct {
    const char *spec, *why;
} choice;

choice choose_codec(const dataset *data, packing_aim aim);

#endif
