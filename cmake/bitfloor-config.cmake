# The file that find_package(bitfloor) reads.
include("${CMAKE_CURRENT_LIST_DIR}/bitfloor-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/RatioGate.cmake")
