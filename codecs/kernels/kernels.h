/* The steps that codecs share, once for each instruction set. scalar.c says plainly what each does; every
 * other set gives the same results.
 *
 * Arrays of numbers are exact: a kernel touches `count` of them. A byte buffer comes with `room`, the bytes
 * that may be touched from there on: at least those that the data takes, and the more, the faster. */
#ifndef BITFLOOR_KERNELS_H
#define BITFLOOR_KERNELS_H

#include "codecs/kernels/ans_decoder.h"
#include "common/integers.h"

enum {
    BLOCK = 256, /* the most numbers in a kernel's call, where it says "a block" */
    LONGEST_BITMAP = 4 * BLOCK / 8,
    LONGEST_READ_BITMAP = 256 * BLOCK / 8, /* as quotients are under 256 */
    BEFORE_HIGHS = 16,                     /* items that may be read before an array of highs */
    VARINT_CHUNK = 64,
    FEW_NUMBERS = 64,
    SCRATCH = BLOCK + 80 /* items in a "scratch array", which kernels may use past the block's end */
};

/* Given one of these, a decoding kernel takes its numbers as gaps that lead on from `last`, modulo 2^32, and
 * moves `last` on. Given NO_SUMMING, it stores the numbers. */
typedef struct {
    uint32_t last, step;
} summing;

#define NO_SUMMING ((summing *)NULL)

typedef struct {
    size_t count, size;
} varint_count;

typedef struct {
    unsigned width, exceptions;
} patching;

typedef struct {
    uint32_t base;
    uint8_t width;
    bool are_highs, may_round_up;
} offset_code;

typedef struct bf_kernels {
    const char *name;

    bool (*ascends)(const void *values, size_t count, bool strict, bool wide);

    /* values[i] - values[i - 1] - step, reading values[-1]. Each returns all the gaps or-ed together. */
    uint32_t (*take_gaps)(const uint32_t *values, size_t count, uint32_t step, uint32_t *gaps);
    uint64_t (*take_wide_gaps)(const uint64_t *values, size_t count, uint64_t step, uint64_t *gaps);

    /* Prefix sums. The arrays of the first may be the same, and it needs a `sum`; the second takes a
     * block. */
    void (*add_gaps)(const uint32_t *gaps, size_t count, summing *sum, uint32_t *values);
    void (*add_wide_gaps)(const uint32_t *gaps, size_t count, uint64_t last, uint64_t step, uint64_t *values);

    /* A wide gap is upper << split | lower. The first counts those of `width` bits or more, for a width under
     * 64. */
    size_t (*count_wide)(const uint64_t *gaps, size_t count, unsigned width);
    void (*split_gaps)(const uint64_t *gaps, size_t count, unsigned split, uint32_t *upper, uint32_t *lower);
    void (*add_split_gaps)(const uint32_t *upper, const uint32_t *lower, size_t count, unsigned split,
                           uint64_t last, uint64_t step, uint64_t *values);

    /* The low `width` bits, 0 to 32, of each number, least significant bit first and padded with zeros. */
    void (*pack)(const uint32_t *numbers, size_t count, unsigned width, uint8_t *out, size_t room);
    void (*unpack)(const uint8_t *in, size_t room, size_t count, unsigned width, summing *sum, uint32_t *out);

    /* Exceptions: numbers of a block that are wider than `width`, which is under 32. The bitmap marks them,
     * and has BLOCK bits. `highs` holds their bits above the width, and is a scratch array. With a `sum`, the
     * last wants the running sums of those in their place, and BEFORE_HIGHS items before them, which end with
     * a 0. */
    size_t (*count_exceptions)(const uint32_t *numbers, size_t count, unsigned width);
    uint32_t (*take_exceptions)(const uint32_t *numbers, size_t count, unsigned width, uint8_t *bitmap,
                                uint32_t *highs); /* returns highs or-ed */
    void (*unpack_patched)(const uint8_t *in, size_t room, size_t count, unsigned width,
                           const uint8_t *bitmap, const uint32_t *highs, summing *sum, uint32_t *out);

    /* What the search of bf_plan_patched finds, for at most FEW_NUMBERS, of which the widest has over 0
     * bits. */
    patching (*best_patching)(const uint32_t *numbers, size_t count, unsigned widest);

    /* Finds the next `count` set bits, a block, from bit `*from` on, and moves *from past the last. Positions
     * are modulo 2^32, in a scratch array. False if the bitmap has too few. */
    bool (*find_set_bits)(const uint8_t *bitmap, size_t size, size_t *from, size_t count,
                          uint32_t *positions);

    /* Writes a bitmap of at most LONGEST_BITMAP bytes with just these bits. */
    void (*set_bits)(const uint32_t *positions, size_t count, uint8_t *bitmap, size_t size);

    /* out[i] = ((positions[i] - (first + i)) << width | lows[i]) + (first + i) * step */
    void (*unpack_elias_fano)(const uint8_t *lows, size_t room, size_t count, unsigned width,
                              const uint32_t *positions, uint32_t first, uint32_t step, uint32_t *out);

    /* Rice codes of a block, for a width under 32 that leaves each quotient, number >> width, under 256. The
     * bitmap has that many zeros and then a one for each, and must take at most LONGEST_BITMAP bytes. The
     * last reads the packed low bits and the bitmap after them, and returns their size, or 0 if they are cut
     * short or the bitmap passes LONGEST_READ_BITMAP. */
    size_t (*sum_quotients)(const uint32_t *numbers, size_t count, unsigned width);
    void (*put_quotients)(const uint32_t *numbers, size_t count, unsigned width, uint8_t *bitmap,
                          size_t size);
    size_t (*unpack_rice)(const uint8_t *in, size_t room, size_t count, unsigned width, summing *sum,
                          uint32_t *out);

    /* Stream VByte's control bytes and data, for differences from 0. Each returns the size of the data: more
     * than `room` where it does not fit, and from the first, 0 for values that do not ascend. */
    size_t (*put_stream_vbyte)(const uint32_t *values, size_t count, bool strict, uint8_t *control,
                               uint8_t *data, size_t room);
    size_t (*get_stream_vbyte)(const uint8_t *control, const uint8_t *data, size_t room, size_t count,
                               uint32_t *values);

    /* LEB128 of numbers under 2^28. The first returns the size, which is more than `room` where they do not
     * fit. The second reads the whole numbers in the next VARINT_CHUNK bytes, up to any that is longer than
     * 4, and may write 80 items in all. */
    size_t (*put_varints)(const uint32_t *numbers, size_t count, uint8_t *out, size_t room);
    varint_count (*get_varints)(const uint8_t *in, size_t room, uint32_t *numbers);

    /* seekpack's offsets, under a block of them: packed low bits, and then a bitmap of `size` bytes with a
     * one for each. out[i] = base + ((the position of one i, less i where `are_highs`) << width) + low[i].
     * With `may_round_up`, up to the next multiple of 16 numbers may be written. False unless the last of
     * those ones is in the last byte. */
    bool (*unpack_offsets)(const uint8_t *lows, size_t room, size_t size, size_t count, offset_code code,
                           uint32_t *out);

    /* `first` plus the position of each one. `out` has room for at least those, and for `room` numbers in
     * all. */
    void (*list_set_bits)(const uint64_t *words, size_t count, uint32_t first, uint32_t *out, size_t room);

    /* Runs that rise by from.step, the first from from.last. `heads` marks where the `later` others start,
     * and has BLOCK bits. `starts` has their first values, less from.last and from.step. It is like
     * unpack_patched's highs, and is changed. */
    void (*unpack_runs)(const uint8_t *heads, uint32_t *starts, size_t later, size_t count, summing from,
                        uint32_t *out);

    /* The numbers in both of two ascending blocks, to a scratch array. It goes on until one is used up, and
     * lowers the other's count to about how many of its numbers cannot match any later ones. */
    size_t (*intersect)(const uint32_t *a, size_t *a_count, const uint32_t *b, size_t *b_count,
                        uint32_t *out);

    /* Decodes a block of numbers whose fields start at bit `position`, most significant bit first, with zeros
     * after `size` bytes. Returns the position after them. */
    size_t (*decode_bins)(ans_decoder *decoder, const uint8_t *in, size_t size, size_t position, size_t count,
                          uint64_t *numbers);
} bf_kernels;

/* Each codec's row in table.c names the groups of kernels that it calls. A library of only some codecs leaves
 * out the other groups. The kernels of KERNELS_NONE are in every library, so any codec may call them. */
enum {
    KERNELS_NONE = 0,
    KERNELS_GAPS = 1 << 0,
    KERNELS_PACKING = 1 << 1,
    KERNELS_PATCHING = 1 << 2,
    KERNELS_RICE = 1 << 3,
    KERNELS_ELIAS_FANO = 1 << 4,
    KERNELS_STREAM_VBYTE = 1 << 5,
    KERNELS_VARINT = 1 << 6,
    KERNELS_SEEKPACK = 1 << 7,
    KERNELS_BINS = 1 << 8,
};

/* Every member of bf_kernels, with its group. */
/* clang-format off */
#define EACH_KERNEL(KERNEL) \
    KERNEL(ascends, KERNELS_NONE) \
    KERNEL(intersect, KERNELS_NONE) \
    KERNEL(take_gaps, KERNELS_GAPS) \
    KERNEL(take_wide_gaps, KERNELS_GAPS) \
    KERNEL(add_gaps, KERNELS_VARINT) \
    KERNEL(add_wide_gaps, KERNELS_GAPS) \
    KERNEL(split_gaps, KERNELS_GAPS) \
    KERNEL(count_wide, KERNELS_PACKING) \
    KERNEL(add_split_gaps, KERNELS_PACKING) \
    KERNEL(pack, KERNELS_PACKING) \
    KERNEL(unpack, KERNELS_PACKING) \
    KERNEL(count_exceptions, KERNELS_PATCHING) \
    KERNEL(take_exceptions, KERNELS_PATCHING) \
    KERNEL(unpack_patched, KERNELS_PATCHING) \
    KERNEL(best_patching, KERNELS_PATCHING) \
    KERNEL(sum_quotients, KERNELS_RICE) \
    KERNEL(put_quotients, KERNELS_RICE) \
    KERNEL(unpack_rice, KERNELS_RICE) \
    KERNEL(find_set_bits, KERNELS_ELIAS_FANO) \
    KERNEL(set_bits, KERNELS_ELIAS_FANO) \
    KERNEL(unpack_elias_fano, KERNELS_ELIAS_FANO) \
    KERNEL(put_stream_vbyte, KERNELS_STREAM_VBYTE) \
    KERNEL(get_stream_vbyte, KERNELS_STREAM_VBYTE) \
    KERNEL(put_varints, KERNELS_VARINT) \
    KERNEL(get_varints, KERNELS_VARINT) \
    KERNEL(unpack_offsets, KERNELS_SEEKPACK) \
    KERNEL(list_set_bits, KERNELS_SEEKPACK) \
    KERNEL(unpack_runs, KERNELS_SEEKPACK) \
    KERNEL(decode_bins, KERNELS_BINS)
/* clang-format on */

extern __attribute__((visibility("hidden"))) const bf_kernels bf_scalar_kernels;

/* Those that this CPU runs, from the slowest; NULL after the last. */
const bf_kernels *bf_kernels_at(size_t index);

/* The fastest that BITFLOOR_ISA allows. */
const bf_kernels *bf_choose_kernels(void);

/* Whether PDEP, where the CPU has it, takes a few cycles and not hundreds. */
bool bf_deposits_quickly(void);

/* Whether BITFLOOR_ISA may have this value. */
bool bf_is_isa_name(const char *name);

#endif
