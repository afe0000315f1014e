# These tests use Tercet as its users do: installed, and from a project of their own.
include(GNUInstallDirs)
set(prefix ${CMAKE_CURRENT_BINARY_DIR}/prefix)
set(project ${CMAKE_CURRENT_BINARY_DIR}/project)
set(mpiexec ${DEAL_II_MPIEXEC} ${DEAL_II_MPIEXEC_NUMPROC_FLAG})

add_test(NAME library/installs
  COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --prefix ${prefix})
add_test(NAME library/a_project_finds_the_package
  COMMAND ${CMAKE_COMMAND} -S ${CMAKE_CURRENT_SOURCE_DIR}/project -B ${project}
    -G ${CMAKE_GENERATOR} -DCMAKE_PREFIX_PATH=${prefix} -DCMAKE_BUILD_TYPE=${CMAKE_BUILD_TYPE}
    -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER} "-DCMAKE_CXX_FLAGS=${CMAKE_CXX_FLAGS}"
    "-DCMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER}"
    -DEXAMPLES=${prefix}/${CMAKE_INSTALL_DATADIR}/doc/tercet/examples -DWERROR=${TERCET_WERROR})
add_test(NAME library/examples_and_tests_build COMMAND ${CMAKE_COMMAND} --build ${project})
set_tests_properties(library/installs PROPERTIES FIXTURES_SETUP installed)
set_tests_properties(library/a_project_finds_the_package PROPERTIES
  FIXTURES_REQUIRED installed FIXTURES_SETUP configured)
set_tests_properties(library/examples_and_tests_build PROPERTIES
  FIXTURES_REQUIRED configured FIXTURES_SETUP built)

function(add_library_test name)
  add_test(NAME library/${name} COMMAND ${ARGN})
  set_tests_properties(library/${name} PROPERTIES FIXTURES_REQUIRED built)
endfunction()

foreach(suite simulation extensions dg0)
  add_library_test(${suite}_on_1_rank ${project}/library_tests --run_test=${suite})
  add_library_test(${suite}_on_3_ranks ${mpiexec} 3 ${project}/library_tests --run_test=${suite})
endforeach()
foreach(script dependencies examples package toolchains)
  add_library_test(${script}
    ${test_python} -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/${script}.py)
endforeach()

find_program(DOXYGEN_EXECUTABLE doxygen)
if(DOXYGEN_EXECUTABLE)
  file(GENERATE OUTPUT Doxyfile
    CONTENT "@INCLUDE = doc/Doxyfile\nOUTPUT_DIRECTORY = \"${CMAKE_CURRENT_BINARY_DIR}\"\n")
  add_test(NAME library/reference_builds_without_warnings
    COMMAND ${DOXYGEN_EXECUTABLE} ${CMAKE_CURRENT_BINARY_DIR}/Doxyfile
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
else()
  message(STATUS "Doxygen was not found: the reference is not tested")
endif()

list(JOIN mpiexec " " mpiexec)
set(environment ${test_environment} PYTHONDONTWRITEBYTECODE=1 "TERCET_MPIEXEC=${mpiexec}"
  TERCET_PREFIX=${prefix} TERCET_PROJECT=${project} TERCET_CMAKE=${CMAKE_COMMAND}
  TERCET_CXX=${CMAKE_CXX_COMPILER} TERCET_DEAL_II_PACKAGE=${deal.II_DIR}
  TERCET_DEAL_II_PREFIX=${DEAL_II_PATH})
get_directory_property(tests TESTS)
set_tests_properties(${tests} PROPERTIES LABELS library ENVIRONMENT "${environment}")

# This is never built. It gives clang-tidy and editors the files' compile commands.
file(GLOB user_sources CONFIGURE_DEPENDS *.cc ${PROJECT_SOURCE_DIR}/doc/examples/*/*.cc)
add_library(library_users OBJECT EXCLUDE_FROM_ALL ${user_sources})
target_link_libraries(library_users PRIVATE Tercet::DG0)

separate_mpi_sessions()
