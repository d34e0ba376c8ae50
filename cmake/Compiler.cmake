# The compiler settings of every target. There is no -march, because vector code is chosen at run time.
#
# The sources are GNU C with POSIX. They compile with -std=c11 because they spell the extensions in the reserved way,
# such as __attribute__.
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include_directories("${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/codecs/include")
add_compile_definitions(_GNU_SOURCE _DARWIN_C_SOURCE)
add_compile_options(
    -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wundef -Wvla -Wformat=2
    "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>"
    "$<$<C_COMPILER_ID:Clang,AppleClang>:-Wno-enum-float-conversion>" # this project's integer constants are enums
    "$<$<BOOL:${BITFLOOR_WERROR}>:-Werror>")

if(BITFLOOR_SANITIZE)
    add_compile_options(-fsanitize=${BITFLOOR_SANITIZE} -fno-sanitize-recover=all -O1 -g1)
    add_compile_definitions(SANITIZED)
    add_link_options(-fsanitize=${BITFLOOR_SANITIZE})
endif()
if(BITFLOOR_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
    add_link_options(-fsanitize=fuzzer-no-link)
endif()
