/* Columns in .bf files and in bf_lists: writing, reading, floors, the choice of a codec, and the errors. */
#include "codecs/container/layout.h"
#include "common/memory.h"
#include "tests/support/check.h"
#include "tests/support/columns.h"
#include "tests/support/files.h"

enum { CHUNK = 512, LISTS = 300, WORKERS = 3, HEADER_VERSION = 4, HEADER_FLAGS = 6 };

/* Runs the jobs in rounds, as threads would: each worker works before any job of the round finishes. */
static void run_in_rounds(void *context, const bf_jobs *jobs) {
    (void)context;
    for (size_t first = 0; first < jobs->count; first += WORKERS) {
        size_t count = MIN(jobs->count - first, WORKERS);
        for (size_t worker = count; worker-- > 0;) jobs->work(jobs->state, worker, first + worker);
        for (size_t worker = 0; worker < count; worker++)
            if (!jobs->finish(jobs->state, worker, first + worker)) return;
    }
}

static const bf_executor in_rounds = {WORKERS, run_in_rounds, NULL};

static bf_lists one_column(bf_kind kind, const void *values, const size_t *count) {
    return (bf_lists){kind, BF_KEEP_ORDER, 1, count, .values = values};
}

/* Returns more columns than one frame takes. Some are empty, and some end at or just after a chunk's end. A
 * hash is filled with the values of a 32-bit column. The caller frees `ends` and `values`. */
static bf_lists draw_columns(bf_kind kind, size_t longest) {
    const size_t lengths[] = {0, 1, CHUNK, CHUNK + 1, 0, longest, 3 * CHUNK};
    size_t *ends = allocate(LISTS, sizeof *ends), total = 0, size = kind_value_size(kind);
    for (size_t list = 0; list < LISTS; list++)
        ends[list] = total += list < COUNT_OF(lengths) ? lengths[list] : list % 23;
    uint8_t *values = allocate(total, size);
    bool wide = is_wide(kind.width);
    for (size_t list = 0, start = 0; list < LISTS; start = ends[list++]) {
        size_t count = ends[list] - start, column_kind = list % column_kind_count();
        if (kind_is_hash(kind))
            draw_column(column_kind, count * size / 4, 32, list, values + start * size);
        else
            draw_column(column_kind, count, kind.width, list, values + start * size);
    }
    for (size_t i = 0; kind.is_signed && i < total; i++)
        set_value(values, i, value_at(values, i, wide) - (UINT64_C(1) << (kind.width - 1)), wide);
    return (bf_lists){kind, BF_KEEP_ORDER, LISTS, ends, .values = values};
}

static bf_writer_options column_options(const char *spec, bf_kind kind, memory_file *file) {
    return (bf_writer_options){.spec = spec,
                               .kind = kind,
                               .sink = to_memory,
                               .context = file,
                               .chunk_length = CHUNK,
                               .flags = BF_KEEP_ORDER};
}

/* Writes each column in parts of `part` values, or all columns in one call if `part` is 0. */
static memory_file write_columns(const char *spec, const bf_lists *lists, size_t part, bf_error *error) {
    memory_file file = {0};
    bf_writer_options options = column_options(spec, lists->kind, &file);
    bf_writer *writer;
    assert_int_equal(bf_writer_open_ex(&options, &writer, NULL), BF_OK);
    if (part == 0) bf_write_lists(writer, lists, &in_rounds);
    for (size_t list = 0; part > 0 && list < lists->list_count; list++) {
        size_t at = lists_start(lists, list);
        for (; part <= lists->ends[list] - at; at += part)
            bf_write_part(writer, lists_value(lists, at), part);
        bf_write_list(writer, lists_value(lists, at), lists->ends[list] - at);
    }
    bf_writer_finish_ex(writer, error);
    return file;
}

static void check_reading(memory_file file, const bf_lists *lists) {
    size_t total = lists->ends[LISTS - 1], size = kind_value_size(lists->kind), ends[LISTS], count;
    void *values = allocate(total, size);
    bf_reader *reader;
    assert_int_equal(bf_reader_open(file.bytes, file.size, &reader), BF_OK);
    assert_int_equal(bf_reader_flags(reader), BF_KEEP_ORDER);
    bf_kind kind = bf_reader_contents(reader).kind;
    assert_true(kind.width == lists->kind.width && !kind.strict && kind.is_signed == lists->kind.is_signed);
    assert_int_equal(bf_reader_check(reader), BF_OK);
    assert_int_equal(bf_read_lists(reader, ends, values, total, &in_rounds, NULL), BF_OK);
    assert_memory_equal(ends, lists->ends, sizeof ends);
    assert_memory_equal(values, lists->values, total * size);
    for (size_t list = LISTS; list-- > 0;) {
        size_t start = lists_start(lists, list), length = ends[list] - start, first = length / 3;
        assert_int_equal(bf_read_list(reader, list, values, length, &count), BF_OK);
        assert_int_equal(count, length);
        assert_memory_equal(values, lists_value(lists, start), length * size);
        assert_int_equal(bf_read_part(reader, list, first, length / 2, values), BF_OK);
        assert_memory_equal(values, lists_value(lists, start + first), length / 2 * size);
        assert_int_equal(bf_view_list(reader, list, &(bf_view){0}), BF_UNSUPPORTED);
    }
    bf_reader_close(reader);
    free(values);
}

static void check_round_trip(const char *spec, bf_kind kind, size_t longest) {
    bf_lists lists = draw_columns(kind, longest);
    bf_error error;
    memory_file file = write_columns(spec, &lists, 0, &error);
    if (error.cause) fail_msg("%s at %u bits: %s", spec, kind.width, error.message);
    check_reading(file, &lists);
    const size_t parts[] = {100, SIZE_MAX};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        memory_file other = write_columns(spec, &lists, parts[i], NULL);
        assert_int_equal(other.size, file.size);
        assert_memory_equal(other.bytes, file.bytes, file.size);
        free(other.bytes);
    }
    free(file.bytes);
    free((void *)lists.ends);
    free((void *)lists.values);
}

TEST(columns_of_every_kind_come_back_however_they_are_written) {
    const bf_kind kinds[] = {{1, false, false},   {1, false, true},    {13, false, false},
                             {13, false, true},   {32, false, false},  {32, false, true},
                             {33, false, true},   {64, false, false},  {64, false, true},
                             {128, false, false}, {160, false, false}, {256, false, false}};
    size_t specs = 0;
    for (size_t i = 0; bf_method_at(i); i++) {
        char *spec = format_text("%s:raw=1", bf_codec_name(i));
        bf_codec codec;
        bool takes_all_columns = bf_configure_by_name(&codec, spec) && !codec.method->limit;
        for (size_t k = 0; takes_all_columns && k < COUNT_OF(kinds); k++)
            check_round_trip(spec, kinds[k], 700);
        specs += takes_all_columns;
        free(spec);
    }
    assert_true(specs >= 6);
}

TEST(a_column_may_span_several_jobs) {
    check_round_trip("ricepack:raw=1", (bf_kind){40, false, true}, 600000);
}

TEST(a_file_without_columns_still_says_that_it_keeps_the_order) {
    memory_file file =
        write_columns("pfor:raw=1", &(bf_lists){{32, false, false}, .flags = BF_KEEP_ORDER}, 0, NULL);
    bf_reader *reader;
    assert_int_equal(bf_reader_open(file.bytes, file.size, &reader), BF_OK);
    assert_int_equal(bf_reader_flags(reader), BF_KEEP_ORDER);
    assert_int_equal(bf_reader_contents(reader).lists, 0);
    bf_reader_close(reader);
    free(file.bytes);
}

/* Release 1.1 refuses every version of the format but 1, and must still read sorted files. */
TEST(only_a_file_of_columns_has_the_second_version) {
    const uint32_t values[] = {1, 2, 3};
    bf_lists lists = one_column((bf_kind){32, false, false}, values, &(size_t){3});
    memory_file columns = write_columns("copy:raw=1", &lists, 0, NULL),
                sorted = file_of_list("copy:raw=1", lists.kind, 4, values, 3);
    assert_int_equal(columns.bytes[HEADER_VERSION], 2);
    assert_int_equal(sorted.bytes[HEADER_VERSION], 1);
    bf_reader *reader;
    assert_int_equal(bf_reader_open(sorted.bytes, sorted.size, &reader), BF_OK);
    assert_int_equal(bf_reader_flags(reader), 0);
    assert_int_equal(bf_view_list(reader, 0, &(bf_view){0}), BF_UNSUPPORTED);
    bf_reader_close(reader);
    free(columns.bytes);
    free(sorted.bytes);
}

/* ---- Errors ---- */

TEST(a_changed_header_is_refused_for_the_right_reason) {
    enum { FEATURES = FILE_FIXED_HEADER_SIZE + sizeof "copy:raw=1" - 1 };
    static const struct {
        size_t at;
        uint8_t bits; /* that are flipped */
        bf_cause cause;
    } cases[] = {{0, 0, BF_CAUSE_NONE},
                 {FEATURES + 1, 128, BF_CAUSE_LATER_VERSION},
                 {HEADER_VERSION, 1, BF_CAUSE_LATER_VERSION},
                 {HEADER_FLAGS, 32, BF_CAUSE_DAMAGE}};
    bf_lists lists = one_column((bf_kind){32, false, false}, (uint32_t[]){9, 2, 5}, &(size_t){3});
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        memory_file file = write_columns("copy:raw=1", &lists, 0, NULL);
        file.bytes[cases[i].at] ^= cases[i].bits;
        reseal(file.bytes, file.size);
        bf_reader *reader;
        bf_error error;
        bf_reader_open_ex(file.bytes, file.size, &reader, &error);
        assert_int_equal(error.cause, cases[i].cause);
        bf_reader_close(reader);
        free(file.bytes);
    }
}

/* In a sorted list only the last value could be too wide. */
TEST(a_value_that_is_too_wide_is_found_anywhere_in_a_file) {
    bf_lists lists = one_column((bf_kind){9, false, false}, (uint32_t[]){1, 300, 2}, &(size_t){3});
    memory_file file = write_columns("bitpack:raw=1", &lists, 0, NULL);
    claim_width(file, 8);
    bf_reader *reader;
    assert_int_equal(bf_reader_open(file.bytes, file.size, &reader), BF_OK);
    assert_int_equal(bf_read_list(reader, 0, (uint32_t[3]){0}, 3, &(size_t){0}), BF_CORRUPT);
    bf_reader_close(reader);
    free(file.bytes);
}

static void assert_too_wide_at(const bf_error *error, size_t list, size_t index) {
    assert_int_equal(error->cause, BF_CAUSE_VALUE_TOO_WIDE);
    assert_int_equal(error->list, list);
    assert_int_equal(error->index, index);
}

TEST(a_value_that_does_not_fit_is_named) {
    const int32_t misfits[] = {128, -129};
    for (size_t i = 0; i < COUNT_OF(misfits); i++) {
        int32_t values[2 * CHUNK] = {127, -128, 127, -128};
        values[2 + CHUNK + 5] = misfits[i];
        bf_lists lists = {{8, false, true}, BF_KEEP_ORDER, 2, (size_t[]){2, 2 * CHUNK}, .values = values};
        bf_error error;
        for (size_t part = 0; part <= 100; part += 100) {
            free(write_columns("ricepack:raw=1", &lists, part, &error).bytes);
            assert_too_wide_at(&error, 1, CHUNK + 5);
        }
        bf_sum_floors(&lists, &(bf_floors){0}, &error);
        assert_too_wide_at(&error, 1, CHUNK + 5);
        bf_choose_codec(&lists, BF_AIM_QUICK, NULL, &(bf_choice){0}, &error);
        assert_too_wide_at(&error, 1, CHUNK + 5);
    }
}

static void assert_misuse(const bf_error *error, const char *words) {
    assert_int_equal(error->cause, BF_CAUSE_MISUSE);
    if (!strstr(error->message, words)) fail_msg("no '%s' in '%s'", words, error->message);
}

TEST(a_writer_that_could_lose_the_order_does_not_open) {
    static const struct {
        const char *spec;
        bool strict;
        const char *words;
    } cases[] = {{"ricepack", false, "raw=1"},
                 {"ricepack:raw=1,index=16", false, "no index"},
                 {"ricepack:raw=1", true, "strict"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        memory_file file = {0};
        bf_writer_options options =
            column_options(cases[i].spec, (bf_kind){32, cases[i].strict, false}, &file);
        bf_writer *writer;
        bf_error error;
        assert_int_equal(bf_writer_open_ex(&options, &writer, &error), BF_BAD_ARGUMENT);
        assert_misuse(&error, cases[i].words);
        assert_true(!writer && file.size == 0);
    }
}

TEST(the_writer_and_the_lists_must_agree_about_the_order) {
    for (unsigned flags = 0; flags <= BF_KEEP_ORDER; flags += BF_KEEP_ORDER) {
        memory_file file = {0};
        bf_writer_options options = column_options("varint:raw=1", (bf_kind){32, false, false}, &file);
        bf_lists lists = one_column(options.kind, (uint32_t[]){1, 2}, &(size_t){2});
        options.flags = flags;
        lists.flags = flags ^ BF_KEEP_ORDER;
        bf_writer *writer;
        bf_error error;
        assert_int_equal(bf_writer_open_ex(&options, &writer, NULL), BF_OK);
        assert_int_equal(bf_write_lists(writer, &lists, NULL), BF_BAD_ARGUMENT);
        bf_writer_finish_ex(writer, &error);
        assert_misuse(&error, "for both");
        free(file.bytes);
    }
}

TEST(raw_alone_does_not_let_a_sorted_file_take_a_column) {
    memory_file file = {0};
    bf_writer *writer;
    bf_error error;
    assert_int_equal(bf_writer_open("copy:raw=1", (bf_kind){32, false, false}, to_memory, &file, &writer),
                     BF_OK);
    bf_write_list(writer, (uint32_t[]){2, 1}, 2);
    bf_writer_finish_ex(writer, &error);
    assert_int_equal(error.cause, BF_CAUSE_OUT_OF_ORDER);
    free(file.bytes);
}

/* ---- Floors and the choice of a codec ---- */

static void assert_floors(const bf_lists *lists, double bits, double range_bits) {
    bf_floors floors;
    assert_int_equal(bf_sum_floors(lists, &floors, NULL), BF_OK);
    if (floors.bits != bits || floors.range_bits < range_bits - 1e-6 || floors.range_bits > range_bits + 1e-6)
        fail_msg("the floors are %f and %f, not %f and %f", floors.bits, floors.range_bits, bits, range_bits);
}

/* The floors of N values are N * width and N * log2(maximum - minimum + 1). */
TEST(the_floors_of_columns_count_sequences) {
    const double log2_of_10 = 3.321928094887362;
    bf_lists lists = {{12, false, false},
                      BF_KEEP_ORDER,
                      4,
                      (size_t[]){3, 3, 5, 9},
                      .values = (uint32_t[]){109, 100, 104, 7, 7, 0, 4095, 1, 1}};
    assert_floors(&lists, 9 * 12, 3 * log2_of_10 + 0 + 0 + 4 * 12);
    lists = one_column((bf_kind){20, false, true}, (int32_t[]){3, -4, 0}, &(size_t){3});
    assert_floors(&lists, 60, 9);
    lists.flags |= BF_OFFSET_MAPPED;
    lists.values = (uint32_t[]){(1 << 19) + 3, (1 << 19) - 4, 1 << 19};
    assert_floors(&lists, 60, 9);
    lists = one_column((bf_kind){64, false, true}, (int64_t[]){INT64_MAX, INT64_MIN}, &(size_t){2});
    assert_floors(&lists, 128, 128);
    lists = one_column((bf_kind){160, false, false}, (uint8_t[40]){9}, &(size_t){2});
    assert_floors(&lists, 320, 320);

    lists.kind.strict = true;
    bf_error error;
    bf_sum_floors(&lists, &(bf_floors){0}, &error);
    assert_misuse(&error, "strict");
}

static bool chooses_any_order(const bf_lists *lists, bf_aim aim) {
    bf_choice choice;
    bf_codec codec;
    assert_int_equal(bf_choose_codec(lists, aim, &in_rounds, &choice, NULL), BF_OK);
    assert_true(bf_configure_by_name(&codec, choice.spec));
    return bf_accepts_any_order(&codec);
}

TEST(exactly_columns_get_a_codec_for_any_order) {
    uint32_t values[1000];
    for (uint32_t i = 0; i < COUNT_OF(values); i++) values[i] = i * i;
    for (size_t count = 0; count <= COUNT_OF(values); count += COUNT_OF(values)) {
        bf_lists lists = one_column((bf_kind){32, false, false}, values, &count);
        assert_true(chooses_any_order(&lists, BF_AIM_QUICK) && chooses_any_order(&lists, BF_AIM_SMALLEST));
        assert_int_equal(bf_choose_codec(&lists, BF_AIM_SEARCHABLE, NULL, &(bf_choice){0}, NULL),
                         BF_UNSUPPORTED);
        lists.flags = 0;
        assert_true(!chooses_any_order(&lists, BF_AIM_QUICK) && !chooses_any_order(&lists, BF_AIM_SMALLEST));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(columns_of_every_kind_come_back_however_they_are_written),
        cmocka_unit_test(a_column_may_span_several_jobs),
        cmocka_unit_test(a_file_without_columns_still_says_that_it_keeps_the_order),
        cmocka_unit_test(only_a_file_of_columns_has_the_second_version),
        cmocka_unit_test(a_changed_header_is_refused_for_the_right_reason),
        cmocka_unit_test(a_value_that_is_too_wide_is_found_anywhere_in_a_file),
        cmocka_unit_test(a_value_that_does_not_fit_is_named),
        cmocka_unit_test(a_writer_that_could_lose_the_order_does_not_open),
        cmocka_unit_test(the_writer_and_the_lists_must_agree_about_the_order),
        cmocka_unit_test(raw_alone_does_not_let_a_sorted_file_take_a_column),
        cmocka_unit_test(the_floors_of_columns_count_sequences),
        cmocka_unit_test(exactly_columns_get_a_codec_for_any_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
