/* Each way to get bitfloor, used from outside the source tree. */
#include <bitfloor.h>

#include "tests/support/shell.h"

static void write_user_project(const char *finding) {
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
           finding);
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

TEST(the_shared_library_exports_its_header_and_needs_only_libc) {
    skip_off_linux();
    expect(0, "diff <(nm -D --defined-only --format=just-symbols \"$BUILD/libbitfloor.so\" | sort) "
              "<(grep ^BF_API \"$SOURCE/codecs/include/bitfloor.h\" | grep -o 'bf_[a-z_]*(' | tr -d '(' | "
              "grep -v bf_plugin_ | sort)");
    assert_string_equal(
        expect(0, "readelf -d \"$BUILD/libbitfloor.so\" | grep NEEDED | grep -vF libc.so || true").out, "");
    assert_string_equal(expect(0, "nm -g --defined-only --format=just-symbols \"$BUILD/libbitfloor.a\" | "
                                  "grep -v '^bf_\\|:$\\|^$' || true")
                            .out,
                        "");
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
    expect(0, "dpkg-deb --extract deb/*.deb root; root/usr/bin/bitfloor run --gen dense:n=99 --codec gamma "
              "--no-time");
}

TEST(public_data_is_kept_only_with_its_checksum) {
    const char *fetch = "MIRROR=mirror \"$SOURCE/scripts/fetch-data\" list got";
    expect(0,
           "mkdir mirror; echo 1 > mirror/a.txt; echo "
           "\"4355a46b19d348dc2f57c046f8ef63d4538ebb936000f3c9ee954a27460dd865 "
           "https://example.com/x/a.txt\" > list; %s; cmp got/a.txt mirror/a.txt",
           fetch);
    assert_has(expect(0, "echo 2 > mirror/a.txt; %s", fetch).out, "is there");
    assert_has(expect(2, "rm got/a.txt; %s", fetch).err, "wrong SHA-256");
    expect(0, "rmdir got");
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
    assert_in_range(strtoul(expect(0, "wc -c < names").out, NULL, 10), 1, 150000);
    assert_string_equal(expect(0, "codecs=gapmix,pfor; %s", build).out, "gapmix\npfor\n");
    assert_has(expect(1, "codecs=ricepak; %s", build).err, "'ricepak', which is none of");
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
        cmocka_unit_test(the_shared_library_exports_its_header_and_needs_only_libc),
        cmocka_unit_test(fetchcontent_builds_the_library_alone),
        cmocka_unit_test(the_debian_package_names_its_dependencies),
        cmocka_unit_test(public_data_is_kept_only_with_its_checksum),
        cmocka_unit_test(an_unoptimised_build_runs_on_a_small_stack),
        cmocka_unit_test(one_codec_can_be_built_alone),
        cmocka_unit_test(every_part_gives_the_same_version),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
