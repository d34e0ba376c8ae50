/* Plans, writes and reads the patched planes that patched.h describes. */
#include "codecs/packed_blocks/patched.h"

/* Exceptions within a plane of highs slow decoding, so they must save 1/32 of the outer plane's size. */
enum { PLANE_NESTING_DIVISOR = 32 };

/* ---- Planning ---- */

static bool all_equal(const uint32_t *numbers, size_t count, uint32_t number) {
    for (size_t i = 0; i < count; i++)
        if (numbers[i] != number) return false;
    return true;
}

/* Returns the plan that packs `width` bits and leaves this many exceptions. Its size adds up the positions,
 * as a list or a bitmap, whichever is smaller; the first byte of the plane of highs; the highs; and the low
 * bits. */
static plane_plan plan_at_width(size_t count, unsigned widest, unsigned width, size_t exceptions) {
    size_t bitmap_size = whole_bytes(count);
    return (plane_plan){1 + exceptions < bitmap_size ? PLANE_LISTED : PLANE_BITMAP, width, exceptions,
                        MIN(1 + exceptions, bitmap_size) + 1 + whole_bytes(exceptions * (widest - width)) +
                            whole_bytes(count * width)};
}

/* Tries each width from the widest down, and keeps the smallest plan. For 1 0 3 200 2, a width of 8 takes 40
 * bits. A width of 2 takes 10 bits, plus the position and the 6 high bits of one exception.
 *
 * A narrower width only adds exceptions, so the search stops once the exceptions alone cost as much as the
 * best plan. It also stops once the size to beat is no more than a bitmap and a byte. For few numbers, one
 * kernel call does the whole search. */
plane_plan bf_plan_patched(const bf_kernels *kernels, const uint32_t *numbers, size_t count,
                           uint32_t all_bits, size_t limit) {
    assert(count >= 1 && count <= BLOCK);
    unsigned widest = width_of(all_bits);
    if (count == 1) return (plane_plan){PLANE_PACKED, widest, 0, whole_bytes(widest)};
    if (widest > 0 && all_equal(numbers, count, all_bits))
        return (plane_plan){PLANE_CONSTANT, widest, 0, whole_bytes(widest)};
    plane_plan best = {PLANE_PACKED, widest, 0, whole_bytes(count * widest)};
    size_t bitmap_size = whole_bytes(count);
    limit = MIN(limit, best.size);
    if (count <= FEW_NUMBERS && limit > bitmap_size + 1) {
        patching search = kernels->best_patching(numbers, count, widest);
        plane_plan patched = plan_at_width(count, widest, search.width, search.exceptions);
        return patched.size < limit ? patched : best;
    }
    for (unsigned width = widest; width-- > 0 && limit > bitmap_size + 1;) {
        plane_plan patched =
            plan_at_width(count, widest, width, kernels->count_exceptions(numbers, count, width));
        if (patched.size < limit) {
            best = patched;
            limit = patched.size;
        }
        /* A lower bound for any narrower width: these exceptions remain, and each needs `widest` bits. */
        if (MIN(1 + patched.exceptions, bitmap_size) + 1 + patched.exceptions * widest / 8 >= limit) break;
    }
    return best;
}

/* ---- Writing ---- */

/* Writes the exceptions' positions, which `bitmap` marks, in the form that the plan chose. */
static void put_positions(byte_writer *writer, const uint8_t *bitmap, size_t count, plane_plan plan) {
    uint8_t *at = claim_bytes(writer, plan.mode == PLANE_BITMAP ? whole_bytes(count) : 1 + plan.exceptions);
    if (!at) return;
    if (plan.mode == PLANE_BITMAP) {
        memcpy(at, bitmap, whole_bytes(count));
        return;
    }
    *at++ = (uint8_t)plan.exceptions;
    for (size_t start = 0; start < count; start += 64)
        for (uint64_t word = load_le64(bitmap + start / 8); word; word &= word - 1)
            *at++ = (uint8_t)(start + (unsigned)__builtin_ctzll(word));
}

void bf_put_patched(const bf_kernels *kernels, byte_writer *writer, const uint32_t *numbers, size_t count,
                    plane_plan plan, unsigned depth) {
    assert(count <= BLOCK && (plan.exceptions == 0 || depth < PLANE_MAX_DEPTH));
    put_bytes(writer, PLANE_WIDTHS * plan.mode + plan.width, 1);
    if (plan.exceptions > 0) {
        uint8_t bitmap[BLOCK / 8];
        _Alignas(64) uint32_t highs[SCRATCH];
        uint32_t all_bits = kernels->take_exceptions(numbers, count, plan.width, bitmap, highs);
        put_positions(writer, bitmap, count, plan);
        size_t packed_size = whole_bytes(plan.exceptions * width_of(all_bits)),
               min_saving = plan.size / PLANE_NESTING_DIVISOR;
        size_t limit = depth + 1 < PLANE_MAX_DEPTH && packed_size > min_saving ? packed_size - min_saving : 0;
        bf_put_patched(kernels, writer, highs, plan.exceptions,
                       bf_plan_patched(kernels, highs, plan.exceptions, all_bits, limit), depth + 1);
    }
    put_packed(kernels, writer, numbers, plan.mode == PLANE_CONSTANT ? 1 : count, plan.width);
}

/* ---- Reading ---- */

/* Reads the rest of a PLANE_CONSTANT plane. Equal gaps give an arithmetic progression, which the unpack
 * kernel produces from zero-width numbers and a larger step. Without a `sum`, a progression that starts at
 * the number and has step 0 repeats the number. */
static bool get_constant(const bf_kernels *kernels, byte_reader *reader, size_t count, unsigned width,
                         summing *sum, uint32_t *out) {
    const uint8_t *at = take_bytes(reader, whole_bytes(width));
    if (!at) return false;
    uint32_t number = (uint32_t)load_le_upto(at, whole_bytes(width));
    summing progression = sum ? (summing){sum->last, sum->step + number} : (summing){number, 0};
    kernels->unpack(at, 0, count, 0, &progression, out);
    if (sum) sum->last = progression.last;
    return true;
}

/* Reads a bitmap of exceptions, ignoring its padding. Returns the number of exceptions, or 0 for damage. */
BF_INLINE size_t get_bitmap(byte_reader *reader, size_t count, uint64_t *bitmap) {
    const uint8_t *at = take_bytes(reader, whole_bytes(count));
    size_t exceptions = 0;
    for (size_t start = 0; at && start < count; start += 64) {
        bitmap[start / 64] = load_le_upto(at + start / 8, bytes_from(reader, at + start / 8)) &
                             top_of((unsigned)(count - start));
        exceptions += ones_in(bitmap[start / 64]);
    }
    return exceptions;
}

/* Reads a list of positions into a bitmap of BLOCK bits, which must be all zeros. Returns the number of
 * exceptions, or 0 for damage.
 *
 * The positions ascend, so the current word of the bitmap stays in a register and is never loaded. The word
 * is stored after each position, and a mask clears it when a position is in another word. A position is one
 * byte, so even damaged positions stay inside the bitmap. */
BF_INLINE size_t get_position_list(byte_reader *reader, size_t count, uint64_t *bitmap) {
    const uint8_t *size = take_bytes(reader, 1), *positions = size ? take_bytes(reader, *size) : NULL;
    if (!positions || *size > count) return 0;
    size_t exceptions = *size;
    uint64_t word = 0;
    for (size_t i = 0, word_index = 0; i < exceptions; i++) {
        size_t position = positions[i];
        word = (word & -(uint64_t)(position / 64 == word_index)) | UINT64_C(1) << position % 64;
        bitmap[position / 64] = word;
        word_index = position / 64;
    }
    return exceptions;
}

#define PLANE_READER_PARAMETERS \
    const bf_kernels *kernels, byte_reader *reader, size_t count, summing *sum, uint32_t *out

/* Reads the rest of a PLANE_LISTED or PLANE_BITMAP plane, whose first byte the caller has just taken. An
 * unknown mode shows here as a width of over 32. With a `sum`, the kernel needs the running sums of the
 * highs, after some padding that ends in a 0. */
BF_INLINE bool get_with_exceptions(PLANE_READER_PARAMETERS, unsigned depth) {
    bool has_bitmap = reader->at[-1] >= PLANE_WIDTHS * PLANE_BITMAP;
    unsigned width = reader->at[-1] - PLANE_WIDTHS * (unsigned)(has_bitmap ? PLANE_BITMAP : PLANE_LISTED);
    if (width >= 32 || depth == PLANE_MAX_DEPTH) return false;

    uint64_t bitmap[BLOCK / 64] = {0};
    _Alignas(64) uint32_t padded_highs[BEFORE_HIGHS + SCRATCH];
    uint32_t *highs = padded_highs + BEFORE_HIGHS;
    highs[-1] = 0;
    size_t exceptions =
        has_bitmap ? get_bitmap(reader, count, bitmap) : get_position_list(reader, count, bitmap);
    if (exceptions == 0 ||
        !bf_get_patched(kernels, reader, exceptions, sum ? &(summing){0, 0} : NO_SUMMING, highs, depth + 1))
        return false;
    const uint8_t *lows = take_bytes(reader, whole_bytes(count * width));
    if (lows)
        kernels->unpack_patched(lows, bytes_from(reader, lows), count, width, (const uint8_t *)bitmap, highs,
                                sum, out);
    return lows != NULL;
}

FOR_EVERY_CPU(bool, get_with_exceptions, return get_with_exceptions(kernels, reader, count, sum, out, depth),
              PLANE_READER_PARAMETERS, unsigned depth)

bool bf_get_patched(PLANE_READER_PARAMETERS, unsigned depth) {
    const uint8_t *header = take_bytes(reader, 1);
    if (!header) return false;
    if (*header < PLANE_WIDTHS * PLANE_CONSTANT) return get_packed(kernels, reader, count, *header, sum, out);
    if (*header < PLANE_WIDTHS * PLANE_LISTED)
        return get_constant(kernels, reader, count, *header % PLANE_WIDTHS, sum, out);
    return CALL_FOR_CPU(kernels, get_with_exceptions, kernels, reader, count, sum, out, depth);
}
