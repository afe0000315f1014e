#include <tercet/operator/background.h>
#include <tercet/operator/outflow_meter.h>
#include <tercet/problem/sides.h>
#include <tercet/scheme/block_kernel.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <functional>

namespace tercet::internal
{
  namespace
  {
    /// The area with which the update of `cell` counts the flux through one of its faces.
    double area_of_face(const SolverParts &problem,
                        const BlockWidths &widths,
                        const int b,
                        const Index &cell,
                        const int side)
    {
      if (const BandScheme *scheme = band_scheme(problem.solid, b))
        if (const Band::Cell *cut = scheme->band.find(cell))
          return cut->areas[side] * cut->volume;
      if (gas_share(problem.solid, b, cell) == 0.)
        return 0.;

      const auto entry = [&](const int d, const int column) {
        return widths[d]->column(column)[cell[d]];
      };
      double area =
        entry(side / 2, WidthTable::inverse) + entry(side / 2, WidthTable::excess_area + side % 2);
      for (int d = 0; d < problem.mesh.dimension(); ++d)
        area *= entry(d, WidthTable::volume);
      return area;
    }
  } // namespace

  OutflowMeter::OutflowMeter(const SolverParts &problem, const WidthTables &widths)
    : problem(problem)
    , stage_sums(problem.physics.n_components())
    , sums(6)
  {
    const BlockMesh &mesh = problem.mesh;
    const int n = problem.physics.n_components();
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        const bool is_buried = problem.solid != nullptr && problem.solid->is_buried(b);
        for (int side = 0; side < 2 * mesh.dimension() && !is_buried; ++side)
          if (touches_side(mesh, mesh.block(b), side))
            {
              const Box faces = BlockKernel::side_faces(mesh.cells().end, side);
              all.push_back({b,
                             side,
                             faces,
                             CellArray(faces, 1),
                             CellArray(faces, problem.physics.n_on_faces()),
                             std::vector<double>(n)});
              for_each_index(faces, [&](const Index &face) {
                *all.back().areas.view()(face) =
                  area_of_face(problem, widths.of_block(b), b, cell_inside(face, side), side);
              });
            }
        first_patch.push_back(all.size());
      }
  }

  void OutflowMeter::ask_for_fluxes(const int b, std::array<View, 6> &side_fluxes)
  {
    for (std::size_t k = first_patch[b]; k < first_patch[b + 1]; ++k)
      side_fluxes[all[k].side] = all[k].fluxes.view();
  }

  void OutflowMeter::begin_step()
  {
    holds_step = false;
    for (Patch &patch : all)
      std::fill(patch.rates.begin(), patch.rates.end(), 0.);
  }

  double OutflowMeter::flux_out(const Patch &patch, const Index &face, const int c) const
  {
    double flux = patch.fluxes.view()(face, c);
    if (problem.background != nullptr)
      flux += problem.background->of_block(patch.block).fluxes[patch.side / 2](face, c);
    return outward_sign(patch.side) * flux;
  }

  void OutflowMeter::add_stage(const double length, const double weight)
  {
    const int n = problem.physics.n_components();
    for (Patch &patch : all)
      {
        std::fill(stage_sums.begin(), stage_sums.end(), 0.);
        const auto add =
          [&, areas = patch.areas.view(), sums = stage_sums.data()](const auto &fluxes) {
            for_each_index(patch.faces, [&](const Index &face) {
              if (const double area = *areas(face); area > 0.)
                for (int c = 0; c < n; ++c)
                  sums[c] += area * fluxes(face, c);
            });
          };
        add(patch.fluxes.view());
        if (problem.background != nullptr)
          add(problem.background->of_block(patch.block).fluxes[patch.side / 2]);
        for (int c = 0; c < n; ++c)
          patch.rates[c] =
            weight * (patch.rates[c] + length * outward_sign(patch.side) * stage_sums[c]);
      }
  }

  void OutflowMeter::add_step(const double dt, std::vector<long double> &amounts)
  {
    holds_step = true;
    for (const Patch &patch : all)
      for (std::size_t c = 0; c < patch.rates.size(); ++c)
        amounts[patch.side * patch.rates.size() + c] += dt * patch.rates[c];
  }

  std::array<double, 2> OutflowMeter::net_and_gross_rates()
  {
    std::fill(sums.begin(), sums.end(), ExactSum());
    for (const Patch &patch : all)
      for_each_index(patch.faces, [&](const Index &face) {
        const double area = *patch.areas.view()(face);
        const double rate = area > 0. ? area * flux_out(patch, face, 0) : 0.;
        sums[0].add(rate);
        sums[1].add(std::abs(rate));
      });
    ExactSum::add_over_ranks(sums, problem.mesh.communicator());
    return {sums[0].value(), sums[1].value()};
  }

  std::array<double, 6> OutflowMeter::first_rates()
  {
    std::fill(sums.begin(), sums.end(), ExactSum());
    for (const Patch &patch : all)
      sums[patch.side].add(patch.rates[0]);
    ExactSum::add_over_ranks(sums, problem.mesh.communicator());

    std::array<double, 6> rates = {};
    std::transform(sums.begin(), sums.end(), rates.begin(), std::mem_fn(&ExactSum::value));
    return rates;
  }
} // namespace tercet::internal
