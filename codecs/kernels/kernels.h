/* The kernels: inner loops that codecs share, compiled once for each instruction set. A codec calls them
 * through the bf_kernels table that was chosen when the codec was opened.
 *
 * This header is the contract. scalar.c is the reference implementation, and vector/template.h introduces the
 * vector one. The following rules apply to every kernel unless its comment says otherwise.
 *
 *   - `count` is at least 1. A *block* is an array of at most BLOCK numbers.
 *   - A kernel touches exactly `count` items of an array. Arrays need no alignment beyond their type's, and
 *     an output must not overlap an input.
 *   - A *scratch array* has SCRATCH items, whatever the count. A kernel may read or overwrite the items after
 *     the meaningful ones, so that it can work in whole vectors.
 *   - `room` is the number of bytes that a kernel may touch, from the start of a byte buffer. It must cover
 *     the data. Spare room lets more of the data take the fast path, and an encoder may overwrite it.
 *   - Bit i of a bitmap is bit i % 8 of byte i / 8.
 *   - Arithmetic wraps around in the type of the result.
 *   - A *gap* is values[i] - values[i - 1] - step, where `step` is 1 in a strictly ascending list and 0 in
 *     any other (see codecs/io/gaps.h).
 *
 * Every instruction set gives the same results, apart from such spare items and bytes. */
#ifndef BITFLOOR_KERNELS_H
#define BITFLOOR_KERNELS_H

#include "codecs/kernels/ans_decoder.h"
#include "codecs/kernels/column_code.h"
#include "common/integers.h"

enum {
    BLOCK = 256,                           /* the most numbers in a block */
    LONGEST_BITMAP = 4 * BLOCK / 8,        /* the most bytes that set_bits and put_quotients write */
    LONGEST_READ_BITMAP = 256 * BLOCK / 8, /* the most bytes of bitmap that unpack_rice reads */
    BEFORE_HIGHS = 16,                     /* the items that may be read before `highs` and `starts` */
    VARINT_CHUNK = 64,                     /* the bytes that one call of get_varints examines */
    FEW_NUMBERS = 64,                      /* the most numbers that best_patching takes */
    SCRATCH = BLOCK + 80                   /* the items in a scratch array */
};

/* Tells a decoding kernel to treat the decoded numbers as gaps and to store their prefix sums:
 * out[i] = out[i - 1] + number[i] + step. The kernel then updates `last`, ready for the next block. With
 * last = 10 and step = 1, the numbers 0 0 3 become 11 12 16, and `last` becomes 16. */
typedef struct {
    uint32_t last; /* the value before out[0] */
    uint32_t step; /* 0 or 1, unless the kernel's comment allows more */
} summing;

/* In place of a `summing`, tells a decoding kernel to store the decoded numbers unchanged. */
#define NO_SUMMING ((summing *)NULL)

/* The result of get_varints. */
typedef struct {
    size_t count; /* the numbers decoded */
    size_t size;  /* the bytes that they took */
} varint_count;

/* The result of best_patching. */
typedef struct {
    unsigned width;      /* the bits to pack of every number */
    unsigned exceptions; /* how many numbers are wider */
} patching;

/* Describes the offsets that unpack_offsets decodes. */
typedef struct {
    uint32_t base;     /* added to every offset */
    uint8_t width;     /* the low bits of each offset, under 32 */
    bool are_highs;    /* true for Elias-Fano's unary high parts, false for a plain bitmap */
    bool may_round_up; /* true if `out` has room for `count` rounded up to a multiple of 16 */
} offset_code;

/* The kernels of one instruction set. */
typedef struct bf_kernels {
    const char *name; /* "scalar", "avx2", "avx512" or "neon" */

    /* ---- Order and gaps ---- */

    /* Returns whether the values never descend or, if `strict`, always ascend. The values are uint64_t if
     * `wide`, and otherwise uint32_t. `count` may be 0. */
    bool (*ascends)(const void *values, size_t count, bool strict, bool wide);

    /* Sets gaps[i] = values[i] - values[i - 1] - step, so values[-1] must be readable. Returns the bitwise OR
     * of the gaps. The order of the values is not checked. */
    uint32_t (*take_gaps)(const uint32_t *values, size_t count, uint32_t step, uint32_t *gaps);

    /* Like take_gaps, for 64-bit values. */
    uint64_t (*take_wide_gaps)(const uint64_t *values, size_t count, uint64_t step, uint64_t *gaps);

    /* Stores the prefix sums of the gaps in `values`, which may be the same array. `sum` must not be
     * NO_SUMMING, and may have any step. */
    void (*add_gaps)(const uint32_t *gaps, size_t count, summing *sum, uint32_t *values);

    /* Sets values[i] = values[i - 1] + gaps[i] + step for a block of 32-bit gaps. `last` is the value before
     * values[0]. */
    void (*add_wide_gaps)(const uint32_t *gaps, size_t count, uint64_t last, uint64_t step, uint64_t *values);

    /* Returns how many gaps need more than `width` bits. `width` must be under 64. */
    size_t (*count_wide)(const uint64_t *gaps, size_t count, unsigned width);

    /* Splits 64-bit gaps at bit `split`, 0 to 32. upper[i] gets the low 32 bits of gaps[i] >> split. lower[i]
     * gets the low 32 bits of gaps[i], so the caller must drop its bits from `split` up, as pack does. */
    void (*split_gaps)(const uint64_t *gaps, size_t count, unsigned split, uint32_t *upper, uint32_t *lower);

    /* Like add_wide_gaps, for any number of gaps of the form (upper[i] << split) + lower[i]. `split` is 0 to
     * 32. */
    void (*add_split_gaps)(const uint32_t *upper, const uint32_t *lower, size_t count, unsigned split,
                           uint64_t last, uint64_t step, uint64_t *values);

    /* ---- Columns ----
     *
     * column_code.h defines terms and numbers. These kernels read values[-1], whatever the code is. The
     * values are uint64_t if `wide`, and otherwise uint32_t. */

    /* Returns the least and the greatest term. Terms wrap around, so they are ordered by term - origin. */
    term_range (*range_of_terms)(const void *values, size_t count, bool differences, uint64_t origin,
                                 bool wide);

    /* Stores the number of each value, in the values' type. Returns the bitwise OR of the numbers. */
    uint64_t (*take_numbers)(const void *values, size_t count, column_code code, void *numbers, bool wide);

    /* The reverse of take_numbers, for 32-bit values. */
    void (*restore_values)(const uint32_t *numbers, size_t count, column_code code, uint32_t *values);

    /* The reverse of take_numbers, for 64-bit values whose numbers are (upper[i] << split) + lower[i].
     * `split` is 0 to 32. If it is 0, the numbers are upper[i] and the items of `lower` are not read. */
    void (*restore_wide_values)(const uint32_t *upper, const uint32_t *lower, size_t count, unsigned split,
                                column_code code, uint64_t *values);

    /* ---- Bit packing ---- */

    /* Writes the low `width` bits, 0 to 32, of each number end to end, least significant bit first, and pads
     * the last byte with zeros. The output takes whole_bytes(count * width) bytes. At a width of 3, the
     * numbers 1 2 7 become the bytes 0xD1 0x01. */
    void (*pack)(const uint32_t *numbers, size_t count, unsigned width, uint8_t *out, size_t room);

    /* Reads numbers that pack wrote, and stores them or, with a `sum`, their prefix sums. At a width of 0,
     * `room` may be 0 and `sum` may have any step. */
    void (*unpack)(const uint8_t *in, size_t room, size_t count, unsigned width, summing *sum, uint32_t *out);

    /* ---- Patching ---- */

    /* Returns the number of *exceptions* in a block: numbers that need more than `width` bits. `width` must
     * be under 32, here and in the next two kernels. */
    size_t (*count_exceptions)(const uint32_t *numbers, size_t count, unsigned width);

    /* Marks a block's exceptions in `bitmap`, and clears the rest of its BLOCK bits. Stores each exception's
     * *high part*, number >> width, in the scratch array `highs`. Returns the bitwise OR of the high parts.
     * At a width of 2, the numbers 1 9 0 4 set bits 1 and 3, and have the high parts 2 1. */
    uint32_t (*take_exceptions)(const uint32_t *numbers, size_t count, unsigned width, uint8_t *bitmap,
                                uint32_t *highs);

    /* Like unpack for a block, but adds the next high part, shifted left by `width`, to each number that
     * `bitmap` marks. `bitmap` has BLOCK bits and `highs` is a scratch array.
     *
     * With a `sum`, `highs` must contain the prefix sums of the high parts instead: 2 3 in the example above.
     * BEFORE_HIGHS readable items must then precede `highs`, and highs[-1] must be 0. */
    void (*unpack_patched)(const uint8_t *in, size_t room, size_t count, unsigned width,
                           const uint8_t *bitmap, const uint32_t *highs, summing *sum, uint32_t *out);

    /* Returns the width below `widest` at which patching takes the fewest bytes, and the number of exceptions
     * at that width. The result equals that of the search in bf_plan_patched, whose formula for the size and
     * rule for ties it shares. `count` is at most FEW_NUMBERS. `widest` is the bit width of the largest
     * number, and must not be 0. */
    patching (*best_patching)(const uint32_t *numbers, size_t count, unsigned widest);

    /* ---- Elias-Fano ---- */

    /* Finds the first `count` set bits, at most BLOCK, from bit *from on in a bitmap of `size` bytes. Stores
     * their positions, modulo 2^32, in the scratch array `positions`, and sets *from to the bit after the
     * last. Returns false, with *from unchanged, if too few bits are set. */
    bool (*find_set_bits)(const uint8_t *bitmap, size_t size, size_t *from, size_t count,
                          uint32_t *positions);

    /* Writes a bitmap of `size` bytes, at most LONGEST_BITMAP, in which only the bits at `positions` are set.
     * Every position must be under 8 * size. */
    void (*set_bits)(const uint32_t *positions, size_t count, uint8_t *bitmap, size_t size);

    /* Joins packed low bits with the high parts whose positions find_set_bits found. `first` is the index in
     * the list of out[0]. With index = first + i:
     *
     *   out[i] = ((positions[i] - index) << width | low[i]) + index * step
     *
     * `width` must be under 32. `positions` may be read up to `count` rounded up to a multiple of 16. */
    void (*unpack_elias_fano)(const uint8_t *lows, size_t room, size_t count, unsigned width,
                              const uint32_t *positions, uint32_t first, uint32_t step, uint32_t *out);

    /* ---- Rice codes ---- */

    /* Returns the sum of a block's *quotients*, number >> width. `width` must be under 32, here and in the
     * next two kernels. Here and in put_quotients, every quotient must be under 256. */
    size_t (*sum_quotients)(const uint32_t *numbers, size_t count, unsigned width);

    /* Writes a block's quotients in unary, each as that many zeros and then a one. The quotients 0 2 1 set
     * bits 0, 3 and 5. `size` must be whole_bytes(count + the sum of the quotients), and at most
     * LONGEST_BITMAP. */
    void (*put_quotients)(const uint32_t *numbers, size_t count, unsigned width, uint8_t *bitmap,
                          size_t size);

    /* Reads a block's packed low bits and, from the next whole byte, the bitmap of its quotients. Stores the
     * numbers or, with a `sum`, their prefix sums. Returns the bytes that both parts took. Returns 0 if they
     * do not end within `room`, or if the bitmap is longer than LONGEST_READ_BITMAP. */
    size_t (*unpack_rice)(const uint8_t *in, size_t room, size_t count, unsigned width, summing *sum,
                          uint32_t *out);

    /* ---- Byte codes ---- */

    /* Encodes the differences between consecutive values as Stream VByte. The first difference is values[0]
     * itself, and no step is subtracted. `control` gets (count + 3) / 4 bytes, with two bits per difference
     * that give its size less one. `data` gets the differences' bytes, as far as they fit `room`.
     *
     * Returns the size of the data, which exceeds `room` if the data did not fit. Returns 0 if the values
     * descend or, if `strict`, repeat. */
    size_t (*put_stream_vbyte)(const uint32_t *values, size_t count, bool strict, uint8_t *control,
                               uint8_t *data, size_t room);

    /* Decodes the values that put_stream_vbyte wrote. Returns the size of the data according to `control`. If
     * that size exceeds `room`, the data was truncated and the values are meaningless. */
    size_t (*get_stream_vbyte)(const uint8_t *control, const uint8_t *data, size_t room, size_t count,
                               uint32_t *values);

    /* Encodes numbers under 2^28 as LEB128, as far as they fit `room`. Returns the size of the whole
     * encoding, which exceeds `room` if it did not fit. */
    size_t (*put_varints)(const uint32_t *numbers, size_t count, uint8_t *out, size_t room);

    /* Decodes the LEB128 numbers that end within the first MIN(room, VARINT_CHUNK) bytes, and stops before
     * any number that is longer than 4 bytes. Returns how many numbers and bytes it read, which may be none.
     * `numbers` must have room for 80 items. */
    varint_count (*get_varints)(const uint8_t *in, size_t room, uint32_t *numbers);

    /* ---- seekpack and queries ---- */

    /* Decodes fewer than BLOCK offsets. Their packed low bits start at `lows`. From the next whole byte
     * follows a bitmap of `size` bytes, at most LONGEST_READ_BITMAP, with one set bit per offset. `room` must
     * cover both parts. With position[i] as the position of the i-th set bit:
     *
     *   high[i] = code.are_highs ? position[i] - i : position[i]
     *   out[i]  = code.base + (high[i] << code.width) + low[i]
     *
     * Returns false, with `out` unspecified, unless the last offset's bit is in the bitmap's last byte. */
    bool (*unpack_offsets)(const uint8_t *lows, size_t room, size_t size, size_t count, offset_code code,
                           uint32_t *out);

    /* Stores `first` plus the position of each set bit of `count` words, in ascending order. `count` may be
     * 0. Here `room` counts the items of `out`, and must be at least the number of set bits. */
    void (*list_set_bits)(const uint64_t *words, size_t count, uint32_t first, uint32_t *out, size_t room);

    /* Decodes a block of runs, within which each value is from.step above the one before. The first run
     * continues from from.last. `heads` has BLOCK bits, of which `head_count` are set, and marks the indexes
     * at which the other runs start. The k-th of those runs starts with the value
     * from.last + from.step + starts[k]. With from = {10, 1}, a head at index 2 and starts = {9}, four values
     * are 11 12 20 21.
     *
     * `starts` is a scratch array, which the kernel changes. BEFORE_HIGHS readable items must precede it, and
     * starts[-1] must be 0. */
    void (*unpack_runs)(const uint8_t *heads, uint32_t *starts, size_t head_count, size_t count, summing from,
                        uint32_t *out);

    /* Stores the numbers that two strictly ascending blocks share in the scratch array `out`, and returns how
     * many there are. On entry *a_count and *b_count are the blocks' lengths, and on return they are how many
     * numbers were consumed. At least one block is consumed entirely. How much of the other is consumed
     * depends on the instruction set, but a next call that resumes from there misses and repeats no match.
     *
     * Blocks that do not ascend give an unspecified result, within the same bounds. */
    size_t (*intersect)(const uint32_t *a, size_t *a_count, const uint32_t *b, size_t *b_count,
                        uint32_t *out);

    /* ---- Entropy decoding ---- */

    /* Decodes a block of numbers as ans_decoder.h describes, and advances the decoder's states. The fields
     * start at bit `position` of `in` and are read most significant bit first. Bits after `size` bytes read
     * as zeros. Returns the position after the last field, which exceeds 8 * size if the stream was
     * truncated. */
    size_t (*decode_bins)(ans_decoder *decoder, const uint8_t *in, size_t size, size_t position, size_t count,
                          uint64_t *numbers);

    /* Like decode_bins, but takes the table from `joined`, which has a joined entry for each state, and
     * stores the low 32 bits of the numbers. The decoder's longest field must have under 32 bits. */
    size_t (*decode_small_bins)(ans_decoder *decoder, const uint64_t *joined, const uint8_t *in, size_t size,
                                size_t position, size_t count, uint32_t *numbers);
} bf_kernels;

/* Each codec's row in table.c names the groups of kernels that the codec calls. A library of only some codecs
 * leaves out the other groups. The kernels of KERNELS_NONE are in every library, so any codec may call
 * them. */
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

/* Calls KERNEL(member, group) for every kernel of bf_kernels. */
/* clang-format off */
#define EACH_KERNEL(KERNEL) \
    KERNEL(ascends, KERNELS_NONE) \
    KERNEL(intersect, KERNELS_NONE) \
    KERNEL(take_gaps, KERNELS_GAPS) \
    KERNEL(take_wide_gaps, KERNELS_GAPS) \
    KERNEL(add_gaps, KERNELS_NONE) \
    KERNEL(add_wide_gaps, KERNELS_GAPS) \
    KERNEL(split_gaps, KERNELS_GAPS) \
    KERNEL(range_of_terms, KERNELS_GAPS) \
    KERNEL(take_numbers, KERNELS_GAPS) \
    KERNEL(restore_values, KERNELS_GAPS) \
    KERNEL(restore_wide_values, KERNELS_GAPS) \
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
    KERNEL(decode_bins, KERNELS_BINS) \
    KERNEL(decode_small_bins, KERNELS_BINS)
/* clang-format on */

/* The kernels in plain C, which every CPU runs. */
extern __attribute__((visibility("hidden"))) const bf_kernels bf_scalar_kernels;

/* Enumerates the instruction sets that this CPU runs, from the slowest to the fastest. Index 0 gives the
 * scalar kernels. Returns NULL after the last set. */
const bf_kernels *bf_kernels_at(size_t index);

/* Returns the fastest kernels that this CPU runs and that the environment variable BITFLOOR_ISA allows. An
 * empty or unknown name in the variable sets no limit. */
const bf_kernels *bf_choose_kernels(void);

/* Returns whether the x86 instruction PDEP, if this CPU has it, takes a few cycles. On AMD CPUs before Zen 3
 * it can take hundreds. */
bool bf_deposits_quickly(void);

/* Returns whether `name` is a valid value of BITFLOOR_ISA: empty, or the name of an instruction set of any
 * architecture, in upper or lower case. */
bool bf_is_isa_name(const char *name);

#endif
