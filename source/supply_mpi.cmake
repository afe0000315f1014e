# A deal.II that was built with mpicxx brings no paths to MPI. If this project has another compiler,
# this asks that wrapper for them, and adds them to a target that links deal.II.
function(tercet_supply_mpi target)
  set(folders ${DEAL_II_INCLUDE_DIRS})
  if(TARGET dealii::interface_mpi) # From 9.5 on.
    get_target_property(folders dealii::interface_mpi INTERFACE_INCLUDE_DIRECTORIES)
  endif()
  find_file(tercet_mpi_header mpi.h PATHS ${folders} NO_DEFAULT_PATH NO_CACHE)
  if(tercet_mpi_header OR CMAKE_CXX_COMPILER STREQUAL DEAL_II_CXX_COMPILER)
    return()
  endif()

  set(MPI_CXX_COMPILER "${DEAL_II_CXX_COMPILER}" CACHE FILEPATH "MPI's C++ compiler")
  find_package(MPI QUIET COMPONENTS CXX)
  if(NOT MPI_CXX_FOUND)
    message(FATAL_ERROR "deal.II leaves MPI to its compiler, ${DEAL_II_CXX_COMPILER}, and "
      "${CMAKE_CXX_COMPILER} cannot use that MPI. Load the modules that deal.II was built with, "
      "and configure a new folder with -DCMAKE_CXX_COMPILER=${DEAL_II_CXX_COMPILER}.")
  endif()
  set_property(TARGET ${target} APPEND PROPERTY
    INTERFACE_LINK_LIBRARIES $<BUILD_INTERFACE:MPI::MPI_CXX>)
  get_target_property(is_imported ${target} IMPORTED)
  if(NOT is_imported)
    set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES MPI::MPI_CXX)
  endif()
endfunction()
