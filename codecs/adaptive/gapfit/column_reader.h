/* Reads the columns of column_writer.h. */
#ifndef BITFLOOR_GAPFIT_COLUMN_READER_H
#define BITFLOOR_GAPFIT_COLUMN_READER_H

#include "codecs/adaptive/gapfit/columns.h"
#include "codecs/adaptive/gapfit/headers.h"

void bf_read_column(fit_reader *in, column_target *to);

#endif
