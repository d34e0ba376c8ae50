# Builds libbitfloor, static and shared. The baselines link other libraries, so they belong to the program.
file(GLOB_RECURSE sources RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "^baselines/")
if(BITFLOOR_CODECS)
    include(../cmake/ChooseCodecs.cmake)
    choose_codecs("${BITFLOOR_CODECS}" sources "${CMAKE_CURRENT_BINARY_DIR}/chosen_codecs.h")
    add_compile_definitions(HAS_CHOSEN_CODECS)
    include_directories("${CMAKE_CURRENT_BINARY_DIR}")
endif()

add_library(bitfloor_objects OBJECT ${sources} ../common/spec.c)
# Optimise the codecs even if the project that includes them sets no build type and no -O flag.
if(NOT CMAKE_C_FLAGS MATCHES "(^| )-O")
    target_compile_options(bitfloor_objects PRIVATE "$<$<CONFIG:>:-O3;-DNDEBUG>")
endif()
# Without this flag, the compiler moves the fields of a bit reader or writer into vector registers, which slows every step.
target_compile_options(bitfloor_objects PRIVATE -fno-tree-slp-vectorize)
# Without a fixed alignment, a short loop's speed changes by a tenth with the size of the code that is linked before it.
target_compile_options(bitfloor_objects PRIVATE -falign-functions=64 -falign-loops=32)
add_library(bitfloor_static STATIC $<TARGET_OBJECTS:bitfloor_objects>)
add_library(bitfloor_shared SHARED $<TARGET_OBJECTS:bitfloor_objects>)
set_target_properties(bitfloor_static PROPERTIES OUTPUT_NAME bitfloor EXPORT_NAME bitfloor)
set_target_properties(bitfloor_shared PROPERTIES OUTPUT_NAME bitfloor EXPORT_NAME shared
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
# Drops the code that no exported function reaches, which matters most with BITFLOOR_CODECS.
target_link_options(bitfloor_shared PRIVATE "LINKER:$<IF:$<PLATFORM_ID:Darwin>,-dead_strip,--gc-sections>")
# A plug-in needs only the header, because the program supplies the library's functions when it loads the plug-in.
add_library(bitfloor_plugin INTERFACE)
set_target_properties(bitfloor_plugin PROPERTIES EXPORT_NAME plugin)
target_link_options(bitfloor_plugin INTERFACE "$<$<PLATFORM_ID:Darwin>:LINKER:-undefined,dynamic_lookup>")
foreach(library bitfloor_static bitfloor_shared bitfloor_plugin)
    target_include_directories(${library} INTERFACE "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"
                               "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
endforeach()
add_library(bitfloor::bitfloor ALIAS bitfloor_static)
add_library(bitfloor::shared ALIAS bitfloor_shared)
add_library(bitfloor::plugin ALIAS bitfloor_plugin)
