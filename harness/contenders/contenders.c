#include "harness/contenders/contenders.h"

#include <stdlib.h>

#include "codecs/baselines/baselines.h"
#include "common/memory.h"
#include "common/suggest.h"
#include "harness/contenders/plugins.h"

/* Settings that run beside every codec's defaults. */
static const char *const variants[] = {"vtenc:root=0,skip=1,leaf=1", "vtenc:root=0,skip=1,leaf=256",
                                       "lzma:gaps=1", "zstd:gaps=1"};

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
    return spec_is_sound(spec, method->parameters, bf_configure(codec, method, spec));
}

static bool names_its_plugin(words asked, const bf_method *method) {
    for (size_t i = 0; i < asked.count; i++) {
        bf_codec codec;
        if (open_contender(asked.items[i], &codec) && are_of_one_plugin(codec.method, method)) return true;
    }
    return false;
}

bool choose_contenders(const arguments *given, words *specs) {
    words asked = given->options[OPTION_CODEC];
    for (size_t i = 0; i < asked.count; i++) {
        bf_codec codec;
        if (!open_contender(asked.items[i], &codec)) return false;
        if (!has_word(*specs, asked.items[i])) APPEND(*specs, asked.items[i]);
    }
    for (size_t i = 0; asked.count > 0 && plugin_method_at(i); i++)
        if (!names_its_plugin(asked, plugin_method_at(i))) APPEND(*specs, plugin_method_at(i)->name);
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

bf_family family_of(const char *name, const char *spec) {
    for (bf_family family = 0; family < FAMILY_COUNT; family++)
        if (strcmp(family_name(family), name) == 0) return family;
    for (size_t i = 0; contender_at(i); i++)
        if (bf_spec_has_name(spec, contender_at(i)->name)) return contender_at(i)->family;
    return FAMILY_PLUGIN;
}
