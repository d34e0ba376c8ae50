/* What a codec implements, and how a spec becomes an open codec.
 *
 * A *method* (bf_method) is the descriptor of one format: its name, parameters, presets and functions. A
 * *codec* (bf_codec) is a method with settings, kernels for this CPU, and any *wrappers* that the spec asks
 * for. A wrapper, such as index=N, is a method that stores a list with the help of the method inside it. A
 * *spec* is the text that names a method and its settings, such as "pfor:index=128". */
#ifndef BITFLOOR_CODEC_H
#define BITFLOOR_CODEC_H

#include <bitfloor.h>

#include "codecs/kernels/kernels.h"
#include "common/integers.h"
#include "common/spec.h"

typedef struct bf_fields bf_fields;
typedef struct search_view search_view;

/* ---- Methods ---- */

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

/* The uses of a preset (bf_preset, below). A codec needs no preset to be in a default run: its *bare name*,
 * the spec with no settings, is always included. A default run of queries takes the presets with
 * PRESET_QUERY_RUN. If a method has none, that run takes the bare name, provided that the method has
 * open_view. */
enum {
    PRESET_DEFAULT_RUN = 1 << 0, /* `run` and `verify` take it by default, after the bare name */
    PRESET_QUERY_RUN = 1 << 1,   /* it represents the codec by default where queries are timed */
    PRESET_REFERENCE = 1 << 2,   /* it only copies the values, and other speeds are given relative to it */
    PRESET_WELL_KNOWN = 1 << 3,  /* other systems use it, so a crowded figure still shows it clearly */
    PRESET_HEADLINE = 1 << 4,    /* the tables that summarise a run give it a column */
    /* The preset is a candidate when the library chooses a codec for a file with the matching bf_aim. A
     * candidate must accept every valid list, so its method's `limit` must be NULL. */
    PRESET_PACK_QUICK = 1 << 5,
    PRESET_PACK_SMALLEST = 1 << 6,
    PRESET_PACK_SEARCHABLE = 1 << 7,
    PRESET_IN_USE = 1 << 8 /* it is a format that people store data in today, and gains are stated over it */
};

/* A *preset* is a spec, such as "pfor:index=128", that default runs, reports or the choice of a codec use. */
typedef struct {
    const char *spec; /* NULL in unused slots */
    unsigned uses;    /* PRESET_ flags */
    /* Orders the candidates of one aim by speed, the fastest lowest. Of the candidates whose size is within
     * the aim's tolerance of the smallest, the one with the lowest rank is chosen. Ranks differ within an
     * aim, and leave gaps for new codecs. */
    unsigned speed_rank;
    const char *title; /* a name for figures, or NULL if the spec will do */
} bf_preset;

enum { BF_MAX_PRESETS = 6 };

/* The parameters of a method's encode and decode, and their names, for passing them on. */
#define ENCODER_PARAMETERS \
    const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out, size_t capacity, size_t *size
#define DECODER_PARAMETERS const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size, void *values
#define ENCODER_ARGUMENTS codec, shape, values, out, capacity, size
#define DECODER_ARGUMENTS codec, shape, in, size, values

/* The descriptor of a format. The library's entry points deal with empty lists, impossible shapes and NULL
 * pointers, so the functions here get a possible shape of at least one value. */
typedef struct {
    const char *name;
    const char *summary; /* one line for `bitfloor list` */
    bf_family family;

    /* If true, every later version writes the same bytes for the same spec and list. If false, a later
     * encoder may write a different, smaller stream in the same format. */
    bool has_stable_bytes;
    bool runs_on_kernels;   /* its main loops are vector kernels; otherwise it is scalar code on every CPU */
    bool ends_unmarked;     /* the decoder cannot always tell that a byte was cut off or added */
    bool has_large_tables;  /* the decoder takes over 40 kB of stack */
    bool accepts_any_order; /* the values need not ascend, whatever the settings are */
    bool proves_size_only;  /* for a baseline: its speed does not stand for the real implementation */

    /* The values of these parameters are in codec->settings, in the same order. */
    bf_parameter parameters[BF_MAX_PARAMETERS];
    bf_preset presets[BF_MAX_PRESETS];
    /* Text for the user that says which lists make encode return BF_UNSUPPORTED, or NULL if none do. */
    const char *limit;
    /* For a baseline: returns the name and version of the library that does the work at these settings, or ""
     * if none does. */
    const char *(*library)(const bf_codec *codec);
    /* For a plug-in of ABI 2: the bytes that the codec may touch after each buffer, and a function that
     * returns the codec's instance in this process. The first call of that function opens the instance. */
    size_t padding;
    bf_plugin_instance *(*instance)(const bf_codec *codec);

    /* Returns a capacity that is enough for any list of this shape. */
    size_t (*max_size)(const bf_codec *codec, bf_shape shape);
    /* Writes the stream, within `capacity` bytes, and sets *size. Returns BF_NO_SPACE if the stream does not
     * fit, and BF_BAD_ARGUMENT if the values break the shape. */
    bf_status (*encode)(ENCODER_PARAMETERS);
    /* Writes shape.count values. Any bytes must be safe to decode; damage that is noticed is BF_CORRUPT. */
    bf_status (*decode)(DECODER_PARAMETERS);
    /* Optional: names the fields of a stream that encode wrote, for `bitfloor explain`. */
    void (*describe)(const bf_codec *codec, bf_shape shape, bf_fields *fields);
    /* Optional, for a format with an index of its own: prepares a view for queries. See search/view.h. */
    bf_status (*open_view)(search_view *list);
} bf_method;

/* The parameter of a method that can also code values in any order. See bf_accepts_any_order. */
#define RAW_PARAMETER_NAME "raw"
#define RAW_PARAMETER \
    { RAW_PARAMETER_NAME, 0, 1, 0, "accept values in any order, and keep that order" }

/* Returns the library's methods in turn, and NULL after the last. */
const bf_method *bf_method_at(size_t index);

/* Returns the KERNELS_ flags that codecs/table.c declares for bf_method_at(index), which must exist. */
unsigned bf_kernel_groups_at(size_t index);

/* Returns a method's presets in turn, and NULL after the last. */
static inline const bf_preset *bf_preset_of(const bf_method *method, size_t index) {
    return index < BF_MAX_PRESETS && method->presets[index].spec ? &method->presets[index] : NULL;
}

/* Returns in turn the presets of the library's codecs that have every flag in `uses`, and NULL after the
 * last. With uses == 0 it returns all presets. They come in the order of codecs/table.c. */
const bf_preset *bf_preset_at(unsigned uses, size_t index);

/* ---- Wrappers ---- */

/* A wrapper adds one parameter to every codec. A value other than 0 puts the wrapper around the codec. */
typedef struct {
    bf_parameter parameter;
    bool takes_powers_of_two; /* no other value in the parameter's range is allowed */
    const char *title;        /* goes between the codec and the value in figures: "pfor in blocks of 128" */
    /* Only the summary and the functions are set. The functions find the parameter's value and the method to
     * call in codec->wrappers, at the wrapper's id. */
    bf_method method;
} bf_wrapper;

/* The table of wrappers, innermost first. Each row has an id and a descriptor. */
#define EACH_WRAPPER(WRAPPER) WRAPPER(WRAPPER_INDEX, bf_index_wrapper)

#define WRAPPER_ID(id, descriptor) id,
typedef enum { EACH_WRAPPER(WRAPPER_ID) WRAPPER_COUNT } bf_wrapper_id;

/* Returns the descriptor of the wrapper with this id, or NULL from WRAPPER_COUNT on. */
const bf_wrapper *bf_wrapper_at(size_t id);

/* The range of N in index=N. */
enum { SMALLEST_INDEXED = 16, LARGEST_INDEXED = 4096 };

/* ---- Open codecs ---- */

/* A wrapper's place in the chain of a codec. Both members are zero if the codec does not use the wrapper. */
typedef struct {
    const bf_method *inner; /* the next wrapper inwards, or the codec's own method */
    uint64_t value;         /* of the wrapper's parameter */
} bf_wrapper_link;

/* An open codec is a chain of methods: `outermost`, the `inner` of each wrapper in use, and last `method`.
 * Every method of the chain is called with the same bf_codec and reads only its own part. The links point to
 * descriptors and never into the struct, which owns nothing, so a codec may be copied by assignment. */
struct bf_codec {
    const bf_method *outermost; /* the method to call; equal to `method` if there is no wrapper */
    const bf_method *method;    /* the method that the spec names */
    const bf_kernels *kernels;
    bf_settings settings; /* of the parameters of `method` */
    bf_wrapper_link wrappers[WRAPPER_COUNT];
};

/* Returns a codec of this method with default settings and no wrapper. A method that stores some of its data
 * in another codec's format gets that codec here. */
bf_codec bf_default_codec(const bf_method *method, const bf_kernels *kernels);

/* Puts a wrapper around the codec. The value must be one that the wrapper allows, and wrappers must be added
 * in the order of their ids. */
void bf_wrap(bf_codec *codec, bf_wrapper_id id, uint64_t value);

/* Lists every parameter that a spec of this method may set: the method's own, and then the wrappers'. */
void bf_all_parameters(const bf_method *method, bf_parameter parameters[BF_MAX_PARAMETERS]);

/* Sets up a codec in the caller's memory from the settings in `spec`, whose name is ignored. The method need
 * not be in the library's table. The codec is usable only if the result's kind is SPEC_OK. Otherwise the
 * result's `parameter`, if any, points into the descriptor of the method or of a wrapper. */
bf_spec_fault bf_configure(bf_codec *codec, const bf_method *method, const char *spec);

/* Sets up a codec of the library from a whole spec. Returns false if the name or a setting is wrong. */
bool bf_configure_by_name(bf_codec *codec, const char *spec);

/* Returns whether the codec accepts values in any order: its method always does or has raw=1, and no wrapper
 * needs sorted values. */
bool bf_accepts_any_order(const bf_codec *codec);

/* Returns whether some list has this shape: the width is 1 to 64, the count is within the library's limit,
 * and a strict list has no more values than the width can express. */
bool bf_shape_is_possible(bf_shape shape);

/* Returns the size in bytes of the array of values of a list of this shape. */
static inline size_t shape_value_bytes(bf_shape shape) {
    return shape.count * value_size(is_wide(shape.width));
}

/* Returns whether the values ascend as the shape says, and fit its width. */
bool bf_list_is_valid(const bf_kernels *kernels, bf_shape shape, const void *values);

/* Returns whether values in any order fit the shape's width and, if the shape is strict, whether each differs
 * from the one before. */
bool bf_column_is_valid(bf_shape shape, const void *values);

/* ---- Compiling a function for each CPU and type of value ---- */

/* Code that works bit by bit gains much from the shifts of BMI2, which every x86 CPU with vector kernels has.
 * The scalar kernels stand for a CPU without them, so BITFLOOR_ISA=scalar also selects the portable code. */
#ifdef __x86_64__
#define WITH_BIT_INSTRUCTIONS __attribute__((target("avx2,bmi,bmi2,lzcnt,movbe")))
#define HAS_BIT_INSTRUCTIONS(kernels) ((kernels) != &bf_scalar_kernels)
#else
#define WITH_BIT_INSTRUCTIONS
#define HAS_BIT_INSTRUCTIONS(kernels) ((void)(kernels), false)
#endif

/* FOR_EVERY_CPU defines a static function twice, with and without those instructions. It takes the function's
 * return type, its name, its one statement, and then its parameters. The statement calls a BF_INLINE
 * function, which is thereby compiled into both versions. CALL_FOR_CPU calls the version that suits the
 * kernels:
 *
 *     FOR_EVERY_CPU(size_t, count_bits, return count_bits_as(in, size), const uint8_t *in, size_t size)
 *     size_t count = CALL_FOR_CPU(kernels, count_bits, in, size);
 *
 * Neither version is inlined, so the stack only ever has the local variables of the one that runs. */
#define FOR_EVERY_CPU(type, name, statement, ...)                           \
    WITH_BIT_INSTRUCTIONS NOT_INLINED static type name##_bmi(__VA_ARGS__) { \
        statement;                                                          \
    }                                                                       \
    NOT_INLINED static type name##_portable(__VA_ARGS__) {                  \
        statement;                                                          \
    }
#define CALL_FOR_CPU(kernels, name, ...) \
    (HAS_BIT_INSTRUCTIONS(kernels) ? name##_bmi : name##_portable)(__VA_ARGS__)

/* Calls a BF_INLINE function whose last parameter is `bool wide` with a constant there, so that it is
 * compiled once for uint32_t values and once for uint64_t. A variable named `shape` must be in scope. */
#define BY_TYPE(body, ...) (is_wide(shape.width) ? body(__VA_ARGS__, true) : body(__VA_ARGS__, false))

/* These combine the macros above to define a method's encode or decode, for every CPU and both types of
 * value. `body` is a BF_INLINE function of the method's parameters and `bool wide`. They call each version
 * directly, which lets the compiler drop the arguments that `body` does not use.
 *
 * Each inlined copy of `body` may get its own local variables, and every codec must run on a stack of 128 kB.
 * A codec with large tables therefore declares them once, outside FOR_EVERY_CPU, as gapmix.c does. */
#define ENCODER_FOR_BOTH_TYPES(name, body)                                                      \
    FOR_EVERY_CPU(bf_status, name, return BY_TYPE(body, ENCODER_ARGUMENTS), ENCODER_PARAMETERS) \
    static bf_status name(ENCODER_PARAMETERS) {                                                 \
        return HAS_BIT_INSTRUCTIONS(codec->kernels) ? name##_bmi(ENCODER_ARGUMENTS)             \
                                                    : name##_portable(ENCODER_ARGUMENTS);       \
    }
#define DECODER_FOR_BOTH_TYPES(name, body)                                                      \
    FOR_EVERY_CPU(bf_status, name, return BY_TYPE(body, DECODER_ARGUMENTS), DECODER_PARAMETERS) \
    static bf_status name(DECODER_PARAMETERS) {                                                 \
        return HAS_BIT_INSTRUCTIONS(codec->kernels) ? name##_bmi(DECODER_ARGUMENTS)             \
                                                    : name##_portable(DECODER_ARGUMENTS);       \
    }

#endif
