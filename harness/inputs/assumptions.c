#include "harness/inputs/assumptions.h"

#include <stdlib.h>

#include "common/memory.h"
#include "harness/results/results.h"

#define ASSUME(text, ...) add_sentence(text, format_text(__VA_ARGS__))

static void add_sentence(char **text, char *sentence) {
    char *longer = format_text("%s%s%s", *text, **text ? SENTENCE_SEPARATOR : "", sentence);
    make_printable(longer);
    free(sentence);
    free(*text);
    *text = longer;
}

char *assumptions_about(const inputs *planned, const input *one) {
    char *text = allocate(1, 1);
    const dataset *data = &one->data;
    if (one->account.unsorted_lists)
        ASSUME(&text,
               "The order of the values was thrown away: %s had to be sorted, and no size pays for undoing "
               "that.",
               counted(one->account.unsorted_lists, "list"));
    if (one->repeats_dropped)
        ASSUME(&text, "Repeats were dropped by --unique (%s), and do not come back.",
               counted(one->repeats_dropped, "value"));
    if (data->is_signed)
        ASSUME(&text,
               "Some values are negative: call bf_%s_map before bf_encode, and bf_%s_unmap after bf_decode.",
               planned->zigzag ? "zigzag" : "offset", planned->zigzag ? "zigzag" : "offset");
    if (has_hashes(data))
        ASSUME(&text,
               "The codec gets each hash's first 64 bits. Store the tail of %u bytes apart, as it is; the "
               "sizes count it.",
               data->width / 8 - 8);
    if (one->block)
        ASSUME(&text, "Each block of %s is coded as a list of its own.", counted(one->block, "value"));
    if (one->sampled_from)
        ASSUME(&text, "Only a sample was measured: %s of %s.", counted(data->list_count, "list"),
               grouped((double)one->sampled_from));
    if (one->account.passed[PASSED_EMPTY_CELL])
        ASSUME(&text, "No size pays for the places of %s.",
               counted(one->account.passed[PASSED_EMPTY_CELL], "empty cell"));
    for (size_t i = 0; i < MIN(one->account.warning_count, MOST_WARNINGS); i++)
        ASSUME(&text, "The file was read with a warning: %s.", one->account.warnings[i]);
    return text;
}
