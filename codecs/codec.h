/* What a codec implements. The library's entry points have dealt with empty lists and impossible shapes. */
#ifndef BITFLOOR_CODEC_H
#define BITFLOOR_CODEC_H

#include <bitfloor.h>

#include "codecs/kernels/kernels.h"
#include "common/integers.h"
#include "common/spec.h"

typedef struct bf_fields bf_fields;
typedef struct view view;

/* Codecs of one family share a colour in figures. */
typedef enum {
    FAMILY_BITS,
    FAMILY_BYTES,
    FAMILY_BLOCKS,
    FAMILY_PARTITIONS,
    FAMILY_ADAPTIVE,
    FAMILY_BASELINE,
    FAMILY_PLUGIN,
    FAMILY_COUNT
} bf_family;

/* The uses of a preset. Every codec also runs by default under its bare name, and in a run of queries too if
 * it has open_view and no preset with PRESET_QUERY_RUN. */
enum {
    PRESET_DEFAULT_RUN = 1 << 0, /* `run` and `verify` take it by default, after the bare name */
    PRESET_QUERY_RUN = 1 << 1,   /* it represents the codec by default where queries are timed */
    PRESET_REFERENCE = 1 << 2,   /* it only copies the values, and other speeds are given relative to it */
    PRESET_WELL_KNOWN = 1 << 3,  /* other systems use it, so a crowded figure still shows it clearly */
    PRESET_HEADLINE = 1 << 4,    /* the tables that summarise a run give it a column */
    /* It is a candidate when a codec is chosen for a file, with this aim. A candidate must have no limit. */
    PRESET_PACK_QUICK = 1 << 5,
    PRESET_PACK_SMALLEST = 1 << 6,
    PRESET_PACK_SEARCHABLE = 1 << 7
};

/* A spec that has a part to play in default runs, in reports or in the choice of a codec. */
typedef struct {
    const char *spec; /* NULL in unused slots */
    unsigned uses;    /* PRESET_ flags */
    /* Orders the candidates of one aim by speed, the fastest lowest. The first that is small enough is
     * chosen. Ranks differ within an aim, and leave gaps for new codecs. */
    unsigned speed_rank;
    const char *title; /* a name for figures, or NULL if the spec will do */
} bf_preset;

enum { BF_MAX_PRESETS = 6 };

typedef struct {
    const char *name, *summary;
    bf_family family;
    /* Every later version writes the same bytes. Otherwise a later encoder may find smaller streams. */
    bool has_stable_bytes;
    bool runs_on_kernels;         /* its main loops do; any other codec is scalar code on every CPU */
    bool ends_unmarked;           /* its format cannot always tell that a byte was cut off or added */
    bool has_large_tables;        /* its decoder takes over 40 kB of stack */
    const char *(*library)(void); /* a baseline's: the name and version of what it wraps */
    bf_parameter parameters[BF_MAX_PARAMETERS];
    bf_preset presets[BF_MAX_PRESETS];
    const char *limit; /* when it returns BF_UNSUPPORTED, if it ever does */
    size_t (*max_size)(const bf_codec *codec, bf_shape shape);
    bf_status (*encode)(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                        size_t capacity, size_t *size);
    bf_status (*decode)(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size, void *values);
    /* Optional: names the fields of a stream that encode wrote. */
    void (*describe)(const bf_codec *codec, bf_shape shape, bf_fields *fields);
    /* Optional, for a format with an index of its own: see search/view.h. */
    bf_status (*open_view)(view *self);
} bf_method;

struct bf_codec {
    const bf_method *method;
    const bf_kernels *kernels;
    bf_settings settings;
    size_t block; /* from index=N, or 0 */
};

/* The parameter that every codec has. */
extern const bf_parameter bf_index_parameter;
enum { SMALLEST_INDEXED = 16, LARGEST_INDEXED = 4096 };

/* What it stands for. These functions take a codec that has a `block`, and call that codec's own method. */
extern const bf_method bf_indexed_method;

/* A method's own parameters, and then that. */
void bf_all_parameters(const bf_method *method, bf_parameter all[BF_MAX_PARAMETERS]);

/* The library's codecs; NULL after the last. */
const bf_method *bf_method_at(size_t index);

/* Returns a method's presets in turn, and NULL after the last. */
static inline const bf_preset *bf_preset_of(const bf_method *method, size_t index) {
    return index < BF_MAX_PRESETS && method->presets[index].spec ? &method->presets[index] : NULL;
}

/* Returns in turn the presets of the library's codecs that have every flag in `uses`, and NULL after the
 * last. With uses == 0 it returns all presets. They come in the order of the table. */
const bf_preset *bf_preset_at(unsigned uses, size_t index);

/* Sets up a codec in the caller's memory, for methods in the table or outside it. */
bf_spec_fault bf_configure(bf_codec *codec, const bf_method *method, const char *spec);

/* The same for a method of the table. False for a spec that it does not know. */
bool bf_configure_by_name(bf_codec *codec, const char *spec);

bool bf_shape_is_possible(bf_shape shape);

/* Whether the values ascend as the shape says, and fit its width. */
bool bf_list_is_valid(const bf_kernels *kernels, bf_shape shape, const void *values);

/* Codecs that work bit by bit gain much from BMI2's shifts, which every x86 with vector kernels has. */
#ifdef __x86_64__
#define WITH_BIT_INSTRUCTIONS __attribute__((target("avx2,bmi,bmi2,lzcnt,movbe")))
#define HAS_BIT_INSTRUCTIONS(kernels) ((kernels) != &bf_scalar_kernels)
#else
#define WITH_BIT_INSTRUCTIONS
#define HAS_BIT_INSTRUCTIONS(kernels) ((void)(kernels), false)
#endif

/* Defines `static void name(kernels, parameters...)` from a BF_INLINE function of those parameters, compiled
 * with and without the instructions. `arguments` is their names, in brackets. */
#define FOR_EVERY_CPU(name, body, arguments, ...)                                \
    WITH_BIT_INSTRUCTIONS NOT_INLINED static void name##_newer(__VA_ARGS__) {    \
        body arguments;                                                          \
    }                                                                            \
    NOT_INLINED static void name##_older(__VA_ARGS__) {                          \
        body arguments;                                                          \
    }                                                                            \
    static void name(const bf_kernels *kernels, __VA_ARGS__) {                   \
        (HAS_BIT_INSTRUCTIONS(kernels) ? name##_newer : name##_older) arguments; \
    }

#define ENCODER_PARAMETERS \
    const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out, size_t capacity, size_t *size
#define DECODER_PARAMETERS const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size, void *values
#define BY_TYPE(body, ...) (is_wide(shape.width) ? body(__VA_ARGS__, true) : body(__VA_ARGS__, false))

/* Define a method's encode or decode from a BF_INLINE function that takes one more argument, `bool wide`. It
 * is compiled for each type of value, with and without those instructions. */
#define ENCODER_FOR_BOTH_TYPES(name, body)                                     \
    WITH_BIT_INSTRUCTIONS static bf_status name##_newer(ENCODER_PARAMETERS) {  \
        return BY_TYPE(body, codec, shape, values, out, capacity, size);       \
    }                                                                          \
    static bf_status name(ENCODER_PARAMETERS) {                                \
        return HAS_BIT_INSTRUCTIONS(codec->kernels)                            \
                   ? name##_newer(codec, shape, values, out, capacity, size)   \
                   : BY_TYPE(body, codec, shape, values, out, capacity, size); \
    }

#define DECODER_FOR_BOTH_TYPES(name, body)                                                           \
    WITH_BIT_INSTRUCTIONS static bf_status name##_newer(DECODER_PARAMETERS) {                        \
        return BY_TYPE(body, codec, shape, in, size, values);                                        \
    }                                                                                                \
    static bf_status name(DECODER_PARAMETERS) {                                                      \
        return HAS_BIT_INSTRUCTIONS(codec->kernels) ? name##_newer(codec, shape, in, size, values)   \
                                                    : BY_TYPE(body, codec, shape, in, size, values); \
    }

/* The same, for a function whose first argument is some large scratch memory. The stack then holds that once,
 * and not once for each inlined copy: every codec must run on a thread with 128 kB. */
#define ENCODER_WITH_SCRATCH(name, body, type)                                              \
    WITH_BIT_INSTRUCTIONS NOT_INLINED static bf_status name##_newer(void *restrict scratch, \
                                                                    ENCODER_PARAMETERS) {   \
        return BY_TYPE(body, scratch, codec, shape, values, out, capacity, size);           \
    }                                                                                       \
    NOT_INLINED static bf_status name##_older(void *restrict scratch, ENCODER_PARAMETERS) { \
        return BY_TYPE(body, scratch, codec, shape, values, out, capacity, size);           \
    }                                                                                       \
    static bf_status name(ENCODER_PARAMETERS) {                                             \
        type scratch;                                                                       \
        return (HAS_BIT_INSTRUCTIONS(codec->kernels) ? name##_newer : name##_older)(        \
            &scratch, codec, shape, values, out, capacity, size);                           \
    }

#define DECODER_WITH_SCRATCH(name, body, type)                                                              \
    WITH_BIT_INSTRUCTIONS NOT_INLINED static bf_status name##_newer(void *restrict scratch,                 \
                                                                    DECODER_PARAMETERS) {                   \
        return BY_TYPE(body, scratch, codec, shape, in, size, values);                                      \
    }                                                                                                       \
    NOT_INLINED static bf_status name##_older(void *restrict scratch, DECODER_PARAMETERS) {                 \
        return BY_TYPE(body, scratch, codec, shape, in, size, values);                                      \
    }                                                                                                       \
    static bf_status name(DECODER_PARAMETERS) {                                                             \
        type scratch;                                                                                       \
        return (HAS_BIT_INSTRUCTIONS(codec->kernels) ? name##_newer : name##_older)(&scratch, codec, shape, \
                                                                                    in, size, values);      \
    }

#endif
