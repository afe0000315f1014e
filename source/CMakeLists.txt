set(TERCET_WITH_CAIRO ${CAIRO_FOUND})
configure_file(${PROJECT_SOURCE_DIR}/include/tercet/base/config.h.in
  ${PROJECT_BINARY_DIR}/include/tercet/base/config.h)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
file(GLOB dg0_sources CONFIGURE_DEPENDS dg0_view.cc dg0/*.cc)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cc ${dg0_sources})

add_library(tercet_library STATIC ${sources})
add_library(Tercet::Tercet ALIAS tercet_library)
set_target_properties(tercet_library PROPERTIES OUTPUT_NAME tercet EXPORT_NAME Tercet)
tercet_use_deal_ii(tercet_library)
target_compile_features(tercet_library PUBLIC cxx_std_17)
target_include_directories(tercet_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
# Debian's xsimd target asks for xtl, which is neither needed nor installed with it.
target_include_directories(tercet_library SYSTEM PUBLIC
  ${DEAL_II_INCLUDE_DIRS} ${xsimd_INCLUDE_DIRS})

# deal_ii_setup_target uses the plain signature of target_link_libraries, so this must too.
# The public headers need none of these, so the installed package only names the libraries' files.
target_link_libraries(tercet_library
  $<BUILD_INTERFACE:CLI11::CLI11> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
foreach(package DEFLATE CAIRO)
  if(${package}_FOUND)
    list(TRANSFORM ${package}_LINK_LIBRARIES REPLACE ".+" "$<INSTALL_INTERFACE:\\0>"
      OUTPUT_VARIABLE files)
    target_link_libraries(tercet_library $<BUILD_INTERFACE:PkgConfig::${package}> ${files})
  endif()
endforeach()

# MPI's C++ bindings are not used, and are slow to compile.
target_compile_definitions(tercet_library PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)

# These follow deal.II's own options, and so override them. Contracting a * b + c would make the
# result's bits depend on the instruction set, and break mirror symmetry.
target_compile_options(tercet_library PUBLIC
  -ffp-contract=off -fno-math-errno -Wno-missing-braces
  $<$<BOOL:${TERCET_ARCH}>:-march=${TERCET_ARCH}>
  "$<BUILD_INTERFACE:$<$<CONFIG:Release>:-g0;-fno-unroll-loops>>"
  "$<BUILD_INTERFACE:$<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:-fno-unroll-all-loops>>"
  $<BUILD_INTERFACE:$<$<BOOL:${TERCET_WERROR}>:-Werror>>)

# A deal.II that GCC has built passes on options that Clang does not know. Clang also warns of a
# hint to unroll that it does not follow.
set(clang_options -Wno-unknown-warning-option -Wno-ignored-optimization-argument -Wno-pass-failed)
target_compile_options(tercet_library PUBLIC
  "$<$<COMPILE_LANG_AND_ID:CXX,Clang,AppleClang>:${clang_options}>")

# Every executable checks at its start that the processor can run it. macOS puts _ before C's names.
set(check_symbol $<$<PLATFORM_ID:Darwin>:_>tercet_processor_check)
target_link_options(tercet_library INTERFACE
  $<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:-Wl,-u,${check_symbol}>)
set_source_files_properties(base/processor_check.cc PROPERTIES
  COMPILE_OPTIONS "-fno-sanitize=all;-fno-lto")

if(TERCET_SANITIZE)
  target_compile_options(tercet_library PUBLIC
    -fsanitize=address,undefined -fno-sanitize-recover=all -Og -g1 -D_GLIBCXX_ASSERTIONS
    -DTERCET_SANITIZE)
  target_link_options(tercet_library PUBLIC -fsanitize=address,undefined)
elseif(NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
  # Only the kernel gains from -O3; elsewhere it just lengthens the build.
  file(GLOB kernel_sources CONFIGURE_DEPENDS equations/euler.cc gas/euler_?d.cc
    equations/advection.cc equations/burgers.cc water/*.cc
    scheme/*_entries.cc scheme/paper/*.cc
    scheme/local/kernel.cc scheme/local/nonuniform_box.cc scheme/indicator.cc scheme/interpolator.cc)
  set_source_files_properties(${kernel_sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
endif()

# Most files spend their time on the same headers, so each folder compiles as one unit, and so do
# the few files that include deal.II. Those with heavy headers or options of their own stay apart.
set_target_properties(tercet_library PROPERTIES UNITY_BUILD ${TERCET_UNITY} UNITY_BUILD_MODE GROUP)
foreach(source ${sources})
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME folder)
  if(source MATCHES "/(distributed_forest|eigenvalues|entries|mpi_scope|property_tree|simulation)\\.cc$")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP deal_ii)
  elseif(NOT source MATCHES "/(arguments|summary|viscous_fluxes)\\.cc$")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endif()
endforeach()
if(TERCET_UNIT_SIZE)
  set_target_properties(tercet_library PROPERTIES
    UNITY_BUILD_MODE BATCH UNITY_BUILD_BATCH_SIZE ${TERCET_UNIT_SIZE})
endif()

add_executable(tercet main.cc)
target_link_libraries(tercet PRIVATE tercet_library)
set_target_properties(tercet PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_library(tercet_dg0 STATIC ${dg0_sources})
add_library(Tercet::DG0 ALIAS tercet_dg0)
set_target_properties(tercet_dg0 PROPERTIES EXPORT_NAME DG0)
target_link_libraries(tercet_dg0 PUBLIC tercet_library)

if(PROJECT_IS_TOP_LEVEL)
  include(install.cmake)
else()
  # A project that fetches Tercet builds these only if it asks for them.
  set_target_properties(tercet tercet_dg0 PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
