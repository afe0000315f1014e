# Builds the installed examples and the library's tests against the installed library.
cmake_minimum_required(VERSION 3.21)
project(TercetLibraryTests LANGUAGES C CXX)

find_package(Tercet 0.1 REQUIRED)
find_package(Boost REQUIRED CONFIG COMPONENTS unit_test_framework)

# These follow deal.II's options, and halve the time that building takes.
set_property(TARGET Tercet::Tercet APPEND PROPERTY
  INTERFACE_COMPILE_OPTIONS -g0 -O1 -fno-unroll-loops $<$<BOOL:${WERROR}>:-Werror>)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_subdirectory(${EXAMPLES} examples)

add_executable(library_tests ../../unit/main.cc ../simulation.cc ../extensions.cc ../dg0.cc)
target_link_libraries(library_tests PRIVATE Tercet::DG0 Boost::unit_test_framework)
get_target_property(sources library_tests SOURCES)
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS -O0)

add_library(faulty_extensions OBJECT EXCLUDE_FROM_ALL ../faulty_extensions.inc)
set_source_files_properties(../faulty_extensions.inc PROPERTIES LANGUAGE CXX)
target_link_libraries(faulty_extensions PRIVATE Tercet::Tercet)
