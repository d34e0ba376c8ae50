#include "harness/results/table.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "harness/results/ties.h"
#include "harness/results/wording.h"
#include "harness/system/terminal.h"

static void print_floor(FILE *out, int name_width, const result *any, bool leads) {
    floor_mark it = floor_of(any->dataset, leads);
    fprintf(out, "  %s%-*s %13s %10s %9s %7s%s\n", ink_for(out, leads ? BOLD : FAINT), name_width, it.name,
            grouped(it.bits / 8), bits_text(per_value(any->dataset, it.bits)), "",
            it.bits > 0 ? figure_text(8 * (double)any->dataset->raw_bytes / it.bits) : "",
            ink_for(out, PLAIN));
}

/* The ± takes two bytes and one column. */
static void print_speed(FILE *out, const tie_groups *ties, const result *one, operation_id id) {
    const char *after = say("%s %s", spread_text(speed_of(one, id)), tie_letters(ties, one, id));
    fprintf(out, " %8s %s%-9s%s", timing_text(one, id), ink_for(out, FAINT), after, ink_for(out, PLAIN));
}

static void print_remarks(FILE *out, ranking ranked, const tie_groups *ties) {
    bool has_ties = false;
    for (operation_id id = 0; id < operation_count; id++) has_ties |= ties->counts[id] > 0;
    if (has_ties)
        fprintf(out, "  Speeds in a column that share a letter are ties: another run may swap them.\n");
    if (*sample_text(ranked)) fprintf(out, "  %s\n", sample_text(ranked));
    if (small_data_warning(ranked)) fprintf(out, "  %s\n", small_data_warning(ranked));
}

static void print_row(FILE *out, int name_width, const tie_groups *ties, const result *one) {
    if (!is_ok(one)) {
        fprintf(out, "  %s%-*s %s: %s%s\n", ink_for(out, is_faulty(one) ? RED : FAINT), name_width,
                one->codec, status_names[one->status], one->reason, ink_for(out, PLAIN));
        return;
    }
    fprintf(out, "  %-*s %13s %10s %9s %7s", name_width, one->codec, grouped((double)one->bytes),
            bits_text(bits_per_value(one)), distance_text(one), one->bytes ? figure_text(ratio_of(one)) : "");
    for (operation_id id = 0; is_timed(one) && id < DIRECTIONS; id++) print_speed(out, ties, one, id);
    if (*one->reason) fprintf(out, "   %s", one->reason);
    fputc('\n', out);
}

static void print_queries(FILE *out, int name_width, ranking ranked, const tie_groups *ties) {
    fprintf(out, "  %s%-*s %10s %10s", ink_for(out, FAINT), name_width, "searched in place", "bits/value",
            "decode M/s");
    for (operation_id id = DIRECTIONS; id < operation_count && any_has_speed(ranked, id); id++)
        fprintf(out, " %*s", id == DIRECTIONS ? 11 : 17, say("%s ns", operations[id].name));
    fprintf(out, "%s\n", ink_for(out, PLAIN));
    for (const result *one = ranked.items; one < END_OF(ranked); one++) {
        if (!has_query_speed(one)) continue;
        fprintf(out, "  %-*s %10s %10s", name_width, one->codec, bits_text(bits_per_value(one)),
                timing_text(one, DECODING));
        for (operation_id id = DIRECTIONS; id < operation_count && has_speed(one, id); id++)
            print_speed(out, ties, one, id);
        fputc('\n', out);
    }
    fprintf(out, "  %s\n", QUERY_UNITS);
}

void print_table(FILE *out, ranking ranked) {
    const result *first = &ranked.items[0];
    tie_groups ties = find_ties(ranked);
    size_t name_width =
        MAX(strlen(floor_of(first->dataset, true).name), strlen(floor_of(first->dataset, false).name));
    bool has_speeds = false;
    for (size_t i = 0; i < ranked.count; i++) {
        name_width = MAX(name_width, strlen(ranked.items[i].codec));
        has_speeds |= is_timed(&ranked.items[i]);
    }

    fprintf(out, "%s%s%s: %s, %s bytes raw\n", ink_for(out, BOLD), first->dataset->name, ink_for(out, PLAIN),
            dataset_text(first->dataset), grouped((double)first->dataset->raw_bytes));
    fprintf(out, "  %s%-*s %13s %10s %9s %7s%s%s\n", ink_for(out, FAINT), (int)name_width, "", "bytes",
            "bits/value", "vs floor", "ratio", has_speeds ? "   encode M/s        decode M/s" : "",
            ink_for(out, PLAIN));
    print_floor(out, (int)name_width, first, true);
    print_floor(out, (int)name_width, first, false);
    for (size_t i = 0; i < ranked.count; i++) print_row(out, (int)name_width, &ties, &ranked.items[i]);
    if (any_has_query_speed(ranked)) print_queries(out, (int)name_width, ranked, &ties);
    print_remarks(out, ranked, &ties);
    fputc('\n', out);
}
