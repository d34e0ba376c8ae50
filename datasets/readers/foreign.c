#include "datasets/readers/foreign.h"

#include <stdlib.h>

#include "common/markup.h"
#include "common/memory.h"
#include "common/message.h"

struct foreign_format {
    const char *name;
    size_t offset;
    const char *magic;
    size_t magic_size;
    const char *before, *after; /* the command, round the file's path */
};

#define MAGIC(offset, bytes) offset, bytes, sizeof(bytes) - 1
#define BY_PYARROW(module, call)                                                                     \
    "python3 -c 'import sys, pyarrow.csv, pyarrow." module "; pyarrow.csv.write_csv(pyarrow." module \
    "." call ", \"export.csv\")' ",                                                                  \
        ""
#define BY_LIBREOFFICE "libreoffice --headless --convert-to csv ", ""

/* A spreadsheet is a zip, and is known by the name of its first member. */
static const foreign_format formats[] = {
    {"a Parquet file", MAGIC(0, "PAR1"), BY_PYARROW("parquet", "read_table(sys.argv[1])")},
    {"an Arrow or Feather file", MAGIC(0, "ARROW1"), BY_PYARROW("feather", "read_table(sys.argv[1])")},
    {"an Arrow or Feather file", MAGIC(0, "FEA1"), BY_PYARROW("feather", "read_table(sys.argv[1])")},
    {"an ORC file", MAGIC(0, "ORC"), BY_PYARROW("orc", "read_table(sys.argv[1])")},
    {"an Avro file", MAGIC(0, "Obj\1"), "avro cat ", " > export.jsonl"},
    {"an SQLite database", MAGIC(0, "SQLite format 3\0"), "sqlite3 -csv -header ",
     " 'select * from TABLE' > export.csv"},
    {"a DuckDB database", MAGIC(8, "DUCK"), "duckdb -csv ", " 'select * from TABLE' > export.csv"},
    {"an xlsx workbook", MAGIC(30, "[Content_Types].xml"), "xlsx2csv ", " export.csv"},
    {"an xlsx workbook", MAGIC(30, "_rels/"), "xlsx2csv ", " export.csv"},
    {"an xlsx workbook", MAGIC(30, "docProps/"), "xlsx2csv ", " export.csv"},
    {"an xlsx workbook", MAGIC(30, "xl/"), "xlsx2csv ", " export.csv"},
    {"an OpenDocument file", MAGIC(30, "mimetypeapplication/vnd.oasis"), BY_LIBREOFFICE},
    {"an xls workbook", MAGIC(0, "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"), BY_LIBREOFFICE},
    {"an HDF5 file", MAGIC(0, "\x89HDF\r\n"), "h5dump -y -d DATASET -o export.txt ", ""},
    {"an RDS file of R", MAGIC(0, "X\n\0\0\0"),
     "Rscript -e 'write.csv(readRDS(commandArgs(TRUE)[1]), \"export.csv\")' ", ""},
    {"an RData file of R", MAGIC(0, "RDX3\n"),
     "Rscript -e 'write.csv(get(load(commandArgs(TRUE)[1])), \"export.csv\")' ", ""},
    {"a BAM file", MAGIC(0, "BAM\1"), "samtools view ", " | cut -f 3,4 > export.tsv"},
    {"a 7z archive", MAGIC(0, "7z\xBC\xAF\x27\x1C"), "7z x -oexport ", ""},
    {"a RAR archive", MAGIC(0, "Rar!\x1A\7"), "unrar x ", " export/"},
    {"an lz4 file", MAGIC(0, "\x04\x22\x4D\x18"), "lz4 -dc ", " > export"},
    {"a Python pickle", MAGIC(0, "\x80\x04\x95"),
     "python3 -c 'import sys, pandas; "
     "pandas.Series(pandas.read_pickle(sys.argv[1])).to_csv(\"export.csv\")' ",
     ""},
};

static const foreign_format ciff = {"a CIFF index", 0, "", 0, "ciff2pisa --ciff-file ", " --output export"};

/* It opens with its header's length, in one byte or two; then version 1 in field 1, and field 2. */
static bool is_ciff(const source *in) {
    return available(in) > 8 && *in->at >= 8 && source_has(in, *in->at < 0x80 ? 1 : 2, "\x08\x01\x10", 3);
}

const foreign_format *foreign_format_of(const source *in) {
    for (const foreign_format *one = formats; one < formats + COUNT_OF(formats); one++)
        if (source_has(in, one->offset, one->magic, one->magic_size) &&
            (one->offset != 30 || source_has(in, 0, "PK\3\4", 4)))
            return one;
    return is_ciff(in) ? &ciff : NULL;
}

const char *foreign_name(const foreign_format *format) {
    return format->name;
}

bool refuse_foreign(const foreign_format *format, const char *name, const char *file) {
    char *path = format_text("%s%s", file && *file == '-' ? "./" : "", file ? file : "FILE"),
         *word = shell_word(path);
    set_failure("%s: this is %s, which bitfloor does not read; %sexport its data with: %s%s%s", name,
                format->name, file ? "" : "save it unpacked as FILE, and ", format->before, word,
                format->after);
    free(path);
    free(word);
    return false;
}
