#include "harness/contenders/contenders.h"

#include <stdlib.h>

#include "codecs/baselines/baselines.h"
#include "common/memory.h"
#include "common/suggest.h"
#include "harness/contenders/plugins.h"
#include "harness/results/results.h"

/* Settings that run beside every codec's defaults. */
static const char *const variants[] = {"vtenc:root=0,skip=1,leaf=1", "vtenc:root=0,skip=1,leaf=256",
                                       "lzma:gaps=1", "zstd:gaps=1"};

/* With the codecs that have an index of their own, these are the field for queries. */
static const char *const indexed_variants[] = {"eliasfano:select=1", "bitpack:index=128",
                                               "pfor:index=128",     "ricepack:index=128",
                                               "varint:index=64",    "interpolative:index=64"};

const bf_method *contender_at(size_t index) {
    const bf_method *(*const tables[])(size_t) = {bf_method_at, bf_baseline_at, plugin_method_at};
    for (size_t table = 0; table < COUNT_OF(tables); table++)
        for (size_t i = 0; tables[table](i); i++)
            if (index-- == 0) return tables[table](i);
    return NULL;
}

static const char *contender_name(const void *table, size_t index) {
    (void)table;
    const bf_method *method = contender_at(index);
    return method ? method->name : NULL;
}

bool load_contenders(const arguments *given) {
    const char *isa = getenv("BITFLOOR_ISA");
    if (isa && !bf_is_isa_name(isa))
        return fail("BITFLOOR_ISA is '%s'; it may be scalar, avx2, avx512 or neon", isa);
    words paths = given->options[OPTION_PLUGIN];
    for (size_t i = 0; i < paths.count; i++)
        if (!load_plugin(paths.items[i], contender_at)) return false;
    return true;
}

bool open_contender(const char *spec, bf_codec *codec) {
    size_t index;
    if (!find_name("codec", spec, bf_spec_name_length(spec), contender_name, NULL, &index)) return false;
    const bf_method *method = contender_at(index);
    bf_spec_fault fault = bf_configure(codec, method, spec);
    if (fault.kind == SPEC_BAD_VALUE && fault.parameter == &bf_index_parameter)
        return fail("%s: index must be a power of two from %d to %d", spec, SMALLEST_INDEXED,
                    LARGEST_INDEXED);
    bf_parameter parameters[BF_MAX_PARAMETERS];
    bf_all_parameters(method, parameters);
    return spec_is_sound(spec, parameters, fault);
}

static bool names_its_plugin(words asked, const bf_method *method) {
    for (size_t i = 0; i < asked.count; i++) {
        bf_codec codec;
        if (open_contender(asked.items[i], &codec) && are_of_one_plugin(codec.method, method)) return true;
    }
    return false;
}

const char *codec_role(const char *spec) {
    static const char *const well_known[] = {"varint",  "streamvbyte", "bitpack",
                                             "pfor",    "eliasfano",   "interpolative",
                                             "roaring", "lzma:gaps=1", "zstd:gaps=1"};
    if (strcmp(spec, "copy") == 0) return ROLE_REFERENCE;
    if (has_word((words){(const char **)well_known, COUNT_OF(well_known)}, spec)) return ROLE_WELL_KNOWN;
    return has_word((words){(const char **)indexed_variants, COUNT_OF(indexed_variants)}, spec) ? ROLE_SEARCH
                                                                                                : "";
}

const char *codec_title(const char *spec) {
    static const char *const titles[][2] = {{"vtenc:root=0,skip=1,leaf=1", "vtenc, small"},
                                            {"vtenc:root=0,skip=1,leaf=256", "vtenc, fast"},
                                            {"lzma:gaps=1", "lzma on gaps"},
                                            {"zstd:gaps=1", "zstd on gaps"},
                                            {"eliasfano:select=1", "eliasfano with select"}};
    for (size_t i = 0; i < COUNT_OF(titles); i++)
        if (strcmp(spec, titles[i][0]) == 0) return titles[i][1];
    const char *index = strstr(spec, ":index=");
    return index && !strchr(index, ',')
               ? say("%.*s in blocks of %s", (int)(index - spec), spec, index + strlen(":index="))
               : "";
}

void add_field_for_queries(words *specs) {
    for (size_t i = 0; contender_at(i); i++) {
        const bf_method *method = contender_at(i);
        const char *spec = method->family == FAMILY_PLUGIN ? spec_for_queries(method)
                           : method->open_view             ? method->name
                                                           : NULL;
        for (size_t v = 0; v < COUNT_OF(indexed_variants); v++)
            if (bf_spec_has_name(indexed_variants[v], method->name)) spec = indexed_variants[v];
        if (spec && !has_word(*specs, spec)) APPEND(*specs, spec);
    }
}

bool choose_contenders(const arguments *given, words *specs) {
    words asked = given->options[OPTION_CODEC];
    bool has_queries = has_option(given, OPTION_QUERIES);
    if (has_queries && asked.count == 0) {
        add_field_for_queries(specs);
        return true;
    }
    for (size_t i = 0; i < asked.count; i++) {
        bf_codec codec;
        if (!open_contender(asked.items[i], &codec)) return false;
        if (!has_word(*specs, asked.items[i])) APPEND(*specs, asked.items[i]);
    }
    for (size_t i = 0; asked.count > 0 && plugin_method_at(i); i++)
        if (!names_its_plugin(asked, plugin_method_at(i)))
            APPEND(*specs, has_queries ? spec_for_queries(plugin_method_at(i)) : plugin_method_at(i)->name);
    for (size_t i = 0; asked.count == 0 && contender_at(i); i++) {
        const char *name = contender_at(i)->name;
        APPEND(*specs, name);
        for (size_t v = 0; v < COUNT_OF(variants); v++)
            if (bf_spec_has_name(variants[v], name)) APPEND(*specs, variants[v]);
    }
    return true;
}

const char *family_name(bf_family family) {
    static const char *const names[FAMILY_COUNT] = {
        [FAMILY_BITS] = "bits",         [FAMILY_BYTES] = "bytes",
        [FAMILY_BLOCKS] = "blocks",     [FAMILY_PARTITIONS] = "partitions",
        [FAMILY_ADAPTIVE] = "adaptive", [FAMILY_BASELINE] = "baseline",
        [FAMILY_PLUGIN] = "plugin",
    };
    return names[family];
}
