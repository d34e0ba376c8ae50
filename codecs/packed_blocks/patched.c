#include "codecs/packed_blocks/patched.h"

/* Patching among the exceptions slows decoding, so it must save this share of the plane: 1 byte in 32. */
enum { NESTING_SHARE = 32 };

static bool all_equal(const uint32_t *numbers, size_t count, uint32_t number) {
    for (size_t i = 0; i < count; i++)
        if (numbers[i] != number) return false;
    return true;
}

static plane_plan patched_at(size_t count, unsigned widest, unsigned width, size_t exceptions) {
    size_t bitmap = whole_bytes(count);
    return (plane_plan){1 + exceptions < bitmap ? LISTED : MAPPED, width, exceptions,
                        MIN(1 + exceptions, bitmap) + 1 + whole_bytes(exceptions * (widest - width)) +
                            whole_bytes(count * width)};
}

/* Tries each width from the widest down. For 1 0 3 200 2, a width of 8 takes 40 bits; a width of 2 takes 10,
 * and the position and 6 high bits of one exception. Narrower widths only add exceptions, which ends the
 * search early. */
plane_plan bf_plan_patched(const bf_kernels *kernels, const uint32_t *numbers, size_t count,
                           uint32_t all_bits, size_t limit) {
    unsigned widest = width_of(all_bits);
    if (count == 1) return (plane_plan){PACKED, widest, 0, whole_bytes(widest)};
    if (widest > 0 && all_equal(numbers, count, all_bits))
        return (plane_plan){SAME, widest, 0, whole_bytes(widest)};
    plane_plan best = {PACKED, widest, 0, whole_bytes(count * widest)};
    size_t bitmap = whole_bytes(count);
    limit = MIN(limit, best.size);
    if (count <= FEW_NUMBERS && limit > bitmap + 1) {
        patching found = kernels->best_patching(numbers, count, widest);
        plane_plan patched = patched_at(count, widest, found.width, found.exceptions);
        return patched.size < limit ? patched : best;
    }
    for (unsigned width = widest; width-- > 0 && limit > bitmap + 1;) {
        plane_plan patched =
            patched_at(count, widest, width, kernels->count_exceptions(numbers, count, width));
        if (patched.size < limit) {
            best = patched;
            limit = patched.size;
        }
        /* At any narrower width these stay exceptions, and keep all their bits. */
        if (MIN(1 + patched.exceptions, bitmap) + 1 + patched.exceptions * widest / 8 >= limit) break;
    }
    return best;
}

static void put_positions(byte_writer *writer, const uint8_t *bitmap, size_t count, plane_plan plan) {
    uint8_t *at = claim_bytes(writer, plan.mode == MAPPED ? whole_bytes(count) : 1 + plan.exceptions);
    if (!at) return;
    if (plan.mode == MAPPED) {
        memcpy(at, bitmap, whole_bytes(count));
        return;
    }
    *at++ = (uint8_t)plan.exceptions;
    for (size_t start = 0; start < count; start += 64)
        for (uint64_t word = load_le64(bitmap + start / 8); word; word &= word - 1)
            *at++ = (uint8_t)(start + (unsigned)__builtin_ctzll(word));
}

void bf_put_planned(const bf_kernels *kernels, byte_writer *writer, const uint32_t *numbers, size_t count,
                    plane_plan plan, unsigned depth) {
    assert(count <= BLOCK && (plan.exceptions == 0 || depth < DEEPEST_PLANE));
    put_bytes(writer, WIDTHS * plan.mode + plan.width, 1);
    if (plan.exceptions > 0) {
        uint8_t bitmap[BLOCK / 8];
        _Alignas(64) uint32_t highs[SCRATCH];
        uint32_t all_bits = kernels->take_exceptions(numbers, count, plan.width, bitmap, highs);
        put_positions(writer, bitmap, count, plan);
        size_t packed = whole_bytes(plan.exceptions * width_of(all_bits)), saving = plan.size / NESTING_SHARE;
        size_t limit = depth + 1 < DEEPEST_PLANE && packed > saving ? packed - saving : 0;
        bf_put_planned(kernels, writer, highs, plan.exceptions,
                       bf_plan_patched(kernels, highs, plan.exceptions, all_bits, limit), depth + 1);
    }
    put_packed(kernels, writer, numbers, plan.mode == SAME ? 1 : count, plan.width);
}

/* Equal gaps are gaps of 0 with a longer step. */
static bool get_same(const bf_kernels *kernels, byte_reader *reader, size_t count, unsigned width,
                     summing *sum, uint32_t *out) {
    const uint8_t *at = take_bytes(reader, whole_bytes(width));
    if (!at) return false;
    uint32_t number = (uint32_t)load_le_upto(at, whole_bytes(width));
    summing line = sum ? (summing){sum->last, sum->step + number} : (summing){number, 0};
    kernels->unpack(at, 0, count, 0, &line, out);
    if (sum) sum->last = line.last;
    return true;
}

/* Each returns the number of exceptions, or 0 for damage. */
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

/* The positions ascend, so the word in hand is stored after each, and dropped without a branch when they move
 * on. */
BF_INLINE size_t get_list(byte_reader *reader, size_t count, uint64_t *bitmap) {
    const uint8_t *size = take_bytes(reader, 1), *positions = size ? take_bytes(reader, *size) : NULL;
    if (!positions || *size > count) return 0;
    size_t exceptions = *size;
    uint64_t word = 0;
    for (size_t i = 0, held = 0; i < exceptions; i++) {
        size_t position = positions[i];
        bitmap[position / 64] = word = (word & -(uint64_t)(position / 64 == held)) | UINT64_C(1)
                                                                                         << position % 64;
        held = position / 64;
    }
    return exceptions;
}

#define PLANE_PARAMETERS \
    const bf_kernels *kernels, byte_reader *reader, size_t count, summing *sum, uint32_t *out

BF_INLINE bool get_with_exceptions(PLANE_PARAMETERS, unsigned depth) {
    bool is_mapped = reader->at[-1] >= WIDTHS * MAPPED;
    unsigned width = reader->at[-1] - WIDTHS * (unsigned)(is_mapped ? MAPPED : LISTED);
    if (width >= 32 || depth == DEEPEST_PLANE) return false;

    uint64_t bitmap[BLOCK / 64] = {0};
    _Alignas(64) uint32_t with_lead[BEFORE_HIGHS + SCRATCH];
    uint32_t *highs = with_lead + BEFORE_HIGHS;
    highs[-1] = 0;
    size_t exceptions = is_mapped ? get_bitmap(reader, count, bitmap) : get_list(reader, count, bitmap);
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
              PLANE_PARAMETERS, unsigned depth)

bool bf_get_patched(PLANE_PARAMETERS, unsigned depth) {
    const uint8_t *header = take_bytes(reader, 1);
    if (!header) return false;
    if (*header < WIDTHS * SAME) return get_packed(kernels, reader, count, *header, sum, out);
    if (*header < WIDTHS * LISTED) return get_same(kernels, reader, count, *header % WIDTHS, sum, out);
    return CALL_FOR_CPU(kernels, get_with_exceptions, kernels, reader, count, sum, out, depth);
}
