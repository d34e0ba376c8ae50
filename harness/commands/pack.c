/* `bitfloor pack`: stores the inputs in a .bf file, and tells the user what the file does not keep. */
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/dataset.h"
#include "harness/codecs/registry.h"
#include "harness/commands/command.h"
#include "harness/inputs/inputs.h"
#include "harness/packing/packer.h"
#include "harness/results/wording.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/terminal.h"

/* Checks the options that decide the codec, before any input is read. *spec receives the spec that --codec
 * asks for, or NULL. */
static bool check_options(const arguments *given, const char **spec) {
    bool keeps_order = has_option(given, "--keep-order");
    if (keeps_order && has_option(given, "--sort")) return fail("give only one of --keep-order and --sort");
    if (keeps_order && has_option(given, "--searchable"))
        return fail("only sorted lists can be searched; give only one of --keep-order and --searchable");
    if (asks_for_several_columns(given))
        return fail(
            "a .bf file has one width and one codec, and no names of columns; pack each column into a "
            "file of its own, with one --column");
    if (option_values(given, "--codec").count + has_option(given, "--smallest") +
            has_option(given, "--searchable") >
        1)
        return fail("a file has one codec; give only one of --codec, --smallest and --searchable");
    *spec = option_text(given, "--codec");
    bf_codec codec;
    if (!*spec) return true;
    if (!configure_codec(*spec, &codec) || (keeps_order && !adapt_spec_to_columns(spec))) return false;
    if (strlen(*spec) > BF_MAX_SPEC_LENGTH)
        return fail("the codec's spec is longer than %d bytes", BF_MAX_SPEC_LENGTH);
    return is_in_library(codec.method->family) ||
           fail("%s is only a baseline to measure against; a .bf file needs a codec of libbitfloor", *spec);
}

/* ---- What the file does not keep ---- */

static void note_loss(const char *loss) {
    note("  left behind: %s", loss);
}

static void note_lost_spellings(unsigned spellings) {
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
        {SPELT_SCALED, "the scale of --decimals, so that 1.25 under --decimals 2 comes back as 125"},
        {SPELT_IN_GROUPS, "thousands separators"},
        {SPELT_PADDED, "leading zeros and plus signs, so that 007 comes back as 7"},
        {SPELT_RANGE, "the spelling of ranges, so that 1-3 comes back as 1,2,3"},
        {SPELT_ADDRESS, "the dots of addresses, which come back as plain integers"},
        {SPELT_ADDRESS_BLOCK, "the prefix lengths of address blocks, such as /24"},
    };
    for (size_t i = 0; i < COUNT_OF(losses); i++)
        if (spellings & losses[i].spelling) note_loss(losses[i].loss);
}

static void note_dropped_by_options(const inputs *planned, const input *loaded) {
    if (planned->reading.group_by && loaded->path)
        note_loss("the keys of --group-by; the lists are in the order in which their keys first appear");
    if (loaded->account.unsorted_lists)
        note_loss(
            say("the order of the values in %s (--sort)", counted(loaded->account.unsorted_lists, "list")));
    if (loaded->repeats_dropped) note_loss(say("%s (--unique)", counted(loaded->repeats_dropped, "repeat")));
    if (loaded->cut_from > 1)
        note_loss(say("which blocks belong to which of the %s (--block)", counted(loaded->cut_from, "list")));
    if (loaded->sampled_from)
        note_loss(say("%s of %s (--sample)", exactly(loaded->sampled_from - loaded->data.list_count),
                      counted(loaded->sampled_from, loaded->block ? "block" : "list")));
}

/* Only an input's values go into the file. This function names everything else that the input had. */
static void note_input_losses(const inputs *planned, const input *loaded) {
    const read_account *account = &loaded->account;
    for (left_part part = 0; part < LEFT_PARTS; part++)
        if (account->left_behind[part]) note_loss(account->left_behind[part]);
    if (loaded->nulls) note_loss(say("the places of %s", describe_nulls(account)));
    if (account->unit)
        note_loss(say("the unit of the values, which come back as plain integers: %s", account->unit));
    note_lost_spellings(account->spellings);
    note_dropped_by_options(planned, loaded);
}

/* The unit of times and the type of the values are known only once all inputs are joined. */
static void note_lost_types(const inputs *planned, const dataset *data) {
    const char *type = say("%sint%zu", data->is_signed ? "" : "u", 8 * bytes_for(data, 1)),
               *other_type = NULL;
    bool holds_times = false, lacks_dates = false;
    unsigned time_digits = 0;
    for (const input *loaded = planned->items; loaded < END_OF(*planned); loaded++) {
        const read_account *account = &loaded->account;
        holds_times |= account->holds_times;
        lacks_dates |= account->lacks_dates;
        time_digits = MAX(time_digits, account->time_digits);
        if (account->array_type && strcmp(account->array_type, type) != 0) other_type = account->array_type;
    }
    if (holds_times)
        note_loss(say("the spelling and zones of times, which come back as plain integers: %s since %s",
                      time_unit_name(time_digits), lacks_dates ? "midnight" : "1970 in UTC"));
    if (other_type) note_loss(say("the NumPy type %s; the values come back as %s", other_type, type));
}

/* ---- The lists ---- */

static void show_reading(const char *name, uint64_t done, uint64_t size) {
    progress_share("reading", name, done, size);
}

/* Adds one list's values to the joined dataset, converting times to its unit. `values` are as the user gave
 * them, so signed ones are int32_t or int64_t. */
static bool add_values(collector *joined, const input *loaded, const void *values, size_t count) {
    const dataset *data = &loaded->data;
    if (!loaded->account.holds_times)
        return collect_array(joined, values, count, data->width, data->is_signed) &&
               check_times_are_unmixed(joined);
    bool wide = is_wide(data->width);
    for (size_t i = 0; i < count; i++) {
        int64_t time =
            data->is_signed ? signed_value_at(values, i, wide) : (int64_t)value_at(values, i, wide);
        if (!collect_time_in_units(joined, time, loaded->account.time_digits)) return false;
    }
    return true;
}

/* Adds all the lists of an input to the joined dataset. This overwrites the input's signed values. */
static bool add_lists(collector *joined, const inputs *planned, const input *loaded) {
    const dataset *data = &loaded->data;
    bool wide = is_wide(data->width);
    note("  in the file, its lists start at list %s", exactly(joined->data.list_count + 1));
    /* A change of unit changes the width that times need, so they do not keep the width of their input. */
    if (loaded->account.holds_times && joined->data.count == 0) request_width(joined, planned->reading.width);
    for (size_t list = 0; list < data->list_count; list++) {
        void *values = list_values(data, list);
        size_t count = list_length(data, list);
        for (size_t i = 0; data->is_signed && i < count; i++)
            set_value(values, i, value_at(values, i, wide) - (UINT64_C(1) << (data->width - 1)), wide);
        if (!add_values(joined, loaded, values, count) || !end_list(joined))
            return fail("%s: %s", loaded->name, failure());
    }
    return true;
}

/* Applies --signed offset. An explicit --width is kept. */
static bool force_sign(const inputs *planned, dataset *data) {
    return data->is_signed || has_hashes(data) || make_signed(data, planned->reading.width == 0);
}

/* Loads the inputs into one dataset. Several inputs get a width that fits them all, and one unit of time. */
static bool load_and_join(inputs *planned, bool forces_sign, dataset *data) {
    collector joined = collector_start(0);
    joined.keeps_signed = true;
    bool ok = true;
    watch_files(show_reading);
    for (input *loaded = planned->items; ok && loaded < END_OF(*planned); loaded++) {
        ok = load_input(planned, loaded) &&
             (!forces_sign || force_sign(planned, &loaded->data) || fail("%s: %s", loaded->name, failure()));
        if (ok) note_input_losses(planned, loaded);
        if (planned->count == 1) {
            *data = loaded->data;
            loaded->data = (dataset){0};
            return ok;
        }
        ok = ok && add_lists(&joined, planned, loaded);
        dataset_free(&loaded->data);
    }
    if (!ok) joined.data.count = 0;
    *data = collector_finish(&joined);
    if (planned->reading.keeps_order) keep_order_of(data);
    if (ok) dataset_sort(data);
    /* Times and empty lists do not carry their input's sign into the joined dataset. */
    return ok && (!forces_sign || force_sign(planned, data));
}

/* Reads the inputs as the options of pack ask, and says which parts of them the file will not keep. */
static bool load_lists(const arguments *given, inputs *planned, dataset *data) {
    bool forces_sign = has_option(given, "--signed") && !planned->zigzag;
    if (planned->zigzag)
        note("A .bf file always stores signed values with an offset, so --signed zigzag has no effect.");
    planned->zigzag = false;
    planned->refuses_disorder = !has_option(given, "--sort");
    planned->reading.allows_no_values = planned->reading.keeps_signed = true;
    if (!load_and_join(planned, forces_sign, data)) return false;
    note_lost_types(planned, data);
    if (forces_sign && has_hashes(data))
        note("Hashes have no sign, so --signed has no effect.");
    else if (forces_sign)
        note("The file holds signed integers of %s.", counted(data->width, "bit"));
    return true;
}

/* ---- The file ---- */

typedef struct {
    const char *spec;
    const char *reason; /* follows the spec in the summary */
} pack_codec;

/* Keeps the spec from --codec, or chooses one for the aim that the options give. */
static bool select_pack_codec(const arguments *given, const dataset *data, pack_codec *codec) {
    static const char *const reasons[] = {[BF_AIM_QUICK] = "a quick codec that is near the smallest",
                                          [BF_AIM_SMALLEST] = "the smallest",
                                          [BF_AIM_SEARCHABLE] = "which answers queries in place"};
    if (codec->spec) {
        codec->reason = "as requested";
        return true;
    }
    bf_aim aim = has_option(given, "--smallest")     ? BF_AIM_SMALLEST
                 : has_option(given, "--searchable") ? BF_AIM_SEARCHABLE
                                                     : BF_AIM_QUICK;
    codec->reason = reasons[aim];
    return choose_packing_codec(data, aim, &codec->spec);
}

static void print_summary(FILE *stream, const char *name, const dataset *data, pack_codec codec,
                          size_t size) {
    double raw = (double)bytes_for(data, data->count);
    fprintf(stream, "Packed %s with %s, %s. The round trip was verified.\n", counted(data->count, "value"),
            codec.spec, codec.reason);
    if (data->count == 0) {
        fprintf(stream, "%s: %s for %s.\n", printable(name), counted(size, "byte"),
                counted(data->list_count, "empty list"));
        return;
    }
    fprintf(stream, "%s: %s, %s bits per value; ", printable(name), counted(size, "byte"),
            bits_text(8 * (double)size / (double)data->count));
    if ((double)size < raw)
        fprintf(stream, "this saves %.*f%% of the %s bytes of a raw array.\n",
                1000 * (double)size < raw ? 4 : 1, 100 - 100 * (double)size / raw, grouped(raw));
    else
        fprintf(stream, "this is no smaller than a raw array of %s bytes.\n", grouped(raw));
}

static outcome pack(const arguments *given) {
    inputs planned = {0};
    output_file out;
    pack_codec codec = {0};
    if (!load_codecs(given) || !check_options(given, &codec.spec) || !plan_inputs(given, &planned) ||
        !is_apart_from_inputs(option_text(given, "--out"), given->operands) ||
        !open_output(option_text(given, "--out"), has_option(given, "--force"), true, &out)) {
        free_inputs(&planned);
        return REFUSED;
    }

    dataset data = {0};
    packed_bytes packed = {0};
    bool ok = load_lists(given, &planned, &data) && select_pack_codec(given, &data, &codec) &&
              pack_dataset(&data, codec.spec, out.name, &packed);
    bool has_failed_round_trip = ok && !verify_packed(&data, packed, out.name);
    progress_clear();
    /* The summary must not be mixed into a file that goes to standard output. */
    FILE *stream = out.path ? stdout : stderr;
    ok = close_output(&out, ok && !has_failed_round_trip && write_output(&out, packed.bytes, packed.size));
    if (ok) print_summary(stream, out.name, &data, codec, packed.size);
    if (has_failed_round_trip) note("bitfloor: %s", failure());
    free(packed.bytes);
    dataset_free(&data);
    free_inputs(&planned);
    return ok ? ALL_WELL : has_failed_round_trip ? FAULT_FOUND : REFUSED;
}

const command pack_command = {
    .name = "pack",
    .usage = "[FILE|DIR|-]... --out X.bf [OPTION]...",
    .summary = "store lists in a .bf file, which describes and checks itself",
    .examples = "  bitfloor pack ids.txt --out ids.bf\n"
                "  bitfloor pack postings.txt --searchable --out postings.bf\n"
                "  bitfloor pack flights.csv --column delay --keep-order --out delay.bf\n"
                "  git rev-list --objects --all | bitfloor pack - --sort --smallest --out objects.bf\n",
    .options = (const command_option[]){{"--out FILE", "the file to write (default: standard output)"},
                                        {"--force", "replace the file if it exists"},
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
