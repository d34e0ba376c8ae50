#include <stdlib.h>

#include "codecs/container/layout.h"
#include "common/memory.h"
#include "harness/commands/command.h"
#include "harness/contenders/contenders.h"
#include "harness/inputs/inputs.h"
#include "harness/packing/choice.h"
#include "harness/packing/packer.h"
#include "harness/results/wording.h"
#include "harness/system/output.h"
#include "harness/system/terminal.h"

static bool check_options(const arguments *given) {
    if (given->options[OPTION_CODEC].count + has_option(given, OPTION_SMALLEST) +
            has_option(given, OPTION_SEARCHABLE) >
        1)
        return fail("a file has one codec; give only one of --codec, --smallest and --searchable");
    const char *spec = option_text(given, OPTION_CODEC);
    bf_codec codec;
    if (!spec) return true;
    if (!open_contender(spec, &codec)) return false;
    if (strlen(spec) > LONGEST_SPEC) return fail("the codec's spec is longer than %d bytes", LONGEST_SPEC);
    return is_in_library(codec.method->family) ||
           fail("%s is only a baseline to measure against; a .bf file takes a codec of libbitfloor", spec);
}

/* ---- The lists ---- */

static void show_reading(const char *name, uint64_t done, uint64_t size) {
    progress_share("reading", name, done, size);
}

/* Of all that is in the input, only its values go into the file. */
static void say_what_is_left(const input *one) {
    const read_account *account = &one->account;
    if (account->left_behind) note("  left behind: %s", account->left_behind);
    if (account->passed[PASSED_EMPTY_CELL])
        note("  left behind: the places of %s", counted(account->passed[PASSED_EMPTY_CELL], "empty cell"));
    if (account->has_spellings) note("  times, addresses and ranges come back as plain integers");
}

static bool add_lists(collector *into, const input *one) {
    const dataset *data = &one->data;
    note("  in the file, it starts at list %s", grouped((double)into->data.list_count + 1));
    for (size_t list = 0; list < data->list_count; list++) {
        void *values = list_values(data, list);
        size_t count = list_length(data, list);
        if (data->is_signed) bf_offset_unmap((bf_shape){count, data->width, false}, values, values);
        if (!collect_array(into, values, count, data->width, data->is_signed) || !end_list(into))
            return fail("%s: %s", one->name, failure());
    }
    return true;
}

/* Several inputs become one dataset, of a width that holds them all. */
static bool load_all(inputs *planned, dataset *data) {
    collector joined = collector_start(0);
    bool ok = true;
    watch_files(show_reading);
    for (input *one = planned->items; ok && one < END_OF(*planned); one++) {
        ok = load_input(planned, one);
        if (ok) say_what_is_left(one);
        if (planned->count == 1) {
            *data = one->data;
            one->data = (dataset){0};
            return ok;
        }
        ok = ok && add_lists(&joined, one);
        dataset_free(&one->data);
    }
    if (!ok) joined.data.count = 0;
    *data = collector_finish(&joined);
    if (ok) dataset_sort(data);
    return ok;
}

/* ---- The file ---- */

static choice codec_for(const arguments *given, const dataset *data) {
    if (has_option(given, OPTION_CODEC)) return (choice){option_text(given, OPTION_CODEC), "as asked"};
    return choose_codec(data, has_option(given, OPTION_SMALLEST)     ? AIM_SMALLEST
                              : has_option(given, OPTION_SEARCHABLE) ? AIM_SEARCHABLE
                                                                     : AIM_QUICK);
}

static void say_what_was_done(FILE *to, const char *name, const dataset *data, choice chosen, size_t size) {
    double raw = (double)bytes_for(data, data->count);
    fprintf(to, "Packed %s with %s, %s. The round trip holds.\n", counted(data->count, "value"), chosen.spec,
            chosen.why);
    fprintf(to, "%s: %s, %s bits a value; ", name, counted(size, "byte"),
            bits_text(8 * (double)size / (double)data->count));
    if ((double)size < raw)
        fprintf(to, "that saves %.*f%% of the %s bytes of a raw array.\n", 1000 * (double)size < raw ? 4 : 1,
                100 - 100 * (double)size / raw, grouped(raw));
    else
        fprintf(to, "that saves nothing on the %s bytes of a raw array.\n", grouped(raw));
}

static outcome pack(const arguments *given) {
    inputs planned = {0};
    output out;
    if (!load_contenders(given) || !check_options(given) || !plan_inputs(given, &planned) ||
        !open_output(option_text(given, OPTION_OUT), has_option(given, OPTION_FORCE), true, &out)) {
        free_inputs(&planned);
        return REFUSED;
    }
    if (planned.zigzag) note("A .bf file keeps signed values by offset, so --signed changes nothing.");
    planned.zigzag = false;
    planned.refuses_disorder = !has_option(given, OPTION_SORT);

    dataset data = {0};
    packed_bytes packed = {0};
    bool ok = load_all(&planned, &data);
    choice chosen = ok ? codec_for(given, &data) : (choice){0};
    ok = ok && pack_dataset(&data, chosen.spec, out.name, &packed);
    bool is_faulty = ok && !prove_packed(&data, packed, out.name);
    progress_clear();
    FILE *to = out.path ? stdout : stderr;
    ok = close_output(&out, ok && !is_faulty && write_output(&out, packed.bytes, packed.size));
    if (ok) say_what_was_done(to, out.name, &data, chosen, packed.size);
    if (is_faulty) note("bitfloor: %s", failure());
    free(packed.bytes);
    dataset_free(&data);
    free_inputs(&planned);
    return ok ? ALL_WELL : is_faulty ? FAULT_FOUND : REFUSED;
}

const command pack_command = {
    .name = "pack",
    .usage = "[FILE|DIR|-]... --out X.bf [OPTION]...",
    .summary = "store lists in a .bf file, which describes and checks itself",
    .examples = "  bitfloor pack ids.txt --out ids.bf\n"
                "  bitfloor pack postings.txt --searchable --out postings.bf\n"
                "  git rev-list --objects --all | bitfloor pack - --sort --smallest --out objects.bf\n",
    .offers =
        (const offer[]){{OPTION_OUT, "the file to write (default: standard output)"},
                        {OPTION_FORCE, "replace that file if it is there"},
                        {OPTION_SORT, "sort lists that are out of order; their order is lost"},
                        {OPTION_CODEC, "use this codec (default: a quick one that is near the smallest)"},
                        {OPTION_SMALLEST, "choose the smallest codec, however slow"},
                        {OPTION_SEARCHABLE, "choose a codec that answers queries in place"},
                        INPUT_OFFERS,
                        {0}},
    .most_operands = SIZE_MAX,
    .run = pack,
};
