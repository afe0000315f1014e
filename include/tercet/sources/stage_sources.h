#pragma once

#include <tercet/sources/cell_integrator.h>

#include <optional>

namespace tercet::internal
{
  /// Adds the case's source to a stage that was taken without it, cell by cell.
  ///
  /// A cell is taken from the step's start to the time of the stage's result, pushed evenly by all
  /// that the fluxes have added up to then. So a balance of the two is kept, as of a slope and its
  /// friction. But where the source has used up what the fluxes went on to carry away, as at a
  /// flame, that would overdraw the cell. There the source acts on the stage's result alone.
  class StageSources
  {
  public:
    StageSources(const Settings &settings, const Physics &physics);

    struct Task
    {
      /// With the time of the step's start.
      Place place;
      ConstView start;
      /// Empty if there is none.
      ConstView background;
      View result;
      /// What the source has added since the step's start, in the order of its formulas: to the
      /// stage's input, and afterwards to its result.
      View added;
      /// The share of that which the result holds.
      double weight;
      /// From the step's start to the result, and the part of that which this stage has added.
      double span;
      double own_span;
      const double *scales;
    };

    /// Stops at the first cell that the source does not leave admissible, and returns it.
    std::optional<Index> advance(const Task &task, const Box &cells);

    int size() const { return source.size(); }

  private:
    /// Some cells in a row, from cell `i` of the located stretch on.
    struct Cells
    {
      Index first;
      int i;
      int count;
    };

    Lanes advance_pack(const Task &task, const Cells &cells);
    Lanes is_overdrawn();
    void report_failure(const Task &task, const Index &cell, int lane);

    const SourceFormulas source;
    CellIntegrator integrator;
    Packs given;
    Packs background;
    Packs kept;
    Packs result;
  };
} // namespace tercet::internal
