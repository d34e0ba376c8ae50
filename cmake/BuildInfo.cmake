# Writes the header OUTPUT, with the commit, compiler, flags and version of Google Benchmark that result files record.
# This script runs at every build. It rewrites OUTPUT only if the content changes, so that nothing is recompiled needlessly.
cmake_minimum_required(VERSION 3.21)
if(EXISTS "${SOURCE}/.git")
    execute_process(COMMAND git describe --always --dirty --abbrev=7 --exclude=* WORKING_DIRECTORY "${SOURCE}"
                    OUTPUT_VARIABLE COMMIT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT COMMIT)
    set(COMMIT "unknown")
endif()

set(text "")
foreach(name COMMIT COMPILER FLAGS BENCHMARK_VERSION)
    string(STRIP "${${name}}" value)
    string(REGEX REPLACE "([\\\"])" "\\\\\\1" value "${value}")
    string(APPEND text "#define BUILD_${name} \"${value}\"\n")
endforeach()
file(CONFIGURE OUTPUT "${OUTPUT}" CONTENT "@text@" @ONLY)
