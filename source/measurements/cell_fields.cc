#include <tercet/measurements/cell_fields.h>
#include <tercet/solid/band_scheme.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  CellFields::CellFields(const Settings &settings,
                         const BlockMesh &mesh,
                         const Physics &physics,
                         const std::vector<Measurement> &fields,
                         const char *key)
    : quantities(settings, key, fields, physics.n_stored(), BlockInputs::longest_row(mesh))
    , inputs(mesh, physics, quantities)
    , at_centroid(quantities.n_inputs())
    , values(quantities.size())
  {}

  void CellFields::evaluate(const BlockId &block,
                            const ConstView conserved,
                            const Box &cells,
                            const double time,
                            const View result)
  {
    for_each_row_of(block, conserved, cells, time, [&](const Index &first) {
      // A NaN loses its sign.
      for (int k = 0; k < quantities.size(); ++k)
        std::transform(quantities[k],
                       quantities[k] + cells.size(0),
                       &result(first, k),
                       [](const double value) { return std::isnan(value) ? NAN : value; });
    });
  }

  void CellFields::evaluate(BandScheme &scheme,
                            const ConstView conserved,
                            const double time,
                            const View result)
  {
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
