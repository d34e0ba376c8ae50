#include "codecs/container/directory.h"

#include "codecs/io/integer_codes.h"

enum { ORDER_BITS = 5, RATE_BITS = 16, RATE_LIMIT_BITS = 40 };

static size_t foretold(size_t count, uint64_t rate) {
    return count * rate >> RATE_BITS;
}

/* ---- Writing ---- */

typedef struct {
    uint64_t lead; /* the least count, or the rate */
    uint64_t numbers[FRAME_LISTS];
    size_t count, bits;
    unsigned order;
} column;

static void choose_order(column *self) {
    uint64_t all = 0;
    for (size_t i = 0; i < self->count; i++) all |= self->numbers[i];
    self->bits = SIZE_MAX;
    for (unsigned order = 0; order <= width_of(all) && order < 1 << ORDER_BITS; order++) {
        size_t bits = 0;
        for (size_t i = 0; i < self->count; i++)
            bits += gamma_length((self->numbers[i] >> order) + 1) + order;
        if (bits < self->bits) self->bits = bits, self->order = order;
    }
}

static void put_column(bit_writer *writer, const column *self) {
    put_delta(writer, self->lead + 1);
    put_bits(writer, self->order, ORDER_BITS);
    for (size_t i = 0; i < self->count; i++) {
        put_gamma(writer, (self->numbers[i] >> self->order) + 1);
        put_bits(writer, low_bits(self->numbers[i], self->order), self->order);
    }
}

static column column_of_counts(const directory *listed) {
    column made = {.lead = SIZE_MAX, .count = listed->pieces};
    for (size_t i = 0; i < made.count; i++) made.lead = MIN(made.lead, listed->counts[i]);
    for (size_t i = 0; i < made.count; i++) made.numbers[i] = listed->counts[i] - made.lead;
    choose_order(&made);
    return made;
}

static column column_of_sizes(const directory *listed, uint64_t rate) {
    column made = {.lead = rate, .count = listed->pieces - 1};
    for (size_t i = 0; i < made.count; i++) {
        size_t size = listed->starts[i + 1] - listed->starts[i], guess = foretold(listed->counts[i], rate);
        made.numbers[i] = rate == 0 ? size : size >= guess ? 2 * (size - guess) : 2 * (guess - size) - 1;
    }
    choose_order(&made);
    return made;
}

size_t bf_put_directory(const directory *listed, uint8_t out[LONGEST_DIRECTORY]) {
    bit_writer writer = start_writing(out, LONGEST_DIRECTORY);
    column counts = column_of_counts(listed);
    put_column(&writer, &counts);
    size_t values = 0, size;
    for (size_t i = 0; i + 1 < listed->pieces; i++) values += listed->counts[i];
    if (listed->pieces > 1) {
        size_t bytes = listed->starts[listed->pieces - 1] - listed->starts[0];
        column plain = column_of_sizes(listed, 0),
               fitted = column_of_sizes(listed, (bytes << RATE_BITS) / MAX(values, 1) + 1);
        put_column(&writer, fitted.bits + gamma_length(fitted.lead) < plain.bits ? &fitted : &plain);
    }
    finish_writing(&writer, &size);
    assert(size <= LONGEST_DIRECTORY);
    return size;
}

/* ---- Reading ---- */

BF_INLINE uint64_t get_number(bit_reader *reader, unsigned order, bool *damaged) {
    uint64_t high = get_gamma(reader, damaged) - 1;
    *damaged |= high > UINT32_MAX;
    return high << order | get_bits(reader, order);
}

bool bf_get_directory(const uint8_t *frame, size_t size, size_t longest_piece, directory *listed) {
    bit_reader reader = start_reading(frame, size);
    bool damaged = false;
    size_t pieces = listed->pieces, least = get_delta(&reader, &damaged) - 1;
    unsigned order = (unsigned)get_bits(&reader, ORDER_BITS);
    for (size_t i = 0; i < pieces; i++) {
        listed->counts[i] = least + get_number(&reader, order, &damaged);
        if (damaged || MAX(least, listed->counts[i]) > longest_piece) return false;
    }

    uint64_t rate = pieces > 1 ? get_delta(&reader, &damaged) - 1 : 0;
    order = pieces > 1 ? (unsigned)get_bits(&reader, ORDER_BITS) : 0;
    listed->starts[0] = 0;
    for (size_t i = 0; i + 1 < pieces; i++) {
        uint64_t number = get_number(&reader, order, &damaged);
        size_t stream = rate == 0
                            ? number
                            : foretold(listed->counts[i], rate) + (number % 2 ? ~(number / 2) : number / 2);
        if (damaged || rate >> RATE_LIMIT_BITS || stream > size) return false;
        listed->starts[i + 1] = listed->starts[i] + stream;
    }
    size_t own_size = whole_bytes(bits_read(&reader));
    for (size_t i = 0; i < pieces; i++) listed->starts[i] += own_size;
    listed->starts[pieces] = size;
    return listed->starts[pieces - 1] <= size;
}
