/* Plug-ins in Python, with every command that takes a plug-in. */
#include <stdlib.h>

#include "common/text.h"
#include "tests/support/shell.h"

#define EXAMPLE "--plugin \"$SOURCE/examples/golomb_rice.py\""
#define RUN "bitfloor run ids --width 16 --plugin idea.py "

/* Lines 1 to 6 of idea.py: a right codec of two bytes per value, which a test may then redefine. */
static const char preamble[] = "import array, os, sys, time\n"
                               "def pack(values, width): return array.array('H', values).tobytes()\n"
                               "def unpack(data, count, width): return array.array('H', data)\n"
                               "encode = pack\n"
                               "decode = unpack\n"
                               "def fail(*arguments): return 1 // 0\n";

static void write_idea(const char *rest) {
    write_text("idea.py", say("%s%s\n", preamble, rest));
    write_text("ids", "3\n5\n300\n");
}

/* Runs idea.py without timing, and checks its row. */
static void expect_row(const char *rest, const char *status, const char *reason) {
    write_idea(rest);
    bool is_fault = strcmp(status, "ok") != 0 && strcmp(status, "unsupported") != 0;
    expect(is_fault, "rm -rf r; " RUN "--codec idea --no-time --out r");
    assert_has(result_entry("r", "idea", "reason"), reason);
    assert_string_equal(result_entry("r", "idea", "status"), status);
}

/* The gaps 3, 2 and 295 have 0, 0 and 295 >> k zeros, and k + 1 more bits each. */
TEST(the_example_is_swept_and_timed_and_has_no_memory_figure) {
    write_idea("");
    expect(0, "bitfloor run ids " EXAMPLE " --codec golomb_rice:k=3..4 --codec copy --seconds 0.05 --out e");
    assert_string_equal(result_entry("e", "golomb_rice:k=3", "bytes"), "6");
    assert_string_equal(result_entry("e", "golomb_rice:k=4", "bytes"), "5");
    assert_true(strtod(result_entry("e", "golomb_rice:k=4", "decode_mints"), NULL) > 0);
    assert_string_equal(result_entry("e", "golomb_rice:k=4", "encode_memory"), "");
    assert_string_equal(result_entry("e", "golomb_rice:k=4", "decode_memory"), "");
    const char *out = expect(0, "bitfloor list " EXAMPLE).out;
    assert_has(out, "golomb_rice    Rice codes of the gaps");
    assert_has(out, "the number of low bits (0 to 64)");
    assert_has(expect(2, "bitfloor run ids " EXAMPLE " --codec golomb_rice:k=65").err, "0 to 64");
}

TEST(long_lists_wide_values_and_queries_work) {
    expect(0, "bitfloor run --gen dense:n=200000 --no-time --codec golomb_rice " EXAMPLE " --out long");
    assert_string_equal(result_entry("long", "golomb_rice", "status"), "ok");
    expect(0, "echo 0 18446744073709551615 > wide; "
              "bitfloor run wide --no-time --codec golomb_rice:k=64 " EXAMPLE " --out w");
    assert_string_equal(result_entry("w", "golomb_rice:k=64", "bytes"), "17");
    expect(0, "(seq 40; echo 40) > forty; bitfloor run forty --queries --seconds 0.05 --codec "
              "golomb_rice:index=16 " EXAMPLE " --out q");
    assert_true(strtod(result_entry("q", "golomb_rice:index=16", "seek_ns"), NULL) > 0);
}

TEST(parameters_need_no_star) {
    write_idea("def encode(v, w=16, k=1, previous=-1): return bytes(k) + pack(v, w)\n"
               "def decode(d, c, w, *, k=1): return unpack(d[k:], c, w)");
    expect(0, RUN "--codec idea:k=4 --no-time --out star");
    assert_string_equal(result_entry("star", "idea:k=4", "bytes"), "10");
    assert_has(expect(2, RUN "--codec idea:zzzzz=1").err, "the choices are k, index");
}

TEST(a_file_without_its_option_gets_advice) {
    write_idea("");
    const char *commands[] = {"verify idea.py", "run ids --codec idea.py", "run ids --codec idea:k=1..3",
                              "explain idea --width 8 1"};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        assert_has(expect(2, "bitfloor %s", commands[i]).err, "loaded with --plugin idea.py");
    assert_lacks(expect(2, "bitfloor verify ids").err, "--plugin");
}

TEST(decode_may_return_any_sequence) {
    const char *results[] = {"tuple(V)", "iter(V)", "memoryview(V)"};
    for (size_t i = 0; i < COUNT_OF(results); i++)
        expect_row(say("def decode(d, c, w): V = unpack(d, c, w); return %s", results[i]), "ok", "");
}

TEST(a_fault_becomes_the_reason_of_the_row) {
    const char *cases[][3] = {
        {"encode = fail", "wrong", "the encoder failed: ZeroDivisionError at idea.py:6: integer division"},
        {"def decode(*a): import json; json.loads('')", "wrong", "JSONDecodeError at idea.py:7: Expecting"},
        {"def decode(*a): raise ValueError('\\x1b' + 'é' * 999)", "wrong", "éé..."},
        {"def decode(*a): sys.exit(3)", "wrong", "SystemExit at idea.py:7: sys.exit(3) was called"},
        {"def encode(*a): return '01'", "wrong", "encode returned str instead of bytes"},
        {"def decode(*a): pass", "wrong", "decode returned NoneType instead of a sequence"},
        {"def decode(*a): return [3, 5]", "wrong", "decode returned 2 values instead of 3"},
        {"def decode(*a): return [3, -5, 300]", "wrong", "position 2 is -5, which is negative"},
        {"def decode(*a): return [3, 5.0, 300]", "wrong", "position 2 is 5.0, which is not an integer"},
        {"def decode(*a): return [3, 5, 2**32 + 300]", "wrong", "position 3, which does not fit the width"},
        {"def decode(*a): return [3, 5, 2**64 + 300]", "wrong", "position 3 has 65 bits"},
        {"def open(): fail()", "wrong", "ZeroDivisionError at idea.py:6"},
        {"max_size = fail", "wrong", "ZeroDivisionError at idea.py:6"},
        {"K = []\ndef encode(v, w): K.append(v); return b''\ndef decode(*a): return K[0]", "wrong",
         "IndexError at idea.py:9"},
        {"def decode(*a): os.abort()", "crashed", "while decoding list 1"},
        {"def encode(*a): os._exit(5)", "crashed", "exited with status 5 while encoding list 1"},
        {"def encode(*a): raise NotImplementedError('too few')", "unsupported", "too few"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) expect_row(cases[i][0], cases[i][1], cases[i][2]);
    write_idea("once = [pack]\ndef encode(*a): return once.pop()(*a)");
    assert_has(expect(1, RUN "--codec idea --seconds 0.01").out, "for timing: IndexError at idea.py:8");
}

TEST(a_wasteful_codec_is_told_how_to_get_a_larger_buffer) {
    const char *wasteful = "def encode(v, w): return pack(v, w) + bytes(99994)\n"
                           "def decode(d, c, w): return unpack(d[:6], c, w)\n";
    expect_row(wasteful, "unsupported", "has 100,000 bytes, more than the 4,192 that are allowed by default");
    expect_row(say("%sdef max_size(c, w): return 99999", wasteful), "unsupported", "99,999 that max_size");
    expect_row(say("%sdef max_size(c, w): return 2**70", wasteful), "ok", "");
    assert_string_equal(result_entry("r", "idea", "bytes"), "100000");
}

TEST(a_file_that_cannot_load_gets_a_clear_message) {
    const char *cases[][2] = {
        {"def broken(:", "plug-in idea.py: SyntaxError at idea.py:7"},
        {"import no_such_module", "ModuleNotFoundError at idea.py:7: No module named 'no_such_module'"},
        {"sys.exit()", "sys.exit(None) was called"},
        {"os.abort()", "Python crashed"},
        {"del decode", "must define the function decode(data, count, width)"},
        {"def encode(values): pass", "cannot be called as encode(values, width)"},
        {"def encode(values, k=3): pass", "so k would receive the width"},
        {"def decode(data, k=3, width=32): pass", "so k would receive the count"},
        {"def encode(values, state): pass", "so state would receive the width"},
        {"def encode(v, w, *, k): pass", "a parameter needs an integer default"},
        {"def encode(v, w, *, k=-1): pass", "the default of the parameter k is -1"},
        {"def encode(v, w, *, k=1): pass\ndef decode(*a, k=2): pass", "k has two defaults, 1 and 2"},
        {"def encode(v, w, *, k=9): pass\nPARAMETERS = {'k': (0, 8)}", "outside its range of 0 to 8"},
        {"def encode(v, w, *, k=1): pass\nPARAMETERS = {'k': 8}", "must be (least, most)"},
        {"PARAMETERS = {'k': (0, 8)}", "'k', which is not an argument with an integer default"},
        {"def encode(v, w, *, a=0, b=0, c=0, d=0, e=0, f=0, g=0): pass", "the limit of 6"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_idea(cases[i][0]);
        assert_has(expect(2, "bitfloor list --plugin idea.py").err, cases[i][1]);
    }
    assert_has(expect(2, "PYTHON=no-such-python bitfloor list " EXAMPLE).err,
               "cannot run Python as 'no-such-python'; install it, or set PYTHON");
}

/* A file struct.py in the current folder must not replace the module that the worker imports. */
TEST(a_codec_may_print_and_import_its_neighbours_and_leaves_no_files) {
    write_idea("");
    expect(0, "mkdir 'a b'; mv idea.py 'a b/helper.py'; echo 'raise SystemExit' > struct.py");
    write_text("a b/idea.py", "import os, helper\nfrom helper import decode\nprint('imported')\n"
                              "def encode(values, width):\n"
                              "    os.write(1, b'encoding')\n    return helper.pack(values, width)\n");
    printed run = expect(0, "bitfloor run ids --plugin 'a b/idea.py' --codec idea --no-time; rm struct.py");
    assert_has(run.err, "imported");
    assert_has(run.err, "encoding");
    assert_lacks(run.out, "imported");
    assert_string_equal(expect(0, "ls 'a b'").out, "helper.py\nidea.py\n");
    assert_has(expect(1, "echo 'pack = fail' >> 'a b/helper.py'; "
                         "bitfloor run ids --plugin 'a b/idea.py' --codec idea --no-time")
                   .out,
               "ZeroDivisionError at helper.py:6");
}

/* The worker holds the pipe to `cat`, so the command ends only when the worker has. The loop of sum() never
 * returns to the interpreter, and only on Linux can such a worker be stopped. */
TEST(a_worker_that_hangs_is_stopped) {
    write_idea("def encode(*a): sum(range(10**11)) if sys.platform == 'linux' else time.sleep(999)");
    assert_has(expect(1, RUN "--codec idea --no-time --timeout 0.5 2>&1 | cat").out,
               "still encoding list 1 after 0.5 s");
}

TEST(state_fields_and_any_order_can_be_declared) {
    write_idea("ANY_ORDER = True\n"
               "def open(*, spare=1): return bytes(spare)\n"
               "def close(*, state): print('closed', len(state))\n"
               "def encode(values, width, *, state): return state + bytes(values)\n"
               "def decode(data, count, width, *, spare=1): return data[spare:]\n"
               "def describe(data, count, width, *, spare=1):\n"
               "    yield 'spare', 8 * spare, -spare\n"
               "    for byte in data[spare:]: yield 'value', 8, byte\n");
    printed shown = expect(0, "bitfloor explain idea:spare=2 --plugin idea.py --width 8 9 3");
    assert_has(shown.out, "spare 0000000000000000 = -2\nvalue 00001001 = 9\nvalue 00000011 = 3\n");
    assert_string_equal(shown.err, "closed 2\n");
    expect(0, "echo 1 2 3 > small; bitfloor run small --plugin idea.py --codec idea --no-time");
    assert_has(expect(2, "bitfloor explain golomb_rice " EXAMPLE " --width 8 9 3").err, "ascending order");
    write_idea("def describe(*a): return [('a', 8)]");
    assert_has(expect(2, "bitfloor explain idea --plugin idea.py --width 8 3").err, "field 1 of describe");
}

TEST(verify_shrinks_a_failure) {
    write_idea("def encode(values, width): return pack([value % 1000 for value in values], width)");
    assert_has(
        expect(1, "bitfloor verify --plugin idea.py").out,
        "idea: wrong: position 1: expected 1000, decoded 0\n  width 32, repeats allowed, 1 value: 1000\n");
}

TEST(the_gate_sees_a_codec_grow) {
    write_idea("");
    expect(0, RUN "--codec idea --no-time --out before; bitfloor baseline before --out base.csv; "
                  "bitfloor check base.csv before");
    write_idea("def encode(v, w): return pack(v + [0], w)\ndef decode(d, c, w): return unpack(d, c, w)[:c]");
    assert_has(expect(1, RUN "--codec idea --no-time --out after >&2; bitfloor check base.csv after").out,
               "idea");
}

/* The tests start some hundred workers. A launcher such as pyenv's takes longer than Python itself, so the
 * tests ask once where it leads. */
static int enter_with_python(void **state) {
    if (enter_scratch_folder(state) != 0) return 1;
    return setenv("PYTHON", expect(0, "python3 -c 'import sys; print(sys.executable, end=\"\")'").out, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_example_is_swept_and_timed_and_has_no_memory_figure),
        cmocka_unit_test(long_lists_wide_values_and_queries_work),
        cmocka_unit_test(parameters_need_no_star),
        cmocka_unit_test(a_file_without_its_option_gets_advice),
        cmocka_unit_test(decode_may_return_any_sequence),
        cmocka_unit_test(a_fault_becomes_the_reason_of_the_row),
        cmocka_unit_test(a_wasteful_codec_is_told_how_to_get_a_larger_buffer),
        cmocka_unit_test(a_file_that_cannot_load_gets_a_clear_message),
        cmocka_unit_test(a_codec_may_print_and_import_its_neighbours_and_leaves_no_files),
        cmocka_unit_test(a_worker_that_hangs_is_stopped),
        cmocka_unit_test(state_fields_and_any_order_can_be_declared),
        cmocka_unit_test(verify_shrinks_a_failure),
        cmocka_unit_test(the_gate_sees_a_codec_grow),
    };
    return cmocka_run_group_tests(tests, enter_with_python, leave_scratch_folder);
}
