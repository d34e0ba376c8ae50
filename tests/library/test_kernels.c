/* Each kernel of each instruction set that this CPU has, against the scalar one, in exact buffers. */
#include "codecs/kernels/lane_tables.h"
#include "common/random.h"
#include "harness/system/guarded.h"
#include "tests/support/check.h"
#include "tests/support/lists.h"

enum { MOST_BYTES = 8 * SCRATCH };

/* One case, and all that a kernel gave for it. */
typedef struct {
    size_t count;
    unsigned width;
    bool strict;
    uint64_t state;
    summing sum;
    guarded areas[5];
    size_t areas_used;
    uint8_t output[4 * MOST_BYTES];
    size_t output_size;
} trial;

static void *exact(trial *it, size_t size) {
    return guarded_poison(&it->areas[it->areas_used++], size);
}

static void keep(trial *it, const void *bytes, size_t size) {
    memcpy(it->output + it->output_size, bytes, size);
    it->output_size += size;
}

static void keep_number(trial *it, uint64_t number) {
    keep(it, &number, sizeof number);
}

/* Of every length up to the width, so that exceptions come at every rate. */
static uint32_t *numbers_of(trial *it, size_t count, unsigned width) {
    uint32_t *numbers = exact(it, 4 * count);
    for (size_t i = 0; i < count; i++)
        numbers[i] =
            (uint32_t)(next_random(&it->state) & top_of(width)) >> next_random(&it->state) % 32 / 4 * (i % 4);
    return numbers;
}

static uint8_t *noise_of(trial *it, size_t size) {
    uint8_t *bytes = exact(it, size);
    for (size_t i = 0; i < size; i++) bytes[i] = (uint8_t)next_random(&it->state);
    return bytes;
}

static summing *summing_of(trial *it) {
    it->sum = (summing){(uint32_t)next_random(&it->state), it->strict};
    return it->count % 3 ? &it->sum : NO_SUMMING;
}

static size_t packed_size(const trial *it) {
    return whole_bytes(it->count * it->width);
}

/* With spare bytes after them, more of the numbers go the quick way. */
static size_t room_for(const trial *it) {
    return packed_size(it) + (it->strict ? 0 : 400);
}

static void try_gaps(const bf_kernels *kernels, trial *it) {
    uint32_t *values = numbers_of(it, it->count + 1, it->width), *gaps = exact(it, 4 * it->count);
    keep_number(it, kernels->take_gaps(values + 1, it->count, it->strict, gaps));
    keep(it, gaps, 4 * it->count);
    summing_of(it);
    kernels->add_gaps(values + 1, it->count, &it->sum, gaps);
    keep(it, gaps, 4 * it->count);
}

static void try_wide_gaps(const bf_kernels *kernels, trial *it) {
    uint64_t *values = exact(it, 8 * it->count + 8), *gaps = exact(it, 8 * it->count);
    values[0] = next_random(&it->state) / 2;
    kernels->add_wide_gaps(numbers_of(it, it->count, it->width), it->count, values[0], it->strict,
                           values + 1);
    keep(it, values, 8 * it->count + 8);
    keep_number(it, kernels->take_wide_gaps(values + 1, it->count, it->strict, gaps));
    keep(it, gaps, 8 * it->count);
    keep_number(it, kernels->ascends(values, it->count + 1, true, true));
}

static void try_split_gaps(const bf_kernels *kernels, trial *it) {
    uint32_t *upper = numbers_of(it, it->count, 32), *lower = numbers_of(it, it->count, 32);
    uint64_t *values = exact(it, 8 * it->count);
    kernels->add_split_gaps(upper, lower, it->count, it->width, next_random(&it->state), it->strict, values);
    keep(it, values, 8 * it->count);
    keep_number(it, kernels->count_wide(values, it->count, 31 + it->width));
    kernels->split_gaps(values, it->count, it->width, upper, lower);
    keep(it, upper, 4 * it->count);
    keep(it, lower, 4 * it->count);
}

static void try_pack(const bf_kernels *kernels, trial *it) {
    uint8_t *out = exact(it, packed_size(it));
    kernels->pack(numbers_of(it, it->count, 32), it->count, it->width, out, packed_size(it));
    keep(it, out, packed_size(it));
}

static void try_unpack(const bf_kernels *kernels, trial *it) {
    uint32_t *out = exact(it, 4 * it->count);
    const uint8_t *in = noise_of(it, room_for(it));
    kernels->unpack(in, room_for(it), it->count, it->width, summing_of(it), out);
    keep(it, out, 4 * it->count);
}

static void try_exceptions(const bf_kernels *kernels, trial *it) {
    if (it->width == 32) return;
    uint32_t *numbers = numbers_of(it, it->count, MIN(it->width + 4, 32));
    uint32_t *highs = (uint32_t *)exact(it, 4 * (BEFORE_HIGHS + SCRATCH)) + BEFORE_HIGHS;
    highs[-1] = 0;
    uint8_t *bitmap = exact(it, BLOCK / 8);
    size_t found = kernels->count_exceptions(numbers, it->count, it->width);
    keep_number(it, kernels->take_exceptions(numbers, it->count, it->width, bitmap, highs));
    keep(it, highs, 4 * found);
    keep(it, bitmap, BLOCK / 8);
    const uint8_t *in = noise_of(it, room_for(it));
    kernels->unpack_patched(in, room_for(it), it->count, it->width, bitmap, highs, summing_of(it), numbers);
    keep(it, numbers, 4 * it->count);
}

static void try_set_bits(const bf_kernels *kernels, trial *it) {
    size_t size = it->count / 4 + it->width % 8, from = it->width % 11;
    uint32_t *positions = exact(it, 4 * SCRATCH), *out = exact(it, 4 * it->count);
    if (from > 8 * size || !kernels->find_set_bits(noise_of(it, size), size, &from, it->count, positions))
        return;
    keep_number(it, from);
    keep(it, positions, 4 * it->count);
    if (it->width == 32) return;
    kernels->unpack_elias_fano(noise_of(it, packed_size(it)), packed_size(it), it->count, it->width,
                               positions, 512, it->strict, out);
    keep(it, out, 4 * it->count);
}

static void try_rice(const bf_kernels *kernels, trial *it) {
    if (it->width == 32) return;
    uint32_t *numbers = numbers_of(it, it->count, MIN(it->width + 2, 32));
    size_t size = whole_bytes(it->count + kernels->sum_quotients(numbers, it->count, it->width));
    uint8_t *bitmap = exact(it, size);
    kernels->put_quotients(numbers, it->count, it->width, bitmap, size);
    keep(it, bitmap, size);
    size_t room = room_for(it) + it->count / 4 + it->width % 4;
    const uint8_t *in = noise_of(it, room);
    size = kernels->unpack_rice(in, room, it->count, it->width, summing_of(it), numbers);
    keep_number(it, size);
    keep(it, numbers, size ? 4 * it->count : 0);
}

static void try_stream_vbyte(const bf_kernels *kernels, trial *it) {
    uint32_t *values = numbers_of(it, it->count, it->width);
    uint32_t start = it->count % 5 ? 0 : UINT32_MAX - 999; /* so that some lists wrap round */
    bf_kernels_at(0)->add_gaps(values, it->count, &(summing){start, it->count % 4 > 0}, values);
    uint8_t *control = exact(it, (it->count + 3) / 4), roomy[MOST_BYTES];
    size_t size = kernels->put_stream_vbyte(values, it->count, it->strict, control, roomy, sizeof roomy);
    keep_number(it, size);
    keep_number(it, kernels->ascends(values, it->count, it->strict, false));
    if (size == 0) return;
    uint8_t *data = exact(it, size);
    keep_number(it, kernels->put_stream_vbyte(values, it->count, it->strict, control, data, size));
    keep(it, control, (it->count + 3) / 4);
    keep(it, data, size);
    keep_number(it,
                kernels->get_stream_vbyte(control, data, size, it->count, memset(values, 0, 4 * it->count)));
    keep(it, values, 4 * it->count);
}

static void try_varints(const bf_kernels *kernels, trial *it) {
    uint32_t *numbers = numbers_of(it, it->count, MIN(it->width, 28)), *back = exact(it, 4 * 80);
    uint8_t roomy[MOST_BYTES];
    size_t size = kernels->put_varints(numbers, it->count, roomy, sizeof roomy);
    uint8_t *data = exact(it, size);
    keep_number(it, kernels->put_varints(numbers, it->count, data + 1, size - 1));
    keep_number(it, kernels->put_varints(numbers, it->count, data, size));
    assert_memory_equal(data, roomy, size);
    keep(it, data, size);
    varint_count found = kernels->get_varints(it->width > 28 ? noise_of(it, size) : data, size, back);
    keep(it, &found, sizeof found);
    keep(it, back, 4 * found.count);
}

/* Any table whose ranges stay within its states, on a stream that may end early. Fields have up to twice the
 * width. */
static void try_bins(const bf_kernels *kernels, trial *it) {
    enum { STATE_BITS = 7, BINS = 16 };
    static ans_decoder coder;
    uint64_t lower[BINS], *numbers = exact(it, 8 * it->count);
    for (size_t bin = 0; bin < BINS; bin++) lower[bin] = next_random(&it->state);
    coder.lower = lower;
    coder.lanes = it->count % 4 ? MOST_LANES : 8;
    coder.longest_field = 0;
    for (size_t state = 0; state < 1 << STATE_BITS; state++) {
        uint32_t noise = (uint32_t)next_random(&it->state), bin = noise % BINS,
                 length = (noise >> 4) % (STATE_BITS + 1);
        uint32_t width = 2 * it->width * bin / (BINS - 1),
                 base = noise >> (32 - STATE_BITS) >> length << length;
        coder.entries[state] = state_entry(bin, width, base, length);
        coder.longest_field = MAX(coder.longest_field, width + length);
    }
    for (size_t lane = 0; lane < MOST_LANES; lane++)
        coder.states[lane] = (uint32_t)low_bits(next_random(&it->state), STATE_BITS);
    size_t size = it->strict ? packed_size(it) : MOST_BYTES;
    keep_number(it,
                kernels->decode_bins(&coder, noise_of(it, size), size, it->count % 11, it->count, numbers));
    keep(it, numbers, 8 * it->count);
    keep(it, coder.states, coder.lanes * sizeof *coder.states);
}

/* The bitmap's size is right in some cases and wrong in others. */
static void try_offsets(const bf_kernels *kernels, trial *it) {
    if (it->width == 32 || it->count == BLOCK) return;
    size_t room = room_for(it) + it->count / 2 + 8, ones = 0, size = 0;
    const uint8_t *in = noise_of(it, room);
    while (ones < it->count && packed_size(it) + size + 1 < room)
        ones += ones_in(in[packed_size(it) + size++]);
    offset_code code = {(uint32_t)next_random(&it->state), (uint8_t)it->width, it->count % 3 > 0,
                        it->width % 2};
    uint32_t *out = exact(it, 4 * (code.may_round_up ? (it->count + 15) / 16 * 16 : it->count));
    bool ok = kernels->unpack_offsets(in, room, size + (it->count % 7 == 0), it->count, code, out);
    keep_number(it, ok);
    keep(it, out, ok ? 4 * it->count : 0);
}

static void try_runs(const bf_kernels *kernels, trial *it) {
    uint8_t *heads = memset(exact(it, BLOCK / 8), 0, BLOCK / 8);
    uint32_t *starts = (uint32_t *)exact(it, 4 * (BEFORE_HIGHS + SCRATCH)) + BEFORE_HIGHS,
             *out = exact(it, 4 * it->count);
    size_t later = 0;
    starts[-1] = 0;
    for (size_t i = 0; i < it->count; i++) {
        if (next_random(&it->state) % 32 >= it->width) continue;
        heads[i / 8] |= (uint8_t)(1 << i % 8);
        starts[later++] = (uint32_t)next_random(&it->state);
    }
    summing_of(it);
    kernels->unpack_runs(heads, starts, later, it->count, it->sum, out);
    keep(it, out, 4 * it->count);
}

static void try_listing(const bf_kernels *kernels, trial *it) {
    size_t count = it->count % 17, ones = 0;
    const uint64_t *words = (const void *)noise_of(it, 8 * count);
    for (size_t i = 0; i < count; i++) ones += ones_in(words[i]);
    size_t room = ones + 3 * (size_t)it->width;
    uint32_t *out = exact(it, 4 * room);
    kernels->list_set_bits(words, count, 1000 * it->width, out, room);
    keep(it, out, 4 * ones);
}

/* How far a kernel gets is its own affair, so it is called until a block is used up. */
static void try_intersect(const bf_kernels *kernels, trial *it) {
    size_t counts[] = {it->count, BLOCK - it->count / 2};
    uint32_t *lists[2], *out = exact(it, 4 * SCRATCH);
    for (size_t i = 0; i < 2; i++) {
        lists[i] = numbers_of(it, counts[i], (it->width >> 2 * i) % 6);
        bf_kernels_at(0)->add_gaps(lists[i], counts[i], &(summing){INT32_MAX - 300, 1}, lists[i]);
    }
    while (counts[0] > 0 && counts[1] > 0) {
        size_t used[] = {counts[0], counts[1]};
        keep(it, out, 4 * kernels->intersect(lists[0], &used[0], lists[1], &used[1], out));
        for (size_t i = 0; i < 2; i++) lists[i] += used[i], counts[i] -= used[i];
    }
}

/* If the command line names an instruction set, no other is compared. */
static const char *only_set;

static void agree(void (*try_kernel)(const bf_kernels *, trial *)) {
    static trial plain, other;
    for (size_t set = 1; bf_kernels_at(set); set++) {
        if (only_set && strcmp(bf_kernels_at(set)->name, only_set) != 0) continue;
        for (size_t count = 1; count <= BLOCK; count += count < 50 || count > 236 ? 1 : 11) {
            for (unsigned width = 0; width <= 32; width++) {
                trial *both[] = {&plain, &other};
                for (size_t i = 0; i < 2; i++) {
                    both[i]->count = count;
                    both[i]->width = width;
                    both[i]->strict = (count + width) % 2;
                    both[i]->state = 33 * count + width;
                    both[i]->areas_used = both[i]->output_size = 0;
                    try_kernel(bf_kernels_at(i * set), both[i]);
                    keep_number(both[i], both[i]->sum.last);
                }
                if (plain.output_size != other.output_size ||
                    memcmp(plain.output, other.output, plain.output_size) != 0)
                    fail_msg("%s differs for %zu numbers of width %u", bf_kernels_at(set)->name, count,
                             width);
            }
        }
    }
}

TEST(gaps_agree) {
    agree(try_gaps);
}
TEST(wide_gaps_agree) {
    agree(try_wide_gaps);
}
TEST(packing_agrees) {
    agree(try_pack);
}
TEST(unpacking_agrees) {
    agree(try_unpack);
}
TEST(exceptions_agree) {
    agree(try_exceptions);
}
TEST(set_bits_agree) {
    agree(try_set_bits);
}
TEST(rice_codes_agree) {
    agree(try_rice);
}
TEST(stream_vbyte_agrees) {
    agree(try_stream_vbyte);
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
    agree(try_bins);
}

TEST(split_gaps_agree) {
    agree(try_split_gaps);
}

TEST(varints_agree) {
    agree(try_varints);
}

TEST(the_steps_of_queries_agree) {
    agree(try_offsets);
    agree(try_runs);
    agree(try_listing);
    agree(try_intersect);
}

/* A width of 2 takes 2 bytes, and 1 for the top of the 200. A width of 1 takes 1, and 6 for six tops. */
TEST(the_best_patching_is_the_smallest) {
    const uint32_t numbers[] = {1, 0, 3, 200, 2, 3, 2, 3};
    for (size_t set = 0; bf_kernels_at(set); set++) {
        patching found = bf_kernels_at(set)->best_patching(numbers, COUNT_OF(numbers), 8);
        assert_int_equal(found.width, 2);
        assert_int_equal(found.exceptions, 1);
    }
}

/* ---- The lane tables, against plain loops ---- */

static lane_tables computed;
static byte_code_tables computed_codes;

static void compute_bit_rows(unsigned byte) {
    uint8_t ones = 0;
    for (uint8_t bit = 0; bit < 8; bit++) {
        computed.from_the_end[byte][bit] = (uint8_t)(7 - ones_in(byte >> (bit + 1)));
        computed.ranks[byte][bit] = byte >> bit & 1 ? ones : 0xFF;
        if (!(byte >> bit & 1)) continue;
        computed.positions[byte][ones] = computed.set_bits[byte][ones] = bit;
        for (unsigned i = 0; i < 4; i++) computed_codes.words[byte][ones] |= (bit + i) << 8 * i;
        ones++;
    }
}

/* Computes the shuffles between 16 bytes and those of them that `kept` marks. Returns the number kept. */
static uint8_t compute_shuffles(unsigned kept, uint8_t spread[16], uint8_t squeeze[16]) {
    uint8_t size = 0;
    for (uint8_t at = 0; at < 16; at++) {
        spread[at] = kept >> at & 1 ? size : 0xFF;
        if (kept >> at & 1) squeeze[size++] = at;
    }
    return size;
}

static void compute_shuffle_rows(unsigned byte) {
    unsigned of_lanes = 0, of_twins = 0x5555;
    for (unsigned i = 0; i < 4; i++) {
        unsigned code = byte >> 2 * i & 3;
        of_lanes |= ((2U << code) - 1) << 4 * i;
        of_twins |= (code % 2 << 1 | code / 2 << 9) << 2 * i;
    }
    computed_codes.data_size[byte] =
        compute_shuffles(of_lanes, computed_codes.spread[byte], computed_codes.squeeze[byte]);
    compute_shuffles(of_twins, computed_codes.spread_twins[byte], computed_codes.squeeze_twins[byte]);
}

TEST(the_lane_tables_equal_a_plain_computation) {
    for (unsigned byte = 0; byte < 256; byte++) {
        computed.counting[byte] = (uint16_t)byte;
        compute_bit_rows(byte);
        compute_shuffle_rows(byte);
    }
    for (unsigned width = 1; width <= SMALL_TWIN; width++)
        for (unsigned i = 0; i < 32; i++) {
            unsigned first_byte = i * width / 8, bits_before = i * width % 8;
            computed.twin_bytes[width][i] = (uint16_t)(first_byte | (first_byte + 1) << 8);
            computed.twin_factors[width][i] = (uint16_t)(1U << (16 - width - bits_before));
        }
    assert_memory_equal(&bf_lanes, &computed, sizeof computed);
    assert_memory_equal(&bf_byte_codes, &computed_codes, sizeof computed_codes);
}

/* Returns whether this CPU runs the instruction set, and says so if it does not. */
static bool has_set_or_reports(const char *name) {
    for (size_t set = 0; bf_kernels_at(set); set++)
        if (strcmp(bf_kernels_at(set)->name, name) == 0) return true;
    print_message("SKIPPED: the %s kernels are not tested, because this CPU cannot run them\n", name);
    return false;
}

int main(int count, char **words) {
    enum { SKIPPED = 77 }; /* the exit status that tests/CMakeLists.txt gives ctest for a skipped test */
    only_set = count > 1 ? words[1] : NULL;
    if (only_set && !has_set_or_reports(only_set)) return SKIPPED;
#ifdef __x86_64__
    if (!only_set) {
        has_set_or_reports("avx2");
        has_set_or_reports("avx512");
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
        cmocka_unit_test(varints_agree),
        cmocka_unit_test(the_steps_of_queries_agree),
        cmocka_unit_test(the_best_patching_is_the_smallest),
        cmocka_unit_test(the_lane_tables_equal_a_plain_computation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
