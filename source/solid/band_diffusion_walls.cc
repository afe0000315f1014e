#include <tercet/solid/band_diffusion.h>
#include <tercet/terms/face_coefficient.h>

#include <algorithm>
#include <cmath>

// The members of BandDiffusion for the solid's surface.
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
      // The overshoot that is left alone, as a share of the neighbours' difference or of the wall's
      // temperature, whichever is less. At twice this the cell's own difference has taken over.
      constexpr double free_overshoot = 0.04;
      const double overshoot = slope > 0. ? at_wall - own : own - at_wall;
      const double allowed = free_overshoot * std::min(std::abs(slope) / weight, at_wall);
      if (overshoot <= allowed)
        return slope;
      const double share = overshoot < 2. * allowed ? 2. - overshoot / allowed : 0.;
      return share * slope + (1. - share) * weight * (own - at_wall);
    }
  } // namespace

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

  Point BandDiffusion::slopes_of(const int fit, const int c) const
  {
    return {slope(fit, 0)[c], slope(fit, 1)[c], gas.dimension == 3 ? slope(fit, 2)[c] : 0.};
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
} // namespace tercet::internal
