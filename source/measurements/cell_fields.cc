#include <tercet/measurements/cell_fields.h>
#include <tercet/solid/band_scheme.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  CellFields::CellFields(const Settings &settings,
                         const BlockMesh &mesh,
                         const Physics &physics,
                         const std::vector<Measurement> &fields)
    : quantities(
        settings, "Output/Fields", fields, physics.n_stored(), BlockInputs::longest_row(mesh))
    , inputs(mesh, physics, quantities)
  {}

  void CellFields::evaluate(const BlockId &block,
                            const ConstView conserved,
                            const Box &cells,
                            const double time,
                            const View result)
  {
    inputs.load(block, conserved, cells);
    for_each_row(cells, [&](const Index &row) {
      quantities.along(inputs.row(row, time));

      // A NaN loses its sign.
      for (int k = 0; k < quantities.size(); ++k)
        std::transform(quantities[k],
                       quantities[k] + cells.size(0),
                       &result(moved(row, 0, cells.begin[0]), k),
                       [](const double value) { return std::isnan(value) ? NAN : value; });
    });
  }

  void CellFields::evaluate(BandScheme &scheme,
                            const ConstView conserved,
                            const double time,
                            const View result)
  {
    std::vector<double> at_centroid(quantities.n_inputs());
    std::vector<double> values(quantities.size());
    scheme.lines.fit(conserved);
    for (const Band::Cell &cell : scheme.band.cells)
      {
        scheme.read(cell, cell.centroid, at_centroid.data());
        at_centroid[quantities.gas_share_input()] = cell.share;
        quantities.at(cell.centroid, time, at_centroid.data(), values.data());
        for (int k = 0; k < quantities.size(); ++k)
          result(cell.index, k) = values[k];
      }
  }
} // namespace tercet::internal
