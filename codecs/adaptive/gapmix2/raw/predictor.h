/* The *predictor* of a modelled column gives each value a *base*. What is coded is the *residual*, which is
 * the value minus its base. All the arithmetic wraps around at 64 bits. */
#ifndef BITFLOOR_GAPMIX2_PREDICTOR_H
#define BITFLOOR_GAPMIX2_PREDICTOR_H

#include "codecs/adaptive/gapmix2/raw/number_model.h"

/* The values of a column, in an array of uint32_t or, if `wide`, of uint64_t. */
typedef struct {
    const void *values;
    size_t count;
    bool wide;
} raw_column;

BF_INLINE uint64_t column_at(const raw_column *column, size_t index) {
    return value_at(column->values, index, column->wide);
}

/* Returns the value `back` places before the index, or the first value if there is none so far back. */
BF_INLINE uint64_t column_before(const raw_column *column, size_t index, size_t back) {
    return column_at(column, index > back ? index - back : 0);
}

enum { PREDICTOR_MAX_ORDER = 7, PREDICTOR_MAX_SOURCE_BITS = 8 };

typedef struct {
    unsigned order;   /* how many times differences are taken */
    size_t lag;       /* the column's period, at least 2. The trend always sees the residual so far back. */
    bool is_seasonal; /* differences are also taken once at the distance of `lag` */
    /* If not 0, the column interleaves up to 2^source_bits sources, and the base is the last value of one of
     * them. The order is then 0, and the predictor is not seasonal. */
    unsigned source_bits;
    unsigned reach; /* a residual of more bits than this starts a new source; 0 for a cache */
    uint64_t
        constant; /* is added to the base, or is the base if none of the above gives one; 0 with sources */
} column_predictor;

/* Returns whether the base is always the constant. */
BF_INLINE bool has_constant_base(const column_predictor *predictor) {
    return predictor->order == 0 && !predictor->is_seasonal && predictor->source_bits == 0;
}

/* Returns the value at `index` that would make the difference of this order 0 there. For order 2 and the
 * values 10, 13, that is 2 * 13 - 10. The coefficients are binomial, with alternating signs. */
BF_INLINE uint64_t extrapolate(const raw_column *column, size_t index, unsigned order) {
    if (order < 2) return order ? column_before(column, index, 1) : 0;
    uint64_t base = 0;
    int coefficient = -1;
    for (unsigned back = 1; back <= order; back++) {
        coefficient = -coefficient * (int)(order + 1 - back) / (int)back;
        base += (uint64_t)coefficient * column_before(column, index, back);
    }
    return base;
}

/* Returns the base of the value at `index`, which is at least 1, for a predictor without sources. */
BF_INLINE uint64_t base_at(const raw_column *column, const column_predictor *predictor, size_t index) {
    uint64_t base = predictor->constant + extrapolate(column, index, predictor->order);
    if (!predictor->is_seasonal) return base;
    if (index < predictor->lag + predictor->order)
        return predictor->order ? base : base + column_at(column, index - 1);
    size_t earlier = index - predictor->lag;
    return base + column_at(column, earlier) - extrapolate(column, earlier, predictor->order);
}

/* ---- Interleaved sources ---- */

/* The last value of each source, and the index at which that value came. */
typedef struct {
    uint64_t last[1 << PREDICTOR_MAX_SOURCE_BITS];
    size_t used_at[1 << PREDICTOR_MAX_SOURCE_BITS];
} source_table;

/* Starts every source at the column's first value. */
static inline void start_sources(source_table *sources, uint64_t first) {
    for (size_t i = 0; i < COUNT_OF(sources->last); i++) {
        sources->last[i] = first;
        sources->used_at[i] = 0;
    }
}

/* Returns the source that the encoder gives the value at `index`: a near one that was used recently, or in a
 * cache the first that is equal. */
static inline size_t nearest_source(const source_table *sources, const column_predictor *predictor,
                                    size_t index, uint64_t value) {
    size_t best = 0;
    if (predictor->reach == 0) {
        while (best < top_of(predictor->source_bits) && sources->last[best] != value) best++;
        return best;
    }
    unsigned best_cost = ~0U;
    for (size_t source = 0; source < (size_t)1 << predictor->source_bits; source++) {
        unsigned cost = 3 * bitlen(2 * distance_from_zero(value - sources->last[source])) +
                        2 * bitlen(index - sources->used_at[source]);
        if (cost < best_cost) best = source, best_cost = cost;
    }
    return best;
}

/* With a reach of 0, the table is a cache whose latest value comes first, so that a source is a value's rank
 * by recency. The last source stays at the column's first value, as the base of values that are not in the
 * cache. Such a value pushes out the oldest one. */
static inline void advance_cache(source_table *sources, const column_predictor *predictor, size_t source,
                                 uint64_t value) {
    size_t moved = MIN(source, top_of(predictor->source_bits) - 1);
    memmove(sources->last + 1, sources->last, moved * sizeof *sources->last);
    sources->last[0] = value;
}

/* Records a value that was coded against `source`. A value that is out of reach replaces the source that has
 * been idle for longest, and the function then returns that source. Otherwise it returns `source`. */
static inline size_t advance_source(source_table *sources, const column_predictor *predictor, size_t source,
                                    size_t index, uint64_t value) {
    if (predictor->reach == 0) {
        advance_cache(sources, predictor, source, value);
        return source;
    }
    if (width_of(distance_from_zero(value - sources->last[source])) > predictor->reach) {
        source = 0;
        for (size_t other = 1; other < (size_t)1 << predictor->source_bits; other++)
            if (sources->used_at[other] < sources->used_at[source]) source = other;
    }
    sources->last[source] = value;
    sources->used_at[source] = index;
    return source;
}

#endif
