cmake_minimum_required(VERSION 3.21)

if(NOT CMAKE_CXX_COMPILER_LOADED)
  include(source/find_deal_ii.cmake)
  include(source/adopt_compiler.cmake)
endif()
project(Tercet VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Third-order finite volumes for hyperbolic conservation laws on deal.II")

if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

set(TERCET_ARCH native CACHE STRING
  "Instruction set, as for -march: native, x86-64-v3, ...; empty for the compiler's default")
option(TERCET_SIMD "Run the kernel at the instruction set's vector width, not on scalars" ON)
option(TERCET_PICTURES "Draw PNG pictures, if Cairo is found" ON)
option(TERCET_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(TERCET_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(TERCET_UNITY "Compile each folder as one unit, which is quicker" ON)
set(TERCET_UNIT_SIZE "" CACHE STRING
  "Files in a unit, in place of a folder's. Some 40 are quickest for a build that is made once")
option(TERCET_WERROR "Treat warnings as errors" OFF)

set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND PROJECT_IS_TOP_LEVEL AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With a base folder, checkouts in different places share their results.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE_PROGRAM})
endif()

include(source/dependencies.cmake)
add_subdirectory(source)

if(TERCET_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
