#include "harness/commands/command.h"
#include "harness/measure/entropy.h"
#include "harness/packing/unpacker.h"
#include "harness/results/wording.h"

/* The floor up to each maximum needs each list's ends, and reading one value takes decoding its whole piece.
 * A few bits of a file can stand for a piece of 2^20 values, so the values to decode are limited by the
 * file's size. A file that takes at least 1/8 bit per value is always within the limit. */
enum { DECODED_IN_ANY_FILE = 1 << 23, DECODED_PER_BYTE = 64 };

typedef struct {
    const packed_file *file;
    floors bounds;
    size_t lists_with_values, lists_decoded; /* if these differ, bounds.range_bits is an estimate */
    bool answers_queries;
} file_survey;

/* One value of any kind. */
typedef union {
    uint64_t wide;
    uint32_t narrow;
    uint8_t hash[32];
} any_item;

/* Returns how many values must be decoded for the range of a list: its last piece, and if it is signed its
 * first. */
static size_t decoding_cost(const packed_file *file, size_t count) {
    size_t whole = file->contents.piece;
    if (count <= whole) return count;
    return (count - 1) % whole + 1 + (file->outline.is_signed ? whole : 0);
}

/* Reads one item as a dataset would hold it, which for a signed value is with the offset added. */
static bf_status read_item(const packed_file *file, size_t list, size_t index, any_item *item) {
    unsigned width = file->outline.width;
    bf_status status = bf_read_part(file->reader, list, index, 1, item);
    return status == BF_OK && file->outline.is_signed ? bf_offset_map((bf_shape){1, width, false}, item, item)
                                                      : status;
}

/* Only a forged list has ends that leave no room for the values between them. */
static bool ends_are_possible(const dataset *like, size_t count, const any_item *first,
                              const any_item *last) {
    if (has_hashes(like)) return true;
    uint64_t low = value_at(first, 0, is_wide(like->width)), high = value_at(last, 0, is_wide(like->width));
    return low <= high && (!like->strict || high - low >= count - 1);
}

static bf_status add_range_bits(const packed_file *file, size_t list, long double *sum) {
    const dataset *outline = &file->outline;
    size_t count = list_length(outline, list);
    any_item first = {0}, last = {0};
    bf_status status = outline->is_signed ? read_item(file, list, 0, &first) : BF_OK;
    if (status == BF_OK) status = read_item(file, list, count - 1, &last);
    if (status != BF_OK) return status;
    if (!ends_are_possible(outline, count, &first, &last)) return BF_CORRUPT;
    *sum += list_range_bits(outline, count, &first, &last);
    return BF_OK;
}

/* Where decoding every list would pass the limit, lists are taken at even intervals until the limit is
 * reached, and their bits per value stand for the whole file's. */
static bf_status find_floors(file_survey *survey) {
    const packed_file *file = survey->file;
    const dataset *outline = &file->outline;
    long double bits = 0, range_bits = 0;
    size_t cost = 0, limit = DECODED_IN_ANY_FILE + DECODED_PER_BYTE * file->contents.size;
    for (size_t list = 0; list < outline->list_count; list++) {
        bits += list_width_bits(outline, list_length(outline, list));
        cost += decoding_cost(file, list_length(outline, list));
    }
    if (cost == 0) return BF_OK;

    size_t interval = (cost - 1) / limit + 1, spent = 0, values = 0;
    for (size_t list = 0; list < outline->list_count; list++) {
        size_t count = list_length(outline, list);
        if (count == 0 || survey->lists_with_values++ % interval != 0 || spent >= limit) continue;
        bf_status status = add_range_bits(file, list, &range_bits);
        if (status != BF_OK) return status;
        spent += decoding_cost(file, count);
        values += count;
        survey->lists_decoded++;
    }
    survey->bounds =
        (floors){(double)bits, (double)(range_bits * ((long double)outline->count / (long double)values))};
    return BF_OK;
}

static bool answers_queries(const packed_file *file) {
    bf_view view;
    size_t list = 0;
    while (list < file->outline.list_count && list_length(&file->outline, list) == 0) list++;
    return bf_view_list(file->reader, list, &view) == BF_OK;
}

static bf_status survey_file(void *context) {
    file_survey *survey = context;
    survey->answers_queries = answers_queries(survey->file);
    return find_floors(survey);
}

static void print_floor(const char *title, double bits, bf_contents has, const char *remark) {
    printf("  %-26s %s bits per value", title, bits_text(bits / (double)has.values));
    if (bits > 0) printf("; the file is %+.2f%%", 100 * (8 * (double)has.size / bits - 1));
    puts(remark);
}

static void print_info(const file_survey *survey) {
    const packed_file *file = survey->file;
    bf_contents has = file->contents;
    printf("%s\n  %-26s %s%s\n", printable(file->name), "codec", printable(has.codec),
           survey->answers_queries ? ", which answers queries in place" : "");
    printf("  %-26s %s\n", "lists", grouped((double)has.lists));
    printf("  %-26s %s %s of %u bits, %s\n", "values", grouped((double)has.values),
           has_hashes(&file->outline) ? "hashes"
           : has.kind.is_signed       ? "signed integers"
                                      : "integers",
           has.kind.width, has.kind.strict ? "with no repeats in a list" : "which may repeat");
    printf("  %-26s %s; every checksum holds\n", "size", counted(has.size, "byte"));
    if (has.values == 0) return;
    printf("  %-26s %s\n", "bits per value", bits_text(8 * (double)has.size / (double)has.values));
    const char *remark =
        survey->lists_decoded == survey->lists_with_values
            ? ""
            : say(" (estimated from %s of %s)", exactly(survey->lists_decoded), counted(has.lists, "list"));
    print_floor("floor up to each maximum", survey->bounds.range_bits, has, remark);
    print_floor(say("floor of all %u bits", has.kind.width), survey->bounds.bits, has, "");
}

static outcome info(const arguments *given) {
    bool ok = true;
    for (size_t i = 0; ok && i < given->operands.count; i++) {
        packed_file file;
        file_survey survey = {.file = &file};
        ok = open_packed(given->operands.items[i], &file) && use_packed(&file, survey_file, &survey);
        if (ok) print_info(&survey);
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
