/* Choosing a codec, finding patterns, explaining a stream and describing the codecs. */
#include "common/random.h"
#include "tests/support/check.h"
#include "tests/support/lists.h"

enum { COUNT = 5000 };

static int64_t values[COUNT];
static const size_t one_end[] = {COUNT};
static const bf_lists signed_list = {{48, true, true}, .list_count = 1, .ends = one_end, .values = values};

/* Makes value i equal to start + i * step, plus a random number that is less than `noise`. */
static void fill_values(int64_t start, int64_t step, uint64_t noise) {
    uint64_t seed = 1;
    for (int64_t i = 0; i < COUNT; i++) values[i] = start + i * step + (int64_t)(next_random(&seed) % noise);
}

/* ---- Choosing ---- */

/* Returns the size of the list's stream in a codec. */
static size_t stream_size(const char *spec) {
    static uint64_t mapped[COUNT];
    bf_shape shape = {COUNT, 48, true};
    bf_codec *codec = open_codec(spec);
    size_t size;
    assert_int_equal(bf_offset_map(shape, values, mapped), BF_OK);
    free(encode_list(codec, shape, mapped, &size));
    bf_close(codec);
    return size;
}

static bf_choice choice_for(bf_aim aim) {
    bf_choice choice;
    assert_int_equal(bf_choose_codec(&signed_list, aim, NULL, &choice, NULL), BF_OK);
    assert_int_equal(choice.sample_count, COUNT);
    assert_int_equal(choice.sample_size, stream_size(choice.spec));
    return choice;
}

TEST(the_choice_follows_the_data_and_the_aim) {
    uint64_t seed = 1;
    /* These gaps are close to geometric, which suits a Rice code. */
    values[0] = -(INT64_C(1) << 47);
    for (size_t i = 1; i < COUNT; i++)
        values[i] = values[i - 1] + 1 + 1024 * __builtin_ctzll(next_random(&seed)) +
                    (int64_t)(next_random(&seed) % 1024);
    assert_string_equal(choice_for(BF_AIM_QUICK).spec, "ricepack");
    assert_string_equal(choice_for(BF_AIM_SEARCHABLE).spec, "seekpack");
    assert_true(choice_for(BF_AIM_SMALLEST).sample_size <=
                MIN(stream_size("gapmix"), stream_size("gapmix2")));
    fill_values(-1000000, 60000, 4);
    assert_string_equal(choice_for(BF_AIM_QUICK).spec, "gapfit");
    assert_int_equal(bf_choose_codec(&signed_list, (bf_aim)3, NULL, &(bf_choice){0}, NULL), BF_BAD_ARGUMENT);
}

TEST(no_lists_get_the_fastest_candidate) {
    bf_choice choice;
    assert_int_equal(
        bf_choose_codec(&(bf_lists){.kind = {32, true, false}}, BF_AIM_QUICK, NULL, &choice, NULL), BF_OK);
    assert_string_equal(choice.spec, "ricepack");
}

/* ---- Patterns ---- */

static size_t find_patterns(bf_finding *findings, size_t capacity) {
    size_t count;
    assert_int_equal(bf_find_patterns(&signed_list, findings, capacity, &count, NULL), BF_OK);
    return count;
}

TEST(divisors_come_first_and_cover_everything) {
    bf_finding findings[4] = {0};
    fill_values(-330, 60, 1);
    assert_int_equal(find_patterns(findings, 1), 1);
    assert_int_equal(findings[1].number, 0);
    assert_int_equal(find_patterns(findings, 4), 3);
    assert_true(findings[0].pattern == BF_ALL_VALUES_MULTIPLES && findings[0].number == 30);
    assert_true(findings[1].pattern == BF_ALL_GAPS_MULTIPLES && findings[1].number == 60);
    assert_true(findings[1].covered == COUNT && findings[1].examined == COUNT);
    assert_true(findings[2].pattern == BF_USUAL_GAP && findings[2].number == 60);
    assert_true(findings[2].covered == COUNT - 1 && findings[2].examined == COUNT - 1);
}

TEST(a_clock_is_found_and_noise_is_not) {
    bf_finding finding;
    fill_values(-1000000, 60000, 40);
    assert_int_equal(find_patterns(&finding, 1), 1);
    assert_int_equal(finding.pattern, BF_CLOCK_TICKS);
    assert_true((double)finding.number + finding.estimate == 60000);
    uint64_t seed = 1;
    for (size_t i = 1; i < COUNT; i++) values[i] = values[i - 1] + 1 + (int64_t)(next_random(&seed) % 1000);
    assert_int_equal(find_patterns(&finding, 1), 0);
}

/* ---- Explanations ---- */

static bf_explanation *explain_with(const char *spec, bf_shape shape, const void *list) {
    bf_codec *codec = open_codec(spec);
    bf_explanation *explanation;
    size_t size;
    assert_int_equal(bf_explain(codec, shape, list, &explanation, NULL), BF_OK);
    uint8_t *stream = encode_list(codec, shape, list, &size);
    assert_int_equal(explanation->size, size);
    assert_memory_equal(explanation->stream, stream, size);
    free(stream);
    bf_close(codec);
    return explanation;
}

TEST(the_fields_of_every_codec_cover_its_stream) {
    uint32_t list[300];
    for (uint32_t i = 0; i < COUNT_OF(list); i++) list[i] = 100 * i + i * i % 7;
    const size_t counts[] = {0, 1, 2, COUNT_OF(list)};
    for (size_t i = 0; bf_codec_name(i); i++)
        for (size_t k = 0; k < COUNT_OF(counts); k++) {
            bf_explanation *explanation =
                explain_with(bf_codec_name(i), (bf_shape){counts[k], 16, true}, list);
            size_t end = 0;
            for (size_t field = 0; field < explanation->field_count; field++) {
                assert_int_equal(explanation->fields[field].start, end);
                end += explanation->fields[field].length;
            }
            assert_int_equal(end, explanation->bits);
            assert_int_equal(whole_bytes(end), explanation->size);
            bf_explanation_free(explanation);
        }
}

TEST(an_explanation_gives_fields_and_models_as_data) {
    /* The gamma code of 9 is 7 bits long. */
    bf_explanation *explanation = explain_with("gamma:raw=1", (bf_shape){1, 8, true}, (uint32_t[]){9});
    assert_true(explanation->bits == 7 && explanation->segment_count == 0);
    assert_int_equal(explanation->fields[explanation->field_count - 1].value, 9);
    bf_explanation_free(explanation);

    fill_values(500, 60000, 1);
    explanation = explain_with("gapfit", (bf_shape){100, 48, true}, values);
    assert_int_equal(explanation->segment_count, 1);
    const bf_segment *segment = explanation->segments;
    assert_true(segment->first == 1 && segment->count == 99 && !segment->has_grid);
    assert_true(segment->finding_count == 1 && segment->findings[0].pattern == BF_USUAL_GAP);
    assert_int_equal((uint64_t)segment->steps.least * segment->steps.unit, 60000);
    bf_explanation_free(explanation);
}

/* ---- Describing codecs ---- */

static bool opens_with(const char *name, const char *parameter, uint64_t value) {
    bf_codec *codec;
    bf_status status = bf_open(say("%s:%s=%llu", name, parameter, (unsigned long long)value), &codec);
    bf_close(codec);
    return status == BF_OK;
}

TEST(every_described_range_and_preset_opens) {
    for (size_t i = 0; bf_codec_name(i); i++) {
        bf_codec *codec = open_codec(bf_codec_name(i));
        bf_codec_info info;
        bf_parameter_info parameter;
        assert_true(bf_codec_describe(codec, &info) && *info.summary);
        assert_string_equal(info.name, bf_codec_name(i));
        bool has_index = false;
        for (size_t k = 0; bf_codec_parameter(codec, k, &parameter); k++) {
            assert_true(opens_with(info.name, parameter.name, parameter.least));
            assert_true(opens_with(info.name, parameter.name, parameter.most));
            assert_true(parameter.least == 0 || !opens_with(info.name, parameter.name, parameter.least - 1));
            assert_true(parameter.most == UINT64_MAX ||
                        !opens_with(info.name, parameter.name, parameter.most + 1));
            has_index |= parameter.is_common && strcmp(parameter.name, "index") == 0;
        }
        assert_true(has_index);
        for (size_t k = 0; bf_codec_preset(codec, k); k++) bf_close(open_codec(bf_codec_preset(codec, k)));
        bf_close(codec);
    }
}

TEST(known_codecs_are_described_as_documented) {
    bf_codec *ricepack = open_codec("ricepack"), *gapfit = open_codec("gapfit"),
             *limited = open_codec("streamvbyte");
    bf_codec_info info;
    assert_true(bf_codec_describe(ricepack, &info) && info.has_stable_bytes && !info.limit);
    assert_true(bf_codec_describe(gapfit, &info) && !info.has_stable_bytes);
    assert_true(bf_codec_describe(limited, &info) && info.limit);
    assert_string_equal(bf_codec_preset(ricepack, 0), "ricepack:index=128");
    assert_true(!bf_codec_describe(NULL, &info) && !bf_codec_preset(NULL, 0));
    bf_close(ricepack);
    bf_close(gapfit);
    bf_close(limited);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_choice_follows_the_data_and_the_aim),
        cmocka_unit_test(no_lists_get_the_fastest_candidate),
        cmocka_unit_test(divisors_come_first_and_cover_everything),
        cmocka_unit_test(a_clock_is_found_and_noise_is_not),
        cmocka_unit_test(the_fields_of_every_codec_cover_its_stream),
        cmocka_unit_test(an_explanation_gives_fields_and_models_as_data),
        cmocka_unit_test(every_described_range_and_preset_opens),
        cmocka_unit_test(known_codecs_are_described_as_documented),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
