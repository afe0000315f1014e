# Runs a case from prm/ with the given "Key=value" settings.
function(add_vtk_test name ranks case)
  list(TRANSFORM ARGN PREPEND "--set;" OUTPUT_VARIABLE options)
  add_test(NAME vtk/${name}
    COMMAND "${test_python}" ${CMAKE_CURRENT_SOURCE_DIR}/frames_match_csv.py
      ${DEAL_II_MPIEXEC} ${DEAL_II_MPIEXEC_NUMPROC_FLAG} ${ranks}
      $<TARGET_FILE:tercet> ${case} ${options})
  set_tests_properties(vtk/${name} PROPERTIES LABELS vtk ENVIRONMENT "${test_environment}")
endfunction()

set(examples ${PROJECT_SOURCE_DIR}/prm/examples)
add_vtk_test(1d_on_1_rank 1 ${examples}/sod.prm "Output/Interval=0.1")
add_vtk_test(1d_jittered_on_3_ranks 3 ${examples}/sod.prm
  "Mesh/Cells per block=20" "Mesh/Jitter=0.3")
add_vtk_test(2d_stretched_on_1_rank 1 ${examples}/blast.prm
  "End time=0.002" "Refinement/Levels=0" "Mesh/Cells=160,96" "Mesh/X map=x+x^3")
add_vtk_test(2d_with_idle_ranks 4 ${examples}/blast.prm
  "End time=0.01" "Refinement/Levels=0" "Mesh/Cells=16,8")
add_vtk_test(2d_refined_on_3_ranks 3 ${examples}/blast.prm "End time=0.002")
add_vtk_test(2d_growing_from_one_block_on_3_ranks 3 ${examples}/blast.prm "End time=0.1"
  "Mesh/Cells=8,8" "Mesh/Cells per block=8,8" "Refinement/Levels=1" "Refinement/Interval=1"
  "Refinement/Threshold=none" "Refinement/Region=t>0.01")
add_vtk_test(3d_on_1_rank 1 ${CMAKE_CURRENT_SOURCE_DIR}/box.prm)
add_vtk_test(3d_on_2_ranks 2 ${CMAKE_CURRENT_SOURCE_DIR}/box.prm)

# The unit tests of collective writing also run on several ranks.
add_test(NAME vtk/unit_tests_on_3_ranks
  COMMAND ${DEAL_II_MPIEXEC} ${DEAL_II_MPIEXEC_NUMPROC_FLAG} 3
    $<TARGET_FILE:unit_tests> --run_test=frames,output_files)
set_tests_properties(vtk/unit_tests_on_3_ranks PROPERTIES
  LABELS unit ENVIRONMENT "${test_environment}")

separate_mpi_sessions()
