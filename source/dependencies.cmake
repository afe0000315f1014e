# Forgets the package, so that the next configuring looks for it again.
function(tercet_refuse package)
  unset(${package}_DIR CACHE)
  message(FATAL_ERROR ${ARGN})
endfunction()

include(${CMAKE_CURRENT_LIST_DIR}/find_deal_ii.cmake)
if(NOT deal.II_FOUND AND named_deal_ii)
  tercet_refuse(deal.II "There is no deal.II in ${named_deal_ii}. "
    "Point DEAL_II_DIR to the folder that deal.II was installed in.")
elseif(NOT deal.II_FOUND)
  tercet_refuse(deal.II "Tercet needs deal.II 9.4 or later. On Debian 12 or later ./quickstart "
    "installs it. Elsewhere pass -DDEAL_II_DIR=/path/to/deal.II.")
elseif(DEAL_II_VERSION VERSION_LESS 9.4)
  tercet_refuse(deal.II "The deal.II in ${deal.II_DIR} is ${DEAL_II_VERSION}, but Tercet needs 9.4 "
    "or later. Build a newer one, as with candi or Spack, and point DEAL_II_DIR to it.")
endif()

set(missing_features)
foreach(feature MPI P4EST TRILINOS HDF5 LAPACK)
  if(NOT DEAL_II_WITH_${feature})
    list(APPEND missing_features DEAL_II_WITH_${feature})
  endif()
endforeach()
if(missing_features)
  list(JOIN missing_features ", " missing_features)
  tercet_refuse(deal.II "The deal.II in ${DEAL_II_PATH} lacks ${missing_features}. "
    "Configure deal.II with these ON, or point DEAL_II_DIR to one that has them.")
endif()

include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_FLAGS -std=c++17)
check_cxx_source_compiles([[
  #include <charconv>
  int main()
  {
    char text[32];
    double value = 0.5;
    std::from_chars(text, std::to_chars(text, text + 32, value, std::chars_format::general, 6).ptr, value);
  }
  ]] TERCET_HAS_CHARCONV)
unset(CMAKE_REQUIRED_FLAGS)
if(NOT TERCET_HAS_CHARCONV)
  message(FATAL_ERROR "The C++ library of ${CMAKE_CXX_COMPILER} lacks std::from_chars for doubles. "
    "Configure a new folder with GCC 11, libc++ 20, or later ones.")
endif()

include(${CMAKE_CURRENT_LIST_DIR}/linker.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/supply_mpi.cmake)

# Sets a library up for deal.II, so that whatever links it is set up too. All that differs between
# the versions of deal.II is here.
macro(tercet_use_deal_ii target)
  set(flavour RELEASE)
  if(CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug")
    set(flavour DEBUG)
  endif()
  deal_ii_setup_target(${target} ${flavour})
  tercet_supply_mpi(${target})
  tercet_linker_flags(linker_flags)
  target_link_options(${target} INTERFACE "${linker_flags}")

  # From 9.5 on, that macro keeps the flags to the target itself.
  if(DEAL_II_VERSION VERSION_GREATER_EQUAL 9.5)
    separate_arguments(flags UNIX_COMMAND "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${flavour}}")
    target_compile_options(${target} INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")
  endif()
endmacro()

find_package(PkgConfig REQUIRED)
# Asking for version 8 would rule out the later ones too.
find_package(xsimd REQUIRED)
if(xsimd_VERSION VERSION_LESS 8)
  tercet_refuse(xsimd "The xsimd in ${xsimd_DIR} is ${xsimd_VERSION}, but Tercet needs 8 or later. "
    "Install a newer one, which is only headers, and point xsimd_ROOT to it.")
endif()
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)

if(TERCET_PICTURES)
  pkg_check_modules(CAIRO IMPORTED_TARGET cairo)
  if(NOT CAIRO_FOUND)
    message(STATUS "Cairo was not found: this build draws no pictures")
  endif()
endif()
