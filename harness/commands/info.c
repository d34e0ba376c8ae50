#include "harness/commands/command.h"
#include "harness/measure/entropy.h"
#include "harness/packing/unpacker.h"
#include "harness/results/wording.h"

/* A list's maximum takes decoding its last piece. */
static bool find_floors(const packed_file *file, floors *found) {
    const dataset *outline = &file->outline;
    for (size_t list = 0; list < outline->list_count; list++) {
        size_t count = list_length(outline, list);
        union {
            uint64_t wide;
            uint32_t narrow;
            uint8_t hash[32];
        } last = {0};
        if (count == 0) continue;
        if (bf_read_part(file->reader, list, count - 1, 1, &last) != BF_OK)
            return fail("%s: list %zu cannot be decoded", file->name, list + 1);
        if (outline->is_signed)
            last.wide = (last.wide + (UINT64_C(1) << (outline->width - 1))) & top_of(outline->width);
        floors own = list_floors(outline, count, &last);
        found->bits += own.bits;
        found->range_bits += own.range_bits;
    }
    return true;
}

static bool answers_queries(const packed_file *file) {
    bf_view view;
    size_t list = 0;
    while (list < file->outline.list_count && list_length(&file->outline, list) == 0) list++;
    return bf_view_list(file->reader, list, &view) == BF_OK;
}

static void print_floor(const char *title, double bits, bf_contents has) {
    printf("  %-26s %s bits a value", title, bits_text(bits / (double)has.values));
    if (bits > 0) printf("; the file is %+.2f%%", 100 * (8 * (double)has.size / bits - 1));
    putchar('\n');
}

static void print_info(const packed_file *file, floors bounds) {
    bf_contents has = file->contents;
    printf("%s\n  %-26s %s%s\n", file->name, "codec", has.codec,
           answers_queries(file) ? ", which answers queries in place" : "");
    printf("  %-26s %s\n", "lists", grouped((double)has.lists));
    printf("  %-26s %s %s of %u bits, %s\n", "values", grouped((double)has.values),
           has_hashes(&file->outline) ? "hashes"
           : has.kind.is_signed       ? "signed integers"
                                      : "integers",
           has.kind.width, has.kind.strict ? "with no repeats in a list" : "which may repeat");
    printf("  %-26s %s; every checksum holds\n", "size", counted(has.size, "byte"));
    if (has.values == 0) return;
    printf("  %-26s %s\n", "bits a value", bits_text(8 * (double)has.size / (double)has.values));
    print_floor("floor up to each maximum", bounds.range_bits, has);
    print_floor(say("floor of all %u bits", has.kind.width), bounds.bits, has);
}

static outcome info(const arguments *given) {
    bool ok = true;
    for (size_t i = 0; ok && i < given->operands.count; i++) {
        packed_file file;
        floors bounds = {0};
        ok = open_packed(given->operands.items[i], &file) && find_floors(&file, &bounds);
        if (ok) print_info(&file, bounds);
        close_packed(&file);
    }
    return ok ? ALL_WELL : REFUSED;
}

const command info_command = {
    .name = "info",
    .usage = "X.bf|-...",
    .summary = "check a .bf file, and show its codec, counts, size and floor",
    .examples = "  bitfloor info ids.bf\n",
    .offers = (const offer[]){{0}},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = info,
};
