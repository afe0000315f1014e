#pragma once

#include <tercet/numerics/exact_sum.h>
#include <tercet/operator/solver_parts.h>
#include <tercet/problem/width_tables.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// Adds up what the stages of a step send out through the domain's sides, on the mesh as it is
  /// now.
  class OutflowMeter
  {
  public:
    /// The faces that one block has on one side of the domain.
    struct Patch
    {
      int block;
      int side;
      Box faces;
      /// The area of each that a solid leaves open.
      CellArray areas;
      /// The latest stage's fluxes in the direction of the axis, less the background's.
      CellArray fluxes;
      /// Each variable's mean rate outwards over the step, from the stages so far.
      std::vector<double> rates;
    };

    OutflowMeter(const SolverParts &problem, const WidthTables &widths);

    /// Tells the kernel where to keep a block's fluxes through the domain's sides.
    void ask_for_fluxes(int b, std::array<View, 6> &side_fluxes);

    void begin_step();

    /// Takes in a stage whose fluxes are final; see Substep.
    void add_stage(double length, double weight);

    /// Adds this rank's part of a step to `amounts`, which has each side's variables in turn.
    void add_step(double dt, std::vector<long double> &amounts);

    /// Whether the rates are still those of the step that led to the present state.
    bool holds_step = false;

    /// The first variable's mean rate through each side in that step. Collective.
    std::array<double, 6> first_rates();

    /// The first variable's rate out through all sides in the latest stage, and the sum of its
    /// sizes at the faces. Collective.
    std::array<double, 2> net_and_gross_rates();

    const std::vector<Patch> &patches() const { return all; }

    /// The true flux of a variable, outwards.
    double flux_out(const Patch &patch, const Index &face, int c) const;

  private:
    SolverParts problem;
    std::vector<Patch> all;
    /// Where each block's patches begin, and one more.
    std::vector<std::size_t> first_patch = {0};
    std::vector<double> stage_sums;
    std::vector<ExactSum> sums;
  };
} // namespace tercet::internal
