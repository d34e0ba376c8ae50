#include "harness/packing/choice.h"

#include <stdlib.h>

#include "codecs/container/pieces.h"
#include "common/memory.h"
#include "harness/packing/batches.h"
#include "harness/system/workers.h"

enum { MOST_CANDIDATES = 6, WINDOWS = 16, WINDOW = 1 << 16 };

/* The candidates are in order of speed, and the first within `slack` percent of their smallest is taken. */
static const struct {
    const char *candidates[MOST_CANDIDATES];
    unsigned slack;
    const char *why;
} aims[] = {
    [AIM_QUICK] = {{"ricepack", "varint", "gapfit", "interpolative"},
                   5,
                   "a quick codec that is near the smallest"},
    [AIM_SMALLEST] = {{"ricepack", "varint", "gapfit", "interpolative", "gapmix2", "gapmix"},
                      0,
                      "the smallest"},
    [AIM_SEARCHABLE] = {{"seekpack", "ricepack:index=128", "gapfit:index=256"},
                        100,
                        "which answers queries in place"},
};

typedef struct {
    const dataset *data;
    const char *const *candidates;
    size_t windows, length; /* at even intervals; or one, which is all the values */
    size_t sizes[MOST_CANDIDATES * WINDOWS], totals[MOST_CANDIDATES];
} sample;

static size_t list_with(const dataset *data, size_t index) {
    size_t low = 0;
    for (size_t high = data->list_count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (data->ends[middle] <= index)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A window's part of each list is a piece. No candidate has a limit, so only memory can fail it. */
static void measure_window(void *context, size_t worker, size_t job) {
    (void)worker;
    sample *self = context;
    const dataset *data = self->data;
    bf_codec codec;
    bf_configure_by_name(&codec, self->candidates[job / self->windows]);
    bf_kind kind = {data->width, data->strict, false};
    void *keys = allocate(self->length, sizeof(uint64_t));
    workspace stream = {0};
    size_t at = job % self->windows * (data->count / self->windows), end = at + self->length;
    for (size_t list = list_with(data, at), size; at < end; at = data->ends[list++]) {
        piece_form form = {MIN(data->ends[list], end) - at, at > list_start(data, list)};
        size_t capacity = bf_most_for_piece(&codec, kind, form.count);
        if (bf_encode_piece(&codec, kind, form, values_from(data, at), keys, space_for(&stream, capacity),
                            capacity, &size) != BF_OK)
            out_of_memory();
        self->sizes[job] += size;
    }
    free(keys);
    free(stream.bytes);
}

static bool add_up(void *context, size_t worker, size_t job) {
    (void)worker;
    sample *self = context;
    self->totals[job / self->windows] += self->sizes[job];
    return true;
}

choice choose_codec(const dataset *data, packing_aim aim) {
    bool is_whole = data->count <= WINDOWS * WINDOW;
    sample taken = {data, aims[aim].candidates, is_whole ? 1 : WINDOWS, is_whole ? data->count : WINDOW, {0},
                    {0}};
    size_t count = 0, smallest = SIZE_MAX, chosen = 0;
    while (count < MOST_CANDIDATES && taken.candidates[count]) count++;
    do_in_parallel((jobs){count * taken.windows, &taken, measure_window, add_up});
    for (size_t i = 0; i < count; i++) smallest = MIN(smallest, taken.totals[i]);
    while (100 * taken.totals[chosen] > (100 + aims[aim].slack) * smallest) chosen++;
    return (choice){taken.candidates[chosen], aims[aim].why};
}
