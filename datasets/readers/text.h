/* Integers as text: one a line, or separated by commas or spaces. */
#ifndef BITFLOOR_TEXT_H
#define BITFLOOR_TEXT_H

#include "datasets/readers/collector.h"
#include "datasets/readers/source.h"

bool read_text(source *in, collector *into);

#endif
