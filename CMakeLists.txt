cmake_minimum_required(VERSION 3.21)

file(STRINGS codecs/include/bitfloor.h version REGEX "^#define BF_VERSION_(MAJOR|MINOR|PATCH) ")
string(REGEX MATCHALL "[0-9]+" version "${version}")
list(JOIN version . version)
project(bitfloor VERSION ${version} LANGUAGES C
        DESCRIPTION "Codecs for sets and sorted lists of integers, measured against the entropy floor")

set(BITFLOOR_CODECS "" CACHE STRING "The codecs to build into the library, such as 'ricepack;varint'; empty means all of them")
option(BITFLOOR_PROGRAM "Build the bitfloor program; the library alone needs no other package" ${PROJECT_IS_TOP_LEVEL})
option(BITFLOOR_ZSTD "Measure zstd, if libzstd is installed" ON)
option(BITFLOOR_ROARING "Measure Roaring, if CRoaring is installed" ON)
option(BITFLOOR_TESTS "Build the tests" OFF)
option(BITFLOOR_FUZZ "Build the libFuzzer targets; needs clang" OFF)
set(BITFLOOR_SANITIZE "" CACHE STRING "The sanitizers to build with, named as for -fsanitize")
option(BITFLOOR_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
    if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
    endif()
    set_property(GLOBAL PROPERTY TARGET_MESSAGES OFF)
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
    set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
    set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
    set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
endif()

if(BITFLOOR_CODECS)
    message(STATUS "BITFLOOR_CODECS is set, so only the library is built: the program and the tests need every codec")
    set(BITFLOOR_PROGRAM OFF)
    set(BITFLOOR_TESTS OFF)
endif()

include(GNUInstallDirs)
include(cmake/Compiler.cmake)

add_subdirectory(codecs)

if(BITFLOOR_PROGRAM)
    enable_language(CXX)
    include(cmake/Dependencies.cmake)
    add_subdirectory(harness)
endif()
include(cmake/RatioGate.cmake)

if(PROJECT_IS_TOP_LEVEL)
    include(cmake/Install.cmake)
endif()

if(BITFLOOR_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
