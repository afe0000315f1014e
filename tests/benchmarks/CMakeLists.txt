# `cmake --build build --target benchmark` builds these and prints the tables.
foreach(name costs empty guards limits probe)
  add_executable(benchmark_${name} EXCLUDE_FROM_ALL ${name}.cc)
  target_link_libraries(benchmark_${name} PRIVATE tercet_library)
endforeach()
set_source_files_properties(guards.cc PROPERTIES COMPILE_OPTIONS -O3) # As the kernel is.
add_custom_target(benchmark USES_TERMINAL
  COMMAND ${test_python} ${CMAKE_CURRENT_SOURCE_DIR}/benchmark.py ${PROJECT_BINARY_DIR}
  DEPENDS tercet benchmark_costs benchmark_empty benchmark_guards benchmark_limits benchmark_probe)
