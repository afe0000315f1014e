#include <tercet/numerics/gauss.h>
#include <tercet/operator/background_wind.h>
#include <tercet/operator/refluxer.h>
#include <tercet/sampling/state_sampler.h>
#include <tercet/scheme/block_kernel.h>
#include <tercet/solid/solid.h>

#include <cmath>
#include <utility>

namespace tercet::internal
{
  namespace
  {
    /// The mass flux along `d` at one Gauss point of each face, times that point's weight. With
    /// four along each axis, the fluxes of a resolved wind cancel in each cell nearly to round-off,
    /// and so the tracers are conserved as well as kept uniform.
    CellArray weighted_wind(const Problem &problem,
                            const BlockId &block,
                            const int d,
                            const Index &point,
                            StateSampler &sampler)
    {
      const BlockMesh &mesh = problem.mesh;
      const BlockCoordinates coordinates(mesh, block);
      const Place &place = coordinates.place();
      Place::Lists lists = place.faces;
      std::array<std::vector<double>, 3> positions;
      double weight = 1.;
      for (int t = 0; t < mesh.dimension(); ++t)
        if (t != d)
          {
            for (int i = 0; i < mesh.cells().end[t]; ++i)
              positions[t].push_back(
                place.centres[t][i] +
                gauss_4::points[point[t]] *
                  mesh.axis(t).width(block.level, mesh.first_cell(block)[t] + i));
            lists[t] = positions[t].data();
            weight *= gauss_4::weights[point[t]];
          }

      const Box faces = mesh.faces_across(d);
      CellArray states(faces, problem.physics.n_components());
      sampler.sample(lists, 0., faces, states.view());
      CellArray result(faces, 1);
      const int r = mesh.radial_direction();
      for_each_index(faces, [&](const Index &face) {
        const double area = r < 0 || r == d ? 1. : lists[r][face[r]] / place.centres[r][face[r]];
        *result.view()(face) = weight * area * states.view()(face, 1 + d);
      });
      return result;
    }

    /// The mass flux at the centroid of a cut face's open part.
    double wind_in_opening(const Problem &problem,
                           const BlockId &block,
                           const Band::Face &face,
                           const Point &opening)
    {
      const BlockMesh &mesh = problem.mesh;
      Point position = {};
      for (int t = 0; t < mesh.dimension(); ++t)
        {
          const Axis &axis = mesh.axis(t);
          const int cell = axis.wrapped(block.level, mesh.first_cell(block)[t] + face.index[t]);
          position[t] = t == face.direction ? axis.face(block.level, cell)
                                            : axis.centre(block.level, cell) +
                                                opening[t] * axis.width(block.level, cell);
        }
      PaddedState w = {};
      problem.settings.background_state.evaluate(position, 0., w.data());
      return w[0] * w[1 + face.direction];
    }

    /// Adds the rate at which `winds` raise each cell's density.
    void add_inflow(const Problem &problem,
                    const int b,
                    const BlockWidths &widths,
                    const std::array<CellArray, 3> &winds,
                    const View inflow)
    {
      const BandScheme *scheme = band_scheme(problem.solid, b);
      for_each_box_of(&Band::gas, problem.solid, b, problem.mesh.cells(), [&](const Box &box) {
        for_each_index(box, [&](const Index &cell) {
          const Band::Cell *in_band = scheme != nullptr ? scheme->band.find(cell) : nullptr;
          const auto through = [&](const int d, const int end) {
            const auto entry = [&](const int column) { return widths[d]->column(column)[cell[d]]; };
            const double area = in_band != nullptr ? in_band->areas[2 * d + end]
                                                   : entry(WidthTable::inverse) +
                                                       entry(WidthTable::excess_area + end);
            return area > 0. ? area * *winds[d].view()(moved(cell, d, end)) : 0.;
          };
          std::array<double, 3> parts = {};
          for (int d = 0; d < problem.mesh.dimension(); ++d)
            parts[d] = through(d, 0) - through(d, 1);
          *inflow(cell) += symmetric_sum(parts);
        });
      });
    }
  } // namespace

  CellArray BackgroundWind::sample(const int b, const int d) const
  {
    const BlockMesh &mesh = problem.mesh;
    StateSampler sampler(problem.settings.background_state, problem.physics);
    Field parts;
    for_each_index(box_of(on_axes(mesh.dimension(), gauss_4::n_points, 1)).with_range(d, 0, 1),
                   [&](const Index &point) {
                     parts.push_back(weighted_wind(problem, mesh.block(b), d, point, sampler));
                   });

    CellArray result(mesh.faces_across(d), 1);
    for_each_index(mesh.faces_across(d), [&](const Index &face) {
      std::array<double, 1UL *gauss_4::n_points *gauss_4::n_points> terms = {};
      for (std::size_t p = 0; p < parts.size(); ++p)
        terms[p] = *parts[p].view()(face);
      *result.view()(face) = symmetric_sum(terms);
    });
    if (const BandScheme *scheme = band_scheme(problem.solid, b))
      for (const Band::Face &face : scheme->band.faces)
        if (face.direction == d && face.opening)
          *result.view()(face.index) = wind_in_opening(problem, mesh.block(b), face, *face.opening);
    return result;
  }

  void
  BackgroundWind::split_fluxes(const int b, const int d, BlockBackground &view, const View winds)
  {
    Block &own = blocks[problem.mesh.block(b)];
    const Box faces = problem.mesh.faces_across(d);
    own.false_mass_fluxes[d] = CellArray(faces, 1);
    view.false_mass_fluxes[d] = own.false_mass_fluxes[d].view();
    for_each_index(faces, [&](const Index &face) {
      // Nothing passes a wall, whatever the formulas' round-off says.
      const double recorded = view.fluxes[d](face, 0);
      if (recorded == 0.)
        return;
      if (!own.sampled[d].view())
        own.sampled[d] = sample(b, d);
      const double sampled = *own.sampled[d].view()(face);
      *winds(face) = std::isfinite(sampled) ? sampled : recorded;
      *own.false_mass_fluxes[d].view()(face) = recorded - *winds(face);
    });
  }

  void BackgroundWind::rebuild(const WidthTables &widths, std::vector<BlockBackground> &views)
  {
    const BlockMesh &mesh = problem.mesh;
    Refluxer refluxer(problem, widths);
    BlockMap<Block> old = std::exchange(blocks, {});
    mesh.communicator().together([&] {
      for (int b = 0; b < mesh.n_blocks(); ++b)
        {
          Block &own = blocks[mesh.block(b)] = std::move(old[mesh.block(b)]);
          std::array<CellArray, 3> winds;
          for (int d = 0; d < mesh.dimension(); ++d)
            {
              winds[d] = CellArray(mesh.faces_across(d), 1);
              split_fluxes(b, d, views[b], winds[d].view());
              for (const int side : {2 * d, 2 * d + 1})
                if (const View kept = refluxer.side_fluxes(b)[side])
                  copy_cells(
                    winds[d].view(), BlockKernel::side_faces(mesh.cells().end, side), 1, kept);
            }
          own.false_inflow = CellArray(mesh.cells(), 1);
          views[b].false_inflow = own.false_inflow.view();
          for_each_index(mesh.cells(), [&](const Index &cell) {
            *own.false_inflow.view()(cell) = views[b].sources(cell, 0);
          });
          add_inflow(problem, b, widths.of_block(b), winds, own.false_inflow.view());
        }
    });

    // At a level jump the tracers take the fine faces' fluxes, and with them their wind.
    refluxer.start();
    refluxer.finish();
    CellArray corrections(mesh.cells(), problem.physics.n_components());
    for (int b = 0; b < mesh.n_blocks(); ++b)
      if (refluxer.has_finer_side(b))
        {
          corrections.set_to_zero();
          refluxer.correct(b, 1., corrections.view());
          const View inflow = blocks[mesh.block(b)].false_inflow.view();
          add_cells(inflow, 1., corrections.view(), mesh.cells(), 1, inflow);
        }
  }
} // namespace tercet::internal
