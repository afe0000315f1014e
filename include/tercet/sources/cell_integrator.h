#pragma once

#include <tercet/sources/sliding_step.h>

namespace tercet::internal
{
  /// Solves the equation of CellRates with control of the error, for a pack of cells. Each lane has
  /// steps of its own, so its bits do not depend on the others.
  class CellIntegrator
  {
  public:
    /// Keeps a reference to the source.
    explicit CellIntegrator(const SourceFormulas &source);
    CellIntegrator(const CellIntegrator &) = delete;

    /// Takes the `wanted` lanes through the rates' span, and returns those that have got there by
    /// admissible states. `scales` has each variable's largest magnitude in the domain.
    Lanes solve(const Lanes &wanted, const double *scales);

    CellRates rates;

    /// The variables that have a source, at the end; after a failure, at the last try.
    Packs y;
    /// The most that the source has added to each of them at any time, in magnitude.
    Packs most_added;
    /// Whether the source has damped the state within less than the span, or held it at a jump.
    Lanes has_settled;

  private:
    struct Trial
    {
      /// Over the tolerance.
      Pack error;
      Lanes is_sound;
      /// Whether a jump within the Jacobian's increments has held the state fast.
      Lanes is_stuck;
    };

    void find_tolerances(const Pack &time);
    Trial try_step(const Pack &time, const Pack &h);
    void evaluate_at(const Pack &time);
    Pack error_if_softened(const Pack &time, const Pack &h);
    Lanes is_stuck(const Pack &h);
    void freeze_resting(const Pack &time, const Pack &h, const double *scales);
    void keep_signs(const Pack &h);
    void restore_relations();

    int m;
    LinearModel model;
    SlidingStep sliding;
    /// See linear_relations(). They are not known for lambdas.
    std::vector<std::vector<double>> relations;
    bool knows_relations;

    Packs least_sizes;
    Packs sizes;
    Packs tolerances;
    Packs next;
    /// Positive for a variable that lies at a jump, so that its slopes mean nothing.
    Packs is_held;
    std::array<Packs, 4> stages;
    std::vector<Packs> directions;
    Packs defects;
  };
} // namespace tercet::internal
