#include <tercet/base/errors.h>
#include <tercet/base/features.h>
#include <tercet/base/text.h>
#include <tercet/measurements/loads.h>
#include <tercet/measurements/quantities.h>
#include <tercet/numerics/exact_sum.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// Calls `visit(block, cell, number of the wall)` for the walls that have an area, with their
    /// band fitted to the state.
    template <typename Visitor>
    void for_each_patch(const Solid &solid,
                        const Field &state,
                        const double time,
                        const ValueRange *ranges,
                        const Visitor &visit)
    {
      for (const int b : solid.cut_blocks())
        {
          BandScheme &scheme = *solid.cut(b);
          scheme.fit(state[b].view(), time, ranges);
          for (const Band::Cell &cell : scheme.band.cells)
            for (int k = 0; k < static_cast<int>(cell.walls.size()); ++k)
              if (cell.walls[k].normal != Point{})
                visit(b, cell, k);
        }
    }

    /// In the order of load_names().
    std::array<double, 7>
    loads_on(const Settings &settings, BandScheme &scheme, const Band::Cell &cell, const int k)
    {
      const Band::Wall &wall = cell.walls[k];
      const BandDiffusion::WallFlux flux = scheme.viscous_flux(cell, k);
      const Point area = plus_multiple({}, cell.volume, wall.area);
      const double pressure = scheme.wall_pressure(cell, wall);
      const Point force =
        plus_multiple(plus_multiple({}, pressure, area), norm_of(area), flux.stress);
      const Point moment = plus_multiple(
        cross_product(difference(cell.position_of(wall), settings.solid.centre), force),
        pressure,
        wall.couple);
      const double heat = norm_of(area) * flux.heat;
      if (settings.dimension == 3)
        return {force[0], force[1], force[2], moment[0], moment[1], moment[2], heat};
      // The radial force and the moment cancel around a ring.
      const bool is_ring = settings.mesh.geometry != Geometry::cartesian;
      return {force[0], is_ring ? 0. : force[1], is_ring ? 0. : moment[2], heat};
    }

    std::vector<std::string> surface_columns(const Problem &problem)
    {
      const std::vector<std::string> variables =
        frame_variables(problem.settings.output, problem.physics.info);
      std::vector<std::string> columns;
      const auto add = [&](std::string name) {
        while (contains(variables, name)) // A user's name wins.
          name += "_";
        columns.push_back(name);
      };
      const auto add_vector = [&](const std::string &prefix) {
        for (int d = 0; d < problem.settings.dimension; ++d)
          add(prefix + axis_name(d));
      };
      add_vector("");
      add_vector("normal_");
      add("area");
      columns.insert(columns.end(), variables.begin(), variables.end());
      add_vector("shear_");
      add("heat_flux");
      problem.settings.dimension == 3 ? add_vector("couple_") : add("couple_z");
      return columns;
    }
  } // namespace

  std::vector<std::string> load_names(const Settings &settings)
  {
    if (!settings.solid.shape)
      return {};
    std::vector<std::string> names = {"force_x", "force_y", "moment_z"};
    if (settings.dimension == 3)
      names.insert(names.end() - 1, {"force_z", "moment_x", "moment_y"});
    if (has_noslip_solid(settings))
      names.emplace_back("heat_flow");
    return names;
  }

  std::vector<std::string> all_load_names(const Settings &settings)
  {
    std::vector<std::string> names = load_names(settings);
    for (const SolidPart &part : settings.solid.parts)
      for (const std::string &name : load_names(settings))
        names.push_back(part.name + "_" + name);
    return names;
  }

  bool holds(const Settings &settings, const SolidPart &part, const Point &position)
  {
    const double value = part.test.evaluate(position, 0.);
    if (std::isnan(value))
      throw InputError(locate(settings, "Solid/Parts") + ": " + part.name + " is not a number at " +
                       position_text(position, settings.dimension) +
                       ".\nIts test must have a value on the whole surface.");
    return value != 0.;
  }

  std::vector<double> measure_loads(const Problem &problem,
                                    const Field &state,
                                    const double time,
                                    const ValueRange *ranges)
  {
    const Settings &settings = problem.settings;
    const std::vector<SolidPart> &parts = settings.solid.parts;
    const std::size_t n = load_names(settings).size();
    std::vector<ExactSum> sums(n * (1 + parts.size()));
    const auto add_patch = [&](const int b, const Band::Cell &cell, const int k) {
      const std::array<double, 7> loads = loads_on(settings, *problem.solid->cut(b), cell, k);
      for (std::size_t p = 0; p <= parts.size(); ++p)
        if (p == 0 || holds(settings, parts[p - 1], cell.position_of(cell.walls[k])))
          for (std::size_t i = 0; i < n; ++i)
            sums[p * n + i].add(loads[i]);
    };
    problem.mesh.communicator().together(
      [&] { for_each_patch(*problem.solid, state, time, ranges, add_patch); });
    ExactSum::add_over_ranks(sums, problem.mesh.communicator());

    std::vector<double> result(sums.size());
    for (std::size_t i = 0; i < sums.size(); ++i)
      result[i] = sums[i].value();
    return result;
  }

  SolidSurface measure_surface(const Problem &problem,
                               const Field &state,
                               const double time,
                               const ValueRange *ranges,
                               const bool with_facets)
  {
    const Settings &settings = problem.settings;
    const int dim = settings.dimension;
    const int n = problem.physics.n_components();
    Quantities fields(settings, "Output/Fields", settings.output.fields, n);
    std::vector<double> inputs(fields.n_inputs());
    std::vector<double> field_values(fields.size());

    SolidSurface surface = {dim, time, 0, surface_columns(problem), {}, {}};
    const auto add = [&](const double *values, const int count) {
      surface.values.insert(surface.values.end(), values, values + count);
    };
    for_each_patch(
      *problem.solid, state, time, ranges, [&](const int b, const Band::Cell &cell, const int k) {
        if (with_facets)
          for (const WallFacet &facet : problem.solid->facets(b, cell))
            if (cell.walls.size() == 1 || facet.side == k)
              surface.facets.push_back({facet.corners, static_cast<int>(surface.n_patches())});

        BandScheme &scheme = *problem.solid->cut(b);
        const Band::Wall &wall = cell.walls[k];
        const Point position = cell.position_of(wall);
        const BandDiffusion::WallFlux flux = scheme.viscous_flux(cell, k);
        scheme.read_wall(cell, k, flux, inputs.data());
        inputs[fields.gas_share_input()] = cell.share;
        fields.at(position, time, inputs.data(), field_values.data());

        add(position.data(), dim);
        add(difference({}, wall.normal).data(), dim);
        surface.values.push_back(norm_of(wall.area) * cell.volume);
        add(inputs.data(), n);
        add(field_values.data(), fields.size());
        add(flux.stress.data(), dim);
        surface.values.push_back(flux.heat);
        const Point couple = plus_multiple({}, scheme.wall_pressure(cell, wall), wall.couple);
        add(&couple[3 - surface.n_couples()], surface.n_couples());
      });
    return surface;
  }
} // namespace tercet::internal
