/* Compares every kernel of every instruction set that this CPU runs with the scalar kernel. Buffers have
 * exactly the size that kernels.h requires and end at a guard page, so an overrun faults.
 *
 * Each try_ function makes inputs from a trial's seed, calls some kernels, and records every result that
 * kernels.h specifies. The recordings of two instruction sets must be equal. */
#include "codecs/kernels/lane_tables.h"
#include "common/random.h"
#include "harness/system/guarded.h"
#include "tests/support/check.h"
#include "tests/support/lists.h"

enum { MOST_BYTES = 8 * SCRATCH };

/* One test case, and the results that one instruction set gave for it. */
typedef struct {
    size_t count;
    unsigned width;
    bool strict;
    uint64_t state; /* of the random generator */
    summing sum;
    guarded areas[5];
    size_t areas_used;
    uint8_t output[4 * MOST_BYTES];
    size_t output_size;
} kernel_trial;

/* Returns a guarded buffer of exactly `size` bytes, filled with garbage. */
static void *exact_buffer(kernel_trial *trial, size_t size) {
    return guarded_poison(&trial->areas[trial->areas_used++], size);
}

static void record(kernel_trial *trial, const void *bytes, size_t size) {
    memcpy(trial->output + trial->output_size, bytes, size);
    trial->output_size += size;
}

static void record_number(kernel_trial *trial, uint64_t number) {
    record(trial, &number, sizeof number);
}

/* Returns random numbers of every length up to `width` bits, so that exceptions occur at every rate. */
static uint32_t *random_numbers(kernel_trial *trial, size_t count, unsigned width) {
    uint32_t *numbers = exact_buffer(trial, 4 * count);
    for (size_t i = 0; i < count; i++)
        numbers[i] = (uint32_t)(next_random(&trial->state) & top_of(width)) >>
                     next_random(&trial->state) % 32 / 4 * (i % 4);
    return numbers;
}

static uint8_t *random_bytes(kernel_trial *trial, size_t size) {
    uint8_t *bytes = exact_buffer(trial, size);
    for (size_t i = 0; i < size; i++) bytes[i] = (uint8_t)next_random(&trial->state);
    return bytes;
}

/* Gives the trial a random summing. Returns it for two counts in three, and NO_SUMMING for the third. */
static summing *random_summing(kernel_trial *trial) {
    trial->sum = (summing){(uint32_t)next_random(&trial->state), trial->strict};
    return trial->count % 3 ? &trial->sum : NO_SUMMING;
}

static size_t packed_size(const kernel_trial *trial) {
    return whole_bytes(trial->count * trial->width);
}

/* Returns the size of a buffer for the packed numbers. Half of the trials have spare bytes, so that more
 * numbers take the fast path. */
static size_t room_for(const kernel_trial *trial) {
    return packed_size(trial) + (trial->strict ? 0 : 400);
}

static void try_gaps(const bf_kernels *kernels, kernel_trial *trial) {
    uint32_t *values = random_numbers(trial, trial->count + 1, trial->width),
             *gaps = exact_buffer(trial, 4 * trial->count);
    record_number(trial, kernels->take_gaps(values + 1, trial->count, trial->strict, gaps));
    record(trial, gaps, 4 * trial->count);
    random_summing(trial);
    kernels->add_gaps(values + 1, trial->count, &trial->sum, gaps);
    record(trial, gaps, 4 * trial->count);
}

static void try_wide_gaps(const bf_kernels *kernels, kernel_trial *trial) {
    uint64_t *values = exact_buffer(trial, 8 * trial->count + 8),
             *gaps = exact_buffer(trial, 8 * trial->count);
    values[0] = next_random(&trial->state) / 2;
    kernels->add_wide_gaps(random_numbers(trial, trial->count, trial->width), trial->count, values[0],
                           trial->strict, values + 1);
    record(trial, values, 8 * trial->count + 8);
    record_number(trial, kernels->take_wide_gaps(values + 1, trial->count, trial->strict, gaps));
    record(trial, gaps, 8 * trial->count);
    record_number(trial, kernels->ascends(values, trial->count + 1, true, true));
}

static void try_split_gaps(const bf_kernels *kernels, kernel_trial *trial) {
    uint32_t *upper = random_numbers(trial, trial->count, 32),
             *lower = random_numbers(trial, trial->count, 32);
    uint64_t *values = exact_buffer(trial, 8 * trial->count);
    kernels->add_split_gaps(upper, lower, trial->count, trial->width, next_random(&trial->state),
                            trial->strict, values);
    record(trial, values, 8 * trial->count);
    record_number(trial, kernels->count_wide(values, trial->count, 31 + trial->width));
    kernels->split_gaps(values, trial->count, trial->width, upper, lower);
    record(trial, upper, 4 * trial->count);
    record(trial, lower, 4 * trial->count);
}

/* Returns a code of any kind. Its reference fits the type. */
static column_code random_code(kernel_trial *trial, bool wide) {
    uint64_t bits = next_random(&trial->state);
    return (column_code){next_random(&trial->state) & top_of(wide ? 64 : 32),
                         (column_side)(bits % SIDE_COUNT), bits >> 63};
}

/* Restores values from random numbers, and then takes their range and their numbers in another code. */
static void try_columns(const bf_kernels *kernels, kernel_trial *trial) {
    bool wide = trial->strict;
    size_t count = trial->count, size = value_size(wide);
    uint32_t *upper = random_numbers(trial, count, 32), *lower = random_numbers(trial, count, trial->width);
    void *values = random_bytes(trial, size + count * size) + size,
         *numbers = exact_buffer(trial, count * size);
    if (wide)
        kernels->restore_wide_values(upper, lower, count, trial->width, random_code(trial, true), values);
    else
        kernels->restore_values(lower, count, random_code(trial, false), values);
    record(trial, values, count * size);
    column_code code = random_code(trial, wide);
    term_range range = kernels->range_of_terms(values, count, code.differences, code.reference, wide);
    record(trial, &range, sizeof range);
    record_number(trial, kernels->take_numbers(values, count, code, numbers, wide));
    record(trial, numbers, count * size);
}

static void try_pack(const bf_kernels *kernels, kernel_trial *trial) {
    uint8_t *out = exact_buffer(trial, packed_size(trial));
    kernels->pack(random_numbers(trial, trial->count, 32), trial->count, trial->width, out,
                  packed_size(trial));
    record(trial, out, packed_size(trial));
}

static void try_unpack(const bf_kernels *kernels, kernel_trial *trial) {
    uint32_t *out = exact_buffer(trial, 4 * trial->count);
    const uint8_t *in = random_bytes(trial, room_for(trial));
    kernels->unpack(in, room_for(trial), trial->count, trial->width, random_summing(trial), out);
    record(trial, out, 4 * trial->count);
}

static void try_exceptions(const bf_kernels *kernels, kernel_trial *trial) {
    if (trial->width == 32) return;
    uint32_t *numbers = random_numbers(trial, trial->count, MIN(trial->width + 4, 32));
    uint32_t *highs = (uint32_t *)exact_buffer(trial, 4 * (BEFORE_HIGHS + SCRATCH)) + BEFORE_HIGHS;
    highs[-1] = 0;
    uint8_t *bitmap = exact_buffer(trial, BLOCK / 8);
    size_t exceptions = kernels->count_exceptions(numbers, trial->count, trial->width);
    record_number(trial, kernels->take_exceptions(numbers, trial->count, trial->width, bitmap, highs));
    record(trial, highs, 4 * exceptions);
    record(trial, bitmap, BLOCK / 8);
    const uint8_t *in = random_bytes(trial, room_for(trial));
    kernels->unpack_patched(in, room_for(trial), trial->count, trial->width, bitmap, highs,
                            random_summing(trial), numbers);
    record(trial, numbers, 4 * trial->count);
}

static void try_set_bits(const bf_kernels *kernels, kernel_trial *trial) {
    size_t size = trial->count / 4 + trial->width % 8, from = trial->width % 11;
    uint32_t *positions = exact_buffer(trial, 4 * SCRATCH), *out = exact_buffer(trial, 4 * trial->count);
    if (from > 8 * size ||
        !kernels->find_set_bits(random_bytes(trial, size), size, &from, trial->count, positions))
        return;
    record_number(trial, from);
    record(trial, positions, 4 * trial->count);
    if (trial->width == 32) return;
    kernels->unpack_elias_fano(random_bytes(trial, packed_size(trial)), packed_size(trial), trial->count,
                               trial->width, positions, 512, trial->strict, out);
    record(trial, out, 4 * trial->count);
}

static void try_rice(const bf_kernels *kernels, kernel_trial *trial) {
    if (trial->width == 32) return;
    uint32_t *numbers = random_numbers(trial, trial->count, MIN(trial->width + 2, 32));
    size_t size = whole_bytes(trial->count + kernels->sum_quotients(numbers, trial->count, trial->width));
    uint8_t *bitmap = exact_buffer(trial, size);
    kernels->put_quotients(numbers, trial->count, trial->width, bitmap, size);
    record(trial, bitmap, size);
    size_t room = room_for(trial) + trial->count / 4 + trial->width % 4;
    const uint8_t *in = random_bytes(trial, room);
    size = kernels->unpack_rice(in, room, trial->count, trial->width, random_summing(trial), numbers);
    record_number(trial, size);
    record(trial, numbers, size ? 4 * trial->count : 0);
}

static void try_stream_vbyte(const bf_kernels *kernels, kernel_trial *trial) {
    uint32_t *values = random_numbers(trial, trial->count, trial->width);
    uint32_t start = trial->count % 5 ? 0 : UINT32_MAX - 999; /* so that some lists wrap around */
    bf_kernels_at(0)->add_gaps(values, trial->count, &(summing){start, trial->count % 4 > 0}, values);
    uint8_t *control = exact_buffer(trial, (trial->count + 3) / 4), roomy[MOST_BYTES];
    size_t size =
        kernels->put_stream_vbyte(values, trial->count, trial->strict, control, roomy, sizeof roomy);
    record_number(trial, size);
    record_number(trial, kernels->ascends(values, trial->count, trial->strict, false));
    if (size == 0) return;
    uint8_t *data = exact_buffer(trial, size);
    record_number(trial, kernels->put_stream_vbyte(values, trial->count, trial->strict, control, data, size));
    record(trial, control, (trial->count + 3) / 4);
    record(trial, data, size);
    record_number(trial, kernels->get_stream_vbyte(control, data, size, trial->count,
                                                   memset(values, 0, 4 * trial->count)));
    record(trial, values, 4 * trial->count);
}

static void try_varints(const bf_kernels *kernels, kernel_trial *trial) {
    uint32_t *numbers = random_numbers(trial, trial->count, MIN(trial->width, 28)),
             *decoded_numbers = exact_buffer(trial, 4 * 80);
    uint8_t roomy[MOST_BYTES];
    size_t size = kernels->put_varints(numbers, trial->count, roomy, sizeof roomy);
    uint8_t *data = exact_buffer(trial, size);
    record_number(trial, kernels->put_varints(numbers, trial->count, data + 1, size - 1));
    record_number(trial, kernels->put_varints(numbers, trial->count, data, size));
    assert_memory_equal(data, roomy, size);
    record(trial, data, size);
    varint_count decoded =
        kernels->get_varints(trial->width > 28 ? random_bytes(trial, size) : data, size, decoded_numbers);
    record(trial, &decoded, sizeof decoded);
    record(trial, decoded_numbers, 4 * decoded.count);
}

/* Uses a random table whose next states all exist, and a stream that may end early. Bins are up to twice the
 * trial's width wide. */
static void try_bins_of_size(const bf_kernels *kernels, kernel_trial *trial, bool is_small) {
    enum { STATE_BITS = 7, BINS = 16 };
    static ans_decoder coder;
    uint64_t lower[BINS], joined[1 << STATE_BITS],
        *numbers = exact_buffer(trial, value_size(!is_small) * trial->count);
    for (size_t bin = 0; bin < BINS; bin++) lower[bin] = next_random(&trial->state);
    coder.lower = lower;
    coder.lanes = trial->count % 4 ? (is_small && trial->count % 3 ? MOST_LANES : VECTOR_LANES) : 8;
    coder.longest_field = 0;
    for (size_t state = 0; state < 1 << STATE_BITS; state++) {
        uint32_t noise = (uint32_t)next_random(&trial->state), bin = noise % BINS,
                 length = (noise >> 4) % (STATE_BITS + 1);
        uint32_t width =
                     (is_small ? MIN(trial->width, 31 - STATE_BITS) : 2 * trial->width) * bin / (BINS - 1),
                 base = noise >> (32 - STATE_BITS) >> length << length;
        coder.entries[state] = state_entry(bin, width, base, length);
        joined[state] = joined_entry(coder.entries[state], lower[bin]);
        coder.longest_field = MAX(coder.longest_field, width + length);
    }
    for (size_t lane = 0; lane < MOST_LANES; lane++)
        coder.states[lane] = (uint32_t)low_bits(next_random(&trial->state), STATE_BITS);
    size_t size = trial->strict ? packed_size(trial) : MOST_BYTES;
    const uint8_t *in = random_bytes(trial, size);
    size_t start = trial->count % 11;
    record_number(trial, is_small ? kernels->decode_small_bins(&coder, joined, in, size, start, trial->count,
                                                               (uint32_t *)numbers)
                                  : kernels->decode_bins(&coder, in, size, start, trial->count, numbers));
    record(trial, numbers, value_size(!is_small) * trial->count);
    record(trial, coder.states, coder.lanes * sizeof *coder.states);
}

static void try_bins(const bf_kernels *kernels, kernel_trial *trial) {
    try_bins_of_size(kernels, trial, false);
}

static void try_small_bins(const bf_kernels *kernels, kernel_trial *trial) {
    try_bins_of_size(kernels, trial, true);
}

/* The bitmap's size is right in some trials and wrong in others. */
static void try_offsets(const bf_kernels *kernels, kernel_trial *trial) {
    if (trial->width == 32 || trial->count == BLOCK) return;
    size_t room = room_for(trial) + trial->count / 2 + 8, ones = 0, size = 0;
    const uint8_t *in = random_bytes(trial, room);
    while (ones < trial->count && packed_size(trial) + size + 1 < room)
        ones += ones_in(in[packed_size(trial) + size++]);
    offset_code code = {(uint32_t)next_random(&trial->state), (uint8_t)trial->width, trial->count % 3 > 0,
                        trial->width % 2};
    uint32_t *out =
        exact_buffer(trial, 4 * (code.may_round_up ? (trial->count + 15) / 16 * 16 : trial->count));
    bool ok = kernels->unpack_offsets(in, room, size + (trial->count % 7 == 0), trial->count, code, out);
    record_number(trial, ok);
    record(trial, out, ok ? 4 * trial->count : 0);
}

static void try_runs(const bf_kernels *kernels, kernel_trial *trial) {
    uint8_t *heads = memset(exact_buffer(trial, BLOCK / 8), 0, BLOCK / 8);
    uint32_t *starts = (uint32_t *)exact_buffer(trial, 4 * (BEFORE_HIGHS + SCRATCH)) + BEFORE_HIGHS,
             *out = exact_buffer(trial, 4 * trial->count);
    size_t head_count = 0;
    starts[-1] = 0;
    for (size_t i = 0; i < trial->count; i++) {
        if (next_random(&trial->state) % 32 >= trial->width) continue;
        heads[i / 8] |= (uint8_t)(1 << i % 8);
        starts[head_count++] = (uint32_t)next_random(&trial->state);
    }
    random_summing(trial);
    kernels->unpack_runs(heads, starts, head_count, trial->count, trial->sum, out);
    record(trial, out, 4 * trial->count);
}

static void try_list_set_bits(const bf_kernels *kernels, kernel_trial *trial) {
    size_t count = trial->count % 17, ones = 0;
    const uint64_t *words = (const void *)random_bytes(trial, 8 * count);
    for (size_t i = 0; i < count; i++) ones += ones_in(words[i]);
    size_t room = ones + 3 * (size_t)trial->width;
    uint32_t *out = exact_buffer(trial, 4 * room);
    kernels->list_set_bits(words, count, 1000 * trial->width, out, room);
    record(trial, out, 4 * ones);
}

/* How much one call consumes depends on the instruction set, so the kernel is called until a block is used
 * up. */
static void try_intersect(const bf_kernels *kernels, kernel_trial *trial) {
    size_t counts[] = {trial->count, BLOCK - trial->count / 2};
    uint32_t *lists[2], *out = exact_buffer(trial, 4 * SCRATCH);
    for (size_t i = 0; i < 2; i++) {
        lists[i] = random_numbers(trial, counts[i], (trial->width >> 2 * i) % 6);
        bf_kernels_at(0)->add_gaps(lists[i], counts[i], &(summing){INT32_MAX - 300, 1}, lists[i]);
    }
    while (counts[0] > 0 && counts[1] > 0) {
        size_t used[] = {counts[0], counts[1]};
        record(trial, out, 4 * kernels->intersect(lists[0], &used[0], lists[1], &used[1], out));
        for (size_t i = 0; i < 2; i++) lists[i] += used[i], counts[i] -= used[i];
    }
}

/* If the command line names an instruction set, no other is compared. */
static const char *only_set;

/* Runs a try_ function with the scalar kernels and with each other set, at every width and at many counts,
 * including all small and all nearly full blocks. Fails if the recordings differ. */
static void compare_with_scalar(void (*try_kernel)(const bf_kernels *, kernel_trial *)) {
    static kernel_trial scalar, vector;
    for (size_t set = 1; bf_kernels_at(set); set++) {
        if (only_set && strcmp(bf_kernels_at(set)->name, only_set) != 0) continue;
        for (size_t count = 1; count <= BLOCK; count += count < 50 || count > 236 ? 1 : 11) {
            for (unsigned width = 0; width <= 32; width++) {
                kernel_trial *trials[] = {&scalar, &vector};
                for (size_t i = 0; i < 2; i++) {
                    trials[i]->count = count;
                    trials[i]->width = width;
                    trials[i]->strict = (count + width) % 2;
                    trials[i]->state = 33 * count + width;
                    trials[i]->areas_used = trials[i]->output_size = 0;
                    try_kernel(bf_kernels_at(i * set), trials[i]);
                    record_number(trials[i], trials[i]->sum.last);
                }
                if (scalar.output_size != vector.output_size ||
                    memcmp(scalar.output, vector.output, scalar.output_size) != 0)
                    fail_msg("%s differs for %zu numbers of width %u", bf_kernels_at(set)->name, count,
                             width);
            }
        }
    }
}

TEST(gaps_agree) {
    compare_with_scalar(try_gaps);
}
TEST(wide_gaps_agree) {
    compare_with_scalar(try_wide_gaps);
}
TEST(packing_agrees) {
    compare_with_scalar(try_pack);
}
TEST(unpacking_agrees) {
    compare_with_scalar(try_unpack);
}
TEST(exceptions_agree) {
    compare_with_scalar(try_exceptions);
}
TEST(set_bits_agree) {
    compare_with_scalar(try_set_bits);
}
TEST(rice_codes_agree) {
    compare_with_scalar(try_rice);
}
TEST(stream_vbyte_agrees) {
    compare_with_scalar(try_stream_vbyte);
}

TEST(the_environment_caps_the_choice) {
    for (size_t set = 0; bf_kernels_at(set); set++) {
        setenv("BITFLOOR_ISA", bf_kernels_at(set)->name, 1);
        assert_true(bf_choose_kernels() == bf_kernels_at(set));
        unsetenv("BITFLOOR_ISA");
        assert_true(bf_kernels_at(set + 1) || bf_choose_kernels() == bf_kernels_at(set));
    }
#ifdef __aarch64__
    assert_string_equal(bf_choose_kernels()->name, "neon");
#endif
}

TEST(bins_agree) {
    compare_with_scalar(try_bins);
    compare_with_scalar(try_small_bins);
}

TEST(split_gaps_agree) {
    compare_with_scalar(try_split_gaps);
}

TEST(columns_agree) {
    compare_with_scalar(try_columns);
}

TEST(varints_agree) {
    compare_with_scalar(try_varints);
}

TEST(query_kernels_agree) {
    compare_with_scalar(try_offsets);
    compare_with_scalar(try_runs);
    compare_with_scalar(try_list_set_bits);
    compare_with_scalar(try_intersect);
}

/* At a width of 2, the low bits take 2 bytes and the high part of the 200 takes 1. At a width of 1, the low
 * bits take 1 byte, but six high parts take 6. */
TEST(the_best_patching_is_the_smallest) {
    const uint32_t numbers[] = {1, 0, 3, 200, 2, 3, 2, 3};
    for (size_t set = 0; bf_kernels_at(set); set++) {
        patching best = bf_kernels_at(set)->best_patching(numbers, COUNT_OF(numbers), 8);
        assert_int_equal(best.width, 2);
        assert_int_equal(best.exceptions, 1);
    }
}

/* ---- The lane tables, against plain loops ---- */

static lane_tables computed;
static byte_code_tables computed_codes;

static void compute_bit_rows(unsigned byte) {
    uint8_t ones = 0;
    for (uint8_t bit = 0; bit < 8; bit++) {
        computed.backward_ranks[byte][bit] = (uint8_t)(7 - ones_in(byte >> (bit + 1)));
        computed.ranks[byte][bit] = byte >> bit & 1 ? ones : 0xFF;
        if (!(byte >> bit & 1)) continue;
        computed.positions[byte][ones] = computed.set_bits[byte][ones] = bit;
        for (unsigned i = 0; i < 4; i++) computed_codes.words[byte][ones] |= (bit + i) << 8 * i;
        ones++;
    }
}

/* Computes the shuffles between 16 bytes and the bytes among them that `kept` marks. Returns the number
 * kept. */
static uint8_t compute_shuffles(unsigned kept, uint8_t spread[16], uint8_t squeeze[16]) {
    uint8_t size = 0;
    for (uint8_t at = 0; at < 16; at++) {
        spread[at] = kept >> at & 1 ? size : 0xFF;
        if (kept >> at & 1) squeeze[size++] = at;
    }
    return size;
}

static void compute_shuffle_rows(unsigned byte) {
    unsigned kept_u32 = 0, kept_u16 = 0x5555;
    for (unsigned i = 0; i < 4; i++) {
        unsigned code = byte >> 2 * i & 3;
        kept_u32 |= ((2U << code) - 1) << 4 * i;
        kept_u16 |= (code % 2 << 1 | code / 2 << 9) << 2 * i;
    }
    computed_codes.data_size[byte] =
        compute_shuffles(kept_u32, computed_codes.spread[byte], computed_codes.squeeze[byte]);
    compute_shuffles(kept_u16, computed_codes.spread_u16[byte], computed_codes.squeeze_u16[byte]);
}

TEST(the_lane_tables_equal_a_plain_computation) {
    for (unsigned byte = 0; byte < 256; byte++) {
        computed.counting[byte] = (uint16_t)byte;
        compute_bit_rows(byte);
        compute_shuffle_rows(byte);
    }
    for (unsigned width = 1; width <= MAX_SMALL_WIDTH; width++)
        for (unsigned i = 0; i < 32; i++) {
            unsigned first_byte = i * width / 8, bits_before = i * width % 8;
            computed.small_indexes[width][i] = (uint16_t)(first_byte | (first_byte + 1) << 8);
            computed.small_factors[width][i] = (uint16_t)(1U << (16 - width - bits_before));
        }
    assert_memory_equal(&bf_lanes, &computed, sizeof computed);
    assert_memory_equal(&bf_byte_codes, &computed_codes, sizeof computed_codes);
}

/* Returns whether this CPU runs the instruction set, and prints a notice if it does not. */
static bool check_cpu_runs(const char *name) {
    for (size_t set = 0; bf_kernels_at(set); set++)
        if (strcmp(bf_kernels_at(set)->name, name) == 0) return true;
    print_message("SKIPPED: the %s kernels are not tested, because this CPU cannot run them\n", name);
    return false;
}

int main(int argc, char **argv) {
    enum { SKIPPED = 77 }; /* the exit status that tests/CMakeLists.txt gives ctest for a skipped test */
    only_set = argc > 1 ? argv[1] : NULL;
    if (only_set && !check_cpu_runs(only_set)) return SKIPPED;
#ifdef __x86_64__
    if (!only_set) {
        check_cpu_runs("avx2");
        check_cpu_runs("avx512");
    }
#endif
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gaps_agree),
        cmocka_unit_test(wide_gaps_agree),
        cmocka_unit_test(packing_agrees),
        cmocka_unit_test(unpacking_agrees),
        cmocka_unit_test(exceptions_agree),
        cmocka_unit_test(set_bits_agree),
        cmocka_unit_test(rice_codes_agree),
        cmocka_unit_test(stream_vbyte_agrees),
        cmocka_unit_test(the_environment_caps_the_choice),
        cmocka_unit_test(bins_agree),
        cmocka_unit_test(split_gaps_agree),
        cmocka_unit_test(columns_agree),
        cmocka_unit_test(varints_agree),
        cmocka_unit_test(query_kernels_agree),
        cmocka_unit_test(the_best_patching_is_the_smallest),
        cmocka_unit_test(the_lane_tables_equal_a_plain_computation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
