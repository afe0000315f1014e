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
    /// `key` is the one that lists the fields.
    CellFields(const Settings &settings,
               const BlockMesh &mesh,
               const Physics &physics,
               const std::vector<Measurement> &fields,
               const char *key = "Output/Fields");

    /// Writes a component for each field. See BlockInputs::load() for the cells that it needs.
    void
    evaluate(const BlockId &block, ConstView conserved, const Box &cells, double time, View result);

    /// Calls `visit(first cell)` for each row of them, while `quantities` has its values.
    template <typename Visitor>
    void for_each_row_of(const BlockId &block,
                         const ConstView conserved,
                         const Box &cells,
                         const double time,
                         const Visitor &visit)
    {
      inputs.load(block, conserved, cells);
      for_each_row(cells, [&](const Index &row) {
        quantities.along(inputs.row(row, time));
        visit(moved(row, 0, cells.begin[0]));
      });
    }

    /// As the first, for the cells of a band, at their centroids.
    void evaluate(BandScheme &scheme, ConstView conserved, double time, View result);

    Quantities quantities;

  private:
    BlockInputs inputs;
    std::vector<double> at_centroid;
    std::vector<double> values;
  };
} // namespace tercet::internal
