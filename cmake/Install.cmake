# The rules for installing and for the Debian package. No installed file contains the installation prefix, so the
# installed tree can be moved.
include(CMakePackageConfigHelpers)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/bitfloor")
install(TARGETS bitfloor_static bitfloor_shared bitfloor_plugin EXPORT bitfloor)
install(FILES codecs/include/bitfloor.h TYPE INCLUDE)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(EXPORT bitfloor NAMESPACE bitfloor:: DESTINATION "${package_folder}" FILE bitfloor-targets.cmake)
install(FILES cmake/bitfloor-config.cmake cmake/RatioGate.cmake DESTINATION "${package_folder}")
write_basic_package_version_file(bitfloor-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/bitfloor-config-version.cmake" DESTINATION "${package_folder}")

file(RELATIVE_PATH headers_from_libraries "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/bitfloor.pc.in bitfloor.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/bitfloor.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

if(NOT BITFLOOR_PROGRAM)
    return()
endif()

install(TARGETS bitfloor EXPORT bitfloor)
install(FILES "${PROJECT_BINARY_DIR}/bitfloor.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(DIRECTORY plots examples DESTINATION "${CMAKE_INSTALL_DATADIR}/bitfloor")

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The bitfloor authors")
set(CPACK_PACKAGE_DESCRIPTION "A benchmark program and libbitfloor, with its header.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot-x11 | gnuplot-qt, fonts-liberation")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gcc | c-compiler, libc6-dev, git")
include(CPack)
