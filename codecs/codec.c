/* Turns a spec into an open codec: a method, its settings, and the chain of wrappers around it. */
#include "codecs/codec.h"

#define WRAPPER_DECLARATION(id, descriptor) extern const bf_wrapper descriptor;
#define WRAPPER_ADDRESS(id, descriptor) &(descriptor),

EACH_WRAPPER(WRAPPER_DECLARATION)

const bf_wrapper *bf_wrapper_at(size_t id) {
    static const bf_wrapper *const wrappers[] = {EACH_WRAPPER(WRAPPER_ADDRESS)};
    return id < WRAPPER_COUNT ? wrappers[id] : NULL;
}

bf_codec bf_default_codec(const bf_method *method, const bf_kernels *kernels) {
    return (bf_codec){.outermost = method,
                      .method = method,
                      .kernels = kernels,
                      .settings = bf_default_settings(method->parameters)};
}

void bf_wrap(bf_codec *codec, bf_wrapper_id id, uint64_t value) {
    assert(id < WRAPPER_COUNT && value > 0);
    for (size_t outer = id; outer < WRAPPER_COUNT; outer++) assert(!codec->wrappers[outer].inner);
    codec->wrappers[id] = (bf_wrapper_link){codec->outermost, value};
    codec->outermost = &bf_wrapper_at(id)->method;
}

void bf_all_parameters(const bf_method *method, bf_parameter parameters[BF_MAX_PARAMETERS]) {
    size_t method_count = bf_parameter_count(method->parameters);
    assert(method_count + WRAPPER_COUNT <= BF_MAX_PARAMETERS);
    memcpy(parameters, method->parameters, sizeof method->parameters);
    for (size_t id = 0; id < WRAPPER_COUNT; id++)
        parameters[method_count + id] = bf_wrapper_at(id)->parameter;
}

/* The spec is parsed against one list of parameters, so its keys may come in any order. The method then gets
 * the first settings, and each wrapper one of the rest. */
bf_spec_fault bf_configure(bf_codec *codec, const bf_method *method, const char *spec) {
    *codec = bf_default_codec(method, bf_choose_kernels());
    size_t method_count = bf_parameter_count(method->parameters);
    bf_parameter parameters[BF_MAX_PARAMETERS];
    bf_all_parameters(method, parameters);
    bf_settings settings;
    bf_spec_fault fault = bf_spec_parse(spec, parameters, &settings);
    if (fault.parameter) { /* It points into a local array, so the caller gets the original. */
        size_t index = (size_t)(fault.parameter - parameters);
        fault.parameter = index < method_count ? &method->parameters[index]
                                               : &bf_wrapper_at(index - method_count)->parameter;
    }
    if (fault.kind != SPEC_OK) return fault;

    for (size_t i = 0; i < method_count; i++) {
        codec->settings.value[i] = settings.value[i];
        codec->settings.given[i] = settings.given[i];
    }
    for (bf_wrapper_id id = 0; id < WRAPPER_COUNT; id++) {
        const bf_wrapper *wrapper = bf_wrapper_at(id);
        uint64_t value = settings.value[method_count + id];
        if (wrapper->takes_powers_of_two && ones_in(value) > 1)
            return (bf_spec_fault){SPEC_BAD_VALUE, spec, 0, &wrapper->parameter};
        if (value > 0) bf_wrap(codec, id, value);
    }
    return fault;
}

bool bf_configure_by_name(bf_codec *codec, const char *spec) {
    const bf_method *method;
    for (size_t i = 0; (method = bf_method_at(i)); i++)
        if (bf_spec_has_name(spec, method->name)) return bf_configure(codec, method, spec).kind == SPEC_OK;
    return false;
}

bool bf_accepts_any_order(const bf_codec *codec) {
    if (codec->outermost != codec->method) return false;
    if (codec->method->accepts_any_order) return true;
    const bf_parameter *parameters = codec->method->parameters;
    for (size_t i = 0; i < bf_parameter_count(parameters); i++)
        if (strcmp(parameters[i].name, RAW_PARAMETER_NAME) == 0) return codec->settings.value[i];
    return false;
}
