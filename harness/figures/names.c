#include "harness/figures/names.h"

#include "common/integers.h"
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

const char *dataset_name(words given, const dataset_record *data) {
    const char *own = text_for(given, data->name);
    return own ? own : *data->title ? data->title : data->name;
}

const char *codec_name(words given, const result *row) {
    const char *own = text_for(given, row->codec);
    return fitted_name(own ? own : *row->codec_title ? row->codec_title : row->codec);
}
