/* Each way to get bitfloor, used from outside the source tree. */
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
              "LD_LIBRARY_PATH=$lib ./use; readelf -d use | grep -F libbitfloor.so.1");
    expect(0, "moved/bin/bitfloor run --gen dense:n=99 --plugin moved/share/bitfloor/examples/gap_bytes.c "
              "--codec gap-bytes --out r; "
              "moved/bin/bitfloor report r --out r; grep -q gap-bytes r/figures/distance.svg; test -s "
              "moved/share/bitfloor/plots/quick.gp");
    assert_has(expect(0, "cat moved/share/man/man1/bitfloor.1").out, ".B \\-\\-shard K/N");
}

TEST(the_shared_library_exports_its_header_and_needs_only_libc) {
    expect(0, "diff <(nm -D --defined-only --format=just-symbols \"$BUILD/libbitfloor.so\" | sort) "
              "<(grep ^BF_API \"$SOURCE/codecs/include/bitfloor.h\" | grep -o 'bf_[a-z_]*(' | tr -d '(' | "
              "grep -v bf_plugin_at | sort)");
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
    expect(0, "CXX=no-such-compiler cmake -S . -B fetched -DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON; cmake "
              "--build fetched --parallel 2; fetched/use");
}

TEST(the_debian_package_names_its_dependencies) {
    if (!*expect(0, "command -v dpkg-shlibdeps || true").out) skip();
    const char *depends =
        expect(0,
               "cpack --config \"$BUILD/CPackConfig.cmake\" -B deb >&2; dpkg-deb --field deb/*.deb Depends")
            .out;
    const char *wanted[] = {"libarchive", "libbenchmark", "libcsv",  "libjansson",
                            "liblzma",    "libroaring",   "libzstd", "gnuplot-nox"};
    for (size_t i = 0; i < COUNT_OF(wanted); i++) assert_has(depends, wanted[i]);
    expect(0, "dpkg-deb --extract deb/*.deb root; root/usr/bin/bitfloor run --gen dense:n=99 --codec gamma "
              "--no-time");
}

TEST(public_data_is_kept_only_with_its_checksum) {
    const char *fetch = "MIRROR=mirror \"$SOURCE/scripts/fetch-data\" list got";
    expect(0,
           "mkdir mirror; echo 1 > mirror/a.txt; echo \"$(echo 1 | sha256sum | cut -c1-64) "
           "https://example.com/x/a.txt\" > list; %s; cmp got/a.txt mirror/a.txt",
           fetch);
    assert_has(expect(0, "echo 2 > mirror/a.txt; %s", fetch).out, "is there");
    assert_has(expect(2, "rm got/a.txt; %s", fetch).err, "wrong SHA-256");
    expect(0, "rmdir got");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_installed_tree_works_after_it_is_moved),
        cmocka_unit_test(the_shared_library_exports_its_header_and_needs_only_libc),
        cmocka_unit_test(fetchcontent_builds_the_library_alone),
        cmocka_unit_test(the_debian_package_names_its_dependencies),
        cmocka_unit_test(public_data_is_kept_only_with_its_checksum),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
