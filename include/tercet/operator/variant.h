#pragma once

#include <tercet/operator/solver_parts.h>
#include <tercet/scheme/interpolator.h>
#include <tercet/scheme/local/kernel.h>

// The parts in which the local variant and the paper's differ.
namespace tercet::internal
{
  /// Blocks with longer rows are swept alone.
  inline constexpr int longest_row_in_strips = 32;

  /// How many blocks along x the kernel takes at once, at most.
  int longest_strip(const SolverParts &problem);

  std::unique_ptr<LocalKernel> make_local_kernel(const SolverParts &problem, int longest_strip);
  std::unique_ptr<BlockKernel> make_kernel(const SolverParts &problem);
  std::unique_ptr<Interpolator> make_interpolator(const SolverParts &problem);
} // namespace tercet::internal
