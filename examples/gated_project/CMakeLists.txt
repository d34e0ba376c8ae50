# A project whose codec has several source files, with a ratio gate among its tests.
cmake_minimum_required(VERSION 3.21)
project(gaps C)

add_library(gaps STATIC src/gaps.c src/leb128.c)
target_include_directories(gaps PUBLIC src)
set_target_properties(gaps PROPERTIES POSITION_INDEPENDENT_CODE ON)

enable_testing()
find_package(bitfloor 1 REQUIRED)
add_library(gaps_plugin MODULE plugin.c)
target_link_libraries(gaps_plugin PRIVATE gaps bitfloor::plugin)
bitfloor_add_ratio_gate(NAME ratio PLUGIN gaps_plugin DATA samples BASELINE baseline.csv)
