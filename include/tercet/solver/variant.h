#pragma once

#include <tercet/scheme/block_kernel.h>
#include <tercet/scheme/interpolator.h>
#include <tercet/solver/problem.h>

// The parts in which the local variant and the paper's differ.
namespace tercet::internal
{
  std::unique_ptr<BlockKernel> make_kernel(const Problem &problem);
  std::unique_ptr<Interpolator> make_interpolator(const Problem &problem);
} // namespace tercet::internal
