#pragma once

#include <tercet/problem/problem.h>
#include <tercet/scheme/interpolator.h>
#include <tercet/scheme/local/kernel.h>

// The parts in which the local variant and the paper's differ.
namespace tercet::internal
{
  /// Blocks with longer rows are swept alone.
  inline constexpr int longest_row_in_strips = 32;

  /// How many blocks along x the kernel takes at once, at most.
  int longest_strip(const Problem &problem);

  std::unique_ptr<LocalKernel> make_local_kernel(const Problem &problem, int longest_strip);
  std::unique_ptr<BlockKernel> make_kernel(const Problem &problem);
  std::unique_ptr<Interpolator> make_interpolator(const Problem &problem);
} // namespace tercet::internal
