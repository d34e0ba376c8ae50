#include <stdlib.h>

#include "codecs/container/layout.h"
#include "common/memory.h"
#include "datasets/dataset.h"
#include "harness/codecs/registry.h"
#include "harness/commands/command.h"
#include "harness/inputs/inputs.h"
#include "harness/packing/choice.h"
#include "harness/packing/packer.h"
#include "harness/results/wording.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/terminal.h"

static bool check_options(const arguments *given) {
    if (option_values(given, "--codec").count + has_option(given, "--smallest") +
            has_option(given, "--searchable") >
        1)
        return fail("a file has one codec; give only one of --codec, --smallest and --searchable");
    const char *spec = option_text(given, "--codec");
    bf_codec codec;
    if (!spec) return true;
    if (!configure_codec(spec, &codec)) return false;
    if (strlen(spec) > LONGEST_SPEC) return fail("the codec's spec is longer than %d bytes", LONGEST_SPEC);
    return is_in_library(codec.method->family) ||
           fail("%s is only a baseline to measure against; a .bf file takes a codec of libbitfloor", spec);
}

/* ---- What does not come back ---- */

static void say_left_behind(const char *what) {
    note("  left behind: %s", what);
}

static void say_lost_spellings(unsigned spellings) {
    static const struct {
        value_spelling spelling;
        const char *loss;
    } losses[] = {
        {SPELT_HASH_WITH_COUNT, "the count after each hash, as in HASH:3"},
        {SPELT_UUID, "the dashes of UUIDs, which come back as 32 hex digits"},
        {SPELT_HASH_WITH_0X, "the 0x before hashes"},
        {SPELT_HASH_IN_CAPITALS, "the capital letters of hashes, which come back in lower case"},
        {SPELT_HEX, "the hex spelling of integers, which come back in decimal"},
        {SPELT_WITH_POINT, "decimal points and exponents, so that 17.0 comes back as 17"},
        {SPELT_IN_GROUPS, "thousands separators"},
        {SPELT_PADDED, "leading zeros and plus signs, so that 007 comes back as 7"},
        {SPELT_RANGE, "the spelling of ranges, so that 1-3 comes back as 1,2,3"},
        {SPELT_ADDRESS, "the dots of addresses, which come back as plain integers"},
        {SPELT_ADDRESS_BLOCK, "the prefix lengths of address blocks, such as /24"},
    };
    for (size_t i = 0; i < COUNT_OF(losses); i++)
        if (spellings & losses[i].spelling) say_left_behind(losses[i].loss);
}

static void say_what_options_dropped(const inputs *planned, const input *one) {
    if (planned->reading.group_by && one->path)
        say_left_behind(
            "the keys of --group-by; the lists are in the order in which their keys first appear");
    if (one->account.unsorted_lists)
        say_left_behind(
            say("the order of the values in %s (--sort)", counted(one->account.unsorted_lists, "list")));
    if (one->repeats_dropped) say_left_behind(say("%s (--unique)", counted(one->repeats_dropped, "repeat")));
    if (one->cut_from > 1)
        say_left_behind(
            say("which blocks belong to which of the %s (--block)", counted(one->cut_from, "list")));
    if (one->sampled_from)
        say_left_behind(say("%s of %s (--sample)", exactly(one->sampled_from - one->data.list_count),
                            counted(one->sampled_from, one->block ? "block" : "list")));
}

/* Only an input's values go into the file. This names everything else that the input held. */
static void say_what_is_left(const inputs *planned, const input *one) {
    const read_account *account = &one->account;
    for (left_part part = 0; part < LEFT_PARTS; part++)
        if (account->left_behind[part]) say_left_behind(account->left_behind[part]);
    if (account->skipped[SKIPPED_EMPTY_CELL])
        say_left_behind(say("the places of %s", counted(account->skipped[SKIPPED_EMPTY_CELL], "empty cell")));
    say_lost_spellings(account->spellings);
    say_what_options_dropped(planned, one);
}

/* The unit of times and the type of the values are known only once all inputs are joined. */
static void say_what_types_are_lost(const inputs *planned, const dataset *data) {
    const char *type = say("%sint%zu", data->is_signed ? "" : "u", 8 * bytes_for(data, 1)),
               *other_type = NULL;
    bool holds_times = false;
    unsigned time_digits = 0;
    for (const input *one = planned->items; one < END_OF(*planned); one++) {
        const read_account *account = &one->account;
        holds_times |= account->holds_times;
        time_digits = MAX(time_digits, account->time_digits);
        if (account->array_type && strcmp(account->array_type, type) != 0) other_type = account->array_type;
    }
    if (holds_times)
        say_left_behind(
            say("the spelling and zones of times, which come back as plain integers: %s since 1970 in UTC",
                time_unit_name(time_digits)));
    if (other_type) say_left_behind(say("the NumPy type %s; the values come back as %s", other_type, type));
}

/* ---- The lists ---- */

static void show_reading(const char *name, uint64_t done, uint64_t size) {
    progress_share("reading", name, done, size);
}

/* `values` are as the user gave them: signed ones are int32_t or int64_t. */
static bool add_values(collector *into, const input *one, const void *values, size_t count) {
    const dataset *data = &one->data;
    if (!one->account.holds_times)
        return collect_array(into, values, count, data->width, data->is_signed) &&
               check_times_are_unmixed(into);
    bool wide = is_wide(data->width);
    for (size_t i = 0; i < count; i++) {
        int64_t time =
            data->is_signed ? signed_value_at(values, i, wide) : (int64_t)value_at(values, i, wide);
        if (!collect_time_in_units(into, time, one->account.time_digits)) return false;
    }
    return true;
}

static bool add_lists(collector *into, const inputs *planned, const input *one) {
    const dataset *data = &one->data;
    note("  in the file, it starts at list %s", exactly(into->data.list_count + 1));
    /* A change of unit changes the width that times need, so they do not keep the width of their input. */
    if (one->account.holds_times && into->data.count == 0) request_width(into, planned->reading.width);
    for (size_t list = 0; list < data->list_count; list++) {
        void *values = list_values(data, list);
        size_t count = list_length(data, list);
        if (data->is_signed) bf_offset_unmap((bf_shape){count, data->width, false}, values, values);
        if (!add_values(into, one, values, count) || !end_list(into))
            return fail("%s: %s", one->name, failure());
    }
    return true;
}

/* Applies --signed offset. An explicit --width is kept. */
static bool force_sign(const inputs *planned, dataset *data) {
    return data->is_signed || has_hashes(data) || make_signed(data, planned->reading.width == 0);
}

/* Several inputs become one dataset, of a width that holds them all and of one unit of time. */
static bool load_all(inputs *planned, bool forces_sign, dataset *data) {
    collector joined = collector_start(0);
    joined.keeps_signed = true;
    bool ok = true;
    watch_files(show_reading);
    for (input *one = planned->items; ok && one < END_OF(*planned); one++) {
        ok = load_input(planned, one) &&
             (!forces_sign || force_sign(planned, &one->data) || fail("%s: %s", one->name, failure()));
        if (ok) say_what_is_left(planned, one);
        if (planned->count == 1) {
            *data = one->data;
            one->data = (dataset){0};
            return ok;
        }
        ok = ok && add_lists(&joined, planned, one);
        dataset_free(&one->data);
    }
    if (!ok) joined.data.count = 0;
    *data = collector_finish(&joined);
    if (ok) dataset_sort(data);
    /* Times and empty lists do not carry their input's sign into the joined dataset. */
    return ok && (!forces_sign || force_sign(planned, data));
}

/* Reads the inputs as the options of pack ask, and says what of them the file will not hold. */
static bool load_lists(const arguments *given, inputs *planned, dataset *data) {
    bool forces_sign = has_option(given, "--signed") && !planned->zigzag;
    if (planned->zigzag)
        note("A .bf file keeps signed values by offset, so --signed zigzag changes nothing.");
    planned->zigzag = false;
    planned->refuses_disorder = !has_option(given, "--sort");
    planned->reading.allows_no_values = planned->reading.keeps_signed = true;
    if (!load_all(planned, forces_sign, data)) return false;
    say_what_types_are_lost(planned, data);
    if (forces_sign && has_hashes(data))
        note("Hashes have no sign, so --signed changes nothing.");
    else if (forces_sign)
        note("The file holds signed integers of %s.", counted(data->width, "bit"));
    return true;
}

/* ---- The file ---- */

static choice codec_for(const arguments *given, const dataset *data) {
    if (has_option(given, "--codec")) return (choice){option_text(given, "--codec"), "as asked"};
    return choose_codec(data, has_option(given, "--smallest")     ? AIM_SMALLEST
                              : has_option(given, "--searchable") ? AIM_SEARCHABLE
                                                                  : AIM_QUICK);
}

static void say_what_was_done(FILE *to, const char *name, const dataset *data, choice chosen, size_t size) {
    double raw = (double)bytes_for(data, data->count);
    fprintf(to, "Packed %s with %s, %s. The round trip holds.\n", counted(data->count, "value"), chosen.spec,
            chosen.why);
    if (data->count == 0) {
        fprintf(to, "%s: %s for %s.\n", printable(name), counted(size, "byte"),
                counted(data->list_count, "empty list"));
        return;
    }
    fprintf(to, "%s: %s, %s bits per value; ", printable(name), counted(size, "byte"),
            bits_text(8 * (double)size / (double)data->count));
    if ((double)size < raw)
        fprintf(to, "that saves %.*f%% of the %s bytes of a raw array.\n", 1000 * (double)size < raw ? 4 : 1,
                100 - 100 * (double)size / raw, grouped(raw));
    else
        fprintf(to, "that saves nothing on the %s bytes of a raw array.\n", grouped(raw));
}

static outcome pack(const arguments *given) {
    inputs planned = {0};
    output_file out;
    if (!load_codecs(given) || !check_options(given) || !plan_inputs(given, &planned) ||
        !is_apart_from_inputs(option_text(given, "--out"), given->operands) ||
        !open_output(option_text(given, "--out"), has_option(given, "--force"), true, &out)) {
        free_inputs(&planned);
        return REFUSED;
    }

    dataset data = {0};
    packed_bytes packed = {0};
    bool ok = load_lists(given, &planned, &data);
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
    .options = (const command_option[]){{"--out FILE", "the file to write (default: standard output)"},
                                        {"--force", "replace that file if it is there"},
                                        {"--sort", "sort lists that are out of order; their order is lost"},
                                        {"--codec SPEC",
                                         "use this codec (default: a quick one that is near the smallest)"},
                                        {"--smallest", "choose the smallest codec, however slow"},
                                        {"--searchable", "choose a codec that answers queries in place"},
                                        INPUT_OPTIONS,
                                        {0}},
    .most_operands = SIZE_MAX,
    .run = pack,
};
