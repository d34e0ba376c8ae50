# Each test_*.c is one test program. The tests in library/ need only a C compiler, so they can be cross-built.
if(NOT CMAKE_CROSSCOMPILING)
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
endif()

add_compile_definitions("SOURCE_FOLDER=\"${PROJECT_SOURCE_DIR}\"" "BUILD_FOLDER=\"${PROJECT_BINARY_DIR}\"")

file(GLOB operations CONFIGURE_DEPENDS ../harness/operations/*.c)
add_library(library_support STATIC support/columns.c support/lists.c support/files.c support/frozen.c support/patterns.c ${operations}
            ../harness/contract/awkward.c ../harness/contract/checked.c ../harness/contract/contract.c
            ../harness/system/guarded.c ../datasets/sort.c ../common/memory.c ../common/message.c ../common/text.c)
target_link_libraries(library_support PUBLIC bitfloor_static)
if(CMAKE_CROSSCOMPILING)
    target_compile_definitions(library_support PUBLIC WITHOUT_CMOCKA)
else()
    target_link_libraries(library_support PUBLIC PkgConfig::CMOCKA)
endif()

# Makes a test of each test_*.c in `folder`. The other arguments are the libraries to link it with.
function(add_tests_in folder)
    file(GLOB sources CONFIGURE_DEPENDS "${folder}/test_*.c")
    foreach(source IN LISTS sources)
        get_filename_component(name "${source}" NAME_WE)
        add_executable(${name} "${source}")
        set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
        target_link_libraries(${name} PRIVATE ${ARGN})
        add_test(NAME ${name} COMMAND ${name})
        set_tests_properties(${name} PROPERTIES LABELS ${folder} TIMEOUT 300)
    endforeach()
endfunction()

add_tests_in(library library_support)
set_tests_properties(test_contract PROPERTIES TIMEOUT 900) # under qemu it takes minutes
# test_kernels compares every instruction set that the CPU has. These tests run it for a single set each, so that
# ctest reports a set that the CPU lacks as skipped.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    foreach(isa avx2 avx512)
        add_test(NAME test_kernels_${isa} COMMAND test_kernels ${isa})
        set_tests_properties(test_kernels_${isa} PROPERTIES LABELS library TIMEOUT 300 SKIP_RETURN_CODE 77)
    endforeach()
endif()
find_package(Threads REQUIRED)
target_link_libraries(test_threads PRIVATE Threads::Threads)
target_link_libraries(test_small_stack PRIVATE Threads::Threads)
if(NOT APPLE) # Apple's linker has no --wrap
    target_link_options(test_no_memory PRIVATE -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)
endif()

add_executable(huge_streams slow/huge_streams.c)
set_target_properties(huge_streams PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(huge_streams PRIVATE library_support)

# Generators and result files must behave the same on every CPU, although they are not part of the library. So a cross
# build compiles the few sources of the program that the frozen tests need.
if(CMAKE_CROSSCOMPILING)
    enable_language(CXX)
    file(GLOB sources ../datasets/dataset.c ../datasets/draw.c ../datasets/generators.c ../datasets/pcg.cc ../common/suggest.c
         ../datasets/readers/stream/source.c ../harness/results/read.c
         ../harness/results/columns.c ../harness/results/results.c ../harness/results/upgrade.c
         ../common/key_index.c ../common/words.c support/stored_results.c)
    add_library(cross_support STATIC ${sources})
    find_library(JANSSON_LIBRARY libjansson.a REQUIRED)
    find_library(CSV_LIBRARY libcsv.a REQUIRED)
    find_path(CSV_HEADERS csv.h REQUIRED)
    target_include_directories(cross_support SYSTEM PRIVATE "${CSV_HEADERS}")
    target_link_libraries(cross_support PUBLIC library_support "${JANSSON_LIBRARY}" "${CSV_LIBRARY}" m)
    add_tests_in(frozen cross_support)
endif()

if(BITFLOOR_PROGRAM)
    add_library(program_support STATIC support/shell.c support/examples.c support/stored_results.c support/lists.c support/files.c support/frozen.c)
    target_link_libraries(program_support PUBLIC harness PkgConfig::CMOCKA)
    find_library(STREAMVBYTE_LIBRARY streamvbyte)
    if(STREAMVBYTE_LIBRARY)
        target_compile_definitions(program_support PUBLIC HAS_STREAMVBYTE)
        target_link_libraries(program_support PUBLIC "${STREAMVBYTE_LIBRARY}")
    endif()
    add_dependencies(program_support bitfloor)
    add_tests_in(program program_support)
    add_tests_in(frozen program_support)
    # This program needs Rust to run, so it is not among ctest's tests.
    add_executable(test_rust_plugins rust/test_rust_plugins.c)
    set_target_properties(test_rust_plugins PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
    target_link_libraries(test_rust_plugins PRIVATE program_support)
    add_test(NAME plain_decoders COMMAND python3 -B "${CMAKE_CURRENT_SOURCE_DIR}/frozen/plain_decoders.py")
    add_test(NAME published_figures COMMAND python3 -B "${PROJECT_SOURCE_DIR}/scripts/write_results.py" "${PROJECT_BINARY_DIR}" --check)
    add_test(NAME manual_examples COMMAND python3 -B "${CMAKE_CURRENT_SOURCE_DIR}/program/manual_examples.py" "${PROJECT_BINARY_DIR}")
    set_tests_properties(test_install PROPERTIES COST 100) # makes ctest start the longest test first
    # These tests link the library into programs without a sanitizer, or limit the address space. Neither works in a
    # sanitized build.
    if(BITFLOOR_SANITIZE)
        set_tests_properties(test_install test_readme test_library_page manual_examples test_limits PROPERTIES DISABLED ON)
    endif()

    # The program or a test compiles these files at run time. They are also compiled here, so that the project's
    # warnings and clang-tidy cover them.
    file(GLOB_RECURSE plugins CONFIGURE_DEPENDS plugins/*.c ../examples/*.c)
    list(FILTER plugins EXCLUDE REGEX /CMakeFiles/) # an example may have been built in place
    if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
        list(APPEND plugins support/watched_allocators.c)
    endif()
    add_library(plugins OBJECT ${plugins})
endif()

if(BITFLOOR_PROGRAM)
    # Without libFuzzer, the fuzz targets are compiled but not linked, so that the warnings and clang-tidy cover them.
    file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/fuzz_*.c)
    add_custom_target(fuzzers)
    foreach(source IN LISTS fuzzers)
        get_filename_component(name "${source}" NAME_WE)
        if(BITFLOOR_FUZZ)
            add_executable(${name} "${source}" support/files.c)
            target_link_options(${name} PRIVATE -fsanitize=fuzzer)
        else()
            add_library(${name} OBJECT "${source}")
        endif()
        target_link_libraries(${name} PRIVATE harness)
        add_dependencies(fuzzers ${name})
    endforeach()
endif()
