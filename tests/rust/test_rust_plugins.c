/* Plug-ins in Rust. These tests need rustc and Cargo, so `make test-rust` runs them and `make test` does
 * not. */
#include <stdlib.h>

#include "tests/support/shell.h"

#define EXAMPLE "\"$SOURCE/examples/sized_gaps.rs\""
#define EVERY_ITEM "--plugin \"$SOURCE/tests/plugins/every_item.rs\""
#define IDS "echo 3 5 300 > ids; "

/* The gaps 3, 2 and 295 take 2, 2 and 3 bytes. */
TEST(the_example_verifies_quietly_and_is_timed) {
    printed verified = expect(0, "bitfloor verify --plugin " EXAMPLE);
    assert_has(verified.out, "sized_gaps: ok on");
    assert_string_equal(verified.err, "");
    expect(0, IDS "bitfloor run ids --plugin " EXAMPLE
                  " --codec=sized_gaps{,:index=16} --queries --seconds 0.1 --out e");
    assert_string_equal(result_entry("e", "sized_gaps", "bytes"), "7");
    assert_true(strtod(result_entry("e", "sized_gaps", "decode_mints"), NULL) > 0);
    assert_true(strtod(result_entry("e", "sized_gaps:index=16", "seek_ns"), NULL) > 0);
}

TEST(every_optional_item_is_used) {
    const char *listed = expect(0, "bitfloor list " EVERY_ITEM).out;
    assert_has(listed, "whole bytes, in any order");
    assert_has(listed, "spare=2       zero bytes at the start (0 to 100000)");
    assert_has(expect(0, "bitfloor verify " EVERY_ITEM " --codec every_item").out, "every_item: ok on");
    printed shown =
        expect(0, "SAY_CLOSED=1 bitfloor explain every_item:spare=1 " EVERY_ITEM " --width 8 9 3");
    assert_has(shown.out, "spare 00000000 = 0\nvalue 00001001 = 9\nvalue 00000011 = 3\n");
    assert_string_equal(shown.err, "closed after 1 call\n");
}

TEST(an_optional_item_without_pub_is_named) {
    expect(
        0,
        "sed 's/^pub const PARAMETERS/const PARAMETERS/' \"$SOURCE/tests/plugins/every_item.rs\" > shy.rs");
    assert_has(expect(2, "bitfloor explain shy:spare=1 --plugin shy.rs 3").err,
               "`const PARAMETERS` is ignored, because it is not `pub`");
}

TEST(a_fault_costs_one_row_and_becomes_its_reason) {
    expect(1, IDS "bitfloor run ids --width 16 --no-time --out f " EVERY_ITEM
                  " --codec=every_item:{fault=1..5,spare=100000,index=16}");
    const char *rows[][3] = {
        {"every_item:fault=1", "wrong", "panic at every_item.rs:19: no table today"},
        {"every_item:fault=2", "unsupported", "not these values"},
        {"every_item:fault=3", "wrong", "the decoder failed: 8 bytes are wrong"},
        {"every_item:fault=4", "wrong", "4294967299 at position 1, which does not fit"},
        {"every_item:fault=5", "crashed", "while decoding list 1"},
        {"every_item:spare=100000", "ok", ""},
        {"every_item:index=16", "ok", ""},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        assert_has(result_entry("f", rows[i][0], "reason"), rows[i][2]);
        assert_string_equal(result_entry("f", rows[i][0], "status"), rows[i][1]);
    }
    assert_has(expect(1, "bitfloor verify " EVERY_ITEM " --codec every_item:fault=6").out, "1 value: 1000\n");
}

TEST(parameters_need_no_state_and_rustflags_apply) {
    write_text("idea.rs", "pub const PARAMETERS: &[(&str, u64, std::ops::RangeInclusive<u64>, &str)] = "
                          "&[(\"k\", 0, 0..=9, \"\")];\n"
                          "pub fn encode(_: &[u64], _: u32, settings: &[u64]) -> Vec<u8> {\n"
                          "    while settings[0] == 9 {}\n"
                          "    vec![0; settings[0] as usize + if cfg!(larger) { 10 } else { 1 }]\n}\n"
                          "pub fn decode(_: &[u8], _: usize, _: u32) -> Vec<u64> { vec![3, 5, 300] }\n");
    const char *run = "bitfloor run ids --plugin idea.rs --no-time --timeout 1 --codec idea:k=2";
    expect(0, IDS "%s --out before; bitfloor baseline before --out base.csv", run);
    assert_string_equal(result_entry("before", "idea:k=2", "bytes"), "3");
    expect(1, "RUSTFLAGS='--cfg larger -D warnings' %s --codec idea:k=9 --out after", run);
    assert_string_equal(result_entry("after", "idea:k=2", "bytes"), "12");
    assert_string_equal(result_entry("after", "idea:k=9", "status"), "timeout");
    assert_has(expect(1, "bitfloor check base.csv after").out, "idea:k=2");
}

TEST(a_file_that_cannot_load_gets_a_clear_message_and_leaves_no_files) {
    const char *cases[][2] = {{"s/let gap/lett gap/", "does not compile"},
                              {"$a use bitvec::prelude::*;", "the folder of a Cargo project"},
                              {"s/pub fn decode/fn decode/", "must have `pub fn encode("},
                              {"s/_width: u32/_width: u8/", "must have `pub fn encode("}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_has(expect(2,
                          "mkdir -p tmp; sed '%s' " EXAMPLE
                          " > ./-bad.rs; TMPDIR=tmp bitfloor list --plugin=-bad.rs",
                          cases[i][0])
                       .err,
                   cases[i][1]);
    assert_has(expect(2, "RUSTC=no-such-rustc TMPDIR=tmp bitfloor list --plugin " EXAMPLE).err,
               "cannot run the Rust compiler as 'no-such-rustc'; install it, or set RUSTC");
    expect(0, "rmdir tmp");
}

#define IN_CACHE "export XDG_CACHE_HOME=$PWD/cache; "
#define PROJECT "'my \"work\"'"

TEST(a_cargo_project_with_a_dependency_is_built_once_and_left_unchanged) {
    expect(0,
           "mkdir -p " PROJECT "/{idea,gaps}/src; cd " PROJECT "; cp " EXAMPLE " gaps/src/lib.rs; "
           "echo 'pub use gaps::{decode, encode};' > idea/src/lib.rs; "
           "printf '[workspace]\\nmembers = [\"idea\", \"gaps\"]\\nresolver = \"2\"' > Cargo.toml; "
           "package='[package]\\nname = \"%%s\"\\nversion = \"0.1.0\"\\nedition = \"2021\"\\n'; "
           "printf \"$package\" gaps > gaps/Cargo.toml; "
           "printf \"$package\"'[dependencies]\\ngaps = { path = \"../gaps\" }' my-idea > idea/Cargo.toml; "
           "find . > ../files");
    const char *run = IDS IN_CACHE "bitfloor run ids --no-time --codec my-idea --plugin " PROJECT;
    assert_has(expect(0, "%s/idea --out c", run).err, "Compiling");
    assert_string_equal(result_entry("c", "my-idea", "bytes"), "7");
    assert_lacks(expect(0, "%s/idea/Cargo.toml", run).err, "Compiling");
    expect(0, "cd " PROJECT "; find . | cmp - ../files; sed -i 's/data.is_empty()/false/' gaps/src/lib.rs");
    assert_has(expect(1, "%s/idea", run).out, "panic at gaps/src/lib.rs:24: bytes are left over");

    assert_has(expect(2, "%s", run).err, "name the folder of one member of the workspace");
    assert_has(expect(2, "%s/idea/src", run).err, "the folder has no Cargo.toml");
    assert_has(expect(2, "export CARGO=no-such-cargo; %s/idea", run).err, "cannot run Cargo");
    assert_has(expect(2, "mv " PROJECT "/idea/src/{lib,main}.rs; %s/idea", run).err, "has no Rust library");
    assert_has(expect(2, "echo '[' > " PROJECT "/idea/Cargo.toml; %s/idea", run).err, "Cargo.toml:1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_example_verifies_quietly_and_is_timed),
        cmocka_unit_test(every_optional_item_is_used),
        cmocka_unit_test(an_optional_item_without_pub_is_named),
        cmocka_unit_test(a_fault_costs_one_row_and_becomes_its_reason),
        cmocka_unit_test(parameters_need_no_state_and_rustflags_apply),
        cmocka_unit_test(a_file_that_cannot_load_gets_a_clear_message_and_leaves_no_files),
        cmocka_unit_test(a_cargo_project_with_a_dependency_is_built_once_and_left_unchanged),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
