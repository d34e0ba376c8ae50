/* Finds codecs by name, selects the specs of a run, and describes a spec for result files. */
#include "harness/codecs/registry.h"

#include <inttypes.h>
#include <stdlib.h>

#include "codecs/baselines/baselines.h"
#include "common/memory.h"
#include "common/suggest.h"
#include "harness/codecs/plugins.h"
#include "harness/results/results.h"

/* ---- Finding codecs ---- */

const bf_method *known_method_at(size_t index) {
    method_lister *const tables[] = {bf_method_at, bf_baseline_at, plugin_method_at};
    for (size_t table = 0; table < COUNT_OF(tables); table++)
        for (size_t i = 0; tables[table](i); i++)
            if (index-- == 0) return tables[table](i);
    return NULL;
}

static const char *known_method_name(const void *table, size_t index) {
    (void)table;
    const bf_method *method = known_method_at(index);
    return method ? method->name : NULL;
}

bool load_codecs(const arguments *given) {
    const char *isa = getenv("BITFLOOR_ISA");
    if (isa && !bf_is_isa_name(isa))
        return fail("BITFLOOR_ISA is '%s', but must be scalar, avx2, avx512 or neon", isa);
    words paths = option_values(given, "--plugin");
    for (size_t i = 0; i < paths.count; i++)
        if (!load_plugin(paths.items[i], known_method_at)) return false;
    return true;
}

/* Returns whether a refused spec gives a parameter several numbers, as k=1,2,4 and k=1-4 do. */
static bool lists_values(const char *spec) {
    for (const char *at = strchr(spec, '='); at; at = strchr(at + 1, '=')) {
        const char *end = at + 1 + strspn(at + 1, "0123456789");
        if (end > at + 1 && *end && strchr(",-:;/| ", *end) && strspn(end + 1, "0123456789") > 0) return true;
    }
    return false;
}

bool configure_codec(const char *spec, bf_codec *codec) {
    size_t index, length = bf_spec_name_length(spec);
    if (!find_name("codec", spec, length, known_method_name, NULL, &index))
        return fail("%s%s", failure(), plugin_method_at(0) ? "" : plugin_advice(keep_text(spec, length)));
    const bf_method *method = known_method_at(index);
    bf_spec_fault fault = bf_configure(codec, method, spec);
    if (fault.kind != SPEC_OK && lists_values(spec))
        return fail(
            "%s: a parameter takes one number; to compare several in `bitfloor run`, write a range as "
            "key=A..B, or repeat --codec",
            spec);
    for (size_t id = 0; fault.kind == SPEC_BAD_VALUE && id < WRAPPER_COUNT; id++) {
        const bf_parameter *parameter = &bf_wrapper_at(id)->parameter;
        if (fault.parameter == parameter && bf_wrapper_at(id)->takes_powers_of_two)
            return fail("%s: %s must be a power of two from %" PRIu64 " to %" PRIu64, spec, parameter->name,
                        parameter->least, parameter->most);
    }
    bf_parameter parameters[BF_MAX_PARAMETERS];
    bf_all_parameters(method, parameters);
    return check_spec(spec, parameters, fault);
}

/* ---- Columns ---- */

/* Returns the spec, with raw=1 added if that makes the codec accept any order, or NULL if nothing does. */
static const char *column_spec(const char *spec) {
    bf_codec codec;
    if (!configure_codec(spec, &codec)) return NULL;
    if (bf_accepts_any_order(&codec)) return spec;
    const char *raw = say("%s%c%s=1", spec, strchr(spec, ':') ? ',' : ':', RAW_PARAMETER_NAME);
    return bf_configure(&codec, codec.method, raw).kind == SPEC_OK && bf_accepts_any_order(&codec) ? raw
                                                                                                   : NULL;
}

bool adapt_spec_to_columns(const char **spec) {
    const char *adapted = column_spec(*spec), *others = "";
    if (adapted) {
        *spec = adapted;
        return true;
    }
    bf_codec codec;
    if (configure_codec(*spec, &codec) && codec.method->family == FAMILY_PLUGIN &&
        !column_spec(codec.method->name))
        return fail("the plug-in's codec %s does not declare that it accepts values in any order, which "
                    "--keep-order needs",
                    *spec);
    for (size_t i = 0; known_method_at(i); i++)
        if (column_spec(known_method_at(i)->name))
            others = append_item(others, ", ", known_method_at(i)->name);
    return fail("%s needs sorted values, so it cannot be used with --keep-order; these codecs can, without "
                "index=N or raw=0: %s",
                *spec, others);
}

/* ---- Sweeps: a spec with a range, such as "vtenc:leaf=1..8", stands for one spec per value ---- */

/* Each codec of a run takes a process and a file descriptor while the run is timed. */
enum { MOST_SWEPT_SPECS = 500 };

static void add_spec(words *specs, const char *spec) {
    if (!has_word(*specs, spec)) APPEND(*specs, spec);
}

/* The first range of a spec. In "a:b=1..8,c=2", `key` is "b", `before` is "a:b=" and `after` is ",c=2". */
typedef struct {
    const char *key, *before, *after;
    uint64_t first, last;
} spec_range;

/* Parses the range whose two dots `dots` points to. */
static bool parse_range(const char *spec, const char *dots, spec_range *range) {
    const char *first = dots, *last = dots + 2;
    while (first > spec && !strchr("=,:", first[-1])) first--;
    const char *key = first > spec && first[-1] == '=' ? first - 1 : NULL;
    while (key && key > spec && !strchr(",:", key[-1])) key--;
    range->after = last + strcspn(last, ",");
    if (!key || !bf_parse_decimal(first, (size_t)(dots - first), &range->first) ||
        !bf_parse_decimal(last, (size_t)(range->after - last), &range->last) || range->first > range->last)
        return fail("%s: write a range as key=A..B, with whole numbers and A at most B", spec);
    range->key = say("%.*s", (int)(first - 1 - key), key);
    range->before = say("%.*s", (int)(first - spec), spec);
    return true;
}

/* Narrows a range to the values that its parameter allows, and returns whether those are powers of two only.
 * An unknown codec or key leaves one value, so that configure_codec can name the mistake. So does a range
 * without a valid value. */
static bool narrow_range(const char *spec, spec_range *range) {
    bf_parameter parameters[BF_MAX_PARAMETERS] = {0};
    for (size_t i = 0; known_method_at(i); i++)
        if (bf_spec_has_name(spec, known_method_at(i)->name))
            bf_all_parameters(known_method_at(i), parameters);
    bool takes_powers_of_two = false;
    for (size_t id = 0; id < WRAPPER_COUNT; id++)
        if (strcmp(bf_wrapper_at(id)->parameter.name, range->key) == 0)
            takes_powers_of_two = bf_wrapper_at(id)->takes_powers_of_two;

    for (size_t i = 0; i < BF_MAX_PARAMETERS && parameters[i].name; i++) {
        if (strcmp(parameters[i].name, range->key) != 0) continue;
        uint64_t first = MAX(range->first, parameters[i].least), last = MIN(range->last, parameters[i].most);
        while (takes_powers_of_two && first <= last && ones_in(first) != 1) first++;
        if (first > last) break;
        range->first = first;
        range->last = last;
        return takes_powers_of_two;
    }
    range->last = range->first;
    return false;
}

/* Checks a spec and adds it to *specs. A spec with ranges adds every combination of their valid values.
 * `budget` is the number of specs that the sweep may still add. */
static bool add_swept_specs(words *specs, const char *spec, size_t *budget) {
    const char *dots = strstr(spec + bf_spec_name_length(spec), "..");
    if (!dots) {
        bf_codec codec;
        if (!configure_codec(spec, &codec)) return false;
        if (*budget == 0)
            return fail("a sweep may have at most %d specs; narrow its range", MOST_SWEPT_SPECS);
        --*budget;
        add_spec(specs, spec);
        return true;
    }
    spec_range range;
    if (!parse_range(spec, dots, &range)) return false;
    bool doubles = narrow_range(spec, &range);
    for (uint64_t value = range.first, step;; value += step) {
        if (!add_swept_specs(specs, say("%s%" PRIu64 "%s", range.before, value, range.after), budget))
            return false;
        step = doubles ? value : 1;
        if (step > range.last - value) return true;
    }
}

/* ---- Selecting the specs of a run ---- */

/* Adds the method's presets that have this use. Returns false if it has none. */
static bool add_presets(words *specs, const bf_method *method, unsigned use) {
    bool has_any = false;
    for (size_t i = 0; bf_preset_of(method, i); i++) {
        if (!(method->presets[i].uses & use)) continue;
        add_spec(specs, method->presets[i].spec);
        has_any = true;
    }
    return has_any;
}

void add_query_codecs(words *specs) {
    for (size_t i = 0; known_method_at(i); i++) {
        const bf_method *method = known_method_at(i);
        if (method->family == FAMILY_PLUGIN)
            add_spec(specs, plugin_query_spec(method));
        else if (!add_presets(specs, method, PRESET_QUERY_RUN) && method->open_view)
            add_spec(specs, method->name);
    }
}

/* Returns whether any of the named specs is a codec of the plug-in that `method` came from. */
static bool names_same_plugin(words named, const bf_method *method) {
    for (size_t i = 0; i < named.count; i++) {
        bf_codec codec;
        if (configure_codec(named.items[i], &codec) && share_plugin(codec.method, method)) return true;
    }
    return false;
}

static void add_default_codecs(words *specs) {
    for (size_t i = 0; known_method_at(i); i++) {
        add_spec(specs, known_method_at(i)->name);
        add_presets(specs, known_method_at(i), PRESET_DEFAULT_RUN);
    }
}

static bool select_for_sorted_lists(const arguments *given, words *specs) {
    words named = option_values(given, "--codec");
    bool has_queries = has_option(given, "--queries");
    if (named.count == 0) {
        (has_queries ? add_query_codecs : add_default_codecs)(specs);
        return true;
    }
    for (size_t i = 0; i < named.count; i++)
        if (!add_swept_specs(specs, named.items[i], &(size_t){MOST_SWEPT_SPECS})) return false;
    size_t named_count = specs->count;
    const bf_method *method;
    for (size_t i = 0; (method = plugin_method_at(i)); i++)
        if (!names_same_plugin((words){specs->items, named_count}, method))
            add_spec(specs, has_queries ? plugin_query_spec(method) : method->name);
    return true;
}

bool select_codecs(const arguments *given, words *specs) {
    if (!has_option(given, "--keep-order")) return select_for_sorted_lists(given, specs);
    if (has_option(given, "--queries"))
        return fail("only sorted lists can be searched; give only one of --keep-order and --queries");
    words sorted = {0};
    bool ok = select_for_sorted_lists(given, &sorted), are_named = has_option(given, "--codec");
    for (size_t i = 0; ok && i < sorted.count; i++) {
        const char *spec = sorted.items[i];
        bf_codec codec;
        bool is_plugin_codec = configure_codec(spec, &codec) && codec.method->family == FAMILY_PLUGIN;
        if (!are_named && !is_plugin_codec && !column_spec(spec)) continue;
        ok = adapt_spec_to_columns(&spec);
        if (ok) add_spec(specs, spec);
    }
    free(sorted.items);
    return ok;
}

/* ---- Describing a spec ---- */

/* Returns the preset with exactly this spec, or one with no uses and no title. */
static bf_preset preset_for(const bf_method *method, const char *spec) {
    for (size_t i = 0; bf_preset_of(method, i); i++)
        if (strcmp(method->presets[i].spec, spec) == 0) return method->presets[i];
    return (bf_preset){.spec = spec};
}

const char *codec_role(const bf_codec *codec, const char *spec) {
    static const struct {
        unsigned use;
        const char *role;
    } roles[] = {{PRESET_REFERENCE, ROLE_REFERENCE},
                 {PRESET_WELL_KNOWN, ROLE_WELL_KNOWN},
                 {PRESET_QUERY_RUN, ROLE_SEARCH},
                 {PRESET_HEADLINE, ROLE_HEADLINE},
                 {PRESET_IN_USE, ROLE_IN_USE}};
    unsigned uses = preset_for(codec->method, spec).uses;
    /* ROLE_SEARCH explains why a spec is missing from other datasets, which one that always runs is not. */
    if (uses & PRESET_DEFAULT_RUN || strcmp(spec, codec->method->name) == 0)
        uses &= ~(unsigned)PRESET_QUERY_RUN;
    const char *text = "";
    for (size_t i = 0; i < COUNT_OF(roles); i++)
        if (uses & roles[i].use) text = append_item(text, " ", roles[i].role);
    return codec->method->proves_size_only ? append_item(text, " ", ROLE_SIZE_ONLY) : text;
}

const char *codec_title(const bf_codec *codec, const char *spec) {
    const char *title = preset_for(codec->method, spec).title;
    if (title) return title;
    /* A spec that sets nothing but raw=1, or nothing but one wrapper, is put into words. */
    if (strcmp(spec + bf_spec_name_length(spec), ":" RAW_PARAMETER_NAME "=1") == 0)
        return say("%s, any order", codec->method->name);
    for (size_t id = 0; id < WRAPPER_COUNT && !strchr(spec, ','); id++)
        if (codec->wrappers[id].inner)
            return say("%s %s %" PRIu64, codec->method->name, bf_wrapper_at(id)->title,
                       codec->wrappers[id].value);
    return "";
}

const char *family_name(bf_family family) {
    static const char *const names[FAMILY_COUNT] = {
        [FAMILY_BITS] = FAMILY_NAME_BITS,         [FAMILY_BYTES] = FAMILY_NAME_BYTES,
        [FAMILY_BLOCKS] = FAMILY_NAME_BLOCKS,     [FAMILY_PARTITIONS] = FAMILY_NAME_PARTITIONS,
        [FAMILY_ADAPTIVE] = FAMILY_NAME_ADAPTIVE, [FAMILY_BASELINE] = FAMILY_NAME_BASELINE,
        [FAMILY_PLUGIN] = FAMILY_NAME_PLUGIN,
    };
    return names[family];
}
