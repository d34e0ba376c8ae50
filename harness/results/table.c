#include "harness/results/table.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "harness/results/ties.h"
#include "harness/results/wording.h"
#include "harness/system/terminal.h"

static void print_floor(FILE *out, int name_width, const cell *any, bool leads) {
    floor_mark it = floor_of(any, leads);
    fprintf(out, "  %s%-*s %13s %10s %9s %7s%s\n", ink_for(out, leads ? BOLD : FAINT), name_width, it.name,
            grouped(it.bits / 8), bits_text(per_value(any, it.bits)), "",
            it.bits > 0 ? figure_text(8 * (double)any->raw_bytes / it.bits) : "", ink_for(out, PLAIN));
}

/* The ± takes two bytes and one column. */
static void print_speed(FILE *out, cells block, const cell *one, activity way) {
    const char *after = say("%s %s", spread_text(speed_of(one, way)), tie_letters(block, one, way));
    fprintf(out, " %8s %s%-9s%s", timing_text(one, way), ink_for(out, FAINT), after, ink_for(out, PLAIN));
}

static void print_remarks(FILE *out, cells block) {
    bool has_ties = false;
    for (const cell *one = block.items; one < END_OF(block); one++)
        for (activity way = 0; way < ACTIVITIES; way++) has_ties |= *tie_letters(block, one, way) != '\0';
    if (has_ties)
        fprintf(out, "  Speeds in a column that share a letter are ties: another run may swap them.\n");
    if (*sample_text(block)) fprintf(out, "  %s\n", sample_text(block));
    if (small_data_warning(block)) fprintf(out, "  %s\n", small_data_warning(block));
}

static void print_row(FILE *out, int name_width, cells block, const cell *one) {
    if (!is_ok(one)) {
        fprintf(out, "  %s%-*s %s: %s%s\n", ink_for(out, is_faulty(one) ? RED : FAINT), name_width,
                one->codec, status_names[one->status], one->reason, ink_for(out, PLAIN));
        return;
    }
    fprintf(out, "  %-*s %13s %10s %9s %7s", name_width, one->codec, grouped((double)one->bytes),
            bits_text(bits_per_value(one)), distance_text(one), one->bytes ? figure_text(ratio_of(one)) : "");
    for (activity way = 0; is_timed(one) && way < DIRECTIONS; way++) print_speed(out, block, one, way);
    if (*one->reason) fprintf(out, "   %s", one->reason);
    fputc('\n', out);
}

static void print_queries(FILE *out, int name_width, cells ranked) {
    fprintf(out, "  %s%-*s %10s %10s", ink_for(out, FAINT), name_width, "searched in place", "bits/value",
            "decode M/s");
    for (activity way = GETTING; way <= UNITING && any_has_speed(ranked, way); way++)
        fprintf(out, " %*s", way == GETTING ? 11 : 17, say("%s ns", activity_name(way)));
    fprintf(out, "%s\n", ink_for(out, PLAIN));
    for (const cell *one = ranked.items; one < END_OF(ranked); one++) {
        if (!has_speed(one, GETTING)) continue;
        fprintf(out, "  %-*s %10s %10s", name_width, one->codec, bits_text(bits_per_value(one)),
                timing_text(one, DECODING));
        for (activity way = GETTING; way <= UNITING && has_speed(one, way); way++)
            print_speed(out, ranked, one, way);
        fputc('\n', out);
    }
    fprintf(out, "  %s\n", QUERY_UNITS);
}

void print_table(FILE *out, cells block) {
    cell *ranked = memcpy(allocate(block.count, sizeof(cell)), block.items, block.count * sizeof(cell));
    qsort(ranked, block.count, sizeof *ranked, by_size);
    const cell *first = &ranked[0];
    size_t name_width = MAX(strlen(floor_of(first, true).name), strlen(floor_of(first, false).name));
    bool has_speeds = false;
    for (size_t i = 0; i < block.count; i++) {
        name_width = MAX(name_width, strlen(ranked[i].codec));
        has_speeds |= is_timed(&ranked[i]);
    }

    fprintf(out, "%s%s%s: %s, %s bytes raw\n", ink_for(out, BOLD), first->dataset, ink_for(out, PLAIN),
            dataset_text(first), grouped((double)first->raw_bytes));
    fprintf(out, "  %s%-*s %13s %10s %9s %7s%s%s\n", ink_for(out, FAINT), (int)name_width, "", "bytes",
            "bits/value", "vs floor", "ratio", has_speeds ? "   encode M/s        decode M/s" : "",
            ink_for(out, PLAIN));
    print_floor(out, (int)name_width, first, true);
    print_floor(out, (int)name_width, first, false);
    for (size_t i = 0; i < block.count; i++) print_row(out, (int)name_width, block, &ranked[i]);
    if (any_has_speed(block, GETTING)) print_queries(out, (int)name_width, (cells){ranked, block.count});
    print_remarks(out, block);
    fputc('\n', out);
    free(ranked);
}
