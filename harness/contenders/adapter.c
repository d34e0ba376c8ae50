#include "harness/contenders/adapter.h"

#include <stdio.h>

static const adapter *adapter_of(const bf_codec *codec) {
    return (const adapter *)codec->method;
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    return adapter_of(codec)->plugin.max_size(shape);
}

static bf_status encode(ENCODER_PARAMETERS) {
    return adapter_of(codec)->plugin.encode(shape, values, out, capacity, size);
}

static bf_status decode(DECODER_PARAMETERS) {
    return adapter_of(codec)->plugin.decode(shape, in, size, values);
}

typedef struct __attribute__((may_alias)) {
    bf_plugin_view handed;
} own_view;

static const bf_plugin_view *handed(const view *self) {
    return &OWN_PART(const own_view, self)->handed;
}

static bf_status get(const view *self, size_t index, uint64_t *value) {
    return adapter_of(self->codec)->own.get(handed(self), index, value);
}

static bf_status seek(const view *self, uint64_t least, size_t *index, uint64_t *value) {
    return adapter_of(self->codec)->own.seek(handed(self), least, index, value);
}

static bf_status intersect(const view *a, const view *b, void *values, size_t capacity, size_t *count) {
    return adapter_of(a->codec)->own.intersect(handed(a), handed(b), values, capacity, count);
}

static bf_status unite(const view *a, const view *b, void *values, size_t capacity, size_t *count) {
    return adapter_of(a->codec)->own.unite(handed(a), handed(b), values, capacity, count);
}

static void close_own(view *self) {
    adapter_of(self->codec)->own.close(&OWN_PART(own_view, self)->handed);
}

static bf_status open_view(view *self) {
    const adapter *of = adapter_of(self->codec);
    bf_plugin_view *own = &OWN_PART(own_view, self)->handed;
    *own = (bf_plugin_view){self->shape, self->in, self->size, NULL};
    self->queries = &of->queries;
    return of->own.open ? of->own.open(own) : BF_OK;
}

adapter adapter_for(const bf_plugin *plugin, const bf_plugin_queries *own, size_t file) {
    adapter made = {.method = {.name = plugin->name,
                               .summary = plugin->summary ? plugin->summary : "",
                               .family = FAMILY_PLUGIN,
                               .max_size = max_size,
                               .encode = encode,
                               .decode = decode,
                               .open_view = own ? open_view : NULL},
                    .plugin = *plugin,
                    .file = file};
    snprintf(made.indexed_spec, sizeof made.indexed_spec, "%s:index=128", plugin->name);
    if (!own) return made;
    made.own = *own;
    made.queries = (view_queries){.get = get,
                                  .seek = seek,
                                  .intersect = own->intersect ? intersect : NULL,
                                  .unite = own->unite ? unite : NULL,
                                  .close = own->close ? close_own : NULL};
    return made;
}
