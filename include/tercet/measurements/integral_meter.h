#pragma once

#include <tercet/measurements/block_inputs.h>
#include <tercet/numerics/exact_sum.h>

#include <vector>

namespace tercet::internal
{
  class BandScheme;
  class Media;
  class Solid;

  /// Integrates `Output/Integrals` over the domain, again and again without allocating.
  ///
  /// Each cell has two Gauss points along each axis, with states from limited slopes of the
  /// conserved variables. These keep the cell's average, so leaving out the curvature is an error
  /// of fourth order. Derivatives are constant in a cell. A cell at a solid is read at its
  /// centroid, and one at an interface at its centre.
  class IntegralMeter
  {
  public:
    IntegralMeter(const Settings &settings,
                  const BlockMesh &mesh,
                  const Physics &physics,
                  const Solid *solid,
                  Media *media);

    /// `state` has its ghost cells filled. Collective.
    const std::vector<double> &measure(const Field &state, double time);

  private:
    /// For `length` cells along x from `first` on.
    void find_states(ConstView conserved, const Index &first, int length);
    void
    add_row(const BlockId &block, ConstView conserved, const Index &first, int length, double time);

    void add_band(BandScheme &scheme, ConstView conserved, double time);

    const BlockMesh &mesh;
    const Physics &physics;
    const Solid *solid;
    Media *media;
    Quantities integrands;
    BlockInputs inputs;

    /// x counts the cells of a row, and y the Gauss points of each.
    Box points;
    CellArray states;

    std::vector<double> positions;
    std::vector<double> row_sums;
    std::vector<double> at_centroid;
    std::vector<ExactSum> sums;
    std::vector<double> result;
  };
} // namespace tercet::internal
