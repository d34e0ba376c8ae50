/* Reads Parquet, Arrow and ORC files. bitfloor has no parser for them, and runs a tool of table_tool.h. */
#ifndef BITFLOOR_COLUMNAR_H
#define BITFLOOR_COLUMNAR_H

#include "datasets/readers/collect/reader.h"

/* The reader for read_options.read_columnar. It uses pyarrow if $PYTHON or python3 has it, and otherwise, for
 * Parquet, $DUCKDB or duckdb. A file from a pipe or an archive is first copied to a temporary file. */
format_reader read_columnar_file;

#endif
