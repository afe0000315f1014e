#include <tercet/measurements/point_sampler.h>
#include <tercet/media/media.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

namespace tercet::internal
{
  PointSampler::PointSampler(const Problem &problem, std::vector<Point> points)
    : PointSampler(problem,
                   std::move(points),
                   frame_fields(problem.settings.output, problem.physics.info),
                   "Output/Fields")
  {}

  PointSampler::PointSampler(const Problem &problem,
                             std::vector<Point> points,
                             const std::vector<Measurement> &list,
                             const char *key)
    : mesh(problem.mesh)
    , physics(problem.physics)
    , solid(problem.solid)
    , media(problem.media)
    , positions(std::move(points))
    , value_names(physics.info.primitive)
    , reconstruction(physics)
    , fields(problem.settings, key, list, physics.n_stored())
    , inputs(fields.n_inputs())
  {
    for (const Measurement &field : list)
      value_names.push_back(field.name);
    values.resize(positions.size() * value_names.size());
  }

  void PointSampler::locate()
  {
    BlockMap<int> numbers;
    for (int b = 0; b < mesh.n_blocks(); ++b)
      numbers[mesh.block(b)] = b;

    sites.clear();
    std::set<int> readers;
    const int finest = mesh.max_level();
    for (std::size_t p = 0; p < positions.size(); ++p)
      {
        const std::optional<Point> in_gas =
          solid != nullptr ? solid->point_in_gas(positions[p]) : positions[p];
        Index cell = {};
        for (int d = 0; d < mesh.dimension(); ++d)
          cell[d] = std::clamp(mesh.axis(d).cell_at(finest, in_gas.value_or(positions[p])[d]),
                               0,
                               mesh.axis(d).n_cells(finest) - 1);

        for (int level = finest; level >= 0; --level, cell = halved(cell))
          if (const auto owned = numbers.find({level, cell / mesh.cells().end});
              owned != numbers.end())
            {
              const PointInCell point(mesh, owned->first, cell, positions[p]);
              sites.push_back({p,
                               owned->second,
                               point,
                               in_gas && gas_share(solid, owned->second, point.cell) > 0.,
                               media != nullptr && media->is_rough(level, cell)});
              const Box read = point.stencil.shifted(point.cell);
              if (intersection(read, mesh.cells()).count() < read.count() ||
                  band_scheme(solid, owned->second) != nullptr)
                readers.insert(owned->second);
            }
      }
    ghost_readers.assign(readers.begin(), readers.end());
    any_reads_ghosts = mesh.communicator().any(!readers.empty());
  }

  const std::vector<double> &PointSampler::sample(const Field &state, const double time)
  {
    const std::size_t n_variables = value_names.size() - fields.size();
    std::fill(values.begin(), values.end(), 0.);
    const auto sample_sites = [&] {
      const BandScheme *fitted = nullptr;
      for (const Site &site : sites)
        {
          double *own = &values[site.number * value_names.size()];
          if (!site.has_gas)
            {
              std::fill_n(own, value_names.size(), NAN);
              continue;
            }

          BandScheme *scheme = band_scheme(solid, site.block);
          if (const Band::Cell *cell =
                scheme != nullptr ? scheme->band.find(site.point.cell) : nullptr)
            {
              if (fitted != scheme)
                scheme->lines.fit(state[site.block].view());
              fitted = scheme;
              scheme->read(*cell, positions[site.number], inputs.data());
            }
          else
            reconstruction(state[site.block].view(), site.point, inputs.data());
          if (site.is_at_interface)
            physics.to_primitive(state[site.block].view().shifted(Index{} - site.point.cell),
                                 box_at({}),
                                 dense_view(inputs.data(), box_at({})));
          inputs[fields.gas_share_input()] = gas_share(solid, site.block, site.point.cell);
          std::copy_n(inputs.begin(), n_variables, own);
          fields.at(site.is_at_interface ? mesh.centre_of(site.block, site.point.cell)
                                         : positions[site.number],
                    time,
                    inputs.data(),
                    own + n_variables);
        }
    };
    mesh.communicator().together(std::cref(sample_sites));

    // Only a point's owner has written its values and the others hold 0, so a bitwise or gathers
    // them exactly.
    MPI_Allreduce(MPI_IN_PLACE,
                  values.data(),
                  static_cast<int>(values.size()),
                  MPI_UINT64_T,
                  MPI_BOR,
                  mesh.communicator().handle());
    return values;
  }
} // namespace tercet::internal
