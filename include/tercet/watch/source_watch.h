#pragma once

#include <tercet/solver/solver.h>

#include <memory>

namespace tercet::internal
{
  class FrontTest;

  /// Tells of a source that depends on the state: when it is first solved cell by cell, when it
  /// switches within an explicit step, and when it is not resolved at a front. Collective.
  class SourceWatch
  {
  public:
    explicit SourceWatch(Solver &solver);
    ~SourceWatch();

    /// Returns a note for the log, or nothing.
    std::string after_step();

  private:
    std::string unresolved_front_in(int b, double span);

    Solver &solver;
    std::unique_ptr<FrontTest> test;
    bool has_told = false;
  };
} // namespace tercet::internal
