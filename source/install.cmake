# The program, the libraries with their CMake package, the Python package, the cases and the manual;
# and a .deb of them.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Tercet)

set_target_properties(tercet PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS tercet)
install(TARGETS tercet_library tercet_dg0 EXPORT TercetTargets
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ ${PROJECT_BINARY_DIR}/include/ TYPE INCLUDE
  FILES_MATCHING PATTERN *.h)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/prm DESTINATION ${CMAKE_INSTALL_DATADIR}/tercet)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/doc/ DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/tercet
  PATTERN Doxyfile EXCLUDE PATTERN build EXCLUDE PATTERN output EXCLUDE)

# The Python package goes where a Python looks under the prefix, which only the installation knows.
# In the build tree it is a link beside the program, which it finds from there.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/python/tercet ${PROJECT_BINARY_DIR}/python/tercet
  SYMBOLIC RESULT link_failure)
install(CODE "set(python_source [[${CMAKE_CURRENT_SOURCE_DIR}/python]])")
install(SCRIPT python/install.cmake)

install(EXPORT TercetTargets NAMESPACE Tercet:: DESTINATION ${package_folder})
configure_file(TercetConfig.cmake.in TercetConfig.cmake @ONLY)
write_basic_package_version_file(TercetConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES adopt_compiler.cmake supply_mpi.cmake ${CMAKE_CURRENT_BINARY_DIR}/TercetConfig.cmake
  ${CMAKE_CURRENT_BINARY_DIR}/TercetConfigVersion.cmake DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME tercet)
set(CPACK_PACKAGE_CONTACT "Tercet maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "A solver for hyperbolic conservation laws on block-adaptive meshes under MPI,
as a program and as a library. Built with -march=${TERCET_ARCH}.")

# The program's needs are found by dpkg; building on the library takes these as well.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS mpi-default-bin)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
  "libdeal.ii-dev, libxsimd-dev, libdeflate-dev, libcairo2-dev, python3-numpy")
if(TERCET_LINKS_WITH_mold)
  string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", mold")
endif()

if(TERCET_ARCH STREQUAL "native")
  set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_BINARY_DIR}/refuse_package.cmake)
  file(WRITE ${CPACK_PROJECT_CONFIG_FILE} [[message(FATAL_ERROR
    "This build may run on this machine alone. For a package, configure with a portable "
    "instruction set, such as -DTERCET_ARCH=x86-64-v3.")]])
endif()
include(CPack)
