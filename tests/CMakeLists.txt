find_package(Boost QUIET CONFIG COMPONENTS unit_test_framework)
find_program(NUMDIFF_EXECUTABLE numdiff)
if(NOT Boost_FOUND OR NOT NUMDIFF_EXECUTABLE)
  message(STATUS "The tests need Boost.Test and numdiff; ./quickstart --test installs them")
  add_test(NAME needs_boost_test_and_numdiff COMMAND ${CMAKE_COMMAND} -E false)
  return()
endif()

# Open MPI: allow root and more ranks than cores. Skip the search for networks, the daemon beside a
# single rank, and the two seconds that mpirun waits after a status other than 0.
set(test_environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
  OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_odls_base_sigkill_timeout=0)

# Open MPI removes its temporary folder when a run ends, even if another run is about to use it. So
# each test of the calling directory gets its own.
function(separate_mpi_sessions)
  get_directory_property(tests TESTS)
  foreach(test ${tests})
    string(MD5 hash ${PROJECT_BINARY_DIR}/${test})
    string(SUBSTRING ${hash} 0 8 hash)
    set_property(TEST ${test} APPEND PROPERTY ENVIRONMENT
      OMPI_MCA_orte_tmpdir_base=${PROJECT_BINARY_DIR}/mpi/${hash})
  endforeach()
endfunction()

# Each file in unit/ holds one Boost.Test suite, named as the file is.
file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cc)
add_executable(unit_tests ${unit_sources})
target_link_libraries(unit_tests PRIVATE tercet_library Boost::unit_test_framework)
target_compile_definitions(unit_tests PRIVATE TERCET_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(unit_tests PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(unit_tests PROPERTIES UNITY_BUILD ${TERCET_UNITY} UNITY_BUILD_BATCH_SIZE 14)
set_source_files_properties(unit/main.cc unit/deal_ii_input.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
foreach(source ${unit_sources})
  get_filename_component(suite ${source} NAME_WE)
  if(NOT suite STREQUAL "main")
    add_test(NAME unit/${suite} COMMAND unit_tests --run_test=${suite})
    set_tests_properties(unit/${suite} PROPERTIES LABELS unit ENVIRONMENT "${test_environment}")
  endif()
endforeach()

add_test(NAME unit/allocation_on_2_ranks COMMAND ${DEAL_II_MPIEXEC} ${DEAL_II_MPIEXEC_NUMPROC_FLAG} 2
  $<TARGET_FILE:unit_tests> --run_test=allocation)
set_tests_properties(unit/allocation_on_2_ranks PROPERTIES LABELS unit ENVIRONMENT "${test_environment}")

add_subdirectory(regression)

# Debian installs these modules for its own Python, which need not be the first on the path.
find_program(python_on_path NAMES python3 python NO_CACHE)
foreach(python /usr/bin/python3 ${python_on_path})
  execute_process(COMMAND ${python} -c "import numpy, pytest, vtkmodules.vtkIOXML"
    RESULT_VARIABLE failure OUTPUT_QUIET ERROR_QUIET)
  if(NOT failure AND NOT test_python)
    set(test_python ${python})
  endif()
endforeach()
if(NOT test_python)
  add_test(NAME needs_python_with_numpy_pytest_and_vtk COMMAND ${CMAKE_COMMAND} -E false)
  return()
endif()

add_subdirectory(benchmarks)
add_subdirectory(library)
add_subdirectory(vtk)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  add_library(nfs_client MODULE stand_ins/nfs_client.cc)
  set_target_properties(nfs_client PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
  list(APPEND test_environment TERCET_NFS_CLIENT=$<TARGET_FILE:nfs_client>)
endif()

# Each of these files runs the program as a user does.
list(APPEND test_environment PYTHONDONTWRITEBYTECODE=1 TERCET=$<TARGET_FILE:tercet>
  "TERCET_MPIEXEC=${DEAL_II_MPIEXEC} ${DEAL_II_MPIEXEC_NUMPROC_FLAG}")
function(add_pytest name labels)
  add_test(NAME ${name} COMMAND ${test_python} -m pytest -q -p no:cacheprovider ${ARGN}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES LABELS "${labels}" ENVIRONMENT "${test_environment}")
  if(name MATCHES "^program/manual")
    set_tests_properties(${name} PROPERTIES RESOURCE_LOCK build_tool)
  endif()
endfunction()

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${scripts})
foreach(script ${scripts})
  string(REGEX REPLACE "test_(.*)\\.py" "\\1" name ${script})
  get_filename_component(label ${script} DIRECTORY)
  file(STRINGS ${script} long_marks REGEX "mark\\.long")
  if(long_marks)
    add_pytest(${name} ${label} ${script} -m "not long")
    add_pytest(${name}_long "${label};long" ${script} -m long)
  else()
    add_pytest(${name} ${label} ${script})
  endif()
endforeach()

separate_mpi_sessions()
