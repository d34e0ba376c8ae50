cmake_minimum_required(VERSION 3.21)
project(bitfloor VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Codecs for sets and sorted lists of integers, measured against the entropy floor")

option(BITFLOOR_PROGRAM "Build the bitfloor program; the library alone needs no other package" ${PROJECT_IS_TOP_LEVEL})
option(BITFLOOR_TESTS "Build the tests" OFF)
option(BITFLOOR_FUZZ "Build the libFuzzer targets; needs clang" OFF)
set(BITFLOOR_SANITIZE "" CACHE STRING "Sanitizers, as -fsanitize takes them")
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

include(GNUInstallDirs)
include(cmake/Compiler.cmake)

add_subdirectory(codecs)

if(BITFLOOR_PROGRAM)
    enable_language(CXX)
    add_subdirectory(harness)
endif()

if(PROJECT_IS_TOP_LEVEL)
    include(cmake/Install.cmake)
endif()

if(BITFLOOR_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
