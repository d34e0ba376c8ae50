/* `bitfloor info`: checks .bf files, and prints what they contain and how close they are to the floor. */
#include <stdlib.h>

#include "common/memory.h"
#include "harness/commands/command.h"
#include "harness/packing/unpacker.h"
#include "harness/results/wording.h"

/* The floor up to each maximum needs the last value of each list, and reading one value means decoding its
 * whole chunk. A few bits of a file can stand for a chunk of 2^20 values, so the number of values to decode
 * is limited by the file's size. A file that takes at least 1/8 bit per value is always within the limit. */
enum { DECODED_IN_ANY_FILE = 1 << 23, DECODED_PER_BYTE = 64 };

typedef struct {
    const packed_file *file;
    bf_floors floors;
    size_t lists_with_values, lists_decoded; /* if these differ, floors.range_bits is an estimate */
    bool answers_queries;
    void *column; /* memory for decoding one column */
} file_survey;

static size_t decoding_limit(const packed_file *file) {
    return DECODED_IN_ANY_FILE + DECODED_PER_BYTE * file->contents.size;
}

/* Room for one value of any kind. */
typedef union {
    uint64_t wide;
    uint32_t narrow;
    uint8_t hash[32];
} any_value;

/* Returns how many values must be decoded for the range of a list: its last chunk, and if it is signed its
 * first chunk too. */
static size_t decoding_cost(const packed_file *file, size_t count) {
    size_t chunk_length = file->contents.piece;
    if (count <= chunk_length) return count;
    return (count - 1) % chunk_length + 1 + (file->outline.is_signed ? chunk_length : 0);
}

/* Adds the floor of a list within its range to a sum. Only a forged list has a range that is too small for
 * its count, so that is reported as damage. */
static bf_status add_range_floor(const packed_file *file, size_t list, long double *sum) {
    bf_kind kind = file->contents.kind;
    size_t count = list_length(&file->outline, list);
    any_value first = {0}, last = {0};
    bf_status status = kind.is_signed ? bf_read_part(file->reader, list, 0, 1, &first) : BF_OK;
    if (status == BF_OK) status = bf_read_part(file->reader, list, count - 1, 1, &last);
    if (status != BF_OK) return status;
    double bits = bf_range_floor(kind, count, &first, &last);
    *sum += bits;
    return bits < 0 ? BF_CORRUPT : BF_OK;
}

/* If decoding every list would exceed the limit, lists are taken at even intervals until the limit is
 * reached, and their bits per value stand for the whole file's. */
static bf_status find_floors(file_survey *survey) {
    const packed_file *file = survey->file;
    const dataset *outline = &file->outline;
    long double bits = 0, range_bits = 0;
    size_t cost = 0, limit = decoding_limit(file);
    for (size_t list = 0; list < outline->list_count; list++) {
        bits += bf_floor(outline->width, list_length(outline, list), outline->strict);
        cost += decoding_cost(file, list_length(outline, list));
    }
    if (cost == 0) return BF_OK;

    size_t interval = (cost - 1) / limit + 1, spent = 0, values = 0;
    for (size_t list = 0; list < outline->list_count; list++) {
        size_t count = list_length(outline, list);
        if (count == 0 || survey->lists_with_values++ % interval != 0 || spent >= limit) continue;
        bf_status status = add_range_floor(file, list, &range_bits);
        if (status != BF_OK) return status;
        spent += decoding_cost(file, count);
        values += count;
        survey->lists_decoded++;
    }
    survey->floors.bits = (double)bits;
    survey->floors.range_bits = (double)(range_bits * ((long double)outline->count / (long double)values));
    return BF_OK;
}

/* The range of a column is known only once all its values are decoded. A file that exceeds the limit
 * therefore gets no floor within the range, which a negative figure marks. */
static bf_status find_column_floors(file_survey *survey) {
    const packed_file *file = survey->file;
    const dataset *outline = &file->outline;
    survey->floors = (bf_floors){.bits = (double)outline->count * outline->width, .range_bits = -1};
    if (outline->count > decoding_limit(file) ||
        bytes_for(outline, longest_list(outline)) > usable_memory() / MEMORY_SHARE)
        return BF_OK;
    survey->floors.range_bits = 0;
    survey->column = allocate(longest_list(outline), bytes_for(outline, 1));
    bf_status status = BF_OK;
    for (size_t list = 0, count; status == BF_OK && list < outline->list_count; list++) {
        bf_floors floors = {0};
        bf_lists column = {file->contents.kind, BF_KEEP_ORDER, 1, &count, .values = survey->column};
        status = bf_read_list(file->reader, list, survey->column, list_length(outline, list), &count);
        if (status == BF_OK) status = bf_sum_floors(&column, &floors, NULL);
        survey->floors.range_bits += floors.range_bits;
    }
    return status;
}

/* Every codec gives a view of an empty list, so this tries the first list that has values. */
static bool answers_queries(const packed_file *file) {
    bf_view view;
    size_t list = 0;
    while (list < file->outline.list_count && list_length(&file->outline, list) == 0) list++;
    return bf_view_list(file->reader, list, &view) == BF_OK;
}

static bf_status survey_file(void *context) {
    file_survey *survey = context;
    survey->answers_queries = answers_queries(survey->file);
    return survey->file->outline.keeps_order ? find_column_floors(survey) : find_floors(survey);
}

static void print_floor(const char *title, double bits, bf_contents contents, const char *remark) {
    printf("  %-26s %s bits per value", title, bits_text(bits / (double)contents.values));
    if (bits > 0) printf("; the file is %+.2f%%", 100 * (8 * (double)contents.size / bits - 1));
    puts(remark);
}

static void print_info(const file_survey *survey) {
    const packed_file *file = survey->file;
    bf_contents contents = file->contents;
    printf("%s\n  %-26s %s%s\n", printable(file->name), "codec", printable(contents.codec),
           survey->answers_queries ? ", which answers queries in place" : "");
    printf("  %-26s %s\n", "lists", grouped((double)contents.lists));
    printf("  %-26s %s %s of %u bits, %s\n", "values", grouped((double)contents.values),
           has_hashes(&file->outline) ? "hashes"
           : contents.kind.is_signed  ? "signed integers"
                                      : "integers",
           contents.kind.width,
           contents.kind.strict        ? "with no repeats in a list"
           : file->outline.keeps_order ? "in their own order"
                                       : "which may repeat");
    printf("  %-26s %s; all checksums are correct\n", "size", counted(contents.size, "byte"));
    if (contents.values == 0) return;
    printf("  %-26s %s\n", "bits per value", bits_text(8 * (double)contents.size / (double)contents.values));
    const char *remark = survey->lists_decoded == survey->lists_with_values
                             ? ""
                             : say(" (estimated from %s of %s)", exactly(survey->lists_decoded),
                                   counted(contents.lists, "list"));
    if (survey->floors.range_bits >= 0)
        print_floor(file->outline.keeps_order ? "floor within each range" : "floor up to each maximum",
                    survey->floors.range_bits, contents, remark);
    print_floor(say("floor of all %u bits", contents.kind.width), survey->floors.bits, contents, "");
}

static outcome info(const arguments *given) {
    bool ok = true;
    for (size_t i = 0; ok && i < given->operands.count; i++) {
        packed_file file;
        file_survey survey = {.file = &file};
        ok = open_packed(given->operands.items[i], &file) && use_packed(&file, survey_file, &survey);
        if (ok) print_info(&survey);
        free(survey.column);
        close_packed(&file);
    }
    return ok ? ALL_WELL : REFUSED;
}

const command info_command = {
    .name = "info",
    .usage = "X.bf|-...",
    .summary = "check a .bf file, and show its codec, counts, size and floor",
    .examples = "  bitfloor info ids.bf\n",
    .options = (const command_option[]){{0}},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = info,
};
