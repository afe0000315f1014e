#pragma once

#include <tercet/measurements/block_inputs.h>

#include <vector>

namespace tercet::internal
{
  class BandScheme;

  /// Evaluates fields in cells, from each cell's primitive variables and at its centre.
  class CellFields
  {
  public:
    /// For some of the fields in `settings`.
    CellFields(const Settings &settings,
               const BlockMesh &mesh,
               const Physics &physics,
               const std::vector<Measurement> &fields);

    /// Writes a component for each field. See BlockInputs::load() for the cells that it needs.
    void
    evaluate(const BlockId &block, ConstView conserved, const Box &cells, double time, View result);

    /// The same for the cells of a band, at their centroids.
    void evaluate(BandScheme &scheme, ConstView conserved, double time, View result);

    Quantities quantities;

  private:
    BlockInputs inputs;
  };
} // namespace tercet::internal
