#include "harness/figures/names.h"

#include "common/integers.h"
#include "datasets/suites.h"
#include "harness/figures/lettering.h"

/* A spec has = in it too, but only ever between a parameter and its digits. */
size_t key_length(const char *setting) {
    for (const char *at = strchr(setting, '='); at; at = strchr(at + 1, '=')) {
        size_t digits = strspn(at + 1, "0123456789");
        bool is_in_spec = digits > 0 && memchr(setting, ':', (size_t)(at - setting)) &&
                          (at[1 + digits] == ',' || at[1 + digits] == '=');
        if (!is_in_spec) return at[1] ? (size_t)(at - setting) : 0;
    }
    return 0;
}

const char *text_for(words settings, const char *key) {
    size_t length = strlen(key);
    for (size_t i = settings.count; i-- > 0;)
        if (key_length(settings.items[i]) == length && length > 0 &&
            strncmp(settings.items[i], key, length) == 0)
            return settings.items[i] + length + 1;
    return NULL;
}

const char *dataset_name(words given, const char *dataset) {
    if (text_for(given, dataset)) return text_for(given, dataset);
    for (size_t i = 0; suite_at(i); i++)
        for (const suite_entry *entry = suite_at(i)->entries; entry->spec; entry++)
            if (entry->title && strcmp(entry->spec, dataset) == 0) return entry->title;
    return dataset;
}

const char *codec_name(words given, const char *spec) {
    static const char *const variants[][2] = {{"vtenc:root=0,skip=1,leaf=1", "vtenc, small"},
                                              {"vtenc:root=0,skip=1,leaf=256", "vtenc, fast"},
                                              {"lzma:gaps=1", "lzma on gaps"},
                                              {"zstd:gaps=1", "zstd on gaps"},
                                              {"eliasfano:select=1", "eliasfano with select"}};
    if (text_for(given, spec)) return fitted_name(text_for(given, spec));
    for (size_t i = 0; i < COUNT_OF(variants); i++)
        if (strcmp(spec, variants[i][0]) == 0) return fitted_name(variants[i][1]);
    const char *index = strstr(spec, ":index=");
    if (index && !strchr(index, ',') && index - spec < 64)
        return fitted_name(say("%.*s in blocks of %s", (int)(index - spec), spec, index + strlen(":index=")));
    return fitted_name(spec);
}
