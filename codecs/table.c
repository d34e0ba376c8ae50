/* The table of the library's codecs. One row here makes a codec listed, tested, fuzzed, benchmarked, gated
 * and plotted; everything else about the codec is in its descriptor.
 *
 * A row has the codec's name, whose descriptor is the variable bf_NAME. The other two columns say what a
 * library of only some codecs must keep for it: the groups of kernels that it calls (see kernels.h), and all
 * other codecs whose source files it needs, directly or not. cmake/ChooseCodecs.cmake reads the rows, so each
 * must be on one line. bf_codec_name shows the order to users, so new rows go last. */
#include "codecs/codec.h"

/* clang-format off */
#define EACH_METHOD(METHOD) \
    METHOD(unary, KERNELS_NONE, "") \
    METHOD(gamma, KERNELS_NONE, "") \
    METHOD(delta, KERNELS_NONE, "") \
    METHOD(simple, KERNELS_NONE, "") \
    METHOD(bucket, KERNELS_NONE, "") \
    METHOD(vtenc, KERNELS_NONE, "") \
    METHOD(souris, KERNELS_NONE, "") \
    METHOD(copy, KERNELS_NONE, "") \
    METHOD(varint, KERNELS_GAPS | KERNELS_VARINT, "") \
    METHOD(streamvbyte, KERNELS_STREAM_VBYTE, "") \
    METHOD(bitpack, KERNELS_GAPS | KERNELS_PACKING, "") \
    METHOD(pfor, KERNELS_GAPS | KERNELS_PACKING | KERNELS_PATCHING, "") \
    METHOD(simple8b, KERNELS_NONE, "") \
    METHOD(rice, KERNELS_NONE, "golomb") \
    METHOD(golomb, KERNELS_NONE, "") \
    METHOD(eliasfano, KERNELS_PACKING | KERNELS_ELIAS_FANO, "") \
    METHOD(pef, KERNELS_NONE, "") \
    METHOD(interpolative, KERNELS_NONE, "") \
    METHOD(ricepack, KERNELS_GAPS | KERNELS_PACKING | KERNELS_PATCHING | KERNELS_RICE, "") \
    METHOD(gapmix, KERNELS_NONE, "interpolative") \
    METHOD(gapfit, KERNELS_BINS, "interpolative") \
    METHOD(gapmix2, KERNELS_BINS, "gapfit gapmix interpolative") \
    METHOD(seekpack, KERNELS_ELIAS_FANO | KERNELS_SEEKPACK, "") \
    /* Add a new codec above this line. */
/* clang-format on */

/* With BITFLOOR_CODECS, CMake writes the chosen rows to a header, and they replace the table. */
#ifdef HAS_CHOSEN_CODECS
#include "chosen_codecs.h"
#undef EACH_METHOD
#define EACH_METHOD EACH_CHOSEN_METHOD
#endif

#define METHOD_DECLARATION(name, kernel_groups, other_codecs) extern const bf_method bf_##name;
#define METHOD_ROW(name, kernel_groups, other_codecs) {&bf_##name, (kernel_groups)},

EACH_METHOD(METHOD_DECLARATION)

static const struct {
    const bf_method *method;
    unsigned kernel_groups;
} method_table[] = {EACH_METHOD(METHOD_ROW)};

const bf_method *bf_method_at(size_t index) {
    return index < COUNT_OF(method_table) ? method_table[index].method : NULL;
}

unsigned bf_kernel_groups_at(size_t index) {
    assert(index < COUNT_OF(method_table));
    return method_table[index].kernel_groups;
}

const bf_preset *bf_preset_at(unsigned uses, size_t index) {
    for (size_t row = 0; bf_method_at(row); row++) {
        const bf_preset *preset;
        for (size_t i = 0; (preset = bf_preset_of(bf_method_at(row), i)); i++)
            if ((preset->uses & uses) == uses && index-- == 0) return preset;
    }
    return NULL;
}
