# Builds the bitfloor program.
set(generated "${CMAKE_CURRENT_BINARY_DIR}/generated")

set(embedded codecs/include/bitfloor.h plots/figure.gp harness/report/report.css harness/report/report.js
    harness/codecs/python_worker.py harness/codecs/rust_shim.rs harness/inputs/pyarrow_reader.py)
list(TRANSFORM embedded PREPEND "${PROJECT_SOURCE_DIR}/")
add_custom_command(
    OUTPUT "${generated}/embedded_files.inc"
    COMMAND "${CMAKE_COMMAND}" "-DFILES=${embedded}" "-DOUTPUT=${generated}/embedded_files.inc"
            -P "${PROJECT_SOURCE_DIR}/cmake/Embed.cmake"
    DEPENDS ${embedded} "${PROJECT_SOURCE_DIR}/cmake/Embed.cmake"
    VERBATIM)

string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
add_custom_target(build_info
    BYPRODUCTS "${generated}/build_info.h"
    COMMAND "${CMAKE_COMMAND}" "-DSOURCE=${PROJECT_SOURCE_DIR}" "-DOUTPUT=${generated}/build_info.h"
            "-DCOMPILER=${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION}"
            "-DFLAGS=${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_${build_type}}" "-DBENCHMARK_VERSION=${benchmark_VERSION}"
            -P "${PROJECT_SOURCE_DIR}/cmake/BuildInfo.cmake"
    VERBATIM)

# All of the program except main.c is a library, so that tests can call its functions. spec.c is in libbitfloor.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c *.cc ../datasets/*.c ../datasets/*.cc ../common/*.c ../codecs/baselines/*.c)
list(FILTER sources EXCLUDE REGEX "/(main|spec)\\.c$")
add_library(harness STATIC ${sources} "${generated}/embedded_files.inc")
add_dependencies(harness build_info)
target_include_directories(harness SYSTEM PRIVATE "${generated}")
target_link_libraries(harness PUBLIC bitfloor_static dependencies)

# All of libbitfloor is linked in and exported, so that a plug-in can call it.
add_executable(bitfloor main.c $<TARGET_OBJECTS:bitfloor_objects>)
target_link_libraries(bitfloor PRIVATE harness)
set_target_properties(bitfloor PROPERTIES ENABLE_EXPORTS ON EXPORT_NAME program)
add_executable(bitfloor::program ALIAS bitfloor)
# Resolve all symbols at startup. With lazy binding, the stack that the dynamic linker uses would be counted as the
# memory of the first codec that calls each function.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    target_link_options(bitfloor PRIVATE LINKER:-z,now)
endif()
add_custom_command(TARGET bitfloor POST_BUILD COMMAND bitfloor --man > "${PROJECT_BINARY_DIR}/bitfloor.1")
