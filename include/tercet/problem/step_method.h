#pragma once

#include <tercet/problem/problem.h>
#include <tercet/scheme/reconstructor.h>

namespace tercet::internal
{
  /// An Euler substep of `length` at `time`, both in shares of the step, which is then mixed with
  /// the step's start if its `weight` is less than 1.
  struct Substep
  {
    double time;
    double length;
    double weight;

    /// Its input's error, over the solution's second difference at the step's start, middle and
    /// end.
    double lead;
  };

  /// What keeps the case's steps accurate, and its limiter's bounds.
  RateWeights rate_weights(const Problem &problem, const Reconstructor &reconstructor);

  /// A third-order method that preserves strong stability: Shu and Osher's with three stages, or
  /// Kraaijevanger's with four.
  const std::vector<Substep> &substeps(const Problem &problem);

  /// For a step that only seeks the steady state: the same substeps, but one fewer where that is
  /// stable. It keeps their bounds, and gives up the order in time.
  const std::vector<Substep> &steady_substeps(const Problem &problem);

  /// How far a method gets at a constant rate of change, over its step: 1, but for the steady one.
  double share_of_step(const std::vector<Substep> &method);

  /// A step's length times the rate.
  double courant_number(const Problem &problem);

  /// The longest step that the Courant number and `Largest step` allow at the greatest rate of the
  /// present states. It is infinite if nothing moves.
  double longest_step(const Problem &problem, double rate);

  /// By a wave in one step, along one direction.
  double most_cells_crossed(const Problem &problem);
} // namespace tercet::internal
