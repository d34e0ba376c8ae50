/* Tests each way to build, install and link bitfloor, from outside the source tree. */
#include <bitfloor.h>

#include "tests/support/shell.h"

/* Writes a small CMake project that uses the library. `find_commands` are the lines that locate bitfloor. */
static void write_user_project(const char *find_commands) {
    write_text(
        "use.c",
        "#include <bitfloor.h>\n"
        "int main(void) { bf_codec *c; uint8_t out[9]; size_t size; uint32_t v[] = {1, 2, 4, 11, 13};\n"
        "  return bf_open(\"vtenc\", &c) || bf_encode(c, (bf_shape){5, 4, true}, v, out, 9, &size) || size "
        "!= 3; }\n");
    expect(0,
           "printf '%%s\\n' 'cmake_minimum_required(VERSION 3.21)' 'project(use C)' '%s' 'add_executable(use "
           "use.c)' "
           "'target_link_libraries(use bitfloor::bitfloor)' > CMakeLists.txt",
           find_commands);
}

TEST(an_installed_tree_works_after_it_is_moved) {
    write_user_project("find_package(bitfloor 1 REQUIRED)");
    expect(0, "cmake --install \"$BUILD\" --prefix first; mv first moved; cmake -S . -B found "
              "-DCMAKE_PREFIX_PATH=\"$PWD/moved\"; cmake --build found; found/use");
    expect(0, "lib=$(dirname $(find moved -name libbitfloor.a)); cc use.c $(PKG_CONFIG_PATH=$lib/pkgconfig "
              "pkg-config --cflags --libs bitfloor) -o use; "
              "LD_LIBRARY_PATH=$lib DYLD_LIBRARY_PATH=$lib ./use; grep -E 'libbitfloor(.so.1|.1.dylib)' use");
    expect(0, "moved/bin/bitfloor run --gen dense:n=99 --plugin moved/share/bitfloor/examples/gap_bytes.c "
              "--codec gap-bytes --seconds 0.01 --out r; "
              "moved/bin/bitfloor report r --out r; grep -q gap-bytes r/figures/distance.svg; test -s "
              "moved/share/bitfloor/plots/quick.gp");
    assert_has(expect(0, "cat moved/share/man/man1/bitfloor.1").out, ".B \\-\\-shard K/N");
}

TEST(a_project_adds_a_ratio_gate_to_its_tests) {
    const char *test = "ctest --test-dir gated --output-on-failure", *build = "cmake --build gated";
    expect(0,
           "cmake --install \"$BUILD\" --prefix 'the prefix'; cp -r \"$SOURCE/examples/gated_project\" 'my "
           "codec'; mkdir 'my codec/samples'; seq 0 100 9900 > 'my codec/samples/ids'; "
           "cmake -S 'my codec' -B gated -DCMAKE_PREFIX_PATH=\"$PWD/the prefix\"");
    assert_has(expect(8, "%s", test).out, "There is no baseline");
    /* Each of the 100 gaps is under 128, so it takes one byte. With digits of 6 bits, 99 of them take two. */
    assert_has(expect(0, "%s --target ratio-accept; %s; cat 'my codec/baseline.csv'", build, test).out,
               "\nsamples,gaps,ok,100,");
    const char *out =
        expect(8, "sed -i.old 's/BITS = 7/BITS = 6/' 'my codec/src/leb128.c'; %s; %s", build, test).out;
    assert_has(out, "100 -> 199 bytes");
    assert_has(out, "--target ratio-accept");

    expect(0, "sed -i.old 's/ids.i. += /ids[i] -= /' 'my codec/src/gaps.c'; cp 'my codec/baseline.csv' kept");
    expect(0, "if %s --target ratio-accept; then false; fi; cmp 'my codec/baseline.csv' kept", build);
    assert_has(expect(8, "%s", test).out, "wrong");
}

TEST(the_shared_library_exports_its_header_and_needs_only_libc) {
    skip_off_linux();
    expect(0, "nm -D --defined-only --format=just-symbols \"$BUILD/libbitfloor.so\" | sort > exported; "
              "grep ^BF_API \"$SOURCE/codecs/include/bitfloor.h\" | grep -o 'bf_[a-z0-9_]*(' | tr -d '(' | "
              "grep -v bf_plugin | sort > declared; diff exported declared");
    const char *needed = expect(0, "readelf -d \"$BUILD/libbitfloor.so\" | "
                                   "sed -n '/NEEDED/s/.*\\[\\([^.]*\\).*/\\1/p'")
                             .out;
    assert_string_equal(needed, "libc\n");
    const char *prefixes = expect(0, "nm -g --defined-only --format=just-symbols \"$BUILD/libbitfloor.a\" | "
                                     "sed '/:$/d; /^$/d; s/^bf_.*/bf_/' | sort -u")
                               .out;
    assert_string_equal(prefixes, "bf_\n");
}

/* Global state that is set up on first use would need a lock. If a process forked while another thread held
 * that lock, the child would hang. */
TEST(the_library_has_no_variable_that_a_call_could_write) {
    skip_off_linux();
    const char *variables =
        expect(0,
               "nm --format=sysv \"$BUILD/libbitfloor.a\" > symbols; grep -q '^bf_lanes .*rodata' symbols; "
               "awk -F ' *[|] *' '$4 ~ /OBJECT|TLS/ && $7 !~ /^.(rodata|data.rel.ro)/ { print $1 }' symbols")
            .out;
#ifdef __x86_64__
    assert_string_equal(variables, "lzcnt_and_movbe_found\n"); /* it is written when the library is loaded */
#else
    assert_string_equal(variables, "");
#endif
}

/* Allocates a million bytes with each allocation function, and checks that the measured peak counts them
 * exactly once. The tolerance covers the allocator's rounding and a little stack. */
static void check_footprints(const char *compiler) {
    expect(0,
           "%s -O2 -fno-builtin -D_GNU_SOURCE -I\"$SOURCE\"{,/codecs/include} "
           "\"$SOURCE\"/{tests/support/watched_allocators.c,harness/system/footprint.c} -ldl -o watched",
           compiler);
    for (int allocator = 0; allocator < 6; allocator++) {
        unsigned long peak = strtoul(expect(0, "./watched %d", allocator).out, NULL, 10);
        assert_in_range(peak, 1000000, 1020000);
    }
}

TEST(memory_is_measured_with_every_allocator) {
    skip_off_linux();
    check_footprints("cc");
}

TEST(memory_is_measured_with_musl_too) {
    if (!*expect(0, "command -v musl-gcc || true").out) skip();
    check_footprints("musl-gcc");
}

TEST(fetchcontent_builds_the_library_alone) {
    expect(0,
           "mkdir origin; cp -r \"$SOURCE\"/{CMakeLists.txt,cmake,codecs,common} origin; cd origin; git init "
           "-q -b main; git add .; "
           "git -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false commit -qm library");
    write_user_project("include(FetchContent)\nFetchContent_Declare(bitfloor GIT_REPOSITORY "
                       "file://$ENV{SCRATCH}/origin GIT_TAG main)\n"
                       "FetchContent_MakeAvailable(bitfloor)");
    expect(0, "CXX=no-such-compiler cmake -S . -B fetched -DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON "
              "-DBITFLOOR_CODECS=vtenc; cmake --build fetched --parallel 2 --verbose | grep -e '-O3 "
              ".*vtenc.c'; fetched/use");
}

TEST(the_debian_package_names_its_dependencies) {
    if (!*expect(0, "command -v dpkg-shlibdeps || true").out) skip();
    const char *depends =
        expect(0,
               "cpack --config \"$BUILD/CPackConfig.cmake\" -B deb >&2; dpkg-deb --field deb/*.deb Depends")
            .out;
    const char *wanted[] = {"libarchive", "libcsv", "libjansson", "liblzma", "gnuplot-nox"};
    for (size_t i = 0; i < COUNT_OF(wanted); i++) assert_has(depends, wanted[i]);
#ifdef HAS_LZ4
    assert_has(depends, "liblz4");
#endif
    expect(0, "dpkg-deb --extract deb/*.deb root; root/usr/bin/bitfloor run --gen dense:n=99 --codec gamma "
              "--no-time");
}

TEST(an_unoptimised_build_runs_on_a_small_stack) {
    expect(0, "cmake -S \"$SOURCE\" -B debug -DCMAKE_BUILD_TYPE=Debug -DBITFLOOR_PROGRAM=OFF; cmake --build "
              "debug --parallel 2; "
              "cc -pthread -I\"$SOURCE\"{,/codecs/include} \"$SOURCE/tests/support/patterns.c\" "
              "\"$SOURCE/tests/library/test_small_stack.c\" "
              "debug/libbitfloor.a; ./a.out");
}

TEST(one_codec_can_be_built_alone) {
    write_text("names.c",
               "#include <bitfloor.h>\n#include <stdio.h>\n"
               "int main(void) { for (int i = 0; bf_codec_name(i); i++) puts(bf_codec_name(i)); }\n");
    const char *build =
        "cmake -S \"$SOURCE\" -B few -DBITFLOOR_CODECS=$codecs >&2; cmake --build few --parallel 2 >&2; "
        "cc -I\"$SOURCE/codecs/include\" names.c few/libbitfloor.a -o names; ./names";
    assert_string_equal(expect(0, "codecs=ricepack; %s", build).out, "ricepack\n");
    assert_in_range(strtoul(expect(0, "wc -c < names").out, NULL, 10), 1, 185000);
    assert_string_equal(expect(0, "codecs=gapmix,pfor; %s", build).out, "gapmix\npfor\n");
    assert_has(expect(1, "codecs=ricepak; %s", build).err, "'ricepak', which is not a codec");
}

TEST(every_part_gives_the_same_version) {
    assert_string_equal(bf_version(), BF_VERSION_STRING);
    assert_string_equal(expect(0, "bitfloor --version").out, "bitfloor " BF_VERSION_STRING "\n");
    assert_has(expect(0, "cat \"$BUILD/bitfloor.pc\"").out,
               say("Version: %d.%d.%d\n", BF_VERSION_MAJOR, BF_VERSION_MINOR, BF_VERSION_PATCH));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_installed_tree_works_after_it_is_moved),
        cmocka_unit_test(a_project_adds_a_ratio_gate_to_its_tests),
        cmocka_unit_test(the_shared_library_exports_its_header_and_needs_only_libc),
        cmocka_unit_test(the_library_has_no_variable_that_a_call_could_write),
        cmocka_unit_test(memory_is_measured_with_every_allocator),
        cmocka_unit_test(memory_is_measured_with_musl_too),
        cmocka_unit_test(fetchcontent_builds_the_library_alone),
        cmocka_unit_test(the_debian_package_names_its_dependencies),
        cmocka_unit_test(an_unoptimised_build_runs_on_a_small_stack),
        cmocka_unit_test(one_codec_can_be_built_alone),
        cmocka_unit_test(every_part_gives_the_same_version),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
