#pragma once

#include <tercet/operator/stage_operator.h>

#include <memory>
#include <optional>

namespace tercet::internal
{
  class StageSources;

  /// A cell of one of this rank's blocks.
  struct BlockCell
  {
    int block;
    Index cell;
  };

  /// Runs StageSources on all of this rank's cells that have gas.
  class SourceSolver
  {
  public:
    explicit SourceSolver(const SolverParts &problem);
    ~SourceSolver();

    /// Where a stage lies in its step.
    struct Times
    {
      double start;
      /// Up to the stage's result.
      double span;
      bool is_first;
    };

    /// Returns a cell that the source does not leave admissible, if there is one.
    std::optional<BlockCell>
    add_to(const Stage &stage, const Field &start, const Times &times, const WidthTables &widths);

  private:
    SolverParts problem;
    /// Made at the first call, since most runs never need them.
    std::unique_ptr<StageSources> sources;
    Field added;
  };
} // namespace tercet::internal
