/* The directory of a frame, which gives the count of values in each chunk and the size of each chunk but the
 * last.
 *
 * A directory should cost under two bytes per list, so it stores two columns of small numbers. Each count is
 * stored as its excess over the smallest count. Each size is predicted from its count, at a *rate* of bytes
 * per value, and stored as the ZigZag of the prediction's error. For example, at a rate of 1.5, chunks of 10
 * and 20 values that take 16 and 29 bytes have errors of +1 and -1, which are stored as 2 and 1. A rate of 0
 * means that the sizes are stored without prediction.
 *
 * Each column starts with its parameter (the smallest count, or the rate), and uses the exponential Golomb
 * code of whichever order makes it shortest. */
#include "codecs/container/layout.h"
#include "codecs/io/integer_codes.h"

/* The rate is a fixed-point number. A reader refuses a rate so large that a prediction could overflow. */
enum { DIRECTORY_ORDER_BITS = 5, DIRECTORY_RATE_FRACTION_BITS = 16, DIRECTORY_MAX_RATE_BITS = 40 };

static size_t predicted_size(size_t count, uint64_t rate) {
    return count * rate >> DIRECTORY_RATE_FRACTION_BITS;
}

/* ---- Writing ---- */

typedef struct {
    uint64_t parameter;
    uint64_t numbers[FRAME_MAX_LISTS];
    size_t count;
    unsigned order;
    size_t bits; /* the length of the numbers in the code of that order */
} directory_column;

static void choose_golomb_order(directory_column *column) {
    uint64_t used_bits = 0;
    for (size_t i = 0; i < column->count; i++) used_bits |= column->numbers[i];
    column->bits = SIZE_MAX;
    for (unsigned order = 0; order <= width_of(used_bits) && order < 1 << DIRECTORY_ORDER_BITS; order++) {
        size_t bits = 0;
        for (size_t i = 0; i < column->count; i++)
            bits += gamma_length((column->numbers[i] >> order) + 1) + order;
        if (bits >= column->bits) continue;
        column->bits = bits;
        column->order = order;
    }
}

static void put_directory_column(bit_writer *writer, const directory_column *column) {
    put_delta(writer, column->parameter + 1);
    put_bits(writer, column->order, DIRECTORY_ORDER_BITS);
    for (size_t i = 0; i < column->count; i++) {
        put_gamma(writer, (column->numbers[i] >> column->order) + 1);
        put_bits(writer, low_bits(column->numbers[i], column->order), column->order);
    }
}

static directory_column column_of_counts(const frame_directory *directory) {
    directory_column column = {.parameter = SIZE_MAX, .count = directory->chunks};
    for (size_t i = 0; i < column.count; i++) column.parameter = MIN(column.parameter, directory->counts[i]);
    for (size_t i = 0; i < column.count; i++) column.numbers[i] = directory->counts[i] - column.parameter;
    choose_golomb_order(&column);
    return column;
}

static directory_column column_of_sizes(const frame_directory *directory, uint64_t rate) {
    directory_column column = {.parameter = rate, .count = directory->chunks - 1};
    for (size_t i = 0; i < column.count; i++) {
        size_t size = directory->starts[i + 1] - directory->starts[i],
               predicted = predicted_size(directory->counts[i], rate);
        column.numbers[i] = rate == 0           ? size
                            : size >= predicted ? 2 * (size - predicted)
                                                : 2 * (predicted - size) - 1;
    }
    choose_golomb_order(&column);
    return column;
}

/* The sizes are tried both ways: without prediction, and at the frame's average rate. */
size_t bf_put_directory(const frame_directory *directory, uint8_t out[FRAME_MAX_DIRECTORY_SIZE]) {
    assert(directory->chunks >= 1 && directory->chunks <= FRAME_MAX_LISTS);
    bit_writer writer = start_writing(out, FRAME_MAX_DIRECTORY_SIZE);
    directory_column counts = column_of_counts(directory);
    put_directory_column(&writer, &counts);
    if (directory->chunks > 1) {
        size_t values = 0, bytes = directory->starts[directory->chunks - 1] - directory->starts[0];
        for (size_t i = 0; i + 1 < directory->chunks; i++) values += directory->counts[i];
        uint64_t rate = (bytes << DIRECTORY_RATE_FRACTION_BITS) / MAX(values, 1) + 1;
        directory_column plain = column_of_sizes(directory, 0), predicted = column_of_sizes(directory, rate);
        put_directory_column(&writer, predicted.bits + gamma_length(rate) < plain.bits ? &predicted : &plain);
    }
    size_t size;
    finish_writing(&writer, &size);
    assert(size <= FRAME_MAX_DIRECTORY_SIZE);
    return size;
}

/* ---- Reading ---- */

BF_INLINE uint64_t get_exponential_golomb(bit_reader *reader, unsigned order, bool *damaged) {
    uint64_t high = get_gamma(reader, damaged) - 1;
    *damaged |= high > UINT32_MAX;
    return high << order | get_bits(reader, order);
}

/* No size may exceed the frame's, so their sum cannot overflow. The starts ascend, so checking the last one
 * puts every chunk within the frame. */
bool bf_get_directory(const file_frame *frame, size_t chunk_length, frame_directory *directory) {
    assert(frame->lists >= 1 && frame->lists <= FRAME_MAX_LISTS);
    size_t chunks = directory->chunks = frame->lists, frame_size = frame->size;
    bit_reader reader = start_reading(frame->bytes, frame_size);
    bool damaged = false;
    size_t least_count = get_delta(&reader, &damaged) - 1;
    unsigned order = (unsigned)get_bits(&reader, DIRECTORY_ORDER_BITS);
    for (size_t i = 0; i < chunks; i++) {
        directory->counts[i] = least_count + get_exponential_golomb(&reader, order, &damaged);
        if (damaged || MAX(least_count, directory->counts[i]) > chunk_length) return false;
    }

    uint64_t rate = chunks > 1 ? get_delta(&reader, &damaged) - 1 : 0;
    order = chunks > 1 ? (unsigned)get_bits(&reader, DIRECTORY_ORDER_BITS) : 0;
    directory->starts[0] = 0;
    for (size_t i = 0; i + 1 < chunks; i++) {
        uint64_t number = get_exponential_golomb(&reader, order, &damaged),
                 error = number % 2 ? ~(number / 2) : number / 2;
        size_t size = rate == 0 ? number : predicted_size(directory->counts[i], rate) + error;
        if (damaged || rate >> DIRECTORY_MAX_RATE_BITS || size > frame_size) return false;
        directory->starts[i + 1] = directory->starts[i] + size;
    }
    size_t directory_size = whole_bytes(bits_read(&reader));
    for (size_t i = 0; i < chunks; i++) directory->starts[i] += directory_size;
    directory->starts[chunks] = frame_size;
    return directory->starts[chunks - 1] <= frame_size;
}
