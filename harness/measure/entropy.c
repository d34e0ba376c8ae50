#include "harness/measure/entropy.h"

#include <math.h>

/* ln x! less Stirling's x ln x - x + ln(2 pi x) / 2. From x = 16 the error is under 1e-13. */
static long double stirling_rest(long double x) {
    long double square = x * x;
    return (1 / 12.0L - (1 / 360.0L - (1 / 1260.0L - 1 / (1680 * square)) / square) / square) / x;
}

/* log2 C(a + b, a). The three factorials' large terms are cancelled on paper, since in floating point they
 * would take the answer with them: what is left is a sum of positive terms. */
static long double log2_choices(long double a, long double b) {
    long double few = fminl(a, b), many = fmaxl(a, b), all = few + many;
    if (few < 16) {
        long double sum = 0;
        for (int i = 1; i <= (int)few; i++) sum += log2l((many + i) / i);
        return sum;
    }
    long double nats = few * logl(all / few) + many * log1pl(few / many) +
                       logl(all / (2 * M_PI * few * many)) / 2 + stirling_rest(all) - stirling_rest(few) -
                       stirling_rest(many);
    return nats / logl(2);
}

double floor_bits(long double largest, uint64_t count, bool strict) {
    if (count == 0) return 0;
    return (double)log2_choices((long double)count, strict ? largest - (long double)(count - 1) : largest);
}

long double largest_of_width(unsigned width) {
    return ldexpl(1, (int)width) - 1;
}

/* For hashes only the leading bits are exact, and that is ample. */
static long double value_of(const dataset *like, const void *item) {
    return has_hashes(like) ? ldexpl((long double)load_be64(item) + 0.5L, (int)like->width - 64)
                            : (long double)value_at(item, 0, is_wide(like->width));
}

double list_width_bits(const dataset *like, size_t count) {
    return floor_bits(largest_of_width(like->width), count, like->strict);
}

double list_range_bits(const dataset *like, size_t count, const void *first, const void *last) {
    if (!like->is_signed) return floor_bits(value_of(like, last), count, like->strict);
    /* Signed values are held with an offset, which therefore stands for 0. */
    bool wide = is_wide(like->width);
    uint64_t start = MIN(value_at(first, 0, wide), UINT64_C(1) << (like->width - 1));
    return floor_bits((long double)(value_at(last, 0, wide) - start), count, like->strict);
}

floors dataset_floors(const dataset *data) {
    long double bits = 0, range_bits = 0;
    for (size_t list = 0; list < data->list_count; list++) {
        size_t count = list_length(data, list);
        if (count == 0) continue;
        bits += list_width_bits(data, count);
        range_bits +=
            list_range_bits(data, count, list_values(data, list), values_from(data, data->ends[list] - 1));
    }
    return (floors){(double)bits, (double)range_bits};
}
