#include <tercet/solid/band_diffusion.h>
#include <tercet/solid/band_fluxes.h>
#include <tercet/terms/face_coefficient.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The stress on a unit of area with this normal, over the viscosity.
    Point strain_on(const Point &normal, const BandDiffusion::Gradient &g, const double widening)
    {
      const double divergence = ((g[0][0] + g[1][1]) + g[2][2]) + widening;
      Point result = {};
      for (int a = 0; a < 3; ++a)
        result[a] = (dot_product(normal, {g[0][a], g[1][a], g[2][a]}) + dot_product(normal, g[a])) -
                    (2. / 3.) * divergence * normal[a];
      return result;
    }

    /// A wall's slope of temperature comes mostly from the cut cell's neighbours. In a layer that
    /// is thinner than a cell it would drive that cell far past the wall's own temperature, so
    /// there the cell's own difference takes over. `weight` is an inverse distance.
    double without_overshoot(const double slope,
                             const double weight,
                             const double own,
                             const double at_wall)
    {
      // Of the neighbours' difference, or of the wall's temperature. It has taken over at twice
      // this.
      constexpr double free_overshoot = 0.04;
      const double overshoot = slope > 0. ? at_wall - own : own - at_wall;
      const double allowed = free_overshoot * std::min(std::abs(slope) / weight, at_wall);
      if (overshoot <= allowed)
        return slope;
      const double share = overshoot < 2. * allowed ? 2. - overshoot / allowed : 0.;
      return share * slope + (1. - share) * weight * (own - at_wall);
    }
  } // namespace

  BandDiffusion::BandDiffusion(const Band &band,
                               BandLines &lines,
                               const BandGas &gas,
                               BandTransport &transport)
    : band(band)
    , lines(lines)
    , gas(gas)
    , transport(transport)
    , values(band.sources.size() * gas.stride)
    , slopes(band.fits.size() * gas.dimension * gas.stride)
    , room_above(band.fits.size() * gas.stride)
    , room_below(room_above.size())
    , coefficients(band.fits.size())
    , is_marked(band.fits.size())
    , of_faces(band.faces.size() + 1)
    , of_walls(band.fits.size())
  {
    lines.prepare_for_diffusion(transport.is_noslip);
    lines.conducts = static_cast<bool>(transport.viscosity);
    lines.tracers_diffuse = static_cast<bool>(transport.diffusivity);
    read_walls(0., false);
  }

  std::string BandDiffusion::read_walls(const double now, const bool is_for_background)
  {
    const Settings &settings = transport.settings;
    time = now;
    if (walls_are_current && !is_for_background)
      return "";

    WallReader reader = {settings, {}, now};
    for (std::size_t k = 0; k < lines.walls.size() && reader.complaint.empty(); ++k)
      if (const WallStencil &stencil = band.stencils[k]; stencil.normal != Point{})
        {
          reader.position = stencil.position;
          WallState &wall = lines.walls[k] = reader.state();
          if (is_for_background)
            {
              PaddedState w = {};
              settings.background_state.evaluate(stencil.position, 0., w.data());
              std::copy_n(&w[1], gas.dimension, wall.velocity.begin());
              wall.temperature = wall.temperature == adiabatic ? adiabatic : w[gas.energy()] / w[0];
            }
          wall.velocity = plus_multiple(
            wall.velocity, -dot_product(wall.velocity, stencil.normal), stencil.normal);
          if (!reader.complaint.empty())
            wall.velocity.fill(NAN); // This spoils the stage.
        }
    walls_are_current =
      !is_for_background && !walls_change_in_time(settings) && reader.complaint.empty();
    return reader.complaint;
  }

  void BandDiffusion::fit(const ValueRange *of_variables, const ConstView marks)
  {
    ranges = of_variables;
    for (int s = 0; s < static_cast<int>(band.sources.size()); ++s)
      {
        const double *w = lines.primitive(s);
        gas.for_each_pack(
          [&](const int c) { store(load<Pack>(w + c), &values[s * gas.stride + c]); });
        values[s * gas.stride] = w[gas.energy()] / w[0];
      }
    for (int f = 0; f < static_cast<int>(band.fits.size()); ++f)
      {
        const Band::Fit &fit = band.fits[f];
        fit_cell(f, marks && *marks(band.sources[fit.source]) > 0.);
        const double *w = lines.primitive(fit.source);
        coefficients[f] = {transport.viscosity(fit.centroid, time, w, ranges),
                           transport.diffusivity(fit.centroid, time, w, ranges)};
        lines.diffusivities[f] = {gas.gamma / transport.settings.equation.prandtl *
                                    coefficients[f][0] / w[0],
                                  coefficients[f][1] / w[0]};
      }
  }

  void BandDiffusion::fit_cell(const int f, const bool has_mark)
  {
    const Band::Fit &fit = band.fits[f];
    const auto count = static_cast<int>(fit.neighbours.size());
    is_marked[f] = has_mark ? 1 : 0;
    gas.for_each_pack([&](const int c) {
      const auto own = load<Pack>(value(fit.source) + c);
      std::array<Pack, 26> excess;
      Pack above(0.);
      Pack below(0.);
      for (int k = 0; k < count; ++k)
        {
          excess[k] = load<Pack>(value(fit.neighbours[k].source) + c) - own;
          above = max(excess[k], above);
          below = max(-excess[k], below);
        }
      store(above, &room_above[f * gas.stride + c]);
      store(below, &room_below[f * gas.stride + c]);
      for (int d = 0; d < gas.dimension; ++d)
        {
          const auto term = [&](const int k) { return excess[k] * fit.neighbours[k].weights[d]; };
          store<Pack>(has_mark ? Pack(0.) : stencil_sum(count, term) * (1. / fit.widths[d]),
                      &slopes[(f * gas.dimension + d) * gas.stride + c]);
        }
    });

    // A sliver has nearly its wall's temperature, and yet heat must pass it. So it gets the room
    // of a cell that has neighbours beyond the wall too, but never half of its own temperature.
    const double own = *value(fit.source);
    double &above = room_above[f * gas.stride];
    double &below = room_below[f * gas.stride];
    double wall_room = -1.;
    for (int k = fit.stencils[0]; k < fit.stencils[1] && transport.is_noslip; ++k)
      if (const double at_wall = lines.walls[k].temperature; at_wall != adiabatic)
        wall_room = std::max(wall_room, std::abs(at_wall - own));
    if (wall_room >= 0.)
      {
        const double width = (above + below) + wall_room;
        above = width;
        below = std::max(below, std::min(width, 0.5 * own));
      }
  }

  Point BandDiffusion::slopes_of(const int fit, const int c) const
  {
    return {slope(fit, 0)[c], slope(fit, 1)[c], gas.dimension == 3 ? slope(fit, 2)[c] : 0.};
  }

  /// Near the axis, what the speed has beyond its slope is divided by half a width, and so stays
  /// within the step's reach.
  double BandDiffusion::widening(const int fit,
                                 const double speed,
                                 const double slope,
                                 const double radius) const
  {
    return transport.has_radius
             ? slope + (speed - slope * radius) / std::max(radius, 0.5 * band.fits[fit].widths[1])
             : 0.;
  }

  void BandDiffusion::between_cells(const Band::Face &face,
                                    const bool is_first_order,
                                    FaceValues &result)
  {
    const int d = face.direction;
    const int a = face.fits[0];
    const int b = face.fits[1];
    const Band::Fit &below = band.fits[a];
    const Band::Fit &above = band.fits[b];
    const Point from_below = by_entries(face.points[0], below.widths);
    const Point from_above = by_entries(face.points[1], above.widths);
    const Point between = difference(from_below, from_above);
    const Point from_middle = plus_multiple(from_below, 1., from_above);

    // What the cells' difference has beyond their slopes acts over the distance of whole cells.
    const double inverse_distance = 2. / (below.widths[d] + above.widths[d]);
    gas.for_each_pack([&](const int c) {
      std::array<Pack, 3> mean = {Pack(0.), Pack(0.), Pack(0.)};
      for (int t = 0; t < gas.dimension && !is_first_order; ++t)
        mean[t] = 0.5 * (load<Pack>(slope(a, t) + c) + load<Pack>(slope(b, t) + c));
      const auto change = [&](const Point &way) {
        return (mean[0] * way[0] + mean[1] * way[1]) + mean[2] * way[2];
      };
      const auto lower = load<Pack>(value(below.source) + c);
      const auto upper = load<Pack>(value(above.source) + c);
      store<Pack>(0.5 * ((lower + upper) + change(from_middle)), &result.value[c]);
      const Pack across = mean[d] + ((upper - lower) - change(between)) * inverse_distance;
      for (int t = 0; t < 3; ++t)
        store(t == d ? across : mean[t], &result.slopes[t][c]);
    });

    // A cell gives no more than would take it below all its neighbours, and gets no more than would
    // take it above them (Kuzmin, Shashkov and Svyatskiy, J. Comput. Phys. 228, 2009).
    const auto bound = [&](const int c) {
      const auto room = [&](const int giver, const int taker) {
        return (steepest_slope * inverse_distance) *
               std::min(room_below[giver * gas.stride + c], room_above[taker * gas.stride + c]);
      };
      result.slopes[d][c] = std::min(std::max(result.slopes[d][c], -room(a, b)), room(b, a));
    };
    bound(0);
    for (int c = gas.energy() + 1; c < gas.n; ++c)
      bound(c);

    // As in the kernel: the harmonic mean, which at a front takes each side's coefficient midway.
    const auto mean_of = [&](PointCoefficient &coefficient, const int k) {
      constexpr double smooth_ratio = 1.2;
      double least = std::min(coefficients[a][k], coefficients[b][k]);
      double most = std::max(coefficients[b][k], coefficients[a][k]);
      if (least == most)
        return least;
      if (most > smooth_ratio * least)
        {
          const double *lower = lines.primitive(below.source);
          const double *upper = lines.primitive(above.source);
          std::tie(least, most) = std::minmax<double>(
            {coefficient.midway(below.centroid, time, lower, upper, ranges, coefficients[a][k]),
             coefficient.midway(above.centroid, time, upper, lower, ranges, coefficients[b][k])});
        }
      return 2. * least * (most / std::max(least + most, least_divisor));
    };
    result.viscosity = mean_of(transport.viscosity, 0);
    result.diffusivity = mean_of(transport.diffusivity, 1);
    result.widening =
      widening(a, result.value[2], result.slopes[1][2], below.centroid[1] + from_below[1]);
  }

  /// The ghost cell mirrors the one inside, so that the side's own values lie midway.
  void BandDiffusion::at_side(const Band::Face &face, const bool is_tight, FaceValues &result)
  {
    const int d = face.direction;
    const int end = face.fits[0] >= 0 ? 0 : 1;
    const int f = face.fits[end];
    const Band::Fit &fit = band.fits[f];
    const double *inner = value(fit.source);
    const double *ghost = value(face.ghosts[0]);
    for (int c = 0; c < gas.n; ++c)
      {
        result.value[c] = 0.5 * (inner[c] + ghost[c]);
        for (int t = 0; t < 3; ++t)
          result.slopes[t][c] =
            t < gas.dimension && !(is_tight && c == 1 + d) ? slope(f, t)[c] : 0.;
        result.slopes[d][c] =
          (end == 0 ? ghost[c] - inner[c] : inner[c] - ghost[c]) / fit.widths[d];
      }

    const auto midway = [&](PointCoefficient &coefficient, const int k) {
      return coefficient.midway(fit.centroid,
                                time,
                                lines.primitive(fit.source),
                                lines.primitive(face.ghosts[0]),
                                ranges,
                                coefficients[f][k]);
    };
    result.viscosity = midway(transport.viscosity, 0);
    result.diffusivity = midway(transport.diffusivity, 1);
    result.widening = widening(f,
                               result.value[2],
                               result.slopes[1][2],
                               fit.centroid[1] + face.points[end][1] * fit.widths[1]);
  }

  void BandDiffusion::add_flux(const BlockStage &stage, const int number, double *flux)
  {
    const Band::Face &face = band.faces[number];
    const int d = face.direction;
    FaceValues found;
    if (face.fits[0] >= 0 && face.fits[1] >= 0)
      between_cells(face, is_first_order(stage, face.index, d), found);
    else
      at_side(face, is_on_wall(stage, face), found);
    of_faces[number] = step_coefficient(found.viscosity, found.diffusivity);
    if (transport.diffusivity)
      add_tracer_fluxes(face, found, flux);
    if (!transport.viscosity)
      return;

    const auto across = [&](const int a) { return found.slopes[d][1 + a]; };
    const auto stretching = [&](const int a) { return found.slopes[a][1 + a]; };
    const double divergence =
      ((stretching(0) + stretching(1)) + (gas.dimension == 3 ? stretching(2) : 0.)) +
      found.widening;
    Point work = {};
    for (int a = 0; a < gas.dimension; ++a)
      {
        const double stress =
          without_tail(found.viscosity * ((across(a) + found.slopes[a][1 + d]) -
                                          (a == d ? (2. / 3.) * divergence : 0.)));
        flux[1 + a] -= stress;
        work[a] = stress * found.value[1 + a];
      }
    flux[gas.energy()] -=
      ((work[0] + work[1]) + work[2]) + transport.conduction * found.viscosity * found.slopes[d][0];
  }

  void BandDiffusion::add_tracer_fluxes(const Band::Face &face,
                                        const FaceValues &found,
                                        double *flux) const
  {
    PaddedState across = found.slopes[face.direction];
    const auto cell = [&](const int end) {
      return value(face.fits[end] >= 0 ? band.fits[face.fits[end]].source : face.ghosts[0]);
    };
    for (const TracerGroup &group : gas.tracer_groups)
      if (is_level<double>(
            group,
            [&](const int c) { return cell(1)[c] - cell(0)[c]; },
            [&](const int c) { return cell(1)[c] + cell(0)[c]; }))
        {
          const auto factor =
            balancing_factor<double>(group, [&](const int c) { return across[c]; });
          for (const int c : group)
            across[c] *= factor(across[c]);
        }
    for (int c = gas.energy() + 1; c < gas.n; ++c)
      flux[c] -= without_tail(found.diffusivity * across[c]);
  }

  BandDiffusion::WallFlux BandDiffusion::at_wall(const Band::Cell &cell, const int number)
  {
    const Band::Fit &fit = band.fits[cell.fit];
    const WallStencil &stencil = band.stencils[fit.stencils[0] + number];
    const Point &normal = stencil.normal;
    if (normal == Point{} || !transport.viscosity)
      return {};
    const WallState wall =
      transport.is_noslip ? lines.walls[fit.stencils[0] + number] : WallState();

    // The weighted sum of the cells' values less the wall's.
    const auto rise = [&](const int c, const double at_wall) {
      const double own = value(fit.source)[c] - at_wall;
      if (is_marked[cell.fit] != 0)
        return stencil.total_weight * own;
      return stencil.own_weight * own +
             stencil_sum(static_cast<int>(stencil.weights.size()), [&](const int k) {
               return stencil.weights[k] * (value(fit.neighbours[k].source)[c] - at_wall);
             });
    };

    WallFlux result;
    for (int a = 0; a < gas.dimension; ++a)
      {
        const Point in_cell = slopes_of(cell.fit, 1 + a);
        const double inwards = rise(1 + a, wall.velocity[a]) - dot_product(stencil.drift, in_cell);
        const Point at_surface =
          plus_multiple(in_cell, inwards - dot_product(normal, in_cell), normal);
        for (int d = 0; d < 3; ++d)
          result.gradient[d][a] = at_surface[d];
      }

    result.viscosity = coefficients[cell.fit][0];
    if (wall.temperature != adiabatic)
      {
        // The drift is only a correction, and must not turn the flow of heat around at a front.
        const double plain = rise(0, wall.temperature);
        const double drift = dot_product(stencil.drift, slopes_of(cell.fit, 0));
        const double bound = std::abs(plain);

        // The viscosity belongs midway between the wall and the gas that the stencil reads.
        const double *own = lines.primitive(fit.source);
        std::array<double, 5> other = {1.};
        other[gas.energy()] =
          (2. * wall.temperature + plain / stencil.total_weight) - *value(fit.source);
        result.viscosity = transport.viscosity.midway(
          fit.centroid, time, own, other.data(), ranges, result.viscosity);
        result.heat = transport.conduction * result.viscosity *
                      without_overshoot(plain - std::clamp(drift, -bound, bound),
                                        stencil.total_weight,
                                        *value(fit.source),
                                        wall.temperature);
      }

    Point strain =
      strain_on(normal,
                result.gradient,
                widening(cell.fit, wall.velocity[1], result.gradient[1][1], stencil.position[1]));
    if (!transport.is_noslip)
      strain = plus_multiple({}, dot_product(strain, normal), normal);
    for (int a = 0; a < gas.dimension; ++a)
      result.stress[a] = without_tail(result.viscosity * strain[a]);
    return result;
  }

  void BandDiffusion::add_rate(const Band::Cell &cell, double *rate)
  {
    if (!transport.viscosity)
      return;
    const Band::Fit &fit = band.fits[cell.fit];
    if (!cell.walls.empty())
      {
        std::array<std::array<double, 5>, 6> losses = {};
        double viscosity = 0.;
        for (int k = 0; k < static_cast<int>(cell.walls.size()); ++k)
          {
            const WallFlux flux = at_wall(cell, k);
            const double area = norm_of(cell.walls[k].area);
            const Point velocity =
              transport.is_noslip ? lines.walls[fit.stencils[0] + k].velocity : Point{};
            for (int a = 0; a < gas.dimension; ++a)
              losses[k][1 + a] = area * flux.stress[a];
            losses[k][gas.energy()] = area * (flux.heat + dot_product(flux.stress, velocity));
            viscosity = std::max(viscosity, flux.viscosity);
          }
        for (int c = 1; c <= gas.energy(); ++c)
          rate[c] -= side_sum(2 * gas.dimension, [&](const int k) { return losses[k][c]; });
        of_walls[cell.fit] = step_coefficient(viscosity, 0.);
      }

    // The cell's faces and walls have a net area along the radius, which is its volume over that.
    if (transport.has_radius)
      {
        const double own =
          widening(cell.fit, value(fit.source)[2], slope(cell.fit, 1)[2], cell.centroid[1]);
        const double divergence = (slope(cell.fit, 0)[1] + slope(cell.fit, 1)[2]) + own;
        const double of_surface = side_sum(4, [&](const std::size_t k) {
          return k < cell.walls.size() ? cell.walls[k].area[1] : 0.;
        });
        rate[2] -= coefficients[cell.fit][0] * (2. * own - (2. / 3.) * divergence) *
                   ((cell.areas[3] - cell.areas[2]) + of_surface);
      }
  }

  /// Momentum diffuses at up to 4/3 of the kinematic viscosity, and heat at γ/Pr times it.
  double BandDiffusion::step_coefficient(const double viscosity, const double diffusivity) const
  {
    return std::max(std::max(4. / 3., gas.gamma / transport.settings.equation.prandtl) * viscosity,
                    diffusivity);
  }

  double BandDiffusion::largest_rate() const
  {
    double largest = 0.;
    for (const Band::Cell &cell : band.cells)
      {
        const auto [viscosity, diffusivity] = coefficients[cell.fit];
        const double own =
          std::max(steepest_slope * step_coefficient(viscosity, diffusivity), of_walls[cell.fit]);
        const double rate = side_sum(2 * gas.dimension, [&](const int side) {
          const double width = cell.widths[side / 2];
          return std::max(own, of_faces[cell.faces[side]]) / (width * width);
        });
        largest = std::max(largest, rate / *lines.primitive(band.fits[cell.fit].source));
      }
    return largest;
  }
} // namespace tercet::internal
