/* The floor, or entropy bound: log2 of the number of lists that have a shape.
 *
 * A list of N values is determined by how it splits its *slack*, which is the total room between its values.
 * Values from 0 to M have a slack of M, or of M - (N - 1) if they may not repeat. There are C(N + slack, N)
 * such splits. The slack is computed in integers, since a dense list's slack is a small difference of numbers
 * that floating point cannot represent.
 *
 * The library links only the C library, so this file has its own logarithm. Nothing here needs more range or
 * precision than a double has. Where long double is wider, the last digits are more accurate. */
#include "codecs/lists.h"

#define FLOOR_LN_2 0.693147180559945309417232121458176568L
#define FLOOR_TWO_PI 6.283185307179586476925286766559005768L
#define FLOOR_ROOT_2 1.4142135623730951

/* ---- Logarithms ---- */

/* Returns 2^exponent, for an exponent in the range of a normal double. */
static double power_of_two(int exponent) {
    uint64_t bits = (uint64_t)(exponent + 1023) << 52;
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

/* Returns ln(1 + x) for an x from 1/sqrt(2) - 1 to sqrt(2) - 1, by the series 2 (s + s^3/3 + s^5/5 + ...)
 * with s = x / (2 + x). Since s^2 < 0.03, 13 terms reach 64 bits. */
static long double log_near_one(long double x) {
    static const long double inverses[] = {1.0L / 25, 1.0L / 23, 1.0L / 21, 1.0L / 19, 1.0L / 17,
                                           1.0L / 15, 1.0L / 13, 1.0L / 11, 1.0L / 9,  1.0L / 7,
                                           1.0L / 5,  1.0L / 3,  1.0L};
    long double s = x / (2 + x), square = s * s, sum = 0;
    for (size_t i = 0; i < COUNT_OF(inverses); i++) sum = sum * square + inverses[i];
    return 2 * s * sum;
}

/* Returns log2(x) for an x from 2^-1000 to 2^1000. Dividing by the nearest power of two brings x into the
 * range of the series. The result is exact for a power of two. */
static long double binary_log(long double x) {
    double shifted = (double)x * FLOOR_ROOT_2;
    uint64_t bits;
    memcpy(&bits, &shifted, sizeof bits);
    int exponent = (int)(bits >> 52) - 1023;
    return exponent + log_near_one(x * power_of_two(-exponent) - 1) / FLOOR_LN_2;
}

/* Returns log2(1 + x) for x >= 0, without losing a tiny x in the addition. */
static long double binary_log_1p(long double x) {
    return x < FLOOR_ROOT_2 - 1 ? log_near_one(x) / FLOOR_LN_2 : binary_log(1 + x);
}

/* ---- Binomial coefficients ---- */

enum { STIRLING_LEAST = 16 };

/* Returns ln x! minus Stirling's approximation x ln x - x + ln(2 pi x) / 2. From x = STIRLING_LEAST on, the
 * error is under 1e-13. */
static long double stirling_correction(long double x) {
    long double square = x * x;
    return (1 / 12.0L - (1 / 360.0L - (1 / 1260.0L - 1 / (1680 * square)) / square) / square) / x;
}

/* Returns log2 C(a + b, a) for whole numbers a and b.
 *
 * If either is small, this multiplies the coefficient out, and takes a logarithm whenever the product nears
 * the end of a double's range. Otherwise it applies Stirling's formula to the three factorials. Their large
 * terms would cancel in floating point and take the answer with them, so they are cancelled in the algebra:
 * the two large terms that remain are both positive. */
static long double log2_binomial(long double a, long double b) {
    long double small = MIN(a, b), large = MAX(a, b), total = small + large;
    if (small < STIRLING_LEAST) {
        long double bits = 0, product = 1;
        for (int i = 1; i <= (int)small; i++) {
            product *= (large + i) / i;
            if (product < 0x1p512L) continue;
            bits += binary_log(product);
            product = 1;
        }
        return bits + binary_log(product);
    }
    long double correction =
        stirling_correction(total) - stirling_correction(small) - stirling_correction(large);
    return small * binary_log(total / small) + large * binary_log_1p(small / large) +
           binary_log(total / (FLOOR_TWO_PI * small * large)) / 2 + correction / FLOOR_LN_2;
}

/* ---- Floors ---- */

/* Returns how much of its range a list needs at least, which is not slack. */
static uint64_t least_span(uint64_t count, bool strict) {
    return strict && count > 0 ? count - 1 : 0;
}

/* Returns the floor of values from 0 to `largest`, or -1 if there is no such list. */
static double floor_up_to(uint64_t largest, uint64_t count, bool strict) {
    uint64_t span = least_span(count, strict);
    return span > largest ? -1 : (double)log2_binomial((long double)count, (long double)(largest - span));
}

/* Does the same for a largest value of more than 64 bits, which leaves ample slack for any count. */
static double floor_up_to_wide(long double largest, uint64_t count, bool strict) {
    return (double)log2_binomial((long double)count, largest - (long double)least_span(count, strict));
}

double bf_floor(unsigned width, uint64_t count, bool strict) {
    if (width < 1 || width > 256) return -1;
    return width <= 64 ? floor_up_to(top_of(width), count, strict)
                       : floor_up_to_wide((long double)power_of_two((int)width) - 1, count, strict);
}

/* Returns the floor up to a hash. A hash that is less than 2^64 is used exactly. */
static double floor_up_to_hash(bf_kind kind, uint64_t count, const uint8_t *hash) {
    size_t size = kind_value_size(kind), zeros = 0;
    while (zeros < size - 8 && hash[zeros] == 0) zeros++;
    uint64_t leading = load_be64(hash + zeros);
    if (zeros == size - 8) return floor_up_to(leading, count, kind.strict);
    /* The bytes after the leading 8 are taken to be in the middle of their range. */
    long double largest = ((long double)leading + 0.5L) * power_of_two(8 * (int)(size - 8 - zeros));
    return floor_up_to_wide(largest, count, kind.strict);
}

/* Does the work of bf_range_floor for values that need `offset` added to make them unsigned. After that,
 * kind_offset(kind) stands for zero. */
static double range_floor(bf_kind kind, uint64_t offset, uint64_t count, const void *first,
                          const void *last) {
    if (kind_is_hash(kind)) return floor_up_to_hash(kind, count, last);
    uint64_t high = offset_value_at(kind, last, 0, offset),
             low = kind.is_signed ? offset_value_at(kind, first, 0, offset) : 0;
    if (high > top_of(kind.width) || low > high || high - low < least_span(count, kind.strict)) return -1;
    return floor_up_to(high - MIN(low, kind_offset(kind)), count, kind.strict);
}

double bf_range_floor(bf_kind kind, uint64_t count, const void *first, const void *last) {
    if (!bf_kind_is_possible(kind)) return -1;
    if (count == 0) return 0;
    if (!kind.is_signed) first = last; /* `first` is then not used, and may be NULL */
    return first && last ? range_floor(kind, kind_offset(kind), count, first, last) : -1;
}

/* A sum that carries its rounding error along (Kahan's method), so that the error does not grow with the
 * number of lists. */
typedef struct {
    long double total, excess;
} floor_sum;

static void add_to_floor_sum(floor_sum *sum, double bits) {
    long double corrected = bits - sum->excess, total = sum->total + corrected;
    sum->excess = (total - sum->total) - corrected;
    sum->total = total;
}

/* Returns the floor of a column within its range: each value is one of those from the least to the most. */
static double column_range_floor(bf_kind kind, uint64_t offset, const void *values, size_t count) {
    if (kind_is_hash(kind)) return (double)count * kind.width;
    uint64_t least = UINT64_MAX, most = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t value = offset_value_at(kind, values, i, offset);
        least = MIN(least, value);
        most = MAX(most, value);
    }
    return (double)count * floor_up_to(most - least, 1, true);
}

bf_status bf_sum_floors(const bf_lists *lists, bf_floors *floors, bf_error *error) {
    if (!floors) return bf_report(failure_of(BF_CAUSE_MISUSE), error);
    bf_failure failure = bf_check_lists(lists);
    floor_sum bits = {0}, range_bits = {0};
    for (size_t list = 0; !failure.cause && list < lists->list_count; list++) {
        size_t start = lists_start(lists, list), count = lists->ends[list] - start;
        if (count == 0) continue;
        if (lists_keep_order(lists)) {
            add_to_floor_sum(&bits, (double)count * lists->kind.width);
            add_to_floor_sum(&range_bits, column_range_floor(lists->kind, lists_offset(lists),
                                                             lists_value(lists, start), count));
            continue;
        }
        add_to_floor_sum(&bits, bf_floor(lists->kind.width, count, lists->kind.strict));
        add_to_floor_sum(&range_bits,
                         range_floor(lists->kind, lists_offset(lists), count, lists_value(lists, start),
                                     lists_value(lists, start + count - 1)));
    }
    *floors = (bf_floors){.bits = (double)bits.total, .range_bits = (double)range_bits.total};
    return bf_report(failure, error);
}
